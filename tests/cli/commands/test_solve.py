import csv
import json

import pytest
from commands import EXAMPLES, fuzzylin

FIVE = EXAMPLES / "example5.fls"


def test_json_has_the_promised_keys_and_null_above_the_height():
    found = fuzzylin("solve", FIVE, "--json").json
    assert (found["format"], found["case"], found["rank"], found["empty"]) == (1, "overdetermined", 2, False)
    assert (found["variables"], found["equations"]) == (["x", "y"], ["eq1", "eq2", "eq3"])
    assert found["best"] == pytest.approx({"x": 81 / 29, "y": 60 / 29})
    assert found["levels"] == [0, 0.5, 1]
    assert found["ranges"]["x"] == [pytest.approx([23 / 11, 4]), pytest.approx([2.4, 73 / 22]), None]


def test_levels_may_be_fractions_and_exact_values_are_text():
    found = fuzzylin("solve", FIVE, "--json", "--exact", "--levels", "1/4, 24/29").json
    assert found["ranges"]["y"] == [["7/5", "107/40"], ["60/29", "60/29"]]


def test_a_textbook_example_prints_its_solution_and_says_how_to_ask_for_the_conflict():
    answer = fuzzylin("solve", FIVE, "--exact")
    assert "General solution" in answer.out and "Conflict." not in answer.out and "Repair." not in answer.out
    assert answer.out.split("\n\n")[-1].startswith("--conflict shows which equations keep the height below 1")


def test_steps_grade_a_point_and_go_into_a_latex_file(tmp_path):
    answer = fuzzylin("solve", FIVE, "--exact", "--point", "y=2,x=3", "-o", tmp_path / "steps.tex")
    assert "min{1, 1, 2/3}" in answer.out  # 2x - y = 4 lies a third of the way from 3 to 6
    assert "\\min" in (tmp_path / "steps.tex").read_text("utf-8")
    assert "--json: expected no --steps" in fuzzylin("solve", FIVE, "--steps", "--json").err


def test_the_text_gives_verdict_best_point_ranges_conflict_and_repair():
    answer = fuzzylin("solve", FIVE, "--exact", "--conflict")
    assert "the height is 24/29" in answer.out and "x = 81/29, y = 60/29" in answer.out
    assert ["x", "[23/11,", "4]", "[12/5,", "73/22]"] in answer.rows
    assert "No point reaches level 1." in answer.out
    # 11 eq1 - 3 eq2 + 10 eq3 cancels. Times the spreads 2, 2 and 3, that is 22 : 6 : 30.
    assert ["eq3", "15/29"] in answer.rows
    # The peaks of the first two meet at (3, 2), where 2x - y is 4 and not 3.
    assert ["eq3", "+1", "1/3"] in answer.rows


def test_the_general_solution_is_that_of_the_papers_example_4():
    assert "x = 3 - 0.4 c1 + 0.2 c2 + 1.6 s1" in fuzzylin("solve", EXAMPLES / "example4.fls").out


def test_an_empty_solution_is_an_answer_that_names_its_conflict():
    answer = fuzzylin("solve", "-", stdin="left: x = 0 ± 1\nright: x = 6 ± 2\nthird: y = 1")
    assert answer.code == 0 and "empty" in answer.out and "factor 2 " in answer.out
    assert "By themselves, right and left allow no solution" in answer.out and "third" not in answer.out


def test_crisp_equations_that_clash_have_no_repair():
    answer = fuzzylin("solve", "-", stdin="x = 1\nx = 2")
    assert answer.code == 0 and "no spread" in answer.out


def test_a_narrow_range_far_from_the_origin_keeps_its_digits():
    answer = fuzzylin("solve", "-", stdin="x = 1000000 ± 0.002")
    assert "[999999.998, 1000000.002]  [999999.999, 1000000.001]" in answer.out


def test_a_wide_range_keeps_its_small_end():
    assert "[1, 1e16]" in fuzzylin("solve", "-", stdin="x = [1, 1e16]").out


def test_a_height_just_below_1_does_not_show_as_1():
    assert "0.99999995" in fuzzylin("solve", "-", stdin="x = 0 ± 1\nx = 1e-7 ± 1").out


def test_many_levels_go_down_the_page():
    answer = fuzzylin("solve", "-", "--levels", ",".join(f"{k}/20" for k in range(21)), stdin="x = 10 ± 20")
    assert ["0.95", "[9,", "11]"] in answer.rows
    assert max(map(len, answer.out.splitlines())) <= 110


