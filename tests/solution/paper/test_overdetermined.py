"""The paper's vertex method: which systems take it, and that its answers are those of the brute force."""

import logging
import re
from fractions import Fraction

import numpy as np
import pytest
from commands import ROOT
from oracle import Case, trapezoid

import fuzzylin as fl
from fuzzylin import solution

A5, A7 = [[-1, 2], [3, 4], [2, -1]], [[-1, 2, -7, 5], [3, 4, 1, -5], [2, -1, 8, -7]]
B = [(-1, 1, 3), (15, 17, 20), (2, 3, 6)]
VERTEX_METHOD = "the paper's vertex method"
TABLES = (ROOT / "docs/mathematics.md").read_text("utf-8"), solution.__doc__


@pytest.fixture
def methods(caplog):
    """A function that gives the method first logged for each question, since it was last called."""
    caplog.set_level(logging.INFO, "fuzzylin")

    def since_last():
        lines = (re.match(r"(.*?): (?:by )?(.*?), because", line) for line in reversed(caplog.messages))
        found = dict(line.groups() for line in lines)
        caplog.clear()
        return found

    return since_last


@pytest.mark.parametrize("A", [A5, A7], ids=["example 5", "example 7"])
@pytest.mark.parametrize("exact", [False, True])
def test_the_papers_examples_take_the_papers_method(A, exact, methods):
    X = fl.solve(A, B, exact=exact)
    assert X.height == (Fraction(24, 29) if exact else pytest.approx(24 / 29, abs=1e-14))
    X.ranges()
    assert methods() == {"height": VERTEX_METHOD, "ranges": VERTEX_METHOD}


def test_example_5_in_fractions_needs_no_other_method_for_its_hexagon_and_best_point(methods):
    X = fl.solve(A5, B, exact=True)
    assert X.best.tolist() == [Fraction(81, 29), Fraction(60, 29)]
    hexagon = "23/11 24/11, 17/5 6/5, 11/3 4/3, 4 2, 14/5 29/10, 7/3 8/3"
    assert X.support.vertices.tolist() == [[*map(Fraction, pair.split())] for pair in hexagon.split(",")]
    assert X.cut(X.height).vertices.tolist() == [X.best.tolist()]  # Three planes meet in it.
    assert methods() == {"height": VERTEX_METHOD, "best point": VERTEX_METHOD, "vertices": "as given"}


@pytest.mark.parametrize(
    ("text", "method"),
    [
        ("x + y = (0, 1, 2)\nx - y = (0, 1, 2)", "the paper's closed form"),
        ("x = (0, 1, 2)\nx = (1, 3, 4)", VERTEX_METHOD),
        ("x = [0, 2]\nx = (1, 3, 4)", "one linear program"),
        ("x = gaussian(0, 1)\nx = gaussian(1, 1)", "one linear program"),
        ("x = gaussian(0, 1)\nx = (1, 3, 4)", "a descent through the levels"),
        ("@bounds 0 <= x\n@bounds 1 <= y\nx / y = (0, 1, 2)\nx = (1, 3, 4)", "Dinkelbach's iteration"),
    ],
)
def test_the_log_the_code_and_the_manual_give_a_method_one_name(text, method, methods):
    assert fl.solve(fl.parse(text)).height > 0
    assert methods()["height"] == method
    assert all(method in table for table in TABLES)


@pytest.mark.parametrize(("exact", "label"), [(False, "in floats"), (True, "in fractions")])
def test_the_tables_give_the_largest_systems_that_take_the_method(exact, label, methods):
    lines = (re.search(rf"{label} [ |]+(\d.*)", table, re.IGNORECASE)[1] for table in TABLES)
    in_manual, in_code = ([*map(int, re.findall(r"\d+", line))] for line in lines)
    assert in_manual == in_code
    rng = np.random.default_rng(0)
    for n, most in enumerate(in_code, 1):
        for m in range(max(most, n + 1), most + 2):
            assert fl.solve(rng.normal(size=(m, n)).round(3), [(-1, 0, 1)] * m, exact=exact).height == 1
            assert (methods()["height"] == VERTEX_METHOD) == (m == most)


@pytest.mark.parametrize("exact", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_small_systems_of_any_rank_have_the_answers_of_the_brute_force(seed, exact):
    # Small whole numbers make many planes parallel, and many vertices lie on more than two.
    rng = np.random.default_rng(seed)
    m, rank, n = rng.integers(3, 5), rng.integers(1, 3), rng.choice([2, 2, 4])
    A = (rng.integers(-2, 3, (m, rank)) @ rng.integers(-2, 3, (rank, n))).tolist()
    corners = (
        rng.integers(-4, 0, (m, 1)) + np.cumsum(rng.integers([0, 1, 0, 1], [1, 5, 2, 5], (m, 4)), 1)
    ).tolist()
    case = Case(
        [[*map(Fraction, row)] for row in A],
        [trapezoid(*map(Fraction, row)) for row in corners],
        [(-np.inf, np.inf)] * n,
    )
    X = fl.solve(A, corners, exact=exact)

    def same(expected):
        return expected if exact else pytest.approx([*map(float, expected)], abs=1e-12)

    assert (X.is_empty, [X.height]) == (case.is_empty, same([case.height]))
    if case.is_empty:
        return
    assert [X.membership(X.best)] == same([case.height])
    for level in (0, case.height / 2, case.height):
        expected = case.cut(level)
        assert X.ranges([level]).ravel().tolist() == same([end for ends in expected.ranges for end in ends])
        assert [*X.marginal(A[0]).cut(level)] == same([*expected.extent(A[0])])
        if exact:
            assert sorted(map(tuple, X.cut(level).vertices)) == expected.vertices
