"""Heights, events, marginals, conflicts and enclosures with fuzzy coefficients, against exact elimination."""

import itertools
import math
import pickle
from fractions import Fraction as F

import numpy as np
import pytest
from fuzzy_arithmetic import cut

import fuzzylin as fl
from fuzzylin.solution.protocol import FuzzySet

HAIR = F(1, 10**12)
CLASH = "a: (1, 2, 3) x = (4, 5, 6) \n b: x = (0, 1, 2) \n c: x + y = (1, 2, 3)"


def is_feasible(rows):
    """Fourier and Motzkin's elimination on rows (coefficients…, limit) that mean ≤."""
    while rows and len(rows[0]) > 1:
        above, below = ([row[1:] / abs(row[0]) for row in rows if sign * row[0] > 0] for sign in (1, -1))
        rows = [row[1:] for row in rows if row[0] == 0] + [one + other for one in above for other in below]
    return all(row[0] >= 0 for row in rows)


def has_point(A, b, kind, levels, more=()):
    """Whether one point lies in the cuts at all these levels, and meets `more` rows."""
    for signs in itertools.product((1, -1), repeat=A.shape[1]):
        rows = [*more, *(np.append(row, 0) * F(1) for row in -np.diag(signs).astype(object))]
        for level in levels:
            (low, high), (lower, upper) = np.moveaxis(cut(A, level), 2, 0), cut(b, level).T
            least, most = (np.where(np.array(signs) > 0, *ends) for ends in ((low, high), (high, low)))
            under, over = (most, least) if kind == "tolerable" else (least, most)
            limits = (lower, upper) if kind == "controllable" else (upper, lower)
            rows += [*np.column_stack([under, limits[0]]), *-np.column_stack([over, limits[1]])]
        if is_feasible(rows):
            return True
    return False


def random_system(seed, kind):
    rng = np.random.default_rng(seed)
    middles = rng.integers(-4, 5, (3 - (kind == "controllable"), 2))
    centre = middles @ rng.integers(-2, 3, 2) + rng.integers(-2, 3, len(middles))
    widths = {"united": (1, 3), "tolerable": (1, 12), "controllable": (6, 1)}[kind]
    A, b = (
        (
            at[..., None] * 2
            + np.sort(rng.integers(0, most + 1, (*at.shape, 2)))[..., [1, 0, 0, 1]] * [-1, -1, 1, 1]
        )
        for at, most in zip((middles, centre), widths, strict=True)
    )
    if seed % 2 and kind != "united":  # nothing is left that could make the cuts grow
        A, b = (A[..., [0, 0, 3, 3]], b) if kind == "tolerable" else (A, b[..., [0, 0, 3, 3]])
    return A.astype(object) * F(1), b.astype(object) * F(1)


def assert_is_last_level(A, b, kind, level, more=()):
    assert level == 0 or has_point(A, b, kind, [F(0), F(level) - HAIR], more)
    assert level == 1 or not has_point(A, b, kind, [F(0), F(level) + HAIR], more)


@pytest.mark.parametrize("kind", ["tolerable", "controllable"])
@pytest.mark.parametrize("seed", range(12))
def test_heights_are_the_last_levels_at_which_elimination_finds_a_point(kind, seed):
    A, b = random_system(seed, kind)
    X, rounded = (fl.solve_fuzzy(A, b, kind, exact=exact) for exact in (True, False))
    assert X.has_height == rounded.has_height
    if X.has_height:
        assert_is_last_level(A, b, kind, X.height)
        assert rounded.height == pytest.approx(X.height, abs=1e-8)


@pytest.mark.parametrize("last", ["0.69, 1.69", "0.7, 1.7"])
def test_a_cut_that_exists_only_between_two_close_levels_is_found(last):
    # The first equation holds from level 0.3 up, and the second up to level 0.31 or 0.3.
    X = fl.solve_fuzzy(fl.parse(f"(0, 1, 2) x = [0.3, 1.7] \n x = ({last}, 3) \n x = 1"), "tolerable")
    assert not X.has_height and not X.cut(0.3).is_empty


