"""A system that is pasted from LaTeX is read as the same system typed plainly."""

import pytest

import fuzzylin as fl
from fuzzylin.io.formats.text import system_text
from fuzzylin.system.model import parts_of
from fuzzylin.system.text import parsed_latex

pytestmark = pytest.mark.filterwarnings("error")

PLAIN = "-x + 2 y = (-1, 1, 3)\n3 x + 4 y = (15, 17, 20)\n"
ROWS = r"-x + 2y = (-1, 1, 3), \\ 3x + 4y = (15, 17, 20)."
A = r"\begin{bmatrix} -1 & 2 \\ 3 & 4 \end{bmatrix}"
X = r"\begin{bmatrix} x \\ y \end{bmatrix}"
B = r"\begin{bmatrix} (-1, 1, 3) \\ (15, 17, 20) \\ \end{bmatrix}"


def as_array(matrix, columns):
    return matrix.replace(r"\begin{bmatrix}", rf"\left( \begin{{array}}{{{columns}}}").replace(
        r"\end{bmatrix}", r"\end{array} \right)"
    )


@pytest.mark.parametrize(
    "pasted",
    [
        rf"\begin{{cases}} {ROWS} \end{{cases}}",
        rf"$$\begin{{cases}} {ROWS} \end{{cases}}$$",
        rf"$\begin{{dcases}} {ROWS} \end{{dcases}}$",
        rf"\[ \left\{{ \begin{{array}}{{@{{}}l}} {ROWS} \end{{array}} \right. \]",
        "\\begin{cases}\n-x + 2y = (-1, 1, 3)\n3x + 4y = (15, 17, 20)  # no row breaks\n\\end{cases}",
        "\\begin{equation}\\label{eq:one}\n\\begin{cases}\n -x + 2y % first\n  = (-1, 1, 3) \\\\[2pt]\n"
        "% 3x = 1 \\\\\n 3x + 4y = \\left(15,\\,17,\\,20\\right) \\\\\n\\end{cases}\n\\end{equation}",
        r"\begin{align*} -x + 2y &= (-1, 1, 3) & 3x + 4y &= (15, 17, 20) \tag{2} \end{align*}",
        r"\begin{alignat}{3} -x &{}+{}& 2y &= (-1, 1, 3) && \text{(first)} \\ 3x &+& 4y &=& (15, 17, 20)"
        r"\end{alignat}",
        r"\begin{cases} -\tilde x + \frac42 {y} = (-1, 1, 3) \\ 3\widetilde{x} + 4y = (15, 17, 20)"
        r"\end{cases}",
        f"{A}{X} = {B}",
        f"{A}\n{X}\n=\n{B}",
        f"\\[\n{A} \\cdot {X} =\n{B}.\n\\]".replace("bmatrix", "pmatrix").replace("\\\\", "\\\\\n"),
        f"{as_array(A, 'rr')} {as_array(X, 'c')} = {as_array(B, 'c')}",
        rf"{A} \begin{{bmatrix}} x & y \end{{bmatrix}}^{{\top}} = {B}",
        f"{B} = {A}{X}",
    ],
)
def test_a_pasted_block_states_its_system(pasted):
    assert system_text(fl.parse(pasted)) == PLAIN


def test_ordinary_lines_may_stand_around_a_block():
    system = fl.parse(
        f"first: x = 10 ± 5%\n{A}\n{X} = {B}\n{A}\n{X} \\le 0\n-x = gaussian(1, 5%)\n@bounds y >= 0"
    )
    assert system_text(system) == (
        f"first: x = (9.5, 10, 10.5)\n{PLAIN}-x + 2 y <= 0\n3 x + 4 y <= 0\n"
        "-x = gaussian(1, 0.05)\n@bounds y >= 0\n"
    )


def test_a_symbol_stands_for_numbered_unknowns():
    assert fl.parse(rf"{A} \tilde{{\mathbf{{x}}}} = {B}").variables == ("x1", "x2")


