"""Exact mode gives just what the paper's enumeration gives, and floats come within 1e-7 of it."""

import numpy as np
import oracle
from properties import checks
from strategies import cases, for_all, random_disguise, randoms, solved

small = cases(5, 3)


@for_all(small)
def test_rank_height_and_cuts_are_the_oracles(case):
    X = solved(case, exact=True)
    checks.check_structure_by_oracle(case, X)
    checks.check_cuts_by_oracle(case, X)


@for_all(small, share=0.6)
def test_marginals_and_shadows_are_the_oracles(case):
    X = solved(case, exact=True)
    checks.check_marginals_by_oracle(case, X)
    checks.check_shadows_by_oracle(case, X)


@for_all(small, share=0.6)
def test_best_point_conflict_and_repair_are_the_oracles(case):
    X = solved(case, exact=True)
    checks.check_best_by_oracle(case, X)
    checks.check_conflict(case, X, lambda part: part)
    checks.check_repair_by_oracle(case, X)


@for_all(small, randoms, share=0.6)
def test_possibility_is_the_height_within_the_event(case, rng):
    row, bound = tuple(rng.randint(-2, 2) for _ in range(case.width)), rng.randint(-4, 4)
    if any(row):
        expected = case.with_band(row, -np.inf, bound).height
        text = checks.event_text(row, "<=", bound)
        assert solved(case, exact=True).possibility(text) == expected
        checks.assert_close(solved(case).possibility(text), expected)


@for_all(small, randoms, share=0.6)
def test_floats_come_near_the_oracle_in_any_units(case, rng):
    disguise = random_disguise(rng, case)
    case, units = disguise.of(case), checks.floats(disguise.columns)
    X, region = solved(case), case.cut(case.height / 2)
    assert (X.rank, X.is_empty) == (oracle.rank(case.A), case.is_empty)
    checks.assert_close(X.height, case.height)
    vertices = np.reshape(region.vertices, (-1, case.width))
    checks.assert_same_rows(X.cut(X.height / 2).vertices, vertices, units)
