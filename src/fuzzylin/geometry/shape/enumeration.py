"""The vertices and rays of a polyhedron within its affine hull, in the coordinates of a dense frame.

There the set has full dimension and no lines, so by the Minkowski–Weyl theorem it is

    conv(vertices) + cone(rays).

`method_in_frame` chooses among the corners of a box, Qhull, and the double description method.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple, cast

import numpy as np

from fuzzylin.engines.hulls.cone import Cone
from fuzzylin.engines.hulls.double_description import exact_cone
from fuzzylin.engines.hulls.neighbours import repeats
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.linalg.scaling import max_normalized
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.errors import NumericalError
from fuzzylin.geometry.optimization.interior import Interior
from fuzzylin.geometry.shape.boxes import box_corners, box_limits
from fuzzylin.geometry.shape.false_vertices import false_vertices
from fuzzylin.numbers.scalars import Array, finite
from fuzzylin.tolerances import CLEAR_MARGIN, ENDLESS_VERTEX, SAME_VERTEX, VIOLATION
from fuzzylin.work.budget import working_limit
from fuzzylin.work.method import Method

# Above this dimension, merging the faces of a degenerate hull can take Qhull minutes.
_QHULL_DIMENSIONS = 8


class Generators(NamedTuple):
    """The vertices and the extreme rays of a set, as rows."""

    vertices: Array
    rays: Array

    @classmethod
    def of_cone(cls, rows: Array) -> "Generators":
        """From rows (v, w), each the vertex v / w, or the ray v if w is 0. Integers give fractions."""
        is_ray = np.asarray(rows[:, -1] == 0, dtype=bool)
        divided: np.ufunc = _ratios if rows.dtype == object else np.divide
        return cls(divided(rows[~is_ray, :-1], rows[~is_ray, -1:]), divided(rows[is_ray, :-1], 1))


_ratios = cast(np.ufunc, np.frompyfunc(Fraction, 2, 1))


def method_in_frame(sides: Sides) -> Method[Callable[[Interior, int], Generators]]:
    """The method for these sides. It takes the interior, and the most vertices that are allowed."""
    if box_limits(sides) is not None:
        return Method(by_box_corners, "the set is a box in the values of its rows")
    if sides.exact:
        return Method(by_double_description, "the data are fractions")
    if sides.dimension > _QHULL_DIMENSIONS:
        return Method(by_double_description, f"there are over {_QHULL_DIMENSIONS} dimensions")
    return Method(by_qhull, "the data are floats, in few dimensions")


def by_box_corners(interior: Interior, max_vertices: int) -> Generators:
    limits = box_limits(interior.sides)
    assert limits is not None
    return Generators(*box_corners(limits, max_vertices))


def by_double_description(interior: Interior, max_vertices: int) -> Generators:
    """By exact arithmetic. Floats are taken as exact, and the artefacts of their rounding are removed."""
    sides = interior.sides
    if sides.exact:
        return Generators.of_cone(cone_of(sides, max_vertices).generators)
    depth, rows = _slacks(interior).min(), cone_of(sides, max_vertices).generators
    closed = np.flatnonzero(finite(sides.limits))
    normals, limits = sides.normals(closed), sides.limits[closed]
    lengths = abs(rows[:, :-1]).max(axis=1)
    directions = rounded(rows[:, :-1] / np.maximum(lengths, 1)[:, None])
    if not _is_boxed_in(sides):
        # Sides that are parallel but for rounding meet far away. Such a vertex is really a ray.
        is_open = (directions @ normals.T).max(axis=1) <= VIOLATION
        is_far = lengths > rows[:, -1] * int(ENDLESS_VERTEX * (1 + np.median(abs(limits))))
        rows[is_open & is_far, -1] = 0
    is_ray = np.asarray(rows[:, -1] == 0, dtype=bool)
    vertices = rounded(rows[~is_ray, :-1] / rows[~is_ray, -1:])
    rays = directions[is_ray]
    # In a very thin set the long sides are all nearly dependent, and the vertices between them are real.
    if depth > CLEAR_MARGIN:
        vertices = vertices[~false_vertices(normals, limits, vertices, rays)]
    return _without_repeats(Generators(vertices, rays), interior.point, depth, interior.noise(vertices))


def cone_of(sides: Sides, max_vertices: int) -> Cone:
    """The cone in integers over dense sides that leave no line."""
    closed = np.flatnonzero(finite(sides.limits))
    rows, signs = closed % len(sides.matrix), np.where(closed < len(sides.matrix), -1, 1).astype(object)
    (numerators, denominators), (above, below) = _as_ratios(sides.matrix), _as_ratios(sides.limits[closed])
    # A side ±row · z ≤ limit becomes c · (z, 1) ≤ 0, and c is multiplied by its common denominator.
    numerators = np.column_stack([numerators[rows] * signs[:, None], -above])
    denominators = np.column_stack([denominators[rows], below])
    common = np.array([math.lcm(*row) for row in denominators.tolist()], dtype=object)
    return exact_cone(numerators * (common[:, None] // denominators), max_vertices)


def _as_ratios(values: Array) -> tuple[Array, Array]:
    """The exact numerators and denominators of floats or fractions."""
    pairs = np.array([value.as_integer_ratio() for value in values.ravel().tolist()], dtype=object)
    numerators, denominators = pairs.reshape(-1, 2).T
    return numerators.reshape(values.shape), denominators.reshape(values.shape)


def by_qhull(interior: Interior, max_vertices: int) -> Generators:
    """From the convex hull of the polar set. Exact arithmetic takes over if that answer fails its checks."""
    from fuzzylin.engines.hulls.qhull import float_generators

    sides, slacks = interior.sides, _slacks(interior)
    depth = slacks.min()
    # Move the origin to the interior point, and scale so that the nearest side has the limit 1.
    centred = sides.changed(np.divide(slacks, depth, out=slacks))
    found = float_generators(centred, working_limit(max_vertices, sides.dimension, False))
    if not found:
        return by_double_description(interior, max_vertices)
    rows, used = found
    # A ray is false if the set is surely bounded, and doubtful if it may end at a very far side.
    has_rays = (rows[:, -1] == 0).any()
    if has_rays and (_is_boxed_in(sides) or _has_far_sides(centred)):
        return by_double_description(interior, max_vertices)
    offsets, rays = Generators.of_cone(rows)
    # Only the sides that the vertices can reach add their rounding to them.
    near = used[centred.limits[used] <= 1 + 2 * abs(offsets).max()]
    noise = interior.frame.rounding(near, interior.point).max(initial=0)
    return _without_repeats(Generators(interior.point + depth * offsets, rays), interior.point, depth, noise)


def _slacks(interior: Interior) -> Array:
    """How far the interior point is inside each side. All must be positive."""
    slacks = interior.sides.slacks(interior.point)
    if not slacks.min() > 0:
        raise NumericalError(
            "The polyhedron is too thin for its vertices to be found in floats. Use exact mode."
        )
    return np.asarray(slacks)


def _is_boxed_in(sides: Sides) -> bool:
    """Whether each coordinate has two limits of its own, so that there is no ray."""
    return sides.axes is not None and bool(np.isfinite(sides.limits.reshape(2, -1)[:, sides.axes]).all())


def _has_far_sides(centred: Sides) -> bool:
    """Whether some side is so far that Qhull may have taken it for infinity."""
    limits = centred.limits.reshape(2, -1)
    return bool((abs(centred.matrix).max(axis=1) < SAME_VERTEX * np.where(limits < np.inf, limits, 0)).any())


def _without_repeats(found: Generators, centre: Array, depth: float, noise: float) -> Generators:
    """The generators without those that differ from another only by rounding.

    `depth` is the distance from the centre to the nearest side.
    """
    vertices, rays = found
    # The length of a very thin set says nothing of how close its distinct vertices are.
    size = abs(vertices - centre).max() if depth > CLEAR_MARGIN else 0
    radius = min(depth / 2, max(noise, SAME_VERTEX * size))
    if len(rays):
        rays = max_normalized(rays)
        rays[abs(rays) < 10 * VIOLATION] = 0
        rays = np.delete(rays, repeats(rays, 10 * SAME_VERTEX), axis=0)
    return Generators(np.delete(vertices, repeats(vertices, radius), axis=0), rays)
