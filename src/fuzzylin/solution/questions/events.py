"""The possibility of an event E, the set of points that meet some comparisons such as x + y ≥ 5.

    Π(E) = sup { μ(x) : x in E }

This is the possibility measure of Zadeh, "Fuzzy sets as a basis for a theory of possibility".

A comparison is one more crisp row, so the possibility of a closed event is the height of a larger system. If
some comparisons are strict, it is the highest level at which the cut of that system has a point that meets
them with a positive margin. That is lower only if the highest cuts lie along the boundary of the event.
"""

from dataclasses import replace
from fractions import Fraction
from itertools import pairwise

import numpy as np

from fuzzylin.engines.linalg.matrices import stacked
from fuzzylin.geometry.optimization.levels import chebyshev_centre
from fuzzylin.geometry.quantities import event_rows
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, one_in_kind
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.questions.height import find_height, last_level
from fuzzylin.solution.questions.marginals import marginals
from fuzzylin.solution.rows import Rows
from fuzzylin.syntax.questions import Comparison
from fuzzylin.system.model import System, changed, in_arithmetic, parts_of
from fuzzylin.tolerances import LOST_LEVEL, NEAR_HEIGHT, OPEN_EVENT
from fuzzylin.work.method import Method

_MANY_UNKNOWNS = 50  # From here on, one more row would turn a closed form into a slow linear program.
_SMALL_MARGIN = (
    1e-4  # The share of its greatest margin by which a point is taken to meet a comparison strictly.
)
_FLOATS_APART = 1 << 20  # Bisection ends when two levels are this many floats apart: about 1e-10 of a level.


def possibility(family: Family, event: list[Comparison]) -> Scalar:
    """The supremum of the membership over the points that meet every comparison."""
    if not family.crisp:
        return _of_bilinear(family, event)
    method = Method(by_linear_programs, "an event is more rows")
    return family.crisp.answer("possibility", method, by_rationals, event)


def with_linear_rows(system: System, matrix: Array, column: FuzzyColumn) -> System:
    """The system with more linear equations after its own. The equations lose their names."""
    rhs = parts_of(system).rhs.followed_by(column)
    return changed(system, matrix=stacked(system.A, matrix), rhs=rhs, equations=None)


def by_rationals(problem: Problem, event: list[Comparison]) -> Scalar:
    assert problem.in_fractions
    return min(float(possibility(problem.in_fractions, event)), problem.height)


def by_linear_programs(problem: Problem, event: list[Comparison]) -> Scalar:
    """The height with the comparisons as further rows, lowered if the strict ones call for it."""
    zero, exact = problem.column.knots[0], problem.exact
    if problem.height == 0:
        return zero
    width = problem.system.shape[1]
    matrix, limits = event_rows(event, width, exact)
    is_about_one_quantity = all(part.coefficients == event[0].coefficients for part in event)
    if width > _MANY_UNKNOWNS and problem.box and is_about_one_quantity:
        # Independent rows give that quantity's marginal with no program, and the event is one about it alone.
        number = marginals(problem, matrix[:1])[0]
        alone = Problem(in_arithmetic(System([[1]], [number]), exact))
        return possibility(alone, [replace(part, coefficients={0: Fraction(1)}) for part in event])
    rows = problem.rows.followed_by(matrix, *limits)
    found = problem.checked_for_noise(find_height(rows.bands.frame, rows.column))
    closed = min(max(found.level, zero), problem.height)
    strict = np.zeros((2, len(rows)), dtype=bool)
    strict[:, -len(event) :] = _strict_sides(event)
    return _of_open_event(rows, strict, closed) if closed > 0 and strict.any() else closed


def _of_open_event(rows: Rows, strict: Array, closed: Scalar) -> Scalar:
    """The supremum of the levels with a positive margin. `closed` is the possibility with ≤ in place of <."""
    if rows.column.curved_rows:
        just_below = closed * (1 - OPEN_EVENT)
        level = last_level(lambda at: _strict_margin(rows, strict, at) > 0, just_below, _FLOATS_APART)
        if level >= just_below:
            return closed
        return level if level > LOST_LEVEL else 0.0
    # Between two knots the margin is a concave function of the level. So if it is positive at the lower knot,
    # it is positive at every level below the upper one.
    knots = [*(knot for knot in rows.column.knots if knot < closed), closed]
    for top, foot in pairwise(reversed(knots)):
        if _strict_margin(rows, strict, foot) > 0:
            return top
    return knots[0]


def _of_bilinear(family: Family, event: list[Comparison]) -> Scalar:
    """The same for a family whose rows change with the level: ratio readings, or fuzzy coefficients."""
    exact, (count, width) = family.exact, family.system.shape
    zero: Scalar = one_in_kind(0, exact)
    if family.height == 0:
        return zero
    (matrix, limits), strict_sides = event_rows(event, width, exact), _strict_sides(event)

    def within(margins: Array) -> Family:
        """The family within the event, with each strict limit moved inward by its margin."""
        moved = limits + np.where(strict_sides, margins * [[1], [-1]], np.array(zero))
        return family.of(with_linear_rows(family.system, matrix, FuzzyColumn(moved.repeat(2, axis=0))))

    closure = within(filled(len(event), 0, exact))
    closed = min(closure.height, family.height)
    if closed == 0 or not strict_sides.any():
        return closed

    def margins_at(level: Scalar) -> Array:
        """Margins by which one point of a cut meets all the strict comparisons."""
        problem, own_level, owners = closure.section(one_in_kind(level, exact))
        strict, places = np.zeros((2, len(problem.rows)), dtype=bool), np.flatnonzero(owners >= count)
        strict[:, places] = strict_sides
        return np.asarray(
            _strict_margin(problem.rows, strict, own_level) * problem.rows.bands.frame.scales[places]
        )

    if margins_at(closed).any() or margins_at(float(closed) * (1 - 10 * NEAR_HEIGHT)).any():
        return closed
    if not (margins := margins_at(zero)).any():
        return zero
    # From some level on, a denominator is forced to 0. That level is the limit of the heights as the margin
    # vanishes, and is usually the height for every small margin.
    share = _SMALL_MARGIN**5 if exact else _SMALL_MARGIN  # Fractions can afford a far smaller one.
    return within(margins * one_in_kind(share, exact)).height


def _strict_sides(event: list[Comparison]) -> Array:
    """An array (2, comparisons) that marks the strict lower and the strict upper limits."""
    return np.array([[part.relation == relation for part in event] for relation in "><"])


def _strict_margin(rows: Rows, strict: Array, level: Scalar) -> Scalar:
    """How far inside the sides in the mask `strict` a point of the cut can be, up to one natural unit."""
    frame = rows.bands.frame
    centre = chebyshev_centre(frame, frame.sides(*rows.column.cut(level)), strict.ravel())
    return centre.level if centre.level > centre.noise else 0 * level
