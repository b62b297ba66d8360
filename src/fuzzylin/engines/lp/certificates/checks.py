"""The checks that every answer of a linear program in floats must pass, in the user's own units.

For the program

    maximise c · z   subject to   G z ≤ h − t · slopes,

an engine proposes a point z and dual weights y ≥ 0. The point is *primal feasible* if it meets the user's own
rows and bounds. For every other feasible z′, weak duality gives

    c · z′ − c · z  ≤  y · (h − t · slopes − G z)  +  |c − Gᵀ y| · |z′ − z|.

The first term is the duality gap. The second *charges* each reduced cost to the width of its coordinate's
range (Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming"). An optimum is
accepted if both together are within tolerance. With c = 0 and slopes · y = 1, the same sum bounds how much
higher the level can go. A *ray*, a direction that no closed side blocks, proves an objective unbounded.

There are two forms. The functions of `Sides` take programs that share their limits, with few weights each.
`BatchChecks` takes the thousands of programs of a sweep, each with its own limits, in dense tables. Neither
layout is quick for the other's job, so they share only `_are_unblocked` and the tolerances `CHECKED_*`. A
program that fails in a batch is solved again by itself, so the batch leaves out the costly second chances:

| Case                        | Functions of `Sides`               | `BatchChecks`                           |
|-----------------------------|------------------------------------|-----------------------------------------|
| A row's allowed violation   | The frame's `leeway`, and rounding | `CHECKED_MISS` × its size, and rounding |
| A point far from the origin | Is allowed more rounding           | Is allowed no more                      |
| A significant reduced cost  | Is charged to its range            | Fails                                   |
| A tiny reduced cost         | Is charged, or bounded by `gain`   | Passes if the rows `are_bounding`       |
| Rounding in a level's gap   | Is allowed beyond `CHECKED_GAP`    | Must fit within `CHECKED_GAP`           |
| A ray's drift toward a side | `CANCELLED` × the row's terms      | `NEGLIGIBLE_COST` × them, which is less |
"""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, cached_blocks, unit_rows
from fuzzylin.engines.lp.sides import Coordinates, Duals, MaxLevel, Sides
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import (
    ALLOWANCE,
    CANCELLED,
    CHECKED_GAP,
    CHECKED_MISS,
    CHECKED_TERMS,
    CLEAR_MARGIN,
    CONFLICT_CANCELLED,
    HUGE_VALUE,
    NEARLY_CANCELLED,
    NEGLIGIBLE_COST,
    ROUNDING,
    UNDERFLOW,
)

GainBound: TypeAlias = Callable[[Array, Array], float]
"""Given costs, and how far a move may go toward each side: an upper bound on costs · move."""

# Far from the frame's origin, cancellation may excuse up to this many times the usual violation or gap.
_CANCELLATION = 100
# A loss of this many allowed gaps is well above the tolerances of the program that bounds a gain.
_LOSS_IN_GAPS = 1e4
# The widths of the ranges need only be roughly right, so a few passes of bound propagation suffice.
_PROPAGATION_PASSES = 4


def _no_gain_bound(costs: Array, move_limits: Array) -> float:
    return np.inf


