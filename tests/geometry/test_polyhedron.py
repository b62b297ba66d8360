"""Order, volume, projections and samples of sets whose answers are known in closed form."""

from fractions import Fraction as F
from itertools import combinations, product
from math import factorial, inf

import numpy as np
import pytest
from numpy.testing import assert_allclose
from properties.checks import assert_same_rows
from scipy.stats import beta, kstest

import fuzzylin as fl

both_kinds = pytest.mark.parametrize("exact", [False, True], ids=["floats", "exact"])


def simplex(size, exact=False):
    return fl.Polyhedron(np.vstack([-np.eye(size), np.ones(size)]), [0] * size + [1], exact=exact)


def assert_rows(got, expected):
    assert_same_rows(got, np.reshape(expected, (-1, got.shape[1])))


@both_kinds
@pytest.mark.parametrize("stretch", [1, 10**8])
def test_a_polygon_runs_counter_clockwise(exact, stretch):
    A = np.array([[1, 0], [0, 1], [1, 1], [1, -1]]) * [stretch, 1]
    corners = fl.solve(A, [(-2, 2), (-2, 2), (-3, 3), (-3, 3)], exact=exact).support.vertices.astype(float)
    x, y = (corners * [stretch, 1]).T
    assert len(corners) == 8
    assert_allclose((x * np.roll(y, -1) - y * np.roll(x, -1)).sum() / 2, 14)


@both_kinds
def test_an_unbounded_boundary_has_the_inside_on_its_left(exact):
    cup = fl.Polyhedron([[-2, -1], [0, -1], [2, -1], [-1, -1], [1, -1]], [3, 0, 3, 1, 1], exact=exact)
    assert_allclose(cup.vertices.astype(float), [[-2, 1], [-1, 0], [1, 0], [2, 1]], atol=1e-12)
    assert_rows(cup.rays, [[-0.5, 1], [0.5, 1]])
    assert cup.volume() == inf


@both_kinds
@pytest.mark.parametrize("size", [1, 2, 3, 5, 7])
def test_a_simplex_and_a_cube_less_two_corners_have_their_known_volumes(exact, size):
    A, b = np.vstack([np.eye(size + 1), np.ones(size + 1)]), [(0, 1)] * (size + 1) + [(1, size)]
    found = [simplex(size, exact).volume(), fl.solve(A, b, exact=exact).support.volume()]
    expected = [F(1, factorial(size)), 1 - F(2, factorial(size + 1))]
    assert found == (expected if exact else pytest.approx(expected, rel=1e-9))


@both_kinds
def test_a_cross_polytope_lists_each_vertex_once_although_many_sides_meet_there(exact):
    cross = fl.Polyhedron(list(product([-1, 1], repeat=6)), [1] * 64, exact=exact)
    assert_rows(cross.vertices, np.vstack([np.eye(6), -np.eye(6)]))
    assert_allclose(float(cross.volume()), 2**6 / factorial(6))


@both_kinds
@pytest.mark.parametrize("kept", [2, 3])
def test_the_projection_of_a_simplex_in_20_dimensions_is_a_simplex(exact, kept):
    projection = simplex(20, exact).project(range(5, 5 + kept))
    assert_rows(projection.vertices, np.vstack([np.zeros(kept), np.eye(kept)]))
    assert (projection.variables[0], len(projection.inequalities[1])) == ("x6", kept + 1)


@pytest.mark.parametrize(("kept", "count"), [(2, 40), (3, 20 * 19 + 2)])
def test_the_projection_of_a_skew_box_in_20_dimensions_is_a_zonotope(kept, count):
    edges = np.random.default_rng(0).normal(size=(20, 20))
    projection = fl.solve(np.linalg.inv(edges), [(0, 1)] * 20).support.project(range(kept))
    assert len(projection.vertices) == count
    cells = [abs(np.linalg.det(edges[:kept, list(chosen)])) for chosen in combinations(range(20), kept)]
    assert_allclose(projection.volume(), sum(cells))


@both_kinds
def test_projections_keep_what_is_flat_unbounded_or_empty(exact):
    X = fl.solve([[1, -1, 0, 0], [1, 0, 0, 0], [1, 0, 1, 1]], [0, (1, 2), (3, inf)], exact=exact)
    segment, strip, wedge = (X.support.project(kept) for kept in ([0, 1], [0, 2], [2, 3]))
    assert_rows(segment.vertices, [[1, 1], [2, 2]])
    assert (segment.dimension, segment.volume()) == (1, 0)
    assert_rows(strip.lines, [[0, 1]])
    assert_rows(strip.vertices, [[1, 0], [2, 0]])
    assert_rows(np.vstack([wedge.vertices, wedge.rays]), [[1, 0], [1, 0]])
    assert_rows(wedge.lines, [[-1, 1]])
    assert fl.solve([[1, 1]] * 2, [0, 1], exact=exact).support.project([0]).is_empty


@pytest.mark.parametrize("size", [2, 5, 20])
def test_samples_of_a_simplex_have_its_beta_marginals(size):
    points = simplex(size).sample(1500, seed=0)
    assert simplex(size).contains(points).all()
    for values in (points[:, 0], points[:, -1], 1 - points.sum(axis=1)):
        assert kstest(values, beta(1, size).cdf).pvalue > 1e-3


def test_samples_of_a_flat_set_are_uniform_in_its_plane_and_follow_the_seed():
    triangle = fl.solve([[1, 1, 1]], [1], bounds=(0, None)).support
    points = triangle.sample(2000, seed=1)
    assert_allclose(points.sum(axis=1), 1)
    assert kstest(points[:, 2], beta(1, 2).cdf).pvalue > 1e-3
    assert (points == triangle.sample(2000, seed=1)).all()
    assert (points != triangle.sample(2000, seed=2)).any()


@pytest.mark.parametrize("width", [1e-3, 1e-9])
def test_samples_of_a_thin_slanted_set_are_uniform_along_and_across(width):
    sliver = fl.Polyhedron([[1, -1], [-1, 1], [1, 1], [-1, -1]], [1 + width, -1, 1, 0])
    x, y = sliver.sample(1500, seed=0).T
    assert min(kstest(values, "uniform").pvalue for values in (x + y, (x - y - 1) / width)) > 1e-3


def test_an_unbounded_set_has_no_uniform_sample():
    with pytest.raises(fl.InputError, match="unbounded"):
        fl.Polyhedron([[1, 1]], [1]).sample(1)
