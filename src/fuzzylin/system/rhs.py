"""Right-hand sides and bounds, from the many forms in which users give them."""

from __future__ import annotations

import reprlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.frames import LabelledColumns, as_shown, frame_of, is_frame
from fuzzylin.numbers.kinds import CORNER_PLACES, checked_corners, gaussian
from fuzzylin.numbers.scalars import (
    EXACT_INTEGERS,
    MAX_EXPONENT,
    Array,
    Scalar,
    finite,
    fraction,
    fractions,
    number_array,
    scalar,
    show,
)
from fuzzylin.numbers.uncertain import correlation_doubts, from_uncertain, is_uncertain
from fuzzylin.syntax.headers import SPREADS, is_variation, rhs_form, understood
from fuzzylin.syntax.remarks import warn
from fuzzylin.syntax.spreads import percent_of_variation


def checked_column(b: object, place: Callable[[int], str] = lambda row: f"b, row {row + 1}") -> FuzzyColumn:
    """The fuzzy numbers that `b` stands for. `place` names a row in an error."""
    if is_frame(b):
        b = _by_headers(frame_of(b), place)
    if isinstance(b, FuzzyColumn):
        return b
    if (
        isinstance(b, str | bytes | Mapping | set)
        or not isinstance(b, Iterable)
        or getattr(b, "ndim", 1) == 0
    ):
        raise InputError(f"b: expected a sequence with an entry per equation, got {reprlib.repr(b)}.")
    items = as_shown(b if isinstance(b, np.ndarray) or hasattr(b, "to_numpy") else list(b), "b")
    table = _plain_table(items)
    if table is None:
        warn(correlation_doubts(items, place))
        return FuzzyColumn.of(_checked_item(item, place, row) for row, item in enumerate(items))
    corners = table.T[list(CORNER_PLACES[table.shape[1]])]
    low, core_low, core_high, high = corners
    # The rows are tested all at once. Checking a bad one again by itself raises the error that describes it.
    is_ordered = (low <= core_low) & (core_low <= core_high) & (core_high <= high)
    if not is_ordered.all():
        row = int(np.argmin(is_ordered))
        _checked_item(table[row], place, row)
    if not np.isfinite(table).all():  # a side may be infinite only from foot to top, and only outward
        is_valid = ((low > -np.inf) | (core_low == -np.inf)) & ((high < np.inf) | (core_high == np.inf))
        is_valid &= (core_low < np.inf) & (core_high > -np.inf)
        if not is_valid.all():
            row = int(np.argmin(is_valid))
            _checked_item(table[row], place, row)
    return FuzzyColumn(corners)


def around(values: Array, spreads: Array, kind: str, place: Callable[[int], str]) -> FuzzyColumn:
    """Each value ± its spread: a triangle if `kind` is "tolerance", and a Gaussian if it is "sd".

    A spread of 0 gives a crisp number.
    """
    if kind == "tolerance":
        with suppress(OverflowError):  # checking in floats is much faster, and enough for ordinary numbers
            column = FuzzyColumn(np.array([values - spreads, values, values, values + spreads]))
            if (abs(column.corners) < 10.0**MAX_EXPONENT).all() and (spreads.astype(float) >= 0).all():
                return column
        return checked_column(np.column_stack([values - spreads, values, values + spreads]), place)
    pairs = zip(values.tolist(), spreads.tolist(), strict=True)
    return FuzzyColumn.of(gaussian(value, sd) if sd else (value,) * 4 for value, sd in pairs)


def _by_headers(frame: LabelledColumns, place: Callable[[int], str]) -> Array | FuzzyColumn:
    """A frame as `b`. Its columns count by their headers, such as low and high, or else by their order."""
    headers = frame.headers
    meanings, form = [understood(header) for header in headers], rhs_form(headers)
    other_senses = (
        meaning.sense for at, meaning in enumerate(meanings) if not form or at not in form.columns
    )
    if not form or not {"name", "label", "note"}.issuperset(other_senses):  # the order of the columns counts
        if any(meaning.sense in SPREADS for meaning in meanings):
            got = reprlib.repr(headers)
            raise InputError(
                f"b: expected the columns value and tolerance alone, or value and sd, got {got}."
            )
        return frame.array("b")
    ordered, units = frame.with_columns(form.columns).array("b"), [meanings[at].unit for at in form.columns]
    last = headers[form.columns[-1]]
    is_percent = form.senses[-1] in SPREADS and (units[0] != units[1] == "%" or is_variation(last))
    units_differ = len(set(units) - {""}) > 1 or (units[-1] and not units[0])
    if units_differ and not is_percent:
        raise InputError(f"b: expected columns in one unit, got {reprlib.repr(headers)}.")
    if form.senses[-1] not in SPREADS:
        return ordered
    values, spreads = _values_and_spreads(ordered, place)
    percent, doubts = percent_of_variation(last, units[1], spreads) if is_variation(last) else (1, [])
    warn(f"b, column {last!r}: {doubt}" for doubt in doubts)
    spreads = spreads * abs(values) * percent / 100 if is_percent else spreads
    return around(values, spreads, form.senses[1], place)


