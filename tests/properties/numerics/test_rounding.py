"""Systems on which rounding once decided an answer. The long run of the property tests found them."""

from math import inf

import numpy as np
from numpy.testing import assert_allclose

import fuzzylin as fl


def test_a_range_stays_bounded_when_the_columns_differ_by_1e16():
    # 4 eq1 + 6 eq2 + 3 eq3 reads 10 x2 + 9 (x3 + x4) ≥ 68, and with eq1 thrice more, 13 x2 ≥ 38.
    A = np.array([[0, 1, -3, -3], [-1, 0, 2, 2], [2, 2, 3, 3]]) * 1e8 / [1e8, 1e-8, 1, 1e8]
    b = np.array([(-10, -8, inf, inf), (9, 9, inf, inf), (18, 22, inf, inf)]) * 1e8
    assert_allclose(fl.solve(A, b).ranges([0])[0, 1], [38 / 13 * 1e-8, inf])


def test_repeating_a_crisp_inequality_does_not_move_the_best_point():
    A = [[1, -1, 2], [0, -1, 0], [-1, -1, 0], [-1, -2, 2]]
    b = [(-inf, -3), (2, inf), (5, 7), (5, 6)]
    best = fl.solve(A, b).best
    for row in range(4):
        assert_allclose(fl.solve(A + [A[row]] * 2, b + [b[row]] * 2).best, best)


def test_three_sides_through_one_vertex_far_from_0_make_one_vertex():
    A = [[0, -1e5], [1e-7, 0], [1e7, 1e7]]
    b = [(-1e5, 0, 1e5), (0.0999999, 0.1, 0.1000001), (1e13, 1e13 + 1e7)]
    expected = [[-0.625, 0.625], [0.625, -0.625], [0.625, 0.375], [0.375, 0.625]]
    assert_allclose(fl.solve(A, b).cut(0.375).vertices - [1e6, 0], expected, atol=1e-7)


def test_the_top_cut_holds_the_best_point_when_a_zero_row_sets_the_height():
    X = fl.solve([[1], [0]], [(0, 1, 2), (-2, 1, 2)])
    assert_allclose([X.height, *X.best], [2 / 3, 1])
    assert X.cut(X.height).contains(X.best)


def test_the_shadow_of_a_prism_far_from_0_has_only_its_corners():
    bounds = [(999_996, 999_999), (1_000_001, None), (1, 5)]
    cut = fl.solve([[3e8, 2e8, 0]], [(4.999998e14, 4.999999e14, 5e14)], bounds=bounds).cut(0.5)
    shadow = cut.project([2, 1, 0])
    assert (len(shadow.vertices), len(shadow.inequalities[1])) == (10, 7)
