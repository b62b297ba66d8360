"""Stream tables as people write them: their balances, their warnings and their errors."""

from fractions import Fraction

import numpy as np
import openpyxl
import pandas as pd
import pytest
from commands import EXAMPLES, fuzzylin
from stream_tables import table

import fuzzylin as fl
from fuzzylin.models.plants.meters import meters_of, plant_of

HEADER = "Stream,From,To,Value,Tolerance\n"
MILL = HEADER + "feed,,mill,100,5%\nflour,mill,,72,3\nbran,mill,,,\n"


@pytest.fixture
def saved(tmp_path):
    def save(text, name="plant.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return save


def assert_is_the_mill(system):
    assert (system.variables, system.equations) == (("feed", "flour", "bran"), ("mill", "feed", "flour"))
    assert system.A.tolist() == [[1, -1, -1], [1, 0, 0], [0, 1, 0]]
    assert system.bounds.tolist() == [[0, np.inf]] * 3
    assert fl.solve(system, exact=True).marginal("bran").breakpoints.tolist() == [[20, 0], [28, 1], [36, 0]]


@pytest.mark.parametrize(
    "text",
    [
        MILL,
        "Mill 3, May\n\n" + MILL.replace("bran", "\nbran") + "\nRead by the night shift\n",
        "Name;FROM;to;Flow (t/h);Tolerance;Note\n"
        "feed;-;mill;100,0;5;a\nflour;mill;-;72;3,0;\nbran;mill;-;;2;b\n",
        "stream,from,to,low,peak,high\n,,,t/h,t/h,t/h\nfeed,,mill,95,100,105\nflour,mill,,69,72,75\nbran,mill,,,,\n",
        "from,to,stream,rhs\nfarm,mill,feed,100 ± 5\nmill,shop,flour,72 ± 3\nmill,pigs,bran,\n",
    ],
)
def test_a_table_as_people_save_it_gives_the_same_balances(text, saved):
    assert_is_the_mill(fl.read(saved(text)))


def test_a_frame_a_workbook_and_standard_input_give_the_same_balances(saved, tmp_path):
    frame = pd.read_csv(saved(MILL))
    frame.to_excel(tmp_path / "plant.xlsx", index=False)
    for source in (frame, frame.set_index("Stream"), tmp_path / "plant.xlsx"):
        assert_is_the_mill(fl.read(source))
    assert fuzzylin("solve", "-", "--json", stdin=MILL).json["best"]["bran"] == pytest.approx(28)


def test_the_example_is_the_plant_whose_balances_were_written_out():
    listed = fl.solve(fl.read(EXAMPLES / "concentrator.csv").without("rougher_tails"))
    text = fl.solve(fl.read(EXAMPLES / "plant.fls").without("FT-111"))
    np.testing.assert_allclose(listed.ranges([0, 0.5]), text.ranges([0, 0.5], variables=listed.variables))


def test_sd_gives_gaussians_and_numbered_nodes_need_no_names(saved):
    X = fl.solve(fl.read(saved("from,to,value,sd\n,1,10,1\n1,2,13,2\n2,,,\n")))
    assert X.variables == ("outside_to_1", "1_to_2", "2_to_outside")
    assert X.height == pytest.approx(np.exp(-0.5)) and X.best == pytest.approx([11] * 3)


def test_the_answer_names_the_nodes_that_are_outside(saved):
    path = saved(HEADER + "ore,mine,mill,5,1\nmill,mill,port,,\n")
    assert fl.read(path).equations == ("mill balance", "ore")
    assert "outside" in (text := fuzzylin("solve", path).out) and "mine and port" in text.replace("\n", " ")
    assert fuzzylin("solve", path, "--json").json["outside"] == ["mine", "port"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("flour,mill,,1,1", r"row 5 \(flour\): this stream is already in row 3"),
        ("loop,mill,mill,1,1", r"row 5 \(loop\).*'mill' to itself"),
        ("lost,,,1,1", r"row 5 \(lost\).*outside to outside"),
        *(
            (f"dust,{slip},,1,1", f"row 5: the node '{slip}' looks like a slip for 'mill'")
            for slip in ("Mill", "mil", "mlil", "milk")
        ),
        ("dust,mill,,many,1", r"row 5, column D \(Value\)"),
        ("dust,mill,,1,-1", r"row 5, column E"),
        ("dust,mill,,1,5,2", "row 5, column F"),
    ],
)
def test_an_error_names_its_row(row, message, saved):
    with pytest.raises(fl.InputError, match=message):
        fl.read(saved(MILL + row))


