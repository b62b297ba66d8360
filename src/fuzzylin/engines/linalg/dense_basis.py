"""The basis of a dense matrix of floats: a largest invertible submatrix K, the *square*, with its inverse.

Most matrices have full rank. So Gaussian elimination with partial pivoting picks the rows, and a well
conditioned inverse proves the choice. Otherwise the rank is the number of singular values of the equilibrated
matrix that are above rounding (Golub and Van Loan, "Matrix Computations", on numerical rank), and
Gram–Schmidt finds the leftmost independent columns.
"""

from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import absolute_product
from fuzzylin.engines.linalg.pivoting import column_order, pivot_rows
from fuzzylin.engines.linalg.rational import pivot_columns
from fuzzylin.engines.linalg.scaling import divided, equilibrated, even_sums
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, fractions
from fuzzylin.tolerances import CANCELLED, CLOSE_CALL, ROUNDING, SINGULAR

# Up to this many cells, fractions may choose the columns where floats have chosen badly.
_EXACT_CELLS = 40_000
# A computed entry below its error bound is set to 0. Past this condition number, the bound is so pessimistic
# that real entries would be lost, so only a share of it is used.
_WELL_CONDITIONED = 1e4
# A square whose condition number reaches this counts as singular, and its inverse is not kept.
_SINGULAR_CONDITION = 1e100
# A row counts at least this much beside the narrowest one, so that rounding in that is never the pivot.
_LEAST_PREFERENCE = 1e-6


class DenseBasis(Basis):
    """A basis with its explicit inverse. `scales` are divisors for the square's rows and columns.

    The scaled square has a norm of about 1, so the norm of its inverse serves as the `condition` number. That
    is infinite if the square is singular.
    """

    def __init__(
        self, matrix: Array, rows: Array, leading: Array, scales: tuple[Array, Array] | None = None
    ) -> None:
        super().__init__(matrix, rows, leading)
        square = matrix if len(rows) == len(matrix) else matrix[rows]
        self._square = square if self.rank == matrix.shape[1] else square[:, leading]
        self.inverse, self.condition = np.zeros((0, 0)), 1.0
        if self.rank:
            self._invert(*(scales or even_sums(abs(self._square))))

    def _invert(self, rows: Array, columns: Array) -> None:
        # This uses NumPy's LAPACK, because SciPy's has threads of its own, and the two pools slow each other.
        try:
            scaled = np.linalg.inv(divided(self._square, rows, columns))
        except np.linalg.LinAlgError:
            self.condition = np.inf
            return
        self.condition = float(absolute_product(scaled, np.ones(self.rank)).max())
        if self.condition < _SINGULAR_CONDITION:
            scaled /= columns[:, None]
            scaled /= rows
            self.inverse = scaled

    def solve(self, values: Array) -> Array:
        return self._solved(self._square, self.inverse, values)

    def weights(self, quantities: Array) -> Array:
        return self._solved(self._square.T, self.inverse.T, quantities.T).T

    def inverse_rows(self, places: Array, *, clean: bool) -> Array:
        whole = self._clean_inverse if clean else self.inverse
        return whole if np.array_equal(places, np.arange(self.rank)) else whole[places]

    @cached_property
    def _clean_inverse(self) -> Array:
        return self.weights(np.eye(self.rank))

    @cached_property
    def _share_of_error_bound(self) -> float:
        """The share of the error bound below which an entry counts as 0. It does not depend on the units."""
        condition = self.condition
        if _WELL_CONDITIONED < condition < _SINGULAR_CONDITION:
            # The condition in the best units is the largest eigenvalue of |inverse| |square| (Bauer,
            # "Optimally scaled matrices"). Each round of the power method gives an upper bound on it.
            square, inverse, sizes = abs(self._square), abs(self.inverse), np.ones(self.rank)
            for _ in range(8):
                grown = inverse @ (square @ sizes)
                condition, sizes = min(condition, (grown / sizes).max()), (grown / grown.max()).clip(1e-200)
        return float(min(1.0, _WELL_CONDITIONED / condition))

    def _solved(self, square: Array, inverse: Array, values: Array) -> Array:
        """Solve with one step of iterative refinement, and set to 0 what is below its own error bound.

        The error is K⁻¹ times the true residual, so |K⁻¹| (|residual| + its rounding) bounds it.
        """
        result = inverse @ values
        result += inverse @ (values - square @ result)
        residual = 4 * abs(values - square @ result) + ROUNDING / 4 * (abs(square) @ abs(result))
        noise = abs(inverse) @ residual * self._share_of_error_bound
        result[abs(result) <= noise] = 0
        return np.asarray(result)


