"""The paper's vertex method, for independent columns: section 5 of Gasilov, Fatullayev and Amrahov.

Each equation confines x to a band between two parallel planes, and a cut is the intersection of the bands.
The paper finds its vertices in two steps: intersect n planes from different bands, in all 2ⁿ · C(m, n) ways,
and keep the points that lie in every band. The cut is the convex hull of those points, formula (13).

The paper does this for the support. If the sides of the numbers are straight slopes, every plane moves at a
constant rate as the level α rises. Divided by its spread, it reads

    normal · x ≤ limit − α

So each intersection point moves along a line, x(α) = start + α · rate, and its slack in every other plane
is linear in α too. One enumeration therefore gives the vertices of all cuts, and the height: the highest
level at which some intersection point still lies in every band.

The number of points grows quickly, so this serves small systems only. Floats and fractions take the same
steps. In floats, the method gives no answer where rounding could decide whether a point is a vertex.
"""

import math
from functools import cache, cached_property
from itertools import combinations, product

import numpy as np

from fuzzylin.engines.linalg.flint_arrays import for_answering, for_computing, inverses_of
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, in_kind, is_exact
from fuzzylin.tolerances import CERTIFIED, CLEAR_MARGIN, ROUNDING

# Past these sizes a linear program is faster. There is a slack for each intersection point and each plane.
_MOST_ROWS = 24
_MOST_SLACKS_IN_FLOATS = 20_000
_MOST_SLACKS_IN_FRACTIONS = 200


class IntersectionPoints:
    """The points in which n planes meet, each with the line along which it moves as the level rises.

    `paths` has the shape (2, variables, points) and `slacks` (2, planes, points). Each holds the value at
    level 0, and then the rate of change with the level. A point's own planes are given the slack 1, so that
    they never exclude it. `noise` bounds the rounding in a slack.
    """

    def __init__(self, paths: Array, slacks: Array, noise: float) -> None:
        self._paths, self._slacks, self._noise, self._exact = paths, slacks, noise, is_exact(paths)

    @cached_property
    def height(self) -> Scalar:
        """The highest level at which some point lies in every band; negative if the support is empty."""
        (starts, rates), noise = self._slacks, self._noise
        # A point leaves the cut at the first level at which one of its falling slacks reaches 0, or at 1.
        exits = np.divide(starts, -rates, out=np.ones(starts.shape, starts.dtype), where=rates < -noise)
        last_levels = exits.min(axis=0)
        is_inside = (starts + last_levels * rates).min(axis=0) >= -noise
        height: Scalar = max(for_answering(last_levels[is_inside]).tolist(), default=-math.inf)
        return 1.0 if not self._exact and height > 1 - ROUNDING / 4 else height

    @property
    def is_clear(self) -> bool:
        """Whether rounding cannot matter: the height is exact, or 1, or else far from both 0 and 1."""
        if self._exact or self.height == 1:
            return True
        height = float(self.height)
        return CLEAR_MARGIN < abs(height) < math.inf and height < 1 - CLEAR_MARGIN

    def vertices(self, level: Scalar) -> Array | None:
        """The points that lie in every band at this level, as rows.

        Where more than n planes meet, a vertex is found more than once. In fractions the repeats are merged.
        Floats cannot tell a repeat from a close neighbour, so the answer is then None.
        """
        at = for_computing(in_kind([level], self._exact))
        least_slacks = (self._slacks[0] + at * self._slacks[1]).min(axis=0)
        if not self._exact and abs(least_slacks).min() < CLEAR_MARGIN:
            return None
        found = for_answering(_at_level(self._paths[:, :, least_slacks >= 0], at).T)
        if self._exact and (least_slacks == 0).any():
            return np.array(list(dict.fromkeys(map(tuple, found))), dtype=object)
        return found

    def ranges(self, quantities: Array, levels: list[Scalar]) -> Array:
        """An array (levels, quantities, 2), at levels up to the height. A range ends at vertices."""
        at = for_computing(in_kind(levels, self._exact))[:, None, None]
        is_vertex = (self._slacks[0] + at * self._slacks[1]).min(axis=1, keepdims=True) >= -2 * self._noise
        paths = (
            self._paths[:, quantities] if quantities.ndim == 1 else for_computing(quantities) @ self._paths
        )
        values = _at_level(paths, at)
        least = values.min(2, where=is_vertex, initial=values.max())
        greatest = values.max(2, where=is_vertex, initial=values.min())
        return for_answering(np.stack([least, greatest], axis=2))


