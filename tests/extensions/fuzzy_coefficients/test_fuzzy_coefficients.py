"""`solve_fuzzy`, against published answers, derivations, and a visit to every orthant."""

import itertools
import json
import math
import pickle
from fractions import Fraction as F
from pathlib import Path

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.extensions.fuzzy_coefficients.orthants.search import OrthantSearch

CASES = json.loads((Path(__file__).parents[2] / "cases" / "extensions.json").read_text())[
    "fuzzy coefficients"
]
BARTH_NUDING = [[(2, 4), (-2, 1)], [(-1, 2), (2, 4)]], [(-2, 2), (-2, 2)]
KINDS = "united", "tolerable", "controllable"
INF = math.inf


def ends(trapezoids, level):
    low, core_low, core_high, high = np.moveaxis(trapezoids, -1, 0)
    return low + level * (core_low - low), high + level * (core_high - high)


def holds(A, b, kind, level, x):
    """The definitions, in interval arithmetic."""
    (low, high), (lower, upper) = ends(A, level), ends(b, level)
    least, most = np.minimum(low * x, high * x).sum(axis=1), np.maximum(low * x, high * x).sum(axis=1)
    if kind == "united":
        return bool(((least <= upper) & (most >= lower)).all())
    if kind == "tolerable":
        return bool(((least >= lower) & (most <= upper)).all())
    return bool(((least <= lower) & (most >= upper)).all())


def hull_by_every_orthant(A, b, kind, level, limits=(-INF, INF)):
    (low, high), (lower, upper) = ends(A, level), ends(b, level)
    width = A.shape[1]
    hull = np.full((width, 2), np.nan)
    for signs in itertools.product((1, -1), repeat=width):
        least, most = np.where(np.array(signs) > 0, low, high), np.where(np.array(signs) > 0, high, low)
        G, h = {
            "united": ([least, -most], [upper, -lower]),
            "tolerable": ([most, -least], [upper, -lower]),
            "controllable": ([least, -most], [lower, -upper]),
        }[kind]
        given = {"A_ub": np.vstack(G), "b_ub": np.concatenate(h)}
        given["bounds"] = [(0, limits[1]) if sign > 0 else (limits[0], 0) for sign in signs]
        if linprog(np.zeros(width), **given).status != 0:
            continue
        for column, (end, sign) in itertools.product(range(width), enumerate((1, -1))):
            found = linprog(sign * np.eye(width)[column], **given)
            value = sign * (found.fun if found.status == 0 else -INF)
            hull[column, end] = (np.fmin, np.fmax)[end](hull[column, end], value)
    return hull


def random_system(seed, kind="united"):
    rng = np.random.default_rng(seed)
    rows, width = rng.integers(1, 5), rng.integers(1, 4)

    def trapezoids(middles, most, crisp):
        steps = rng.integers(0, most + 1, (*middles.shape, 3)) * (rng.random((*middles.shape, 1)) > crisp)
        corners = np.concatenate([0 * steps[..., :1], steps.cumsum(axis=-1)], axis=-1) / 2
        return middles[..., None] + corners - corners[..., 1:2]

    middles = rng.integers(-4, 5, (rows, width))
    centre = middles @ rng.integers(-2, 3, width) + rng.integers(-2, 3, rows)
    A = trapezoids(middles, 4 if kind == "controllable" else 2, 0.3)
    return A, trapezoids(centre, {"united": 4, "tolerable": 20, "controllable": 1}[kind], 0.15)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_published_systems_have_their_ranges_and_memberships(case):
    exact, rounded = (fl.solve_fuzzy(case["A"], case["b"], exact=exact) for exact in (True, False))
    for level, pairs in case["ranges"].items():
        expected = [[F(end) for end in pair] for pair in pairs]
        assert exact.ranges([F(level)])[0].tolist() == expected
        assert rounded.ranges([F(level)])[0] == pytest.approx(np.array(expected, dtype=float), abs=1e-11)
    for point, grade in case["membership"]:
        assert exact.membership(point) == F(grade)
        assert rounded.membership(point) == pytest.approx(F(grade), abs=1e-12)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(20))
