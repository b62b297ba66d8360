"""Weighted least squares under inequalities: find those that bind, hold them as equalities, and check."""

import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.linalg.scaling import divided, power_of_two
from fuzzylin.engines.quadratic.equalities import EqualityFit, Equations, normalized, weighted
from fuzzylin.engines.quadratic.interior import interior_optimum
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, filled, in_kind, is_exact
from fuzzylin.tolerances import ALLOWANCE, FAR_SIDE, SAME_SUM, UNFELT_MISS
from fuzzylin.work.method import log_method

_CLEARLY_BINDS = 1e3  # force over room. A side that binds less clearly is held only once it is passed
_NARROWEST = 1e-9  # of its first step: a loop of equalities could narrow one for ever
_MOST_SWEEPS = 200


def constrained_fit(
    soft: Equations, variances: Array, hard: Equations, sides: Equations
) -> tuple[EqualityFit, Array]:
    """The fit where `hard` holds and no row of `sides` exceeds its value, and a mask of those that bind.

    Some point must meet `hard` and `sides`.
    """
    exact = is_exact(variances)
    in_floats = [
        Equations(rounded(p.matrix) if exact else p.matrix, rounded(p.values)) for p in (soft, hard, sides)
    ]
    units = _units(in_floats[0], rounded(variances), in_floats[1].followed_by(in_floats[2]))
    units = _narrowed(units, in_floats[1])
    fit = EqualityFit(soft, variances, hard, filled(len(units), 0, exact), units)
    binds = np.zeros(len(sides.values), dtype=bool)
    if (_excess(sides, fit.point, units) > 0).any() or (abs(in_floats[2].matrix) @ fit.is_undetermined).any():
        log_method("least squares", "by an interior-point method", "bounds may bind")
        start, clarity = _near_optimum(in_floats, rounded(variances), rounded(fit.point), units)
        binds = clarity > _CLEARLY_BINDS
        ceiling = (in_floats[0].misses(start) ** 2 / rounded(variances)).sum() * (1 + SAME_SUM) + SAME_SUM
        while True:
            fit = EqualityFit(
                soft, variances, hard.followed_by(sides.take(binds)), in_kind(start, exact), units
            )
            is_worse = (soft.misses(fit.point) ** 2 / variances).sum() > ceiling
            if is_worse and (doubtful := np.flatnonzero(binds & (clarity > _CLEARLY_BINDS))).size:
                # A side that can never have much room only seems to bind. Each is let go once at most.
                weakest = doubtful[clarity[doubtful].argmin()]
                binds[weakest], clarity[weakest] = False, 0
                continue
            excess = _excess(sides, fit.point, units)
            if not (passed := np.flatnonzero((excess > 0) & ~binds)).size:
                break
            # Only the first side in the way is held, since the sum can only fall on the way there.
            room = (-in_floats[2].misses(start)[passed]).clip(0)
            shares = room / (room + rounded(sides.misses(fit.point)[passed]))
            start = start + shares.min() * (rounded(fit.point) - start)
            binds[passed[shares.argmin()]] = True
        if (excess > 0).any() or is_worse:
            raise _unverified()
    else:
        log_method("least squares", "by one factorisation", "no bound binds")
    if any(
        (_excess(Equations(s * hard.matrix, s * hard.values), fit.point, units) > 0).any() for s in (1, -1)
    ):
        raise _unverified()
    return fit, binds


def _unverified() -> NumericalError:
    return NumericalError("Least squares: the point that was found in floats fails its check.")


def _excess(sides: Equations, point: Array, units: Array) -> Array:
    """How far each row passes its value, beyond what rounding explains, in its natural unit."""
    if is_exact(point):
        return sides.misses(point)
    magnitudes = abs(sides.matrix)
    beyond = sides.misses(point) - ALLOWANCE * (magnitudes @ abs(point))
    return np.asarray(beyond / power_of_two(magnitudes @ units) - UNFELT_MISS)


def _near_optimum(
    parts: list[Equations], variances: Array, origin: Array, units: Array
) -> tuple[Array, Array]:
    """A nearly optimal point, and each side's force over its room. Far sides join once they are passed."""
    soft, hard, sides = (Equations(part.matrix, -part.misses(origin)) for part in parts)
    soft, hard, sides = (
        weighted(soft, variances, units),
        normalized(hard.independent(), units),
        normalized(sides, units),
    )
    is_used, clarity, step = sides.values < FAR_SIDE, np.zeros(len(sides.values)), 0 * origin
    while is_used.any():
        step, room, forces = interior_optimum(soft, hard, sides.take(is_used))
        clarity[is_used] = forces / room
        is_passed = ~is_used & (sides.misses(step) > 0)
        if not is_passed.any():
            break
        is_used |= is_passed
    return origin + step * units, clarity


def _units(soft: Equations, variances: Array, hard: Equations) -> Array:
    """For each variable the step that its readings can feel; if it has none, that of its neighbours."""
    weights = divided(sparse.csr_array(soft.matrix), np.sqrt(variances))
    felt = np.asarray(abs(weights).sum(axis=0)).ravel()
    is_known, links = felt > 0, abs(sparse.csr_array(hard.matrix))
    units = np.where(is_known, 1 / np.where(is_known, felt, 1), 0)
    while True:
        sizes = links @ units
        felt = np.where(sizes > 0, 1 / np.where(sizes > 0, sizes, 1), 0) @ links
        is_new = (units == 0) & (felt > 0)
        if not is_new.any():
            return np.where(units > 0, units, 1.0)
        # A mean over its rows, so that the steps do not drift along a chain.
        units[is_new] = ((sizes > 0) @ (links != 0).astype(float))[is_new] / felt[is_new]


def _narrowed(units: Array, hard: Equations) -> Array:
    """Steps that are no larger than the rest of any equality can make up for, as that of a trace flux."""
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
