"""Suspects and relaxed solutions, against every subset of the measurements in turn."""

import pickle
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import sparse
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.solution.relaxed import extremes

INF = np.inf


def random_system(seed):
    """Small whole numbers, so that ties abound: triangles, intervals, one-sided numbers and a balance."""
    rng = np.random.default_rng(seed)
    count, width = rng.integers(4, 8), rng.integers(1, 4)
    A, x = rng.integers(-2, 3, (count, width)), rng.integers(0, 4, width)
    shapes = np.array([[-2, 0, 0, 3], [-1, 0, 0, 1], [-1, -1, 1, 1], [-INF, -INF, 0, 2], [-3, -1, 0, 2]])
    errors = rng.choice([0, 0, 0, 1, -1, 2, 9, -7], count)
    b = (A @ x + errors)[:, None] + shapes[rng.integers(0, 5, count)]
    if seed % 3 == 0:
        b[0] = A[0] @ x
    return A, b, (0, 6) if seed % 2 else (None, None), list(range(seed % 3 == 0, count))


def highest(A, b, bounds, out, objective=None, level=None):
    """By SciPy, without some rows: the height, or the greatest objective at a level. None if it is empty."""
    rows, limits = [np.zeros(A.shape[1] + 1)], [0]
    for row in set(range(len(A))) - set(out):
        for sign, foot, top in ((-1, b[row, 0], b[row, 1]), (1, b[row, 3], b[row, 2])):
            if np.isfinite(foot):
                rows.append([*sign * A[row], sign * (foot - top)])
                limits.append(sign * foot)
    cost = [0] * A.shape[1] + [-1] if objective is None else [*-objective, 0]
    box = [bounds] * A.shape[1] + [(0, 1) if level is None else (level, level)]
    found = linprog(cost, rows, limits, bounds=box, options={"presolve": False})
    return {0: found.fun and -found.fun, 2: None, 3: INF}[found.status]


def names(rows):
    return tuple(f"eq{row + 1}" for row in rows)


@pytest.mark.parametrize("seed", range(24))
def test_suspects_are_all_the_smallest_sets(seed):
    A, b, bounds, measured = random_system(seed)
    sets = [rows for size in range(3) for rows in combinations(measured, size)]
    heights = {rows: highest(A, b, bounds, rows) for rows in sets}
    for level, exact in ((0, False), (0.6, False), (1, True)):
        enough = [rows for rows in sets if heights[rows] is not None and heights[rows] >= level - 1e-9]
        expected = {names(rows): heights[rows] for rows in enough if len(rows) == len(enough[0])}
        found = fl.solve(A, b, bounds=bounds, exact=exact).suspects(level, most=2)
        assert len(found) == len(expected)
        assert {own.equations: own.height for own in found} == pytest.approx(expected)
        assert [own.height for own in found] == pytest.approx(sorted(expected.values(), reverse=True))


