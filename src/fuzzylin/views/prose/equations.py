"""Equations, their right-hand sides and their bands, as formulas."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.errors import InputError
from fuzzylin.io.results.tex import MOST_DESCRIBED
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.curved import Gaussian
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, Scalar, finite
from fuzzylin.syntax.output.display import displayed
from fuzzylin.syntax.output.printing import number_text
from fuzzylin.system.model import System, parts_of, ratios_of
from fuzzylin.views.prose.curved_sides import side_formulas
from fuzzylin.views.prose.markup import (
    AT_LEAST,
    AT_MOST,
    EQUALS,
    MINUS,
    PLUS,
    WIDEST_DISPLAY,
    Markup,
    bracketed,
    combination,
    counted,
    displayed_lines,
    formula,
    joined,
    math_of,
    mathematics,
    number,
    paragraph,
    quotient,
    shortened,
    symbol,
    times,
    unknown,
    words,
)
from fuzzylin.views.prose.rounding import GIVEN_DIGITS, difference, digits_as_given, digits_for

MOST_ROWS = MOST_DESCRIBED
"""A longer list of equations, unknowns or vertices is abridged."""

LEVEL = symbol("α")
_BELOW_ONE = formula("(1", MINUS, LEVEL, ")")
_MOST_TERMS = 8
_SPREAD_DIGITS = 8  # a difference of two typed numbers has lost some of their digits


def omitted(total: int, noun: str) -> list[Markup]:
    """The line that closes an abridged list."""
    return [words(f"… and {counted(total - MOST_ROWS, f'more {noun}')}")] if total > MOST_ROWS else []


def dense_rows(matrix: Matrix, rows: ArrayLike) -> Array:
    """A few rows of a dense or a sparse matrix."""
    return as_dense(matrix[np.asarray(rows, dtype=int)])


def left_side(
    matrix: Matrix,
    row: int,
    names: Sequence[str],
    columns: Sequence[int] | None = None,
    constant: Scalar = 0,
) -> Markup:
    """The terms of one row, or those in some columns, and then a constant."""
    entries = dense_rows(matrix, [row])[0]
    used = np.flatnonzero(entries != 0)
    used = used if columns is None else used[np.isin(used, columns)]
    terms = [(entries[column], unknown(names[column])) for column in used[: _MOST_TERMS + 1].tolist()]
    return combination([*terms, (constant, None)], _MOST_TERMS, digits_as_given)


def measured_side(system: System, row: int) -> Markup:
    """What an equation's right-hand side is a value of: a sum of terms, or a ratio of two such sums."""
    names, ratios = system.variables, ratios_of(system)
    if ratios is not None and row in ratios.rows:
        own = int(np.searchsorted(ratios.rows, row))
        return quotient(
            left_side(system.A, row, names, constant=ratios.numerator_constants[own]),
            left_side(ratios.denominators, own, names, constant=ratios.denominator_constants[own]),
        )
    fuzzy = {column: value for (at, column), value in system.fuzzy_coefficients.items() if at == row}
    crisp = [column for column in dense_rows(system.A, [row])[0].nonzero()[0] if column not in fuzzy]
    terms = [times(right_side(value), unknown(names[column])) for column, value in fuzzy.items()]
    rest = [left_side(system.A, row, names, crisp)] if crisp or not fuzzy else []
    return joined(rest + terms, PLUS)


def right_side(value: FuzzyNumber) -> Markup:
    """A fuzzy number much as it is typed."""
    if is_straight(value):
        corners = value.support[0], *value.core, value.support[1]
        low, core_low, core_high, high = (number(end, GIVEN_DIGITS) for end in corners)
        if low == high:
            return low
        if (low, high) == (core_low, core_high):
            return pair(low, high)
        middle = [core_low] if core_low == core_high else [core_low, core_high]
        return bracketed([low, *middle, high])
    if isinstance(value, Gaussian):
        name = mathematics("gaussian", "gaussian", r"\operatorname{gaussian}")
        return name + bracketed(number(part, GIVEN_DIGITS) for part in value.parameters)
    if sides := side_formulas(value, "r"):
        return bracketed(sides)
    try:
        return words(shortened(number_text(value), 160))
    except InputError:  # its sides are Python functions
        support, core = (pair(*map(number, ends)) for ends in (value.support, value.core))
        return "a curved number with support " + support + " and core " + core


def reading(value: FuzzyNumber) -> str:
    """`right_side` as plain text, but "10 ± 2" for a symmetric triangle and "10, sd 2" for a Gaussian."""
    if isinstance(value, Gaussian):
        return "{}, sd {}".format(*(displayed(part, GIVEN_DIGITS) for part in value.parameters))
    (low, high), (peak, other) = value.support, value.core
    if is_straight(value) and low < peak == other:
        below, above = (displayed(spread, _SPREAD_DIGITS) for spread in (peak - low, high - peak))
        if below == above:
            return f"{displayed(peak, GIVEN_DIGITS)} ± {above}"
    return right_side(value).text


def equation(system: System, row: int) -> Markup:
    """One equation, without its name. A crisp limit on one side is written as an inequality."""
    left, value = measured_side(system, row), system.b[row]
    low, high = value.support
    if is_straight(value) and value.support == value.core and (low == -np.inf) != (high == np.inf):
        return between(number(low, GIVEN_DIGITS), left, number(high, GIVEN_DIGITS))
    return formula(left, EQUALS, right_side(value))


