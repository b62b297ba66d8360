"""What must hold for any system: against the oracle, between floats and fractions, and on its own."""

from fractions import Fraction
from itertools import pairwise
from math import inf

import numpy as np
import oracle
from strategies import solved, without_bounds

import fuzzylin as fl

TOLERANCE = 1e-7
RELATIVE = 1e-12  # for values far from 0, whose last digits are coarser than the tolerance


def floats(values):
    return np.array(values, dtype=float)


def rows(array):
    return [tuple(row) for row in array.tolist()]


def assert_fractions(*results):
    for value in (value for result in results for value in np.asarray(result, object).ravel()):
        assert type(value) is Fraction or (type(value) is float and abs(value) == inf), repr(value)


def assert_close(got, expected, units=1.0):
    np.testing.assert_allclose(floats(got) / units, floats(expected) / units, rtol=RELATIVE, atol=TOLERANCE)


def assert_same_rows(got, expected, units=1.0):
    """The same rows in any order."""
    got, expected = floats(got) / units, floats(expected) / units
    assert len(got) <= len(expected)
    assert len(got) or not len(expected)
    if len(got):
        # Floats cannot hold apart the two ends of a short edge that is out at 1e30, but all others count.
        is_far = abs(expected).max(axis=1) > 1e12
        assert (abs(got).max(axis=1) <= 1e12).sum() == (~is_far).sum()
        for one, other in (got, expected), (expected, got):
            sizes = np.minimum(abs(one).max(axis=1)[:, None], abs(other).max(axis=1))
            excess = abs(one[:, None] - other).max(axis=2) - RELATIVE * sizes
            assert excess.min(axis=1).max() <= TOLERANCE


def levels_of(height):
    return sorted({0 * height, height * 3 / 8, height})


def event_text(row, relation, bound):
    return " + ".join(f"({value}) * x{j + 1}" for j, value in enumerate(row)) + f" {relation} {bound}"


def check_structure_by_oracle(case, X):
    assert (X.rank, X.general.leading) == (oracle.rank(case.A), oracle.echelon(case.A)[1])
    assert rows(X.general.null_space) == oracle.null_space(case.A, case.width)
    assert (X.is_empty, X.height) == (case.is_empty, case.height)
    assert_fractions(X.height, X.general.null_space)


def check_cuts_by_oracle(case, X):
    for level in {*levels_of(case.height), Fraction(1)}:
        cut, region = X.cut(level), case.cut(level)
        assert (cut.is_empty, cut.dimension) == (not region.vertices, region.dimension)
        assert (sorted(rows(cut.vertices)), sorted(rows(cut.rays))) == (region.vertices, region.rays)
        assert (rows(cut.lines), cut.volume()) == (region.lines, region.volume)
        assert cut.is_bounded == (not region.rays and not region.lines)
        if region.vertices:
            assert rows(X.ranges([level])[0]) == rows(cut.bounds()) == region.ranges
            assert_fractions(cut.vertices, cut.rays, cut.lines, cut.volume(), cut.bounds(), X.ranges([level]))
            assert_fractions(cut.interior_point, *cut.inequalities)
            for row, low, high in region.bands:
                assert low < oracle.dot(row, cut.interior_point) < high or len(set(region.extent(row))) == 1
            for point in [*cut.vertices, cut.interior_point, cut.interior_point + 1]:
                assert X.membership(point) == case.membership(point)
                assert cut.contains(point) == region.contains(point)


def check_marginals_by_oracle(case, X):
    if case.is_empty:
        return
    for quantity in case.A[0], [1] * case.width:
        assert rows(X.marginal(quantity).breakpoints) == case.breakpoints(quantity)
    for j, unit in enumerate(oracle.units(case.width)):
        assert rows(X.marginal(j).breakpoints) == case.breakpoints(unit)
        assert_fractions(X.marginal(j).breakpoints)


def check_best_by_oracle(case, X):
    assert (X.best is None) == case.is_empty
    if not case.is_empty:
        assert case.cut(case.height).contains(X.best)
        assert X.equation_memberships(X.best).tolist() == case.leximin
        assert_fractions(X.best)


def check_repair_by_oracle(case, X):
    repair = X.repair()
    assert repair.factor == case.least_stretch
    assert (repair.shifts is None) == (case.least_shift_cost == inf)
    if repair.shifts is not None:
        assert case.shift_cost(repair.shifts) == case.least_shift_cost
        assert fl.solve(repair.system, exact=X.exact).height == 1
        assert_fractions(repair.factor, repair.shifts)


def check_shadows_by_oracle(case, X):
    """A shadow, which is a projection, reaches as far as the set in each direction that bounds either."""
    region, kept = case.cut(case.height / 2), list(range(case.width))[::-1][:2]
    shadow = X.cut(case.height / 2).project(kept)
    assert shadow.is_empty == case.is_empty
    if not case.is_empty:
        G, h = shadow.inequalities
        assert_fractions(G, h, shadow.vertices)
        for normal, limit in zip(G, h, strict=True):
            assert (
                region.extent([normal[kept.index(j)] if j in kept else 0 for j in range(case.width)])[1]
                <= limit
            )
        for vertex in shadow.vertices:
            pins = [
                (oracle.units(case.width)[j], value, value) for j, value in zip(kept, vertex, strict=True)
            ]
            assert oracle.Region(region.bands + pins, case.width).vertices
        assert rows(shadow.bounds()) == [region.ranges[j] for j in kept]


def is_crisp_number(cuts):
    ((low, high), *others) = {tuple(ends) for _, *ends in cuts}
    return not others and (low == high or inf in (-low, high))