def optimum_errors(
    sides: Sides,
    objectives: Array,
    levels: Array,
    points: Array,
    duals: Duals,
    gain: GainBound = _no_gain_bound,
) -> Array:
    """For each program, a bound on how far its point is from optimal; inf where the check fails.

    A reduced cost can be tiny and yet matter, if its coordinate can move very far. If the known ranges do not
    make such costs harmless, `gain` is asked how much they can add to the objective.
    """
    with np.errstate(all="ignore"):
        in_user_units = _UserPoints.of(sides, points)
        rows, signs = _rows_and_signs(in_user_units.frame, duals)
        errors, gains = _duality_gaps(sides, in_user_units, levels, duals, rows, signs), np.zeros(len(points))
        costs = _classified_costs(sides, in_user_units.frame, objectives, duals, rows, signs)
        if (costs.is_significant | costs.is_tiny).any():
            charges = costs.magnitudes * _coordinate_widths(sides, levels.min())[:, None]
            errors = errors + charges.sum(axis=0, where=costs.is_significant)
            gains = charges.sum(axis=0, where=costs.is_tiny)

        # The tolerance is absolute, except for an optimum that has run out to a huge bound.
        sizes = abs(np.einsum("ij,ij->i", objectives, points))
        sizes = np.where(sizes > HUGE_VALUE, sizes / 10, 1)
        gap_terms = (costs.terms * abs(in_user_units.x)).sum(axis=0) + abs(levels)
        allowed = CHECKED_GAP * sizes + CHECKED_TERMS * gap_terms
        if not (errors <= allowed).all():
            cancelled = ROUNDING * (costs.terms * in_user_units.coordinate_terms).sum(axis=0)
            allowed += np.minimum(cancelled, _CANCELLATION * CHECKED_MISS)

        holds = is_primal_feasible(sides, in_user_units, levels)
        for index in np.flatnonzero(~holds & (sizes > 1)).tolist():
            holds[index] = _is_feasible_far_move(sides, points[index : index + 1], CHECKED_GAP * sizes[index])
        holds &= errors <= allowed

        # Where only the charge for tiny costs is too large, ask for a closer bound on what they can gain.
        for index in np.flatnonzero(holds & (errors + gains > allowed)).tolist():
            move_limits = _move_limits(sides, levels[index], points[index], *duals.of(index), allowed[index])
            gains[index] = gain(costs.signed[:, index] * costs.is_tiny[:, index], move_limits)
        holds &= errors + gains <= allowed
        return np.where(holds, errors + gains + (costs.magnitudes * abs(points.T)).sum(axis=0), np.inf)


def checked_level(
    sides: Sides, found: MaxLevel, cap: float, gain: GainBound = _no_gain_bound
) -> MaxLevel | None:
    """The proposed highest level, with its error bound as `noise`; None if it fails the check."""
    support, weights = found.support, found.weights
    slope = float(weights @ sides.slopes[support])
    # A level at the cap needs no certificate. The weights are kept only if they bear most of the proof, in
    # which their slopes and the cap's weight add up to 1.
    if found.level >= cap - CHECKED_GAP and not slope > 0.5:
        support, weights, slope = support[:0], weights[:0], 1.0
    if not slope > 0:
        return None
    duals = Duals(np.zeros(len(support), dtype=int), support, weights / slope)
    point = found.point[None]
    error = optimum_errors(sides, np.zeros(point.shape), np.array([found.level]), point, duals, gain)[0]
    return MaxLevel(found.level, found.point, support, duals.weights, error) if error < np.inf else None


def column_residuals(matrix: Matrix, weights: Array) -> Array:
    """weights @ matrix, with 0 for each column that cancels to within the tolerance of its own terms."""
    rows, weights = matrix[used := np.flatnonzero(weights)], weights[used]
    sums = weights @ rows
    return np.where(abs(sums) > CONFLICT_CANCELLED * (abs(weights) @ abs(rows)) + UNDERFLOW, sums, 0)


def are_feasible(sides: Sides, levels: Array, points: Array) -> Array:
    """Which points meet the sides at their levels."""
    return is_primal_feasible(sides, _UserPoints.of(sides, points), levels)


def are_rays(sides: Sides, directions: Array) -> Array:
    """Which directions are rays: no row moves toward a closed side by more than its rounding."""
    frame = sides.frame or _identity_frame(sides)
    values = frame.source @ (frame.axes @ directions.T)
    rounding = CANCELLED * (frame.forms.magnitudes @ (abs(directions) @ frame.forms.axes_magnitudes_t).T)
    open_below, open_above = ~((sides.limits.reshape(2, -1) < np.inf) | frame.fixed)[:, :, None]
    is_ray = _are_unblocked(-values, rounding, open_below) & _are_unblocked(values, rounding, open_above)
    return np.asarray(is_ray & np.isfinite(values).all(axis=0))