def test_a_huge_system_is_abridged_unless_all_is_asked_for():
    text = "\n".join(f"v{k} = {k} ± 1" for k in range(150))
    short, full = fuzzylin("solve", "-", stdin=text), fuzzylin("solve", "-", "--all", stdin=text)
    last = ["v149", "149", "[148,", "150]", "[148.5,", "149.5]", "149"]
    assert "50 more unknowns" in short.out and last not in short.rows and len(short.rows) < 120
    assert last in full.rows


def test_names_are_neither_markup_nor_terminal_codes(tmp_path):
    names = ["[bold red]x[/]", "\x1b[2J\x9b\u202e\ny"]
    system = {"variables": names, "equations": names, "A": [[1, 1], [1, 1]], "b": [[0, 1, 2], [1, 2, 3]]}
    (path := tmp_path / "names.json").write_text(json.dumps(system))
    for arguments in (["solve"], ["cut"], ["check", "0,0"], ["ask", names[1]], ["ask", "nothing"]):
        answer = fuzzylin(arguments[0], path, *arguments[1:])
        assert (answer.out + answer.err).replace("\n", "").isprintable()
    assert "[bold red]x[/] = 1.5, \\x1b[2J\\x9b\\u202e\\ny = 0" in fuzzylin("solve", path).out


def test_a_close_call_of_the_rank_is_told_in_text_and_beside_json():
    text = "x + y = (1, 2, 3)\nx + 1.0000000000001 y = (1, 2, 3)"
    assert "close call" in fuzzylin("solve", "-", stdin=text).out
    answer = fuzzylin("solve", "-", "--json", stdin=text)
    assert "close call" in answer.err and answer.json["format"] == 1


def test_output_writes_the_ranges_at_the_asked_levels(tmp_path):
    assert fuzzylin("solve", FIVE, "--exact", "--levels", "1/2", "-o", tmp_path / "r.csv").code == 0
    rows = list(csv.reader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert rows[1][:4] == ["x", "1/2", "12/5", "73/22"]


def test_workers_do_not_change_the_answer():
    one, two = (fuzzylin("solve", EXAMPLES / "stackloss.csv", "--workers", count) for count in (1, 2))
    assert one == two and one.code == 0


def test_the_reading_flags_reach_the_reader(tmp_path):
    (table := tmp_path / "t.csv").write_bytes("поток;value;tolerance\n1;1,234;0\n".encode("cp1251"))
    found = fuzzylin("solve", table, "--json", "--decimal", ",", "--encoding", "cp1251").json
    assert found["best"] == {"поток": 1.234}
    (matrix := tmp_path / "A.mtx").write_text("%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 2\n")
    (rhs := tmp_path / "b.csv").write_text("low,peak,high\n2,4,8\n")
    assert fuzzylin("solve", matrix, "--rhs", rhs, "--json").json["ranges"]["x1"][0] == [1, 4]
    assert fuzzylin("solve", matrix, "--rhs", rhs, "-o", rhs).code == 2
    assert rhs.read_text() == "low,peak,high\n2,4,8\n"


def test_sheet_chooses_among_tables(tmp_path):
    import xlsxwriter

    with xlsxwriter.Workbook(tmp_path / "w.xlsx") as book:
        for name, value in (("May", 5), ("June", 6)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["x", "rhs"])
            sheet.write_row(1, 0, [1, value])
    assert "--sheet" in fuzzylin("solve", tmp_path / "w.xlsx").err
    assert fuzzylin("solve", tmp_path / "w.xlsx", "--sheet", "June", "--json").json["best"] == {"x": 6}


def test_an_abridged_conflict_keeps_its_measurements():
    balances = "".join(f"x{k} = x{k + 1}\n" for k in range(40))
    rows = fuzzylin(
        "solve", "-", "--conflict", stdin=f"{balances}inlet: x0 = 10 ± 1\noutlet: x40 = 11 ± 1"
    ).rows
    at = rows.index(["equation", "share"])
    assert {rows[at + 1][0], rows[at + 2][0]} == {"inlet", "outlet"}


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("spiral.ode", "Give it to 'fuzzylin ode'."),
        ("matrix_equation.axb", "Give it to 'fuzzylin matrix'."),
        ("probe.csv", "go to 'fuzzylin fit'"),
        ("mill_log.csv", "--readings LOG"),
        ("tank_farm_log.csv", "--readings LOG"),
    ],
)
def test_a_file_that_is_no_system_is_sent_to_the_command_that_takes_it(name, advice):
    refused = fuzzylin("solve", EXAMPLES / name)
    assert refused.code == 2 and advice in refused.err
