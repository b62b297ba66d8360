"""The vertices and rays of a polyhedron in the user's variables, and the choice of a method for them."""

from collections.abc import Callable
from functools import wraps

import numpy as np

from fuzzylin.engines.hulls.neighbours import repeats
from fuzzylin.engines.linalg.rational import pivot_columns, product, rounded
from fuzzylin.engines.linalg.scaling import max_normalized
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.geometry.optimization.interior import Interior
from fuzzylin.geometry.region import Region
from fuzzylin.geometry.shape.counterparts import FEW_VARIABLES, float_counterpart, warn_if_too_thin
from fuzzylin.geometry.shape.enumeration import Generators, cone_of, method_in_frame
from fuzzylin.geometry.shape.ordering import counter_clockwise
from fuzzylin.numbers.scalars import Array, filled, finite, frozen
from fuzzylin.tolerances import ROUNDING
from fuzzylin.work.budget import most_vertices, too_many, working_limit
from fuzzylin.work.method import Method

# A sparse set of more dimensions is refused at once, since even making its frame dense would take long.
_MOST_SPARSE_DIMENSIONS = 300


def generators_of(region: Region) -> Generators:
    """Every vertex and ray once, as a user sees them."""
    vertices, rays = method_for_vertices(region).logged("vertices")(region)
    if len(vertices) + len(rays) > region.max_vertices:
        raise too_many(region.max_vertices, region.dimension if not region.exact else region.width)
    if len(vertices) and not region.exact and region.known.vertices is None:
        vertices = region.moved_inside(vertices)
    rays = max_normalized(rays)
    return Generators(
        frozen(counter_clockwise(vertices, rays) if region.width == 2 else vertices), frozen(rays)
    )


def method_for_vertices(region: Region) -> Method[Callable[[Region], Generators]]:
    """The method for this region. Its vertices come in any order, and may be outside by a rounding."""
    if region.known.vertices is not None:
        return Method(as_given, "they were found with the set")
    _refuse_a_large_box(region)
    if region.exact and _needs_no_affine_hull(region):
        return Method(by_double_description, "the data are fractions")
    if region.is_empty:
        return Method(no_generators, "the set is empty")
    if region.in_fractions_if_needed:
        return Method(by_rational_counterpart, "floats would lose the small features of the set")
    method = method_in_frame(interior_to_enumerate(region).sides)
    warn_if_too_thin(region)
    return Method(_in_variables(method.run), method.reason)


def interior_to_enumerate(region: Region) -> Interior:
    """The relative interior in a dense frame. Too many dimensions are refused before that slow step."""
    if not region.relative_interior.sides.is_dense and region.dimension > _MOST_SPARSE_DIMENSIONS:
        raise too_many(region.max_vertices, region.dimension)
    return region.dense_interior


def sides_in_variables(region: Region) -> Sides:
    """The region's half-spaces in the user's own variables, with no frame."""
    limits = np.concatenate([-region.lower, region.upper])
    return Sides(region.bands.matrix, limits, np.zeros(len(limits)))


def _refuse_a_large_box(region: Region) -> None:
    """Independent rows, of which k have two distinct ends, give 2ᵏ vertices. That needs no enumeration."""
    if region.bands.box:
        two_ended = int((finite(region.lower) & finite(region.upper) & (region.lower != region.upper)).sum())
        if 2**two_ended > region.max_vertices:
            raise too_many(region.max_vertices, two_ended)


def _needs_no_affine_hull(region: Region) -> bool:
    """Whether an exact set can be enumerated in its own variables, which spares its slow exact frame.

    It must have no line, and be small or of full dimension.
    """
    matrix, width = region.bands.matrix, region.width
    if width > FEW_VARIABLES:
        is_small = most_vertices(2 * len(matrix), width) <= working_limit(region.max_vertices, width, True)
        if not is_small and (region.bands.box or not float_counterpart(region)):
            return False
    # There is no line if the rank is full. The first few rows of a tall matrix nearly always show that.
    return any(len(pivot_columns(rows.T)) == width for rows in (matrix[: 4 * width], matrix))


def no_generators(region: Region) -> Generators:
    no_rows = filled((0, region.width), 0, region.exact)
    return Generators(no_rows, no_rows)


def as_given(region: Region) -> Generators:
    assert region.known.vertices is not None
    return Generators(region.known.vertices, region.known.vertices[:0])


def by_double_description(region: Region) -> Generators:
    """In fractions, and in the variables themselves. The set may be flat or empty."""
    rows = cone_of(sides_in_variables(region), region.max_vertices).generators
    # A cone with no generator of w > 0 comes from an empty set, and its rays mean nothing.
    return Generators.of_cone(rows if rows[:, -1].any() else rows[:0])


def by_rational_counterpart(region: Region) -> Generators:
    """Rounded from fractions, without vertices that only the last digits of the data tell apart."""
    assert region.in_fractions_if_needed
    exact = generators_of(region.in_fractions_if_needed)
    vertices, units = rounded(exact.vertices), abs(region.bands.frame.axes).sum(axis=1)
    # arcsinh is linear near 0 and logarithmic far from it. So on this scale a distance of 1 is a few
    # roundings, of the unit for a small coordinate, and of its own value for a large one.
    digits = np.arcsinh(vertices / np.where(units > 0, units, 1)) / (10 * ROUNDING)
    # Vertices on opposite sides of a thin band stay distinct, however close they are.
    if repeats(digits, 1).size:
        places = _positions_across_bands(region.in_fractions_if_needed, exact)
        vertices = np.delete(vertices, repeats(np.hstack([digits, 1000 * places]), 1), axis=0)
    return Generators(vertices, rounded(exact.rays))


def _positions_across_bands(region: Region, found: Generators) -> Array:
    """For each exact vertex, the value of each bounded row, as a share of that row's range."""
    matrix = region.bands.matrix
    values = product(matrix[~(product(matrix, found.rays.T) != 0).any(axis=1)], found.vertices.T).T
    values = rounded(values - values.min(axis=0))
    return np.asarray(values / np.where(values.any(axis=0), values.max(axis=0), 1))


def _in_variables(in_frame: Callable[[Interior, int], Generators]) -> Callable[[Region], Generators]:
    """A method that works in a frame, as one that takes a region and answers in the user's variables."""

    @wraps(in_frame)
    def run(region: Region) -> Generators:
        interior = region.dense_interior
        vertices, rays = in_frame(interior, region.max_vertices)
        rays = interior.frame.directions(rays) if len(rays) else no_generators(region).rays
        return Generators(interior.frame.points(vertices), rays)

    return run
