"""Large sparse systems, with answers that follow from their form."""

import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.engines.lp.highs import programs as sparse_programs


def chain(size, measured, gain=1.0):
    """The balances gain · x_i − x_(i+1), and then a row for each measured unknown."""
    balances = sparse.diags_array([gain, -1.0], offsets=[0, 1], shape=(size - 1, size))
    return sparse.vstack([balances, sparse.identity(size, format="csr")[measured]], format="csr")


def chain_values(count, measurements, spread=0.0):
    """The right-hand sides of `chain`: 0 ± spread for each balance, and then the measurements."""
    return np.vstack([np.tile([-spread, 0, spread], (count, 1)), measurements])


def test_a_chain_of_crisp_balances_acts_as_one_unknown_and_is_never_made_dense():
    size = 8000
    b = chain_values(size - 1, [(9, 10, 11), (9.5, 10.5, 11.5)])
    tracemalloc.start()
    X = fl.solve(chain(size, [0, 700]), b, bounds=(0, None))
    assert X.height == pytest.approx(0.75)
    np.testing.assert_allclose(X.marginal(5000).breakpoints, [(9.5, 0), (10.25, 0.75), (11, 0)])
    np.testing.assert_allclose(X.best, 10.25)
    np.testing.assert_allclose(np.sort(X.cut(0.5).vertices[:, -1]), [10, 10.5])
    assert X.case == "overdetermined"
    assert X.conflict().equations == (*X.equations[:700], *X.equations[-2:])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 50e6  # the dense matrix alone would take 512 MB


def test_a_chain_with_losses_keeps_its_tiny_values():
    X = fl.solve(chain(400, [0, 0], gain=0.5), chain_values(399, [(1, 2, 3), (1, 2, 4)]))
    np.testing.assert_allclose(X.ranges([0])[0], 0.5 ** np.arange(400)[:, None] * [1, 3], rtol=1e-9)


def test_the_spreads_of_a_square_fuzzy_chain_add_up():
    X = fl.solve(chain(3000, [0]), chain_values(2999, [(9, 10, 11)], spread=0.01))
    np.testing.assert_allclose(X.ranges([0.5], variables=[2000])[0, 0], [-0.5, 20.5])
    np.testing.assert_allclose(pickle.loads(pickle.dumps(X.cut(0))).contains(X.best), True)


def test_fuzzy_balances_share_a_clash_between_the_ends_of_a_chain():
    # The ends differ by 3, and 1 + 1 + 3000 · 0.001 of spread can take that up.
    X = fl.solve(chain(3001, [0, 3000]), chain_values(3000, [(9, 10, 11), (12, 13, 14)], spread=0.001))
    assert X.height == pytest.approx(1 - 3 / 5, abs=1e-9)
    np.testing.assert_allclose(X.marginal(0).breakpoints, [(9, 0), (10.6, 0.4), (11, 0)], atol=1e-7)


def flows(rng, nodes=150, pipes=400, meters=25):
    """A random network with bounded flows, and noisy meters on a few pipes."""
    tails = rng.integers(nodes, size=pipes)
    heads = (tails + rng.integers(1, nodes, size=pipes)) % nodes
    places = np.concatenate([tails, heads]), np.tile(np.arange(pipes), 2)
    balances = sparse.csr_array((np.repeat([1.0, -1.0], pipes), places), shape=(nodes, pipes))
    true, read = rng.uniform(1, 9, pipes), rng.choice(pipes, meters, replace=False)
    A = sparse.vstack([balances, sparse.identity(pipes, format="csr")[np.tile(read, 2)]], format="csr")
    noise = np.concatenate([np.zeros(nodes), rng.uniform(-0.4, 0.4, 2 * meters)])
    return A, (A @ true + noise)[:, None] + (noise != 0)[:, None] * [-1, 0, 1]


@pytest.mark.parametrize("workers", [1, 2])
def test_ranges_and_marginals_of_a_network_are_those_of_plain_linear_programs(workers):
    A, b = flows(np.random.default_rng(0))
    X = fl.solve(A, b, bounds=(0, 10), workers=workers)
    lower, upper = (b[:, 0] + b[:, 1]) / 2, (b[:, 1] + b[:, 2]) / 2
    G, h = sparse.vstack([A, -A]), np.concatenate([upper, -lower])
    found = X.ranges([0.5])[0]
    for column in range(0, 400, 50):
        unit = np.eye(400)[column]
        expected = [sign * linprog(sign * unit, G, h, bounds=(0, 10)).fun for sign in (1, -1)]
        np.testing.assert_allclose(found[column], expected, atol=1e-7)
        np.testing.assert_allclose(X.marginal(column).cut(0.5), expected, atol=1e-7)
    assert X.membership(X.best) == pytest.approx(X.height, abs=1e-9)


def test_the_best_point_of_a_network_does_not_depend_on_the_order_of_its_equations():
    rng = np.random.default_rng(1)
    A, b = flows(rng)
    order = rng.permutation(len(b))
    first, second = (fl.solve(A[rows], b[rows], bounds=(0, 10)).best for rows in (slice(None), order))
    np.testing.assert_allclose(first, second, atol=1e-6)


def test_a_long_conflict_drops_the_balances_that_bounds_make_spare():
    # x_i − x_(i+1) ≥ 0.01 takes x_150 at least 1.5 below x_0 ≤ 1.6, and the last reading is near 0.5.
    A = chain(151, [150])
    b = [*[(0.01, 0.01, np.inf, np.inf)] * 150, (0, 0.5, 0.5, 1)]
    bounds = [(None, 1.6)] + [(None, None)] * 150
    bounds[20] = None, 1.4  # as tight as the bound on x_0
    conflict = fl.solve(A, b, bounds=bounds).conflict()
    assert (conflict.equations, conflict.bounds) == (tuple(f"eq{i}" for i in range(21, 152)), ("x21",))


def test_the_rank_of_a_sparse_matrix_survives_fill_in():
    rng = np.random.default_rng(2)
    top = sparse.csr_array(rng.normal(size=(400, 450)) * (rng.random((400, 450)) < 0.03))
    A = sparse.vstack([top, top[:30] + 2 * top[30:60]], format="csr")
    X = fl.solve(A, np.zeros(430))
    assert X.rank == np.linalg.matrix_rank(A.toarray()) == 400
    assert abs(A @ X.general.null_space.T).max() < 1e-8


def test_the_vertices_of_a_wide_sparse_cut_are_refused():
    A, b = flows(np.random.default_rng(3), nodes=100, pipes=500)
    with pytest.raises(fl.TooLargeError, match="ranges"):
        len(fl.solve(A, b, bounds=(0, 10)).support.vertices)


def test_the_repair_of_a_tall_system_is_the_median():
    readings = np.random.default_rng(4).normal(size=5001)
    X = fl.solve(np.ones((5001, 1)), readings[:, None] + [-9, 0, 9])
    np.testing.assert_allclose(X.repair().shifts, np.median(readings) - readings, atol=1e-9)


def test_a_long_bounded_chain_finds_its_height_without_a_row_for_each_side(monkeypatch):
    monkeypatch.setattr(sparse_programs, "LevelModel", lambda *_, **__: pytest.fail("the descent gave up"))
    # From at most 11 to at least 12 over 3,000 steps of ±0.001, with the last unknown held to 12.5.
    b = chain_values(3000, [(9, 10, 11), (12, 13, 14)], spread=0.001)
    assert fl.solve(chain(3001, [0, 3000]), b, bounds=(0, 12.5)).height == pytest.approx(0.4, abs=1e-9)
