"""Small values beside ones near 1e6, whose rounding they must not inherit."""

from math import inf

import numpy as np
import pytest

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
    A = np.array([[-1, 1, 1, 1], [1, 0, -1, -1], [0, 1, -1, 1], [0, -1, 0, 0], [-1, 1, 1, 1]])
    b = np.array([(1, 3, 3, 7), (-2, 1, 5, 6), (-1, 2, 3, 6), (-2, -1, 1, 2), (1, 3, 5, 5)])
    rows, columns = np.array([-0.1, -1, 0.1, 1, -1e-5]), np.array([1e8, 1e-8, 1e-8, 1e8])
    shift = np.array([-1e6, 0, 1e6, 1e6])
    bounds = (np.array([(-inf, inf), (0, 4), (-inf, 1), (-inf, inf)]) + shift[:, None]) * columns[:, None]
    b = np.sort((b + (A @ shift)[:, None]) * rows[:, None])
    X = fl.solve(A * rows[:, None] / columns, b, bounds=bounds)
    top = X.cut(X.height)
    assert X.height == pytest.approx(0.5)
    assert top.contains(top.vertices).all()
