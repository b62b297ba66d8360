"""Ordinary structured systems that punish a poor scaling, each with a value that follows from its form.

In a *chain*, each unknown (a stage) is a multiple (the gain) of its neighbour.
"""

import logging
import math
import pickle
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, sparse
from scipy.optimize import linprog

import fuzzylin as fl

forms = pytest.mark.parametrize("form", [np.asarray, sparse.csr_array], ids=["dense", "sparse"])


def around(peak, spread):
    return np.column_stack([peak - spread, peak, peak + spread])


@forms
@pytest.mark.parametrize("rank_first", [False, True])
@pytest.mark.parametrize(("stages", "gain"), [(20, 0.01), (70, 0.5), (130, 0.5)])
def test_a_chain_that_passes_on_a_share_meets_every_peak(stages, gain, rank_first, form):
    A = np.eye(stages, stages + 1) - gain * np.eye(stages, stages + 1, k=1)
    X = fl.solve(form(A), [(0, 1, 2)] * stages, bounds=(0, 10))
    if rank_first:
        assert X.rank == stages
    assert X.height == 1
    assert_allclose(A @ X.best, 1)


@pytest.mark.parametrize("harmonics", [2, 3, 4])
def test_the_best_point_and_top_cut_of_a_seasonal_fit_have_its_height(harmonics):
    t = 1990 + np.arange(96) / 12
    angles = 2 * np.pi * np.outer(t, np.arange(1, harmonics + 1))
    y = np.round(10 + 3 * np.sin(2 * np.pi * t) + np.random.default_rng(0).uniform(-0.4, 0.4, len(t)), 2)
    X = fl.solve(np.c_[np.ones(len(t)), np.cos(angles), np.sin(angles)], around(y, 0.5))
    top = X.cut(X.height)
    assert_allclose(X.membership([X.best, top.interior_point, *top.vertices]), X.height, atol=1e-7)


def test_a_seasonal_conflict_names_the_two_readings_of_one_month():
    t = 1990 + np.arange(36) / 12
    y = np.zeros(36)
    y[[3, 15]] = 0.4, -0.4
    A = np.c_[np.ones(36), np.cos(2 * np.pi * t), np.sin(2 * np.pi * t)]
    X = fl.solve(A, around(y, 0.5))
    assert (X.height, X.conflict().equations) == (pytest.approx(0.2), ("eq4", "eq16"))


def test_the_repair_of_flows_over_nine_decades_is_the_least():
    rng, flows = np.random.default_rng(0), {}
    for _ in range(120):
        path, size = [-1, *sorted(rng.choice(120, 3, replace=False)), -1], 10 ** rng.uniform(-3, 6)
        for stream in pairwise(path):
            flows[stream] = flows.get(stream, 0) + size
    M = np.array([[(end == node) - (start == node) * 1.0 for start, end in flows] for node in range(120)])
    M, x = M[M.any(axis=1)], np.array([*flows.values()])
    read, spread = x * (1 + 0.075 * rng.uniform(-1, 1, len(x))), 0.05 * x
    b = np.r_[around(read, spread), np.zeros((len(M), 3))]
    shifts = fl.solve(np.r_[np.eye(len(x)), M], b, bounds=(0, None)).repair().shifts[: len(x)]
    moves = M * spread / abs(M * spread).max(axis=1, keepdims=True)
    gaps = -M @ read / abs(M * spread).max(axis=1)
    least = linprog(np.ones(2 * len(x)), A_eq=np.c_[moves, -moves], b_eq=gaps).fun
    assert_allclose((abs(shifts) / spread).sum(), least, rtol=1e-5)


