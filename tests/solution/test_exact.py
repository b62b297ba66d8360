"""Exact mode decides what floats cannot, and floats say when they are unsure."""

from fractions import Fraction as F
from math import prod

import numpy as np
import pytest
from properties.checks import assert_fractions

import fuzzylin as fl

HILBERT = [[F(1, i + j + 1) for j in range(12)] for i in range(12)]


@pytest.mark.parametrize("gap", [F(1, 10**30), 0, F(-1, 10**30)])
def test_a_gap_of_1e_30_decides(gap):
    X = fl.solve([[1, 1], [1, 1], [1, -1]], [(0, 1, 2), (2 + gap, 3 + gap, 4), (0, 1, 2)], exact=True)
    assert (X.is_empty, X.height) == (gap > 0, max(-gap / 2, 0))
    assert (X.support.dimension, X.support.volume()) == (-1 if gap > 0 else 1 + (gap < 0), max(-gap, 0))
    if gap < 0:
        assert X.support.contains(X.support.sample(5, seed=0)).all()


def test_the_hilbert_system_is_solved_exactly():
    X = fl.solve(HILBERT, [(sum(row) - 1, sum(row), sum(row) + 1) for row in HILBERT], exact=True)
    assert (X.rank, X.best.tolist(), X.warnings) == (12, [1] * 12, ())
    assert X.general.generators.sum() == 12**2
    factorials = [prod(range(1, k + 1)) for k in range(24)]
    assert X.support.volume() == 2**12 * F(prod(factorials), prod(factorials[:12]) ** 4)


@pytest.mark.parametrize("A", [np.array(HILBERT, float), [[1, 1], [1, 1 + 1e-13]], [[1, 1], [1, 1 + 2e-16]]])
def test_a_close_call_in_floats_points_to_exact_mode(A):
    (warning,) = fl.solve(A, [(0, 1, 2)] * len(A)).warnings
    assert "exact=True" in warning


def test_floats_are_read_as_their_shortest_decimals():
    A, b = [[0.1, 0.2], [0.3, 0.6]], [0.3, 0.9]
    for X in (fl.solve(A, b), fl.solve(A, b, exact=True)):
        assert (X.rank, X.membership([1, 1]), X.warnings) == (1, 1, ())


@pytest.mark.parametrize("unit", [F(1), F(10**290), F(1, 10**290)], ids=["1", "1e290", "1e-290"])
@pytest.mark.parametrize("row", [F(1), F(10**5)], ids=["plain", "one large row"])
def test_example_5_is_exact_at_any_size(unit, row):
    A = [[-row, 2 * row], [3, 4], [2, -1]]
    b = np.array([(-row, row, 3 * row), (15, 17, 20), (2, 3, 6)]) * unit
    X = fl.solve(A, b, exact=True)
    assert (X.height, X.best.tolist()) == (F(24, 29), [F(81, 29) * unit, F(60, 29) * unit])
    assert X.marginal(0).cut(0.5) == (F(12, 5) * unit, F(73, 22) * unit)
    cut, repair = X.cut(0.5), X.repair()
    assert len(cut.vertices) == len(cut.project([1, 0]).vertices) == 4
    assert_fractions(
        X.ranges([0, 0.5]), cut.vertices, cut.volume(), cut.sample(2, seed=0), X.conflict().weights
    )
    assert_fractions(repair.factor, repair.shifts, X.necessity("x1 > 0"), X.membership([[3, 2], [0, 0]]))
