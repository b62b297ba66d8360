"""Arrays and data frames give the numbers that their owner sees in them."""

import io
from datetime import timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import sparse

import fuzzylin as fl
from fuzzylin.syntax.remarks import InputWarning
from fuzzylin.system.model import in_arithmetic

pytestmark = pytest.mark.filterwarnings("error::fuzzylin.syntax.remarks.InputWarning")

A = pd.DataFrame({"x": [1.0, 0.0, 1.0], "y": [0.0, 1.0, 1.0]})
DAYS = pd.date_range("2024-03-01", periods=9)


def peaks(system):
    return system.b.corners[1].tolist()


@pytest.mark.parametrize(
    ("ours", "theirs"), [(range(3), range(1, 4)), (DAYS[:3], DAYS[1:4]), (DAYS[:3], DAYS[6:])]
)
def test_shifted_indexes_are_paired_by_position_with_a_warning(ours, theirs):
    with pytest.warns(InputWarning, match=r"row 1: .*paired by position.*A\.align"):
        assert peaks(fl.System(A.set_axis(ours), pd.Series([1, 2, 3], theirs))) == [1, 2, 3]


@pytest.mark.parametrize("index", [range(3), DAYS[:3]])
def test_a_sorted_index_is_followed(index):
    b = pd.Series([3, 1, 2], index)
    assert peaks(fl.System(A.set_axis(index), b.sort_values())) == [3, 1, 2]


def test_a_sorted_or_concatenated_table_is_read_with_its_index():
    table = A.assign(rhs=[3, 1, 2]).sort_values("rhs")
    system = fl.read(pd.read_csv(io.StringIO(table.to_csv())))
    assert (system.variables, peaks(system)) == (("x", "y"), [1, 2, 3])
    twice = pd.concat([table, table])
    assert peaks(fl.System(twice[["x", "y"]], twice["rhs"])) == [1, 2, 3] * 2


@pytest.mark.parametrize(
    "bounds",
    [
        pd.DataFrame({"x": [0, 1], "y": [2, 3]}),
        pd.DataFrame({"y": [3, 2], "x": [1, 0]}, index=["max", "min"]),
        pd.DataFrame([[0, 2], [1, 3]], index=["low", "high"]),
        pd.DataFrame({"upper": [3, 1], "lower": [2, 0]}, index=["y", "x"]),
    ],
)
def test_a_frame_of_bounds_is_read_by_its_labels(bounds):
    assert fl.System(A, [1, 2, 3], bounds=bounds).bounds.tolist() == [[0, 1], [2, 3]]


def test_a_frame_of_right_hand_sides_is_read_by_its_headers():
    b = pd.DataFrame({"id": [1, 2, 3], "sd": [1, 2, 0], "mean": [5, 6, 7]})
    assert list(fl.System(A, b).b) == [fl.gaussian(5, 1), fl.gaussian(6, 2), fl.crisp(7)]


def test_a_column_of_A_that_counts_the_rows_draws_a_warning():
    with pytest.warns(InputWarning, match="column 'id'"):
        fl.System(A.assign(id=[1, 2, 3]), [1, 2, 3])


@pytest.mark.parametrize("unit", ["ns", "s"])
def test_a_duration_is_refused(unit):
    times = pd.Series(np.array([1, 2, 3], f"m8[{unit}]"))
    for make in (
        lambda: fl.System(A, times),
        lambda: fl.System(A, list(times.to_numpy())),
        lambda: fl.System(times.to_numpy()[:, None], [1, 2, 3]),
        lambda: fl.System(A.assign(t=times), [1, 2, 3]),
        lambda: fl.read(A.assign(rhs=times)),
        lambda: fl.read(A.assign(elapsed=times, rhs=1)),
    ):
        with pytest.raises(fl.InputError, match=r"date|duration"):
            make()


def test_a_short_float_is_the_decimal_that_it_prints_as():
    short = np.array([0.1, 0.2, 0.3], np.float32)
    assert fl.solve(A, short).height == 1
    for system in (
        fl.System(short[:, None], list(short)),
        fl.System(sparse.csr_array(short[:, None]), pd.Series(short)),
        fl.System(pd.DataFrame({"x": short, "y": 1.0}), pd.DataFrame({"low": short, "high": 1.0})),
        fl.read(pd.DataFrame({"x": short, "rhs": pd.array(short, dtype="Float32")})),
    ):
        first = system.A @ np.eye(system.shape[1])[0]
        assert first.tolist() == peaks(system) == [0.1, 0.2, 0.3]


def test_a_sparse_integer_keeps_every_digit():
    system = fl.System(sparse.csr_array(np.array([[2**53 + 1, 0]])), [1])
    assert in_arithmetic(system, True).A.tolist() == [[2**53 + 1, 0]]


