import io
import math
import pickle
from fractions import Fraction as F

import numpy as np
import pandas as pd
import pytest

import fuzzylin as fl
from fuzzylin.io.grids.float_grid import short_decimals
from fuzzylin.io.reading import read_bytes, read_stream
from fuzzylin.system.model import in_arithmetic, parts_of, with_rhs

CLEAN = "name,x,y,low,peak,high\ndébit,-1.5,,1200.25,1300,1400\nb,3,4,-2,0,0.1\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def table(text, name="t.csv", **options):
    return read_bytes(text.encode() if isinstance(text, str) else text, name, **options)


def assert_is_clean(system):
    system = in_arithmetic(system, True)
    assert (system.variables, system.equations) == (("x", "y"), ("débit", "b"))
    assert system.A.tolist() == [[-1.5, 0], [3, 4]]
    assert system.b.corners.T.tolist() == [[1200.25, 1300, 1300, 1400], [-2, 0, 0, F(1, 10)]]


SAVED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 unmarked": CLEAN.encode("utf-16-le"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old Mac": CLEAN.replace("\n", "\r").replace("é", "e\u0301"),
    "decimal commas": "sep=;\n" + GERMAN,
    "thousands points": GERMAN.replace("1200", "1.200").replace("1300", "1.300"),
    "thousands spaces": GERMAN.replace("1200", "1\xa0200"),
    "thousands commas": CLEAN.replace("1200.25", '"1,200.25"').replace("1300", '"1,300"'),
    "headers": CLEAN.replace("name", "Name ").replace("low,peak", " LOW\xa0,Peak"),
    "title and gaps": "Flows; June, 2020\n\n" + CLEAN.replace("\n", ",\n,,,\n  \n"),
    "empty first column": "," + CLEAN.replace("\n", "\n,"),
    "pasted": CLEAN.replace("-", "−").replace(",3,", ", ３ ,"),
    "powers of ten": CLEAN.replace("1300", "1.3×10³").replace("0.1", "1 × 10^−1"),
    "kept as text": CLEAN.replace("-1.5", "'-1.5").replace("1400", '="1400"'),
    "a title that is a header's word": "RHS\n" + CLEAN,
    "names under no header": CLEAN.removeprefix("name"),
    "numbered by pandas": "," + CLEAN.replace("\nd", "\n0,d").replace("\nb", "\n1,b"),
    "rhs as text": 'name,x,y,rhs\ndébit,-3/2,,"(1200.25, 1300, 1400)"\nb,3,4,"(-2 + 2r, 0.1 - r/10)"',
    "rhs with semicolons": 'name;x;y;rhs\ndébit;-1,5;;"(1200,25; 1300; 1400)"\nb;3;4;"(-2; 0; 0,1)"',
    "trapezoids": "CoreLow,name,x,y,low,core-high,high\n1300,débit,-1.5,,1200.25,1300,1400\n0,b,3,4,-2,0,.1",
}


@pytest.mark.parametrize("name", ["t.csv", "T.TXT"])
@pytest.mark.parametrize("case", SAVED)
def test_a_table_as_people_save_it_reads_like_a_clean_one(case, name):
    assert_is_clean(table(SAVED[case], name))


def test_a_dataframe_is_read_like_its_file():
    assert_is_clean(fl.read(pd.read_csv(io.StringIO(CLEAN))))
    assert_is_clean(fl.read(pd.read_csv(io.StringIO(CLEAN), index_col=0).convert_dtypes()))
    assert_is_clean(fl.read(pd.read_csv(io.StringIO(GERMAN), sep=";", dtype=str)))


def test_standard_input_may_be_equation_text_or_a_table():
    assert_is_clean(read_stream(io.BytesIO(CLEAN.encode())))
    assert read_stream(io.BytesIO("x = 1 ± 1 # a, low, peak, high".encode("utf-16"))).b[0].support == (0, 2)
    with pytest.raises(fl.InputError, match=r"^standard input, line 1, column 4"):
        read_stream(io.BytesIO(b"x ="))


def test_a_tolerance_is_exact_and_may_be_a_percentage():
    system = in_arithmetic(table("x,value,tolerance\n1,0.1,0.2\n1,-50,10 %"), True)
    assert system.b.corners[[0, 3]].T.tolist() == [[F(-1, 10), F(3, 10)], [-55, -45]]


def test_an_rhs_cell_may_be_one_sided_or_hold_decimal_commas():
    system = table("x;rhs\n1;≤ 5\n1;10,5 ± 0,5\n1;2,5")
    assert list(system.b) == [fl.interval(-math.inf, 5), fl.triangular(10, 10.5, 11), fl.crisp(2.5)]


