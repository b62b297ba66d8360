"""The greatest value of an objective as a function of the level.

    f(t) = max c · z   subject to   G z + slopes · t ≤ limits

f is concave and piecewise linear, and each program's dual solution gives a tangent. If the tangents at two
levels do not coincide with their chord, f is solved where they cross, and both halves are examined in turn.
This finds k breakpoints with about 2k programs (Eisner and Severance, "Mathematical techniques for efficient
record segmentation in large shared databases").
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.engines.lp.programs import Maximizer
from fuzzylin.geometry.conditioning.frame import Objectives
from fuzzylin.geometry.optimization.extents import batches
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind
from fuzzylin.tolerances import HIGHS, ROUNDING, STRAIGHT
from fuzzylin.work.threads import map_in_threads

ValueCurve = tuple[Array, Array]
"""Rising levels that include every breakpoint, and the values there."""


def value_curves(
    maximizer: Maximizer, objectives: Objectives, span: Scalar, workers: int
) -> list[list[ValueCurve]]:
    """For each objective the curves of its negative and of itself, over the levels from 0 to `span`."""
    exact, rows = maximizer.sides.exact, objectives.rows
    ends = in_kind([0, span], exact)
    # A quantity that needs no program is unbounded at every level, or else constant.
    curves = [[(ends, filled(2, np.inf if loose else 0, exact))] * 2 for loose in objectives.loose]
    if isinstance(rows, np.ndarray):
        bounded = np.flatnonzero(~objectives.loose)
        places, turned = np.arange(len(bounded)), np.zeros(len(bounded), dtype=int)
        distinct = rows[bounded]
    else:
        # In a sparse frame, many variables may be multiples of one coordinate, which is traced only once.
        # For a negative multiple, `turned` swaps the two curves.
        bounded = np.flatnonzero(np.diff(rows.indptr))
        _, firsts, places = np.unique(rows.indices, return_index=True, return_inverse=True)
        distinct, turned = abs(rows[bounded[firsts]]), (rows.data < 0).astype(int)

    def traced(part: slice) -> list[ValueCurve]:
        # The objective 2k is minus the distinct row k, and 2k + 1 is that row itself.
        chosen = np.arange(2 * distinct.shape[0])[part]
        block = as_dense(distinct[chosen // 2])
        return _trace(maximizer, block * (2 * (chosen % 2) - 1)[:, None], ends)

    parts = batches(2 * distinct.shape[0], maximizer, workers)
    found = [curve for part in map_in_threads(traced, parts, workers, "Marginals") for curve in part]
    for index, place, turn in zip(bounded, places, turned, strict=True):
        curves[index] = [found[2 * place + turn], found[2 * place + 1 - turn]]
    return curves


def _trace(maximizer: Maximizer, objectives: Array, ends: Array) -> list[ValueCurve]:
    """The curve of each objective between the two levels `ends`. All objectives advance together."""
    count, exact = len(objectives), maximizer.sides.exact
    float_tolerance = (STRAIGHT if maximizer.sides.is_dense else HIGHS) / 10
    tolerance = 0 if exact else float_tolerance
    foot = maximizer.optima(objectives, filled(count, ends[0], exact))
    bounded = np.flatnonzero(finite(foot.values))
    top = maximizer.optima(objectives[bounded], filled(len(bounded), ends[1], exact), foot.starts[bounded])
    # Each solved program has an entry in five arrays: its objective (`owners`), its level, the value and the
    # slope (`rates`) of f there, and its basis (`starts`). `left` and `right` index the two ends of each
    # interval of levels that may still hold a breakpoint.
    owners, levels = np.tile(bounded, 2), np.repeat(ends, len(bounded))
    values = np.concatenate([foot.values[bounded], top.values])
    rates = np.concatenate([foot.rates[bounded], top.rates])
    starts = np.concatenate([foot.starts[bounded], top.starts]) if bounded.size else foot.starts
    left, right = np.arange(len(owners)).reshape(2, -1)
    while left.size:
        widths, rises = levels[right] - levels[left], values[right] - values[left]
        # How far does the tangent at one end pass above f at the other? If either is 0, f is straight here.
        over_right, over_left = rates[left] * widths - rises, rises - rates[right] * widths
        bends = np.minimum(over_left, over_right) > tolerance * (1 + abs(values[left]) + abs(values[right]))
        left, right, widths, over_left = left[bends], right[bends], widths[bends], over_left[bends]
        crossings = levels[left] + widths * over_left / (over_left + over_right[bends])
        # Stay just below the crossing. Just above a bend, the error of a steep piece would be spread over all
        # of the flat piece before it.
        crossings -= 0 if exact else ROUNDING
        is_new = (levels[left] < crossings) & (crossings < levels[right])
        left, right, crossings = left[is_new], right[is_new], crossings[is_new]
        if not left.size:
            break
        found = maximizer.optima(objectives[owners[left]], crossings, starts[left])
        new = len(owners) + np.arange(len(left))
        owners, levels = np.concatenate([owners, owners[left]]), np.concatenate([levels, crossings])
        values, rates = np.concatenate([values, found.values]), np.concatenate([rates, found.rates])
        starts = np.concatenate([starts, found.starts])
        # The intervals stay sorted by objective and then by level, so each program is near the last.
        left, right = np.column_stack([left, new]).ravel(), np.column_stack([new, right]).ravel()
    curves = [(ends, filled(2, np.inf, exact))] * count
    for index in bounded:
        own = np.flatnonzero(owners == index)
        own = own[np.argsort(levels[own], kind="stable")]
        curves[index] = levels[own], values[own]
    return curves
