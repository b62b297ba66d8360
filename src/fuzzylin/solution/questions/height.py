"""The height of a system with a crisp A: the highest level whose cut has a point.

If every side is straight, that is one linear program:

    maximise α   subject to   low + α·left_spread ≤ A x ≤ high − α·right_spread,   α ≤ 1

This is the greatest value of the membership in formula (5) of Gasilov, Fatullayev and Amrahov, "Solution of
Non-Square Fuzzy Linear Systems". If α < 1, the dual solution names the sides that hold it down.

Gaussians are straight when they are counted in standard deviations, so they need one program too. For sides
of any other shape, the level descends from 1. An empty cut has a Farkas certificate: weights y for which
Σ y_s · limit_s(α) < 0. The same weights prove every cut empty down to the root of that sum, so the next level
to try is that root. The descent ends at the first cut that has a point.
"""

import math
from collections.abc import Callable
from itertools import pairwise

import numpy as np

from fuzzylin.engines.lp.programs import LevelSolver
from fuzzylin.engines.lp.sides import MaxLevel, Sides, unverified
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.geometry.optimization.levels import chebyshev_centre, max_level
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, one_in_kind
from fuzzylin.tolerances import LEAST_LEVEL, LEVEL_SNAP, NO_LEVEL, STRICT_HEIGHT

_MOST_CERTIFICATES = 1000  # A descent that takes more steps than this is going round in its rounding.


def find_height(
    frame: Frame,
    column: FuzzyColumn,
    solver: LevelSolver | None = None,
    *,
    from_origin: bool = False,
    enough: float = 1,
) -> MaxLevel:
    """The height of the rows of a frame, negative if their support is empty. At 1 it has no certificate.

    A height above `enough` may be given as 1. With `from_origin`, the caller promises that the frame's origin
    meets every side that does not move with the level, apart from rounding.
    """
    solver = solver or LevelSolver()
    if not column.shaped:
        return _of_straight_sides(frame, column, solver, from_origin, 1 if frame.exact else enough)
    if not column.gaussians.size:
        return _by_descent(frame, column, solver, from_origin)
    found = _of_gaussians(frame, column, solver, from_origin)
    if found.level < 0 or only_gaussians_move(column, found.level):
        return found
    return _by_descent(frame, column, solver, from_origin)


def is_one_program(column: FuzzyColumn) -> bool:
    """Whether the sides that move are all straight or all Gaussian, so that no descent is needed."""
    return not column.shaped or (bool(column.gaussians.size) and only_gaussians_move(column, 1))


def only_gaussians_move(column: FuzzyColumn, height: Scalar) -> bool:
    """Whether, up to this level, the cuts of all numbers but the Gaussians are equal to their supports."""
    others_move = np.count_nonzero(column.reaches) > 2 * len(column.gaussians)
    return len(column.gaussians) == len(column.curved_rows) and (height < NO_LEVEL or not others_move)


def _of_straight_sides(
    frame: Frame, column: FuzzyColumn, solver: LevelSolver, from_origin: bool, cap: float
) -> MaxLevel:
    """The one linear program of the module's docstring, with α ≤ `cap`."""
    sides = frame.sides(column.corners[0], column.corners[3], column.spreads)
    sides = _with_origin_feasible(sides, sides.slopes == 0) if from_origin else sides
    found = max_level(frame, sides, cap, solver)
    # A level that only rounding keeps from 1 or from 0 is put there.
    level, snap = found.level, min(found.noise, LEVEL_SNAP)
    if level >= 1 - snap or not found.support.size:
        return _at_one(frame, found)
    if -found.noise <= level <= snap:
        level = one_in_kind(0, frame.exact)
    return found._replace(level=level if frame.exact else float(level))


def _of_gaussians(frame: Frame, column: FuzzyColumn, solver: LevelSolver, from_origin: bool) -> MaxLevel:
    """The height when every other number stands for its support.

    The program finds the least z for which |a · x − mean| ≤ z · sd for all. The height is exp(−z² / 2).
    """
    (lower, upper), slopes, gaussians = column.cut(0.0), np.zeros(column.reaches.shape), column.gaussians
    lower[gaussians] = upper[gaussians] = column.corners[1, gaussians]
    slopes[:, gaussians] = column.reaches[:, gaussians]
    sides = frame.sides(lower, upper, slopes)
    sides = _with_origin_feasible(sides, sides.slopes == 0) if from_origin else sides
    found = max_level(frame, sides, 0, solver)
    if found.level == -np.inf:
        return found
    z = -float(found.level)
    level = math.exp(-0.5 * z * z)
    return _at_one(frame, found) if level == 1 else found._replace(level=level)


def _at_one(frame: Frame, found: MaxLevel) -> MaxLevel:
    """The height 1 at the same point. No side holds it down, so it has no certificate."""
    return MaxLevel(one_in_kind(1, frame.exact), found.point, found.support[:0], found.weights[:0])


