"""The nearest vector with fuzzy coefficients, by the Gauss–Newton method.

Let w(r) and β(r) be the outward ends of the unknowns and of b at level r. An end of a product a ⊗ x is linear
in the ends of x as long as those keep their signs. So the left sides are J w, where the matrix J depends on
the level and on those signs (see `products.arithmetic`), and the problem is

    minimise   ∫₀¹ |J(r, w(r)) w(r) − β(r)|² dr    subject to   w being fuzzy numbers within the bounds

Each step freezes J at the present ends, which leaves the convex quadratic program of `fit`. If the true
distance at its solution is no lower, the step is halved. The problem as a whole is not convex, so a descent
finds only a local minimum, and the best of several starts is returned.
"""

import math
from collections.abc import Iterator
from operator import itemgetter

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.extensions.number_vectors.nearest.fit import (
    EndLimits,
    Residuals,
    fitted_ends,
    nodes,
    squared_distance,
)
from fuzzylin.extensions.number_vectors.products.arithmetic import IntervalEquations, first_order, scales_of
from fuzzylin.extensions.number_vectors.products.solver import straight_numbers
from fuzzylin.extensions.number_vectors.terms import Product, WrittenTerms
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, filled, in_kind, one_in_kind
from fuzzylin.tolerances import NO_PROGRESS

_MOST_STEPS = 12  # of one descent; each is a quadratic program
_MOST_HALVINGS = 6  # of one step
_FEW_UNKNOWNS = 4  # With more unknowns, a further descent for the sign of each costs too much.
_CURVED_STRETCHES = 16  # The exact product curves the sides. So many straight pieces approximate them.


def by_gauss_newton(terms: WrittenTerms, product: Product) -> tuple[tuple[FuzzyNumber, ...], float]:
    """The nearest numbers that descents from several starts reach, and their distance."""
    descent = _Descent(terms, product)
    squared, ends = min((descent.run(start, terms.limits) for start in descent.starts()), key=itemgetter(0))
    # The product "corners" has only two levels, so its fits are small enough to try many more.
    if product == "corners" and terms.system.shape[1] <= _FEW_UNKNOWNS:
        squared, ends = descent.improved_by_fixing_signs(squared, ends)
    return straight_numbers(descent.levels, ends), math.sqrt(squared)