def test_a_row_with_a_missing_label_is_kept():
    named = A.set_axis(pd.Index(["a", pd.NA, "c"], dtype="string"))
    assert fl.read(named.assign(rhs=1)).equations == ("a", "eq2", "c")
    assert fl.System(A.set_axis(pd.Index([0, pd.NA, 2], dtype="Int64")), [1, 2, 3]).shape == (3, 2)


def test_a_sparse_array_of_three_dimensions_is_refused():
    try:
        cube = sparse.coo_array(np.ones((2, 2, 2)))
    except (TypeError, ValueError):
        pytest.skip("this SciPy has no such arrays")
    with pytest.raises(fl.InputError, match=r"shape \(2, 2, 2\)"):
        fl.System(cube, [1, 2])


def _record_batch(columns):
    return pa.RecordBatch.from_pydict(columns)


LIBRARIES = pytest.mark.parametrize(
    "frame", [pd.DataFrame, pl.DataFrame, pl.LazyFrame, pa.table, _record_batch]
)


@LIBRARIES
def test_every_library_gives_the_same_system(frame):
    system = fl.System(
        frame({"x": [1, 0], "y": [0.5, 1.0]}),
        frame({"tolerance": [1, 2], "value": [10.0, 20.0]}),
        bounds=frame({"unknown": ["y", "x"], "high": [3, 1], "low": [2, 0]}),
    )
    assert (system.variables, system.A.tolist()) == (("x", "y"), [[1, 0.5], [0, 1]])
    assert list(system.b) == [fl.triangular(9, 10, 11), fl.triangular(18, 20, 22)]
    assert system.bounds.tolist() == [[0, 1], [2, 3]]


@LIBRARIES
def test_a_column_of_names_orders_new_right_hand_sides(frame):
    system = fl.System(np.eye(2), [0, 0], equations=["first", "second"])
    assert peaks(fl.solve(system).with_rhs(frame({"name": ["second", "first"], "value": [2, 1]})).system) == [
        1,
        2,
    ]


@LIBRARIES
def test_the_headers_of_points_are_matched_with_the_unknowns(frame):
    X = fl.solve(np.eye(2), [(0, 1, 2), (0, 4, 8)], variables=["x", "y"])
    points = frame({"y": [4, 2], "x": [1.0, 1.0]})
    assert X.membership(points).tolist() == [1, 0.5]
    assert X.cut(0.75).contains(points).tolist() == [True, False]


@LIBRARIES
def test_a_table_with_gaps_is_read_from_every_library(frame):
    streams = {"stream": ["a", "b", None], "from": [None, "n", None], "to": ["n", None, None]}
    system = fl.read(frame(streams | {"value": [10, None, None], "tolerance": ["10%", None, None]}))
    assert fl.solve(system).ranges([0]).reshape(2, 2).tolist() == [[9, 11], [9, 11]]


@LIBRARIES
def test_a_fit_takes_every_library(frame):
    fitted = fl.fit("y = a + b*t", frame({"t": [0, 1, 2], "y": [1.0, 3.0, 5.0]}), spread=0.5)
    np.testing.assert_allclose(fitted.best, [1, 2])


@LIBRARIES
def test_every_library_keeps_long_integers_and_decimals_and_refuses_times(frame):
    exact = fl.System(frame({"x": [2**53 + 1], "y": [Decimal("0.1")], "z": [0.5]}), [1])
    assert in_arithmetic(exact, True).A.tolist() == [[2**53 + 1, Fraction(1, 10), Fraction(1, 2)]]
    with pytest.raises(fl.InputError, match="column 't': expected numbers, got dates"):
        fl.System(frame({"t": [timedelta(1)]}), [1])
    with pytest.raises(fl.InputError, match="row 2, column 1"):
        fl.System(frame({"x": [1, None]}), [1, 2])


@pytest.mark.parametrize("series", [pd.Series, pl.Series, pa.array, lambda cells: pa.chunked_array([cells])])
def test_a_series_of_any_library_gives_right_hand_sides(series):
    assert peaks(fl.System(A, series(["1 ± 1", "(1, 2, 3)", "3"]))) == [1, 2, 3]
    assert peaks(fl.System(A, series(np.array([0.1, 0.2, 0.3], np.float32)))) == [0.1, 0.2, 0.3]


@pytest.mark.parametrize("index", [["year", "stream"], "year", "stream", ["year", "from", "to"]])
def test_the_named_levels_of_an_index_are_columns_of_a_stream_table(index):
    rows = [
        (year, *stream, year - 2000, 1)
        for year in (2020, 2021)
        for stream in (("a", "", "n"), ("b", "n", ""))
    ]
    table = pd.DataFrame(rows, columns=["year", "stream", "from", "to", "value", "tolerance"])
    system = fl.read(table.set_index(index))
    assert set(system.variables) == {"a[2020]", "b[2020]", "a[2021]", "b[2021]"}
    assert fl.solve(system).marginal("b[2021]").support == (20, 22)
