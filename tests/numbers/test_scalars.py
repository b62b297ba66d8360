import math
from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest

import fuzzylin as fl
from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import (
    checked_levels,
    fraction,
    fractions,
    number_array,
    scalar,
    show,
    whole_number,
)


def test_a_float_is_read_as_its_shortest_decimal():
    assert [fraction(value) for value in (0.1, 1e23, -2.0, math.inf)] == [F(1, 10), 10**23, -2, math.inf]


def test_text_and_decimals_are_read_exactly():
    assert [scalar(value, "v") for value in ("1/3", " 1e-30", Decimal("0.1"))] == [
        F(1, 3),
        F(1, 10**30),
        F(1, 10),
    ]


@pytest.mark.parametrize("value", ["1e999999999", "1e301", "9" * 1001, "1/0", "nan", 10**400], ids=range(6))
def test_a_value_past_the_limits_is_refused(value):
    with pytest.raises(InputError, match=r"^v: expected"):
        scalar(value, "v")


def test_a_large_integer_beside_a_float_is_not_rounded():
    assert number_array([2**53 + 1, 0.5], "v").tolist() == [2**53 + 1, 0.5]


def test_levels_come_as_fractions_in_exact_mode():
    assert checked_levels([0, 0.1, "1/3"], exact=True).tolist() == [0, F(1, 10), F(1, 3)]


def test_a_shown_number_loses_nothing():
    assert [show(value) for value in (2.0, -0.0, F(1, 10), F(1, 3))] == ["2", "0", "0.1", "1/3"]


@pytest.mark.parametrize("count", [10**400, -(10**400)], ids=["positive", "negative"])
def test_a_count_past_the_floats_is_bad_input(count):
    with pytest.raises(InputError, match="max_vertices: expected a whole number"):
        whole_number(count, "max_vertices", 1)


def test_a_short_float_is_the_decimal_that_it_prints_as_and_a_duration_is_no_number():
    assert fl.triangular(*np.float32([0.1, 0.2, 0.3])).support == (0.1, 0.3)
    for call in fl.crisp, fl.crisp(1).membership:
        with pytest.raises(fl.InputError):
            call(np.timedelta64(1, "h"))


@pytest.mark.parametrize(
    ("last", "expected"), [(7.0, F(7)), (0.1, F(1, 10)), (1e22, F(10**22)), (-np.inf, -np.inf)]
)
def test_whole_floats_become_fractions_whatever_stands_beside_them(last, expected):
    found = fractions([-3.0, 0.0, 2.0**52 + 1, last]).tolist()
    assert found == [-3, 0, 2**52 + 1, expected]
    assert [type(value) for value in found] == [F, F, F, type(expected)]
