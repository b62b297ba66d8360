"""Reading the time stamps of a log. All times are whole microseconds since the start of 1970."""

import re
import reprlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from fuzzylin.errors import InputError
from fuzzylin.io.grids.cell_kinds import is_date
from fuzzylin.numbers.scalars import Array

SECOND = 10**6
HOUR, DAY = 3600 * SECOND, 86_400 * SECOND

UNITS = {
    name: length
    for names, length in {
        "s sec secs second seconds": SECOND,
        "min mins minute minutes": 60 * SECOND,
        "h hr hrs hour hours": HOUR,
        "d day days": DAY,
        "w wk week weeks": 7 * DAY,
        "mo month months": 8766 * HOUR // 12,
        "y a yr year years": 8766 * HOUR,
    }.items()
    for name in names.split()
}
"""The length of each unit of time. A year has 365.25 days, and a month is a twelfth of that."""

_TIME_HEADER = re.compile(
    r"time|date|stamp|zeit|datum|heure|fecha|hora|^(?:ts|t|day|hour|minute|year)$", re.I
)
_CLOCK = r"(?P<clock>\d{1,2}:\d\d(?P<seconds>:\d\d(?:\.\d+)?)?(?P<half> ?[AaPp][Mm])?)"
_STAMP = re.compile(rf"(?P<date>.+?)(?:(?P<between>T|,? +|_){_CLOCK})?")
_ONLY_CLOCK = re.compile(_CLOCK)
_ZONE = (
    r"^(?<time>.*:\d\d(?:\.\d+)?(?: ?[AaPp][Mm])?) ?(?<zone>Z|(?:UTC|GMT)?[+-]\d\d?(?::?\d\d)?|[A-Z]{3,4})$"
)
_ZONE_HOURS = {"Z": 0, "UTC": 0, "GMT": 0, "BST": 1, "WET": 0, "WEST": 1, "CET": 1, "CEST": 2, "MEZ": 1}
_ZONE_HOURS |= {"MESZ": 2, "EET": 2, "EEST": 3, "EST": -5, "EDT": -4, "CST": -6, "CDT": -5, "MST": -7}
_ZONE_HOURS |= {"MDT": -6, "PST": -8, "PDT": -7, "AEST": 10, "AEDT": 11, "JST": 9}
_ANY_DAY = "2001-01-01"
_UNREAD = -(2**63)
_EARLIEST = -900 * UNITS["year"]  # The pattern of a year with four digits would also read 25, as the year 25.
_SERIAL_DAYS = (30_000, 70_000)  # A spreadsheet counts these days from 1982 to 2091.
_COMPACT_DATE = r"^((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])"
_COMPACT = _COMPACT_DATE + r"(?:[T _]?([01]\d|2[0-4])(?:([0-5]\d)([0-5]\d)?)?)?$"
_DURATION = r"^(?:(\d{1,5}) days?,? )?(\d{1,5}):([0-5]\d):([0-5]\d(?:\.\d+)?)$"
_MOST_FORMATS = 8  # One column may mix a few, as when a spreadsheet leaves out the clock at midnight.
_UNIX_SECONDS, _UNIX_MILLISECONDS = (1e9, 4e9), (1e12, 4e12)  # These are the years 2001 to 2096.


class Times(NamedTuple):
    """What the clock on the `wall` showed at each row, and how far it was ahead of UTC, if the stamps say.

    The `kind` of the stamps is "date and time", "date", "month", "clock" for a time of day, or "number".
    A month is given as its last day.
    """

    wall: Array
    offsets: Array | None
    kind: str

    @property
    def instants(self) -> Array:
        """Times whose differences are the time that has passed."""
        return self.wall if self.offsets is None else np.asarray(self.wall - self.offsets)


class UnreadableTime(InputError):
    """The stamp at `index` cannot be read. The caller knows its row."""

    def __init__(self, index: int, message: str) -> None:
        super().__init__(message)
        self.index = index