@pytest.mark.parametrize("seed", range(18))
def test_a_relaxed_solution_is_the_union_over_all_subsets(seed, monkeypatch):
    check_union(*random_system(seed), q=1 + seed // 3 % 2, exact=seed % 4 == 0, monkeypatch=monkeypatch)


@pytest.mark.parametrize(
    ("A", "b", "measured", "q"),
    [
        (
            [[-1, 1], [-1, -1], [-2, 2], [2, 1], [0, 0], [0, -1]],
            [[-3, -3, -1, -1], [6, 7, 7, 8], [-INF, -INF, -4, -2], [2, 4, 4, 7], [0, 1, 1, 2], [-2, 0, 0, 3]],
            range(6),
            2,
        ),
        (
            [[1, 1], [0, 0], [1, 2], [2, 2], [-2, 0], [-1, 1]],
            [[2, 2, 2, 2], [-1, 0, 0, 1], [1, 2, 2, 3], [4, 6, 6, 9], [-6, -4, -4, -1], [-3, -2, -2, -1]],
            range(1, 6),
            1,
        ),
    ],
    ids=["0 = (0, 1, 2) holds only at level 0", "x + y = 2 meets 2x + 2y = (4, 6, 9) only at level 0"],
)
def test_pieces_of_height_zero_belong_to_the_union(A, b, measured, q, monkeypatch):
    check_union(np.array(A), np.array(b, float), (None, None), measured, q, False, monkeypatch)


def check_union(A, b, bounds, measured, q, exact, monkeypatch):
    """Compare the solution with q outliers with the systems that leave out each q of the `measured` rows."""
    unit = np.eye(A.shape[1])[0]
    heights = {rows: highest(A, b, bounds, rows) for rows in combinations(measured, q)}
    heights = {rows: height for rows, height in heights.items() if height is not None}
    R = fl.solve(A, b, bounds=bounds, exact=exact).relaxed(q)
    assert R.is_empty == (not heights) and R.height == pytest.approx(max(heights.values(), default=0))
    if not heights:
        assert R.best is None and R.outliers == () and np.isnan(R.ranges().astype(float)).all()
        return
    assert R.membership(R.best) == pytest.approx(R.height)
    assert not R.cut(R.height).is_empty and R.cut(R.height).contains(R.best)
    levels = [R.height * share / 7 for share in (0, 3, 7)]

    def farthest(sign, level):
        reaching = (rows for rows, height in heights.items() if height >= level - 1e-9)
        return sign * max(highest(A, b, bounds, rows, sign * unit, float(level)) for rows in reaching)

    expected = [[farthest(sign, level) for sign in (-1, 1)] for level in levels]
    for few in (16, 0):  # by listing the pieces, and by search
        monkeypatch.setattr(extremes, "_PIECES_PER_SEARCH", few)
        assert_allclose(R.ranges(levels, variables=[0])[:, 0].astype(float), expected, atol=1e-7)
        number = R.marginal(0)
        assert_allclose(np.array([number.cut(level) for level in levels], float), expected, atol=1e-7)
    points = np.random.default_rng(0).integers(-4, 28, (40, A.shape[1])) / 4
    for_each = [fl.solve(fl.System(A, b, bounds=bounds).without(rows)).membership(points) for rows in heights]
    assert_allclose(R.membership(points).astype(float), np.max(for_each, axis=0), atol=1e-12)
    cut = R.cut(levels[1])
    assert (cut.contains(points) == np.any([piece.contains(points) for piece in cut.pieces], axis=0)).all()


def readings(*values, exact=True):
    return fl.solve([[1]] * len(values), values, variables=["x"], exact=exact)


def test_a_marginal_jumps_where_a_piece_ends():
    # The first two agree fully about 0. The last two reach 1/2 at x = 11.
    R = readings("0 ± 1", "0 ± 2", "10 ± 2", "12 ± 2").relaxed(2)
    half = Fraction(1, 2)
    assert R.marginal("x").breakpoints.tolist() == [[-1, 0], [0, 1], [half, half], [11, half], [12, 0]]
    assert R.marginal("2x + 1").cut(0.75) == (half, 3 * half)
    assert (R.possibility("x > 5"), R.possibility("2 <= x <= 9"), R.necessity("x < 5")) == (half, 0, half)
    assert R.outliers == ("eq3", "eq4") and R.conflict() is None
    assert pickle.loads(pickle.dumps(R)).support.bounds().tolist() == [[-1, 12]]


def test_a_marginal_may_be_unbounded_only_at_low_levels():
    R = fl.solve([[1, 0], [1, 0], [0, 1], [1, 0]], ["0 ± 2", "2 ± 2", "5 ± 1", "0 ± 1"], exact=True).relaxed(
        1
    )
    # Giving up the only reading of x2 leaves 2 ± 2 and 0 ± 1, which meet at the level 1/3.
    number = R.marginal("x2")
    assert (number.cut(Fraction(1, 3)), number.cut(0.5)) == ((-INF, INF), (4.5, 5.5))
    assert number.membership(100) == Fraction(1, 3) and (number + 1).cut(0.5) == (5.5, 6.5)


def test_a_piece_that_only_touches_a_strict_event_does_not_count():
    R = readings("[0, 1]", "[0, 1]", "4 ± 2", "6 ± 2").relaxed(2)
    assert (R.possibility("x >= 1"), R.possibility("x > 1")) == (1, Fraction(1, 2))


def test_with_every_measurement_given_up_only_the_crisp_rows_hold():
    R = fl.solve(fl.parse("x = 3 ± 1\nx >= 0\nx <= 8")).relaxed(5)
    assert R.ranges([1]).tolist() == [[[0, 8]]] and R.membership([[7], [9]]).tolist() == [1, 0]
    assert R.outliers == ()


def test_meters_in_series_are_all_listed_and_a_balance_only_if_named():
    X = fl.solve(fl.parse("pipe: a = b\ninlet: a = 10 ± 1\noutlet: b = 15 ± 2"), exact=True)
    assert [own.equations for own in X.suspects()] == [("inlet",), ("outlet",)]
    assert X.suspects()[0].implied["inlet"].support == (13, 17)
    (leak,) = X.suspects(among="pipe")
    assert leak.implied[0].breakpoints.tolist() == [[-8, 0], [-5, 1], [-2, 0]]
    assert X.suspects(most=0) == [] == fl.solve(fl.parse("x = 1\nx = 2\nx = 5 ± 1")).suspects()


def test_gaussians_are_suspected_at_a_number_of_standard_deviations():
    X = readings(fl.gaussian(0, 1), fl.gaussian(1, 1), fl.gaussian(500, 1), exact=False)
    assert [own.equations for own in X.suspects()] == [()]
    (found,) = X.suspects(np.exp(-4.5))
    assert found.equations == ("eq3",) and found.height == pytest.approx(np.exp(-1 / 8))
    R = X.relaxed(1)
    assert R.outliers == ("eq3",) and R.best == pytest.approx([0.5])
    assert R.marginal("x").cut(np.exp(-2)) == pytest.approx((-1, 2))
    assert X.relaxed(2).ranges([np.exp(-2)])[0, 0] == pytest.approx([-2, 502])


def test_two_faults_are_found_in_a_long_sparse_pipe():
    count = 600
    balances = sparse.diags([1.0, -1.0], [0, 1], shape=(count - 1, count))
    values = np.full(count, 100.0)
    values[[17, 400]] = 120, 70
    b = np.vstack([np.zeros((count - 1, 3)), values[:, None] + [-2, 0, 2]])
    X = fl.solve(sparse.vstack([balances, sparse.identity(count)]), b, bounds=(0, None))
    (found,) = X.suspects()
    assert found.equations == names([count - 1 + 17, count - 1 + 400]) == X.relaxed(2).outliers
    assert found.implied[1].support == pytest.approx((98, 102))


def test_a_search_past_its_limit_gives_its_best_set_or_else_is_refused(monkeypatch):
    monkeypatch.setattr("fuzzylin.solution.diagnosis.removal.hitting_sets.MAX_PROGRAMS", 3)
    X = fl.solve(np.repeat(np.eye(5), 2, axis=0), ["0 ± 1", "9 ± 1"] * 5)
    with pytest.warns(UserWarning, match="leave out 5 measurements; as few as [0-4] may be enough"):
        found = X.suspects(most=5)
    assert [(int(name[2:]) - 1) // 2 for name in found[0].equations] == [0, 1, 2, 3, 4]
    with pytest.raises(fl.TooLargeError, match="least_squares"):
        X.suspects(most=4)


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda X: X.relaxed(-1), "q: expected a whole number"),
        (lambda X: X.suspects(2), "level"),
        (lambda X: X.suspects(among=["eq9"]), "no equation named"),
        (lambda X: X.repair(about="centre"), "about: expected"),
        (lambda X: X.relaxed(0).marginal("x"), "empty even with 0 outliers"),
    ],
)
def test_bad_arguments_are_named(ask, message):
    with pytest.raises(fl.InputError, match=message):
        ask(readings("0 ± 1", "5 ± 1"))


def test_intervals_are_repaired_about_their_middles():
    X = fl.solve(fl.parse("a + b = c\na = [9, 11]\nb = [19, 21]\nc = [34, 36]"), exact=True)
    assert (X.repair().factor, X.repair(about="middle").factor) == (INF, Fraction(5, 3))
