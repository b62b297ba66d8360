"""Heights and best points without the simplex method, from the balances between meters.

Let each meter i have a triangle with the peak pᵢ, and let eᵢ be how far the reconciled value is from it. At
the level α = 1 − u the errors are bounded by the spreads: −u · leftᵢ ≤ eᵢ ≤ u · rightᵢ. Each circuit y of the
meters' rows (see `engines.linalg.circuits`) is a balance y · e = ρ, where ρ = −y · p is its imbalance. So

    u ≥ ρ / (y⁺ · right + y⁻ · left),

where y⁺ and y⁻ are the positive and negative parts of y. The denominator is the balance's *capacity*: the
imbalance that its meters can absorb at u = 1. By Farkas' lemma the least u is the greatest of these
quotients, over all the circuits and both their signs. The meters of that circuit have no choice: each is at
the end of its cut. They are fixed there, and the same step is repeated for the other meters. That is the
leximin rule for the best point, which is also known as the strict Chebyshev solution (Rice, "Tchebycheff
approximation in a compact metric space").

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
_FEWEST_CIRCUITS = 30  # So few are quick to find, however short the log is.
# Finding one circuit costs about as much as the simplex method on _SEARCH_COST / meters² rows of a log.
_SEARCH_COST = 1500
_MOST_METERS = 250
_MOST_INVERSES = 500  # One pseudo-inverse is kept for each pattern of gaps, up to this many.
_CELLS = 60_000  # The quotients of this many circuits × right-hand sides stay in the cache.
_FEWEST_ROWS = 32  # Matrix products with fewer rows are mostly overhead.
# A gap is a meter with this huge spread. It absorbs any imbalance, so its balances do not move other meters.
_GAP_SPREAD = 1e18


class _Triangles(NamedTuple):
    """Arrays (right-hand sides, meters). A meter that is fixed has no spreads left."""

    values: Array
    left: Array
    right: Array


class _Reconciled(NamedTuple):
    """Arrays (right-hand sides, meters): the reconciled values, and the u at which each meter was fixed.

    `first_circuits` has the signed weights of the first step's circuit, which prove the height.
    """

    values: Array
    u: Array
    first_circuits: Array


def _capacities(Y: Array, products: Array, left: Array | None, right: Array) -> Array:
    """The capacity of each circuit in Y, for the sign that cancels its product y · p with the peaks.

    The array is (right-hand sides, circuits), as `products` is. `left` is None if it equals `right`.
    """
    if left is None:
        return np.asarray(right @ abs(Y).T)
    plus, minus = Y.clip(0).T, (-Y).clip(0).T
    return np.asarray(np.where(products < 0, right @ plus + left @ minus, left @ plus + right @ minus))


class Balances:
    """The circuits of a frame's meters. Each meter's values and spreads are in units of its natural size."""

    def __init__(self, frame: SharedFrame, circuits: Array) -> None:
        self._frame, self._sizes = frame, frame.sizes[frame.metered, None]
        self._matrix = frame.source[frame.metered] @ frame.axes / self._sizes
        circuits = circuits * self._sizes.T
        self._circuits = circuits / abs(circuits).max(axis=1, keepdims=True)
        self._redundancy = len(frame.metered) - frame.dimension  # The number of independent balances.
        is_metered = np.isin(frame.rows, frame.metered)
        self._lower_sides, self._upper_sides = (
            np.flatnonzero(is_metered & (frame.is_upper == end)) for end in (False, True)
        )
        self._inverses: dict[bytes, Array] = {}

    @classmethod
    def of(cls, frame: SharedFrame, count: int) -> "Balances | None":
        """The balances for a log of `count` rows. None if the meters are too many, or too few to check x."""
        meters = len(frame.metered)
        affordable = max(count * meters**2 // _SEARCH_COST, _FEWEST_CIRCUITS)
        is_redundant = frame.shared_rows.are_bounding and meters > frame.dimension
        if not is_redundant or meters > min(_MOST_METERS, affordable):
            return None
        _, matrix, scales = frame.normals(frame.metered, np.ones(meters))
        found = short_circuits(matrix, min(affordable, _CIRCUITS_PER_METER * meters))
        balances = cls(frame, found / scales.T)
        are_balances = are_dual_feasible(frame.shared_rows, balances._side_weights(balances._circuits.T), 0)
        return balances if are_balances.all() else None

    def solve(self, batch: Batch) -> tuple[Heights, Array]:
        """The heights, and a column of the best point for each. Both are NaN where they are not proved."""
        rows, (meters, is_gap) = self._frame.metered, self._meters_of(batch)
        reconciled = self._leximin(meters, 1 - batch.floor + CLEAR_MARGIN)
        coordinates, is_determined = self._coordinates(reconciled.values.T, is_gap)
        points, u = batch.points(coordinates), reconciled.u.T
        heights = batch.checked(
            points, 1 - np.fmax.reduce(u), self._side_weights(reconciled.first_circuits.T)
        )
        # It is the leximin point if each meter reaches the level of its step, and the other rows reach 1.
        levels = np.ones(batch.limits.shape)
        levels[self._lower_sides] = levels[self._upper_sides] = 1 - u
        are_triangles = ((batch.corners[1, rows] == batch.corners[2, rows]) | is_gap).all(axis=0)
        is_best = are_triangles & is_determined & np.isfinite(heights.levels)
        return heights, np.where(is_best & batch.checks.are_feasible(points, levels), points, np.nan)

    def possible_single_suspects(self, batch: Batch, level: float) -> Array:
        """A mask (right-hand sides, equations) of the meters that are in every balance that fails at a level.

        No other meter can restore agreement by itself. The mask is empty where no balance clearly fails.
        """
        (peaks, left, right), Y = self._meters_of(batch)[0], self._circuits
        is_triangle = (batch.corners[1] == batch.corners[2])[self._frame.metered].T | (left == _GAP_SPREAD)
        products, u = peaks @ Y.T, 1 - level + CLEAR_MARGIN
        fails = abs(products) > u * _capacities(Y, products, left, right) + CLEAR_MARGIN
        fails &= is_triangle.all(axis=1, keepdims=True)
        found = np.zeros((len(peaks), self._frame.equations), dtype=bool)
        # The product counts, for each meter, the failing balances that do not contain it.
        found[:, self._frame.metered] = fails.astype(np.float32) @ (Y == 0).astype(np.float32) == 0
        return np.asarray(found & fails.any(axis=1, keepdims=True))

    def _meters_of(self, batch: Batch) -> tuple[_Triangles, Array]:
        """The triangles of a batch, measured from its origins, and a mask (meters, batch) of the gaps."""
        rows, lower, upper = self._frame.metered, self._lower_sides, self._upper_sides
        is_open = batch.is_open[lower] | batch.is_open[upper]
        peaks = np.where(is_open, 0, batch.corners[1, rows] - self._frame.source[rows] @ batch.origins)
        left, right = (
            np.where(is_open, _GAP_SPREAD, batch.slopes[sides] / self._sizes) for sides in (lower, upper)
        )
        triangles = _Triangles(*(np.ascontiguousarray(part.T) for part in (peaks / self._sizes, left, right)))
        return triangles, batch.is_open[lower] & batch.is_open[upper]

    def _leximin(self, meters: _Triangles, greatest_u: float) -> _Reconciled:
        """Fix the meters of one circuit after another. It changes the arrays of `meters`.

        A right-hand side is finished when all its balances hold, or when it needs more than `greatest_u` and
        so has no solution. It is then copied to the result, and dropped from the working arrays.
        """
        values, left, right = meters
        is_symmetric = bool((abs(left - right) <= ALLOWANCE * right).all())
        left = right if is_symmetric else left
        result = _Reconciled(values.copy(), np.zeros(values.shape), np.zeros(values.shape))
        active, u_of_meters = np.arange(len(values)), np.zeros(values.shape)
        last_u = np.full(len(values), np.inf)
        for step in range(self._redundancy):
            # Take the worst circuit, with the sign for which its imbalance is positive.
            y = self._circuits[self._worst_circuits(_Triangles(values, left, right))]
            products = np.einsum("ij,ij->i", y, values)
            y *= -np.sign(products)[:, None]

            # Move each of its meters by u spreads, which closes the balance, and fix them there.
            moves = np.sign(y) * (right if is_symmetric else np.where(y > 0, right, left))
            capacities = np.einsum("ij,ij->i", y, moves)
            has_no_gap = capacities < np.sqrt(_GAP_SPREAD)
            must_move = (abs(products) > ALLOWANCE) & (capacities > 0) & has_no_gap
            u = must_move * abs(products) / np.where(must_move, capacities, 1)
            values += u[:, None] * moves
            is_fixed = (moves != 0) & must_move[:, None]
            left *= ~is_fixed
            right *= ~is_fixed

            # In leximin u never rises. If it does, a worse circuit was missed, and NaN fails the checks.
            last_u = np.where(u <= last_u + CHECKED_GAP, u, np.nan)
            u_of_meters += last_u[:, None] * is_fixed
            if step == 0:
                result.first_circuits[:] = y * must_move[:, None]

            goes_on = must_move & (last_u <= greatest_u) & (step + 1 < self._redundancy)
            if not goes_on.all():
                is_finished = ~goes_on
                result.values[active[is_finished]] = values[is_finished]
                result.u[active[is_finished]] = u_of_meters[is_finished]
                active, values, u_of_meters, last_u, right = (
                    array[goes_on] for array in (active, values, u_of_meters, last_u, right)
                )
                left = right if is_symmetric else left[goes_on]
            if not active.size:
                break
        return result

    def _worst_circuits(self, meters: _Triangles) -> Array:
        """The circuit with the greatest quotient, for each right-hand side.

        Single precision is twice as fast, and is enough to choose by. A wrong choice fails the checks.
        """
        Y, values, right = (
            array.astype(np.float32) for array in (self._circuits, meters.values, meters.right)
        )
        left = None if meters.left is meters.right else meters.left.astype(np.float32)
        Y, worst = np.asfortranarray(Y), np.empty(len(values), dtype=int)
        step = max(_CELLS // len(Y), _FEWEST_ROWS)
        for part in (slice(start, start + step) for start in range(0, len(values), step)):
            quotients = values[part] @ Y.T  # These products are turned into the quotients in place.
            capacities = _capacities(Y, quotients, None if left is None else left[part], right[part])
            with np.errstate(all="ignore"):
                np.divide(np.abs(quotients, out=quotients), capacities, out=quotients)
                # A circuit whose meters are all fixed has the capacity 0, and so the quotient inf or NaN. The
                # minimum with a huge multiple of the capacity makes that 0, and leaves the others alone.
                np.fmin(quotients, np.multiply(capacities, _GAP_SPREAD, out=capacities), out=quotients)
            worst[part] = quotients.argmax(axis=1)
        return worst

    def _coordinates(self, values: Array, is_gap: Array) -> tuple[Array, Array]:
        """The points z at which the meters have these values, and whether the meters that are read fix z.

        The right-hand sides that have the same gaps share one pseudo-inverse.
        """
        dimension, count = self._frame.dimension, is_gap.shape[1]
        patterns = distinct_rows(is_gap.T)[1] if is_gap.any() else np.zeros(count, dtype=int)
        coordinates, is_determined = np.empty((dimension, count)), np.empty(count, dtype=bool)
        order = np.argsort(patterns, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(patterns[order])) + 1):
            is_read = ~is_gap[:, group[0]]
            if (key := is_read.tobytes()) not in self._inverses:
                self._inverses[key] = np.linalg.pinv(self._matrix * is_read[:, None], CLEAR_MARGIN)
            inverse = self._inverses[key]
            coordinates[:, group] = inverse @ values[:, group]
            rank = round(float((inverse.T * self._matrix).sum()))  # The trace of M⁺ M is the rank of M.
            is_determined[group] = rank == dimension
            if len(self._inverses) > _MOST_INVERSES:
                self._inverses.clear()
        return coordinates, is_determined

    def _side_weights(self, signed: Array) -> Array:
        """Signed weights of the meters, as weights of the user's lower and upper sides."""
        weights = np.zeros((len(self._frame.rows), signed.shape[1]))
        weights[self._upper_sides] = signed.clip(0) / self._sizes
        weights[self._lower_sides] = (-signed).clip(0) / self._sizes
        return weights
