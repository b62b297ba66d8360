"""Dual weights under which the rows cancel in every column, however small that column's terms are.

A solver's weights y are accurate only relative to the largest. Where the true weights shrink from row to
row, as along a chain, the last rows get none, and the residual r = Aᵀ y is not 0. Each round here solves

    minimise the cost of d   subject to   Aᵀ d = −r / ‖r‖,   y + ‖r‖ · d ≥ 0,

and adds ‖r‖ · d to y. This is iterative refinement of the dual (Gleixner, Steffy and Wolter, "Iterative
refinement for linear programming").
"""

import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.matrices import Matrix
from fuzzylin.engines.linalg.scaling import divided, equilibrated
from fuzzylin.engines.lp.certificates.checks import column_residuals
from fuzzylin.engines.lp.highs.model import Model
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.engines.lp.standard_form import StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import HIGHS, HUGE_VALUE

# Each round shrinks the residual by seven decades or more, so this many reach the smallest floats.
_MOST_ROUNDS = 50
# Using up all the allowed loss costs this much, where a new row costs about 1.
_COST_OF_LOSS = 1e3
# Costs are cut off here, so that they stay in a range that HiGHS can handle.
_HIGHEST_COST = 1e9


def refined_certificate(
    matrix: Matrix, weights: Array, losses: Array, prices: Array, is_held: Array
) -> Array:
    """Signed weights of the rows that cancel in every column. Those of the mask `is_held` stay as given.

    `losses` has two rows: how much a unit of weight on each lower and each upper side weakens the
    certificate, or inf for an open side. The total loss must stay within 1. `prices` are the costs of using a
    row that had no weight.
    """
    scaled, rows, columns = equilibrated(sparse.csr_array(matrix))
    closed = np.flatnonzero((losses < np.inf) & ~is_held)
    places, signs = closed % len(rows), np.where(closed < len(rows), -1.0, 1.0)
    # The program has a variable for each closed side, and an equation for each column of the matrix.
    normals = sparse.csr_array(divided(scaled[places], signs).T)
    form = StandardForm(sparse.vstack([normals, sparse.identity(len(closed))]))
    model, losses, lost = Model(form), losses.ravel()[closed] / rows[places], 0.0
    for _ in range(_MOST_ROUNDS):
        residuals = column_residuals(matrix, weights) / columns
        if not (unit := abs(residuals).max()):
            return weights
        # A side's weight may rise freely, and fall as far as 0.
        present = (signs * (weights * rows)[places]).clip(0)
        falls, rises = present.clip(0, HUGE_VALUE * unit), np.full(len(present), np.inf)
        limits = np.concatenate([residuals, falls, -residuals, rises]) / unit
        with np.errstate(over="ignore"):
            costs = (_COST_OF_LOSS * unit * losses).clip(0, _HIGHEST_COST) + prices[places] * (present == 0)
        if not (found := next(model.candidates(-costs, form.box(limits), is_feasible=False), None)):
            break
        step = np.where(abs(found.point) > HIGHS, found.point * unit, 0).clip(-present)
        moved = weights + np.bincount(places, signs * step, len(rows)) / rows
        # A weight that the step cancels to within HiGHS's tolerance is meant to be 0.
        weights = np.where(abs(moved) > HIGHS * abs(weights), moved, 0)
        lost += float(losses @ step)
        if not lost <= 1:
            break
    raise unverified()
