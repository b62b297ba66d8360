"""Least squares against its closed form, and with bounds against every set of them in turn."""

from fractions import Fraction
from itertools import pairwise, product

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, sparse, stats

import fuzzylin as fl


def network(rng, nodes, decades):
    """The balances of a flow network, and flows that meet them."""
    flows = {}
    for _ in range(2 * nodes):
        path = [-1, *sorted(rng.choice(nodes, rng.integers(1, 4), replace=False).tolist()), -1]
        size = 10 ** rng.uniform(0, decades)
        for stream in pairwise(path):
            flows[stream] = flows.get(stream, 0) + size
    balances = np.array([[(end == node) - (start == node) for start, end in flows] for node in range(nodes)])
    return balances[balances.any(axis=1)].astype(float), np.array(list(flows.values()))


def solved(balances, rows, means, deviations, **options):
    A = sparse.csr_array(np.vstack([balances, rows]))
    return fl.solve(A, [0] * len(balances) + list(map(fl.gaussian, means, deviations)), **options)


@pytest.mark.parametrize(("nodes", "decades"), [(4, 1), (10, 6), (80, 3)])
def test_a_metered_network_has_the_closed_form(nodes, decades):
    rng = np.random.default_rng(nodes)
    B, flows = network(rng, nodes, decades)
    sd = 0.02 * flows
    y = rng.normal(flows, sd)
    # In standard deviations, the fit is the projection onto the null space of the balances.
    Q = np.linalg.qr((B * sd).T)[0]
    point, chi_squared = y - sd * (Q @ (Q.T @ (y / sd))), ((Q.T @ (y / sd)) ** 2).sum()
    fit = solved(np.vstack([B, B.sum(axis=0)]), np.eye(len(y)), y, sd, bounds=(0, 1e30)).least_squares()
    assert_allclose(fit.point, point, rtol=1e-8)
    assert_allclose(fit.deviations, sd * np.sqrt(1 - (Q**2).sum(axis=1)), rtol=1e-6)
    assert (fit.chi_squared, fit.degrees_of_freedom) == (pytest.approx(chi_squared), len(B))
    assert fit.p_value == pytest.approx(stats.chi2.sf(chi_squared, len(B)))


def by_enumeration(B, M, y, low, high):
    """The best feasible fit, with each variable free, at its low bound or at its high one."""
    width, found = M.shape[1], []
    for ends in product((None, low, high), repeat=width):
        held = [at for at, end in enumerate(ends) if end is not None]
        E, f = np.vstack([B, np.eye(width)[held]]), [0] * len(B) + [ends[at] for at in held]
        K = np.block([[M.T @ M, E.T], [E, np.zeros((len(E), len(E)))]])
        x = np.linalg.lstsq(K, np.r_[M.T @ y, f], rcond=None)[0][:width]
        if np.allclose(E @ x, f, atol=1e-9) and (x >= low - 1e-9).all() and (x <= high + 1e-9).all():
            found.append((((M @ x - y) ** 2).sum(), x.tolist()))
    return min(found)


@pytest.mark.parametrize("seed", range(30))
def test_bounds_bind_as_enumeration_says(seed):
    rng = np.random.default_rng(seed)
    width = rng.integers(2, 5)
    B = rng.integers(-1, 2, (seed % 3, width)).astype(float)
    M = np.vstack([np.eye(width), rng.integers(-2, 3, (2, width))])
    y, spreads = rng.integers(-4, 9, len(M)), rng.integers(1, 4, len(M))
    chi_squared, point = by_enumeration(B, M / spreads[:, None] * 6**0.5, y / spreads * 6**0.5, 0, 3)
    b = [0] * len(B) + [(v - t, v, v + t) for v, t in zip(y, spreads, strict=True)]
    for exact in (False, True):
        fit = fl.solve(np.vstack([B, M]), b, bounds=(0, 3), exact=exact).least_squares()
        assert_allclose(fit.point.astype(float), point, atol=1e-8)
        assert fit.chi_squared == pytest.approx(chi_squared) == (fit.residuals**2).sum()


