"""Nearby points: compact groups of them, and repeats.

A side that holds on the bounding box of a group holds for all its points. So with compact groups, checking
many vertices against many sides needs only a few of the pairs.
"""

import numpy as np

from fuzzylin.numbers.scalars import Array

_GROUP = 256  # A group has at most about this many points.
# With fewer pairs of a point and a side, or with fewer sides, checking them all is quicker than grouping.
_MANY_PAIRS = 20_000_000
_MANY_SIDES = 1000
# In more dimensions, the box around a group crosses most sides.
_FEW_COLUMNS = 5


def neighbourhoods(points: Array, sides: int) -> list[Array] | None:
    """The indices of the points in small, compact groups; None if that would save nothing."""
    if sides < _MANY_SIDES or len(points) * sides < _MANY_PAIRS or points.shape[1] > _FEW_COLUMNS:
        return None
    if len(points) <= 2 * _GROUP:
        return None
    from scipy.spatial import KDTree

    # A k-d tree halves the points again and again, so equal parts of its order are its compact cells.
    order = KDTree(points / np.maximum(np.ptp(points, axis=0), 1e-300)).indices
    return np.array_split(order, 1 << (len(points) // _GROUP).bit_length())


def repeats(points: Array, radius: float) -> Array:
    """The places of the points that differ from an earlier one by at most `radius` in every coordinate."""
    if len(points) < 2:
        return np.zeros(0, dtype=int)
    # Close points are close along any direction, so one sort usually shows that there are none.
    direction = np.cos(np.arange(1.0, points.shape[1] + 1))
    along = np.sort(points @ direction)
    if (along[1:] - along[:-1]).min() > 2 * radius * len(direction) + 1e-15 * abs(along).max():
        return np.zeros(0, dtype=int)
    from scipy.spatial import KDTree

    return np.asarray(KDTree(points).query_pairs(radius, p=np.inf, output_type="ndarray")[:, 1])
