"""`number_vector`, against fuzzy arithmetic and one linear program over all the corners."""

import math
import pickle
from fractions import Fraction as F

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import fuzzylin as fl

LEVELS = 0, 1e-4, 0.1234, 0.5, 0.777, 0.9999, 1


def assert_solves(A, b, numbers, levels=LEVELS, tolerance=1e-9):
    """Interval arithmetic gives b at each level, and the cuts are nested."""
    A, cuts = (
        np.array(A, dtype=float),
        np.array([[x.cut(level) for x in numbers] for level in levels], dtype=float),
    )
    for level, cut in zip(levels, cuts, strict=True):
        terms = np.sort(A[:, :, None] * cut, axis=2).sum(axis=1)
        np.testing.assert_allclose(
            terms, np.array([value.cut(level) for value in b], dtype=float), atol=tolerance
        )
    assert (np.diff(cuts, axis=0) * [1, -1] >= -tolerance).all() and (np.diff(cuts) >= -tolerance).all()


def exists_by_corners(A, b, limits=(None, None)):
    """The unknowns are the four corners of each trapezoid, in rising order."""
    equations = np.kron(np.maximum(A, 0), np.eye(4)) + np.kron(np.minimum(A, 0), np.eye(4)[::-1])
    order = np.kron(np.eye(A.shape[1]), -np.diff(np.eye(4), axis=0))
    return linprog(0 * order[0], order, 0 * order[:, 0], equations, b.ravel(), bounds=limits).status == 0


def test_the_first_example_of_the_paper_has_a_vector():
    for exact in (False, True):
        found = fl.number_vector([[1, -2], [1, 3]], [(-2, 1, 4), (2, 6, 10)], exact=exact)
        assert found.exists and found.is_forced and found.reason is None
        assert repr(found) == "<Number vector: x1 = triangular(2, 3, 4), x2 = triangular(0, 1, 2)>"


def test_system_3_of_the_paper_has_none():
    found = fl.number_vector(fl.parse("x + 2y = (-2, -1, 0) \n y = (0, 1, 2)"))
    assert not found.exists and found.numbers is None
    assert found.reason.endswith("the lower side of x falls from -2 at level 0 to -3 at level 1.")


@pytest.mark.parametrize("seed", range(60))
def test_existence_is_that_of_a_program_over_the_corners_in_any_units(seed):
    rng = np.random.default_rng(seed)
    A = rng.integers(-2, 3, rng.integers(1, 5, 2))
    x = np.sort(rng.integers(-3, 4, (A.shape[1], 4)), axis=1)
    b = np.maximum(A, 0) @ x + np.minimum(A, 0) @ x[:, ::-1]
    b[0] = np.sort(b[0] + rng.integers(-1, 2, 4) * (seed % 2))
    limits = (-2, 3) if seed % 3 == 0 else (None, None)
    expected = exists_by_corners(A, b, limits)
    for exact in (False, True):
        found = fl.number_vector(A, b, bounds=limits, exact=exact)
        assert found.exists == expected == (found.reason is None)
        if expected:
            assert_solves(A, fl.System(A, b).b, found.numbers)
            assert limits[0] is None or all(
                -2 - 1e-9 <= end <= 3 + 1e-9 for x in found.numbers for end in x.support
            )
    rows, columns = (10.0 ** rng.integers(-8, 9, size) for size in A.shape)
    bounds = None if limits[0] is None else np.outer(1 / columns, limits)
    assert fl.number_vector(A * np.outer(rows, columns), b * rows[:, None], bounds=bounds).exists == expected


@pytest.mark.parametrize("shape", [(4, 4), (7, 3), (3, 6)])
@pytest.mark.parametrize("shift", [0, 1e6])
def test_right_hand_sides_that_were_computed_in_floats_have_a_vector(shape, shift):
    rng = np.random.default_rng(5)
    A, x = rng.normal(size=shape), np.sort(rng.normal(size=(shape[1], 3)), axis=1) + shift
    x[1:-1] = x[1:-1, :1]  # crisp unknowns put the solution on the edge of the proper ones
    b = np.sort(np.maximum(A, 0) @ x + np.minimum(A, 0) @ x[:, ::-1], axis=1)
    assert_solves(A, fl.System(A, b).b, fl.number_vector(A, b).numbers, tolerance=1e-9 + 1e-12 * shift)