NESTED_SYSTEMS = {
    "united, of height 1": (
        "united",
        [
            [(5, 5, 7, 7), (1, 1, 3, 3)],
            [(-1, -1, 1, 1), (-5, -5, -3, -3)],
            [(-5, -4, -4, -3), (-9, -9, -7, -7)],
        ],
        [(-21, -20, -20, -19), (9, 10, 14, 15), (23, 26, 26, 29)],
    ),
    "united, with a conflict": (
        "united",
        [
            [(5, 5, 7, 7), (-5, -4, -4, -3)],
            [(-9, -8, -8, -7), (-4, -4, -4, -4)],
            [(-3, -2, -2, -1), (5, 6, 6, 7)],
        ],
        [(4, 6, 6, 8), (8, 9, 11, 12), (-11, -10, -6, -5)],
    ),
    "tolerable, with intervals in A": (
        "tolerable",
        [
            [(5, 5, 7, 7), (-8, -8, -8, -8)],
            [(-7, -7, -5, -5), (-5, -5, -3, -3)],
            [(-6, -6, -6, -6), (5, 5, 7, 7)],
        ],
        [(2, 3, 13, 14), (-24, -21, -11, -8), (-21, -16, -12, -7)],
    ),
    "controllable, with intervals in b": (
        "controllable",
        [[(-2, 4, 4, 10), (4, 5, 7, 8)], [(-11, -10, -6, -5), (6, 6, 6, 6)]],
        [(2, 2, 2, 2), (-3, -3, -1, -1)],
    ),
}


@pytest.mark.parametrize(("kind", "A", "b"), NESTED_SYSTEMS.values(), ids=NESTED_SYSTEMS)
def test_events_marginals_and_conflicts_agree_with_elimination(kind, A, b):
    A, b = (np.array(table, dtype=object) * F(1) for table in (A, b))
    X = fl.solve_fuzzy(A, b, kind, exact=True)
    assert isinstance(X, FuzzySet) and X.height > 0
    number, level = X.marginal("x1 - 2 x2 + 1"), F(X.height) / 3
    row = np.array([F(1), F(-2)])
    for sign, end in zip((1, -1), number.cut(level), strict=True):
        if abs(end) < math.inf:
            beyond = [sign * np.append(row, end - 1 - sign * gap) for gap in (0, HAIR)]
            assert [has_point(A, b, kind, [level], [side]) for side in beyond] == [True, False]
    limit = round(row @ X.best) + 1
    assert_is_last_level(A, b, kind, X.possibility(f"x1 - 2 x2 >= {limit}"), [-np.append(row, F(limit))])
    if X.height < 1:
        rows, above = [X.equations.index(name) for name in X.conflict().equations], [F(X.height) + HAIR]
        assert not has_point(A[rows], b[rows], kind, above) and sum(X.conflict().weights) == 1
        assert all(
            has_point(A[part], b[part], kind, above)
            for part in map(list, itertools.combinations(rows, len(rows) - 1))
        )


@pytest.mark.parametrize("exact", [False, True])
def test_a_quotient_has_its_marginal_possibility_and_necessity(exact):
    X = fl.solve_fuzzy([[(1, 2, 4)]], [(4, 6, 8)], variables=["x"], exact=exact)  # up to (8 − 2r) / (1 + r)
    assert pickle.loads(pickle.dumps(X.marginal("x"))).cut(0.5) == pytest.approx((5 / 3, 14 / 3))
    grades = X.possibility("x >= 4"), X.possibility("x > 4"), X.necessity("x <= 4"), X.possibility("x > 8")
    assert grades == pytest.approx((2 / 3, 2 / 3, 1 / 3, 0)) and X.conflict() is None


def test_a_strict_event_is_less_possible_where_the_high_cuts_lie_on_its_boundary():
    X = fl.solve_fuzzy([[(1, 2)]], [fl.piecewise([0, 0.5, 1], [2, 2, 2], [8, 4, 4])], variables=["x"])
    assert (X.possibility("x >= 4"), X.possibility("x > 4")) == pytest.approx((1, 0.5))
    gap = fl.solve_fuzzy(fl.parse("[-1, 1] x = 1"))
    assert (gap.possibility("-1 < x < 1"), gap.possibility("x = 1"), gap.necessity("x > 0")) == (0, 1, 0)


