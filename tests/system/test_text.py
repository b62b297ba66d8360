import math
from fractions import Fraction as F

import pytest
from scipy import sparse

import fuzzylin as fl
from fuzzylin.system.model import in_arithmetic


def test_a_number_may_be_one_sided_and_holds_no_unknown():
    assert fl.number("<= (8, 10, 12)") == fl.trapezoidal(-math.inf, -math.inf, 10, 12)
    with pytest.raises(fl.InputError, match="column 5: expected a number"):
        fl.number("1 + x")


def test_added_equations_keep_fractions_and_bounds_and_bring_new_unknowns():
    base = fl.System([[F(1, 3), 0.1]], [(0, F(1, 7), 1)], bounds=(0, F(5, 3)))
    system = in_arithmetic(base.with_equations("z - 1/9 x2 = 2"), True)
    assert system.variables == ("x1", "x2", "z")
    assert system.A.tolist() == [[F(1, 3), F(1, 10), 0], [0, F(-1, 9), 1]]
    assert system.b.corners.T.tolist() == [[0, F(1, 7), F(1, 7), 1], [2, 2, 2, 2]]
    assert system.bounds.tolist() == [[0, F(5, 3)], [0, F(5, 3)], [-math.inf, math.inf]]
    assert base.shape == (1, 2)


@pytest.mark.parametrize("text", ["x1 = 2", "x1/3 = 2"])
def test_a_sparse_system_stays_sparse_with_more_equations(text):
    system = fl.System(sparse.identity(1000, format="csr"), [0] * 1000).with_equations(text)
    assert sparse.issparse(system.A)
    assert (system.shape, system.A.nnz) == ((1001, 1000), 1001)


def test_new_default_names_avoid_those_in_use():
    system = fl.parse("x = 1\nx = 2\nx = 3").without("eq1").with_equations("x = 4\neq4: x = 5")
    assert system.equations == ("eq2", "eq3", "eq5", "eq4")
    with pytest.raises(fl.InputError, match="already used in the system"):
        system.with_equations("eq2: x = 6")