def test_ranges_are_those_of_a_visit_to_every_orthant(seed, kind):
    A, b = random_system(seed, kind)
    limits, level = (-2, 3) if seed % 4 == 0 else (-INF, INF), (0, 0.25, 1)[seed % 3]
    expected = hull_by_every_orthant(A, b, kind, level, limits)
    points = np.random.default_rng(seed).integers(-8, 9, (40, A.shape[1])) / 2
    inside = [holds(A, b, kind, level, x) and limits[0] <= min(x) and max(x) <= limits[1] for x in points]
    for exact in (False, True):
        X = fl.solve_fuzzy(A, b, kind, bounds=limits, exact=exact)
        np.testing.assert_allclose(X.ranges([level])[0].astype(float), expected, rtol=1e-9, atol=1e-9)
        cut = X.cut(level)
        assert cut.is_empty == np.isnan(expected).all() == (not cut.pieces)
        assert cut.contains(points).tolist() == inside
        assert [any(piece.contains(x) for piece in cut.pieces) for x in points] == inside


@pytest.mark.parametrize("seed", range(30))
def test_membership_and_height_are_the_last_levels_that_meet_the_definition(seed):
    A, b = random_system(100 + seed)
    X = fl.solve_fuzzy(A, b)
    points = np.random.default_rng(seed).normal(size=(30, A.shape[1])) + (0 if X.is_empty else X.best)
    for x, grade in zip(points, X.membership(points), strict=True):
        assert grade == 0 or holds(A, b, "united", grade - 1e-9, x)
        assert grade == 1 or not holds(A, b, "united", grade + 1e-9, x)
    assert X.is_empty == np.isnan(hull_by_every_orthant(A, b, "united", 0)).all()
    if not X.is_empty:
        assert X.membership(X.best) == pytest.approx(X.height, abs=1e-7)
        assert X.height > 1 - 1e-5 or np.isnan(hull_by_every_orthant(A, b, "united", X.height + 1e-5)).all()


@pytest.mark.parametrize("seed", range(12))
def test_answers_follow_a_change_of_units(seed):
    (A, b), rng = random_system(200 + seed), np.random.default_rng(seed)
    rows, columns = (10.0 ** rng.integers(-8, 9, size) for size in A.shape[:2])
    X = fl.solve_fuzzy(A, b)
    scaled = fl.solve_fuzzy(A * np.outer(rows, columns)[..., None], b * rows[:, None])
    assert scaled.height == pytest.approx(X.height, abs=1e-9)
    found = scaled.ranges([0, 0.3]) * columns[:, None]
    np.testing.assert_allclose(found, X.ranges([0, 0.3]), rtol=1e-8, atol=1e-8)


def test_the_star_of_barth_and_nuding_has_four_kites_of_area_three_and_a_half():
    cut = fl.solve_fuzzy(*BARTH_NUDING, exact=True).cut(0)
    assert [piece.volume() for piece in cut.pieces] == [F(7, 2)] * 4  # the kite (0,0) (1,0) (4,3) (0,1)
    assert cut.volume() == 14 and cut.is_bounded
    assert cut.contains([[4, 3], [-3, 4], [F(1, 2), F(7, 2)]]).tolist() == [True, True, False]


@pytest.mark.parametrize("exact", [False, True])
def test_a_height_that_is_no_fraction_is_a_float(exact):
    # (4 + r) / (3 − r) = 2 − r gives r² − 6r + 2 = 0.
    X = fl.solve_fuzzy(fl.parse("(1, 2, 3) x = (4, 5, 6) \n x = (0, 1, 2)"), exact=exact)
    assert isinstance(X.height, float) and X.height == pytest.approx(3 - math.sqrt(7), abs=1e-13)
    assert X.ranges([X.height])[0, 0].astype(float) == pytest.approx([math.sqrt(7) - 1] * 2)
    assert X.cut(X.height + 1e-6).is_empty and not X.cut(X.height).is_empty


def test_a_height_that_is_a_fraction_is_exact():
    X = fl.solve_fuzzy(fl.parse("(1, 2, 5) x = 8 \n x = 3"), exact=True)  # 5 − 3r = 8/3
    assert (X.height, X.best.tolist()) == (F(7, 9), [3])
    assert X.ranges([F(7, 9)]).tolist() == [[[3, 3]]] and X.cut(F(7, 9) + F(1, 10**30)).is_empty


