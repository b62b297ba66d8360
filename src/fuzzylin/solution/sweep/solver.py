"""The answers for a batch of rows of a log. Those that cannot be proved are left as NaN.

The `balances` are tried first, and the simplex method of `batch` and `ties` takes the rows that they leave.

A Gaussian with the mean m has the cut m ± sd · √(−2 ln α). So if all the sides that move are Gaussians, they
are solved as triangles of ± one sd, at the level t = 1 − √(−2 ln α), which may be below 0.
"""

from collections.abc import Iterator
from functools import cached_property
from typing import TypeAlias

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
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
_MOST_FRAMES = 16  # A log seldom needs more, and each holds dense matrices.
_MOST_UNPROVED = 0.5  # The balances are given up once they leave more than this share of a batch unproved.
# The simplex method breaks ties in time that grows as the dimension cubed. Past this, a row is quicker alone.
_MOST_TIE_DIMENSIONS = 64
_LEAST_MEMBERSHIP = 1e-300  # This keeps the logarithm of a membership finite.

_Suspects: TypeAlias = dict[int, list[tuple[int, ...]]]
"""For the index of a row of the log, its sets of suspects, each as the indices of its equations."""


class _FrameAndBalances:
    """What the batches on one frame share: the frame itself, and its balances if they are of use."""

    def __init__(self, frame: SharedFrame, log_length: int) -> None:
        self.frame, self._log_length = frame, log_length

    @cached_property
    def balances(self) -> Balances | None:
        return Balances.of(self.frame, self._log_length) if self.frame.is_reliable else None

    def by_balances(self, batch: Batch) -> tuple[Heights, Array]:
        """What the balances prove. They are given up if that is little, as it is for a dense matrix."""
        assert self.balances
        heights, points = self.balances.solve(batch)
        if len(heights.levels) >= _FEWEST_ROWS and np.isnan(heights.levels).mean() > _MOST_UNPROVED:
            self.balances = None
        return heights, points


