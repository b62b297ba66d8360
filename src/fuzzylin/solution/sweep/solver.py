"""One pass over a log, a batch of rows at a time. It answers what it can prove, and leaves the rest as NaN.

A Gaussian with the mean m has the cut m ± sd · √(−2 ln α). So if all the sides that move are Gaussians, they
are solved as triangles of ± one sd, at the level t = 1 − √(−2 ln α), which may be below 0.
"""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.engines.lp.dense.many_programs import OPEN
from fuzzylin.numbers.column import are_measurements
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.sweep.balances import Balances
from fuzzylin.solution.sweep.batch import Batch, Heights
from fuzzylin.solution.sweep.frame import SharedFrame
from fuzzylin.solution.sweep.logs import Log
from fuzzylin.solution.sweep.ties import best_points
from fuzzylin.tolerances import CLEAR_MARGIN, LEVEL_ROUNDING, ROUNDING

_CELLS = 300_000  # The inverses of one batch have about this many cells. More would fall out of the cache.
_FEWEST_ROWS, _MOST_ROWS = 64, 4096
_MOST_FRAMES = 16


class _Methods:
    """What the batches on one frame share: the frame itself, and its balances if they are of use."""

    def __init__(self, frame: SharedFrame, count: int) -> None:
        self.frame, self._count = frame, count

    @cached_property
    def balances(self) -> Balances | None:
        return Balances.of(self.frame, self._count) if self.frame.is_clear else None

    def by_balances(self, batch: Batch) -> tuple[Heights, Array]:
        """What the balances prove. They are given up if that is little, as it is for a dense matrix."""
        assert self.balances
        heights, points = self.balances.solve(batch)
        if len(heights.levels) >= _FEWEST_ROWS and np.isnan(heights.levels).mean() > 0.5:
            self.balances = None
        return heights, points


