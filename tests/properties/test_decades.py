"""Floats agree with exact mode on sparse systems whose entries span decades that no units explain.

Small entries in a row make chains, along which values grow and dual weights fade.
"""

from math import inf

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzylin as fl

QUICK = 60


def system(seed):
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


def check(seed):
    A, b, bounds = system(seed)
    X = fl.solve(A, b, bounds=bounds)
    found, expected = answers(X, b), answers(fl.solve(A, b, bounds=bounds, exact=True), b)
    if not X.warnings:  # a close call on the rank says that the answers may differ
        assert_allclose(found, expected, rtol=1e-6, atol=1e-6)
        if X.height < 1:
            assert_clashes_alone(X, A, b)


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize("seed", range(round(QUICK * metafunc.config.getoption("--scale"))))


def test_every_answer_agrees(seed):
    check(seed)


@pytest.mark.parametrize("number", [74, 379, 961, 1105, 7098, 7438])
def test_a_tiny_reduced_cost_counts_where_its_variable_can_go_far(number):
    check(number)


@pytest.mark.parametrize("number", [412, 1377, 1408])
def test_a_conflict_names_the_rows_that_a_tiny_coefficient_leads_to(number):
    check(number)


@pytest.mark.parametrize("number", [1047, 1059, 2734])
def test_a_marginal_keeps_a_bend_just_below_its_top(number):
    check(number)


def test_ranges_come_to_an_end_where_highs_changes_phase_without_a_pivot():
    A, b, bounds = system(1482)
    expected = np.array(fl.solve(A, b, bounds=bounds, exact=True).ranges([0])[0], dtype=float)
    assert_allclose(fl.solve(A, b, bounds=bounds).ranges([0])[0], expected, rtol=1e-6, atol=1e-6)
