"""Floats agree with exact mode on sparse systems whose entries span decades that no units explain.

Small entries link the rows into chains like x₁ = g·x₂, x₂ = g·x₃, …, along which values grow and dual weights
shrink by many decades. The longer systems that once went wrong are written out in `regressions`.
"""

from math import inf

import numpy as np
import pytest
from numpy.testing import assert_allclose
from structures import stored

import fuzzylin as fl

QUICK = 60  # the number of random systems at --scale 1


def system(seed):
    """A, b and bounds. Row k has up to three entries, in column k and mostly in the next ones."""
    rng = np.random.default_rng([seed, 7])
    width = int(rng.choice([2, 3, 4, 6, 10, 16, 34]))
    count, decades = max(1, width + int(rng.integers(-2, 4))), rng.choice([3, 6, 9, 12])
    A = np.zeros((count, width))
    for row in range(count):
        steps = rng.integers(1, 3 if rng.random() < 0.7 else width + 1, rng.integers(0, 3))
        size = len(columns := np.unique((row + np.append(0, steps)) % width))
        digits = rng.choice([-1, 1], size) * rng.integers(1, 10, size)
        powers = rng.integers(0, decades + 1, size) * (rng.random(size) < 0.5)
        A[row, columns] = [float(f"{digit}e-{power}") for digit, power in zip(digits, powers, strict=True)]
    peaks, spreads = rng.integers(-2, 6, count), rng.choice([0, 1, 2, 5], count, p=[0.15, 0.45, 0.2, 0.2])
    far = 10.0 ** rng.choice([3, 9, 12, 30])
    bounds = [None, (0, inf), (0, inf), (0, far), (-far, far)][rng.integers(5)]
    return A, np.column_stack([peaks - spreads, peaks, peaks + spreads]).astype(float), bounds


def answers(X, b):
    repair, spreads = X.repair(), b[:, 2] - b[:, 1]
    shifts = 0 * spreads if repair.shifts is None else repair.shifts
    found = [X.height, X.is_empty, X.sweep(np.stack([b, b])).heights[0], repair.factor]
    found.append((abs(shifts[spreads > 0]) / spreads[spreads > 0]).sum())
    found.append(X.relaxed(1).height)
    if not X.is_empty:
        found += [*X.ranges([0], variables=[0]).ravel(), X.possibility("x1 >= 3")]
        found += X.marginal(len(X.variables) // 2).cut(X.height / 2)
    return np.array(found, dtype=float)


def assert_clashes_alone(X, A, b):
    conflict = X.conflict()
    rows = [X.equations.index(name) for name in conflict.equations]
    bounds = np.where(np.isin(X.variables, conflict.bounds)[:, None], X.system.bounds, [-inf, inf])
    alone = fl.solve(A[rows], b[rows], bounds=bounds, exact=True)
    assert (float(alone.height), alone.is_empty) == (pytest.approx(X.height, abs=1e-6), X.is_empty)


def assert_agrees_with_exact_mode(A, b, bounds):
    """Only a rank that really differs in fractions excuses other answers, and it must come with a warning."""
    A, b = np.array(A, float), np.array(b, float)
    X, exact = (fl.solve(A, b, bounds=bounds, exact=exact) for exact in (False, True))
    if X.rank != exact.rank:
        assert any("close call" in warning for warning in X.warnings)
        return
    assert_allclose(answers(X, b), answers(exact, b), rtol=1e-6, atol=1e-6)
    if X.height < 1:
        assert_clashes_alone(X, A, b)


def written_out(name):
    case = stored(name)
    return case.A, case.b, case.bounds


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(round(QUICK * metafunc.config.getoption("--scale"))))


def test_every_answer_in_floats_agrees_with_exact_mode(seed):
    assert_agrees_with_exact_mode(*system(seed))


def test_a_tiny_reduced_cost_counts_where_its_variable_can_go_to_1e30():
    A = [[-8, 0, -9, 0], [0, 9e-11, 0, 0], [-4, 0, -1e-7, 3], [0, -1, 0, 9]]
    assert_agrees_with_exact_mode(A, [(2, 3, 4), (-4, -2, 0), (-3, -2, -1), (-3, -2, -1)], (-1e30, 1e30))


def test_a_tiny_reduced_cost_counts_if_it_comes_through_a_row_of_tiny_entries():
    A = [
        [1e-5, 9e-5, 5, 0, 0, 0],
        [0, -1, 0, 1, 0, 0],
        [0, 0, -7e-10, -2e-11, 0, 0],
        [0, 0, 0, -9, 0, -8e-8],
        [0, 0, 0, 0, 9e-11, 0],
        [9, 6, 0, 0, 0, -0.006],
    ]
    assert_agrees_with_exact_mode(
        A, [(3, 5, 7), (-3, -2, -1), (4, 5, 6), (-6, -1, 4), (1, 2, 3), (2, 3, 4)], (-1e30, 1e30)
    )


@pytest.mark.parametrize("name", ["tiny_cost_1", "tiny_cost_2", "tiny_cost_3", "tiny_cost_4"])
def test_a_tiny_reduced_cost_counts_at_the_end_of_a_long_chain(name):
    assert_agrees_with_exact_mode(*written_out(name))


def test_a_conflict_names_the_row_that_a_tiny_coefficient_leads_to():
    assert_agrees_with_exact_mode(
        [[-7e-8, 0], [0, 8e-6], [-7, 0], [7e-12, -4]], [(-4, 1, 6), (-4, 1, 6), (-2, -1, 0), (1, 3, 5)], None
    )


@pytest.mark.parametrize("name", ["tiny_coefficient_1", "tiny_coefficient_2"])
def test_a_conflict_follows_tiny_coefficients_along_a_chain(name):
    assert_agrees_with_exact_mode(*written_out(name))


@pytest.mark.parametrize("name", ["late_bend_1", "late_bend_2", "late_bend_3"])
def test_a_marginal_keeps_a_bend_just_below_its_top(name):
    assert_agrees_with_exact_mode(*written_out(name))


def test_ranges_come_to_an_end_where_highs_changes_phase_without_a_pivot():
    A, b, bounds = written_out("phase_change_1")
    expected = np.array(fl.solve(A, b, bounds=bounds, exact=True).ranges([0])[0], dtype=float)
    assert_allclose(fl.solve(A, b, bounds=bounds).ranges([0])[0], expected, rtol=1e-6, atol=1e-6)