class _Descent:
    """Gauss–Newton descents for one system under one product.

    `ends` is always an array with a row of w for each of `levels`, which fall from 1 to 0. `squared` is the
    squared distance, and `limits` are upper limits on w.
    """

    def __init__(self, terms: WrittenTerms, product: Product) -> None:
        self._terms, self._product, self._scales = terms, product, scales_of(terms)
        self._width = terms.system.shape[1]
        stretches = _CURVED_STRETCHES if product == "exact" else 1
        grid = in_kind(np.linspace(0, 1, stretches + 1), terms.exact).tolist()
        self.levels = in_kind(sorted({*terms.knots, *grid}, reverse=True), terms.exact)
        self._nodes = list(nodes(self.levels, is_curved=product == "exact"))
        self._equations = {
            level: IntervalEquations(terms, self._scales, level)
            for level in [*terms.knots, *(node.level for node in self._nodes)]
        }

    def starts(self) -> Iterator[Array]:
        """The ends to start from.

        The first is the crisp point that fits the cores best. In a small system, the next are that point with
        the sign of one unknown changed. The last are wide numbers about it, whose supports contain 0.
        """
        terms, width, units = self._terms, self._width, self._scales.units
        point = self._fit_of_cores()
        points = [point]
        if width <= _FEW_UNKNOWNS:
            sign_changes = 1 - 2 * np.eye(width)
            points += list(np.where(point == 0, units, point) * sign_changes)
        for crisp in points:
            crisp = crisp.clip(*rounded(terms.system.bounds).T)
            yield in_kind(np.tile(np.append(-crisp, crisp), (len(self.levels), 1)), terms.exact)
        if self._product != "linear":  # under the linear product, only the signs of the cores matter
            spreads = 2 * np.tile(abs(point) + units, 2) * (1 - rounded(self.levels))[:, None]
            yield in_kind(np.append(-point, point) + spreads, terms.exact)

    def _fit_of_cores(self) -> Array:
        """The least-squares solution of the crisp system that has the middle of each core in its place."""
        terms, core, units = self._terms, self._equations[1], self._scales.units
        # Both sides hold twice the middles. The lower ends of the target are negated, like all lower ends.
        matrix = np.zeros(terms.system.shape)
        np.add.at(matrix, (terms.rows, terms.columns), rounded(core.low + core.high) * terms.signs)
        negated_lower, upper = rounded(core.target).reshape(2, -1)
        return np.asarray(units * np.linalg.lstsq(matrix * units, upper - negated_lower, rcond=None)[0])

    def improved_by_fixing_signs(self, squared: Scalar, ends: Array) -> tuple[Scalar, Array]:
        """A result that is at least as near as the given one.

        A descent can stall where an end is 0, because a product has a kink there. Bounding that unknown by 0
        removes the kink. So each round tries x ≥ 0 and x ≤ 0 for each unknown that may still take either
        sign, and keeps the bound that helps most, until none helps.
        """
        limits, width, exact = self._terms.limits, self._width, self._terms.exact
        while True:
            trials: list[tuple[Scalar, Array, Array]] = []
            for end in np.flatnonzero((limits > 0) & (np.roll(limits, width) > 0)):
                # Limit this end to 0, and start its unknown as a crisp number on the side that is left.
                start, tighter, unit = ends.copy(), limits.copy(), self._scales.units[end % width]
                tighter[end] = one_in_kind(0, exact)
                start[:, [end, end - width]] = in_kind([-unit, unit], exact)
                trials.append((*self.run(start, tighter), tighter))
            better = [trial for trial in trials if trial[0] < squared * (1 - NO_PROGRESS)]
            if not better:
                return squared, ends
            squared, ends, limits = min(better, key=itemgetter(0))

    def run(self, start: Array, limits: Array) -> tuple[Scalar, Array]:
        """The squared distance and the ends at which a descent from `start` stops."""
        allowed = EndLimits(np.arange(2 * self._width).reshape(2, -1), limits)
        if self._product == "linear":
            return self._fit_under_linear_product(start, allowed)
        rows = self._linearised(start)
        best: tuple[Scalar, Array] | None = None
        for _ in range(_MOST_STEPS):
            ends = fitted_ends(rows, allowed)
            predicted = squared_distance(rows, ends)
            for _ in range(_MOST_HALVINGS):
                rows = self._linearised(ends)
                squared = squared_distance(rows, ends)
                if best is None or squared < best[0] * (1 - NO_PROGRESS):
                    break
                ends = (ends + best[1]) / 2
            else:
                break  # no part of the step lowers the distance
            best = squared, ends
            if math.isclose(squared, predicted, rel_tol=NO_PROGRESS):
                break  # the frozen J was right at the new ends, so another step would change nothing
        assert best is not None
        return best

    def _fit_under_linear_product(self, start: Array, allowed: EndLimits) -> tuple[Scalar, Array]:
        """Here J depends only on the signs of the cores. Keep those of `start`, and fit once."""
        is_positive = (start[0, self._width :] >= 0) & (allowed.limits[self._width :] > 0)
        zero = filled(1, 0, self._terms.exact)
        core_limits = np.where(np.append(is_positive, ~is_positive), zero, np.inf)
        cores, spreads = first_order(self._terms, is_positive)
        rows = self._straight_residuals(cores, spreads, cores)
        ends = fitted_ends(rows, allowed._replace(core_limits=core_limits))
        return squared_distance(rows, ends), ends

    def _linearised(self, ends: Array) -> list[Residuals]:
        """The residuals at each quadrature node, with J frozen at these ends."""
        if self._product == "corners":
            core, support = self._equations[1].slopes(ends[0]), self._equations[0].slopes(ends[1])
            return self._straight_residuals(core, 0 * core, support)
        rows = []
        for node in self._nodes:
            equations, share = self._equations[node.level], node.share
            slopes = equations.slopes((1 - share) * ends[node.above] + share * ends[node.above + 1])
            rows.append(Residuals(node, (1 - share) * slopes, share * slopes, equations.target))
        return rows

    def _straight_residuals(self, core: Array, spreads: Array, support: Array) -> list[Residuals]:
        """The residuals of a product that is defined at the levels 1 and 0, and is straight between them.

        The left sides are core @ w(1) at level 1, and spreads @ w(1) + support @ w(0) at level 0.
        """
        return [
            Residuals(
                node,
                (1 - node.share) * core + node.share * spreads,
                node.share * support,
                self._equations[node.level].target,
            )
            for node in self._nodes
        ]
