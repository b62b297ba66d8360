"""The best point: a point whose membership is the height, chosen among its ties by `tie_breaking`.

    maximise   μ(x) = min_i μ_i(a_i · x)

This is formula (5) of Gasilov, Fatullayev and Amrahov. With independent rows, the paper's crisp solution has
membership 1. Whatever the method, the point is checked against the user's own rows before it is returned.
"""

import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.linalg.scaling import divided, power_of_two
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.errors import NumericalError
from fuzzylin.geometry.contains import moved_inside, within
from fuzzylin.geometry.fallback import is_cheap_in_fractions
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.paper.membership import memberships
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.questions.tie_breaking import break_ties, has_unlimited_rows
from fuzzylin.system.matrix import is_sparse
from fuzzylin.tolerances import BEST_MEMBERSHIP, ROUNDING
from fuzzylin.work.method import Method

UNSETTLED_TIES = (
    "The best point has the height, but so do others, and floats cannot settle which of them the rule for "
    "ties prefers. The ranges at the height show how far it may move. Exact mode (exact=True, --exact) "
    "settles it."
)

_LEAST_NORM_STEPS = 4  # Each step of refinement removes more of the bias of the regularised solver.


class BestPoint(NamedTuple):
    """A checked point of the height. `is_settled` is false if rounding may have decided one of its ties."""

    point: Array
    is_settled: bool


def best_point(problem: Problem) -> Array:
    """The best point of a solution that is not empty, with a warning if its ties are not settled."""
    point, is_settled = find_best(problem)
    if not is_settled:
        warnings.warn(UNSETTLED_TIES, stacklevel=2)
    return point


def find_best(problem: Problem) -> BestPoint:
    """The best point and whether its ties are settled, without a warning."""
    return problem.answer("best point", method_for_best(problem), by_rationals)


def method_for_best(problem: Problem) -> Method[Callable[..., BestPoint]]:
    """One of the paper's points where the rule for ties would choose just that point, and else leximin."""
    if problem.box and not has_unlimited_rows(problem.rows):
        return Method(by_the_papers_closed_form, "the rows are independent, and there are no bounds")
    if not problem.box and _only_top_vertex(problem) is not None:
        return Method(by_the_papers_vertex_method, "the highest cut has one vertex")
    return Method(by_leximin, "the equations can limit each other")


def by_the_papers_closed_form(problem: Problem) -> BestPoint:
    """The point that meets the middle of every core, with its free variables at 0."""
    assert problem.closed_form
    return BestPoint(_checked(problem, problem.closed_form.crisp()), True)


def by_the_papers_vertex_method(problem: Problem) -> BestPoint:
    """The one vertex of the highest cut. Only free variables could move from there, and they are at 0."""
    vertex = _only_top_vertex(problem)
    assert vertex is not None
    return BestPoint(vertex, True)


def _only_top_vertex(problem: Problem) -> Array | None:
    """The vertex of the highest cut, if it has just one. Only fractions can be sure of that."""
    top = problem.vertex_method.vertices(problem.height) if problem.exact and problem.vertex_method else None
    return top[0] if top is not None and len(top) == 1 else None


def by_rationals(problem: Problem) -> BestPoint:
    """The exact best point, rounded to floats."""
    assert problem.in_fractions
    return BestPoint(_checked(problem, rounded(best_point(problem.in_fractions))), True)


def by_leximin(problem: Problem) -> BestPoint:
    """The point that the rule for ties prefers.

    If floats leave a tie unsettled in a tiny system, that counts as a failed check. Like any other, it makes
    `find_best` ask again in fractions.
    """
    found = _preferred_or_first_point(problem)
    if not found.is_settled and is_cheap_in_fractions(problem.rows.matrix) and problem.in_fractions:
        raise unverified()
    return found


