"""A sweep gives what `with_rhs` gives for each right-hand side, and its heights are those of SciPy."""

import pickle
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from scipy.optimize import linprog

import fuzzylin as fl
from fuzzylin.engines.lp.dense.many_programs import ManyPrograms
from fuzzylin.solution.sweep import logs

INF = np.inf


def plant(rng):
    """Balances, and meters on most streams, with flows over four decades."""
    flows = {}
    for _ in range(7):
        size = 10 ** rng.uniform(-1, 3)
        for stream in pairwise([-1, *rng.choice(5, rng.integers(1, 4), replace=False).tolist(), -1]):
            flows[stream] = flows.get(stream, 0) + size
    balances = np.array([[(end == node) - (start == node) for start, end in flows] for node in range(5)])
    A = np.vstack([balances, np.eye(len(flows))[rng.random(len(flows)) < 0.8]])
    true = A @ list(flows.values())
    return A, np.where(abs(true) > 1e-9, true, 0), (0, None)


def dense(rng):
    A = rng.normal(size=(rng.integers(2, 12), rng.integers(1, 5))).round(1)
    return A, A @ rng.normal(size=A.shape[1]), None if rng.random() < 0.5 else (-2, 2)


def log_of(rng, true, kind, count):
    spreads = 0.05 * abs(true) * rng.uniform(0.5, 2, (count, 2, len(true)))
    peaks = true * (1 + 0.05 * rng.uniform(-1.5, 1.5, (count, len(true))))
    corners = np.stack([peaks - spreads[:, 0], peaks, peaks, peaks + spreads[:, 1]], axis=2)
    if kind == "Gaussians":
        pairs = np.stack([peaks, spreads[:, 0] / 2], axis=2)
        return [[fl.gaussian(mean, sd) if sd else mean for mean, sd in row] for row in pairs]
    if kind == "trapezoids":
        corners[..., 2:] += spreads[:, 0, :, None]
    if kind == "intervals":
        corners = corners[..., [0, 0, 3, 3]]
    if kind == "gaps":
        corners[(rng.random(peaks.shape) < 0.2) & (true != 0)] = -INF, -INF, INF, INF
    if kind == "one-sided":
        corners[:, (rng.random(len(true)) < 0.3) & (true != 0), :2] = -INF
    if kind == "crisp":
        corners[:, -1] = peaks[:, -1:]
    return corners


KINDS = ["triangles", "trapezoids", "intervals", "gaps", "one-sided", "crisp", "Gaussians"]


def assert_agrees(X, bs, levels=(0, 0.3)):
    sweep = X.sweep(bs)
    ranges, suspects = sweep.ranges(levels), sweep.suspects(0.1, most=2)
    for at, b in enumerate(bs):
        one = X.with_rhs(b)
        assert sweep.is_empty[at] == one.is_empty
        assert sweep.heights[at] == pytest.approx(one.height, abs=1e-9)
        np.testing.assert_allclose(sweep.best[at], np.nan if one.is_empty else one.best, 1e-7, 1e-8)
        np.testing.assert_allclose(ranges[at], one.ranges(levels), 1e-7, 1e-8)
        assert suspects[at] == tuple(own.equations for own in one.suspects(0.1, most=2))


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("make", [plant, dense])
def test_every_answer_is_that_of_with_rhs(make, kind):
    rng = np.random.default_rng(KINDS.index(kind))
    A, true, bounds = make(rng)
    bs = log_of(rng, true, kind, 8)
    assert_agrees(fl.solve(A, bs[0], bounds=bounds), bs)


def scipy_height(A, b):
    low, peak, _, high = b.T
    rows = np.block([[A, (high - peak)[:, None]], [-A, (peak - low)[:, None]]])
    limits = [(0, None)] * A.shape[1] + [(0, 1)]
    found = linprog(-np.eye(rows.shape[1])[-1], rows, np.append(high, -low), bounds=limits)
    return -found.fun if found.success else 0


def test_a_long_log_has_scipys_heights_and_needs_no_solve_per_row(monkeypatch):
    rng = np.random.default_rng(1)
    A, true, bounds = plant(rng)
    bs = log_of(rng, true, "triangles", 5000)
    sweep = fl.solve(A, bs[0], bounds=bounds).sweep(bs)
    monkeypatch.setattr(fl.Sweep, "system_at", None)
    assert sweep.heights[::250] == pytest.approx([scipy_height(A, b) for b in bs[::250]], abs=1e-7)
    assert 0 < sweep.is_empty.sum() < len(sweep)
    assert (np.isnan(sweep.best).all(axis=1) == sweep.is_empty).all()


