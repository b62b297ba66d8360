"""Points and quantities from pandas go by their labels."""

import pandas as pd
import pytest

import fuzzylin as fl

X = fl.solve([[-1, 2], [3, 4], [2, -1]], [(-1, 1, 3), (15, 17, 20), (2, 3, 6)], variables=["x", "y"])


def test_labelled_points_may_come_in_any_order():
    assert X.membership(pd.Series({"y": 2, "x": 3})) == pytest.approx(2 / 3)
    assert X.membership(pd.DataFrame({"y": [2, 3], "x": [3, 2]})) == pytest.approx([2 / 3, 0])
    assert X.cut(0.5).contains(pd.Series({"y": 2, "x": 3}))


def test_a_labelled_quantity_may_come_in_any_order():
    assert X.marginal(pd.Series({"y": 1, "x": 0})).support == pytest.approx((6 / 5, 29 / 10))


def test_a_name_in_the_wrong_place_is_refused():
    with pytest.raises(fl.InputError, match="column 2: expected the label 'y', got 'z'"):
        X.membership(pd.DataFrame({"y": [2], "z": [3]}))


def test_fuzzy_coefficients_are_sent_to_solve_fuzzy():
    with pytest.raises(fl.InputError, match="solve_fuzzy"):
        fl.solve([[(1, 2, 3)]], [1])
