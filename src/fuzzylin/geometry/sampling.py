"""Uniform points of a bounded polyhedron with an interior."""

import numpy as np

from fuzzylin.engines.programs import Maximizer
from fuzzylin.engines.progress import Progress
from fuzzylin.engines.rational import rounded
from fuzzylin.engines.sides import Sides
from fuzzylin.numbers.scalars import Array

_BLOCK_CELLS = 1_000_000
_LEAST_ACCEPTED = 0.002  # below this share of the draws from a box, walking is quicker


def uniform_points(sides: Sides, centre: Array, count: int, rng: np.random.Generator) -> Array:
    """Independent draws by rejection from a snug box, or else the ends of long hit-and-run walks."""
    centre, size = rounded(centre), sides.dimension
    if not size or not count:
        return np.tile(centre, (count, 1))
    matrix = rounded(sides.matrix)
    limits = rounded(sides.limits) - np.concatenate([-matrix @ centre, matrix @ centre])
    rounder = Maximizer(Sides(matrix, limits, np.zeros(len(limits)), sides.axes))
    closed = np.flatnonzero(np.isfinite(limits))
    normals, limits = rounder.sides.normals(closed), limits[closed]
    # Try the frame's own box, and boxes along the axes of the last one's touching points.
    boxes = [_box(rounder, np.eye(size))]
    for _ in range(2):
        boxes.append(_box(rounder, np.linalg.inv(_shape(boxes[-1][2], boxes[-1][1]))))
    corner, edges, _ = min(boxes, key=lambda box: np.linalg.slogdet(box[1])[1])
    points = _by_rejection(normals, limits, corner, edges, count, rng)
    if points is None:
        _, edges, extremes = boxes[-1]
        points = _by_walking(normals, limits, extremes, _shape(extremes, edges), count, rng)
    return np.asarray(centre + points)


def _box(maximizer: Maximizer, directions: Array) -> tuple[Array, Array, Array]:
    """The corner and edges (as columns) of the least box square to `directions`, and where it touches."""
    directions = directions / abs(directions).max(axis=1, keepdims=True)
    found = maximizer.optima(np.vstack([-directions, directions]), np.zeros(2 * len(directions)))
    below, above = found.values.reshape(2, -1)
    inverse = np.linalg.inv(directions)
    return inverse @ -below, inverse * (below + above), found.points


def _shape(points: Array, edges: Array) -> Array:
    """Columns that span a cloud of points as its principal axes do; `edges` keep them from being flat."""
    cloud = np.hstack([(points - points.mean(axis=0)).T / len(points) ** 0.5, 1e-3 * edges])
    axes, lengths, _ = np.linalg.svd(cloud, full_matrices=False)
    return np.asarray(axes * lengths)


def _by_rejection(
    normals: Array, limits: Array, corner: Array, edges: Array, count: int, rng: np.random.Generator
) -> Array | None:
    # Sides that the box does not reach cost time and reject nothing.
    matters = normals @ corner + np.maximum(normals @ edges, 0).sum(axis=1) > limits
    normals, limits = normals[matters], limits[matters]
    block = max(16, min(max(4 * count, 1000), _BLOCK_CELLS // max(len(limits), len(corner))))
    accepted, found, drawn = [], 0, 0
    while found < count:
        points = corner + rng.random((block, len(corner))) @ edges.T
        accepted.append(points[(points @ normals.T <= limits).all(axis=1)])
        found, drawn = found + len(accepted[-1]), drawn + block
        if found + 4 < _LEAST_ACCEPTED * drawn:
            return None
    return np.concatenate(accepted)[:count]


def _by_walking(
    normals: Array, limits: Array, extremes: Array, shape: Array, count: int, rng: np.random.Generator
) -> Array:
    """Each point ends a walk of its own. A first crowd of walkers learns the shape that the steps take."""
    size = len(shape)
    crowd = np.tile(extremes.mean(axis=0) / 2, (max(64, 4 * size), 1))
    block = max(len(crowd), _BLOCK_CELLS // 16 // len(limits))
    sweeps = 10 + 2 * min(size, 30)
    with Progress("Sampling", 4 + -(-count // block)) as progress:
        for _ in range(4):
            crowd = _walked(normals, limits, crowd, shape, 8, rng)
            shape = _shape(crowd, 100 * shape)
            progress.advance()
        parts = []
        for start in range(0, count, block):
            starts = crowd[rng.integers(len(crowd), size=min(block, count - start))]
            parts.append(_walked(normals, limits, starts, shape, sweeps, rng))
            progress.advance()
    return np.concatenate(parts)


def _walked(
    normals: Array, limits: Array, points: Array, shape: Array, sweeps: int, rng: np.random.Generator
) -> Array:
    """Move each point to a uniform place on its chord, along one direction after another."""
    for _ in range(sweeps):
        directions = shape @ np.linalg.qr(rng.normal(size=shape.shape))[0]
        slacks = limits[:, None] - normals @ points.T
        moves = rng.random(points.T.shape)
        for move, rates in zip(moves, (normals @ directions).T, strict=True):
            nearness = rates[:, None] / np.maximum(slacks, 1e-300)
            back, forth = 1 / nearness.min(axis=0), 1 / nearness.max(axis=0)
            move[:] = back + move * (forth - back)
            slacks -= rates[:, None] * move
        points = points + moves.T @ directions.T
    return points
