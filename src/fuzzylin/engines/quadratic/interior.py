"""Which inequalities are active in a least-squares problem, by Mehrotra's predictor-corrector method.

    minimise   ‖S x − s‖² / 2   subject to   H x = h,   G x + slacks = g,   slacks ≥ 0

Newton's method is applied to the optimality conditions while each slack times its multiplier is driven to 0
(Nocedal and Wright, "Numerical Optimization", on interior-point methods for quadratic programs). It ends in
the relative interior of the set of optima, so a side is active there only if it is so at every optimum.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fuzzylin.engines.quadratic.equalities import Equations, augmented
from fuzzylin.engines.quadratic.newton import NewtonSystems
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import INTERIOR_GAP, INTERIOR_RESIDUAL, SAME_SUM

_MOST_STEPS = 200
# Mehrotra's steps can cycle. After `_MEHROTRA_STEPS` of them, if the last `_FEW_STEPS` have not halved the
# gap, plain path following takes over. Each of its steps aims at `_PLAIN_FALL` times the gap.
_MEHROTRA_STEPS, _FEW_STEPS, _PLAIN_FALL = 40, 6, 0.3
# Damping of the variables and of the multipliers makes the matrix invertible at any rank. It shortens a step,
# but does not move the optimum.
_DAMPING, _DUAL_DAMPING = 1e-11, 1e-15
_TO_BOUNDARY = 0.995  # A step goes this share of the way to where a slack or a multiplier would reach 0.


class InteriorPoint(NamedTuple):
    """A point that is nearly optimal, with the slack and the Lagrange multiplier of each side."""

    point: Array
    slacks: Array
    multipliers: Array


def interior_optimum(soft: Equations, hard: Equations, sides: Equations) -> InteriorPoint:
    """The least sum of squared misses of `soft`, where `hard` holds and `sides` are not exceeded.

    The rows of `hard` must be independent.
    """
    width, count = soft.matrix.shape[1], len(sides.values)
    limits = sparse.csr_array(sparse.vstack([hard.matrix, sides.matrix]))
    conditions = augmented(soft.matrix, limits, np.zeros(width), np.zeros(limits.shape[0]))
    magnitudes, systems = (
        abs(conditions),
        NewtonSystems(sparse.csr_array(sparse.vstack([soft.matrix, limits]))),
    )
    targets = np.concatenate([np.zeros(width), soft.values, hard.values, sides.values])
    start = max(-sides.values.min(), 1.0)
    slacks = np.maximum(sides.values, start)
    # The state holds the point, the misses, the multipliers of the equalities, and last those of the sides.
    # These start small, because on a side that the equalities leave no slack, a multiplier never falls far
    # below its start.
    state = np.concatenate([np.zeros(len(targets) - count), start / slacks])
    # The barrier alone would push the point for ever along an unbounded direction. This linear term holds it
    # back, and vanishes together with the barrier.
    pull = (0.1 / slacks) @ sides.matrix
    gaps: list[float] = []
    uses_predictor = True
    for number in range(_MOST_STEPS):
        multipliers, residual = state[-count:], targets - conditions @ state
        residual[-count:] -= slacks
        gap = slacks @ multipliers / count  # This is the duality gap per side, the textbook's μ.
        gaps.append(gap)
        # In a large problem rounding slows the last steps. Stop then, if the sum is known well enough.
        misses = state[width : width + len(soft.values)]
        has_slowed = count * gap < SAME_SUM / 10 * (1 + misses @ misses) and gap > gaps[number - 1] / 20
        is_feasible = (
            abs(residual) <= INTERIOR_RESIDUAL * (1 + magnitudes @ abs(state) + abs(targets))
        ).all()
        if is_feasible and (gap < INTERIOR_GAP or has_slowed):
            return InteriorPoint(state[:width], slacks, multipliers)
        regularisation = np.concatenate([np.zeros(len(hard.values)), slacks / multipliers]) + _DUAL_DAMPING
        damping = _DAMPING / (1 + abs(state[:width])) ** 2
        solve = systems.solver(np.concatenate([damping, -np.ones(len(soft.values)), -regularisation]))
        uses_predictor &= number < _MEHROTRA_STEPS or bool(gap < gaps[-_FEW_STEPS] / 2)
        aim = 0.0 if uses_predictor else max(_PLAIN_FALL * gap, INTERIOR_GAP / 10)
        # Each slack times its multiplier is steered to `products`. The predictor steers to 0. How far it gets
        # sets the aim of the corrector, which also makes up for the predictor's second-order error.
        products = np.full(count, aim)
        for is_predictor in (True, False) if uses_predictor else (False,):
            right_side = residual.copy()
            right_side[:width] += aim * pull
            right_side[-count:] += slacks - products / multipliers
            step = solve(right_side)
            slack_step = products / multipliers - slacks - slacks / multipliers * step[-count:]
            length = min(_longest(slacks, slack_step), _longest(multipliers, step[-count:]))
            if is_predictor:
                predicted = (slacks + length * slack_step) @ (multipliers + length * step[-count:]) / count
                aim = max(gap * (predicted / gap) ** 3, INTERIOR_GAP / 10)
                products = aim - length * slack_step * step[-count:]
        state, slacks = state + _TO_BOUNDARY * length * step, slacks + _TO_BOUNDARY * length * slack_step
    raise NumericalError("Least squares: the search for the bounds that bind did not converge.")


def _longest(values: Array, step: Array) -> float:
    """The greatest share of a step, up to 1, that keeps the values positive."""
    falling = step < -values
    return float((-values[falling] / step[falling]).min(initial=1.0))
