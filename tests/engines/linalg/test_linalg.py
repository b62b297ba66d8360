"""Rank, bases and least-norm solutions, in each form of matrix."""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

from fuzzylin.engines.linalg.least_norm import least_norm_solver
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.scaling import blocks
from fuzzylin.numbers.scalars import fractions

ECHELON = np.array([[1.0, 2, 0, 3], [0, 0, 1, 4]])
MIXED = np.array([[1, 1], [2, -1], [3, 0]]) @ ECHELON


@pytest.mark.parametrize("form", [np.asarray, sparse.csr_array, fractions])
@pytest.mark.parametrize("unit", [1, 1e-8])
def test_a_basis_has_the_leftmost_columns_and_their_null_space_in_any_units(form, unit):
    basis = find_basis(
        form(MIXED * [[1], [unit], [1]]) if form is not fractions else fractions(MIXED) * Fraction(unit)
    )
    assert (basis.rank, basis.leading.tolist()) == (2, [0, 2])
    assert_allclose(basis.null_space().astype(float), [[-2, 1, 0, 0], [-3, 0, -4, 1]], atol=1e-12)


def test_the_least_norm_solution_of_dependent_rows_is_the_pseudoinverses():
    values = MIXED @ np.arange(8.0).reshape(4, 2)
    assert_allclose(least_norm_solver(sparse.csr_array(MIXED), 3)(values), np.linalg.pinv(MIXED) @ values)


def test_rows_and_columns_that_share_no_entry_are_in_different_blocks():
    rows, columns = blocks(sparse.csr_array([[1.0, 0, 1], [0, 1, 0]]))
    assert rows[0] == columns[0] == columns[2] != rows[1] == columns[1]


def test_the_basis_of_a_tall_matrix_has_its_narrowest_rows_wherever_they_lie():
    """Almost every row is (1, 1, 1), so no block of rows has full rank by itself."""
    matrix, sizes, narrowest = np.ones((40_000, 3)), np.ones(40_000), [17, 21_000, 39_999]
    matrix[[5, 21_000]], matrix[[30_000, 39_999]], sizes[narrowest] = (0, 1, 0), (0, 0, 1), 1e-3
    assert find_basis(matrix, sizes).rows.tolist() == narrowest
