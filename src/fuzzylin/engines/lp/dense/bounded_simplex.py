"""The revised simplex method for bounded variables, on many programs with few rows at once.

    maximise c · z   subject to   M z − r = 0,   lower ≤ (z, r) ≤ upper

A basis has only as many variables as M has rows, so its inverse is small enough to keep for every program,
and one array operation pivots them all (Chvátal, "Linear Programming", on bounded variables).

The limits come as a list of shrinking boxes, one for each level. All programs start from one vertex, and the
primal method solves them in the first box. In the next box a basis stays dual feasible, so it is still
optimal or needs a few steps of the dual method.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from scipy.linalg import qr

from fuzzylin.engines.lp.standard_form import Box, StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CHECKED_MISS, FAR_SIDE, NEGLIGIBLE_COST, PIVOT, TIED_RATIO

MOST_ROWS = 64
"""Past this, HiGHS's sparse pivots cost less than an update of the inverse."""

# Arrays of this size stay in the processor's cache.
_BATCH_CELLS = 200_000
_LEAST_GAP = CHECKED_MISS / 16  # A basic variable that is outside its bounds by less counts as inside.


class _SimplexStates(NamedTuple):
    """A row per program: its basis and the inverse, and each variable's value, reduced cost and edge norm."""

    basis: Array
    inverse: Array
    values: Array
    costs: Array
    edges: Array

    def part(self, kept: Array) -> "_SimplexStates":
        return _SimplexStates(*(array[kept] for array in self))


