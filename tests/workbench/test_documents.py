"""Opening a file as a document, downloading it again, and the edits that one click makes."""

import gzip
import io

import pytest
import xlsxwriter
from commands import EXAMPLES

import fuzzylin as fl
from fuzzylin.workbench.documents import Document, equations_of, opened, place_in
from fuzzylin.workbench.jobs import Request, reply_to
from fuzzylin.workbench.revisions import revised

STREAMS = "Stream,From,To,Value,Tolerance\nfeed,,tank,10,1\nout,tank,,20,1\n"


def document_of(text, name="a.csv"):
    return opened(text.encode(), name, {})


@pytest.mark.parametrize("name", ["mill.csv", "copper_cycle.csv", "flotation.csv", "plant.fls", "bakery.lp"])
def test_a_download_opens_again_as_the_same_system(name, tmp_path):
    saved, data = opened((EXAMPLES / name).read_bytes(), name, {}).download()
    (tmp_path / saved).write_bytes(data)
    assert saved == name and equations_of(fl.read(tmp_path / saved)) == equations_of(fl.read(EXAMPLES / name))


def test_semicolons_decimal_commas_and_compression_survive():
    text = "Stream;From;To;Value;Tolerance\nRücklauf;;Tank;1,250;0,5\nAblauf;Tank;;;\n"
    document = opened(gzip.compress(text.encode("cp1252")), "folder/plant.csv.gz", {})
    again = opened(*reversed(document.download()), {})
    assert again.name == "plant.csv" and fl.solve(again.system()).best.tolist() == [1.25, 1.25]


def test_a_workbook_opens_as_its_cells_with_percentages_as_they_show():
    with xlsxwriter.Workbook(stream := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Stream", "From", "To", "Value", "Tolerance"])
        sheet.write_row(1, 0, ["feed", "", "tank", 10])
        sheet.write(1, 4, 0.07, book.add_format({"num_format": "0%"}))
        sheet.write_row(2, 0, ["out", "tank"])
    document = opened(stream.getvalue(), "plant.xlsx", {})
    assert document.name == "plant.csv" and document.rows[1] == ["feed", "", "tank", "10", "7%"]


def test_a_cell_like_a_formula_is_downloaded_as_text_in_a_workbook(tmp_path):
    name, data = document_of(STREAMS.replace("feed", "=1+A1")).download()
    (tmp_path / name).write_bytes(data)
    assert name == "a.xlsx" and fl.read(tmp_path / name).variables == ("=1+A1", "out")


def test_a_table_past_the_limit_is_refused():
    with pytest.raises(fl.TooLargeError, match="100,000 cells"):
        document_of(STREAMS + "a,b,c,1,1\n" * 20_000)


@pytest.mark.parametrize(
    ("name", "text", "place"),
    [
        ("row 9.csv", "Title\n\n" + STREAMS.replace("20", "2x0"), {"row": 4, "column": 3}),
        ("a.csv", STREAMS.replace("10,1", "10,-1"), {"row": 1, "column": 4}),
        ("a.fls", "x = 1\n\ny + = 2", {"row": 2, "column": 4}),
    ],
)
def test_an_error_is_traced_to_its_cell_or_line(name, text, place):
    document = document_of(text, name)
    with pytest.raises(fl.InputError) as caught:
        document.system()
    assert place_in(str(caught.value), document) == place


@pytest.mark.parametrize(
    ("before", "name", "value", "after"),
    [
        ("out,tank,,20,1", "out", 10.5, "out,tank,,10.5,1"),
        ("out,tank,,20,5%", "out", 10.5, "out,tank,,10.5,5%"),
        ("out,tank,,20 ± 2,", "out", 10.5, "out,tank,,10.5 ± 2,"),
        ("out,tank,,10,10", "out", 9, "out,tank,,9,10"),  # the same numbers stand in other cells
    ],
)
def test_an_implied_reading_goes_into_its_own_cell(before, name, value, after):
    text = STREAMS.replace("out,tank,,20,1", before)
    assert revised(document_of(text), name, value).rows == document_of(text.replace(before, after)).rows


def test_leaving_a_meter_out_keeps_its_stream():
    system = revised(document_of(STREAMS), "out", None).system()
    assert system.variables == ("feed", "out") and set(system.equations) == {"tank", "feed"}


def test_three_corners_move_together_and_an_equation_loses_its_row():
    document = document_of("x,low,peak,high\n1,8,10,13\n1,19,20,21\n")
    assert revised(document, "eq1", 20).rows[1] == ["1", "18", "20", "23"]
    assert revised(document, "eq1", None).system().b[0].core == (20, 20)


def test_an_assay_and_a_reading_of_one_period_are_found():
    assays = revised(opened((EXAMPLES / "copper_zinc.csv").read_bytes(), "a.csv", {}), "cu_conc.Cu", 25)
    assert assays.name == "a.csv" and assays.system().b[
        assays.system().equations.index("cu_conc.Cu")
    ].core == (25, 25)
    wide = document_of("Stream,From,To,2019,2020,Tolerance\nfeed,,tank,10,10,1\nout,tank,,10,10,1\n")
    assert revised(wide, "out[2020]", 12).rows[2] == ["out", "tank", "", "10", "12", "1"]


def test_a_line_of_text_is_edited_or_becomes_a_comment():
    document = document_of("# meters\nx = 10 ± 1\nx = 20.1 ± 0.3  # the old one\nx = 10 ± 2", "a.fls")
    assert revised(document, "eq2", 10.2).text.split("\n")[2] == "x = 10.2 ± 0.3  # the old one"
    assert revised(document, "eq2", None).text.split("\n")[1:3] == [
        "x = 10 ± 1",
        "# x = 20.1 ± 0.3  # the old one",
    ]


def test_a_format_with_no_such_line_becomes_one_that_has(tmp_path):
    fl.write(fl.parse("a: x = 10 ± 1\nb: x = 20 ± 1"), tmp_path / "a.json")
    with pytest.warns(fl.InputWarning, match="the input is now a.fls"):
        document = revised(Document("a.json", (tmp_path / "a.json").read_text()), "b", 11)
    assert fl.solve(document.system()).height == 0.5


@pytest.mark.parametrize("exact", ["", "on"])
def test_the_value_offered_for_a_suspect_has_the_digits_that_end_the_conflict(exact):
    text = "a: x = 1000.1234 ± 0.001\nb: x = 1000.1234 ± 0.001\nc: x = 1001 ± 0.001"
    request = Request({"document": {"name": "a.fls", "text": text, "options": {"exact": exact}}})
    assert reply_to("answer", request)["suspects"] == [{"c": "1000.1234"}]
