"""The files in examples/ give the paper's values, recomputed in fractions, and those of SciPy and cobra."""

import csv
import json
import math
import runpy
from fractions import Fraction

import numpy as np
import pytest
from commands import EXAMPLES, ROOT, fuzzylin
from scipy.optimize import linprog

import fuzzylin as fl

PAPER = {case["name"]: case for case in json.loads((ROOT / "tests/cases/paper.json").read_text())}
FILES = {"system3.fls": "system (3)"} | {f"example{k}.fls": f"example {k}" for k in (1, 2, 3, 4, 5, 7)}


@pytest.mark.parametrize("file", FILES)
def test_a_straight_example_gives_its_exact_values(file):
    case, path = PAPER[FILES[file]], EXAMPLES / file
    found = fuzzylin("solve", path, "--exact", "--json").json
    assert [found[key] for key in ("case", "rank", "height")] == [
        case[key] for key in ("case", "rank", "height")
    ]
    if case["best"]:
        assert list(found["best"].values()) == case["best"]
    for level, expected in case["cuts"].items():
        cut = fuzzylin("cut", path, "--level", level, "--exact", "--json").json
        assert sorted(cut["vertices"]) == sorted(expected["vertices"])
        assert cut["lines"] == (case["null_space"] if expected["vertices"] else [])
    points, memberships = zip(*case["membership"], strict=True)
    checked = fuzzylin("check", path, *map(",".join, points), "--exact", "--json").json["points"]
    assert tuple(point["membership"] for point in checked) == memberships


def test_the_curved_example_gives_its_square_roots():
    X = fl.solve(fl.read(EXAMPLES / "example6.fls"))
    assert X.height == pytest.approx(math.sqrt(48 / 55), abs=1e-9)
    assert X.best == pytest.approx([2.67272727, 1.96363636], abs=1e-7)
    assert X.membership([[3, 2], [2.5, 2], [2, 2]]) == pytest.approx([math.sqrt(2 / 3), math.sqrt(1 / 2), 0])


def test_stack_loss_is_the_minimax_fit_and_its_repair_the_least_absolute_one():
    rows = list(csv.reader((EXAMPLES / "stackloss.csv").read_text().splitlines()))[1:]
    table = np.array([row[1:] for row in rows], dtype=float)
    A, loss, ones = table[:, :4], table[:, 4], np.ones((21, 1))
    assert table.sum(axis=0).tolist() == [21, 1269, 443, 1812, 368, 210]  # the totals of Brownlee's columns
    limits = np.concatenate([loss, -loss])
    minimax = linprog([0, 0, 0, 0, 1], np.block([[A, -ones], [-A, -ones]]), limits, bounds=(None, None))
    each = np.block([[A, -np.eye(21)], [-A, -np.eye(21)]])
    absolute = linprog([0] * 4 + [1] * 21, each, limits, bounds=(None, None))
    X = fl.solve(fl.read(EXAMPLES / "stackloss.csv"))
    assert X.height == pytest.approx(1 - minimax.fun / 10) and X.best == pytest.approx(minimax.x[:4])
    assert X.repair().shifts == pytest.approx(A @ absolute.x[:4] - loss, abs=1e-8)


def test_only_the_faulty_meter_explains_the_material_flow():
    system = fl.read(EXAMPLES / "material_flow.fls")
    meters = [name for name in system.equations if name.endswith("meter")]
    assert [name for name in meters if not fl.solve(system.without(name)).is_empty] == ["recycle meter"]
    # At the splitter 52 + 20 - 61 = 11 is missing, and the three spreads add up to 5.
    assert fl.solve(system, exact=True).repair().factor == Fraction(11, 5)


def test_flux_ranges_agree_with_cobra(monkeypatch, capsys):
    pytest.importorskip("cobra")
    monkeypatch.setattr("sys.argv", ["flux_analysis.py"])
    assert runpy.run_path(str(EXAMPLES / "flux_analysis.py"))["main"]() == 0
    assert "All ranges agree" in capsys.readouterr().out
