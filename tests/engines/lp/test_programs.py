"""The linear programming engines give the optima that derivations or SciPy's `linprog` give."""

import numpy as np
import pytest
from engines.lp.examples import INF, ZERO, between, forms, triangle
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import linprog

from fuzzylin.engines.lp.dense.bounded_simplex import BoundedSimplex
from fuzzylin.engines.lp.highs.coordinate_ranges import coordinate_ranges
from fuzzylin.engines.lp.highs.model import Model
from fuzzylin.engines.lp.highs.programs import HighsMaximizer
from fuzzylin.engines.lp.programs import LevelSolver, Maximizer
from fuzzylin.engines.lp.standard_form import StandardForm


@forms
@pytest.mark.parametrize("far", [1e6, 1e12, 1e30, INF])
def test_a_far_limit_counts_where_it_binds(form, far):
    found = Maximizer(triangle(form, far)).optima(np.eye(3)[[0, 2, 1]], np.zeros(3))
    assert_allclose(found.values, [1, far, 1], rtol=1e-12)


def test_refinement_finds_what_lies_below_the_tolerances_of_highs():
    # A gain of 1e-10 per unit is none to HiGHS, but there are 10,000 units.
    sides = between(sparse.csr_array([[1.0, 0], [0, 1], [1, -1e-10]]), [0, 0, -INF], [INF, 1e4, 1])
    form = StandardForm(sides.matrix)
    *_, last = Model(form).candidates(np.array([1.0, 0]), form.box(sides.limits))
    assert_allclose(
        [last.point[0], Maximizer(sides).optima(np.eye(2)[:1], ZERO).values[0]], 1 + 1e-6, rtol=1e-12
    )


def test_rows_of_one_entry_become_the_tightest_bounds_and_propagate():
    matrix = sparse.csr_array([[2.0, 0], [-1, 0], [0, 1], [1, 2]])
    form = StandardForm(matrix)
    box = form.box(between(matrix, [2, -4, 0, -INF], [10, 0, INF, 7]).limits)
    assert (box.lower.tolist(), box.upper.tolist()) == ([1, 0, -INF], [4, INF, 7])
    assert_allclose(form.propagated(box, 2), [[1, 0], [4, 3]])


def bands_in_a_box(rng, rows, width):
    """Bands that close in with the level, around a point of the unit box."""
    A = rng.random((rows, width)) * (rng.random((rows, width)) < 0.6)
    values, ones = A @ rng.dirichlet(np.ones(width)), np.ones(width)
    slopes = np.tile(np.append(np.full(rows, 0.05), 0 * ones), 2)
    matrix = sparse.csr_array(np.vstack([A, np.eye(width)]))
    return (
        A,
        values,
        between(matrix, np.append(values - 0.05, 0 * ones), np.append(values + 0.05, ones), slopes),
    )


def greatest(A, values, level, objective):
    """The optimum over `bands_in_a_box`, by `linprog`."""
    limits = np.append(values, -values) + 0.05 * (1 - level)
    return -linprog(-objective, np.vstack([A, -A]), limits, bounds=(0, 1)).fun


@pytest.mark.parametrize("seed", range(3))
def test_the_bounded_simplex_method_solves_nearly_all_its_programs_at_each_level(seed):
    rng, levels = np.random.default_rng(seed), [0, 0.5, 0.9]
    A, values, sides = bands_in_a_box(rng, 6, 30)
    highs, objectives = HighsMaximizer(sides), rng.normal(size=(12, 30))
    simplex = BoundedSimplex(
        highs.form, [highs.box(at) for at in levels], highs.feasible_point(objectives[0], 0)
    )
    for level, proposals in zip(levels, simplex.optima(objectives), strict=True):
        found = highs.checked(objectives, level, *proposals)[0]
        is_solved = ~np.isnan(found)
        assert is_solved.sum() >= 6
        assert_allclose(
            found[is_solved], [greatest(A, values, level, c) for c in objectives[is_solved]], atol=1e-8
        )


@pytest.mark.parametrize("rows", [5, 70])
def test_the_ranges_of_all_coordinates_are_those_of_a_program_each(rows):
    A, values, sides = bands_in_a_box(np.random.default_rng(rows), rows, 90)
    found = coordinate_ranges(HighsMaximizer(sides), np.arange(90), np.array([0, 0.6]), 2)
    for column in range(0, 90, 18):
        expected = [
            [greatest(A, values, at, sign * np.eye(90)[column]) for sign in (-1, 1)] for at in (0, 0.6)
        ]
        assert_allclose(found[:, :, column], expected, atol=1e-8)


@forms
def test_a_level_solver_follows_its_limits_and_proves_each_level(form):
    solver, matrix = LevelSolver(), form(np.ones((3, 1)))
    for lower, level, support in ([0, 1, 1.5], 0.25, [2, 3]), ([0, 1, -INF], 0.5, [1, 3]):
        found = solver.solve(between(matrix, lower, [2, 3, 9], 1), 1)
        assert (found.level, sorted(found.support)) == (pytest.approx(level), support)
        assert_allclose(found.weights, 0.5)
