"""The least moves of the right-hand sides that give the height 1.

    minimise   Σ_i (distance of equation i's value from its core) / (its spread on that side)

A side with no spread does not move. For a crisp A this is one linear program (elastic programming; see
Chinneck, "Feasibility and Infeasibility in Optimization"). The value of a ratio is not linear, so there the
program is solved for one linearisation after another, and its answer is a local optimum.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import stacked
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.engines.lp.violation import least_violation
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind, one_in_kind
from fuzzylin.solution.family.bilinear import BilinearFamily
from fuzzylin.solution.family.dinkelbach import VANISHED
from fuzzylin.solution.problem import crisp_problem
from fuzzylin.tolerances import ALLOWANCE

_MOST_STEPS = 40
_MOST_HALVINGS = 20  # A step is given up when it has shrunk to about a millionth.
_SETTLED = 1e-10  # A step that lowers the total by less than this share of it ends the iteration.
_STEEPEST_FALL = 100  # A factor that has vanished is linearised at its last size divided by this.


def least_shift_point(frame: Frame, cores: Array, spreads: Array, known: Array) -> Array:
    """The optimum for a crisp A, in its frame. The point `known` meets the sides that have no spread.

    `cores` and `spreads` have two rows, for the lower and for the upper sides.
    """
    sides, reaches = frame.sides(*cores), spreads.ravel()
    gives_way = np.asarray(reaches > 0, dtype=bool)
    soft = np.flatnonzero(gives_way & finite(sides.limits))
    hard = sides.changed(np.where(gives_way, np.inf, sides.limits)).widened_to_contain(known, 0)
    return least_violation(hard, soft, sides.limits[soft], np.tile(frame.scales, 2)[soft] / reaches[soft])


def linear_shifts(frame: Frame, cores: Array, spreads: Array, known: Array) -> Array:
    """The shift of each row at the optimum of `least_shift_point`. One within the rounding error is 0."""
    point = least_shift_point(frame, cores, spreads, known)
    sides = frame.sides(*cores)
    soft = np.flatnonzero((spreads.ravel() > 0) & finite(sides.limits))
    excess = product(sides.normals(soft), point) - sides.limits[soft]
    moves = filled(spreads.size, 0, frame.exact)
    is_real = excess > frame.rounding(soft, point)
    moves[soft[is_real]] = (excess * np.tile(frame.scales, 2)[soft])[is_real]
    down, up = moves.reshape(2, -1)
    return np.asarray(up - down)


class ShiftCandidate(NamedTuple):
    """A `point`, the `shifts` that give it the membership 1, and their `total` in spreads."""

    total: float
    point: Array
    shifts: Array


class BilinearShifts:
    """The least shifts for a family with ratio readings or fuzzy coefficients.

    Each shift is counted in the spreads of `stretched`. That is `family` itself, or the same equations with
    symmetric numbers if the repair is about the middles. A side *gives way* if it has a spread there. Every
    point that is tried meets the other sides exactly.

    As in `family.terms`, an equation is a · x = b + Σ r_k w_k(x). The *factors* are the w_k(x), such as the
    denominator of a ratio. Each product is linearised about an *estimate* of r_k and a *size* of w_k.
    """

    def __init__(self, family: BilinearFamily, stretched: BilinearFamily, sizes: Array) -> None:
        self._family, self._stretched, self._sizes = family, stretched, rounded(sizes)
        self._terms, self._exact = family.terms, family.exact
        terms = stretched.terms
        reaches = terms.b.reaches + np.stack([terms.totals(side, sizes) for side in terms.r.reaches])
        self._gives_way = np.asarray(reaches > 0, dtype=bool)

    def least(self) -> Array:
        """Successive linear programming, which starts from the readings and from typical factors."""
        best = self._optimum_about(core_targets(self._terms.r))
        for _ in range(_MOST_STEPS):
            better = self._step_from(best)
            if not better.total < best.total * (1 - _SETTLED) and best.total < np.inf:
                return (better if better.total <= best.total else best).shifts
            best = better
        if best.total == np.inf:
            raise unverified()
        return best.shifts

    def _step_from(self, start: ShiftCandidate) -> ShiftCandidate:
        """A full step if it is no worse, or else two of them, or else a step halved until it is better."""
        full = self._optimum_near(start.point)
        if full.total <= start.total * (1 + _SETTLED):
            return full
        # A good step may first raise the total by the error of its linearisation, which a second one removes.
        corrected = self._optimum_near(full.point)
        if corrected.total < start.total:
            return corrected
        shares = (one_in_kind(0.5**count, self._exact) for count in range(1, _MOST_HALVINGS))
        shorter = (self._candidate_at(start.point + share * (full.point - start.point)) for share in shares)
        return next((candidate for candidate in shorter if candidate.total < start.total), start)

    def _optimum_near(self, point: Array) -> ShiftCandidate:
        """The optimum of the linearisation about a point."""
        factors = rounded(self._terms.factors(point[None])[:, 0])
        has_vanished = factors <= VANISHED * self._sizes
        self._sizes = np.where(has_vanished, self._sizes / _STEEPEST_FALL, factors)
        estimates = in_kind(rounded(self._stretched.terms.estimates(point)), self._exact)
        return self._optimum_about(np.where(has_vanished, core_targets(self._terms.r), estimates))

    def _optimum_about(self, estimates: Array) -> ShiftCandidate:
        """The optimum of one linearisation. The sides that do not give way are taken exactly."""
        sizes = in_kind(self._sizes, self._exact)
        matrix, column, _ = self._terms.linearised(estimates, sizes)
        cores = np.where(self._gives_way, column.corners[1:3], [[-np.inf], [np.inf]])
        spreads = self._stretched.terms.linearised(estimates, sizes)[1].reaches
        # The sides that do not give way come from the section at level 1, as crisp inequalities.
        top, top_column, owners = self._terms.section(one_in_kind(1, self._exact), sizes)
        crisp_limits = np.where(self._gives_way[:, owners], [[-np.inf], [np.inf]], top_column.corners[1:3])
        corners = np.hstack([cores, crisp_limits]).repeat(2, axis=0)
        corners[[0, 3], : len(column)] += spreads * [[-1], [1]]
        kept = np.flatnonzero(finite(corners).any(axis=0))
        numbers = FuzzyColumn(corners[:, kept], exact=self._exact)
        problem = crisp_problem(self._family.system, stacked(matrix, top)[kept], numbers)
        frame, column = problem.rows.bands.frame, problem.column
        point = frame.point(
            least_shift_point(frame, column.corners[1:3], column.reaches, problem.optimum.point)
        )
        return self._candidate_at(point.clip(*self._family.system.bounds.T))

    def _candidate_at(self, point: Array) -> ShiftCandidate:
        """The true shifts at a point. That of a ratio is its miss in the numerator over its denominator."""
        terms, stretched, zero = self._terms, self._stretched.terms, filled(1, 0, self._exact)
        factors, values = np.maximum(terms.factors(point[None])[:, 0], zero), product(terms.A, point)
        cores = terms.b.corners[1:3] + np.stack(
            [terms.totals(side, factors) for side in terms.r.corners[1:3]]
        )
        spreads = stretched.b.reaches + np.stack(
            [terms.totals(side, factors) for side in stretched.r.reaches]
        )
        misses = np.stack([cores[0] - values, values - cores[1]])
        noise = 0 if self._exact else ALLOWANCE / 10 * (abs(terms.A) @ abs(point))
        is_missed = self._gives_way & (misses > noise)
        if (spreads[is_missed] == 0).any():  # Something is measured in a stream that does not flow.
            return ShiftCandidate(np.inf, point, values)
        down, up = np.where(is_missed, misses, zero)
        shifts, is_divided = up - down, terms.is_ratio[terms.rows] & (factors > 0)
        shifts[terms.rows[is_divided]] /= factors[is_divided]
        return ShiftCandidate(float((misses[is_missed] / spreads[is_missed]).sum()), point, shifts)
