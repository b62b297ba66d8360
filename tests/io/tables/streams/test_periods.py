"""Periods and stocks, against balances that are written out by hand."""

import csv
import datetime
import io
import re

import numpy as np
import openpyxl
import pandas as pd
import pytest
from commands import EXAMPLES
from stream_tables import extremes, table

import fuzzylin as fl
from fuzzylin.io.formats.text import equation_lines
from fuzzylin.io.tables.streams.period_order import in_time_order
from fuzzylin.models.plants.meters import plant_of

pytestmark = pytest.mark.filterwarnings("error::fuzzylin.InputWarning")

HEADER = "Year,Stream,Kind,From,To,Value,Tolerance\n"
LONG = HEADER + (
    "2019,fleet,stock,use,,1000,2%\n"
    "2020,sales,,,use,120,5%\n"
    "2020,scrapped,,use,,,\n"
    "2020,fleet,stock,use,,1050,2%\n"
    "2021,sales,,,use,130,5%\n"
    "2021,scrapped,,use,,80,10%\n"
)
WIDE = "Stream,Kind,From,To,{},Tolerance\nfleet,stock,use,,1000,1050,,2%\nsales,,,use,,120,130,5%\n"
WIDE += "scrapped,,use,,,,80,10%\n"


def named_lines(system):
    return dict(zip(system.equations, equation_lines(system), strict=True))


def test_the_ranges_of_a_fleet_are_those_of_its_balances():
    X = fl.solve(table(LONG))
    balances = [
        {"sales[2020]": 1, "scrapped[2020]": -1, "fleet[2020]": -1, "fleet[2019]": 1},
        {"sales[2021]": 1, "scrapped[2021]": -1, "fleet[2021]": -1, "fleet[2020]": 1},
    ]
    bounds = {"fleet[2019]": (980, 1020), "fleet[2020]": (1029, 1071), "scrapped[2021]": (72, 88)}
    bounds |= {"sales[2020]": (114, 126), "sales[2021]": (123.5, 136.5)}
    assert set(X.variables) == {*balances[0], *balances[1]}
    assert X.ranges([0])[0] == pytest.approx(
        np.array([extremes({x: 1}, balances, (), bounds) for x in X.variables])
    )
    growth = extremes({"fleet[2021]": 1, "fleet[2019]": -1}, balances, (), bounds)
    assert X.marginal("fleet[2021] - fleet[2019]").support == pytest.approx(growth)


def test_the_copper_cycle_is_twenty_years_of_three_balances():
    path, bounds, balances = EXAMPLES / "copper_cycle.csv", {}, []
    for row in csv.DictReader(path.read_text().splitlines()):
        if row["Value"]:
            value, part = float(row["Value"]), float(row["Tolerance"][:-1]) / 200  # at level 0.5
            bounds[f"{row['Stream']}[{row['Year']}]"] = value * (1 - part), value * (1 + part)
    for t in range(2001, 2021):
        balances += [
            {f"refined[{t}]": 1, f"recycled[{t}]": 1, f"exports[{t}]": -1, f"sales[{t}]": -1},
            {f"sales[{t}]": 1, f"discards[{t}]": -1, f"in_use[{t}]": -1, f"in_use[{t - 1}]": 1},
            {f"discards[{t}]": 1, f"recycled[{t}]": -1, f"landfilled[{t}]": -1},
        ]
    names = ["in_use[2000]", "in_use[2013]", "sales[2009]", "landfilled[2020]"]
    expected = np.array([extremes({name: 1}, balances, (), bounds) for name in names])
    assert fl.solve(fl.read(path)).ranges([0.5], variables=names)[0] == pytest.approx(expected)


def test_stocks_assays_and_shares_combine():
    X = fl.solve(
        table(
            "month,stream,kind,from,to,value,tolerance,Cu %,Cu tolerance,share,share tolerance\n"
            "1,pile,stock,yard,,500,10,2,0.1,,\n"
            "2,ore,,,yard,100,2,4,0.2,,\n"
            "2,pile,stock,yard,,,,,,,\n"
            "2,fed,,yard,,,,3,0.5,1.5,0.1\n"
        )
    )
    balances = [{f"ore{c}[2]": 1, f"fed{c}[2]": -1, f"pile{c}[2]": -1, f"pile{c}[1]": 1} for c in ("", ".Cu")]
    ratios = [
        ("pile.Cu[1]", "pile[1]", 0.019, 0.021),
        ("ore.Cu[2]", "ore[2]", 0.038, 0.042),
        ("fed.Cu[2]", "fed[2]", 0.025, 0.035),
        ("fed[2]", "ore[2]", 1.4, 1.6),
    ]
    sides = [side for n, d, low, high in ratios for side in ({d: low, n: -1}, {n: 1, d: -high})]
    bounds = {"pile[1]": (490, 510), "ore[2]": (98, 102)}
    expected = np.array([extremes({name: 1}, balances, sides, bounds) for name in X.variables])
    assert X.ranges([0])[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "years", ["2019,2020,2021", "2019 (kt),2020 (kt),2021 (kt)", "Value 2019,Value 2020,X2021"]
)
def test_the_wide_form_gives_the_same_system_as_the_long(years):
    wide, long = table(WIDE.format(years)), table(LONG)
    assert (wide.variables, wide.equations, plant_of(wide)) == (
        long.variables,
        long.equations,
        plant_of(long),
    )
    assert named_lines(wide) == named_lines(long)


