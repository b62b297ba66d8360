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
    """The same with no warning."""
    return problem.answer("best point", method_for_best(problem), by_rationals)


def method_for_best(problem: Problem) -> Method[Callable[..., BestPoint]]:
    if problem.box and not has_unlimited_rows(problem.rows):
        return Method(by_the_papers_closed_form, "the rows are independent, and there are no bounds")
    return Method(by_leximin, "the equations can limit each other")


def by_the_papers_closed_form(problem: Problem) -> BestPoint:
    assert problem.closed_form
    return BestPoint(_checked(problem, problem.closed_form.crisp()), True)


def by_rationals(problem: Problem) -> BestPoint:
    assert problem.rational
    return BestPoint(_checked(problem, rounded(best_point(problem.rational))), True)


def by_leximin(problem: Problem) -> BestPoint:
    found = BestPoint(*_best_in_own_arithmetic(problem))
    if not found.is_settled and is_cheap_in_fractions(problem.rows.matrix) and problem.rational:
        raise unverified()  # `find_best` then answers from fractions.
    return found


def _best_in_own_arithmetic(problem: Problem) -> tuple[Array, bool]:
    """A checked point, and whether its ties are settled.

    Each tie that is broken adds a rounding. If together they cost the point its height, the point from
    before the ties is taken instead.
    """
    found = first = None
    try:
        preferred, first, is_settled = break_ties(problem)
        found = _checked(problem, preferred)
        if problem.exact or _has_height(problem, found, 0):
            return found, is_settled
    except NumericalError:
        if problem.rational:
            raise
    with suppress(NumericalError):
        first = problem.rows.bands.frame.point(problem.optimum.point) if first is None else first
        first = _checked(problem, first)
        # The margin keeps it from passing only by luck in its last digits.
        if found is None or _has_height(problem, first, ROUNDING / 10):
            return first, False
    if found is None:
        raise unverified()
    return found, is_settled


def _has_height(problem: Problem, point: Array, rounding: float) -> bool:
    """Whether the point meets each sloping side at the height, with this share of its terms to spare."""
    rows, (lower, upper) = problem.rows, problem.rows.limits_at(problem.height)
    values, reaches = rows.matrix @ point, rows.column.reaches
    misses = np.stack([lower - values, values - upper]) + rounding * (abs(rows.matrix) @ abs(point))
    return not ((reaches > 0) & (misses > BEST_MEMBERSHIP * reaches)).any()


def _checked(problem: Problem, point: Array) -> Array:
    """The point, checked against the user's rows, and moved by a rounding if it needs that.

    With its free variable at 0, the other end of a long chain can be 1e20 away, where floats lose the point's
    membership. The shortest point that meets the middles of the cut is then taken instead.
    """
    if problem.exact:
        return point
    given, point = point.clip(*problem.system.bounds.T), _moved_into_cut(problem, point)
    rows, least = problem.rows, problem.height - BEST_MEMBERSHIP
    is_formed = isinstance(rows.matrix, np.ndarray) or is_sparse(rows.matrix)
    if not is_formed or memberships(rows, point[None])[0] >= least:
        return point
    # Moving onto the crisp rows can push the point out of a very narrow band, so keep the original.
    if memberships(rows, given[None])[0] >= least:
        return given
    from scipy import sparse

    from fuzzylin.engines.linalg.least_norm import least_norm_solver

    lower, upper = (ends[: rows.equations] for ends in rows.limits_at(problem.height))
    targets = core_targets(FuzzyColumn(np.stack([lower, lower, upper, upper])))
    matrix = sparse.csr_array(rows.matrix[: rows.equations])
    lengths = power_of_two(abs(matrix) @ np.ones(len(point)))
    shortest = least_norm_solver(divided(matrix, lengths), 4)((targets / lengths)[:, None]).T
    return np.asarray(shortest[0]) if memberships(rows, shortest)[0] >= least else point


def _moved_into_cut(problem: Problem, point: Array) -> Array:
    """The point, moved by a rounding into the cut at the height. It raises if the point is further out."""
    rows, (lower, upper) = problem.rows, problem.rows.limits_at(problem.height)
    points = point.clip(*problem.system.bounds.T)[None]
    # This spares finding the natural sizes of the rows.
    if within(rows.matrix, lower, upper, points)[0]:
        return np.asarray(points[0])
    # If not all sides can be met, the vertical ones come first. A rounding past one of those takes the
    # membership to 0, while a rounding past a sloping side costs only a rounding.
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