def suits_vertex_method(b: FuzzyColumn, n: int) -> bool:
    """Whether a system in n unknowns is small enough, and every side of `b` is one straight slope."""
    m, most_slacks = len(b), _MOST_SLACKS_IN_FRACTIONS if b.exact else _MOST_SLACKS_IN_FLOATS
    is_small = 0 < n <= m <= _MOST_ROWS and 2**n * math.comb(m, n) * 2 * m <= most_slacks
    return is_small and not b.shaped and bool(b.spreads.min() > 0)


def intersection_points(A: Array, b: FuzzyColumn) -> IntersectionPoints | None:
    """The solution of A x = b by the vertex method.

    None if the system does not suit the method, if the columns of A are dependent, or if rounding leaves
    doubt.
    """
    m, n = A.shape
    if not suits_vertex_method(b, n):
        return None
    # The lower planes, then the upper ones. Dividing by the spreads makes each of them move at the rate 1.
    A, feet, spreads = for_computing(A), for_computing(b.corners[::3]), for_computing(b.spreads)
    normals = np.concatenate([-A, A]) / spreads.reshape(-1, 1)
    limits = (feet / spreads).ravel()
    limits[:m] *= -1
    with np.errstate(all="ignore"):
        found = _intersect(normals, limits, n)
    return found if found and found.is_clear else None


def _intersect(normals: Array, limits: Array, n: int) -> IntersectionPoints | None:
    """Solve normal · x = limit − α for every choice of n planes. None if that is too ill-conditioned."""
    choices, is_own = _choices(len(normals) // 2, n)
    meeting, inverses = inverses_of(normals[choices])  # Planes with dependent normals meet in no one point.
    if not len(inverses):
        return None
    choices, is_own = choices[meeting], is_own[:, meeting]
    targets = np.empty((2, len(limits)), limits.dtype)
    targets[0], targets[1] = limits, -1
    paths = np.einsum("cij,kcj->kic", inverses, targets[:, choices])
    slacks = targets[:, :, None] - normals @ paths
    noise: float = 0
    if not is_exact(normals):
        # A slack is made of products normal · inverse · limit, and its rounding is a share of the largest.
        noise = (
            ROUNDING / 8 * float((abs(normals).max(axis=0) @ abs(inverses)).max() * (1 + abs(limits).max()))
        )
        if not (noise < CERTIFIED and abs(slacks[:, is_own]).max() <= noise):
            return None
    slacks[0][is_own], slacks[1][is_own] = 1, 0
    return IntersectionPoints(paths, slacks, noise)


@cache
def _choices(m: int, n: int) -> tuple[Array, Array]:
    """The 2ⁿ · C(m, n) ways to take one plane from each of n bands, and a mask (planes, ways) of them."""
    bands = np.array(list(combinations(range(m), n)))
    choices = (bands[:, None] + np.array(list(product((0, m), repeat=n)))).reshape(-1, n)
    is_own = np.zeros((2 * m, len(choices)), dtype=bool)
    is_own[choices, np.arange(len(choices))[:, None]] = True
    return choices, is_own


def _at_level(paths: Array, level: Array) -> Array:
    """The values start + level · rate. In floats, a sum that cancels to within rounding becomes 0."""
    values = paths[0] + level * paths[1]
    if not is_exact(values):
        values[abs(values) <= ROUNDING / 4 * abs(paths[1])] = 0
    return np.asarray(values)
