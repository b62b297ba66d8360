"""Fits, against derivations and SciPy."""

import pickle
import warnings
from fractions import Fraction
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from commands import EXAMPLES, fuzzylin
from matplotlib.figure import Figure
from scipy.optimize import linprog

import fuzzylin as fl

DATA = {"t": [0, 1, 2], "y": [0, 2, 2], "temp": [1.5, 2, 4], "air flow": [1, 0, 1], "w": [1, 2, 1]}
PROBE, CURVE = EXAMPLES / "probe.csv", "ohms = c + a*t + b*t^2"


def minimax(A, y):
    ones = np.ones((len(y), 1))
    rows = np.block([[A, -ones], [-A, -ones]])
    return linprog(np.eye(rows.shape[1])[-1], rows, np.append(y, -y), bounds=(None, None)).fun


def test_a_line_through_three_points_misses_each_by_a_half():
    line = fl.fit("y = a + b*t", DATA, spread=2, exact=True)
    assert isinstance(line, fl.Solution) and line.variables == ("a", "b")
    assert (line.height, line.best.tolist(), line.least_spread) == (Fraction(3, 4), [0.5, 1], 0.5)
    # The middle value is within 2 of 2, and is the mean of the outer ones, each within 2 of 0 and of 2.
    (middle,) = pickle.loads(pickle.dumps(line)).predict({"t": [1]})
    assert (middle.support, middle.core) == ((0, 3), (1.5, 1.5))


@pytest.mark.parametrize(
    ("model", "columns", "rest"),
    [
        ("y = c + a*t + b*t^2", lambda t, u, f: [t**0, t, t**2], 0),
        ("y ~ 2 a t − b/temp + t²", lambda t, u, f: [2 * t, -1 / u], np.array([0, 1, 4])),
        ("y = a*(t + 1) - (a - b)*log(temp)", lambda t, u, f: [t + 1 - np.log(u), np.log(u)], 0),
        ("y = a*air flow + `air flow`*t*b", lambda t, u, f: [f, f * t], 0),
        ("y = a*sin(pi*t/4) + b*-temp**-0.5", lambda t, u, f: [np.sin(np.pi * t / 4), -(u**-0.5)], 0),
    ],
)
@pytest.mark.parametrize("exact", [False, True])
def test_data_may_stand_in_any_arithmetic(model, columns, rest, exact):
    system = fl.fit(model, pd.DataFrame(DATA), spread=1, exact=exact).system
    expected = columns(*(np.array(DATA[name], float) for name in ("t", "temp", "air flow")))
    np.testing.assert_allclose(system.A.astype(float).T, expected)
    np.testing.assert_allclose(system.b.corners[1].astype(float), np.subtract(DATA["y"], rest))


def test_a_prediction_includes_the_terms_without_a_parameter():
    assert fl.fit("y = a + 10*t", {"t": [0], "y": [1]}, spread=1).predict({"t": [2]})[0].support == (20, 22)


@pytest.mark.parametrize(("spread", "expected"), [(0.5, [0.5] * 3), ("10%", [0, 0.2, 0.2]), ("w", [1, 2, 1])])
def test_the_spread_is_a_number_a_percentage_or_a_column(spread, expected):
    assert fl.fit("y = a + t", DATA, spread=spread).system.b.spreads[0] == pytest.approx(expected)


@pytest.mark.parametrize("spread", [0, 0.01, 50])
def test_the_least_spread_is_the_minimax_error_of_the_best_subset(spread):
    t, y = pd.read_csv(PROBE).to_numpy().T
    A = np.vander(t / 100, 3)
    assert fl.fit(CURVE, PROBE, spread=spread).least_spread == pytest.approx(minimax(A, y))
    least = min(minimax(A[list(rows)], y[list(rows)]) for rows in combinations(range(13), 12))
    assert fl.fit(CURVE, PROBE, spread=spread, outliers=1).least_spread == pytest.approx(least)


