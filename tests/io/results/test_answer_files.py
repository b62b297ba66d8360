import csv
import json
import shutil
import subprocess
from fractions import Fraction as F

import numpy as np
import openpyxl
import pytest
from scipy import sparse

import fuzzylin as fl
from fuzzylin.io.results.values import result_record

# x is about 1 and about 3: the sides 3 - 2α and 1 + 2α cross at α = 1/2, x = 2. y is at least 0.
TEXT = 'a: "=1+1" = (-1, 1, 3)\n"<script>": "=1+1" = (1, 3, 5)\n"a_b$" >= 0'
STRIP = "x - 3z = [0, 1]\ny >= 1/3"


def strict_json(path):
    return json.loads(path.read_text(), parse_constant=lambda word: pytest.fail(f"{word} is not JSON"))


def rows(path):
    with open(path, newline="", encoding="utf-8-sig") as stream:
        return list(csv.reader(stream))


def test_an_exact_result_has_fractions_and_infinities_as_text(tmp_path):
    fl.write(fl.solve(fl.parse(TEXT), exact=True), tmp_path / "r.json", levels=[0, 0.25, 1])
    record = strict_json(tmp_path / "r.json")
    conflict, repair = record.pop("conflict"), record.pop("repair")
    assert record == {
        "format": 1,
        "variables": ["=1+1", "a_b$"],
        "equations": ["a", "<script>", "eq3"],
        "case": "overdetermined",
        "rank": 2,
        "empty": False,
        "height": "1/2",
        "best": {"=1+1": "2", "a_b$": "0"},
        "levels": ["0", "1/4", "1"],
        "ranges": {"=1+1": [["1", "3"], ["3/2", "5/2"], None], "a_b$": [["0", "inf"], ["0", "inf"], None]},
    }
    assert (sorted(conflict["equations"]), conflict["bounds"]) == (["<script>", "a"], [])
    assert repair["factor"] == "1/2"
    assert F(repair["shifts"].get("a", 0)) - F(repair["shifts"].get("<script>", 0)) == 2


def test_a_result_of_height_1_has_plain_numbers_and_no_conflict():
    record = result_record(fl.solve([[2]], [(0, 2, 6)]))
    assert (record["height"], record["best"], record["levels"]) == (1, {"x1": 1}, [0, 0.5, 1])
    np.testing.assert_allclose(record["ranges"]["x1"], [[0, 3], [0.5, 2], [1, 1]], atol=1e-12)
    assert "conflict" not in record


def test_an_empty_result_has_no_best_point_and_no_ranges():
    record = result_record(fl.solve([[1], [1]], [1, 2]), [0])
    assert (record["empty"], record["height"], record["best"]) == (True, 0, None)
    assert (record["ranges"], record["repair"]["factor"]) == ({"x1": [None]}, "inf")


def test_a_name_that_looks_like_a_formula_stays_text_in_csv(tmp_path):
    fl.write(fl.solve(fl.parse(TEXT), exact=True), tmp_path / "r.csv", levels=[0, 1])
    assert rows(tmp_path / "r.csv")[:3] == [
        ["variable", "level", "low", "high", "best", "height"],
        ["'=1+1", "0", "1", "3", "2", "1/2"],
        ["'=1+1", "1", "", "", "2", "1/2"],
    ]


def test_a_workbook_has_names_as_text_and_numbers_as_numbers(tmp_path):
    fl.write(fl.solve(fl.parse(TEXT)), tmp_path / "r.xlsx", levels=[0])
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    name, *numbers = book["Ranges"][2]
    assert (name.value, name.data_type) == ("=1+1", "s")
    assert [cell.value for cell in numbers] == pytest.approx([0, 1, 3, 2, 0.5])
    assert book.sheetnames == ["Ranges", "Summary", "Conflict", "Repair"]


def test_latex_escapes_names(tmp_path):
    fl.write(fl.solve(fl.parse(TEXT), exact=True), tmp_path / "r.tex", levels=[0.25])
    text = (tmp_path / "r.tex").read_text()
    assert r"a\_b\$ & $\frac{1}{4}$ & $0$ & $\infty$" in text
    assert r"\textless{}script\textgreater{}" in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_whatever_the_names(tmp_path):
    marks = [chr(code) for code in (*range(0x180), *range(0x391, 0x3CA), *range(0x2070, 0x208A), 0x6D41)]
    names = [
        "[1]",
        "*",
        r"\end{document}",
        *("".join(marks[at : at + 10]) for at in range(0, len(marks), 10)),
    ]
    fl.write(fl.solve(np.eye(len(names)), np.full(len(names), 1e-9), variables=names), tmp_path / "r.tex")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-draftmode", "r.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True)
    assert run.returncode == 0, run.stdout[-1000:]


