"""The deletion filter for a long conflict, with every trial started from the same optimal basis.

    maximise t   subject to   normal · z + slope · t ≤ limit   for the sides of all rows but one,   t ≤ target

The filter drops each row in turn, and leaves it out for good if the others still conflict (Chinneck,
"Feasibility and Infeasibility in Optimization"). To *open* a row is to make its limits infinite.

Opening one row leaves the optimum of the whole program feasible, so the primal simplex method needs only a
pivot or two from there. From the previous trial's optimum, the dual method would need about a hundred. Most
rows need no trial at all: the edge that leaves the row's side, with the rest of the basis held, reaches the
target.

A row is needed if the others reach the target. The point that shows this is checked here. That the other rows
are spare is only a proposal, which the caller proves with a checked height of the rows that remain.
"""

from collections.abc import Callable

import highspy
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from fuzzylin.engines.linalg.matrices import with_short_indices
from fuzzylin.engines.lp.certificates.checks import are_feasible
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.engines.lp.standard_form import StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CHECKED_GAP, HIGHS, NEGLIGIBLE_COST

_PRIMAL_SIMPLEX = 4  # HiGHS's code for the option simplex_strategy
_MOST_SECONDS = 10  # The primal method can stall without a pivot, which only a limit on time would end.
_OPTIONS = {
    "output_flag": False,
    "primal_feasibility_tolerance": HIGHS,
    "dual_feasibility_tolerance": HIGHS,
    "small_matrix_value": 1e-12,
    "parallel": "off",
    "solver": "simplex",
}


def spare_and_needed_rows(
    sides: Sides, tried: Array, worst: float, target: float, advance: Callable[[], None]
) -> tuple[Array, Array]:
    """Of the rows `tried`, some that can all go and leave a level of at most `worst`, and some that cannot.

    A row in neither list is still in doubt. `advance` is called for each row.
    """
    program, count = DeletionProgram(sides, tried, target), len(sides.limits) // 2
    limits, spare, needed = sides.limits.copy(), [], []
    if program.run() is None:
        return tried[:0], tried[:0]

    def shows_need(point: Array | None, opened: Array) -> bool:
        if point is None or not point[-1] >= target - CHECKED_GAP:
            return False
        return bool(are_feasible(sides.changed(opened), point[-1:], point[None, :-1])[0])

    program.keep_basis()
    for row in tried.tolist():
        advance()
        opened = limits.copy()
        opened[[row, row + count]] = np.inf
        if shows_need(program.along_edge(row), opened):
            needed.append(row)
            continue
        point = program.run_without(row)
        if point is not None and point[-1] <= worst:
            limits = opened
            spare.append(row)
            program.keep_basis()
        else:
            program.restore(row)
            if shows_need(point, opened):
                needed.append(row)
    return np.array(spare, dtype=int), np.array(needed, dtype=int)


class DeletionProgram:
    """The program above in HiGHS. A row of one entry becomes a bound, unless it is among those `tried`."""

    def __init__(self, sides: Sides, tried: Array, target: float) -> None:
        matrix, size = sparse.csr_array(sides.matrix), sides.dimension
        (below, above), slopes = sides.limits.reshape(2, -1), sides.slopes.reshape(2, -1)
        is_row = (np.diff(matrix.indptr) > 1) | slopes.any(axis=0)
        is_row[tried] = True
        others = np.flatnonzero(~is_row)
        box = StandardForm(matrix[others]).box(np.append(below[others], above[others]))
        # A row whose sides move with the level is split, so that each side has its own slope.
        split = np.flatnonzero(slopes.any(axis=0))
        whole = np.setdiff1d(np.flatnonzero(is_row), split)
        self._owners = np.concatenate([whole, split, split])
        self._lower = np.concatenate([-below[whole], -below[split], np.full(len(split), -np.inf)])
        self._upper = np.concatenate([above[whole], np.full(len(split), np.inf), above[split]])
        level = np.concatenate([np.zeros(len(whole)), -slopes[0, split], slopes[1, split]])
        rows = sparse.csr_array(sparse.hstack([matrix[self._owners], sparse.csr_array(level[:, None])]))

        self._highs = highs = highspy.Highs()
        for name, value in _OPTIONS.items():
            highs.setOptionValue(name, value)
        highs.addVars(size + 1, np.append(box.lower[:size], -np.inf), np.append(box.upper[:size], target))
        starts, columns = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32)
        highs.addRows(len(level), self._lower, self._upper, rows.nnz, starts, columns, rows.data)
        highs.changeColCost(size, -1)
        self._rows, self._target, self._basis = rows, target, highs.getBasis()
        self._vertex = np.zeros(size + 1)
        self._edges: tuple[Array, Array, SuperLU | None] | None = None

    def run(self) -> Array | None:
        """The optimal z followed by its level; None if HiGHS found none."""
        highs = self._highs
        highs.setOptionValue("time_limit", highs.getRunTime() + _MOST_SECONDS)
        highs.run()
        if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(highs.getSolution().col_value)

    def keep_basis(self) -> None:
        """Let the later trials start from the present optimum."""
        self._basis, self._edges = self._highs.getBasis(), None
        self._vertex = np.array(self._highs.getSolution().col_value)
        self._highs.setOptionValue("presolve", "off")
        self._highs.setOptionValue("simplex_strategy", _PRIMAL_SIMPLEX)

    def along_edge(self, row: int) -> Array | None:
        """The point at the target level on the edge that leaves a row. Other sides may be in the way."""
        held, moving, factors = self._edges = self._edges or self._factorised()
        leaves = self._owners[held] == row
        if factors is None or not leaves.any():
            return None
        edge = np.zeros(len(self._vertex))
        edge[moving] = factors.solve(leaves.astype(float))
        if not abs(edge[-1]) > NEGLIGIBLE_COST:
            return None
        return np.asarray(self._vertex + edge * (self._target - self._vertex[-1]) / edge[-1])

    def _factorised(self) -> tuple[Array, Array, SuperLU | None]:
        """The rows that the kept basis holds, the columns that move, and the factors of that square."""
        basic = highspy.HighsBasisStatus.kBasic
        held = np.flatnonzero([status != basic for status in self._basis.row_status])
        moving = np.flatnonzero([status == basic for status in self._basis.col_status])
        if not held.size:
            return held, moving, None
        try:
            return held, moving, splu(with_short_indices(self._rows[held][:, moving].tocsc()))
        except RuntimeError:  # The basis is singular in floats, so each row gets a trial.
            return held, moving, None

    def run_without(self, row: int) -> Array | None:
        """Open a row, and `run`."""
        for place in np.flatnonzero(self._owners == row).tolist():
            self._highs.changeRowBounds(place, -np.inf, np.inf)
        return self.run()

    def restore(self, row: int) -> None:
        """Close a row again, and go back to the basis that was kept."""
        for place in np.flatnonzero(self._owners == row).tolist():
            self._highs.changeRowBounds(place, self._lower[place], self._upper[place])
        self._highs.setBasis(self._basis)