def test_shuffled_rows_a_frame_and_a_workbook_give_the_same_system(tmp_path):
    header, first, *rows = LONG.splitlines(keepends=True)
    frame = pd.read_csv(io.StringIO(WIDE.format("2019,2020,2021"))).rename(
        columns=lambda c: int(c) if c.isdigit() else c
    )
    frame.to_excel(tmp_path / "wide.xlsx", index=False)
    shuffled = table("".join([header, first, rows[3], rows[4], *rows[:3]]))
    for system in (
        shuffled,
        fl.read(pd.read_csv(io.StringIO(LONG))),
        fl.read(frame),
        fl.read(tmp_path / "wide.xlsx"),
    ):
        assert named_lines(system) == named_lines(table(LONG))


def test_the_wide_form_takes_tolerances_and_assays_by_year_or_for_all_years():
    system = table(
        "stream,from,to,2020,2020 tolerance,2021,2021 sd,Cu % 2020,Cu % 2021,Cu tolerance,share\n"
        "ore,,mill,100,2,110,3,2,3,0.1,\nconc,mill,,,,,,,,,0.1 ± 0.01\ntails,mill,,,,,,,,,\n"
    )
    readings = dict(zip(system.equations, system.b, strict=True))
    assert readings["ore[2020]"] == fl.number("100 ± 2") and readings["ore[2021]"] == fl.gaussian(110, 3)
    assert [readings[f"ore.Cu[{year}]"].support for year in (2020, 2021)] == [(1.9, 2.1), (2.9, 3.1)]
    assert readings["conc.share[2020]"] == readings["conc.share[2021]"] == fl.number("0.1 ± 0.01")


def test_an_assay_of_a_flow_in_the_first_period_gives_that_period_flows():
    text = "stream,kind,from,to,2019,2020,{},Cu sd,sd\npile,stock,yard,,5,6,,,1\nore,,,yard,,1,2,0.1,1\n"
    assert "ore.Cu[2019]" in table(text.format("Cu % 2019")).equations
    assert "ore[2019]" not in table(text.format("Cu %")).variables


def test_without_an_opening_period_the_opening_stock_is_an_unknown():
    system = table(LONG.replace("2019,fleet,stock,use,,1000,2%\n", ""))
    assert named_lines(system)["use[2020]"] == "fleet[start] + sales[2020] - scrapped[2020] - fleet[2020] = 0"
    assert table(LONG.replace("2019", "start")).variables[:2] == ("fleet[start]", "fleet[2020]")
    alone = table("stream,kind,from,to,value,tolerance\nin,,,tank,10,1\nlevel,stock,tank,,50,1\n")
    assert fl.solve(alone).marginal("level[start]").support == pytest.approx((38, 42))


def test_a_change_of_stock_is_signed_and_gives_a_node_that_only_gives_a_balance():
    X = fl.solve(table("stream,kind,from,to,value,tolerance\nore,,mine,,30,1\nused,Stock change,mine,,,\n"))
    assert X.marginal("used").support == pytest.approx((-31, -29))


def test_unnamed_streams_repeat_by_their_ends_and_a_year_joins_its_month():
    text = "year,month,from,to,value,sd\n2020,Dec,,a,1,1\n2021,Jan,,a,2,1\n2021,Jan,,a,3,1\n2021,Jan,a,,,\n"
    with pytest.warns(fl.InputWarning, match="row 4: parallel streams with no names"):
        system = table(text)
    assert plant_of(system).periods == ("2020-12", "2021-01")
    assert system.variables[:3] == (
        "outside_to_a[2020-12]",
        "outside_to_a_2[2020-12]",
        "a_to_outside[2020-12]",
    )


