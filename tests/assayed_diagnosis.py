"""Checks of the diagnosis of a plant with assays, against plain programs and SciPy's least squares."""

from dataclasses import replace

import numpy as np
from assayed_plants import COMPONENTS, OUTSIDE, random_plant
from scipy.linalg import null_space
from scipy.optimize import least_squares, linprog

import fuzzylin as fl


def plant_with_a_fault(seed, most_nodes):
    """A plant in which one reading is 40% off."""
    plant, rng = random_plant(seed, most_nodes), np.random.default_rng([seed, 1])
    plant.readings.flat[rng.choice(np.flatnonzero(~np.isnan(plant.readings)))] *= rng.choice([0.6, 1.4])
    return plant


def solved(plant, folder):
    (folder / "plant.csv").write_text(plant.table())
    return fl.solve(fl.read(folder / "plant.csv"))


def measured(plant):
    return [
        name for name, reading in zip(plant.names, plant.readings.flat, strict=True) if reading == reading
    ]


def without(plant, names):
    is_out = np.isin(plant.names, list(names)).reshape(plant.readings.shape)
    return replace(plant, readings=np.where(is_out, np.nan, plant.readings))


def has_height(plant, height):
    """Whether the reference puts the height there. A negative one stands for an empty solution."""
    is_reached = height < 0 or plant.has_point(max(height - 1e-5, 0))
    return is_reached and (height > 1 - 1e-5 or not plant.has_point(max(height + 1e-5, 0)))


def has_point_with(plant, names, level):
    """Whether just these readings, balances and limits of 100% leave a point at a level."""
    cut = without(plant, set(plant.names) - names).program(level)
    suffixes = ["", *(f".{header.split()[0]}" for header in plant.headers)]
    nodes = sorted({node for ends in plant.streams for node in ends} - {OUTSIDE})
    kept = np.flatnonzero([f"node {node}{suffix}" in names for suffix in suffixes for node in nodes])
    is_side = []
    for part, header in enumerate(plant.headers, 1):
        own = np.reshape(plant.names, plant.true.shape)[part]
        is_side += [True] * 2 * len(names.intersection(own))
        is_side += [f"{name} limit" in names for name in own] * header.endswith("%")
    sides = np.flatnonzero(is_side)
    cut |= {"A_eq": cut["A_eq"].tocsr()[kept], "b_eq": cut["b_eq"][kept]}
    cut |= {"A_ub": cut["A_ub"].tocsr()[sides], "b_ub": cut["b_ub"][sides]}
    return linprog(np.zeros(plant.true.size), **cut).status == 0


def check_conflict(plant, X):
    found, height = X.conflict(), -1 if X.is_empty else X.height
    assert np.isclose(found.weights.sum(), 1) and found.weights.min() >= 0
    level = 0 if X.is_empty else min(height + 2e-7, 1)
    for name in found.equations[:8]:
        assert has_point_with(plant, set(found.equations) - {name}, level)
    assert not has_point_with(plant, set(found.equations), level + 1e-5 * (0 < level < 0.9999))


def check_suspects(plant, X):
    level = 0 if X.is_empty else (1 + X.height) / 2
    found = X.suspects(level, most=1)
    # A suspect is a member of every conflict, so no other reading need be tried.
    candidates = set(X.conflict().equations) & set(measured(plant))
    assert {own.equations[0] for own in found} == {
        name for name in candidates if without(plant, [name]).has_point(level)
    }
    for own in found[:2]:
        rest, place = without(plant, own.equations), plant.names.index(own.equations[0])
        part, stream = divmod(place, len(plant.streams))
        assert has_height(rest, own.height)
        if part:
            expected = np.divide(rest.ratio_range(place, stream, 0), COMPONENTS[plant.headers[part - 1]][2])
        else:
            expected = np.array(rest.range_of(place, 0))
        is_known = ~np.isnan(expected)
        got = np.array(own.implied[0].support)
        assert np.allclose(
            got[is_known], expected[is_known], rtol=1e-6, atol=1e-6 * plant.readings.flat[place]
        )


def check_repair(plant, X):
    found = X.repair()
    for share, has_point in ((1 + 1e-4, True), (1 - 1e-4, False)):
        assert plant.has_point(1 - share * found.factor) == has_point
    assert fl.solve(found.system).height > 1 - 1e-7


def misses(plant, x):
    """Of each reading, in the standard deviation t/√6 of its triangle. x is in units of the true values."""
    flows = x.reshape(plant.true.shape) * plant.true
    units = np.array([COMPONENTS[header][2] for header in plant.headers])[:, None]
    values = np.vstack([flows[0], flows[1:] / flows[0] / units])
    found = (values - plant.readings) / (plant.tolerances * plant.readings / 6**0.5)
    return found[~np.isnan(plant.readings)]


def check_least_squares(plant, X):
    """Compare with SciPy's optimum. It is found without the bounds, so it must lie well within them."""
    found, moves = X.least_squares(), null_space(plant.program(0)["A_eq"].toarray())
    tight = {"ftol": 1e-14, "xtol": 1e-14, "gtol": 1e-14}
    reference = least_squares(lambda z: misses(plant, 1 + moves @ z), np.zeros(moves.shape[1]), **tight)
    x = 1 + moves @ reference.x
    assert reference.success and 0.02 < x.min() <= x.max() < 50 and not found.at_bounds
    assert np.isclose((found.residuals**2).sum(), found.chi_squared, atol=1e-9)
    assert np.isclose(found.chi_squared, 2 * reference.cost, rtol=1e-6, atol=1e-8)
    point = found.point[[X.variables.index(name) for name in plant.names]] / plant.true.ravel()
    assert np.allclose(point, x, atol=1e-4)
