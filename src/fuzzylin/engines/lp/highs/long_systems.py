"""A quick start for systems with thousands of bands and about as many coordinates, such as chains.

A band is a row between two different limits. From the slack basis such a system needs a pivot for each row,
and each pivot takes time in proportion to its length. From a basis that already holds the coordinates, the
dual simplex method's bound-flipping ratio test moves thousands of rows across their bands in one step
(Maros, "A generalized dual phase-2 simplex algorithm").
"""

import numpy as np
from scipy.sparse.csgraph import maximum_bipartite_matching

from fuzzylin.engines.linalg.matrices import with_short_indices
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.engines.lp.standard_form import Box, StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import HIGHS

# With fewer bands than this, HiGHS's own start is quick enough.
_MANY_ROWS = 2000
# The size of the perturbation: far above HiGHS's tolerances, and far below the true costs of about 1.
_TILT = 1e-3


def has_many_bands(sides: Sides) -> bool:
    """Whether thousands of rows of several entries lie between two different limits."""
    if isinstance(sides.matrix, np.ndarray):
        return False
    widths = sides.limits.reshape(2, -1).sum(axis=0)
    is_band = (widths > 100 * HIGHS) & (widths < np.inf)
    return int((is_band & (np.diff(sides.matrix.indptr) > 1)).sum()) > _MANY_ROWS


def is_long(form: StandardForm) -> bool:
    """Whether there are thousands of rows, and nearly as many as coordinates or more."""
    return bool(form.matrix.shape[0] > max(_MANY_ROWS, 0.9 * form.size))


def matched_basis(form: StandardForm) -> Array:
    """A mask of basic coordinates and rows, from a maximum matching of coordinates to rows."""
    rows = maximum_bipartite_matching(with_short_indices(form.matrix.copy()))
    return np.append(rows >= 0, ~np.isin(np.arange(form.matrix.shape[0]), rows))


def tilt(form: StandardForm, box: Box) -> Array | None:
    """A small perturbation of the objective for a long system; None for any other.

    Without it the bands all tie in the ratio test, and the dual method takes them one by one.
    """
    widths = (box.upper - box.lower)[form.size :]
    is_band = (widths > 100 * HIGHS) & (widths < np.inf)
    if not is_long(form) or is_band.sum() <= _MANY_ROWS:
        return None
    return np.asarray(form.transposed @ (_TILT * np.cos(np.arange(len(widths))) * is_band))
