"""The order in which the vertices of a plane set are listed."""

import math

import numpy as np

from fuzzylin.numbers.scalars import Array, is_exact


def counter_clockwise(vertices: Array, rays: Array) -> Array:
    """The vertices of a plane set along its boundary, with the inside on the left.

    A bounded set starts at its leftmost vertex; an unbounded one where the boundary comes in from afar.
    """
    if len(vertices) < 2:
        return vertices
    if len(rays):
        # Seen along a direction in which the set runs off, the boundary is the graph of a function.
        ray_x, ray_y = rays.sum(axis=0)
        return np.asarray(vertices[np.argsort(ray_y * vertices[:, 0] - ray_x * vertices[:, 1])])
    return _by_lower_and_upper_hull(vertices) if is_exact(vertices) else _by_angle(vertices)


def _by_angle(vertices: Array) -> Array:
    """By the angle about their mean. Sorted from left to right, floats could swap a vertical edge's ends."""
    xs, ys = vertices.T.tolist()
    x, y, start = math.fsum(xs) / len(xs), math.fsum(ys) / len(xs), xs.index(min(xs))
    width, depth = max(xs) - min(xs) or 1.0, max(ys) - min(ys) or 1.0
    order = sorted(range(len(xs)), key=lambda i: math.atan2((ys[i] - y) / depth, (xs[i] - x) / width))
    return np.asarray(vertices[order[order.index(start) :] + order[: order.index(start)]])


def _by_lower_and_upper_hull(vertices: Array) -> Array:
    """Rightward below the line from the leftmost vertex to the rightmost, and then back above it."""
    points = sorted(vertices.tolist())
    (left, bottom), (right, top) = points[0], points[-1]
    below, above = [points[0]], [points[-1]]
    for x, y in points[1:-1]:
        (above if (right - left) * (y - bottom) > (top - bottom) * (x - left) else below).append([x, y])
    return np.array([*below, above[0], *above[:0:-1]], dtype=object)