@forms
@pytest.mark.parametrize("huge", [1000, 999_999, 1e12, 1e30])
def test_a_bound_that_stands_for_none_binds_only_on_loops(huge, form):
    # Each of 40 stages has a forward and a back reaction. Growth needs 2e-6 of a trace that enters at 1e-6.
    stages = 40
    steps = np.eye(stages, stages + 1) - np.eye(stages, stages + 1, k=1)
    A = np.block([[steps, -steps[:, :-1], np.zeros((stages, 1))], [np.zeros((1, 2 * stages + 2))]])
    A[-1, [stages, -1]] = -2e-6, 1
    bounds = np.tile([0.0, huge], (A.shape[1], 1))
    bounds[-1, 1] = 1e-6
    found = fl.solve(form(A), np.zeros(len(A)), bounds=bounds).ranges([0])[0]
    assert_allclose(found[[stages, 1, stages + 2]], [(0, 0.5), (0, huge), (0, huge)], rtol=1e-9, atol=1e-9)


def test_a_huge_coefficient_on_a_tiny_range_counts():
    lines = ["x1 - x2 + 1e16 x10 = 0 ± 1", "@bounds 0 <= x10 <= 1e-16"]
    X = fl.solve(fl.parse("\n".join([*lines, *(f"x{k + 1} - x{k} = 0 ± 1" for k in range(2, 200))])))
    assert_allclose(X.marginal("x1 - x2").support, (-2, 1))


def splitter(feed):
    return fl.solve(
        [[1, -1, -1], *np.eye(3)], [0, fl.gaussian(feed, 2), fl.gaussian(61, 1), fl.gaussian(41, 1)]
    )


@pytest.mark.parametrize("feed", [102, 110, 200, 1000, 1e7])
def test_gaussians_share_a_gap_by_their_deviations_however_far_apart(feed):
    X, k = splitter(feed), (feed - 102) / 4
    assert X.height == pytest.approx(math.exp(-k * k / 2), rel=1e-9)
    assert_allclose(X.best, [feed - 2 * k, 61 + k, 41 + k])
    marginal = pickle.loads(pickle.dumps(X.marginal(0)))
    assert_allclose([*marginal.core, marginal.centroid()], feed - 2 * k, rtol=1e-7)


def test_the_centroid_of_a_lopsided_gaussian_marginal_is_its_integral():
    def grade(x):
        return math.exp(-0.5 * max(abs(x) / 3, abs(x - 4)) ** 2)

    area, moment = (integrate.quad(lambda x, p=p: x**p * grade(x), -20, 20, points=[3, 6])[0] for p in (0, 1))
    X = fl.solve([[1], [1]], [fl.gaussian(0, 3), fl.gaussian(4, 1)])
    assert X.marginal(0).centroid() == pytest.approx(moment / area, rel=1e-9)


def test_the_ties_that_far_gaussians_leave_go_to_the_other_readings():
    X = fl.solve(
        [[1, 0], [1, 0], [0, 1], [0, 1]], [fl.gaussian(0, 1), fl.gaussian(500, 1), (0, 1, 3), (1, 3, 4)]
    )
    assert_allclose(X.best, [250, 2])


def test_a_long_degenerate_conflict_keeps_just_the_pathway():
    # Uptake of at most 1 runs through 30 stages, each with a side product that nothing uses.
    stages = 30
    pathway = np.hstack([np.eye(stages, stages + 1) - np.eye(stages, stages + 1, k=1), -np.eye(stages)])
    sides = np.hstack([np.zeros((stages, stages + 1)), np.eye(stages)])
    A = np.vstack([pathway, sides, np.eye(2 * stages + 1)[stages]])
    bounds = [(0, 1)] + [(0, 1000)] * 2 * stages
    for reading in (0.5, 1.5, 2), (2, 3, 4):
        conflict = fl.solve(A, [0] * 2 * stages + [reading], bounds=bounds).conflict()
        assert conflict.equations == (*(f"eq{k + 1}" for k in range(stages)), f"eq{2 * stages + 1}")
        assert conflict.bounds == ("x1", *(f"x{stages + 2 + k}" for k in range(stages)))


