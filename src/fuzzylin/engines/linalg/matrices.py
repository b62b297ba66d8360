"""Dense and sparse matrices: which form suits one, and building them in either."""

from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from fuzzylin.numbers.scalars import Array, filled

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    Sparse: TypeAlias = csr_array
else:
    # SciPy's sparse arrays are imported only when one is made, to keep start-up quick.
    Sparse = object

Matrix: TypeAlias = Array | Sparse

MAX_DENSE_CELLS = 20_000_000
"""Vertices, volumes and samples need a sparse matrix as a dense one, and refuse a larger one."""

# Up to this many columns, dense methods win whatever the sparsity.
_NARROW = 120
_SPARSE_SHARE = 0.1  # A matrix with a larger share of non-zero entries is kept dense.
_CACHED_CELLS = 1 << 16  # So many floats, half a megabyte, stay in the processor's cache.


def prefers_dense(shape: tuple[int, int], entries: int) -> bool:
    """Whether a matrix of this shape, with this many non-zero entries, is better kept dense."""
    cells = shape[0] * shape[1]
    return entries > _SPARSE_SHARE * cells or (shape[1] <= _NARROW and cells <= MAX_DENSE_CELLS // 10)


def as_dense(matrix: Matrix) -> Array:
    """A dense or sparse matrix as an array. The caller must make sure that it is not too large."""
    return matrix if isinstance(matrix, np.ndarray) else np.asarray(matrix.toarray())


def in_best_form(matrix: Matrix) -> Matrix:
    """A sparse matrix as a dense one where that is small, or no larger."""
    return (
        matrix
        if isinstance(matrix, np.ndarray) or not prefers_dense(matrix.shape, matrix.nnz)
        else matrix.toarray()
    )


def sparse_if_better(matrix: Matrix) -> Matrix:
    """A wide matrix of floats as a sparse one, if few of its entries are used."""
    if not isinstance(matrix, np.ndarray) or matrix.shape[1] <= _NARROW:
        return matrix
    from scipy import sparse

    return matrix if prefers_dense(matrix.shape, int(np.count_nonzero(matrix))) else sparse.csr_array(matrix)


def cached_blocks(count: int, width: int) -> list[slice]:
    """`count` rows of `width` floats, in blocks that each stay in the processor's cache."""
    if count * width <= 2 * _CACHED_CELLS:
        return [slice(count)]
    step = max(1, _CACHED_CELLS // width)
    return [slice(start, start + step) for start in range(0, count, step)]


def absolute_product(matrix: Matrix, vector: Array) -> Array:
    """|matrix| @ vector, without a copy of a large dense matrix."""
    if not isinstance(matrix, np.ndarray):
        return np.asarray(abs(matrix) @ vector)
    return np.concatenate([abs(matrix[rows]) @ vector for rows in cached_blocks(*matrix.shape)])


def triplets(matrix: Matrix) -> tuple[Array, Array, Array]:
    """The rows, columns and values of the non-zero entries, row by row."""
    if isinstance(matrix, np.ndarray):
        rows, columns = np.nonzero(matrix)
        return rows, columns, matrix[rows, columns]
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices, matrix.data


def unit_rows(columns: Array, width: int, exact: bool) -> Matrix:
    """The rows that pick out some variables."""
    shape = len(columns), width
    if exact or shape[0] * shape[1] <= 10_000:
        units = filled(shape, 0, exact)
        units[np.arange(len(columns)), columns] += 1
        return units
    from scipy import sparse

    return sparse.csr_array((np.ones(len(columns)), columns, np.arange(len(columns) + 1)), shape)


def stacked(top: Matrix, bottom: Matrix) -> Matrix:
    """One dense or sparse matrix above another."""
    if isinstance(top, np.ndarray) and isinstance(bottom, np.ndarray):
        return np.vstack([top, bottom])
    from scipy import sparse

    top, bottom = (
        sparse.csr_array(part) if isinstance(part, np.ndarray) else part.tocsr() for part in (top, bottom)
    )
    starts = np.append(top.indptr, top.nnz + bottom.indptr[1:])
    parts = np.append(top.data, bottom.data), np.append(top.indices, bottom.indices), starts
    return in_best_form(sparse.csr_array(parts, (len(starts) - 1, top.shape[1])))


def with_short_indices(matrix: Sparse) -> Sparse:
    """SuperLU and the graph routines of older SciPy take 32-bit indices only."""
    matrix.indices, matrix.indptr = matrix.indices.astype(np.int32), matrix.indptr.astype(np.int32)
    return matrix
