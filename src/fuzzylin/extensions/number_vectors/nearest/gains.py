"""Small least-squares fits of fuzzy numbers, in floats.

A fuzzy number is given by its position, the width of its core, and how far each end moves outward from one
level to the next (its gain). All of these are at least 0, except the position, which we write as a difference
of two variables that are. Collect them in g, so that the ends are E g for a fixed matrix E. Then

    minimise |matrix @ E g − target|   subject to   g ≥ 0

is a non-negative least-squares problem, which SciPy solves by the method of Lawson and Hanson. A limit that
the result passes is added as a heavily weighted row with a slack variable, and the fit is repeated.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import nnls

from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CERTIFIED

MAX_DENSE_ENDS = 600
"""The most ends of unknowns, over all levels, for which this method is the quicker."""

_PENALTY = 1e4  # the weight of a limit that binds, beside that of the equations
_ITERATIONS_PER_COLUMN = 30  # ten times SciPy's default


class GainsFit(NamedTuple):
    """`is_optimal` is false if the gradient test fails, or if a limit binds and is only nearly met."""

    ends: Array
    is_optimal: bool


def by_gains(matrix: Array, target: Array, pairs: Array, limits: Array) -> GainsFit:
    """The ends, in the shape (levels, ends) of their `limits`, with the least |matrix @ ends − target|."""
    basis = _ends_from_gains(limits.shape, pairs)
    # How strongly each end acts on the equations, over all levels. It is the natural weight of that end.
    effects = np.linalg.norm(matrix.reshape(-1, limits.shape[1]), axis=0)
    effects[effects == 0] = 1
    effects = np.tile(effects, len(limits))

    # Scale the columns to unit length. One that cancels to within rounding becomes 0.
    rows, size = matrix @ basis, np.linalg.norm(target) or 1.0
    norms, uncancelled = np.linalg.norm(rows, axis=0), effects @ abs(basis)
    has_effect = norms > CERTIFIED * uncancelled / len(limits)
    norms = np.where(has_effect, norms, uncancelled)
    rows, basis = rows * has_effect / norms, basis / norms

    is_penalised = np.zeros(limits.size, dtype=bool)
    while True:
        weights, slacks = _PENALTY * effects[is_penalised], _PENALTY * np.eye(is_penalised.sum())
        whole = np.block(
            [[rows, np.zeros((len(rows), len(slacks)))], [basis[is_penalised] * weights[:, None], slacks]]
        )
        values = np.append(target, limits.ravel()[is_penalised] * weights) / size
        try:
            g = size * nnls(whole, values, maxiter=_ITERATIONS_PER_COLUMN * whole.shape[1])[0][: len(norms)]
        except (RuntimeError, np.linalg.LinAlgError):
            return GainsFit(np.zeros(limits.shape), False)
        is_past_limit = ~is_penalised & (basis @ g > limits.ravel())
        if not is_past_limit.any():
            break
        is_penalised |= is_past_limit

    # The Karush–Kuhn–Tucker conditions: the gradient is 0 where g > 0, and at least 0 elsewhere.
    gradient = (rows @ g - target) @ rows
    violation = np.where(g > 0, abs(gradient), -gradient).max()
    is_optimal = not is_penalised.any() and violation <= CERTIFIED * size
    return GainsFit((basis @ g).reshape(limits.shape), bool(is_optimal))


def _ends_from_gains(shape: tuple[int, ...], pairs: Array) -> Array:
    """E: the ends at each level are those of the core, plus the gains of all the stretches above it."""
    (count, width), (lower, upper) = shape, pairs
    moves = np.eye(width)
    moves[upper, lower] = -1  # a lower end's column moves the whole number, and an upper end's widens it
    opposite_moves = -np.delete(moves, upper, axis=1)  # a position may be negative, and a width may not
    cores = np.tile(np.hstack([moves, opposite_moves]), (count, 1))
    return np.hstack([cores, np.kron(np.tri(count, count - 1, -1), np.eye(width))])