def _preferred_or_first_point(problem: Problem) -> BestPoint:
    """The point that the rule prefers, or else the first point of the height that was found.

    Each tie that is broken adds a rounding error. If together they cost the preferred point its height, the
    first point is taken instead, and the ties count as unsettled.
    """
    found = first = None
    try:
        preferred, first, is_settled = break_ties(problem)
        found = _checked(problem, preferred)
        if problem.exact or _has_height(problem, found, 0):
            return BestPoint(found, is_settled)
    except NumericalError:
        if problem.in_fractions:  # Fractions will give the preferred point, which is better than the first.
            raise
    with suppress(NumericalError):
        if first is None:
            first = problem.rows.bands.frame.point(problem.optimum.point)
        first = _checked(problem, first)
        # The first point must pass with a margin, and not only by luck in its last digits.
        if found is None or _has_height(problem, first, ROUNDING / 10):
            return BestPoint(first, False)
    if found is None:
        raise unverified()
    return BestPoint(found, is_settled)


def _has_height(problem: Problem, point: Array, margin: float) -> bool:
    """Whether the point meets each sloping side at the height, with margin × Σ |aᵢⱼ xⱼ| to spare."""
    rows, (lower, upper) = problem.rows, problem.rows.limits_at(problem.height)
    values, reaches = rows.matrix @ point, rows.column.reaches
    misses = np.stack([lower - values, values - upper]) + margin * (abs(rows.matrix) @ abs(point))
    return not ((reaches > 0) & (misses > BEST_MEMBERSHIP * reaches)).any()


def _checked(problem: Problem, point: Array) -> Array:
    """The point, checked against the user's rows, and moved onto any that it misses only by rounding.

    Setting a free variable to 0 can make others huge. In x₁ = 2 x₂ + b₁, x₂ = 2 x₃ + b₂, …, each equation
    doubles them, until rounding is wider than the spreads and floats lose the point's membership. A point
    of least norm is then tried instead.
    """
    if problem.exact:
        return point
    rows = problem.rows

    def has_membership(candidate: Array) -> bool:
        return bool(memberships(rows, candidate[None])[0] >= problem.height - BEST_MEMBERSHIP)

    original, moved = point.clip(*problem.system.bounds.T), _moved_into_cut(problem, point)
    has_entries = isinstance(rows.matrix, np.ndarray) or is_sparse(rows.matrix)  # It may be only an operator.
    if not has_entries or has_membership(moved):
        return moved
    # Moving onto the crisp rows can push the point out of a very narrow band, so keep the original.
    if has_membership(original):
        return original
    shortest = _shortest_point(problem)
    return shortest if has_membership(shortest) else moved


def _shortest_point(problem: Problem) -> Array:
    """The x of least norm at which each equation is in the middle of its cut at the height."""
    from scipy import sparse

    from fuzzylin.engines.linalg.least_norm import least_norm_solver

    rows = problem.rows
    lower, upper = (ends[: rows.equations] for ends in rows.limits_at(problem.height))
    targets = core_targets(FuzzyColumn(np.stack([lower, lower, upper, upper])))
    matrix = sparse.csr_array(rows.matrix[: rows.equations])
    lengths = power_of_two(abs(matrix) @ np.ones(matrix.shape[1]))
    solve = least_norm_solver(divided(matrix, lengths), _LEAST_NORM_STEPS)
    return np.asarray(solve((targets / lengths)[:, None])[:, 0])


def _moved_into_cut(problem: Problem, point: Array) -> Array:
    """The point, moved into the cut at the height. It raises if more than rounding kept it outside."""
    rows, (lower, upper) = problem.rows, problem.rows.limits_at(problem.height)
    points = point.clip(*problem.system.bounds.T)[None]
    # Most points are inside already, and for them the natural sizes of the rows need not be found.
    if within(rows.matrix, lower, upper, points)[0]:
        return np.asarray(points[0])
    # If not all sides can be met, the vertical ones come first. The least miss of one of those takes the
    # membership to 0, while a tiny miss of a sloping side lowers it only a little.
    below, above = BEST_MEMBERSHIP * rows.column.reaches
    is_vertical = (rows.column.reaches == 0) | np.isin(np.arange(len(rows)), list(rows.column.shaped))
    for ends in (
        (lower, upper),
        (np.where(is_vertical[0], lower, -np.inf), np.where(is_vertical[1], upper, np.inf)),
    ):
        points = moved_inside(rows.matrix, *ends, rows.bands.sizes, points).clip(*problem.system.bounds.T)
    if not within(rows.matrix, lower - below, upper + above, points)[0]:
        raise unverified()
    return np.asarray(points[0])