def test_entries_may_be_fuzzy_and_both_sides_may_hold_products():
    fuzzy = fl.parse(rf"\begin{{bmatrix}} (1, 2, 3) & \frac{{1}}{{2}} \end{{bmatrix}}{X} = 0")
    assert system_text(fuzzy) == "(1, 2, 3) x + 0.5 y = 0\n"
    dual = fl.parse(f"{A}{X} = -{A}{X}\n + {B}")
    assert dual.A.tolist() == [[-2, 4], [6, 8]] and dual.b[1] == fl.triangular(15, 17, 20)


@pytest.mark.parametrize(
    ("pasted", "message"),
    [
        (
            "\\begin{cases}\n x = 1 \\\\\n \\frac{1}{2} y \\approx 2\n\\end{cases}",
            r"line 3, column 16: .*\\approx",
        ),
        (
            r"\begin{cases} x \leq 1 \\ \alpha + y = (3, 2, 1) \end{cases}",
            "line 1, column 40: low 3 is above",
        ),
        ("\\begin{cases}\n x = 1 \\\\ x + y\n\\end{cases}", "line 2, column 16: expected '='"),
        ("x = 1\n \\begin{cases} y = 2", r"line 2, column 2: expected \\end{cases}"),
        (r"\begin{cases} y = 2 \end{array}", r"line 1, column 21: expected \\end{cases}, got \\end{array}"),
        (A.replace("\\\\ 3 &", "\\\\\n 3") + X + "=" + B, "line 2, column 2: expected 2 entries"),
        (A.replace("& 4", "&\n\\cdots") + X + "=" + B, r"line 2, column 1: .*\\cdots"),
        (A.replace("3 &", "\n &") + X + "=" + B, "line 2, column 2: expected an entry"),
        (A + "\n" + X.replace("y", r"y \\ z") + "=" + B, "line 2, column 1: expected a column of 2 unknowns"),
        (A + X + "=\n" + B.replace(r"(-1, 1, 3) \\", ""), "line 2, column 1: expected 2 rows"),
        (A + X + "=\n" + B.replace("15", "18"), "line 2, column 31: low 18 is above"),
        (f"A = {A}", "line 1, column 1: expected a matrix times a column"),
        (A + X, "got the end of the equation"),
        (A.replace("bm", "vm") + "= 0", "determinant"),
    ],
)
def test_an_error_points_into_the_pasted_text(pasted, message):
    with pytest.raises(fl.InputError, match=message):
        fl.parse(pasted)


DOCUMENT = rf"""\documentclass[a4paper]{{article}}
\newcommand{{\pair}}[2]{{\[#1 = #2\]}}
\begin{{document}}
\section{{Example}} It costs \$5 to solve, for $x$ and $y$, 100\% of the system % \[ z = 1 \]
\begin{{equation}} \begin{{cases}} {ROWS} \end{{cases}} \end{{equation}} and no more.
\end{{document}}
"""


def test_only_the_displays_of_a_document_are_read():
    assert system_text(fl.parse(DOCUMENT)) == PLAIN
    assert system_text(parsed_latex(rf"Consider \[ {A}{X} = {B} \] where all is fuzzy.")) == PLAIN
    assert system_text(parsed_latex("% plain lines\n$-x + 2y = (-1, 1, 3)$\n3x + 4y = (15, 17, 20)")) == PLAIN


def test_a_formula_in_the_prose_and_a_second_display_are_doubted():
    system = parsed_latex(DOCUMENT.replace("and no more.", "\nwith $x \\ge 0$ and\n\\[ y = 2 \\]"))
    first, second = parts_of(system).remarks.doubts
    assert first.startswith("line 6: this line is taken for prose") and "the 2 displays" in second


def test_a_numeral_under_a_tilde_is_doubted():
    with pytest.warns(fl.InputWarning, match="read as the crisp number 5"):
        fl.parse(r"x = \tilde{5}")
