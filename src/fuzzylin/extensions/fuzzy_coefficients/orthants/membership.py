"""Membership with fuzzy coefficients of any sign: the highest level whose conditions a point meets.

    μ(x) = min_i μ_i(x),    μ_i(x) = sup { α : x meets both conditions of equation i at every level up to α }

At a given point every sign is known, so the slack of each condition is a function of the level alone. It is
linear between the knots of straight sides, and the grade is its root. Curved sides need bisection.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem, Slacks, conditions
from fuzzylin.extensions.fuzzy_coefficients.orthants.nesting import held_levels
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.curved import Curved, side_values
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite
from fuzzylin.tolerances import ALLOWANCE, LEAST_LEVEL, ROUNDING

_BLOCK_CELLS = 1 << 16  # Points are graded in blocks of about this many slacks, which fit in the cache.
_LEAST_BLOCK = 64  # A pass over a large matrix is worth making only for at least this many points.


def memberships(system: FuzzySystem, points: Array) -> Array:
    """For each row of points, the level up to which every cut holds it."""
    result = filled(len(points), 0, system.exact)
    for block, found in _graded_blocks(system, points):
        result[block] = found.min(axis=0)
    result[~_in_bounds(system, points)] *= 0
    return result


def grades(system: FuzzySystem, points: Array) -> Array:
    """An array (points, equations) of how well each equation is met."""
    result = filled((len(points), system.shape[0]), 0, system.exact)
    for block, found in _graded_blocks(system, points):
        result[block] = found.T
    return result


def first_gap(system: FuzzySystem, points: Array) -> tuple[int, Scalar, Scalar] | None:
    """The first point with no membership, a level whose cut lacks it, and a higher one whose cut holds it."""
    measures, inside = [Slacks(system, level) for level in system.knots], _in_bounds(system, points)
    knots = np.array(system.knots)
    for block in _blocks(system, points):
        gaps = held_levels(knots, (each.of(points[block]) for each in measures), system.exact).gaps
        has_gap = (gaps[:, 1] > 0) & inside[block]
        if has_gap.any():
            index = int(has_gap.argmax())
            return block.start + index, gaps[index, 0], gaps[index, 1]
    return None


def meets(system: FuzzySystem, level: Scalar, points: Array) -> Array:
    """Which points meet the conditions of one level. In floats they may miss by a rounding error."""
    inside, measure = _in_bounds(system, points), Slacks(system, level)
    for block in _blocks(system, points):
        slacks, terms = measure.of(points[block])
        inside[block] &= (slacks >= -ALLOWANCE * terms).all(axis=(0, 1))
    return inside


def _in_bounds(system: FuzzySystem, points: Array) -> Array:
    bounded = np.flatnonzero(finite(system.bounds).any(axis=1))
    values, (low, high) = points[:, bounded], system.bounds[bounded].T
    allowance = 0 if system.exact else ALLOWANCE * abs(values)
    return np.asarray(((values + allowance >= low) & (values - allowance <= high)).all(axis=1))


def _blocks(system: FuzzySystem, points: Array) -> Iterator[slice]:
    longest = max(system.shape)
    step = max(_BLOCK_CELLS // longest, min(_LEAST_BLOCK, 16 * _BLOCK_CELLS // longest), 1)
    return (slice(start, start + step) for start in range(0, len(points), step))


def _graded_blocks(system: FuzzySystem, points: Array) -> Iterator[tuple[slice, Array]]:
    """Each block of the points, with an array (equations, points) of its grades."""
    measures = [Slacks(system, level) for level in system.knots]
    curved = sorted({*system.rows[system.numbers.curved_rows].tolist(), *system.b.curved_rows})
    for block in _blocks(system, points):
        measured = np.array(system.knots), (measure.of(points[block]) for measure in measures), system.exact
        found = _straight_grades(*measured) if system.is_nested else held_levels(*measured).grades
        for row in curved:
            found[row] = _curved_grades(system, row, points[block])
        yield block, found


def _straight_grades(knots: Array, measured: Iterator[tuple[Array, Array]], exact: bool) -> Array:
    """The grades from the slacks at each knot. Between two knots a slack is linear, so its root is direct."""
    result = knots[:1]
    for (low, high), ((below, terms), (above, _)) in zip(pairwise(knots), pairwise(measured), strict=True):
        drop = filled(below.shape, 0, exact)
        np.subtract(below, above, out=drop, where=finite(below) & finite(above))
        if exact:
            passes = above >= 0
        else:
            # A slack that changes with the level gets a tight tolerance, since its root is the better answer.
            # One that does not change would drop the grade all at once, so it gets the usual allowance.
            passes = above >= -np.where(drop > ALLOWANCE * terms, ROUNDING / 16, ALLOWANCE) * terms
        crosses = ~passes & (below > 0) & (drop > 0)
        shares = np.divide(below, drop, out=filled(below.shape, 0, exact), where=crosses)
        result = np.where(passes, high, np.where(crosses, low + (high - low) * shares, result))
    return np.asarray(result.min(axis=0))


def _curved_grades(system: FuzzySystem, row: int, points: Array) -> Array:
    """The grades in one equation, by bisection for all points at once.

    It bisects on the bits of the floats, which are in the same order, so that a tiny level keeps its digits.
    """
    entries = np.flatnonzero(system.rows == row)
    numbers, rhs = system.numbers.take(entries), system.b.take(np.array([row]))
    unknowns, crisp = points[:, system.columns[entries]].T, system.crisp[[row]]
    fixed, fixed_terms = np.array([[1], [-1]]) * (crisp @ points.T), abs(crisp) @ abs(points.T)

    def holds(levels: Array, allowance: float) -> Array:
        """An array (2, points): whether each point meets the two conditions at its own level."""
        plus, minus, limits = conditions(system.kind, _cuts(numbers, levels), _cuts(rhs, levels))
        terms = np.where(unknowns > 0, plus, np.where(unknowns < 0, minus, 0)) * unknowns
        sizes = fixed_terms + np.where(np.isfinite(terms), abs(terms), 0).sum(axis=1)
        return np.asarray(fixed + terms.sum(axis=1) - allowance * sizes <= limits[:, 0])

    count = len(points)
    always = holds(np.ones(count), ALLOWANCE)
    low, high = (np.full(count, level).view(np.int64) for level in (LEAST_LEVEL, 1.0))
    reached = np.zeros(count)
    while (high - low > 1).any():
        middle = low + (high - low) // 2
        is_met = (always | holds(middle.view(float), ROUNDING / 16)).all(axis=0)
        low, high = np.where(is_met, middle, low), np.where(is_met, high, middle)
        reached = np.where(is_met, middle.view(float), reached)
    return np.where(always.all(axis=0), 1.0, reached)


def _cuts(column: FuzzyColumn, levels: Array) -> tuple[Array, Array]:
    """Arrays (numbers, levels) of the lower and the upper ends."""
    rest = 1 - levels
    lower = column.corners[1, :, None] - column.spreads[0, :, None] * rest
    upper = column.corners[2, :, None] + column.spreads[1, :, None] * rest
    for index, number in column.shaped.items():
        for side, ends in enumerate((lower, upper)):
            if isinstance(number, Curved):
                ends[index] = side_values(number.curves[side], levels, 2 * side - 1)
            elif isinstance(number, Polygonal) and np.isfinite(ends[index, 0]):
                ends[index] = np.interp(levels, *np.array(number.given_sides[side], dtype=float))
    return lower, upper
