"""The diagnosis of ratio readings and of fuzzy coefficients, by hand and against independent solvers."""

from fractions import Fraction

import numpy as np
import pytest
from assayed_diagnosis import (
    check_conflict,
    check_least_squares,
    check_repair,
    check_suspects,
    plant_with_a_fault,
    solved,
)
from assayed_plants import OUTSIDE, Plant
from numpy.testing import assert_allclose
from scipy.optimize import minimize_scalar

import fuzzylin as fl

ORE = """
@bounds ore >= 0
weigher: ore = 100 ± 10
metal: cu = 2 ± 0.2
assay: 100 cu / ore = 4 ± 1
second: 100 cu / ore = 2.1 ± 0.5
"""


@pytest.mark.parametrize("exact", [False, True])
def test_a_wrong_assay_is_suspected_and_implied_as_an_assay(exact):
    X = fl.solve(fl.parse(ORE), exact=exact)
    (found,) = X.suspects()
    # The weigher and the metal allow 1.8/110 to 2.2/90, and the second assay allows 1.6 to 2.6.
    assert found.equations == X.relaxed(1).outliers == ("assay",) == X.table().suspects
    assert found.implied[0].support == pytest.approx((180 / 110, 220 / 90))
    assert "assay" in X.conflict().equations and sum(X.conflict().weights) == pytest.approx(1)
    assert X.relaxed(1).ranges([0])[0].astype(float).ravel() == pytest.approx([90, 110, 1.8, 2.2])


@pytest.mark.parametrize("exact", [False, True])
def test_repair_stretches_or_shifts_the_ratio_itself(exact):
    found = fl.solve(fl.parse(ORE).without("second"), exact=exact).repair()
    # 100 (2 + k/5) = (4 − k)(100 − 10 k) has the root below, and moving the assay by 2 spreads is cheapest.
    assert float(found.factor) == pytest.approx(8 - 44**0.5)
    assert_allclose(found.shifts.astype(float), [0, 0, -2], atol=1e-9)
    assert fl.solve(found.system, exact=exact).height == pytest.approx(1)


def test_a_ratio_with_no_spread_holds_in_repair_and_in_least_squares():
    X = fl.solve(fl.parse("@bounds b >= 0\nsplit: a / b = 2\nA: a = 12 ± 1\nB: b = 4 ± 1"))
    assert_allclose(X.repair().shifts, [0, 0, 2], atol=1e-9)
    assert_allclose(X.least_squares().point, [5.6, 11.2] if X.variables[0] == "b" else [11.2, 5.6])


@pytest.mark.parametrize("seed", range(5))
def test_the_diagnosis_of_a_plant_agrees_with_plain_programs(seed, tmp_path):
    plant = plant_with_a_fault(seed, 4)
    X = solved(plant, tmp_path)
    if X.height == 1:
        assert X.conflict() is None and plant.has_point(1 - 1e-6)
        return
    for check in check_conflict, check_suspects, check_repair:
        check(plant, X)


# Each stream is (from, to). `true` holds the flows and then the flows of each metal, which meet the balances
# and are the reference's start. `readings` holds the flows and then the grades.
FAULTY_PLANTS = {
    "a cell whose concentrate reads 28% for 20%": Plant(
        streams=[(OUTSIDE, 0), (0, OUTSIDE), (0, OUTSIDE)],
        headers=["Cu %"],
        true=np.array([[100, 8, 92], [2.06, 1.6, 0.46]]),
        readings=np.array([[101, 8.1, 91], [2.1, 28, 0.49]]),
        tolerances=np.array([[0.02, 0.05, 0.05], [0.05, 0.05, 0.1]]),
    ),
    "unmetered products, and a feed that reads 2.1 g/t for 3.3": Plant(
        streams=[(OUTSIDE, 0), (0, OUTSIDE), (0, OUTSIDE)],
        headers=["Cu %", "Au g/t"],
        true=np.array([[100, 10, 90], [2.45, 2, 0.45], [330, 240, 90]]),
        readings=np.array([[99, np.nan, np.nan], [2.4, 20.3, 0.51], [2.1, 24.5, 0.98]]),
        tolerances=np.array([[0.02] * 3, [0.05] * 3, [0.1] * 3]),
    ),
    "an unmetered recycle, and a middle stream that reads 42 for 30": Plant(
        streams=[(OUTSIDE, 0), (0, 1), (0, OUTSIDE), (1, OUTSIDE), (1, 0)],
        headers=["Cu %"],
        true=np.array([[100, 30, 90, 10, 20], [2.95, 3.3, 0.45, 2.5, 0.8]]),
        readings=np.array([[101, 42, 89, 10.2, np.nan], [2.9, 11.2, 0.52, 24.6, 4.1]]),
        tolerances=np.array([[0.02, 0.1, 0.05, 0.05, 0.05], [0.05] * 5]),
    ),
}


