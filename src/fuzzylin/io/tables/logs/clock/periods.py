"""`--per` and `--every`: the flows' unit of time, and the periods over which a log is balanced.

A row's flows are means over the time since the row before. So a period runs from just after one boundary up
to the next: the row of midnight closes a day, and the log's first row only opens the first period. A period
ends at its last row, which keeps each stock a true reading even if no row falls on the boundary.
"""

import re
import reprlib
from datetime import timedelta
from typing import NamedTuple

import numpy as np
import polars as pl

from fuzzylin.errors import InputError
from fuzzylin.io.tables.logs.clock.times import DAY, UNITS, Times
from fuzzylin.io.tables.logs.gathered import LogTable
from fuzzylin.io.tables.logs.meters import listed
from fuzzylin.numbers.scalars import Array

_DURATION = re.compile(r"/?\s*(\d{1,9}(?:\.\d{1,9})?)?\s*([A-Za-z]+)")
_CALENDAR = {"mo": "mo", "month": "mo", "months": "mo", "q": "q", "quarter": "q", "quarters": "q"}
_CALENDAR |= {name: "y" for name, length in UNITS.items() if length == UNITS["year"]}
_LONGEST = 1000 * UNITS["year"]
# The tags of a long log count as recorded at different times if fewer than this share of its cells are read.
_STAGGERED = 0.75


class BalancePeriod(NamedTuple):
    """A fixed `length` in microseconds, or else a `calendar` interval as Polars writes it, such as 1mo."""

    length: int = 0
    calendar: str = ""


def checked_per(per: object) -> int | None:
    """The length of the flows' unit of time, in microseconds."""
    if per is not None and not 0 < (length := _length(per)) <= _LONGEST:
        raise InputError(
            "--per: expected the flows' unit of time (s, min, h, d, week, month or year), got "
            f"{reprlib.repr(per)}. "
            "For flows in t/h, write --per h."
        )
    return None if per is None else length


def checked_every(every: object) -> BalancePeriod | None:
    """The period that text such as 8h, 1d or 1mo stands for."""
    if every is None:
        return None
    found = _DURATION.fullmatch(every.strip()) if isinstance(every, str) else None
    if found and (count := found[1] or "1").isdigit() and 0 < int(count) < 1000:
        unit = found[2].casefold()
        is_one_week = UNITS.get(unit) == UNITS["week"] and count == "1"
        if calendar := "w" if is_one_week else _CALENDAR.get(unit):
            return BalancePeriod(calendar=f"{int(count)}{calendar}")
    if not 0 < (length := _length(every)) <= _LONGEST:
        raise InputError(
            f"--every: expected a period such as 15min, 8h, 1d, 1w or 1mo, got {reprlib.repr(every)}."
        )
    return BalancePeriod(length)


def _length(duration: object) -> int:
    """A duration in microseconds, or 0 if it is none. A small m is a minute, but M might be a month."""
    if isinstance(duration, timedelta):
        return duration // timedelta(microseconds=1)
    found = _DURATION.fullmatch(duration.strip()) if isinstance(duration, str) else None
    if not found:
        return 0
    unit = "min" if found[2] == "m" else found[2].casefold()
    return round(float(found[1] or 1) * UNITS.get(unit, 0))


def durations_of(times: Times, per: int | None) -> Array:
    """The time since the row before, which is 0 for the first row.

    If the flows are per month or per year, and each row is at the turn of a month, all months count alike.
    """
    if per in (UNITS["month"], UNITS["year"]) and times.kind not in ("clock", "number"):
        for turns in (times.wall, times.wall + DAY):
            months = turns.astype("datetime64[us]").astype("datetime64[M]")
            if (months == turns.astype("datetime64[us]")).all():
                counts = months.astype(np.int64)
                return np.asarray(np.diff(counts, prepend=counts[0]) * UNITS["month"])
    return np.diff(times.instants, prepend=times.instants[0])


def period_edges(times: Times, period: BalancePeriod) -> Array:
    """The index of the first row of each period, and then the number of rows.

    Periods of whole days follow the clock on the wall, and shorter ones the time that has passed. Both are
    counted from the midnight before the first row. A row that has only a date stands for the end of that day.
    """
    if len(times.wall) < 2:
        raise InputError(
            "--every needs at least two rows, since the first row only marks when the first period starts."
        )
    ends = times.wall + DAY if times.kind in ("date", "month") else times.wall
    if period.calendar:
        if times.kind in ("clock", "number"):
            raise InputError(
                "--every: weeks, months and years need dates in the log. Write a length, such as 30d."
            )
        keys = pl.Series(ends[1:] - 1).cast(pl.Datetime("us")).dt.truncate(period.calendar).to_numpy()
    else:
        if period.length % DAY:
            ends = ends[0] + times.instants - times.instants[0]
        keys = (ends[1:] - 1 - ends[0] // DAY * DAY) // period.length
    return np.concatenate([[1], np.flatnonzero(keys[1:] != keys[:-1]) + 2, [len(ends)]])


def is_staggered(table: LogTable) -> bool:
    """Whether the tags of a log in the long form are mostly recorded at different times."""
    return table.is_present is not None and bool(table.is_present.mean() < _STAGGERED)


def fill_between_records(table: LogTable, times: Times, is_stock: Array) -> None:
    """Give each tag of a staggered log a value at the times of the other tags.

    A flow takes its next reading, which is its mean since its last one. A stock is interpolated in time.
    """
    assert table.is_present is not None
    elapsed = (times.instants - times.instants[0]).astype(float)
    for values, is_present, is_held in zip(table.values.T, table.is_present.T, is_stock, strict=True):
        own, absent = np.flatnonzero(is_present), np.flatnonzero(~is_present)
        if is_held:
            values[absent] = np.interp(elapsed[absent], elapsed[own], values[own], left=np.nan, right=np.nan)
        else:
            values[absent] = np.append(values[own], np.nan)[np.searchsorted(own, absent)]


def lost_mean_doubts(values: Array, means: Array, edges: Array, names: list[str]) -> list[str]:
    """A doubt about the periods in which a meter has readings, but too many gaps for a value."""
    counts = []
    for column, name in enumerate(names):
        is_read = np.logical_or.reduceat(~np.isnan(values[:, column]), edges[:-1])
        if count := np.count_nonzero(is_read & np.isnan(means[:, column])):
            counts.append(f"{name} in {count:,}")
    if not counts:
        return []
    return [
        "a meter is left out of a period if its gaps could change its mean, or if it reads a stock and has a "
        f"gap at the period's end. This leaves out {listed(counts)} of {len(means):,} periods."
    ]
