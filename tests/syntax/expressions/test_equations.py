import math
import pickle
from fractions import Fraction as F

import numpy as np
import pytest

import fuzzylin as fl
from fuzzylin.system.model import in_arithmetic

INF = math.inf


def row(text):
    """The exact coefficients and corners of a one-line system."""
    system = in_arithmetic(fl.parse(text), True)
    return dict(zip(system.variables, system.A[0], strict=True)), tuple(system.b.corners[:, 0])


@pytest.mark.parametrize(
    ("text", "coefficients", "corners"),
    [
        ("-x + 2y = (-1, 1, 3)  # a triangle", {"x": -1, "y": 2}, (-1, 1, 1, 3)),
        ("3x + 4*y = (15, 16, 18, 20)", {"x": 3, "y": 4}, (15, 16, 18, 20)),
        ("x - 1/3 y = [2, 3]", {"x": 1, "y": F(-1, 3)}, (2, 2, 3, 3)),
        ("feed = product + waste", {"feed": 1, "product": -1, "waste": -1}, (0, 0, 0, 0)),
        ("x = 100 ± 5", {"x": 1}, (95, 100, 100, 105)),
        ("x = 100 +- 5", {"x": 1}, (95, 100, 100, 105)),
        ("x = 100 + -5", {"x": 1}, (95, 95, 95, 95)),
        ("x = -200 +/- 5%", {"x": 1}, (-210, -200, -200, -190)),
        ("x = y + 1 ± 0.1", {"x": 1, "y": -1}, (F(9, 10), 1, 1, F(11, 10))),
        ("x <= (8, 10, 12)", {"x": 1}, (-INF, -INF, 10, 12)),
        ("(8, 10, 12) <= x", {"x": 1}, (8, 10, INF, INF)),
        ("x >= 0", {"x": 1}, (0, 0, INF, INF)),
        ("x <= inf", {"x": 1}, (-INF, -INF, INF, INF)),
        ("(1, 2, 3) <= x + 1 <= (5, 6, 8)", {"x": 1}, (0, 1, 5, 7)),
        ("5 >= x >= -inf", {"x": 1}, (-INF, -INF, 5, 5)),
        ("x = (-inf, -inf, 5, 6)", {"x": 1}, (-INF, -INF, 5, 6)),
        ("x + (1, 2, 4) = 10", {"x": 1}, (6, 8, 8, 9)),
        ("x = 1 - 2 (1, 2, 4)", {"x": 1}, (-7, -3, -3, -1)),
        ("2(x - y)/4 + x = 0.1 + 0.2", {"x": F(3, 2), "y": F(-1, 2)}, (F(3, 10),) * 4),
        ("2e1x + 2e - r = -2^2", {"x": 20, "e": 2, "r": -1}, (-4,) * 4),
        ("sqrt(1/9) x + 4^(3/2) y = 2^-1", {"x": F(1, 3), "y": 8}, (F(1, 2),) * 4),
        ("in = out + pi", {"in": 1, "out": -1, "pi": -1}, (0,) * 4),
        ("x = (1 + r, 4 - 2r)", {"x": 1}, (1, 2, 2, 4)),
        ("x = ((r - 1)/3, 2(2 - r^1))", {"x": 1}, (F(-1, 3), 0, 2, 4)),
        ("x - x + y = 1", {"x": 0, "y": 1}, (1,) * 4),
        ("\ufeff−2·x\xa0+ 3×10⁻²\u2009y ≤ ½", {"x": -2, "y": F(3, 100)}, (-INF, -INF, F(1, 2), F(1, 2))),
        ("𝑥 – 𝑦 ⩾ （１，２，３）", {"x": 1, "y": -1}, (1, 2, INF, INF)),
        ("de\u0301bit + α₁ + 流量 + पानी = 1", {"débit": 1, "α₁": 1, "流量": 1, "पानी": 1}, (1,) * 4),
        ('2 "pump B" - “a−b” + "#\\"" = 1', {"pump B": 2, "a−b": -1, '#"': 1}, (1,) * 4),
    ],
)
def test_a_line_states_these_exact_coefficients_and_corners(text, coefficients, corners):
    assert row(text) == (coefficients, corners)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_unknowns_come_in_order_of_appearance_under_any_line_end(end):
    system = fl.parse(end.join(["# x: z = 1", "", "pump B: y + a = 1", "  x = a  # b: c", "eq2 : y = 2"]))
    assert system.variables == ("y", "a", "x")
    assert system.equations == ("pump B", "eq3", "eq2")


