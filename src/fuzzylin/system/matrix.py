"""The coefficient matrix, in two forms.

The *stored* form is checked and keeps every digit that the user gave. The *working* form, which is
`System.A`, is made from it in floats or in fractions, as the solver needs.
"""

import sys
from dataclasses import dataclass
from typing import TypeAlias, TypeGuard

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, Sparse
from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.numbers.frames import as_shown, widened
from fuzzylin.numbers.scalars import (
    EXACT_INTEGERS,
    Array,
    filled,
    finite,
    fractions,
    frozen,
    is_exact,
    number_array,
)

DENSE_CELLS = 100_000
"""A matrix given entry by entry stays sparse if it has more cells than this, and 3/4 of them are 0."""

MAX_EXACT_CELLS = 5_000_000
"""The largest matrix that exact mode takes. It keeps a fraction in every cell, zeros included."""


@dataclass(frozen=True)
class Entries:
    """A matrix as its non-zero entries, each place at most once. Unlike SciPy's, it can hold fractions."""

    shape: tuple[int, int]
    rows: Array
    columns: Array
    values: Array


Stored: TypeAlias = Matrix | Entries
"""A matrix as a system keeps it."""


def is_sparse(matrix: object) -> TypeGuard[Sparse]:
    """Whether this is a SciPy sparse matrix, without loading SciPy to find out."""
    module = sys.modules.get("scipy.sparse")
    return module is not None and bool(module.issparse(matrix))


def checked_matrix(A: Stored, what: str = "A") -> Stored:
    """A private, unrounded copy: an array, a SciPy CSR array, or `Entries`."""
    matrix: Stored
    if isinstance(A, Entries) or (is_sparse(A) and A.ndim != 2):
        matrix = A
    else:
        matrix = _sparse_copy(A, what) if is_sparse(A) else number_array(as_shown(A, what), what)
    if len(matrix.shape) == 3:
        raise InputError(
            f"{what}: expected one crisp number in each place, got the shape {matrix.shape}. "
            "solve_fuzzy takes fuzzy coefficients."
        )
    if len(matrix.shape) != 2 or 0 in matrix.shape:
        raise InputError(f"{what}: expected at least one row and one column, got the shape {matrix.shape}.")
    values = matrix.values if isinstance(matrix, Entries) else matrix.data if is_sparse(matrix) else matrix
    if not finite(values).all():
        entries = entries_of(matrix)
        first = np.argmin(finite(entries.values))
        raise InputError(
            f"{what}, row {entries.rows[first] + 1}, column {entries.columns[first] + 1}: "
            f"expected a finite number, got {str(entries.values[first]).replace('nan', 'NaN')}."
        )
    return matrix


def _sparse_copy(A: Sparse, what: str) -> Sparse | Entries:
    from scipy import sparse

    if A.dtype.kind not in "fiub":
        raise InputError(f"{what}: expected real numbers, got {A.dtype}.")
    if A.dtype.kind in "iu" and A.nnz and abs(A.tocoo().data.astype(float)).max() >= EXACT_INTEGERS:
        whole = sparse.csr_array(A, copy=True)  # floats would round these integers
        whole.sum_duplicates()
        whole.eliminate_zeros()
        return entries_of(whole)
    if A.dtype == np.float32:
        listed = A.tocoo()
        A = sparse.coo_array((widened(listed.data), (listed.row, listed.col)), shape=A.shape)
    matrix = sparse.csr_array(A, dtype=float, copy=True)
    matrix.sum_duplicates()
    matrix.eliminate_zeros()
    return matrix


def entries_of(matrix: Stored) -> Entries:
    """The non-zero entries of a checked matrix."""
    if isinstance(matrix, Entries):
        return matrix
    if is_sparse(matrix):
        listed = matrix.tocoo()
        return Entries(matrix.shape, listed.row, listed.col, number_array(listed.data, "A"))
    rows, columns = np.nonzero(matrix)
    return Entries(matrix.shape, rows, columns, matrix[rows, columns])


def rows_of(matrix: Stored, rows: Array) -> Stored:
    """Some rows of a checked matrix, in the order given and without repeats."""
    if not isinstance(matrix, Entries):
        return matrix[rows]
    new_row = np.full(matrix.shape[0], -1)
    new_row[rows] = np.arange(len(rows))
    kept = new_row[matrix.rows] >= 0
    shape = len(rows), matrix.shape[1]
    return Entries(shape, new_row[matrix.rows[kept]], matrix.columns[kept], matrix.values[kept])


def working_matrix(matrix: Stored, exact: bool, sparse: bool | None = None) -> Matrix:
    """A checked matrix as a read-only array of fractions or floats, or a CSR array of floats.

    Unless `sparse` says otherwise, an array stays dense, a CSR array stays sparse, and `Entries` take the
    form that suits their size. Fractions are always dense.
    """
    cells = matrix.shape[0] * matrix.shape[1]
    if exact and cells > MAX_EXACT_CELLS:
        raise TooLargeError(
            f"Exact mode takes at most {MAX_EXACT_CELLS:,} coefficients, zeros included, and this system "
            f"has {cells:,}. Solve it in floats."
        )
    if sparse is None:
        is_large = isinstance(matrix, Entries) and cells > max(DENSE_CELLS, 4 * len(matrix.values))
        sparse = is_large or is_sparse(matrix)
    if sparse and not exact:
        compressed = matrix if is_sparse(matrix) else _compressed(entries_of(matrix))
        frozen(compressed.data)
        return compressed
    if isinstance(matrix, np.ndarray):
        return frozen(fractions(matrix) if exact else matrix.astype(float) if is_exact(matrix) else matrix)
    entries = entries_of(matrix)
    dense = filled(entries.shape, 0, exact)
    dense[entries.rows, entries.columns] = fractions(entries.values) if exact else entries.values
    return frozen(dense)


def _compressed(entries: Entries) -> Sparse:
    from scipy.sparse import csr_array

    return csr_array((entries.values.astype(float), (entries.rows, entries.columns)), shape=entries.shape)