@pytest.mark.parametrize(
    ("model", "changes", "message"),
    [
        ("y = a*exp(b*t)", {}, "linear in its parameters, but 'b' stands inside exp"),
        ("y = a*b*t", {}, "'b' is multiplied by the parameter 'a'"),
        ("y = t/a", {}, "denominator"),
        ("y = t^a", {}, "exponent"),
        ("y = a + b*tmep", {}, "no column 'tmep'. Did you mean 'temp'"),
        ("y = a*t + tmp", {}, "no column 'tmp'. Did you mean 'temp'"),
        ("Y = a*t", {}, "Did you mean 'y'"),
        ("y = a*lg(t)", {}, "no function 'lg'"),
        ("y = a*(t", {}, "matching brackets"),
        ("y = a*t + ()", {}, "matching brackets"),
        ("y = a*t.real", {}, r"got '\.'"),
        ("a*t", {}, "one equals sign"),
        ("y = t", {}, "expected a parameter"),
        ("y = a*log(t)", {}, "row 1: .* none at y = 0, t = 0|row 1: .* none at t = 0"),
        ("y = a*t", {"t": [0, None, 2]}, r"row 2, column A \(t\): the value is missing"),
        ("y = a*t", {"y": np.array([0, 1, np.nan])}, r"row 3, column B \(y\): the value is missing"),
        ("y = a*t", {"t": [0, "one", 2]}, r"row 2, column A \(t\): expected a number"),
        ("y = a*t", {"y": [0]}, "expected 3 values in 'y'"),
    ],
)
def test_a_slip_gets_a_message_that_names_it(model, changes, message):
    with pytest.raises(fl.InputError, match=message):
        fl.fit(model, DATA | changes, spread=1)


@pytest.mark.parametrize("spread", [-1, "5 percent", "ww", None, float("nan")])
def test_a_bad_spread_is_refused(spread):
    with pytest.raises(fl.InputError, match=r"spread|Did you mean 'w'"):
        fl.fit("y = a*t", DATA, spread=spread)


def test_a_missing_value_in_the_last_row_of_a_file_is_no_footer(tmp_path):
    (path := tmp_path / "data.csv").write_text("sample,t,y\nfirst,0,1\nsecond,1,2\nthird,2,\n")
    with pytest.raises(fl.InputError, match=r"data.csv, row 4, column C \(y\): the value is missing"):
        fl.fit("y = a + b*t", path, spread=1)


def test_the_command_gives_outliers_and_predictions(tmp_path):
    (new := tmp_path / "new.csv").write_text("t\n70\n")
    found = fuzzylin(
        "fit", PROBE, CURVE, "--spread", "0.3", "--outliers", "1", "--predict", new, "--json"
    ).json
    (low, high), *_ = found["predictions"][0]["ranges"]
    assert found["outliers"] == ["row 9"] and low < 100 + 0.39 * 70 - 0.0006 * 70**2 < high < low + 0.6


@pytest.mark.parametrize("model", ["y = a + b*t", "y = a*t + b*temp", "y = a"])
def test_the_picture_has_the_data_inside_the_band(model):
    ax = fl.plot(fl.fit(model, DATA, spread=2), ax=Figure().add_subplot()).child_axes[0]
    band, points = ax.collections[0].get_paths()[0].vertices, ax.lines[1].get_xydata()
    assert points[:, 1].tolist() == DATA["y"]
    assert all(band[band[:, 0] == x, 1].min() < y < band[band[:, 0] == x, 1].max() for x, y in points)


def test_a_product_without_its_sign_is_doubted():
    with pytest.warns(fl.InputWarning, match="a and bt are each read as a constant"):
        fl.fit("y = a + bt", {"t": [0, 1], "y": [1, 3]}, spread=1)


def test_a_column_may_carry_one_unit_and_e_is_eulers_number_only_as_a_base():
    data = {"t": ["0 s", "1 s"], "y": ["3 kg", f"{1 + 2 * np.e} kg"]}
    assert fl.fit("y = e + b*e^t", data, spread=1).best.tolist() == pytest.approx([1, 2])
    with pytest.raises(fl.InputError, match=r"row 2, column A .*expected the unit 's'"):
        fl.fit("y = a + b*t", data | {"t": ["0 s", "1 min"]}, spread=1)