def test_declarations_give_the_order_and_the_bounds_and_add_no_row():
    system = fl.parse('@variables z, "y 1"\n@bounds 0 <= x <= 5\nx + z = 1\n@bounds z >= -1\n@bounds x <= 4')
    assert system.variables == ("z", "y 1", "x")
    assert system.A.tolist() == [[1, 0, 1]]
    assert system.bounds.tolist() == [[-1, INF], [-INF, INF], [0, 4]]


def test_fuzzy_coefficients_are_kept_by_place():
    system = fl.parse("x = 1\n(1,2,3) x - [2,4] y + y + (10 ± 1) z = (4,5,6)")
    assert dict(system.fuzzy_coefficients) == {
        (1, 0): fl.triangular(1, 2, 3),
        (1, 1): fl.interval(-3, -1),
        (1, 2): fl.triangular(9, 10, 11),
    }
    assert system.A[1].tolist() == [2, -2, 10]


def test_a_curve_takes_arrays_and_survives_plain_pickle():
    number = fl.number("(2 + r³ + sin(pi r/2), 8 - 3r(2 - r) - log(1 + √r)/exp(1))")
    lower, upper = pickle.loads(pickle.dumps(number.curves))
    r = np.linspace(0, 1, 7)
    np.testing.assert_allclose(lower(r), 2 + r**3 + np.sin(np.pi * r / 2))
    np.testing.assert_allclose(upper(r), 8 - 3 * r * (2 - r) - np.log(1 + np.sqrt(r)) / np.e)


def test_an_inequality_keeps_one_side_of_a_curve():
    first, second = fl.parse("x + 1 <= (2 + r^3, 6 - 3r^2)\n(0, 2, 4) <= x - 1 <= (r^2, 6 - r^2)").b
    assert first.cut(0.5) == (-INF, 4.25)
    assert second.cut(0.5) == (2, 6.75)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("x = 1\nx + * y = 2", r"line 2, column 5: expected a number, a name .* got '\*'"),
        ("a: x = (1, 2", r"line 1, column 13: expected .*'\)', got the end"),
        ("x + y", "column 6: expected '='"),
        ("x y = 1", "product of unknowns"),
        ("(x + 1)(y - 1) = 1", "product of unknowns"),
        ("x² = 1", "expected a linear term"),
        ("sin(x) = 1", "expected a linear term"),
        ("x/(1, 2, 3) = 1", "to divide by"),
        ("x = 1/0", "divisor"),
        ("x(1) + x(2) = 3", "no function 'x'"),
        ("x [1] = 3", "between a name and a bracket"),
        ("x = 1,5", "decimal point"),
        ("x = 1 000", "an operator before this number"),
        ("x = 1_000", "got '1_000'"),
        ("x = nan", "got NaN"),
        ("x = inf", "finite"),
        ("x = log(-1)", "undefined"),
        ("x = (3, 2, 1)", "column 5: low 3 is above peak 2"),
        ("x = (1, 2, 3, 4, 5)", "got 5 values"),
        ("x = (1 + r, 2, 3)", "level only inside a pair"),
        ("x = (y, 3)", "got the name 'y'"),
        ("x = (1 - r^2, 3)", "never to fall"),
        ("x = (5r^2, 3 - r)", "sides cross"),
        ("x = 1 ± -1", "0 or more"),
        ("x+-2y = 1", "'\\+ -' with a space"),
        ("x < 1", "boundary"),
        ("2 <= x <= 1", "low 2 is above high 1"),
        ("x = y = 1", "one relation"),
        ("x + (1,2,3) <= (4,5,6)", "one side only"),
        ("(1,2,3)(x + y) = 1", "one unknown"),
        ("(1,2,3)(1,2,3) x = 1", "one fuzzy factor"),
        ('"x = 1', "between two quotes"),
        ("a: x = 1\na: x = 2", "line 2.*already used on line 1"),
        ("flow = 1\n@bounds flwo >= 0", "line 2.*Did you mean 'flow'"),
        ("x = 1\n@bounds x = (1, 2, 3)", "crisp limits"),
        ("@bound x >= 0", "@variables or @bounds"),
        ("# nothing", "at least one equation"),
        ("1 = 1", "at least one unknown"),
        (b"x = 1", "expected text"),
    ],
)
def test_bad_text_is_refused_with_its_place_and_cause(text, message):
    with pytest.raises(fl.InputError, match=message):
        fl.parse(text)


