"""Explanations where a reading or the quantity is a ratio."""

from fractions import Fraction

import numpy as np
import pytest
from assayed_diagnosis import solved
from assayed_plants import random_plant

import fuzzylin as fl

ORE = """
@bounds ore >= 0
balance: cu = kept + lost
weigher: ore = 100 ± 10
assay: 100 cu / ore = 2 ± 0.5
product: kept = 1 ± 0.2
"""


def test_the_multiplier_of_an_assay_is_per_unit_of_the_assay():
    # cu = ore × assay / 100, which is greatest at 110 × 2.5 / 100, and least at 90 × 1.5 / 100.
    why = fl.solve(fl.parse(ORE), exact=True).explain("cu")
    assert why.range == (Fraction(135, 100), Fraction(275, 100))
    assert why.upper == {"weigher": Fraction(25, 1000), "assay": Fraction(110, 100)}
    assert why.shares == {"assay": Fraction(5, 7), "weigher": Fraction(2, 7)}


def test_the_proof_of_a_recovery_multiplies_out_to_its_gradient():
    X = fl.solve(fl.parse(ORE), exact=True)
    why, rows = X.explain("kept / cu"), dict(zip(X.equations, X.system.A, strict=True))
    assert why.range == (Fraction(80, 275), Fraction(120, 135))
    unit = dict(zip(X.variables, np.eye(4, dtype=int), strict=True))
    for end, multipliers, point in (
        (why.range[0], why.lower, why.lower_point),
        (why.range[1], why.upper, why.upper_point),
    ):
        ore, cu = point @ unit["ore"], point @ unit["cu"]
        gradients = rows | {"assay": (100 * unit["cu"] - 100 * cu / ore * unit["ore"]) / ore}
        combined = sum(multiplier * gradients[name] for name, multiplier in multipliers.items())
        assert combined.tolist() == ((unit["kept"] - end * unit["cu"]) / cu).tolist()


@pytest.mark.parametrize("exact", [False, True])
def test_the_worth_of_a_meter_for_a_recovery_is_that_of_solving_again(exact):
    X = fl.solve(fl.parse(ORE), exact=exact)
    for name, width in X.worth_measuring("kept / cu", "5%"):
        best = float(X.best[X.variables.index(name)])
        low, high = fl.solve(fl.parse(f"{ORE}{name} = {best:.12g} ± 5%")).marginal("kept / cu").support
        assert width == pytest.approx(high - low)


def test_a_ratio_that_is_only_approached_has_no_point():
    why = fl.solve(fl.parse("limit: b >= 0\nmeter: a = 2 ± 1"), exact=True).explain("b / (a + b)")
    assert why.range == (0, 1) and why.upper_point is None


def test_the_table_counts_an_assay_as_an_equation():
    table = fl.solve(fl.parse(ORE)).table()
    status = dict(zip(table["unknown"], table["status"], strict=True))
    assert status == {"ore": "unchecked", "kept": "unchecked", "cu": "calculated", "lost": "calculated"}
    assert table.measurements["best"] == pytest.approx([100, 2, 1])
    assert (table.balances["in"].tolist(), table.balances["unmeasured"]) == ([2], [["lost"]])


@pytest.mark.parametrize("seed", range(5))
def test_the_range_of_an_assay_in_a_plant_is_that_of_a_plain_program(seed, tmp_path):
    plant = random_plant(seed, 8)
    plant.tolerances *= 5
    X, count = solved(plant, tmp_path), len(plant.streams)
    why = X.explain(f"{plant.names[count + 1]} / {plant.names[1]}")
    assert why.range == pytest.approx(plant.ratio_range(count + 1, 1, 0), rel=1e-6, abs=1e-9)
