"""Work that would take exponential time is refused, and the cheap questions are still answered."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import fuzzylin as fl


def dense(rows, columns, exact=False):
    """A system whose every core holds the point (1, …, 1)."""
    rng = np.random.default_rng(0)
    A = rng.integers(-9, 10, (rows, columns))
    return fl.solve(A, A.sum(axis=1)[:, None] + rng.integers(10, 20, (rows, 3)) * [-1, 0, 1], exact=exact)


@pytest.mark.parametrize("exact", [False, True], ids=["floats", "exact"])
@pytest.mark.parametrize("shape", [(60, 30), (100, 100)], ids=str)
def test_vertices_and_a_wide_projection_of_a_large_dense_system_are_refused(shape, exact):
    cut = dense(*shape, exact).cut(0.5)
    with pytest.raises(fl.TooLargeError, match=r"ranges.*max_vertices"):
        _ = cut.vertices
    with pytest.raises(fl.TooLargeError, match=r"ranges.*max_vertices"):
        cut.project(range(20))


def test_the_cheap_questions_are_answered_where_the_volume_is_refused():
    X = dense(60, 30)
    with pytest.raises(fl.TooLargeError):
        X.support.volume()
    assert "30 variables" in repr(X.support)
    assert X.height == 1
    assert_allclose(X.ranges([1]), 1)
    assert_allclose(X.support.project([0, 1]).bounds(), X.ranges([0])[0, :2])


@pytest.mark.parametrize("exact", [False, True], ids=["floats", "exact"])
def test_the_volume_of_a_skew_box_needs_no_vertices(exact):
    A = np.tril(np.random.default_rng(0).integers(-1, 2, (30, 30)), -1) + 2 * np.eye(30)
    assert_allclose(float(fl.solve(A[::-1], [(0, 3)] * 30, exact=exact).support.volume()), 1.5**30)


@pytest.mark.parametrize("exact", [False, True], ids=["floats", "exact"])
@pytest.mark.parametrize("extra", [[], [[1, 1, 1]]], ids=["box", "tall"])
def test_the_limit_is_the_users(exact, extra):
    A = [*np.eye(3), *extra]
    X = fl.solve(A, [(-1, 0, 1)] * 3 + [(-9, 0, 9)] * len(extra), exact=exact)
    assert len(X.cut(0, max_vertices=8).vertices) == 8
    with pytest.raises(fl.TooLargeError, match="limit of 7"):
        _ = X.cut(0, max_vertices=7).vertices


def test_planes_around_a_ball_have_the_vertices_of_eulers_formula():
    A = np.random.default_rng(0).normal(size=(5000, 3))
    cut = fl.solve(A / np.linalg.norm(A, axis=1, keepdims=True), np.tile([-1, 0, 1], (5000, 1))).support
    assert len(cut.vertices) == 2 * 10_000 - 4
    assert 1 < cut.volume() / (4 / 3 * np.pi) < 1.01
