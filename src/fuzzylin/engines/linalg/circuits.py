"""The circuits of a matrix: the dependencies y M = 0 among its rows that have a minimal support.

The support of y is the set of places where it is not 0. Every dependency is a sum of circuits that agree with
it in sign (Rockafellar, "The elementary vectors of a subspace of Rⁿ"). For the meters of a flow network, the
circuits are the balances round connected groups of nodes.

They are found by elimination. Write a basis of the dependencies in reduced echelon form, and at first count
only the pivot columns as part of a support. Each row of the basis is then a circuit. The other columns are
taken into the supports one by one. Each new circuit is the combination of two earlier ones that cancels the
new column, and such a combination is a circuit unless its support contains that of another.
"""

import numpy as np

from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import DEPENDENT_ROWS

_COMBINED_CELLS = 1_000_000  # The combinations for one column take at most this many numbers.


def left_null_space(matrix: Array) -> Array:
    """Orthonormal rows y with y @ matrix = 0. The rows of the matrix should be about 1 long."""
    if not matrix.size:
        return np.eye(len(matrix))
    left, values, _ = np.linalg.svd(matrix)
    return np.asarray(left[:, np.count_nonzero(values > DEPENDENT_ROWS * values[0]) :].T)


def short_circuits(matrix: Array, most: int) -> Array:
    """A row for each circuit, up to its sign. If there are more than `most`, only short ones are kept.

    >>> sorted(abs(short_circuits(np.ones((3, 1)), 10)).round(6).tolist())
    [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]]
    """
    circuits, is_taken = _echelon_form(left_null_space(matrix))
    most_paired = int(np.sqrt(2 * _COMBINED_CELLS / len(matrix)))
    for column in np.flatnonzero(~is_taken).tolist():
        candidates = _cancelling_pairs(circuits[circuits[:, column] != 0][:most_paired], column)
        is_taken[column] = True
        circuits = _with_minimal(circuits, candidates, is_taken, most)
    return np.asarray(circuits / abs(circuits).max(axis=1, keepdims=True, initial=0))


def _cancelling_pairs(rows: Array, column: int) -> Array:
    """For each pair of rows, their combination that is 0 in this column. None of them is 0 there itself."""
    rows, (first, second) = rows / rows[:, [column]], np.triu_indices(len(rows), 1)
    return _difference(rows[first], rows[second])


def _with_minimal(circuits: Array, candidates: Array, is_taken: Array, most: int) -> Array:
    """The `most` shortest among the circuits and the candidates whose supports contain no other's.

    Only the columns of the mask `is_taken` count. The candidates are tried from the shortest to the longest,
    so that any support inside a candidate's own is known by the time that it is tried.
    """
    candidates = candidates[distinct_rows((candidates != 0) & is_taken)[0]]
    supports, known = (candidates != 0) & is_taken, ((circuits != 0) & is_taken).astype(np.float32)
    sizes = supports.sum(axis=1)
    for size in np.unique(sizes[sizes > 0]):
        if np.count_nonzero(known.sum(axis=1) <= size) >= most:
            break
        new = np.flatnonzero(sizes == size)
        # The product counts the members of each known support that lie outside each candidate's.
        new = new[(known @ ~supports[new].T > 0).all(axis=0)]
        known, circuits = np.vstack([known, supports[new]]), np.vstack([circuits, candidates[new]])
    return np.asarray(circuits[np.argsort(known.sum(axis=1), kind="stable")[:most]])


def distinct_rows(mask: Array) -> tuple[Array, Array]:
    """The index of one copy of each distinct row of a mask, and for each row, which of those it equals.

    `numpy.unique` along an axis does the same, but far more slowly than on rows that are packed into bytes.
    """
    packed = np.ascontiguousarray(np.packbits(mask, axis=1))
    _, firsts, kinds = np.unique(
        packed.view(f"V{packed.shape[1]}")[:, 0], return_index=True, return_inverse=True
    )
    return firsts, kinds


def _echelon_form(rows: Array) -> tuple[Array, Array]:
    """The reduced echelon form of independent rows, and a mask of its pivot columns."""
    rows, is_pivot = rows.copy(), np.zeros(rows.shape[1], dtype=bool)
    for at in range(len(rows)):
        column = abs(rows[at]).argmax()
        pivot, is_pivot[column] = rows[at] / rows[at, column], True
        rows -= np.outer(rows[:, column], pivot)
        rows[at] = pivot
    rows[abs(rows) < DEPENDENT_ROWS] = 0
    return rows, is_pivot


def _difference(one: Array, other: Array) -> Array:
    """one − other, with exactly 0 wherever they cancel."""
    difference = one - other
    difference[abs(difference) <= DEPENDENT_ROWS * abs(one)] = 0
    return np.asarray(difference)