def test_the_higher_of_two_separate_orthants_gives_the_height():
    # The coefficient must be 1 at x = 4, of membership 1/2, and −2 at x = −2, of membership 3/4.
    X = fl.solve_fuzzy([[(-8, 0, 2)]], [4], bounds=(-2, 4))
    assert (X.height, X.best[0]) == pytest.approx((0.75, -2))
    assert [len(X.cut(level).pieces) for level in (0.4, 0.6, X.height, 0.8)] == [2, 1, 1, 0]


@pytest.mark.parametrize("exact", [False, True])
def test_a_coefficient_around_zero_gives_two_rays_and_a_height_that_is_only_approached(exact):
    X = fl.solve_fuzzy([[(-1, 0, 1)]], [1], exact=exact)
    assert sorted(piece.bounds()[0].tolist() for piece in X.cut(0.5).pieces) == [[-INF, -2], [2, INF]]
    assert X.ranges([0.5]).tolist() == [[[-INF, INF]]] and not X.cut(0.5).is_bounded
    assert X.height == 1 and X.cut(1).is_empty and X.membership(X.best) > 1 - 1e-7


def test_a_height_that_is_approached_along_a_slanted_line_is_not_taken_as_reached():
    # With y = x + 5, the coefficients of x and y can cancel only below level 1/2.
    X = fl.solve_fuzzy(fl.parse("y - x = 5 \n (1, 3, 3) x - 2y = (-20, -19, -18) \n x >= 0"))
    assert X.height == 0.5 and X.cut(0.5).is_empty and X.membership(X.best) > 0.5 - 1e-7


def test_a_face_is_not_listed_beside_the_piece_that_holds_it():
    assert len(fl.solve_fuzzy([[(1, 2)]], [(-1, 0)]).cut(0).pieces) == 1
    assert len(fl.solve_fuzzy([[(1, 2), (0, 0.5)], [0, (1, 2)]], [0, 0]).cut(0).pieces) == 1


def test_a_crisp_matrix_gives_the_answer_of_solve():
    A, b = [[-1, 2], [3, 4], [2, -1]], [(-1, 1, 3), (15, 17, 20), (2, 3, 6)]
    for kind in ("united", "tolerable"):
        X = fl.solve_fuzzy([[(a, a, a) for a in row] for row in A], b, kind, exact=True)
        assert (X.height, X.best.tolist()) == (F(24, 29), [F(81, 29), F(60, 29)])
        assert X.membership([3, 2]) == F(2, 3) and len(X.cut(0.5).pieces[0].vertices) == 4


def test_a_barely_fuzzy_matrix_stays_near_the_answer_of_solve():
    A, b = np.array([[-1, 2], [3, 4], [2, -1]]), [(-1, 1, 3), (15, 17, 20), (2, 3, 6)]
    X = fl.solve_fuzzy(A[..., None] + [-1e-9, 0, 1e-9], b)
    assert X.height == pytest.approx(24 / 29, abs=1e-8)
    np.testing.assert_allclose(X.ranges(), fl.solve(A, b).ranges(), atol=1e-7)


def test_every_kind_of_number_may_be_a_coefficient():
    curve, bent = (
        fl.parametric(lambda r: 1 + r * r, lambda r: 3 - r),
        fl.piecewise([0, 0.5, 1], [1, 3, 4], [5] * 3),
    )
    for number in (curve, bent, fl.gaussian(2, 0.5), fl.trapezoidal(1, 2, INF, INF), fl.number("2 ± 1")):
        X, values = fl.solve_fuzzy([[number]], [6]), np.array([0.5, 1.25, 2, 2.5, 3.5, 4.5, 9])
        assert X.membership(6 / values[:, None]) == pytest.approx(
            number.membership(values), rel=1e-9, abs=1e-12
        )
        assert X.ranges([0.7])[0, 0] == pytest.approx(6 / np.array(number.cut(0.7))[::-1])
        assert X.membership([0]) == 0 and X.height == 1


def test_curved_right_hand_sides_set_the_height():
    X = fl.solve_fuzzy(fl.parse("(1, 2, 3) x = (2 + 2r^2, 5) \n x = 1"))  # 3 − r = 2 + 2r²
    assert (X.height, X.membership([1])) == pytest.approx((0.5, 0.5))


