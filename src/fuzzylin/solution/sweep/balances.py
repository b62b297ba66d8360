"""Heights and best points without the simplex method, from the balances between meters.

Let each meter i have a triangle with the peak pᵢ, and let eᵢ be how far the reconciled value is from it. At
the level α = 1 − u the errors are bounded by the spreads: −u · leftᵢ ≤ eᵢ ≤ u · rightᵢ. Each circuit y of the
meters' rows (see `engines.linalg.circuits`) is a balance y · e = ρ, where ρ = −y · p is its imbalance. So

    u ≥ ρ / (y⁺ · right + y⁻ · left),

and by Farkas' lemma the least u is the greatest of these quotients, over all the circuits and both their
signs. The meters of that circuit have no choice: each is at the end of its cut. They are fixed there, and the
same step is repeated for the other meters. That is the leximin rule for the best point, which is also known
as the strict Chebyshev solution (Rice, "Tchebycheff approximation in a compact metric space").

One step is two matrix products for a whole batch, where the simplex method takes several pivots for each row.
Only the shortest circuits are used, since a long one seldom has the greatest quotient. Bounds and one-sided
rows are ignored too. If the point meets every row anyway, its circuits prove it right. The checks decide
that.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.circuits import distinct_rows, short_circuits
from fuzzylin.engines.lp.certificates.checks import are_dual_feasible
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.sweep.batch import Batch, Heights
from fuzzylin.solution.sweep.frame import SharedFrame
from fuzzylin.tolerances import ALLOWANCE, CHECKED_GAP, CLEAR_MARGIN

# More circuits than this for each meter would cost more in every step than they save in the few rows that
# need them.
_CIRCUITS_PER_METER = 20
_FEWEST_CIRCUITS = 30
_SEARCH_COST = 1500  # Finding one circuit costs about as much as the pivots of this many rows, over meters².
_MOST_METERS = 250
_MOST_INVERSES = 500
_CELLS = 60_000  # The quotients of this many circuits × right-hand sides stay in the cache.
_GAP_SPREAD = 1e18  # A balance that holds a gap asks nothing of the other meters.


class _Triangles(NamedTuple):
    """Arrays (right-hand sides, meters). A meter that is fixed has no spreads left."""

    values: Array
    left: Array
    right: Array


class _Steps(NamedTuple):
    """Each meter's reconciled value and the u of its step, and the signed weights of the first step."""

    values: Array
    needs: Array
    first_circuits: Array


def _room(Y: Array, imbalances: Array, left: Array | None, right: Array) -> Array:
    """How much of each imbalance the meters can take up at u = 1. `left` is None if it equals `right`."""
    if left is None:
        return np.asarray(right @ abs(Y).T)
    plus, minus = Y.clip(0).T, (-Y).clip(0).T
    return np.asarray(np.where(imbalances < 0, right @ plus + left @ minus, left @ plus + right @ minus))