@pytest.mark.parametrize(
    "names",
    [
        ("tank 1", "tank 2"),
        ("line A", "line B"),
        ("T1", "T11"),
        ("import", "export"),
        ("stage II", "stage III"),
    ],
)
def test_nodes_that_differ_on_purpose_are_no_slip(names, saved):
    assert fl.read(saved(HEADER + "a,,{0},1,1\nb,{0},{1},1,1\n".format(*names))).shape == (3, 2)


def test_columns_named_as_unknowns_make_a_plain_table(saved):
    assert fl.read(saved("from,to,rhs\n1,1,3\n"), unknowns="from,to").variables == ("from", "to")


def test_with_adds_equations_and_is_never_overwritten(saved):
    plant, extra = saved(MILL), saved("yield: bran = 0.3 feed\n", "more.txt")
    found = fuzzylin("solve", plant, "--with", extra, "--exact", "--json").json
    # 0.7 feed = flour, so the feed rises by 5t and the flour falls by 3t, with 70 + 3.5t = 72 − 3t.
    assert Fraction(found["height"]) == 1 - Fraction(4, 13)
    assert "more.txt, line 1" in fuzzylin("solve", plant, "--with", saved("bran = = 1", "more.txt")).err
    assert (
        "input file"
        in fuzzylin("solve", plant, "--with", saved("bran = 1", "a.csv"), "-o", plant.parent / "a.csv").err
    )


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "feed,,mill,100 t/h,5%\nflour,mill,,72 t/h,3 t/h\nbran,mill,,,\n",
        HEADER + "feed,,mill,100,5%\nflour,mill,,72,3\nbran,mill,,-,-\n",
        HEADER + "feed,Outside,mill,100,5%\nflour,mill,outside,72,3\nbran,mill,,?,\n",
        HEADER + "feed,n/a,mill,100,5%\nflour,mill,n/a,72,3\nbran,mill,n/a,,\n",
        MILL.replace("From,To,Value", "Source,Destination,Mass (t)"),
        MILL.replace("Stream,From,To,Value,Tolerance", "Flux,De,Vers,Valeur,Incertitude"),
    ],
)
@pytest.mark.filterwarnings("error")
def test_other_words_for_the_ends_the_outside_and_a_gap_are_understood(text, saved):
    assert_is_the_mill(fl.read(saved(text)))


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        (HEADER + "a,env,mill,9,1\nb,mill,env,7,1\nc,mill,,,", "row 2: the node 'env' gives and takes"),
        ("Stream,From,To,Value,sd,Max\na,,mill,9,1,\nb,mill,,,,5", r"\(Max\): set aside, as the readings"),
        ("Stream,From,To,Value,Precision\na,,mill,9,1\nb,mill,,8,1", "head it 'tolerance' or 'sd'"),
        ("Stream,From,To,Tonnes\na,,mill,9\nb,mill,,8", "no stream is measured"),
        ("Stream,From,To,Value,sd,Use\na,,mill,9,1,yes\nb,mill,,8,1,no", "every row is read"),
    ],
)
def test_what_may_have_been_meant_to_count_is_doubted(text, doubt, saved):
    with pytest.warns(fl.InputWarning, match=doubt):
        fl.read(saved(text))


def test_a_column_of_relations_makes_a_reading_a_limit(saved):
    system = fl.read(saved("Stream,From,To,Relation,Value,Tolerance\na,,mill,=,9,1\nb,mill,,<=,20,2"))
    assert system.b[2] == fl.number("<= 20 ± 2")


