"""The ranges of quantities at several levels: two linear programs for each quantity and level.

    min and max   q · z   subject to   G z + slopes · t ≤ limits

Dense programs are solved in batches, each level from the bases of the last. In a sparse frame every variable
is a multiple of one coordinate, and `coordinate_ranges` spares most of the programs.
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import Sparse
from fuzzylin.engines.lp.programs import Maximizer
from fuzzylin.geometry.conditioning.frame import Objectives
from fuzzylin.numbers.scalars import Array, filled, finite, is_exact
from fuzzylin.tolerances import ROUNDING
from fuzzylin.work.threads import map_in_threads

# With this many coordinates, and this many rows for each, an interior-point method beats the dense simplex.
_MANY_COORDINATES = 96
_ROWS_PER_COORDINATE = 1.5
# A smaller batch of programs is not worth a thread.
_LEAST_BATCH = 16


def extents(maximizer: Maximizer, objectives: Objectives, levels: Array, workers: int = 1) -> Array:
    """An array (levels, quantities, 2) of least and greatest values, at levels that hold a point."""
    rows, exact = objectives.rows, maximizer.sides.exact
    # `maxima` holds the greatest −row · z and the greatest row · z, for each level and row.
    if isinstance(rows, np.ndarray):
        maxima = filled((len(levels), len(rows), 2), np.inf, exact)
        bounded = np.flatnonzero(~objectives.loose)
        if bounded.size:
            both = np.stack([-rows[bounded], rows[bounded]], axis=1).reshape(2 * len(bounded), -1)
            parts = [both[part] for part in batches(len(both), maximizer, workers)]
            found = map_in_threads(
                lambda part: _dense_maxima(maximizer, part, levels), parts, workers, "Ranges"
            )
            maxima[:, bounded] = np.hstack(found).reshape(len(levels), -1, 2)
    else:
        maxima = _sparse_maxima(maximizer, rows, levels, workers)
    ranges = unscaled(maxima * [-1, 1], objectives.constants[:, None], objectives.scales[:, None])
    # Rounding may cross the two ends of a range that is a single value.
    return ranges if exact else np.sort(ranges, axis=2)


def _sparse_maxima(maximizer: Maximizer, rows: Sparse, levels: Array, workers: int) -> Array:
    """An array (levels, rows, 2) of the greatest −row · z and row · z. A row has one entry ±1, or none."""
    from fuzzylin.engines.lp.highs.coordinate_ranges import coordinate_ranges

    maxima = np.zeros((len(levels), rows.shape[0], 2))
    if rows.nnz:
        wanted, places = np.unique(rows.indices, return_inverse=True)
        found = coordinate_ranges(maximizer.highs, wanted, levels, workers).transpose(0, 2, 1)[:, places]
        maxima[:, np.diff(rows.indptr) > 0] = np.where(rows.data[:, None] > 0, found, found[:, :, ::-1])
    return maxima


def batches(count: int, maximizer: Maximizer, workers: int) -> list[slice]:
    """Parts of a list of objectives, small enough for memory, and for the workers to share if that pays."""
    step = min(maximizer.batch, max(_LEAST_BATCH, -(-count // workers)))
    return [slice(start, start + step) for start in range(0, count, step)]


def unscaled(values: Array, constants: Array, scales: Array) -> Array:
    """Values of objectives in a frame as values of the user's quantities. What is only rounding becomes 0."""
    if is_exact(values):
        closed = finite(values)
        return np.where(closed, constants + scales * np.where(closed, values, 0), values)
    result = constants + scales * values
    result[abs(result) <= ROUNDING / 4 * (abs(constants) + scales)] = 0
    return np.asarray(result)


def _dense_maxima(maximizer: Maximizer, objectives: Array, levels: Array) -> Array:
    """An array (levels, objectives) of the greatest values. Each level starts from the bases of the last."""
    values, starts, (count, size) = [], None, maximizer.sides.matrix.shape
    needs_many_pivots = size >= _MANY_COORDINATES and count >= _ROWS_PER_COORDINATE * size
    for level in levels:
        at_level = filled(len(objectives), level, is_exact(objectives))
        if needs_many_pivots and maximizer.sides.is_dense and not maximizer.sides.exact:
            found = maximizer.highs.optima_by_interior_points(objectives, at_level)
        else:
            found = maximizer.optima(objectives, at_level, starts)
        values.append(found.values)
        starts = found.starts
    return np.array(values)
