"""The projection of a polyhedron onto a few variables, from linear programs alone.

    { x[variables] : lower ≤ A x ≤ upper }

The convex hull of some known points of the projection lies inside it. For each face of that hull, a linear
program looks for a point beyond the face. When there is none for any face, the hull is the projection (Lassez
and Lassez, "Quantifier elimination for conjunctions of linear constraints via a convex hull algorithm"). The
vertices of the polyhedron itself are never listed.
"""

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import inverse, product
from fuzzylin.engines.linalg.scaling import max_normalized
from fuzzylin.geometry.conditioning.bands import Bands
from fuzzylin.geometry.fallback import is_cheap_in_fractions
from fuzzylin.geometry.region import Known, Region, between
from fuzzylin.geometry.shape.counterparts import rounded_region
from fuzzylin.geometry.shape.probe import PLANE_PROGRAM_COST, Probe, refusal
from fuzzylin.geometry.shape.vertices import method_for_vertices
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.tolerances import FLAT_PROJECTION, PROJECTION_DECIMALS, ROUNDING
from fuzzylin.work.budget import WorkBudget, paid_work
from fuzzylin.work.method import Method
from fuzzylin.work.progress import Progress

if TYPE_CHECKING:
    from scipy.sparse import csr_array

# From a set of more dimensions, a projection onto three variables may be hopeless, so its size is estimated.
_MANY_DIMENSIONS = 15
_BLOCK_CELLS = 1 << 18  # This bounds a temporary array.


def projected(region: Region, columns: Array) -> Region:
    """The projection onto the variables with these indices."""
    return method_for_projection(region, columns).logged("projection")(region, columns)


def method_for_projection(region: Region, columns: Array) -> Method[Callable[[Region, Array], Region]]:
    if region.is_empty:
        return Method(empty, "the set is empty")
    if region.in_fractions_if_needed:
        return Method(by_rational_counterpart, "floats would lose the small features of the set")
    if is_cheap_in_fractions(region.bands.matrix) and not region.is_bounded and region.in_fractions:
        return Method(by_rational_counterpart, "floats cannot tell whether unbounded faces are parallel")
    return Method(by_growing_hull, "the general case")


def empty(region: Region, columns: Array) -> Region:
    nothing = filled((1, len(columns)), 0, region.exact)
    return between(nothing, nothing[:, 0] - np.inf, nothing[:, 0] - 1, region.max_vertices)


def by_rational_counterpart(region: Region, columns: Array) -> Region:
    exact = region.in_fractions_if_needed or region.in_fractions
    assert exact
    return rounded_region(projected(exact, columns))


def by_growing_hull(region: Region, columns: Array) -> Region:
    found = _projection(region, columns)
    if not len(found.rows):
        return between(found.rows, found.lower, found.upper, region.max_vertices)
    bands = Bands(found.rows, found.lower, found.upper, spreads=found.sizes)
    result = Region(bands, found.lower, found.upper, region.max_vertices)
    if found.vertices is None or len(found.vertices) > region.max_vertices:
        return result
    known = Known(is_empty=False, is_bounded=True, vertices=result.moved_inside(found.vertices))
    return Region(result.bands, result.lower, result.upper, region.max_vertices, known)


class _Projection(NamedTuple):
    """The set lower ≤ rows @ x ≤ upper. In floats its `vertices` come with it, if it is bounded.

    `sizes` has the natural scale of each row's value. It is passed on, because a limit that should be 0 may
    be a rounding error instead, and a scale that was guessed from it would be far too small.
    """

    rows: Array
    lower: Array
    upper: Array
    sizes: Array
    vertices: Array | None


