"""Heights below 1 with Gaussians among the numbers, against a linear program in every orthant."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin import gaussian as G
from fuzzylin import triangular as T


def has_point(A, b, level):
    cuts, ends = np.array([[a.cut(level) for a in row] for row in A]), np.array([one.cut(level) for one in b])
    for signs in product([0, 1], repeat=len(A[0])):
        least, most = (np.where(signs, cuts[..., end], cuts[..., 1 - end]) for end in (0, 1))
        G, h = np.vstack([least, -most]), np.append(ends[:, 1], -ends[:, 0])
        if linprog(np.zeros(len(signs)), G, h, bounds=[(0, None) if s else (None, 0) for s in signs]).success:
            return True
    return False


SYSTEMS = {
    "two equations in a positive unknown": ([[G(3, 0.25)], [T(-1, 0, 0.5)]], [G(4, 1), G(1, 1)]),
    "three equations in a negative unknown": (
        [[T(-2, -1, -0.5)], [G(2, 0.75)], [G(-3, 0.25)]],
        [G(4, 1), G(-8, 1), G(7, 1)],
    ),
    "unknowns of both signs": (
        [
            [T(3, 4, 4.5), T(-1, 0, 0.5), G(5, 0.5)],
            [T(4, 5, 5.5), T(4, 5, 5.5), G(-5, 0.5)],
            [T(-2, -1, -0.5), T(0, 1, 1.5), T(-3, -2, -1.5)],
            [G(-1, 0.75), G(1, 0.5), T(2, 3, 3.5)],
            [T(0, 1, 1.5), G(-4, 0.5), G(2, 0.25)],
        ],
        [T(10, 11, 13), T(6, 7, 9), T(-8, -7, -5), G(-5, 1), T(12, 13, 15)],
    ),
    "a Gaussian coefficient in every equation": (
        [
            [G(-3, 0.25), G(5, 0.5), T(-5, -4, -3.5)],
            [G(-2, 0.25), G(2, 0.5), T(2, 3, 3.5)],
            [T(1, 2, 2.5), T(3, 4, 4.5), G(-5, 0.75)],
            [G(-1, 1), G(1, 0.5), G(-1, 0.5)],
        ],
        [G(8, 1), T(-10, -9, -7), G(9, 1), T(4, 5, 7)],
    ),
    "only Gaussians in b, and two unknowns near 0": (
        [
            [T(3, 4, 4.5), T(0, 1, 1.5), T(-2, -1, -0.5)],
            [G(-1, 0.5), T(-3, -2, -1.5), G(-2, 0.75)],
            [G(2, 0.25), G(2, 0.25), T(-3, -2, -1.5)],
            [G(5, 0.75), G(3, 0.75), T(4, 5, 5.5)],
        ],
        [G(7, 1), G(-1, 1), G(4, 1), G(9, 1)],
    ),
}


@pytest.mark.parametrize(("A", "b"), SYSTEMS.values(), ids=SYSTEMS)
def test_the_height_is_the_last_level_with_a_point(A, b):
    X = fl.solve_fuzzy(A, b)
    assert has_point(A, b, X.height * 0.9999)
    assert not has_point(A, b, X.height * 1.0001)
    assert X.membership(X.best) == pytest.approx(X.height, abs=1e-7)
