"""Systems like users' own agree with textbook programs, dense or sparse, in any order of questions."""

from dataclasses import replace

import numpy as np
import pytest
import reference
from numpy.testing import assert_allclose
from scipy import sparse
from structures import KINDS, stored, structure, variant

import fuzzylin as fl

QUICK = 90  # the number of random systems at --scale 1
FEW = 150  # unknowns up to which marginals and suspects are checked: they can take hundreds of programs
TOLERANCE = 1e-6  # the reference has no checks of its own


def far_as_infinite(values):
    """The reference takes a bound of 1e30 for none, so an end that has run out to one counts as infinite."""
    return np.where(abs(values) >= 1e17, np.copysign(np.inf, values), values)


def check_height(case, X, level, rng):
    assert_allclose(X.height, max(level, 0), atol=TOLERANCE)
    assert X.is_empty == (level < 0) or abs(level) < TOLERANCE


def check_best(case, X, level, rng):
    assert (X.best is None) == X.is_empty
    if not X.is_empty:
        values, (rise, fall) = case.A @ X.best, reference.slopes(case.b)
        allowance, at = 1e-12 * abs(case.A) @ abs(X.best), level - TOLERANCE
        assert (values + allowance >= case.b[:, 0] + at * rise).all()
        assert (values - allowance <= case.b[:, 3] - at * fall).all()
        assert ((case.bounds[:, 0] <= X.best) & (X.best <= case.bounds[:, 1])).all()
        assert_allclose(X.membership(X.best), X.height, atol=1e-7)


def check_ranges(case, X, level, rng):
    if level > TOLERANCE:
        levels, columns = [0, 0.7 * level], rng.choice(X.shape[1], 3)
        found = X.ranges(levels)[:, columns] if rng.random() < 0.5 else X.ranges(levels, variables=columns)
        expected = np.array([[reference.ends(case, at, column) for column in columns] for at in levels])
        found = found / case.units[columns, None]
        found = far_as_infinite(found)
        assert_allclose(found, expected, rtol=TOLERANCE, atol=TOLERANCE)


def check_marginal(case, X, level, rng):
    if level > TOLERANCE and X.shape[1] <= FEW:
        at, column = rng.uniform(0, 0.95) * level, int(rng.integers(X.shape[1]))
        found = np.array(X.marginal(column).cut(at)) / case.units[column]
        found = far_as_infinite(found)
        assert_allclose(found, reference.ends(case, at, column), rtol=TOLERANCE, atol=TOLERANCE)


def check_suspects(case, X, level, rng):
    wanted = max(level, 0) + 0.01
    if wanted < 1 and X.shape[1] <= FEW:
        heights = {one.equations[0]: one.height for one in X.suspects(wanted, most=1)}
        measured = np.array(X.equations)[reference.slopes(case.b)[0] > 0]
        blamed = rng.permutation(np.intersect1d(X.conflict().equations, measured))
        for name in {*list(heights)[:1], *blamed[:2]}:
            rest = reference.level(case.only(np.flatnonzero(np.array(X.equations) != name)))
            assert abs(rest - heights[name]) < TOLERANCE if name in heights else rest < wanted + TOLERANCE


def check_conflict(case, X, level, rng):
    conflict = X.conflict()
    assert (conflict is None) == (X.height == 1)
    if conflict and abs(level) > TOLERANCE and level < 1 - TOLERANCE:
        members = np.array([X.equations.index(name) for name in conflict.equations])
        named = np.where(np.isin(X.variables, conflict.bounds)[:, None], case.bounds, [-np.inf, np.inf])
        alone = reference.level(replace(case.only(members), bounds=named))
        assert alone < 0 if level < 0 else abs(alone - level) < TOLERANCE
        assert_allclose(conflict.weights.sum(), 1)
        if case.is_one_path:
            # A far stage adds 1e-12 to the level, which the reference cannot see. But any rows of a path are
            # independent until two of them pin it, so none is spare if they are one more than the unknowns.
            assert len(members) + len(conflict.bounds) == case.A[members].any(axis=0).sum() + 1
            return
        if len(members) > 1:
            # The reference can see an equation only if it is crisp, or if its weight is not tiny.
            is_visible = (conflict.weights == 0) | (conflict.weights > TOLERANCE)
            least = -1e-9 if level < 0 else level
            for dropped in rng.permutation(members[is_visible])[:3]:
                assert reference.level(case.only(members[members != dropped])) > least


