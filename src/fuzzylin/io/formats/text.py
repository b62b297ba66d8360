"""Equation text, as in `.fls` files: the public `parse`, and the writer whose output it reads back.

The reading itself is in `system.draft` and the `syntax` package.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import located
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Scalar, finite
from fuzzylin.syntax.expressions.sides import Term
from fuzzylin.syntax.output.printing import corners_text, number_text, scalar_text
from fuzzylin.syntax.remarks import warn
from fuzzylin.syntax.words.tokens import written_name
from fuzzylin.system.matrix import Stored, entries_of
from fuzzylin.system.model import System, columns_of, parts_of, unrounded
from fuzzylin.system.text import parsed

_Terms = dict[int, Scalar | FuzzyNumber]

_NAMES_PER_LINE = 12


class _RatioParts(NamedTuple):
    """What a ratio reading has besides its row of A and its entry of b."""

    numerator_constant: Scalar
    denominator: _Terms
    denominator_constant: Scalar


def parse(text: str) -> System:
    """The system that equation text states, one equation per line.

    Parameters
    ----------
    text
        Equations such as ``feed: x + 2y = 100 ± 5``, with any ``@variables`` and ``@bounds``.

    Raises
    ------
    InputError
        If a line cannot be read. The message gives the line and the column.

    Warns
    -----
    InputWarning
        If the text shows signs of a slip, such as a unit that is read as an unknown.

    Examples
    --------
    >>> system = parse("first: -x + 2y = (-1, 1, 3)\\n 3x + 4y = 17 ± 2")
    >>> system.variables, system.equations
    (('x', 'y'), ('first', 'eq2'))
    """
    system = parsed(text)
    warn(parts_of(system).remarks.doubts)
    return system


def system_text(system: System) -> str:
    """Equation text that `parse` reads back as the same system."""
    system = unrounded(system)
    names = [written_name(name) for name in system.variables]
    rows = _terms_by_row(system)
    written = written_lines(system)
    # The unknowns need declaring only if the equations would introduce them in another order.
    in_order = list(dict.fromkeys(_columns_as_written(system, rows))) == list(range(len(names)))
    starts = () if in_order else range(0, len(names), _NAMES_PER_LINE)
    lines = [f"@variables {', '.join(names[start : start + _NAMES_PER_LINE])}" for start in starts]
    for row, (name, text) in enumerate(zip(system.equations, _equations(system, rows), strict=True)):
        text = written.get(row, text)
        lines.append(text if name == f"eq{row + 1}" else f"{written_name(name)}: {text}")
    return "\n".join([*lines, *(f"@bounds {bound}" for bound in bound_lines(system)), ""])


def _columns_as_written(system: System, rows: list[_Terms]) -> Iterator[int]:
    ratios = _ratio_parts(system)
    for row, terms in enumerate(rows):
        sides = parts_of(system).written.get(row)
        yield from (columns_of(system)[name] for name, _ in sides.left + sides.right) if sides else terms
        yield from ratios[row].denominator if row in ratios else ()


def written_lines(system: System) -> dict[int, str]:
    """By row, the original text of each equation that was rearranged to fit A x = b."""
    lines = {}
    for row, (left, right, constants) in parts_of(system).written.items():
        own, other = constants or (None, parts_of(system).rhs[row])
        with located(system.equations[row]):
            lines[row] = f"{_side(left, own)} = {_side(right, other)}"
    return lines


def _side(terms: tuple[Term, ...], constant: FuzzyNumber | None) -> str:
    times = " * " if len(terms) == 1 else " "  # by itself, "2 m" could be read as two metres
    parts = [_term(value, written_name(name), times) for name, value in terms]
    if constant is not None and (text := number_text(constant)) != "0":
        parts.append(f"- {text[1:]}" if text[0] == "-" else f"+ {text}")
    return _without_leading_plus(" ".join(parts) or "0")


def _without_leading_plus(terms: str) -> str:
    """A sum of signed terms, with its first "+ " dropped or its first "- " closed up."""
    if terms[0] == "+":
        return terms[2:]
    return terms.replace("- ", "-", 1) if terms[0] == "-" else terms


def equation_lines(system: System) -> Iterator[str]:
    """Each equation, without its name."""
    return _equations(system, _terms_by_row(system))


def _equations(system: System, rows: list[_Terms]) -> Iterator[str]:
    names = [written_name(name) for name in system.variables]
    corners = parts_of(system).rhs.given.T.tolist()
    ratios = _ratio_parts(system)
    for row, (name, terms) in enumerate(zip(system.equations, rows, strict=True)):
        try:
            left = _ratio(terms, ratios[row], names) if row in ratios else _sum(terms, 0, names)
            shaped = parts_of(system).rhs.shaped.get(row)
            right = f"= {number_text(shaped)}" if shaped else _relation(*corners[row])
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        yield f"{left} {right}"


def _sum(terms: _Terms, constant: Scalar, names: list[str]) -> str:
    parts = [_term(value, names[column]) for column, value in terms.items()]
    if constant:
        parts.append(f"{'-' if constant < 0 else '+'} {scalar_text(max(constant, -constant))}")
    return _without_leading_plus(" ".join(parts) or "0")


def _ratio(numerator: _Terms, parts: _RatioParts, names: list[str]) -> str:
    """A ratio with only the brackets that it needs: `100 cu / ore`, or `100 (a + b) / (c + 1)`."""
    top = _sum(numerator, parts.numerator_constant, names)
    factors = set(numerator.values())
    if len(numerator) > 1 and len(factors) == 1 and factors != {1} and not parts.numerator_constant:
        top = _without_leading_plus(_term(factors.pop(), f"({_sum(dict.fromkeys(numerator, 1), 0, names)})"))
    elif len(numerator) + bool(parts.numerator_constant) > 1:
        top = f"({top})"
    bottom = _sum(parts.denominator, parts.denominator_constant, names)
    is_one_name = list(parts.denominator.values()) == [1] and not parts.denominator_constant
    return f"{top} / {bottom}" if is_one_name else f"{top} / ({bottom})"


def _ratio_parts(system: System) -> dict[int, _RatioParts]:
    ratios = parts_of(system).ratios
    if ratios is None:
        return {}
    listed = (
        ratios.numerator_constants.tolist(),
        _rows(ratios.denominators),
        ratios.denominator_constants.tolist(),
    )
    return dict(zip(ratios.rows.tolist(), map(_RatioParts, *listed), strict=True))


def _terms_by_row(system: System) -> list[_Terms]:
    rows = _rows(parts_of(system).matrix)
    for (row, column), number in system.fuzzy_coefficients.items():
        rows[row] = dict(sorted((rows[row] | {column: number}).items()))
    return rows


def _rows(matrix: Stored) -> list[_Terms]:
    """The non-zero entries of each row, in the order of their columns."""
    entries = entries_of(matrix)
    rows: list[_Terms] = [{} for _ in range(matrix.shape[0])]
    listed = entries.rows.tolist(), entries.columns.tolist(), entries.values.tolist()
    for row, column, value in zip(*listed, strict=True):
        rows[row][column] = value
    return [dict(sorted(row.items())) for row in rows]


def _term(value: Scalar | FuzzyNumber, name: str, times: str = " ") -> str:
    """One term with its sign. A fuzzy coefficient with no spread is marked, so that it stays one."""
    if isinstance(value, FuzzyNumber):
        text = number_text(value)
        return f"+ {text if text[-1] in ')]' else f'crisp({text})'} {name}"
    size = scalar_text(-value if value < 0 else value)
    return f"{'-' if value < 0 else '+'} {'' if size == '1' else size + times}{name}"


def _relation(low: Scalar, core_low: Scalar, core_high: Scalar, high: Scalar) -> str:
    """The relation and the right-hand side for a trapezoid. A crisp one-sided limit becomes <= or >=."""
    if low == -math.inf and core_high == high < math.inf:
        return f"<= {scalar_text(high)}"
    if high == math.inf and core_low == low > -math.inf:
        return f">= {scalar_text(low)}"
    return f"= {corners_text([low, core_low, core_high, high])}"


def bound_lines(system: System) -> Iterator[str]:
    """The bounds of each unknown that has any."""
    for column in np.flatnonzero(finite(parts_of(system).bounds).any(axis=1)):
        name, (low, high) = written_name(system.variables[column]), parts_of(system).bounds[column].tolist()
        if math.inf in (-low, high):
            yield f"{name} {_relation(low, low, high, high)}"
        else:
            yield f"{scalar_text(low)} <= {name} <= {scalar_text(high)}"