def time_columns(headers: Sequence[str], columns: Sequence[pl.Series]) -> list[int]:
    """The position of the column that gives the time, or those of a date and of a time of day.

    It is the first column that holds dates, or else the first with a header such as time, or else the first.
    """
    samples = [next(filter(None, cells.head(100)), "") for cells in columns]
    clocks = [at for at, cell in enumerate(samples) if _ONLY_CLOCK.fullmatch(cell)]
    dates = [
        at for at, cell in enumerate(samples) if at not in clocks and (is_date(cell) or _format(cell, True))
    ]
    if dates and clocks and columns[dates[0]].str.contains(r"^[^:]*(?: 00:00:00)?$").all():
        return [dates[0], clocks[0]]
    named = [at for at, header in enumerate(headers) if _TIME_HEADER.search(header)]
    return [*dates, *clocks, *named, *range(len(headers))][:1]


def is_time_header(header: str) -> bool:
    return _TIME_HEADER.search(header) is not None


def stamps_of(columns: Sequence[pl.Series]) -> pl.Series:
    """One column of stamps, from the columns that `time_columns` has chosen."""
    return columns[0] if len(columns) == 1 else columns[0].str.strip_suffix(" 00:00:00") + " " + columns[1]


def are_numbers(stamps: pl.Series) -> bool:
    """Whether the first stamp is a plain number, such as a count of hours, and no date such as 20250301."""
    if stamps.str.contains(_COMPACT).all():
        return False
    return re.fullmatch(r"[+-]?\d+(?:[.,]\d*)?(?:[eE][+-]?\d+)?", stamps[0]) is not None


