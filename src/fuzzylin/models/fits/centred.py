"""A fit that is solved in centred parameters z, and answers in the user's parameters x = T z.

`centring` says why, and finds T. There are three sorts of question:

- What concerns the rows is the same for z and for x: the height, the conflict, the suspects, a prediction.
- A linear quantity q · x is (q T) · z, and a point x is z = T⁻¹ x. These products are taken in fractions.
- The rest needs the cuts themselves, which in x are too thin for floats. It is answered in fractions.
"""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.engines.linalg.rational import inverse, product, rounded
from fuzzylin.geometry.contains import checked_points
from fuzzylin.geometry.quantities import as_rows, checked_quantity
from fuzzylin.models.fits.centring import centring
from fuzzylin.models.fits.fitted import Fit, RelaxedFit, fit_of
from fuzzylin.models.fits.table import Observations
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import (
    Array,
    Scalar,
    checked_level,
    checked_levels,
    fraction,
    frozen,
    whole_number,
)
from fuzzylin.solution.arguments import RightHandSides
from fuzzylin.solution.diagnosis.repair import Repair
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.protocol import FuzzySet, Levels, Quantity
from fuzzylin.solution.relaxed.solution import RelaxedSolution
from fuzzylin.solution.solution import Solution
from fuzzylin.syntax.questions import Comparison, quotient
from fuzzylin.system.model import System, changed, columns_of, in_arithmetic, with_rhs
from fuzzylin.work.budget import MAX_VERTICES

_LOST_MEMBERSHIP = 1e-3  # rounding the best parameters may cost this much before we warn


def solved_fit(system: System, observations: Observations, outliers: int, exact: bool) -> Fit:
    """The fit of a system, with its columns centred inside if floats need that."""
    system = in_arithmetic(system, exact)
    found = None if exact else centring(observations.design, observations.columns, system.A)
    if found is None:
        return fit_of(system, observations, outliers)
    matrix, change = found
    centred = observations._replace(design=replace(observations.design, change=change))
    return _centred_fit(changed(system, matrix=matrix), rounded(product(matrix, change)), centred, outliers)


def _centred_fit(system: System, columns: Array, observations: Observations, outliers: int) -> "CentredFit":
    plain = CentredPlainFit(system, columns, observations)
    return CentredRelaxedFit(plain, outliers) if outliers else plain


def _answered_by(solution: str, question: str) -> Any:
    """An attribute that is passed on to another solution."""
    return property(attrgetter(f"{solution}.{question}"), doc=getattr(Fit, question).__doc__)


