"""Logs as historians and data loggers export them: tags, the long form, quality flags and gaps."""

import gzip
import random
import re
from datetime import datetime, time

import numpy as np
import openpyxl
import polars as pl
import pytest
from commands import fuzzylin
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.io.tables.logs import blocks

NAN = np.nan
PIPE = "stream,from,to,value,tolerance,tag\nfeed,,pipe,100,2,FT-101\nout,pipe,,100,2,FT-102\n"
WIDE = "time,FT-101,FT-102\n2025-03-01 00:00,100,101\n2025-03-01 01:00,90,99\n2025-03-01 02:00,98,100\n"
READINGS = [[100, 101], [90, 99], [98, 100]]
LONG = "Timestamp,TagName,Value,Quality\n" + "".join(
    f"2025-03-01 0{hour}:00,FT-10{meter + 1},{READINGS[hour][meter]},Good\n"
    for meter in (0, 1)
    for hour in (1, 0, 2)
)
LOGGER = """"TOA5","Site","CR1000","1","OS","CPU:x","1","Hourly"
"TIMESTAMP","RECORD","feed","out"
"TS","RN","t/h","t/h"
"","","Avg","Avg"
"2025-01-01 00:00:00",0,100,101
"2025-01-01 01:00:00",1,"NAN",99
"""


@pytest.mark.parametrize("is_in_blocks", [False, True])
@pytest.mark.parametrize("log", [WIDE, LONG])
def test_tags_name_the_meters_in_both_forms(log, is_in_blocks, read, monkeypatch):
    if is_in_blocks:
        monkeypatch.setattr(blocks, "_BLOCK_BYTES", 1)
        monkeypatch.setattr(blocks, "_HEADER_BYTES", 1)
    sweep, warned = read(PIPE, log)
    assert (sweep.meters, warned) == (("feed", "out"), "")
    assert_array_equal(sweep.readings, READINGS)
    assert_allclose(sweep.heights, [0.75, 0, 0.5])  # Two triangles of ±2 meet at 1 − distance / 4.
    assert list(sweep.other_columns.values()) == [[f"2025-03-01 0{hour}:00" for hour in range(3)]]


def test_the_long_form_may_be_a_frame_a_workbook_or_compressed(read, tmp_path):
    read(PIPE, LONG)
    frame, X = pl.read_csv("log.csv", try_parse_dates=True), fl.solve(fl.read("plant.csv"))
    frame.to_pandas().to_excel("log.xlsx", index=False)
    (tmp_path / "log.csv.gz").write_bytes(gzip.compress(LONG.encode()))
    for log in (frame, frame.to_pandas(), "log.xlsx", "log.csv.gz"):
        assert_array_equal(fl.read_log(X, log).readings, READINGS)


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [
        ("Quality", "Good", "Bad"),
        ("Quality", "GOOD", "Uncertain"),
        ("Quality", "GoodLocalOverride", "Substituted"),
        ("Quality", "Good", ""),
        ("Status", "", "Questionable"),
        ("Quality", "192", "0"),
        ("StatusCode", "0", "0x80000000"),
        ("Quality", "100", "0"),
        ("IsGood", "TRUE", "FALSE"),
        ("Questionable", "0", "1"),
    ],
)
def test_a_quality_that_is_not_good_is_a_gap_whatever_the_value(header, good, bad, read):
    log = (
        LONG.replace("90,Good", f"anything,{bad}").replace(",Good\n", f",{good}\n").replace("Quality", header)
    )
    sweep, warned = read(PIPE, log)
    assert_array_equal(sweep.readings, [[100, 101], [NAN, 99], [98, 100]])
    assert "feed has 1 (quality" in warned


def test_quality_codes_that_could_mean_either_are_refused(read):
    with pytest.raises(fl.InputError, match=r"column D \(Quality\): .* got 0, 1"):
        read(PIPE, LONG.replace("90,Good", "90,0").replace("Good", "1"))