def _are_unblocked(approaches: Array, rounding: Array, is_open: Array) -> Array:
    """Which directions (columns) approach no closed side (row) by more than rounding."""
    return np.asarray(((approaches <= rounding) | is_open).all(axis=0))


def _is_feasible_far_move(sides: Sides, move: Array, near: float) -> bool:
    """Whether a huge move is a ray of the sides within the distance `near`, and meets the others.

    A solver that goes out to a bound of 1e30 loses the small part of its point. Such a move is still feasible
    from any point near the origin.
    """
    is_near = abs(sides.limits) <= near
    inner, outer = (sides.changed(np.where(mask, sides.limits, np.inf)) for mask in (is_near, ~is_near))
    return bool(are_rays(inner, move)[0] and are_feasible(outer, np.zeros(1), move)[0])


class _UserPoints(NamedTuple):
    """Points in the user's units, a column each: the variables `x`, and the `values` of the rows."""

    frame: Coordinates
    points: Array
    x: Array
    values: Array

    @classmethod
    def of(cls, sides: Sides, points: Array) -> "_UserPoints":
        frame = sides.frame or _identity_frame(sides)
        x = frame.origin[:, None] + frame.axes @ points.T
        return cls(frame, points, x, frame.source @ x)

    @property
    def coordinate_terms(self) -> Array:
        """The sum of the absolute values that were added up to give each entry of x."""
        return np.asarray((abs(self.frame.origin) + abs(self.points) @ self.frame.forms.axes_magnitudes_t).T)


def is_primal_feasible(sides: Sides, in_user_units: _UserPoints, levels: Array) -> Array:
    """Which points violate none of the user's rows by more than its leeway and the rounding of its terms."""
    frame, _, x, values = in_user_units
    offsets, holds = frame.offsets, np.isfinite(x).all(axis=0)
    limits, slopes = sides.limits.reshape(2, -1), sides.slopes.reshape(2, -1)
    if frame.fixed.any():
        # The program leaves these sides open, since the frame should keep their rows at 0. Check that too.
        is_held_by_frame = frame.fixed & (limits == np.inf)
        limits, slopes = np.where(is_held_by_frame, 0, limits), np.where(is_held_by_frame, 0, slopes)
    # Most rows hold for all the points, and need no closer look. Find the others, which are `near`.
    lowest = levels.min()
    widest = slopes * -lowest
    widest += limits
    widest *= frame.scales
    widest += frame.leeway
    least, greatest = _tightest_values(values, slopes, frame.scales, levels - lowest)
    near = np.flatnonzero(~((offsets - least <= widest[0]) & (greatest - offsets <= widest[1])))
    if near.size:
        below, above = (limits[:, near, None] - levels * slopes[:, near, None]) * frame.scales[near, None]
        moved = values[near] - offsets[near, None]
        misses = np.maximum(-moved - below, moved - above) - frame.leeway[near, None]
        # The two allowances for rounding each cost a product with the matrix, so they wait until needed.
        if not (misses <= 0).all():
            misses -= CHECKED_TERMS * frame.forms.terms(near, abs(x))
        if not (misses <= 0).all():
            cancelled = ROUNDING * frame.forms.terms(near, in_user_units.coordinate_terms)
            holds &= (misses <= np.minimum(cancelled, _CANCELLATION * frame.leeway[near, None])).all(axis=0)
    return np.asarray(holds)


