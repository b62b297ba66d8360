"""The height of a system in which fuzzy numbers multiply the unknowns, by Dinkelbach's iteration.

As `terms` explains, an equation is a · x = b + Σ r_k · w_k(x), with fuzzy numbers b and r_k and linear
*factors* w_k(x) ≥ 0. At the level α it has two sides s. The upper one, for example, has

    slack_s(x, α) = upper b(α) + Σ upper r_k(α) · w_k(x) − a · x.

The height is the greatest α at which some x has no negative slack. Since α multiplies x, this is a
generalised fractional program (Crouzeix, Ferland and Schaible, "An algorithm for generalized fractional
programs"). At a fixed trial level, though, this is a linear program:

    F(α) = max t   subject to   slack_s(x, α) ≥ t · σ_s   for every side s

Here σ_s is the spread of side s when each factor has a typical value, its *size*. The cut at α has a point
exactly if F(α) ≥ 0, so the height is where F changes sign. With the program's point x and dual weights y, the
next level is the root of Σ y_s · slack_s(x, ·), which is Newton's step on F. Every trial narrows a bracket
around the height, and a step that would leave the bracket is replaced by bisection.

Two things set this apart from ordinary root finding.

1. A root of F need not be the height. At a root, duality gives Σ y_s · slack_s(x, α) = 0 for every x. So a
   point can reach a higher level only if none of the weighted sides tightens at that point. If the b of one
   of them tightens, no point can, and α is the height. If only some r_k tighten, a point with those w_k(x) =
   0 escapes: two assays of a stream may disagree if nothing flows in it. Then the equations w_k(x) = 0 are
   added, and the search goes on.

2. F may jump past 0. That happens when the cuts move off to infinity as the level rises, so that the height
   is approached but not attained. The bracket then closes on the jump.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import triplets
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.errors import NumericalError
from fuzzylin.geometry.conditioning.sizes import natural_sizes
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind, one_in_kind
from fuzzylin.solution.family.bracket import Bracket
from fuzzylin.solution.family.interface import Section
from fuzzylin.solution.family.terms import BilinearRows
from fuzzylin.solution.problem import Problem, crisp_problem
from fuzzylin.solution.questions.height import last_level, root_between_knots
from fuzzylin.system.model import System
from fuzzylin.tolerances import ALLOWANCE, BEST_MEMBERSHIP, LEAST_LEVEL, LEVEL_ROUNDING, NEAR_HEIGHT

VANISHED = 1e-11
"""A factor that is this share of its typical size counts as 0."""

_MOST_PROGRAMS = 400
_NEWTON_ONLY = 10  # After this many programs, every other step bisects, so that the bracket surely closes.
_MOST_RESIZING = 1e4  # The size of a factor stays within this ratio of its first guess.
_STEEP_FALL, _GENTLE_FALL = 100, 2  # One step divides a size by at most one of these; see `_update_sizes`.
_NEAR_ROOT = 1e-2  # Once Newton's step is this short the sizes are kept, so that F stays the same function.
_NARROW = 2e-10  # A bracket of this width places a jump of F to nine digits.
_FAR_ROOT = 1e-6  # If Newton's step leads this far past a narrow bracket, F jumps within it.
# An unknown with no reading is guessed to be this many times its natural step, which is about one spread.
# That suits readings with a tolerance of about 6%.
_STEPS_PER_VALUE = 16
_JUST_ABOVE = 1e-6  # To see whether a side tightens, look this share of the way from the level up to 1.


class BilinearOptimum(NamedTuple):
    """The outcome of the search for the height.

    Attributes
    ----------
    height
        The value to report, within 1e-8 of `level`. In fractions, an irrational height is given as a float.
    level, point
        The highest level at which a cut was found to have a point, and that point; or −inf and None.
    sizes
        A typical value of each factor.
    is_zero
        Which factors have to be 0 at that level.
    certificates
        Sections whose dual solutions together prove that the height is no greater.
    is_attained
        False if the cuts move off to infinity as the level nears the height.
    """

    height: Scalar
    level: Scalar
    point: Array | None
    sizes: Array
    is_zero: Array
    certificates: list[Section]
    is_attained: bool = True


class Trial(NamedTuple):
    """The linear program at one trial level, and its solution.

    `margin` is F(level), or 0 if that is within rounding of 0. `b_weights` holds the dual weights y as an
    array (2, equations), lower sides first. `r_weights`, (2, terms), repeats them for each term of an
    equation. `root` is the level to which Newton's step leads.
    """

    section: Section
    margin: Scalar
    point: Array
    b_weights: Array
    r_weights: Array
    root: Scalar = -math.inf


def find_optimum(system: System, rows: BilinearRows, floor: Scalar = 0) -> BilinearOptimum:
    """The height of these equations, within the system's bounds.

    The search goes down to the level `floor`. With straight sides that may be negative: the level 1 − k
    stands for the supports when every spread is stretched by the factor k.
    """
    return DinkelbachSearch(system, rows, one_in_kind(floor, rows.exact)).run()


class DinkelbachSearch:
    """The state of the iteration."""

    def __init__(self, system: System, rows: BilinearRows, floor: Scalar) -> None:
        self._system, self._rows, self._exact = system, rows, rows.exact
        self._bracket = Bracket(floor, one_in_kind(1, rows.exact), rows.exact, rows.is_curved)
        # These are the trials at the two ends of the bracket.
        self._below: Trial | None = None
        self._above: Trial | None = None
        self._sizes = typical_factors(rows, system.bounds)
        self._first_sizes = rounded(self._sizes).copy()
        self._last_problem: Problem | None = None
        # Forcing a factor to 0 takes a term out of `_rows` and adds an equation. These two arrays give the
        # original index of each present term and of each present equation.
        self._kept_terms, self._source_equations = np.arange(len(rows.rows)), np.arange(len(rows.b))
        self._proofs_of_zeros: list[Section] = []

    def run(self) -> BilinearOptimum:
        """Try one level after another, beginning with 1."""
        level = self._bracket.high
        for count in range(_MOST_PROGRAMS):
            try:
                trial = self._trial(level)
            except NumericalError:
                if not self._has_jump_within(BEST_MEMBERSHIP):
                    raise
                return self._result_at_jump()  # The cuts have moved out of the reach of floats.
            is_root = self._is_root(trial)
            if result := self._result_if_no_level_is_left(trial, is_root):
                return result
            if is_root or trial.margin > 0:
                self._below, self._bracket.low = trial, level
            else:
                self._above, self._bracket.high = trial, level
            if is_root:
                terms = self._terms_that_must_vanish(trial)
                if terms is None:
                    return self._result(trial, [trial.section])
                if terms.size:
                    self._force_to_zero(terms, trial)
                    continue  # The same level is tried again, with the new equations.
            if result := self._result_if_bracket_is_narrow():
                return result
            if trial.r_weights.any() and not -_NEAR_ROOT <= trial.root - level <= _NEAR_ROOT:
                self._update_sizes(trial)
            may_be_newton = count < _NEWTON_ONLY or count % 2 == 1
            roots = [trial.root, self._above.root] if self._above and may_be_newton else []
            level = self._bracket.next_level(roots)
        raise unverified()

    def _is_root(self, trial: Trial) -> bool:
        """Whether F is 0 at the trial's level, as nearly as the arithmetic can tell."""
        return trial.margin == 0 or (
            not self._exact and self._bracket.has_converged(trial.section.level, trial.root)
        )

    def _result_if_no_level_is_left(self, trial: Trial, is_root: bool) -> BilinearOptimum | None:
        """The result if the trial reaches the level 1, or fails where no lower level could do better."""
        level = trial.section.level
        if level == 1 and (is_root or trial.margin > 0):
            return self._result(trial, [])
        fixed_sides_clash = trial.margin == -np.inf  # Sides with no spread clash at every level alike.
        fails_at_floor = trial.margin < 0 and level == self._bracket.floor and not is_root
        # The lower end of the bracket is only tried again after some factors have been forced to 0.
        factors_cannot_vanish = trial.margin < 0 and level == self._bracket.low
        if fixed_sides_clash or fails_at_floor or factors_cannot_vanish:
            return self._result(self._below, [trial.section])
        return None

    def _result_if_bracket_is_narrow(self) -> BilinearOptimum | None:
        """The result if the bracket has closed on a jump of F, or on a root that no trial has hit."""
        if self._has_jump_within(_NARROW**3 if self._exact else _NARROW):
            return self._result_at_jump()
        if self._bracket.is_closed and self._above:  # In fractions, that is how an irrational root is found.
            return self._result(self._below, [self._above.section])._replace(height=self._bracket.height())
        return None

    def _trial(self, level: Scalar) -> Trial:
        """Solve the program for F at a level.

        The sides of the section move at the rates σ_s, so the section's own height is level + F(level).
        """
        rows = self._rows
        matrix, column, owners = rows.section(level, self._sizes[self._kept_terms])
        problem = crisp_problem(self._system, matrix, column)
        problem.warm_start = self._last_problem.warm_start if self._last_problem else None
        self._last_problem = problem
        found, frame = problem.optimum, problem.rows.bands.frame
        margin, noise = found.level - level, min(float(found.noise), LEVEL_ROUNDING)
        # Each dual weight goes to the equation of its row. Those of the bounds are dropped.
        sides, places = np.divmod(found.support, len(problem.rows))
        used = (places < len(owners)) & np.isin(found.support, found.tight_sides)
        weights = filled((2, len(rows.b)), 0, self._exact)
        weights[sides[used], owners[places[used]]] = (found.weights / frame.scales[places])[used]
        point = frame.point(found.point)
        if not self._exact:
            # Where a denominator is 0 the numerator has to be exactly 0, so rounding errors are cleared.
            point[abs(point) <= ALLOWANCE * abs(frame.axes).sum(axis=1)] = 0
        trial = Trial(
            Section(problem, level, self._source_equations[owners]),
            0 * level if -noise <= margin <= noise and found.support.size else margin,
            point,
            weights,
            weights[:, rows.rows],
        )
        return trial._replace(root=self._newton_root(trial)) if margin > -np.inf else trial

    def _newton_root(self, trial: Trial) -> Scalar:
        """The level at which Σ y_s · slack_s(x, ·) is 0, for the trial's point x and dual weights y."""
        rows, level = self._rows, trial.section.level
        factors = np.maximum(rows.factors(trial.point[None])[:, 0], 0)
        weights = np.hstack([trial.b_weights, trial.r_weights * factors])
        used = np.flatnonzero((weights != 0).any(axis=0))
        numbers, weights = rows.b.followed_by(rows.r).take(used), weights[:, used]
        if not numbers.shaped:  # Every side is straight, so the sum is linear in the level.
            rate = (weights * numbers.spreads).sum()
            step: Scalar = trial.margin / rate if rate > 0 else math.copysign(math.inf, trial.margin)
            return level + step
        moves = _inward_moves(numbers, level, weights != 0)

        def slack(at: Scalar) -> Scalar:
            used_up: Scalar = (weights[weights != 0] * moves(at)).sum()
            return trial.margin - used_up

        if slack(numbers.knots[-1]) >= 0:
            return math.inf
        if numbers.curved_rows and level <= LEAST_LEVEL and trial.margin < 0:
            return -math.inf  # The height is too small for floats.
        if numbers.curved_rows:
            return last_level(lambda at: slack(at) >= 0, 1.0)
        return root_between_knots(slack, numbers, 0)

    def _terms_that_must_vanish(self, trial: Trial) -> Array | None:
        """At a root of F, the terms whose factors must be 0 at any higher level (case 1 above).

        None means that no point can reach a higher level. The array is empty if no weighted side tightens
        just above this level, as on a vertical part of a fuzzy number.
        """
        rows, level = self._rows, trial.section.level
        above = level + (1 - level) * one_in_kind(_JUST_ABOVE, self._exact)
        if (_inward_moves(rows.b, level, trial.b_weights != 0)(above) > 0).any():
            return None
        has_weight = trial.r_weights != 0
        tightens = _inward_moves(rows.r, level, has_weight)(above) > 0
        terms = np.unique(has_weight.nonzero()[1][tightens])
        least = least_factors(rows, self._system.bounds, level)
        return None if (least[terms] > 0).any() else terms

    def _force_to_zero(self, terms: Array, trial: Trial) -> None:
        """Replace some terms by the equations w_k(x) = 0, and keep the trial that proves the need for it."""
        self._proofs_of_zeros.append(trial.section)
        self._source_equations = np.append(
            self._source_equations, self._source_equations[self._rows.rows[terms]]
        )
        self._rows, self._kept_terms = self._rows.with_zero_factors(terms), np.delete(self._kept_terms, terms)

    def _update_sizes(self, trial: Trial) -> None:
        """Move the sizes toward the factors at the trial's point, so that F has a slope near −1.

        The simplex method returns a vertex, where a factor that plays no part in the optimum is often as low
        as it can be. So only the size of a factor with a dual weight may fall steeply. A factor of 0 says
        nothing about its scale, and keeps its size.
        """
        factors = rounded(self._rows.factors(trial.point[None])[:, 0])
        sizes, has_weight = rounded(self._sizes[self._kept_terms]), (trial.r_weights != 0).any(axis=0)
        resized = np.maximum(factors, sizes / np.where(has_weight, _STEEP_FALL, _GENTLE_FALL))
        resized = np.where(factors > VANISHED * sizes, resized, sizes)
        first = self._first_sizes[self._kept_terms]
        resized = resized.clip(first / _MOST_RESIZING, first * _MOST_RESIZING)
        self._sizes[self._kept_terms] = _short_if_exact(resized, self._exact)

    def _has_jump_within(self, width: float) -> bool:
        """Whether the bracket is that narrow, and yet Newton's step from its upper end leads far below it."""
        bracket, above = self._bracket, self._above
        return bool(
            above and bracket.is_within(width) and above.root < bracket.high - _FAR_ROOT * bracket.unit
        )

    def _result_at_jump(self) -> BilinearOptimum:
        """The result where F jumps past 0 (case 2 above).

        The highest cuts that were found lie very far out, so the point is taken from a slightly lower one.
        """
        bracket, near = self._bracket, self._below
        assert near and self._above
        height = bracket.rounded_high()
        level = max(height - one_in_kind(NEAR_HEIGHT * bracket.unit, self._exact), bracket.floor)
        near = self._trial(level) if level < near.section.level else near
        # The sizes have followed the far points, and would scale the lower cuts badly.
        self._sizes = _short_if_exact(self._first_sizes, self._exact)
        return self._result(near, [self._above.section])._replace(height=height, is_attained=False)

    def _result(self, top: Trial | None, proofs: list[Section]) -> BilinearOptimum:
        """The result from the highest trial that had a point, and the sections that rule out more."""
        is_zero = ~np.isin(np.arange(len(self._sizes)), self._kept_terms)
        if top is None:
            return BilinearOptimum(-np.inf, -np.inf, None, self._sizes, is_zero, proofs)
        level = top.section.level
        # A factor that was forced to 0 at this very level need not be 0 there.
        is_zero &= any(proof.level < level for proof in self._proofs_of_zeros)
        height, bracket = level, self._bracket
        if proofs and not self._exact and math.fabs(top.root - level) <= NEAR_HEIGHT * bracket.unit:
            # One more Newton step costs no program, and gives the last digits.
            height = min(max(float(top.root), bracket.floor), 1.0)
        certificates = self._proofs_of_zeros + proofs if proofs else []
        return BilinearOptimum(height, level, top.point, self._sizes, is_zero, certificates)