def test_the_wide_form_may_flag_each_meter(read):
    sweep, warned = read(PIPE, "time,FT-101,FT-101 Quality,FT-102\n1,100,Good,101\n2,0,Bad,99\n")
    assert_array_equal(sweep.readings, [[100, 101], [NAN, 99]])
    assert "feed has 1 (quality Bad; first in row 3)" in warned


def test_rows_of_an_unknown_tag_are_counted_and_the_likely_tag_is_named(read):
    sweep, warned = read(PIPE, LONG.replace("FT-102", "FT102"))
    assert (sweep.meters, sweep.not_logged) == (("feed",), ("out",))
    assert "3 rows were left out, for a tag that matches no stream: 'FT102' (3)" in warned
    assert "Did you mean 'FT-102'?" in warned
    with pytest.raises(
        fl.InputError, match=r"expected a tag for a measurement, such as \['FT-101'.* headed tag"
    ):
        read(PIPE, LONG.replace("FT-", "PT-"))


def test_a_column_like_a_tag_and_a_tag_with_no_column_are_named(read):
    warned = read(PIPE, WIDE.replace("FT-102", "XYZ999"))[1]
    assert "match no stream, and are only copied: XYZ999" in warned and "FT-102 (out)" in warned


def test_two_streams_cannot_share_a_tag(read):
    with pytest.raises(fl.InputError, match="'FT-101' is that of both feed and out"):
        read(PIPE.replace("FT-102", "FT-101"), WIDE)


def test_a_data_loggers_header_is_read(read):
    sweep, warned = read(PIPE, LOGGER)
    assert_array_equal(sweep.readings, [[100, 101], [NAN, 99]])
    assert not warned


@pytest.mark.parametrize(
    "word",
    [
        "Bad",
        "I/O Timeout",
        "No Data",
        "#N/A",
        "N/A",
        "n/a",
        "#VALUE!",
        "Pt Created",
        "Comm Fail",
        "---",
        "-",
        "Bad_NotConnected",
        "[-11059] No Good Data For Calculation",
        "-9999",
        "9999",
        "-999.0",
        "3.4e38",
    ],
)
def test_a_word_or_a_code_for_a_gap_is_counted_by_meter(word, read):
    sweep, warned = read(PIPE, WIDE.replace(",90,", f",{word},").replace(",98,", f",{word},"))
    assert_array_equal(sweep.readings[:, 0], [100, NAN, NAN])
    assert re.fullmatch(r"log.csv: .* gaps: feed has 2 \(.*; first in row 3\)\.", warned)


def test_a_code_is_a_reading_where_the_meter_reads_about_as_much(read):
    sweep, warned = read(PIPE.replace(",100,", ",10000,"), "time,feed,out\n1,9999,10001\n2,-9999,9999\n")
    assert_array_equal(sweep.readings, [[9999, 10001], [NAN, 9999]])
    assert "feed has 1 (the code -9999" in warned


@pytest.mark.parametrize("text", ["ninety", "badger", "9O", "90 or so"])
def test_text_that_is_no_number_and_no_word_for_a_gap_is_an_error(text, read):
    for log, place in ((WIDE, r"row 3, column B \(FT-101\)"), (LONG, r"row 2, column C \(Value\)")):
        with pytest.raises(fl.InputError, match=f"{place}: expected a number"):
            read(PIPE, log.replace(",90,", f",{text},"))


@pytest.mark.parametrize("exact", [False, True])
def test_a_row_with_no_reading_has_no_height_and_no_conflict(exact, read, tmp_path):
    sweep, warned = read(PIPE, WIDE.replace("90,99", "Bad,"), exact)
    assert_allclose(sweep.heights.astype(float), [0.75, NAN, 0.5])
    assert np.isnan(sweep.best[1].astype(float)).all() and np.isnan(sweep.ranges([0])[1].astype(float)).all()
    assert not sweep.is_empty.any() and "row 3: no meter has a reading" in warned
    found = fuzzylin(
        "solve", "plant.csv", "--readings", "log.csv", "-o", "out.csv", "--json", *["--exact"] * exact
    ).json
    assert (found["rows"], found["unread"], found["conflicts"]) == (3, 1, 0)
    assert found["median_height"] == pytest.approx(0.625) and found["gaps"] == {"feed": 1, "out": 1}
    assert (tmp_path / "out.csv").read_text().splitlines()[2] == "2025-03-01 01:00,,,,"


