"""The role of a column of numbers outside the right-hand side.

Nearly always it holds the coefficients of an unknown. But tables also number their rows, carry dates, or
have a spare tolerance. To drop a real unknown would change the answer in silence. So a column is set aside
only when its header and its numbers both say so. If just one does, it stays an unknown, with a warning.
"""

import re
from typing import NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.grids.cell_kinds import is_counting, plain_floats
from fuzzylin.io.grids.grid import Grid
from fuzzylin.io.grids.header_row import EXPECTED
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.headers import RHS_SENSES, SPREADS, Form, is_surely_label, misspelt_part, understood

SYMBOL = re.compile(r"[^\W\d_]{1,2}[_.]?\d*'*")
"""A header that is written as mathematics writes an unknown: x, Fe, y_2 or z'."""

OVERRIDE = "List the unknowns with --unknowns (unknowns= in Python)"
"""The advice that ends each message about a column's role."""

_LEAST_CODE = 100  # under a header such as "sample", smaller whole numbers may be coefficients
_INDICES = ("i", "n", "N")
_SLOPES = ("slope", "rate", "trend", "gain", "alpha", "beta", "gamma", "theta", "linear", "steigung", "pente")
_INTERCEPTS = ("intercept", "const", "constant", "offset", "baseline")
_COUNTERS = ("yr", "seq", "sequence", "order", "step", "entry", "record", "rank", "period")
_WEIGHTS = ("weight", "weights", "count", "replicates", "confidence", "active", "enabled", "use", "include")
_YEARS = (1900, 2100)
# These words for a spread are common names of unknowns too.
_ALSO_NAMES = ("error", "err", "sigma", "σ", "se", "pm", "cv", "margin", "spread")


class Verdict(NamedTuple):
    """`role` is "unknown", or what the column is set aside as. `doubt` is any warning about it."""

    role: str
    doubt: str = ""


UNKNOWN, LABELS, NUMBERING = Verdict("unknown"), Verdict("labels"), Verdict("row numbers")


def role_of_numbers(grid: Grid, column: int, form: Form) -> Verdict:
    """The role of a column that holds no text. `form` is the table's right-hand side."""
    header = grid.headers[column]
    sense, is_symbol = understood(header).sense, SYMBOL.fullmatch(header) is not None
    follows_rhs = column > max(form.columns) and min(form.columns) > 0
    if not form.is_standard:
        _refuse_part_of_rhs(grid, column, form)
    if grid.first_filled(column) is None:
        return _doubtful_unknown("it is empty") if header.isalpha() and not is_symbol else UNKNOWN
    if follows_rhs and not all(grid.headers[max(form.columns) : column]) and _has_unknown_before(grid, form):
        return _doubtful_unknown("an empty column separates it from the table")
    is_out_of_place = follows_rhs and (not is_symbol or header in _INDICES)
    if sense in ("", "b") and not _may_count_rows(header, column) and not is_out_of_place:
        return UNKNOWN  # the header gives no cause to look at the numbers
    values = plain_floats(grid.columns[column])
    if sense in RHS_SENSES:
        return _beside_rhs(grid, column, form, values)
    if values is None or np.isinf(values).any():
        return UNKNOWN
    if verdict := _as_labels(header, values):
        return verdict
    is_weight = follows_rhs and header.casefold() in _WEIGHTS
    if _are_coefficients(values) or ((values == 1).all() and not is_surely_label(header) and not is_weight):
        return UNKNOWN
    if reason := _likeness_to_labels(grid, column, values):
        return _doubtful_unknown(reason)
    if follows_rhs and (values > 0).all() and _has_unknown_before(grid, form):
        return _doubtful_unknown("it stands apart from the others, after the right-hand side")
    return UNKNOWN


def _doubtful_unknown(reason: str) -> Verdict:
    return Verdict("unknown", f"read as an unknown, though {reason}. {OVERRIDE} to keep or drop it.")


def _may_count_rows(header: str, column: int) -> bool:
    """Whether a header could stand over 1, 2, 3: any word with no digit, or an i or n that comes first."""
    if header.casefold() in _COUNTERS:
        return True
    return column == 0 and header in _INDICES if SYMBOL.fullmatch(header) else not re.search(r"\d", header)


def _are_consecutive(values: Array) -> bool:
    """Whether these are whole numbers that rise by 1, from 0 or above."""
    return bool((np.diff(values) == 1).all() and values[0] == np.floor(values[0]) >= 0)


def _as_labels(header: str, values: Array) -> Verdict | None:
    """The verdict if both the header and the numbers are those of labels, and otherwise None.

    The header NO is not the "no." of a label, because it may be nitric oxide.
    """
    if understood(header).sense not in ("label", "name") or header == "NO" or not is_counting(values):
        return None
    is_numbering = _are_consecutive(values) and values[0] <= 1
    if is_surely_label(header) and (_are_consecutive(values) or values.max() > 1):
        return NUMBERING if is_numbering else LABELS
    if is_numbering and values.max() > 1:
        return NUMBERING
    return LABELS if values.min() >= _LEAST_CODE else None


