"""Floats agree with exact mode, on systems too large for the oracle and on awkward numbers."""

from math import inf

import pytest
from properties import checks
from properties.checks import exactly
from strategies import cases, for_all, random_disguise, randoms, solved

ordinary = cases(8, 4)


def disguised(case, rng):
    """The solutions in floats and in fractions after a change of units, with the variables' units."""
    disguise = random_disguise(rng, case)
    changed = disguise.of(case)
    return solved(changed), exactly(changed), checks.floats(disguise.columns)


@for_all(ordinary, randoms, share=4)
def test_height_ranges_and_best_point_agree(case, rng):
    both = disguised(case, rng)
    checks.check_summary_in_floats(*both)
    checks.check_best_in_floats(*both)


@for_all(ordinary, randoms, share=2)
def test_vertices_rays_lines_and_volume_agree(case, rng):
    checks.check_cuts_in_floats(*disguised(case, rng))


@for_all(ordinary, randoms)
def test_marginals_and_shadows_agree(case, rng):
    both = disguised(case, rng)
    checks.check_marginals_in_floats(*both)
    checks.check_shadows_in_floats(*both)


@for_all(ordinary, randoms)
def test_conflicts_repairs_and_events_agree(case, rng):
    case = random_disguise(rng, case).of(case)
    X, E = solved(case), exactly(case)
    checks.check_conflict(case, X, exactly)
    checks.check_repair_in_floats(case, X, E)
    ends = [end for _, *ends in case.b[0] for end in ends if abs(end) < inf]
    checks.check_events_in_floats(X, E, case.A[0], rng.choice(ends or [0]))


@for_all(ordinary, randoms, share=3)
def test_cuts_are_nested_and_their_points_have_their_level(case, rng):
    disguise = random_disguise(rng, case)
    X = solved(disguise.of(case))
    checks.check_points_have_their_level(X)
    checks.check_cuts_are_nested(X, checks.floats(disguise.columns))


@pytest.mark.parametrize(
    "awkward",
    [cases(7, 4, orders=6), cases(7, 4, no_limit=10**9), cases(7, 4, no_limit=10**30)],
    ids=["spreads from 1e-6 to 1", "bounds of 1e9", "bounds of 1e30"],
)
def test_answers_survive_numbers_of_very_different_sizes(awkward):
    @for_all(awkward, share=0.6)
    def check(case):
        X, E = solved(case), exactly(case)
        checks.check_summary_in_floats(X, E)
        checks.check_best_in_floats(X, E)
        checks.check_marginal_curves_in_floats(X, E)
        checks.check_repair_in_floats(case, X, E)

    check()


@for_all(cases(40, 12, least=(8, 4)), randoms, share=0.2)
def test_floats_agree_with_exact_mode_on_up_to_40_equations(case, rng):
    X, *rest = disguised(case, rng)
    checks.check_summary_in_floats(X, *rest)
    checks.check_best_in_floats(X, *rest)
    checks.check_points_have_their_level(X, vertices=case.width <= 6)
