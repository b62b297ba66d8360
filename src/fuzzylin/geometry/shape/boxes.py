"""Sets that are boxes in their frame, as the cuts of independent equations are.

Such a set is a parallelepiped in the user's variables. Its vertices are all choices of one end per
coordinate.
"""

import numpy as np

from fuzzylin.engines.lp.sides import Sides
from fuzzylin.numbers.scalars import Array, filled, finite, is_exact
from fuzzylin.work.budget import MAX_VERTICES, too_many

# The corners may take this many numbers for each vertex that is allowed. This bounds the memory.
_CELLS_PER_VERTEX = 50


def box_limits(sides: Sides) -> Array | None:
    """Rows of least and greatest coordinates if every closed side bounds one coordinate; else None."""
    size, count = sides.dimension, len(sides.limits) // 2
    if size > 1 and count > size and np.count_nonzero(sides.matrix[: size + 1]) > size + 1:
        # The first few rows usually show that it is no box, without a look at the rest.
        head = finite(sides.limits.reshape(2, -1)[:, : size + 1]).any(axis=0)
        if (np.count_nonzero(sides.matrix[: size + 1][head], axis=1) > 1).any():
            return None
    closed = np.flatnonzero(finite(sides.limits))
    normals = sides.normals(closed)
    rows, axes = np.nonzero(normals)
    if len(rows) > len(closed):
        return None
    # A side factor · z ≤ limit bounds −z or z, by its sign. The nearest side of each kind counts.
    factors = normals[rows, axes]
    reach = filled((2, size), np.inf, sides.exact)
    np.minimum.at(
        reach, (np.asarray(factors > 0, dtype=int), axes), sides.limits[closed[rows]] / abs(factors)
    )
    return np.asarray(reach * [[-1], [1]])


def box_corners(limits: Array, max_vertices: int) -> tuple[Array, Array]:
    """The vertices and the rays of a box in which each coordinate has a closed end."""
    size, closed = limits.shape[1], finite(limits)
    two_ended = np.flatnonzero(closed.all(axis=0))
    count, most = 2 ** len(two_ended), _CELLS_PER_VERTEX * max(max_vertices, MAX_VERTICES) // max(size, 1)
    if count > min(max_vertices, most):
        raise too_many(min(max_vertices, most), size)
    vertices = np.tile(np.where(closed[0], limits[0], limits[1]), (count, 1))
    # The bits of a vertex's number say which end it takes in each coordinate.
    choices = np.arange(count)[:, None] >> np.arange(len(two_ended)) & 1
    vertices[:, two_ended] = limits[choices, two_ended]
    ends, axes = np.nonzero(~closed)
    rays = filled((len(axes), size), 0, is_exact(limits))
    rays[np.arange(len(axes)), axes] += (2 * ends - 1).astype(limits.dtype)
    return vertices, rays
