"""Weighted least squares under inequalities.

    minimise   Σ (s_i · x − value_i)² / variance_i   subject to   H x = h,   G x ≤ g

If the fit under the equalities alone meets G x ≤ g, it is the answer. Otherwise an interior-point method
shows which inequalities are active. They are held as equalities, which gives the point to full precision or
in fractions, and steps of the primal active-set method correct a wrong guess (Nocedal and Wright, "Numerical
Optimization", on quadratic programming). The result is checked against every constraint.
"""

import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.linalg.scaling import divided, power_of_two
from fuzzylin.engines.quadratic.equalities import EqualityFit, Equations, normalized, weighted
from fuzzylin.engines.quadratic.interior import interior_optimum
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, filled, in_kind, is_exact
from fuzzylin.tolerances import ALLOWANCE, HUGE_VALUE, LEAST_SQUARES_VIOLATION, SAME_SUM
from fuzzylin.work.method import log_method

# This is a ratio of multiplier to slack. A side that is less clearly active is held only once it is violated.
_CLEARLY_ACTIVE = 1e3
# A unit shrinks to no less than this share, since a loop of equalities could shrink it for ever.
_NARROWEST = 1e-9
_MOST_SWEEPS = 200  # A sweep passes a small unit on through one more equality.


def constrained_fit(
    soft: Equations, variances: Array, hard: Equations, sides: Equations
) -> tuple[EqualityFit, Array]:
    """The fit where `hard` holds and no row of `sides` exceeds its value, and a mask of those that bind.

    Some point must meet `hard` and `sides`.
    """
    float_soft, float_hard, float_sides = map(_in_floats, (soft, hard, sides))
    units = _narrowed(_units(float_soft, rounded(variances), float_hard.followed_by(float_sides)), float_hard)
    independent = hard.independent()
    fit = EqualityFit(soft, variances, independent, filled(len(units), 0, is_exact(variances)), units)
    # A side matters if the fit violates it, or if it may pin a variable that the equations leave free.
    if (_violations(sides, fit.point, units) > 0).any() or (
        abs(float_sides.matrix) @ fit.is_undetermined
    ).any():
        log_method("least squares", "by an interior-point method", "bounds may bind")
        fit, binds = _active_set_fit(soft, variances, independent, sides, rounded(fit.point), units)
    else:
        log_method("least squares", "by one factorisation", "no bound binds")
        binds = np.zeros(len(sides.values), dtype=bool)
    for sign in (1, -1):
        if (_violations(Equations(sign * hard.matrix, sign * hard.values), fit.point, units) > 0).any():
            raise _unverified()
    return fit, binds


def _active_set_fit(
    soft: Equations, variances: Array, hard: Equations, sides: Equations, origin: Array, units: Array
) -> tuple[EqualityFit, Array]:
    """The fit and the sides that bind, by correcting the interior-point method's guess one side at a time.

    That method's sum of squares is nearly the least, so a fit with a greater sum holds a side that it should
    not. A fit that violates a side holds too few.
    """
    float_soft, float_hard, float_sides = map(_in_floats, (soft, hard, sides))
    start, activity = _near_optimum([float_soft, float_hard, float_sides], rounded(variances), origin, units)
    binds = activity > _CLEARLY_ACTIVE
    allowed_sum = (float_soft.misses(start) ** 2 / rounded(variances)).sum() * (1 + SAME_SUM) + SAME_SUM
    while True:
        held = hard.followed_by(sides.take(binds)).independent()
        fit = EqualityFit(soft, variances, held, in_kind(start, is_exact(variances)), units)
        is_worse = (soft.misses(fit.point) ** 2 / variances).sum() > allowed_sum
        if is_worse and (guessed := np.flatnonzero(binds & (activity > _CLEARLY_ACTIVE))).size:
            # A side whose slack can never be large only seems active. Each is released once at most.
            weakest = guessed[activity[guessed].argmin()]
            binds[weakest], activity[weakest] = False, 0
            continue
        is_violated = _violations(sides, fit.point, units) > 0
        if not (blocking := np.flatnonzero(is_violated & ~binds)).size:
            break
        # Hold only the first side that blocks the step, since the sum of squares falls all the way there.
        slacks = (-float_sides.misses(start)[blocking]).clip(0)
        shares = slacks / (slacks + rounded(sides.misses(fit.point)[blocking]))
        start = start + shares.min() * (rounded(fit.point) - start)
        binds[blocking[shares.argmin()]] = True
    if is_violated.any() or is_worse:
        raise _unverified()
    return fit, binds


