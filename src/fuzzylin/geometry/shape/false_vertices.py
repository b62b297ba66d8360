"""False vertices: points inside an edge, where sides cross that are dependent but for rounding.

At a true vertex, the normals of the tight sides span the space. If their smallest singular value is only
rounding, and the set goes on both ways along that singular vector, the point is no vertex.
"""

import numpy as np

from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import VIOLATION

_BLOCK_CELLS = 1 << 20  # This bounds a temporary array.


def false_vertices(normals: Array, limits: Array, vertices: Array, rays: Array) -> Array:
    """A mask of the false ones among the computed vertices of normals · z ≤ limits."""
    is_false, step = np.zeros(len(vertices), dtype=bool), max(1, _BLOCK_CELLS // normals.size)
    lengths, noise = abs(normals).sum(axis=1), VIOLATION * (1 + abs(vertices).max(axis=1))
    for start in range(0, len(vertices), step):
        block = slice(start, start + step)
        is_tight = vertices[block] @ normals.T >= limits - np.outer(noise[block], lengths)
        values = np.linalg.svd(is_tight[:, :, None] * normals, compute_uv=False)
        for at in start + np.flatnonzero(values[:, -1] <= VIOLATION * values[:, 0]):
            # A point of the set is tight on all these sides just if it is tight on their sum.
            rows, vertex = normals[is_tight[at - start]], vertices[at]
            total = rows.sum(axis=0) / abs(rows).sum()
            on_face = vertices @ total >= vertex @ total - np.maximum(noise, noise[at])
            steps = np.vstack([vertices[on_face] - vertex, rays[rays @ total >= -VIOLATION]])
            along = steps @ np.linalg.svd(rows)[2][-1]
            is_false[at] = along.min() < 0 < along.max()
    return is_false
