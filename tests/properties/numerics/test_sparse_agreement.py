"""The sparse path, forced on small systems, against exact mode."""

import os

import numpy as np
import pytest
from scipy import sparse

import fuzzylin as fl
from fuzzylin.engines.linalg import matrices

SEEDS = range(int(os.environ.get("FUZZYLIN_SPARSE_SYSTEMS", 60)))


@pytest.fixture(autouse=True)
def keep_everything_sparse(monkeypatch):
    monkeypatch.setattr(matrices, "_NARROW", 0)
    monkeypatch.setattr(matrices, "_SPARSE_SHARE", 2)


def network(rng):
    """Short integer rows around a known point: crisp, fuzzy, interval and one-sided, a few of them off."""
    rows, width = rng.integers(1, 11), rng.integers(1, 9)
    A = np.zeros((rows, width))
    for row in A:
        used = rng.choice(width, min(width, rng.integers(1, 4)), replace=False)
        row[used] = rng.choice([-2, -1, -1, 1, 1, 3], len(used))
    point = rng.integers(0, 6, width)
    shapes = np.array([[0, 0, 0, 0]] * 4 + [[-2, 0, 0, 3]] * 4 + [[-3, -1, 1, 2], [-1, -1, 2, 2]], float)
    shapes = np.vstack([shapes, [-np.inf, -np.inf, 0, 2], [0, 0, np.inf, np.inf]])
    kinds = rng.integers(len(shapes), size=rows)
    errors = rng.integers(-2, 3, rows) * (rng.random(rows) < np.where(kinds < 4, 0.03, 0.6))
    bounds = [(-np.inf, np.inf), (0, np.inf), (0, 7)][rng.integers(3)]
    return A, (A @ point + errors)[:, None] + shapes[kinds], np.tile(bounds, (width, 1))


def close(got, expected):
    np.testing.assert_allclose(got, np.array(expected, float), rtol=1e-7, atol=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_sparse_answers_are_the_exact_ones_in_any_units(seed):
    rng = np.random.default_rng(seed)
    A, b, bounds = network(rng)
    truth = fl.solve(A, b, bounds=bounds, exact=True)
    rows, columns = (10.0 ** rng.integers(-8, 9, size) if seed % 2 else np.ones(size) for size in A.shape)
    scaled = sparse.csr_array(A * rows[:, None] * columns)
    X = fl.solve(scaled, b * rows[:, None], bounds=bounds / columns[:, None])

    assert (X.rank, X.general.leading, X.is_empty) == (truth.rank, truth.general.leading, truth.is_empty)
    close(X.height, truth.height)
    close(X.repair().factor, truth.repair().factor)
    if truth.height < 1:
        members = X.conflict().equations
        alone = truth.system.without([name for name in X.equations if name not in members])
        reached = fl.solve(alone, exact=True)
        assert (reached.height, reached.is_empty) == (truth.height, truth.is_empty)
        if len(members) > 1:
            for name in members:
                better = fl.solve(alone.without(name), exact=True)
                assert (better.height, not better.is_empty) > (truth.height, not truth.is_empty)
    if truth.is_empty:
        return
    levels = [0, truth.height / 3, truth.height]
    close(X.ranges(levels) * columns[:, None], truth.ranges(levels))
    close(X.membership(X.best), truth.height)
    close(np.sort(X.equation_memberships(X.best)), sorted(truth.equation_memberships(truth.best)))
    close(X.marginal(0).breakpoints * [columns[0], 1], truth.marginal(0).breakpoints)
    for level in levels[1:]:
        cut, expected = X.cut(level), truth.cut(level)
        assert (cut.dimension, cut.is_bounded) == (expected.dimension, expected.is_bounded)
        assert cut.contains(cut.interior_point)
        if expected.dimension <= 3:
            assert (len(cut.vertices), len(cut.rays)) == (len(expected.vertices), len(expected.rays))
            close((cut.vertices * columns).sum(axis=0), expected.vertices.sum(axis=0))