def test_meters_share_the_blame_by_their_spreads_or_half_widths():
    for meters in "a = 10 ± 1\nb = 20 ± 3\nc = 34 ± 4", "a = [9, 11]\nb = [17, 23]\nc = [35, 43]":
        assert_allclose(
            fl.solve(fl.parse("a + b = c\n" + meters)).conflict().weights, [0, 1 / 8, 3 / 8, 1 / 2]
        )


def test_the_method_is_logged_and_does_not_depend_on_earlier_questions(caplog):
    def logged(first):
        X = fl.solve(sparse.csr_array(np.eye(200, 201) - np.eye(200, 201, k=1)), [(0, 1, 2)] * 200)
        caplog.clear()
        first(X)
        X.ranges([0], variables=[0])
        return [line for line in caplog.messages if line.startswith(("height", "ranges"))]

    caplog.set_level(logging.INFO, "fuzzylin")
    assert logged(lambda X: X.rank) == logged(lambda X: None)
    assert caplog.messages[-1] == "ranges: by linear programs, because the equations can limit each other"


def test_one_point_has_the_membership_that_it_has_among_many():
    rng = np.random.default_rng(0)
    b = [(0, 1, 3), (1, 1, 2, 4), (-np.inf, -np.inf, 2, 3), (0, 2)]
    X = fl.solve([[1, 0], [0, 1], [1, 1], [1, -1]], b, bounds=(None, 2.5))
    points = rng.integers(0, 7, (200, 2)) / 2
    assert [X.membership(point) for point in points] == X.membership(points).tolist()
    with pytest.raises(fl.InputError, match="finite"):
        X.membership(np.array([np.inf, 0]))


def open_chain(stages, gain, form, bounds=None):
    A = np.eye(stages, stages + 1) - gain * np.eye(stages, stages + 1, k=1)
    return fl.solve(form(A), around(np.full(stages, 2.0 - 2 * gain), 1), bounds=bounds)


@forms
@pytest.mark.parametrize(("stages", "gain"), [(40, 0.5), (150, 0.5), (40, 10), (70, 2)])
def test_a_chain_with_an_open_end_runs_off_however_slowly_and_has_a_best_point(stages, gain, form):
    # x = 2 meets every peak, and so does 2 + t / gain^k for every t.
    ends = [0, stages]
    assert (open_chain(stages, gain, form, (0, None)).ranges([0], variables=ends)[0, :, 1] == np.inf).all()
    X = open_chain(stages, gain, form)
    assert X.ranges([0], variables=ends)[0].tolist() == [[-np.inf, np.inf]] * 2
    assert X.membership(X.best) == pytest.approx(1, abs=1e-7)


@pytest.mark.parametrize("power", [12, 16])
def test_a_tiny_coefficient_on_a_huge_range_counts(power):
    lines = [f"x1 - x2 + 1e-{power} x10 = 0 ± 1", f"@bounds 0 <= x10 <= 1e{power}"]
    X = fl.solve(fl.parse("\n".join([*lines, *(f"x{k + 1} - x{k} = 0 ± 1" for k in range(2, 40))])))
    assert_allclose(X.marginal("x1 - x2").support, (-2, 1))
    assert X.possibility("x1 - x2 <= -1.5") == pytest.approx(0.5)


def test_the_leading_variables_of_a_ring_are_those_of_exact_mode():
    A = np.zeros((35, 70))
    for k in range(35):
        A[k, [2 * k, 2 * k + 1, (2 * k + 2) % 70]] = 1, 1, -2
    A, b = np.r_[A, np.eye(70)[[21, 63, 67]]], [(0, 1, 2)] * 38
    assert fl.solve(A, b).general.leading == fl.solve(A, b, exact=True).general.leading


@pytest.mark.parametrize("exact", [False, True])
def test_a_repair_about_the_middles_moves_the_users_own_intervals(exact):
    # The middles miss by 5 and the half-widths add up to 4. The ends miss by 1, and c is cheapest to move.
    X = fl.solve(fl.parse("a + b = c\na = [9, 11]\nb = [19, 21]\nc = [33, 37]"), exact=exact)
    repair = X.repair(about="middle")
    assert_allclose(np.array([repair.factor, *repair.shifts], float), [5 / 4, 0, 0, 0, -1], atol=1e-12)
    assert repair.system.b[3] == fl.interval(32, 36)


