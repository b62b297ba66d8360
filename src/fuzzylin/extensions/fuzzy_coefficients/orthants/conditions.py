"""What a system with fuzzy coefficients asks of a point at one level.

At a level every number is an interval, so a_i · x is an interval too. Its ends take, for each coefficient,
the lower or the upper end, according to the sign of x_j. The three kinds of solution ask:

    united         least(a_i · x) ≤ upper b_i   and   most(a_i · x) ≥ lower b_i      (Oettli and Prager)
    tolerable      most(a_i · x) ≤ upper b_i    and   least(a_i · x) ≥ lower b_i
    controllable   least(a_i · x) ≤ lower b_i   and   most(a_i · x) ≥ upper b_i

Each of these is linear within an orthant. The tolerable conditions are convex as a whole.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, in_best_form, stacked
from fuzzylin.engines.linalg.rational import product
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind
from fuzzylin.system.model import System, changed, in_arithmetic, parts_of

KINDS = ("united", "tolerable", "controllable")


class Conditions(NamedTuple):
    """Two inequalities for each equation, the second with its crisp terms negated:

        ±(crisp terms) + Σ (plus if x_j ≥ 0 else minus) · x_j ≤ limit

    `plus` and `minus` are (2, fuzzy entries), and `limits` is (2, equations). Any may be infinite.
    """

    plus: Array
    minus: Array
    limits: Array


def conditions(kind: str, entries: tuple[Array, Array], rhs: tuple[Array, Array]) -> Conditions:
    """The interval a · x must meet b (united), lie in it (tolerable) or hold it (controllable)."""
    least, most = np.stack([entries[0], -entries[1]]), np.stack([entries[1], -entries[0]])
    limits = np.stack([rhs[0], -rhs[1]] if kind == "controllable" else [rhs[1], -rhs[0]])
    return Conditions(most, least, limits) if kind == "tolerable" else Conditions(least, most, limits)


class FuzzySystem:
    """A system whose entries at (`rows`, `columns`) are the fuzzy `numbers`, and the kind of set wanted.

    `typical` is a system with a crisp A, in which a point of each such number's core stands in for it.
    """

    def __init__(self, typical: System, rows: Array, columns: Array, numbers: FuzzyColumn, kind: str) -> None:
        self.typical, self.rows, self.columns, self.numbers, self.kind = typical, rows, columns, numbers, kind
        self.exact, self.shape = parts_of(typical).exact, typical.shape
        self.b, self.bounds = typical.b, typical.bounds

    @property
    def is_convex(self) -> bool:
        """Whether every cut is known to be convex."""
        return self.kind == "tolerable"

    @property
    def is_nested(self) -> bool:
        """Whether the cuts are sure to shrink as the level rises.

        A tolerable cut grows as A narrows, and a controllable one as b narrows. That cannot happen if those
        numbers are intervals, which are the same at every level.
        """
        if self.kind == "united":
            return True
        low, core_low, core_high, high = (self.numbers if self.kind == "tolerable" else self.b).corners
        return bool(((low == core_low) & (core_high == high)).all())

    @property
    def is_curved(self) -> bool:
        """Whether some number, in A or in b, has a curved side."""
        return bool(self.numbers.curved_rows or self.b.curved_rows)

    @cached_property
    def stated(self) -> System:
        """The same equations as a `System` with its fuzzy coefficients."""
        if not len(self.numbers):
            return self.typical
        places = zip(self.rows.tolist(), self.columns.tolist(), strict=True)
        return changed(self.typical, fuzzy_coefficients=dict(zip(places, self.numbers, strict=True)))

    @cached_property
    def knots(self) -> list[Scalar]:
        """The levels from 0 to 1 between which every side that is not curved is straight."""
        return sorted({*self.numbers.knots, *self.b.knots})

    @cached_property
    def crisp(self) -> Matrix:
        """The matrix with 0 in the place of each fuzzy entry."""
        matrix = in_best_form(self.typical.A).copy()
        if isinstance(matrix, np.ndarray):
            matrix[self.rows, self.columns] = filled(1, 0, self.exact)
            return matrix
        return matrix - matrix.multiply(self._scattered(np.ones(len(self.rows))))

    def at(self, level: Scalar) -> Conditions:
        """The conditions at a level in [0, 1]."""
        return conditions(self.kind, self.numbers.cut(level), self.b.cut(level))

    def matrix(self, values: Array, crisp_factor: int = 1) -> Matrix:
        """A multiple of the crisp entries, with finite `values` in the places of the fuzzy ones."""
        matrix = self.crisp * crisp_factor
        if not isinstance(matrix, np.ndarray):
            return matrix + self._scattered(values)
        matrix[self.rows, self.columns] = values
        return matrix

    def totals(self, values: Array) -> Array:
        """For each equation, the sum of the values at its fuzzy entries."""
        if values.dtype != object:
            return np.bincount(self.rows, values, self.shape[0]).astype(float)
        totals = filled(self.shape[0], 0, True)
        np.add.at(totals, self.rows, values)
        return totals

    def in_fractions(self) -> "FuzzySystem":
        """The same system in exact arithmetic. Its sides must be straight."""
        typical, numbers = in_arithmetic(self.typical, True), self.numbers.in_kind(True)
        return FuzzySystem(typical, self.rows, self.columns, numbers, self.kind)

    def with_intervals(self, for_A: Scalar, for_b: Scalar) -> "FuzzySystem":
        """The interval system of the cuts of A and of b at these levels."""
        numbers, b = (
            FuzzyColumn(np.repeat(column.cut(level), 2, axis=0), exact=self.exact)
            for column, level in ((self.numbers, for_A), (self.b, for_b))
        )
        return FuzzySystem(changed(self.typical, rhs=b), self.rows, self.columns, numbers, self.kind)

    def restricted(self, equations: Array, bounds: Array) -> "FuzzySystem":
        """Only some equations, in their order, under other bounds."""
        entries = np.flatnonzero(np.isin(self.rows, equations))
        typical = System(in_best_form(self.typical.A)[equations], self.b.take(equations), bounds=bounds)
        rows, numbers = np.searchsorted(equations, self.rows[entries]), self.numbers.take(entries)
        return FuzzySystem(
            in_arithmetic(typical, self.exact), rows, self.columns[entries], numbers, self.kind
        )

    def extended(self, rows: Array, bounds: Array) -> "FuzzySystem":
        """With more unknowns, which have these bounds, and the crisp equations rows @ (old, new) = 0."""
        zeros = filled((len(bounds), self.shape[0]), 0, self.exact)
        matrix = stacked(stacked(in_best_form(self.typical.A).T, zeros).T, rows)
        b = self.b.followed_by(FuzzyColumn(np.zeros((4, len(rows)))))
        typical = System(matrix, b, bounds=np.vstack([self.bounds, in_kind(bounds, self.exact)]))
        return FuzzySystem(
            in_arithmetic(typical, self.exact), self.rows, self.columns, self.numbers, self.kind
        )

    def _scattered(self, values: Array) -> Matrix:
        from scipy import sparse

        return sparse.csr_array((values, (self.rows, self.columns)), shape=self.shape)

    def __reduce__(self) -> tuple[type["FuzzySystem"], tuple[object, ...]]:
        return FuzzySystem, (self.typical, self.rows, self.columns, self.numbers, self.kind)


class Slacks:
    """The slack, limit − left side, of each of the `Conditions` of one level at given points.

    With x = x⁺ − x⁻ split into its positive and negative parts, the left side is plus · x⁺ − minus · x⁻.
    """

    def __init__(self, system: FuzzySystem, level: Scalar) -> None:
        plus, minus, self._limits = system.at(level)
        self._system, zero = system, filled(1, 0, system.exact)
        # For each of an equation's two inequalities: the matrices of x⁺ and x⁻, and their infinite entries.
        self._sides = []
        for sign, *slopes in zip((1, -1), plus, minus, strict=True):
            matrices = [system.matrix(np.where(finite(slope), slope, zero), sign) for slope in slopes]
            self._sides.append((matrices, [np.flatnonzero(~finite(slope)) for slope in slopes]))

    def of(self, points: Array) -> tuple[Array, Array]:
        """Arrays (2, equations, points) of the slacks, and of the sizes of their terms (0 if exact)."""
        system = self._system
        positive = np.maximum(points.T, filled(1, 0, system.exact))
        negative = positive - points.T
        slacks, terms = [], []
        for limits, ((plus, minus), infinite) in zip(self._limits, self._sides, strict=True):
            slack = limits[:, None] - product(plus, positive) + product(minus, negative)
            for entries, part in zip(infinite, (positive, negative), strict=True):
                # Where its unknown is not 0, an infinite coefficient decides the inequality. It fails if it
                # must hold for every A, as in the tolerable set, and holds if some A is enough.
                hits, at = np.nonzero(part[system.columns[entries]] > 0)
                slack[system.rows[entries[hits]], at] = -np.inf if system.is_convex else np.inf
            slack[limits == np.inf] = np.inf
            slacks.append(slack)
            if system.exact:
                terms.append(np.zeros(slack.shape))
            else:
                terms.append(abs(plus) @ positive + abs(minus) @ negative)
        return np.stack(slacks), np.stack(terms)
