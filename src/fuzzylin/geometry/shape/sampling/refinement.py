"""Moving many sampled points back onto the crisp rows, which they miss by a rounding.

Let E x = e be the crisp rows, and W the diagonal matrix of the sample's width in each variable. A point x
moves by W u, where u is the shortest solution of

    E W u = e − E x.

This is one step of iterative refinement. With W, a variable that has little room is moved little.
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.geometry.contains import within
from fuzzylin.geometry.region import Region
from fuzzylin.geometry.shape.sampling.rounding import too_thin
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CANCELLED, MOST_CORRECTION
from fuzzylin.work.progress import Progress

# Up to this many points outside are corrected one by one, which is quicker than a dense factorisation.
_FEW = 4


def refined(region: Region, points: Array) -> Array:
    """One step of iterative refinement for all points at once, and then the rest one by one."""
    if region.exact:
        return points
    outside = np.flatnonzero(~region.holds(points))
    if len(outside) > _FEW and region.bands.pinned.any():
        _move_onto_crisp_rows(region, points, outside)
        outside = np.flatnonzero(~region.holds(points))
    # A point that is further outside than this was not put there by rounding.
    margin = MOST_CORRECTION * region.bands.sizes
    with Progress("Refining", len(outside)) as progress:
        for index in outside:
            points[index] = point = region.moved_inside(points[index : index + 1])[0]
            if not within(region.bands.matrix, region.lower - margin, region.upper + margin, point[None])[0]:
                raise too_thin()
            progress.advance()
    return points


def _move_onto_crisp_rows(region: Region, points: Array, outside: Array) -> None:
    """Apply the module's correction, in place, to the points with the indices `outside`."""
    crisp, widths = np.flatnonzero(region.bands.pinned), np.ptp(points, axis=0)
    matrix, moving = region.bands.matrix[crisp], np.flatnonzero(widths)
    # A variable with one value on the whole set is corrected once, for all points.
    points[:, widths == 0] = region.moved_inside(points[outside[:1]])[0, widths == 0]
    scaled = as_dense(matrix[:, moving]) * widths[moving]
    lengths = abs(scaled).max(axis=1, initial=0)
    depends = np.flatnonzero(lengths)
    misses = (region.lower[crisp, None] - matrix @ points[outside].T)[depends] / lengths[depends, None]
    moves = np.linalg.lstsq(scaled[depends] / lengths[depends, None], misses, rcond=CANCELLED)[0]
    points[np.ix_(outside, moving)] += moves.T * widths[moving]
