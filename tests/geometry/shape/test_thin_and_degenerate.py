"""Bands that are thin beside their terms, and sides that nearly repeat."""

import logging
from fractions import Fraction as F
from itertools import product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import ConvexHull, KDTree

import fuzzylin as fl

pytestmark = pytest.mark.filterwarnings("error")


def sliver(width, spare=0):
    """0 ≤ x − y ≤ width and 1e6 ≤ x ≤ 1e6 + 1, with some sides that are never met."""
    G = [[1, -1], [-1, 1], [1, 0], [-1, 0], *[[0, 1]] * spare]
    return fl.Polyhedron(G, [width, 0, 1e6 + 1, -1e6, *2e6 + np.arange(spare)])


@pytest.mark.parametrize("width", [1e-8, 1e-9, 1e-20])
def test_a_band_that_is_thin_beside_its_terms_keeps_its_width(width):
    assert (sliver(width).dimension, len(sliver(width).vertices)) == (2, 4)
    assert sliver(width).volume() == pytest.approx(width, rel=1e-9, abs=0)


@pytest.mark.parametrize("width", [1e-6, 1e-7, 1e-8, 1e-12])
def test_a_thin_band_between_far_sides_keeps_both_its_edges(width):
    cut = fl.solve([[1, -1], [1, 0], [0, 1]], [(0, width), (1e6, 1e6 + 1), (0, 2e6)]).support
    assert len(cut.vertices) == len(cut.project([1, 0]).vertices) == 4


def test_three_sides_that_leave_little_room_make_a_prism():
    G = [[-1, 1, 0], [0, -1, 1], [1, 0, -1], [1, 0, 0], [-1, 0, 0]]
    prism = fl.Polyhedron(G, [0, 0, 1e-9, 1e6 + 1, -1e6])
    assert (prism.dimension, len(prism.vertices)) == (3, 6)
    assert prism.volume() == pytest.approx(1e-18 / 2, rel=1e-9, abs=0)
    assert prism.contains(prism.sample(5, seed=0)).all()


def test_a_band_of_width_1_among_huge_whole_numbers_doubles_the_corners_of_a_section():
    row = np.array([10**15 + 1, -(10**15) + 3, 7])
    slab = fl.Polyhedron([row, -row, *np.eye(3), *-np.eye(3)], [10**12 + 1, -(10**12), 3, 9, 1, -1, 9, 1])
    assert (slab.dimension, len(slab.vertices)) == (3, 8)
    assert slab.volume() == pytest.approx(4 / (10**15 - 3), rel=1e-9, abs=0)


def test_a_thin_band_in_a_set_too_large_for_fractions_is_warned_of():
    with pytest.warns(UserWarning, match="too thin.*Exact mode"):
        _ = sliver(1e-9, spare=1500).vertices
    with pytest.warns(UserWarning, match="too thin.*Exact mode"):
        sliver(1e-9, spare=1500).volume()
    assert len(sliver(0, spare=1500).vertices) == 2


@pytest.mark.parametrize(
    ("G", "h", "expected"),
    [
        ([[1, 1], [-1, -1], [-1, 0], [0, -1]], [0.1 + 0.2, -0.3, 0, 0], [[0, 0.3], [0.3, 0]]),
        ([[1, -1], [-1, 1], [-1, 0], [1, 0]], [0.1 + 0.2 - 0.3, 0, -1, 2], [[1, 1], [2, 2]]),
        ([[0.1, 0.2], [-1, 0], [0, -1]], [0.1 + 0.2, -1, -1], [[1, 1]]),
        ([[0.1, 0.2], [-1, 0], [0, -1]], [0.3, -1, -1], [[1, 1]]),
    ],
)
def test_a_gap_that_is_only_the_rounding_of_the_limits_is_flat(G, h, expected):
    flat = fl.Polyhedron(G, h)
    assert flat.dimension == len(expected) - 1
    assert_allclose(flat.vertices, expected, atol=1e-15)


def rotation():
    return np.linalg.qr(np.random.default_rng(0).normal(size=(5, 5)))[0]


