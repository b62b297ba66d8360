"""The rows of a crisp problem, each with its fuzzy number: first the equations, then the bounds.

A bound on x_j is one more row, the unit vector e_j, whose number is a plain interval.
"""

from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import Matrix, in_best_form, stacked, unit_rows
from fuzzylin.engines.linalg.noise import without_faint_entries, without_rounding_noise
from fuzzylin.geometry.conditioning.bands import Bands
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, finite
from fuzzylin.system.model import System, changed, parts_of
from fuzzylin.tolerances import ALLOWANCE


class Rows:
    """`matrix` @ x = `column`. Rows from `equations` on are bounds. `basis` is the matrix's, if known."""

    def __init__(
        self, matrix: Matrix, column: FuzzyColumn, equations: int, basis: Basis | None = None
    ) -> None:
        self.matrix, self.column, self.equations, self._basis = matrix, column, equations, basis
        self.exact = column.exact

    def __len__(self) -> int:
        return len(self.column)

    @cached_property
    def bands(self) -> Bands:
        """The rows with typical limits, from which the geometry takes its units and its coordinates."""
        column = self.column
        lower, core_low, core_high, upper = column.corners
        reaches, is_curved = column.reaches, bool(column.curved_rows)
        if is_curved:  # The support of a Gaussian is everything, and tells nothing of its scale.
            lower, upper = core_low - reaches[0], core_high + reaches[1]
        spreads = np.maximum(*reaches)
        return Bands(
            self.matrix, lower, upper, spreads, self.equations, basis=self._basis, may_open=is_curved
        )

    @cached_property
    def without_noise(self) -> "Rows":
        """The rows with 0 for the entries that rounding alone has left, as of sin(π)."""
        if self.exact:
            return self
        matrix = without_faint_entries(self.matrix, self.bands.sizes[: self.equations])
        return self if matrix is self.matrix else Rows(matrix, self.column, self.equations)

    def limits_at(self, level: Scalar) -> tuple[Array, Array]:
        """The limits at a level, in floats, with 0 for any that differs from 0 only by rounding.

        A point may pass a limit by a share of the row's terms. At x = 0 there are none, so the limit itself
        has to be right.
        """
        lower, upper = self.column.cut(level)
        if 0 < level < 1:
            lower[abs(lower) <= ALLOWANCE * self.column.reaches[0]] = 0
            upper[abs(upper) <= ALLOWANCE * self.column.reaches[1]] = 0
        return lower, upper

    def followed_by(self, matrix: Matrix, lower: Array, upper: Array) -> "Rows":
        """These rows and more below them, each held in a plain interval."""
        more = FuzzyColumn(np.stack([lower, lower, upper, upper]), exact=self.exact)
        return Rows(stacked(self.matrix, matrix), self.column.followed_by(more), self.equations)

    def with_variables(self, columns: Array, lower: Array, upper: Array) -> "Rows":
        """These rows and one more for each of some variables."""
        return self.followed_by(unit_rows(columns, self.matrix.shape[1], self.exact), lower, upper)

    def part(self, rows: Array) -> "Rows":
        """Some rows, in rising order, over just the variables that they use."""
        matrix = self.matrix[rows]
        used = np.union1d(matrix.nonzero()[1], [0])  # The first is always kept, so that there is a column.
        return Rows(in_best_form(matrix[:, used]), self.column.take(rows), int((rows < self.equations).sum()))


def bounded_variables(system: System) -> Array:
    """The variables that have a row of their own after the equations."""
    closed = finite(system.bounds)
    return np.flatnonzero(closed[:, 0] | closed[:, 1])


def with_noise_as_zero(system: System) -> System:
    """The system with 0 for coefficients that are rounding noise, as cos(π/2) is. Exact mode has none."""
    if parts_of(system).exact:
        return system
    matrix = without_rounding_noise(system.A, system.b.corners, system.bounds)
    return system if matrix is system.A else changed(system, matrix=matrix)


def rows_of_system(system: System, basis: Basis | None) -> tuple[Rows, Rows]:
    """A system's rows without and with its bounds: one object, if it has none."""
    matrix = basis.matrix if basis and basis.is_given else in_best_form(system.A)
    plain = Rows(matrix, system.b, system.shape[0], basis)
    bounded = bounded_variables(system)
    return plain, plain.with_variables(bounded, *system.bounds[bounded].T) if bounded.size else plain
