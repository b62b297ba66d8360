"""Groups of nearby points, so that many points need not each be checked against many sides."""

import numpy as np

from fuzzylin.numbers.scalars import Array

_GROUP = 256
_MANY_PAIRS = 20_000_000
_MANY_SIDES = 1000
_FEW_COLUMNS = 5  # in more dimensions, the box around a group meets most sides


def neighbourhoods(points: Array, sides: int) -> list[Array] | None:
    """The indices of the points in small, compact groups; None if that would save nothing."""
    if sides < _MANY_SIDES or len(points) * sides < _MANY_PAIRS or points.shape[1] > _FEW_COLUMNS:
        return None
    if len(points) <= 2 * _GROUP:
        return None
    from scipy.spatial import KDTree

    order = KDTree(points / np.maximum(np.ptp(points, axis=0), 1e-300)).indices
    return np.array_split(order, 1 << (len(points) // _GROUP).bit_length())