def _tightest_values(values: Array, slopes: Array, scales: Array, rises: Array) -> tuple[Array, Array]:
    """Each row's least and greatest value over the points, as if all were at the lowest level.

    A point whose level is higher by a rise has sides that are tighter by rise × spread, so its value is moved
    outward by that much.
    """
    if not rises.any():
        return (values[:, 0], values[:, 0]) if len(rises) == 1 else (values.min(axis=1), values.max(axis=1))
    spreads, (least, greatest) = slopes * scales, np.empty((2, len(values)))
    for rows in cached_blocks(*values.shape):
        least[rows] = (values[rows] - spreads[0, rows, None] * rises).min(axis=1)
        greatest[rows] = (values[rows] + spreads[1, rows, None] * rises).max(axis=1)
    return least, greatest


def _rows_and_signs(frame: Coordinates, duals: Duals) -> tuple[Array, Array]:
    """For each dual weight, the row of its side, and −1 for a lower side or 1 for an upper one."""
    count = len(frame.scales)
    return duals.sides % count, np.where(duals.sides < count, -1.0, 1.0)


def _duality_gaps(
    sides: Sides, in_user_units: _UserPoints, levels: Array, duals: Duals, rows: Array, signs: Array
) -> Array:
    """Σ weight · |slack| for each program, with the slacks taken from the user's rows."""
    frame = in_user_units.frame
    limits = sides.limits[duals.sides] - levels[duals.owners] * sides.slopes[duals.sides]
    values = signs * (in_user_units.values[rows, duals.owners] - frame.offsets[rows]) / frame.scales[rows]
    return duals.totals(abs(limits - values), len(in_user_units.points))


class _ReducedCosts(NamedTuple):
    """The reduced costs c − Gᵀ y, a column per program, and the `terms` |A|ᵀ |y| in the user's variables.

    A cost is *significant* if it is above a solver's rounding. It is *tiny* if it is below that, although its
    terms do not cancel. Any other cost counts as 0.
    """

    signed: Array
    magnitudes: Array
    terms: Array
    is_significant: Array
    is_tiny: Array


def _classified_costs(
    sides: Sides, frame: Coordinates, objectives: Array, duals: Duals, rows: Array, signs: Array
) -> _ReducedCosts:
    """The reduced costs, sorted into significant ones, tiny ones and rounding."""
    signed, terms = _reduced_costs(frame, objectives, rows, duals.owners, signs * duals.weights)
    magnitudes, cost_terms = abs(signed), frame.forms.axes_magnitudes_t @ terms
    is_significant = magnitudes > NEGLIGIBLE_COST + ALLOWANCE * cost_terms
    is_tiny = (magnitudes > CANCELLED * cost_terms) & ~is_significant
    if is_tiny.any():
        # Dual weights that are only rounding leave tiny reduced costs too. Count a program's tiny costs only
        # if some cost remains when those weights are dropped.
        is_heavy = duals.weights * np.maximum(sides.slopes[duals.sides], 1) > 10 * NEGLIGIBLE_COST
        heavy = signs * duals.weights * is_heavy
        rest, rest_terms = _reduced_costs(frame, objectives, rows, duals.owners, heavy)
        is_tiny &= (abs(rest) > CANCELLED * (frame.forms.axes_magnitudes_t @ rest_terms)).any(axis=0)
    return _ReducedCosts(signed, magnitudes, terms, is_significant, is_tiny)


def _reduced_costs(
    frame: Coordinates, objectives: Array, rows: Array, owners: Array, weights: Array
) -> tuple[Array, Array]:
    """A column per program: the reduced costs c − Gᵀ y, and the terms |A|ᵀ |y| in the user's variables."""
    count = len(objectives)
    weights = weights / frame.scales[rows]
    if isinstance(frame.source, np.ndarray):
        # Of a tall matrix, read only the few rows that have a weight.
        used, rows = np.unique(rows, return_inverse=True) if count > 1 else (rows, np.arange(len(rows)))
        source = frame.source[used].T
        magnitudes = abs(source)
    else:
        source, magnitudes = frame.forms.transposes
    table = np.bincount(rows * count + owners, weights, source.shape[1] * count).reshape(-1, count)
    return objectives.T - frame.forms.axes_t @ (source @ table), magnitudes @ abs(table)


