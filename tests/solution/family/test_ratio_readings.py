"""Systems with ratio readings, against values worked out by hand and against plain bisection."""

import math
import pickle
from fractions import Fraction

import numpy as np
import pytest
from assayed_plants import faults, random_plant
from scipy.optimize import brentq

import fuzzylin as fl

SPLIT = "@bounds a, b, c >= 0\na = b + c\nfeed: a = 10 ± 1\ntails: c = 5 ± 1\nshare: b / a = {}"
# With s = 1 − α, the top has a = 10 − s, c = 5 + s and b / a = 0.4 + s / 10. So s² − 26 s + 10 = 0.
SLACK = 13 - math.sqrt(159)
TWO_ASSAYS = (
    "@bounds a, b, c >= 0\nlab: a / b = 1 ± 0.1\nprobe: a / b = 1.15 ± 0.1\nb + c = 10 ± 1\nc = 9.5 ± 1"
)

both_arithmetics = pytest.mark.parametrize("exact", [False, True])


def solved(text, exact=False):
    return fl.solve(fl.parse(text), exact=exact)


def floats(values):
    return np.array(values, dtype=float)


@both_arithmetics
def test_the_height_is_the_root_of_a_quadratic(exact):
    X = solved(SPLIT.format("0.4 ± 0.1"), exact)
    assert X.height == pytest.approx(1 - SLACK, abs=1e-12)
    assert floats(X.best) == pytest.approx([10 - SLACK, 5 - 2 * SLACK, 5 + SLACK], abs=1e-11)
    assert not X.cut(X.height).is_empty and X.cut(X.height + 1e-6).is_empty


def test_exact_mode_gives_a_height_that_is_a_fraction():
    # b = 0.45 a makes c = 0.55 a, and 0.55 (10 − s) = 5 + s at s = 10/31.
    X = solved(SPLIT.format("0.45"), exact=True)
    assert X.height == Fraction(21, 31)
    assert X.best.tolist() == [Fraction(300, 31), Fraction(135, 31), Fraction(165, 31)]


def test_exact_ranges_are_those_of_the_two_half_spaces():
    # At level 0, b is least at a = 9 and c = 6, and greatest at a = 11 with half of it.
    X = solved(SPLIT.format("0.4 ± 0.1"), exact=True)
    assert X.ranges([0], variables=["b"]).tolist() == [[[3, Fraction(11, 2)]]]
    assert X.marginal("b").support == (3, Fraction(11, 2))


def test_a_point_is_graded_by_the_ratio_itself():
    X = solved(SPLIT.format("0.4 ± 0.1"))
    assert X.equation_memberships([10, 4.5, 5.5]) == pytest.approx([1, 1, 0.5, 0.5])
    assert X.membership([[10, 4.2, 5.8], [10, 5, 5], [10, 4.5, 5]]) == pytest.approx([0.2, 0, 0])


def test_a_zero_denominator_needs_a_zero_numerator():
    X = solved("@bounds b >= 0\na / b = 2 ± 1")
    assert X.membership([[0, 0], [1, 0], [-1, 0]]).tolist() == [1, 0, 0]


def test_constants_may_stand_above_and_below_the_bar():
    X = solved("@bounds x >= 0\n(2x + 1) / (x + 3) = (0.5, 1, 1.5)", exact=True)
    assert X.best.tolist() == [2] and X.ranges([0]).tolist() == [[[Fraction(1, 3), 7]]]


def test_a_one_sided_ratio_limits_one_side_only():
    X = solved("@bounds b >= 0\nb = 4\na / b <= (0.4, 0.5, 0.6)")
    assert X.ranges([0, 1], variables=["a"])[:, 0] == pytest.approx(np.array([[-np.inf, 2.4], [-np.inf, 2]]))


