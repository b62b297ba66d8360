"""From a conflict to an action, on the command line."""

import csv
import logging
import shlex

import pytest
from commands import EXAMPLES, fuzzylin

THREE = "a: x = 10 ± 1\nb: x = 11 ± 2\nfar one: x = 20 ± 1"
BELLS = "a: x = gaussian(10, 1)\nb: x = gaussian(11, 1)\nc: x = gaussian(30, 1)"


def words(answer):
    return " ".join(answer.out.split())


def test_the_plant_goes_from_file_to_suspect_to_flows_in_two_commands():
    lines = fuzzylin("solve", EXAMPLES / "plant.fls").out.splitlines()
    assert lines[0].startswith("There is no solution")
    assert lines[3].startswith("Check FT-111 (which reads rougher_tails).")
    command = shlex.split(lines[lines.index("To go on without it:") + 1])
    low, high = fuzzylin(*command[1:], "--json").json["ranges"]["rougher_tails"][0]
    assert 360 <= low < 370 < high <= 381  # the readings were made up around a flow of 370


def test_the_next_command_keeps_the_flags_and_quotes_the_names():
    answer = fuzzylin(
        "solve", "-", "--exact", "--encoding", "utf-8", "--without", "y", stdin=f"{THREE}\ny: y = 1"
    )
    assert "  fuzzylin solve - --encoding utf-8 --exact --without y --without 'far one'\n" in answer.out


def test_json_has_the_suspects_and_what_they_should_have_read():
    implied = {"far one": {"core": ["31/3", "31/3"], "range": ["9", "11"]}}
    found = fuzzylin("solve", "-", "--json", "--exact", stdin=THREE).json
    assert found["suspects"] == [{"equations": ["far one"], "height": "2/3", "implied": implied}]


def test_meters_in_series_cannot_be_told_apart_and_balances_are_counted():
    balances = "".join(f"x{k} = x{k + 1}\n" for k in range(40))
    text = words(fuzzylin("solve", "-", stdin=f"{balances}inlet: x0 = 10 ± 1\noutlet: x40 = 20 ± 3"))
    assert "cannot be told apart" in text and "outlet and inlet, with 40 crisp equations, allow" in text
    assert "eq7" not in text


def test_of_suspects_with_different_heights_the_more_possible_is_named():
    # Without a, the other peaks are 1.5 apart. Without c, they are only 1 apart.
    text = words(fuzzylin("solve", "-", stdin="a: x = 10 ± 1\nb: x = 11 ± 1\nc: x = 12.5 ± 1"))
    assert "Check c (which reads x) first. It is the most possible suspect" in text
    assert "A fault in a (which reads x) would also explain" in text and "told apart" not in text


def test_outliers_reach_every_command(tmp_path):
    found = fuzzylin("solve", "-", "--outliers", 1, "--json", "--exact", stdin=THREE).json
    assert (found["outliers"], found["height"], found["ranges"]["x"][0]) == (["far one"], "2/3", ["9", "11"])
    assert "gives up far one" in words(fuzzylin("solve", "-", "--outliers", 1, stdin=THREE))
    assert fuzzylin("ask", "-", "x > 15", "--outliers", 2, "--json", stdin=THREE).json["possibility"] == 1
    for command, name in (("solve", "r.xlsx"), ("plot", "r.svg"), ("report", "r.html")):
        assert fuzzylin(command, "-", "--outliers", 2, "-o", tmp_path / name, stdin=THREE).code == 0


def test_least_squares_is_printed_and_written(tmp_path):
    arguments = "solve", "-", "--least-squares", "--without", "c"
    answer = fuzzylin(*arguments, "-o", tmp_path / "r.csv", stdin=BELLS)
    assert "Chi-squared is 0.5 with 1 degree of freedom, so p = 0.48." in words(answer)
    assert ["x", "10.5", "0.707"] in answer.rows
    row = next(csv.DictReader((tmp_path / "r.csv").read_text("utf-8-sig").splitlines()))
    assert (float(row["least squares"]), float(row["sd"])) == pytest.approx((10.5, 0.5**0.5))
    fit = fuzzylin(*arguments[:3], "--outliers", 1, "--json", stdin=BELLS).json["least_squares"]
    assert fit["residuals"] == pytest.approx({"a": 0.5, "b": -0.5})


def test_gaussians_are_told_in_standard_deviations():
    bad, good = (words(fuzzylin("solve", "-", *more, stdin=BELLS)) for more in ([], ["--without", "c"]))
    assert bad.startswith("The readings disagree: every point misses one of them by 10 standard deviations")
    assert "Check c " in bad and "10.5 in [8, 13] 0.5 sd" in bad and "in part" not in bad
    assert "within 3 sd within 2 sd within 1 sd x [8, 13] [9, 12] [10, 11]" in good
    assert fuzzylin("solve", "-", "--json", stdin=BELLS).json["levels"] == [0, 0.5, 1]


def test_a_height_too_small_for_floats_is_still_counted_in_standard_deviations():
    answer = fuzzylin("solve", "-", stdin="x = gaussian(0, 1)\nx = gaussian(300, 2)")
    assert "by 100 standard deviations or more" in words(answer)


