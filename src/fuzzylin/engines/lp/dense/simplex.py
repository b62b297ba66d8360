"""The dual simplex method in floats, on many small dense programs at once.

    maximise c · z   subject to   normal_k · z + slope_k · level ≤ limit_k   for each side k

A `table` has a row (normal, slope, limit) per side. A basis B lists as many sides as z has coordinates, and
its vertex is where they are all tight. It is dual feasible if the weights y = c B⁻¹ are not negative. Each
pivot brings in a violated side, and the ratio test drops the side whose weight reaches 0 first. When no side
is violated, the vertex is optimal (Chvátal, "Linear Programming", on the dual simplex method).

The first `real` rows are sides, and the rest are artificial bounds. Those only complete a first basis, and
limit nothing: such a row may have a weight of either sign on the way, and must have none at the end.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import cached_blocks
from fuzzylin.engines.working_set import by_working_set, most_violated
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CERTIFIED, PIVOT, TIED_RATIO, VIOLATION

# The inverse is computed afresh after this many pivots, so that rounding does not build up.
_REFRESH = 64
# With more sides than this, the pivots use a working set of them.
_TALL = 4096
# From this many coordinates on, or half as many with few sides, steepest edges save more than they cost.
_MANY_COORDINATES = 64
# The weight that each basic side is given against stalling.
_PERTURBATION = 1e-9
# A warm start often needs no more pivots than this, so the edges' norms are computed only after them.
_WARM_PIVOTS = 4
# So many violated sides are looked at first. If one of them is truly violated, the others need no look.
_FIRST_LOOK = 8


class BasicSolutions(NamedTuple):
    """The final basis of each program, its point, its weights, and whether they prove it optimal."""

    bases: Array
    points: Array
    weights: Array
    proved: Array


def dual_simplex(table: Array, real: int, objectives: Array, levels: Array, bases: Array) -> BasicSolutions:
    """Solve each program from a dual feasible basis."""
    with np.errstate(all="ignore"):
        try:
            if real > _TALL:
                return _by_working_set(table, real, objectives, levels, bases)
            bases = _pivoted(table, real, objectives, levels, bases)
            return _basic_solutions(table, real, objectives, levels, bases)[0]
        except np.linalg.LinAlgError:
            return BasicSolutions(bases, 0 * objectives, 0 * objectives, np.zeros(len(bases), dtype=bool))


def _by_working_set(
    table: Array, real: int, objectives: Array, levels: Array, bases: Array
) -> BasicSolutions:
    """Pivot on a sample of the sides, and add each program's most violated ones until none is violated."""
    added = max(2 * bases.shape[1], 512 // len(bases))

    def solve(working: Array) -> tuple[BasicSolutions, Array]:
        nonlocal bases
        local = np.searchsorted(working, bases)
        bases = working[_pivoted(table[working], int((working < real).sum()), objectives, levels, local)]
        return _basic_solutions(table, real, objectives, levels, bases)

    def wanted(found: tuple[BasicSolutions, Array], working: Array) -> Array:
        violations = found[1][found[1].max(axis=1) > VIOLATION]
        return np.concatenate([working[:0], *(most_violated(row, VIOLATION, added) for row in violations)])

    found = by_working_set(np.append(np.arange(0, real, real // 256), bases), solve, wanted)
    assert found
    return found[0]


def _pivoted(table: Array, real: int, objectives: Array, levels: Array, bases: Array) -> Array:
    """The bases at which no side is violated, or at which pivoting had to stop."""
    count, size = bases.shape
    final, bases = bases.copy(), bases.copy()
    if not real or not size:
        return final
    sides = np.ascontiguousarray(table[:real].T)
    # `live` lists the programs that still pivot, and `each` numbers them in the arrays below.
    live = each = np.arange(count)
    costs = objectives[:, None, :]
    # A state is (z, level, −1), so that its product with a row of the table is that side's violation.
    state = np.empty((count, size + 2))
    state[:, size], state[:, size + 1] = levels, -1
    uses_edges = size >= (_MANY_COORDINATES // 2 if real <= 12 * size else _MANY_COORDINATES)
    edges = np.empty((count, 0))
    for step in range(100 + 30 * size):
        if step % max(_REFRESH, size) == 0:
            rows = table[bases]
            inverse = np.linalg.inv(rows[:, :, :size])
            limits = rows[:, :, size + 1] - state[:, size, None] * rows[:, :, size]
        state[:, :size] = (inverse @ limits[:, :, None])[:, :, 0]
        if uses_edges and step % max(_REFRESH, size) == _WARM_PIVOTS:
            # Many weights of 0 would let the pivots stall, so perturb the costs to give each basic side a
            # slight weight. The cosine makes these weights differ without a random generator.
            perturbations = _PERTURBATION * (2 + np.cos(bases)) * (bases < real)
            costs = costs + perturbations[:, None, :] @ table[bases][:, :, :size]
            edges = np.array([1 + np.square(one.T @ sides[:size]).sum(axis=0) for one in inverse])
        entering = _by_steepest_edge(state, sides, edges) if edges.size else _by_violation(state, sides)
        # Write the entering side as `shares` of the basic ones. The ratio test then finds the leaving side.
        rows = table[entering]
        terms = rows * state
        shares = (rows[:, None, :size] @ inverse)[:, 0]
        magnitudes = abs(shares)
        pivots = np.where(bases < real, shares, magnitudes)
        pivots[pivots <= PIVOT * magnitudes.max(axis=1, keepdims=True)] = 0
        ratios = (np.maximum((costs @ inverse)[:, 0], 0) + TIED_RATIO) / pivots
        leaving = ratios.argmin(axis=1)
        # A program is finished if no side is violated, or if it has no pivot. Those are taken out.
        goes_on = terms.sum(axis=1) > VIOLATION * (1 + abs(terms).sum(axis=1))
        goes_on &= (pivots[each, leaving] > 0) & (bases[each, leaving] != entering)
        if not goes_on.all():
            final[live] = bases
            if not goes_on.any():
                return final
            carried = live, bases, costs, state, inverse, limits, edges, entering, rows, shares, leaving
            live, bases, costs, state, inverse, limits, edges, entering, rows, shares, leaving = (
                array[goes_on] for array in carried
            )
            each = each[: len(live)]
        # Exchange the two sides, by a rank-one update of the inverse.
        column = inverse[each, :, leaving] / shares[each, leaving, None]
        shares[each, leaving] -= 1
        if edges.size:
            _update_edges(edges, sides[:size], inverse, column, shares)
        inverse -= column[:, :, None] * shares[:, None, :]
        inverse[each, :, leaving] = column
        bases[each, leaving] = entering
        limits[each, leaving] = rows[:, size + 1] - state[:, size] * rows[:, size]
    final[live] = bases
    return final


def _by_violation(states: Array, sides: Array) -> Array:
    """For each state, the side with the largest violation."""
    entering = np.empty(len(states), dtype=int)
    for block in cached_blocks(len(states), sides.shape[1]):
        entering[block] = (states[block] @ sides).argmax(axis=1)
    return entering


def _by_steepest_edge(states: Array, sides: Array, edges: Array) -> Array:
    """For each state, the side with the largest violation per unit of change in the dual weights."""
    excess = states @ sides
    excess -= VIOLATION * (1 + abs(states).max(axis=1, keepdims=True))
    scores = excess * abs(excess) / edges
    return np.asarray(np.where(scores.max(axis=1) > 0, scores.argmax(axis=1), excess.argmax(axis=1)))


def _update_edges(edges: Array, normals: Array, inverse: Array, column: Array, change: Array) -> None:
    """Keep edges = 1 + ‖normal @ inverse‖² as the inverse loses column ⊗ change (Forrest and Goldfarb)."""
    steps = column @ normals
    overlaps = (inverse @ change[:, :, None])[:, :, 0] @ normals
    edges += steps * (steps * np.square(change).sum(axis=1, keepdims=True) - 2 * overlaps)
    np.maximum(edges, 1, out=edges)


def _basic_solutions(
    table: Array, real: int, objectives: Array, levels: Array, bases: Array
) -> tuple[BasicSolutions, Array]:
    """The vertices of these bases, computed afresh and tested against every side, and all the violations."""
    size = bases.shape[1]
    rows = table[bases]
    normals = rows[:, :, :size]
    limits = rows[:, :, size + 1] - levels[:, None] * rows[:, :, size]
    state = np.empty((len(bases), size + 2))
    state[:, :size] = np.linalg.solve(normals, limits[:, :, None])[:, :, 0]
    state[:, size], state[:, size + 1] = levels, -1
    weights = np.linalg.solve(normals.transpose(0, 2, 1), objectives[:, :, None])[:, :, 0]
    excess = state @ table[:real].T
    holds = excess.max(axis=1, initial=0) <= CERTIFIED
    # Far from the origin, rounding alone can violate a side by more.
    for index in np.flatnonzero(~holds):
        violated = np.flatnonzero(~(excess[index] <= CERTIFIED))
        row, own = excess[index], state[index]
        holds[index] = all(
            (row[some] <= 10 * VIOLATION * (abs(table[some]) @ abs(own))).all()
            for some in (violated[:_FIRST_LOOK], violated)
        )
    is_dual_feasible = np.where(bases < real, -weights, abs(weights)).max(axis=1, initial=0) <= CERTIFIED
    return BasicSolutions(bases, state[:, :size], weights, holds & is_dual_feasible), excess
