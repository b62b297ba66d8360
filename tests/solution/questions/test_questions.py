"""The best point, events, conflicts, repairs and quantities, on systems small enough to work out."""

from fractions import Fraction as F
from functools import partial
from itertools import permutations
from math import inf

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzylin as fl


@pytest.fixture(params=[False, True], ids=["floats", "exact"])
def solve(request):
    return partial(fl.solve, exact=request.param)


def assert_near(got, expected):
    assert_allclose(np.array(got, float), np.array(expected, float), atol=1e-9)


def test_the_next_worst_equations_are_raised_in_any_order(solve):
    # x's readings meet at level 1/2, y's at 3/4, and z has one reading.
    A = [[1, 0, 0], [1, 0, 0], [0, 1, 0], [0, 1, 0], [0, 0, 1]]
    b = [(0, 1, 2), (1, 2, 3), (0, 4, 8), (2, 6, 10), (0, 7, 100)]
    for order in list(permutations(range(5)))[::13]:
        assert_near(solve([A[i] for i in order], [b[i] for i in order]).best, [1.5, 5, 7])


@pytest.mark.parametrize(
    ("bounds", "best"),
    [(None, [4, 0]), ((0, None), [4, 0]), ((0, 3), [3, 1]), ((1, 9), [3, 1]), ((-1e30, 1e30), [4, 0])],
)
def test_a_free_variable_is_as_near_0_as_it_may_be(solve, bounds, best):
    assert_near(solve([[1, 1]], [(3, 4, 5)], bounds=bounds).best, best)


def test_an_equation_that_allows_anything_leaves_its_variable_at_0(solve):
    A, b = [[1, 1], [0, 1]], [(-inf, inf), (1, 2, 3)]
    for bounds in (None, (-1e30, 1e30)):
        assert_near(solve(A, b, bounds=bounds).best, [0, 2])


@pytest.mark.parametrize(
    ("number", "event", "possibility", "necessity"),
    [
        ((0, 2, 6), "x >= 4", 0.5, 0),
        ((0, 2, 6), "x > 4", 0.5, 0),
        ((0, 2, 6), "x <= 5", 1, 0.75),
        ((0, 2, 6), "x = 2", 1, 0),
        ((0, 2, 6), "1 <= x <= 5", 1, 0.5),
        ((0, 2, 6), "x > 6", 0, 0),
        ((0, 2, 2), "x >= 2", 1, 0),
        ((0, 2, 2), "x > 2", 0, 0),
        ((0, 2, 2), "x <= 2", 1, 1),
        ((0, 2, 2), "x < 2", 1, 0),
        (2, "x = 2", 1, 1),
        (2, "x < 2", 0, 0),
        ((-inf, -inf, 5, 7), "x <= 6", 1, 0.5),
        (fl.piecewise([0, 0.25, 0.75, 1], [0] * 4, [4, 2, 2, 1]), "x >= 2", 0.75, 0),
        (fl.piecewise([0, 0.25, 0.75, 1], [0] * 4, [4, 2, 2, 1]), "x > 2", 0.25, 0),
    ],
)
def test_events_on_one_unknown_have_the_possibility_that_its_number_gives(
    solve, number, event, possibility, necessity
):
    X = solve([[1]], [number], variables=["x"])
    assert_near([X.possibility(event), X.necessity(event)], [possibility, necessity])


def test_necessity_is_at_most_the_height(solve):
    X = solve([[1], [1]], [(0, 1, 2), (1, 2, 3)])
    assert_near([X.possibility("x1 >= 0"), X.necessity("x1 >= 0"), X.necessity("x1 <= 1.9")], [0.5] * 3)
    assert solve([[1], [1]], [0, 1]).necessity("x1 >= 0") == 0


def test_a_conflict_leaves_out_the_innocent_and_weighs_in_spreads(solve):
    X = solve([[1, 0], [0, 1], [1, 0], [1, 0]], [(0, 1, 2), (0, 1, 2), (0, 3, 4), (-9, 2, 9)])
    assert_near(X.height, 0.5)
    assert (X.conflict().equations, X.conflict().bounds) == (("eq1", "eq3"), ())
    assert_near(X.conflict().weights, [1 / 4, 3 / 4])


def test_a_conflict_names_crisp_equations_and_bounds_but_doubts_the_reading(solve):
    X = solve(
        [[1, 1, -1], [0, 0, 1], [1, 0, 0]], [0, (8, 10, 12), (0, 1, 9)], bounds=[(0, 3), (0, 4), (0, 99)]
    )
    conflict = X.conflict()
    assert (X.is_empty, conflict.equations, conflict.bounds) == (True, ("eq1", "eq2"), ("x1", "x2"))
    assert conflict.weights.tolist() == [0, 1]
    with pytest.raises(fl.InputError, match=r"empty.*eq1, eq2 within the bounds"):
        X.marginal("x1")


