"""Two answers as lines of text: the outer bounds for fuzzy coefficients, and those of `--compare`."""

from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.errors import FuzzylinError
from fuzzylin.extensions.number_vectors.solve import NumberVector
from fuzzylin.io.formats.json_system import FORMAT
from fuzzylin.io.results.extension_results import number_vector_record
from fuzzylin.io.results.values import json_text, strict
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose import findings
from fuzzylin.views.prose.reconciliation import level_name
from fuzzylin.views.terminal.layout import left_out, table, wrapped
from fuzzylin.views.terminal.ranges_text import MOST_UNKNOWNS, intervals

_DIGITS = 6


def outer_lines(X: FuzzySet, record: dict[str, Any], everything: bool) -> list[str]:
    """The text of an `outer_record`."""
    names = X.variables if everything else X.variables[:MOST_UNKNOWNS]
    verdict = "The height is not known." if record["height"] is None else findings.verdict(X).text
    texts = verdict, findings.size_and_case(X), record["warnings"][0].replace("enclosure is", "this is", 1)
    rows = ([name, *map(_outward, record["enclosure"][name])] for name in names)
    headings = [level_name(Fraction(level) if X.exact else level, "level ") for level in record["levels"]]
    return [
        *(line for text in texts for line in wrapped(text)),
        "",
        "Outer bounds. Every solution lies within them, and they may be wider than the ranges:",
        *table([["unknown", *headings], *rows]),
        *left_out(X.shape[1] - len(names), "unknown"),
    ]


def _outward(pair: list[float | str] | None) -> str:
    """A range with its ends rounded outward, so that it still holds every solution."""
    if pair is None:
        return "empty"
    low, high = (
        Context(_DIGITS, rounding).create_decimal(
            end if end in ("inf", "-inf") else Decimal(float(Fraction(end)))
        )
        for end, rounding in zip(pair, (ROUND_FLOOR, ROUND_CEILING), strict=True)
    )
    return f"[{float(low):.{_DIGITS}g}, {float(high):.{_DIGITS}g}]"


def comparison_lines(X: FuzzySet | None, vector: NumberVector, levels: Array, everything: bool) -> list[str]:
    """The classical solution, or else the nearest vector, beside the ranges of any fuzzy set."""
    opening = "As a vector of fuzzy numbers"
    if vector.is_fully_fuzzy:
        opening += f", under the {vector.product} product"
    which = "one solution" if vector.is_forced else "this solution, and there may be others"
    lines, numbers, label = wrapped(f"{opening}, there is {which}:"), vector.numbers, "number vector"
    if numbers is None:
        lines = wrapped(f"{opening}, there is no solution. {vector.reason}")
        try:
            (numbers, distance), label = vector.nearest, "nearest vector"
        except FuzzylinError as error:
            return [*lines, *wrapped(f"Nor is a nearest one given. {error}")]
        found = " that was found" if vector.is_fully_fuzzy else ""
        lines += wrapped(
            f"The nearest vector{found}, by least squares, is at distance {displayed(distance)}:"
        )
    names = vector.variables if everything else vector.variables[:MOST_UNKNOWNS]
    ranges: list[list[list[Scalar]]] = [[]] * len(names)
    if X is not None:
        chosen = None if len(names) == X.shape[1] else names
        ranges = X.ranges(levels, variables=chosen).transpose(1, 0, 2).tolist()
    rows = [["unknown", "solution", *_headings(levels)]]
    for name, number, pairs in zip(names, numbers, ranges, strict=False):
        cells = intervals([*(number.cut(level) for level in levels), *pairs])
        rows.append([name, label, *cells[: len(levels)]])
        if pairs:
            rows.append(["", "fuzzy set", *cells[len(levels) :]])
    return [*lines, *table(rows), *left_out(len(vector.variables) - len(names), "unknown")]


def vector_alone(vector: NumberVector, levels: Array, as_json: bool, everything: bool) -> list[str]:
    """The answer for a system with a fuzzy constant on each side of an equation."""
    if as_json:
        found = {"format": FORMAT, "variables": vector.variables, "levels": levels}
        return json_text(strict(found) | {"number_vector": number_vector_record(vector, levels)}).splitlines()
    note = "An equation has a fuzzy constant on each side, so there is no fuzzy set to compare with."
    return [*wrapped(note), "", *comparison_lines(None, vector, levels, everything)]


def _headings(levels: ArrayLike) -> list[str]:
    return [f"level {displayed(level)}" for level in np.ravel(levels).tolist()]