@pytest.mark.parametrize(("cell", "point", "comma"), [("1,234", 1234, 1.234), ("1.234", 1.234, 1234)])
def test_a_possible_thousand_is_refused_until_the_decimal_mark_is_named(cell, point, comma):
    text = f"x;rhs\n{cell};1"
    with pytest.raises(fl.InputError, match=r"t.csv, row 2, column A \(x\): .*ambiguous.*--decimal"):
        table(text)
    assert [table(text, decimal=mark).A[0, 0] for mark in ".,"] == [point, comma]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("расход", "cp1251"),
        ("Тиск повітря", "cp1251"),
        ("Πίεση αέρα", "cp1253"),
        ("przepływ", "cp1250"),
        ("Množství páry řádek", "cp1250"),
        ("Akış hızı", "cp1254"),
    ],
)
def test_the_only_code_page_that_spells_words_is_taken_and_named(name, encoding):
    with pytest.warns(UnicodeWarning, match=f"read as {encoding}.*--encoding"):
        system = table(f"{name};rhs\n–1,5;2 ± 1".encode(encoding))
    assert (system.variables, system.A[0, 0], system.b[0]) == ((name,), -1.5, fl.triangular(1, 2, 3))


@pytest.mark.parametrize(
    ("name", "encoding"), [("ж", "cp1251"), ("流量", "gbk"), ("温度", "cp932"), ("ısı", "cp1254")]
)
def test_an_unclear_code_page_is_refused_until_it_is_named(name, encoding):
    data = f"{name},rhs\n1,2".encode(encoding)
    with pytest.raises(fl.InputError, match=r"line 1: .*--encoding"):
        table(data)
    assert table(data, encoding=encoding).variables == (name,)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN.replace("-2,0", "12,10"), r"^t.csv, row 3 \(b\): low 12 is above peak 10"),
        (CLEAN.replace("peak", "peek"), "which lacks peak"),
        ("tolerance,x,rhs\n1,1,5", "one form of right-hand side.*rhs and also tolerance"),
        ("x,low,peak,core_high,high\n1,1,2,3,4", "one form of right-hand side.*core_high"),
        ("x,value,tolerance,low,high\n1,5,1,4,6", "one form of right-hand side.*low, high"),
        (CLEAN.replace(",4,", ",n/a,"), r"row 3, column C \(y\): expected a number, got 'n/a'"),
        (CLEAN.replace(",4,", ",NaN,"), "row 3, column C.*NaN"),
        (CLEAN.replace(",4,", ",inf,"), "row 3, column C.*finite"),
        (CLEAN.replace(",4,", ",1e999999999,"), "row 3, column C.*1e±300"),
        (CLEAN.replace(",4,", ',"4,5",'), "decimal point, as in '-1.5'.*--decimal"),
        (CLEAN.replace(",4,", ',"4,500",'), "ambiguous"),
        (CLEAN.replace(",4,", ",4,5,"), "row 3, column G: expected nothing"),
        (CLEAN.replace(",4,", ","), "row 3: expected 6 cells"),
        (CLEAN.replace("1300", ""), r"column E \(peak\).*empty cell"),
        (CLEAN.replace("peak", "peek"), "expected a header.*peek"),
        (CLEAN.replace(",y,", ",x,"), "also that of column B"),
        (CLEAN.replace(",y,", ",,"), "row 3, column C: expected a header"),
        (CLEAN.replace(",y,", ",rhs,"), "one form"),
        (CLEAN.replace("débit", "b"), "already used in row 2"),
        (CLEAN.replace(",4,", ",(4),"), "If it is negative, write -4"),
        ("x,rhs\n1,(1,2,3)", "in quotes"),
        ('x;rhs\n1,5;"(1,5, 2,5)"', "semicolons"),
        ("x,value,tolerance\n1,2,-1", "0 or more"),
        ("x,value,tolerance\n1,30%,2%", "ambiguous"),
        ("x,y,rhs\n1,checked,2", r"\(y\): expected a number.*--unknowns"),
        ("x,rhs\n", "got none"),
        ("name,rhs\na,1", "column for each unknown"),
        ("", "got nothing"),
        ("x,rhs\n1,2\0", "line 2.*NUL"),
    ],
)
def test_a_bad_table_is_refused_with_its_place_and_cause(text, message):
    with pytest.raises(fl.InputError, match=message):
        table(text)


LONG = F("0.10000000000000000001")
ROWS = 2500


def large_table():
    numbers = np.random.default_rng(0).random((ROWS, 5)).round(15)
    lines = ["r.0,0.10000000000000000001,1,1,1,1,2,1"]
    lines += [
        f"r.{k}," + ",".join(f"{value:.15f}" for value in numbers[k]) + ",0.1,0.2" for k in range(1, ROWS)
    ]
    return "name,a,b,c,d,e,value,tolerance\n" + "\n".join(lines), numbers


