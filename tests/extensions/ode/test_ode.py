"""`solve_ode`, against closed forms and the matrix exponential."""

import json
import math
import pickle
from pathlib import Path

import numpy as np
import pytest
from scipy.linalg import expm

import fuzzylin as fl

CASES = json.loads((Path(__file__).parents[2] / "cases" / "extensions.json").read_text())
INF, PI = math.inf, math.pi


def triangle(number):
    return [number.support[0], number.core[0], number.support[1]]


def close(values):
    return pytest.approx(values, rel=1e-12, abs=0)


@pytest.mark.parametrize("case", CASES["differential equations"], ids=lambda case: case["name"])
def test_checked_cases_have_their_triangles(case):
    x = fl.solve_ode(case["coefficients"], case["conditions"])
    assert triangle(x.at(case["t"])) == close(case["triangle"])


@pytest.mark.parametrize("seed", range(15))
def test_any_conditions_agree_with_the_matrix_exponential(seed):
    rng = np.random.default_rng(seed)
    order = rng.integers(1, 6)
    coefficients = [1, *rng.integers(-3, 4, order - 1), rng.choice([-2, 1])]
    companion = np.vstack([np.eye(order)[1:], -np.array(coefficients[:0:-1])])

    def row(t, derivative):
        return (np.linalg.matrix_power(companion, derivative) @ expm(companion * t))[0]

    places = [(rng.uniform(-1, 1), int(rng.integers(0, order + 2))) for _ in range(order + seed % 3)]
    rows, state = np.array([row(*place) for place in places]), rng.normal(size=order)
    values = (rows @ state + rng.uniform(-0.3, 0.3, len(rows)))[:, None] + [-1, 0, 2]
    x = fl.solve_ode(coefficients, [(*place, value) for place, value in zip(places, values, strict=True)])
    plain = fl.solve(rows, values)
    assert x.height == pytest.approx(plain.height, abs=1e-8)
    for derivative in (0, 2):
        expected = [[plain.marginal(row(t, derivative)).cut(level) for t in (0.3, 2)] for level in (0, 0.5)]
        np.testing.assert_allclose(x.ranges([0.3, 2], [0, 0.5], derivative=derivative), expected, rtol=1e-7)
        assert x.at(2, derivative).cut(0.5) == pytest.approx(expected[1][1], rel=1e-7)
    assert x.best([0.3, 2]) == pytest.approx([row(t, 0) @ plain.best for t in (0.3, 2)], rel=1e-6)


def test_repeated_complex_roots_give_growing_waves():
    # (D² + 1)² x = 0, and x = (sin t − t cos t) / 2 has x''' = 1 at 0.
    x = fl.solve_ode([1, 0, 2, 0, 1], [(0, 0, 0), (0, 1, 0), (0, 2, 0), (0, 3, (1, 2, 4))])
    assert triangle(x.at(10)) == close(np.array([1, 2, 4]) * (math.sin(10) - 10 * math.cos(10)) / 2)


def test_roots_that_only_rounding_parts_act_as_one():
    x = fl.solve_ode(np.poly([-0.1] * 3), [(0, 0, 0), (0, 1, 0), (0, 2, (2, 4, 6))])
    assert triangle(x.at(5)) == close(np.array([1, 2, 3]) * 25 * math.exp(-0.5))


def test_a_boundary_layer_keeps_its_digits():
    x = fl.solve_ode([1, 0, -1e8], [(0, 0, (1, 2, 3)), (1, 0, (4, 5, 7))])  # e^10000 is no float
    assert triangle(x.at(0.01)) == close(np.array([1, 2, 3]) * math.exp(-100))
    assert triangle(x.at(0.9999)) == close(np.array([4, 5, 7]) * math.exp(-1))


def test_stiff_roots_leave_the_slow_mode():
    x = fl.solve_ode([1, 10**9 + 1, 10**9], [(0, 0, (1, 2, 3)), (0, 1, 0)])  # roots −1 and −1e9
    assert triangle(x.at(50)) == close(np.array([1, 2, 3]) * math.exp(-50) / (1 - 1e-9))


def test_a_growing_mode_that_is_absent_does_not_cancel():
    assert fl.solve_ode([1, 0, -1], [(0, 0, 1), (0, 1, -1)]).at(40).core == close([math.exp(-40)] * 2)


def test_values_past_the_floats_are_refused():
    with pytest.raises(fl.NumericalError, match="grow past"):
        fl.solve_ode([1, -1], [(0, 0, (1, 2, 3))]).at(1000)


def test_a_time_so_far_that_its_rounding_decides_is_refused_unless_all_has_decayed():
    for coefficients in ([1, 0, 1], [1, -1]):
        with pytest.raises(fl.NumericalError, match="beyond recognition"):
            fl.solve_ode(coefficients, [(0, 0, (0, 1, 2))]).at(1e17)
    assert fl.solve_ode([1, 1], [(0, 0, (0, 1, 2))]).at(1e17).support == (0, 0)


