"""A matrix of any shape and rank: section 6 of Gasilov, Fatullayev and Amrahov.

Let A have rank k. Its first k independent rows and its first k independent columns cross in an invertible
matrix K. With those rows and columns moved to the front, and x split into y (leading) and z (free),

    A = [L | R] = [K | G]
                  [M | H]

and the solution is a sum, X = X_p + X_h:

    X_p   solves the fuzzy system L y = b, with z = 0. L has independent columns, so this is the case of
          section 5, or of section 3 if L is square.
    X_h   = { y = −K⁻¹ G p, z = p } is the null space of A. It is crisp: no membership changes along it.

`General` gives the user this partition. `SweptPolytope` solves a small system by it. A larger one takes
linear programs, which make the same split if they are dense: see `geometry.conditioning.dense_frame`.
"""

from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import MAX_DENSE_CELLS, as_dense
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.errors import NumericalError, TooLargeError
from fuzzylin.geometry.quantities import as_rows
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, frozen
from fuzzylin.solution.paper.overdetermined import IntersectionPoints, intersection_points
from fuzzylin.solution.paper.square import Parallelepiped
from fuzzylin.solution.paper.underdetermined import closed_form, swept_ranges


class SweptPolytope:
    """X_p + X_h, where `particular` is the solution of L y = b, and `basis` is a factorisation of K."""

    def __init__(self, basis: Basis, particular: IntersectionPoints) -> None:
        self._basis, self._particular = basis, particular

    @property
    def height(self) -> Scalar:
        """The height of X_p, since no membership changes along X_h."""
        return self._particular.height

    def vertices(self, level: Scalar) -> Array | None:
        """The vertices of the cut of X_p, with 0 for each free variable; None if floats leave doubt."""
        leading = self._particular.vertices(level)
        if leading is None:
            return None
        vertices = filled((len(leading), self._basis.matrix.shape[1]), 0, self._basis.exact)
        vertices[:, self._basis.leading] = leading
        return vertices

    def ranges(self, quantities: Array, levels: list[Scalar]) -> Array:
        """An array (levels, quantities, 2), at levels up to the height."""
        return swept_ranges(self._basis, self._ranges_over_particular, quantities, levels)

    def _ranges_over_particular(self, quantities: Array, levels: list[Scalar]) -> Array:
        rows = as_rows(quantities, self._basis.matrix.shape[1], self._basis.exact)
        return self._particular.ranges(rows[:, self._basis.leading], levels)


def swept_polytope(basis: Basis, b: FuzzyColumn) -> SweptPolytope | None:
    """The solution of a system with dependent columns, from the vertex method on L y = b.

    None if there is no free variable, if the rank is in doubt, or if that method gives no answer.
    """
    if not basis.free.size or basis.is_close:
        return None
    particular = intersection_points(as_dense(basis.matrix[:, basis.leading]), b)
    return SweptPolytope(basis, particular) if particular else None


class General:
    """The general solution of the equations alone, in the paper's notation. Bounds have no part in it.

    With full row rank it is crisp + Σ (b_i − core_i) · generators[i] + any combination of `null_space`.
    The arrays hold fractions if the solution is exact. One that is too large raises `TooLargeError`.

    Examples
    --------
    >>> from fuzzylin import solve
    >>> general = solve([[1, 2, 3], [2, 4, 6], [0, 1, 1]], [(0, 1, 2), (1, 2, 3), (0, 1, 2)]).general
    >>> general.rows, general.leading, general.free
    ([0, 2], [0, 1], [2])
    >>> general.K.tolist(), general.G.tolist()
    ([[1.0, 2.0], [0.0, 1.0]], [[3.0], [1.0]])
    """

    def __init__(self, basis: Basis, b: FuzzyColumn) -> None:
        self._basis, self._b = basis, b

    @property
    def leading(self) -> list[int]:
        """The indices of the leading variables y: the leftmost whose columns span the others."""
        return list(self._basis.leading.tolist())

    @property
    def free(self) -> list[int]:
        """The indices of the free variables z: all the others."""
        return list(self._basis.free.tolist())

    @property
    def rows(self) -> list[int]:
        """The indices of the first independent equations. Every other row of `A` is a combination of them."""
        return list(self._rows.tolist())

    @cached_property
    def K(self) -> Array:
        """The invertible part of `A`: the entries in `rows` and `leading`."""
        return self._block(self._rows, self._basis.leading, "matrix K")

    @cached_property
    def G(self) -> Array:
        """The entries of `A` in `rows` and `free`."""
        return self._block(self._rows, self._basis.free, "matrix G")

    @cached_property
    def L(self) -> Array:
        """The columns of the leading variables, in every equation."""
        return self._block(np.arange(len(self._b)), self._basis.leading, "matrix L")

    @cached_property
    def K_inverse(self) -> Array:
        """The inverse of `K`."""
        basis, K = self._basis, self.K
        if not len(K):
            return K
        if not np.array_equal(basis.rows, self._rows):  # the solver chose other rows, for their accuracy
            basis = self._of_full_rank(find_basis(K))
        return frozen(basis.inverse_rows(np.arange(len(K)), clean=True))

    @cached_property
    def null_space(self) -> Array:
        """A basis of X_h, as a row per free variable: 1 in its own place, and −K⁻¹G in the leading ones."""
        _check_size(len(self._basis.free) * self._basis.matrix.shape[1], "null space")
        return frozen(self._basis.null_space())

    @cached_property
    def crisp(self) -> Array | None:
        """The solution for the middles of the cores, with free variables at 0. None without full row rank."""
        return frozen(self._closed_form.crisp()) if self._closed_form else None

    @cached_property
    def generators(self) -> Array | None:
        """A row per equation: how x moves when that right-hand side gains 1. None without full row rank."""
        if not self._closed_form:
            return None
        _check_size(self._basis.rank * self._basis.matrix.shape[1], "generators")
        return frozen(self._closed_form.generators())

    @cached_property
    def _closed_form(self) -> Parallelepiped | None:
        return closed_form(self._basis, self._b) if self._basis.rank == len(self._b) else None

    @cached_property
    def _rows(self) -> Array:
        if self._basis.rank in (0, len(self._b)):
            return np.arange(self._basis.rank)
        # The first independent rows of L are the leftmost independent columns of its transpose.
        return self._of_full_rank(find_basis(self.L.T.copy())).leading

    def _of_full_rank(self, basis: Basis) -> Basis:
        if basis.rank != self._basis.rank:
            raise NumericalError(
                "The equations are so nearly dependent that floats cannot tell which are the first "
                "independent ones. Exact mode (exact=True, --exact) settles it."
            )
        return basis

    def _block(self, rows: Array, columns: Array, name: str) -> Array:
        _check_size(len(rows) * len(columns), name)
        return frozen(as_dense(self._basis.matrix[rows][:, columns]))

    def __repr__(self) -> str:
        return f"<General solution: {self._basis.rank} leading and {len(self._basis.free)} free variables>"


def _check_size(cells: int, name: str) -> None:
    if cells > MAX_DENSE_CELLS:
        raise TooLargeError(
            f"The {name} would take {cells:,} numbers, past the limit of {MAX_DENSE_CELLS:,}. "
            "Use ranges or marginal."
        )
