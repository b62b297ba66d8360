"""A quick, unchecked solution of a small dense program. It may steer a search, but must never decide one."""

import numpy as np

from fuzzylin.numbers.scalars import Array


def likely_vertex(matrix: Array, target: Array, caps: Array, limits: Array) -> Array | None:
    """A vertex z ≥ 0 with matrix @ z = target and caps @ z ≤ limits; None if there seems to be none.

    The entries of each row should be of about the size 1. The columns are scaled here.
    """
    from scipy.optimize import linprog

    sizes = abs(np.vstack([matrix, caps])).max(axis=0)
    sizes[sizes == 0] = 1
    found = linprog(np.ones(len(sizes)), caps / sizes, limits, matrix / sizes, target, method="highs-ds")
    return np.asarray(np.maximum(found.x, 0) / sizes) if found.status == 0 else None