def unit_of_numbers(stamps: pl.Series, header: str) -> int | None:
    """The unit of stamps that are plain numbers, from their header or from their size."""
    for word in reversed(re.findall(r"[a-z]+", header.casefold())):
        if word in UNITS or word == "ms":
            return UNITS.get(word, SECOND // 1000)
    first = float(stamps[0].replace(",", "."))
    if re.search("date|stamp|datum", header, re.I) and _SERIAL_DAYS[0] <= first < _SERIAL_DAYS[1]:
        return DAY
    for (low, high), unit in ((_UNIX_SECONDS, SECOND), (_UNIX_MILLISECONDS, SECOND // 1000)):
        if low <= first < high:
            return unit
    return None


def numbered_times(stamps: pl.Series, unit: int) -> Times:
    """The times of stamps that count this `unit`."""
    values = stamps.str.replace(",", ".", literal=True).cast(pl.Float64, strict=False).to_numpy() * unit
    with np.errstate(invalid="ignore"):
        is_in_range = abs(values) < 2**61  # so that differences fit in 64 bits; false for NaN
    if not is_in_range.all():
        index = int(is_in_range.argmin())
        raise UnreadableTime(
            index, f"expected a time that is a number, as in the first row, got {_quoted(stamps[index])}."
        )
    step = SECOND if unit >= DAY else 1  # A fraction of a day, as written, is seldom a whole second.
    return Times(np.rint(values / step).astype(np.int64) * step, None, "number")


def parsed_times(stamps: pl.Series) -> Times:
    """The times of stamps such as 2025-03-01 08:00, 01.03.2025, 1-Mar-25 8:00:00 AM or 08:00."""
    if re.fullmatch(_DURATION, stamps[0]) and stamps.str.contains(r"day|^(?:2[5-9]|[3-9]\d|\d{3})").any():
        return _durations(stamps)
    texts = _spelled_out(stamps) if re.fullmatch(_COMPACT, stamps[0]) else stamps
    texts, offsets = _without_zones(texts.str.replace(r"(:\d\d),(\d)", "${1}.${2}"))
    if _ONLY_CLOCK.fullmatch(texts[0]):
        wall = _wall_times(f"{_ANY_DAY} " + texts, stamps, True)
        # A time of day that falls back by more than half a day has passed midnight. In a log that mostly runs
        # backwards, so has one that leaps forward as much.
        steps = np.diff(wall, prepend=wall[0])
        is_backwards = int(np.count_nonzero(steps < 0)) > max(int(np.count_nonzero(steps > 0)), 1)
        days = -1 * np.cumsum(steps > DAY // 2) if is_backwards else np.cumsum(steps < -DAY // 2)
        return Times(wall + DAY * days, offsets, "clock")
    if texts.str.contains(r"^\d{4}-\d\d$").all():
        months = _wall_times(texts, stamps, True).astype("datetime64[us]").astype("datetime64[M]")
        return Times((months + 1).astype("datetime64[us]").astype(np.int64) - DAY, None, "month")
    is_date_only = not texts.str.contains(":", literal=True).any()
    return Times(_in_either_order(texts, stamps), offsets, "date" if is_date_only else "date and time")


def _durations(stamps: pl.Series) -> Times:
    """Times since some start, such as 1 days 02:00:00 or 26:00:00."""
    parts = stamps.str.extract_groups(_DURATION).struct.unnest().cast(pl.Float64)
    if unread := parts.to_series(1).is_null().arg_true().to_list():
        index = unread[0]
        raise UnreadableTime(index, f"expected a time such as 26:00:00, got {_quoted(stamps[index])}.")
    lengths = parts.fill_null(0).to_numpy() @ [DAY, HOUR, 60 * SECOND, SECOND]
    return Times(np.rint(lengths).astype(np.int64), None, "number")


def _spelled_out(stamps: pl.Series) -> pl.Series:
    """Stamps such as 20250301 or 202503010800, with the usual marks between their parts."""
    texts = stamps.str.replace(_COMPACT, "${1}-${2}-${3} ${4}:${5}:${6}").str.strip_chars_end(": ")
    return texts.str.replace(r"( \d\d)$", "${1}:00")


def _in_either_order(texts: pl.Series, stamps: pl.Series) -> Array:
    """The times, where 01/03/2025 may have its day or its month first."""
    if not re.match(r"\d{1,2}[/-]\d{1,2}[/-]", texts[0]):
        return _wall_times(texts, stamps, True)
    found, failures = [], []
    for is_day_first in (True, False):
        try:
            found.append(_wall_times(texts, stamps, is_day_first))
        except UnreadableTime as error:
            failures.append(error)
    if not found:
        raise max(failures, key=lambda error: error.index)
    # The wrong order jumps by a month at each midnight. With one row a day, either order may be meant.
    shortest, longest = min(found, key=np.ptp), max(found, key=np.ptp)
    if np.ptp(shortest) < np.ptp(longest) and len(np.unique(shortest // DAY)) == len(np.unique(shortest)):
        raise UnreadableTime(
            0, f"{_quoted(stamps[0])} is ambiguous: is its day or its month first? Write dates as 2025-03-01."
        )
    return shortest


def _wall_times(texts: pl.Series, stamps: pl.Series, is_day_first: bool) -> Array:
    """The times that `texts` show. `stamps` are the same cells as they were written, for an error to quote.

    A column may mix formats, so each pass takes its format from the first text that is still unread.
    """
    is_end_of_day = texts.str.contains(r"[ T]24:00(?::00)?$")
    if is_end_of_day.any():
        texts = texts.str.replace(r"([ T])24:00", "${1}00:00")
    times = np.full(len(texts), _UNREAD)
    for _ in range(_MOST_FORMATS):
        index = int(np.argmax(times == _UNREAD))
        if pattern := _format(texts[index], is_day_first):
            read = texts.str.to_datetime(pattern, strict=False, time_unit="us", cache=False)
            times = np.where(times == _UNREAD, read.cast(pl.Int64).fill_null(_UNREAD).to_numpy(), times)
            times[times < _EARLIEST] = _UNREAD
        if (times != _UNREAD).all():
            return np.asarray(times + DAY * is_end_of_day.to_numpy())
        if times[index] == _UNREAD:
            break
    index = int(np.argmax(times == _UNREAD))
    raise UnreadableTime(index, f"expected a time such as 2025-03-01 08:00, got {_quoted(stamps[index])}.")


def _format(stamp: str, is_day_first: bool) -> str | None:
    """The pattern that reads stamps like this one, or None if it is no date."""
    parts = _STAMP.fullmatch(stamp[:60])
    if parts is None:
        return None
    date = parts["date"]
    year = "%Y" if re.search(r"\d{4}$", date) else "%y"
    if found := re.fullmatch(r"\d{4}([-/.])\d{1,2}\1\d{1,2}", date):
        pattern = found[1].join(["%Y", "%m", "%d"])
    elif found := re.fullmatch(r"\d{1,2}([-/.])\d{1,2}\1(?:\d\d){1,2}", date):
        pattern = found[1].join(["%d", "%m", year] if is_day_first else ["%m", "%d", year])
    elif found := re.fullmatch(r"\d{1,2}([-/ ]?)[A-Za-z]{3,9}\1(?:\d\d){1,2}", date):
        pattern = found[1].join(["%d", "%B", year])
    elif found := re.fullmatch(r"[A-Za-z]{3,9} \d{1,2}(,?) \d{4}", date):
        pattern = f"%B %d{found[1]} %Y"
    elif re.fullmatch(r"\d{4}-\d\d", date) and not parts["clock"]:
        pattern = "%Y-%m"
    else:
        return None
    if not parts["clock"]:
        return pattern
    seconds = ":%S%.f" if parts["seconds"] else ""
    half = parts["half"]  # AM or PM, perhaps after a space
    clock = f"%I:%M{seconds}{half[:-2]}%p" if half else f"%H:%M{seconds}"
    return pattern + parts["between"] + clock


def _without_zones(stamps: pl.Series) -> tuple[pl.Series, Array | None]:
    """The stamps without an end such as Z, +01:00 or CET, and the offsets that those ends give."""
    if not re.search(r":.*(?:[Z+-]|[A-Z]{3})", stamps[0]):
        return stamps, None
    parts = stamps.str.extract_groups(_ZONE).struct.unnest()
    zones, offsets = parts["zone"].fill_null(""), {}
    for zone in zones.unique(maintain_order=True):
        if found := re.search(r"([+-])(\d\d?):?(\d\d)?$", zone):
            offsets[zone] = int(f"{found[1]}1") * (60 * int(found[2]) + int(found[3] or 0)) * 60 * SECOND
        elif zone in _ZONE_HOURS:
            offsets[zone] = _ZONE_HOURS[zone] * HOUR
        else:
            index = (zones == zone).arg_max() or 0
            raise UnreadableTime(
                index,
                "expected a time with its offset, such as 2025-03-01 08:00+01:00, got "
                f"{_quoted(stamps[index])}.",
            )
    return parts["time"], zones.replace_strict(offsets, return_dtype=pl.Int64).to_numpy()


def checked_zone(zone: object) -> str | None:
    """The name of a time zone, as the user gave it."""
    if zone is None:
        return None
    try:
        if not str(zone).strip():
            raise ValueError
        pl.Series([0], dtype=pl.Datetime("us")).dt.replace_time_zone(str(zone))
    except (pl.exceptions.PolarsError, ValueError):
        raise InputError(
            f"--timezone: expected a name such as Europe/Berlin or UTC, got {reprlib.repr(zone)}."
        ) from None
    return str(zone)


def in_zone(times: Times, zone: str, stamps: pl.Series) -> Times:
    """The same times on the clock of a zone.

    When the clocks go back, an hour occurs twice. A stamp in it is taken for the first occurrence until the
    log steps back or repeats itself, and from then on for the second.
    """
    if times.kind in ("clock", "number"):
        raise UnreadableTime(
            0, f"--timezone needs dates, such as 2025-03-01 08:00, got {_quoted(stamps[0])}."
        )
    moments = pl.Series(times.instants).cast(pl.Datetime("us"))
    if times.offsets is not None:
        local = moments.dt.replace_time_zone("UTC").dt.convert_time_zone(zone).dt.replace_time_zone(None)
        wall = local.cast(pl.Int64).to_numpy()
        return Times(wall, wall - times.instants, times.kind)
    earlier = moments.dt.replace_time_zone(zone, ambiguous="earliest", non_existent="null").cast(pl.Int64)
    later = moments.dt.replace_time_zone(zone, ambiguous="latest", non_existent="null").cast(pl.Int64)
    if skipped := earlier.is_null().arg_true().to_list():
        index = skipped[0]
        raise UnreadableTime(
            index,
            f"there is no time {_quoted(stamps[index])} in {zone}, since the clocks went forward. "
            "If the log's clock never changes, write --timezone UTC.",
        )
    first, second = earlier.to_numpy(), later.to_numpy()
    instants, twice = first.copy(), np.flatnonzero(first != second)
    twice = twice[::-1] if times.wall[0] > times.wall[-1] else twice
    for day in np.unique(times.wall[twice] // DAY):
        own = twice[times.wall[twice] // DAY == day]
        is_second = np.maximum.accumulate(np.diff(times.wall[own], prepend=times.wall[own[0]] - 1) <= 0)
        instants[own[is_second]] = second[own[is_second]]
    return Times(times.wall, times.wall - instants, times.kind)


def _quoted(stamp: str) -> str:
    return repr(stamp[:60]) if stamp else "an empty cell"
