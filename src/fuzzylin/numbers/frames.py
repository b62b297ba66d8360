"""Data frames of any library, as columns of NumPy arrays.

pandas, polars and Arrow are all read through narwhals into `LabelledColumns`, so the code above this module
cannot treat them differently. narwhals is imported only once a frame has been given.
"""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, TypeAlias

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import EXACT_INTEGERS, Array

if TYPE_CHECKING:
    from narwhals import Series

DataFrame: TypeAlias = Any
"""A data frame of pandas, polars or Arrow, or of another library that narwhals knows."""


_SHORT_FLOATS = (np.float16, np.float32)


class FrameColumn(NamedTuple):
    """One column. A missing cell is NaN among floats, and None among objects.

    Integers and truth values keep their own dtype only if no cell is missing.
    """

    header: object
    values: Array
    kind: Literal["time", "category", "plain"] = "plain"


@dataclass(frozen=True)
class LabelledColumns:
    """Columns of one length. Only pandas has an `index`, which labels the rows."""

    columns: Sequence[FrameColumn]
    length: int
    index: Any = None

    def __len__(self) -> int:
        return self.length

    @property
    def headers(self) -> list[str]:
        return [str(column.header) for column in self.columns]

    def has_labels_of(self, other: LabelledColumns) -> bool:
        """Whether both have the same headers and, where both have one, the same index."""
        rows_agree = self.index is None or other.index is None or self.index.equals(other.index)
        return rows_agree and self.headers == other.headers

    def with_columns(self, positions: Iterable[int]) -> LabelledColumns:
        """The columns at these positions, in this order."""
        return LabelledColumns([self.columns[at] for at in positions], self.length, self.index)

    def with_rows(self, positions: Sequence[int]) -> LabelledColumns:
        """The rows at these positions, in this order."""
        rows = np.asarray(positions, dtype=int)
        columns = [column._replace(values=column.values[rows]) for column in self.columns]
        return LabelledColumns(columns, len(rows), None if self.index is None else self.index[rows])

    def with_values(self, table: Array) -> LabelledColumns:
        """The same labels on the columns of another table."""
        pairs = zip(self.columns, table.T, strict=True)
        return LabelledColumns(
            [FrameColumn(column.header, values) for column, values in pairs], len(table), self.index
        )

    def array(self, what: str) -> Array:
        """The whole table as one array: of floats if they lose nothing, and otherwise of objects."""
        for column in self.columns:
            if column.kind == "time":
                raise InputError(
                    f"{what}, column {str(column.header)!r}: expected numbers, got dates or durations. "
                    "Divide a duration by its unit, such as one hour."
                )
        are_floats = all(fits_floats(column.values) for column in self.columns)
        table = np.empty((self.length, len(self.columns)), float if are_floats else object, order="F")
        for at, column in enumerate(self.columns):
            table[:, at] = column.values
        return np.ascontiguousarray(table)


def is_frame(thing: object) -> bool:
    """Whether this is a data frame. No library is imported to find out."""
    kind = type(thing)
    return kind is LabelledColumns or (
        hasattr(kind, "columns") and (hasattr(kind, "iloc") or hasattr(kind, "schema"))
    )


def frame_of(given: DataFrame) -> LabelledColumns:
    """The columns of a data frame. A lazy frame is computed."""
    if isinstance(given, LabelledColumns):
        return given
    import narwhals.stable.v2 as nw

    headers = None
    if hasattr(given, "set_axis"):
        # narwhals needs distinct headers. Those of pandas may repeat, or be numbers or pairs.
        headers = list(given.columns)
        given = given.copy(deep=False)
        given.columns = [str(at) for at in range(len(headers))]
    try:
        table = nw.from_native(given, pass_through=True)
        if not isinstance(table, nw.DataFrame | nw.LazyFrame):
            table = nw.from_arrow(given, backend="pyarrow")  # such as a record batch
        table = table.collect() if isinstance(table, nw.LazyFrame) else table
    except (TypeError, ImportError, nw.exceptions.NarwhalsError) as error:
        raise InputError(f"the data frame {type(given).__name__} cannot be read: {error}") from None
    pairs = zip(headers or table.columns, table.iter_columns(), strict=True)
    return LabelledColumns([_column(*pair) for pair in pairs], len(table), nw.maybe_get_index(table))


def column_of(header: object, given: object) -> FrameColumn:
    """A series or an index of any library, a NumPy array, a list or a single value, as a column."""
    if hasattr(given, "to_numpy"):
        import narwhals.stable.v2 as nw

        if hasattr(given, "to_series"):  # a pandas index
            given = given.to_series()
        elif hasattr(given, "categories"):  # a pandas categorical
            given = nw.dependencies.get_pandas().Series(given)
        elif hasattr(given, "buffers"):  # an Arrow array
            given = nw.dependencies.get_pyarrow().chunked_array([given])
        series = nw.from_native(given, series_only=True, pass_through=True)
        if isinstance(series, nw.Series):
            return _column(header, series)
    if hasattr(given, "dtype") and (array := np.asarray(given)).ndim == 1 and array.dtype.kind == "f":
        return FrameColumn(header, widened(np.ma.filled(np.ma.asarray(given, dtype=array.dtype), np.nan)))
    if np.ma.isMaskedArray(given):
        given = np.ma.asarray(given).tolist()
    is_single = isinstance(given, str) or not isinstance(given, Iterable)
    return FrameColumn(header, _objects([given] if is_single else list(given)))  # type: ignore[call-overload]