@pytest.mark.parametrize(
    ("coefficients", "start", "half_period"),
    [([1, 0, 1], 0, PI), ([1, 0, PI**2], 0, 1), ([1, 0, 1], 1e6, PI), ([1, 0, 2], 0, 101 * PI / 2**0.5)],
)
def test_resonance_is_seen_through_the_rounding(coefficients, start, half_period):
    # x(end) = −x(start), so the two conditions bear on one value, and the sine is free.
    x = fl.solve_ode(coefficients, [(start, 0, (0, 1, 2)), (start + half_period, 0, (-1, 0, 1))])
    assert (x.rank, x.height) == (1, pytest.approx(0.5))
    assert x.at(start + 2 * half_period).support == pytest.approx((0, 1))
    assert x.at(start + half_period / 3).support == (-INF, INF)
    assert fl.solve_ode(coefficients, [(start, 0, 1), (start + half_period, 0, (0, 1))]).is_empty


def test_near_resonance_is_not_resonance():
    x = fl.solve_ode([1, 0, 1], [(0, 0, 0), (PI - 1e-9, 0, (1, 2, 3))])
    assert x.rank == 2 and triangle(x.at(PI / 2)) == pytest.approx([1e9, 2e9, 3e9], rel=1e-6)


def test_too_few_conditions_bound_only_what_they_fix():
    x = fl.solve_ode([1, 0, 0], [(2, 1, (1, 2, 3))])
    assert x.at(5).support == (-INF, INF) and triangle(x.at(5, derivative=1)) == [1, 2, 3]
    assert fl.solve_ode([1, 1], []).ranges([0], [1]).tolist() == [[[-INF, INF]]]


def test_too_many_conditions_lower_the_height_and_are_named():
    x = fl.solve_ode([1, 0], [(0, 0, (0, 1, 2)), (1, 0, (1, 2, 3)), (2, 0, (0, 5))], variable="y")
    assert (x.height, x.best(7)) == pytest.approx((0.5, 1.5))
    assert x.conflict().equations == ("y(0)", "y(1)") and np.isnan(x.ranges([0], [0.6])).all()


def test_crisp_conditions_that_repeat_each_other_agree():
    x = fl.solve_ode([1, 0, 1], [(t, 0, math.sin(t)) for t in (0.5, 1, 2, 3)] + [(0, 1, (0, 1, 2))])
    assert x.height == pytest.approx(1) and x.at(4).support == close([math.sin(4)] * 2)


def test_an_empty_solution_has_no_values():
    x = fl.solve_ode([1, 0, 0], [(0, 2, (1, 2, 3))])  # x'' is 0 for every solution
    assert x.is_empty and x.height == 0 and x.best([0]) is None and np.isnan(x.ranges([0])).all()
    with pytest.raises(fl.InputError, match=r"no function meets x''\(0\)"):
        x.at(0)


def test_a_derivative_past_the_order_follows_from_the_equation():
    x = fl.solve_ode([1, -2], [(0, 10, (1024, 2048, 4096))])
    assert triangle(x.at(0)) == close([1, 2, 4])


@pytest.mark.parametrize("unit", [1e-8, 1e8])
def test_answers_follow_a_change_of_the_unit_of_time(unit):
    x = fl.solve_ode(
        [unit**2, 0, 1], [(0, 0, (0, 1, 2)), (0, 1, np.array([1, 2, 4]) / unit), (unit, 0, (-9, 9))]
    )
    assert triangle(x.at(unit * PI / 4)) == close(np.array([1, 3, 6]) / 2**0.5)


def test_curved_and_one_sided_values_pass_through():
    x = fl.solve_ode([1, 0, 1], [(0, 0, fl.gaussian(1, 2)), (0, 1, "<= (1, 2, 3)")])
    assert x.at(PI).cut(math.exp(-0.5)) == pytest.approx((-3, 1))
    assert x.at(PI / 2).support == (-INF, 3)


def test_a_solution_survives_pickling_and_has_a_short_repr():
    x = pickle.loads(pickle.dumps(fl.solve_ode([1, 0, 1], [(0, 0, (0, 1, 2))])))
    assert repr(x) == "<Solution of an ODE of order 2 with 1 condition: height 1, 1 free constant>"


@pytest.mark.parametrize(
    ("coefficients", "conditions", "message"),
    [
        ([1], [], "two or more"),
        ([0, 1, 1], [], "not to be 0"),
        ([1, math.nan], [], "finite"),
        ([1, 1], 1, "conditions: expected a list"),
        ([1, 1], [(0, 1)], r"condition 1: expected \(t, derivative, value\)"),
        ([1, 1], [(0, 0, 1), (INF, 0, 1)], "condition 2, t: expected a finite"),
        ([1, 1], [(0, -1, 1)], "condition 1, derivative"),
        ([1, 1], [(0, 0.5, 1)], "condition 1, derivative"),
        ([1, 1], [(0, 0, (3, 2, 1))], "condition 1, value: low 3 is above"),
    ],
)
def test_bad_input_is_named(coefficients, conditions, message):
    with pytest.raises(fl.InputError, match=message):
        fl.solve_ode(coefficients, conditions)


def test_a_huge_order_is_refused():
    with pytest.raises(fl.TooLargeError, match="order 999"):
        fl.solve_ode([1] * 1000, [])


def test_the_best_function_has_no_arbitrary_part_where_constants_are_free():
    assert fl.solve_ode([1, 0, 1], [(0, 0, (0, 1, 2))]).best([1, 2]) == close([math.cos(1), math.cos(2)])
    assert fl.solve_ode([1, 0, 0, 0], [(0, 1, (0, 1, 2))]).best([1, 2]) == close([1, 2])