def test_a_log_with_no_reading_at_all_still_gives_strict_json(read):
    read(PIPE, "time,feed,out\n1,,\n2,,\n")
    assert fuzzylin("solve", "plant.csv", "--readings", "log.csv", "--json").json["median_height"] is None


@pytest.mark.parametrize(
    ("more", "warning"),
    [
        ("Total,288,300\n", r"row 5 \(Total\): left out as a summary of other rows\."),
        ("Average,96,100\nMin,90,99\nMax,100,101\n", "summary of other rows, 3 such rows in all"),
        ("time,FT-101,FT-102\n", "row 5 .* a repeated header"),
        ("\nExported on 3 May\n# end\n", "row 6 .* a note, 2 such rows in all"),
    ],
)
def test_rows_that_are_no_data_are_left_out_and_counted(more, warning, read):
    sweep, warned = read(PIPE, WIDE + more)
    assert_array_equal(sweep.readings, READINGS)
    assert re.search(warning, warned)


def test_a_total_in_the_second_column_or_with_no_label_is_noticed(read):
    sweep, warned = read(PIPE, "id,time,feed,out\n1,08:00,100,101\n,Total,100,101\n")
    assert len(sweep) == 1 and "row 3 (Total): left out" in warned
    assert "row 5: this row has no time" in read(PIPE, WIDE + ",288,300\n")[1]


def test_a_workbook_of_results_keeps_times_and_numbers_and_runs_no_formula(read):
    log = "day,at,shift,batch,note,feed,out\n2025-03-01,08:30,1,007,=1+1,100,101\n2025-03-02,09:00,2.5,8,,,\n"
    fl.write(read(PIPE, log)[0], "out.xlsx")
    rows = list(openpyxl.load_workbook("out.xlsx").active.iter_rows())
    assert [cell.value for cell in rows[1][:6]] == [
        datetime(2025, 3, 1),
        time(8, 30),
        1,
        "007",
        "=1+1",
        pytest.approx(0.75),
    ]
    assert rows[1][4].data_type == "s" and [cell.value for cell in rows[2][2:6]] == [2.5, "8", None, None]
    fl.write(read(PIPE, WIDE)[0], "out.xlsx")
    assert openpyxl.load_workbook("out.xlsx").active["A3"].value == datetime(2025, 3, 1, 1)


def test_a_percentage_is_of_the_tables_value_unless_it_is_said_to_be_of_each_reading(read):
    plant, log = PIPE.replace("100,2,FT-101", "100,5%,FT-101"), "time,feed,out\n1,400,410\n2,0,1\n3,,7\n"
    sweep, warned = read(plant, log)
    assert_allclose(sweep.heights, [0, 1 - 1 / 7, 1])
    assert "--percent-of reading" in warned and not read(plant, log, percent_of="table")[1]
    for exact in (False, True):
        sweep, warned = read(plant, log, exact, percent_of="reading")
        assert_allclose(sweep.heights.astype(float), [1 - 10 / 22, 0.5, 1])  # The 2 of out stays 2.
        assert not warned
    sweep = read(plant.replace("tolerance", "sd"), log, percent_of="reading")[0]
    assert_allclose(sweep.heights, np.exp(-0.5 * np.array([10 / 22, 1 / 2, 0]) ** 2))
    assert fl.solve(sweep.system_at(0)).height == pytest.approx(sweep.heights[0])