@pytest.mark.parametrize("mean", [0.4, 0.1])
def test_a_gaussian_ratio_meets_the_straight_sides_where_their_grades_are_equal(mean):
    def gap(s):
        return math.exp(-(((5 - 2 * s) / (10 - s) - mean) ** 2) / (2 * 0.03**2)) - (1 - s)

    X = solved(SPLIT.format(f"gaussian({mean}, 0.03)"))
    expected = 1 - brentq(gap, 0, 1, xtol=1e-15) if mean == 0.4 else math.exp(-((1 / 3 - mean) ** 2) / 0.0018)
    assert X.height == pytest.approx(expected, rel=1e-8)
    assert X.membership(X.best) == pytest.approx(expected, abs=1e-8)


@both_arithmetics
def test_a_ratio_with_a_bent_side_has_its_height_on_the_right_piece(exact):
    # The ratio is 0.45, where the falling side runs from (0.42, 0.5) to (0.5, 0).
    reading = fl.piecewise([0, 0.5, 1], [0.3, 0.35, 0.4], [0.5, 0.42, 0.4])
    X = solved("@bounds a >= 0\na = 20\nb = 9\nb / a = 1", exact).with_rhs([20, 9, reading])
    assert X.height == pytest.approx(5 / 16, abs=1e-12)


@both_arithmetics
def test_readings_that_no_flows_fit_give_an_empty_solution(exact):
    X = solved(SPLIT.format("0.1 ± 0.01"), exact)
    assert X.is_empty and X.best is None and X.support.is_empty and np.isnan(floats(X.ranges([0]))).all()


@both_arithmetics
def test_assays_that_agree_only_because_nothing_flows_get_a_warning(exact):
    # The assays part at level 1/4. With b = 0, the two meters on c meet at level 3/4.
    X = solved(TWO_ASSAYS, exact)
    assert X.height == pytest.approx(0.75, abs=1e-12) and floats(X.best) == pytest.approx([0, 0, 9.75])
    (warning,) = X.warnings
    assert "lab, probe" in warning and "nothing flows" in warning
    assert floats(X.ranges([0.2, 0.3], variables=["b"])[:, 0, 1]) == pytest.approx([2.1, 0])
    assert X.possibility("a / b >= 0") == pytest.approx(0.25, abs=1e-9)


def test_assays_that_part_hold_the_height_down_if_the_stream_has_to_flow():
    X = solved(TWO_ASSAYS.replace("c = 9.5 ± 1", "c <= 8"))
    assert X.height == pytest.approx(0.25, abs=1e-12) and not X.warnings


@both_arithmetics
def test_a_height_that_needs_an_endless_flow_is_reported_as_only_approached(exact):
    # The second ratio is the first plus 5 / b, so they meet at 0.975 only as b grows without limit.
    X = solved("@bounds a, b >= 0\na / b = 1 ± 0.1\n(a + 5) / b = 0.95 ± 0.1", exact)
    assert X.height == 0.75 and X.membership(X.best) > 0.75 - 1e-7
    assert "only approached" in X.warnings[0]


DILUTION = """
@bounds ore, recycle, pulp >= 0
pulp = ore + recycle
pulp_cu = ore_cu + recycle_cu
ore = 100 ± 2
ore = 101 ± 2
100 ore_cu / ore = 20 ± 1
100 recycle_cu / recycle = [1, 2]
100 pulp_cu / pulp = [0.5, {}]
"""


def test_a_height_that_rests_on_a_huge_unmetered_flow_gets_a_warning():
    # The two meters agree at level 3/4. To dilute the ore's 20% to 1% + d takes about 1900 / d of recycle.
    huge, ordinary = solved(DILUTION.format("1.00000001")), solved(DILUTION.format("1.5"))
    assert (huge.height, ordinary.height) == pytest.approx((0.75, 0.75))
    (warning,) = huge.warnings
    assert "over 1e8 times their usual size" in warning
    assert not ordinary.warnings


def test_ties_go_to_the_leximin_point_in_any_order_of_the_equations():
    # The meters on z hold the height at 0.1. The split is then still reconciled as if it stood alone.
    lines = [*SPLIT.format("0.4 ± 0.1").splitlines(), "z = 1 ± 1", "z = 2.8 ± 1"]
    for order in (lines, lines[::-1]):
        X = solved("\n".join(order))
        best = dict(zip(X.variables, X.best, strict=True))
        assert X.height == pytest.approx(0.1)
        assert best == pytest.approx({"a": 10 - SLACK, "b": 5 - 2 * SLACK, "c": 5 + SLACK, "z": 1.9})


