"""The Kronecker product of two matrices, and its basis, kept as their factors.

With the entries of X taken row by row, two identities do all the work:

    (P ⊗ Q) vec(X) = vec(P X Qᵀ),    (P ⊗ Q)⁻¹ = P⁻¹ ⊗ Q⁻¹
"""

from collections.abc import Callable
from functools import cached_property
from typing import NoReturn, TypeAlias

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.rank import is_close_call
from fuzzylin.errors import TooLargeError
from fuzzylin.numbers.scalars import Array

_Map: TypeAlias = Callable[[Array], Array]

_FORMED_ROWS_CELLS = 4_000_000  # a larger selection of rows stays a `Kronecker`, and is not written out


class Kronecker:
    """left ⊗ right, or some `rows` of it, in floats.

    It can multiply, and give rows. An operation that would need all its entries raises `TooLargeError`.
    """

    dtype = np.dtype(float)
    __array_ufunc__ = None

    def __init__(self, left: Array, right: Array, rows: Array | None = None) -> None:
        self.left, self.right = left, right
        self._rows = np.arange(len(left) * len(right)) if rows is None else rows
        self.shape = len(self._rows), left.shape[1] * right.shape[1]

    def __matmul__(self, columns: Array) -> Array:
        matrices = columns.T.reshape(-1, self.left.shape[1], self.right.shape[1])
        products = (self.left @ matrices @ self.right.T).reshape(-1, len(self.left) * len(self.right))
        return np.asarray(products.T[self._rows] if columns.ndim > 1 else products[0, self._rows])

    def __abs__(self) -> "Kronecker":
        return Kronecker(abs(self.left), abs(self.right), self._rows)

    def __getitem__(self, rows: int | slice | Array) -> "Kronecker | Array":
        if isinstance(rows, tuple):
            self._refuse()
        chosen = self._rows[rows]
        if chosen.ndim and chosen.size * self.shape[1] > _FORMED_ROWS_CELLS:
            return Kronecker(self.left, self.right, chosen)
        return rows_of_product(self.left, self.right, chosen)

    def _refuse(self, *_: object, **__: object) -> NoReturn:
        raise TooLargeError(
            f"This needs the {self.shape[0]:,} × {self.shape[1]:,} Kronecker product, which is too large "
            "to form. Use ranges, marginal, best or membership, which need only A and B."
        )

    # These are the ways in which the layers below reach for the entries of a matrix that is not an array.
    __array__ = __neg__ = copy = multiply = nonzero = toarray = tocsr = _refuse
    T = data = nnz = property(_refuse)


def rows_of_product(left: Array, right: Array, rows: Array) -> Array:
    """Some rows of left ⊗ right."""
    outer, inner = np.divmod(rows, max(len(right), 1))
    entries = left[outer][..., None] * right[inner][..., None, :]
    return np.asarray(entries.reshape(*rows.shape, left.shape[1] * right.shape[1]))


class KroneckerBasis(Basis):
    """The basis of left ⊗ right, from the bases of the two. Its rank is the product of their ranks."""

    is_given = True

    def __init__(self, matrix: Array | Kronecker, left: Basis, right: Basis) -> None:
        count, width = right.matrix.shape
        rows, leading = left.rows[:, None] * count + right.rows, left.leading[:, None] * width + right.leading
        super().__init__(matrix, rows.ravel(), leading.ravel())
        self._left, self._right = left, right
        self.is_close = is_close_call(left) or is_close_call(right)

    def solve(self, values: Array) -> Array:
        return self._by_factors(values, self._left.solve, self._right.solve)

    def weights(self, quantities: Array) -> Array:
        def transposed_solve(basis: Basis) -> _Map:
            return lambda columns: basis.weights(columns.T).T

        return self._by_factors(quantities.T, transposed_solve(self._left), transposed_solve(self._right)).T

    def _by_factors(self, columns: Array, left: _Map, right: _Map) -> Array:
        """Apply left ⊗ right to each column: `left` along its outer index, then `right` along the inner."""
        if not columns.size:
            return columns
        outer, inner = self._left.rank, self._right.rank
        half = left(columns.reshape(outer, -1)).reshape(outer, inner, -1).transpose(1, 0, 2)
        whole = right(half.reshape(inner, -1)).reshape(inner, outer, -1).transpose(1, 0, 2)
        return np.asarray(whole.reshape(self.rank, -1))

    def inverse_rows(self, places: Array, *, clean: bool) -> Array:
        return rows_of_product(*self._inverses, places)

    def signed_inverse(self) -> tuple["_KroneckerSum", "_KroneckerSum"] | None:
        """The positive and the negative part of the inverse. Factors of equal sign give the positive one."""
        if self.exact or not self.rank:
            return None
        (left_plus, left_minus), (right_plus, right_minus) = (
            (inverse.clip(min=0), inverse.clip(max=0)) for inverse in self._inverses
        )
        return (
            _KroneckerSum(Kronecker(left_plus, right_plus), Kronecker(left_minus, right_minus)),
            _KroneckerSum(Kronecker(left_plus, right_minus), Kronecker(left_minus, right_plus)),
        )

    def moving(self) -> Array:
        """Which entries of X are free: those in a row that A leaves free, or in a column that B does."""
        return np.asarray(self._left.moving()[:, None] | self._right.moving()).ravel()

    @cached_property
    def _inverses(self) -> tuple[Array, Array]:
        left, right = (
            part.inverse_rows(np.arange(part.rank), clean=True) for part in (self._left, self._right)
        )
        return left, right


class _KroneckerSum:
    """The sum of two Kronecker products, which can only multiply."""

    dtype = Kronecker.dtype

    def __init__(self, first: Kronecker, second: Kronecker) -> None:
        self._first, self._second = first, second

    def __matmul__(self, columns: Array) -> Array:
        return np.asarray(self._first @ columns + self._second @ columns)