@pytest.mark.parametrize("fault", ["point", "level too high", "level too low", "weights"])
def test_a_wrong_proposal_of_the_engine_is_never_returned(fault, monkeypatch):
    points, maximise = ManyPrograms.points.fget, ManyPrograms.maximise
    shift = {"point": [0.3, 0], "level too high": [0, 0.05], "level too low": [0, -0.7]}.get(fault, [0, 0])

    def stopped_early(programs, normals, limits, *rest, **options):
        """It ends on the wrong sides, as if the second reading were tighter."""
        return maximise(
            programs, normals, limits - 0.5 * (np.arange(len(limits)) == 1)[:, None], *rest, **options
        )

    monkeypatch.setattr(ManyPrograms, "points", property(lambda own: points(own) + np.array(shift)[:, None]))
    monkeypatch.setattr(ManyPrograms, "maximise", stopped_early if fault == "weights" else maximise)
    sweep = fl.solve([[1], [1]], [0, 0]).sweep(np.array([[[0, 1, 2], [1, 2, 3.0]]]))
    assert sweep.heights == pytest.approx([0.5])
    assert sweep.best[0] == pytest.approx([1.5])
    assert sweep.ranges([0])[0, 0, 0] == pytest.approx([1, 2])


def test_bands_that_touch_and_crisp_rows_that_clash_are_told_apart():
    X = fl.solve([[1], [1]], [0, 0])
    sweep = X.sweep([[(0, 1, 2), (2, 3, 4)], [(0, 1, 2), (2.001, 3, 4)]])
    assert (sweep.heights.tolist(), sweep.is_empty.tolist(), sweep.best[0, 0]) == ([0, 0], [False, True], 2)
    assert X.sweep(np.array([[1.0, 1], [1, 2]])).heights.tolist() == [1, 0]
    assert X.sweep(np.array([[1.0, 1], [3, 3]])).ranges([1])[:, 0, 0] == pytest.approx(
        np.array([[1, 1], [3, 3]])
    )


def test_crisp_rows_that_are_nearly_parallel_still_meet_in_one_point():
    b = np.array([[0, 0, 0], [0, 0, 0], [-0.5, 0.5, 1.5]])
    assert fl.solve([[1, 1], [1, 1 + 1e-13], [1, 0]], b).sweep(b[None]).heights == pytest.approx([0.5])


def test_exact_and_mixed_shapes_are_solved_one_by_one():
    sweep = fl.solve([[1], [1]], [0, 0], exact=True).sweep([["1 ± 1", "2 ± 2"], ["1 ± 1", "9 ± 1"]])
    assert sweep.heights.tolist() == [Fraction(2, 3), 0] and sweep.best[0, 0] == Fraction(4, 3)
    assert sweep.ranges([0])[0, 0, 0].tolist() == [0, 2]
    assert_agrees(fl.solve([[1], [1]], [0, 0]), [[fl.gaussian(0, 1), "1 ± 1"], ["1 ± 1", "(r^2, 3 - r)"]])


def test_a_sweep_keeps_its_own_numbers_even_through_a_pickle():
    X, bs = fl.solve([[1], [1]], [0, 0]), np.array([[[0, 1, 2], [1, 2, 3.0]]])
    sweep = X.sweep(bs)
    bs += 100
    assert pickle.loads(pickle.dumps(sweep)).best[0] == pytest.approx([1.5])


def test_a_sweep_of_no_right_hand_sides_gives_empty_arrays():
    X = fl.solve([[1], [1]], [0, 0])
    assert X.sweep([]).best.shape == (0, 1)
    assert X.sweep(np.zeros((0, 2, 3))).ranges([0]).shape == (0, 1, 1, 2)


def test_a_change_to_an_array_too_large_to_copy_is_noticed(monkeypatch):
    monkeypatch.setattr(logs, "_COPIED", 0)
    sweep = fl.solve([[1]], [0]).sweep(bs := np.ones((2, 1, 3)))
    bs[1] = 5
    with pytest.raises(fl.InputError, match="has changed"):
        sweep.ranges()


@pytest.mark.parametrize(
    ("bs", "message"),
    [
        (np.ones((4, 3, 3)), r"shape \(N, 2, 1 to 4\)"),
        (np.array([[[0, 1, 2], [0, 1, 2]], [[0, 1, 2], [3, 1, 2.0]]]), r"bs\[1\], row 2 \(eq2\)"),
        (np.array([[1, np.nan]]), r"bs\[0\], row 2"),
        ([[1, 2], [1]], r"bs\[1\]: expected 2 entries"),
        ([1, 2], r"bs\[0\]"),
        ("log.csv", "read_log"),
    ],
)
def test_bad_right_hand_sides_are_named(bs, message):
    with pytest.raises(fl.InputError, match=message):
        fl.solve([[1], [1]], [0, 0]).sweep(bs)
