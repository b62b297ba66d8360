"""Systems in which dual weights shrink, and values grow, by many decades. The answers come from derivations.

In a *chain*, each unknown (a stage) is a multiple (the gain) of its neighbour. A *kernel* fit is a sum of
Gaussian bumps about evenly spaced centres, whose tails have entries of every size.
"""

from fractions import Fraction

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse

import fuzzylin as fl

forms = pytest.mark.parametrize("form", [np.asarray, sparse.csr_array], ids=["dense", "sparse"])


def around(values, spreads):
    return np.column_stack([values - spreads, values, values + spreads])


def kernel(times, centres, width):
    return np.exp(-0.5 * ((times[:, None] - np.linspace(0, 1, centres)) * centres / width) ** 2)


def metered_chain(stages, gain):
    """Each stage is a share of the next, give or take 1. The first is 1.5 ± 1, and the last 0 ± 1."""
    A = np.vstack([(np.eye(stages) - gain * np.eye(stages, k=1))[:-1], np.eye(stages)[[0, -1]]])
    return A, around(1.5 * np.eye(stages + 1)[-2], 1)


@forms
@pytest.mark.parametrize(("centres", "width"), [(8, 0.3), (12, 0.5), (60, 0.5), (100, 0.7)])
def test_the_conflict_of_a_kernel_fit_has_one_more_equation_than_centres(centres, width, form):
    # A Gaussian kernel is strictly totally positive, so any fewer rows are independent.
    A = kernel(np.linspace(0, 1, 3 * centres), centres, width)
    values = A.sum(axis=1) + 0.15 * np.eye(len(A))[4]
    assert len(fl.solve(form(A), around(values, 0.1)).conflict().equations) == centres + 1


@forms
def test_a_bound_that_stops_only_a_kernels_tail_is_named(form):
    # Two readings differ by 0.15, but for y, which enters one of them as 1e-40 and the other as 1e-30.
    A = np.array([[1, 1e-40], [1, 1e-30]])
    conflict = fl.solve(form(A), around(np.array([1, 1.15]), 0.1), bounds=[(None, None), (0, 9)]).conflict()
    assert (conflict.equations, conflict.bounds) == (("eq1", "eq2"), ("x2",))


@pytest.mark.parametrize("bounds", [None, (0, None), (-9, 9)])
def test_the_rounding_of_a_sine_brings_no_equation_into_a_conflict(bounds):
    angles = 2 * np.pi * np.arange(36) / 12
    values = 2 + np.cos(angles) + np.sin(angles) + 0.4 * (np.eye(36)[6] - np.eye(36)[18])
    X = fl.solve(np.c_[np.ones(36), np.cos(angles), np.sin(angles)], around(values, 0.5), bounds=bounds)
    assert (X.conflict().equations, X.conflict().bounds) == (("eq7", "eq19"), ())


@pytest.mark.parametrize("month", range(12))
@pytest.mark.parametrize("harmonics", [1, 3])
def test_the_rounding_of_calendar_years_in_a_sine_brings_no_equation_into_a_conflict(month, harmonics):
    angles = 2 * np.pi * np.outer(2000 + np.arange(36) / 12, np.arange(1, harmonics + 1))
    values = 0.4 * (np.eye(36)[month] - np.eye(36)[month + 12])
    X = fl.solve(np.c_[np.ones(36), np.cos(angles), np.sin(angles)], around(values, 0.5))
    assert X.conflict().equations == (f"eq{month + 1}", f"eq{month + 13}")


def test_the_conflict_of_a_tall_system_finds_the_one_row_that_stops_a_tiny_term():
    # The second unknown could lift the first reading to its peak, but for its one upper limit.
    A = np.c_[np.ones(2000), np.zeros(2000)]
    A[0, 1], A[1003], A[1005] = 1e-20, (0, 1), (0, 100)
    b = np.tile([-1.0, 0, 0, 1], (2000, 1))
    b[0], b[1], b[1003], b[1005] = b[0] + 0.8, b[1] - 0.8, (-np.inf, -np.inf, 0, 1), (-1, 0, np.inf, np.inf)
    assert fl.solve(A, b).conflict().equations == ("eq1", "eq2", "eq1004")


