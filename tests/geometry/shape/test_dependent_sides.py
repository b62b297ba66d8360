"""Sides that are dependent but for rounding meet somewhere along an edge. That is no vertex."""

from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import KDTree

import fuzzylin as fl


@pytest.mark.parametrize("seed", range(3))
def test_a_side_that_is_the_sum_of_two_others_adds_no_vertex_to_a_box(seed):
    rows = np.random.default_rng(seed).integers(-9, 10, (9, 9)) + 30 * np.eye(9)
    A = np.vstack([rows, rows[0] + rows[1], 3 * rows[2] + rows[3]]) / 10
    vertices = fl.solve(A, [(-1, 1)] * 9 + [(-2, 2), (-4, 4)]).support.vertices
    corners = np.linalg.solve(rows / 10, np.array(list(product([-1, 1], repeat=9))).T).T
    assert len(vertices) == 512
    assert KDTree(vertices).query(corners)[0].max() < 1e-12


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("gap", [0, 1])
def test_a_cone_far_from_the_origin_has_one_vertex(seed, gap):
    random = np.random.default_rng(seed)
    rows = random.integers(-9, 10, (4, 4)) + 20 * np.eye(4)
    G, apex = np.vstack([rows, rows[0] + rows[1]]) / 10, 1e6 * random.choice([-1, 1], 4)
    cone = fl.Polyhedron(G, G @ apex + gap * np.eye(5)[4])
    assert_allclose(cone.vertices, [apex], rtol=1e-12)
    assert len(cone.rays) == 4
