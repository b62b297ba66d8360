"""The choice of a way to sample, and the ways that are exactly uniform.

A box takes uniform coordinates, and a simplex takes Dirichlet weights on its vertices. In few dimensions,
uniform points of a bounding box are kept if they lie inside. Any other set goes to Markov chains.
"""

from collections.abc import Callable

import numpy as np

from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import inverse, product, rounded
from fuzzylin.engines.lp.programs import Maximizer
from fuzzylin.engines.lp.sides import Sides, unverified
from fuzzylin.errors import TooLargeError
from fuzzylin.geometry.region import Region
from fuzzylin.geometry.shape.boxes import box_limits
from fuzzylin.geometry.shape.sampling.chains import from_chains
from fuzzylin.geometry.shape.sampling.refinement import refined
from fuzzylin.geometry.shape.sampling.rounding import Body, rounded_body, too_thin
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind
from fuzzylin.work.budget import paid_work
from fuzzylin.work.method import Method
from fuzzylin.work.progress import Progress

_BLOCK_CELLS = 1_000_000  # This bounds a temporary array.
# In this dimension a simplex still fills about 1 part in 200 of its box.
_REJECTION_DIMENSIONS = 5
# With more sides per dimension than this, it pays to drop those that the set cannot reach.
_TALL = 50
# Starting the Markov chains may take this many times the work that is allowed for listing vertices.
_PATIENCE = 20


def sampled(region: Region, count: int, rng: np.random.Generator) -> Array:
    """`count` uniform points of a region that is bounded and not empty."""
    if not count:
        return filled((0, region.width), 0, region.exact)
    return refined(region, method_for_sample(region).logged("sample")(region, count, rng))


def method_for_sample(region: Region) -> Method[Callable[[Region, int, np.random.Generator], Array]]:
    if region.in_fractions_if_needed:
        return Method(by_rational_counterpart, "floats would lose the small features of the set")
    interior, size = region.relative_interior, region.dimension
    sides = int(finite(interior.sides.limits).reshape(2, -1)[:, ~interior.tight].sum())
    # Recognising a box or a simplex takes a dense frame. That is not made for a large sparse set that has too
    # many sides to be either.
    if sides <= 2 * size or interior.sides.is_dense or not _is_too_large(region, sides):
        if box_limits(region.dense_interior.sides) is not None:
            return Method(by_box_edges, "the set is a box in the values of its rows")
        if finite(region.dense_interior.sides.limits).sum() == size + 1:
            return Method(by_random_weights, "the set is a simplex")
    if _is_too_large(region, sides):
        raise _refusal(size, sides)
    if size <= _REJECTION_DIMENSIONS:
        return Method(by_rejection, f"there are at most {_REJECTION_DIMENSIONS} dimensions")
    return Method(by_billiard_walk, "the general case")


def _is_too_large(region: Region, sides: int) -> bool:
    """Whether making the set round, which takes dozens of factorisations, is already past the limit."""
    return region.dimension**2 * sides / 10 > _PATIENCE * paid_work(region.max_vertices)


def _refusal(size: int, sides: int) -> TooLargeError:
    return TooLargeError(
        f"Sampling a polyhedron of {size:,} dimensions and {sides:,} sides takes more work than the limit "
        "allows. Use ranges, bounds or project, fix more of the variables, or raise max_vertices."
    )


def by_rational_counterpart(region: Region, count: int, rng: np.random.Generator) -> Array:
    assert region.in_fractions_if_needed
    return rounded(sampled(region.in_fractions_if_needed, count, rng))


def by_box_edges(region: Region, count: int, rng: np.random.Generator) -> Array:
    limits = box_limits(region.dense_interior.sides)
    assert limits is not None
    shares = in_kind(rng.random((count, limits.shape[1])), region.exact)
    return region.dense_interior.frame.points(limits[0] + shares * (limits[1] - limits[0]))


def by_random_weights(region: Region, count: int, rng: np.random.Generator) -> Array:
    """A point of a simplex is uniform if its weights on the vertices have a flat Dirichlet distribution."""
    polar, in_variables = _polar(region)
    # The slacks of a point z are s = [−polar, 1] @ (z, 1). At a vertex of a simplex only one slack is not 0,
    # so each column of that matrix's inverse is a multiple of (vertex, 1).
    vertices = np.linalg.inv(np.column_stack([-polar, np.ones(len(polar))])).T
    return in_variables(rng.dirichlet(np.ones(len(polar)), count) @ (vertices[:, :-1] / vertices[:, -1:]))


def by_rejection(region: Region, count: int, rng: np.random.Generator) -> Array:
    """Draw from a bounding box, and keep what lies inside. A round body fills more of its box."""
    polar, in_variables = _polar(region)
    body, corner, edges = _boxed(rounded_body(polar))
    normals, limits = body.normals * edges, body.distances - body.normals @ corner
    block = max(16, min(max(4 * count, 1000), _BLOCK_CELLS // max(len(limits), len(corner))))
    accepted, found = [], 0
    with Progress("Sampling", count) as progress:
        while found < count:
            shares = rng.random((block, len(corner)))
            accepted.append(shares[(shares @ normals.T <= limits).all(axis=1)])
            found += len(accepted[-1])
            progress.advance(len(accepted[-1]))
    return in_variables(body.points(corner + edges * np.concatenate(accepted)[:count]))


def by_billiard_walk(region: Region, count: int, rng: np.random.Generator) -> Array:
    polar, in_variables = _polar(region)
    body, work = rounded_body(polar), _PATIENCE * paid_work(region.max_vertices)
    if len(body.normals) > _TALL * len(body.axes):
        body = _boxed(body)[0]
    # Even the shortest warm-up would take too much work.
    if 30 * body.normals.size > work:
        raise _refusal(region.dimension, len(body.normals))
    return in_variables(from_chains(body, count, rng, work))


def _polar(region: Region) -> tuple[Array, Callable[[Array], Array]]:
    """The set as polar · z ≤ 1 in floats, with z = 0 inside it, and the map from rows z back to points x."""
    frame, sides, centre, _ = region.dense_interior
    closed = np.flatnonzero(finite(sides.limits))
    slacks = sides.slacks(centre)[closed]
    if not slacks.min() > 0:
        raise too_thin()
    polar = sides.normals(closed) / slacks[:, None]
    if not region.exact:
        return polar, lambda rows: frame.points(centre + rows)
    # With the nearest sides as coordinates, rounding to floats keeps even the thinnest band.
    axes = inverse(polar[find_basis(polar, 1 / abs(rounded(polar)).max(axis=1)).rows])
    return (
        rounded(product(polar, axes)),
        lambda rows: frame.points(centre + product(in_kind(rows, True), axes.T)),
    )


def _boxed(body: Body) -> tuple[Body, Array, Array]:
    """The body without the sides that its bounding box does not reach, and that box's corner and edges."""
    count, size = body.normals.shape
    sides = Sides(body.normals, np.append(np.full(count, np.inf), body.distances), np.zeros(2 * count))
    found = Maximizer(sides).optima(np.vstack([-np.eye(size), np.eye(size)]), np.zeros(2 * size))
    if not np.isfinite(found.values).all():
        raise unverified()
    below, above = found.values.reshape(2, -1)
    reach = np.maximum(body.normals * above, -body.normals * below).sum(axis=1)
    # The margin keeps a side that lies in a face of the box.
    near = reach > 0.99 * body.distances
    return body._replace(normals=body.normals[near], distances=body.distances[near]), -below, below + above
