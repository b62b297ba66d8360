"""The best points of a batch, by the same rule and in the same order as `questions.tie_breaking`.

1. Leximin: raise the worst rows, hold those that can go no higher, and go on with the others.
2. Bring the free variables as near 0 as they may go, one after another.
3. Centre the rows that have wide cores, the furthest first.
4. Bring the unknowns that are still open near 0, from the last to the first.

Each step is a program for the highest level, which goes on from the basis of the step before. The rule has
two more cases, which are not repeated here: one-sided cores that can still move, and more than `ONE_BY_ONE`
variables to bring to 0. A row that comes to one of those gets NaN, and so goes to the rule itself.
"""

import numpy as np

from fuzzylin.engines.lp.dense.many_programs import OPEN
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.questions.tie_breaking import ONE_BY_ONE
from fuzzylin.solution.sweep.batch import Batch, Heights

# If the level were capped at 1, a row that reaches its target would get no dual weight, and so would not be
# held. With a higher cap, the row's own two sides stop the level at 1.
_CAP_ABOVE_ONE = 2.0


def best_points(batch: Batch, heights: Heights, problem: Problem) -> Array:
    """The best points as columns, with NaN where there is no solution or the point is not proved.

    It goes on from the bases that `batch.heights` has left, so it must be called just after that.
    """
    ties = _BatchTies(batch, np.isfinite(heights.levels))
    count, corners = batch.frame.equations, batch.corners
    unknowns = np.arange(count, corners.shape[1])
    has_low_end, has_high_end = np.isfinite(corners[1:3, :count])
    has_peak = corners[1, :count] == corners[2, :count]
    ties.leximin()
    # A triangle that has reached the level 1 is already at its peak, so centring only holds it there.
    ties.centre(has_peak)
    if ties.have_ties.any():
        ties.bring_to_zero(unknowns[problem.basis.free])
        ties.centre(has_low_end & has_high_end & ~has_peak)
        ties.give_up_if_moving(np.arange(count), has_low_end != has_high_end)
        ties.bring_to_zero(unknowns[::-1])
    points = batch.points(batch.programs.points[:-1])
    is_feasible = batch.checks.are_feasible(points, np.where(ties.has_succeeded, heights.levels, 0))
    return np.where(ties.has_succeeded & is_feasible, points, np.nan)


class _BatchTies:
    """The steps of the rule. `has_succeeded` marks the right-hand sides in which no step has failed."""

    def __init__(self, batch: Batch, has_succeeded: Array) -> None:
        self._batch, self._programs, self.has_succeeded = batch, batch.programs, has_succeeded
        self._cores = batch.in_frame(batch.limits - batch.slopes)
        self._programs.hold()  # The sides that limit the height stay where they are.

    @property
    def have_ties(self) -> Array:
        """Which right-hand sides still have a tie to break."""
        return np.asarray(self.has_succeeded & self._programs.have_freedom)

    def leximin(self) -> None:
        batch, sides = self._batch, self._batch.frame.sides
        self._leximin_over(sides.matrix, batch.in_frame(batch.limits), batch.slopes / sides.scales, 1)

    def centre(self, chosen: Array) -> None:
        """Bring the equations of a mask near the middles of their cores, the furthest first."""
        if not (self.have_ties & chosen.any(axis=0)).any():
            return
        rows = np.flatnonzero(chosen.any(axis=1))
        low, high = np.where(chosen[rows], self._batch.corners[1:3, rows], 0)
        widths = np.where(low < high, (high - low) / 2, self._batch.frame.sizes[rows, None])
        self._approach(rows, (low + high) / 2, widths, chosen[rows])

    def bring_to_zero(self, rows: Array) -> None:
        """Bring some rows near 0, the earlier ones first."""
        if len(rows) > ONE_BY_ONE:
            self.give_up_if_moving(rows, True)
        for row in rows[:, None]:
            if self.have_ties.any():
                self._approach(row, np.zeros((1, 1)), self._batch.frame.sizes[row, None], True)

    def give_up_if_moving(self, rows: Array, chosen: Array | bool) -> None:
        """Leave to the rule itself the right-hand sides in which a `chosen` row is not yet fixed."""
        if self.have_ties.any():
            normals = self._batch.frame.normals(rows, np.ones(len(rows))).matrix
            self.has_succeeded &= ~(self._programs.moving(normals) & chosen).any(axis=0)

    def _approach(self, rows: Array, targets: Array, widths: Array, chosen: Array | bool) -> None:
        """Bring the `chosen` rows near their targets, while every row that is not held stays in its core.

        Each gets a triangle of the given half-width around its target, and leximin then raises those.
        """
        batch = self._batch
        source, matrix, scales = batch.frame.normals(rows, np.ones(len(rows)))
        if not (self._programs.moving(matrix) & chosen & self.has_succeeded).any():
            return
        distances = targets - source @ batch.origins
        limits = [np.where(chosen, (widths + sign * distances) / scales, OPEN) for sign in (-1, 1)]
        slopes = np.broadcast_to(np.where(chosen, widths / scales, 0), distances.shape)
        self._leximin_over(
            np.vstack([batch.frame.sides.matrix, -matrix, matrix]),
            np.vstack([self._cores, *limits]),
            np.vstack([0 * self._cores, slopes, slopes]),
            _CAP_ABOVE_ONE,
        )

    def _leximin_over(self, normals: Array, limits: Array, slopes: Array, cap: float) -> None:
        """Leximin over these sides. Each round holds the tight ones, and so fixes at least one dimension."""
        programs, rising = self._programs, self.has_succeeded.copy()
        for _ in range(normals.shape[1] + 1):
            moving = programs.moving(normals)
            rising &= (moving & (slopes > 0)).any(axis=0)
            if not rising.any():
                return
            _, failed = programs.maximise(normals, np.where(moving, limits, OPEN), slopes, cap, among=rising)
            self.has_succeeded &= ~failed
            rising &= self.has_succeeded & ~programs.at_cap
            programs.hold()
        self.has_succeeded &= ~rising