class Balances:
    """The circuits of a frame's two-sided equations. All sizes are in units of the rows' natural sizes."""

    def __init__(self, frame: SharedFrame, weights: Array) -> None:
        self._frame, self._sizes = frame, frame.sizes[frame.metered, None]
        self._matrix = frame.source[frame.metered] @ frame.axes / self._sizes
        weights = weights * self._sizes.T
        self._weights = weights / abs(weights).max(axis=1, keepdims=True)
        self._rank = len(frame.metered) - frame.dimension
        is_metered = np.isin(frame.rows, frame.metered)
        self._lower, self._upper = (
            np.flatnonzero(is_metered & (frame.is_upper == end)) for end in (False, True)
        )
        self._inverses: dict[bytes, Array] = {}

    @classmethod
    def of(cls, frame: SharedFrame, count: int) -> "Balances | None":
        """The balances for a log of `count` rows. None if the meters are too many, or leave x open."""
        meters = len(frame.metered)
        affordable = max(count * meters**2 // _SEARCH_COST, _FEWEST_CIRCUITS)
        if not frame.shared_rows.are_bounding or not frame.dimension < meters <= min(
            _MOST_METERS, affordable
        ):
            return None
        _, matrix, scales = frame.normals(frame.metered, np.ones(meters))
        found = short_circuits(matrix, min(affordable, _CIRCUITS_PER_METER * meters))
        balances = cls(frame, found / scales.T)
        is_sound = are_dual_feasible(frame.shared_rows, balances._side_weights(balances._weights.T), 0)
        return balances if is_sound.all() else None

    def solve(self, batch: Batch) -> tuple[Heights, Array]:
        """The heights, and a column of the best point for each. Both are NaN where they are not proved."""
        rows, (meters, is_gap) = self._frame.metered, self._meters_of(batch)
        steps = self._leximin(meters, 1 - batch.floor + CLEAR_MARGIN)
        coordinates, is_determined = self._coordinates(steps.values.T, is_gap)
        points, needs = batch.points(coordinates), steps.needs.T
        heights = batch.checked(points, 1 - np.fmax.reduce(needs), self._side_weights(steps.first_circuits.T))
        # The point is the rule's if every meter has the level of its own step, and every other row has 1.
        levels = np.ones(batch.limits.shape)
        levels[self._lower] = levels[self._upper] = 1 - needs
        are_triangles = ((batch.corners[1, rows] == batch.corners[2, rows]) | is_gap).all(axis=0)
        is_best = are_triangles & is_determined & np.isfinite(heights.levels)
        return heights, np.where(is_best & batch.checks.are_feasible(points, levels), points, np.nan)

    def lone_suspects(self, batch: Batch, level: float) -> Array:
        """A mask (right-hand sides, equations) of the meters that are in every balance that fails at a level.

        No other meter can restore agreement by itself. The mask is empty where no balance clearly fails.
        """
        (peaks, left, right), Y = self._meters_of(batch)[0], self._weights
        is_point = (batch.corners[1] == batch.corners[2])[self._frame.metered].T | (left == _GAP_SPREAD)
        imbalances = peaks @ Y.T
        fails = (
            abs(imbalances) > (1 - level + CLEAR_MARGIN) * _room(Y, imbalances, left, right) + CLEAR_MARGIN
        )
        fails &= is_point.all(axis=1, keepdims=True)
        found = np.zeros((len(peaks), self._frame.equations), dtype=bool)
        found[:, self._frame.metered] = fails.astype(np.float32) @ (Y == 0).astype(np.float32) == 0
        return np.asarray(found & fails.any(axis=1, keepdims=True))

    def _meters_of(self, batch: Batch) -> tuple[_Triangles, Array]:
        """The triangles of a batch, measured from its origins, and a mask (meters, batch) of the gaps."""
        rows, is_open = self._frame.metered, batch.is_open[self._lower] | batch.is_open[self._upper]
        peaks = np.where(is_open, 0, batch.corners[1, rows] - self._frame.source[rows] @ batch.origins)
        left, right = (
            np.where(is_open, _GAP_SPREAD, batch.slopes[own] / self._sizes)
            for own in (self._lower, self._upper)
        )
        is_gap = batch.is_open[self._lower] & batch.is_open[self._upper]
        return _Triangles(
            *(np.ascontiguousarray(part.T) for part in (peaks / self._sizes, left, right))
        ), is_gap

    def _leximin(self, meters: _Triangles, most: float) -> _Steps:
        """Fix one circuit after another. A right-hand side stops early if it needs more than u = `most`."""
        values, left, right = meters
        is_symmetric = bool((abs(left - right) <= ALLOWANCE * right).all())
        left = right if is_symmetric else left
        steps = _Steps(values.copy(), np.zeros(values.shape), np.zeros(values.shape))
        active, needs, last = np.arange(len(values)), np.zeros(values.shape), np.full(len(values), np.inf)
        for step in range(self._rank):
            y = self._weights[self._worst_circuits(_Triangles(values, left, right))]
            imbalances = np.einsum("ij,ij->i", y, values)
            y *= -np.sign(imbalances)[:, None]
            moves = np.sign(y) * (right if is_symmetric else np.where(y > 0, right, left))
            room = np.einsum("ij,ij->i", y, moves)
            is_needed = (abs(imbalances) > ALLOWANCE) & (room > 0) & (room < np.sqrt(_GAP_SPREAD))
            need = is_needed * abs(imbalances) / np.where(is_needed, room, 1)
            values += need[:, None] * moves
            is_fixed = (moves != 0) & is_needed[:, None]
            left *= ~is_fixed
            right *= ~is_fixed
            # The proof holds only if no step asks more than the one before.
            last = np.where(need <= last + CHECKED_GAP, need, np.nan)
            needs += last[:, None] * is_fixed
            if not step:
                steps.first_circuits[:] = y * is_needed[:, None]
            goes_on = is_needed & (last <= most) & (step + 1 < self._rank)
            if not goes_on.all():
                steps.values[active[~goes_on]], steps.needs[active[~goes_on]] = (
                    values[~goes_on],
                    needs[~goes_on],
                )
                active, values, needs, last, right = (
                    own[goes_on] for own in (active, values, needs, last, right)
                )
                left = right if is_symmetric else left[goes_on]
            if not active.size:
                break
        return steps

    def _worst_circuits(self, meters: _Triangles) -> Array:
        """The circuit with the greatest quotient, for each right-hand side.

        Single precision is twice as fast, and is enough to choose by. A wrong choice fails the checks.
        """
        Y, values, right = (own.astype(np.float32) for own in (self._weights, meters.values, meters.right))
        left = None if meters.left is meters.right else meters.left.astype(np.float32)
        Y, worst, step = np.asfortranarray(Y), np.empty(len(values), dtype=int), max(_CELLS // len(Y), 32)
        for part in (slice(start, start + step) for start in range(0, len(values), step)):
            quotients = values[part] @ Y.T
            room = _room(Y, quotients, None if left is None else left[part], right[part])
            with np.errstate(all="ignore"):
                np.divide(np.abs(quotients, out=quotients), room, out=quotients)
                # A circuit whose meters are all fixed has no room. This makes its quotient 0, and not inf.
                np.fmin(quotients, np.multiply(room, _GAP_SPREAD, out=room), out=quotients)
            worst[part] = quotients.argmax(axis=1)
        return worst

    def _coordinates(self, values: Array, is_gap: Array) -> tuple[Array, Array]:
        """The points z at which the meters have these values, and whether the gaps leave no other choice."""
        patterns = distinct_rows(is_gap.T)[1] if is_gap.any() else np.zeros(is_gap.shape[1], dtype=int)
        coordinates, is_determined = (
            np.empty((self._frame.dimension, len(patterns))),
            np.empty(len(patterns), dtype=bool),
        )
        order = np.argsort(patterns, kind="stable")
        for own in np.split(order, np.flatnonzero(np.diff(patterns[order])) + 1):
            is_read = ~is_gap[:, own[0]]
            if (key := is_read.tobytes()) not in self._inverses:
                self._inverses[key] = np.linalg.pinv(self._matrix * is_read[:, None], CLEAR_MARGIN)
            inverse = self._inverses[key]
            coordinates[:, own] = inverse @ values[:, own]
            is_determined[own] = round(float((inverse.T * self._matrix).sum())) == len(
                inverse
            )  # This is the rank.
            if len(self._inverses) > _MOST_INVERSES:
                self._inverses.clear()
        return coordinates, is_determined

    def _side_weights(self, signed: Array) -> Array:
        """Signed weights of the meters, as weights of the user's lower and upper sides."""
        weights = np.zeros((len(self._frame.rows), signed.shape[1]))
        weights[self._upper], weights[self._lower] = (
            signed.clip(0) / self._sizes,
            (-signed).clip(0) / self._sizes,
        )
        return weights
