"""The linear systems of an interior-point method, in which only the diagonal changes from step to step.

    [ D   Rᵀ ] [ Δx ]
    [ R  −E  ] [ Δy ]  =  right side,      D > 0 and E > 0 diagonal

Such a matrix has triangular factors in every order of its rows (Vanderbei, "Symmetric quasidefinite
matrices"). So the order can be chosen once, for sparsity: the rows of R with one entry, then x, and then the
other rows by minimum degree. That is the method of normal equations. Only a very small pivot is exchanged for
another. On a genome-scale model these factors are ten times sparser than those with partial pivoting, but
they can lose digits. So every solution is refined and checked, and each failure makes the pivoting stricter.
"""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu

from fuzzylin.engines.linalg.matrices import Sparse, with_short_indices
from fuzzylin.engines.quadratic.equalities import factorized
from fuzzylin.numbers.scalars import Array

_FEW_VARIABLES = 200  # Up to here, pivoting costs too little to be worth avoiding.
_MOST_FILL = 50  # The normal equations may have this many times the entries of R.
_LEAST_PIVOTS = (1e-6, 1e-4, 3e-3)  # A diagonal pivot is kept unless it is below this share of its column.
_REFINEMENTS = 6  # Factors that need more rounds of iterative refinement than this count as failed.
_BACKWARD_ERROR = 1e-8  # A step may miss an equation by this share of the sum of its absolute terms.
_LEAST_TERMS = 1e-3  # This is added to that sum, which may be 0. The rows are scaled to sizes near 1.


class NewtonSystems:
    """The systems of one sparse matrix R."""

    def __init__(self, rows: Sparse) -> None:
        count, width = rows.shape
        self._order, self._least_pivots = _sparse_order(rows), list(_LEAST_PIVOTS)
        whole = sparse.csr_array(sparse.bmat([[None, rows.T], [rows, None]]) + sparse.identity(count + width))
        order = np.arange(count + width) if self._order is None else self._order
        self._matrix = with_short_indices(sparse.csc_matrix(whole[order][:, order]))
        columns = np.repeat(np.arange(count + width), np.diff(self._matrix.indptr))
        self._diagonal = np.flatnonzero(self._matrix.indices == columns)

    def solver(self, diagonal: Array) -> Callable[[Array], Array]:
        """The solver for the diagonal (D, −E). It serves until the next one is made."""
        matrix, order = self._matrix, self._order
        matrix.data[self._diagonal] = diagonal if order is None else diagonal[order]
        if order is None:
            return factorized(matrix)
        factors = cache(partial(_in_symmetric_order, matrix, "NATURAL"))
        pivoted = cache(partial(factorized, matrix))

        def solve(values: Array) -> Array:
            step, ordered, found = np.empty(len(values)), values[order], None
            while (
                self._least_pivots
                and (found := _refined(matrix, factors(self._least_pivots[0]), ordered)) is None
            ):
                self._least_pivots.pop(0)  # The later steps are no better conditioned than this one.
            step[order] = pivoted()(ordered) if found is None else found
            return step

        return solve


def _sparse_order(rows: Sparse) -> Array | None:
    """The order of the normal equations; None if they are small, or would not be sparse."""
    width, lengths = rows.shape[1], np.diff(rows.indptr)
    single, long = np.flatnonzero(lengths <= 1), np.flatnonzero(lengths > 1)
    pattern = sparse.csr_array(rows[long] != 0).astype(float)
    if (
        width <= _FEW_VARIABLES
        or not long.size
        or (np.bincount(pattern.indices) ** 2).sum() > _MOST_FILL * rows.nnz
    ):
        return None
    normal = sparse.csc_matrix(pattern @ pattern.T + sparse.identity(len(long)))
    factors = _in_symmetric_order(with_short_indices(normal), "MMD_AT_PLUS_A", 0)
    assert factors  # The matrix is positive definite.
    return np.concatenate([width + single, np.arange(width), width + long[np.argsort(factors.perm_c)]])


def _in_symmetric_order(matrix: Sparse, order: str, least_pivot: float) -> SuperLU | None:
    """LU factors that keep to the diagonal pivots where those are large enough; None on failure."""
    try:
        return splu(matrix, order, diag_pivot_thresh=least_pivot, options={"SymmetricMode": True})
    except RuntimeError:  # A pivot has cancelled to 0.
        return None


@np.errstate(all="ignore")  # Poor factors may overflow, and then fail the check.
def _refined(matrix: Sparse, factors: SuperLU | None, values: Array) -> Array | None:
    """The solution by iterative refinement; None if its residual stays too large."""
    if factors is None:
        return None
    step, residual, magnitudes = np.zeros(len(values)), values, abs(matrix)
    for _ in range(_REFINEMENTS):
        step += factors.solve(residual)
        residual = values - matrix @ step
        if (abs(residual) <= _BACKWARD_ERROR * (magnitudes @ abs(step) + abs(values) + _LEAST_TERMS)).all():
            return step
    return None
