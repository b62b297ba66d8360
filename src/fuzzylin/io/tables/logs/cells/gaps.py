"""What a historian or a data logger writes where it has no reading."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from fuzzylin.io.grids.cell_kinds import GAPS
from fuzzylin.numbers.scalars import Array, show
from fuzzylin.syntax.names import shortened

# These are compared in lower case, without spaces or punctuation. Most are the states of a PI server, the
# status words of OPC, or the error values of a spreadsheet.
_WORDS = """
    na nan nd nv null none nil missing gap nodata novalue noresult nosample noreading notavailable
    unavailable bad badinput baddata badvalue badquality badtotal badoutput invalid invaliddata invalidfloat
    uncertain questionable doubtful suspect stale error err fault fail failed failure anerrorvalue iotimeout
    timeout timedout commfail commfailure commerror commloss commlost commsfail nocomm equipfail sensorfail
    sensorfailure devicefailure notconnect notconnected disconnected offline arcoffline scanoff scantimeout
    shutdown intfshut unitdown outofserv outofservice ptcreated configure calcfailed calcoff calcerror
    overrange underrange outofrange overflow tagnotfound nogooddata nogooddataforcalculation
"""
_GAP_WORDS = frozenset(_WORDS.split())
_BAD_STATUS = re.compile(r"(?i:bad|uncertain)(?:[ _:,(-].*|[A-Z][a-z]\w*)")
_SPREADSHEET_ERROR = re.compile(r"#(?:[A-ZÀ-Ý]+(?:/0)?[!?]|N/A N/A)|Err:\d+")
_ONLY_MARKS = re.compile(r"[-–—]+|\?+|\*+")
_STATUS_NUMBER = re.compile(r"^\[-?\d+\]")

# The numbers that loggers write for a missing value, beside any row of nines such as 9999 or −99999.9.
_CODES = (-999, -999.25, -999.9, -999.99, -6999, 6999, -7999, 7999, -32768, -32767, 32767, 65535)
_NINES = [
    sign * (10**digits - last) for digits in range(4, 10) for last in (1, 0.1, 0.01) for sign in (1, -1)
]
_HUGE_CODE = 1e30  # Such as 9.9e37 from an instrument, or the largest float of 32 bits.
_PLAUSIBLE = 3  # A code within this factor of a meter's other readings is taken for a reading.
_MOST_REASONS = 3


def is_gap_word(text: str) -> bool:
    """Whether a cell says that there is no reading.

    >>> is_gap_word("I/O Timeout"), is_gap_word("#N/A"), is_gap_word("Bad_NotConnected"), is_gap_word("2O")
    (True, True, True, False)
    """
    letters = re.sub(r"[\W_]", "", _STATUS_NUMBER.sub("", text).casefold())
    patterns = (_BAD_STATUS, _SPREADSHEET_ERROR, _ONLY_MARKS)
    return is_plain_gap(text) or letters in _GAP_WORDS or any(own.fullmatch(text) for own in patterns)


def is_plain_gap(text: str) -> bool:
    """Whether a cell is empty, or holds what programs write for that. Such a gap gets no warning."""
    return text.casefold() in GAPS


def are_codes(values: Array, usual: float) -> Array:
    """A mask of the values, such as −9999, that stand for a gap.

    Such a number is a true reading if it is near the meter's `usual` value or its other readings.
    """
    with np.errstate(invalid="ignore"):
        is_code = abs(values) >= min(map(abs, _CODES))
    if not is_code.any():
        return np.asarray(is_code)
    is_code &= np.isin(values, [*_CODES, *_NINES]) | (abs(values) >= _HUGE_CODE)
    others = np.append(values[~is_code & ~np.isnan(values)], usual)
    low, high = np.quantile(others, [0.01, 0.99], method="nearest")
    low, high = _PLAUSIBLE * min(low, usual, 0), _PLAUSIBLE * max(high, usual, 0)
    return np.asarray(is_code & ((values < low) | (values > high)))


class GapCounts:
    """How many cells of each meter were taken for gaps, and why."""

    def __init__(self) -> None:
        self._reasons: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._first_rows: dict[str, int] = {}

    def add(self, meter: str, reason: str, count: int, first_row: int) -> None:
        self._reasons[meter][reason[:40]] += count
        self._first_rows[meter] = min(first_row, self._first_rows.get(meter, first_row))

    def blank_codes(self, values: Array, rows: Array, meters: Sequence[str], usual: Array) -> None:
        """Turn the codes in each column of `values` into gaps. `rows` has the number of each row."""
        for column, meter in enumerate(meters):
            own = values[:, column]
            found = np.flatnonzero(are_codes(own, usual[column]))
            codes, firsts, counts = np.unique(own[found], return_index=True, return_counts=True)
            for code, first, count in zip(codes.tolist(), found[firsts], counts.tolist(), strict=True):
                self.add(meter, f"the code {show(code)}", count, int(rows[first]))
            own[found] = np.nan

    @property
    def doubts(self) -> list[str]:
        """One sentence for all the meters, or none."""
        parts = []
        for meter, reasons in self._reasons.items():
            listed = shortened([reason for reason, _ in reasons.most_common()], _MOST_REASONS)
            where = f"first in row {self._first_rows[meter]}"
            parts.append(f"{meter} has {reasons.total():,} ({listed}; {where})")
        return [f"cells that hold no reading were taken for gaps: {'; '.join(parts)}."] if parts else []