def test_the_compromise_is_where_the_wish_meets_the_curved_range():
    # The least a at level α is (9 + α)(1 + α), from 9 to 20. The wish allows 20 − 11 α, so α² + 21 α = 11.
    found = solved("@bounds b >= 0\nb = 10 ± 1\na / b = 2 ± 1").minimize("a")
    level = (math.sqrt(485) - 21) / 2
    assert (found.level, found.value) == pytest.approx((level, 20 - 11 * level))


def test_a_cut_is_a_polyhedron_that_can_be_sampled():
    cut = solved("@bounds b >= 0\nb = 10 ± 2\na / b = 2 ± 1").cut(0.5)
    assert sorted(cut.vertices.round(9).tolist()) == [[9, 13.5], [9, 22.5], [11, 16.5], [11, 27.5]]
    assert cut.volume() == pytest.approx(20)
    b, a = cut.sample(200, seed=0).T
    assert (abs(a / b - 2) <= 0.5).all() and (abs(b - 10) <= 1).all()


def test_a_solution_and_its_marginals_can_be_pickled():
    X = solved(SPLIT.format("0.4 ± 0.1"))
    again, number, ratio = pickle.loads(pickle.dumps((X, X.marginal("b"), X.marginal("b / a"))))
    assert again.height == X.height and number.support == pytest.approx((3, 5.5))
    assert ratio.support == pytest.approx((1 / 3, 0.5))


def test_the_general_form_is_refused_by_name():
    X = solved(SPLIT.format("0.4 ± 0.1"))
    assert not X.can("general")
    with pytest.raises(fl.InputError, match="needs a crisp A"):
        _ = X.general


def test_the_copper_and_zinc_circuit_has_its_known_flows_and_recoveries():
    X = fl.solve(fl.read("examples/copper_zinc.csv"))
    feed, copper, zinc, _ = X.variables[:4]
    assert X.height == 1 and X.best[1:4] == pytest.approx([259.27, 809.93, 1930.80], abs=0.005)
    assert X.marginal(f"100 {copper}.Cu / {feed}.Cu").core == pytest.approx((82.67, 82.67), abs=0.005)
    assert X.marginal(f"100 {zinc}.Zn / {feed}.Zn").core == pytest.approx((93.23, 93.23), abs=0.005)


@pytest.mark.parametrize(("seed", "nodes"), [(0, 2), (1, 3), (2, 5), (3, 8), (5, 200)])
def test_a_seeded_plant_agrees_with_plain_bisection(seed, nodes, tmp_path):
    plant, path = random_plant(seed, nodes=nodes), tmp_path / "plant.csv"
    path.write_text(plant.table())
    X = fl.solve(fl.read(path))
    assert faults(plant, X, np.random.default_rng(seed)) == []
    if nodes < 6:
        expected = plant.height()
        assert X.is_empty if expected is None else X.height == pytest.approx(expected, abs=1e-6)


def test_two_ratios_that_clash_on_a_flow_with_no_upper_limit_have_their_height():
    # Nothing limits the margin below the height. The two bells cross 1.5 standard deviations from each mean.
    X = solved("@bounds b >= 1\na / b = gaussian(1, 0.1)\na / b = gaussian(1.3, 0.1)")
    assert X.height == pytest.approx(math.exp(-1.125), rel=1e-9) and not X.warnings
    assert X.best[0] / X.best[1] == pytest.approx(1.15)


def test_gaussians_too_far_apart_for_floats_have_the_height_zero():
    X = solved("@bounds b >= 0\nb = 1\na = 9\na / b = gaussian(1, 0.1)")
    assert X.height == 0 and not X.is_empty and X.best.tolist() == [1, 9]


def test_a_strict_event_that_the_top_cut_meets_has_the_height():
    X = solved(SPLIT.format("0.4 ± 0.1"))
    assert X.possibility("b > 4") == X.height and X.possibility("b > 5.5") == 0
