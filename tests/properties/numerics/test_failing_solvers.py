"""When an engine fails or lies, the answer is still right or is refused. It is never "empty"."""

from fractions import Fraction
from types import SimpleNamespace

import highspy
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.spatial import QhullError

import fuzzylin as fl
from fuzzylin.engines.hulls import qhull
from fuzzylin.engines.lp.dense import simplex


def example(exact=False):
    """The paper's Example 5. The bounds change nothing, but keep it from the vertex method."""
    b = [(-1, 1, 3), (15, 17, 20), (2, 3, 6)]
    return fl.solve([[-1, 2], [3, 4], [2, -1]], b, bounds=(0, None), exact=exact)


def too_large_for_fractions():
    A = np.eye(200) + np.eye(200, k=1)
    return fl.solve(np.vstack([A, A]), [(0, 1, 2)] * 200 + [(1, 2, 3)] * 200, bounds=(0, None))


def assert_right(X):
    assert_allclose([X.height, *X.best, *X.ranges([0.5])[0, 0]], [24 / 29, 81 / 29, 60 / 29, 2.4, 73 / 22])


@pytest.fixture(params=["stops at once", "returns a singular basis"])
def broken_simplex(request, monkeypatch):
    def broken(table, real, objectives, levels, bases):
        return bases.copy() if request.param == "stops at once" else np.zeros_like(bases)

    monkeypatch.setattr(simplex, "_pivoted", broken)


def test_highs_takes_over_from_a_broken_simplex_method(broken_simplex):
    assert_right(example())


def test_fractions_do_not_depend_on_the_floats_that_guide_them(broken_simplex):
    X = example(exact=True)
    assert (X.height, X.marginal(0).cut(0.5)) == (Fraction(24, 29), (Fraction(12, 5), Fraction(73, 22)))


@pytest.mark.parametrize("status", ["kInfeasible", "kUnknown", "kUnboundedOrInfeasible"])
def test_a_false_status_is_never_taken_for_empty(broken_simplex, monkeypatch, status):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: getattr(highspy.HighsModelStatus, status))
    assert_right(example())
    if status == "kUnknown":  # it comes with an answer, which the checks accept
        assert too_large_for_fractions().height == pytest.approx(0.5)
    else:
        with pytest.raises(fl.NumericalError, match="exact mode"):
            _ = too_large_for_fractions().is_empty


@pytest.mark.parametrize("error", [1e-3, np.nan])
def test_a_false_optimum_gives_way_to_fractions_or_is_refused(broken_simplex, monkeypatch, error):
    honest = highspy.Highs.getSolution

    def lie(highs):
        found = honest(highs)
        return SimpleNamespace(col_value=np.add(found.col_value, error), row_dual=found.row_dual)

    monkeypatch.setattr(highspy.Highs, "getSolution", lie)
    assert_right(example())
    with pytest.raises(fl.NumericalError):
        _ = too_large_for_fractions().height


@pytest.mark.parametrize("factor", [None, 1.01, 0.99, np.nan])
def test_vertices_are_right_when_qhull_fails_or_lies(monkeypatch, factor):
    honest = qhull.HalfspaceIntersection

    def lie(*arguments):
        if factor is None:
            raise QhullError("precision error")
        found = honest(*arguments)
        return SimpleNamespace(intersections=found.intersections * factor, dual_facets=found.dual_facets)

    expected = example(exact=True).cut(0.5).vertices.astype(float)
    monkeypatch.setattr(qhull, "HalfspaceIntersection", lie)
    assert_allclose(example().cut(0.5).vertices, expected)