def diluted(stages, gain, crisp=()):
    """Each stage is a share of the next, give or take 1, and the first is measured as 50 ± 1."""
    A = np.vstack([(np.eye(stages) - gain * np.eye(stages, k=1))[:-1], np.eye(stages)[0]])
    spreads = np.where(np.isin(np.arange(stages), crisp), 0, 1)
    return A, around(50 * np.eye(stages)[-1], spreads)


@forms
@pytest.mark.parametrize(
    ("stages", "gain", "crisp"),
    [(20, 0.01, ()), (30, 0.1, ()), (35, 0.1, ()), (60, 0.5, ()), (45, 0.1, [*range(1, 20), *range(24, 44)])],
)
def test_a_chain_may_need_values_many_decades_past_its_spreads(stages, gain, crisp, form):
    # Stage k at 50 / gain**k meets every peak.
    A, b = diluted(stages, gain, crisp)
    X = fl.solve(form(A), b, bounds=(0, None))
    assert (X.height, X.repair().factor, X.conflict()) == (1, 0, None)
    assert_allclose(X.ranges([0], variables=[0, 1])[0], [(49, 51), (48 / gain, 52 / gain)])


@pytest.mark.parametrize("bound", [None, 1e300])
def test_a_diluting_chain_that_is_too_long_for_fractions_is_refused_and_not_called_empty(bound):
    A, b = diluted(150, 0.1)
    with pytest.raises(fl.NumericalError):
        fl.solve(sparse.csr_array(A), b, bounds=(0, bound)).height  # noqa: B018


@pytest.mark.parametrize("bound", [1e10, 1e30])
def test_a_diluting_chain_is_empty_if_it_would_have_to_pass_a_huge_bound(bound):
    # The slack of the stages adds up to (1 − level) / (1 − gain), and the meter's is 1 − level.
    A, b = diluted(150, 0.1)
    X = fl.solve(sparse.csr_array(A), b, bounds=(0, bound))
    assert X.is_empty
    assert X.repair().factor == pytest.approx(50 / (1 + 1 / 0.9))


@pytest.mark.parametrize(("stages", "gain", "crisp"), [(36, 0.01, ()), (45, 0.1, range(44))])
def test_a_sweep_finds_the_full_height_of_a_diluting_chain(stages, gain, crisp):
    A, b = diluted(stages, gain, crisp)
    assert fl.solve(A, b, bounds=(0, None)).sweep(np.stack([b, 2 * b])).heights.tolist() == [1, 1]


@forms
@pytest.mark.parametrize(("stages", "gain"), [(20, 0.01), (40, 0.1), (70, 0.5), (200, 0.8)])
def test_a_conflict_reaches_the_far_end_of_a_chain_along_which_its_weights_fade(stages, gain, form):
    # Without any one of the equations, the others are independent.
    A, b = diluted(stages, gain)
    X = fl.solve(form(np.vstack([A, np.eye(stages)[-1]])), np.vstack([b, [-1, 0, 1]]))
    assert X.conflict().equations == X.equations


@forms
@pytest.mark.parametrize(("stages", "gain", "bound"), [(6, 1e-3, 1e30), (40, 0.5, 1e30), (30, 0.1, None)])
def test_the_far_end_of_a_chain_stops_where_the_meter_says_and_not_at_a_huge_bound(stages, gain, bound, form):
    A, b = diluted(stages, gain)
    greatest = 51
    for _ in range(stages - 1):
        greatest = (greatest + 1) / gain
    found = fl.solve(form(A), b, bounds=(0, bound)).ranges([0], variables=[stages - 1])
    assert found[0, 0, 1] == pytest.approx(greatest)
