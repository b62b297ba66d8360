"""A fault that is put into made-up readings must be found, with its meter, its time and its size."""

import numpy as np
import polars as pl
import pytest
from commands import EXAMPLES, fuzzylin

import fuzzylin as fl
from fuzzylin.io.results.log_summary import drift_records
from fuzzylin.solution.sweep.drift import history_of

TRUE = {"wheat": 100, "screenings": 3, "grain": 97, "ground": 126, "coarse": 29, "bran": 24, "flour": 73}
TOLERANCES = dict(zip(TRUE, (2, 0.5, 2, 3, 1.5, 1, 1.5), strict=True))
ROWS = np.arange(2000)


def drifts(seed=0, count=2000, **errors):
    """The drifts found in `count` noisy rows of the mill, with these errors added to the named meters."""
    rng = np.random.default_rng(seed)
    log = {
        name: (true + TOLERANCES[name] * rng.uniform(-0.8, 0.8, len(ROWS)) + errors.get(name, 0))[:count]
        for name, true in TRUE.items()
    }
    sweep = fl.read_log(fl.solve(fl.read(EXAMPLES / "mill.csv")), pl.DataFrame(log))
    return drift_records(sweep, history_of(sweep))


@pytest.mark.parametrize(
    ("error", "course", "start", "end", "size"),
    [
        (8 * (ROWS - 800).clip(0) / 1200, "drift", 800, 2000, 8),
        (-6.0 * (ROWS >= 1500), "jump", 1500, 2000, -6),
        (6.0 * (abs(ROWS - 700) < 200), "episode", 500, 900, 6),
        (6.0 * (ROWS < 600), "episode", 0, 600, 6),
        (5.0, "offset", 0, 2000, 5),
    ],
)
def test_each_course_of_a_fault_is_found(error, course, start, end, size):
    (found,) = drifts(grain=error)
    (meter,) = found["meters"]
    assert (found["course"], meter["name"]) == (course, "grain")
    assert [found["from"], found["until"]] == pytest.approx([start, end], abs=50)
    assert [meter["bias"], meter["percent"]] == pytest.approx([size, 100 * size / 97], rel=0.05)


@pytest.mark.parametrize("count", [2, 5, 30, 300, 2000])
def test_sound_meters_do_not_drift(count):
    assert not any(drifts(seed, count) for seed in range(3))


def test_a_jump_is_found_in_a_sweep_of_plain_arrays():
    peaks = np.random.default_rng(0).uniform(9.5, 10.5, (len(ROWS), 3))
    peaks[1200:, 1] += 4
    bs = peaks[:, :, None] + [-1, 0, 1]
    (found,) = history_of(fl.solve(np.ones((3, 1)), bs[0]).sweep(bs)).drifts
    assert (found.course, found.first, found.last) == ("jump", 1200, 1999)
    assert found.biases == {1: pytest.approx((4, 10), rel=0.02)}


def test_meters_that_the_balances_cannot_tell_apart_are_all_named():
    (found,) = drifts(wheat=6.0 * (ROWS >= 1000))
    assert {own["name"]: round(own["bias"]) for own in found["meters"]} == {"wheat": 6, "screenings": -6}


def test_a_second_fault_is_found_once_the_first_is_left_out():
    first, second = drifts(coarse=20.0 * (ROWS >= 500), wheat=6.0 * (ROWS >= 1500))
    assert "coarse" in [own["name"] for own in first["meters"]]
    assert "wheat" in [own["name"] for own in second["meters"]]
    assert second["from"] == pytest.approx(1500, abs=20)


@pytest.mark.parametrize("more", [[], ["--every", "1d"]])
def test_the_drift_that_was_put_into_the_tank_farm_example_is_found(more):
    log = ["--readings", EXAMPLES / "tank_farm_log.csv", "--per", "h"]
    (found,) = fuzzylin("solve", EXAMPLES / "tank_farm.csv", *log, *more, "--json").json["drifts"]
    assert [(own["tag"], own["bias"]) for own in found["meters"]] == [("FT-201", pytest.approx(12, rel=0.05))]
    assert found["course"] == "drift" and "2025-06-11" <= found["from"] < "2025-06-14"


def test_a_leak_is_what_a_stock_loses_beyond_its_flows(tmp_path):
    rows = ["a,,,p,9,1", "b,,p,t,9,1", "level,stock,t,,900,2", "c,,t,q,9,1", "d,,q,,9,1"]
    (tmp_path / "plant.csv").write_text("\n".join(["stream,kind,from,to,value,tolerance", *rows]))
    hours = np.arange(100.0)
    log = pl.DataFrame(
        {"hour": hours, "level": 900 - 5 * (hours - 60).clip(0)} | dict.fromkeys("abcd", 9 + 0 * hours)
    )
    sweep = fl.read_log(fl.solve(fl.read(tmp_path / "plant.csv")), log, per="h")
    (found,) = drift_records(sweep, history_of(sweep))
    assert [(own["name"], own["bias"]) for own in found["meters"]] == [("level", pytest.approx(-5 * 39))]