def test_a_singular_embedding_is_decided_either_way():
    A = [[1, 1], [1, -1]]  # |A| is singular, so both equations must be equally wide
    b = [fl.triangular(1, 2, 4), fl.triangular(-1, 1, 2)]
    found = fl.number_vector(A, b)
    assert not found.is_forced
    assert_solves(A, b, found.numbers)
    assert "From level 0 to level 1, no nested" in fl.number_vector(A, [(1, 2, 3), (-1, 0, 2)]).reason


def test_a_flaw_between_two_corners_is_found():
    # The difference has proper cuts at each level, but its lower side falls from 1 to 0 on the way.
    b = [fl.piecewise([0, 0.5, 1], [0, 2, 2], [9, 7, 5]), (0, 2, 3)]
    reason = fl.number_vector([[1, 1], [0, 1]], b, exact=True).reason
    assert reason.endswith("the lower side of x1 falls from 1 at level 1/2 to 0 at level 1.")


def test_piecewise_sides_keep_their_corners():
    b = [fl.piecewise([0, F(1, 3), 1], [0, 2, 3], [9, 9, 6])]
    [x] = fl.number_vector([[-3]], b, exact=True).numbers
    assert x.breakpoints.tolist() == [[-3, 0], [-3, F(1, 3)], [-2, 1], [-1, 1], [F(-2, 3), F(1, 3)], [0, 0]]


@pytest.mark.parametrize("A", [[[2, -1], [1, 3]], [[1, 1, 0], [0, -1, 1]], [[1, 1], [1, -1]], [[1], [-2]]])
def test_curved_sides_are_met_between_the_probes_too(A):
    curves = [fl.number(text) for text in ("(r^2, 3 - r)", "(1 + r^3, 5 - 2sqrt(r))", "(exp(r), 4 - r^2)")]
    b = [sum(a * x for a, x in zip(row, curves, strict=False)) for row in A]
    assert_solves(A, b, pickle.loads(pickle.dumps(fl.number_vector(A, b))).numbers)


def test_a_curve_that_dips_between_its_ends_is_found():
    found = fl.number_vector(fl.parse("x + y = (r^2, 2 - r) \n y = (0, 0.5, 1)"))  # r² − r/2 falls until 1/4
    assert found.reason.endswith("falls from 0 at level 0 to -0.0625 at level 0.25.")


def test_gaussians_subtract_if_the_sum_is_wider():
    x, _ = fl.number_vector(fl.parse("x + y = gaussian(3, 3) \n y = gaussian(1, 1)")).numbers
    assert x.cut(math.exp(-0.5)) == pytest.approx((0, 4)) and x.support == (-math.inf, math.inf)
    assert not fl.number_vector(fl.parse("x + y = gaussian(3, 1) \n y = gaussian(1, 2)")).exists
    assert "bound" in fl.number_vector([[1]], [fl.gaussian(0, 1)], bounds=(-100, 100)).reason


def test_an_open_side_needs_an_unknown_that_may_be_open():
    x, y = fl.number_vector(fl.parse("x + y <= (1, 3, 5) \n x = (0, 1, 2)")).numbers
    assert (x, y) == (fl.triangular(0, 1, 2), fl.trapezoidal(-math.inf, -math.inf, 2, 3))
    assert "eq1 has no lower limit" in fl.number_vector(fl.parse("x <= 1 \n x = 0")).reason


def test_a_core_that_is_inside_out_is_named():
    reason = fl.number_vector(fl.parse("x + y = 2 \n x = [0, 1]")).reason
    assert reason.endswith("at level 1, y has its lower end 2 above its upper end 1.")


def test_exact_mode_sees_a_flaw_below_the_rounding():
    assert not fl.number_vector([[1, 1], [0, 1]], [(0, 1, 2), (0, 1, 2 + F(1, 10**30))], exact=True).exists


def test_a_large_sparse_system_is_solved():
    count = 2000
    A = sparse.diags([np.full(count, 2.0), -np.ones(count - 1)], [0, -1], format="csr")
    found = fl.number_vector(A, [(0, 2, 4)] + [(-2, 1, 4)] * (count - 1))
    assert found.numbers[-1].breakpoints == pytest.approx(np.array([[0, 0], [1, 1], [2, 0]]))


def test_an_answer_is_true_only_if_the_vector_exists():
    assert fl.number_vector([[2]], [(1, 2, 3)]) and not fl.number_vector([[0]], [1])


def test_a_ratio_reading_is_refused_and_not_taken_for_its_numerator():
    with pytest.raises(fl.InputError, match="ratio"):
        fl.number_vector(fl.parse("x / y = (1, 2, 3)\ny = (1, 2, 3)\n@bounds y >= 0"))
