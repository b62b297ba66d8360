import math
from fractions import Fraction

import pytest

from fuzzylin.syntax.output.display import displayed, printable
from fuzzylin.syntax.output.latex import latex_number, latex_text


@pytest.mark.parametrize(
    ("value", "text", "latex"),
    [
        (2 / 3, "0.666667", "0.666667"),
        (999999.7, "1000000", "1000000"),
        (-2.5e20, "-2.5e20", r"-2.5 \times 10^{20}"),
        (Fraction(-7), "-7", "-7"),
        (Fraction(1, 3), "1/3", r"\frac{1}{3}"),
        (-math.inf, "-inf", r"-\infty"),
    ],
)
def test_a_number_is_shown_in_its_short_form(value, text, latex):
    assert (displayed(value), latex_number(value)) == (text, latex)


def test_a_fraction_of_thousands_of_digits_is_shown_in_full():
    assert displayed(Fraction(10**5000, 3)) == "1" + "0" * 5000 + "/3"


def test_latex_commands_in_a_name_stay_text():
    assert latex_text(r"\input{a}%") == r"\textbackslash{}input\{a\}\%"
    assert latex_text("[λ流") == r"{[}\ensuremath{\lambda}{[}U+6D41{]}"


def test_terminal_codes_in_a_name_are_spelled_out():
    assert printable("\x1b[31mé") == r"\x1b[31mé"