PAST_A_LIMIT = {
    "tower": ("9^9^9^9", "1000 digits"),
    "tower in a curve": ("(r^2 - 9^9^9^9, 5)", "1000 digits"),
    "exponent": ("1e999999999", "1e±300"),
    "tiny": ("1e-301", "1e±300"),
    "product out of range": ("1e200 * 1e200", "1e±300"),
    "brackets": ("(" * 100_000, "nesting"),
    "signs": ("- " * 100_000 + "1", "nesting"),
    "powers": ("(1)^" * 10_000 + "1", "nesting"),
    "digits": ("1" * 5000, "1000 digits"),
    "growing product": ("*".join(["1.0001"] * 1000), "1000 digits"),
    "growing sum": ("+".join(f"1/{k}" for k in range(1, 5000)), "1000 digits"),
    "fuzzy sum": ("+".join(["(1,2,3)"] * 101), "at most 100"),
    "long curve": ("(" + "r^2+" * 1000 + "1, 5000)", "2000 words"),
    "text": (" " * 32_000_000, "32,000,000"),
}


@pytest.mark.parametrize("case", PAST_A_LIMIT)
def test_text_past_a_limit_is_refused_by_naming_the_limit(case):
    text, message = PAST_A_LIMIT[case]
    with pytest.raises(fl.InputError, match=message):
        fl.parse("x = " + text)


def test_fifty_brackets_are_within_the_limit():
    assert row("-(1 + 1*" * 50 + "x" + ")" * 50 + " = 7") == ({"x": 1}, (7,) * 4)


def test_a_line_of_5000_terms_is_read():
    system = fl.parse(" + ".join(f"{k}x{k}" for k in range(5000)) + " = 1")
    assert system.A[0].tolist() == list(range(5000))


def test_a_long_chain_of_balances_stays_sparse():
    system = fl.parse("\n".join(f"x{k} = x{k + 1}" for k in range(2000)))
    assert system.A.shape == (2000, 2001)
    assert system.A.nnz == 4000


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "name",
    [
        "sales[2020]",
        "conc.Cu[2020]",
        "fleet[start]",
        "s[2020-03]",
        "s[2020-01-31]",
        "s[2020-Q1]",
        "s[2019/20]",
        "x[1,2]",
        "x[1][2]",
        "s[Jan-20]",
        "exp[2020]",
        "x2[-1]",
        "s[1].in",
        "s[Jan 2020]",
    ],
)
def test_a_name_with_an_index_needs_no_quotes(name, tmp_path):
    system = fl.parse(
        f"@variables {name}\n{name}: 2{name} - y = 3 ± 1\ny = 2 {name}\n@bounds 0 <= {name} <= 9"
    )
    assert system.variables == (name, "y") and system.equations[0] == name
    assert system.A.tolist() == [[2, -1], [-2, 1]] and system.bounds[0].tolist() == [0, 9]
    fl.write(system, tmp_path / "again.fls")
    assert fl.read(tmp_path / "again.fls").variables == system.variables
    assert fl.solve(system.without(1)).marginal(f"{name} + 1").support == (1, 10)


@pytest.mark.filterwarnings("error")
def test_indices_differ_by_their_text_and_not_by_spaces():
    system = fl.parse("x[1, 2] + x[1,2] + s[Jan] + s[Jun] = 1").with_equations("s[Jul] = 2")
    assert system.variables == ("x[1,2]", "s[Jan]", "s[Jun]", "s[Jul]")


def test_a_function_with_square_brackets_is_doubted():
    with pytest.warns(fl.InputWarning, match=r"Write gaussian\(10, 2\) for a number"):
        fl.parse("x = gaussian[10, 2]")