def test_an_infinite_coefficient_counts_only_where_its_unknown_is_not_zero():
    text = "gaussian(1, 1) x + y = [1, 2] \n x = 0"
    assert fl.solve_fuzzy(fl.parse(text)).ranges([0]).tolist() == [[[0, 0], [1, 2]]]
    tolerable = fl.solve_fuzzy(fl.parse("[1, inf] x + y = [1, 2]"), kind="tolerable")
    assert tolerable.ranges([0]).tolist() == [[[0, 0], [1, 2]]]


def test_only_a_point_that_a_lower_cut_lacks_has_no_membership():
    X = fl.solve_fuzzy([[(1, 2, 3)]], [(2, 3, 5, 6)], "tolerable", exact=True)
    assert X.ranges([0, 1]).tolist() == [[[2, 2]], [[F(3, 2), F(5, 2)]]] and not X.is_nested
    assert (X.height, X.best.tolist(), X.is_empty) == (1, [2], False)
    assert X.membership([[2], [9]]).tolist() == [1, 0]
    with pytest.raises(
        fl.InputError, match=r"not defined.*\(5/2\) is in the cut at level 1 but not at level 0"
    ):
        X.membership([[2], [2.5]])


@pytest.mark.parametrize("exact", [False, True])
def test_cuts_that_could_grow_but_do_not_make_a_fuzzy_set(exact):
    # (3 − r) x ≤ 8 − 6r, and x ≥ 1 + 2r: they meet where 2r² − 11r + 5 = 0.
    X = fl.solve_fuzzy([[(1, 2, 3)], [1]], [(-8, 2, 8), (1, 3, 9)], "tolerable", exact=exact)
    assert X.has_height and [X.height, X.best[0]] == pytest.approx([0.5, 2])
    assert X.membership([1.5]) == pytest.approx(0.25) and not X.cut(X.height).is_empty
    # (1 + r) x ≤ 3 + r/2 and (5 − 3r) x ≥ 4 − r/2
    X = fl.solve_fuzzy([[(1, 2, 5)]], [(3, 3.5, 4)], "controllable", exact=exact)
    assert [X.height, X.best[0], X.membership([2])] == pytest.approx([1, 1.75, 2 / 3])


def test_there_is_no_height_if_the_highest_cut_shares_no_point_with_the_lower_ones():
    X = fl.solve_fuzzy([[2]], [(2, 4, 6)], "controllable")
    assert X.support.is_empty and X.ranges([1]).tolist() == [[[2, 2]]] and not X.has_height
    for question in ("height", "best", "is_empty"):
        with pytest.raises(fl.InputError, match=f"{question} is not defined.*level 1 is missing"):
            getattr(X, question)
    assert "height" not in repr(X)
    curved = fl.solve_fuzzy([[fl.gaussian(2, 1)]], [(2, 4, 6)], "tolerable")
    with pytest.raises(fl.InputError, match="curved sides that cannot be decided"):
        curved.membership([2])


@pytest.mark.parametrize("kind", KINDS[1:])
@pytest.mark.parametrize("seed", range(8))
def test_a_membership_is_given_just_where_the_levels_that_hold_a_point_start_at_0(kind, seed):
    A, b = random_system(seed, kind)
    X, levels = fl.solve_fuzzy(A, b, kind), np.linspace(0, 1, 129)
    for point in np.random.default_rng(seed).integers(-8, 9, (15, A.shape[1])) / 2:
        held = np.array([holds(A, b, kind, level, point) for level in levels])
        if (held[1:] > held[:-1]).any():
            with pytest.raises(fl.InputError, match="not defined"):
                X.membership(point)
        else:
            assert X.membership(point) == pytest.approx(levels[held].max(initial=0), abs=1 / 128)


def test_a_point_that_drops_out_between_two_levels_and_returns_has_no_membership():
    # At x = 1 the upper end of a · x is 3, 3, 2 at the knots, and that of b is 4, 2, 2.
    A = [[fl.piecewise([0, 0.5, 1], [2, 2, 2], [3, 3, 2])]]
    X = fl.solve_fuzzy(A, [fl.piecewise([0, 0.5, 1], [0, 0, 0], [4, 2, 2])], "tolerable", exact=True)
    with pytest.raises(fl.InputError, match="at level 1 but not at level 3/8"):
        X.membership([1])
    assert (X.membership([F(6, 5)]), X.height, X.membership(X.best)) == (F(1, 10), 1, 1)


