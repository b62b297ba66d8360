"""The worked solution. Expected formulas are the paper's, with its slips corrected."""

import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest

import fuzzylin as fl

AWKWARD = ["a_b$", r"$\frac", "</script><b>", "[x]%&#~^{", "é流\x1b[31m"]


def lines_of(solution):
    return [" ".join(line.split()) for line in str(fl.describe(solution)).splitlines()]


def prose_of(solution):
    return " ".join(lines_of(solution))


def test_example_1_has_the_generators_with_their_fifth():
    lines = lines_of(fl.solve([[1, -2], [1, 3]], [(-2, 1, 4), (2, 6, 10)], variables=["x", "y"], exact=True))
    assert "x = 3 + 3/5 c1 + 2/5 c2" in lines
    assert "y = 1 - 1/5 c1 + 1/5 c2" in lines
    assert "c2 in [-4 (1 - α), 4 (1 - α)], for eq2" in lines


def test_example_4_adds_the_null_space():
    lines = lines_of(
        fl.solve([[-1, 2, 3], [3, 4, -2]], [(-1, 1, 3), (15, 17, 20)], variables=["x", "y", "z"])
    )
    assert "x = 3 - 0.4 c1 + 0.2 c2 + 1.6 s1" in lines
    assert "c2 in [-2 (1 - α), 3 (1 - α)], for eq2" in lines
    assert "Leading variables: x and y. Free variables: z." in lines


def test_example_5_has_its_bands_vertices_and_height(example_5):
    lines = lines_of(example_5(exact=True))
    assert "15 + 2 α ≤ 3 x + 4 y ≤ 20 - 3 α" in lines
    assert "A 23/11 24/11" in lines
    assert "the height is 24/29" in " ".join(lines)
    assert r"\frac{81}{29}" in fl.describe(example_5(exact=True)).latex


def test_wide_cores_open_sides_and_curves_have_their_own_ranges():
    bent = "piecewise([0, 0.5, 1], [0, 0.25, 1], [5, 4, 3])"
    lines = lines_of(fl.solve(np.eye(4), [(0, 1, 3, 7), (-np.inf, -np.inf, 5, 6), bent, "(r^2, 5 - 2r)"]))
    assert "c1 in [-1 - (1 - α), 1 + 4 (1 - α)], for eq1" in lines
    assert "c2 in (-inf, (1 - α)], for eq2" in lines
    assert "c3 in [L3(α) - 2, U3(α) - 2], for eq3" in lines
    assert "L3 0 0.125 0.25 0.625 1" in lines
    assert "c4 in [α^2 - 2, (5 - 2α) - 2], for eq4" in lines


def test_bounds_are_stated_and_cut_the_vertices():
    lines = lines_of(fl.solve([[1], [1]], [(0, 2, 4), (1, 2, 5)], bounds=(None, 3)))
    assert {"x1 ≤ 3", "A 1", "B 3"} <= set(lines) or {"x1 ≤ 3", "A 3", "B 1"} <= set(lines)


def test_an_empty_solution_gets_its_conflict_and_repair():
    # The gap between the cores is 4 and the spreads that face each other add up to 2.
    prose = prose_of(
        fl.solve([[1], [1], [1]], [(0, 1, 2), (4, 5, 6), (-9, 1, 5, 9)], equations=["a", "b", "c"])
    )
    assert "a and b allow no solution" in prose
    assert "by the factor 2 " in prose


def test_parameters_do_not_take_the_names_of_unknowns():
    assert "c1 = 1 + d1 - t1" in lines_of(fl.solve([[1, 1]], [(0, 1, 2)], variables=["c1", "s1"]))


def test_far_from_the_origin_the_ends_of_a_range_differ():
    assert "[1000000.25, 1000000.75]" in prose_of(fl.solve([[1]], [(1e6 + 0.25, 1e6 + 0.5, 1e6 + 0.75)]))


