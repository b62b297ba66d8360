"""Which rows or columns of a dense matrix to take, so that they are as independent as they can be.

Both choices are greedy (Golub and Van Loan, "Matrix Computations"):

- LU with partial pivoting takes the row with the largest entry in each column, and eliminates that column.
- QR with column pivoting takes the longest column, and projects it out of the others.

Only SciPy's LAPACK reports these choices, and importing it takes longer than the rest of a small job. So a
small matrix goes through the same steps in NumPy.
"""

import numpy as np

from fuzzylin.numbers.scalars import Array

_SMALL_CELLS = 4096


def pivot_rows(tall: Array, divisors: Array) -> Array:
    """The rising indices of the rows that LU takes, after each row is divided by its divisor."""
    if not tall.size:
        return np.zeros(0, dtype=int)
    eliminate = _rows_by_numpy if tall.size <= _SMALL_CELLS else _rows_by_lapack
    return np.array(sorted(eliminate(np.divide(tall.T, divisors, order="C").T)))


def _rows_by_lapack(tall: Array) -> list[int]:
    from scipy.linalg.lapack import dgetrf

    # LAPACK lists the row that each step swaps into its place. `moved` says which row is then in each place.
    moved: dict[int, int] = {}
    for step, swap in enumerate(dgetrf(tall, overwrite_a=True)[1].tolist()):
        moved[step], moved[swap] = moved.get(swap, swap), moved.get(step, step)
    return [moved[step] for step in range(tall.shape[1])]


@np.errstate(all="ignore")  # The caller tests the rows that it gets.
def _rows_by_numpy(tall: Array) -> list[int]:
    taken: list[int] = []
    for column in tall.T:
        sizes = abs(column)
        sizes[taken] = -1
        taken.append(row := int(sizes.argmax()))
        if sizes[row] > 0:
            tall -= (column / column[row])[:, None] * tall[row]
    return taken


def column_order(matrix: Array) -> Array:
    """The columns in the order in which QR takes them. The entries should be at most about 1."""
    if matrix.size > _SMALL_CELLS:
        from scipy.linalg import qr

        return np.asarray(qr(matrix, mode="r", pivoting=True, check_finite=False)[1])
    columns, is_left = matrix.T.copy(), np.ones(matrix.shape[1], dtype=bool)
    taken: list[int] = []
    for _ in range(min(matrix.shape)):
        squares = np.einsum("ij,ij->i", columns, columns)
        squares[taken] = -1
        taken.append(longest := int(squares.argmax()))
        if squares[longest] > 0:
            columns -= (columns @ columns[longest] / squares[longest])[:, None] * columns[longest]
    is_left[taken] = False
    return np.append(np.array(taken, dtype=int), np.flatnonzero(is_left))
