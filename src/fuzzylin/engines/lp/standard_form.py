"""Sides in the form that solvers take: lower ≤ (z, M z) ≤ upper.

A row with one entry becomes a bound on its coordinate, and M keeps the rows with several. A `Box` remembers
which side set each limit, so that a solver's dual weights can be carried back to the sides.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.matrices import Matrix, Sparse
from fuzzylin.engines.lp.sides import Duals
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import FAR_SIDE, NEGLIGIBLE_COST, ROUNDING

# Bound propagation stops once no limit moves by this much. The limits are in units of about 1.
_LEAST_PROGRESS = 1e-3


class Box(NamedTuple):
    """The limits of the coordinates and then of the rows.

    `setters` has two rows: the side that set each lower and each upper limit, or −1 if it is open. A limit is
    its side's limit divided by `divisors`: the size of the entry for a bound, and 1 for a row. `clash` is the
    most by which a lower limit exceeded its upper one, or by which a row of zeros is violated.
    """

    lower: Array
    upper: Array
    setters: Array
    divisors: Array
    clash: float


class StandardForm:
    """The standard form of a matrix of floats. Limits are given separately, so that they can change.

    `size` counts the coordinates. `matrix` is M, and `rows` says which of the given rows it holds.
    """

    def __init__(self, matrix: Matrix) -> None:
        matrix = matrix if isinstance(matrix, sparse.csr_array) else sparse.csr_array(matrix)
        (count, self.size), lengths = matrix.shape, np.diff(matrix.indptr)
        rows, single = np.flatnonzero(lengths > 1), np.flatnonzero(lengths == 1)
        self.rows, self.matrix = rows, matrix[rows]
        self._empty_sides = np.flatnonzero(np.tile(lengths == 0, 2))
        # Each side limits one of the values (z, M z), from below or above. A negative entry swaps the two.
        factors = matrix.data[matrix.indptr[single]]
        places = np.concatenate([matrix.indices[matrix.indptr[single]], self.size + np.arange(len(rows))])
        lower = np.concatenate([single + count * (factors < 0), rows])
        upper = np.concatenate([single + count * (factors > 0), rows + count])
        self._width = self.size + len(rows)
        self._sides, self._places = np.append(lower, upper), np.append(places, places + self._width)
        self._divisors = np.tile(np.append(abs(factors), np.ones(len(rows))), 2)

    @cached_property
    def transposed(self) -> Sparse:
        return self.matrix.T

    @cached_property
    def magnitudes(self) -> Sparse:
        return abs(self.matrix)

    @cached_property
    def _transposed_magnitudes(self) -> Sparse:
        return self.magnitudes.T

    # Dividing by a tiny entry may overflow, which rightly gives no limit.
    @np.errstate(over="ignore")
    def box(self, limits: Array) -> Box:
        """The tightest of the limits that the sides set."""
        # `reach` holds −lower and then upper, so that the tightest limit is always the least.
        offered = limits[self._sides] / self._divisors
        reach, setters = np.full(2 * self._width, np.inf), np.full(2 * self._width, -1)
        np.minimum.at(reach, self._places, offered)
        tightest = np.flatnonzero((offered == reach[self._places]) & (offered < np.inf))
        divisors = np.ones(len(reach))
        places = self._places[tightest]
        setters[places], divisors[places] = self._sides[tightest], self._divisors[tightest]
        lower, upper = -reach[: self._width], reach[self._width :]
        clash = max((lower - upper).max(initial=0), -limits[self._empty_sides].min(initial=0))
        # Solvers refuse crossed limits; the checks judge whether only rounding crossed them.
        return Box(np.minimum(lower, upper), upper, setters.reshape(2, -1), divisors.reshape(2, -1), clash)

    def values(self, point: Array) -> Array:
        """The coordinates of a point, and then its rows."""
        return np.concatenate([point, self.matrix @ point])

    def reduced_costs(self, objectives: Array, row_weights: Array) -> Array:
        """A row per program: the reduced costs c − Mᵀ y and then y, with 0 for what is only rounding."""
        rows = np.where(abs(row_weights) > NEGLIGIBLE_COST / 100, row_weights, 0).T
        costs = objectives.T - self.transposed @ rows
        rounding = NEGLIGIBLE_COST / 2 + 10 * ROUNDING * (self._transposed_magnitudes @ abs(rows))
        costs[abs(costs) <= rounding] = 0
        return np.hstack([costs.T, rows.T])

    def duals(self, box: Box, weights: Array) -> Duals:
        """Signed weights, a row per program, as positive weights on the sides that set those limits."""
        owners, places = np.divmod(np.flatnonzero(weights != 0), weights.shape[1])
        signed = weights[owners, places]
        ends = (signed > 0).astype(int)
        sides = box.setters[ends, places]
        closed = sides >= 0
        return Duals(owners[closed], sides[closed], (abs(signed) / box.divisors[ends, places])[closed])

    # Dividing by a tiny entry may overflow, which rightly gives no limit.
    @np.errstate(over="ignore")
    def propagated(self, box: Box, passes: int) -> tuple[Array, Array]:
        """The limits of the coordinates after bound propagation.

        From Σ a_k z_k ≤ u follows a_j z_j ≤ u − Σ_{k≠j} min(a_k z_k), and likewise for a lower limit. Each
        pass applies this to every entry at once. `reach` holds −lower and then upper, so that both are upper
        bounds.
        """
        size, matrix = self.size, self.matrix
        rows, columns = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices
        reach, row_reach = np.append(-box.lower[:size], box.upper[:size]), (box.upper, -box.lower)
        rises, entries = matrix.data > 0, abs(matrix.data)
        # For the rows' upper limits, and then their lower ones, each entry has three things: its row's limit,
        # the place in `reach` that it tightens, and the place that gives its own term's least value.
        halves = [
            (limits[size + rows], columns + size * is_up, columns + size * ~is_up)
            for limits, is_up in zip(row_reach, (rises, ~rises), strict=True)
        ]
        for _ in range(passes):
            before = reach.copy()
            for limits, targets, opposites in halves:
                # `drops` are the values of −min(a_k z_k). A far limit counts as open, since the sum would
                # lose the digits of its other terms.
                drops = entries * reach[opposites]
                is_open = ~(abs(drops) < FAR_SIDE)
                drops[is_open] = 0
                others = np.bincount(rows, drops + ROUNDING / 8 * abs(drops))[rows] - drops
                # An entry gets a limit only if no other term of its row is open.
                known = np.flatnonzero(np.bincount(rows, is_open)[rows] == is_open)
                np.minimum.at(reach, targets[known], ((limits + others) / entries)[known])
            if not (reach < before - _LEAST_PROGRESS).any():
                break
        return -reach[:size], reach[size:]
