"""What the labels of data frames say about a system: its names, and which rows and columns go together."""

import reprlib
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from fuzzylin.numbers.frames import DataFrame, LabelledColumns, aligned, frame_of, in_column_order, row_labels
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.headers import rhs_form, understood
from fuzzylin.syntax.remarks import warn

Names = Iterable[str] | None


def labelled(
    A: DataFrame, b: object, variables: Names, equations: Names
) -> tuple[LabelledColumns, Any, Names, Names]:
    """The arguments of `System` when `A` is a frame. Its labels give the names, and the order of `b`."""
    frame = frame_of(A)
    _warn_of_counting_columns(frame)
    if variables is None:
        variables = _names_in(frame.headers, [column.header for column in frame.columns])
    if frame.index is not None:
        equations = _names_of_rows(frame.index) if equations is None else equations
        b = _paired(b, frame.index)
    return frame, b, variables, equations


def _names_of_rows(index: Any) -> list[str] | None:
    return _names_in([str(label) for label in index], index)


def _names_in(texts: list[str], labels: Iterable[object]) -> list[str] | None:
    """The `texts` of the labels as names, or None if the labels are only pandas' own numbering.

    That numbering is 0, 1, 2, …, or whole numbers with repeats once frames have been concatenated.
    """
    are_repeats = len(set(texts)) < len(texts) and all(isinstance(own, int | np.integer) for own in labels)
    return None if are_repeats or texts == [str(at) for at in range(len(texts))] else texts


def _paired(b: Any, index: Any) -> Any:
    """`b` in the order of the rows of `A`: by label if it has them all, and otherwise by position.

    Pairing by position draws a warning if the labels differ, and either overlap or are names on both sides.
    """
    b = aligned(b, index)
    own = row_labels(b)
    if own is None or len(own) != len(index):
        return b
    ours, theirs = ([str(label) for label in labels] for labels in (index, own))
    overlaps = not set(ours).isdisjoint(theirs)
    if ours != theirs and (overlaps or (_names_of_rows(index) and _names_of_rows(own))):
        row = next(row for row, label in enumerate(ours) if label != theirs[row])
        doubt = (
            f"b, row {row + 1}: the indexes of A and b differ, so rows are paired by position: "
            f"{reprlib.repr(ours[row])} of A with {reprlib.repr(theirs[row])} of b. To pair them by label, "
            "use A.align(b, join='inner', axis=0). To keep this, pass b.to_numpy()."
        )
        warn([doubt])
    return b


def _warn_of_counting_columns(A: LabelledColumns) -> None:
    """Warn of a column such as "id" that seems only to count the rows, since it becomes an unknown too."""
    for header, (_, values, _) in zip(A.headers, A.columns, strict=True):
        is_label = len(A) > 1 and values.dtype.kind in "iu" and understood(header).sense == "label"
        if is_label and len(np.unique(values)) == len(A) and values.min() >= 0 and values.max() > 1:
            advice = "Drop it if so, or give the whole table to fuzzylin.read."
            warn([f"A, column {header!r}: read as an unknown, though it looks like labels. {advice}"])


def bounds_by_variable(bounds: DataFrame, variables: Sequence[str] | None) -> Array:
    """A frame of bounds as an array with a row (low, high) per variable, whichever way it was laid out."""
    frame, names = frame_of(bounds), set(variables or ())
    rows = [] if frame.index is None else [str(label) for label in frame.index]
    has_column_per_variable = set(frame.headers) == names or _low_and_high(rows)
    if _low_and_high(frame.headers) is None and set(rows) != names and has_column_per_variable:
        table = in_column_order(frame, variables or (), "bounds").T
        return np.asarray(table[:, _low_and_high(rows) or slice(None)])
    frame = frame_of(aligned(frame, variables, "bounds"))
    return frame.with_columns(_low_and_high(frame.headers) or range(len(frame.columns))).array("bounds")


def _low_and_high(labels: list[str]) -> list[int] | None:
    """The positions of low and of high, if these are two such labels."""
    form = rhs_form(labels) if len(labels) == 2 else None
    return list(form.columns) if form and form.senses == ("low", "high") else None
