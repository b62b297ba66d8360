"""Columns of assays and of shares."""

import openpyxl
import pandas as pd
import pytest
from stream_tables import table

import fuzzylin as fl
from fuzzylin.io.formats.text import equation_lines
from fuzzylin.models.plants.meters import plant_of

pytestmark = pytest.mark.filterwarnings("error::fuzzylin.InputWarning")


def cells(headers, feed, conc="", tails=""):
    """A cell of three streams, with further columns."""
    blank = "," * headers.count(",")
    rows = (
        f"feed,,cells,3000,2%,{feed or blank}\nconc,cells,,,,{conc or blank}\ntails,cells,,,,{tails or blank}"
    )
    return f"Stream,From,To,Value,Tolerance,{headers}\n{rows}\n"


def reading(system, name):
    return system.b[system.equations.index(name)]


def test_assays_give_balances_of_each_component_and_ratio_readings():
    system = table(cells("Cu %,Cu tolerance,Au (g/t),Au sd", "2.3,5%,0.5,0.1", "22,0.4,,", ",,,"))
    assert system.variables[:6] == ("feed", "conc", "tails", "feed.Cu", "conc.Cu", "tails.Cu")
    assert dict(zip(system.equations, equation_lines(system), strict=True)) == {
        "cells": "feed - conc - tails = 0",
        "cells.Cu": "feed.Cu - conc.Cu - tails.Cu = 0",
        "cells.Au": "feed.Au - conc.Au - tails.Au = 0",
        "feed": "feed = (2940, 3000, 3060)",
        "feed.Cu": "100 feed.Cu / feed = (2.185, 2.3, 2.415)",
        "conc.Cu": "100 conc.Cu / conc = (21.6, 22, 22.4)",
        "feed.Au": "feed.Au / feed = gaussian(0.5, 0.1)",
        **{f"{name}.Cu limit": f"-{name} + {name}.Cu <= 0" for name in ("feed", "conc", "tails")},
    }
    assert system.bounds[:, 0].tolist() == [0] * 9 and not system.set_aside


@pytest.mark.parametrize(
    ("headers", "row", "component", "support"),
    [
        ("Cu %,Cu tolerance", "2%,5%", ("Cu", "%"), (1.9, 2.1)),
        ("%Cu,Cu ±", "2,0.1", ("Cu", "%"), (1.9, 2.1)),
        ("Cu (wt%),Cu (wt%) error", "2,±0.1", ("Cu", "%"), (1.9, 2.1)),
        ("Cu grade [%],tolerance Cu", "2,0.1", ("Cu", "%"), (1.9, 2.1)),
        ("Cu_pct,Cu_tol", "2,0.1", ("Cu", "%"), (1.9, 2.1)),
        ("Ｃｕ ％,Cu tolerance", "2,0.1", ("Cu", "%"), (1.9, 2.1)),
        ("Cu,Cu tolerance", "2 %,0.1", ("Cu", "%"), (1.9, 2.1)),
        ("Cu %,Cu tolerance (%)", "2,5%", ("Cu", "%"), (1.9, 2.1)),
        ("Cu %,Cu rel. error %", "2,5", ("Cu", "%"), (1.9, 2.1)),
        ("Cu %", "2% ± 5%", ("Cu", "%"), (1.9, 2.1)),
        ("Cu %,Cu tolerance", "<0.01,5%", ("Cu", "%"), (0, 0.01)),
        ("Au g/t,Au tolerance %", "2 g/t,5", ("Au", "g/t"), (1.9, 2.1)),
        ("Au (g/t),Au tolerance (g/t)", "2,0.1", ("Au", "g/t"), (1.9, 2.1)),
        ("COD mg/L,COD tolerance", "200,5%", ("COD", "mg/L"), (190, 210)),
        ("Total N (kg/m³),Total N tolerance", "2,0.1", ("Total N", "kg/m3"), (1.9, 2.1)),
        ("Se ppm,Se tolerance", "2,0.1", ("Se", "ppm"), (1.9, 2.1)),
        ("B ppm,B tolerance", "2,0.1", ("B", "ppm"), (1.9, 2.1)),
    ],
)
def test_an_assay_is_read_as_a_laboratory_writes_it(headers, row, component, support):
    system = table(cells(headers, row))
    assert plant_of(system).components == (component,)
    assert reading(system, f"feed.{component[0]}").support == pytest.approx(support)
    assert reading(system, "feed").support == (2940, 3060)


@pytest.mark.parametrize(
    ("header", "cell"), [("Cu sd", "5%"), ("Cu RSD %", "5"), ("Cu CV (fraction)", "0.05")]
)
def test_a_deviation_makes_the_assay_a_gaussian(header, cell):
    assert reading(table(cells(f"Cu %,{header}", f"2,{cell}")), "feed.Cu") == fl.gaussian(2, 0.1)


def test_a_workbook_a_frame_and_a_table_with_a_row_of_units_agree(tmp_path):
    expected = list(equation_lines(table(cells("Cu %,Cu tolerance", "2.3,5%", "22,0.5"))))
    book = openpyxl.Workbook()
    book.active.append(["Stream", "From", "To", "Value", "Tolerance", "Cu %", "Cu tolerance"])
    book.active.append(["feed", None, "cells", 3000, 60, 0.023, 0.05])
    book.active.append(["conc", "cells", None, None, None, 22, 0.5])
    book.active.append(["tails", "cells"])
    book.active["F2"].number_format = book.active["G2"].number_format = "0.0%"
    book.save(tmp_path / "plant.xlsx")
    frame = pd.DataFrame(
        {"stream": ["feed", "conc", "tails"], "from": [None, "cells", "cells"], "to": ["cells", None, None]}
        | {"value": [3000, None, None], "tolerance": [60, None, None]}
        | {"Cu %": [2.3, 22, None], "Cu tolerance": [0.115, 0.5, None]}
    )
    german = "Strom;Von;Nach;Wert;Toleranz;Cu;Cu Toleranz\n;;;t/d;t/d;%;\n"
    german += "feed;;cells;3000;2%;2,3;5%\nconc;cells;;;;22;0,5\ntails;cells;;;;-;\n"
    for system in (fl.read(tmp_path / "plant.xlsx"), fl.read(frame), table(german)):
        assert list(equation_lines(system)) == expected


