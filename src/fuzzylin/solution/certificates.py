"""The dual certificate of a height, as weights of the user's own rows that need no other row."""

import numpy as np

from fuzzylin.engines.lp.checks import uncancelled
from fuzzylin.engines.lp.sides import MaxLevel
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, in_kind
from fuzzylin.solution.rows import Rows
from fuzzylin.tolerances import CHECKED_GAP, LEAST_LEVEL, RIGID

_BOUND_PRICE = 1e-3  # beside an equation's 1: a conflict names no equation where a bound would do


def row_weights(rows: Rows, frame: Frame, column: FuzzyColumn, found: MaxLevel) -> Array:
    """The weight of each row per unit of its value, negative on its lower side.

    The check of a height lets other rows bound what a certificate leaves of a column. Here they get weights.
    """
    weights, places = filled(len(rows), 0, rows.exact), found.support % len(rows)
    signed = np.where(found.support < len(rows), -found.weights, found.weights)
    np.add.at(weights, places, signed / frame.scales[places])
    crisp, crisp_weights = frame.solved_weights(found.support, found.weights)
    weights[crisp] += crisp_weights
    if rows.exact or not uncancelled(rows.matrix, weights).any():
        return weights
    return _completed(rows.without_noise, column, weights, found.level, frame.point(found.point))


def _completed(rows: Rows, column: FuzzyColumn, weights: Array, level: Scalar, point: Array) -> Array:
    """The weights of slack sides weaken a certificate: by no more than a checked gap, or half of a clash."""
    from fuzzylin.engines.lp.completion import completed

    lower, upper = column.cut(0.0 if level < 0 else max(float(level), LEAST_LEVEL))
    values, used = rows.matrix @ point, np.flatnonzero(weights)
    slacks, own = np.stack([values - lower, upper - values]), ((weights[used] > 0).astype(int), used)
    blames = abs(weights[used]) * (-slacks[own] / 2 if level < 0 else CHECKED_GAP * column.reaches[own])
    slacks, own_slacks = slacks.clip(0), slacks[own]
    slacks[own] = own_slacks
    prices = np.where(np.arange(len(rows)) < rows.equations, 1, _BOUND_PRICE)
    with np.errstate(over="ignore"):
        losses = slacks / max(blames.sum(), LEAST_LEVEL)
    return completed(rows.matrix, weights, losses, prices, used[blames.argmax()])


def as_proof(weights: Array, frame: Frame, found: MaxLevel) -> MaxLevel:
    """A level with these weights as its certificate, in a frame that has solved no row."""
    places = np.flatnonzero(weights)
    support = places + len(weights) * (weights[places] > 0)
    return found._replace(support=support, weights=abs(weights[places]) * frame.scales[places])


def shares_of_blame(rows: Rows, weights: Array, members: Array) -> Array:
    """The weights of some rows in their own spreads, or half-widths, adding up to 1."""
    column, weights = rows.column.take(members), weights[members]
    spreads = np.where(weights < 0, column.reaches[0], column.reaches[1])
    units = np.where(spreads > 0, spreads, in_kind(RIGID * rows.bands.sizes[members], rows.exact))
    low, core_low, core_high, high = column.corners
    is_interval = (low == core_low) & (core_high == high) & ~column.is_crisp
    units[is_interval] = (high[is_interval] - low[is_interval]) / 2
    shares = abs(weights) * units * (~column.is_crisp | column.is_crisp.all())
    return np.asarray(shares / shares.sum())