def test_dates_in_a_workbook_are_named_by_their_day(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Date", "Stream", "From", "To", "Value", "sd"])
    for day in (10, 9):
        book.active.append([datetime.datetime(2024, 3, day), "feed", None, "mill", day, 1])
    book.save(tmp_path / "days.xlsx")
    assert fl.read(tmp_path / "days.xlsx").variables == ("feed[2024-03-09]", "feed[2024-03-10]")


def test_dates_under_which_no_stream_repeats_are_only_notes():
    text = "date,stream,from,to,value,sd\n2024-03-01,a,,mill,5,1\n2024-03-02,b,mill,,5,1\n"
    assert table(text).variables == ("a", "b") and list(table(text).set_aside) == ["date"]


@pytest.mark.parametrize(
    "periods",
    [
        "2|9|10",
        "2019|2020",
        "2020.2|2020.10",
        "2019-12|2020-2|2020-10",
        "12/2019|2/2020",
        "Dec 2019|January 2020|Feb. 2020",
        "Dec-19|Jan-20",
        "Mar|Apr|Jul",
        "Q4 2019|Q1 2020",
        "2019-Q4|2020-Q1",
        "FY2019/20|FY2020/21",
        "week 9|week 10",
        "31.12.2019|01.02.2020|02.02.2020",
        "12/31/2019|1/2/2020|2/1/2020",
        "31/12/2019|2/1/2020|1/2/2020",
        "31-Dec-19|2-Jan-20",
        "2020-01-01|2020-01-01 06:00|2020-01-01 14:00|2020-01-02",
        "start|2020",
    ],
)
def test_periods_are_put_in_time_order(periods):
    assert in_time_order(dict.fromkeys(reversed(periods.split("|")), "")) == periods.split("|")


def test_months_that_follow_one_another_may_pass_the_new_year():
    for periods in (["Nov", "Dec", "Jan"], ["Q4", "Q1", "Q2"]):
        assert in_time_order(dict.fromkeys(periods, "")) == periods


@pytest.mark.parametrize(
    "periods", ["1/2/2020|2/1/2020", "Oct|Nov|Feb", "Q4|Q1|Q3", "2020|2020-03", "spring|summer"]
)
def test_periods_with_no_sure_order_are_refused(periods):
    with pytest.raises(fl.InputError, match="cannot be put in time order"):
        in_time_order(dict.fromkeys(periods.split("|"), "row 2"))


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("2021,fleet,stock,,,1,1", r"row 8 \(fleet\): .*got no node. Write that node under 'from'"),
        ("2021,fleet,stock,use,dump,1,1", r"row 8 \(fleet\): .*got both 'use' and 'dump'"),
        ("2021,fleet,stok,use,,1,1", r"row 8, column C \(Kind\): .*Did you mean 'stock'"),
        ("2021,fleet,,use,,1,1", r"row 8 \(fleet\): expected a stock in use, as in row 2, got a flow"),
        (
            "2021,fleet,stock,use,,-50,1",
            r"row 8 \(fleet\), column F \(Value\): expected a stock of 0 or more",
        ),
        (
            "later,sales,,,use,1,1",
            r"row 8, column A \(Year\): the period 'later' cannot be put in time order",
        ),
        (",sales,,,use,1,1", r"row 8, column A \(Year\): expected a period"),
        ("2021,sales,,,use,1,1", r"row 8 \(sales\): this stream is already in row 6, for 2021"),
        ("2022,Sales,,,use,1,1", "row 8: the stream 'Sales' looks like a slip for 'sales'"),
    ],
)
def test_bad_input_names_its_row(row, message):
    with pytest.raises(fl.InputError, match=message):
        table(LONG + row)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (LONG + "2021,Total,,,,210,\n", r"row 8 \(a total\): 1 row left out"),
        (WIDE.format("2019,2020,2021e"), r"column G \(2021e\): set aside"),
        (LONG + "2023,sales,,,use,1,1\n", "period 2023: it follows 2021"),
        (HEADER + "2019,fleet,stock,use,,9,1\n2020,sales,,,use,1,1\n", "no stream has a row in two periods"),
        ("stream,from,to,value,sd,2020,2021\na,,mill,1,1,2,3\n", r"column F \(2020\): set aside"),
    ],
)
def test_nothing_is_dropped_in_silence(text, doubt):
    with pytest.warns(fl.InputWarning) as caught:
        table(text)
    assert re.search(doubt, str(caught[0].message))


def test_a_short_table_that_stands_for_millions_of_unknowns_is_refused():
    rows = "".join(f"{day},s{day // 2},,a,,\n" for day in range(1500))
    with pytest.raises(fl.InputError, match="at most 1,000,000 unknowns, got 1,125,000"):
        table("period,stream,from,to,value,sd\n" + rows)


def test_a_flow_in_the_opening_period_is_refused_by_name(tmp_path):
    (tmp_path / "plant.csv").write_text(
        "Period,Stream,Kind,From,To,Value,Tolerance\n"
        "start,fleet,stock,use,,1000,10\n"
        "start,sales,,,use,100,5\n"
        "2020,fleet,stock,use,,1050,10\n"
        "2020,sales,,,use,120,5\n"
    )
    with pytest.raises(fl.InputError, match=r"only stocks in the period 'start'.*, got sales\."):
        fl.read(tmp_path / "plant.csv")