def test_without_any_tolerance_an_assay_is_set_aside_and_the_flag_brings_it_back():
    text = cells("Cu %,Recovery %", "2,100", "20,90")
    with pytest.warns(fl.InputWarning, match=r"column F \(Cu %\): set aside.*--tolerance 5%"):
        assert table(text).variables == ("feed", "conc", "tails")
    system = table(text, tolerance="10%")
    assert reading(system, "conc.Cu").support == (18, 22) and reading(system, "feed").support == (2940, 3060)
    assert list(system.set_aside) == ["Recovery %"]


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("share,share tolerance", "0.2,0.02"),
        ("Share,Share tolerance", "20%,10%"),
        ("share,share tolerance", "20%,2"),
        ("share (%),share tolerance", "20,2"),
        ("share %", "20 ± 2"),
        ("share", "20% ± 10%"),
        ("transfer coefficient", "0.2 ± 0.02"),
    ],
)
def test_a_share_is_the_stream_over_all_that_enters_its_node(headers, row):
    system = table(cells(headers, "", row) + "water,,cells,1000,0," + "," * headers.count(","))
    assert list(equation_lines(system))[-1] == "conc / (feed + water) = (0.18, 0.2, 0.22)"
    assert system.equations[-1] == "conc.share"
    assert fl.solve(system).marginal("conc").support == pytest.approx((0.18 * 3940, 0.22 * 4060))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (cells("Cu %,Cu sd", "2,1", "122,1"), r"row 3 \(conc\), column F \(Cu %\): .*at most 100 %, got 122"),
        (cells("Cu %,Cu sd", "-2,0.1"), r"row 2 \(feed\), column F \(Cu %\): expected an assay of 0 or more"),
        (cells("Cu %,Cu sd", "rich,0.1"), r"row 2, column F \(Cu %\): expected a number"),
        (
            cells("Cu %,Cu sd", "2,-1"),
            r"row 2, column G \(Cu sd\): expected a standard deviation of 0 or more",
        ),
        (cells("Au g/t,Au sd", "2%,1"), r"row 2, column F \(Au g/t\): expected an assay in g/t"),
        (cells("Cu %,Cu sd %", "2,5"), r"column G \(Cu sd %\): a percentage of a percentage"),
        (cells("Cu %,Cu sd,Zn tolerance", "2,1,5%"), r"column H \(Zn tolerance\): .*headed 'Zn %'"),
        (cells("Cu %,Cu tolerance", ",5%"), r"column G \(Cu tolerance\): .*only empty cells"),
        (cells("share tolerance", "", "5%"), r"column F \(share tolerance\): .*headed 'share'"),
        (cells("Cu %,Cu ppm,Cu sd", "2,3,1"), r"column G \(Cu ppm\): expected one column for Cu"),
        (cells("Cu %,Cu sd,Cu tolerance", "2,1,1"), "expected one spread for Cu"),
        (cells("share,share sd", "0.5,0.1"), r"row 2 \(feed\), column F \(share\): .*comes from outside"),
        (cells("share,share sd", "", "30,1"), r"row 3 \(conc\), column F \(share\): .*from 0 to 1, got 30"),
        (cells("share,share sd", "", "30%,0.02"), r"row 3, column G \(share sd\): 0.02 .* is ambiguous"),
        (
            cells("share,share tolerance", "", "0.7,0.05", "0.6,0.05"),
            r"row 3 \(conc\), column F \(share\); row 4 .*leave 'cells' to sum to 1, got at least 1.2",
        ),
        (cells("share,share sd", "", "0.2,0.01", "0.6,0.01"), "to sum to 1, got at most 0.86"),
        (
            "stream,kind,from,to,Cu %,Cu sd\nin,,,tank,,\nrise,stock change,tank,,2,1\n",
            r"row 3 \(rise\), column E \(Cu %\): .*may be negative",
        ),
    ],
)
def test_bad_input_names_its_cell(text, message):
    with pytest.raises(fl.InputError, match=message):
        table(text)


@pytest.mark.parametrize(
    ("headers", "row", "doubt"),
    [
        ("Cu,Cu tolerance", "2,5%", r"column G \(Cu tolerance\): set aside with 'Cu'.*as 'Cu %'"),
        ("gold tolerance", "5%", r"column F \(gold tolerance\): set aside, as the table has no column"),
    ],
)
def test_a_spread_that_may_be_a_note_is_set_aside_with_a_warning(headers, row, doubt):
    with pytest.warns(fl.InputWarning, match=doubt):
        assert table(cells(headers, row)).shape == (2, 3)


def test_notes_about_the_meters_are_no_assays():
    assert table(cells("Meter accuracy,Load %", "1,high")).shape == (2, 3)


def test_shares_that_can_sum_to_one_within_their_tolerances_are_taken():
    X = fl.solve(table(cells("share,share tolerance", "", "0.35,0.05", "0.7,0.05")))
    assert X.height == pytest.approx(0.5) and X.best == pytest.approx([3000, 975, 2025])
