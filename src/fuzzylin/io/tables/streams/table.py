"""A stream table as a system: its streams and periods make the plant, and its cells the readings."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.columns.cell_units import mixed_units
from fuzzylin.io.grids.grid import Grid
from fuzzylin.io.grids.opening import Options
from fuzzylin.io.tables.streams.kinds import unread_kind_doubts
from fuzzylin.io.tables.streams.layout import layout_of
from fuzzylin.io.tables.streams.readings.collector import CellReading, ReadingsCollector
from fuzzylin.io.tables.streams.rows import body_of_streams, meter_names, with_names, written_streams
from fuzzylin.io.tables.streams.spare_columns import spare_remarks
from fuzzylin.io.tables.streams.timeline import Timeline, check_size, missing_period_doubts, timeline_of
from fuzzylin.models.plants.equations import joined, plant_system
from fuzzylin.models.plants.nodes import with_outside
from fuzzylin.models.plants.plausibility import check_ratios, double_stock_doubts, signed_streams
from fuzzylin.syntax.names import shortened
from fuzzylin.syntax.remarks import Remarks
from fuzzylin.syntax.spreads import checked_spread
from fuzzylin.system.model import System, remarked
from fuzzylin.system.plant import START, Meter, Plant, Stream, qualified


def stream_table_system(whole: Grid, ends: tuple[int, int], options: Options) -> System:
    """The balances and the measurements of a table whose columns `ends` are from and to."""
    # What each row says: its stream, its period and its readings.
    grid, units, left_out = body_of_streams(whole, ends)
    layout = layout_of(grid, ends, units)
    streams = written_streams(grid, layout.streams)
    timeline = timeline_of(grid, layout, streams)
    streams, places = with_names(streams, timeline.of_rows), [f"row {number}" for number in grid.rows]
    names = meter_names(streams, timeline.of_rows, places)
    default = None if options.tolerance is None else checked_spread(options.tolerance, "--tolerance")
    collected = ReadingsCollector(layout, [stream.name for stream in streams], units, default)

    # The plant that the rows describe together.
    plant = _plant(streams, timeline, collected)
    first_places = {stream.name: place for stream, place in zip(streams[::-1], places[::-1], strict=True)}
    plant, outside_doubts = with_outside(plant, options.outside or (), first_places)
    meters = _meters(plant, collected.readings, streams, names, timeline)
    plant = replace(plant, meters=tuple(meters.values()))
    numbers = joined(collected.numbers).take(np.array(list(meters), dtype=int))
    cells = [collected.readings[at].place for at in meters]
    signed, negative_doubts = signed_streams(plant, numbers, cells)
    check_ratios(plant, numbers, cells, signed)

    # What the user should know about how it was read.
    spare = [column for column in layout.spare if column not in timeline.columns]
    remarks = (
        spare_remarks(grid, spare, layout.readings[0]) + grid.remarks + Remarks(left_out) + collected.remarks
    )
    amounts = [reading.row for reading in collected.readings if reading.measured.kind == "amount"]
    doubts = [
        *remarks.doubts,
        *mixed_units(grid, ((row, streams[row].kind == "stock") for row in amounts)),
        *outside_doubts,
        *negative_doubts,
        *unread_kind_doubts(grid, spare, streams),
        *double_stock_doubts(plant, first_places),
        *timeline.doubts,
        *missing_period_doubts(plant),
        *_left_out_doubts(left_out, plant),
    ]
    return remarked(
        plant_system(plant, numbers, signed), Remarks(remarks.set_aside, tuple(dict.fromkeys(doubts)))
    )


def _plant(streams: Sequence[Stream], timeline: Timeline, collected: ReadingsCollector) -> Plant:
    """The plant, as yet without its meters. `streams` has the stream of each row."""
    first_rows: dict[str, int] = {}
    for row, stream in enumerate(streams):
        first_rows.setdefault(stream.name, row)
    distinct = {row: streams[row] for row in first_rows.values()}
    if not timeline.periods:  # a stream with a tag and no value is read only by a log, which needs its spread
        read = {reading.row for reading in collected.readings if reading.measured.kind == "amount"}
        rows = [row for row, stream in distinct.items() if stream.tag and row not in read]
        for row, (spread, kind) in zip(rows, collected.spreads_of(rows), strict=True):
            distinct[row] = distinct[row]._replace(spread=spread, spread_kind=kind)
    opens_with_stocks = bool(timeline.periods) and _opens_with_stocks(timeline, streams, collected.readings)
    plant = Plant(
        tuple(distinct.values()), tuple(collected.components.values()), timeline.periods, opens_with_stocks
    )
    check_size(plant)
    return plant


def _opens_with_stocks(
    timeline: Timeline, streams: Sequence[Stream], readings: Sequence[CellReading]
) -> bool:
    """Whether the first period holds only stocks: by its rows in the long form, or its cells in the wide."""
    first = timeline.periods[0]
    rows = [row for row, period in enumerate(timeline.of_rows) if period == first]
    rows += [
        row for row, measured, *_ in readings if measured.period == first and not measured.serves_every_period
    ]
    kinds = {streams[row].kind for row in rows}
    if first == START and kinds != {"stock"}:
        others = [streams[row].name for row in rows if streams[row].kind != "stock"]
        raise InputError(
            f"expected only stocks in the period {START!r}, which gives their opening amounts, got "
            f"{shortened(others, 5) or 'no reading'}."
        )
    return kinds == {"stock"}


def _meters(
    plant: Plant,
    readings: Sequence[CellReading],
    streams: Sequence[Stream],
    names: Sequence[str],
    timeline: Timeline,
) -> dict[int, Meter]:
    """The meter of each reading, by its position in `readings`. `streams` and `names` are by row.

    The meters are ordered by period, with the amounts first, so the long and the wide form give one system.
    """
    suffixes = ["", *(component.name for component in plant.components), "share"]
    period_ranks, suffix_ranks, stream_ranks = (
        {name: rank for rank, name in enumerate(listed)}
        for listed in (("", *plant.periods), suffixes, plant.by_name)
    )
    meters, ranks = {}, {}
    for at, (row, (kind, component, period, _), tag, percent, _) in enumerate(readings):
        stream, period, suffix = (
            streams[row],
            period or timeline.of_rows[row],
            "share" if kind == "share" else component,
        )
        if period == plant.opening and stream.kind != "stock":
            continue  # an assay or a share that serves every period, in the one that has no flows
        name = qualified(names[row], suffix, period)
        meters[at] = Meter(name, stream.name, kind, component, period, tag if suffix else stream.tag, percent)
        ranks[at] = period_ranks[period], suffix_ranks[suffix], stream_ranks[stream.name], row
    return {at: meters[at] for at in sorted(meters, key=ranks.__getitem__)}


def _left_out_doubts(left_out: dict[str, str], plant: Plant) -> list[str]:
    """With periods or stocks, a row without ends may be data whose node was forgotten."""
    rows = [f"{row} ({role})" for row, role in left_out.items() if role != "units"]
    if not rows or not (plant.periods or plant.flows != plant.streams):
        return []
    count = f"{len(rows):,} rows" if len(rows) > 1 else "1 row"
    return [f"{shortened(rows, 5)}: {count} left out, with no node under from or to."]
