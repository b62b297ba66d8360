"""Systems that every view is tried on."""

import json
from fractions import Fraction
from pathlib import Path

import matplotlib
import numpy as np
import pytest

import fuzzylin as fl

matplotlib.use("agg")

CASES = [
    case
    for name in ("paper", "hard")
    for case in json.loads((Path(__file__).parents[1] / "cases" / f"{name}.json").read_text(encoding="utf-8"))
]


def value(text):
    return float(text) if "inf" in text else Fraction(text)


@pytest.fixture(params=CASES, ids=[case["name"] for case in CASES])
def case(request):
    """A worked case, with `solved(exact)` and with its ranges as floats by level."""
    given = request.param
    A, b = ([[value(entry) for entry in row] for row in given[part]] for part in "Ab")
    ranges = {
        Fraction(level): cut["ranges"]
        and np.array([[float(value(end)) for end in row] for row in cut["ranges"]])
        for level, cut in given["cuts"].items()
    }
    return given | {"solved": lambda exact=False: fl.solve(A, b, exact=exact), "ranges": ranges}


@pytest.fixture
def example_5():
    """The paper's Example 5, with any argument of `solve` replaced."""

    def solved(**changes):
        given = {
            "A": [[-1, 2], [3, 4], [2, -1]],
            "b": [(-1, 1, 3), (15, 17, 20), (2, 3, 6)],
            "variables": ["x", "y"],
        }
        return fl.solve(**given | changes)

    return solved


@pytest.fixture
def random_system():
    def solved(rows, columns):
        rng = np.random.default_rng(rows + columns)
        A = rng.normal(size=(rows, columns))
        peaks = A @ rng.normal(size=columns) + rng.uniform(-0.3, 0.3, rows)
        return fl.solve(A, np.column_stack([peaks - 1, peaks, peaks + 1]))

    return solved


@pytest.fixture
def chain():
    """x1 is about 10, and each further unknown equals the one before."""
    from scipy import sparse

    def solved(count):
        A = sparse.diags([np.ones(count), -np.ones(count - 1)], [0, -1], format="csr")
        return fl.solve(A, [(9, 10, 12)] + [0] * (count - 1))

    return solved


@pytest.fixture(autouse=True)
def closed_figures():
    yield
    from matplotlib import pyplot

    pyplot.close("all")