@pytest.mark.parametrize("sample", [WIDE, LONG, LOGGER])
def test_a_log_with_random_edits_gives_an_answer_or_one_clear_error(sample, read):
    rng = random.Random(len(sample))
    pieces = [
        *',,;\n\n"\t -:.09e%#é\0',
        "Bad",
        "Total",
        "-9999",
        "FT-101",
        "2025-03-01 01:00",
        "+01:00",
        "1e999",
    ]
    outcomes = set()
    for _ in range(40):
        text = sample
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text) + 1)
            text = text[:at] + rng.choice(["", *pieces]) + text[at + rng.choice([0, 1, 1, 5, 30]) :]
        try:
            sweep = read(PIPE, text, every=rng.choice([None, "1h"]))[0]
        except fl.InputError as error:
            assert str(error).startswith("log.csv") and "\n" not in str(error), text
            outcomes.add("error")
        else:
            assert not (sweep.heights < 0).any() and not (sweep.heights > 1).any(), text
            outcomes.add("answer")
    assert outcomes == {"error", "answer"}


def test_a_tagged_stream_needs_no_value_in_the_table(read):
    plant = (
        "stream,from,to,tolerance,tag\nfeed,,pipe,5%,FT-101\nout,pipe,tank,2,FT-102\nsold,tank,,1,FT-103\n"
    )
    sweep, warned = read(plant, WIDE)
    assert_allclose(sweep.heights, [1 - 1 / 7, 0, 1 - 2 / 6.9])
    assert sweep.meters == ("feed", "out") and "FT-103 (sold)" in warned


def test_a_meter_that_is_left_out_on_purpose_gets_no_warning(read):
    read(PIPE, LONG)
    found = fuzzylin("solve", "plant.csv", "--readings", "log.csv", "--without", "feed", "--json")
    assert (found.json["meters"], found.err) == (["out"], "")


CELLS = """stream,from,to,value,tolerance,Cu %,Cu tolerance
feed,,cells,100,2,2,0.1
conc,cells,,10,1,11,0.5
tails,cells,,90,2,1,0.1
"""


def bisected_height(flows, assays):
    """Bisection over a plain linear program in the three flows and the three flows of copper."""
    low, high, balances = 0, 1, np.kron(np.eye(2), [1, -1, -1])
    for _ in range(24):
        give = 1 - (level := (low + high) / 2)
        ends = [(np.array(assays) + sign * give * np.array([0.1, 0.5, 0.1])) / 100 for sign in (-1, 1)]
        rows = np.block([[np.diag(ends[0]), -np.eye(3)], [-np.diag(ends[1]), np.eye(3)]])
        bounds = [(flow - give * own, flow + give * own) for flow, own in zip(flows, (2, 1, 2), strict=True)]
        found = linprog(np.zeros(6), rows, np.zeros(6), balances, [0, 0], bounds + [(0, None)] * 3)
        low, high = (level, high) if found.success else (low, level)
    return low


def test_assays_are_read_from_a_log_and_a_faulty_one_is_the_suspect(read):
    log = "time,feed,conc,tails,feed.Cu,conc Cu %,tails.Cu\n1,101,10,90,2.1,11.2%,1\n2,200,20,181,2,11,1.05\n"
    sweep, warned = read(CELLS, log + "3,100,10,90,2,11,3\n")
    expected = [
        bisected_height((101, 10, 90), (2.1, 11.2, 1)),
        bisected_height((200, 20, 181), (2, 11, 1.05)),
        0,
    ]
    assert_allclose(sweep.heights, expected, atol=1e-5)
    assert ("tails.Cu",) in sweep.suspects()[2] and not warned
    assert_allclose(sweep.best[0], fl.solve(sweep.system_at(0)).best)
    assert_allclose(sweep.ranges([0])[1], fl.solve(sweep.system_at(1)).ranges([0]))
    X = fl.solve(fl.read("plant.csv"))
    assert_allclose(X.sweep([sweep.system_at(0).b]).heights, sweep.heights[:1])


def test_an_assay_above_100_percent_is_named(read):
    assert "row 3: the assay conc.Cu reads 120 %" in read(CELLS, "time,conc.Cu\n1,11\n2,120\n")[1]


def test_over_a_period_an_assay_is_weighted_by_its_flow(read):
    log = "time (h),feed,feed.Cu\n0,1,1\n1,100,2\n2,300,4\n3,200,\n"
    assert_allclose(read(CELLS, log, every="3h")[0].readings, [[200, 3.5]])
