"""The range of a ratio of two linear quantities over a polyhedron.

    maximise  n(x) / w(x)   over the x of the polyhedron with w(x) > 0,   where w ≥ 0 on all of it

Charnes and Cooper ("Programming with linear fractional functionals") show that this is a linear program in
y = x / w(x), so the optimum lies at a vertex or along a ray. Their program is a new one for each denominator.
Dinkelbach's iteration reaches the same vertex on the polyhedron itself: with ρ the best ratio so far,
maximise n(x) − ρ · w(x). If the maximum is 0, then ρ is optimal, and otherwise its point has a greater ratio.
So all ratios share one warm model, and each starts from the best of the points that any has found.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.geometry.fallback import floats_or_fractions
from fuzzylin.geometry.region import Region
from fuzzylin.numbers.scalars import Array, filled, fractions
from fuzzylin.tolerances import ALLOWANCE, CANCELLED, CHECKED_GAP
from fuzzylin.work.progress import Progress

_MOST_ROUNDS = 100  # More rounds than this mean that rounding keeps the iteration going.
_CLEAR = 1e5  # A denominator that is this many times its noise gives a ratio that can be taken as it is.
_AT_ONCE = 32  # Programs that are solved before their points are offered to the other ratios.


class Quotients(NamedTuple):
    """Ratios of linear quantities: a row and a constant for each numerator and each denominator."""

    numerators: Matrix
    denominators: Matrix
    numerator_constants: Array
    denominator_constants: Array

    def parts_at(self, points: Array, scale: int = 1) -> tuple[Array, Array]:
        """Arrays (ratios, points) of the numerators and the denominators. For directions, `scale` is 0."""
        return (
            product(self.numerators, points.T) + scale * self.numerator_constants[:, None],
            product(self.denominators, points.T) + scale * self.denominator_constants[:, None],
        )

    def in_fractions(self) -> "Quotients":
        return Quotients(*(fractions(as_dense(part)) for part in self))


def ratio_ranges_over(region: Region, quotients: Quotients) -> Array:
    """An array (ratios, 2) over a region that has a point. It is NaN where a denominator is 0 throughout."""
    return floats_or_fractions(
        "ratios",
        lambda: RatioSearch(region, quotients).ranges(),
        lambda: region.in_fractions_after_failure,
        lambda exact: rounded(RatioSearch(exact, quotients.in_fractions()).ranges()),
    )


class RatioSearch:
    """Dinkelbach's iteration for both ends of many ratios at once.

    `_best[0]` holds the greatest −n / w that has been seen for each ratio, and `_best[1]` the greatest n / w.
    They are −inf until a point with w > 0 has been seen.
    """

    def __init__(self, region: Region, quotients: Quotients) -> None:
        self._region, self._quotients, self._exact = region, quotients, region.exact
        self._frame = region.bands.frame
        self._best = filled((2, len(quotients.numerator_constants)), -np.inf, self._exact)
        self._steps = rounded(abs(self._frame.axes).sum(axis=1))  # how far one step of the frame moves each x
        self._magnitudes = Quotients(*(abs(rounded(part) if self._exact else part) for part in quotients))

    def ranges(self) -> Array:
        """An array (ratios, 2). Each ratio first needs a point with w > 0, and then both ends are sought."""
        assert self._region.point is not None
        self._offer(self._frame.point(self._region.point)[None])
        for ratio in np.flatnonzero(self._best[1] == -np.inf).tolist():
            self._find_positive_denominator(ratio)
        is_defined = np.asarray(self._best[1] > -np.inf, dtype=bool)
        waiting = np.argwhere(np.stack([is_defined, is_defined]))
        with Progress("Ratios", len(waiting)) as progress:
            for start in range(0, len(waiting), _AT_ONCE):
                self._maximise(*waiting[start : start + _AT_ONCE].T)
                progress.advance(len(waiting[start : start + _AT_ONCE]))
        ends = np.where(is_defined, self._best * [[-1], [1]], np.nan).T
        return np.asarray(ends if self._exact else np.sort(ends, axis=1) + 0.0)

    def _find_positive_denominator(self, ratio: int) -> None:
        """Offer the point where this ratio's denominator is greatest, unless an earlier one has served."""
        assert self._region.point is not None
        if self._best[1, ratio] == -np.inf:
            objective = self._frame.objectives(as_dense(self._quotients.denominators[[ratio]]))
            found = self._region.maximizer.optima(objective.rows, filled(1, 0, self._exact))
            start = self._region.point if found.values[0] == np.inf else 0  # then the answer is a ray
            self._offer(self._frame.points(start + found.points), ratio)

    def _maximise(self, ends: Array, ratios: Array) -> None:
        """Iterate until no program finds a better point. `ends` is 0 for a least value, 1 for a greatest."""
        frame = self._frame
        for _ in range(_MOST_ROUNDS):
            is_open = np.asarray(self._best[ends, ratios] < np.inf, dtype=bool)
            ends, ratios = ends[is_open], ratios[is_open]
            if not ratios.size:
                return
            objectives = frame.objectives(self._costs(ends, ratios))
            found = self._region.maximizer.optima(objectives.rows, filled(len(ratios), 0, self._exact))
            is_ray, is_better = found.values == np.inf, np.zeros(len(ratios), dtype=bool)
            for scale, chosen in ((1, ~is_ray), (0, is_ray)):
                if chosen.any():
                    points = (frame.points if scale else frame.directions)(found.points[chosen])
                    is_better[chosen] = self._raise_best(ends[chosen], ratios[chosen], points, scale)
            # An objective that changes along a line of the set makes its ratio unbounded.
            self._best[ends[objectives.loose], ratios[objectives.loose]] = np.inf
            self._offer(frame.points(found.points[~is_ray]))
            ends, ratios = ends[is_better], ratios[is_better]
        raise unverified()

    def _costs(self, ends: Array, ratios: Array) -> Array:
        """The coefficients of ±n − ρ · w for each program. In floats, one that cancels becomes 0."""
        signs, known = 2 * ends - 1, self._best[ends, ratios]
        numerators = signs[:, None] * as_dense(self._quotients.numerators[ratios])
        costs = numerators - known[:, None] * as_dense(self._quotients.denominators[ratios])
        if not self._exact:
            costs[abs(costs) <= CANCELLED / 1000 * abs(numerators)] = 0
        return np.asarray(costs)

    def _raise_best(self, ends: Array, ratios: Array, points: Array, scale: int) -> Array:
        """Raise each ρ to the ratio at its program's point, or along its ray if `scale` is 0.

        Returns a mask of the programs that have to go on. A point is better if n − ρ · w is above its noise.
        Then ρ becomes n / w if w is clearly positive, and infinite if w is 0 while the gain is not.
        """
        own = ratios, np.arange(len(ratios))
        n, w = (part[own] for part in self._quotients.parts_at(points, scale))
        n_noise, w_noise = (part[own] for part in self._noises(points, scale))
        n, known = (2 * ends - 1) * n, self._best[ends, ratios]
        gains, noises = n - known * w, n_noise + abs(known) * w_noise
        is_better = np.asarray(gains > noises, dtype=bool)
        is_clear = is_better & (w > _CLEAR * w_noise)
        known[is_clear] = n[is_clear] / w[is_clear]
        # Where w is nearly 0, n / w may be a quotient of two rounding errors. Raise ρ only as far as is sure.
        is_faint = is_better & ~is_clear
        is_unbounded = is_faint & (w <= w_noise) & (gains > _CLEAR**0.5 * noises)
        is_faint &= ~is_unbounded
        known[is_faint] += (gains - noises / 2)[is_faint] / (abs(w) + w_noise)[is_faint]
        known[is_unbounded] = np.inf
        if not scale:  # A ray that is hardly better still hides every other point, until ρ is raised past it.
            is_tied = ~is_better & (w > w_noise)
            nudge = CANCELLED * abs(known[is_tied])
            known[is_tied] = np.maximum(known[is_tied], n[is_tied] / w[is_tied]) + nudge
            is_better[:] = True
        self._best[ends, ratios] = known
        return is_better

    def _offer(self, points: Array, at_its_peak: int | None = None) -> None:
        """Let every ratio start from the best of some points, where its denominator is clearly positive.

        The ratio `at_its_peak` has no larger denominator anywhere, so it takes any that is more than noise.
        """
        (n, w), w_noise = self._quotients.parts_at(points), self._noises(points, 1)[1]
        is_clear = np.asarray(w > _CLEAR * w_noise, dtype=bool)
        if at_its_peak is not None:
            is_clear[at_its_peak] = w[at_its_peak] > w_noise[at_its_peak]
        for best, sign in zip(self._best, (-1, 1), strict=True):
            ratios = filled(n.shape, -np.inf, self._exact)
            np.divide(sign * n, w, out=ratios, where=is_clear)
            best[:] = np.maximum(best, ratios.max(axis=1, initial=-np.inf))

    def _noises(self, points: Array, scale: int) -> tuple[Array, Array]:
        """How far rounding, and the tolerance of the programs, may have moved n and w at some points."""
        if self._exact:
            zeros = filled((self._best.shape[1], len(points)), 0, True)
            return zeros, zeros
        # Each x may be off by its rounding, and by the share CHECKED_GAP of a step.
        n, w = self._magnitudes.parts_at(abs(points) + self._steps * (CHECKED_GAP / ALLOWANCE), scale)
        return ALLOWANCE * n, ALLOWANCE * w
