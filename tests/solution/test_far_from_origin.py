"""Small values beside ones near 1e6, whose rounding they must not inherit."""

from math import inf
from random import Random

import numpy as np
import pytest
from oracle import Case
from strategies import random_disguise, solved

import fuzzylin as fl


@pytest.mark.parametrize("unit", [1, 0.1, 1e-4])
def test_a_knot_in_another_equation_makes_no_breakpoint(unit):
    # y is 2 − 1e6, so the last equation says again that x ≤ 0.
    far = -1e6
    knotted = fl.piecewise([0, 0.25, 1], [2 + far] * 3, [8 + far, 4 + far, 2 + far])
    A = np.array([[0, 1], [0, 1], [-1, 0], [-1, -1]]) / [0.1, unit]
    b = [2 + far, knotted, (-2, 0, 2), (-2 - far, -2 - far, inf, inf)]
    found = fl.solve(A, b).marginal(0).breakpoints
    np.testing.assert_allclose(found, [(-0.2, 0), (0, 1), (0, 0)], atol=1e-9)


def test_the_highest_cut_contains_its_own_vertices():
    X = fl.solve(
        [
            [1e-9, -1e7, -1e7, -1e-9],
            [-1e-8, 0, 1e8, 1e-8],
            [0, 1e7, -1e7, 1e-9],
            [0, -1e8, 0, 0],
            [1e-13, -1e3, -1e3, -1e-13],
        ],
        [
            (-300000.7, -300000.3, -300000.3, -300000.1),
            (2999994, 2999995, 2999999, 3000002),
            (-0.1, 0.2, 0.3, 0.6),
            (-2, -1, 1, 2),
            (-30.00005, -30.00005, -30.00003, -30.00001),
        ],
        bounds=[(None, None), (0, 4e-8), (None, 0.01000001), (None, None)],
    )
    top = X.cut(X.height)
    assert X.height == pytest.approx(0.5)
    assert top.contains(top.vertices).all()


@pytest.mark.parametrize("seed", [104, 249])
def test_the_highest_cut_contains_the_best_point(seed):
    A = [(1, 0, 0, 0), (-1, 1, -1, -1), (0, 0, 0, -1), (-1, -1, 0, 1), (1, -1, 1, 0), (1, -1, 1, 0)]
    b = [(1, 3, 3, 7), (-1, 2, 2, 6), (0, 1, 1, 5), (-inf, -inf, -7, -6), (-3, -1, -1, 0), (-1, 0, 0, 1)]
    cuts = (((0, low, high), (1, core_low, core_high)) for low, core_low, core_high, high in b)
    case = Case(tuple(A), tuple(cuts), ((-inf, inf),) * 4)
    X = solved(random_disguise(Random(seed), case).of(case))
    assert X.height == pytest.approx(0.5)
    assert X.cut(X.height).contains(X.best)