def _inward_moves(numbers: FuzzyColumn, level: Scalar, chosen: Array) -> Callable[[Scalar], Array]:
    """A function of a level: how far each chosen side has moved inward since `level`.

    `chosen` is a mask (2, numbers) of lower and upper sides.
    """
    inward, start = np.where(chosen.nonzero()[0], -1, 1), np.stack(numbers.cut(level))[chosen]
    return lambda at: inward * (np.stack(numbers.cut(at))[chosen] - start)


def typical_factors(rows: BilinearRows, bounds: Array) -> Array:
    """A positive first guess at each factor.

    An unknown that a meter or a bound keeps away from 0 is taken at its value nearest to 0. Any other is
    guessed from the spreads of the equations in which it occurs.
    """
    matrix, _ = rows.with_values(core_targets(rows.r))
    low, high = rounded(_implied_bounds(rows, bounds, rows.b.knots[-1]))
    lower, upper = rounded(rows.b.corners[1:3])
    spreads = rounded(np.maximum(*rows.b.reaches))
    steps = natural_sizes(rounded(matrix) if rows.exact else matrix, lower, upper, spreads, len(lower)).steps
    nearest = abs(np.clip(0, low, high))
    values = np.where(nearest > 0, nearest, np.minimum(_STEPS_PER_VALUE * steps, np.maximum(-low, high)))
    sizes = abs(rounded(rows.D) if rows.exact else rows.D) @ values + abs(rounded(rows.e))
    return _short_if_exact(np.where(sizes > 0, sizes, 1), rows.exact)


