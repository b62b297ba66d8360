"""Small values beside ones near 1e6, whose rounding they must not inherit."""

from fractions import Fraction
from math import inf

import numpy as np
import pytest
from oracle import Case
from strategies import Disguise, solved

import fuzzylin as fl

BIG = Fraction(10**8)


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


@pytest.mark.parametrize(
    ("rows", "columns"),
    [([1] * 6, [BIG, 1 / BIG, 1 / BIG, BIG]), ([-BIG, BIG, 1, -BIG, -BIG, BIG], [1] * 4)],
    ids=["scaled columns", "scaled rows"],
)
def test_the_highest_cut_contains_the_best_point(rows, columns):
    A = [(1, 0, 0, 0), (-1, 1, -1, -1), (0, 0, 0, -1), (-1, -1, 0, 1), (1, -1, 1, 0), (1, -1, 1, 0)]
    b = [(1, 3, 3, 7), (-1, 2, 2, 6), (0, 1, 1, 5), (-inf, -inf, -7, -6), (-3, -1, -1, 0), (-1, 0, 0, 1)]
    cuts = (((0, low, high), (1, core_low, core_high)) for low, core_low, core_high, high in b)
    case = Case(tuple(A), tuple(cuts), ((-inf, inf),) * 4)
    X = solved(Disguise([*map(Fraction, rows)], [*map(Fraction, columns)], (0, 0, 0, 10**6)).of(case))
    assert X.height == pytest.approx(0.5)
    assert X.cut(X.height).contains(X.best)


@pytest.mark.parametrize("far", [1e5, 1e7, 3e7, 5e8])
def test_a_small_crisp_equation_holds_beside_large_values(far):
    # (far, −1/6, 4/3) meets every core.
    A = [[-1, 2, 2], [0, 2, 1], [-1, 2, -2], [1, 0, 0]]
    b = [(-inf, -inf, 3 - far, 5 - far), 1, (-5 - far, -3 - far, -1 - far), (far - 1, far, far + 1)]
    X = fl.solve(A, b)
    assert (X.is_empty, X.height) == (False, 1)
    np.testing.assert_allclose(X.best, [far, -1 / 6, 4 / 3], atol=1e-6, rtol=0)


@pytest.mark.parametrize("seed", range(40))
def test_crisp_equations_that_a_point_meets_never_clash(seed):
    rng = np.random.default_rng(seed)
    A = rng.integers(-2, 3, (7, 5)) * (rng.random((7, 5)) < 0.5)
    values = A @ (rng.integers(0, 3, 5) + 10**8 * rng.integers(0, 2, 5))
    spreads = np.where(rng.random(7) < 0.6, 0, 3)
    b = np.column_stack([values - spreads, values, values + spreads])
    X = fl.solve(A, b, bounds=(0, None))
    assert [X.height, *X.sweep([b, b]).heights] == pytest.approx([1, 1, 1], abs=1e-6)


def test_a_sweep_takes_no_rounding_of_large_crisp_flows_for_a_broken_bound():
    # The crisp rows put w at its bound 0, and x = y, which meets the first row halfway.
    A = [[-1, 1, 0, 2], [0, 0, -1, 0], [0, 0, -2, -1], [1, 0, 0, 0], [0, -1, 0, 1]]
    logs = [[(-3, -1, 1), -flow, -2 * flow, flow, -flow] for flow in 5e8 + np.arange(12) * 1234567]
    np.testing.assert_allclose(fl.solve(A, logs[0], bounds=(0, None)).sweep(logs).heights, 0.5, atol=1e-6)


@pytest.mark.parametrize("factor", [1e7, 1e9, 1e12])
def test_a_height_that_is_lost_in_the_rounding_comes_from_fractions(factor):
    # The crisp rows give x = 1, y = 2 and z = 1.5 in turn.
    A = [[1, 0, 0], [factor, -1, 0], [0, factor, -1], [0, 0, 1], [0, 0, 1]]
    X = fl.solve(A, [1, factor - 2, 2 * factor - 1.5, (0, 2, 4), (0.5, 1, 3)])
    assert (X.height, X.warnings, X.best.tolist()) == (0.75, (), [1, 2, 1.5])
    assert X.possibility("x3 <= 5") == 0.75


@pytest.mark.parametrize(("far", "warns"), [(1e8, False), (1e11, True)])
def test_a_height_that_rounding_has_moved_comes_with_a_warning(far, warns):
    X = fl.solve([[1, 0], [1, 1], [0, 1]], [far + 0.1, far + 2.3, (1, 2, 3)])
    assert ["Rounding could change the height" in text for text in X.warnings] == ([True] if warns else [])
    assert X.height == pytest.approx(0.8, abs=1e-4 if warns else 1e-7)


def test_a_rounded_height_does_not_bar_the_way_to_fractions():
    A = [[-2, -1, -2, 0], [0, 0, -2, 0], [0, 1, 0, -1], [2, 0, -1, -2], [0, 0, -1, 0]]
    b = [(-5e8 - 2, -5e8 - 1, -5e8), (-1, 1, inf, inf), (5e8, 5e8 + 1, 5e8 + 2), (1, 2, 3), (-3, 0, 3)]
    # With z = w = 0: 2x ≥ 1 + α, y ≥ 5e8 + α and 2x + y ≤ 5e8 + 2 − α.
    X = fl.solve(A, b, bounds=(0, None))
    assert X.height == pytest.approx(1 / 3, abs=1e-6)
    np.testing.assert_allclose(X.ranges(0.2)[0, 0], [0.6, 0.8], atol=1e-6)