@pytest.mark.parametrize("style", ["plain", "decimal commas", "gaps", "quotes"])
def test_a_large_table_is_read_in_floats_and_is_still_exact_in_exact_mode(style):
    text, numbers = large_table()
    text = {
        "plain": text,
        "decimal commas": text.replace(",", ";").replace(".", ","),
        "gaps": text.replace(",1,1,1,1,", ",,,1,1,").replace("\n", ",\n") + ",\n,,,,,,,,\n",
        "quotes": text.replace("r.7,", '"r.7",'),
    }[style]
    system = table(text)
    assert parts_of(system).deferred is not None
    assert system.A[1:].tolist() == numbers[1:].tolist()
    assert system.equations[7] == ("r,7" if style == "decimal commas" else "r.7")
    exact = in_arithmetic(system, True)
    assert exact.A[0].tolist() == [LONG, *([0, 0] if style == "gaps" else [1, 1]), 1, 1]
    assert exact.b[1].support == (F(-1, 10), F(3, 10))


def test_the_digits_of_a_large_table_survive_changes_and_pickling():
    system = with_rhs(table(large_table()[0]).without(range(2, ROWS)).with_equations("a = 1/3"), [1, 2, 3])
    exact = in_arithmetic(pickle.loads(pickle.dumps(system)), True)
    assert (exact.shape, exact.A[0, 0], exact.b[2].core) == ((3, 5), LONG, (3, 3))


@pytest.mark.parametrize("cell", ["nan", "1e999", "1e-320", "x", "1_0"])
def test_an_error_deep_in_a_large_table_names_its_row(cell):
    with pytest.raises(fl.InputError, match=rf"row {ROWS + 3}, column B \(a\)"):
        table(large_table()[0] + f"\n\nlast,{cell},1,1,1,1,2,1")


def test_a_tolerance_may_carry_its_sign():
    system = table("x;value;tolerance\n1;10;±0,5\n1;200;+/- 5%")
    assert list(system.b) == [fl.triangular(9.5, 10, 10.5), fl.triangular(190, 200, 210)]


@pytest.mark.parametrize("odd", ["a 1.5,1.5,2", '"a, b",1.5,2', "\na,1.5,2", "a,15e-1,2"])
def test_a_long_table_of_short_decimals_keeps_each_name_with_its_row(tmp_path, odd):
    rows = [f"meter {at},{at}.25,-{at}" for at in range(1, 12_000)]
    (path := tmp_path / "long.csv").write_text("\n".join(["name,x,rhs", *rows, odd, "z,7,8"]))
    system = fl.read(path)
    assert system.equations[-3:] == ("meter 11999", odd.rsplit(",", 2)[0].strip('\n"'), "z")
    assert system.A[-3:, 0].tolist() == [11999.25, 1.5, 7]
    assert [number.core[0] for number in list(system.b)[-3:]] == [-11999, 2, 8]


def test_short_decimals_are_the_floats_that_python_reads():
    rng = np.random.default_rng(0)
    cells = [f"{rng.normal() * 10.0 ** rng.integers(5):.{rng.integers(9)}f}" for _ in range(2996)]
    cells += ["5.", "-.25", ".123456789012345", "9007199254740993"]
    body = "\n".join(";".join(cells[at : at + 3]) for at in range(0, 3000, 3))
    assert short_decimals(body, ";", 3).ravel().tolist() == list(map(float, cells))


@pytest.mark.parametrize(
    "row", ["1.2.3,1", ".-5,1", ".,1", "1-2,1", ",1", "1", "\n1,1", "0.12345678901234567,1"]
)
def test_a_cell_that_is_no_short_decimal_is_left_to_the_general_parser(row):
    assert short_decimals("0.5,1\n" * 200 + row, ",", 2) is None


def test_a_row_of_totals_is_set_aside_with_a_warning():
    text = "name,x,y,low,peak,high\na,1,0,1,2,3\nb,1,1,4,5,6\nTotal,2,1,5,7,9"
    with pytest.warns(fl.InputWarning, match=r"row 4 \(Total\): set aside"):
        assert read_bytes(text.encode(), "t.csv").equations == ("a", "b")
    assert read_bytes(text.replace("5,7,9", "6,7,8").encode(), "t.csv").equations == ("a", "b", "Total")


def test_a_table_may_keep_its_code_fence_and_have_a_minus_after_a_number():
    system = read_bytes(b"```csv\nx,rhs\n1.5-,2-\n```\n", "t.csv")
    assert (system.A.tolist(), system.b[0]) == ([[-1.5]], fl.crisp(-2))


def test_a_lone_number_in_brackets_draws_a_warning():
    with pytest.warns(fl.InputWarning, match=r"\(1\.5\) is read as 1\.5"):
        assert read_bytes(b"x,rhs\n1,(1.5)", "t.csv").b[0] == fl.crisp(1.5)
