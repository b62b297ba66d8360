"""The dual solution of the height, as a weight y_i for each of the user's own rows a_i.

The weights satisfy Σ y_i a_i = 0. So a point x of the cut at the level α has

    0 = Σ y_i a_i · x  ≤  Σ y_i · (upper_i(α) if y_i > 0 else lower_i(α)).

The right side is negative at every level above the height, which proves that those cuts are empty.

A solver's weights are not yet such a proof. They belong to the scaled rows of its frame, they omit the crisp
equations that the frame has eliminated, and they cancel only to the solver's tolerance. This module undoes
all three, so that the rows with a weight are a proof on their own.
"""

from contextlib import suppress

import numpy as np

from fuzzylin.engines.lp.certificates.checks import column_residuals
from fuzzylin.engines.lp.programs import LevelSolver
from fuzzylin.engines.lp.sides import MaxLevel
from fuzzylin.errors import NumericalError
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, in_kind
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.questions.height import find_height
from fuzzylin.solution.rows import Rows
from fuzzylin.tolerances import CONFLICT_GAP, LEAST_LEVEL, NEGLIGIBLE_WEIGHT, RIGID

# When more rows must join a proof, a bound costs this much and an equation costs 1. So bounds are preferred,
# and the conflict names as few equations as it can.
_BOUND_PRICE = 1e-3
_ROWS_PER_COLUMN = 20  # In a tall system, this many rows for each column are tried before all the rest.


def blamed_equations(family: Family) -> Array:
    """The equations that have a weight in the proof of a family's level. There are none at the height 1."""
    blamed = [
        owners[np.flatnonzero(height_weights(problem)[: len(owners)])]
        for problem, _, owners in family.certificates
    ]
    return np.unique(np.concatenate([np.zeros(0, dtype=int), *blamed]))


def height_weights(problem: Problem) -> Array:
    """The weights of the rows of a problem in the proof of its own height."""
    return row_weights(problem.rows, problem.rows.bands.frame, problem.column, problem.optimum)


def height_without(
    problem: Problem, is_out: Array, solver: LevelSolver, *, keeps_crisp_rows: bool = False
) -> tuple[MaxLevel, Array]:
    """The height without the equations of a mask, with its point in the user's units, and its row weights.

    The equations are not deleted but given infinite limits, so the solver can start from its last basis. A
    crisp equation can be dropped that way only in a frame that has not eliminated it. Such a frame is used
    when needed, or always if `keeps_crisp_rows` is set.
    """
    rows = problem.rows
    is_open = np.append(is_out, np.zeros(len(rows) - len(is_out), dtype=bool))
    keeps_crisp_rows |= bool((is_open & rows.bands.pinned).any())
    frame = rows.bands.unsolved_frame if keeps_crisp_rows else rows.bands.frame
    column = rows.column.with_bands(is_open, -np.inf, np.inf)
    found = problem.checked_for_noise(find_height(frame, column, solver))
    return found._replace(point=frame.point(found.point)), row_weights(rows, frame, column, found)


def row_weights(rows: Rows, frame: Frame, column: FuzzyColumn, found: MaxLevel) -> Array:
    """The weight of each row per unit of its value. It is negative where the row's lower side binds.

    The check of a height allows Σ y_i a_i to be slightly off 0 in a column, if other rows bound that unknown.
    Those rows are then part of the proof. So if the weights do not cancel, a linear program adds the rows
    that make them cancel and weaken the proof least.
    """
    weights = _weights_of_user_rows(frame, found.support, found.weights)
    if rows.exact:
        return weights
    # Very small weights may only cancel the rounding in the data, and then their rows are not needed.
    is_large = found.weights > NEGLIGIBLE_WEIGHT * found.weights.max(initial=0)
    large = (
        weights
        if is_large.all()
        else _weights_of_user_rows(frame, found.support[is_large], found.weights[is_large])
    )
    if not column_residuals(rows.matrix, large).any():
        return large
    rows = rows.without_noise
    for known in large, weights:
        if not column_residuals(rows.matrix, known).any():
            return known
    costs, main_row = _costs_of_weights(rows, column, weights, found.level, frame.point(found.point))
    step = rows.equations // (_ROWS_PER_COLUMN * rows.matrix.shape[1])
    if step > 1:
        sample = np.r_[: rows.equations : step, rows.equations : len(rows), frame.basis.rows]
        with suppress(NumericalError):  # The error means that the rows that are needed are not in the sample.
            return _completed(rows, np.union1d(sample, weights.nonzero()), weights, costs, main_row)
    return _completed(rows, np.arange(len(rows)), weights, costs, main_row)


