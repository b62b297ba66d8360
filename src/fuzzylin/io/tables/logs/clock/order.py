"""Putting the rows of a log in time order, and what is doubtful about their times.

Where each row is solved by itself, its time is only a label, and the rows stay as the file has them. Where
the time between rows counts, with stocks or with `--every`, they are sorted, and each time may occur once
only.
"""

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.tables.logs.clock import times as clock
from fuzzylin.io.tables.logs.clock.times import DAY, HOUR, Times, UnreadableTime
from fuzzylin.io.tables.logs.gathered import LogTable
from fuzzylin.numbers.scalars import Array

_CLOCK_ADVICE = "If the clocks changed there, name the log's time zone, as in --timezone Europe/Berlin."
_LONG_STEP = 10  # A step of this many usual steps looks like missing rows.
_MONTHS_OF_CHANGE = (3, 4, 9, 10)


def times_of(table: LogTable, zone: str | None, unit: int | None, needed_by: str | None) -> Times | None:
    """The time of each row. `unit` is that of stamps that are bare numbers, unless their header has one.

    `needed_by` names what needs the times, such as "--every". Without it, unreadable times give None.
    """
    if not table.times:
        if needed_by:
            raise InputError(
                f"{needed_by} needs the time of each row. Add a column headed time, such as 2025-03-01 08:00."
            )
        return None
    stamps, header = clock.stamps_of([table.others[at] for at in table.times]), table.headers[table.times[0]]
    try:
        if not clock.are_numbers(stamps):
            times = clock.parsed_times(stamps)
        elif own := clock.unit_of_numbers(stamps, header):
            times = clock.numbered_times(stamps, own)
        elif needed_by and not unit:
            raise UnreadableTime(
                0,
                f"{needed_by} needs a unit for times that are numbers. Head the column time (h), "
                "for example.",
            )
        elif needed_by or clock.is_time_header(header) or table.is_present is not None:
            times = clock.numbered_times(stamps, unit or clock.SECOND)
            if needed_by:
                table.doubts.append(
                    f"the times in {header!r} are bare numbers, and were taken to count the unit of --per. "
                    "Head the column time (h), for example, to give their unit."
                )
        else:
            return None
        return times if zone is None else clock.in_zone(times, zone, stamps)
    except UnreadableTime as error:
        if error.index and not stamps[error.index] and not needed_by:
            table.doubts.append(
                f"row {table.rows[error.index]}: this row has no time, and was read as data. Delete it if it "
                "sums up the rows above."
            )
        if needed_by or zone:
            raise InputError(f"row {table.rows[error.index]} ({header[:60]}): {error}") from None
        return None


def order_of_labels(table: LogTable, times: Times) -> Array | None:
    """The order that would sort the rows, or None if they are in order. The rows stay where they are."""
    order, steps = np.argsort(times.instants, kind="stable"), np.diff(times.instants)
    outcome = "Each row is solved by itself, and keeps its place."
    if (repeats := np.flatnonzero(np.diff(times.instants[order]) == 0)).size and times.kind != "date":
        table.doubts.append(
            f"{_repeat(table, order[repeats[0]], order[repeats[0] + 1])}{_in_all(len(repeats))}. {outcome}"
        )
    elif (steps < 0).any() and (steps > 0).any():
        table.doubts.append(f"{_disorder(table, steps)}. {outcome}")
    return order if (steps < 0).any() else None


def in_time_order(table: LogTable, times: Times, is_strict: bool) -> Times:
    """Sort the table's rows, and merge those that have one time and do not contradict each other.

    Rows that do contradict each other are an error if it `is_strict`, and otherwise stay apart.
    """
    steps = np.diff(times.instants)
    if (steps > 0).all():
        return times
    order = np.argsort(times.instants, kind="stable")
    is_kept, kept, merged, clashes = np.ones(len(order), dtype=bool), 0, [], []
    for at in (np.flatnonzero(np.diff(times.instants[order]) == 0) + 1).tolist():
        kept = at - 1 if is_kept[at - 1] else kept
        pair = first, second = order[kept], order[at]
        old, new = table.values[first], table.values[second]
        if (abs(old - new) > 0).any():
            clashes.append(pair)
            continue
        np.copyto(old, new, where=np.isnan(old))
        if table.is_present is not None:
            table.is_present[first] |= table.is_present[second]
        is_kept[at] = False
        merged.append(pair)
    if clashes:
        clash = f"{_repeat(table, *clashes[0])}, with other readings{_in_all(len(clashes))}."
        if is_strict:
            raise InputError(f"{clash} Delete one of the two. {_CLOCK_ADVICE}")
        table.doubts.append(f"{clash} Each is solved by itself.")
    if merged:
        table.doubts.append(
            f"{_repeat(table, *merged[0])}, and was merged with it{_in_all(len(merged))}. {_CLOCK_ADVICE}"
        )
    if table.is_present is None and (steps < 0).any() and (steps > 0).any():
        table.doubts.append(f"{_disorder(table, steps)}. The rows were sorted by time. {_CLOCK_ADVICE}")
    chosen = order[is_kept]
    table.take(chosen)
    return Times(times.wall[chosen], None if times.offsets is None else times.offsets[chosen], times.kind)


def step_doubts(table: LogTable, times: Times) -> list[str]:
    """The steps between sorted rows that may not be what they seem."""
    steps, doubts = np.diff(times.instants), []
    if not steps.size:
        return []
    usual = np.median(steps)
    if (long := np.flatnonzero(steps > _LONG_STEP * np.quantile(steps, 0.75, method="lower"))).size:
        doubts.append(
            f"{_place(table, long[0] + 1)}: the time since the row before is {steps[long[0]] / usual:,.0f} "
            f"times the usual step{_in_all(len(long))}. The row's flows are taken as means over all "
            "that time."
        )
    if times.offsets is None and times.kind == "date and time":
        # Clocks go forward by an hour, early on a Sunday of spring in either hemisphere.
        before, days = times.wall[:-1], times.wall[:-1] // DAY
        months = days.astype("datetime64[D]").astype("datetime64[M]").astype(int) % 12 + 1
        is_sunday_night = ((days + 3) % 7 == 6) & (before % DAY < 3 * HOUR)  # Day 0 was a Thursday.
        may_be_change = is_sunday_night & np.isin(months, _MONTHS_OF_CHANGE) & (steps == usual + HOUR)
        if may_be_change.any():
            at = int(may_be_change.argmax())
            doubts.append(
                f"{_place(table, at + 1)}: the step from the row before is an hour longer than "
                f"usual. {_CLOCK_ADVICE}"
            )
    return doubts


def _place(table: LogTable, index: int) -> str:
    stamp = " ".join(table.others[at][int(index)] for at in table.times)
    return f"row {table.rows[index]} ({stamp[:60]})"


def _repeat(table: LogTable, first: int, second: int) -> str:
    return f"{_place(table, second)}: this repeats the time of row {table.rows[first]}"


def _disorder(table: LogTable, steps: Array) -> str:
    back = np.flatnonzero(steps < 0)
    return f"{_place(table, back[0] + 1)}: this time is out of order{_in_all(len(back))}"


def _in_all(count: int) -> str:
    return f" ({count:,} such rows in all)" if count > 1 else ""