def test_a_repair_moves_the_reading_with_the_widest_spread(solve):
    X = solve([[1], [1]], [(0, 1, 2), (4, 7, 8)])
    repair = X.repair()
    assert_near([repair.factor, *repair.shifts], [1.5, 0, -6])
    assert_near(solve(repair.system).height, 1)


def test_no_stretch_repairs_crisp_equations_and_none_is_needed_at_height_1(solve):
    assert solve([[1], [1]], [0, 1]).repair().factor == inf
    X = solve([[1]], [(0, 1, 2)])
    assert (X.repair().factor, X.repair().shifts.tolist(), X.conflict()) == (0, [0], None)


def test_many_readings_of_one_unknown_are_repaired_to_their_median():
    peaks = np.random.default_rng(0).normal(size=20_001)
    repair = fl.solve(np.ones((len(peaks), 1)), peaks[:, None] + [-1, 0, 1]).repair()
    assert_near(repair.shifts, np.median(peaks) - peaks)


def test_new_right_hand_sides_leave_the_old_solution_alone(solve):
    X = solve([[1, 1], [1, -1]], [(2, 3, 5), (0, 1, 2)], variables=["x", "y"], bounds=(0, None))
    Y = X.with_rhs([(0, 1, 2), (1, 2, 3)])
    assert_near([X.height, *X.best, Y.height, *Y.best], [1, 2, 1, 0.5, 1.5, 0])
    assert (Y.variables, Y.exact) == (X.variables, X.exact)


def test_a_quantity_is_narrower_than_the_sum_of_its_marginals(solve):
    X = solve([[1, 1, 1], [1, -1, 1]], [(2, 3, 5), (0, 1, 2)], variables=["x", "y", "z"])
    assert_near(X.marginal("x + y + z").breakpoints, [[2, 0], [3, 1], [5, 0]])
    assert_near(X.marginal("2y + 10").breakpoints, [[10, 0], [12, 1], [15, 0]])
    assert_near(X.marginal([1, 0, 1]).support, [1, 3.5])
    assert X.marginal("x").support == (-inf, inf)


def test_a_marginal_bends_where_another_equation_takes_over(solve):
    number = solve([[1], [1]], [(0, 4, 8), (2, 3, 5, 5)]).marginal(0)
    assert_near(number.breakpoints, [[2, 0], [F(8, 3), F(2, 3)], [4, 1], [5, 0.75], [5, 0]])


@pytest.mark.parametrize("huge", [1e9, 1e30])
def test_a_huge_bound_costs_the_near_corners_no_digits(huge):
    X = fl.solve([[1, -1], [1, 1]], [(0, 1, 2), (3, 4, inf, inf)], bounds=(-huge, huge))
    assert_near(X.ranges([0, 1])[:, :, 0], [[1.5, 0.5], [2.5, 1.5]])
    assert_near(X.support.vertices[:2], [[1.5, 1.5], [2.5, 0.5]])
    assert_near(X.marginal(0).breakpoints[:2], [[1.5, 0], [2.5, 1]])
    assert_allclose(X.support.volume(), 2 * huge, rtol=1e-8)


def test_a_huge_bound_costs_a_large_system_no_digits_either():
    A = np.random.default_rng(0).integers(1, 9, (1, 40)) * 0.1
    A = np.vstack([A, np.eye(40)[1:2] - np.eye(40)[2:3], A + np.eye(40)[0]])
    X = fl.solve(A, [(0, 1, 2), (0, 1, inf, inf), (2, 4, 6)], bounds=(-1e12, 1e12))
    assert_near(X.ranges([0.5], variables=[0]), [[[1.5, 4.5]]])
    assert_near(X.membership(X.best), 1)


@pytest.mark.parametrize("case", ["plain", "bounded", "crisp", "bell", "empty", "line"])
def test_the_memberships_of_many_points_follow_the_definition(case):
    rng = np.random.default_rng(0)
    A, peaks, spreads = rng.normal(size=(20, 3)), rng.uniform(-0.5, 0.5, 20), rng.uniform(1, 3, (2, 20))
    points, bound = rng.normal(scale=0.4, size=(15_000, 3)), 0.3 if case == "bounded" else np.inf
    A[:, 2] *= case != "line"
    A[0], peaks[0] = (0, 1, 0), 9 * (case == "empty")
    points[::2, 1] = 0
    b = list(zip(peaks - spreads[0], peaks, peaks + spreads[1], strict=True))
    misses = points @ A.T - peaks
    grades = (1 - np.maximum(-misses / spreads[0], misses / spreads[1])).clip(0)
    if case == "crisp":
        b[0], grades[:, 0] = 0, misses[:, 0] == 0
    if case == "bell":
        b[0], grades[:, 0] = fl.gaussian(0, 0.5), np.exp(-2 * misses[:, 0] ** 2)
    expected = grades.min(axis=1) * (abs(points) <= bound).all(axis=1)
    assert_allclose(fl.solve(A, b, bounds=(-bound, bound)).membership(points), expected, atol=1e-12)
