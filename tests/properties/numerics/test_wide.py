"""Large dense systems: with many unknowns, where the simplex method takes steepest edges, or many rows."""

import numpy as np
import pytest
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.engines.lp.highs import model as highs


@pytest.mark.parametrize(("shape", "bounds"), [((160, 70), (None, None)), ((210, 65), (-3, 3))])
def test_ranges_are_those_of_linprog_and_need_no_help_from_highs(shape, bounds, monkeypatch):
    monkeypatch.setattr(highs.Model, "solve", lambda *_: pytest.fail("the dense method gave up"))
    rng = np.random.default_rng(0)
    A = rng.normal(size=shape)
    peaks = A @ rng.normal(size=shape[1]) + rng.uniform(-0.5, 0.5, shape[0])
    found = fl.solve(A, peaks[:, None] + [-1, 0, 1], bounds=bounds).ranges([0], variables=range(3))[0]
    G, h = np.vstack([A, -A]), np.concatenate([peaks + 1, 1 - peaks])
    units = np.eye(shape[1])[:3]
    expected = [[sign * linprog(sign * unit, G, h, bounds=bounds).fun for sign in (1, -1)] for unit in units]
    np.testing.assert_allclose(found, expected, atol=1e-7)


@pytest.fixture
def running_sums():
    """x_1 and each step x_i − x_(i−1) are (0, 1, 2), so x_k is (0, k, 2k)."""
    return fl.solve(np.eye(300) - np.eye(300, k=-1), [(0, 1, 2)] * 300)


def test_events_on_a_large_square_system_follow_from_the_marginal(running_sums):
    assert running_sums.possibility("x200 >= 350") == pytest.approx(0.25)
    assert running_sums.possibility("10 < x200 <= 50") == pytest.approx(0.25)
    assert running_sums.necessity("x200 <= 350") == pytest.approx(0.75)
    assert running_sums.possibility("x200 > 400") == 0


def test_samples_of_a_large_square_system_have_uniform_steps(running_sums):
    steps = np.diff(running_sums.support.sample(200, seed=0), axis=1).ravel()
    np.testing.assert_allclose(np.quantile(steps, [0, 0.25, 0.5, 1]), [0, 0.5, 1, 2], atol=0.02)


def test_equations_that_agree_far_from_the_origin_have_no_conflict():
    rng = np.random.default_rng(1)
    A = rng.normal(size=(12, 4))
    for _ in range(20):
        X = fl.solve(A, (A @ (1e6 + rng.normal(size=4)))[:, None] + [-0.5, 0, 0.5])
        assert (X.height, X.conflict()) == (1, None)


def test_the_height_of_a_very_tall_system_comes_from_the_few_rows_that_clash():
    rng = np.random.default_rng(2)
    A, point = rng.normal(size=(30_000, 3)), np.array([5.0, -7.0, 1e3])
    b = (A @ point)[:, None] + [-1, 0, 1]
    A[17_001], b[17_001] = A[123], b[123] + 0.5  # two triangles half a spread apart meet at 3/4
    X = fl.solve(A, b)
    assert X.height <= 0.75 + 1e-9
    rows = [X.equations.index(name) for name in X.conflict().equations]
    assert 17_001 in rows
    assert fl.solve(A[rows], b[rows], exact=True).height == pytest.approx(X.height, abs=1e-9)
    assert X.membership(X.best) == pytest.approx(X.height, abs=1e-9)


def test_a_solid_shadow_of_many_unknowns_reaches_as_far_as_the_cut():
    rng = np.random.default_rng(3)
    A = rng.normal(size=(24, 17))
    shadow = fl.solve(A, np.tile([-1, 0, 1], (24, 1))).support.project([0, 1, 2])
    for direction in rng.normal(size=(5, 3)):
        furthest = linprog(-np.pad(direction, (0, 14)), np.vstack([A, -A]), np.ones(48), bounds=(None, None))
        assert (shadow.vertices @ direction).max() == pytest.approx(-furthest.fun)


def test_a_solid_shadow_with_too_many_vertices_is_refused():
    A = np.random.default_rng(4).normal(size=(200, 200))
    with pytest.raises(fl.TooLargeError, match="3 variables"):
        fl.solve(A, np.tile([-1, 0, 1], (200, 1))).support.project([0, 1, 2])
