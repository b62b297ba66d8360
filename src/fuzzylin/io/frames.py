"""A pandas DataFrame laid out as a table. pandas itself is never imported."""

import re
from typing import Any

import numpy as np

from fuzzylin.io.grid import Grid, label


def is_frame(thing: object) -> bool:
    """Whether this looks like a DataFrame."""
    return hasattr(thing, "columns") and hasattr(thing, "iloc")


def frame_grid(frame: Any, decimal: str | None) -> Grid:
    """The rows that are not all missing, numbered from 1. An index of text stands in for `name`."""
    kept = np.flatnonzero(frame.notna().any(axis=1).to_numpy())
    frame = frame.iloc[kept]
    # pandas makes up these headers for the columns that have none.
    headers = [
        "" if re.fullmatch(r"Unnamed: \d+", header) else header for header in map(label, frame.columns)
    ]
    columns = [_cells(frame.iloc[:, column]) for column in range(len(headers))]
    has_names = frame.index.dtype.kind not in "iu" or label(frame.index.name).casefold() == "name"
    if has_names and "name" not in map(str.casefold, headers):
        headers.append("name")
        columns.append(["" if name != name else name for name in frame.index.tolist()])
    return Grid(headers, columns, (kept + 1).tolist(), decimal)


def _cells(column: Any) -> Any:
    if column.dtype.kind in "fiu":
        floats = column.to_numpy(dtype=float, na_value=np.nan)
        if column.dtype.kind == "f" or not (abs(floats) >= 2**53).any():
            return floats
    return ["" if missing else cell for cell, missing in zip(column.tolist(), column.isna(), strict=True)]
