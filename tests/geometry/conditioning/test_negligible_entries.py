"""An entry that is next to nothing, such as the far tail of a bell curve, changes no answer."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import linprog

import fuzzylin as fl


def ranges_by_highs(G, h, bounds):
    return [
        [sign * linprog(sign * q, G, h, bounds=bounds).fun for sign in (1, -1)] for q in np.eye(G.shape[1])
    ]


@pytest.mark.parametrize("tiny", [1e-17, 1e-30, 1e-150])
def test_tiny_entries_give_the_answers_of_zeros(tiny):
    for seed in range(15):
        random = np.random.default_rng(seed)
        width = random.integers(2, 5)
        A = random.integers(-5, 6, (width + 2, width)).astype(float)
        is_tiny = random.random(A.shape) < 0.25
        A[is_tiny], A[-1], is_tiny[-1] = 0, 1, False
        middles = A @ random.integers(0, 4, width)
        b, given = middles[:, None] + [-2, 0, 3], A + tiny * is_tiny

        X = fl.solve(given, b, bounds=(0, None))
        assert X.height == pytest.approx(1)
        expected = ranges_by_highs(np.vstack([A, -A]), np.append(b[:, 2], -b[:, 0]), (0, None))
        assert_allclose(X.ranges([0])[0], expected, atol=1e-8)
        one_sided = fl.Polyhedron(np.vstack([given, -np.eye(width)]), np.append(b[:, 2], np.zeros(width)))
        assert_allclose(one_sided.bounds(), ranges_by_highs(A, b[:, 2], (0, None)), atol=1e-8)


def test_a_row_of_tiny_entries_limits_nothing():
    X = fl.solve([[1e-30, 0], [1, 1]], [(-2, 0, 3), (1, 2, 3)], bounds=(0, None))
    assert_allclose(X.ranges([0])[0], [[0, 3], [0, 3]])
    X = fl.solve([[2e-87, -1e-111], [1, 1], [1, 1]], [(-2, 0, 3), 1, (0, 1, 2)], bounds=(0, None))
    assert_allclose(X.ranges([0])[0], [[0, 1], [0, 1]], atol=1e-12)


# The 23 times at which a sum of 10 bell curves is read, and the true weights of those curves.
KERNEL_FITS = [
    (
        ".06 .14 .33 .75 1.45 1.48 1.61 1.93 2.29 3.31 3.47 3.85 "
        "4.16 5.02 5.1 5.11 5.44 5.48 5.5 6.63 7.49 7.61 8.98",
        "2.26 4.60 4.07 2.01 1.02 1.79 4.31 1.74 4.96 2.83",
    ),
    (
        ".19 .21 .26 .45 1.16 1.68 2.14 2.39 2.9 3.42 3.54 3.79 "
        "4.44 4.56 4.67 5.56 5.68 7.09 7.58 7.75 8.49 8.57 8.85",
        "1.36 3.80 4.86 3.04 3.07 1.16 1.34 1.91 2.84 3.66",
    ),
    (
        ".42 .49 1.08 3.68 4.22 4.59 4.76 4.76 5.16 5.35 5.65 5.67 "
        "6.04 6.32 6.52 6.87 7.01 7.17 7.3 7.31 7.56 7.79 8.68",
        "0.22 3.50 2.10 1.85 0.77 0.53 0.63 3.89 0.87 3.55",
    ),
    (
        ".08 .1 .16 .61 3.94 4.29 4.74 4.84 4.9 5.22 6.11 6.14 "
        "6.35 6.5 6.6 6.61 7.08 7.35 7.4 7.78 8.12 8.35 8.66",
        "3.61 4.48 1.47 2.35 1.43 2.74 4.32 2.64 3.81 4.59",
    ),
]


@pytest.mark.parametrize(("times", "weights"), KERNEL_FITS)
def test_a_fit_of_bell_curves_through_some_crisp_points_has_the_ranges_of_linprog(times, weights):
    times, weights = (np.array(text.split(), float) for text in (times, weights))
    A = np.exp(-2 * (times[:, None] - np.arange(10)) ** 2)
    middles, spreads = A @ weights, np.where(np.arange(23) % 4, 0.3, 0)
    X = fl.solve(A, np.column_stack([middles - spreads, middles, middles + spreads]), bounds=(0, 10))
    expected = ranges_by_highs(np.vstack([A, -A]), np.append(middles + spreads, spreads - middles), (0, 10))
    assert_allclose(X.ranges([0])[0], expected, atol=1e-4)


@pytest.mark.parametrize("form", [np.array, sparse.csr_array])
def test_tiny_entries_lower_no_rank_beside_a_crisp_row(form):
    for seed in range(40):
        random = np.random.default_rng(seed)
        A = random.integers(-5, 6, (7, 5)) * (random.random((7, 5)) < 0.7) + 7 * np.eye(7, 5)
        A[5:, 0] += 9
        values = A @ random.integers(0, 4, 5)
        b = np.column_stack([values - 2, values + random.random(7), values + 3])
        b[0] = values[0]
        given = A + (A == 0) * 10 ** -random.uniform(16, 250, A.shape)
        G = np.block([[-A, (b[:, 1] - b[:, 0])[:, None]], [A, (b[:, 2] - b[:, 1])[:, None]]])
        found = linprog(-np.eye(6)[5], G, np.append(-b[:, 0], b[:, 2]), bounds=[(None, None)] * 5 + [(0, 1)])
        X = fl.solve(form(given), b)
        assert (X.rank, X.height) == (np.linalg.matrix_rank(A), pytest.approx(-found.fun))