def _column(header: object, series: Series[Any]) -> FrameColumn:
    import narwhals.stable.v2 as nw

    dtype = series.dtype
    if dtype.is_float():
        return FrameColumn(header, widened(series.to_numpy()))
    gaps = np.asarray(series.is_null().to_numpy(), dtype=bool)
    if (dtype.is_integer() or dtype == nw.Boolean) and dtype != nw.Int128 and not gaps.any():
        return FrameColumn(header, series.to_numpy())
    values = _objects(series.to_list())
    values[gaps] = None
    if dtype.is_temporal():
        return FrameColumn(header, values, "time")
    return FrameColumn(header, values, "category" if dtype in (nw.Categorical, nw.Enum) else "plain")


def _objects(cells: Sequence[object]) -> Array:
    """One entry for each cell, even where the cells are tuples."""
    return np.fromiter(cells, dtype=object, count=len(cells))


def fits_floats(values: Array) -> bool:
    """Whether an array holds numbers that floats represent exactly."""
    kind = values.dtype.kind
    return kind in "fb" or (kind in "iu" and not (abs(values.astype(float)) >= EXACT_INTEGERS).any())


def widened(array: Array) -> Array:
    """Short floats as the decimals that they print as. Plain widening makes 0.1 into 0.10000000149.

    >>> widened(np.array([0.1], dtype=np.float32)).tolist()
    [0.1]
    """
    if array.dtype.type not in _SHORT_FLOATS:
        return array
    distinct, places = np.unique(array.ravel(), return_inverse=True)
    return np.asarray(distinct.astype(str).astype(float)[places]).reshape(array.shape)


def as_shown(values: object, what: str) -> Any:
    """A frame, a series or an array as the numbers that it prints as, which NumPy's own casts may not give.

    Short floats are `widened`. Dates and durations are refused, since NumPy would take them for integers.
    """
    if is_frame(values):
        return frame_of(values).array(what)
    if hasattr(values, "to_numpy"):
        values = np.asarray(values)
    if isinstance(values, list | tuple):
        is_plain = {float, int, str}.issuperset(map(type, values))
        return values if is_plain else [as_shown(value, what) for value in values]
    if isinstance(values, np.ndarray | np.generic) and not np.ma.is_masked(values):
        if values.dtype.kind in "mM":
            raise InputError(
                f"{what}: expected numbers, got dates or durations ({values.dtype}). Divide a duration by "
                "its unit, as in t / np.timedelta64(1, 'h')."
            )
        if values.dtype.type in _SHORT_FLOATS:
            return widened(np.asarray(values))[()]
    return values


def row_labels(thing: object) -> Any:
    """The index of a pandas series or of a `LabelledColumns`, and None for anything that has none."""
    return (
        getattr(thing, "index", None)
        if isinstance(thing, LabelledColumns) or hasattr(thing, "iloc")
        else None
    )


def aligned(given: Any, names: Iterable[object] | None, what: str = "b") -> Any:
    """A frame or a series whose rows carry these names, in their order. Anything else stays as it is.

    The names stand in pandas' index, or in a column of their own, which is then dropped.
    """
    given = frame_of(given) if is_frame(given) else given
    if names is None or (row_labels(given) is None and not isinstance(given, LabelledColumns)):
        return given
    wanted = [str(name) for name in names]
    for at, column in enumerate(given.columns if isinstance(given, LabelledColumns) else ()):
        is_text = column.values.dtype == object and all(isinstance(cell, str) for cell in column.values)
        if is_text and (order := _order(column.values, wanted, f"{what}, row")):
            others = given.with_columns(other for other in range(len(given.columns)) if other != at)
            return LabelledColumns(others.columns, len(others)).with_rows(order)
    labels = row_labels(given)
    order = None if labels is None else _order(labels, wanted, f"{what}, row")
    if order is None:
        return given
    return given.with_rows(order) if isinstance(given, LabelledColumns) else given.iloc[order]


def in_column_order(points: Any, names: Sequence[str], what: str) -> Any:
    """A frame of points, or a series that is one point, with its coordinates in the order of `names`."""
    if is_frame(points):
        frame = frame_of(points)
        order = _order([column.header for column in frame.columns], names, f"{what}, column")
        return (frame if order is None else frame.with_columns(order)).array(what)
    labels = row_labels(points)
    order = None if labels is None else _order(labels, names, f"{what}, column")
    return points if order is None else points.iloc[order]


def _order(labels: Sequence[object] | Array, names: Sequence[str], place: str) -> list[int] | None:
    """Where each name stands among the labels, or None if the labels are not these names."""
    positions = {str(label): at for at, label in enumerate(labels)}
    if len(labels) == len(positions) and set(names) == set(positions):
        return [positions[name] for name in names]
    if len(labels) != len(names):
        return None
    # The caller will now pair by position. That is surely wrong if one of the names stands somewhere else.
    for at, (label, name) in enumerate(zip(labels, names, strict=True)):
        if isinstance(label, str) and label != name and name in positions:
            raise InputError(
                f"{place} {at + 1}: expected the label {name!r}, got {reprlib.repr(label)}. Give it all "
                "the names, in any order, or none."
            )
    return None
