"""Entries such as cos(π/2) count as 0, in any units, and real coefficients of the same size do not."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.optimize import linprog
from trusses import BRACINGS, truss

import fuzzylin as fl
from fuzzylin.engines.linalg.noise import without_rounding_noise


def no_bounds(A):
    return np.tile([-np.inf, np.inf], (A.shape[1], 1))


def height_by_linprog(A, b):
    spreads, width = b[:, 2:] - b[:, 1:2], A.shape[1]
    G, h = np.block([[-A, spreads], [A, spreads]]), np.append(-b[:, 0], b[:, 2])
    return -linprog(-np.eye(width + 1)[-1], G, h, bounds=[(None, None)] * width + [(None, 1)]).fun


@pytest.mark.parametrize("decades", [0, 6])
@pytest.mark.parametrize("bracing", BRACINGS)
def test_a_truss_has_the_answers_of_its_matrix_with_true_zeros(bracing, decades):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        A, b = truss(rng, 2 + seed, bracing, gauged=0.3)
        clean = np.where(abs(A) < 1e-12, 0, A)
        rows, columns = (10 ** rng.uniform(-decades, decades, length) for length in A.shape)
        X = fl.solve(A * rows[:, None] * columns, b * rows[:, None])
        assert X.height == pytest.approx(max(height_by_linprog(clean, b), 0), abs=1e-7)
        assert X.rank == np.linalg.matrix_rank(clean)
        assert_allclose(X.ranges([0])[0] * columns[:, None], fl.solve(clean, b).ranges([0])[0], atol=1e-6)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_a_real_column_of_1e_15_survives_beside_the_noise_of_a_truss(form):
    A, b = truss(np.random.default_rng(0), 4, "crossed", gauged=0.3)
    for column in range(A.shape[1]):
        units = np.where(np.arange(A.shape[1]) == column, 1e-15, 1)
        cleaned = without_rounding_noise(form(A * units), b.T, no_bounds(A))
        assert_array_equal(sparse.csr_array(cleaned).toarray() != 0, abs(A) > 1e-12)


def test_no_change_of_units_turns_an_entry_into_noise():
    rng = np.random.default_rng(0)
    for _ in range(30):
        A = rng.normal(size=(7, 5)) * (rng.random((7, 5)) < 0.5)
        A *= 10 ** rng.uniform(-20, 20, (7, 1)) * 10 ** rng.uniform(-20, 20, 5)
        assert without_rounding_noise(A, 10 ** rng.uniform(-20, 20, (4, 7)), no_bounds(A)) is A


def test_a_coefficient_of_1e_15_that_only_needs_another_unit_counts():
    X = fl.solve([[1, 1e-15], [1, -1e-15]], [(2, 3, 4), (0, 1, 2)])
    assert_allclose(X.ranges([0])[0], [[1, 3], [0, 2e15]], atol=1e-9)


def test_the_tails_of_bell_curves_are_not_noise():
    A = np.exp(-2 * (np.linspace(0, 9, 23)[:, None] - np.arange(10)) ** 2)
    assert without_rounding_noise(A, np.ones((4, 23)), no_bounds(A)) is A


def test_exact_mode_takes_every_entry_as_it_is():
    A, b = [[1, np.cos(np.pi / 2)], [1, 1], [1, -1]], [(0, 1, 2)] * 3
    assert fl.solve(A, b).system.A[0, 1] == 0
    assert fl.solve(A, b, exact=True).system.A[0, 1] > 0