def _weights_of_user_rows(frame: Frame, support: Array, weights: Array) -> Array:
    """The weights of a frame's sides as signed weights of the user's rows, eliminated ones included."""
    count = len(frame.scales)
    signed, places = filled(count, 0, frame.exact), support % count
    np.add.at(signed, places, np.where(support < count, -weights, weights) / frame.scales[places])
    crisp, crisp_weights = frame.solved_weights(support, weights)
    signed[crisp] += crisp_weights
    return signed


def _costs_of_weights(
    rows: Rows, column: FuzzyColumn, weights: Array, level: Scalar, point: Array
) -> tuple[Array, int]:
    """How much a unit of weight on each side would weaken the proof, and the row that matters most to it.

    Weight on a side that is not tight raises the bound that is proved, by the weight times the side's slack.
    The costs are those slacks, scaled so that a total of 1 is as much as can be allowed. For a height, that
    is a rise of `CONFLICT_GAP`. For an empty system it is half of the weighted violation, so that the proof
    still shows one.
    """
    lower, upper = column.cut(0.0 if level < 0 else max(float(level), LEAST_LEVEL))
    values, has_weight = rows.matrix @ point, np.stack([weights < 0, weights > 0])
    slacks = np.stack([values - lower, upper - values])
    per_side = -slacks / 2 if level < 0 else CONFLICT_GAP * column.reaches
    affordable = np.where(has_weight, per_side, 0).sum(axis=0) * abs(weights)
    with np.errstate(over="ignore"):
        costs = np.where(has_weight, slacks, slacks.clip(0)) / max(affordable.sum(), LEAST_LEVEL)
    return costs, int(np.where(weights != 0, affordable, -np.inf).argmax())


def _completed(rows: Rows, among: Array, weights: Array, costs: Array, main_row: int) -> Array:
    """Weights on the rows `among` that cancel in every column. `main_row` keeps its weight, as a scale."""
    from fuzzylin.engines.lp.certificates.completion import refined_certificate

    whole, prices = np.zeros(len(rows)), np.where(among < rows.equations, 1, _BOUND_PRICE)
    whole[among] = refined_certificate(
        rows.matrix[among], weights[among], costs[:, among], prices, among == main_row
    )
    return whole


def as_proof(weights: Array, frame: Frame, found: MaxLevel) -> MaxLevel:
    """The level that was `found`, with these weights as its proof. The frame must have solved no row."""
    places = np.flatnonzero(weights)
    support = places + len(weights) * (weights[places] > 0)
    return found._replace(support=support, weights=abs(weights[places]) * frame.scales[places])


def shares_of_blame(rows: Rows, weights: Array, members: Array) -> Array:
    """Each member's weight times its spread, or half its width for an interval, scaled to add up to 1."""
    column, weights = rows.column.take(members), weights[members]
    spreads = np.where(weights < 0, column.reaches[0], column.reaches[1])
    units = np.where(spreads > 0, spreads, in_kind(RIGID * rows.bands.sizes[members], rows.exact))
    low, core_low, core_high, high = column.corners
    is_interval = (low == core_low) & (core_high == high) & column.is_measurement
    units[is_interval] = (high[is_interval] - low[is_interval]) / 2
    shares = abs(weights) * units * (column.is_measurement | ~column.is_measurement.any())
    return np.asarray(shares / shares.sum())