def _in_floats(rows: Equations) -> Equations:
    return Equations(rounded(rows.matrix), rounded(rows.values)) if is_exact(rows.values) else rows


def _unverified() -> NumericalError:
    return NumericalError("Least squares: the point that was found in floats fails its check.")


def _violations(sides: Equations, point: Array, units: Array) -> Array:
    """How far each row exceeds its value, beyond what rounding explains, in its natural unit."""
    if is_exact(point):
        return sides.misses(point)
    magnitudes = abs(sides.matrix)
    beyond = sides.misses(point) - ALLOWANCE * (magnitudes @ abs(point))
    return np.asarray(beyond / power_of_two(magnitudes @ units) - LEAST_SQUARES_VIOLATION)


def _near_optimum(
    parts: list[Equations], variances: Array, origin: Array, units: Array
) -> tuple[Array, Array]:
    """A nearly optimal point, and each side's *activity*: its multiplier divided by its slack.

    `parts` are the soft rows, the hard rows and the sides. A side very far from `origin`, such as a bound of
    1e30, would spoil the scaling, so it is left out unless the optimum violates it.
    """
    soft, hard, sides = (Equations(part.matrix, -part.misses(origin)) for part in parts)
    soft, hard, sides = (
        weighted(soft, variances, units),
        normalized(hard, units),
        normalized(sides, units),
    )
    is_used, activity, step = sides.values < HUGE_VALUE, np.zeros(len(sides.values)), 0 * origin
    while is_used.any():
        step, slacks, multipliers = interior_optimum(soft, hard, sides.take(is_used))
        activity[is_used] = multipliers / slacks
        is_violated = ~is_used & (sides.misses(step) > 0)
        if not is_violated.any():
            break
        is_used |= is_violated
    return origin + step * units, activity


def _units(soft: Equations, variances: Array, hard: Equations) -> Array:
    """A unit for each variable: the change that moves its readings by about one standard deviation.

    A variable with no reading takes its unit from the variables that share a constraint with it.
    """
    weights = divided(sparse.csr_array(soft.matrix), np.sqrt(variances))
    sensitivity = np.asarray(abs(weights).sum(axis=0)).ravel()
    is_known, links = sensitivity > 0, abs(sparse.csr_array(hard.matrix))
    units = np.where(is_known, 1 / np.where(is_known, sensitivity, 1), 0)
    while True:
        sizes = links @ units
        sensitivity = np.where(sizes > 0, 1 / np.where(sizes > 0, sizes, 1), 0) @ links
        is_new = (units == 0) & (sensitivity > 0)
        if not is_new.any():
            return np.where(units > 0, units, 1.0)
        # Take the harmonic mean over its rows. A sum would shrink the unit at each link of a long series of
        # unmetered variables.
        units[is_new] = ((sizes > 0) @ (links != 0).astype(float))[is_new] / sensitivity[is_new]


def _narrowed(units: Array, hard: Equations) -> Array:
    """The units, lowered so that no variable's term exceeds the sum of the others in any equality.

    For example, in x = y + z the variable x cannot move further than y and z do together.
    """
    links = sparse.coo_array(abs(sparse.csr_array(hard.matrix)))
    is_tied = (np.bincount(links.row)[links.row] > 1) & (links.data > 0)
    rows, columns, entries = links.row[is_tied], links.col[is_tied], links.data[is_tied]
    floor = _NARROWEST * units
    for _ in range(_MOST_SWEEPS):
        terms, narrower = entries * units[columns], units.copy()
        np.minimum.at(narrower, columns, (np.bincount(rows, terms)[rows] - terms) / entries)
        narrower = np.maximum(narrower, floor)
        if (narrower > units / 2).all():
            break
        units = narrower
    return power_of_two(units)