def test_ranges_that_cannot_finish_are_refused_before_their_search(monkeypatch):
    monkeypatch.delattr(OrthantSearch, "_search_end")
    middles = 60 * np.eye(27) + np.random.default_rng(0).normal(size=(27, 27))
    X = fl.solve_fuzzy(middles[..., None] + [-0.02, 0.02], [(-1, 1)] * 27)
    with pytest.raises(fl.TooLargeError, match="27 unknowns"):
        X.ranges([0])


def test_the_kind_may_follow_a_system():
    assert fl.solve_fuzzy(fl.parse("[1, 2] x = [2, 6]"), "tolerable").ranges([0]).tolist() == [[[2, 3]]]


def test_tolerable_and_controllable_sets_are_fuzzy_sets_when_nothing_makes_them_grow():
    # x ≥ 1 + 2r and 2x ≤ 6 − 3r meet at r = 4/7.
    tolerable = fl.solve_fuzzy([[(1, 2)]], [(1, 3, 6)], "tolerable", exact=True)
    assert (tolerable.height, tolerable.best[0], tolerable.membership([2])) == (F(4, 7), F(15, 7), F(1, 2))
    # (1 + r) x ≤ 2 and (3 − r) x ≥ 3 meet at r = 3/5.
    controllable = fl.solve_fuzzy([[(1, 2, 3)]], [(2, 3)], "controllable", exact=True)
    assert (controllable.height, controllable.best[0]) == (F(3, 5), F(5, 4))


def dominant(width, seed=0):
    middles = np.random.default_rng(seed).uniform(-1, 1, (width, width)) + 2 * width * np.eye(width)
    return middles, middles[..., None] + [-0.1, 0, 0.1]


@pytest.mark.parametrize("seed", range(6))
def test_ranges_around_the_origin_are_those_of_the_corner_systems(seed):
    # Rohn: the hull of a regular system is reached at the matrices middles − diag(y) radii diag(z).
    rng, width = np.random.default_rng(seed), 4 + seed % 3
    middles = rng.integers(-3, 4, (width, width)) + 4 * width * np.eye(width)
    radii, centre = rng.integers(0, 4, (width, width)) / 2, rng.integers(-3, 4, width)
    signs = np.array(list(itertools.product((1, -1), repeat=width)))
    corners = [
        np.linalg.solve(middles - np.outer(y, z) * radii, centre + 4 * y) for y in signs for z in signs
    ]
    X = fl.solve_fuzzy(
        np.stack([middles - radii, middles + radii], 2), centre[:, None] + [-4, 4], exact=not seed
    )
    expected = np.column_stack([np.min(corners, axis=0), np.max(corners, axis=0)])
    np.testing.assert_allclose(X.ranges([0])[0].astype(float), expected, rtol=1e-9)


def test_a_system_that_meets_every_orthant_needs_few_of_them_for_its_ranges():
    # Shary's system, whose hull is ±1/α in every unknown, with α = 0.25.
    A = np.tile([-0.75, 0.5], (12, 12, 1))
    A[range(12), range(12)] = 11, 12
    assert fl.solve_fuzzy(A, [(-11, 11)] * 12).ranges([0])[0] == pytest.approx(np.tile([-4, 4], (12, 1)))


def test_signs_that_are_stated_as_equations_need_no_search():
    names = [f"x{column}" for column in range(40)]
    lines = [
        " + ".join(f"[1, 2] {name}" for name in names) + " = [4, 6]",
        *(f"{name} >= 0" for name in names),
    ]
    [piece] = fl.solve_fuzzy(fl.parse("\n".join(lines)), max_orthants=1).cut(0).pieces
    assert piece.bounds() == pytest.approx(np.tile([0, 6], (40, 1)))


@pytest.mark.parametrize("given", ["far from zero", "sign bounds", "crisp columns"])
def test_signs_that_do_not_matter_need_no_search(given):
    middles, A = dominant(20)
    x = np.resize([3.0, -2.0], 20) * (given == "far from zero")
    if given == "crisp columns":
        A[:, 1:] = middles[:, 1:, None]
    bounds = (0, None) if given == "sign bounds" else None
    X = fl.solve_fuzzy(A, (middles @ x)[:, None] + [-1, 0, 1], bounds=bounds, max_orthants=20)
    assert len(X.cut(0).pieces) == 1 + (given == "crisp columns")
    low, high = X.ranges([0])[0].T
    assert ((low <= x) & (x < high) & (high - low < 0.5)).all()


