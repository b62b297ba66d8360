"""The solution of a fit, which can also predict."""

import warnings
from abc import abstractmethod
from functools import cached_property

import numpy as np

from fuzzylin.models.fits.predictions import PredictionBand
from fuzzylin.models.fits.table import Observations, new_rows
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.family.questions import ranges
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.solution.relaxed.extremes import relaxed_ranges
from fuzzylin.solution.relaxed.solution import RelaxedSolution
from fuzzylin.solution.solution import Solution
from fuzzylin.system.model import System


class Fit(FuzzySet):
    """The parameters of a model that its data allow. `fit` makes one.

    It is also a `Solution`, or a `RelaxedSolution` if outliers are allowed, and answers all their questions.

    Attributes
    ----------
    model
        The formula, as it was given.
    least_spread
        The least spread at which some parameters fit the data.
    outliers
        The rows that are given up at `best`.
    """

    _observations: Observations

    @property
    def model(self) -> str:
        """The formula, as it was given."""
        return self._observations.design.formula.text

    def predict(self, data: object) -> list[FuzzyNumber]:
        """The model's value at each row of new data. A new reading may lie one spread further out.

        A level is solved when a prediction is first cut there, for all the rows at once.

        Parameters
        ----------
        data
            A DataFrame, a mapping or a path, with the columns that stand right of the model's equals sign.

        Raises
        ------
        InputError
            If a column or a value is missing, or no parameters fit the data.
        """
        rows, constants = new_rows(self._observations, data, self.exact)
        if self.is_empty:
            self.marginal(0)  # This raises the error that names the rows in conflict.
        return band_of(self, rows, constants).numbers()

    @cached_property
    def least_spread(self) -> Scalar:
        """The least spread at which some parameters fit the data, but for the outliers that are allowed.

        It is an amount or a percentage, as `spread` was; for a column, the factor on it.
        """
        amount: Scalar = self._observations.amount.item()
        spreads = self._observations.spreads
        if not amount:  # no factor widens a spread of 0, so start from 1, or from 1%
            amount += 1
            spreads = abs(self._observations.measured) / 100 if self._observations.unit else spreads + 1
        factor = self._with_spreads(spreads).repair().factor  # the least by which all rows fit
        if self.is_relaxed and 0 < factor < np.inf:
            # A triangle's cut at level h is the support that it would have with 1 − h times its spread. So
            # widen the spreads until all rows fit, find the height h with outliers, and shrink them by 1 − h.
            widened = self._with_spreads(2 * factor * spreads).relaxed(self.q)
            factor = 2 * factor * (1 - widened.height)
            if set(widened.warnings) - set(widened.strict.warnings):
                warnings.warn(
                    "The least spread is the least that was found: the search among sets of outliers stopped "
                    "at its limit, so a smaller one may do.",
                    stacklevel=3,
                )
        least: Scalar = amount * factor
        return least

    @property
    def _working(self) -> "Fit":
        """The fit in the parameters in which it is solved. Its observations have the matching design."""
        return self

    @abstractmethod
    def _ranges_of(self, rows: Array, levels: Array) -> Array:
        """The ranges of some linear quantities, as an array (levels, rows, 2)."""

    def _with_spreads(self, spreads: Array) -> FuzzySet:
        """The solution for the same measured values with other spreads, and with no outliers."""
        peaks = self.system.b.corners[1]
        return self.strict.with_rhs(FuzzyColumn(np.stack([peaks - spreads, peaks, peaks, peaks + spreads])))


class PlainFit(Fit, Solution):
    """A fit in which every row must hold."""

    def __init__(self, problem: Family, observations: Observations) -> None:
        Solution.__init__(self, problem, 1)
        self._observations = observations

    def _ranges_of(self, rows: Array, levels: Array) -> Array:
        return ranges(self._problem, rows, levels)

    def __reduce__(self) -> tuple[type["PlainFit"], tuple[Family, Observations]]:  # type: ignore[override]
        return PlainFit, (self._problem, self._observations)


class RelaxedFit(Fit, RelaxedSolution):
    """A fit in which any `q` rows may be wrong."""

    def __init__(self, strict: FuzzySet, q: int, observations: Observations) -> None:
        RelaxedSolution.__init__(self, strict, q)
        self._observations = observations

    def _ranges_of(self, rows: Array, levels: Array) -> Array:
        return relaxed_ranges(self._pieces, rows, levels)

    def __reduce__(self) -> tuple[type["RelaxedFit"], tuple[FuzzySet, int, Observations]]:  # type: ignore[override]
        return RelaxedFit, (self.strict, self.q, self._observations)


def fit_of(system: System, observations: Observations, outliers: int) -> Fit:
    """The fit that solves a system as it stands."""
    plain = PlainFit(Problem(system), observations)
    return RelaxedFit(plain, outliers, observations) if outliers else plain


def observations_of(fit: Fit) -> Observations:
    """What was fitted."""
    return fit._observations


def working_fit(fit: Fit) -> Fit:
    """The same fit in the parameters in which it is solved, for work that does not show the parameters."""
    return fit._working


def band_of(fit: Fit, rows: Array, constants: Array) -> PredictionBand:
    """The predictions at some rows of a design matrix, which must be in the parameters of `working_fit`."""
    return PredictionBand(fit, fit._ranges_of, rows, constants)
