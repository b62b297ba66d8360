"""The circuits of a plant give the heights and the best points of exact arithmetic, with no simplex step."""

import numpy as np
import pytest

import fuzzylin as fl
from fuzzylin.engines.lp.dense.many_programs import ManyPrograms
from fuzzylin.solution.sweep.balances import Balances

STREAMS = [(-1, 0), (0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (2, -1), (3, -1)]
NODES = np.array([[(end == node) - (start == node) for start, end in STREAMS] for node in range(4)])
A, FLOWS = np.vstack([NODES, np.eye(8, dtype=int)]), np.array([100, 60, 40, 10, 50, 45, 5, 95])


def log_of(is_symmetric, count=60):
    """Corners for the four balances and the eight meters. Every third row has a gap."""
    rng = np.random.default_rng(1)
    spreads = (0.05 * FLOWS * rng.uniform(0.5, 2, (2, count, 8))).round(2)
    peaks = (FLOWS * (1 + rng.uniform(-0.06, 0.06, (count, 8)))).round(2)
    meters = np.stack([peaks - spreads[0], peaks, peaks, peaks + spreads[1 - is_symmetric]], axis=2).round(2)
    meters[np.arange(0, count, 3), rng.integers(0, 8, count // 3)] = -np.inf, -np.inf, np.inf, np.inf
    return np.concatenate([np.zeros((count, 4, 4)), meters], axis=1)


def assert_exact(sweep, bs):
    for at in range(8):
        exact = fl.solve(A, bs[at], bounds=(0, None), exact=True)
        assert sweep.heights[at] == pytest.approx(float(exact.height), abs=1e-9)
        np.testing.assert_allclose(
            sweep.best[at], np.nan if exact.is_empty else exact.best.astype(float), 1e-9
        )


@pytest.mark.parametrize("is_symmetric", [True, False])
def test_triangles_with_gaps_need_no_simplex_step(is_symmetric, monkeypatch):
    bs = log_of(is_symmetric)
    sweep = fl.solve(A, bs[1], bounds=(0, None)).sweep(bs)
    monkeypatch.setattr(ManyPrograms, "maximise", None)
    monkeypatch.setattr(fl.Sweep, "system_at", None)
    assert_exact(sweep, bs)


def test_a_wrong_choice_of_circuit_is_never_returned(monkeypatch):
    worst, bs = Balances._worst_circuits, log_of(True)
    monkeypatch.setattr(Balances, "_worst_circuits", lambda self, meters: worst(self, meters) // 2 * 2)
    assert_exact(fl.solve(A, bs[1], bounds=(0, None)).sweep(bs), bs)


def test_a_bound_that_the_balances_ignore_still_holds():
    bs, bounds = log_of(True), [(0, 98), *[(0, None)] * 7]
    X = fl.solve(A, bs[1], bounds=bounds)
    sweep = X.sweep(bs)
    assert np.nanmax(sweep.best[:, 0]) == pytest.approx(98)
    assert sweep.heights[:12] == pytest.approx([X.with_rhs(b).height for b in bs[:12]], abs=1e-9)


def test_the_suspects_are_those_of_each_row_by_itself():
    bs = log_of(True)
    bs[:6, 5] += 15
    bs[3:6, 10] += 4
    X = fl.solve(A, bs[7], bounds=(0, None))
    expected = [tuple(own.equations for own in X.with_rhs(b).suspects()) for b in bs[:6]]
    assert X.sweep(bs).suspects()[:6] == expected and {len(sets[0]) for sets in expected} >= {1, 2}
