"""The vertices of a cut in the order of the paper's Figure 2, with their names, and as a table."""

import string

import numpy as np

from fuzzylin.errors import TooLargeError
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.geometry.shape.ordering import counter_clockwise
from fuzzylin.numbers.scalars import Array, finite
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.views.prose.equations import MOST_ROWS
from fuzzylin.views.prose.markup import Markup, listing, number, paragraph, table, unknown, words
from fuzzylin.views.prose.rounding import digits_for, without_dust
from fuzzylin.work.budget import most_vertices

MOST_COORDINATES = 8
"""The most unknowns that a table or a column vector shows."""

_CHEAP_VERTICES = 5000
_EDGE_ON = 1e-6  # a projection that is thinner than this share of its length shows the polygon edge-on


def ordered_vertices(polyhedron: Polyhedron) -> Array:
    """The vertices, as rows. Those of a polygon come in order round it: clockwise, from the leftmost.

    A polygon may lie in a space of more dimensions, or be moved along lines. It is then seen along the first
    two coordinates that show it as a polygon.

    >>> from fuzzylin import solve
    >>> ordered_vertices(solve([[1, 0], [0, 1]], [(0, 1), (2, 3)]).support).tolist()
    [[0.0, 2.0], [0.0, 3.0], [1.0, 3.0], [1.0, 2.0]]
    """
    vertices = polyhedron.vertices
    if len(vertices) < 3 or not is_polygon(polyhedron):
        return vertices
    points, rays = vertices.astype(float), polyhedron.rays.astype(float)
    axes = _plane_axes(np.vstack([points - points[0], rays]))
    if axes is None:
        return vertices
    projection = points[:, axes]
    places = {tuple(point): index for index, point in enumerate(projection.tolist())}
    if len(places) < len(points):  # fractions that floats cannot tell apart
        return vertices
    order = [places[tuple(point)] for point in counter_clockwise(projection, rays[:, axes]).tolist()][::-1]
    if not len(rays):
        across = (projection[order, 0] - projection[:, 0].min()) / np.ptp(projection[:, 0])
        first = int(np.lexsort((projection[order, 1], across.round(9)))[0])
        order = order[first:] + order[:first]
    return vertices[order]


def is_polygon(polyhedron: Polyhedron) -> bool:
    """Whether it has two dimensions, apart from any lines that it holds."""
    return polyhedron.dimension - len(polyhedron.lines) == 2


def _plane_axes(directions: Array) -> list[int] | None:
    """The first two coordinates in which these directions still span a plane."""
    lengths = np.linalg.norm(directions, axis=0)
    used = np.flatnonzero(lengths > 1e-12 * lengths.max())
    units = directions[:, used] / lengths[used]
    sines = np.linalg.norm(units - np.outer(units[:, 0], units[:, 0] @ units), axis=0)
    others = used[sines > _EDGE_ON]
    return [int(used[0]), int(others[0])] if len(others) else None


def vertex_name(index: int) -> str:
    """A, B, … Z, and then A1, B1 and so on."""
    rounds, letter = divmod(index, 26)
    return f"{string.ascii_uppercase[letter]}{rounds or ''}"


def listable_support(solution: FuzzySet) -> Polyhedron | None:
    """The support of a convex solution, with its vertices found; None if there may be very many."""
    system = solution.system
    bounds = int(finite(system.bounds).sum())
    sides = int(finite(system.b.corners[[0, 3]]).sum()) + bounds
    dimension = solution.rank if solution.can("general") and not bounds else solution.shape[1]
    if dimension > 2 and most_vertices(sides, dimension) > _CHEAP_VERTICES:
        return None
    try:
        (support,) = solution.support.pieces
        return support if len(support.vertices) else None
    except TooLargeError:
        return None


def generator_table(polyhedron: Polyhedron) -> list[Markup]:
    """A row for each vertex, ray and line, abridged."""
    names = polyhedron.variables[:MOST_COORDINATES]
    parts = {"vertices": ordered_vertices(polyhedron), "rays": polyhedron.rays, "lines": polyhedron.lines}
    rows: list[list[Markup]] = []
    notes = []
    for kind, part in parts.items():
        columns = [without_dust(column) for column in part[:MOST_ROWS, : len(names)].T.tolist()]
        digits = [digits_for(column) for column in columns]
        for index, point in enumerate(zip(*columns, strict=True)):
            label = unknown(vertex_name(index)) if kind == "vertices" else words(f"{kind[:-1]} {index + 1}")
            rows.append([label, *map(number, point, digits)])
        if len(part) > MOST_ROWS:
            notes.append(f"the first {MOST_ROWS} of {len(part):,} {kind}")
    if len(names) < len(polyhedron.variables):
        notes.append(f"the first {len(names)} of {len(polyhedron.variables):,} unknowns")
    abridged = [paragraph("The table shows ", listing(notes), ".")] if notes else []
    return [table(["", *map(unknown, names)], rows), *abridged]


def hull_sentence(polyhedron: Polyhedron) -> str:
    """How the rows of `generator_table` make up the set."""
    extras = ", plus any non-negative multiples of the rays" if len(polyhedron.rays) else ""
    if len(polyhedron.lines):
        extras += ", plus any multiples of the lines"
    return f"It is {'that vertex' if len(polyhedron.vertices) == 1 else 'their convex hull'}{extras}."


def vertex_count(polyhedron: Polyhedron) -> str:
    """Such as "1 vertex", or "6 vertices, in order round the polygon"."""
    count = len(polyhedron.vertices)
    order = ", in order round the polygon" if count > 2 and is_polygon(polyhedron) else ""
    return f"{count:,} {'vertex' if count == 1 else 'vertices'}{order}"
