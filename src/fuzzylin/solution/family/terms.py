"""Equations in which fuzzy numbers multiply linear factors that are at least 0.

Equation i states

    a_i · x  =  b_i + Σ_k r_k · w_k(x),      w_k(x) = d_k · x + e_k ≥ 0

where b_i and the r_k are fuzzy numbers, and k runs over the terms of that equation.

- The ratio reading (a · x + n) / (d · x + e) = r has one term, whose factor is the denominator, and b = −n.
- A fuzzy coefficient c on an unknown x_j ≥ 0 is the term r = −c with w = x_j. If x_j ≤ 0, r = c and w = −x_j.

Since no factor is negative, the cut at the level α is two linear inequalities for each equation:

    lower b_i(α) + Σ lower r_k(α) · w_k(x)  ≤  a_i · x  ≤  upper b_i(α) + Σ upper r_k(α) · w_k(x)

These are the inequalities of Oettli and Prager within one orthant.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense, in_best_form, stacked, triplets, unit_rows
from fuzzylin.engines.linalg.rational import product
from fuzzylin.geometry.contains import within
from fuzzylin.numbers.base import FuzzyNumber, grades_of
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind, one_in_kind
from fuzzylin.system.model import System, ratios_of
from fuzzylin.tolerances import ALLOWANCE, ROUNDING


@dataclass(frozen=True, eq=False)
class BilinearRows:
    """The equations above, as arrays.

    Equation i is row i of `A` and of `b`, and `is_ratio[i]` says whether it is a ratio reading. Term k is row
    k of `r`, `D` and `e`, and belongs to the equation `rows[k]`.
    """

    A: Matrix
    b: FuzzyColumn
    is_ratio: Array
    rows: Array
    r: FuzzyColumn
    D: Matrix
    e: Array

    @property
    def exact(self) -> bool:
        return self.b.exact

    @cached_property
    def is_curved(self) -> bool:
        return bool(self.b.curved_rows or self.r.curved_rows)

    def factors(self, points: Array) -> Array:
        """An array (terms, points) of the w_k."""
        return np.asarray(product(self.D, points.T) + self.e[:, None])

    def totals(self, values: Array, weights: Array) -> Array:
        """Σ_k values[k] · weights[k] over the terms of each equation, where ∞ · 0 counts as 0."""
        terms = np.where(weights != 0, values, filled(1, 0, self.exact)) * weights
        sums = filled((len(self.b), *terms.shape[1:]), 0, self.exact)
        np.add.at(sums, self.rows, terms)
        return sums

    def grades(self, points: Array) -> Array:
        """An array (equations, points) of the highest level at which each point meets each equation.

        At a given point the right-hand side is an ordinary fuzzy number, and the grade is its membership.
        """
        values, factors, exact = product(self.A, points.T), self.factors(points), self.exact
        zero, one = filled(1, 0, exact), filled(1, 1, exact)
        sizes = abs(core_targets(self.r))[:, None]
        allowance = (
            zero * values
            if exact
            else ALLOWANCE * (abs(self.A) @ abs(points.T) + self.totals(sizes, abs(factors)))
        )
        factors, grades = np.maximum(factors, zero), one
        # On a straight side the grade is the distance from the foot, divided by the spread. A vertical side
        # gives 0 or 1, and an infinite one gives 1.
        for side, inward in enumerate((1, -1)):
            is_closed = finite(self.b.corners[1 + side])
            is_closed[self.rows[~finite(self.r.corners[1 + side])]] = False
            b_feet, r_feet = (_finite_feet(column, side)[:, None] for column in (self.b, self.r))
            inside = inward * (values - b_feet - self.totals(r_feet, factors))
            spreads = self.b.spreads[side, :, None] + self.totals(self.r.spreads[side, :, None], factors)
            is_sloped = np.asarray(spreads > allowance, dtype=bool)
            met = np.where(
                is_sloped,
                inside / np.where(is_sloped, spreads, one),
                np.where(inside >= -allowance, one, zero),
            )
            grades = np.minimum(grades, np.where(is_closed[:, None], met, one))
        grades = np.maximum(grades, zero)
        for row in self.shaped_rows:
            grades[row] = self._shaped_grades(row, values[row], factors, allowance[row], grades[row])
        return np.asarray(grades)

    def _shaped_grades(
        self, row: int, values: Array, factors: Array, allowance: Array, at_zero: Array
    ) -> Array:
        """The grades of one equation whose numbers are not all trapezoids.

        Where the denominator of a ratio is 0 the shape plays no part, and the grades `at_zero` are kept.
        """
        terms, grades = np.flatnonzero(self.rows == row), at_zero.copy()
        if not terms.size:
            return grades_of(self.b[row], values, allowance)
        if self.is_ratio[row]:
            known = np.asarray(factors[terms[0]] > 0, dtype=bool)
            denominators = factors[terms[0], known]
            ratios = (values[known] - self.b.corners[0, row]) / denominators
            grades[known] = grades_of(self.r[terms[0]], ratios, allowance[known] / denominators)
            return grades
        for at in range(len(values)):
            grades[at] = grades_of(self.number(row, factors[:, at]), values[at : at + 1], allowance[at])[0]
        return grades

    def contains(self, point: Array, level: Scalar, share: float) -> bool:
        """Whether a point meets the cut at a level, if each side may be passed by a `share` of its spread."""
        matrix, column, _ = self.section(level, np.maximum(self.factors(point[None])[:, 0], 0))
        (lower, upper), (below, above) = column.cut(level), one_in_kind(share, self.exact) * column.spreads
        return bool(within(matrix, lower - below, upper + above, point[None])[0])

    def with_values(self, values: Array) -> tuple[Matrix, Array]:
        """The crisp equations for one finite value ρ_k of each r_k: the matrix A − Σ ρ d, and Σ ρ e."""
        if isinstance(self.A, np.ndarray):
            terms, columns, entries = triplets(self.D)
            matrix = self.A.copy()
            np.subtract.at(matrix, (self.rows[terms], columns), values[terms] * entries)
            if not self.exact:  # An unknown in both numerator and denominator may cancel.
                matrix[abs(matrix) <= ROUNDING / 10 * abs(self.A)] = 0
        else:
            from scipy import sparse

            shape = len(self.b), len(values)
            matrix = self.A - sparse.csr_array((values, (self.rows, np.arange(len(values)))), shape) @ self.D
            matrix = matrix.multiply(abs(matrix) > ROUNDING / 10 * abs(self.A)).tocsr()
            matrix.sort_indices()
        return matrix, self.totals(values, self.e)

    def section(self, level: Scalar, sizes: Array) -> tuple[Matrix, FuzzyColumn, Array]:
        """Crisp rows with straight sides and the same cut at `level`, and the equation that each comes from.

        At other levels each side moves as it would if every factor w_k kept the value `sizes[k]`.
        """
        matrices, limits, count = [], [], len(self.b)
        for b_ends, r_ends in zip(self.b.cut(level), self.r.cut(level), strict=True):
            is_closed = finite(r_ends)
            matrix, constants = self.with_values(np.where(is_closed, r_ends, filled(1, 0, self.exact)))
            ends = b_ends + constants
            ends[self.rows[~is_closed]] = r_ends[~is_closed]
            matrices.append(matrix)
            limits.append(ends)
        # These are the corners of the trapezoids whose sides pass through `limits` at this level.
        slopes = self.b.reaches + np.stack([self.totals(reaches, sizes) for reaches in self.r.reaches])
        corners = np.stack(
            [
                limits[0] - level * slopes[0],
                limits[0] + (1 - level) * slopes[0],
                limits[1] - (1 - level) * slopes[1],
                limits[1] + level * slopes[1],
            ]
        )
        # An equation needs a row for each side if the sides differ in their normals. So does one whose sides
        # are curved, since their tangents may cross.
        is_split = np.isin(np.arange(count), [*self.b.shaped, *self.rows[self._is_fuzzy].tolist()])
        lower, upper = corners.copy(), corners.copy()
        lower[2:, is_split], upper[:2], upper[2:, ~is_split] = np.inf, -np.inf, np.inf
        corners = np.hstack([lower, upper])
        kept = np.flatnonzero(finite(corners).any(axis=0))
        kept = kept if kept.size else np.arange(1)
        return stacked(*matrices)[kept], FuzzyColumn(corners[:, kept], exact=self.exact), kept % count

    def linearised(self, estimates: Array, sizes: Array) -> tuple[Matrix, FuzzyColumn, Array]:
        """One crisp row for each equation, with its fuzzy number and the offset of its value.

        About r_k = `estimates[k]` = ρ and w_k = `sizes[k]` = w̄, the product r · w(x) is
        ρ · w(x) + (r − ρ) · w̄ to first order. The row of a ratio is then divided by w̄.
        """
        matrix, constants = self.with_values(estimates)
        of_ratio = self.is_ratio[self.rows]
        scales, is_divided = filled(len(self.b), 1, self.exact), of_ratio & (sizes > 0)
        scales[self.rows[is_divided]] /= sizes[is_divided]
        weights = np.where(is_divided, filled(1, 1, self.exact), sizes)
        shifts = scales * constants - self.totals(estimates, weights)
        corners = scales * self.b.corners + shifts + self.totals(self.r.corners.T, weights[:, None]).T
        shaped = {row: self.number(row, weights, scales[row]) + shifts[row] for row in self.shaped_rows}
        shaped = {row: number for row, number in shaped.items() if corners[0, row] < corners[3, row]}
        column = FuzzyColumn(corners, shaped, self.exact)
        offsets = -shifts - np.where(self.is_ratio, scales * core_targets(self.b), 0 * shifts)
        if isinstance(matrix, np.ndarray):
            return matrix * scales[:, None], column, offsets
        return matrix.multiply(scales[:, None]).tocsr(), column, offsets

    @cached_property
    def shaped_rows(self) -> list[int]:
        """The equations with a number that is not a trapezoid."""
        return sorted({*self.b.shaped, *self.rows[list(self.r.shaped)].tolist()})

    def number(self, row: int, factors: Array, scale: Scalar = 1) -> FuzzyNumber:
        """The fuzzy number scale · b_i + Σ r_k · factors[k] of one equation."""
        terms = [
            self.r[term] * factors[term]
            for term in np.flatnonzero(self.rows == row).tolist()
            if factors[term]
        ]
        own = self.b[row] * scale
        if terms and own.support[0] == own.support[1]:
            # A crisp b is added as a plain number, so that a Gaussian stays a Gaussian.
            shifted: FuzzyNumber = sum(terms[1:], terms[0]) + own.support[0]
            return shifted
        return sum(terms, own)

    def estimates(self, point: Array, level: Scalar | None = None, vanished: Array | None = None) -> Array:
        """Values ρ_k of the r_k at which the equations hold at a point, kept within any `level`'s cuts.

        A ratio has its own value, or the middle of its core where the denominator is 0 or has `vanished`.
        The fuzzy coefficients of an equation are taken at its grade, equally far across their cuts.
        """
        estimates, factors = core_targets(self.r), self.factors(point[None])[:, 0]
        values, of_ratio = product(self.A, point), self.is_ratio[self.rows]
        known = of_ratio & (factors > 0 if vanished is None else ~vanished)
        estimates[known] = (values - core_targets(self.b))[self.rows[known]] / factors[known]
        if not of_ratio.all():
            grades = self.grades(point[None])[:, 0]
            grades = grades if level is None else np.maximum(grades, in_kind([level], self.exact))
            estimates[~of_ratio] = self._across_cuts(values, factors, grades)[~of_ratio]
        return estimates if level is None else np.asarray(estimates.clip(*self.r.cut(level)))

    def _across_cuts(self, values: Array, factors: Array, levels: Array) -> Array:
        """Values of the r_k, within their cuts at each equation's level, that give the left sides `values`.

        If a left side lies a share t of the way from the lower to the upper end of its right side, then each
        of its r_k is taken the share t of the way across its own cut.
        """
        b_ends, r_ends = _cuts(self.b, levels), _cuts(self.r, levels[self.rows])
        r_ends = np.where(finite(r_ends), r_ends, core_targets(self.r))
        lowest, highest = b_ends + self.totals(r_ends.T, factors[:, None]).T
        shares = in_kind((lowest == -np.inf).astype(int), self.exact)
        spans = finite(lowest) & finite(highest) & (lowest < highest)
        shares[spans] = ((values[spans] - lowest[spans]) / (highest[spans] - lowest[spans])).clip(0, 1)
        return np.asarray(r_ends[0] + shares[self.rows] * (r_ends[1] - r_ends[0]))

    def with_zero_factors(self, terms: Array) -> "BilinearRows":
        """The equations without some terms, followed by the crisp equation w_k(x) = 0 for each of them."""
        kept = np.setdiff1d(np.arange(len(self.rows)), terms)
        zeros = FuzzyColumn(np.tile(-self.e[terms], (4, 1)), exact=self.exact)
        return replace(
            self,
            A=_in_form_of(self.A, stacked(self.A, self.D[terms])),
            b=self.b.followed_by(zeros),
            is_ratio=np.append(self.is_ratio, np.zeros(len(terms), dtype=bool)),
            rows=self.rows[kept],
            r=self.r.take(kept),
            D=self.D[kept],
            e=self.e[kept],
        )

    @cached_property
    def _is_fuzzy(self) -> Array:
        return np.asarray(self.r.corners[0] != self.r.corners[3], dtype=bool)


def bilinear_rows(system: System) -> BilinearRows:
    """The equations of a system. Its bounds must fix the sign of each unknown with a fuzzy coefficient."""
    A, b, exact = in_best_form(system.A), system.b, system.b.exact
    b = FuzzyColumn(b.corners, b.shaped, exact)  # This drops the unrounded input, which is not needed here.
    # Each fuzzy coefficient leaves A, and becomes a term whose factor is ±x_j.
    places = np.array(list(system.fuzzy_coefficients), dtype=int).reshape(-1, 2)
    rows, columns = places.T
    signs = np.where(system.bounds[columns, 0] >= 0, 1, -1)
    r = _signed(FuzzyColumn.of(system.fuzzy_coefficients.values()).in_kind(exact), -signs)
    D, e = _in_form_of(A, unit_rows(columns, A.shape[1], exact)), filled(len(rows), 0, exact)
    if rows.size:
        A = A.copy()
        A[rows, columns] = filled(len(rows), 0, exact)
        D = D * signs[:, None] if isinstance(D, np.ndarray) else D.multiply(signs[:, None]).tocsr()
    # Each ratio's reading leaves b, and becomes a term whose factor is the denominator.
    is_ratio = np.zeros(len(b), dtype=bool)
    if ratios := ratios_of(system):
        is_ratio[ratios.rows] = True
        constants = filled(len(b), 0, exact)
        constants[ratios.rows] = -ratios.numerator_constants
        rows, r = np.append(rows, ratios.rows), r.followed_by(b.take(ratios.rows))
        D, e = _in_form_of(A, stacked(D, ratios.denominators)), np.append(e, ratios.denominator_constants)
        b = b.with_bands(is_ratio, constants, constants)
    return BilinearRows(A, b, is_ratio, rows, r, D, e)


def _signed(column: FuzzyColumn, signs: Array) -> FuzzyColumn:
    """Each number times its sign, 1 or −1."""
    shaped = {row: number if signs[row] > 0 else -number for row, number in column.shaped.items()}
    return FuzzyColumn(np.where(signs > 0, column.corners, -column.corners[::-1]), shaped, column.exact)


def _finite_feet(column: FuzzyColumn, side: int) -> Array:
    """The foot of each lower or upper side, and 0 in place of one that is infinite."""
    feet = column.corners[3 * side]
    return np.where(finite(feet), feet, filled(1, 0, column.exact))


def _cuts(column: FuzzyColumn, levels: Array) -> Array:
    """An array (2, numbers) of the ends of each number at a level of its own."""
    ends = column.corners[1:3] + np.array([[-1], [1]]) * (1 - levels) * column.spreads
    for row, number in column.shaped.items():
        ends[:, row] = number.cut(levels[row])
    return np.asarray(ends)


def _in_form_of(model: Matrix, matrix: Matrix) -> Matrix:
    """The matrix as a dense one if `model` is dense, and as a sparse one if not."""
    if isinstance(model, np.ndarray):
        return as_dense(matrix)
    from scipy import sparse

    return sparse.csr_array(matrix)