def test_a_polynomial_fit_keeps_its_digits():
    t = np.arange(2000.0, 2030)
    fit = solved(np.zeros((0, 3)), np.vander(t, 3), (t - 2010) ** 2, np.ones(30)).least_squares()
    assert_allclose(fit.point, [1, -4020, 2010**2], rtol=1e-8)


def test_unknowns_that_the_data_do_not_determine_are_named():
    fit = fl.solve(fl.parse("a = b + c\nb + c = d\na = 10 ± 1\nd = 12 ± 1"), exact=True).least_squares()
    assert fit.undetermined == ("b", "c") and fit.point[[0, 3]].tolist() == [11, 11]
    assert np.isnan(fit.point[1]) and fit.deviations.tolist()[:2] == [pytest.approx(12**-0.5), np.inf]
    assert (fit.chi_squared, fit.degrees_of_freedom) == (12, 1)


def test_bounds_determine_unknowns_only_where_they_bind():
    free, held = (fl.solve([[1, 1]], [f"{v} ± 1"], bounds=(0, None)).least_squares() for v in (4, -1))
    assert (free.undetermined, free.chi_squared, free.p_value) == (("x1", "x2"), 0, 1)
    assert (held.undetermined, held.at_bounds, held.point.tolist()) == ((), ("x1", "x2"), [0, 0])
    assert (held.chi_squared, held.degrees_of_freedom) == (pytest.approx(6), 1)


@pytest.mark.parametrize(
    ("reading", "centre", "variance"),
    [
        ("[2, 8]", 5, 3),
        ("(0, 1, 5)", 1, 21 / 18),
        ("(0, 2, 4, 6)", 3, 10 / 6),
        (fl.piecewise([0, 0.5, 1], [-3, -1, 0], [3, 1, 0]), 0, 41 / 30),
        (fl.parametric(lambda r: r**2 - 1, lambda r: 1 - r**2), 0, 8 / 35),
    ],
)
def test_each_shape_has_the_variance_of_its_curve(reading, centre, variance):
    fit = fl.solve([[1]], [reading]).least_squares()
    assert (fit.point[0], fit.deviations[0] ** 2) == pytest.approx((centre, variance))


@pytest.mark.parametrize(("reading", "point", "freedom"), [(3, 3, 0), (8, Fraction(13, 2), 1)])
def test_a_one_sided_reading_pulls_only_from_outside_its_core(reading, point, freedom):
    fit = fl.solve([[1], [1]], [(-np.inf, -np.inf, 5, 6), f"{reading} ± 1"], exact=True).least_squares()
    assert (fit.point[0], fit.degrees_of_freedom) == (point, freedom)


def test_crisp_inequalities_hold_and_crisp_clashes_are_named():
    assert_allclose(fl.solve(fl.parse("x + y <= 4\nx = 3 ± 1\ny = 3 ± 1")).least_squares().point, [2, 2])
    assert fl.solve(fl.parse("x = 2")).least_squares().deviations.tolist() == [0]
    with pytest.raises(fl.InputError, match="no point meets eq1, eq2"):
        fl.solve(fl.parse("x = 1\nx = 2\nx = 3 ± 1")).least_squares()


def test_a_trace_flux_and_blocked_ones_leave_the_fit_as_it_is():
    text = """
        uptake = growth + trace + waste + loop
        trace = 2e-6 growth
        loop + dead = 0
        uptake = gaussian(10, 1)
        growth = gaussian(14, 1)
    """
    system = fl.parse(text)
    fit = fl.solve(system.A, system.b, variables=system.variables, bounds=(0, 1000)).least_squares()
    # With no waste, uptake = k growth, which leaves a fit in one unknown.
    k = 1 + 2e-6
    growth = (10 * k + 14) / (k**2 + 1)
    assert_allclose(fit.point, [k * growth, growth, 2e-6 * growth, 0, 0, 0], rtol=1e-10)
    assert (fit.at_bounds, fit.degrees_of_freedom) == (("waste", "loop", "dead"), 1)