def test_a_small_end_survives_beside_a_huge_one():
    assert "[1, 1e16]" in prose_of(fl.solve([[1]], [(1, 1e16)]))


def test_a_height_just_below_one_does_not_read_as_one():
    assert "height is 0.9999999." in prose_of(fl.solve([[1], [1]], [(-1, 0, 1), (-1 + 2e-7, 2e-7, 1 + 2e-7)]))


@pytest.mark.parametrize("exact", [False, True])
def test_every_case_is_described_in_well_formed_html(case, exact):
    description = fl.describe(case["solved"](exact))
    text = "".join(ElementTree.fromstring(description.html).itertext())
    assert f"The rank is {case['rank']}, so the system is {case['case']}" in text
    assert ("There is no solution" in text) == case["empty"]
    assert "nan" not in str(description)


def test_names_stay_text():
    description = fl.describe(fl.solve(np.eye(5), [(0, 1, 2)] * 5, variables=AWKWARD, equations=AWKWARD))
    page = ElementTree.fromstring(description.html)
    assert "</script><b>" in "".join(page.itertext())
    assert not list(page.iter("b"))
    assert "\x1b" not in str(description)
    assert r"\$\textbackslash{}frac" in description.latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdfLaTeX")
def test_the_latex_compiles(tmp_path, example_5, random_system):
    solutions = [
        fl.solve(
            np.eye(5), ["(r^2, 2)", 1, (0, 1), "gaussian(0, 1)", 1e-9], variables=AWKWARD, equations=AWKWARD
        ),
        example_5(exact=True, bounds=(0, None)),
        example_5(b=[(-1, 1, 3), (15, 17, 20), (-2, -1, 0)], equations=AWKWARD[2:]),
        random_system(25, 40),
    ]
    for solution in solutions:
        (tmp_path / "worked.tex").write_text(fl.describe(solution).latex, encoding="ascii")
        command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-no-shell-escape", "worked.tex"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
        assert run.returncode == 0, run.stdout


def test_large_systems_are_abridged_and_say_so(random_system, chain):
    tall, long = prose_of(random_system(100_000, 3)), prose_of(chain(5000))
    assert "99,980 more equations" in tall
    assert "the repair is computed only on request" in tall
    assert "the rest is computed only on request" in long
    assert "the rest is computed only on request" in prose_of(random_system(300, 60))
    assert max(len(tall), len(long)) < 8000


def test_jupyter_shows_solutions_numbers_and_polyhedra_without_listing_vertices(example_5, random_system):
    assert "0.827586" in example_5()._repr_html_()
    assert "triangular(1, 2, 4)" in fl.triangular(1, 2, 4)._repr_html_()
    assert "nan" not in fl.gaussian(0, 1)._repr_html_() + fl.crisp(0)._repr_html_()
    large = random_system(60, 30)  # its vertices are past the limit
    assert "The vertices are not listed" in large._repr_html_()
    assert "100 more rows" in large.support._repr_html_()
    assert "empty" in example_5().cut(1)._repr_html_()


@pytest.mark.parametrize("view", [fl.describe, fl.report, fl.plot])
def test_what_is_not_a_solution_is_refused(view):
    with pytest.raises(fl.InputError, match="Expected a"):
        view([[1, 2]])


def test_a_tex_file_of_results_holds_the_whole_description(tmp_path, example_5):
    fl.write(example_5(exact=True), tmp_path / "out.tex")
    written = (tmp_path / "out.tex").read_text()
    assert fl.describe(example_5(exact=True)).latex_body in written
    assert "-x + 2y = (-1, 1, 3)" in written and "General solution" in written


def test_a_system_too_large_for_its_conflict_to_be_sought_does_not_blame_the_equations_alone():
    X = fl.solve([[1] * 301], [(-3, -2, -1)], bounds=(0, 1))
    assert "The bounds may take part." in " ".join(str(fl.describe(X)).split())
