"""The double description method and Qhull, against every choice of sides solved in fractions."""

from fractions import Fraction as F
from itertools import combinations, product
from math import comb

import numpy as np
import pytest
from scipy.spatial import KDTree

from fuzzylin.engines.hulls import double_description, qhull
from fuzzylin.engines.hulls.neighbours import repeats
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.errors import TooLargeError


@pytest.fixture(params=[0, 10, 80], ids=["arrays", "lists then arrays", "lists"])
def cone_of(request, monkeypatch):
    monkeypatch.setattr(double_description, "_FEW_GENERATORS", request.param)
    return lambda G, h: double_description.exact_cone(np.array(np.c_[G, -h].tolist(), dtype=object), 10**5)


def solved(square, right):
    """By Gauss and Jordan; None if the square is singular."""
    rows = [[*map(F, row), F(end)] for row, end in zip(square.tolist(), right.tolist(), strict=True)]
    for k in range(len(rows)):
        rows[k:] = sorted(rows[k:], key=lambda row, k=k: row[k] == 0)
        if not rows[k][k]:
            return None
        pivot = [entry / rows[k][k] for entry in rows[k]]
        rows = [[a - row[k] * b for a, b in zip(row, pivot, strict=True)] for row in rows]
        rows[k] = pivot
    return tuple(row[-1] for row in rows)


def every_corner(G, h):
    corners = {solved(G[[*chosen]], h[[*chosen]]) for chosen in combinations(range(len(h)), G.shape[1])}
    return sorted(point for point in corners - {None} if (G.astype(object) @ point <= h).all())


def vertices_of(cone):
    return sorted(tuple(F(entry, row[-1]) for entry in row[:-1]) for row in cone.generators if row[-1])


def degenerate(seed):
    """Small whole numbers, so that many sides meet in a vertex. It may be flat or empty."""
    rng = np.random.default_rng(seed)
    size = 2 + seed % 3
    G = np.vstack([-np.eye(size, dtype=int), rng.integers(-1, 3, (7, size))])
    return G, rng.integers(-(seed % 4 == 0), 3, len(G))


@pytest.mark.parametrize("seed", range(18))
def test_the_vertices_are_the_corners_that_meet_every_side(cone_of, seed):
    G, h = degenerate(seed)
    assert vertices_of(cone_of(G, h)) == every_corner(G, h)


def test_a_cyclic_polytope_has_the_facets_of_gales_formula(cone_of):
    curve = np.vander(np.arange(-10, 11), 5, increasing=True)[:, 1:]
    cone = cone_of(21 * curve - curve.sum(axis=0), np.ones(21, dtype=int))
    assert len(set(vertices_of(cone))) == len(cone) == 21 * comb(19, 2) // 19
    assert (cone.incidence.sum(axis=0) == 4).all()


def test_the_birkhoff_polytope_has_the_permutations_as_its_vertices(cone_of):
    sums = np.vstack([np.kron(np.eye(3), np.ones(3)), np.kron(np.ones(3), np.eye(3))])
    G, h = np.vstack([-np.eye(9), sums, -np.ones(9)]).astype(int), np.array([0] * 9 + [1] * 6 + [-2])
    vertices = vertices_of(cone_of(G, h))
    assert len(set(vertices)) == len(vertices) == 24
    assert {entry for vertex in vertices for entry in vertex} == {0, 1}


def test_the_generator_of_a_ray_ends_in_0(cone_of):
    rows = cone_of(np.array([[-1, 0], [0, -1], [-1, -1], [1, -2]]), np.array([0, 0, -1, 3])).generators
    assert sorted(rows.tolist()) == [[0, 1, 0], [0, 1, 1], [1, 0, 1], [2, 1, 0], [3, 0, 1]]


def test_integers_too_long_for_floats_are_exact(cone_of):
    huge = 10**400
    G, h = np.array([[-1, 0], [0, -1], [1, 0], [0, 1], [1, 1]]), np.array([0, 0, huge, huge, 2 * huge - 1])
    assert vertices_of(cone_of(G, h)) == [(0, 0), (0, huge), (huge - 1, huge), (huge, 0), (huge, huge - 1)]


def below(G, h):
    return Sides(G.astype(float), np.append(np.full(len(h), np.inf), h), np.zeros(2 * len(h)))


@pytest.mark.parametrize("seed", range(4))
def test_qhull_finds_the_same_corners_from_a_working_set(seed, monkeypatch):
    monkeypatch.setattr(qhull, "_FIRST_SIDES", 4)
    G = np.vstack([np.eye(3), -np.eye(3), np.random.default_rng(seed).integers(-99, 100, (8, 3))]).astype(int)
    h = abs(G).sum(axis=1) * 2 // 3 + 1
    rows, _ = qhull.float_generators(below(G, 2 * h), 1000)
    expected = 2 * np.array(every_corner(G, h), dtype=float)
    assert len(rows) == len(expected)
    assert KDTree(rows[:, :-1] / rows[:, -1:]).query(expected)[0].max() < 1e-10


def test_qhull_is_refused_past_the_limit():
    with pytest.raises(TooLargeError, match="limit of 20"):
        qhull.float_generators(below(np.vstack([np.eye(5), -np.eye(5)]), np.ones(10)), 20)


def test_an_error_in_the_thread_of_a_long_run_reaches_the_caller(monkeypatch):
    def fail(*_):
        raise MemoryError

    monkeypatch.setattr(qhull, "HalfspaceIntersection", fail)
    with pytest.raises(MemoryError):
        qhull.float_generators(below(np.array(list(product([-1, 1], repeat=6))), np.full(64, 3)), 10**5)


def test_only_the_later_of_two_close_points_is_a_repeat():
    assert repeats(np.array([[0, 0], [1, 0], [1e-9, 0], [1, 1e-3]]), 1e-6).tolist() == [2]