def wide_network(seed):
    """Flows over nine decades: some unmetered, some barely known, and some capped just above the truth."""
    rng = np.random.default_rng(seed)
    B, flows = network(rng, 8, 9)
    metered = np.flatnonzero(rng.random(len(flows)) < 0.7)
    sd = flows[metered] * rng.choice([0.02, 1], len(metered))
    caps = np.where(rng.random(len(flows)) < 0.3, 1.01 * flows, np.inf)
    return B, flows, metered, rng.normal(flows[metered], sd), sd, caps


@pytest.mark.parametrize("seed", range(6))
def test_bounds_bind_among_flows_over_nine_decades(seed):
    check_no_point_lies_downhill(*wide_network(seed))


# Each stream is (from, to, rough size, reading, standard deviation, upper bound). The outside is "".
HARD_NETWORKS = {
    "a bound seems active and has to be released": [
        ("", "a", 6.05e8, -4.78e8, 6e8, np.inf),
        ("a", "", 6.05e8, 3.84e8, 6e8, 6.11e8),
        ("", "a", 35.1, 34.3, 0.7, np.inf),
    ],
    "the most violated bound is not the first to block the step": [
        ("a", "", 6.56e8, 6.52e8, 1.3e7, np.inf),
        ("b", "", 3140, np.nan, np.nan, 3180),
        ("", "a", 3110, 1090, 3100, 3150),
        ("a", "b", 3110, np.nan, np.nan, np.inf),
        ("", "b", 1.06, 1.03, 0.021, np.inf),
    ],
    "the predictor-corrector steps do not converge": [
        ("a", "", 2.63e7, 2.62e7, 5.3e5, np.inf),
        ("b", "", 38.9, 56.5, 39, np.inf),
        ("a", "", 1.53e7, 1.56e7, 3.1e5, 1.55e7),
        ("", "c", 7.98e6, -5.11e6, 8e6, np.inf),
        ("c", "", 2.53e6, np.nan, np.nan, np.inf),
        ("c", "", 676, np.nan, np.nan, np.inf),
        ("c", "", 5.44e6, 5.47e6, 1.1e5, np.inf),
        ("", "b", 3.05e6, np.nan, np.nan, 3.08e6),
        ("b", "c", 3.04e6, np.nan, np.nan, np.inf),
        ("c", "", 3.04e6, -1.79e5, 3e6, 3.08e6),
    ],
}


@pytest.mark.parametrize("streams", HARD_NETWORKS.values(), ids=HARD_NETWORKS)
def test_the_optimum_is_found_where_the_bounds_that_bind_are_hard_to_tell(streams):
    starts, ends, sizes, readings, sd, caps = map(np.array, zip(*streams, strict=True))
    nodes = np.setdiff1d([*starts, *ends], [""])[:, None]
    B, metered = 1.0 * (ends == nodes) - (starts == nodes), np.flatnonzero(~np.isnan(readings))
    check_no_point_lies_downhill(B, sizes, metered, readings[metered], sd[metered], caps)


def check_no_point_lies_downhill(B, flows, metered, y, sd, caps):
    """Fit the balances B to the readings y, and check the optimum by a linear program."""
    bounds = np.column_stack([0 * flows, caps])
    fit = solved(B, np.eye(len(flows))[metered], y, sd, bounds=bounds).least_squares()
    # The sum is convex, so the fit is least if no feasible point lies downhill of it. In shares of the flows:
    slope, balances = np.zeros(len(flows)), B * flows / abs(B * flows).max(axis=1, keepdims=True)
    slope[metered] = 2 * (fit.point[metered] - y) / sd**2 * flows[metered]
    shares, box = fit.point[metered] / flows[metered], bounds / flows[:, None]
    box[metered] = (shares[:, None] + [-0.1, 0.1]).clip(*box[metered].T[:, :, None])
    lowest = optimize.linprog(slope, A_eq=balances, b_eq=np.zeros(len(B)), bounds=box).fun
    assert slope[metered] @ shares == pytest.approx(lowest, abs=1e-5)
