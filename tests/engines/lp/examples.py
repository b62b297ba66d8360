"""Small sets of sides for the tests of linear programs."""

import numpy as np
import pytest
from scipy import sparse

from fuzzylin.engines.lp.sides import Sides

INF, ZERO = np.inf, np.zeros(1)
forms = pytest.mark.parametrize("form", [np.asarray, sparse.csr_array], ids=["dense", "sparse"])


def between(matrix, lower, upper, slopes=0):
    limits = np.append(-np.asarray(lower, float), upper)
    return Sides(matrix, limits, np.zeros(len(limits)) + slopes)


def triangle(form=np.asarray, far=INF):
    """x, y ≥ 0 and x + y ≤ 1, and a third coordinate from 0 to `far`."""
    return between(form(np.vstack([np.eye(3), [1, 1, 0]])), [0, 0, 0, -INF], [INF, INF, far, 1])