@pytest.mark.parametrize(
    ("text", "unknowns"),
    [
        ("from,to,low,peak,high\n1,0,1,2,3\n1,-1,1,2,3", ("from", "to")),
        ("from,to,rhs\n1,0.5,2\n2,1,3", ("from", "to")),
        ("name,from,to,x,rhs\na,2024-01-01,2024-01-31,1,10\nb,2024-02-01,2024-02-28,1,20", ("x",)),
        ("x,rhs,source,target\n1,10,lab,report\n1,20,survey,paper", ("x",)),
    ],
)
def test_coefficients_dates_and_notes_are_no_nodes(text, unknowns, saved):
    assert fl.read(saved(text)).variables == unknowns


def test_a_node_that_is_merged_down_or_dittoed_is_not_the_outside(tmp_path, saved):
    book = openpyxl.Workbook()
    for row in (HEADER + "feed,,mill,100,5%\nflour,mill,shop,72,3\nbran,,farm,,").splitlines():
        book.active.append([cell or None for cell in row.split(",")])
    book.active.merge_cells("B3:B4")
    book.save(tmp_path / "plant.xlsx")
    assert_is_the_mill(fl.read(tmp_path / "plant.xlsx"))
    with pytest.raises(fl.InputError, match=r"row 4, column B .*ditto mark"):
        fl.read(saved(MILL.replace("bran,mill", "bran,〃")))


@pytest.mark.parametrize(
    "header",
    [
        "Stream,From process,To process,Mass flow [t/a],± Mass flow [t/a]",
        "Stream,Source node,Target node,Measured flow,Flow error",
        "Stream,src,dst,Flow_kg_h,Tol_kg_h",
        "Stream,From,To,Meter reading,Meter tolerance",
        "Strom,Von,Zu,Durchfluss,Toleranz",
        "Flux,De,À,Débit,Incertitude",
        "Corriente,Desde,Hacia,Caudal,Error",
        "Поток,Из,В,Расход,Погрешность",
    ],
)
def test_headers_may_be_in_an_engineers_own_words(header, saved):
    assert_is_the_mill(fl.read(saved(MILL.replace(HEADER, header + "\n"))))


@pytest.mark.parametrize("gap", ["NA", "NaN", "n/a", "unmeasured"])
def test_a_word_for_no_value_is_an_unmeasured_stream_and_a_total_is_set_aside(gap, saved):
    text = MILL.replace("Value", "Flow").replace("mill,,,", f"mill,,{gap},{gap}")
    system = fl.read(saved(text + "Total,,,172,\n"))
    assert_is_the_mill(system)
    assert dict(system.set_aside) == {"row 5": "a total"}


def test_two_columns_that_may_hold_the_readings_are_refused(saved):
    with pytest.raises(fl.InputError, match=r"column D \(Amount\): expected one column of readings"):
        fl.read(saved("Flow,From,To,Amount,Error\n1,,mill,5,1\n2,mill,,5,1\n"))


CYCLE = "from,to,value,tolerance\n{0},use,100,5\nuse,waste,60,2\nwaste,{0},60,4\nuse,dump,40,3\n"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("name", "outside"),
    [("sysenv", None), ("SysEnv", None), ("system boundary", None), ("CO2", "CO2"), ("Air", ["air", "dump"])],
)
def test_a_named_outside_has_no_balance(name, outside):
    system = table(CYCLE.format(name), outside=outside)
    assert system.equations[:3] == ("use", "waste", f"{name}_to_use") and fl.solve(system).height == 1
    assert plant_of(system).outside == (name, "dump")


def test_the_environment_is_the_outside_unless_the_table_has_blank_ends_for_that():
    with pytest.warns(fl.InputWarning, match="'environment' is read as the outside.*--outside environment"):
        assert fl.solve(table(CYCLE.format("environment"))).height == 1
    with pytest.warns(fl.InputWarning, match="'environment' gives and takes, so it has a balance"):
        assert "environment" in table(CYCLE.format("environment").replace("dump", "")).equations


def test_an_outside_that_is_no_node_or_holds_a_stock_is_refused(saved):
    found = fuzzylin("solve", saved(CYCLE.format("air")), "--outside", "ari")
    assert found.code == 2 and "--outside: There is no node named 'ari'. Did you mean 'air'?" in found.err
    with pytest.raises(fl.InputError, match=r"row 3 \(held\).*which --outside lists"):
        table("stream,kind,from,to\na,,,air\nheld,stock,air,\n", outside="air")


