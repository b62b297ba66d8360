"""The equations that keep the height below 1, when a cut is a union over orthants.

A conflict is a set of equations and bounds whose cut just above the height is empty, while that of each
smaller set is not. No one dual certificate covers every orthant, so this is the deletion filter of Chinneck
and Dravnieks, "Locating minimal infeasible constraint sets in linear programs": leave out some equations, and
keep them out if the cut is still empty. The bounds are then filtered likewise.
"""

from collections.abc import Callable

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense, stacked
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem, Slacks
from fuzzylin.extensions.fuzzy_coefficients.orthants.enclosure import narrowed
from fuzzylin.extensions.fuzzy_coefficients.orthants.height import EXACT_RISE, HeightSearch
from fuzzylin.extensions.fuzzy_coefficients.orthants.nesting import nested
from fuzzylin.extensions.fuzzy_coefficients.orthants.search import first_node
from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar, finite, frozen, in_kind, one_in_kind
from fuzzylin.solution.diagnosis.conflict import Conflict
from fuzzylin.solution.solution import solve
from fuzzylin.tolerances import LOST_LEVEL, NEAR_HEIGHT
from fuzzylin.work.method import log_method

_SLOPE_STEP = 0.01  # The spread of a side is measured between two levels that are this far apart.


def find_conflict(height: HeightSearch) -> Conflict:
    """The conflict of a system whose height is below 1."""
    log_method("conflict", "by a deletion filter", "no one certificate covers every orthant")
    system, optimum = height.system, height.optimum
    level = system.knots[0]  # the level of the empty cut: 0, or just above the height
    if optimum:
        rise = EXACT_RISE if system.exact else NEAR_HEIGHT * (optimum.height or 1) + LOST_LEVEL
        reached = optimum.level if optimum.is_reached else optimum.height * (1 + NEAR_HEIGHT)
        level = one_in_kind(min(one_in_kind(reached, system.exact) + rise, 1), system.exact)
    bounded = np.flatnonzero(finite(system.bounds).any(axis=1))

    def part(equations: Array, columns: Array) -> FuzzySystem:
        """Only these equations, with the bounds of only these unknowns."""
        is_kept = np.isin(np.arange(system.shape[1]), columns)[:, None]
        return system.restricted(equations, np.where(is_kept, system.bounds, [-np.inf, np.inf]))

    def is_empty(equations: Array, columns: Array) -> bool:
        if not equations.size:
            return False
        return first_node(nested(part(equations, columns)), level, height.budget()) is None

    equations = _irreducible(np.arange(system.shape[0]), lambda rows: is_empty(rows, bounded))
    columns = _irreducible(bounded, lambda kept: is_empty(equations, kept))
    weights = _weights(part(equations, columns), level, optimum.point if optimum else None)
    return Conflict(
        tuple(system.typical.equations[row] for row in equations),
        frozen(weights / weights.sum()),
        tuple(system.typical.variables[column] for column in columns),
    )


def _irreducible(members: Array, suffice: Callable[[Array], bool]) -> Array:
    """The deletion filter. It tries to delete large blocks first, and halves them down to single members."""
    size = len(members)
    while size:
        size, start = (size + 1) // 2, 0
        while start < len(members):
            rest = np.delete(members, slice(start, start + size))
            if suffice(rest):
                members = rest
            else:
                start += size
        if size == 1:
            break
    return members


def _weights(system: FuzzySystem, level: Scalar, point: Array | None) -> Array:
    """Each equation's share in a conflict, before the shares are scaled to sum to 1.

    In the orthant of the best `point` the conditions are linear, so the shares are the dual weights of an
    ordinary conflict. An empty system has no best point, so the least-squares fit of its cores stands in.
    """
    if point is None:
        A, b = rounded(as_dense(system.typical.A)), rounded(core_targets(system.b))
        point = in_kind(np.linalg.lstsq(A, b, rcond=None)[0], system.exact).clip(*system.bounds.T)
    is_crisp = ~system.b.is_measurement & (np.bincount(system.rows, minlength=system.shape[0]) == 0)
    spreads = _spreads(system, level, point, is_crisp)
    # A crisp equation gets no share, unless all are crisp. If the dual weights say nothing, shares are equal.
    has_share = ~is_crisp | is_crisp.all()
    shares = _dual_weights(system, level, point, spreads).sum(axis=0) * has_share
    return in_kind(shares if shares.any() else has_share.astype(float), system.exact)


def _spreads(system: FuzzySystem, level: Scalar, point: Array, is_crisp: Array) -> Array:
    """The spread of each condition at a point: how fast its slack changes with the level.

    The conditions of an interval do not change. They get half of its width instead.
    """
    low = min(max(float(level), _SLOPE_STEP), 1 - _SLOPE_STEP)
    below, above = (
        np.nan_to_num(rounded(Slacks(system, at).of(point[None])[0][..., 0]), posinf=0, neginf=0)
        for at in in_kind([low, low + _SLOPE_STEP], system.exact).tolist()
    )
    half_widths = np.where(is_crisp, 0, abs(below.sum(axis=0)) / 2)
    return np.where(below != above, abs(below - above) / _SLOPE_STEP, half_widths)


def _dual_weights(system: FuzzySystem, level: Scalar, point: Array, spreads: Array) -> Array:
    """An array (2, equations): the weights in the conflict of the linear conditions of a point's orthant."""
    plus, minus, limits = system.at(level)
    slopes = np.where(point[system.columns] >= 0, plus, minus)
    is_finite = finite(limits) & np.array([system.totals(~finite(side)) == 0 for side in slopes])
    kept, weights = np.flatnonzero(is_finite), np.zeros(limits.shape)
    if not kept.size:
        return weights
    sides = (
        system.matrix(np.where(finite(side), side, 0), sign)
        for side, sign in zip(slopes, (1, -1), strict=True)
    )
    orthant = np.where((point >= 0)[:, None], [0, np.inf], [-np.inf, 0])
    orthant[~np.isin(np.arange(len(point)), system.columns)] = -np.inf, np.inf
    # Each condition becomes a one-sided fuzzy number, whose support ends at the condition's limit.
    ends = rounded(limits[is_finite])
    b = np.column_stack([np.full((len(kept), 2), -np.inf), ends - spreads[is_finite], ends])
    linear = solve(rounded(stacked(*sides)[kept]), b, bounds=narrowed(rounded(system.bounds), orthant))
    if found := linear.conflict():
        weights.flat[kept[[linear.equations.index(name) for name in found.equations]]] = found.weights
    return weights
