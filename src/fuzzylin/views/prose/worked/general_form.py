"""The general solution as the paper writes it: X_p + X_h, with the ranges of its parameters."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np

from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar, finite, in_kind
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.views.prose.equations import (
    LEVEL,
    MOST_ROWS,
    between,
    ends_at_level,
    has_formulas,
    left_side,
    measured_side,
    omitted,
    pair,
)
from fuzzylin.views.prose.markup import (
    ELLIPSIS,
    EQUALS,
    PLUS,
    WIDEST_DISPLAY,
    WITHIN,
    Markup,
    combination,
    displayed_lines,
    joined,
    listing,
    number,
    paragraph,
    remark,
    shortened,
    symbol,
    table,
    unknown,
)
from fuzzylin.views.prose.rounding import digits_as_given, digits_for
from fuzzylin.views.prose.worked.matrices import vector
from fuzzylin.views.prose.worked.vertices import (
    MOST_COORDINATES,
    generator_table,
    hull_sentence,
    listable_support,
    vertex_count,
)

MOST_WORKED = 300
"""With more unknowns than this, vectors are not computed only to be abridged."""

PARTICULAR, HOMOGENEOUS = symbol("X", "p"), symbol("X", "h")
AS_A_SUM = joined([symbol("X"), EQUALS, PARTICULAR, PLUS, HOMOGENEOUS])
MANY_VERTICES = "The vertices are not listed, as there may be very many. X.support.vertices has them."


def general_form(solution: FuzzySet) -> Iterator[Markup]:
    """The blocks that state a solution that is not empty, and that can answer `general`."""
    has_free = solution.rank < solution.shape[1]
    yield paragraph(
        AS_A_SUM + ", where " + PARTICULAR + " solves the system with the free variables at 0, and ",
        HOMOGENEOUS,
        " is the null space." if has_free else " is the null space, here the origin alone.",
        " Only the points within the bounds count." if has_bounds(solution) else "",
    )
    if solution.shape[1] > MOST_WORKED:
        yield paragraph(
            f"The null space has dimension {solution.shape[1] - solution.rank:,}. With more than "
            f"{MOST_WORKED} unknowns the vectors are left out here; X.general has them."
        )
    elif solution.rank == solution.shape[0]:
        yield from parallelepiped(solution)
    else:
        yield paragraph("The cut of ", PARTICULAR, " at level ", LEVEL, " is the intersection of the bands")
        yield from bands(solution, solution.general.leading)
        yield from null_space(solution)
        yield from _vertices(solution)


def has_bounds(solution: FuzzySet) -> bool:
    return bool(finite(solution.system.bounds).any())


def has_edges(solution: FuzzySet) -> bool:
    """Whether anything limits the support. Gaussian readings alone do not."""
    return has_bounds(solution) or bool(finite(solution.system.b.corners[[0, 3]]).any())


def fuzzy_rows(solution: FuzzySet) -> dict[int, Markup]:
    """The equations whose right-hand sides are not crisp, each with its parameter c_i."""
    corners = solution.system.b.corners
    rows = np.flatnonzero(corners[0] != corners[3]).tolist()
    return dict(zip(rows, parameters("cdk", [row + 1 for row in rows], solution.variables), strict=True))


def parallelepiped(solution: FuzzySet) -> Iterator[Markup]:
    """Formulas (7) and (9) of the paper, with the null space of (12)."""
    general, b = solution.general, solution.system.b
    assert general.crisp is not None and general.generators is not None
    weights, free = fuzzy_rows(solution), free_parameters(solution)
    yield paragraph(
        "The cut at level ", LEVEL, " is the set of points" if weights or free else " is the point"
    )
    vectors = np.vstack([general.generators[list(weights)], general.null_space])
    yield sum_of_vectors(solution.variables, general.crisp, [*weights.values(), *free], vectors)
    centres, shown = core_targets(b), list(weights)[:MOST_ROWS]
    lines = [
        weights[row]
        + WITHIN
        + pair(*ends_at_level(b[row], row, centres[row]))
        + remark(f"for {shortened(solution.equations[row])}")
        for row in shown
    ]
    lines += [*omitted(len(weights), "parameter"), *any_real(free)]
    if lines:
        yield paragraph("where")
        yield displayed_lines(lines)
    yield from _tabulated_sides(solution, shown)


def bands(solution: FuzzySet, columns: Sequence[int] | None = None) -> Iterator[Markup]:
    """Each equation's band at a level, as in section 5 of the paper; in some `columns` only, if given."""
    system, shown = solution.system, range(min(solution.shape[0], MOST_ROWS))
    lines = []
    for row in shown:
        low, high = ends_at_level(system.b[row], row)
        if columns is None:
            lines.append(between(low, measured_side(system, row), high))
        else:
            lines.append(between(low, left_side(system.A, row, system.variables, columns), high))
    yield displayed_lines([*lines, *omitted(solution.shape[0], "band")])
    yield from _tabulated_sides(solution, shown)


