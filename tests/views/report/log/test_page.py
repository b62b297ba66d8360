"""The page for a log."""

import numpy as np
import polars as pl
import pytest
from browsing import CUT_OFF
from commands import EXAMPLES, fuzzylin

import fuzzylin as fl
from fuzzylin.views.report.log.page import log_page


@pytest.fixture(scope="module")
def tank_farm(tmp_path_factory):
    path = tmp_path_factory.mktemp("page") / "page.html"
    log = ["--readings", EXAMPLES / "tank_farm_log.csv", "--per", "h"]
    assert fuzzylin("report", EXAMPLES / "tank_farm.csv", *log, "-o", path).code == 0
    return path.read_text()


def test_it_says_which_meter_drifts_from_when_and_by_how_much(tank_farm):
    assert "The meter from_tank_1 (FT-201) drifts from about 2025-06-1" in tank_farm
    assert "it reads 11.8 (9.9%) too high" in tank_farm and "Spells of conflict" in tank_farm
    assert "trucks has 5" in tank_farm and str(EXAMPLES) not in tank_farm and "<script" not in tank_farm


def pipe_page(columns, name="in"):
    X = fl.solve([[1], [1]], ["9 ± 1", "9 ± 1"], equations=[name, "out"])
    return log_page(fl.read_log(X, pl.DataFrame(columns)))


def test_a_hundred_times_the_rows_make_it_hardly_heavier():
    rng = np.random.default_rng(0)
    short, long = (
        pipe_page({"in": rng.normal(9, 0.7, n), "out": rng.normal(9, 0.7, n)}) for n in (480, 48_000)
    )
    assert len(long) < 1.5 * len(short) < 100_000


@pytest.mark.filterwarnings("ignore::fuzzylin.InputWarning")
@pytest.mark.parametrize(
    ("readings", "verdict"),
    [([9.0], "agree throughout"), ([np.nan], "has no reading"), ([9.0, np.nan, 9.0], "agree throughout")],
)
def test_a_tiny_or_an_empty_log_has_a_page(readings, verdict):
    page = pipe_page({"in": readings, "out": readings})
    assert verdict in page and "nan" not in page.replace("tenan", "")


def test_names_and_times_stay_text():
    page = pipe_page({"time": ["<b>1", "<b>2"], "<img src=x>": [9.0, 90.0], "out": [9.0, 9.0]}, "<img src=x>")
    assert "<img" not in page and "<b>" not in page and "&lt;img" in page


@pytest.mark.browser
def test_nothing_is_cut_off_on_a_phone(tank_farm, browser):
    page = browser.new_page(viewport={"width": 360, "height": 740})
    page.set_content(tank_farm)
    assert page.evaluate(CUT_OFF) == []
