"""The two basic questions on HiGHS: for sparse sides, and for dense ones whose first answer failed its check.

    LevelModel, level_by_descent:   maximise t ≤ cap   subject to   G z + slopes · t ≤ limits
    HighsMaximizer:                 maximise c · z     subject to the same, at a given t

Each goes through the proposals of `model.Model`, and returns the first that passes its check.
"""

import threading
from functools import cached_property
from typing import cast

import numpy as np
from scipy import sparse

from fuzzylin.engines.lp.certificates.checks import are_feasible, checked_level, optimum_errors
from fuzzylin.engines.lp.certificates.recession import Recession
from fuzzylin.engines.lp.dense.interior_point import InteriorPointMethod
from fuzzylin.engines.lp.highs.long_systems import has_many_bands, is_long
from fuzzylin.engines.lp.highs.model import Candidate, Model, WarmStart
from fuzzylin.engines.lp.sides import MaxLevel, Optima, Sides, unverified
from fuzzylin.engines.lp.standard_form import Box, StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CHECKED_GAP, ON_CONSTRAINT

# Newton's method needs only a few steps. One that takes this many has stalled.
_MOST_DESCENTS = 100
# A side with a steeper slope is divided down, so that the level's column stays moderate.
_STEEPEST_SLOPE = 1e3


def level_by_descent(sides: Sides, cap: float) -> MaxLevel | None:
    """The highest level of a long system, by Newton's method on feasibility problems.

    If the sides hold no point at level t, HiGHS gives a Farkas certificate y, which shows that no level above
    (y · limits) / (y · slopes) does. That is the next t. Each band stays one row in this way, where
    `LevelModel` needs two. None if the system is not one of the `long_systems`, or if no answer passed the
    checks.
    """
    if not has_many_bands(sides) or not is_long(form := StandardForm(sides.matrix)):
        return None
    model, zeros = Model(form, has_many_bands=True), np.zeros(sides.dimension)
    proof = MaxLevel(cap, zeros, np.zeros(0, dtype=int), np.zeros(0))
    # Exactly at the level that a certificate gives, rounding would decide whether there is a point. So try a
    # little below it, and widen that margin if HiGHS still finds no point and no lower level.
    margin = 0.0
    for _ in range(_MOST_DESCENTS):
        level = float(proof.level) - margin
        box = form.box(sides.limits - level * sides.slopes)
        if model.solve(zeros, box):
            proposals = (proof._replace(level=level, point=one.point) for one in model.candidates(zeros, box))
            gain = Recession(sides).gain
            return next(filter(None, (checked_level(sides, one, cap, gain) for one in proposals)), None)
        if (ray := model.dual_ray()) is None:
            break
        _, support, weights = form.duals(box, form.reduced_costs(zeros[None], ray[None]))
        slope = weights @ sides.slopes[support]
        if slope > 0 and (root := weights @ sides.limits[support] / slope) < level:
            proof, margin = MaxLevel(root, zeros, support, weights), CHECKED_GAP / 2e4
        elif 0 < margin < CHECKED_GAP / 4:
            margin *= 100
        else:
            break
    return None