def null_space(solution: FuzzySet) -> Iterator[Markup]:
    """X_h as a sum of vectors; nothing if there is no free variable."""
    if free := free_parameters(solution):
        yield paragraph(HOMOGENEOUS, " is the set of points")
        yield sum_of_vectors(solution.variables, None, free, solution.general.null_space)
        yield paragraph("where ", *any_real(free), ".")


def _vertices(solution: FuzzySet) -> Iterator[Markup]:
    if not has_edges(solution):
        return
    if (support := listable_support(solution)) is None:
        yield paragraph(MANY_VERTICES)
        return
    yield paragraph(f"The support, at level 0, has {vertex_count(support)}. {hull_sentence(support)}")
    yield from generator_table(support)


def _tabulated_sides(solution: FuzzySet, rows: Sequence[int]) -> Iterator[Markup]:
    """The values behind L and U, which stand for sides that have no formula to show."""
    b = solution.system.b
    bent = [row for row in rows if not has_formulas(b[row])]
    if not bent:
        return
    sides = listing([symbol("L", "i"), symbol("U", "i")])
    yield paragraph(sides, " are the lower and upper side of right-hand side ", symbol("i"), ":")
    levels = in_kind([0, 0.25, 0.5, 0.75, 1], solution.exact).tolist()
    lines = []
    for row in bent:
        for letter, values in zip("LU", zip(*map(b[row].cut, levels), strict=True), strict=True):
            lines.append([symbol(letter, row + 1), *(number(end, digits_for(values)) for end in values)])
    yield table([LEVEL, *map(number, levels)], lines)


def sum_of_vectors(
    names: Sequence[str], start: Array | None, weights: Sequence[Markup], vectors: Array
) -> Markup:
    """start + Σ weight · vector: as columns where they fit, and otherwise as a line for each unknown."""
    shown = range(min(len(names), MOST_ROWS))
    starts = [0 if start is None else start[column] for column in shown]
    digits = [start_digits(starts[column], vectors[:, column]) for column in shown]
    lines = []
    for column in shown:
        constant = [(1, number(starts[column], digits[column]))] if starts[column] != 0 else []
        multiples = zip(vectors[:, column], weights, strict=True)
        lines.append(unknown(names[column]) + EQUALS + combination([*constant, *multiples], MOST_ROWS))
    by_line = displayed_lines([*lines, *omitted(len(names), "unknown")])
    if max(len(names), len(weights)) > MOST_COORDINATES:
        return by_line
    left, first = list(map(unknown, names)), [] if start is None else [list(map(number, starts, digits))]
    columns = [list(map(number, row)) for row in vectors.tolist()]
    # A fraction is set in two lines, and each column has its brackets, its weight and a sign.
    widths = (
        max(len(part) for cell in own for part in cell.text.split("/")) for own in [left, *first, *columns]
    )
    if sum(width + 7 for width in widths) > WIDEST_DISPLAY:
        return by_line
    terms = [*map(vector, first), *(name + vector(own) for name, own in zip(weights, columns, strict=True))]
    in_columns = displayed_lines([vector(left) + EQUALS + joined(terms, PLUS)], widest=np.inf)
    return Markup(by_line.text, in_columns.html, in_columns.latex)


def start_digits(start: Scalar, steps: Array) -> int:
    """Far from the origin, the start needs enough digits to show a step."""
    return max(digits_for([start, start + abs(steps).max(initial=0)]), digits_as_given(start))


def free_parameters(solution: FuzzySet) -> list[Markup]:
    """A symbol for the value of each free variable."""
    return parameters("stp", range(1, solution.shape[1] - solution.rank + 1), solution.variables)


def parameters(letters: str, indices: Sequence[int], taken: Sequence[str]) -> list[Markup]:
    """Numbered symbols, with the first of the letters that no unknown has in that form."""
    stems = {found[1] for name in taken if (found := re.fullmatch(r"([^\W\d_]+)_?\d+", name))}
    candidates = (letter * length for length in count(1) for letter in letters)
    stem = next(letter for letter in candidates if letter not in stems)
    return [symbol(stem, index) for index in indices]


def any_real(free: Sequence[Markup]) -> list[Markup]:
    """The clause that lets these parameters take any value; nothing if there are none."""
    if not free:
        return []
    names = listing(free) if len(free) <= 4 else joined([free[0], ELLIPSIS, free[-1]], ", ")
    return [names + (" is any real number" if len(free) == 1 else " are any real numbers")]
