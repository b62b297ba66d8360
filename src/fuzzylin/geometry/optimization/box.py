"""Ranges over independent rows, which need no linear program.

The row values y = A x then fill the whole box lower ≤ y ≤ upper. Let K be the invertible submatrix of the
leading variables. A quantity q · x is unbounded if it changes along the null space of A. Otherwise it equals
w · y with w = q K⁻¹. So with w⁺ and w⁻ the positive and the negative part of w, it ranges

    from   w⁺ · lower + w⁻ · upper   to   w⁺ · upper + w⁻ · lower.

This is the parallelepiped of Gasilov, Fatullayev and Amrahov's square case, seen along q.
"""

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import Matrix
from fuzzylin.engines.linalg.rational import product
from fuzzylin.geometry.conditioning.frame import Lineality
from fuzzylin.numbers.scalars import Array, filled, finite
from fuzzylin.work.progress import Progress

_BLOCK_CELLS = 4_000_000  # This bounds the rows of K⁻¹ that are held at once.
# Below this rank, it costs little to set the rounding in K⁻¹ to 0. With an infinite limit it is always done,
# since a weight of 1e-17 would make a range infinite.
_SMALL_RANK = 100


def box_ranges(basis: Basis, quantities: Array, lowers: Array, uppers: Array) -> Array:
    """An array (limits, quantities, 2) of least and greatest values, for rows of lower and upper limits.

    Quantities are indices of variables, or rows of coefficients.
    """
    ranges = filled((len(lowers), len(quantities), 2), np.inf, basis.exact)
    ranges[:, :, 0] = -np.inf
    bounded = np.flatnonzero(~Lineality(basis).move(quantities))
    limits = np.vstack([lowers, uppers]).T
    is_open = ~finite(limits)
    limits = np.where(is_open, filled(1, 0, basis.exact), limits)
    if quantities.ndim == 1 and (parts := basis.signed_inverse()):
        places = np.searchsorted(basis.leading, quantities[bounded])
        ranges[:, bounded] = _ranges_of_signed_parts(*parts, limits, is_open)[:, places]
        return ranges
    step = max(1, _BLOCK_CELLS // max(basis.rank, 1))
    with Progress("Ranges", len(bounded)) as progress:
        for start in range(0, len(bounded), step):
            part = bounded[start : start + step]
            if quantities.ndim == 1:
                places = np.searchsorted(basis.leading, quantities[part])
                weights = basis.inverse_rows(places, clean=bool(is_open.any()) or basis.rank < _SMALL_RANK)
            else:
                weights = basis.weights(quantities[part][:, basis.leading])
            ranges[:, part] = _ranges_of_weights(weights, limits, is_open)
            progress.advance(len(part))
    return ranges


def _ranges_of_weights(weights: Array, limits: Array, is_open: Array) -> Array:
    """The ranges of weights @ y. The columns of `limits` are all the lower ones, then all the upper."""
    positive = np.maximum(weights, 0 * weights[0, 0])
    return _ranges_of_signed_parts(positive, weights - positive, limits, is_open)


def _ranges_of_signed_parts(positive: Matrix, negative: Matrix, limits: Array, is_open: Array) -> Array:
    """The ranges of (positive + negative) @ y. The limits marked `is_open` are infinite, but given as 0."""
    opposite = np.roll(np.arange(limits.shape[1]), limits.shape[1] // 2)
    ends = product(positive, limits) + product(negative, limits[:, opposite])
    if is_open.any():
        # An end is infinite if some weight that is not 0 multiplies an infinite limit.
        if isinstance(positive, np.ndarray):
            positive, negative = (positive > 0).astype(float), -(negative < 0).astype(float)
        runs_off = positive @ is_open - negative @ is_open[:, opposite]
        ends = np.where(runs_off > 0, np.repeat([-np.inf, np.inf], limits.shape[1] // 2), ends)
    return np.asarray(ends.reshape(len(ends), 2, -1).transpose(2, 0, 1))


def box_centre(limits: Array) -> Array:
    """A point well inside −limits[0] ≤ z ≤ limits[1], where each coordinate has a closed side."""
    closed = finite(limits)
    # An open side is replaced by one that makes the width 2.
    below, above = np.where(closed, limits, 2 - limits[::-1])
    return np.asarray((above - below) / 2)
