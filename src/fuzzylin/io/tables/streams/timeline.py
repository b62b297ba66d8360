"""The periods of a stream table, in the long or the wide form.

A table has periods if a stream repeats under different values of a column such as `year`, or if its headers
name two periods or more.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.io.grids.grid import Grid
from fuzzylin.io.tables.streams.headers import bare_word
from fuzzylin.io.tables.streams.layout import Layout
from fuzzylin.io.tables.streams.period_columns import periods_in, unit_of
from fuzzylin.io.tables.streams.period_order import in_time_order, serial_number
from fuzzylin.system.plant import Plant, Stream

_MOST_UNKNOWNS = 1_000_000


class Timeline(NamedTuple):
    """The `periods` in time order. In the long form, `columns` give `of_rows`, the period of each row."""

    periods: tuple[str, ...]
    of_rows: list[str]
    columns: tuple[int, ...] = ()
    doubts: tuple[str, ...] = ()


def timeline_of(grid: Grid, layout: Layout, streams: Sequence[Stream]) -> Timeline:
    """The periods of the table. `streams` has the stream of each row, as written."""
    none = [""] * len(streams)
    if len(layout.readings) > 1:
        places = {
            own.period: grid.place(_first_column(grid, own.period, own.columns)) for own in layout.readings
        }
        return Timeline(tuple(in_time_order(places)), none)
    # The rows of a stream with no name are recognised by its ends.
    identities = [stream.name or stream.course for stream in streams]
    # Of the columns that might name the periods, take those that tell the most rows apart.
    ways = {columns: periods_in(grid, columns) for columns in layout.periods}
    counts = {columns: len(set(zip(identities, periods, strict=True))) for columns, periods in ways.items()}
    if not counts or max(counts.values()) == len(set(identities)):
        return Timeline((), none, (), _doubts_without_periods(grid, ways, streams))
    columns = max(counts, key=counts.__getitem__)
    places = {}
    for row, period in enumerate(ways[columns]):
        if not period:
            column = next((at for at in columns if not periods_in(grid, (at,))[row]), columns[0])
            raise grid.error(row, column, "expected a period, such as 2020, got an empty cell. Fill it in.")
        places.setdefault(period, f"row {grid.rows[row]}, {grid.place(columns[0])}")
    doubts = _parallel_doubts(grid, streams, ways[columns])
    ordered = in_time_order(places, unit_of(grid.headers[columns[0]]))
    return Timeline(tuple(ordered), ways[columns], columns, doubts)


def missing_period_doubts(plant: Plant) -> list[str]:
    """Where a period is skipped, a stock changes over two periods while the flows are those of one."""
    serials = {period: serial_number(period) for period in plant.periods}
    steps = {
        (earlier, later): end - start
        for (earlier, start), (later, end) in pairwise(serials.items())
        if start is not None and end is not None and end > start
    }
    if not plant.stocks or not steps:
        return []
    usual = min(Counter(steps.values()).items(), key=lambda item: (-item[1], item[0]))[0]
    return [
        f"period {later}: it follows {earlier}, so its flows must account for the whole change of each stock "
        "since then. If a period is missing, add it with empty values."
        for (earlier, later), step in steps.items()
        if step > usual
    ][:3]


def check_size(plant: Plant) -> None:
    """Every stream exists in every period, so a short table can stand for a very large system."""
    count = len(plant.streams) * len(plant.flow_periods) * (len(plant.components) + 1)
    if plant.periods and count > _MOST_UNKNOWNS:
        raise InputError(
            f"expected at most {_MOST_UNKNOWNS:,} unknowns, got {count:,}: {len(plant.streams):,} streams in "
            f"each of {len(plant.periods):,} periods. Give a long series as a log, with --readings."
        )


def _first_column(grid: Grid, period: str, columns: Sequence[int]) -> int:
    return next((column for column in columns if period in grid.headers[column]), columns[0])


def _parallel_doubts(grid: Grid, streams: Sequence[Stream], periods: Sequence[str]) -> tuple[str, ...]:
    """Nothing but the order of their rows ties parallel streams without names from one period to the next."""
    seen = set()
    for number, stream, period in zip(grid.rows, streams, periods, strict=True):
        if not stream.name and (stream.course, period) in seen:
            return (
                f"row {number}: parallel streams with no names are matched from period to period by the "
                "order of their rows. Name them in a column stream.",
            )
        seen.add((stream.course, period))
    return ()


def _doubts_without_periods(
    grid: Grid, ways: dict[tuple[int, ...], list[str]], streams: Sequence[Stream]
) -> tuple[str, ...]:
    """A column of dates may only say when each meter was read, but different years are rarely one balance."""
    has_stocks = any(stream.kind != "flow" for stream in streams)
    return tuple(
        f"{grid.place(columns[0])}: set aside, because no stream has a row in two periods, so all the "
        "rows are balanced together. For a balance in each period, repeat a stream, even with no value."
        for columns, periods in ways.items()
        if len(set(periods) - {""}) > 1
        and (has_stocks or bare_word(grid.headers[columns[0]]) in ("year", "period"))
    )[:1]