def check_repair(case, X, level, rng):
    repair = X.repair()
    assert_allclose(repair.factor, 1 - level, rtol=TOLERANCE, atol=TOLERANCE)
    if level > -np.inf:
        rise, fall = reference.slopes(case.b)
        moved = repair.shifts != 0
        cost = (abs(repair.shifts[moved]) / np.where(repair.shifts > 0, fall, rise)[moved]).sum()
        assert_allclose(cost, reference.least_shifts(case), rtol=TOLERANCE, atol=TOLERANCE)
        assert_allclose(fl.solve(repair.system).height, 1, atol=TOLERANCE)


def read_rank(case, X, level, rng):
    """This is among the shuffled questions because knowing the rank must not change a later answer."""
    assert X.rank <= min(X.shape)


def check_all(case, rng, is_sparse):
    X = fl.solve(sparse.csr_array(case.A) if is_sparse else case.A, case.b, bounds=case.bounds)
    level = reference.level(case)
    of_answers = [check_height, check_best, check_ranges, check_marginal, read_rank]
    for check in rng.permutation([*of_answers, check_conflict, check_suspects, check_repair]):
        check(case, X, level, rng)


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        seeds = range(round(QUICK * metafunc.config.getoption("--scale")))
        metafunc.parametrize("seed", seeds, ids=lambda seed: f"{KINDS[seed % len(KINDS)].__name__}-{seed}")
    if "variant_seed" in metafunc.fixturenames:
        metafunc.parametrize("variant_seed", range(round(QUICK / 5 * metafunc.config.getoption("--scale"))))


def test_every_answer_is_that_of_the_textbook_program(seed):
    rng = np.random.default_rng([seed, 1])
    check_all(structure(seed), rng, is_sparse=rng.random() < 0.5)


def test_every_answer_for_fed_chains_and_narrow_rows_is_that_of_the_textbook_program(variant_seed):
    rng = np.random.default_rng([variant_seed, 1])
    check_all(variant(variant_seed), rng, is_sparse=rng.random() < 0.5)


@pytest.mark.parametrize("name", ["narrow_row_1", "narrow_row_2"])
def test_a_narrow_row_keeps_the_best_point_at_the_height(name):
    case = stored(name)
    check_best(case, fl.solve(case.A, case.b, bounds=case.bounds), reference.level(case), None)


def test_stages_that_move_far_along_narrow_rows_get_their_height():
    case = stored("narrow_stages")
    check_height(case, fl.solve(case.A, case.b, bounds=case.bounds), reference.level(case), None)


def test_a_wrong_answer_is_caught():
    case, rng = structure(0), np.random.default_rng(0)
    other = fl.solve(case.A, case.b * 1.001 + 1e-3, bounds=case.bounds)
    with pytest.raises(AssertionError):
        check_ranges(case, other, 0.01, rng)


@pytest.mark.parametrize("name", ["faint_weights_1", "faint_weights_2"])
def test_a_conflict_names_equations_whose_weights_are_below_the_solvers_tolerance(name):
    case = stored(name)
    X = fl.solve(sparse.csr_array(case.A), case.b, bounds=case.bounds)
    check_conflict(case, X, reference.level(case), np.random.default_rng(0))


@pytest.mark.parametrize("name", ["huge_bound_1", "huge_bound_2", "huge_bound_3"])
def test_a_bound_of_1e30_does_not_stop_a_repair_that_leaves_it_a_tiny_cost(name):
    case = stored(name)
    X = fl.solve(sparse.csr_array(case.A), case.b, bounds=case.bounds)
    check_repair(case, X, reference.level(case), None)


def test_refinement_keeps_its_dual_weights_along_a_chain_that_doubles():
    case = stored("doubling_chain")
    check_height(
        case, fl.solve(sparse.csr_array(case.A), case.b, bounds=case.bounds), reference.level(case), None
    )


def test_loops_run_out_to_a_bound_of_1e30_beside_fluxes_that_must_stay_small():
    case = stored("endless_loops")
    found = (
        fl.solve(sparse.csr_array(case.A), case.b, bounds=case.bounds).ranges([0])[0] / case.units[:, None]
    )
    expected = [reference.ends(case, 0, column) for column in range(len(found))]
    found = far_as_infinite(found)
    assert_allclose(found, expected, rtol=TOLERANCE, atol=TOLERANCE)
