"""Least squares over fuzzy numbers whose sides are straight between given levels.

The unknowns are the ends w_0, …, w_K at levels that fall from 1 to 0. Between two levels the misses are
linear in the ends, so a quadrature rule turns the integral of their squares into a weighted sum:

    minimise   Σ_nodes weight · |inner @ w_k + outer @ w_(k+1) − target|²
    subject to w_k ≤ w_(k+1),   lower ≤ upper in w_0,   w_K within the bounds
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import MAX_DENSE_CELLS, Matrix, as_dense, in_best_form, triplets
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.quadratic.equalities import Equations
from fuzzylin.engines.quadratic.inequalities import constrained_fit
from fuzzylin.errors import TooLargeError
from fuzzylin.extensions.number_vectors.nearest.gains import MAX_DENSE_ENDS, by_gains
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind, is_exact

MAX_ENDS = 20_000
"""The most ends of unknowns in one fit, over all its levels."""

_DEVIATION = 0.1  # a nominal standard deviation, as a share of the range of the targets


class QuadratureNode(NamedTuple):
    """A level at which misses are measured. It is `share` of the way down from level number `above`."""

    level: Scalar
    weight: Scalar
    above: int
    share: Scalar


class Residuals(NamedTuple):
    """The misses at a node are inner @ (ends at the level above) + outer @ (ends below) − target."""

    node: QuadratureNode
    inner: Matrix
    outer: Matrix
    target: Array


class EndLimits(NamedTuple):
    """The constraints of a fit, besides nested cuts.

    `pairs` has two rows: the columns of the lower and of the upper end of each unknown. `limits` bounds the
    outward ends at level 0, and `core_limits` those at level 1.
    """

    pairs: Array
    limits: Array
    core_limits: Array | None = None


def nodes(levels: Array, is_curved: bool) -> Iterator[QuadratureNode]:
    """Three nodes for each stretch of levels.

    Simpson's rule is exact for straight sides. Curves get Gauss's rule, which has no node at level 0, where a
    curve may be infinite.
    """
    if is_curved and not is_exact(levels):
        points, weights = np.polynomial.legendre.leggauss(3)
        shares, weights = (points + 1) / 2, weights / 2
    else:
        shares, weights = (in_kind(part, is_exact(levels)) / 6 for part in ([0, 3, 6], [1, 4, 1]))
    for above, (high, low) in enumerate(pairwise(levels.tolist())):
        for share, weight in zip(shares.tolist(), weights.tolist(), strict=True):
            yield QuadratureNode(high - share * (high - low), weight * (high - low), above, share)


def squared_distance(rows: list[Residuals], ends: Array) -> Scalar:
    """The weighted sum of the squared misses of these ends."""
    total: Scalar = 0
    for node, inner, outer, target in rows:
        misses = inner @ ends[node.above] + outer @ ends[node.above + 1] - target
        total += node.weight * (misses * misses).sum()
    return total


def fitted_ends(rows: list[Residuals], allowed: EndLimits) -> Array:
    """An array (levels, ends) of the fuzzy numbers with the least squared distance, from level 1 down."""
    count, width, exact = rows[-1].node.above + 2, len(allowed.limits), is_exact(allowed.limits)
    if count * width > MAX_ENDS:
        raise TooLargeError(
            f"The nearest vector takes at most {MAX_ENDS:,} ends of unknowns, and this system has {width:,} "
            f"at each of {count} levels. solve(...).least_squares() gives a point at any size."
        )
    weights = np.repeat([row.node.weight for row in rows], len(rows[0].target))
    limits = filled((count, width), np.inf, exact)
    if allowed.core_limits is not None:
        limits[0] = allowed.core_limits
    limits[-1] = allowed.limits
    ends = _constrained_least_squares(_equations(rows, count, width, exact), weights, allowed.pairs, limits)
    # Remove any rounding that breaks the constraints, so that the ends make fuzzy numbers exactly.
    lower, upper = allowed.pairs
    ends[0, upper] = np.maximum(ends[0, upper], -ends[0, lower])
    return np.asarray(np.minimum(np.maximum.accumulate(ends), allowed.limits))


def _equations(rows: list[Residuals], count: int, width: int, exact: bool) -> Equations:
    """The residuals of all the nodes as one system, in the `width` ends of each of `count` levels."""
    per_node, parts = len(rows[0].target), []
    for index, (node, inner, outer, _) in enumerate(rows):
        for level, block in ((node.above, inner), (node.above + 1, outer)):
            at, columns, values = triplets(block)
            parts.append((index * per_node + at, level * width + columns, values))
    targets = np.array([row.target for row in rows])
    return Equations(_matrix(parts, (targets.size, count * width), exact), targets.ravel())


def _constrained_least_squares(equations: Equations, weights: Array, pairs: Array, limits: Array) -> Array:
    """The ends that fit best. A small fit in floats tries `by_gains` before the general quadratic solver."""
    exact = is_exact(limits)
    if not exact and limits.size <= MAX_DENSE_ENDS and len(weights) * limits.size <= MAX_DENSE_CELLS:
        roots = np.sqrt(weights)
        fit = by_gains(as_dense(equations.matrix) * roots[:, None], equations.values * roots, pairs, limits)
        if fit.is_optimal:
            return fit.ends
    # The engine wants variances. Any common factor will do, so take one that suits the size of the data.
    values = rounded(equations.values)
    deviation = 1 if exact else _DEVIATION * (np.ptp(abs(values)) or abs(values).max() or 1)
    inequalities = _constraints(pairs, limits)
    no_equalities = inequalities.take(np.arange(0))
    found, _ = constrained_fit(equations, deviation**2 / weights, no_equalities, inequalities)
    return found.point.reshape(limits.shape)


def _constraints(pairs: Array, limits: Array) -> Equations:
    """Rows and values, with rows @ ends ≤ values, for nested cuts, cores in order, and the limits."""
    (count, width), exact = limits.shape, is_exact(limits)
    gains, bounded = np.arange((count - 1) * width), np.flatnonzero(finite(limits))
    cores = len(gains) + np.arange(pairs.shape[1])
    supports = len(gains) + len(cores) + np.arange(len(bounded))
    # Each entry is (rows, columns, coefficient). They say w_k − w_(k+1) ≤ 0, w ≤ limit and lower − upper ≤ 0.
    places = [(gains, gains, 1), (gains, gains + width, -1), (supports, bounded, 1)]
    places += [(cores, columns, -1) for columns in pairs]
    parts = [(rows, columns, filled(len(rows), value, exact)) for rows, columns, value in places]
    values = np.append(filled(len(gains) + len(cores), 0, exact), limits.ravel()[bounded])
    return Equations(_matrix(parts, (len(values), count * width), exact), values)


def _matrix(parts: list[tuple[Array, Array, Array]], shape: tuple[int, int], exact: bool) -> Matrix:
    """A matrix from lists of (rows, columns, values)."""
    from scipy import sparse

    rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
    if not exact:
        is_used = values != 0
        return in_best_form(
            sparse.csr_array((values[is_used], (rows[is_used], columns[is_used])), shape=shape)
        )
    matrix = filled(shape, 0, True)
    matrix[rows, columns] = values
    return matrix