class BatchSolver:
    """Each method takes the indices of some rows of the log. It is quickest with `batch_size` of them.

    It keeps the frames of its earlier batches, which changes the last digits of later ones. So each question
    gets a new solver, and no answer depends on what was asked before.
    """

    def __init__(self, problem: Problem, log: Log) -> None:
        self._problem, self._system, self._log = problem, problem.system, log
        self._has_gaussians, (count, width) = log.shape == "gaussians", problem.system.shape
        self._source = np.vstack([as_dense(self._system.A), np.eye(width)])
        self._bound_corners = self._system.bounds.T[[0, 0, 1, 1], :, None]
        self._frames: dict[bytes, _FrameAndBalances] = {}
        cells = max((dimension_of(problem) + 1) ** 2, 2 * (count + width))
        self.batch_size = int(np.clip(_CELLS // cells, _FEWEST_ROWS, _MOST_ROWS))

    def heights(self, indices: Array) -> tuple[Array, Array]:
        """The heights, with −inf where there is no solution, and any best points found on the way."""
        batch, shared = self._batch(self._log.corners(indices), indices)
        heights, points = self._heights(batch, shared)
        points = self._in_user_units(points.T, batch.frame, indices, np.arange(len(points)))
        return self._memberships(heights.levels), points

    def best(self, indices: Array, *, tries_balances: bool) -> Array:
        """An array (indices, unknowns) of best points, by the balances and then by the simplex method."""
        batch, shared = self._batch(self._log.corners(indices), indices)
        points = np.full((self._system.shape[1], len(indices)), np.nan)
        if not batch.frame.is_reliable:
            return points.T
        if tries_balances and shared.balances:
            points = shared.by_balances(batch)[1]
        rest = np.flatnonzero(np.isnan(points[0]))
        if rest.size and batch.frame.dimension <= _MOST_TIE_DIMENSIONS:
            batch = batch.only(rest)
            points[:, rest] = best_points(batch, batch.heights(), self._problem)
        return self._in_user_units(points.T, batch.frame, indices, np.arange(len(points)))

    def ranges(self, indices: Array, heights: Array, level: float, columns: Array) -> Array:
        """An array (indices, columns, 2), at a level that each of the rows reaches."""
        corners, levels = self._log.corners(indices), np.minimum(level, heights)
        if self._has_gaussians and level == 0:  # The support of a Gaussian is the whole line.
            is_gaussian = corners[0] < corners[1]
            corners[:2, is_gaussian], corners[2:, is_gaussian] = -np.inf, np.inf
        elif self._has_gaussians:
            levels = self._straight_levels(levels)
        batch, _ = self._batch(corners, indices)
        if not batch.frame.is_reliable:
            return np.full((len(indices), len(columns), 2), np.nan)
        unknowns, ends = batch.frame.source[batch.frame.equations :], []
        for sign in (-1, 1):
            end = [sign * batch.greatest(sign * unknowns[at], levels) for at in columns]
            ends.append(self._in_user_units(np.array(end).T, batch.frame, indices, columns))
        found = np.stack(ends, axis=2)
        # Rounding can cross the ends of a range that is one point. Sorting must not move a NaN, though.
        return np.where(np.isnan(found), np.nan, np.sort(found, axis=2))

    def suspects(self, indices: Array, level: float, most: int) -> _Suspects:
        """The smallest sets of suspects, for the rows in which every step was proved.

        The set whose removal leaves the greatest height comes first. A set that restores agreement must hold
        a member of each conflict. So the search is breadth first, and extends each set by each member of the
        conflict that is left without it (Reiter, "A theory of diagnosis from first principles").
        """
        found = self._single_suspects(indices, level) if most else {}
        rest = np.setdiff1d(indices, list(found))
        if rest.size:
            found |= self._breadth_first(rest[:, None], level, most + 1)
        return found

    def _single_suspects(self, indices: Array, level: float) -> _Suspects:
        """The rows that one meter explains. The balances rule out most meters, which then need no trial."""
        batch, shared = self._batch(self._log.corners(indices), indices)
        if not shared.balances:
            return {}
        straight_level = float(self._straight_levels(np.array(level)))
        places, meters = np.nonzero(shared.balances.possible_single_suspects(batch, straight_level))
        found = (
            self._breadth_first(np.column_stack([indices[places], meters]), level, 1) if meters.size else {}
        )
        return {index: sets for index, sets in found.items() if sets}

    def _breadth_first(self, trials: Array, level: float, rounds: int) -> _Suspects:
        """Search for suspects, starting from some trials.

        A trial is a row of `trials`: the index of a right-hand side, followed by the equations to leave out.
        Each round solves all the trials, and extends those of the unexplained indices by one equation. An
        index is dropped from the answer if one of its heights is not proved, or too near `level` to call.
        """
        found: _Suspects = {index: [] for index in trials[:, 0].tolist()}
        least_height = level - LEVEL_ROUNDING if level > CLEAR_MARGIN else level
        for _ in range(rounds):
            heights, members = map(np.concatenate, zip(*self._heights_and_conflicts(trials), strict=True))
            is_too_close = (abs(heights - level) < CLEAR_MARGIN) & (0 < level < 1 - LEVEL_ROUNDING)
            unproved = np.unique(trials[np.isnan(heights) | is_too_close, 0])
            agreeing = np.flatnonzero(heights >= least_height)
            # The heights are rounded, so that the noise in equal ones does not order them.
            order = np.argsort(-heights[agreeing].astype(np.float32), kind="stable")
            for index, *rows in trials[agreeing[order]].tolist():
                found[index].append(tuple(rows))
            for index in unproved.tolist():
                del found[index]
            # The search ends for an index that is explained or dropped.
            members[np.isin(trials[:, 0], np.append(unproved, trials[agreeing, 0]))] = False
            parents, rows = np.nonzero(members)
            if not parents.size:
                break
            longer = np.sort(np.column_stack([trials[parents, 1:], rows]), axis=1)
            trials = np.column_stack([trials[parents, 0], longer])
            if longer.shape[1] > 1:  # Two trials may have grown into the same set.
                trials = np.unique(trials, axis=0)
        return found

    def _heights_and_conflicts(self, trials: Array) -> Iterator[tuple[Array, Array]]:
        """The height of each trial, and a mask of the measurements in the conflict that keeps it so low."""
        for start in range(0, len(trials), self.batch_size):
            part = trials[start : start + self.batch_size]
            corners, each = self._log.corners(part[:, 0]), np.arange(len(part))[:, None]
            # An equation is left out by giving it the whole line.
            corners[:2, part[:, 1:], each], corners[2:, part[:, 1:], each] = -np.inf, np.inf
            batch, shared = self._batch(corners, part[:, 0])
            heights, members = self._heights(batch, shared)[0], np.zeros(batch.corners.shape[1:], dtype=bool)
            sides, places = np.nonzero(heights.weights)  # The sides with a dual weight are the conflict.
            members[batch.frame.rows[sides], places] = True
            yield (
                self._memberships(heights.levels),
                (members[: corners.shape[1]] & are_measurements(corners)).T,
            )

    def _heights(self, batch: Batch, shared: _FrameAndBalances) -> tuple[Heights, Array]:
        """The heights, by the balances and then by the simplex method, and the balances' best points."""
        count = batch.limits.shape[1]
        if shared.balances:
            heights, points = shared.by_balances(batch)
        else:
            heights = Heights(np.full(count, np.nan), np.zeros(batch.limits.shape))
            points = np.full((self._system.shape[1], count), np.nan)
        if batch.frame.is_reliable and (rest := np.flatnonzero(np.isnan(heights.levels))).size:
            heights.levels[rest], heights.weights[:, rest] = batch.only(rest).heights()
        return heights, points

    def _batch(self, given: Array, indices: Array) -> tuple[Batch, _FrameAndBalances]:
        """The batch of the corners `given`, which are those of the rows `indices` or were made from them.

        Batches share a frame if the same rows are crisp in them, and the same sides are finite.
        """
        bounds = np.broadcast_to(self._bound_corners, (*self._bound_corners.shape[:2], given.shape[2]))
        corners = np.concatenate([given, bounds], axis=1)
        if (scales := self._log.scales(indices)) is not None:
            corners *= scales
        is_finite = np.isfinite(corners[::3])
        is_crisp, is_closed = (corners[0] == corners[3]).all(axis=1), is_finite.any(axis=2)
        key = is_crisp.tobytes() + is_closed.tobytes()
        if key not in self._frames:
            if len(self._frames) >= _MOST_FRAMES:
                self._frames.clear()
            # Each row takes its typical corners from a right-hand side in which most of its ends are finite.
            typical = corners[:, np.arange(len(is_crisp)), is_finite.sum(axis=0).argmax(axis=1)]
            frame = SharedFrame(self._source, self._system.shape[0], typical, is_crisp, is_closed)
            self._frames[key] = _FrameAndBalances(frame, len(self._log))
        shared = self._frames[key]
        return Batch(shared.frame, corners, -np.inf if self._has_gaussians else 0), shared

    def _straight_levels(self, memberships: Array) -> Array:
        """The levels t along the straight sides, from the levels α of the user's numbers."""
        if not self._has_gaussians:
            return memberships
        return np.asarray(1 - np.sqrt(-2 * np.log(memberships.clip(_LEAST_MEMBERSHIP)) + 0.0))

    def _memberships(self, levels: Array) -> Array:
        """The levels α of the user's numbers, from the levels t along the straight sides."""
        if not self._has_gaussians:
            return levels
        return np.where(levels > -np.inf, np.exp(-0.5 * (1 - levels) ** 2), levels)

    def _in_user_units(self, values: Array, frame: SharedFrame, indices: Array, columns: Array) -> Array:
        """Values (indices, columns) of unknowns, with the log's scales undone.

        A value that is only rounding away from 0, or past a bound, is put there.
        """
        values[abs(values) <= 10 * ROUNDING * frame.sizes[frame.equations + columns]] = 0
        if (scales := self._log.scales(indices)) is not None:
            values = values / scales[frame.equations + columns].T
        return np.asarray(values.clip(*self._system.bounds[columns].T))


def dimension_of(problem: Problem) -> int:
    """About how many dimensions the crisp equations leave."""
    corners = problem.system.b.corners
    return max(problem.system.shape[1] - int((corners[0] == corners[3]).sum()), 0)
