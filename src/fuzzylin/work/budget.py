"""How much work the vertices, volume, projection or sample of a polyhedron may take before it is refused.

Each of these can take exponential time. The user's `max_vertices` therefore limits both the size of the
answer and the work on the way to it.
"""

import math

from fuzzylin.errors import TooLargeError

MAX_VERTICES = 100_000
"""The default limit on the vertices and rays of a polyhedron."""

MAX_ORTHANTS = 1000
"""The default limit on the orthants, and groups of them, that a question on fuzzy coefficients visits."""

_EASY_DIMENSION = 5  # Up to this dimension, a vertex costs about the same. Above it, the cost grows.
_EXACT_COST = 1.5  # A vertex in fractions counts as this many in floats.
_MICROSECONDS_PER_VERTEX = 24  # The work that each vertex of the limit pays for.


class WorkBudget:
    """The work that a limit on vertices allows. It raises `refusal` once that is used up.

    Work is counted, not timed, so that a refusal does not depend on the machine. The unit is about a
    microsecond of an ordinary core, and the default limit allows 2.4 seconds.
    """

    def __init__(self, max_vertices: int, refusal: TooLargeError) -> None:
        self._left: float = paid_work(max_vertices)
        self._refusal = refusal

    def spend(self, work: float) -> None:
        """Count some work before it is done."""
        self._left -= work
        if self._left < 0:
            raise self._refusal


def paid_work(max_vertices: int) -> float:
    """The work that a `WorkBudget` starts with. A limit below the default does not lower it."""
    return max(max_vertices, MAX_VERTICES) * _MICROSECONDS_PER_VERTEX


def working_limit(max_vertices: int, dimension: int, exact: bool) -> int:
    """The most vertices that an enumeration may hold on its way. Each costs more in a high dimension."""
    hardness = max(dimension / _EASY_DIMENSION, 1)
    cost = _EXACT_COST * hardness if exact else hardness**1.5
    return int(max(max_vertices, MAX_VERTICES) / cost)


def most_vertices(sides: int, dimension: int) -> int:
    """McMullen's upper bound on the vertices of a polytope with this many sides."""
    sides, half = max(sides, dimension + 1), dimension // 2
    return math.comb(sides - (dimension - half), half) + math.comb(sides - half - 1, dimension - half - 1)


def too_much_work(dimension: int) -> TooLargeError:
    """The refusal for an enumeration that has used up its `WorkBudget`."""
    return TooLargeError(
        f"Listing the vertices of this {dimension}-dimensional polyhedron takes more work than the limit "
        "allows. Use ranges, bounds, project or sample, which need no vertices, or raise max_vertices."
    )


def too_many(limit: int, dimension: int) -> TooLargeError:
    """The refusal for one that has more vertices than the limit."""
    return TooLargeError(
        f"Listing the vertices of this {dimension}-dimensional polyhedron goes past the limit of {limit:,}. "
        "Use ranges, bounds, project or sample, which need no vertices, or raise max_vertices."
    )
