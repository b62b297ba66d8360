"""Tests for sets that floats cannot hold: those that run out to a very far side, and very thin ones.

A side is far if it is more than `FAR_SIDE` units away in the set's frame, where a spread is about 1.

A bound of 1e9 that stands for "no limit" makes the first kind. Floats lose the small features of such a
set beside the large ones, so a small one is worked out in fractions, and the answers are rounded.
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.lp.programs import Maximizer
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.geometry.conditioning.bands import Bands
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import FAR_SIDE, ROUNDING


def has_same_crisp_rank(bands: Bands, exact: Bands) -> bool:
    """Whether the crisp equations have the same rank in floats and in fractions.

    A row that repeats others but for rounding adds nothing in floats, yet in fractions it would cut the set.
    """
    ranks = {find_basis(as_dense(one.matrix)[one.pinned]).rank for one in (bands, exact)}
    return len(ranks) == 1


def reaches_far(sides: Sides, point: Array) -> bool:
    """Whether some side is far from a point of the set, and the set would reach that far without it.

    The far sides are opened, and each coordinate is then minimised and maximised from that point.
    """
    slacks = sides.slacks(point)
    is_far = (slacks > FAR_SIDE) & (slacks < np.inf)
    if not is_far.any():
        return False
    near = Maximizer(sides.changed(np.where(is_far, np.inf, slacks.clip(0))))
    axes = np.vstack([-np.eye(len(point)), np.eye(len(point))])
    return bool((near.optima(axes, np.zeros(len(axes))).values > FAR_SIDE / 4).any())


def without_rounded_zeros(lower: Array, upper: Array, terms: Array) -> tuple[Array, Array]:
    """The limits, with 0 in place of a leftover such as 0.1 + 0.2 − 0.3.

    A leftover is tiny beside the row's `terms`, and has more digits than anyone types. If both limits of a
    row are that small, the band is meant to be thin, and it is kept.
    """
    ends = np.array([lower, upper])
    is_tiny = abs(ends) <= ROUNDING / 10 * terms
    for place in map(tuple, np.argwhere(is_tiny & ~is_tiny[::-1] & (ends != 0))):
        if float(f"{ends[place]:.15g}") != ends[place]:
            ends[place] = 0
    return ends[0], ends[1]