def _projection(region: Region, variables: Array) -> _Projection:
    # How many programs it takes is not known, so the bar shows the way to the limit.
    with Progress("Projection", int(paid_work(region.max_vertices))) as progress:
        probe = Probe(region, variables, progress)
        if len(variables) == 3 and not region.exact and region.bands.frame.dimension > _MANY_DIMENSIONS:
            # A solid has about a fifth as many vertices as the product of the edge counts of two of its plane
            # projections. Those are quick to find, so a hopeless case is refused soon, and the others can be
            # allowed more work.
            outlines = [Probe(region, pair, progress) for pair in (variables[:2], variables[1:])]
            for outline in outlines:
                outline.budget, outline.cost = probe.budget, probe.cost
            if math.prod(len(_by_convex_hull(outline).rows) for outline in outlines) > probe.limit:
                raise refusal(3)
            probe.budget, probe.cost = WorkBudget(4 * probe.limit, refusal(3)), PLANE_PROGRAM_COST
        return _by_convex_hull(probe)


def _by_convex_hull(probe: Probe) -> _Projection:
    """Find the projection's affine hull, and then its faces within that."""
    spanning = _spanning_offsets(probe)
    basis = find_basis(spanning[:, :-1])
    normals = filled((0, probe.size), 0, probe.exact)
    limits, steps = normals[:, 0], None
    if len(spanning):
        # In these coordinates the spanning steps are the unit vectors, so the projection is not thin.
        to_local = filled((probe.size, len(spanning)), 0, probe.exact)
        to_local[basis.leading] = inverse(spanning[:, basis.leading])
        normals, limits, steps = _faces(probe, spanning, to_local)
    # The affine hull adds equations to the faces. Both then go from the probe's offsets back to variables.
    planes = basis.null_space()
    rows = np.vstack([normals, planes])
    rows, sizes = rows / probe.units, abs(rows).sum(axis=1)
    offsets = product(rows, probe.start)
    upper = offsets + np.concatenate([limits, filled(len(planes), 0, probe.exact)])
    lower = np.concatenate([filled(len(normals), -np.inf, probe.exact), offsets[len(normals) :]])
    return _Projection(rows, lower, upper, sizes, None if steps is None else probe.points(steps))


def _spanning_offsets(probe: Probe) -> Array:
    """Independent rows (offset, 1) and (ray, 0) that span the projection's affine hull.

    Each round looks both ways along every direction that is orthogonal to the span so far, and adds the point
    that lies furthest out. If none lies outside the span, it is complete.
    """
    spanning = filled((0, probe.size + 1), 0, probe.exact)
    while len(spanning) < probe.size:
        across = max_normalized(find_basis(spanning[:, :-1]).null_space())
        found = probe.furthest(np.vstack([across, -across]))
        gains = abs(product(found[:, :-1], across.T)).max(axis=1)
        if gains.max() <= probe.margin(abs(np.vstack([spanning, found])[:, :-1]).max()):
            break
        step = found[gains.argmax()]
        # Rounding must not become a leading entry of the basis.
        if not probe.exact:
            step[:-1][abs(step[:-1]) <= probe.margin(0) + ROUNDING * abs(step[:-1]).max()] = 0
        spanning = np.vstack([spanning, step])
    return spanning