def test_a_conflict_names_its_equations_bounds_and_shares():
    conflict = fl.solve_fuzzy(fl.parse(CLASH)).conflict()
    # At x = √7 − 1 the rows (3 − r) x ≥ 4 + r and x ≤ 2 − r have the spreads x + 1 and 1, and weights 1 : √7.
    assert conflict.equations == ("a", "b") and conflict.weights == pytest.approx([0.5, 0.5], abs=1e-6)
    X = fl.solve_fuzzy(fl.parse("a: [1, 2] x = [4, 6] \n y = 1 \n @bounds x <= 1 \n @bounds y >= 0"))
    assert (X.conflict().equations, X.conflict().bounds, X.possibility("y = 1")) == (("a",), ("x",), 0)
    with pytest.raises(fl.InputError, match="no point meets a within the bounds"):
        X.marginal("x")


def test_a_marginal_is_refused_where_ranges_grow():
    X = fl.solve_fuzzy([[(1, 2, 3)]], [(2, 3, 5, 6)], "tolerable")
    with pytest.raises(fl.InputError, match="marginal is not defined here: its range at level 1"):
        X.marginal(0)


def test_the_cut_at_the_height_is_the_same_whatever_was_asked_first():
    height = fl.solve_fuzzy(fl.parse(CLASH)).height
    assert fl.solve_fuzzy(fl.parse(CLASH)).ranges([height + 5e-10])[0, 0] == pytest.approx([7**0.5 - 1] * 2)


@pytest.mark.parametrize("seed", range(10))
def test_an_enclosure_holds_the_exact_ranges_to_the_last_digit(seed):
    rng, count = np.random.default_rng(seed), 3 + seed % 2
    middles = (rng.integers(-30, 31, (count, 3)) + 90 * np.eye(count, 3)) * 10.0 ** rng.integers(-7, 8, 3)
    A = middles[..., None] + abs(middles[..., None]) * [-0.1, 0, 0.1]
    centre = middles @ (rng.integers(-3, 4, 3) / abs(middles).max(axis=0))
    X, levels = fl.solve_fuzzy(A, centre[:, None] + [-1, 0, 1], exact=True), [0, F(9, 10), 1]
    for hull, box in zip(X.ranges(levels), fl.solve_fuzzy(X.system).enclosure(levels), strict=True):
        if hull[0, 0] == hull[0, 0]:
            assert all(
                F(low) <= least and most <= F(high)
                for (low, high), (least, most) in zip(box, hull, strict=True)
            )
            assert (
                np.diff(box) <= 3 * np.diff(hull).astype(float) + 1e-11 / abs(middles).max(axis=0)[:, None]
            ).all()


def test_an_enclosure_of_a_point_is_rounded_outward():
    for exact in (False, True):
        [[(low, high)]] = fl.solve_fuzzy([[3]], [1], exact=exact).enclosure([1])
        assert F(low) < F(1, 3) < F(high) and high - low < 1e-13


def test_a_system_that_is_too_large_for_ranges_has_an_enclosure():
    # Every row reads |x_i| ≤ 1 + Σ |x_j| / 1000, so the hull is ±1 / (1 − 200/1000).
    X = fl.solve_fuzzy(np.eye(200)[..., None] + [-0.001, 0.001], [(-1, 1)] * 200)
    assert X.enclosure([0])[0] == pytest.approx(np.tile([-1.25, 1.25], (200, 1)), rel=1e-10)


def test_an_enclosure_says_when_it_has_no_box():
    with pytest.raises(fl.NumericalError, match=r"level 0: .* strongly regular"):
        fl.solve_fuzzy([[(-1, 1, 2)]], [1]).enclosure([1, 0])
    with pytest.raises(fl.InputError, match="at least as many equations as unknowns, got 1 for 2"):
        fl.solve_fuzzy([[(1, 2), 1]], [1]).enclosure()
    assert np.isnan(fl.solve_fuzzy([[(1, 2)], [1]], [(1, 2), (9, 10)]).enclosure([0])).all()
    assert fl.solve_fuzzy([[(1, 2)]], [fl.gaussian(0, 1)]).enclosure([0]).tolist() == [
        [[-math.inf, math.inf]]
    ]