def test_a_cube_from_hundreds_of_nearly_repeated_facets_has_its_vertices_at_its_corners():
    corners = (np.array(list(product([-1, 1], repeat=5))) @ rotation()).round(6)
    facets = ConvexHull(corners).equations
    cube = fl.Polyhedron(facets[:, :-1], -facets[:, -1])
    assert len(facets) > 300
    assert KDTree(cube.vertices).query(corners)[0].max() < 1e-7
    assert cube.contains(cube.vertices).all()
    # Each vertex lies on five sides at least, and within a rounding of the cube's boundary.
    assert (abs(cube.vertices @ facets[:, :-1].T + facets[:, -1]) < 1e-9).sum(axis=1).min() >= 5
    assert_allclose(abs(cube.vertices @ rotation().T).max(axis=1), 1, atol=1e-5)


@pytest.mark.parametrize("tilt", [F(1, 10**6), F(1, 10**9), F(1, 10**11)])
def test_the_volume_counts_what_nearly_repeated_sides_shave_off(tilt):
    # Within the unit cube, x0 ≤ 1 − tilt · max(x1, …, x4), and that maximum has the mean 4/5.
    G = np.vstack([np.eye(5), -np.eye(5), np.eye(5)[0] + float(tilt) * np.eye(5)[1:]]) @ rotation()
    volume = fl.Polyhedron(G, [1] * 5 + [0] * 5 + [1] * 4).volume()
    assert volume == pytest.approx(float(1 - tilt * F(4, 5)), abs=1e-12)


@pytest.mark.parametrize("first", ["is_bounded", "dimension", "rays", "interior_point"])
def test_the_log_names_each_method_whatever_was_asked_first(first, caplog):
    triangle = fl.Polyhedron([[-1, 0], [0, -1], [1, 1]], [0, 0, 1])
    getattr(triangle, first)
    with caplog.at_level(logging.INFO, "fuzzylin"):
        _ = triangle.vertices, triangle.project(0), triangle.sample(1), triangle.volume()
    chosen = [
        line.split(", because ")[0] for line in caplog.messages if not line.startswith("linear programs")
    ]
    assert chosen[:4] == [
        "vertices: by Qhull",
        "projection: by growing hull",
        "sample: by random weights",
        "volume: by Qhull",
    ]


def test_whether_a_point_lies_in_a_set_does_not_depend_on_what_was_asked_before():
    # The sides clash by more than a rounding, and the point passes one by less than the allowance.
    fresh, asked = (fl.Polyhedron([[1], [-1]], [1, -1 - 2e-13]) for _ in range(2))
    assert asked.is_empty
    assert not asked.contains([1]) and not fresh.contains([1])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("width", [1e-9, 1e-10, 1e-11])
@pytest.mark.parametrize("size", [2, 3])
@pytest.mark.parametrize("seed", range(8))
def test_a_slanted_sliver_keeps_the_creases_between_its_long_sides(seed, size, width):
    # Squeezing and turning a polytope keeps its vertices, and Qhull counts those of the round one.
    rng = np.random.default_rng(seed)
    round_one = np.vstack([np.eye(size), -np.eye(size), rng.normal(size=(4, size))])
    G = round_one / np.append(width, np.ones(size - 1)) @ np.linalg.qr(rng.normal(size=(size, size)))[0]
    lengths = np.linalg.norm(G, axis=1)
    G /= lengths[:, None]
    sliver = fl.Polyhedron(G, 1 / lengths + G @ rng.normal(size=size))
    assert len(sliver.vertices) == len(ConvexHull(round_one).simplices)


@pytest.mark.parametrize("seed", range(12))
def test_a_sliver_whose_sides_are_nearly_parallel_is_not_taken_for_empty(seed):
    rng = np.random.default_rng(seed)
    G = np.vstack([np.eye(3), -np.eye(3), rng.normal(size=(4, 3))]) * [1e12, 1, 1]
    G = G @ np.linalg.qr(rng.normal(size=(3, 3)))[0]
    lengths, inside = np.linalg.norm(G, axis=1), rng.normal(size=3)
    G /= lengths[:, None]
    assert fl.Polyhedron(G, 1 / lengths + G @ inside).dimension == 3
