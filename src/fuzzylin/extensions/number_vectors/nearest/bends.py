"""The levels at which the nearest sides bend, other than the corners of b.

Without constraints, the best sides are straight wherever those of b are. But cuts must be nested, so the
nearest side may be vertical up to some level and slope from there, and b has no corner at that level.

Moving an end outward by ε at all levels below t keeps the cuts nested. It changes the squared distance by

    2 ε G(t),    G(t) = ∫₀ᵗ Sᵀ (S w(r) − β(r)) dr

So a bend helps where G is negative, and each stretch of levels in which that happens is halved. Only the
levels are returned, and `fit` solves for the ends again, so the fits here are quick ones in floats.
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.extensions.number_vectors.embedding.system import Embedding
from fuzzylin.extensions.number_vectors.nearest.gains import MAX_DENSE_ENDS, by_gains
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import NO_DESCENT, SAME_DISTANCE

_MOST_HALVINGS = 16
_SAMPLES = 33  # the levels in each stretch at which G is evaluated


def bends(embedding: Embedding) -> Array:
    """The levels to add to the knots. There are none if the system is too large for these repeated fits."""
    knots = levels = np.array(embedding.terms.knots[::-1], dtype=float)
    width = len(embedding.columns)
    if not 0 < (len(knots) + 1) * width <= MAX_DENSE_ENDS:
        return knots[:0]
    fits = _StraightFits(embedding)
    ends, squared = fits.at(levels)
    for _ in range(_MOST_HALVINGS):
        descents = fits.descents(levels, ends)
        # Only the stretches that promise at least a quarter of the best descent get a level in this round.
        is_halved = descents > max(descents.max() / 4, NO_DESCENT * np.sqrt(squared))
        if not is_halved.any() or (len(levels) + is_halved.sum()) * width > MAX_DENSE_ENDS:
            break
        levels = np.sort(np.append(levels, (levels[:-1] + levels[1:])[is_halved] / 2))[::-1]
        ends, squared = fits.at(levels)
    # Try to drop each added level, starting with those at which the slopes of the sides change least.
    turns = abs(np.diff(np.diff(ends, axis=0) / np.diff(levels)[:, None], axis=0)).max(axis=1)
    for level in levels[1:-1][np.argsort(turns)]:
        if level not in knots and fits.at(levels[levels != level])[1] <= squared * (1 + SAME_DISTANCE):
            levels = levels[levels != level]
    return np.setdiff1d(levels, knots)


class _StraightFits:
    """Least-squares fits with straight sides between given levels, and the gradient of their distance."""

    def __init__(self, embedding: Embedding) -> None:
        self._embedding, matrix = embedding, rounded(as_dense(embedding.matrix))
        norms = np.linalg.norm(matrix, axis=0)
        norms[norms == 0] = 1
        self._matrix, self._norms = matrix, norms

    def _targets(self, levels: Array) -> Array:
        """A row of β for each level. It is linear between the knots."""
        knots, table = rounded(self._embedding.levels)[::-1], rounded(self._embedding.table)[::-1]
        return np.array([np.interp(levels, knots, side) for side in table.T]).reshape(-1, len(levels)).T

    def at(self, levels: Array) -> tuple[Array, float]:
        """The best ends with straight sides between these levels, and their squared distance."""
        lengths, limits = -np.diff(levels), np.full((len(levels), len(self._norms)), np.inf)
        limits[-1] = rounded(self._embedding.limits)
        # A miss that is linear between the levels has ∫ miss² = missᵀ · gram · miss = |root · miss|².
        gram = np.diag(np.append(lengths, 0) + np.append(0, lengths)) / 3 + np.diag(lengths, -1) / 6
        root = np.linalg.cholesky(gram).T
        matrix, target = np.kron(root, self._matrix), (root @ self._targets(levels)).ravel()
        ends = by_gains(matrix, target, self._embedding.pairs, limits).ends
        return ends, float(np.square(matrix @ ends.ravel() - target).sum())

    def descents(self, levels: Array, ends: Array) -> Array:
        """For each stretch, the greatest −G(t) of any end: how fast a bend there would lower the distance."""
        # The arrays run from level 0 up. Over a stretch, the integrand of G goes from `low` to `low + rise`.
        gradients = ((ends @ self._matrix.T - self._targets(levels)) @ self._matrix / self._norms)[::-1]
        low, rise, lengths = gradients[:-1], np.diff(gradients, axis=0), np.diff(levels[::-1])[:, None]
        increments = lengths * (low + rise / 2)
        at_bottom = increments.cumsum(axis=0) - increments
        shares = np.linspace(0, 1, _SAMPLES)[:, None, None]
        G = at_bottom + lengths * shares * (low + rise * shares / 2)
        # The mean of G over a stretch is the rate for a straight side. After a fit it is negative only where
        # a bound stops the end. The bound would stop a bent side too, so that part does not count.
        means = at_bottom + lengths * (low / 2 + rise / 6)
        blocked = np.minimum(means.min(axis=0), 0)
        return np.asarray((blocked - G).max(axis=(0, 2))[::-1])
