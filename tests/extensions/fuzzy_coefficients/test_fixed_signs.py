"""Fuzzy coefficients on unknowns of fixed sign are one family of polyhedra, and answer every question."""

import math

import numpy as np
import pytest
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.numbers.column import FuzzyColumn


def random_system(seed, count=7, width=3):
    rng = np.random.default_rng(seed)
    signs, middles = rng.choice([-1, 1], width), rng.normal(size=(count, width))
    radii = rng.uniform(0, 0.2, middles.shape) * (rng.random(middles.shape) < 0.7)
    values = middles @ (signs * rng.uniform(1, 5, width)) + rng.uniform(-0.6, 0.6, count)
    return middles, radii, values, signs


def bisected_height(middles, radii, values, signs):
    """Oettli and Prager: |middle · x − value| ≤ (1 − α)(radius · |x| + 0.5)."""
    level = 0
    for step in 0.5 ** np.arange(1, 26):
        give = 1 - level - step
        sides = np.vstack([middles * signs - give * radii, -middles * signs - give * radii])
        level += step * (linprog(0 * signs, sides, np.append(values, -values) + give / 2).status == 0)
    return level


@pytest.mark.parametrize("seed", range(4))
def test_the_height_agrees_with_plain_bisection(seed):
    middles, radii, values, signs = system = random_system(seed)
    A, b = middles[..., None] + radii[..., None] * [-1, 0, 1], values[:, None] + [-0.5, 0, 0.5]
    X = fl.solve_fuzzy(A, b, bounds=[(0, None) if sign > 0 else (None, 0) for sign in signs])
    assert X.height == pytest.approx(bisected_height(*system), abs=1e-6)
    assert X.membership(X.best) == pytest.approx(X.height, abs=1e-7)


def test_ties_are_broken_by_leximin():
    # The meters on z hold the height at 0.1. For x, (2 + s)(2 + s) = 6 − s gives s² + 5 s = 2.
    X = fl.solve_fuzzy(fl.parse("@bounds x >= 0\n(1, 2, 3) x = 6 ± 1\nx = 2 ± 1\nz = 1 ± 1\nz = 2.8 ± 1"))
    assert X.best == pytest.approx([2 + (math.sqrt(33) - 5) / 2, 1.9])


def test_fixed_signs_allow_optimisation_and_a_new_right_hand_side():
    X = fl.solve_fuzzy(fl.parse("@bounds x >= 0\n(1, 2, 3) x = 6"))
    # The greatest x at level α is 6 / (1 + α), from 6 to 3. The wish asks for 3 + 3 α, so (1 + α)² = 2.
    assert X.maximize("x").level == pytest.approx(math.sqrt(2) - 1)
    again = X.with_rhs([12])
    assert again.kind == "united" and again.ranges([0])[0, 0] == pytest.approx([4, 12])


def test_ratio_readings_and_fuzzy_coefficients_combine():
    X = fl.solve_fuzzy(fl.parse("@bounds x >= 0\n(1, 2, 3) x = 6\ny / x = 2 ± 1"))
    assert X.ranges([0], variables=["y"])[0, 0] == pytest.approx([2, 18])


def test_an_open_sign_is_named_as_the_reason_for_a_refusal():
    with pytest.raises(fl.InputError, match="Give bounds that fix their signs"):
        fl.solve_fuzzy(fl.parse("(1, 2, 3) x = 6")).suspects()
    with pytest.raises(fl.InputError, match="reading of a ratio"):
        fl.solve_fuzzy(fl.parse("@bounds z >= 0\n(1, 2, 3) x = 6\ny / z = 2 ± 1"))


@pytest.mark.parametrize("bounds", [None, (0, None)])
def test_an_enclosure_makes_no_object_for_each_coefficient(bounds, monkeypatch):
    """A million such objects would take ten times as long as the enclosure itself."""
    monkeypatch.delattr(FuzzyColumn, "__getitem__")
    X = fl.solve_fuzzy(np.array([[(1.0, 2, 4)]]), np.array([(4.0, 6, 8)]), bounds=bounds)
    assert X.enclosure([0]).ravel() == pytest.approx([4 / 4, 8 / 1])