def equation_as_written(system: System, row: int) -> Markup:
    """As `equation`, but with each term on the side on which it was typed."""
    if row not in parts_of(system).written:
        return equation(system, row)
    left, right, constants = parts_of(system).written[row]
    own, other = constants or (None, system.b[row])
    return formula(_written_side(left, own), EQUALS, _written_side(right, other))


def _written_side(terms: Iterable[tuple[str, Scalar | FuzzyNumber]], constant: FuzzyNumber | None) -> Markup:
    parts: list[tuple[Scalar, Markup | None]] = [
        (1, times(right_side(factor), unknown(name)))
        if isinstance(factor, FuzzyNumber)
        else (float(factor), unknown(name))
        for name, factor in terms
    ]
    if constant is not None:
        low, high = constant.support
        parts.append((low, None) if low == high else (1, right_side(constant)))
    return combination(parts, digits=GIVEN_DIGITS)


def equation_list(system: System, rows: Sequence[int], noun: str, as_written: bool = False) -> Markup:
    """Some equations with their names, abridged. LaTeX sets them behind a brace, as the paper does."""
    shown = rows[:MOST_ROWS]
    names = [words(shortened(system.equations[row])) for row in shown]
    formulas = [(equation_as_written if as_written else equation)(system, row) for row in shown]
    lines = [name + ": " + own for name, own in zip(names, formulas, strict=True)]
    block = displayed_lines([*lines, *omitted(len(rows), noun)], widest=0)
    if any(len(line.text) > WIDEST_DISPLAY for line in lines):
        return block
    has_names = any(name.text != f"eq{row + 1}" for name, row in zip(names, shown, strict=True))
    cases = [
        f"{math_of(own)} & {math_of(name)}" if has_names else math_of(own)
        for own, name in zip(formulas, names, strict=True)
    ]
    body = " \\\\\n".join([*cases, *map(math_of, omitted(len(rows), noun))])
    return Markup(block.text, block.html, f"\\[ \\begin{{cases}}\n{body}\n\\end{{cases}} \\]")


def bound_list(system: System, noun: str) -> Iterator[Markup]:
    """The bounds of the unknowns, abridged; nothing if there are none."""
    bounded = np.flatnonzero(finite(system.bounds).any(axis=1))
    if system.shape[1] > 3 and (system.bounds == [0, np.inf]).all():
        yield paragraph(f"Every {noun} is at least 0.")
    elif bounded.size:
        limits = [
            between(number(low, GIVEN_DIGITS), unknown(system.variables[column]), number(high, GIVEN_DIGITS))
            for column, (low, high) in zip(bounded, system.bounds[bounded[:MOST_ROWS]], strict=False)
        ]
        yield paragraph("The bounds are")
        yield displayed_lines([*limits, *omitted(len(bounded), "bound")])


def pair(low: Markup, high: Markup) -> Markup:
    """An interval, open at an infinite end."""
    return bracketed([low, high], "[("[low.text == "-inf"] + "])"[high.text == "inf"])


def between(low: Markup, middle: Markup, high: Markup) -> Markup:
    """low ≤ middle ≤ high, without an infinite end."""
    if low == high:
        return middle + EQUALS + low
    if low.text == "-inf":
        return middle + " is not limited" if high.text == "inf" else middle + AT_MOST + high
    return middle + AT_LEAST + low if high.text == "inf" else low + AT_MOST + middle + AT_MOST + high


def is_straight(value: FuzzyNumber) -> bool:
    """Whether each side is one straight piece."""
    return isinstance(value, Polygonal) and value.corners is not None


def has_formulas(value: FuzzyNumber) -> bool:
    """Whether `ends_at_level` can write out its sides. If not, it calls them L and U."""
    return is_straight(value) or side_formulas(value, LEVEL.text) is not None


def _as_a_term(side: Markup) -> Markup:
    """A formula in brackets if it is a sum."""
    return bracketed([side]) if any(mark in side.text[1:] for mark in "+-") else side


def ends_at_level(value: FuzzyNumber, row: int, centre: Scalar | None = None) -> tuple[Markup, Markup]:
    """The ends of a right-hand side's cut as formulas in the level; measured from `centre`, if given."""
    if isinstance(value, Gaussian) and centre is not None:
        value, centre = Gaussian(value.parameters[0] - centre, value.parameters[1]), None
    if not is_straight(value):
        named = [symbol(letter, row + 1) + bracketed([LEVEL]) for letter in "LU"]
        low, high = (
            side
            if not centre or "inf" in side.text
            else combination([(1, _as_a_term(side)), (-centre, None)], digits=digits_as_given)
            for side in side_formulas(value, LEVEL.text) or named
        )
        return low, high
    digits = digits_for([*value.support, *value.core]) if centre is None else 6

    def end(foot: Scalar, top: Scalar) -> Markup:
        if abs(foot) == np.inf:
            return number(foot)
        if centre is None:
            return combination([(foot, None), (difference(top, foot), LEVEL)], digits=digits)
        return combination([(difference(top, centre), None), (difference(foot, top), _BELOW_ONE)])

    return end(value.support[0], value.core[0]), end(value.support[1], value.core[1])
