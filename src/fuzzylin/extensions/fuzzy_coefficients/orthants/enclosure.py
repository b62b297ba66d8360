"""A guaranteed box around a cut, in polynomial time, by the formula of Hansen, Bliek and Rohn.

At one level, A and b are intervals, and the box contains every x with A x = b for some A and b within them.
Tolerable and controllable points are among those, so one box serves all three kinds of set.

This module rounds the intervals outward, and `engines.linalg.outer_boxes` applies the formula. The search
uses the box too, since it fixes most signs before any linear program is solved.
"""

from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import MAX_DENSE_CELLS, as_dense
from fuzzylin.engines.linalg.outer_boxes import outer_box, propagated
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.errors import InputError, NumericalError, TooLargeError
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, finite
from fuzzylin.syntax.output.display import displayed
from fuzzylin.tolerances import INPUT_ROUNDING

_CHEAP_CELLS = 5_000_000  # For a larger matrix, the search does without the box, which needs a dense inverse.
_MOST_SWEEPS = 3  # of constraint propagation, in which each equation narrows the box of each of its unknowns
_WORTH_A_SWEEP = 0.99  # Propagation goes on only while it narrows some width below this share.


class Intervals(NamedTuple):
    """The lower and the upper ends of A and of b in floats, rounded outward, for the rows that are finite."""

    A: tuple[Array, Array]
    b: tuple[Array, Array]


def stated_box(system: FuzzySystem, level: Scalar) -> Array:
    """The bounds, narrowed by the equations in one unknown with a crisp coefficient, such as x >= 0."""
    box, (rows, columns) = system.bounds.copy(), system.crisp.nonzero()
    is_alone = np.bincount(np.append(rows, system.rows))[rows] == 1
    rows, columns = rows[is_alone], columns[is_alone]
    if rows.size:
        ends = np.column_stack(system.b.cut(level))[rows] / system.crisp[rows, columns].reshape(-1, 1)
        np.maximum.at(box[:, 0], columns, ends.min(axis=1))
        np.minimum.at(box[:, 1], columns, ends.max(axis=1))
    return box


def enclosure(system: FuzzySystem, level: Scalar) -> Array:
    """A row of (low, high) per variable that holds the cut; NaN if that is proved empty."""
    (count, width), bounds = system.shape, _outward(system.bounds)
    if count * width > MAX_DENSE_CELLS:
        raise TooLargeError(
            f"An enclosure takes at most {MAX_DENSE_CELLS:,} coefficients, zeros included, and this system "
            f"has {count * width:,}. membership has no limit."
        )
    if count + finite(bounds).all(axis=1).sum() < width:
        raise InputError(
            f"An enclosure expects at least as many equations as unknowns, got {count:,} for {width:,}. "
            "Give bounds for the others, or use ranges."
        )
    A, b = _intervals(system, level, bounds)
    if len(b[0]) < width:  # Too many numbers are infinite at this level, as Gaussians are at 0.
        return _in_kind(bounds, system.exact)
    box = outer_box(A, b)
    if box is None:
        raise NumericalError(
            f"No enclosure at level {displayed(level)}: the method of Hansen, Bliek and Rohn needs a "
            "strongly regular matrix, and this one is too near a lower rank for the widths of its "
            "coefficients. The cut may be unbounded. Try a higher level, or ranges."
        )
    box = narrowed(box, bounds)
    for _ in range(_MOST_SWEEPS):
        if (box[:, 0] > box[:, 1]).any():
            break
        widths, box = np.diff(box), propagated(A, b, box)
        if (np.diff(box) >= _WORTH_A_SWEEP * widths).all():
            break
    return _in_kind(box * np.nan if (box[:, 0] > box[:, 1]).any() else box, system.exact)


def narrowed_by_enclosure(system: FuzzySystem, level: Scalar, box: Array) -> Array:
    """A box that holds the cut, made smaller if that is cheap."""
    if system.shape[0] * system.shape[1] > _CHEAP_CELLS:
        return box
    A, b = _intervals(system, level, _outward(box))
    found = outer_box(A, b) if len(b[0]) >= system.shape[1] else None
    return box if found is None else narrowed(box, _in_kind(found, system.exact))


def narrowed(box: Array, other: Array) -> Array:
    """The common part of two boxes."""
    return np.column_stack([np.maximum(box[:, 0], other[:, 0]), np.minimum(box[:, 1], other[:, 1])])


def _intervals(system: FuzzySystem, level: Scalar, box: Array) -> Intervals:
    """The equations whose intervals are finite. If they are too few, the bounds of the box join them."""
    width, crisp = system.shape[1], rounded(as_dense(system.crisp))
    low, high = crisp - INPUT_ROUNDING * abs(crisp), crisp + INPUT_ROUNDING * abs(crisp)
    low[system.rows, system.columns], high[system.rows, system.columns] = _ends(system.numbers, level)
    lower, upper = _ends(system.b, level)
    kept = np.isfinite(high - low).all(axis=1) & np.isfinite(upper - lower)
    bounded = np.flatnonzero(np.isfinite(box).all(axis=1) & (kept.sum() < width))
    units = bounded[:, None] == np.arange(width)
    return Intervals(
        (np.vstack([low[kept], units]), np.vstack([high[kept], units])),
        (np.append(lower[kept], box[bounded, 0]), np.append(upper[kept], box[bounded, 1])),
    )


def _ends(column: FuzzyColumn, level: Scalar) -> tuple[Array, Array]:
    """The ends of the cuts in floats, moved outward by more than their rounding errors."""
    lower, upper = (rounded(end) for end in column.cut(level))
    sizes = abs(np.vstack([rounded(column.corners), lower, upper]))
    margin = INPUT_ROUNDING * sizes.max(axis=0, where=np.isfinite(sizes), initial=0)
    return lower - margin, upper + margin


def _outward(box: Array) -> Array:
    """A box in floats that contains the given one. Ends of 0 stay, so that they still fix a sign."""
    ends = rounded(box)
    return np.where((ends == 0) | np.isinf(ends), ends, np.nextafter(ends, [-np.inf, np.inf]))


def _in_kind(box: Array, exact: bool) -> Array:
    """A box in either arithmetic. Fractions take each float's binary value: its decimal might lie inside."""
    if not exact:
        return box
    return np.array(
        [[Fraction(end) if np.isfinite(end) else end for end in row] for row in box.tolist()], object
    )
