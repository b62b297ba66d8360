"""A polyhedron that contains the part of a cut within a box, and equals it once every sign is known.

A term of a condition is plus · x_j where x_j ≥ 0, and minus · x_j where x_j ≤ 0, so it has a *kink* at 0. For
the united and the controllable sets it is concave. So for x_j in [−l, u] it lies above its chord,

    term ≥ (minus + (plus − minus) · u / (u + l)) · x_j + (plus − minus) · l u / (u + l)

and the condition with the chord in its place is weaker and linear. For the tolerable set the term is convex,
and one more variable states it exactly.
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, stacked, unit_rows
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import Conditions, FuzzySystem
from fuzzylin.geometry.region import Region, between
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind
from fuzzylin.tolerances import CHORD_MARGIN


def straddles(box: Array) -> Array:
    """Which variables may take either sign."""
    return np.asarray((box[:, 0] < 0) & (box[:, 1] > 0), dtype=bool)


def signs_only(box: Array, exact: bool) -> Array:
    """The smallest union of orthants, or of their faces, around a box."""
    return np.where(box * [1, -1] >= 0, filled(1, 0, exact), [-np.inf, np.inf])


def relaxation(
    system: FuzzySystem, given: Conditions, box: Array, imposed: Array, max_vertices: int
) -> Region | None:
    """The polyhedron for the part of a cut in `box`; None if it is plainly empty, without a linear program.

    `box` only shapes the chords, and `imposed` are the bounds that become rows. For a convex cut the result
    is exact, with an extra coordinate for the positive part of each unknown that may take either sign.
    """
    exact = system.exact
    is_kinked = straddles(box)[system.columns] & (given.plus != given.minus)
    slopes, limits = _linear_conditions(system, given, box, is_kinked)
    if (limits == -np.inf).any() or (imposed[:, 0] > imposed[:, 1]).any():
        return None
    for_upper, for_lower = system.matrix(slopes[0]), system.matrix(-slopes[1])
    upper, lower = limits[0], -limits[1]
    # Two sides with the same normal stay one row, so that a crisp equation is recognised as an equation.
    is_split = (system.totals(is_kinked.any(axis=0) | (slopes[0] != -slopes[1])) > 0) | (lower > upper)
    split, bounded = np.flatnonzero(is_split), np.flatnonzero(finite(imposed).any(axis=1))
    matrix = stacked(stacked(for_upper, for_lower[split]), unit_rows(bounded, system.shape[1], exact))
    lower = np.concatenate([np.where(is_split, -np.inf, lower), lower[split], imposed[bounded, 0]])
    upper = np.concatenate([upper, filled(len(split), np.inf, exact), imposed[bounded, 1]])
    if system.is_convex and is_kinked.any():
        return _lifted(system, given, is_kinked, split, (matrix, lower, upper))
    return between(matrix, lower, upper, max_vertices)


def _linear_conditions(
    system: FuzzySystem, given: Conditions, box: Array, is_kinked: Array
) -> tuple[Array, Array]:
    """One slope for each fuzzy term of each condition, and the limits that go with those slopes.

    A concave term with its kink in the box gets its chord. A convex one gets `minus`, which `_lifted` mends.
    """
    exact, zero = system.exact, filled(1, 0, system.exact)
    low, high = box[system.columns].T
    slopes = np.where(low >= 0, np.where(high <= 0, zero, given.plus), given.minus)
    limits = given.limits.copy()
    # No line lies below a term with an infinite slope, or below a concave kink on the whole axis.
    has_no_line = ~finite(slopes) | (is_kinked & ~finite(given.plus))
    if not system.is_convex:
        has_no_line |= is_kinked & ~finite(low) & ~finite(high)
        for side, entries in enumerate(is_kinked & ~has_no_line):
            offsets = filled(len(low), 0, exact)
            slopes[side, entries], offsets[entries] = _chords(
                given.plus[side, entries], given.minus[side, entries], low[entries], high[entries], exact
            )
            limits[side] -= system.totals(offsets)
    for side in (0, 1):  # a condition with such a term is dropped
        limits[side, system.rows[has_no_line[side]]] = np.inf
    return np.where(has_no_line, zero, slopes), limits


def _chords(plus: Array, minus: Array, low: Array, high: Array, exact: bool) -> tuple[Array, Array]:
    """The slope and the offset of each term's chord. If one end is infinite, they are the limits of those."""
    # These are l and u, a little widened so that rounding cannot cut off a point.
    left, right = (in_kind(abs(rounded(end)) * (1 + CHORD_MARGIN) + 1e-300, exact) for end in (low, high))
    shares, lengths = in_kind(finite(left).astype(int), exact), np.minimum(left, right)
    closed = finite(left) & finite(right)
    shares[closed] = right[closed] / (right[closed] + left[closed])
    lengths[closed] = left[closed] * shares[closed]
    slopes = minus + (plus - minus) * shares
    if not exact:  # a slope that cancels to within rounding becomes 0, which the widening allows for
        slopes[closed & (abs(slopes) < CHORD_MARGIN / 100 * np.minimum(abs(plus), abs(minus)))] = 0
    return slopes, (plus - minus) * lengths


def _lifted(
    system: FuzzySystem, given: Conditions, is_kinked: Array, split: Array, rows: tuple[Matrix, Array, Array]
) -> Region:
    """Add a variable p ≥ max(x, 0) for each kinked unknown. Its term is minus · x + (plus − minus) · p.

    `rows` are the matrix and its lower and upper limits so far. The equations `split` have two rows there.
    """
    (matrix, lower, upper), exact = rows, system.exact
    columns = np.unique(system.columns[is_kinked.any(axis=0)])
    jumps = np.where(is_kinked, given.plus - given.minus, filled(1, 0, exact))
    count, width = len(columns), system.shape[1]
    extra = stacked(system.matrix(jumps[0], 0)[:, columns], system.matrix(-jumps[1], 0)[split][:, columns])
    extra = stacked(extra, filled((len(lower) - extra.shape[0], count), 0, exact))
    own = unit_rows(width + np.arange(count), width + count, exact)
    whole = stacked(
        stacked(matrix.T, extra.T).T, stacked(own, own - unit_rows(columns, width + count, exact))
    )
    lower = np.concatenate([lower, filled(2 * count, 0, exact)])
    return between(whole, lower, np.concatenate([upper, filled(2 * count, np.inf, exact)]))
