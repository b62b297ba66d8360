"""Weighted least squares under equalities, of any rank, in floats or in fractions.

    minimise   Σ (s_i · x − value_i)² / variance_i   subject to   H x = h

The s_i are the *soft* rows and H holds the *hard* ones. Floats solve the augmented system of the optimality
conditions (Björck, "Numerical Methods for Least Squares Problems"), and fractions the normal equations. The
inverse of either also gives the variance of each variable.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from fuzzylin.engines.linalg.matrices import (
    MAX_DENSE_CELLS,
    Matrix,
    Sparse,
    as_dense,
    in_best_form,
    stacked,
    with_short_indices,
)
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import inverse, product
from fuzzylin.engines.linalg.scaling import divided, power_of_two
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, filled, is_exact

# This scales the diagonal block of the misses. A small one keeps the pivots off that block, where they would
# form the normal equations and square the condition number.
_MISS_SCALE = 2.0**-20
_REFINEMENTS = 2  # Rounds of iterative refinement, which win back the digits that elimination loses.
_BLOCK_CELLS = 2_000_000  # The variances are solved for in blocks of this many cells, to bound the memory.


class Equations(NamedTuple):
    """Rows of a dense or sparse matrix, each with a value."""

    matrix: Matrix
    values: Array

    def take(self, rows: Array) -> "Equations":
        return Equations(self.matrix[rows], self.values[rows])

    def followed_by(self, other: "Equations") -> "Equations":
        return Equations(stacked(self.matrix, other.matrix), np.concatenate([self.values, other.values]))

    def independent(self) -> "Equations":
        """The rows that imply the others, if all can hold."""
        return self.take(find_basis(in_best_form(self.matrix)).rows) if len(self.values) else self

    def misses(self, point: Array) -> Array:
        """By how much each row exceeds its value."""
        return np.asarray(product(self.matrix, point) - self.values)


class EqualityFit:
    """The fit, its redundancy (the degrees of freedom), and which variables it leaves undetermined.

    The rows of `hard` must be independent. `units` are the natural sizes of the variables. An undetermined
    variable keeps its value in `start`.
    """

    def __init__(
        self, soft: Equations, variances: Array, hard: Equations, start: Array, units: Array
    ) -> None:
        both = in_best_form(stacked(hard.matrix, soft.matrix))
        self._basis = basis = find_basis(both) if both.shape[0] else None
        self._leading = leading = basis.leading if basis else np.arange(0)
        self.redundancy = both.shape[0] - len(leading)
        self.point = start.copy()
        self._variances: Callable[[], Array] = lambda: np.zeros(0)
        if leading.size:
            # Only the variables of a basis of the columns move, so the problem for the step has full rank.
            soft, hard = (Equations(part.matrix[:, leading], -part.misses(start)) for part in (soft, hard))
            solver = _in_fractions if is_exact(start) else _in_floats
            step, self._variances = solver(soft, variances, hard, units[leading])
            self.point[leading] += step

    @cached_property
    def is_undetermined(self) -> Array:
        return self._basis.moving() if self._basis else np.ones(len(self.point), dtype=bool)

    def deviations(self) -> Array:
        """The standard deviation of each variable; inf where it is undetermined."""
        found = np.zeros(len(self.point))
        found[self._leading] = np.sqrt(self._variances())
        return np.where(self.is_undetermined, np.inf, found)


def _in_fractions(
    soft: Equations, variances: Array, hard: Equations, units: Array
) -> tuple[Array, Callable[[], Array]]:
    """The optimum by the normal equations, and a function that gives the variance of each variable."""
    weighted, count = soft.matrix.T / variances, len(hard.values)
    normal = product(weighted, soft.matrix)
    inverted = inverse(np.block([[normal, hard.matrix.T], [hard.matrix, filled((count, count), 0, True)]]))
    step = product(inverted, np.concatenate([product(weighted, soft.values), hard.values]))
    return step[: len(units)], lambda: inverted.diagonal()[: len(units)].astype(float)


def _in_floats(
    soft: Equations, variances: Array, hard: Equations, units: Array
) -> tuple[Array, Callable[[], Array]]:
    """The same by the augmented system, whose unknowns are the point, the misses and the multipliers."""
    soft, hard = weighted(soft, variances, units), normalized(hard, units)
    width, count = len(units), len(soft.values)
    system = augmented(soft.matrix, hard.matrix, np.zeros(width), np.zeros(len(hard.values)), _MISS_SCALE)
    solve = factorized(system)

    def solved(values: Array, refinements: int) -> Array:
        found = solve(values)
        for _ in range(refinements):
            found += solve(values - system @ found)
        return np.asarray(found)

    def variances_of_point() -> Array:
        """The variance of each variable: the sum of its squared responses to the readings."""
        step, sums = max(_BLOCK_CELLS // system.shape[0], 1), np.zeros(width)
        for first in range(0, count, step):
            loads = np.eye(system.shape[0], min(step, count - first), -width - first, order="F")
            sums += (solved(loads, 1)[:width] ** 2).sum(axis=1)
        return np.asarray(sums * units**2)

    found = solved(np.concatenate([np.zeros(width), soft.values, hard.values]), _REFINEMENTS)
    return found[:width] * units, variances_of_point


def weighted(soft: Equations, variances: Array, units: Array) -> Equations:
    """The soft rows as sparse rows of variance 1, for variables in their units.

    A tall matrix is replaced by the triangle R of its QR factorisation, which has the same optimum.
    """
    deviations = np.sqrt(variances)
    matrix, values = divided(soft.matrix, deviations, 1 / units), soft.values / deviations
    count, width = matrix.shape
    if count > 2 * width and count * width <= MAX_DENSE_CELLS:
        # Householder's method keeps the light rows' digits only if the heavy ones come first.
        table = np.column_stack([as_dense(matrix), values])
        triangle = np.asarray(np.linalg.qr(table[np.argsort(-abs(table[:, :-1]).max(axis=1))], "r"))[:width]
        matrix, values = triangle[:, :-1], triangle[:, -1]
    return Equations(sparse.csr_array(matrix), values)


def normalized(rows: Equations, units: Array) -> Equations:
    """Sparse rows whose entries add up to about 1 in size, for variables in their units."""
    sizes = power_of_two(abs(rows.matrix) @ units)
    return Equations(divided(sparse.csr_array(rows.matrix), sizes, 1 / units), rows.values / sizes)


def augmented(
    soft: Matrix, hard: Matrix, damping: Array, regularisation: Array, corner: float = 1.0
) -> Matrix:
    """The symmetric matrix of the optimality conditions, for soft rows S and hard rows H.

        [ damping   Sᵀ           Hᵀ              ]
        [ S         −corner · I  0               ]
        [ H         0            −regularisation ]

    `damping` and `regularisation` are diagonals.
    """
    rows = sparse.vstack([soft, hard])
    diagonal = np.concatenate([np.full(soft.shape[0], corner), regularisation])
    top = sparse.hstack([sparse.diags(damping), rows.T])
    return sparse.csc_matrix(sparse.vstack([top, sparse.hstack([rows, -sparse.diags(diagonal)])]))


def factorized(system: Sparse) -> Callable[[Array], Array]:
    """A solver for the matrix, by sparse elimination with partial pivoting."""
    try:
        factors = splu(with_short_indices(system))
    except RuntimeError:
        raise NumericalError("Least squares: the matrix is too near a lower rank for floats.") from None
    return lambda values: np.asarray(factors.solve(values))