def _short_if_exact(values: Array, exact: bool) -> Array:
    """In exact mode, the values as fractions of three digits, which keep the programs small."""
    return in_kind([float(f"{value:.3g}") for value in values.tolist()], True) if exact else values


def _implied_bounds(rows: BilinearRows, bounds: Array, level: Scalar) -> Array:
    """An array (2, unknowns) of the bounds, narrowed by the linear equations that have only one unknown."""
    equations, columns, entries = triplets(rows.A)
    is_single = np.bincount(equations[entries != 0], minlength=len(rows.b)) == 1
    is_single[rows.rows] = False
    chosen = is_single[equations] & (entries != 0)
    ends = np.sort(np.stack(rows.b.cut(level))[:, equations[chosen]] / entries[chosen], axis=0)
    box = bounds.T.copy()
    np.maximum.at(box[0], columns[chosen], ends[0])
    np.minimum.at(box[1], columns[chosen], ends[1])
    return box


def least_factors(rows: BilinearRows, bounds: Array, level: Scalar) -> Array:
    """A lower bound on each factor over the cut at a level, from the limits on single unknowns."""
    box, (terms, columns, entries) = _implied_bounds(rows, bounds, level), triplets(rows.D)
    least = rows.e.copy()
    np.add.at(least, terms, entries * box[(entries < 0).astype(int), columns])
    return np.where(finite(least), least, 0)
