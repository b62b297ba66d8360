"""The dual simplex method in fractions, for the programs of `simplex`.

    maximise c · z   subject to   normal_k · z + slope_k · level ≤ limit_k   for each side k

Floats suggest the optimal basis, and exact arithmetic proves it or pivots on from there (Applegate, Cook,
Dash and Espinoza, "Exact solutions to linear programming problems"). Usually no exact pivot is needed.
"""

from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from fuzzylin.engines.linalg.rational import from_flint, rounded, to_flint
from fuzzylin.engines.linalg.scaling import max_normalized
from fuzzylin.engines.lp.dense.simplex import BasicSolutions, dual_simplex
from fuzzylin.numbers.scalars import Array, filled, fractions

if TYPE_CHECKING:
    from flint import fmpq_mat


class ExactTable:
    """A table of sides as `simplex` describes it, in fractions."""

    def __init__(self, table: Array, real: int) -> None:
        self._table, self._real = table, real
        self._sides = to_flint(table[:real])
        self._in_floats = max_normalized(rounded(table), table.shape[1] - 2)

    def dual_simplex(self, objectives: Array, levels: Array, bases: Array) -> BasicSolutions:
        """Solve each program from a dual feasible basis. One that is not `proved` is infeasible."""
        costs = max_normalized(rounded(objectives))
        guesses = dual_simplex(self._in_floats, self._real, costs, rounded(levels), bases).bases
        points, weights = filled(bases.shape, 0, True), filled(bases.shape, 0, True)
        result = BasicSolutions(bases.copy(), points, weights, np.zeros(len(bases), dtype=bool))
        for index, (objective, level) in enumerate(zip(objectives, levels, strict=True)):
            cost = to_flint(objective[None])
            start = guesses[index] if self._is_dual_feasible(cost, guesses[index]) else bases[index]
            found = self._optimum(cost, level, start.copy())
            if found:
                result.bases[index], points[index], weights[index] = found
                result.proved[index] = True
        return result

    def _is_dual_feasible(self, cost: "fmpq_mat", basis: Array) -> bool:
        try:
            weights = to_flint(self._table[basis, :-2].T).solve(cost.transpose()).entries()
        except ZeroDivisionError:
            return False
        return all(w >= 0 if side < self._real else w == 0 for side, w in zip(basis, weights, strict=True))

    def _optimum(self, cost: "fmpq_mat", level: Fraction, basis: Array) -> tuple[Array, Array, Array] | None:
        """The optimal basis, its point and its dual weights; None if the sides hold no point."""
        # A row of the table times (z, level, −1) is that side's violation.
        tail = to_flint(fractions([[level, -1]])).entries()
        matrix_of = type(cost)
        step = 0
        while True:
            rows = self._table[basis]
            normals = to_flint(rows[:, :-2])
            point = normals.solve(to_flint((rows[:, -1] - level * rows[:, -2])[:, None]))
            weights = normals.transpose().solve(cost.transpose())
            excess = (self._sides * matrix_of(len(basis) + 2, 1, point.entries() + tail)).entries()
            violated = [side for side, amount in enumerate(excess) if amount > 0]
            if not violated:
                return basis, from_flint(point)[:, 0], from_flint(weights)[:, 0]
            # The most violated side enters at first. Later it is the first violated one, by Bland's rule,
            # which cannot cycle.
            step += 1
            entering = max(violated, key=excess.__getitem__) if step < 10 * len(basis) else violated[0]
            shares = normals.transpose().solve(to_flint(self._table[entering, :-2, None])).entries()
            # The ratio test. An artificial bound may leave in either direction, and goes first in a tie.
            ratios = [
                (weight / share, side < self._real, side, place)
                for place, (side, weight, share) in enumerate(
                    zip(basis, weights.entries(), shares, strict=True)
                )
                if share > 0 or (share < 0 and side >= self._real)
            ]
            if not ratios:
                return None
            basis[min(ratios)[-1]] = entering