def test_crisp_flows_share_the_blame_of_a_clash_whatever_their_values():
    conflict = fl.solve(np.vstack([[1, -1, -1], np.eye(3)]), [0, 1000, 990, 0.001]).conflict()
    assert_allclose(conflict.weights, 0.25, atol=0.01)


@forms
@pytest.mark.parametrize(("stages", "gain"), [(8, 0.001), (17, 0.1)])
def test_every_stage_of_a_steep_chain_is_a_suspect(stages, gain, form):
    # Without any one of the equations, the others are independent.
    A, b = metered_chain(stages, gain)
    X = fl.solve(form(A), b)
    assert sorted(one.equations for one in X.suspects(1, most=1)) == sorted(zip(X.equations))


@pytest.mark.parametrize(("stages", "bound"), [(6, 1e3), (7, 1e3), (9, 1e9), (12, 1e9), (15, 1e9)])
def test_a_marginal_at_the_far_end_of_a_chain_stays_wide_up_to_its_top(stages, bound):
    # x1 is 1.5 ± 1, and at most (1 − level) (1 + g + …) + gⁿ⁻¹ xₙ. So xₙ is free until the last moment.
    A, b = metered_chain(stages, 0.001)
    X = fl.solve(A[:-1], b[:-1], bounds=(0, bound))
    assert_allclose(X.marginal(stages - 1).cut(X.height / 2), [0, bound], atol=1e-6)


@forms
def test_a_cut_answers_where_its_height_came_from_fractions(form):
    A, b = metered_chain(30, 0.1)
    cut, greatest = fl.solve(form(A[:-1]), b[:-1], bounds=(0, None)).cut(0.5), Fraction(2)
    for _ in range(29):
        greatest = (greatest + Fraction(1, 2)) * 10
    assert (cut.is_bounded, cut.dimension) == (True, 30)
    assert cut.contains(cut.interior_point)
    assert_allclose([cut.bounds()[-1, 1], cut.maximize(29).value], float(greatest))


@forms
def test_a_crisp_value_is_told_from_its_neighbours_beside_huge_flows(form):
    X = fl.solve(form(np.array([[1.0, 0], [1, -1]])), [(0.001, 0.001, 0.001), (1e9, 2e9, 3e9)])
    assert (X.possibility("x1 >= 0.00101"), X.possibility("x1 >= 0.00099")) == (0, 1)


def test_a_repair_leaves_a_wide_meter_alone_if_the_chain_can_meet_it():
    # The first stage costs its gap of 1.5. What the last passes on, even from 1e20, is lost on the way.
    A, b = metered_chain(20, 0.005)
    b[-1], b[[1, 3, 5, 6, 10]] = (0, 1e20, 2e20), 0
    shifts = fl.solve(A, b, bounds=(-1e20, 1e20)).repair().shifts
    assert abs(shifts[:-1]).sum() + abs(shifts[-1]) / 1e20 == pytest.approx(1.5)


def test_a_kernel_fit_with_subnormal_entries_is_solved():
    A = kernel(np.linspace(0, 0.3, 24), 60, 0.5)
    assert 0 < A[A > 0].min() < 1e-308
    X = fl.solve(A, around(A.sum(axis=1), 0.1), bounds=(0, 100))
    assert X.rank <= 24
    assert_allclose([X.height, X.membership(X.best), *X.ranges([0], variables=[59]).ravel()], [1, 1, 0, 100])


def test_exact_mode_reaches_a_value_beyond_the_largest_float():
    # x3 reads 1, and x1 is 1e400 times that. It only has a lower limit, which it meets.
    A = [[1e-200, -1, 0], [0, 1e-200, -1], [0, 0, 1], [0, 0, 1]]
    X = fl.solve(A, [0, 0, (0, 1, 2), (0, 1, 2)], bounds=(0, None), exact=True)
    assert (X.height, X.best[0]) == (1, 10**400)