def test_a_row_of_means_is_doubted():
    with pytest.warns(fl.InputWarning, match=r"row 3 \(Mean\): read as data"):
        fl.fit("y = a + b*t", {"run": ["one", "two", "Mean"], "t": [0, 2, 1], "y": [1, 5, 3]}, spread=1)


@pytest.mark.parametrize(
    ("header", "cells"), [("e", ["5%", "10%"]), ("e (%)", [5, 10]), ("e", ["±10", "±4"]), ("e", [10, 4])]
)
def test_a_column_of_spreads_is_read_as_a_tolerance_is(header, cells):
    line = fl.fit("y = a + b*t", {"t": [1, 2], "y": [200, 40], header: cells}, spread=header)
    assert list(line.system.b) == [fl.triangular(190, 200, 210), fl.triangular(36, 40, 44)]


def test_series_are_not_paired_by_position_against_their_indexes():
    with pytest.raises(fl.InputError, match="expected 'y' to have the index of 't'"):
        fl.fit("y = a*t", {"t": pd.Series([1, 2]), "y": pd.Series([4, 2], index=[1, 0])}, spread=1)


def test_a_level_of_an_index_is_a_column():
    frame = pd.DataFrame({"run": ["a", "a"], "t": [1, 2], "y": [2, 4]}).set_index(["run", "t"])
    assert fl.fit("y = a*t", frame, spread=1, exact=True).best.tolist() == [2]


def test_a_mean_among_the_last_rows_is_doubted():
    data = {"n": [1, 2, "Mean", "SD"], "t": [1, 2, 1.5, 0.7], "y": [2, 4, 3, 1.4]}
    with pytest.warns(fl.InputWarning, match=r"row 3 \(Mean\): read as data"):
        fl.fit("y = a*t", data, spread=1)


def test_the_band_at_many_rows_is_that_of_a_program_for_each():
    rng = np.random.default_rng(0)
    t, new = rng.uniform(0, 2, 40), np.linspace(-1, 3, 25)
    y = np.sin(t) + t + rng.uniform(-0.05, 0.05, 40)
    curve = fl.fit("y = a + b*t + c*t^2 + t", {"t": t, "y": y}, spread=0.15)
    A, numbers = np.vander(t, 3), curve.predict({"t": new})
    for level in (0, 0.25, 0.1234567, curve.height):
        limits = np.r_[A, -A], np.r_[y - t, t - y] + 0.15 * (1 - level) + 1e-12
        for x, number in list(zip(new, numbers, strict=True))[::6]:
            ends = [
                s * linprog(s * np.array([x * x, x, 1]), *limits, bounds=(None, None)).fun for s in (1, -1)
            ]
            assert number.cut(level) == pytest.approx(np.add(ends, x), abs=1e-7)
    whole = numbers[0]
    assert pickle.loads(pickle.dumps(whole)) == whole
    assert (2 * whole).support == pytest.approx(2 * np.array(whole.support))
    assert whole.membership(whole.cut(0.25)[0]) == pytest.approx(0.25)


def test_a_band_is_open_where_the_data_say_nothing():
    line = fl.fit("y = a + b*t", {"t": [1, 1], "y": [2, 3]}, spread=1)
    numbers = line.predict({"t": [1, *range(2, 30)]})
    assert numbers[0].support == (2, 3) and numbers[1].support == numbers[1].core == (-np.inf, np.inf)


def test_no_prediction_is_made_from_data_that_nothing_fits():
    with pytest.raises(fl.InputError, match="row 1"):
        fl.fit("y = a", {"y": [0, 5]}, spread=1).predict({"t": [0]})


BATCHES = {"batch": [10, 10, 2, 2, 3, 3], "t": [0, 1] * 3, "y": [5, 7, 1, 3, 9, 11]}


def categorical(library):
    if library == "pandas":
        return pd.DataFrame(BATCHES).astype({"batch": "category"})
    if library == "mapping":
        return BATCHES | {"batch": pd.Categorical(BATCHES["batch"])}
    module = pytest.importorskip(library)
    if library == "pyarrow":
        return module.table(BATCHES | {"batch": module.array(BATCHES["batch"]).dictionary_encode()})
    return module.DataFrame(BATCHES).cast({"batch": module.String}).cast({"batch": module.Categorical})