@pytest.mark.parametrize("plant", FAULTY_PLANTS.values(), ids=FAULTY_PLANTS)
def test_least_squares_agrees_with_a_nonlinear_solver(plant, tmp_path):
    check_least_squares(plant, solved(plant, tmp_path))


def test_least_squares_asks_for_a_bound_if_its_optimum_lies_at_an_infinite_flow():
    # The blend assays below both of its parts, so every further tonne of the poorer part improves the fit.
    text = """
        @bounds ore, sand, blend >= 0
        blend = ore + sand
        blend_cu = ore_cu + sand_cu
        ore = 100 ± 2
        100 ore_cu / ore = 2 ± 0.1
        100 sand_cu / sand = 1 ± 0.1
        100 blend_cu / blend = 0.9 ± 0.1
    """
    with pytest.raises(fl.NumericalError, match="add a reading or an upper bound"):
        fl.solve(fl.parse(text)).least_squares()

    def chi_squared(ore):
        """At 1000 of sand. The three assays, of variance 0.01/6, are bound by one linear balance."""
        share = ore / (ore + 1000)
        miss = 2 * share + (1 - share) - 0.9
        return 6 * (ore - 100) ** 2 / 4 + 600 * miss**2 / (share**2 + (1 - share) ** 2 + 1)

    found = fl.solve(fl.parse(text + "    sand <= 1000")).least_squares()
    assert found.point[found.variables.index("sand")] == pytest.approx(1000)
    assert found.chi_squared == pytest.approx(minimize_scalar(chi_squared, (99, 101)).fun)


def fuzzy_line(exact=False):
    """(2 ± 1) x = 12 ± 1, and two readings of x near 1."""
    return fl.solve_fuzzy(
        [[(1, 2, 3)], [1], [1]], ["12 ± 1", "1 ± 1", "1 ± 2"], bounds=(0, None), exact=exact
    )


def test_an_equation_with_a_fuzzy_coefficient_implies_the_range_of_its_left_side():
    (found,) = fuzzy_line(exact=True).suspects()
    assert found.equations == ("eq1",) and found.implied[0].support == (0, 6)
    assert found.implied[0].cut(Fraction(1, 2)) == (Fraction(3, 4), Fraction(15, 4))
    assert fuzzy_line().relaxed(1).ranges([0]).ravel() == pytest.approx([0, 2])


def test_repair_stretches_a_fuzzy_coefficient_too():
    found = fuzzy_line().repair()
    assert found.factor == pytest.approx(14**0.5 - 2)  # (2 + k)(1 + k) = 12 − k
    assert fl.solve_fuzzy(found.system).height == pytest.approx(1)


def test_least_squares_takes_a_fuzzy_coefficient_as_one_more_reading():
    def chi_squared(x):
        return 6 * ((2 * x - 12) ** 2 / (1 + x**2) + (x - 1) ** 2 + (x - 1) ** 2 / 4)

    expected, found = minimize_scalar(chi_squared, (1, 3), tol=1e-12), fuzzy_line().least_squares()
    assert (found.point[0], found.chi_squared) == pytest.approx((expected.x, expected.fun))
