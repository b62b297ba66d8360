"""Questions about a ratio of two linear quantities, on every kind of solution."""

from fractions import Fraction

import numpy as np
import pytest

import fuzzylin as fl
from fuzzylin.solution.questions.ratio_ranges import Quotients
from fuzzylin.solution.questions.ratios import ratio_ranges

BOX = "a = 3 ± 1\nb = 5 ± 1"
KINDS = {
    "crisp": lambda exact: fl.solve(fl.parse(BOX), exact=exact),
    "ratio": lambda exact: fl.solve(fl.parse(f"{BOX}\n@bounds b >= 0\nc / b = 2 ± 1"), exact=exact),
    "relaxed": lambda exact: fl.solve(fl.parse(f"{BOX}\nc = 1 ± 1\nc = 9 ± 1"), exact=exact).relaxed(1),
    "fixed signs": lambda exact: fl.solve_fuzzy(
        fl.parse(f"{BOX}\n@bounds c >= 0\n(1, 2, 3) c = 2"), exact=exact
    ),
    "open signs": lambda exact: fl.solve_fuzzy(fl.parse(f"{BOX}\n(1, 2, 3) c = (-2, 0, 2)"), exact=exact),
}


def solved(text, exact=False):
    return fl.solve(fl.parse(text), exact=exact)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_solution_gives_the_quotient_of_two_independent_readings(kind, exact):
    X = KINDS[kind](exact)
    number = X.marginal("a / b")
    for level in (0, Fraction(1, 2), 1):
        expected = Fraction(2 + level) / (6 - level), Fraction(4 - level) / (4 + level)
        assert number.cut(level) == (expected if exact else pytest.approx(expected))
    # (4 − α) / (4 + α) is 0.8 at α = 4/9.
    assert X.possibility("a / b >= 0.8") == pytest.approx(4 / 9)
    assert X.necessity("a / b < 0.8") == pytest.approx(5 / 9)


def test_unknowns_that_are_shared_are_not_taken_as_independent():
    assert solved(BOX).marginal("a / (a + b)").support == pytest.approx((1 / 4, 1 / 2))


def test_a_denominator_may_be_negative_throughout():
    X = solved("a = 3 ± 1\nb = -5 ± 1")
    assert X.marginal("a / b").support == pytest.approx((-1, -1 / 3))
    assert X.possibility("a / b <= -0.8") == pytest.approx(4 / 9)


@pytest.mark.parametrize("ask", [lambda X: X.marginal("a / b"), lambda X: X.possibility("a / b > 1")])
def test_a_denominator_that_changes_sign_is_an_error(ask):
    with pytest.raises(fl.InputError, match="changes sign, as it ranges from -1 to 3"):
        ask(solved("a = 3 ± 1\nb = 1 ± 2"))


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a = 3 ± 1\nb = 1 ± 1", (1, np.inf)),  # the denominator reaches 0
        ("b >= 1\na - 2b = 1 ± 0.5", (2, 3.5)),  # the lower end is approached along a ray
        ("b = 2 ± 1\na + c = 1", (-np.inf, np.inf)),  # the numerator is not determined
        ("b >= 0\na - 2b >= 0\na - 3b <= 0", (2, 3)),  # a cone, with no ratio at its apex
    ],
)
def test_a_ratio_has_its_limits_as_ends_where_no_point_reaches_them(text, expected, exact):
    assert solved(text, exact).marginal("a / b").support == pytest.approx(expected)


def test_a_point_with_no_ratio_counts_neither_for_an_event_nor_against_it():
    X = solved("b >= 0\na - 2b >= 0\na - 3b <= 0")
    assert X.possibility("a / b >= 5") == 0 and X.necessity("a / b <= 3") == 1


def test_a_denominator_that_is_always_zero_is_an_error():
    with pytest.raises(fl.InputError, match="0 in every solution"):
        solved("a = 3 ± 1\nb = 0").marginal("a / b")


def test_an_empty_solution_has_no_ratio():
    X = solved(f"{BOX}\nb = 9 ± 1")
    assert X.possibility("a / b > 0") == 0
    with pytest.raises(fl.InputError, match="empty"):
        X.marginal("a / b")


def test_many_ratios_at_once_reach_their_ends_at_the_vertices():
    rng = np.random.default_rng(0)
    A = rng.uniform(0, 1, (7, 4)) + np.eye(7, 4)
    X = fl.solve(A, (A @ [5, 6, 7, 8])[:, None] + [-1, 0, 1])
    tops, bottoms, constants = (
        rng.normal(size=(40, 4)),
        rng.uniform(0, 1, (40, 4)),
        rng.uniform(0, 1, (2, 40)),
    )
    vertices = X.cut(0.3).vertices
    values = (vertices @ tops.T + constants[0]) / (vertices @ bottoms.T + constants[1])
    found = ratio_ranges(X, Quotients(tops, bottoms, *constants), [0.3])[0]
    assert found == pytest.approx(np.column_stack([values.min(axis=0), values.max(axis=0)]))


def test_an_assay_is_not_taken_from_a_point_where_only_rounding_flows():
    # The apex of this cone is a vertex, and any ratio at all lies within a program's tolerance of it.
    X = solved("@bounds a, b, c >= 0\nb + c = 10000 ± 100\na - 0.1 b >= 0\na - 0.12 b <= 0")
    assert X.marginal("a / b").support == pytest.approx((0.1, 0.12))
