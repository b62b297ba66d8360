"""The membership of a point, worked out by formula (5) as the paper's examples do it."""

from collections.abc import Iterator

import numpy as np

from fuzzylin.engines.linalg.rational import product
from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.system.model import System, ratios_of
from fuzzylin.views.prose import findings
from fuzzylin.views.prose.equations import MOST_ROWS, dense_rows, omitted
from fuzzylin.views.prose.markup import (
    COMMA,
    ELLIPSIS,
    EQUALS,
    WIDEST_DISPLAY,
    Markup,
    bracketed,
    counted,
    displayed_lines,
    joined,
    math_of,
    mathematics,
    number,
    paragraph,
    symbol,
    words,
)
from fuzzylin.views.prose.rounding import GIVEN_DIGITS, difference, digits_for, level_digits, without_dust
from fuzzylin.views.prose.worked.general_form import fuzzy_rows

MEMBERSHIP, MINIMUM = symbol("μ"), mathematics("min", "min", r"\min")
_MOST_TERMS = 8  # coordinates of a point, and grades in a minimum


def gamma_spreads(solution: FuzzySet) -> Array | None:
    """The widths below and above each peak, if formula (8) applies: independent rows, and triangles."""
    b = solution.system.b
    if not solution.can("general") or solution.rank < solution.shape[0] or b.shaped:
        return None
    return b.spreads if (b.corners[1] == b.corners[2]).all() else None


def point_steps(solution: FuzzySet, points: Array) -> Iterator[Markup]:
    """The blocks for some checked points, which are rows."""
    grade = symbol("μ", "i")
    yield paragraph(
        "By formula (5), the membership of a point is the least of its grades. The grade " + grade,
        " is how well the point meets equation " + symbol("i"),
        "." if solution.system.fuzzy_coefficients else ", and depends on the value of its left side.",
        f" Here the {counted(solution.q, 'worst measurement')} may be ignored."
        if solution.is_relaxed
        else "",
    )
    for point in points[:MOST_ROWS]:
        yield from _one_point(solution, point)
    yield from map(paragraph, omitted(len(points), "point"))


def _one_point(solution: FuzzySet, point: Array) -> Iterator[Markup]:
    system, grades, membership = (
        solution.system,
        solution.equation_memberships(point),
        solution.membership(point),
    )
    # Of many equations, only those with the least grades can matter.
    rows = np.sort(np.argsort(grades, kind="stable")[:_MOST_TERMS])
    others = [ELLIPSIS] if len(rows) < len(grades) else []
    coordinates = [number(value, GIVEN_DIGITS) for value in point[:_MOST_TERMS].tolist()]
    shown = bracketed([*coordinates, ELLIPSIS] if len(point) > _MOST_TERMS else coordinates)
    terms = [symbol("μ", row + 1) for row in rows.tolist()]
    if not system.fuzzy_coefficients:
        terms = [
            name + bracketed([value]) for name, value in zip(terms, _values(system, rows, point), strict=True)
        ]
    numbers = [_grade(grade) for grade in grades[rows].tolist()]
    sides = [MINIMUM + bracketed([*own, *others], "{}") for own in (terms, numbers)] + [_grade(grades.min())]
    outside = (point < system.bounds[:, 0]) | (point > system.bounds[:, 1])
    is_minimum = _grade(membership) == _grade(grades.min())
    yield _equalities([MEMBERSHIP + shown, *sides] if is_minimum else sides)
    if outside.any() and membership == 0:
        names = findings.named([solution.variables[column] for column in np.flatnonzero(outside)])
        yield paragraph("The point ", shown, " breaks the bounds on ", names, ", so it is not a solution.")
    elif not is_minimum:
        result = MEMBERSHIP + shown + EQUALS + _grade(membership)
        yield paragraph(
            "Without the worst measurements, " if solution.is_relaxed else "In all, ", result, "."
        )
    elif membership == 0:
        yield paragraph("So ", shown, " is not a solution: its possibility is 0.")
    elif (spreads := gamma_spreads(solution)) is not None and len(grades) <= _MOST_TERMS:
        yield from _gammas(solution, point, spreads)


def _values(system: System, rows: Array, point: Array) -> Iterator[Markup]:
    """What the left side of each of these equations comes to at the point."""
    ratios = ratios_of(system)
    for row, coefficients in zip(rows.tolist(), dense_rows(system.A, rows), strict=True):
        terms = coefficients * point
        value: Scalar = without_dust([terms.sum(), abs(terms).sum()])[0]
        if ratios is not None and row in ratios.rows:
            own = int(np.searchsorted(ratios.rows, row))
            below = dense_rows(ratios.denominators, [own])[0] @ point + ratios.denominator_constants[own]
            value += ratios.numerator_constants[own]
            if not below:
                yield number(value) + mathematics("/0", "/0", "/0")
                continue
            value /= below
        yield number(value, digits_for(system.b[row].support))


def _gammas(solution: FuzzySet, point: Array, spreads: Array) -> Iterator[Markup]:
    """The parameters c = A x − b_cr of formula (7) at the point, and the γ that formula (8) makes of them."""
    system, weights = solution.system, fuzzy_rows(solution)
    values = product(dense_rows(system.A, range(system.shape[0])), point)
    centres = core_targets(system.b)
    cs, gammas = [], []
    for row, name in weights.items():
        c = difference(values[row], centres[row])
        width = spreads[int(c >= 0), row]
        cs.append(name + EQUALS + number(c))
        gammas.append(symbol("γ", row + 1) + EQUALS + number(max(c, -c) / width if width else 0))
    if cs:
        yield paragraph(
            "In formulas (7) and (8), this point has ", joined(cs, COMMA), " and ", joined(gammas, COMMA), "."
        )


def _grade(value: Scalar) -> Markup:
    """A grade, without the rounding that would keep it from reading as 0 or 1."""
    value, shortfall = without_dust([value, 1 - value, 1.0])[:2]
    return number(value, level_digits(value) if shortfall else 6)


def _equalities(sides: list[Markup]) -> Markup:
    """a = b = c, on one line if it fits, and otherwise with a line for each further side."""
    whole = joined(sides, EQUALS)
    if len(whole.text) <= WIDEST_DISPLAY:
        return displayed_lines([whole])
    lines = [sides[0] + EQUALS + sides[1], *(EQUALS + side for side in sides[2:])]
    block = displayed_lines([lines[0], *(words(" " * 3) + line for line in lines[1:])], widest=0)
    if max(len(line.text) for line in lines) > WIDEST_DISPLAY:
        return Markup(block.text, block.html, displayed_lines([whole]).latex.replace(", ", r", \allowbreak "))
    body = f"{math_of(sides[0])} &= " + " \\\\\n&= ".join(map(math_of, sides[1:]))
    return Markup(block.text, block.html, f"\\begin{{align*}}\n{body}\n\\end{{align*}}")
