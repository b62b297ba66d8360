import math
import pickle
from fractions import Fraction as F

import numpy as np
import pytest

import fuzzylin as fl
from fuzzylin.numbers.column import FuzzyColumn

INF = math.inf
BELL = math.sqrt(2 * math.log(2))  # where a Gaussian has membership 1/2, in standard deviations

NUMBERS = [
    (fl.crisp(2), (2, 2), {2: 1, 2.1: 0}, 2),
    (fl.interval(1, 3), (1, 3), {1: 1, 0.9: 0}, 2),
    (fl.triangular(0, 1, 5), (0.5, 3), {0: 0, 0.25: 0.25, 4: 0.25}, 2),
    (fl.trapezoidal(0, 0, 1, 2), (0, 1.5), {0: 1, -0.1: 0, 1.5: 0.5}, 7 / 9),
    (fl.trapezoidal(-INF, -INF, 5, 6), (-INF, 5.5), {-1e300: 1, 5.75: 0.25}, -INF),
    (fl.piecewise([0, 0.5, 1], [0, 3, 4], [8, 5, 4]), (3, 5), {1.5: 0.25, 4.5: 0.75}, 4),
    (fl.parametric(lambda r: r**2, lambda r: 1), (0.25, 1), {0.09: 0.3, 1: 1, 1.1: 0, 0: 0}, 0.6),
    (fl.parametric(math.sqrt, lambda r: 2 - math.sqrt(r)), (0.5**0.5, 2 - 0.5**0.5), {0.3: 0.09}, 1),
    (fl.gaussian(1, 2), (1 - 2 * BELL, 1 + 2 * BELL), {1: 1, 3: math.exp(-0.5)}, 1),
]


@pytest.mark.parametrize(("number", "half", "grades", "centroid"), NUMBERS)
def test_each_kind_has_its_cut_memberships_and_centroid_also_after_pickling(number, half, grades, centroid):
    number = pickle.loads(pickle.dumps(number))
    assert number.cut(0.5) == pytest.approx(half)
    assert number.membership(list(grades)) == pytest.approx(list(grades.values()))
    assert number.centroid() == pytest.approx(centroid)


@pytest.mark.parametrize(("number", "half"), [case[:2] for case in NUMBERS])
def test_arithmetic_acts_on_cuts_as_on_intervals(number, half):
    result = 1 - np.float64(2) * number + fl.triangular(0, 2, 6)
    assert result.cut(0.5) == pytest.approx((1 - 2 * half[1] + 1, 1 - 2 * half[0] + 4))


def test_a_column_cuts_all_its_numbers_at_once():
    lower, upper = FuzzyColumn.of(case[0] for case in NUMBERS).cut(0.5)
    np.testing.assert_allclose(np.column_stack([lower, upper]), [case[1] for case in NUMBERS])


def test_breakpoints_run_from_level_0_back_to_level_0_without_straight_joints():
    number = fl.piecewise([0, 0.5, 1], [0, 3, 4], [8, 6, 4])
    assert number.breakpoints.tolist() == [[0, 0], [3, 0.5], [4, 1], [8, 0]]


def test_a_side_that_is_undefined_at_level_0_runs_off_to_infinity():
    assert fl.parametric(math.log, lambda r: 1).support == (-INF, 1)


def test_decimal_corners_add_without_rounding():
    assert fl.triangular(0.1, 0.2, 0.3) + 0.2 == fl.triangular(0.3, 0.4, F(1, 2))


def test_a_number_cannot_be_changed():
    with pytest.raises(AttributeError):
        fl.crisp(1).height = 2


@pytest.mark.parametrize(
    ("make", "arguments", "message"),
    [
        (fl.triangular, (12, 10, 14), "low 12 is above peak 10"),
        (fl.interval, (0, math.nan), "NaN"),
        (fl.crisp, (INF,), "finite"),
        (fl.crisp, (None,), "real number"),
        (fl.gaussian, (0, 0), "sd above 0"),
        (fl.piecewise, ([0, 0.5], [0, 1], [3, 2]), "rise from 0 to 1"),
        (fl.piecewise, ([0, 0.5, 1], [0, 2, 1], [5, 4, 3]), "must lie inside"),
        (fl.parametric, (lambda r: -r, lambda r: 1), "never to fall"),
        (fl.parametric, (lambda r: 3 * r, lambda r: 2 - r), "sides cross"),
        (fl.parametric, (1, 2), "function of the level"),
        (fl.crisp(1).cut, (1.5,), r"\[0, 1\]"),
        (fl.crisp(1).membership, (math.nan,), "NaN"),
    ],
)
def test_a_bad_argument_is_refused_with_its_cause(make, arguments, message):
    with pytest.raises(fl.InputError, match=message):
        make(*arguments)
