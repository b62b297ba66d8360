"""check, cut and ask."""

import pytest
from commands import EXAMPLES, fuzzylin

FIVE = EXAMPLES / "example5.fls"


def test_check_gives_the_papers_memberships_and_the_limiting_equation():
    rows = fuzzylin("check", FIVE, "3,2", "(5/2, 2)", "y=2,x=2", "--exact").rows
    assert [row[2:] for row in rows[1:]] == [["2/3", "eq3"], ["1/4", "eq2"], ["0", "eq2"]]


@pytest.mark.parametrize("arguments", [["-3,1"], ["--", "-3,1"], ["−3 1"], ["-3e0;1", "--exact"]])
def test_a_point_may_start_with_a_minus(arguments):
    assert fuzzylin("check", EXAMPLES / "system3.fls", *arguments).rows[1] == ["(-3,", "1)", "1", "nothing"]


def test_a_point_outside_the_bounds_is_limited_by_them():
    text = "x + y = 0 ± 4\n@bounds y >= 0"
    assert fuzzylin("check", "-", "1,-1", "1,1", "--json", stdin=text).json["points"] == [
        {"point": [1, -1], "membership": 0, "equation": None, "bound": "y"},
        {"point": [1, 1], "membership": 0.5, "equation": "eq1", "bound": None},
    ]


def test_points_come_from_a_table_in_any_column_order(tmp_path):
    (points := tmp_path / "p.csv").write_text("y,x\n2,3\n2,2.5\n")
    found = fuzzylin("check", FIVE, "2,2", "--points", points, "--json", "--exact").json
    assert [point["membership"] for point in found["points"]] == ["0", "2/3", "1/4"]


def test_cut_lists_vertices_rays_and_lines():
    answer = fuzzylin("cut", "-", "--level", "1/2", stdin="@variables x, y, z\nx = 2 ± 2\ny >= (0, 2, 3)")
    assert "unbounded, of dimension 3, with 2 vertices, 1 ray and 1 line" in answer.out
    for row in ("1 1 0", "3 1 0", "0 1 0", "0 0 1"):
        assert row.split() in answer.rows


def test_the_cut_at_the_height_is_the_best_point_and_above_it_is_empty():
    found = fuzzylin("cut", FIVE, "--level", "height", "--exact", "--json").json
    assert (found["level"], found["vertices"], found["dimension"]) == ("24/29", [["81/29", "60/29"]], 0)
    assert fuzzylin("cut", FIVE, "--level", "0.9") == (
        0,
        "The cut at level 0.9 is empty: the height is 0.827586.\n",
        "",
    )


def test_too_many_vertices_are_refused_but_the_inequalities_are_written(tmp_path):
    cube = "\n".join(f"x{k} = 0 ± 1" for k in range(5))
    refused = fuzzylin("cut", "-", "--max-vertices", 31, "-o", tmp_path / "c.ext", stdin=cube)
    assert refused.code == 2 and "--max-vertices" in refused.err and not list(tmp_path.iterdir())
    assert "max_vertices" not in refused.err
    assert fuzzylin("cut", "-", "--max-vertices", 31, "-o", tmp_path / "c.ine", stdin=cube).code == 0
    assert "10 6 real" in (tmp_path / "c.ine").read_text()
    assert "32 vertices" in fuzzylin("cut", "-", "--max-vertices", 32, stdin=cube).out


def test_ask_gives_possibility_and_necessity():
    # The triangle falls from 1 at 2 to 0 at 6, so it is 1/4 at 5.
    rows = fuzzylin("ask", "-", "x <= 5", "--exact", stdin="x = (0, 2, 6)").rows
    assert rows[1:] == [["possibility", "1"], ["necessity", "3/4"]]


def test_a_quantity_may_start_with_a_minus_and_hold_the_letters_of_flags():
    found = fuzzylin("ask", "-", "-hot + 1", "--json", "--levels", "1/4", stdin="hot = (0, 2, 6)").json
    assert found["breakpoints"] == [[-5, 0], [-1, 1], [1, 0]] and found["ranges"] == [[-4, 0.5]]


def test_a_curved_quantity_is_given_by_levels_and_not_as_a_polygon():
    answer = fuzzylin("ask", "-", "x", stdin="x = (r^2, 3 - 2r^2)")
    assert ["0.5", "[0.25,", "2.5]"] in answer.rows and "breakpoints" not in answer.out
