"""The checks accept true answers and refuse false ones, for one system and in a batch."""

import numpy as np
import pytest
from engines.lp.examples import INF, ZERO, forms, triangle

from fuzzylin.engines.lp.certificates.checks import (
    BatchChecks,
    SharedRows,
    are_feasible,
    are_rays,
    optimum_errors,
)
from fuzzylin.engines.lp.sides import Duals

# In `triangle`, side 7 is x + y ≤ 1 and side 1 is −y ≤ 0. Their sum proves x ≤ 1.


def is_accepted(sides, objective, point, support, weights):
    duals = Duals(np.zeros(len(support), int), np.array(support), np.array(weights, float))
    return optimum_errors(sides, np.array([objective], float), ZERO, np.array([point], float), duals)[0] < INF


@forms
def test_only_a_true_optimum_passes_the_check(form):
    sides = triangle(form)
    assert is_accepted(sides, [1, 0, 0], [1, 0, 0], [7, 1], [1, 1])
    assert not is_accepted(sides, [1, 0, 0], [1 + 1e-8, 0, 0], [7, 1], [1, 1])
    assert not is_accepted(sides, [1, 0, 0], [1 - 1e-8, 0, 0], [7, 1], [1, 1])
    assert not is_accepted(sides, [1, 0, 0], [0, 1, 0], [7], [1])
    assert not is_accepted(sides, [1, 0, 0], [1, 0, np.nan], [7, 1], [1, 1])


@forms
@pytest.mark.parametrize(("far", "passes"), [(1, True), (1e6, False), (INF, False)])
def test_a_reduced_cost_is_charged_to_its_range(form, far, passes):
    assert is_accepted(triangle(form, far), [1, 0, 1e-10], [1, 0, 0], [7, 1], [1, 1]) == passes


def test_points_and_rays_are_checked_against_every_side():
    points = np.array([[0.5, 0.5, 9], [0.6, 0.5, 0], [0, 0, 1]])
    assert are_feasible(triangle(), np.zeros(3), points).tolist() == [True, False, True]
    assert are_rays(triangle(), points).tolist() == [False, False, True]


def as_batch(sides):
    """The same sides as a batch of one program with no crisp rows, and which of them are open."""
    count, none = len(sides.limits), np.zeros((0, 3))
    normals, ones = sides.normals(np.arange(count)), np.ones(count)
    rows = SharedRows(normals, ones, ones, none, np.zeros(0), np.eye(3), none.T, are_bounding=False)
    limits = np.minimum(sides.limits, 1e100)[:, None]
    return BatchChecks(rows, limits, np.zeros((count, 1)), np.zeros((0, 1))), np.isinf(sides.limits)[:, None]


def is_accepted_in_batch(sides, objective, point, support, weights):
    table = np.bincount(support, weights, len(sides.limits))[:, None]
    checks, _ = as_batch(sides)
    return checks.are_greatest(np.array(objective, float), np.array([point], float).T, ZERO, table)[0]


@pytest.mark.parametrize("accepts", [is_accepted, is_accepted_in_batch])
@pytest.mark.parametrize(
    ("x", "passes"), [(1, True), (1 + 5e-11, True), (1 + 2e-10, False), (1 - 5e-10, True), (1 - 2e-9, False)]
)
def test_both_forms_allow_a_violation_of_1e_10_and_a_gap_of_1e_9(accepts, x, passes):
    assert accepts(triangle(), [1, 0, 0], [x, 0, 0], [7, 1], [1, 1]) == passes


def test_a_batch_refuses_a_reduced_cost_that_a_range_would_excuse():
    proposal = triangle(far=1), [1, 0, 1e-10], [1, 0, 0], [7, 1], [1, 1]
    assert is_accepted(*proposal)
    assert not is_accepted_in_batch(*proposal)


def test_both_forms_take_only_an_unblocked_direction_for_a_ray():
    directions = np.array([[0, 0, 1], [0, 0, -1], [1e-20, 0, 1], [1, -1, 0], [0, 0, np.nan]])
    checks, is_open = as_batch(triangle())
    assert are_rays(triangle(), directions).tolist() == [True, False, False, False, False]
    assert checks.are_rays(directions.T, is_open).tolist() == [True, False, False, False, False]
