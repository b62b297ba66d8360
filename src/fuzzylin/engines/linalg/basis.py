"""A largest invertible submatrix, which gives a matrix's rank, its leading columns and its null space.

With the chosen rows, and the columns split into leading and free ones, the equations read

    K x_leading + G x_free = b,   so   x_leading = K⁻¹ b − K⁻¹ G x_free.

This is the partition that Gasilov, Fatullayev and Amrahov use for systems of any shape. Here K is called the
square, and K⁻¹ G the couplings. The leading columns are the leftmost independent ones, as in an echelon form.
"""

from abc import ABC, abstractmethod
from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.matrices import MAX_DENSE_CELLS, Matrix, as_dense
from fuzzylin.engines.linalg.rational import inverse, pivot_columns, product, rounded
from fuzzylin.numbers.scalars import Array, filled, is_exact

# A large null space is tested along this many random directions, in case rounding hides a change along one.
_PROBES = 4


class Basis(ABC):
    """`rows` and `leading` pick an invertible square out of `matrix`, with the leftmost columns."""

    is_close = False
    """Whether rounding could have changed the rank."""

    is_clearly_invertible = False
    """Whether one sparse factorisation showed the matrix to be square and well conditioned."""

    is_given = False
    """Whether it comes from a structure that the matrix alone does not show, so that a copy must keep it."""

    def __init__(self, matrix: Matrix, rows: Array, leading: Array) -> None:
        self.matrix, self.rows, self.leading = matrix, rows, leading
        self.rank = len(leading)
        self.exact = is_exact(matrix)

    @cached_property
    def free(self) -> Array:
        """The columns that are not leading."""
        is_free = np.ones(self.matrix.shape[1], dtype=bool)
        is_free[self.leading] = False
        return np.flatnonzero(is_free)

    @abstractmethod
    def solve(self, values: Array) -> Array:
        """The columns Y with square @ Y = values. Entries that are only rounding are 0."""

    @abstractmethod
    def weights(self, quantities: Array) -> Array:
        """The rows W with W @ square = quantities. Entries that are only rounding are 0."""

    def inverse_rows(self, places: Array, *, clean: bool) -> Array:
        """Some rows of the square's inverse. `clean` asks that entries that are only rounding be 0."""
        units = filled((len(places), self.rank), 0, self.exact)
        units[np.arange(len(places)), places] += 1
        return self.weights(units)

    @cached_property
    def couplings(self) -> Array:
        """K⁻¹ G: a column per free variable, with what the leading variables lose when it gains 1."""
        if not self.free.size:
            return filled((self.rank, 0), 0, self.exact)
        block = self.matrix[self.rows][:, self.free]
        couplings = self.solve(as_dense(block))
        # In an echelon form, a free variable affects only the leading ones on its left.
        couplings[self.leading[:, None] > self.free] *= 0
        return couplings

    def signed_inverse(self) -> tuple[Matrix, Matrix] | None:
        """The inverse's positive and negative parts as operators, if that is cheaper than its rows."""
        return None

    def moving(self) -> Array:
        """Which variables change along the null space. A large null space is probed, and never formed."""
        if self.exact or self.rank * len(self.free) <= MAX_DENSE_CELLS // 4:
            changes = self.couplings
        else:
            # A random direction of the null space moves every variable that any direction moves.
            block = self.matrix[self.rows][:, self.free]
            sizes = np.asarray(abs(block).sum(axis=0)).reshape(-1, 1)
            steps = np.random.default_rng(0).uniform(1, 2, (len(sizes), _PROBES)) / np.where(sizes, sizes, 1)
            changes = self.solve(block @ steps)
        moves = np.ones(self.matrix.shape[1], dtype=bool)
        moves[self.leading] = (changes != 0).any(axis=1)
        return moves

    def null_space(self) -> Array:
        """A row per free variable, with 1 in its place."""
        vectors = filled((len(self.free), self.matrix.shape[1]), 0, self.exact)
        vectors[np.arange(len(self.free)), self.free] += 1
        vectors[:, self.leading] -= self.couplings.T
        return vectors

    def point(self, values: Array) -> Array:
        """The point, with free variables at 0, at which the matrix's `rows` have these values."""
        point = filled(self.matrix.shape[1], 0, self.exact)
        point[self.leading] = self.solve(values[:, None])[:, 0]
        return point


class ExactBasis(Basis):
    """A basis of an array of fractions."""

    @cached_property
    def inverse(self) -> Array:
        return inverse(self.matrix[self.rows][:, self.leading])

    def solve(self, values: Array) -> Array:
        return np.asarray(product(self.inverse, values))

    def weights(self, quantities: Array) -> Array:
        return np.asarray(product(quantities, self.inverse))

    def inverse_rows(self, places: Array, *, clean: bool) -> Array:
        return np.asarray(self.inverse[places])


def exact_basis(matrix: Array, sizes: Array | None, preferred: Array | None) -> Basis:
    """`find_basis` in fractions: it takes the first independent rows, in order of preference."""
    count, width = matrix.shape
    order = np.arange(count)
    if sizes is not None:
        order = np.argsort(np.log(sizes) - np.log(abs(rounded(matrix)).max(axis=1) + 1e-300), kind="stable")
    if preferred is not None:
        order = order[np.argsort(~preferred[order], kind="stable")]
    # The first few rows of a tall matrix nearly always suffice.
    rows = order[pivot_columns(matrix[order[: 2 * width]].T)]
    if len(rows) < width and count > 2 * width:
        rows = order[pivot_columns(matrix[order].T)]
    leading = np.arange(width) if len(rows) == width else pivot_columns(matrix[rows])
    return ExactBasis(matrix, np.sort(rows), leading)