class BoundedSimplex:
    """Proposes optima in each of some shrinking boxes, starting from a vertex of the first."""

    def __init__(self, form: StandardForm, boxes: list[Box], vertex: Array) -> None:
        (count, self._size), start = form.matrix.shape, form.values(vertex)
        # An open or far limit is replaced by a nearer one. An optimum that rests on it fails its check.
        self._boxes = [
            (box.lower.clip(start - FAR_SIDE), box.upper.clip(None, start + FAR_SIDE)) for box in boxes
        ]
        self._matrix, (lower, upper) = np.hstack([form.matrix.toarray(), -np.eye(count)]), self._boxes[0]
        # A pivoted QR picks the first basis, and prefers the variables that are strictly inside their bounds.
        is_inside = np.minimum(upper - start, start - lower) > CHECKED_MISS
        preference = np.where(is_inside, 1, np.where(upper > lower, 1e-4, 1e-8))
        self._basis = qr(self._matrix * preference, mode="r", pivoting=True, check_finite=False)[1][:count]
        self._inverse, self._transposed = np.linalg.inv(self._matrix[:, self._basis]), self._matrix.T.copy()
        self._start = np.where(is_inside, start, np.where(upper - start < start - lower, upper, lower))
        self.batch = max(_BATCH_CELLS // max(len(start), count**2), 16)

    def optima(self, objectives: Array) -> Iterator[tuple[Array, Array]]:
        """For each box, the points and the rows' dual weights. Unfinished ones will fail their check."""
        tableau, count = self._inverse @ self._matrix, len(objectives)
        costs = np.hstack([objectives, np.zeros((count, len(self._basis)))])
        shared = self._basis, self._inverse, self._start, 1 + np.square(tableau).sum(axis=0)
        basis, inverse, values, edges = (np.repeat(array[None], count, axis=0) for array in shared)
        programs = _SimplexStates(basis, inverse, values, costs - costs[:, self._basis] @ tableau, edges)
        each = np.arange(count)[:, None]
        for stage, (lower, upper) in enumerate(self._boxes):
            with np.errstate(all="ignore"):
                values.clip(lower, upper, out=values)
                # Solve for the basic variables again, so that M z − r = 0 holds after the clipping.
                values[each, basis] -= (inverse @ (values @ self._transposed)[:, :, None])[:, :, 0]
                if not stage:
                    self._run(programs, each[:, 0], self._primal_step, lower, upper)
                elif (out := abs(values.clip(lower, upper) - values).max(axis=1) > _LEAST_GAP).any():
                    self._run(programs, np.flatnonzero(out), self._dual_step, lower, upper)
                weights = (costs[each, basis][:, None] @ inverse)[:, 0]
            yield values[:, : self._size].copy(), weights

    def _run(
        self, programs: _SimplexStates, places: Array, step: Callable[..., Array], lower: Array, upper: Array
    ) -> None:
        """Take steps in the programs at these places until none moves. Finished ones are set aside."""
        live = programs.part(places)
        for steps_left in reversed(range(20 + 6 * len(self._basis))):
            going = np.flatnonzero(step(live, lower, upper))
            is_over = not going.size or not steps_left
            # Copying the arrays costs time, so it waits until a quarter of the programs have finished.
            if is_over or 4 * len(going) < 3 * len(places):
                for whole, part in zip(programs, live, strict=True):
                    whole[places] = part
                if is_over:
                    return
                live, places = live.part(going), places[going]

    def _primal_step(self, live: _SimplexStates, lower: Array, upper: Array) -> Array:
        """One primal pivot, or bound flip, along the steepest edge. Returns which programs moved."""
        basis, inverse, values, costs, edges = live
        each = np.arange(len(basis))
        may_move = ((costs > NEGLIGIBLE_COST / 10) & (values < upper)) | (
            (costs < -NEGLIGIBLE_COST / 10) & (values > lower)
        )
        entering = (np.square(costs) / edges * may_move).argmax(axis=1)
        moves, signs = may_move[each, entering], np.sign(costs[each, entering])
        column = (inverse @ self._transposed[entering, :, None])[:, :, 0]
        rates = -column * signs[:, None]
        # The ratio test finds the basic variable that reaches a bound first.
        limits = np.where(rates > 0, upper[basis], lower[basis])
        distances = ((limits - values[each[:, None], basis]) * np.sign(rates)).clip(0)
        ratios = (distances + TIED_RATIO) / abs(rates)
        ratios[abs(rates) < 10 * PIVOT] = np.inf
        leaving, ends = ratios.argmin(axis=1), np.where(signs > 0, upper[entering], lower[entering])
        # If the entering variable reaches its own other bound sooner, it flips there, and the basis stays.
        pivots = moves & (ratios[each, leaving] < abs(ends - values[each, entering]))
        flips = np.flatnonzero(moves & ~pivots)
        values[flips[:, None], basis[flips]] -= column[flips] * (ends - values[each, entering])[flips, None]
        values[flips, entering[flips]] = ends[flips]
        # Goldfarb and Reid's update of the edges' squared lengths.
        overlaps, edge = (column[:, None] @ inverse)[:, 0] @ self._matrix, 1 + np.square(column).sum(axis=1)
        factors, leaving_variable = np.where(pivots, 1 / column[each, leaving], 0), basis[each, leaving]
        row = inverse[each, leaving] * factors[:, None] @ self._matrix
        edges += row * (row * edge[:, None] - 2 * overlaps)
        edges[each, leaving_variable] = np.where(pivots, edge * factors**2, edges[each, leaving_variable])
        np.maximum(edges, 1, out=edges)
        self._pivot(live, leaving, entering, column, row, factors, limits[each, leaving])
        return np.asarray(moves)

    def _dual_step(self, live: _SimplexStates, lower: Array, upper: Array) -> Array:
        """One dual pivot, in which the basic variable that is furthest outside its bounds leaves.

        Returns which programs moved.
        """
        basis, inverse, values, costs, _ = live
        each = np.arange(len(basis))
        basics = values[each[:, None], basis]
        gaps = basics.clip(lower[basis], upper[basis]) - basics
        leaving = abs(gaps).argmax(axis=1)
        gap, row = gaps[each, leaving], inverse[each, leaving] @ self._matrix
        # How far each nonbasic variable can move in the direction that closes the gap. In the ratio test,
        # ties go to the one that can move furthest.
        travel = np.where(row * gap[:, None] < 0, upper - values, values - lower)
        travel[each[:, None], basis] = 0
        ratios = (abs(costs) + TIED_RATIO / travel) / abs(row)
        ratios[(abs(row) < 10 * PIVOT) | (travel <= 0)] = np.inf
        entering = ratios.argmin(axis=1)
        pivots = (abs(gap) > _LEAST_GAP) & (ratios[each, entering] < np.inf)
        column = (inverse @ self._transposed[entering, :, None])[:, :, 0]
        factors, leaving_variable = np.where(pivots, 1 / column[each, leaving], 0), basis[each, leaving]
        limits = np.where(gap > 0, lower[leaving_variable], upper[leaving_variable])
        self._pivot(live, leaving, entering, column, row * factors[:, None], factors, limits)
        return np.asarray(pivots)

    def _pivot(
        self,
        live: _SimplexStates,
        leaving: Array,
        entering: Array,
        column: Array,
        row: Array,
        factors: Array,
        limits: Array,
    ) -> None:
        """Exchange the leaving and the entering variable, and put the leaving one at its `limits`.

        `factors` is 1 over the pivot, or 0 for a program that stays as it is. `row` is the pivot row times
        that.
        """
        basis, inverse, values, costs, _ = live
        each, some = np.arange(len(basis)), np.flatnonzero(factors)
        leaving_variable = basis[each, leaving]
        steps = (values[each, leaving_variable] - limits) * factors
        values[each[:, None], basis] -= column * steps[:, None]
        values[each, entering] += steps
        values[some, leaving_variable[some]], basis[some, leaving[some]] = limits[some], entering[some]
        costs -= costs[each, entering, None] * row
        costs[each[:, None], basis] = 0
        column[each, leaving] -= 1
        inverse -= column[:, :, None] * (inverse[each, leaving] * factors[:, None])[:, None]
