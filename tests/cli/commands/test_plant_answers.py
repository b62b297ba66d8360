"""What the terminal, JSON and the workbook say of a plant, and what `explain` says."""

import openpyxl
import pytest
from commands import EXAMPLES, fuzzylin

MILL = EXAMPLES / "mill.csv"
# The feed is 10 ± 1 by its own meter, and 11 ± 2 by the two outflows.
SPLIT = "Stream,From,To,Value,Tolerance\nfeed,,tank,10,1\ntop,tank,,4,1\nbottom,tank,,7,1\n"


def words(answer):
    return " ".join(answer.out.split())


def rows_of(book, sheet):
    header, *rows = book[sheet].values
    return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def test_a_faulty_plant_begins_with_the_meter_to_check_and_speaks_of_no_rank():
    answer = fuzzylin("solve", MILL)
    assert answer.out.startswith("Check the meter on grain.")
    assert not {"rank", "equation", "equations", "unknown", "empty"} & set(words(answer).split())
    # Around the cleaner, 100 comes in and 3 + 88 goes out, with tolerances of 2, 0.5 and 2.
    assert ["cleaner", "100", "91", "+9", "4.5", "too", "large"] in answer.rows


def test_a_plant_is_told_what_a_height_is_below_the_column_that_first_has_one():
    lines = fuzzylin("solve", MILL).out.splitlines()
    heading, explanation, *_ = (at for at, line in enumerate(lines) if "height" in line)
    assert lines[heading].endswith("height without") and explanation == heading + 2
    assert lines[explanation].startswith("A height says how well readings agree")


def test_the_table_has_each_reading_with_its_reconciled_value_range_adjustment_and_status():
    # The imbalance of 1 is shared by three meters.
    answer = fuzzylin("solve", "-", "--exact", stdin=SPLIT)
    assert ["feed", "10", "±", "1", "31/3", "[9,", "11]", "+1/3", "checked"] in [
        row[:9] for row in answer.rows
    ]
    assert "the height is 2/3" in words(answer)


def test_levels_give_a_range_each_and_say_which_are_not_reached():
    answer = fuzzylin("solve", "-", "--levels", "0.5,1", stdin=SPLIT)
    assert "[10, 10.5]" in answer.out and "No point reaches level 1." in answer.out


def test_periods_are_the_columns_of_one_table():
    table = "Stream,From,To,2019,2020,Tolerance\nfeed,,tank,10,20,1\nout,tank,,,,\n"
    rows = fuzzylin("solve", "-", stdin=table).rows
    at = rows.index(["stream", "2019", "2020"])
    assert rows[at + 5 : at + 8] == [
        ["out", "reconciled", "10", "20"],
        ["least", "9", "19"],
        ["greatest", "11", "21"],
    ]


def test_a_suspect_assay_is_told_as_an_assay_in_its_unit():
    text = words(fuzzylin("solve", EXAMPLES / "flotation.csv"))
    assert text.startswith("Check the Cu assay of rougher_conc.") and "14.4 ± 0.576 %" in text


def test_json_has_the_recoveries_and_the_table():
    found = fuzzylin("solve", EXAMPLES / "copper_zinc.csv", "--json").json
    assert found["recoveries"]["Cu"]["cu_conc"][2] == pytest.approx([0.8267] * 2, abs=5e-5)
    assert found["best_recoveries"]["Zn"]["zn_conc"] == pytest.approx(0.9323, abs=5e-5)
    assert found["table"]["status"][:4] == ["unchecked", "calculated", "calculated", "calculated"]


def test_the_workbook_of_a_faulty_plant_leads_with_the_table_without_the_suspect(tmp_path):
    assert fuzzylin("solve", MILL, "-o", tmp_path / "r.xlsx").code == 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames[:3] == ["Streams", "Suspects", "Nodes"] and "Ranges" in book.sheetnames
    grain = rows_of(book, "Streams")["grain"]
    assert (grain["reading"], grain["status"]) == (88, "suspect")
    assert (grain["low"], grain["high"]) == pytest.approx((23 + 72.1, 102 - 2.5))
    assert (
        list(rows_of(book, "Suspects")) == ["grain"] and rows_of(book, "Nodes")["rolls"]["imbalance"] == -10
    )


