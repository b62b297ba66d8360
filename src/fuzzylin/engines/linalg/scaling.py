"""Scales for the rows and columns of a matrix, so that its units do not matter.

The scales fit the logarithms of the entries by least squares (Curtis and Reid, "On the automatic scaling of
matrices for Gaussian elimination"):

    minimise   Σ (log₂|a_ij| − rows_i + columns_j)²   over the non-zero entries.

A few sweeps then even out the sums of rows and columns, as in Sinkhorn's iteration. All scales are powers of
two, which round nothing.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, triplets
from fuzzylin.numbers.scalars import Array

NEGLIGIBLE_BITS = 45
"""An entry this many bits below the largest in its row and its column may be left out of a fit of scales."""

# If the scaled entries span more bits than this, units do not explain the small ones.
_UNEVEN_BITS = 20
# This keeps the product of two scales inside the range of floats.
_WIDEST_LOG = 400
# A column may hold only entries such as 1e-310, whose reciprocals would overflow. No divisor is below this.
_LEAST_LOG = -900
_LEAST_DIVISOR = 2.0**_LEAST_LOG

# Nodes and edges. A graph this small is searched in less time than SciPy's graph package takes to load.
_SMALL_GRAPH = 500


class LogScales(NamedTuple):
    """Entry (i, j) is about 2 ** (rows[i] − columns[j]) in size."""

    rows: Array
    columns: Array


def power_of_two(values: Array) -> Array:
    """A power of two within a factor 2 of each value, and 1 for 0. Scaling by it rounds nothing."""
    return np.asarray(np.ldexp(1.0, np.frexp(values)[1]))


def max_normalized(rows: Array, first: int | None = None) -> Array:
    """Each row divided by the largest of its entries, or of its `first` ones. Rows of zeros stay."""
    largest = abs(rows[:, :first]).max(axis=1, initial=0, keepdims=True)
    with np.errstate(all="ignore"):
        return np.asarray(rows / np.where(largest > 0, largest, 1))


def even_sums(magnitudes: Matrix, sweeps: int = 2) -> tuple[Array, Array]:
    """Divisors for rows and columns that bring the sums of both near 1."""
    columns = np.ones(magnitudes.shape[1])
    for _ in range(sweeps):
        columns = _divisors((1 / _divisors(magnitudes @ (1 / columns))) @ magnitudes)
    return _divisors(magnitudes @ (1 / columns)), columns


def _divisors(sums: Array) -> Array:
    return np.asarray(np.maximum(power_of_two(sums), _LEAST_DIVISOR))


def _fit_logs(matrix: Matrix) -> LogScales:
    """The least-squares fit of the module's docstring. A change of units leaves the scaled matrix as it was.

    The best number for a row is a mean over its entries. Eliminating those leaves normal equations in the
    columns alone, whose matrix is a graph Laplacian. A wide matrix is transposed, so that they are few.
    """
    if matrix.shape[0] < matrix.shape[1]:
        columns, rows = _fit_logs(matrix.T)
        return LogScales(-rows, -columns)
    logs, pattern = _logs_and_pattern(matrix)
    per_row, per_column = np.maximum(pattern.sum(axis=1), 1), pattern.sum(axis=0)
    row_means = logs.sum(axis=1) / per_row
    target = row_means @ pattern - logs.sum(axis=0)
    # The fit is free by one constant per connected block; the small ridge settles it.
    diagonal = per_column + 1e-9
    if isinstance(matrix, np.ndarray):
        columns = np.linalg.solve(np.diag(diagonal) - pattern.T @ (pattern / per_row[:, None]), target)
    else:
        from scipy.sparse import csr_array
        from scipy.sparse.linalg import LinearOperator, cg

        shape, means = (len(target),) * 2, csr_array(divided(pattern, per_row).T)
        laplacian = LinearOperator(shape, lambda v: diagonal * v - means @ (pattern @ v))
        jacobi = LinearOperator(shape, lambda v: v / np.maximum(diagonal, 1))
        columns = cg(laplacian, target, rtol=1e-7, atol=1e-3, maxiter=200, M=jacobi)[0]
    columns = columns.clip(-_WIDEST_LOG, _WIDEST_LOG)
    return LogScales(row_means + pattern @ columns / per_row, columns)


def _logs_and_pattern(matrix: Matrix) -> tuple[Matrix, Matrix]:
    if isinstance(matrix, np.ndarray):
        used = matrix != 0
        return np.log2(abs(matrix), out=np.zeros(matrix.shape), where=used), used.astype(float)
    logs, pattern = matrix.copy(), matrix.copy()
    logs.data, pattern.data = np.log2(abs(matrix.data)), np.ones(matrix.nnz)
    return logs, pattern


def are_negligible(rows: Array, columns: Array, logs: Array) -> Array:
    """Which entries, given as logarithms, are far below the largest of their row and of their column."""
    if not logs.size or np.ptp(logs) < NEGLIGIBLE_BITS:
        return np.zeros(len(logs), dtype=bool)
    in_rows, in_columns = np.full(rows.max() + 1, -np.inf), np.full(columns.max() + 1, -np.inf)
    np.maximum.at(in_rows, rows, logs)
    np.maximum.at(in_columns, columns, logs)
    return np.asarray(logs < np.minimum(in_rows[rows], in_columns[columns]) - NEGLIGIBLE_BITS)


def _robust_fit_logs(matrix: Matrix) -> LogScales:
    """The fit without negligible entries, whose logarithms would distort it, unless units explain them."""
    fit, (rows, columns, entries) = _fit_logs(matrix), triplets(matrix)
    logs = np.log2(abs(entries))
    is_small = are_negligible(rows, columns, logs)
    if not is_small.any() or np.ptp(logs - fit.rows[rows] + fit.columns[columns]) <= _UNEVEN_BITS:
        return fit
    from scipy.sparse import csr_array

    rest = csr_array((entries[~is_small], (rows[~is_small], columns[~is_small])), shape=matrix.shape)
    return _fit_logs(rest.toarray() if isinstance(matrix, np.ndarray) else rest)


def equilibrated(matrix: Matrix) -> tuple[Matrix, Array, Array]:
    """The matrix with entries near 1, whatever its units, and the divisors of its rows and columns."""
    fit = _robust_fit_logs(matrix)
    rows, columns = (np.exp2(logs.round().clip(_LEAST_LOG, 1000)) for logs in (fit.rows, -fit.columns))
    more_rows, more_columns = even_sums(abs(divided(matrix, rows, columns)), 4)
    rows, columns = (rows * more_rows).clip(_LEAST_DIVISOR), (columns * more_columns).clip(_LEAST_DIVISOR)
    return divided(matrix, rows, columns), rows, columns


def divided(matrix: Matrix, rows: Array, columns: Array | None = None) -> Matrix:
    """A dense or sparse matrix with each row, and each column, divided by its number."""
    if isinstance(matrix, np.ndarray):
        result = matrix / rows[:, None]
        return result if columns is None else np.divide(result, columns, out=result)
    matrix = matrix.tocsr()
    entries = matrix.data / np.repeat(rows, np.diff(matrix.indptr))
    entries = entries if columns is None else entries / columns[matrix.indices]
    return type(matrix)((entries, matrix.indices.copy(), matrix.indptr.copy()), matrix.shape)


def blocks(matrix: Matrix) -> tuple[Array, Array]:
    """For each row and each column, the label of the connected block of the matrix that it belongs to."""
    return block_labels(*triplets(matrix)[:2], matrix.shape)


def _components_of_small_graph(nodes: int, starts: Array, ends: Array) -> Array:
    """The connected component of each node, by union-find. They are numbered in the order of their nodes."""
    parents = list(range(nodes))

    def root(node: int) -> int:
        while parents[node] != node:
            parents[node] = parents[parents[node]]
            node = parents[node]
        return node

    for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
        first, last = sorted((root(start), root(end)))
        parents[last] = first
    return np.asarray(np.unique(list(map(root, range(nodes))), return_inverse=True)[1])


def block_labels(rows: Array, columns: Array, shape: tuple[int, int]) -> tuple[Array, Array]:
    """`blocks` of the matrix that has entries in these places, which are listed row by row."""
    nodes = sum(shape)
    if nodes + len(rows) <= _SMALL_GRAPH:
        labels = _components_of_small_graph(nodes, rows, columns + shape[0])
        return labels[: shape[0]], labels[shape[0] :]
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    starts = np.append(0, np.bincount(rows, minlength=nodes).cumsum()).astype(np.int32)
    graph = csr_array((np.ones(len(rows)), (columns + shape[0]).astype(np.int32), starts), (nodes, nodes))
    labels = connected_components(graph, directed=False)[1]
    return labels[: shape[0]], labels[shape[0] :]
