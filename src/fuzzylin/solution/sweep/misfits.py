"""How far each meter is from what the other meters say, by weighted least squares.

Let the equations be A x = m + e, where m holds the readings and e their errors. Let the rows of C span the
vectors c with c A = 0. These are the checks that the equations make on each other, and r = C m should be 0.
With the tolerances as standard deviations in the diagonal matrix S, r has the covariance V = C S² Cᵀ. If
meter j alone is biased, then with the column cⱼ of C

    bias = cⱼᵀ V⁺ r / (cⱼᵀ V⁺ cⱼ),        misfit = cⱼᵀ V⁺ r / √(cⱼᵀ V⁺ cⱼ).

The misfit is the statistic of the measurement test (Mah and Tamhane, "Detection of gross errors in process
data"). By the Cauchy-Schwarz inequality, no other meter has a larger misfit than the one that is biased.

A ratio reading (a·x + n) / (d·x + c) = m takes part as (a − m d)·x / D = (m c − n) / D, where D is the
denominator at a first estimate of x.
"""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.circuits import left_null_space
from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.sweep.logs import straight_corners
from fuzzylin.system.model import System, ratios_of
from fuzzylin.system.ratios import Ratios
from fuzzylin.tolerances import DEPENDENT_ROWS


class Misfits(NamedTuple):
    """Arrays (periods, equations). They hold NaN for an equation that is crisp or cannot be checked."""

    misfits: Array
    biases: Array


class PeriodEquations(NamedTuple):
    """The equations of one period: matrix @ x = readings ± tolerances. A gap is NaN."""

    matrix: Array
    readings: Array
    tolerances: Array


def period_of(system: System, corners: Array | None = None) -> PeriodEquations:
    """A system as linear equations with two-sided tolerances. `corners` may replace its right-hand side."""
    corners = straight_corners(system.b.in_kind(False)) if corners is None else corners
    low, core_low, core_high, high = np.where(np.isfinite(corners).all(axis=0), corners, np.nan)
    matrix, readings = as_dense(system.A).astype(float), (core_low + core_high) / 2
    if ratios := ratios_of(system):
        _linearise_ratios(matrix, readings, ratios)
    return PeriodEquations(matrix, readings, (high - low) / 2)


def _linearise_ratios(matrix: Array, readings: Array, ratios: Ratios[Matrix]) -> None:
    """Rewrite the rows of the ratio readings in place, as (a − m d)·x / D = (m c − n) / D."""
    rows, d = ratios.rows, as_dense(ratios.denominators).astype(float)
    n, c = ratios.numerator_constants.astype(float), ratios.denominator_constants.astype(float)
    matrix[rows] -= readings[rows, None] * d
    readings[rows] = readings[rows] * c - n
    # The first estimate of x is by least squares, with every row scaled to the length 1.
    is_read = ~np.isnan(readings)
    lengths = _lengths(matrix[is_read])
    x = np.linalg.lstsq(matrix[is_read] / lengths[:, None], readings[is_read] / lengths, rcond=None)[0]
    denominators = d @ x + c
    # Where nothing flows, the ratio counts as a gap.
    denominators[denominators <= DEPENDENT_ROWS * abs(x).max()] = np.nan
    matrix[rows] /= denominators[:, None]
    readings[rows] /= denominators


def misfits_of(periods: Collection[PeriodEquations], without: Collection[int] = ()) -> Misfits:
    """The misfit and the bias of each equation in each period, if the rows `without` are left out."""
    shape = len(periods), len(next(iter(periods)).readings)
    found = Misfits(np.full(shape, np.nan), np.full(shape, np.nan))
    last_matrix = checks = np.zeros(0)  # The checks C are found again only when the matrix changes.
    for at, (matrix, readings, tolerances) in enumerate(periods):
        rows = np.setdiff1d(np.flatnonzero(~np.isnan(readings)), list(without))
        lengths, s = _lengths(matrix[rows]), tolerances[rows]
        if not np.array_equal(last_matrix, matrix[rows]):
            last_matrix, checks = matrix[rows], left_null_space(matrix[rows] / lengths[:, None])
        is_checked = (np.linalg.norm(checks, axis=0) > DEPENDENT_ROWS) & (s > 0)
        if not is_checked.any():
            continue
        # With W = C S, the vector W⁺ r holds sⱼ cⱼᵀ V⁺ r, and the diagonal of W⁺ W holds sⱼ² cⱼᵀ V⁺ cⱼ.
        W = checks * (s / lengths)
        inverse = np.linalg.pinv(W, DEPENDENT_ROWS)
        residuals = inverse @ (checks @ (readings[rows] / lengths))
        diagonal = np.einsum("ij,ji->i", inverse, W).clip(DEPENDENT_ROWS**2)
        found.misfits[at, rows[is_checked]] = (residuals / np.sqrt(diagonal))[is_checked]
        found.biases[at, rows[is_checked]] = (residuals * s / diagonal)[is_checked]
    return found


def _lengths(matrix: Array) -> Array:
    """The length of each row, with 1 for a row of zeros."""
    lengths = np.linalg.norm(matrix, axis=1)
    return np.asarray(np.where(lengths > 0, lengths, 1))