def _values_and_spreads(pairs: Array, place: Callable[[int], str]) -> Array:
    """The two columns of `pairs`, checked. They are fractions, so that 0.3 ± 0.1 ends at exactly 0.2."""
    table = number_array(pairs, "b")
    is_bad = ~finite(table).all(axis=1) | (table[:, 1] < 0)
    if is_bad.any():
        row = int(np.argmax(is_bad))
        got = " ± ".join(map(show, table[row]))
        raise InputError(f"{place(row)}: expected a finite value and a tolerance of 0 or more, got {got}.")
    return fractions(table).T


def _plain_table(items: Array | list[object]) -> Array | None:
    """`items` as an array of floats with one to four columns, or None if they are anything else."""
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


def _checked_item(item: object, place: Callable[[int], str], row: int) -> FuzzyNumber | Sequence[Scalar]:
    """One entry of `b`, as a fuzzy number or as the four corners of a trapezoid."""
    try:
        if isinstance(item, str):
            from fuzzylin.syntax.lone_number import number_and_doubts  # the parser loads only when needed

            number, doubts = number_and_doubts(item)
            warn(doubts)
            return number
        if is_uncertain(item):
            return from_uncertain(item)
        if not isinstance(item, FuzzyNumber):
            return checked_corners(list(item) if isinstance(item, list | tuple | np.ndarray) else [item])
        if item.height != 1:
            raise InputError(f"expected a fuzzy number of height 1, got height {float(item.height):.6g}.")
        return item
    except InputError as error:
        raise InputError(f"{place(row)}: {error}") from None


def checked_bounds(bounds: object, count: int, name: Callable[[int], str]) -> Array:
    """Unrounded bounds with a row per variable, from None, one (low, high) or `count` of them.

    Valid floats are taken in one step. Anything else is checked pair by pair, so that an error can `name` its
    variable.
    """
    if bounds is None:
        return np.full((count, 2), [-np.inf, np.inf])
    shown = np.array(bounds) if _are_float_pairs(bounds) else as_shown(bounds, "bounds")
    if (
        type(shown) is np.ndarray
        and shown.dtype == float
        and shown.shape == (count, 2)
        and _are_intervals(shown)
    ):
        return np.array(shown)
    try:
        pairs = np.array(shown, dtype=object)
    except ValueError:
        pairs = np.empty(0)
    if pairs.shape not in ((2,), (1, 2), (count, 2)):
        raise InputError(f"bounds: expected one (low, high) or {count} of them, got {reprlib.repr(bounds)}.")
    pairs = pairs.reshape(-1, 2)
    if all(end is None or type(end) is float or _is_small_int(end) for end in pairs.flat):
        floats = np.where(np.equal(pairs, np.array(None)), [-np.inf, np.inf], pairs).astype(float)
        if _are_intervals(floats):
            return np.broadcast_to(floats, (count, 2)).copy()
    for row, pair in enumerate(pairs):
        pair[:] = _checked_pair(pair, "bounds" if len(pairs) < count else f"bounds of {name(row)}")
    return np.broadcast_to(pairs, (count, 2)).copy()


def _checked_pair(pair: Array, where: str) -> tuple[Scalar, Scalar]:
    """One (low, high), in which None is an open end."""
    low = -np.inf if pair[0] is None else scalar(pair[0], where)
    high = np.inf if pair[1] is None else scalar(pair[1], where)
    if type(low) is not type(high):
        low, high = fraction(low), fraction(high)  # so that 0.1 is not above 1/10
    if low > high or low == np.inf or high == -np.inf:
        raise InputError(
            f"{where}: got ({show(low)}, {show(high)}). Expected low ≤ high, with a number between."
        )
    return low, high


def _is_small_int(value: object) -> bool:
    return type(value) is int and abs(value) < EXACT_INTEGERS


def _are_float_pairs(bounds: object) -> bool:
    """Whether this is a list of pairs of Python numbers that NumPy can take as floats in one step."""
    if type(bounds) is not list or set(map(type, bounds)) != {tuple} or set(map(len, bounds)) != {2}:
        return False
    ends = list(chain.from_iterable(bounds))
    kinds = set(map(type, ends))
    if kinds not in ({float}, {float, int}):
        return False
    return all(abs(end) < EXACT_INTEGERS for end in ends if type(end) is int)


def _are_intervals(pairs: Array) -> bool:
    low, high = pairs.T
    return bool(((low <= high) & (low < np.inf) & (high > -np.inf)).all())
