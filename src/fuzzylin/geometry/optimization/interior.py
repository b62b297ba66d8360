"""The affine hull of a polyhedron, and a point of its relative interior.

The hull is cut out by the *implicit equalities*: the sides that are tight on the whole set (Schrijver,
"Theory of Linear and Integer Programming"). The Chebyshev centre, the deepest point, finds them:

    maximise r   subject to   G z + r ≤ limits.

If r is 0, every point of the set is optimal, so by complementary slackness each side with a positive dual
weight is an implicit equality. These are eliminated, and the search is repeated until r is positive.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.engines.lp.violation import least_violation
from fuzzylin.geometry.conditioning.bands import Bands
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.geometry.optimization.levels import chebyshev_centre
from fuzzylin.numbers.scalars import Array, finite
from fuzzylin.tolerances import ON_SIDE

# A known point this far from every side saves the search for a better one.
_DEEP_ENOUGH = 1e-2
# In a sparse frame, a program tries to get this far inside each side that the last point lay on.
_WANTED_SLACK = 1e-3


class Interior(NamedTuple):
    """A point of the relative interior, in a frame, and the `tight` rows, which are constant on the set.

    A dense frame spans just the affine hull, less its lines. `sides` leaves the tight rows open.
    """

    frame: Frame
    sides: Sides
    point: Array
    tight: Array

    @property
    def dimension(self) -> int:
        frame = self.frame
        if self.sides.is_dense:
            return frame.dimension + (len(frame.lines) if frame.lines else 0)
        held = frame.matrix[np.flatnonzero(self.tight & ~frame.fixed)]
        return frame.dimension - (find_basis(held).rank if held.shape[0] else 0)

    def noise(self, vertices: Array) -> float:
        """How far rounding may have moved any side that is within reach of these vertices."""
        if self.sides.exact:
            return 0
        slacks = self.sides.slacks(self.point)
        near = np.flatnonzero(slacks <= 2 * abs(vertices - self.point).max() + slacks.min())
        return float(self.frame.rounding(near, self.point).max())


def find_interior(bands: Bands, lower: Array, upper: Array, known: Array, tight: Array) -> Interior:
    """The relative interior, from `known`, a point of the set in the bands' frame.

    `tight` marks the rows that the caller already knows to be constant on the set.
    """
    frame = bands.frame
    tight = tight | np.asarray(lower == upper, dtype=bool)
    if not isinstance(frame.matrix, np.ndarray):
        return _sparse_interior(frame, frame.sides(lower, upper).widened_to_contain(known, 0), known, tight)
    if (tight & ~frame.fixed).any():
        frame = frame.restricted_at(frame.point(known), tight)
        known = 0 * known[: frame.dimension]  # The point is now the origin.
    while True:
        sides = sides_of_moving_rows(frame, lower, upper)
        slacks = rounded(sides.slacks(known))
        if slacks.min(initial=1) >= _DEEP_ENOUGH:
            return Interior(frame, sides, known, frame.fixed)
        # Where the set is unbounded, stop at about the distance of the other sides.
        closed = finite(sides.limits)
        reach = np.median(abs(slacks[closed]))
        centre = chebyshev_centre(frame, sides, closed, int(np.clip(reach, 1, 1e6)))
        if centre.level > centre.noise or not centre.support.size:
            return Interior(frame, sides, centre.point, frame.fixed)
        tight = frame.fixed.copy()
        tight[centre.tight_sides % len(tight)] = True
        frame = frame.restricted_at(frame.point(centre.point), tight)
        known = 0 * known[: frame.dimension]


def sides_of_moving_rows(frame: Frame, lower: Array, upper: Array, spreads: Array | None = None) -> Sides:
    """The sides in a frame, with those of its fixed rows left open.

    The frame must hold a point of the set. The fixed rows are then met everywhere in it.
    """
    sides = frame.sides(lower, upper, spreads)
    sides.limits[np.tile(frame.fixed, 2)] = np.inf
    return sides


def _sparse_interior(frame: Frame, sides: Sides, known: Array, tight: Array) -> Interior:
    """The interior in a sparse frame, where restricting the frame would make it dense.

    Each program moves away from as many of the touched sides as it can. Those that none can leave are the
    implicit equalities, and the mean of the points found is strictly inside all the others.
    """
    touched = np.flatnonzero(np.isfinite(sides.limits) & ~np.tile(tight | frame.fixed, 2))
    points = [known]
    while True:
        slacks = sides.slacks(points[-1])[touched]
        still_touched = touched[slacks <= ON_SIDE + frame.rounding(touched, points[-1])]
        if not still_touched.size or (len(still_touched) == len(touched) and len(points) > 1):
            break
        touched = still_touched
        points.append(
            least_violation(sides, touched, sides.limits[touched] - _WANTED_SLACK, np.ones(len(touched)))
        )
    tight = tight | frame.fixed
    tight[still_touched % len(tight)] = True
    return Interior(frame, sides, np.mean(points, axis=0), tight)