def dense_basis(matrix: Array, sizes: Array | None, preferred: Array | None) -> Basis:
    """`find_basis` for dense floats. It guesses that the rank is full, and keeps a well conditioned guess."""
    count, width = matrix.shape
    if count and width and (count <= width or preferred is None or not preferred.any()):
        rows = np.arange(count)
        if count > width:
            divisors = even_sums(abs(matrix))[0] if sizes is None else sizes
            rows = pivot_rows(matrix, divisors)
        guess = DenseBasis(matrix, rows, np.arange(len(rows)))
        if guess.condition * CLOSE_CALL < 1e-2:
            return guess
    return _basis_by_singular_values(matrix, sizes, preferred)


def _basis_by_singular_values(matrix: Array, sizes: Array | None, preferred: Array | None) -> Basis:
    """The slow and sure way, for a matrix whose rank may not be full."""
    if not matrix.any():
        return DenseBasis(matrix, np.zeros(0, dtype=int), np.zeros(0, dtype=int))
    scaled, row_scales, column_scales = equilibrated(matrix)
    values, right = _spectrum(scaled)
    noise = SINGULAR * max(matrix.shape) ** 0.5
    rank = int((values > noise).sum())
    preference = np.ones(len(matrix)) if sizes is None else row_scales / sizes
    preference = (preference / preference.max()).clip(_LEAST_PREFERENCE)

    def basis_on(leading: Array) -> DenseBasis:
        rows = _independent_rows(scaled[:, leading], preference, preferred)
        more_rows, more_columns = even_sums(abs(scaled[rows][:, leading]))
        return DenseBasis(
            matrix, rows, leading, (row_scales[rows] * more_rows, column_scales[leading] * more_columns)
        )

    basis = basis_on(_leftmost_columns(right[:rank], 10 * noise / values[rank - 1]))
    # Several short pivots in a row can let a dependent column in. Elimination in fractions cannot.
    is_doubtful = (
        rank < matrix.shape[1] and not basis.condition * CLOSE_CALL < 1 and matrix.size <= _EXACT_CELLS
    )
    if is_doubtful and len(leading := pivot_columns(fractions(matrix))) == rank:
        basis = basis_on(leading)
    if not basis.condition < _SINGULAR_CONDITION:
        raise NumericalError("The matrix is too near a lower rank for floats. Use exact mode.")
    basis.is_close = bool(values[rank - 1] < CLOSE_CALL)
    return basis


def _spectrum(scaled: Array) -> tuple[Array, Array]:
    """The singular values as shares of the largest, and the right singular vectors."""
    if len(scaled) > 2 * scaled.shape[1]:
        scaled = np.asarray(np.linalg.qr(scaled, mode="r"))
    try:
        _, values, right = np.linalg.svd(scaled, full_matrices=False)
    except np.linalg.LinAlgError:
        from scipy.linalg import svd

        _, values, right = svd(scaled, full_matrices=False, lapack_driver="gesvd")
    return values / (values[0] or 1.0), right


def _leftmost_columns(row_space: Array, noise: float) -> Array:
    """The leftmost independent columns of a matrix with orthonormal rows, whose entries may be `noise` off.

    A column is taken if its part outside the span of those taken before is longer than rounding explains.
    """
    rank, width = row_space.shape
    if rank == width:
        return np.arange(width)
    least = max(noise, CANCELLED)
    # While the span is incomplete, the squared parts outside it add up to at least 1. So a threshold well
    # below 1 / √width is sure to find `rank` columns.
    surely_independent = 0.1 / width**0.5
    span, smallest = np.empty((rank, rank)), 1.0
    leading: list[int] = []
    for column, vector in enumerate(row_space.T):
        known = span[: len(leading)]
        # One pass of Gram–Schmidt leaves too much rounding.
        for _ in range(2):
            vector = vector - known @ vector @ known
        length = float(np.linalg.norm(vector))
        # A short pivot magnifies the rounding in all that follow.
        if length > min(max(least, ROUNDING / smallest), surely_independent):
            span[len(leading)], smallest = vector / length, min(smallest, length)
            leading.append(column)
            if len(leading) == rank:
                break
    return np.array(leading)


def _independent_rows(scaled: Array, preference: Array, preferred: Array | None) -> Array:
    """As many independent rows as there are columns: the `preferred` ones, then others by `preference`."""
    chosen = np.zeros(0, dtype=int)
    if preferred is not None and scaled[preferred].any():
        lengths = np.linalg.norm(scaled[preferred], axis=1)
        unit_rows = scaled[preferred] / np.where(lengths > 0, lengths, 1)[:, None]
        # Find the rank of these rows, and take that many by QR with pivoting.
        count = int((_spectrum(unit_rows)[0] > 4 * SINGULAR * max(unit_rows.shape) ** 0.5).sum())
        order = column_order(unit_rows.T)
        directions = np.linalg.qr(unit_rows[order].T, mode="complete")[0]
        chosen = np.flatnonzero(preferred)[order[:count]]
        # The other rows compete only with their parts that are orthogonal to the chosen ones.
        scaled = scaled @ directions[:, count:]
        scaled[preferred] = 0
    others = pivot_rows(scaled, 1 / preference)
    return np.sort(np.concatenate([chosen, others]))
