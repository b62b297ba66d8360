"""Samples against exact laws, in many dimensions and any units, and the checks of their mixing."""

import numpy as np
import pytest
from scipy import sparse
from scipy.stats import beta, kstest, uniform

import fuzzylin as fl
from fuzzylin.geometry.polyhedron import region_of
from fuzzylin.geometry.shape.sampling import billiards
from fuzzylin.geometry.shape.sampling.mixing import mixing_of
from fuzzylin.geometry.shape.sampling.refinement import refined
from fuzzylin.geometry.shape.sampling.rounding import rounded_body

pytestmark = pytest.mark.filterwarnings("error")


def assert_law(columns, law):
    """Independent points would fail this once in a thousand runs."""
    assert min(kstest(column, law.cdf).pvalue for column in columns.T) > 1e-3 / columns.shape[1]


def units(count, decades):
    return 10 ** np.random.default_rng(count).uniform(-decades, decades, count)


@pytest.mark.parametrize(("size", "decades"), [(4, 8), (6, 0), (23, 8), (101, 8)])
@pytest.mark.parametrize("top", [np.inf, 1], ids=["simplex", "with idle sides"])
def test_the_shares_of_a_whole_are_beta_in_any_units(size, decades, top):
    unit = units(size, decades)
    whole = fl.solve([1 / unit], [1], bounds=np.c_[0 * unit, top * unit]).support
    points = whole.sample(1000, seed=size)
    assert whole.contains(points).all()
    assert_law(points / unit, beta(1, size - 1))
    # A wrong spread in all shares at once is too small to see in any one.
    assert ((points / unit) ** 2).sum(axis=1).mean() == pytest.approx(2 / (size + 1), rel=0.1 / size**0.5)


def test_a_flux_polytope_of_100_dimensions_is_uniform_in_any_units():
    # Each of 20 uptakes, of at most its own capacity, splits into five pathways of two reactions.
    splits = np.block([[1, -np.ones(5), np.zeros(5)], [np.zeros((5, 1)), np.eye(5), -np.eye(5)]])
    capacity, unit = np.repeat(10 * units(20, 2), 11), units(220, 5)
    top = np.where(np.arange(220) % 11, 1000, capacity)
    balances = sparse.csr_array(np.kron(np.eye(20), splits) / unit)
    fluxes = fl.solve(balances, np.zeros(120), bounds=np.c_[0 * top, top * unit]).support
    shares = (fluxes.sample(1000, seed=0) / unit / capacity).reshape(1000, 20, 11)
    assert fluxes.dimension == 100
    assert_law(shares[:, :, 0], beta(5, 1))
    assert_law(shares[:, :, 1:6].reshape(1000, -1), beta(1, 5))


@pytest.mark.parametrize("exact", [False, True], ids=["floats", "exact"])
def test_ordered_values_are_order_statistics(exact):
    G = np.vstack([np.eye(9, 8, -1) - np.eye(9, 8), np.eye(8)])
    ordered = fl.Polyhedron(G, [0] * 8 + [1] * 9, exact=exact)
    points = ordered.sample(500, seed=0)
    assert ordered.contains(points).all()
    ranks = np.arange(1, 9)
    assert_law(beta(ranks, 9 - ranks).cdf(points.astype(float)), uniform)


def test_neighbouring_points_are_nearly_independent_and_follow_the_seed():
    whole = fl.solve(np.ones((1, 12)), [1], bounds=(0, 1)).support
    points = whole.sample(5000, seed=0)
    assert max(abs(np.corrcoef(share[1:], share[:-1])[0, 1]) for share in points.T) < 0.15
    assert (whole.sample(3, seed=1) == whole.sample(3, seed=1)).all()
    assert [whole.sample(count).shape for count in (0, 1, 129)] == [(0, 12), (1, 12), (129, 12)]


def test_repeated_sides_and_a_long_slant_do_not_spoil_the_rounding():
    rng = np.random.default_rng(0)
    sides = np.vstack([np.eye(7), -np.eye(7), np.eye(7)[0] / rng.uniform(1, 1.1, (2000, 1))])
    slant = rng.normal(size=(7, 7)) * units(7, 8)
    body = rounded_body(sides / (1 - 0.999 * sides.sum(axis=1, keepdims=True)) @ slant)
    assert 0.8 < body.distances.min() <= body.distances.max() < 1.5


def test_chains_that_hardly_move_are_warned_of(monkeypatch):
    honest = billiards.billiard_walk

    def stuck(body, starts, draws, flights, *rest):
        found, work = honest(body, starts, draws, 1, *rest)
        return 0.9 * found[:, :1] + 0.1 * found, 1000 * work

    monkeypatch.setattr("fuzzylin.geometry.shape.sampling.chains.billiard_walk", stuck)
    with pytest.warns(UserWarning, match="effective sample size of about .* R-hat"):
        fl.solve(np.ones((1, 8)), [1], bounds=(0, 1)).support.sample(100, seed=0)


@pytest.mark.parametrize("memory", [0, 0.5, 0.8])
def test_the_effective_sample_size_of_an_autoregression_is_its_known_share(memory):
    values = np.random.default_rng(0).normal(size=(2000, 200, 1))
    for draw in range(1, 200):
        values[:, draw] = memory * values[:, draw - 1] + (1 - memory**2) ** 0.5 * values[:, draw]
    found = mixing_of(values)
    assert found.effective_share == pytest.approx((1 - memory) / (1 + memory), rel=0.1)
    assert found.is_poor == (memory == 0.8)


def test_chains_that_all_drift_have_a_high_r_hat():
    values = np.random.default_rng(0).normal(size=(128, 20, 1)) + np.linspace(0, 4, 20)[:, None]
    assert mixing_of(values).r_hat > 1.2


def test_a_set_of_genome_scale_is_refused_with_what_to_use():
    balances = sparse.kron(sparse.eye(400), np.ones((1, 3)), format="csr")
    with pytest.raises(fl.TooLargeError, match=r"800 dimensions.*ranges.*max_vertices"):
        fl.solve(balances, np.ones(400), bounds=(0, 0.9)).support.sample(10)


def test_points_a_rounding_off_the_balances_are_put_back_together(monkeypatch):
    X = fl.solve([[1, -1, -1, 0], [0, 0, 0, 3]], [0, 1], bounds=(0, 9))
    region, shares = region_of(X.support), np.random.default_rng(0).uniform(1, 4, (50, 2))
    points = np.c_[shares.sum(axis=1) + 1e-10, shares, np.full(50, 1 / 3 + 1e-11)]
    calls, honest = [], region.moved_inside
    monkeypatch.setattr(region, "moved_inside", lambda rows: calls.append(len(rows)) or honest(rows))
    found = refined(region, points.copy())
    assert X.support.contains(found).all() and not X.support.contains(points).any()
    assert abs(found - points).max() < 1e-9
    assert calls == [1]


def test_points_that_are_not_in_the_set_are_never_returned():
    # Loops that run out to 1e30 leave such points: the small flows are lost in their rounding.
    triangle = region_of(fl.Polyhedron([[-1, 0], [0, -1], [1, 1]], [0, 0, 1]))
    with pytest.raises(fl.NumericalError, match="too thin for its length"):
        refined(triangle, np.array([[0.2, 0.2], [0.9, 0.9]]))
