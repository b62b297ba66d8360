"""The point of least weighted squared misses, by successive linearisation where that is needed.

In the terms of `family.terms`, an equation is a · x = b + Σ r_k w_k(x). Least squares takes b and each r_k as
independent readings with the variances σ² and σ_k², and adjusts them as little as it can. At a given x, that
costs the equation

    miss(x)² / v(x),    where   miss = a · x − b − Σ r_k w_k(x)   and   v = σ² + Σ σ_k² w_k(x)².

For a ratio this is ((ratio − reading) / σ_k)². The adjusted value of r_k is

    ρ_k = r_k + σ_k² · w_k · miss / v.

About ρ and the present factors w̄, the product r · w(x) is ρ · w(x) + (r − ρ) · w̄ to first order. Solve
that linear problem, take ρ and w̄ from its answer, and repeat (Britt and Luecke, "The estimation of
parameters in nonlinear, implicit models"). With a crisp A there are no terms, and one step is the answer.

The linearisation leaves out a product of the changes in ρ_k and in w_k. Each step therefore also pays
(e · (w_k − w̄_k) / w̄_k)², where e = miss / √v is the residual of the term's equation. This is damping in the
manner of Levenberg and Marquardt. It is 0 at a fixed point, so it does not move the optimum.

There may be no optimum. If a blend assays below all its parts, every further unit of the poorest part
improves the fit. Unless a meter or a bound limits that flow, the steps do not settle, which is an error.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, stacked, unit_rows
from fuzzylin.engines.quadratic.equalities import EqualityFit, Equations
from fuzzylin.engines.quadratic.inequalities import constrained_fit
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array, Scalar, finite, is_exact
from fuzzylin.solution.diagnosis.variances import variances_of
from fuzzylin.solution.family.dinkelbach import VANISHED, least_factors, typical_factors
from fuzzylin.solution.family.terms import bilinear_rows
from fuzzylin.system.model import System, in_arithmetic, ratios_of
from fuzzylin.work.method import log_method
from fuzzylin.work.progress import Progress

_MOST_STEPS = 100
_SETTLED = 1e-7  # The steps end when the residuals move by less than this many standard deviations.
_STEEPEST_FALL = 100  # A factor is linearised at no less than its last size divided by this.
_GENEROUS = 10  # A factor that no meter gives starts at this many times its typical size.
_LEAST_DAMPING = 1e-4  # It keeps a factor that nothing determines near its typical size.


class LinearFit(NamedTuple):
    """The optimum of linear readings. `residuals` are in deviations, and `at_bounds` lists unknowns."""

    fit: EqualityFit
    point: Array
    chi_squared: Scalar
    residuals: Array
    at_bounds: Array


def least_misses(system: System) -> LinearFit:
    """The optimum of a system whose crisp equations and bounds can be met."""
    if not ratios_of(system) and not system.fuzzy_coefficients:
        return linear_fit(system.A, _targets(system.b), variances_of(system.b), system.bounds)
    log_method("least squares", "by successive linearisation", "some readings multiply the unknowns")
    return GaussNewton(in_arithmetic(system, False)).run()


def linear_fit(matrix: Matrix, targets: Array, variances: Array, bounds: Array) -> LinearFit:
    """The least Σ miss² / variance within the bounds, where a row misses by its distance from its target.

    `targets` has two rows. They are equal, or one is infinite. A row whose variance is 0 may not miss at all.
    """
    (count, width), exact = matrix.shape, is_exact(targets)
    measured, crisp = np.flatnonzero(variances > 0), np.flatnonzero(variances == 0)
    # A one-sided reading is compared with one more variable, which is free on the allowed side of its limit.
    is_open = ~finite(targets[:, measured]).all(axis=0)
    total = width + int(is_open.sum())
    matrix = _with_columns(matrix, measured[is_open], exact)
    soft = Equations(matrix[measured], np.where(is_open, 0 * variances[measured], targets[0, measured]))
    # The crisp rows and the bounds become equalities where their two limits agree, and sides elsewhere.
    limits = np.hstack([targets[:, crisp], bounds.T, targets[:, measured[is_open]]])
    limited = Equations(matrix[crisp], limits[0, : len(crisp)]).followed_by(
        Equations(unit_rows(np.arange(total), total, exact), limits[0, len(crisp) :])
    )
    is_equal = np.asarray(limits[0] == limits[1], dtype=bool)
    below, above = (np.flatnonzero(finite(ends) & ~is_equal) for ends in limits)
    sides = Equations(-limited.matrix[below], -limits[0, below]).followed_by(
        Equations(limited.matrix[above], limits[1, above])
    )
    fit, binds = constrained_fit(soft, variances[measured], limited.take(np.flatnonzero(is_equal)), sides)

    misses, residuals = soft.misses(fit.point), np.zeros(count)
    residuals[measured] = misses.astype(float) / np.sqrt(variances[measured].astype(float))
    # An unknown whose bound binds is put exactly on it.
    point, columns = fit.point[:width].clip(*bounds.T), np.concatenate([below, above])[binds] - len(crisp)
    is_bound = (columns >= 0) & (columns < width)
    point[columns[is_bound]] = np.concatenate([limits[0, below], limits[1, above]])[binds][is_bound]
    return LinearFit(
        fit, point, (misses**2 / variances[measured]).sum(), residuals, np.unique(columns[is_bound])
    )


class GaussNewton:
    """The iteration for one system in floats. Each of its points meets the crisp equations and the bounds."""

    def __init__(self, system: System) -> None:
        self._terms = terms = bilinear_rows(system)
        self._bounds, self._readings = system.bounds, core_targets(terms.r)
        self._b_targets, self._r_targets = _targets(terms.b), _targets(terms.r)
        self._b_variances, self._r_variances = variances_of(terms.b), variances_of(terms.r)
        self._typical = typical_factors(terms, system.bounds)
        self._is_metered = least_factors(terms, system.bounds, 1.0) > 0

    def run(self) -> LinearFit:
        """Start from the readings and typical factors. The statistics are those of the last linearisation."""
        # `sizes` are the w̄. One that is too small gives its ratio too much weight. The fit then sets that
        # flow to 0, which is often a local minimum. So an unmetered size starts large, and falls slowly.
        count, sizes = len(self._terms.b), self._typical * np.where(self._is_metered, 1, _GENEROUS)
        residuals = np.zeros(count)
        with Progress("Least squares", _MOST_STEPS) as progress:
            for step in range(_MOST_STEPS):
                progress.advance()
                found = self._damped_step(residuals, sizes)
                factors = self._terms.factors(found.point[None])[:, 0]
                factors[factors <= VANISHED * self._typical] = 0
                previous, residuals = residuals, found.residuals[:count]
                actual = self._residuals(found.point, factors)
                least_sizes = sizes / min(2 ** (1 + step / 2), _STEEPEST_FALL)
                sizes = np.maximum(np.maximum(factors, least_sizes), VANISHED * self._typical)
                # At a fixed point the linearised residuals stop moving, and equal the actual ones.
                error = max(abs(residuals - previous).max(), abs(residuals - actual).max())
                if error <= _SETTLED * (1 + abs(residuals).max()):
                    undamped = linear_fit(*self._linearised(actual, sizes), self._bounds)
                    chi_squared = np.asarray(actual @ actual).item()
                    return undamped._replace(point=found.point, chi_squared=chi_squared, residuals=actual)
        raise NumericalError(
            "Least squares: the successive linearisations do not settle. Leave out a suspect, or add a "
            "reading or an upper bound for a flow that the assays alone hardly determine."
        )

    def _damped_step(self, residuals: Array, sizes: Array) -> LinearFit:
        """The optimum of the linearisation, damped by one more reading for each factor: w_k(x) = w̄_k."""
        terms = self._terms
        matrix, targets, variances = self._linearised(residuals, sizes)
        least_damping = _LEAST_DAMPING / np.maximum(sizes, self._typical) ** 2
        damping = (residuals[terms.rows] / sizes) ** 2 + least_damping
        targets = np.hstack([targets, [sizes - terms.e] * 2])
        return linear_fit(stacked(matrix, terms.D), targets, np.append(variances, 1 / damping), self._bounds)

    def _linearised(self, residuals: Array, sizes: Array) -> tuple[Matrix, Array, Array]:
        """The matrix, the targets and the variances, about the readings as these residuals adjust them."""
        terms, variances = self._terms, self._variances(sizes)
        pulls = residuals / np.sqrt(np.where(variances > 0, variances, 1))  # These are miss / v.
        estimates = self._readings + self._r_variances * sizes * pulls[terms.rows]
        matrix, constants = terms.with_values(estimates)
        adjustments = np.stack([terms.totals(ends - estimates, sizes) for ends in self._r_targets])
        return matrix, self._b_targets + constants + adjustments, variances

    def _residuals(self, point: Array, factors: Array) -> Array:
        """The true miss of each equation, in standard deviations. It is 0 where nothing is measured."""
        ends = self._b_targets + np.stack([self._terms.totals(own, factors) for own in self._r_targets])
        values, deviations = self._terms.A @ point, np.sqrt(self._variances(factors))
        misses = values - values.clip(*ends)
        return np.asarray(np.divide(misses, deviations, out=0 * values, where=deviations > 0))

    def _variances(self, factors: Array) -> Array:
        return np.asarray(self._b_variances + self._terms.totals(self._r_variances, factors**2))


def _targets(column: FuzzyColumn) -> Array:
    """A low and a high target for each number. A value between them has no miss.

    Both are the middle of the core if that is bounded. For a one-sided number they are the core's ends.
    """
    cores = column.corners[1:3]
    return np.where(finite(cores).all(axis=0), core_targets(column), cores)


def _with_columns(matrix: Matrix, rows: Array, exact: bool) -> Matrix:
    """The matrix with one more column for each of some rows, which holds −1 there."""
    if not rows.size:
        return matrix
    more = -unit_rows(rows, matrix.shape[0], exact).T
    if exact:
        return np.hstack([matrix, more])
    from scipy import sparse

    return sparse.csr_array(sparse.hstack([sparse.csr_array(matrix), sparse.csr_array(more)]))
