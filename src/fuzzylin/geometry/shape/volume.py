"""The volume of a polyhedron, and the choice of a method for it.

It is found in the frame x = origin + axes @ z, and multiplied by |det axes|.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from fuzzylin.engines.linalg.rational import absolute_determinant, rounded
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.errors import TooLargeError
from fuzzylin.geometry.region import Region
from fuzzylin.geometry.shape.boxes import box_limits
from fuzzylin.geometry.shape.counterparts import warn_if_too_thin
from fuzzylin.geometry.shape.enumeration import Generators, cone_of, method_in_frame
from fuzzylin.geometry.shape.pyramids import pyramid_sum
from fuzzylin.geometry.shape.vertices import interior_to_enumerate, sides_in_variables
from fuzzylin.numbers.scalars import Array, Scalar, finite
from fuzzylin.tolerances import CLEAR_GAP, SAME_VERTEX
from fuzzylin.work.budget import WorkBudget
from fuzzylin.work.method import Method

# Above this dimension, Qhull's triangulation of a simple polytope has too many pieces.
_QHULL_DIMENSIONS = 3
_BLOCK_CELLS = 4_000_000  # This bounds a temporary array.


def volume_of(region: Region) -> Scalar:
    """The volume in all its variables: 0 if flat or empty, and otherwise inf if unbounded."""
    return method_for_volume(region).logged("volume")(region)


def method_for_volume(region: Region) -> Method[Callable[[Region], Scalar]]:
    if region.exact and _is_parallelotope(region):
        return Method(by_determinant, "the rows are independent")
    if region.dimension < region.width or not region.is_bounded:
        return Method(zero_or_infinite, "the set is flat, empty or unbounded")
    if region.in_fractions_if_needed:
        return Method(by_rational_counterpart, "floats would lose the small features of the set")
    if box_limits(region.dense_interior.sides) is not None:
        return Method(by_box_edges, "the set is a box in the values of its rows")
    if region.exact:
        return Method(by_exact_pyramids, "the data are fractions")
    if region.width <= _QHULL_DIMENSIONS:
        return Method(by_qhull, f"there are at most {_QHULL_DIMENSIONS} dimensions")
    return Method(by_pyramids, "the general case")


def _is_parallelotope(region: Region) -> bool:
    return (
        finite(np.append(region.lower, region.upper)).all().item()
        and region.bands.box is not None
        and region.bands.box.rank == region.width
    )


def zero_or_infinite(region: Region) -> Scalar:
    if region.dimension == region.width:
        return math.inf
    if not region.is_empty:
        warn_if_too_thin(region)
    return Fraction(0) if region.exact else 0.0


def by_determinant(region: Region) -> Scalar:
    """A square matrix maps the set onto the box of its limits, and multiplies volumes by |det A|."""
    return Fraction((region.upper - region.lower).prod() / absolute_determinant(region.bands.matrix))


def by_rational_counterpart(region: Region) -> Scalar:
    assert region.in_fractions_if_needed
    return float(rounded(np.array([volume_of(region.in_fractions_if_needed)]))[0])


def by_box_edges(region: Region) -> Scalar:
    limits = box_limits(region.dense_interior.sides)
    assert limits is not None
    volume: Scalar = absolute_determinant(region.dense_interior.frame.axes * (limits[1] - limits[0]))
    return volume


def by_qhull(region: Region) -> Scalar:
    from fuzzylin.engines.hulls.qhull import hull_volume

    vertices = _vertices_in_frame(region)
    volume = hull_volume(vertices - vertices.mean(axis=0))
    if volume is None:
        return by_pyramids(region)
    return volume * float(absolute_determinant(region.dense_interior.frame.axes))


def by_pyramids(region: Region) -> Scalar:
    """In floats. If they cannot tell which vertices lie on which side, exact enumeration decides that."""
    vertices, interior = _vertices_in_frame(region), region.dense_interior
    budget = _budget(region, vertices)
    facets = _clear_facets(interior.sides, vertices, interior.noise(vertices), budget)
    if facets is None:
        cone = cone_of(interior.sides, region.max_vertices)
        vertices = rounded(cone.generators[:, :-1] / cone.generators[:, -1:])
        facets = _as_bits(cone.incidence)
        budget = _budget(region, vertices)
    return pyramid_sum(vertices, facets, budget) * float(absolute_determinant(interior.frame.axes))


def by_exact_pyramids(region: Region) -> Scalar:
    cone = cone_of(sides_in_variables(region), region.max_vertices)
    budget = _budget(region, cone.generators)
    return pyramid_sum(Generators.of_cone(cone.generators).vertices, _as_bits(cone.incidence), budget)


def _vertices_in_frame(region: Region) -> Array:
    interior = interior_to_enumerate(region)
    return method_in_frame(interior.sides).logged("vertices")(interior, region.max_vertices).vertices


def _budget(region: Region, vertices: Array) -> WorkBudget:
    refusal = TooLargeError(
        "This polytope has too many faces for its volume to be found within the limit. "
        "Use ranges, bounds or sample, or raise max_vertices."
    )
    budget = WorkBudget(region.max_vertices, refusal)
    # Every vertex causes at least this much work, so counting it now refuses a hopeless case at once.
    budget.spend(len(vertices) * region.width * (150 if region.exact else 18))
    return budget


def _clear_facets(sides: Sides, vertices: Array, noise: float, budget: WorkBudget) -> set[int] | None:
    """The vertices on each side; None if rounding leaves that in doubt. A vertex may be `noise` off."""
    closed = np.flatnonzero(finite(sides.limits))
    budget.spend(len(vertices) * len(closed) * 0.004)
    margin = 4 * max(noise, SAME_VERTEX * abs(vertices).max())
    facets: set[int] = set()
    for part in np.array_split(closed, 1 + len(closed) * len(vertices) // _BLOCK_CELLS):
        slacks = sides.limits[part, None] - sides.normals(part) @ vertices.T
        touches = slacks <= margin / CLEAR_GAP
        # A slack near the margin is neither clearly 0 nor clearly positive.
        if np.count_nonzero(slacks <= margin * CLEAR_GAP) > np.count_nonzero(touches):
            return None
        facets |= _as_bits(touches)
    return facets


def _as_bits(incidence: Array) -> set[int]:
    """For each side that is touched, the set of its vertices as the bits of an integer."""
    packed = np.packbits(incidence[incidence.any(axis=1)], axis=1, bitorder="little")
    return {int.from_bytes(row.tobytes(), "little") for row in packed}