def test_the_tolerable_set_needs_no_search():
    # Every row reads |x_i| + (Σ_j |x_j|) / 10 ≤ 1.
    X = fl.solve_fuzzy(np.eye(30)[..., None] + [-0.1, 0.1], [(-1, 1)] * 30, "tolerable", max_orthants=1)
    assert X.ranges([0])[0] == pytest.approx(np.tile([-1 / 1.1, 1 / 1.1], (30, 1)))


def test_too_many_orthants_are_refused_while_membership_and_height_still_work():
    X = fl.solve_fuzzy(dominant(30)[1], [(-1, 0, 1)] * 30, max_orthants=50)
    with pytest.raises(fl.TooLargeError, match=r"30 unknowns .*max_orthants=50"):
        X.cut(0).pieces  # noqa: B018
    assert X.height == 1 and X.membership(np.zeros((3, 30))).tolist() == [1, 1, 1]


def test_a_large_sparse_system_stays_sparse():
    count = 3000
    chain = sparse.diags([np.ones(count), -np.ones(count - 1)], [0, -1], format="csr")
    system = fl.System(
        chain, [(4, 6, 8)] + [0] * (count - 1), fuzzy_coefficients={(0, 0): fl.number("2 ± 1")}
    )
    X = fl.solve_fuzzy(system)
    assert X.membership([np.full(count, 2.0), np.arange(count)]) == pytest.approx([0.5, 0])
    assert X.ranges([0], variables=[-1])[0, 0] == pytest.approx([4 / 3, 8])


def test_text_arrays_and_data_frames_state_the_same_system():
    import pandas as pd

    frame = pd.DataFrame({"x": [(1, 2, 3), 1], "y": [1, "-2 ± 1"]}, index=["a", "b"])
    written = fl.parse("a: (1,2,3) x + y = (4,5,6) \n b: x - (1,2,3) y = 0")
    first, second = fl.solve_fuzzy(frame, [(4, 5, 6), 0]), fl.solve_fuzzy(written)
    assert (
        (first.variables, first.equations) == (second.variables, second.equations) == (("x", "y"), ("a", "b"))
    )
    assert dict(first.system.fuzzy_coefficients) == dict(written.fuzzy_coefficients)
    assert first.ranges([1])[0] == pytest.approx(np.array([[2, 2], [1, 1]]))


def test_solutions_and_cuts_pickle_and_print():
    X = fl.solve_fuzzy(*BARTH_NUDING)
    assert repr(X) == "<United solution of 2 equations in 2 unknowns, with 4 fuzzy coefficients>"
    assert len(X.cut(0).pieces) == len(pickle.loads(pickle.dumps(X.cut(0))).pieces) == 4
    assert repr(X.cut(0)) == "<Union of polyhedra in 2 variables: 4 pieces>"
    assert pickle.loads(pickle.dumps(X)).membership([4, 3]) == 1


@pytest.mark.parametrize(
    ("A", "b", "options", "message"),
    [
        ([[(3, 2, 1)]], [1], {}, "A, row 1, column 1: low 3 is above peak 2"),
        ([[1, 2], [3, math.nan]], [1, 1], {}, "A, row 2, column 2: .*NaN"),
        ([[1, INF]], [1], {}, "A, row 1, column 2"),
        ([[1, 2], [(1, 2)]], [1, 1], {}, "row 2 has 1 entries"),
        ([1, 2], [1], {}, "A, row 1: expected a list"),
        ([], [], {}, "A: expected a matrix"),
        ([[(1, 2)]], [1, 2], {}, "b: expected 1"),
        ([[(1, 2)]], None, {}, "Expected A and b"),
        ([[(1, 2)]], [1], {"kind": "all"}, "kind: expected"),
        ([["gaussian(1, 2)"]], [1], {"exact": True}, "coefficient of x1 is curved"),
    ],
)
def test_bad_input_is_named(A, b, options, message):
    with pytest.raises(fl.InputError, match=message):
        fl.solve_fuzzy(A, b, **options)