@pytest.mark.parametrize(("spread", "reading"), [("tolerance", "-3,1"), ("sd", "-3,0.5")])
def test_a_negative_reading_lets_its_stream_run_either_way(spread, reading):
    text = f"stream,from,to,value,{spread}\nin,,tank,10,1\nout,tank,,13,1\nrise,tank,,{reading}\n"
    with pytest.warns(
        fl.InputWarning, match=r"row 4 \(rise\), column D \(value\): the reading -3 is negative"
    ):
        X = fl.solve(table(text))
    assert X.best == pytest.approx([10, 13, -3]) and X.system.bounds[:, 0].tolist() == [0, 0, -np.inf]


def test_a_negative_reading_within_its_tolerance_of_zero_is_noise():
    with pytest.warns(fl.InputWarning, match="within its tolerance of 0"):
        X = fl.solve(table(HEADER + "in,,tank,-0.2,1\nout,tank,,,\n"))
    assert X.height == pytest.approx(0.8) and X.best.tolist() == [0, 0]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("odd", "usual"), [("ｍｉｌｌ", "mill"), ("ﾐﾙ", "ミル"), ("CO₂ plant", "CO2 plant")])
def test_one_node_in_two_kinds_of_letters_is_one_node(odd, usual):
    system = table(HEADER + f"feed,,{odd},100,5\nflour,{usual},,72,3\nbran,{odd},,,\n")
    assert system.equations[0] == usual and system.A[0].tolist() == [1, -1, -1]


def test_a_node_with_a_cyrillic_look_alike_is_a_slip_even_if_both_have_balances():
    with pytest.raises(fl.InputError, match="looks like a slip"):
        table(HEADER + "a,,cell,1,1\nb,cell,,,\nc,,\u0441\u0435ll,1,1\nd,\u0441\u0435ll,,,\n")


@pytest.mark.filterwarnings("error")
def test_parallel_streams_without_names_are_numbered():
    X = fl.solve(table("from,to,value,tolerance\n,a,10,1\na,b,6,1\na,b,3,1\na,b,,\nb,,10,1\n"))
    assert X.variables[1:4] == ("a_to_b", "a_to_b_2", "a_to_b_3") and X.best[3] == pytest.approx(1)
    assert table("name,from,to\n,a,b\na_to_b,a,b\n,b,\n").variables[:2] == ("a_to_b_2", "a_to_b")


@pytest.mark.filterwarnings("ignore::fuzzylin.InputWarning")
@pytest.mark.parametrize(("header", "cell"), [("CV", "0.05"), ("RSD", "5%"), ("CV (%)", "5"), ("RSD %", "5")])
def test_a_coefficient_of_variation_is_relative(header, cell):
    X = fl.solve(table(f"stream,from,to,value,{header}\na,,tank,100,{cell}\nb,tank,,103,{cell}\n"))
    assert X.height == pytest.approx(np.exp(-0.5 * (3 / (5 + 5.15)) ** 2))


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        HEADER + "feed,,mill,100,\nflour,mill,,72,3\nbran,mill,,,\n",
        "Stream,From,To,Value\nfeed,,mill,100\nflour,mill,,72 ± 3\nbran,mill,,\n",
    ],
)
def test_a_default_tolerance_serves_the_readings_that_have_none(text):
    for tolerance in ("5%", 5):
        assert_is_the_mill(table(text, tolerance=tolerance))
    assert table(MILL.replace("72,3", "72,0"), tolerance="5%").b[2].support == (72, 72)


def test_a_repeated_row_with_another_tag_is_a_second_meter():
    text = "stream,from,to,value,tolerance,tag\nfeed,,mill,100,5%,FT-1\n"
    text += "feed,,mill,98,1,FT-2\nout,mill,,,2%,FT-3\n"
    system = table(text).with_equations("FT-4: out = 99 ± 1\nlimit: out <= 200")
    assert system.variables == ("feed", "out")
    found = [(m.name, m.stream, m.tag, m.percent) for m in meters_of(system.without("mill")).values()]
    assert found == [("feed", "feed", "FT-1", 5), ("FT-2", "feed", "FT-2", None), ("FT-4", "out", "", None)]
    assert plant_of(system).by_name["out"][-3:] == ("FT-3", "2.0%", "tolerance")