class LevelModel:
    """The program for the highest level, with the level as a last column and a row for each side that moves.

    It stays warm for other limits on the same matrix. If it `is_reused`, it has rows for the open sides too,
    so that later a side may close, or stop moving.
    """

    def __init__(self, sides: Sides, is_reused: bool, start: WarmStart | None = None) -> None:
        self._matrix, self._slopes, count = sides.matrix, sides.slopes, sides.matrix.shape[0]
        closed, moves = sides.limits < np.inf, sides.slopes != 0
        # The lifted matrix has first a row for the vertical sides of each row, and then one for each sloping
        # side, with ±slope in the level's column.
        moving = np.flatnonzero(moves & (closed | is_reused))
        still = np.flatnonzero((closed & ~moves).reshape(2, -1).any(axis=0) | is_reused)
        rows = sparse.csr_array(sides.matrix)[np.append(still, moving % count)]
        is_upper, slopes = moving >= count, sides.slopes[moving]
        lengths = np.concatenate([np.ones(len(still)), np.maximum(slopes / _STEEPEST_SLOPE, 1), [1]])
        # Append the level's entry to each sloping row, directly in the CSR arrays. The last row is t ≤ cap.
        ends = np.append(rows.indptr[len(still) + 1 :], rows.nnz)
        data = np.insert(rows.data, ends, np.append(np.where(is_upper, slopes, -slopes), 1))
        starts = np.append(rows.indptr, rows.nnz) + (np.arange(len(lengths) + 1) - len(still)).clip(0)
        data /= np.repeat(lengths, np.diff(starts))
        shape = len(lengths), sides.dimension + 1
        lifted = sparse.csr_array((data, np.insert(rows.indices, ends, sides.dimension), starts), shape)
        # `_origins` gives, for each side of the lifted matrix, the side that it came from, or −1.
        lower, upper = np.where(is_upper, -1, moving), np.where(is_upper, moving, -1)
        self._origins = np.concatenate([still, lower, [-1], still + count, upper, [-1]])
        self._moves = np.tile(np.arange(len(lengths)) >= len(still), 2)
        self._lengths, self._model = np.tile(lengths, 2), Model(StandardForm(lifted), start=start)

    @property
    def warm_start(self) -> WarmStart | None:
        return self._model.warm_start

    def serves(self, sides: Sides) -> bool:
        """Whether it has a row for each closed side, with that side's slope."""
        if sides.matrix is not self._matrix:
            return False
        closed = sides.limits < np.inf
        has_rows = np.count_nonzero(self._limits(sides) < np.inf) == np.count_nonzero(closed)
        return has_rows and not (closed & (sides.slopes != 0) & (sides.slopes != self._slopes)).any()

    def solve(self, sides: Sides, cap: float, is_feasible: bool) -> MaxLevel | None:
        """The highest level up to `cap`: the first proposal that passes the checks."""
        form, limits, upward = self._model.form, self._limits(sides), np.zeros(sides.dimension + 1)
        limits[-1], upward[-1] = cap, 1
        box, gain = form.box(limits), Recession(sides).gain
        for point, weights in self._model.candidates(upward, box, is_feasible=is_feasible):
            duals = form.duals(box, form.reduced_costs(upward[None], weights[None]))
            support, shares = self._origins[duals.sides], duals.weights / self._lengths[duals.sides]
            proposal = MaxLevel(min(point[-1], cap), point[:-1], support[support >= 0], shares[support >= 0])
            if found := checked_level(sides, proposal, cap, gain):
                # A reduced cost that is only rounding may have been put on a far bound, which is no part of
                # the certificate.
                slacks = sides.slacks(found.point, found.level)[found.support]
                is_real = (slacks <= ON_CONSTRAINT) | (
                    found.weights > ON_CONSTRAINT * found.weights.max(initial=0)
                )
                return found._replace(support=found.support[is_real], weights=found.weights[is_real])
        return None

    def _limits(self, sides: Sides) -> Array:
        """The limits of the lifted matrix. A side uses its sloping row or its vertical one, never both."""
        is_used = (self._origins >= 0) & ((sides.slopes[self._origins] != 0) == self._moves)
        return np.where(is_used, sides.limits[self._origins] / self._lengths, np.inf)