def _likeness_to_labels(grid: Grid, column: int, values: Array) -> str:
    """Why a column that stays an unknown may really hold labels, a count or times. It is "" if none fits."""
    header = grid.headers[column]
    sense, is_counter = understood(header).sense, header.casefold() in _COUNTERS
    is_time, are_consecutive = sense == "time", _are_consecutive(values)
    if sense in ("label", "name", "note") and (header != "NO" or are_consecutive):
        return f"it looks like {'notes' if sense == 'note' else 'labels'}"
    if is_time and are_consecutive and len(values) > 1:
        return "it counts the rows"
    if not is_counter and (_is_regressor(grid, header) or not (is_time or _may_count_rows(header, column))):
        return ""
    starts_as_count = values[0] <= 1 or values[0] >= _LEAST_CODE
    if are_consecutive and starts_as_count and len(values) >= (2 if is_counter else 3):
        return "it counts the rows"
    # Round numbers such as 1900 and 2000 are more likely amounts than years.
    are_dates = _are_dates(values) and (is_time or (values % 100).any())
    if are_dates or (is_time and len(values) > 1 and (np.diff(values) > 0).all()):
        return "it looks like the time of each row"
    return ""


def _are_coefficients(values: Array) -> bool:
    """Whether a column cannot be labels: it has a negative number, or nothing above 1 and some 0 or blank."""
    return bool((values < 0).any() or (np.nanmax(values) <= 1 and not (values > 0).all()))


def _is_regressor(grid: Grid, header: str) -> bool:
    """In the design matrix of a fit, a column of times or of 1, 2, 3 holds the coefficients of a slope."""
    return header.casefold() in _SLOPES or any(other.casefold() in _INTERCEPTS for other in grid.headers)


def _are_dates(values: Array) -> bool:
    """Whether these are all years, or all days written as 20240131."""
    years = np.where(values > 10**7, values // 10**4, values)
    return bool(((values == np.floor(values)) & (years >= _YEARS[0]) & (years <= _YEARS[1])).all())


def _has_unknown_before(grid: Grid, form: Form) -> bool:
    """Whether the table keeps its unknowns left of the right-hand side."""
    before = range(min(form.columns))
    return any(
        not understood(grid.headers[at]).sense and plain_floats(grid.columns[at]) is not None for at in before
    )


def _beside_rhs(grid: Grid, column: int, form: Form, values: Array | None) -> Verdict:
    """The role of a column that is headed like a part of a right-hand side, which is whole without it.

    A long word such as "tolerance" is a spare spread wherever it stands. A short one such as tol may name a
    substance, so it is a spread only after the right-hand side.
    """
    header, used = grid.headers[column], ", ".join(grid.headers[at] for at in form.columns)
    is_after = column > min(form.columns)
    is_spread = understood(header).sense in SPREADS and header.casefold() not in _ALSO_NAMES
    is_surely_spread = is_spread and (len(header) > 3 or not header.isalpha())
    if (is_surely_spread or (is_spread and is_after)) and (values is None or not (values < 0).any()):
        advice = f"Delete it, or {OVERRIDE[0].lower()}{OVERRIDE[1:]}."
        return Verdict("a second spread", f"set aside, as the right-hand side is {used}. {advice}")
    # A column of 1, −1 and 0 is how a stream enters the balances of a plant.
    is_in_balances = values is not None and bool(np.isin(np.nan_to_num(values), (-1, 0, 1)).all())
    if header.casefold() in ("left", "right") or (is_in_balances and not is_after and not is_surely_spread):
        return UNKNOWN
    return _doubtful_unknown(f"it looks like a right-hand side beside {used}")


def _refuse_part_of_rhs(grid: Grid, column: int, form: Form) -> None:
    """Refuse a column that may belong to the right-hand side, under a header that we do not know.

    In `low, peek, high`, the misspelt peak must not become an unknown beside an interval.
    """
    header, used = grid.headers[column], ", ".join(grid.headers[at] for at in form.columns)
    is_interval, is_lone = form.senses == ("low", "high"), len(form.columns) == 1
    if not is_interval and not is_lone:
        used_spread = grid.headers[form.columns[-1]] if understood(header).sense in SPREADS else ""
        if _is_one_sided_spread(header) or _is_one_sided_spread(used_spread):
            raise InputError(
                f"{grid.place(column)}: expected one spread, got one for each side. Give low, peak and high, "
                "or a column rhs with cells such as 10 +2/-1."
            )
        return
    stands_within = min(form.columns) < column and (is_lone or column < max(form.columns))
    is_named_like_part = not SYMBOL.fullmatch(header) and (
        understood(header).sense in RHS_SENSES or misspelt_part(header)
    )
    if stands_within or is_named_like_part:
        lacks = "peak" if is_interval else "tolerance"
        raise InputError(
            f"{grid.place(column)}: expected a header with the columns {EXPECTED}. Got {used}, which lacks "
            f"{lacks}, and {header!r}, which may be part of it. Rename it. {OVERRIDE} if it is an unknown."
        )


def _is_one_sided_spread(header: str) -> bool:
    """Whether a header is like "error+" or "-tolerance"."""
    return header.strip("+-") != header and understood(header.strip("+-")).sense in SPREADS