def _faces(probe: Probe, spanning: Array, to_local: Array) -> tuple[Array, Array, Array | None]:
    """The normals and limits of the faces within the affine hull, and in floats the vertices' offsets.

    This is the iteration of the module's docstring. The local coordinates y have their origin at the centre
    of the first simplex. `known` has a row (y, 1) for each point found so far, and (y, 0) for each ray.
    `final` holds the faces beyond which a linear program has found nothing.
    """
    size, exact = len(spanning), probe.exact
    margin = probe.margin(1 / abs(to_local).max()) * abs(to_local).max()
    centre = filled(size, 1, exact) / (size + 1)

    def local(rows: Array) -> Array:
        return np.column_stack([product(rows[:, :-1], to_local) - rows[:, -1:] * centre, rows[:, -1]])

    known = np.vstack([np.append(-centre, 1 + 0 * centre[0]), local(spanning)])
    final: set[tuple[Scalar, ...]] = set()
    while True:
        # The faces c · y ≤ 1 of a hull around the origin are the vertices of its polar.
        polar = between(known[:, :-1], known[:, -1] - np.inf, known[:, -1], probe.limit)
        faces = method_for_vertices(polar).run(polar).vertices
        # The vertex c = 0, which the polar of an unbounded hull may have, is no face.
        faces = faces[abs(faces).max(axis=1) > (0 if exact else 1e-3 * FLAT_PROJECTION)]
        keys = [tuple(face) for face in (faces if exact else faces.round(PROJECTION_DECIMALS)).tolist()]
        fresh = [index for index, key in enumerate(keys) if key not in final]
        found = local(probe.furthest(product(faces[fresh], to_local.T))) if fresh else known[:0]
        gains = (faces[fresh] * found[:, :-1]).sum(axis=1) - found[:, -1]
        is_beyond = np.asarray(gains > margin * (1 + abs(faces[fresh]).sum(axis=1)), dtype=bool)
        final.update(keys[index] for index, moves in zip(fresh, is_beyond, strict=True) if not moves)
        if not is_beyond.any():
            break
        new = found[is_beyond]
        distinct = {
            tuple(row): index
            for index, row in enumerate((new if exact else new.round(PROJECTION_DECIMALS)).tolist())
        }
        # The next hull has at least proportionally more faces. Count that work before it is built.
        share = 1 + len(distinct) / len(known)
        probe.budget.spend(share * len(faces) * max(size - 2, 0) ** 2 * (60 if exact else 6))
        known = np.vstack([known, new[list(distinct.values())]])
    if exact:
        return product(faces, to_local.T), 1 + product(faces, centre), None
    return _whole_faces(faces, known, margin, centre, spanning, to_local)


def _whole_faces(
    faces: Array, known: Array, margin: float, centre: Array, spanning: Array, to_local: Array
) -> tuple[Array, Array, Array | None]:
    """The result of `_faces` in floats, where a known point inside a face can split it into pieces.

    A face is kept only if no other holds all its known points. Likewise, a known point is a vertex only if no
    other lies on all its faces.
    """
    touches = _touches(faces, known, margin)
    whole = _maximal_rows(touches)
    faces = faces[whole]
    normals = faces @ to_local.T
    normals[abs(normals) < FLAT_PROJECTION / 100 * abs(normals).max(axis=1, keepdims=True)] = 0
    if not known[:, -1].all():
        return normals, 1 + faces @ centre, None
    vertices = known[_maximal_rows(touches[whole].T), :-1] + centre
    return normals, 1 + faces @ centre, vertices @ spanning[:, :-1]


def _touches(faces: Array, known: Array, margin: float) -> "csr_array":
    """A sparse array with a 1 where a face holds a known point or ray."""
    from scipy import sparse

    sides = np.column_stack([faces, np.full(len(faces), -1.0)]) / (1 + abs(faces).sum(axis=1, keepdims=True))
    step, places = max(1, _BLOCK_CELLS // len(known)), [np.zeros(0, dtype=int)]
    for start in range(0, len(sides), step):
        places.append(start * len(known) + np.flatnonzero(sides[start : start + step] @ known.T >= -margin))
    face, point = np.divmod(np.concatenate(places), len(known))
    return sparse.csr_array((np.ones(len(face)), (face, point)), shape=(len(faces), len(known)))


def _maximal_rows(sets: "csr_array") -> Array:
    """The rows of a sparse array of 1s that no other row contains. Of equal rows, the first is kept."""
    shared, sizes = (sets @ sets.T).tocoo(), sets.sum(axis=1)
    one, other = shared.row, shared.col
    is_held = (shared.data == sizes[one]) & ((sizes[other] > sizes[one]) | (other < one))
    return np.setdiff1d(np.flatnonzero(sizes), one[is_held])
