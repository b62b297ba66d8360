"""Whether points lie between limits, and the small correction that moves a computed point there.

In floats, a point meets a row if

    lower − ALLOWANCE · |a| · |x|  ≤  a · x  ≤  upper + ALLOWANCE · |a| · |x|,

which says that it would do so exactly if each coefficient changed by that share (Oettli and Prager's
componentwise backward error). A point that an engine computed with cancellation may miss this, so it is
corrected by iterative refinement before a user sees it.
"""

from collections.abc import Sequence

import numpy as np

from fuzzylin.engines.hulls.neighbours import neighbourhoods
from fuzzylin.engines.linalg.matrices import Matrix, absolute_product, triplets
from fuzzylin.engines.linalg.rational import product
from fuzzylin.errors import InputError
from fuzzylin.numbers.frames import in_column_order
from fuzzylin.numbers.scalars import Array, finite, in_kind, is_exact, number_array
from fuzzylin.tolerances import ALLOWANCE, CLEAR_GAP, MOST_CORRECTION, NEARLY_CANCELLED

_BLOCK_CELLS = 1 << 18  # This bounds a temporary array.
# With more points and more rows than this, it pays to test the rows on a box around the points first.
_FEW = 16
# A correction can violate the next row of a long run of linked equations, so each round may add just one.
_ROUNDS = 50


def checked_points(points: object, names: Sequence[str], exact: bool) -> tuple[Array, bool]:
    """Points as rows, and whether a single one was given. A data frame's headers settle the order."""
    width = len(names)
    array = number_array(in_column_order(points, names, "points"), "points", copy=False)
    if array.ndim == 0:
        array = array.reshape(1)
    elif array.shape == (0,):
        array = array.reshape(0, width)
    if array.ndim > 2 or array.shape[-1] != width:
        noun = "coordinate" if width == 1 else "coordinates"
        raise InputError(
            f"points: expected {width} {noun}, or an array of shape (N, {width}), "
            f"got the shape {array.shape}."
        )
    rows = in_kind(array.reshape(-1, width), exact)
    # A finite sum shows quickly that every entry is finite.
    with np.errstate(all="ignore"):
        may_be_bad = exact or not np.isfinite(rows.sum())
    if may_be_bad and not finite(rows).all():
        row, column = np.argwhere(~finite(rows))[0]
        value = str(rows[row, column]).replace("nan", "NaN")
        raise InputError(
            f"points, row {row + 1}, column {column + 1}: expected a finite number, got {value}."
        )
    return rows, array.ndim == 1


def within(matrix: Matrix, lower: Array, upper: Array, points: Array) -> Array:
    """Which points have lower ≤ matrix @ point ≤ upper, but for the allowance in floats."""
    inside = np.ones(len(points), dtype=bool)
    groups = None if is_exact(points) else neighbourhoods(points, len(lower))
    if groups:
        for group in groups:
            inside[group] = within(matrix, lower, upper, points[group])
        return inside
    if not is_exact(points) and len(points) > _FEW and len(lower) > _FEW:
        # Most rows of a tall matrix hold on the whole box around the points.
        least, greatest = points.min(axis=0), points.max(axis=0)
        middles, radii = (
            matrix @ (least / 2 + greatest / 2),
            absolute_product(matrix, greatest / 2 - least / 2),
        )
        near = np.flatnonzero(~((middles - radii > lower) & (middles + radii < upper)))
        matrix, lower, upper = matrix[near], lower[near], upper[near]
    if not len(lower):
        return inside
    magnitudes = None if is_exact(points) else abs(matrix)
    step = max(1, _BLOCK_CELLS // max(matrix.shape))
    for start in range(0, len(points), step):
        block = points[start : start + step].T
        values = product(matrix, block)
        doubtful = np.flatnonzero(~((values.min(axis=1) >= lower) & (values.max(axis=1) <= upper)))
        slack = 0 if magnitudes is None else ALLOWANCE * (magnitudes[doubtful] @ abs(block))
        values = values[doubtful]
        holds = (values + slack >= lower[doubtful, None]) & (values - slack <= upper[doubtful, None])
        inside[start : start + step] = holds.all(axis=0)
    return inside


def moved_inside(matrix: Matrix, lower: Array, upper: Array, sizes: Array, points: Array) -> Array:
    """Computed points, corrected where cancellation has left one outside by more than the allowance."""
    if is_exact(points):
        return points
    for index in np.flatnonzero(~within(matrix, lower, upper, points)):
        points[index] = _corrected(matrix, lower, upper, sizes, points[index])
    return points


def _corrected(matrix: Matrix, lower: Array, upper: Array, sizes: Array, point: Array) -> Array:
    """The point with each coordinate changed by the least share of itself; unchanged if that fails.

    Each violated row joins the equations that the correction must meet. A coordinate that the correction
    cancels almost entirely was rounding noise, and becomes 0.
    """
    magnitudes, moved = abs(matrix), point
    is_held, was_violated = lower == upper, np.zeros(len(lower), bool)
    for _ in range(_ROUNDS):
        values, terms = matrix @ moved, magnitudes @ abs(moved)
        gaps = values.clip(lower, upper) - values
        is_violated = abs(gaps) > ALLOWANCE * terms
        if not is_violated.any():
            is_small = magnitudes @ abs(moved - point) <= MOST_CORRECTION * sizes + 100 * ALLOWANCE * terms
            return moved if is_small.all() else point
        # If the last round mended no row, the cause may be a coordinate that should be 0.
        is_stuck = (is_violated == was_violated).all()
        if is_stuck and (is_noise := _noise_coordinates(matrix[is_violated], moved, gaps[is_violated])).any():
            moved = np.where(is_noise, 0, moved)
            continue
        is_held, was_violated = is_held | is_violated, is_violated
        rows = np.flatnonzero(is_held & (terms > 0))
        factors = 1 + _least_change(matrix[rows], terms[rows], abs(moved), gaps[rows]) * np.sign(moved)
        moved = np.where(abs(factors) > NEARLY_CANCELLED, moved * factors, 0)
    return point


def _noise_coordinates(matrix: Matrix, point: Array, gaps: Array) -> Array:
    """The coordinates whose term in some row is small enough to be the cause of that row's violation.

    The correction changes each coordinate in proportion to its size, so it would barely move these.
    """
    rows, columns, entries = triplets(matrix)
    is_small = abs(entries * point[columns]) <= CLEAR_GAP * abs(gaps[rows])
    return np.asarray(np.isin(np.arange(len(point)), columns[is_small]) & (point != 0))


def _least_change(matrix: Matrix, terms: Array, units: Array, gaps: Array) -> Array:
    """The shortest change, in these units of the variables, that closes the rows' gaps."""
    if isinstance(matrix, np.ndarray) and matrix.size <= _BLOCK_CELLS:
        return np.asarray(np.linalg.lstsq(matrix / terms[:, None] * units, gaps / terms, rcond=1e-11)[0])
    from scipy import sparse

    from fuzzylin.engines.linalg.least_norm import least_norm_solver

    scaled = sparse.diags_array(1 / terms) @ sparse.csr_array(matrix) @ sparse.diags_array(units)
    return least_norm_solver(scaled, steps=4)((gaps / terms)[:, None])[:, 0]
