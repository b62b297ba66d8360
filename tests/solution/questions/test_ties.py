"""The best point where many have the height: it is in the set, whatever the order of the equations."""

import logging
import warnings
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.geometry.contains import moved_inside, within
from fuzzylin.solution.questions import best, leximin


def table_from_margins(size):
    """A square table of unknowns, of which only the sums of the rows and columns are read, each ± 5."""
    A = np.vstack([np.kron(np.eye(size), np.ones(size)), np.kron(np.ones(size), np.eye(size))])
    return A, (A @ np.random.default_rng(size).integers(1, 100, size**2))[:, None] + [-5, 0, 5]


@pytest.mark.parametrize("size", [8, 10, 13])
def test_the_best_table_does_not_depend_on_the_order_of_its_margins(size):
    A, b = table_from_margins(size)
    first = fl.solve(A, b, bounds=(0, None)).best
    for order in np.arange(len(A))[::-1], np.random.default_rng(0).permutation(len(A)):
        assert_allclose(fl.solve(A[order], b[order], bounds=(0, None)).best, first, atol=1e-7)


def test_a_tie_that_cannot_be_broken_still_leaves_a_point_of_the_height(monkeypatch):
    A, b = table_from_margins(13)
    monkeypatch.setattr(best, "break_ties", lambda problem: (np.zeros(A.shape[1]), None, True))
    with pytest.warns(UserWarning, match="floats cannot settle"):
        assert_allclose(A @ fl.solve(A, b, bounds=(0, None)).best, b[:, 1])


def cubic_splines(t, coefficients):
    """The values at t of the cubic B-splines on evenly spaced knots in [0, 1]."""
    knots = np.r_[0, 0, 0, np.linspace(0, 1, coefficients - 2), 1, 1, 1]
    return BSpline.design_matrix(t, knots, 3).toarray()


def spline_fit(seed, coefficients, rows):
    """A fit to noisy readings of a sine, each ± 1."""
    rng = np.random.default_rng(seed)
    t = np.sort(rng.uniform(0, 1, rows)).round(3)
    readings = (50 + 10 * np.sin(6 * t) + rng.uniform(-0.8, 0.8, rows)).round(2)
    return cubic_splines(t, coefficients), readings[:, None] + [-1, 0, 1]


@pytest.mark.parametrize("seed", range(4))
def test_the_best_spline_is_the_same_in_any_order_and_says_that_floats_chose_it(seed):
    A, b = spline_fit(seed, 34, 180)
    found = []
    for order in np.arange(180), np.random.default_rng(0).permutation(180):
        X = fl.solve(A[order], b[order])
        with pytest.warns(UserWarning, match="floats cannot settle"):
            found.append(X.best)
        assert X.membership(X.best) == pytest.approx(X.height, abs=1e-7)
    assert_allclose(*found, rtol=1e-12)


def test_a_small_spline_whose_ties_floats_cannot_settle_gets_the_exact_best_point():
    # Some of the height's dual weights are too small to tell from rounding. Floats alone then miss the best
    # point in its fifth digit.
    t = [0.021, 0.023, 0.028, 0.161, 0.164, 0.182, 0.285, 0.394, 0.462]
    t += [0.561, 0.643, 0.733, 0.835, 0.944, 0.963]
    y = [51.24, 51.64, 52.38, 57.94, 59.04, 58.3, 59.22, 57.44, 53.71]
    y += [48.14, 43.41, 40.58, 40.62, 43.81, 45.23]
    A, b = cubic_splines(t, 14), np.array(y)[:, None] + [-1, 0, 1]
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert_allclose(fl.solve(A, b).best, fl.solve(A, b, exact=True).best.astype(float), rtol=1e-9)


def plant(rng, nodes):
    """The balances, the meters, the readings and their spreads. Some streams have two meters, some none."""
    flows = {}
    for amount in 10 ** rng.uniform(0, 3, nodes):
        path = [-1, *sorted(rng.choice(nodes, rng.integers(1, 4), replace=False)), -1]
        for stream in pairwise(path):
            flows[stream] = flows.get(stream, 0) + amount
    balances = np.array(
        [[(end == node) - int(start == node) for start, end in flows] for node in range(nodes)]
    )
    meters = np.repeat(np.eye(len(flows)), rng.choice(3, len(flows), p=[0.15, 0.75, 0.1]), axis=0)
    true = meters @ list(flows.values())
    return balances, meters, true * rng.uniform(0.975, 1.025, len(true)), 0.05 * true


def leximin_misses(balances, meters, readings, spreads):
    """By the textbook's stages on linprog: each meter's distance from its reading, in spreads."""
    misses, scaled, width = np.full(len(meters), np.nan), meters / spreads[:, None], meters.shape[1]
    while (is_open := np.isnan(misses)).any():
        G = np.column_stack([np.vstack([scaled, -scaled]), -np.tile(is_open, 2).astype(float)])
        h = np.append(readings / spreads, -readings / spreads) + np.tile(np.nan_to_num(misses), 2)
        stage = linprog(np.eye(width + 1)[-1], G, h, np.c_[balances, 0 * balances[:, 0]], 0 * balances[:, 0])
        is_tight = abs(stage.ineqlin.marginals).reshape(2, -1).sum(axis=0) > 1e-9
        misses[is_open & (is_tight | (stage.fun < 1e-9))] = stage.fun
    return misses


@pytest.mark.parametrize("shape", ["triangles", "Gaussians"])
@pytest.mark.parametrize("seed", range(2))
def test_cutting_planes_give_every_meter_the_miss_that_the_stages_give(seed, shape, caplog):
    balances, meters, readings, spreads = parts = plant(np.random.default_rng(seed), 40)
    number = fl.gaussian if shape == "Gaussians" else lambda at, by: (at - by, at, at + by)
    b = [0] * len(balances) + [*map(number, readings, spreads)]
    with caplog.at_level(logging.INFO, "fuzzylin"):
        point = fl.solve(np.vstack([balances, meters]), b, bounds=(0, None)).best
    assert "cutting planes" in caplog.text
    assert_allclose(abs(meters @ point - readings) / spreads, leximin_misses(*parts), atol=1e-6)


def test_a_loop_of_noise_that_feeds_a_real_flow_is_taken_away():
    # Three equal real flows. The noise circles in a loop, and one of its flows enters a real balance.
    matrix = np.array([[1, -1, 0, 1, 0], [0, 1, -1, 0, 0], [1, 0, -1, 0, 0], [0, 0, 0, 1, -1.0]])
    zeros, point = np.zeros(4), np.array([[0.238, 0.238, 0.238, 5e-12, 5e-12]])
    found = moved_inside(sparse.csr_array(matrix), zeros, zeros, np.ones(4), point)
    assert within(matrix, zeros, zeros, found)[0]
    assert_allclose(found[0], [0.238, 0.238, 0.238, 0, 0], rtol=1e-10)


def test_many_meters_in_series_need_no_stage_for_each_meter(monkeypatch):
    count, stages, honest = 400, [], leximin.find_height
    monkeypatch.setattr(leximin, "find_height", lambda *a, **k: stages.append(1) or honest(*a, **k))
    balances = sparse.eye_array(count - 1, count) - sparse.eye_array(count - 1, count, k=1)
    b = [0] * (count - 1) + [(value - 1, value, value + 1) for value in np.linspace(9.6, 10.2, count)]
    X = fl.solve(sparse.vstack([balances, sparse.eye_array(count)], format="csr"), b, bounds=(0, None))
    # All flows are equal, and the best lies halfway between the lowest and the highest reading.
    assert np.allclose(X.best, 9.9) and len(stages) < 50
