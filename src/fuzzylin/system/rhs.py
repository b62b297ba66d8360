"""Right-hand sides and bounds, from the many forms in which users give them."""

import re
import reprlib
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.kinds import CORNER_PLACES, checked_corners
from fuzzylin.numbers.scalars import Array, finite, fraction, fractions, number_array, scalar, show

_CORNER_HEADERS = (("low", "high"), ("low", "peak", "high"), ("low", "corelow", "corehigh", "high"))
_TOLERANCE_HEADERS = ("value", "tolerance")


def checked_column(b: Any, place: Callable[[int], str] = lambda row: f"b, row {row + 1}") -> FuzzyColumn:
    """The fuzzy numbers that `b` stands for. `place` names a row in an error."""
    if isinstance(b, FuzzyColumn):
        return b
    if (
        isinstance(b, str | bytes | Mapping | set)
        or not isinstance(b, Iterable)
        or getattr(b, "ndim", 1) == 0
    ):
        raise InputError(f"b: expected a sequence with an entry per equation, got {reprlib.repr(b)}.")
    if hasattr(b, "columns") and hasattr(b, "iloc"):
        b = _by_headers(b, place)
    items = b.to_numpy() if hasattr(b, "to_numpy") else b if isinstance(b, np.ndarray) else list(b)
    table = _plain_table(items)
    if table is None:
        return FuzzyColumn.of(_checked_item(item, place, row) for row, item in enumerate(items))
    corners = table.T[list(CORNER_PLACES[table.shape[1]])]
    low, core_low, core_high, high = corners
    valid = (low <= core_low) & (core_low <= core_high) & (core_high <= high)
    for row in np.flatnonzero(~valid)[:1]:
        _checked_item(table[row], place, row)
    if not np.isfinite(table).all():
        valid = ((low > -np.inf) | (core_low == -np.inf)) & ((high < np.inf) | (core_high == np.inf))
        for row in np.flatnonzero(~valid | (core_low == np.inf) | (core_high == -np.inf))[:1]:
            _checked_item(table[row], place, row)
    return FuzzyColumn(corners)


def _by_headers(frame: Any, place: Callable[[int], str]) -> Any:
    """A DataFrame's corners. Its columns count by name if they are named as a table's, else by position."""
    keys = [re.sub(r"[\s_-]", "", str(header)).casefold() for header in frame.columns]
    for form in (*_CORNER_HEADERS, _TOLERANCE_HEADERS):
        if sorted(keys) == sorted(form):
            ordered = frame.iloc[:, [keys.index(key) for key in form]]
            return _around(ordered, place) if form == _TOLERANCE_HEADERS else ordered
    if "tolerance" in keys:
        raise InputError(f"b: expected the columns value and tolerance alone, got {reprlib.repr(keys)}.")
    return frame


def _around(frame: Any, place: Callable[[int], str]) -> Array:
    """The corners of value ± tolerance, in fractions, so that 0.3 ± 0.1 ends at 0.2."""
    table = number_array(frame.to_numpy(), "b")
    for row in np.flatnonzero(~finite(table).all(axis=1) | (table[:, 1] < 0))[:1]:
        got = " ± ".join(map(show, table[row]))
        raise InputError(f"{place(row)}: expected a finite value and a tolerance of 0 or more, got {got}.")
    values, tolerances = fractions(table).T
    return np.column_stack([values - tolerances, values, values + tolerances])


def _plain_table(items: Any) -> Array | None:
    """`items` as floats with one to four columns, if they are no more than that."""
    if np.ma.is_masked(items):
        raise InputError("b: expected a number in every place, got masked entries.")
    if isinstance(items, list) and any(isinstance(item, str | FuzzyNumber) for item in items):
        return None
    try:
        table = number_array(items, "b", copy=False)
    except InputError:
        return None
    table = table[:, None] if table.ndim == 1 else table
    return table if table.dtype == float and table.ndim == 2 and table.shape[1] in CORNER_PLACES else None


def _checked_item(item: Any, place: Callable[[int], str], row: int) -> Any:
    try:
        if isinstance(item, str):
            from fuzzylin.system.text import number

            return number(item)
        if not isinstance(item, FuzzyNumber):
            return checked_corners(list(item) if isinstance(item, list | tuple | np.ndarray) else [item])
        if item.height != 1:
            raise InputError(f"expected a fuzzy number of height 1, got height {float(item.height):.6g}.")
        return item
    except InputError as error:
        raise InputError(f"{place(row)}: {error}") from None


def checked_bounds(bounds: Any, count: int, name: Callable[[int], str]) -> Array:
    """Unrounded bounds with a row per variable, from None, one (low, high) or `count` of them."""
    if bounds is None:
        return np.full((count, 2), [-np.inf, np.inf])
    try:
        pairs = np.array(bounds, dtype=object)
    except ValueError:
        pairs = np.empty(0)
    if pairs.shape not in ((2,), (1, 2), (count, 2)):
        raise InputError(f"bounds: expected one (low, high) or {count} of them, got {reprlib.repr(bounds)}.")
    pairs = pairs.reshape(-1, 2)
    for row, pair in enumerate(pairs):
        where = "bounds" if len(pairs) < count else f"bounds of {name(row)}"
        low = -np.inf if pair[0] is None else scalar(pair[0], where)
        high = np.inf if pair[1] is None else scalar(pair[1], where)
        if type(low) is not type(high):
            low, high = fraction(low), fraction(high)
        if low > high or low == np.inf or high == -np.inf:
            raise InputError(
                f"{where}: got ({show(low)}, {show(high)}). Expected low ≤ high, with a number between."
            )
        pair[:] = low, high
    return np.broadcast_to(pairs, (count, 2)).copy()
