"""The shortest solution of sparse equations whose rows may be dependent."""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fuzzylin.engines.linalg.matrices import Sparse, with_short_indices
from fuzzylin.numbers.scalars import Array

_RIDGE = 1e-7  # on both diagonals, so that singular values well above it are met in one step


def least_norm_solver(matrix: Sparse, steps: int) -> Callable[[Array], Array]:
    """The function from columns of values to the shortest x with matrix @ x = values, for rows of about 1.

    It factorises the augmented system, since a full column would make the normal equations dense. Each of
    the `steps` undoes more of the ridge that stands in for the missing rank.
    """
    count, size = matrix.shape
    blocks = [[_RIDGE * sparse.identity(size), matrix.T], [matrix, -_RIDGE * sparse.identity(count)]]
    factors = splu(with_short_indices(sparse.csc_array(sparse.bmat(blocks))), "COLAMD")

    def solve(values: Array) -> Array:
        x = np.zeros((size, values.shape[1]))
        for _ in range(steps):
            x += factors.solve(np.vstack([0 * x, values - matrix @ x]))[:size]
        return x

    return solve
