"""The two basic questions for dense sides, posed as tables for the dual simplex method.

    dense_max_level:   maximise t ≤ cap   subject to   G z + slopes · t ≤ limits
    DenseMaximizer:    maximise c · z     subject to the same, at a given t

`simplex` describes the tables. The same code serves floats and fractions, and `_solver` picks the method. The
highest level is an ordinary program in (z, t). For an objective c, the dual method needs a first basis with
no negative weight. The bounds that c pushes the coordinates toward are one, if they exist. Otherwise it comes
from

    maximise c · d   subject to   G d ≤ 0,  −1 ≤ d ≤ 1,

which either finds a ray along which c grows, or ends in such a basis.
"""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from fuzzylin.engines.lp.certificates.checks import are_rays, checked_level, optimum_errors
from fuzzylin.engines.lp.dense.exact_simplex import ExactTable
from fuzzylin.engines.lp.dense.simplex import BasicSolutions, dual_simplex
from fuzzylin.engines.lp.sides import Duals, MaxLevel, Optima, Sides
from fuzzylin.engines.working_set import among_least, by_working_set
from fuzzylin.numbers.scalars import Array, filled, finite, is_exact
from fuzzylin.tolerances import CERTIFIED, FAR_SIDE, VIOLATION

# With more sides than this, building a table of them all costs more than the pivots do.
_TALL = 4096
# The working set then starts with about this many, and grows by at most about as many at a time.
_FIRST_SIDES = 1024
# If a slope is above this, the steep sides are divided down, so that the level's column stays moderate.
_STEEPEST_SLOPE = 1e3