def check_conflict(case, X, judge):
    """`judge` gives an object with the true `is_empty` and `height` of a case."""

    def level(part):
        truth = judge(part)
        return -1 if truth.is_empty else truth.height

    conflict, worst = X.conflict(), level(case)
    assert (conflict is None) == (worst == 1)
    if conflict:
        members = [X.equations.index(name) for name in conflict.equations]
        named = without_bounds(case, [X.variables.index(name) for name in conflict.bounds])
        assert level(named.only(members)) == worst
        if len(members) > 1:
            for dropped in members:
                assert level(case.only([row for row in members if row != dropped])) > worst
        is_crisp = np.array([is_crisp_number(case.b[row]) for row in members])
        assert ((conflict.weights > 0) == (~is_crisp | is_crisp.all())).all()
        assert_close(conflict.weights.sum(), 1)


def check_summary_in_floats(X, E, units=1.0):
    """`X` is in floats and `E` is the same system in fractions. `units` are those of the variables."""
    assert (X.rank, X.case, X.general.leading, X.is_empty) == (E.rank, E.case, E.general.leading, E.is_empty)
    assert_close(X.height, E.height)
    if not E.is_empty:
        assert (X.height == 1, X.height == 0) == (E.height == 1, E.height == 0)
        assert_close(X.ranges(levels_of(X.height)), E.ranges(levels_of(E.height)), np.reshape(units, (-1, 1)))


def check_best_in_floats(X, E, units=1.0):
    if not E.is_empty:
        assert abs(X.membership(X.best) - E.height) <= TOLERANCE
        assert_close(X.best, E.best, units)
        gaps = abs(X.equation_memberships(X.best) - floats(E.equation_memberships(E.best)))
        assert gaps.max() <= TOLERANCE


def check_cuts_in_floats(X, E, units=1.0):
    for level, exact_level in zip(levels_of(X.height), levels_of(E.height), strict=True):
        cut, truth = X.cut(level), E.cut(exact_level)
        assert (cut.dimension, cut.is_bounded) == (truth.dimension, truth.is_bounded)
        assert_same_rows(cut.vertices, truth.vertices, units)
        for got, expected in ((cut.rays, truth.rays), (cut.lines, truth.lines)):
            got, expected = floats(got) / units, floats(expected) / units
            assert_same_rows(*(d / abs(d).max(axis=1, keepdims=True) for d in (got, expected)))
        np.testing.assert_allclose(cut.volume(), float(truth.volume()), rtol=1e-6)


def check_marginals_in_floats(X, E, units=1.0):
    if E.is_empty:
        return
    for j, unit in enumerate(np.broadcast_to(units, X.shape[1])):
        assert_close(X.marginal(j).breakpoints, E.marginal(j).breakpoints, np.array([unit, 1]))


def check_marginal_curves_in_floats(X, E):
    """The curves agree at every corner of either, even if a bend is too slight for floats to list."""
    if E.is_empty:
        return
    for j in range(X.shape[1]):
        number, truth = X.marginal(j), E.marginal(j)
        for level in {*number.breakpoints[:, 1], *floats(truth.breakpoints[:, 1])}:
            step, at = TOLERANCE / 1000, Fraction(level)
            outer, inner = (floats(truth.cut(np.clip(at + s, 0, E.height))) for s in (-step, step))
            ends = floats(number.cut(min(level, X.height)))
            assert_close(ends, ends.clip(np.minimum(outer, inner), np.maximum(outer, inner)))


def check_shadows_in_floats(X, E, units=1.0):
    kept = list(range(X.shape[1]))[::-1][: 2 + X.shape[0] % 2]
    units = np.broadcast_to(units, X.shape[1])[kept]
    shadow, truth = X.cut(X.height / 2).project(kept), E.cut(E.height / 2).project(kept)
    assert (shadow.dimension, len(shadow.rays), len(shadow.lines)) == (
        truth.dimension,
        len(truth.rays),
        len(truth.lines),
    )
    assert_same_rows(shadow.vertices, truth.vertices, units)
    assert_close(shadow.bounds(), truth.bounds(), units[:, None])


def check_repair_in_floats(case, X, E):
    repair, truth = X.repair(), E.repair()
    np.testing.assert_allclose(repair.factor, float(truth.factor), rtol=TOLERANCE, atol=TOLERANCE)
    assert (repair.shifts is None) == (truth.shifts is None)
    if truth.shifts is not None:
        costs = (float(case.shift_cost(found.shifts)) for found in (repair, truth))
        np.testing.assert_allclose(*costs, rtol=TOLERANCE, atol=TOLERANCE)
        assert_close(fl.solve(repair.system, exact=X.exact).height, 1)


def check_events_in_floats(X, E, row, bound):
    for relation in ("<=", ">", "="):
        text = event_text(row, relation, bound)
        assert_close([X.possibility(text), X.necessity(text)], [E.possibility(text), E.necessity(text)])


def check_points_have_their_level(X, *, vertices=True, samples=5):
    if X.is_empty:
        return
    for level in levels_of(X.height):
        cut = X.cut(level)
        points = [X.best, cut.interior_point, *(cut.vertices if vertices else ())]
        points += list(cut.sample(samples, seed=0)) if cut.is_bounded else []
        assert (X.membership(points) >= level - TOLERANCE).all()
        assert cut.contains(points).all()


def check_cuts_are_nested(X, units=1.0):
    levels = () if X.is_empty else np.linspace(0, X.height, 4)
    for outer, inner in pairwise(X.ranges(levels) / np.reshape(units, (-1, 1))):
        assert_close(inner.clip(outer[:, :1], outer[:, 1:]), inner)
    for below, above in pairwise(levels):
        assert X.cut(below).contains(X.cut(above).vertices).all()


def exactly(case):
    return solved(case, exact=True)