def _with_origin_feasible(sides: Sides, chosen: Array) -> Sides:
    """The sides, with those of the mask `chosen` moved to the origin if rounding has put them past it."""
    return sides if sides.exact else sides.changed(np.where(chosen, sides.limits.clip(0), sides.limits))


def _by_descent(frame: Frame, column: FuzzyColumn, solver: LevelSolver, from_origin: bool) -> MaxLevel:
    """For sides of any shape: from each empty cut, go down to the level where its certificate ends.

    `proof` is the certificate of the last empty cut. It shows that no higher level has a point.
    """
    moves, proof = np.asarray(column.reaches > 0, dtype=bool).ravel(), None
    level = one_in_kind(1, frame.exact)
    for _ in range(_MOST_CERTIFICATES):
        sides = frame.sides(*column.cut(level))
        # Below level 1, ask for the deepest point. Otherwise it could drift away from a side whose weight in
        # the last certificate is small.
        cap = 0 if proof is None else 1
        tried = _with_origin_feasible(sides, ~moves) if from_origin else sides
        found = chebyshev_centre(frame, tried, moves, cap, solver)
        if not found.is_below_zero:
            if proof is None:
                return _at_one(frame, found)
            # If two curves are so far apart that the height underflows to 0, keep the point between them.
            is_between = level == 0 and (sides.values(proof.point) <= sides.limits).all()
            return proof._replace(level=level, point=proof.point if is_between else found.point)
        if level == 0 or found.level == -np.inf:
            return found._replace(level=-np.inf)
        slack = _certificate_slack(frame, column, found, level)
        if column.curved_rows:
            lower: Scalar = _root_of_curved(slack, float(level), float(found.noise))
        else:
            lower = root_between_knots(slack, column, found.noise)
        if lower >= level:  # The cut was empty only by a rounding.
            return found._replace(level=level)
        level, proof = lower, found
    raise unverified()


def _certificate_slack(
    frame: Frame, column: FuzzyColumn, found: MaxLevel, level: Scalar
) -> Callable[[Scalar], Scalar]:
    """The weighted slack of a certificate's sides as a function of the level: negative where they clash."""
    is_upper, rows = found.support >= len(column), found.support % len(column)
    numbers, weights = column.take(rows), found.weights / frame.scales[rows]

    def limits(at: Scalar) -> Array:
        lower, upper = numbers.cut(at)
        return np.where(is_upper, upper, -lower)

    start = limits(level)
    return lambda at: found.level + (weights * (limits(at) - start)).sum()


def root_between_knots(slack: Callable[[Scalar], Scalar], column: FuzzyColumn, noise: Scalar) -> Scalar:
    """The highest level at which a slack is at least 0, or else 0. It is linear between the knots."""
    for above, below in pairwise(reversed(column.knots)):
        spare = slack(below)
        if spare >= -noise:
            level = below if spare <= noise else below + (above - below) * spare / (spare - slack(above))
            return level if column.exact else float(level)
    return column.knots[0]


def _root_of_curved(slack: Callable[[Scalar], Scalar], level: float, noise: float) -> float:
    """The highest level at which a slack is at least 0. Failing that, `LEAST_LEVEL` is tried, and then 0.

    The `lenient` root lets the slack be negative by half its noise, and the `strict` one does not. The strict
    one is taken unless it is much lower, as it is where the slack stays near 0 over a range of levels.
    """
    if level <= LEAST_LEVEL:
        return 0.0
    if slack(LEAST_LEVEL) < -noise / 2:
        # A Gaussian has an infinite slack at level 0, where its cut says nothing of the best point.
        return LEAST_LEVEL if slack(0.0) == np.inf else 0.0
    lenient = last_level(lambda at: slack(at) >= -noise / 2, level)
    # In floats, a side such as 2 + α³ does not move at all up to α = 1e-5, just as if it were vertical there.
    # The root is then truly 0. A side that really is vertical moves clearly just above its vertical part.
    if slack(0.0) <= noise and slack(min(1.05 * lenient, 1.0)) >= -64 * noise and lenient < 0.5:
        return 0.0
    strict = last_level(lambda at: slack(at) >= 0, lenient)
    return strict if strict > (1 - STRICT_HEIGHT) * lenient else lenient


def last_level(holds: Callable[[float], bool], most: float, precision: int = 1) -> float:
    """The highest level up to `most` at which a condition holds, given that it holds at all lower ones.

    It bisects on the bits of the floats, which are in the same order, so that a tiny level keeps its digits.
    The answer is within `precision` floats.
    """
    if holds(most):
        return most
    low, high = np.array([LEAST_LEVEL, most]).view(np.int64).tolist()
    while high - low > precision:
        middle = (low + high) // 2
        low, high = (middle, high) if holds(np.int64(middle).view(float).item()) else (low, middle)
    return float(np.int64(low).view(float))
