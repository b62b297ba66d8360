"""`solve_matrix`: the fuzzy set of matrices X with A X B = C.

Write the entries of X row by row as a vector x, and those of C as c. Then the equation is

    (A ⊗ Bᵀ) x = c

where ⊗ is the Kronecker product. That is a system of the paper's kind, so every question applies to it.
"""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import MAX_DENSE_CELLS, Matrix, as_dense, prefers_dense
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.errors import InputError, NumericalError, TooLargeError
from fuzzylin.extensions.fuzzy_table import FuzzyMatrix, checked_table
from fuzzylin.extensions.matrix_equation.kronecker import Kronecker, KroneckerBasis
from fuzzylin.numbers.scalars import Array, finite, in_kind
from fuzzylin.solution.arguments import Bounds, Coefficients
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.solution import Solution
from fuzzylin.system.matrix import Entries, checked_matrix, entries_of, working_matrix
from fuzzylin.system.model import System, changed, in_arithmetic, parts_of

_Factor: TypeAlias = Coefficients | Sequence[Sequence[object]]

MAX_EXACT_PRODUCT = 500_000
"""The most entries of the Kronecker product in exact mode."""

_LARGEST_EXPONENT = 307  # Floats hold about 1e-308 to 1e308.
_FORMED_CELLS = 4_000_000  # A larger product is kept as its factors, where the paper's closed form applies.


def solve_matrix(
    A: _Factor,
    B: _Factor,
    C: FuzzyMatrix,
    *,
    variables: Iterable[str] | None = None,
    equations: Iterable[str] | None = None,
    bounds: Bounds | None = None,
    exact: bool = False,
) -> Solution:
    """The fuzzy set of matrices X with A X B = C, as a `Solution` over the entries of X, row by row.

    Parameters
    ----------
    A, B
        Crisp matrices, of any shapes and ranks.
    C
        A matrix of fuzzy numbers.
    variables, equations, bounds, exact
        As for `solve`. By default the entry of X in row 1 and column 2 is x1_2, and that of C gives c1_2.

    Raises
    ------
    InputError
        If the shapes do not fit, or a number is not valid.
    TooLargeError
        If the Kronecker product is needed, and is too large.

    Examples
    --------
    >>> X = solve_matrix([[2]], [[1, 0], [1, 1]], [[(4, 6, 8), (0, 2, 4)]])
    >>> X.best, X.marginal("x1_1")
    (array([2., 1.]), triangular(0, 2, 4))
    """
    exact = bool(exact)
    left, right = _factor(A, "A", exact), _factor(B, "B", exact).T
    shape, column = checked_table(C, "C")
    if shape != (len(left), len(right)):
        raise InputError(
            f"C: expected {len(left)} rows, as A has, and {len(right)} columns, as B has, "
            f"got {shape[0]} by {shape[1]}."
        )
    operator, nothing = Kronecker(left, right), np.zeros(0, dtype=int)
    if operator.shape[1] > MAX_DENSE_CELLS // 4:
        raise TooLargeError(
            f"X has {operator.shape[1]:,} entries, past the limit of {MAX_DENSE_CELLS // 4:,}."
        )
    # A system of zeros checks the names and the bounds. Its matrix is filled in below.
    system = System(
        Entries(operator.shape, nothing, nothing, np.zeros(0)),
        column,
        variables=_names("x", left.shape[1], right.shape[1]) if variables is None else variables,
        equations=_names("c", *shape) if equations is None else equations,
        bounds=bounds,
    )
    cells = operator.shape[0] * operator.shape[1]
    if exact and cells > MAX_EXACT_PRODUCT:
        raise TooLargeError(
            f"Exact mode forms the Kronecker product, and its {cells:,} entries are past the limit of "
            f"{MAX_EXACT_PRODUCT:,}. Solve it in floats."
        )
    if not exact:
        _refuse_past_floats(left, right)
    factors = find_basis(left), find_basis(right)
    # With independent equations and no bounds, the answers need only the inverses of the two factors.
    has_closed_form = (
        factors[0].rank * factors[1].rank == operator.shape[0] and not finite(system.bounds).any()
    )
    if has_closed_form and cells > _FORMED_CELLS:
        system = _FactoredSystem.of(system, operator)
    else:
        system = in_arithmetic(changed(system, matrix=checked_matrix(_formed(left, right), "A ⊗ B")), exact)
    basis: Basis | None = None
    if isinstance(system.A, np.ndarray | Kronecker):
        basis = KroneckerBasis(system.A, *factors)
    return Solution(Problem(system, basis), 1)


class _FactoredSystem(System):
    """A system whose matrix is a `Kronecker`."""

    @classmethod
    def of(cls, system: System, operator: Kronecker) -> System:
        own = object.__new__(cls)
        vars(own).update(vars(changed(system, matrix=operator)))
        return own

    @property
    def A(self) -> Matrix:
        return parts_of(self).matrix


def _factor(given: _Factor, what: str, exact: bool) -> Array:
    """A or B as a checked, dense array."""
    matrix = checked_matrix(given, what)
    if matrix.shape[0] * matrix.shape[1] > MAX_DENSE_CELLS:
        raise TooLargeError(f"{what} has more than the limit of {MAX_DENSE_CELLS:,} entries, zeros included.")
    matrix = working_matrix(matrix, exact)
    return in_kind(as_dense(matrix), exact)


def _refuse_past_floats(left: Array, right: Array) -> None:
    """Refuse a product in which a whole row or column would underflow to 0, or an entry would overflow."""
    for axis in (0, 1):
        outer, inner = (abs(factor).max(axis=axis) for factor in (left, right))
        if not (outer.any() and inner.any()):
            continue
        for pick in (np.min, np.max):
            exponent = sum(np.log10(pick(sizes[sizes > 0])) for sizes in (outer, inner))
            if abs(exponent) > _LARGEST_EXPONENT:
                raise NumericalError(
                    f"An entry of A times one of B is about 1e{exponent:.0f}, past the range of floats. "
                    "Change the units, or use exact mode."
                )


def _formed(left: Array, right: Array) -> Array | Entries:
    """left ⊗ right written out: as an array, or as a list of entries if most of it is 0."""
    shape = Kronecker(left, right).shape
    used = int(np.count_nonzero(left)) * int(np.count_nonzero(right))
    if used > MAX_DENSE_CELLS // 2:
        raise TooLargeError(
            f"The Kronecker product has {used:,} entries, past the limit of {MAX_DENSE_CELLS // 2:,}. It is "
            "not needed if the rows of A and the columns of B are independent and there are no bounds."
        )
    if prefers_dense(shape, used):
        return np.kron(left, right)
    outer, inner = entries_of(left), entries_of(right)
    rows = outer.rows[:, None] * right.shape[0] + inner.rows
    columns = outer.columns[:, None] * right.shape[1] + inner.columns
    return Entries(shape, rows.ravel(), columns.ravel(), np.outer(outer.values, inner.values).ravel())


def _names(letter: str, rows: int, columns: int) -> list[str]:
    starts, ends = [f"{letter}{row + 1}_" for row in range(rows)], list(map(str, range(1, columns + 1)))
    return [start + end for start in starts for end in ends]