class CentredFit(Fit):
    """A fit with two solutions behind it: `_centred` for z in floats, and `_in_fractions` for x.

    `_columns` is the matrix A T. The fit's own system keeps A, unrounded.
    """

    _centred: Fit
    _columns: Array

    height = _answered_by("_centred", "height")
    is_empty = _answered_by("_centred", "is_empty")
    outliers = _answered_by("_centred", "outliers")
    rank = _answered_by("_centred", "rank")
    can = _answered_by("_centred", "can")
    conflict = _answered_by("_centred", "conflict")
    suspects = _answered_by("_centred", "suspects")
    predict = _answered_by("_centred", "predict")
    least_spread = _answered_by("_centred", "least_spread")

    general = _answered_by("_in_fractions", "general")
    least_squares = _answered_by("_in_fractions", "least_squares")
    minimize = _answered_by("_in_fractions", "minimize")
    maximize = _answered_by("_in_fractions", "maximize")
    sweep = _answered_by("_in_fractions", "sweep")
    explain = _answered_by("_in_fractions", "explain")
    worth_measuring = _answered_by("_in_fractions", "worth_measuring")
    table = _answered_by("_in_fractions", "table")

    @cached_property
    def best(self) -> Array | None:
        z = self._centred.best
        return None if z is None else frozen(rounded(product(self._change, _binary_fractions(z))))

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.best is None or self.membership(self.best) >= self.height - _LOST_MEMBERSHIP:
            return self._centred.warnings
        return (
            *self._centred.warnings,
            "The terms of this model nearly cancel, so its best parameters no longer fit the data once they "
            "are rounded to floats. The ranges and the predictions are right. For parameters that you can "
            "use elsewhere, subtract a typical value in the model, as in b*(t - 2000).",
        )

    def membership(self, points: ArrayLike) -> Any:
        return self._centred.membership(self._centred_points(points))

    def equation_memberships(self, points: ArrayLike) -> Array:
        return self._centred.equation_memberships(self._centred_points(points))

    def cut(self, level: Scalar, max_vertices: int = MAX_VERTICES) -> Any:
        level, exact = checked_level(level, False), self._in_fractions
        own = exact.height if level == self.height else fraction(level)
        return exact.cut(own, max_vertices)

    def ranges(
        self, levels: Levels = (0, 0.5, 1), *, variables: Iterable[str | int] | None = None, **_: Any
    ) -> Array:
        rows = as_rows(self._columns_or_all(variables), self.shape[1], True)
        return self._ranges_of(rows, checked_levels(levels, False))

    def marginal(self, q: Quantity) -> FuzzyNumber:
        if isinstance(q, str) and quotient(columns_of(self.system), q)[1]:
            return self._in_fractions.marginal(q)
        quantity, constant = checked_quantity(q, columns_of(self.system), True)
        number = self._centred.marginal(self._centred_rows(as_rows(quantity, self.shape[1], True))[0])
        return number + constant if constant else number

    def marginals(self, **_: Any) -> dict[str, FuzzyNumber]:
        return {name: self.marginal(column) for column, name in enumerate(self.variables)}

    def repair(self, about: Literal["core", "middle"] = "core") -> Repair:
        found = self._centred.repair(about)
        return replace(found, system=found.system and with_rhs(self.system, found.system.b))

    def _ranges_of(self, rows: Array, levels: Array) -> Array:
        return self._centred._ranges_of(self._centred_rows(rows), levels)  # noqa: SLF001

    def _possibility(self, event: list[Comparison]) -> Scalar:
        centred = []
        for part in event:
            row = np.array(list(part.coefficients.values())) @ self._change[list(part.coefficients)]
            centred.append(replace(part, coefficients={at: value for at, value in enumerate(row) if value}))
        return self._centred._possibility(centred)  # noqa: SLF001

    @property
    def _working(self) -> Fit:
        return self._centred

    @property
    def _change(self) -> Array:
        change = self._observations.design.change
        assert change is not None
        return change

    @cached_property
    def _in_fractions(self) -> FuzzySet:
        plain = Solution(Problem(in_arithmetic(self.system, True)), 1)
        return plain.relaxed(self.q) if self.is_relaxed else plain

    def _centred_rows(self, rows: Array) -> Array:
        return rounded(product(rows, self._change))

    def _centred_points(self, points: ArrayLike) -> Array:
        rows, is_single = checked_points(points, self.variables, False)
        centred = rounded(product(_binary_fractions(rows), inverse(self._change).T))
        return np.asarray(centred[0]) if is_single else centred

    def __reduce__(self) -> Any:
        return _centred_fit, (self.system, self._columns, self._observations, self.q)


class CentredPlainFit(CentredFit, Solution):
    """A centred fit in which every row must hold."""

    def __init__(self, system: System, columns: Array, observations: Observations) -> None:
        Solution.__init__(self, Problem(system), 1)
        self._columns, self._observations = columns, observations
        self._centred = fit_of(changed(system, matrix=columns), observations, 0)

    def relaxed(self, q: int) -> RelaxedSolution:
        return CentredRelaxedFit(self, whole_number(q, "q", 0))

    def with_rhs(self, b: RightHandSides) -> Solution:
        return CentredPlainFit(with_rhs(self.system, b), self._columns, self._observations)


class CentredRelaxedFit(CentredFit, RelaxedSolution):
    """A centred fit in which any `q` rows may be wrong."""

    def __init__(self, strict: CentredPlainFit, q: int) -> None:
        RelaxedSolution.__init__(self, strict, q)
        self._columns, self._observations = strict._columns, strict._observations  # noqa: SLF001
        self._centred = RelaxedFit(strict._centred, q, self._observations)  # noqa: SLF001


def _binary_fractions(values: Array) -> Array:
    """The exact binary values of floats. Here even the gap to their shortest decimals would matter."""
    return np.array([Fraction(value) for value in values.ravel().tolist()], dtype=object).reshape(
        values.shape
    )
