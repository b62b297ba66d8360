"""The highest level at which sides hold a point, with rounding taken into account. Emptiness is decided here.

    maximise t ≤ cap   subject to   G z + slopes · t ≤ limits

This program is infeasible only if the vertical sides, which have no slope, contradict each other. A solver's
word is not taken for that. Instead those sides are given slope 1 and solved alone, which always has an
answer. If its level is below 0 by more than rounding explains, its dual weights are a Farkas certificate. If
not, the sides only touch, and they are widened by that rounding.
"""

import numpy as np

from fuzzylin.engines.lp.programs import LevelSolver
from fuzzylin.engines.lp.sides import MaxLevel, Sides, unverified
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind
from fuzzylin.tolerances import VIOLATION


def max_level(frame: Frame, sides: Sides, cap: float = 1, solver: LevelSolver | None = None) -> MaxLevel:
    """The highest level, up to `cap`, at which the sides hold a point. A `solver` may be warm."""
    solver = solver or LevelSolver()
    found = solver.solve(sides, cap, is_feasible=False)
    if found:
        return _with_noise(frame, found)
    # Measure by how much the vertical sides contradict each other.
    is_vertical = np.asarray(sides.slopes == 0, dtype=bool) & finite(sides.limits)
    limits = np.where(is_vertical, sides.limits, np.inf)
    gap = LevelSolver().solve(sides.changed(limits, in_kind(is_vertical.astype(int), sides.exact)), 0)
    if not gap:
        raise unverified()
    clash = _with_noise(frame, gap)
    if clash.is_below_zero:
        return clash._replace(level=-np.inf)
    widened = np.where(is_vertical, np.maximum(sides.limits, sides.values(gap.point)), sides.limits)
    found = solver.solve(sides.changed(widened), cap)
    if not found:
        raise unverified()
    return _with_noise(frame, found)


def chebyshev_centre(
    frame: Frame, sides: Sides, pushed: Array, cap: int = 1, solver: LevelSolver | None = None
) -> MaxLevel:
    """The point furthest inside the sides of the mask `pushed`, with that distance as the level.

    The other sides must only be met. A negative level means that there is no point.
    """
    slopes = filled(len(pushed), 0, sides.exact)
    slopes[pushed] += 1
    return max_level(frame, sides.changed(sides.limits, slopes), cap, solver)


def _with_noise(frame: Frame, found: MaxLevel) -> MaxLevel:
    """The answer with a bound on the rounding in its level, and without dual weights that are only rounding.

    Moving a side by ε moves the level by ε times that side's dual weight.
    """
    noise = found.noise + (found.weights * frame.rounding(found.support, found.point)).sum()
    is_real = found.weights > (0 if frame.exact else VIOLATION * found.weights.max(initial=0))
    return MaxLevel(found.level, found.point, found.support[is_real], found.weights[is_real], noise)