@pytest.mark.parametrize(("stages", "gain"), [(8, 0.02), (10, 0.02), (12, 0.03)])
def test_a_chain_between_two_crisp_meters_has_its_ranges(stages, gain):
    size = 2 * stages + 1
    A = np.vstack([(np.eye(size) - gain * np.eye(size, k=1))[:-1], np.eye(size)[[0, stages]]])
    b = [*[(-1, 0, 1)] * (size - 1), 0.25, 0.5]
    b[stages - 1], b[stages + 1] = 0, 0
    # Going back from the second meter, each stage is the share of the next, give or take 1.
    expected = [np.full(2, 0.5 * gain)]
    for _ in range(stages - 2):
        expected.insert(0, gain * expected[0] + [-1, 1])
    assert_allclose(fl.solve(A, b).ranges(0)[0, 1:stages], expected, rtol=1e-9)


@forms
@pytest.mark.parametrize(("stages", "gain"), [(100, 0.5), (300, 0.8), (150, -0.7)])
def test_a_crisp_chain_with_feeds_is_answered_where_the_first_stage_has_faded(stages, gain, form):
    # Stage k is 20 + gain ** k · (x1 − 20). So the last reading is 1 off, whatever the first stage is.
    A = np.vstack([(np.eye(stages) - gain * np.eye(stages, k=-1))[1:], np.eye(stages)[[0, stages // 2, -1]]])
    feeds = np.full(stages - 1, 20 * (1 - gain))
    b = np.vstack([around(feeds, 0), around(np.array([40, 20, 21]), 2)])
    X = fl.solve(form(A), b, bounds=(0, 200))
    assert_allclose([X.height, X.repair().factor, X.membership(X.best)], 0.5)
    assert_allclose(X.repair().shifts, -np.eye(len(A))[-1], atol=1e-7)
    assert_allclose(X.marginal(1).support, sorted(20 + gain * np.array([18, 22])))
    assert not X.warnings


@pytest.mark.parametrize(("stages", "decades"), [(100, 30), (200, 30), (200, 60)])
def test_balances_do_not_leak_between_two_meters_that_are_many_decades_apart(stages, decades):
    # Two streams exchange a part at each stage, and their sum falls by `gain`. The meters differ by 4%.
    gain, same, before = 10 ** (-decades / stages), np.eye(stages), np.eye(stages, k=-1)
    own, other = (same - 0.7 * gain * before)[1:], -0.3 * gain * before[1:]
    A = np.block([[own, other], [other, own], [same[[0, -1]], same[[0, -1]]]])
    readings = np.array([102, 98 * gain ** (stages - 1)])
    X = fl.solve(A, np.vstack([np.zeros((len(A) - 2, 3)), around(readings, readings / 20)]), bounds=(0, None))
    assert_allclose([X.height, X.membership(X.best)], 0.6)
    middle = X.marginal(np.tile(same[stages // 2], 2))
    assert_allclose(np.array(middle.support) / gain ** (stages // 2), [102 * 0.95, 98 * 1.05])


def test_a_side_that_comes_from_far_away_leaves_the_other_side_of_a_marginal_as_it_is():
    # Every stage is 50 at the peaks, and each one doubles how much higher the first may be.
    stages = 120
    A = np.vstack([(np.eye(stages) - 2 * np.eye(stages, k=1))[:-1], np.eye(stages)[[-1, 0]]])
    b = [(-100, -50, -45, 0), *[(-51, -50, -49)] * (stages - 2), (49, 50, 51), (40, 50, np.inf, np.inf)]
    assert_allclose(fl.solve(A, b, bounds=(0, None)).marginal(0).cut(0.5)[0], 45)


@pytest.mark.parametrize(("stages", "gain"), [(600, 0.5), (1500, 0.9), (1500, 0.5)])
def test_the_ranges_of_a_long_crisp_chain_with_feeds_fade(stages, gain):
    A = sparse.identity(stages) - gain * sparse.eye(stages, k=-1)
    X = fl.solve(A, [(38, 40, 42), *[20 * (1 - gain)] * (stages - 1)], bounds=(0, None))
    assert_allclose(X.ranges([0])[0], 20 + np.outer(gain ** np.arange(stages), [18, 22]))