def _move_limits(
    sides: Sides, level: float, point: Array, support: Array, weights: Array, gap: float
) -> Array:
    """How far a move from the point may go toward each side, in the search for a better point.

    That is the side's slack, or less. A move away from a side with the dual weight y loses y per unit, and is
    limited to a loss of `_LOSS_IN_GAPS` gaps. By convexity, if a better point lies beyond that limit, another
    lies within it.
    """
    limits = sides.slacks(point, level).clip(0)
    opposite_sides = (support + len(limits) // 2) % len(limits)
    np.minimum.at(limits, opposite_sides, _LOSS_IN_GAPS * gap / weights)
    return np.asarray(limits)


def _coordinate_widths(sides: Sides, level: float) -> Array:
    """An upper bound on the width of each coordinate's range from this level up, by bound propagation."""
    from fuzzylin.engines.lp.standard_form import StandardForm

    form = StandardForm(sides.matrix)
    lower, upper = form.propagated(form.box(sides.limits - level * sides.slopes), _PROPAGATION_PASSES)
    return np.asarray(abs(upper - lower))


def _identity_frame(sides: Sides) -> Coordinates:
    """The coordinates of a program that the library has posed itself, already in units of about 1."""
    (count, size), matrix = sides.matrix.shape, sides.matrix
    return Coordinates(
        source=matrix,
        origin=np.zeros(size),
        axes=unit_rows(np.arange(size), size, False),
        offsets=np.zeros(count),
        scales=np.ones(count),
        fixed=np.zeros(count, dtype=bool),
        leeway=np.full(count, CHECKED_MISS),
    )


class SharedRows(NamedTuple):
    """What the programs of a batch have in common, in the user's units.

    The sides are `normals` @ x ≤ limits, and the crisp rows are `crisp` @ x = values. `sizes` and
    `crisp_sizes` are their natural sizes, and `steps` how far one step along the axes can move each side. The
    columns of `axes` span the directions that keep the crisp rows, and `crisp_inverse` maps the values of
    those rows to a point that meets them. The rows `are_bounding` if two-sided readings hold every direction,
    so that a reduced cost of the size of rounding cannot add to an objective.
    """

    normals: Array
    sizes: Array
    steps: Array
    crisp: Array
    crisp_sizes: Array
    axes: Array
    crisp_inverse: Array
    are_bounding: bool


class BatchChecks:
    """The checks for many programs with the same rows, as in a sweep. Each array has a column per program.

    Program k has the sides normals @ x ≤ limits[:, k] − t · slopes[:, k], and the crisp `values[:, k]`. The
    module's docstring lists where these checks differ from those of `Sides`.
    """

    def __init__(self, rows: SharedRows, limits: Array, slopes: Array, values: Array) -> None:
        self._rows, self._limits, self._slopes, self._values = rows, limits, slopes, values

    def are_feasible(self, points: Array, levels: Array) -> Array:
        """Which points meet every row. There may be a level for each program, or for each side of each."""
        return np.asarray(self._meet_sides(*self._slacks(points, levels)) & self._meet_crisp_rows(points))

    def highest_levels(
        self, points: Array, levels: Array, weights: Array, floor: float
    ) -> tuple[Array, Array]:
        """Two masks: the levels that are the highest up to 1, and the programs with no point above `floor`.

        By weak duality, no level is above t + (y · slacks) / (y · slopes), if the weights y cancel the rows.
        """
        rows, (slacks, rounding) = self._rows, self._slacks(points, levels)
        gaps, slopes = _dots(weights, slacks), _dots(weights, self._slopes)
        # The weights cancel only along the axes. What is left of them falls on the crisp rows, and so brings
        # in the rounding of those.
        on_crisp = (rows.normals @ rows.crisp_inverse).T @ weights
        noise = _dots(weights, rounding) + CHECKED_TERMS * _dots(abs(on_crisp), abs(rows.crisp) @ abs(points))
        meets_crisp = self._meet_crisp_rows(points)
        is_certificate = are_dual_feasible(rows, weights, 0) & meets_crisp
        is_tight = (levels == 1) | (
            is_certificate & (slopes > 0) & (abs(gaps) + noise <= CHECKED_GAP * slopes)
        )
        is_highest = (
            is_tight & meets_crisp & self._meet_sides(slacks, rounding) & (levels > floor + CLEAR_MARGIN)
        )
        # A clearly negative gap just above the floor proves that no point gets there (Farkas's lemma). If the
        # weighted sides have no slope, the gap is the same at every level.
        gaps_at_floor = gaps + np.where(slopes > 0, (levels - floor - CLEAR_MARGIN / 2) * slopes, 0)
        margin = noise + CLEAR_MARGIN * (slopes + rows.steps @ weights)
        return is_highest, is_certificate & (gaps_at_floor < -margin)

    def are_greatest(self, objective: Array, points: Array, levels: Array, weights: Array) -> Array:
        """Which points are optimal at their levels. The objective is a unit vector along the axes."""
        slacks, rounding = self._slacks(points, levels)
        is_feasible = self._meet_sides(slacks, rounding) & self._meet_crisp_rows(points)
        has_no_gap = abs(_dots(weights, slacks)) <= CHECKED_GAP + _dots(weights, rounding)
        return np.asarray(
            is_feasible & has_no_gap & are_dual_feasible(self._rows, weights, objective[:, None])
        )

    def are_rays(self, moves: Array, is_open: Array) -> Array:
        """Which moves along the axes bring no row toward a side, other than the sides that are open."""
        normals, axes = self._rows.normals, self._rows.axes
        terms = abs(normals) @ (abs(axes) @ abs(moves))
        return _are_unblocked(normals @ (axes @ moves), NEGLIGIBLE_COST * terms, is_open)

    def _slacks(self, points: Array, levels: Array) -> tuple[Array, Array]:
        """How far each point is inside each side, and how much of that may be rounding."""
        normals = self._rows.normals
        slacks = self._limits - levels * self._slopes - normals @ points
        return slacks, (CHECKED_TERMS * abs(normals)) @ abs(points)

    def _meet_sides(self, slacks: Array, rounding: Array) -> Array:
        sizes = np.where(self._slopes > 0, self._slopes, self._rows.sizes[:, None])
        return np.asarray((slacks + rounding >= -CHECKED_MISS * sizes).all(axis=0))

    def _meet_crisp_rows(self, points: Array) -> Array:
        crisp, sizes = self._rows.crisp, self._rows.crisp_sizes
        allowed = CHECKED_MISS * sizes[:, None] + (CHECKED_TERMS * abs(crisp)) @ abs(points)
        return np.asarray((abs(crisp @ points - self._values) <= allowed).all(axis=0))


def are_dual_feasible(rows: SharedRows, weights: Array, objective: Array | float) -> Array:
    """Which columns of weights on the sides add up to the objective along every axis, but for rounding."""
    costs = (rows.normals @ rows.axes).T @ weights - objective
    terms = (abs(rows.normals) @ abs(rows.axes)).T @ weights
    allowed = NEGLIGIBLE_COST * (terms + terms.max(axis=0, initial=0))
    if not rows.are_bounding:
        # A coordinate may then move so far that even a tiny cost matters, so the terms must really cancel.
        allowed = np.minimum(allowed, NEARLY_CANCELLED * terms)
    return np.asarray((abs(costs) <= allowed).all(axis=0))


def _dots(weights: Array, values: Array) -> Array:
    """The dot product of each column of one table with the same column of the other."""
    return np.asarray(np.einsum("kb,kb->b", weights, values))