@pytest.mark.parametrize("exact", [False, True])
def test_a_cut_written_as_inequalities_reads_back_with_the_same_vertices(tmp_path, exact):
    cut = fl.solve([[1, 1], [1, -1]], [(0, 2, 4), (-2, 0, 2)], exact=exact).cut(0.5)
    fl.write(cut, tmp_path / "c.ine")
    vertices = fl.solve(fl.read(tmp_path / "c.ine"), exact=True).support.vertices
    np.testing.assert_allclose(
        sorted(vertices.astype(float).round(9).tolist()), [[0, 1], [1, 0], [1, 2], [2, 1]]
    )


def test_a_sparse_cut_is_written_with_its_zeros(tmp_path):
    fl.write(fl.solve(sparse.identity(3, format="csr"), [(0, 1)] * 3).support, tmp_path / "c.ine")
    assert fl.read(tmp_path / "c.ine").shape == (6, 3)


def test_an_ext_file_lists_vertices_rays_and_then_lines(tmp_path):
    fl.write(fl.solve(fl.parse(STRIP), exact=True).support, tmp_path / "c.ext")
    lines = [line.split() for line in (tmp_path / "c.ext").read_text().splitlines()]
    assert lines[:4] == [["V-representation"], ["linearity", "1", "4"], ["begin"], ["4", "4", "rational"]]
    assert sorted(lines[4:6]) == [["1", "0", "0", "1/3"], ["1", "1", "0", "1/3"]]
    ray, line = ([F(word) for word in words] for words in lines[6:8])
    assert ray[:3] == [0, 0, 0] and ray[3] > 0
    assert line == [0, 3 * line[2], line[2], 0] and line[2] != 0


def test_a_cut_as_csv_or_json_carries_the_names(tmp_path):
    cut = fl.solve(fl.parse("3x = -1\ny = 2"), exact=True).support
    fl.write(cut, tmp_path / "c.csv")
    fl.write(cut, tmp_path / "c.json")
    assert rows(tmp_path / "c.csv") == [["kind", "x", "y"], ["vertex", "-1/3", "2"]]
    record = strict_json(tmp_path / "c.json")
    assert (record["variables"], record["vertices"], record["rays"]) == (["x", "y"], [["-1/3", "2"]], [])


def test_a_solution_is_not_written_over_the_file_that_it_came_from(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text("x,rhs\n1,2")
    with pytest.raises(fl.InputError, match="input file"):
        fl.write(fl.solve(fl.read(path).with_equations("y = 1"), exact=True), path)
    assert path.read_text() == "x,rhs\n1,2"


def test_a_wrong_extension_or_thing_is_refused(tmp_path):
    with pytest.raises(fl.InputError, match=r"\.fls, \.txt, \.json for a system, got '\.xlsx'"):
        fl.write(fl.parse("x = 1"), tmp_path / "s.xlsx")
    with pytest.raises(fl.InputError, match="a System, a Solution or a Polyhedron"):
        fl.write([1, 2], tmp_path / "s.json")


def test_latex_gives_a_conflict_and_its_repair_once(tmp_path):
    fl.write(fl.solve(fl.parse("a: x = 1 ± 1\nb: x = 1 ± 1\nfar: x = 8 ± 1")), tmp_path / "r.tex")
    text = (tmp_path / "r.tex").read_text()
    assert text.count("{Conflict") == text.count("far & $-7$") == 1


def test_latex_keeps_the_whole_of_a_conflict_that_the_description_abridges(tmp_path):
    parts = "".join(f"m{k}: x{k} = 1 ± 1\n" for k in range(25))
    total = " + ".join(f"x{k}" for k in range(25))
    fl.write(fl.solve(fl.parse(f"{parts}total: {total} = 100 ± 1")), tmp_path / "r.tex")
    assert (tmp_path / "r.tex").read_text().count(" & equation & ") == 26
