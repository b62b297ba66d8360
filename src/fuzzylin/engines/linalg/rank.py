"""Finding the basis of any matrix: exact, dense or sparse."""

import numpy as np

from fuzzylin.engines.linalg.basis import Basis, exact_basis
from fuzzylin.engines.linalg.dense_basis import dense_basis
from fuzzylin.engines.linalg.matrices import Matrix
from fuzzylin.engines.linalg.rational import pivot_columns
from fuzzylin.numbers.scalars import Array, fractions, is_exact

# Up to this many cells, the rank in fractions is quick to find.
_CHEAP_IN_FRACTIONS = 2500


def find_basis(matrix: Matrix, sizes: Array | None = None, preferred: Array | None = None) -> Basis:
    """A largest invertible submatrix, on the leftmost independent columns.

    For a dense matrix, the caller can guide the choice of rows. As many as possible come from the mask
    `preferred`. Among the others, rows whose `sizes` are small beside their entries are favoured.
    """
    if isinstance(matrix, np.ndarray):
        return (exact_basis if is_exact(matrix) else dense_basis)(matrix, sizes, preferred)
    from fuzzylin.engines.linalg.sparse_basis import sparse_basis

    return sparse_basis(matrix)


def is_close_call(basis: Basis) -> bool:
    """Whether the rank is doubtful, or is known to differ from the rank in fractions."""
    matrix = basis.matrix
    if basis.exact or basis.is_close or basis.rank == min(matrix.shape):
        return basis.is_close
    is_cheap = isinstance(matrix, np.ndarray) and matrix.size <= _CHEAP_IN_FRACTIONS
    return is_cheap and len(pivot_columns(fractions(matrix))) != basis.rank