def test_the_workbook_of_any_system_that_conflicts_has_its_values_without_the_suspect(tmp_path):
    fuzzylin("solve", "-", "-o", tmp_path / "r.xlsx", stdin="x = 10 ± 1\nx = 10 ± 2\nx = 20 ± 1")
    x = rows_of(openpyxl.load_workbook(tmp_path / "r.xlsx"), "Table")["x"]
    assert (x["reconciled"], x["low"], x["high"]) == pytest.approx((10, 9, 11))


def test_explain_words_the_proof_and_ranks_new_meters():
    text = words(fuzzylin("explain", "-", "bottom", "--meter", "0.25", stdin=SPLIT.replace("7,1", ",")))
    assert "bottom lies in [4, 8] at level 0." in text
    assert "because bottom = feed - top by the balance of tank, and that is at least 9 - 5." in text
    assert "feed 10 ± 1 50%" in text and "bottom 0.5 87.5% feed 2.5 37.5%" in text


def test_explain_keeps_a_constant_and_a_factor_in_its_proof():
    text = words(fuzzylin("explain", "-", "-2x + 5", stdin="a: x = 10 ± 1"))
    assert "at most -13, because -2x + 5 = -2 a + 5, and that is at most -2 × 9 + 5." in text


def test_explain_as_json_leaves_out_the_suspect_and_says_so():
    answer = fuzzylin("explain", MILL, "grain", "--meter", "1", "--json")
    found = answer.json
    assert found["range"] == pytest.approx([95.1, 99.5]) and found["without"] == ["grain"]
    assert found["shares"] == pytest.approx({"wheat": 0.4, "flour": 0.3, "bran": 0.2, "screenings": 0.1})
    assert found["worth_measuring"][0] == ["grain", pytest.approx(2)] and "Warning" in answer.err


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        (["graen"], "Did you mean 'grain'"),
        (["dust", "--meter", "x"], "--meter"),
        (["dust", "--level", "1"], "height"),
    ],
)
def test_explain_refuses_a_bad_question_in_one_line(arguments, hint):
    answer = fuzzylin("explain", MILL, *arguments)
    assert (answer.code, answer.err.count("\n")) == (2, 1) and hint in answer.err


CRISP = "Stream,From,To,Value,Tolerance\nfeed,,tank,10,0\nout,tank,,20,0\n"


def test_a_question_to_a_faulty_plant_is_refused_with_the_flag_that_goes_on():
    refused = fuzzylin("ask", MILL, "dust")
    assert refused.code == 2 and "--without grain" in refused.err and "()" not in refused.err


@pytest.mark.parametrize("arguments", [["ask", "feed"], ["ask", "feed >= 1"], ["explain", "feed"], ["cut"]])
def test_every_command_says_of_a_faulty_plant_that_its_readings_cannot_all_be_right(arguments):
    answer = fuzzylin(arguments[0], "-", *arguments[1:], stdin=CRISP)
    assert "The readings cannot all be right" in words(answer) + answer.err


@pytest.mark.parametrize(
    ("table", "sentence"),
    [
        (CRISP, "no reading in the conflict has a tolerance"),
        (SPLIT.replace("4,1", ",").replace("7,1", ","), "The readings leave them free"),
    ],
)
def test_a_plant_that_is_crisp_or_has_too_few_meters_hears_of_no_equations(table, sentence):
    answer = words(fuzzylin("solve", "-", stdin=table))
    assert sentence in answer and "equation" not in answer


def test_check_tells_a_balance_from_a_reading():
    lines = fuzzylin("check", "-", "10,4,7", "10,4,6", stdin=SPLIT).out.splitlines()
    assert lines[1].endswith("  the balance of tank") and lines[2].endswith("  bottom")
