"""The adapter for Qhull: vertices and rays in floats, and the volume in few dimensions.

With the origin inside, the set is polar · z ≤ 1, and its vertices are the facets of the convex hull of the
rows of `polar` (Barber, Dobkin and Huhdanpaa, "The Quickhull algorithm for convex hulls").

Qhull cannot be stopped, and is wrong on unbounded sets. So it gets a working set of sides whose number of
vertices is known to be affordable, after a projective map that makes the set bounded. Every vertex that it
returns is checked against all sides.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, HalfspaceIntersection, QhullError

from fuzzylin.engines.hulls.neighbours import neighbourhoods
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.engines.working_set import among_least, by_working_set, most_violated
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CERTIFIED, FAR_VERTEX, VIOLATION
from fuzzylin.work.budget import most_vertices, too_many
from fuzzylin.work.progress import Progress

# The first working set has at most about this many sides.
_FIRST_SIDES = 512
# McMullen's upper bound on the number of vertices may be this many times the limit, since few sets near it.
_WORST_CASE = 10
# A run that cannot have more vertices than this ends too soon for anyone to interrupt it.
_QUICK_VERTICES = 20_000
# So many products of a side and a generator stay in the processor's cache.
_CACHED_CELLS = 1 << 17
# A side is dropped only if the set gets less than this share of the way to it, which allows for rounding.
_OUT_OF_REACH = 0.99
# Sides whose normals have a smaller condition number than this surely leave no line.
_WELL_CONDITIONED = 1e3


class _Round(NamedTuple):
    """The generators of a working set, and their greatest violation of each other side that is in reach."""

    generators: Array
    working: Array
    in_reach: Array
    excess: Array


def float_generators(sides: Sides, limit: int) -> tuple[Array, Array] | None:
    """Rows (v, w) for a set that holds no line: the vertex v / w, or the ray v if w is 0.

    It also returns the final working set, which includes every side that shapes the set. Each side must be at
    least 1 from the origin. None means that Qhull's answer failed its checks.
    """
    norms = np.sqrt(np.einsum("ij,ij->i", sides.matrix, sides.matrix))
    with np.errstate(divide="ignore", over="ignore"):
        distances = (sides.limits.reshape(2, -1) / norms).ravel()  # from the origin
    # The set only shrinks as sides are added, so a side that it cannot reach is dropped for good.
    is_in_reach = sides.limits < np.inf
    size, count = sides.dimension, int(is_in_reach.sum())

    def solve(working: Array) -> _Round | None:
        is_long = most_vertices(len(working), size) > _QUICK_VERTICES
        work = partial(_intersected, _polar(sides, working))
        generators = _interruptible(work, progress) if is_long else work()
        if generators is None:
            return None
        if len(generators) > limit:
            raise too_many(limit, size)
        # Drop the sides that lie outside a ball, or else a box, around the vertices so far.
        if len(working) < count and generators[:, -1].min() > 0:
            vertices = generators[:, :-1] / generators[:, -1:]
            radius = np.linalg.norm(vertices, axis=1).max()
            np.logical_and(is_in_reach, distances <= radius / _OUT_OF_REACH, out=is_in_reach)
            near = np.flatnonzero(is_in_reach)
            is_in_reach[near] = abs(_polar(sides, near)) @ abs(vertices).max(axis=0) > _OUT_OF_REACH
        in_reach = np.flatnonzero(is_in_reach)
        excess = _violations(_polar(sides, in_reach), generators)
        is_used = np.isin(in_reach, working, kind="table")
        # A vertex that violates a side that Qhull was given shows that Qhull went wrong.
        if excess[is_used].max(initial=0) > CERTIFIED:
            return None
        return _Round(generators, working, in_reach, np.where(is_used, 0, excess))

    def wanted(found: _Round, working: Array) -> Array:
        most = _affordable(len(working), size, len(found.generators), limit)
        added = found.in_reach[most_violated(found.excess, VIOLATION, most)]
        progress.advance(len(added))
        return np.asarray(added)

    with Progress("Vertices", count) as progress:
        found = by_working_set(_first_sides(sides, distances, limit), solve, wanted)
    if found is None:
        return None
    weights = found.generators[:, -1]
    return None if ((weights != 0) & (weights < FAR_VERTEX)).any() else (found.generators, found.working)


def _interruptible(work: Callable[[], Array | None], progress: Progress) -> Array | None:
    """Qhull never looks for Ctrl-C, so it runs in a thread that can be left behind."""
    outcome: Future[Array | None] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except Exception as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([outcome], timeout=0.1).done:
        progress.advance(0)
    return outcome.result()


def _polar(sides: Sides, chosen: Array) -> Array:
    """Some sides as the rows of polar · z ≤ 1."""
    return np.asarray(sides.normals(chosen) / sides.limits[chosen, None])


def _first_sides(sides: Sides, distances: Array, limit: int) -> Array:
    """The first working set: as many of the nearest sides as are affordable, and enough to leave no line."""
    is_closed = sides.limits < np.inf
    count, size = int(is_closed.sum()), sides.dimension
    if count <= _FIRST_SIDES and most_vertices(count, size) <= _WORST_CASE * limit:
        return np.flatnonzero(is_closed)
    safe = min(count, max(_FIRST_SIDES, size + 1))
    while safe > size + 1 and most_vertices(safe + 1, size) > limit:
        safe -= 1 + safe // 16
    if safe >= count:
        return np.flatnonzero(is_closed)
    nearest = among_least(distances, safe)
    if len(nearest) >= size and np.linalg.cond(_polar(sides, nearest)) < _WELL_CONDITIONED:
        return nearest
    # The nearest sides may all be parallel to some line, so add a basis of all the normals.
    closed = np.flatnonzero(is_closed)
    return np.union1d(nearest[: safe - size], closed[find_basis(_polar(sides, closed), np.ones(count)).rows])


def _affordable(sides: int, size: int, vertices: int, limit: int) -> int:
    """How many sides to add at once, so that the vertices stay within about twice the limit.

    By McMullen's upper bound theorem, in d dimensions their number grows at worst like sides^⌊d/2⌋.
    """
    growth = min(16.0, 2 * limit / vertices)
    return max(1, int(max(sides - size, 1) * (growth ** (1 / max(size // 2, 1)) - 1)))


def _intersected(polar: Array) -> Array | None:
    """The generators (v, w) of polar · z ≤ 1 from Qhull; None if its answer is not to be trusted."""
    # The origin of the polar stands for the side at infinity. Moving the polar's centre to the origin is a
    # projective map, under which the set becomes bounded.
    centre = polar.sum(axis=0) / (len(polar) + 1)
    halfspaces = np.full((len(polar) + 1, len(centre) + 1), -1.0)
    halfspaces[:-1, :-1], halfspaces[-1, :-1] = polar - centre, -centre
    try:
        with np.errstate(all="ignore"):
            found = HalfspaceIntersection(halfspaces, np.zeros(len(centre)))
    except QhullError:
        return None
    mapped = found.intersections
    if not np.isfinite(mapped).all():
        return None
    # A point that does not lie on its own sides is no vertex, even if it violates none.
    facets = found.dual_facets
    sides, counts = np.fromiter(chain.from_iterable(facets), int), np.fromiter(map(len, facets), int)
    starts = counts.cumsum() - counts
    own_normals = halfspaces[:, :-1].take(sides[starts[:, None] + np.arange(len(centre))], axis=0)
    misses = abs(np.einsum("vsi,vi->vs", own_normals, mapped) - 1).max(axis=1)
    if (misses > CERTIFIED * abs(mapped).max(axis=1)).any():
        return None
    # Undo the projective map. A point on the side at infinity gets w = 0, and is a ray.
    generators = np.column_stack([mapped, 1 + mapped @ centre])
    generators /= abs(generators).max(axis=1, keepdims=True)
    generators[abs(generators[:, -1]) < VIOLATION, -1] = 0
    return generators


def _violations(polar: Array, generators: Array) -> Array:
    """For each side, its greatest violation by any generator. It is at most 0 if there is none."""
    excess, sides = np.zeros(len(polar)), np.column_stack([polar, np.full(len(polar), -1.0)])
    if groups := neighbourhoods(generators, len(sides)):
        magnitudes = abs(sides)
        for block in (generators[group] for group in groups):
            least, greatest = block.min(axis=0), block.max(axis=0)
            # Only a side that crosses the group's bounding box can be violated in it.
            near = np.flatnonzero(sides @ (least + greatest) + magnitudes @ (greatest - least) > 0)
            excess[near] = np.maximum(excess[near], (sides[near] @ block.T).max(axis=1))
        return excess
    columns, step = np.ascontiguousarray(generators.T), max(4, _CACHED_CELLS // len(generators))
    for start in range(0, len(sides), step):
        excess[start : start + step] = (sides[start : start + step] @ columns).max(axis=1)
    return excess


def hull_volume(points: Array) -> float | None:
    """The volume of the hull of well-scaled points, or None if Qhull finds them too flat."""
    try:
        return float(ConvexHull(points).volume)
    except QhullError:
        return None