def test_unknowns_that_the_data_leave_free_are_named():
    answer = fuzzylin("solve", "-", "--least-squares", stdin="a = b + c\na = 5 ± 1\nb >= 0\nc >= 0")
    assert "Not determined by the data: b and c." in answer.out and ["b", "not", "determined"] in answer.rows


def test_intervals_are_offered_the_repair_about_their_middles():
    assert "about its middle by the factor 2 " in words(
        fuzzylin("solve", "-", stdin="x = [0, 2]\nx = [4, 6]")
    )


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--without", "far"], "--without: There is no equation named 'far'. Did you mean 'far one'?"),
        (["--outliers", 1, "--compare"], "--compare: expected no --outliers"),
        (["--outliers", 1, "--kind", "controllable"], "--outliers: expected crisp coefficients"),
        (["--least-squares", "--kind", "controllable"], "--least-squares: expected crisp coefficients"),
    ],
)
def test_flags_that_do_not_apply_are_refused(flags, message):
    answer = fuzzylin("solve", "-", *flags, stdin=THREE)
    assert answer.code == 2 and message in answer.err


def test_verbose_tells_the_methods_on_standard_error_for_that_run_only():
    loud, quiet = (fuzzylin("solve", "-", *flags, stdin=THREE) for flags in (["-v"], []))
    assert "suspects: by hitting sets" in loud.err and (loud.out, "") == (quiet.out, quiet.err)
    assert not logging.getLogger("fuzzylin").isEnabledFor(logging.INFO)


def test_a_question_may_still_start_with_minus_v():
    for question in ("-v", "-v + 0"):
        assert fuzzylin("ask", "-", question, "--json", stdin="v = 2").json["core"] == [-2, -2]


@pytest.mark.parametrize("text", [BELLS, "stream,from,to,value,tolerance\na,,n,10,1\nb,n,,,"])
def test_the_general_solution_of_gaussians_or_a_plant_waits_to_be_asked_for(text):
    assert "X_p" not in fuzzylin("solve", "-", stdin=text).out
    assert "X_p" in fuzzylin("solve", "-", "--all", stdin=text).out


def test_spreads_are_not_blamed_for_a_conflict_of_crisp_equations():
    answer = words(fuzzylin("solve", "-", stdin="x + y = 1\nx + y = 2\nx = 1 ± 1"))
    assert "the conflict holds no measurement" in answer and "too narrow" not in answer
    five_apart = "\n".join(f"x = {10 * at} ± 1" for at in range(5))
    assert "too narrow" in words(fuzzylin("solve", "-", stdin=five_apart))


def test_verbose_says_each_thing_once():
    lines = fuzzylin("ask", EXAMPLES / "fuzzy_coefficients.fls", "x > 1.5", "-v").err.splitlines()
    assert len(set(lines)) == len(lines) > 1


def test_the_verdict_does_not_count_the_outliers_among_readings_that_agree():
    for text, start in (BELLS, "readings agree within 0.5 standard"), (THREE, "equations agree in part"):
        answer = words(fuzzylin("solve", "-", "--outliers", 1, stdin=text))
        assert answer.startswith(f"Apart from the outliers, the {start}")
    assert fuzzylin("solve", "-", "--outliers", 1, stdin="x = 1 ± 1\nx = 1 ± 2").out.startswith(
        "The equations"
    )


def test_levels_whose_ranges_are_all_alike_share_a_column():
    rows = fuzzylin("solve", "-", stdin="x = [1, 3]\nx + y = [4, 5]").rows
    at = rows.index(["Ranges:"])
    assert [" ".join(row) for row in rows[at + 1 : at + 4]] == [
        "unknown levels 0 to 1",
        "x [1, 3]",
        "y [1, 4]",
    ]
    assert "level 0.5" in fuzzylin("solve", "-", stdin="x = [1, 3]\ny = 4 ± 1").out


def test_a_report_names_the_equations_that_it_was_told_to_leave_out(tmp_path):
    table = "stream,from,to,value,tolerance\na,,n,10,1\n<b>,n,,20,1"
    fuzzylin("report", "-", "--without", "<b>", "-o", tmp_path / "a.html", stdin=table)
    assert "Left out on request: &lt;b&gt;." in (tmp_path / "a.html").read_text("utf-8")


def test_a_question_about_gaussians_that_disagree_is_answered_with_a_warning():
    assert fuzzylin("ask", "-", "x", stdin=BELLS).err.startswith("Warning: The readings disagree")
    assert not fuzzylin("ask", "-", "x", "--without", "c", stdin=BELLS).err


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("x + y = (-3, -2, -1)\ny = (1, 2, 3)", "the equations conflict with the bounds on x."),
        ("x + y = (1, 2, 3)\nx + y = (5, 6, 7)", "the equations conflict."),
    ],
)
def test_the_verdict_names_the_bounds_only_if_they_take_part(text, reason):
    assert f"is empty, because {reason}" in words(fuzzylin("solve", "-", stdin=f"{text}\n@bounds x >= 0"))


def test_a_fit_speaks_of_its_rows_and_measured_values():
    arguments = "fit", EXAMPLES / "probe.csv", "ohms = a + b*t + c*t", "--spread", "20%", "--all"
    answer = words(fuzzylin(*arguments))
    assert "The rows leave them free" in answer and "shifts of the measured values" in answer
