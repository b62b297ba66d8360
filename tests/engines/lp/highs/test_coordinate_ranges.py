"""The ranges of a sparse system, against a plain linear program for each end."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.engines.lp.highs import model


def plant(seed, stocks, measured_stocks, periods=24):
    """The balances and meters of six tanks over some periods, with a triangle for each."""
    rng = np.random.default_rng(seed)
    streams = [(-1, 0), (0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (2, -1), (3, 4), (3, 0)]
    streams += [(3, 5), (4, 5), (5, 4), (4, -1), (5, -1)]
    flows = np.array([100, 70, 50, 30, 40, 45, 35, 40, 20, 25, 30, 10, 20, 45])
    balances = np.array([[(end == tank) - (start == tank) for start, end in streams] for tank in range(6)])
    growth = np.kron(np.eye(periods, periods + 1) - np.eye(periods, periods + 1, 1), np.eye(6, stocks))
    true = np.append(np.tile(flows, periods), np.full(stocks * (periods + 1), 300))
    has_meter = np.tile(np.arange(stocks) < measured_stocks, periods + 1)
    has_meter = np.append(rng.random(len(flows) * periods) < 0.7, has_meter)
    A = np.vstack([np.hstack([np.kron(np.eye(periods), balances), growth]), np.eye(len(true))[has_meter]])
    peaks = A @ true * (1 + rng.uniform(-0.02, 0.02, len(A)))
    return A, peaks[:, None] * [0.95, 1, 1.05]


@pytest.mark.parametrize(
    ("stocks", "measured_stocks", "top", "uses_dual_method"),
    [(1, 1, 1e4, False), (3, 3, 1e4, True), (3, 1, 1e4, True), (2, 1, np.inf, False)],
)
def test_the_ranges_of_a_plant_with_stocks_are_those_of_a_program_each(
    monkeypatch, stocks, measured_stocks, top, uses_dual_method
):
    if uses_dual_method:
        monkeypatch.setattr(model, "_MANY_COLUMNS", 0)
    (A, b), levels = plant(stocks, stocks, measured_stocks), [0, 0.2, 0.4]
    found = fl.solve(sparse.csr_array(A), b, bounds=[(0, top)] * A.shape[1]).ranges(levels)
    assert np.isinf(found).any() == (top == np.inf)
    rows = sparse.csr_array(np.vstack([-A, A]))
    for column in range(0, A.shape[1], 11):
        level = levels[stage := column % 3]
        limits = np.append(-b[:, 0], b[:, 2]) - level * np.tile(b[:, 1] - b[:, 0], 2)
        for end, sign in enumerate((1, -1)):
            plain = linprog(sign * np.eye(1, A.shape[1], column)[0], rows, limits, bounds=(0, top))
            expected = np.inf if plain.status == 3 else sign * plain.fun
            assert found[stage, column, end] == pytest.approx(expected, abs=1e-7)