class HighsMaximizer:
    """Maximises objectives over sides that are known to hold a point. Threads may share it."""

    def __init__(self, sides: Sides) -> None:
        self._sides, self.form = sides, StandardForm(sides.matrix)
        self._per_thread = threading.local()

    def box(self, level: float) -> Box:
        """The limits at a level. The last box is kept, since `Model` skips its update for the same object."""
        if getattr(self._per_thread, "level", None) != level:
            limits = self._sides.limits - level * self._sides.slopes
            self._per_thread.level, self._per_thread.box = level, self.form.box(limits)
        box: Box = self._per_thread.box
        return box

    @property
    def is_boxed(self) -> bool:
        """Whether each coordinate has two bounds of its own."""
        box = self.box(0.0)
        return bool(np.isfinite(box.upper - box.lower)[: self.form.size].all())

    def optima(self, objectives: Array, levels: Array) -> Optima:
        """The optima, in the order given, each from the basis of the last."""
        runs = np.split(np.arange(len(levels)), np.flatnonzero(np.diff(levels)) + 1)
        found = [self._optima_at(objectives[run], float(levels[run[0]])) for run in runs]
        values, points, rates = map(np.concatenate, zip(*found, strict=True))
        return Optima(values, points, rates, np.full((len(levels), 1), -1))

    def optima_by_interior_points(self, objectives: Array, levels: Array) -> Optima:
        """The optima at one level, by interior points. HiGHS takes those whose answer fails its check."""
        level = float(levels[0])
        proposals = [self._interior_points.optimum(objective, self.box(level)) for objective in objectives]
        points, weights = (np.array(part) for part in zip(*proposals, strict=True))
        values, rates = self.checked(objectives, level, points, weights)
        if (failed := np.isnan(values)).any():
            values[failed], points[failed], rates[failed] = self._optima_at(objectives[failed], level)
        return Optima(values, points, rates, np.full((len(levels), 1), -1))

    @cached_property
    def _interior_points(self) -> InteriorPointMethod:
        return InteriorPointMethod(self.form)

    @property
    def pivots(self) -> int:
        """How many pivots HiGHS has made for this thread."""
        return self._model.pivots

    def checked(self, objectives: Array, level: float, points: Array, weights: Array) -> tuple[Array, Array]:
        """The values of proposed optima, NaN where the check fails, and their rates of change."""
        duals = self.form.duals(self.box(level), self.form.reduced_costs(objectives, weights))
        levels = np.full(len(points), level)
        errors = optimum_errors(self._sides, objectives, levels, points, duals, self._recession.gain)
        values = np.where(errors < np.inf, np.einsum("ij,ij->i", objectives, points), np.nan)
        return values, -duals.totals(self._sides.slopes[duals.sides], len(points))

    def feasible_point(self, objective: Array, level: float) -> Array | None:
        """A checked feasible point that is good for an objective, with no proof that it is the best."""
        found = self._model.solve(objective, self.box(level))
        if found and are_feasible(self._sides, np.array([level]), found.point[None])[0]:
            return found.point
        return None

    @property
    def _model(self) -> Model:
        if not hasattr(self._per_thread, "model"):
            self._per_thread.model = Model(self.form, has_many_bands=has_many_bands(self._sides))
        return cast(Model, self._per_thread.model)

    @property
    def _recession(self) -> Recession:
        if not hasattr(self._per_thread, "recession"):
            self._per_thread.recession = Recession(self._sides)
        return cast(Recession, self._per_thread.recession)

    def _optima_at(self, objectives: Array, level: float) -> tuple[Array, Array, Array]:
        model, box = self._model, self.box(level)
        no_answer = Candidate(np.full(self.form.size, np.nan), np.zeros(self.form.matrix.shape[0]))
        first = [model.solve(objective, box) or no_answer for objective in objectives]
        points, weights = (np.array(part) for part in zip(*first, strict=True))
        values, rates = self.checked(objectives, level, points, weights)
        for index in np.flatnonzero(np.isnan(values)):
            values[index], points[index], rates[index] = self._by_careful_runs(objectives[index], level)
        return values, points, rates

    def _by_careful_runs(self, objective: Array, level: float) -> tuple[float, Array, float]:
        """The value, the point and the rate for an objective whose first answer failed its check."""
        if not self.is_boxed and (ray := self._recession.ray(objective)) is not None:
            return np.inf, ray, 0.0
        for point, weights in self._model.candidates(objective, self.box(level)):
            values, rates = self.checked(objective[None], level, point[None], weights[None])
            if not np.isnan(values[0]):
                return values[0], point, rates[0]
        raise unverified()
