"""NumPy's and pandas' containers, as the numbers that their owner sees in them."""

from __future__ import annotations

import reprlib
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.headers import rhs_form, understood
from fuzzylin.syntax.names import aligned
from fuzzylin.syntax.remarks import warn

if TYPE_CHECKING:
    from pandas import DataFrame, Index

_SHORT_FLOATS = (np.float16, np.float32)


def is_frame(thing: object) -> TypeGuard[DataFrame]:
    """Whether this looks like a DataFrame."""
    return hasattr(thing, "columns") and hasattr(thing, "iloc")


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
    """`values` with short floats widened, and pandas' containers as arrays. Times are refused."""
    if is_frame(values) and not all(
        dtype.kind in "iub" or dtype.name == "float64" for dtype in values.dtypes
    ):
        columns = [as_shown(values.iloc[:, at], what) for at in range(values.shape[1])]
        is_floats = all(column.dtype == float for column in columns)
        return np.column_stack([column if is_floats else column.astype(object) for column in columns])
    if hasattr(values, "to_numpy"):
        values = values.to_numpy()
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


def labels_of(index: Index) -> list[str] | None:
    """A DataFrame's labels, unless they are only pandas' own numbering, or what `concat` leaves of it."""
    labels = [str(label) for label in index]
    is_numbering = index.dtype.kind in "iu" and not index.is_unique
    return None if is_numbering or labels == [str(row) for row in range(len(labels))] else labels


def paired(b: Any, index: Index) -> Any:
    """`b` in the order of the rows of `A`: by label if it has them all, and otherwise by position."""
    b = aligned(b, index)
    if not hasattr(b, "iloc") or len(b) != len(index):
        return b
    ours, theirs = ([str(label) for label in labels] for labels in (index, b.index))
    overlaps = not set(ours).isdisjoint(theirs)
    if ours != theirs and (overlaps or (labels_of(index) and labels_of(b.index))):
        row = next(row for row, label in enumerate(ours) if label != theirs[row])
        doubt = (
            f"b, row {row + 1}: the indexes of A and b differ, so rows are paired by position: "
            f"{reprlib.repr(ours[row])} of A with {reprlib.repr(theirs[row])} of b. To pair them by label, "
            "use A.align(b, join='inner', axis=0). To keep this, pass b.to_numpy()."
        )
        warn([doubt])
    return b


def warn_of_labels(A: DataFrame) -> None:
    """Every column of `A` is an unknown, also one that only counts the rows."""
    for at, header in enumerate(map(str, A.columns)):
        if understood(header).sense == "label" and len(A) > 1 and A.dtypes.iloc[at].kind in "iu":
            column = A.iloc[:, at]
            if column.is_unique and column.min() >= 0 and column.max() > 1:
                advice = "Drop it if so, or give the whole table to fuzzylin.read."
                warn([f"A, column {header!r}: read as an unknown, though it looks like labels. {advice}"])


def bounds_by_variable(frame: DataFrame, variables: Sequence[str] | None) -> Array:
    """A frame of bounds with a row per variable, and low before high, whichever way it was laid out."""
    names = set(variables or ())
    rows, columns = ([str(label) for label in labels] for labels in (frame.index, frame.columns))
    if _ends(columns) is None and set(rows) != names and (set(columns) == names or _ends(rows)):
        frame, columns = frame.T, rows
    if ends := _ends(columns):
        frame = frame.iloc[:, ends]
    return np.asarray(as_shown(aligned(frame, variables, "bounds"), "bounds"))


def _ends(labels: list[str]) -> list[int] | None:
    form = rhs_form(labels) if len(labels) == 2 else None
    return list(form.columns) if form and form.senses == ("low", "high") else None