class BatchSolver:
    """`step` is the number of rows that a batch should have.

    A pass keeps the frames of its earlier batches, which changes the last digits of later ones. So each
    question gets a new pass, and no answer depends on what was asked before.
    """

    def __init__(self, problem: Problem, log: Log) -> None:
        self._problem, self._system, self._log = problem, problem.system, log
        self._has_gaussians, (count, width) = log.shape == "gaussians", problem.system.shape
        self._source = np.vstack([as_dense(self._system.A), np.eye(width)])
        self._bounds = self._system.bounds.T[[0, 0, 1, 1], :, None]
        self._methods: dict[bytes, _Methods] = {}
        cells = max((freedom_of(problem) + 1) ** 2, 2 * (count + width))
        self.step = int(np.clip(_CELLS // cells, _FEWEST_ROWS, _MOST_ROWS))

    def heights(self, indices: Array) -> tuple[Array, Array]:
        """The heights, with −inf where there is no solution, and any best points found on the way."""
        batch, methods = self._batch(self._log.corners(indices), indices)
        heights, points = self._heights(batch, methods)
        return self._memberships(heights.levels), self._tidied(
            points.T, batch.frame, indices, np.arange(len(points))
        )

    def best(self, indices: Array) -> Array:
        """An array (indices, unknowns) of best points."""
        batch, methods = self._batch(self._log.corners(indices), indices)
        points = np.full((self._system.shape[1], len(indices)), np.nan)
        if not batch.frame.is_clear:
            return points.T
        if methods.balances:
            points = methods.by_balances(batch)[1]
        if (rest := np.flatnonzero(np.isnan(points[0]))).size:
            batch = batch.only(rest)
            points[:, rest] = best_points(batch, batch.heights(), self._problem)
        return self._tidied(points.T, batch.frame, indices, np.arange(len(points)))

    def ranges(self, indices: Array, heights: Array, level: float, columns: Array) -> Array:
        """An array (indices, columns, 2), at a level that each of the rows reaches."""
        corners, levels = self._log.corners(indices), np.minimum(level, heights)
        if self._has_gaussians and level == 0:  # The support of a Gaussian is the whole line.
            is_gaussian = corners[0] < corners[1]
            corners[:2, is_gaussian], corners[2:, is_gaussian] = -np.inf, np.inf
        elif self._has_gaussians:
            levels = self._levels(levels)
        batch, _ = self._batch(corners, indices)
        if not batch.frame.is_clear:
            return np.full((len(indices), len(columns), 2), np.nan)
        unknowns, ends = batch.frame.source[batch.frame.equations :], []
        for sign in (-1, 1):
            end = [sign * batch.greatest(sign * unknowns[at], levels) for at in columns]
            ends.append(self._tidied(np.array(end).T, batch.frame, indices, columns))
        found = np.stack(ends, axis=2)
        return np.where(np.isnan(found), np.nan, np.sort(found, axis=2))

    def suspects(self, indices: Array, level: float, most: int) -> dict[int, list[tuple[int, ...]]]:
        """The smallest sets of suspects, the highest first, for the rows in which every step was proved.

        A set that restores agreement must hold a member of each conflict. So the search is breadth first, and
        extends each set by each member of the conflict that is left without it (Reiter, "A theory of
        diagnosis from first principles").
        """
        found = self._lone_suspects(indices, level) if most else {}
        rest = np.setdiff1d(indices, list(found))
        if rest.size:
            found |= self._searched(rest[:, None], level, most + 1)
        return found

    def _lone_suspects(self, indices: Array, level: float) -> dict[int, list[tuple[int, ...]]]:
        """The rows that one meter explains. The balances rule out most meters, which then need no trial."""
        batch, methods = self._batch(self._log.corners(indices), indices)
        if not methods.balances:
            return {}
        owners, rows = np.nonzero(methods.balances.lone_suspects(batch, float(self._levels(np.array(level)))))
        found = self._searched(np.column_stack([indices[owners], rows]), level, 1) if rows.size else {}
        return {index: sets for index, sets in found.items() if sets}

    def _searched(self, trials: Array, level: float, rounds: int) -> dict[int, list[tuple[int, ...]]]:
        """Each trial is an index, followed by the equations that are left out. A round adds one to them."""
        found: dict[int, list[tuple[int, ...]]] = {index: [] for index in trials[:, 0].tolist()}
        for _ in range(rounds):
            heights, members = map(np.concatenate, zip(*self._without(trials), strict=True))
            is_too_close = (abs(heights - level) < CLEAR_MARGIN) & (0 < level < 1 - LEVEL_ROUNDING)
            unproved = np.unique(trials[np.isnan(heights) | is_too_close, 0])
            agreeing = np.flatnonzero(heights >= level - LEVEL_ROUNDING * (level > CLEAR_MARGIN))
            # The heights are rounded, so that the noise in equal ones does not order them.
            order = np.argsort(-heights[agreeing].astype(np.float32), kind="stable")
            for index, *rows in trials[agreeing[order]].tolist():
                found[index].append(tuple(rows))
            for index in unproved.tolist():
                del found[index]
            members[np.isin(trials[:, 0], np.append(unproved, trials[agreeing, 0]))] = False
            parents, rows = np.nonzero(members)
            if not parents.size:
                break
            longer = np.sort(np.column_stack([trials[parents, 1:], rows]), axis=1)
            trials = np.column_stack([trials[parents, 0], longer])
            trials = np.unique(trials, axis=0) if longer.shape[1] > 1 else trials
        return found

    def _without(self, trials: Array) -> Iterator[tuple[Array, Array]]:
        """The height of each trial, and a mask of the measurements in the conflict that keeps it so low."""
        for start in range(0, len(trials), self.step):
            part = trials[start : start + self.step]
            corners, each = self._log.corners(part[:, 0]), np.arange(len(part))[:, None]
            corners[:2, part[:, 1:], each], corners[2:, part[:, 1:], each] = -np.inf, np.inf
            batch, methods = self._batch(corners, part[:, 0])
            heights, members = self._heights(batch, methods)[0], np.zeros(batch.corners.shape[1:], dtype=bool)
            sides, owners = np.nonzero(heights.weights)
            members[batch.frame.rows[sides], owners] = True
            yield (
                self._memberships(heights.levels),
                (members[: corners.shape[1]] & are_measurements(corners)).T,
            )

    def _heights(self, batch: Batch, methods: _Methods) -> tuple[Heights, Array]:
        """The heights, by the balances and then by the simplex method, and the balances' best points."""
        count = batch.limits.shape[1]
        if methods.balances:
            heights, points = methods.by_balances(batch)
        else:
            heights = Heights(np.full(count, np.nan), np.zeros(batch.limits.shape))
            points = np.full((self._system.shape[1], count), np.nan)
        if batch.frame.is_clear and (rest := np.flatnonzero(np.isnan(heights.levels))).size:
            heights.levels[rest], heights.weights[:, rest] = batch.only(rest).heights()
        return heights, points

    def _batch(self, given: Array, indices: Array) -> tuple[Batch, _Methods]:
        """The batch of the corners `given`, which are those of the rows `indices` or were made from them."""
        bounds = np.broadcast_to(self._bounds, (*self._bounds.shape[:2], given.shape[2]))
        corners = np.concatenate([given, bounds], axis=1)
        if (scales := self._log.scales(indices)) is not None:
            corners *= scales
        is_closed = np.isfinite(corners[::3])
        pinned, closed = (corners[0] == corners[3]).all(axis=1), is_closed.any(axis=2)
        key = pinned.tobytes() + closed.tobytes()
        if key not in self._methods:
            if len(self._methods) >= _MOST_FRAMES:
                self._methods.clear()
            typical = corners[:, np.arange(len(pinned)), is_closed.sum(axis=0).argmax(axis=1)]
            frame = SharedFrame(self._source, self._system.shape[0], typical, pinned, closed)
            self._methods[key] = _Methods(frame, len(self._log))
        methods = self._methods[key]
        return Batch(methods.frame, corners, -np.inf if self._has_gaussians else 0), methods

    def _levels(self, memberships: Array) -> Array:
        """The levels t along the straight sides, from the levels α of the user's numbers."""
        if not self._has_gaussians:
            return memberships
        return np.asarray(1 - np.sqrt(-2 * np.log(memberships.clip(1 / OPEN**3)) + 0.0))

    def _memberships(self, levels: Array) -> Array:
        """The reverse."""
        if not self._has_gaussians:
            return levels
        return np.where(levels > -np.inf, np.exp(-0.5 * (1 - levels) ** 2), levels)

    def _tidied(self, values: Array, frame: SharedFrame, indices: Array, columns: Array) -> Array:
        """An array (indices, columns) in the user's units, with no rounding off 0 or past a bound."""
        values[abs(values) <= 10 * ROUNDING * frame.sizes[frame.equations + columns]] = 0
        if (scales := self._log.scales(indices)) is not None:
            values = values / scales[frame.equations + columns].T
        return np.asarray(values.clip(*self._system.bounds[columns].T))


def freedom_of(problem: Problem) -> int:
    """About how many dimensions the crisp equations leave."""
    corners = problem.system.b.corners
    return max(problem.system.shape[1] - int((corners[0] == corners[3]).sum()), 0)
