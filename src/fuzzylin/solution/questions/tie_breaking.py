"""Among the points of the highest membership, the one that a fixed rule prefers.

The points of the height h form the polyhedron {x : μᵢ(aᵢ · x) ≥ h for all i}. The paper does not choose among
them, so the rule is our own, built on the textbook's `leximin`. Each step optimises only over the points that
the earlier steps leave, and then holds its rows at their values:

1. Maximise sort(μ₁(a₁ · x), …, μₘ(aₘ · x)) lexicographically. Each row that is not held is now in its core,
   where its membership is 1, and the later steps keep it there.
2. Minimise |xⱼ| for each free variable of the general solution in turn.
3. Bring the rows whose cores have two ends to their middles cᵢ, the furthest first: leximin on
   −|aᵢ · x − cᵢ| / wᵢ, where wᵢ is half the width of the core.
4. Do the same for the cores that have one end, with that end as cᵢ, and the row's spread as wᵢ.
5. If some core is the whole line, variables may still be undecided. Minimise |xⱼ| for each, the last first.

Steps 2 and 5, and for sparse rows steps 3 and 4, would take too many programs on more than `ONE_BY_ONE` rows.
They then minimise one weighted sum of the distances.

No step depends on the order of the equations, but its rounding would. So in floats the equations are first
sorted by their contents, and every order of them goes through the very same arithmetic.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, triplets
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.lp.violation import least_violation
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.questions.leximin import HeldRows
from fuzzylin.solution.rows import Rows

ONE_BY_ONE = 32
"""More ties than this are broken by one weighted program, not by one program each."""

_CLEAR_WEIGHT = 1e-5  # A dual weight above this share of the largest is surely not rounding.
_GOLDEN = 0.6180339887498949  # The fractional parts of its multiples spread evenly.
_JITTER = 0.01  # This is enough to separate equal sums of weights, and too little to reorder many others.
_WEIGHT_DECIMALS = 9  # The weights are rounded, which keeps their fractions short in exact mode.


class TieBreak(NamedTuple):
    """The preferred `point`, and the `first` point of the height from which it was reached, both unchecked.

    `is_settled` is false if rounding may have decided a tie.
    """

    point: Array
    first: Array
    is_settled: bool


def has_unlimited_rows(rows: Rows) -> bool:
    """Whether the core of some equation is open on both sides, which may leave any variable undecided."""
    return not finite(rows.column.corners[1:3]).any(axis=0).all()


def break_ties(problem: Problem) -> TieBreak:
    """Apply the rule to a problem that is not empty."""
    rows, optimum, frame = problem.rows, problem.optimum, problem.rows.bands.frame
    is_dense, (count, width) = isinstance(frame.matrix, np.ndarray), rows.matrix.shape
    least_weight = 0 if rows.exact else _CLEAR_WEIGHT * optimum.weights.max(initial=0)
    if is_dense and (optimum.weights > least_weight).sum() > frame.dimension:
        # More tight sides than dimensions meet in one point only, so there is no tie.
        point = frame.point(optimum.point)
        return TieBreak(point, point, True)
    # A dense frame with no bounds already holds the free variables at 0.
    free = np.zeros(0, dtype=int) if is_dense and count == rows.equations else problem.basis.free
    undecided = np.arange(width if has_unlimited_rows(rows) else 0)
    variables = np.concatenate([free, undecided])
    if not rows.exact:
        rows = _in_canonical_order(rows)
    if variables.size:  # Each gets a row with no limits, so that it can be held like any other.
        ends = (filled(len(variables), end, rows.exact) for end in (-np.inf, np.inf))
        rows = rows.with_variables(variables, *ends)
    held = HeldRows(rows)
    has_stages = held.start(bool(optimum.level < 1))
    first, (core_low, core_high) = held.point, rows.column.corners[1:3]
    is_equation = np.arange(len(rows)) < rows.equations
    has_low_end, has_high_end = finite(core_low), finite(core_high)
    rows_of_free, rows_of_undecided = np.split(np.arange(count, len(rows)), [len(free)])
    try:
        if has_stages:
            held.leximin(rows.column)
        if not is_dense:  # The other rows are now in their cores, so a core of one value fixes its row.
            held.is_held |= core_low == core_high
        _bring_to_zero(held, rows_of_free)
        _centre(held, is_equation & has_low_end & has_high_end)
        _centre(held, is_equation & (has_low_end != has_high_end))
        _bring_to_zero(held, rows_of_undecided[::-1])
    except NumericalError:
        # The held rows can be so nearly dependent that floats cannot tell whether a tie is left.
        return TieBreak(held.point, first, False)
    return TieBreak(held.point, first, held.is_settled)


def _in_canonical_order(rows: Rows) -> Rows:
    """The equations sorted by a hash of their coefficients and then by their corners. Bounds stay last."""
    places, columns, entries = triplets(rows.matrix)
    factors = np.asarray(np.random.default_rng(0).uniform(1, 2, rows.matrix.shape[1]))
    hashes = np.bincount(places, entries * factors[columns], len(rows))
    order = np.arange(len(rows))
    order[: rows.equations] = np.lexsort(np.vstack([rows.column.corners, hashes])[:, : rows.equations])
    return Rows(rows.matrix[order], rows.column.take(order), rows.equations)


def _bring_to_zero(held: HeldRows, rows: Array) -> None:
    """Bring some rows near 0: the earlier ones first if they are few, and otherwise all together."""
    parts = rows[:, None] if len(rows) <= ONE_BY_ONE else [rows]
    for part in parts:
        _approach(held, part, filled(len(part), 0, held.rows.exact))


def _approach(held: HeldRows, rows: Array, targets: Array) -> None:
    """Minimise Σ weight · |row − target| within the cores, and hold those rows."""
    # The offsets of a frame are the values of its rows at its origin, which is the present point.
    if np.any(held.frame.offsets[rows] != targets):
        held.drop_fixed_coordinates()
    rows, targets = rows[~held.is_held[rows]], targets[~held.is_held[rows]]
    frame, exact = held.frame, held.rows.exact
    distances, origin = (
        (targets - frame.offsets[rows]) / frame.scales[rows],
        filled(frame.dimension, 0, exact),
    )
    if np.any(distances != 0):
        cores = frame.sides(*held.with_holds(held.rows.column).corners[1:3]).widened_to_contain(origin, 0)
        # The violations of the soft limits row ≥ target and row ≤ target add up to the distance.
        costs = np.tile(in_kind(_weights(held.rows.matrix[rows]), exact), 2)
        both_sides = np.concatenate([rows, rows + len(held.rows)])
        held.hold(rows, least_violation(cores, both_sides, np.concatenate([-distances, distances]), costs))
    elif rows.size:
        held.hold(rows, origin)


def _centre(held: HeldRows, chosen: Array) -> None:
    """Bring the rows of a mask near the middles, or the closed ends, of their cores: the furthest first."""
    column, rows = held.rows.column, np.flatnonzero(chosen & ~held.is_held)
    if not rows.size:
        return
    targets = core_targets(column)[rows]
    if len(rows) > ONE_BY_ONE and not isinstance(held.frame.matrix, np.ndarray):
        _approach(held, rows, targets)
        return
    held.leximin(_cores_as_triangles(held.rows, rows, targets))
    held.hold(rows, filled(held.frame.dimension, 0, column.exact))


def _cores_as_triangles(all_rows: Rows, rows: Array, targets: Array) -> FuzzyColumn:
    """The core of each row as an interval, but for `rows` as a triangle with its peak at the target.

    Where a core is open, the triangle's side gets the row's own spread, or else its natural size.
    """
    column = all_rows.column
    corners = column.corners[[1, 1, 2, 2]]
    spreads = np.maximum(*column.reaches[:, rows])
    needs_size = (spreads == 0) & ~finite(corners[:, rows]).all(axis=0)
    sizes = in_kind(_sizes(all_rows)[rows], column.exact) if needs_size.any() else spreads
    units = np.where(needs_size, sizes, spreads)
    corners[1:3, rows] = targets
    for foot, outward in ((0, -1), (3, 1)):
        feet = corners[foot, rows]
        corners[foot, rows] = np.where(finite(feet), feet, targets + outward * units)
    return FuzzyColumn(corners, exact=column.exact)


def _sizes(rows: Rows) -> Array:
    """The natural size of each row, found without repeated equations, so that a repeat changes nothing."""
    if not isinstance(rows.matrix, np.ndarray):
        return rows.bands.sizes
    is_equation = np.arange(len(rows)) < rows.equations
    table = np.column_stack([~is_equation, rounded(rows.matrix), rounded(rows.column.corners.T)])
    _, firsts, places = np.unique(table, axis=0, return_index=True, return_inverse=True)
    distinct = Rows(rows.matrix[firsts], rows.column.take(firsts), int(is_equation[firsts].sum()))
    return np.asarray(distinct.bands.sizes[places.ravel()])


def _weights(matrix: Matrix) -> Array:
    """A weight from 1 to 2 for each row, which depends only on the variables in it.

    Different sets of rows get different sums of weights, so that the weighted optimum is unique.
    """
    uses, places = matrix != 0, np.arange(1, matrix.shape[1] + 1)
    evenly_spread = uses @ (places * _GOLDEN % 1) % 1
    # These alone are nearly additive in the places. In a table of unknowns, the cells (1, 1) and (2, 2) would
    # often weigh as much as (1, 2) and (2, 1), and leave a tie. A fixed random jitter separates them.
    jitter = uses @ np.random.default_rng(0).random(len(places)) % 1
    return np.asarray(1 + np.round(evenly_spread + _JITTER * jitter, _WEIGHT_DECIMALS))