@pytest.mark.parametrize("library", ["pandas", "mapping", "polars", "pyarrow"])
def test_a_category_of_numbers_gets_a_parameter_for_each_group(library):
    lines = fl.fit("y = a*batch + b*t", categorical(library), spread=0.5)
    assert lines.variables == ("a[2]", "a[3]", "a[10]", "b")
    assert lines.best == pytest.approx([1, 9, 5, 2])
    assert lines.predict({"batch": [10], "t": [2]})[0].core == pytest.approx((9, 9))
    with pytest.raises(
        fl.InputError, match=r"row 1, column batch: expected a group that was fitted \(2, 3, 10\)"
    ):
        lines.predict({"batch": [4], "t": [2]})


def test_beside_a_constant_the_first_group_is_the_baseline():
    lines = fl.fit("y = c + a*batch + b*t*batch", categorical("pandas"), spread=0.5, exact=True)
    assert lines.variables == ("c", "a[3]", "a[10]", "b[2]", "b[3]", "b[10]")
    assert lines.best.tolist() == [1, 8, 4, 2, 2, 2]


@pytest.mark.parametrize("model", ["y = a*batch^2", "y = a + batch", "y = a*log(batch)", "batch = a*t"])
def test_a_category_is_no_amount(model):
    with pytest.raises(fl.InputError, match="'batch' is a category"):
        fl.fit(model, categorical("pandas"), spread=1)


def test_a_model_with_random_edits_gives_a_fit_or_one_clear_error():
    rng = np.random.default_rng(0)
    models = ["y = c + a*t + b*t^2", "log(y + 1) ~ a*sqrt(`air flow`) - 2.5e-1 b/temp", "y = a*e^(-t) + b t²"]
    pieces = [
        *"+-*/^()=~'\"`.,_ 019eé²\\\n\0[]{}:#%",
        "**",
        "exp",
        "abs(",
        "1e999",
        "9" * 500,
        "1e-400",
        "^99",
    ]
    fitted = 0
    for trial in range(1200):
        text = models[trial % 3]
        for _ in range(rng.integers(1, 4)):
            at, piece = rng.integers(len(text) + 1), pieces[rng.integers(len(pieces))]
            text = text[:at] + piece * int(rng.integers(2)) + text[at + rng.integers(3) :]
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            warnings.simplefilter("ignore", fl.InputWarning)
            try:
                system = fl.fit(text, DATA, spread=1, exact=trial % 4 == 0).system
            except fl.InputError as error:
                assert str(error).startswith(("model: ", "data")) and len(str(error)) < 400, (text, error)
            else:
                assert np.isfinite(system.A.astype(float)).all(), text
                fitted += 1
    assert 100 < fitted < 1100


def test_a_fit_with_many_outliers_predicts_as_the_good_rows_do():
    rng = np.random.default_rng(0)
    t = rng.uniform(0, 10, 120)
    y = 2 + 3 * t + rng.uniform(-0.4, 0.4, 120) + np.r_[rng.choice([-5, 5], 6), np.zeros(114)]
    found, clean = (
        fl.fit("y = a + b*t", {"t": t[k:], "y": y[k:]}, spread=0.5, outliers=6 - k) for k in (0, 6)
    )
    assert found.least_spread == pytest.approx(minimax(np.vander(t[6:], 2), y[6:]))
    for number, expected in zip(found.predict({"t": [0, 12]}), clean.predict({"t": [0, 12]}), strict=True):
        for level in (0, 0.1234567, clean.height):
            assert number.cut(level) == pytest.approx(expected.cut(level))


def test_a_column_of_words_is_refused_with_the_way_to_fit_groups():
    with pytest.raises(fl.InputError, match=r"row 1, .*got 'A'\. If batch names groups"):
        fl.fit("y = a*batch", {"batch": ["A", "B"], "y": [1, 2]}, spread=1)
