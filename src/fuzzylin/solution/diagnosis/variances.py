"""The variance that least squares gives to a fuzzy number: that of its membership curve, read as a density.

With the cut [l(α), u(α)], the k-th moment of the curve is

    ∫ (u(α)^(k+1) − l(α)^(k+1)) / (k + 1) dα,   over 0 ≤ α ≤ 1.

A triangle of ±t gets t²/6, an interval of ±t gets t²/3, and a Gaussian its own variance.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite

_CURVED_NODES = 200  # Curved sides are integrated by the Gauss-Legendre rule with this many nodes.
# Simpson's rule is exact for cubics, and so for straight sides.
_SIMPSON = (0, Fraction(1, 6)), (Fraction(1, 2), Fraction(2, 3)), (1, Fraction(1, 6))


def variances_of(column: FuzzyColumn) -> Array:
    """The variance of each number. It is 0 for a crisp value and for a crisp one-sided limit."""
    found, measured = filled(len(column), 0, column.exact), np.flatnonzero(column.is_measurement)
    found[measured] = _of_measurements(column.take(measured))
    return found


def _of_measurements(column: FuzzyColumn) -> Array:
    """The variances of numbers that have a width. A one-sided number is first made symmetric."""
    exact, is_gaussian = column.exact, column.is_gaussian
    is_closed, centres = finite(column.corners[1:3]), core_targets(column)
    area, first, second = (filled(len(column), 0, exact) for _ in range(3))
    for level, weight in _nodes(column):
        lower, upper = (ends - centres for ends in column.cut(level))
        lower, upper = np.where(is_closed[0], lower, -upper), np.where(is_closed[1], upper, -lower)
        # A Gaussian's variance is known. These stand-ins only keep its infinite ends out of the sums.
        lower, upper = np.where(is_gaussian, -1, lower), np.where(is_gaussian, 1, upper)
        area += weight * (upper - lower)
        first += weight * (upper**2 - lower**2) / 2
        second += weight * (upper**3 - lower**3) / 3
    return np.where(is_gaussian, column.reaches[0] ** 2, second / area - (first / area) ** 2)


def _nodes(column: FuzzyColumn) -> list[tuple[Scalar, Scalar]]:
    """The levels and the weights of a rule that integrates from 0 to 1, between one knot and the next."""
    rule: Sequence[tuple[Scalar, Scalar]] = _SIMPSON
    if len(column.curved_rows) > len(column.gaussians):
        nodes, weights = np.polynomial.legendre.leggauss(_CURVED_NODES)
        rule = list(zip((nodes + 1) / 2, weights / 2, strict=True))
    return [
        (foot + (top - foot) * share, (top - foot) * weight)
        for foot, top in pairwise(column.knots)
        for share, weight in rule
    ]