def dense_max_level(sides: Sides, cap: float) -> MaxLevel | None:
    """The highest level up to `cap`. None if there is none, or if floats could not prove it."""
    is_closed = finite(sides.limits)
    # The level is one more coordinate. The first basis is its cap and an artificial bound on each of the
    # other coordinates. They are numbered after the sides.
    basis = len(sides.limits) + np.arange(sides.dimension + 1)

    def solve(working: Array) -> MaxLevel | None:
        nonlocal basis
        found, basis = _level_among(sides, working, cap, basis)
        return found

    def wanted(found: MaxLevel, working: Array) -> Array:
        slacks = sides.slacks(found.point, found.level)
        slacks[working] = np.inf
        if not slacks.min() < -VIOLATION:
            return working[:0]
        # The sides that are nearly violated come in too. That usually makes the next round the last.
        return among_least(slacks, max(_FIRST_SIDES, 4 * len(basis)))

    if sides.exact:
        return solve(np.flatnonzero(is_closed))
    if np.count_nonzero(is_closed) > _TALL:
        sample = np.arange(0, len(is_closed), len(is_closed) // _FIRST_SIDES)
        found = by_working_set(sample[is_closed[sample]], solve, wanted)
    else:
        found = solve(np.flatnonzero(is_closed))
    return found and checked_level(sides, found, cap)


def _level_among(sides: Sides, chosen: Array, cap: float, basis: Array) -> tuple[MaxLevel | None, Array]:
    """The highest level of the `chosen` sides and its basis, starting from a dual feasible basis."""
    size, exact, real = sides.dimension, sides.exact, len(chosen) + 1
    names = np.concatenate([chosen, len(sides.limits) + np.arange(size + 1)])
    # The slopes serve as the normals' entries for the coordinate t, and the spare column of zeros takes their
    # place. The table's last real row is t ≤ cap, and the artificial bounds follow it.
    table = _table(sides, chosen, 1, size + 1)
    table[real - 1, size] += 1
    table[real - 1, -1] += cap
    table[real + np.arange(size), np.arange(size)] += 1
    lengths = None
    if not exact and table[:, size].max() > _STEEPEST_SLOPE:
        lengths = np.maximum(table[:, size], 1)
        table /= lengths[:, None]
    objective, start = table[real - 1 : real, : size + 1], np.searchsorted(names, basis)[None]
    bases, points, weights, proved = _solver(table, real)(objective, filled(1, 0, exact), start)
    if not proved[0]:
        return None, basis
    takes_part = (bases[0] < real - 1) & (weights[0] > 0)
    support, shares = bases[0, takes_part], weights[0, takes_part]
    shares = shares if lengths is None else shares / lengths[support]
    return MaxLevel(points[0, size], points[0, :size], chosen[support], shares), names[bases[0]]


class DenseMaximizer:
    """Maximises objectives over sides that are known to hold a point."""

    def __init__(self, sides: Sides) -> None:
        self._sides = sides
        size = sides.dimension
        closed = np.flatnonzero(finite(sides.limits))
        self._table = _table(sides, closed, 0, 2 * size)
        self._real = len(closed)
        self._artificial = self._real + np.arange(2 * size).reshape(2, size)
        self._table[self._artificial[0], np.arange(size)] -= 1
        self._table[self._artificial[1], np.arange(size)] += 1
        self._solve = _solver(self._table, self._real)
        # The table's rows for the lower and the upper bound of each coordinate: its own, or else artificial.
        self.closed, self._axis_sides = closed, self._artificial
        if sides.axes is not None:
            place = np.full(len(sides.limits), -1)
            place[closed] = np.arange(self._real)
            own = place.reshape(2, -1)[:, sides.axes]
            self._axis_sides = np.where(own < 0, self._artificial, own)

    def optima(self, objectives: Array, levels: Array, starts: Array | None) -> tuple[Optima, Array]:
        """The optima, and which of them are proved. A start of −1 stands for none."""
        count, exact = len(objectives), self._sides.exact
        zeros = partial(filled, value=0, exact=exact)
        bases = np.full(objectives.shape, -1) if starts is None else starts.copy()
        found = Optima(zeros(count), zeros(objectives.shape), zeros(count), bases)
        proved, bounded = np.ones(count, dtype=bool), np.ones(count, dtype=bool)
        # First find a dual feasible basis, or a ray, for each program that has no start.
        cold = np.flatnonzero(bases[:, 0] < 0)
        if cold.size and self._without_far_sides:
            # If the optimum is not unique, a start among the near sides avoids a far vertex and its rounding.
            near, _, is_bounded, is_proved = self._without_far_sides.first_bases(objectives[cold])
            places = np.append(np.searchsorted(self.closed, self._without_far_sides.closed), self._artificial)
            bases[cold[is_bounded & is_proved]] = places[near[is_bounded & is_proved]]
            cold = cold[~(is_bounded & is_proved)]
        if cold.size:
            bases[cold], found.points[cold], bounded[cold], proved[cold] = self.first_bases(objectives[cold])
        found.values[~bounded] = np.inf
        # Then pivot to the optima, and check them.
        rest = np.flatnonzero(bounded & proved)
        if rest.size:
            solved = self._solve(objectives[rest], levels[rest], bases[rest])
            bases[rest], found.points[rest], proved[rest] = solved.bases, solved.points, solved.proved
            found.values[rest] = (objectives[rest] * solved.points).sum(axis=1)
            found.rates[rest] = -(solved.weights * self._table[solved.bases, -2]).sum(axis=1)
            if not exact:
                proved[rest] &= self._checked(objectives[rest], levels[rest], solved)
        if not exact and not bounded.all():
            proved[~bounded] &= are_rays(self._sides, found.points[~bounded])
        bases[~(bounded & proved)] = -1
        return found, proved

    def _checked(self, objectives: Array, levels: Array, solved: BasicSolutions) -> Array:
        owners, places = np.nonzero((solved.bases < self._real) & (solved.weights > 0))
        duals = Duals(owners, self.closed[solved.bases[owners, places]], solved.weights[owners, places])
        return optimum_errors(self._sides, objectives, levels, solved.points, duals) < np.inf

    @cached_property
    def _without_far_sides(self) -> "DenseMaximizer | None":
        """The same without the far sides, if there are any."""
        limits = self._sides.limits
        if self._sides.exact or self._table[:, -1].max() <= FAR_SIDE:
            return None
        return DenseMaximizer(self._sides.changed(np.where(limits > FAR_SIDE, np.inf, limits)))

    def first_bases(self, objectives: Array) -> tuple[Array, Array, Array, Array]:
        """For each objective: a dual feasible basis, a ray, whether it is bounded, and whether it is proved.

        The basis counts only if the objective is bounded, and the ray only if it is not.
        """
        exact = self._sides.exact
        rises = np.asarray(objectives > 0, dtype=bool)
        flat = np.asarray(objectives == 0, dtype=bool)
        bases = np.where(flat, self._artificial[0], np.where(rises, self._axis_sides[1], self._axis_sides[0]))
        rays = filled(objectives.shape, 0, exact)
        bounded, proved = np.ones(len(bases), dtype=bool), np.ones(len(bases), dtype=bool)
        needs_search = np.flatnonzero(((bases >= self._real) & ~flat).any(axis=1))
        if needs_search.size:
            costs = objectives[needs_search]
            solved = self._recession(costs, filled(len(costs), 0, exact), bases[needs_search])
            directions = solved.points
            if not exact:
                directions[abs(directions) < 10 * VIOLATION] = 0
            terms = costs * directions
            noise = 0 if exact else CERTIFIED * abs(terms).sum(axis=1)
            bases[needs_search], proved[needs_search] = solved.bases, solved.proved
            rays[needs_search] = directions
            bounded[needs_search] = terms.sum(axis=1) <= noise
        return bases, rays, bounded, proved

    @cached_property
    def _recession(self) -> Callable[[Array, Array, Array], BasicSolutions]:
        """The solver for the recession cone, within a cube of artificial bounds."""
        table = self._table.copy()
        table[:, -2:] = filled(2, 0, self._sides.exact)
        table[self._real :, -1] += 1
        return _solver(table, len(table))


def _table(sides: Sides, closed: Array, spare_columns: int, spare_rows: int) -> Array:
    """A row (normal, slope, spare zeros, limit) for each of some closed sides, then rows of zeros."""
    count, size = sides.matrix.shape
    shape = size + 2 + spare_columns, len(closed) + spare_rows
    columns = filled(shape, 0, True) if sides.exact else np.zeros(shape)
    if len(closed) == 2 * count:  # All sides are closed, so the matrix needs no indexed copy.
        np.negative(sides.matrix.T, out=columns[:size, :count])
        columns[:size, count : 2 * count] = sides.matrix.T
        columns[size, : 2 * count], columns[-1, : 2 * count] = sides.slopes, sides.limits
    else:
        columns[:size, : len(closed)] = sides.normals(closed).T
        columns[size, : len(closed)], columns[-1, : len(closed)] = sides.slopes[closed], sides.limits[closed]
    return columns.T


def _solver(table: Array, real: int) -> Callable[[Array, Array, Array], BasicSolutions]:
    """The dual simplex method on a table, as a function of objectives, levels and first bases."""
    return ExactTable(table, real).dual_simplex if is_exact(table) else partial(dual_simplex, table, real)
