"""`read_log`: from a log of readings to the sweep of a system over it."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable, Iterator, Sequence
from datetime import timedelta
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.columns.named_columns import headers_naming
from fuzzylin.io.files.access import FilePath, path_text
from fuzzylin.io.grids.grid import HEADER_ROWS, HeaderFinder, label
from fuzzylin.io.grids.opening import checked_options
from fuzzylin.io.tables.logs.blocks import LogBlock, Upload, log_blocks
from fuzzylin.io.tables.logs.cells.gaps import GapCounts
from fuzzylin.io.tables.logs.clock import order, periods
from fuzzylin.io.tables.logs.clock.times import UNITS, Times, checked_zone
from fuzzylin.io.tables.logs.gathered import LogTable
from fuzzylin.io.tables.logs.long import LongForm, long_columns
from fuzzylin.io.tables.logs.meters import MeterNames
from fuzzylin.io.tables.logs.tolerances import checked_percent_of, relative_meters
from fuzzylin.io.tables.logs.unvalued import with_unvalued_meters, without_readings
from fuzzylin.io.tables.logs.wide import WideForm
from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.frames import DataFrame, is_frame
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.family.bilinear import family_of
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.solution.sweep.meters import Readings, ReadingsLog
from fuzzylin.solution.sweep.readings import LogNotes, LogSweep, TextColumn
from fuzzylin.solution.sweep.stocks import StockLog, stocks_of
from fuzzylin.syntax.remarks import warn
from fuzzylin.syntax.words.units import is_unit, spelling
from fuzzylin.system.model import System, changed, parts_of

if TYPE_CHECKING:
    from polars import Series

_CELLS_IN_A_BLOCK = 20_000


def read_log(
    X: FuzzySet,
    log: FilePath | DataFrame,
    *,
    per: str | timedelta | None = None,
    every: str | timedelta | None = None,
    percent_of: str | None = None,
    timezone: str | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> LogSweep:
    """The sweep of a solution's system over a log of readings.

    Each reading moves its measurement there, and the measurement keeps its tolerance. A gap leaves the
    measurement out of that row.

    Parameters
    ----------
    X
        A solution. Its measurements give the tolerances.
    log
        A file or a DataFrame. The wide form has a row per time, and a column for each meter under its name
        or its tag. Its other columns are kept as text. The long form has the columns time, tag and value,
        and perhaps quality.
    per
        The flows' unit of time, such as "h" for t/h. It is needed if the log reads a stock.
    every
        A period such as "8h", "1d" or "1mo". The sweep then has a row per period, with the flows averaged
        over time and the stocks taken at its ends.
    percent_of
        "reading" takes a tolerance such as 5% in a stream table of each reading. By default, or with
        "table", it is of the table's value.
    timezone
        The zone of the log's clock, such as "Europe/Berlin", for a log that crosses a change of the clocks.
    sheet, decimal, encoding
        As for `read`.

    Raises
    ------
    InputError
        If nothing in the log names a measurement, a cell is neither a number nor a gap, a stock lacks
        `per`, or a time that is needed cannot be read or has two different readings.

    Warns
    -----
    InputWarning
        For each kind of row that was left out, and for gaps that were written as words or as codes.
    """
    return _swept(X, log, per, every, percent_of, timezone, sheet, decimal, encoding)


def read_log_bytes(X: FuzzySet, data: bytes, name: str, **options: Any) -> LogSweep:
    """The same as `read_log`, from the contents of a file that is called `name`."""
    return _swept(X, Upload(data, name), **options)


class _LogOptions(NamedTuple):
    """The user's options, checked. `per` is in microseconds."""

    per: int | None
    every: periods.BalancePeriod | None
    percent_of: str | None
    zone: str | None


def _swept(
    X: FuzzySet,
    log: FilePath | DataFrame | Upload,
    per: object = None,
    every: object = None,
    percent_of: object = None,
    timezone: object = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> LogSweep:
    if not isinstance(X, FuzzySet) or not X.can("with_rhs"):
        raise InputError(f"Expected a Solution from solve, got {reprlib.repr(X)}.")
    choices = _LogOptions(
        periods.checked_per(per),
        periods.checked_every(every),
        checked_percent_of(percent_of),
        checked_zone(timezone),
    )
    names = MeterNames(with_unvalued_meters(_with_log_as_input(X.system, log)))
    with log_blocks(log, checked_options(sheet, decimal, encoding, None), _header_finders(names)) as (
        blocks,
        place,
    ):
        table = _gathered(blocks, names)
        found, notes = _readings_log(table, names, choices, np.arange(X.shape[0], names.system.shape[0]))
    for doubt in table.doubts:  # Each is a summary already, and `warn` would cut a list of them short.
        warn([f"{place}{',' if doubt.startswith(('row ', 'column ')) else ':'} {doubt}"])
    not_logged = np.setdiff1d(np.flatnonzero(X.system.b.is_measurement), table.meters)
    return LogSweep(family_of(found.system), found, notes, (X.equations[row] for row in not_logged))


def _readings_log(
    table: LogTable, names: MeterNames, choices: _LogOptions, unvalued: Array
) -> tuple[ReadingsLog, LogNotes]:
    """The right-hand sides of a table. `unvalued` are the equations of meters that had no value."""
    rows, system = (
        np.array(table.meters),
        without_readings(names.system, np.setdiff1d(unvalued, table.meters)),
    )
    stocks, ratios = stocks_of(system), parts_of(system).ratios
    is_stock = np.isin(rows, stocks.readings if stocks else [])
    if is_stock.any() and choices.per is None:
        raise InputError(
            f"{system.equations[rows[is_stock][0]]} is a stock, so its change must be set against the flows "
            "over time. Give their unit of time with --per: for flows in t/h, write --per h."
        )
    is_flow = ~is_stock & ~np.isin(rows, ratios.rows if ratios else [])
    table.doubts += _unit_doubts([table.units[row] for row in rows[is_flow].tolist()], choices.per)
    table.doubts += _percent_doubts(table, names, is_stock)
    is_relative = relative_meters(table, names, choices.percent_of, np.isin(rows, unvalued))
    needed_by = "--every" if choices.every else "a stock" if is_stock.any() else None
    times, sorting = _sorted_if_needed(
        table, order.times_of(table, choices.zone, choices.per, needed_by), bool(needed_by)
    )
    durations = periods.durations_of(times, choices.per) if times and needed_by else None
    readings, count = Readings(rows, table.values, is_relative, durations), len(table.rows)
    log = StockLog(system, stocks, readings, choices.per or 1) if stocks else ReadingsLog(system, readings)
    if choices.every and times:
        log = _over_periods(log, table, times, choices.every)
    elif periods.is_staggered(table):
        table.doubts.append(
            "the tags are mostly recorded at different times, so most rows have few readings to compare. "
            "Balance over periods, as with --every 1h."
        )
    if (unread := np.flatnonzero(~log.has_readings)).size:
        table.doubts.append(
            f"row {table.rows[unread[0]]}: no meter has a reading, so there is no height"
            + (f" ({len(unread):,} such rows in all)." if len(unread) > 1 else ".")
        )
    others = list(map(_text_column, table.headers, table.others))
    return log, LogNotes(others, table.times, sorting, count, tuple(table.doubts))


def _header_finders(names: MeterNames) -> Sequence[HeaderFinder]:
    """The ways to find the header of a log in either form."""

    def of_long_form(rows: Iterable[Sequence[object]]) -> int | None:
        for at, row in enumerate(islice(rows, HEADER_ROWS)):
            if long_columns([*map(label, row)], names):
                return at
        return None

    return (of_long_form, *headers_naming(names.has))


def _gathered(blocks: Iterator[LogBlock], names: MeterNames) -> LogTable:
    """The readings in the blocks of a log, with NaN for every kind of gap."""
    first, gaps = next(blocks), GapCounts()
    long = long_columns(first.headers, names)
    form = LongForm(first, long, names, gaps) if long else WideForm(first, names, gaps)
    for block in map(form.margins.body, chain([first], blocks)):
        if len(block):
            form.add(block)
    table = form.table()
    meters = [names.system.equations[row] for row in table.meters]
    gaps.blank_codes(table.values, table.rows, meters, names.usual_values[table.meters])
    table.doubts += [
        *gaps.doubts,
        *form.margins.doubts,
        *first.layout.remarks.doubts,
        *names.absent_tags(table.meters),
    ]
    return table


def _with_log_as_input(system: System, log: FilePath | DataFrame | Upload) -> System:
    """The system with the log among the files that it was read from, so that no result overwrites the log."""
    if (plant := plant_of(system)) and plant.periods and plant.stocks:
        raise InputError(
            "Expected a stream table without periods, since the log gives the times of the stocks. "
            "Keep one row for each stream, with its usual value and its tolerance."
        )
    parts, paths = (
        parts_of(system),
        [] if isinstance(log, Upload) or is_frame(log) else [os.path.abspath(path_text(log))],
    )
    return changed(system, read_from=(*parts.read_from, *paths), deferred=parts.deferred)


def _percent_doubts(table: LogTable, names: MeterNames, is_stock: Array) -> list[str]:
    """Doubts about a stock that is read in percent, and about an assay above 100 %."""
    doubts = []
    for column, row in enumerate(table.meters):
        name, values = names.system.equations[row], table.values[:, column]
        if is_stock[column] and "%" in table.units[row] and not names.is_in_percent(row):
            doubts.append(
                f"the stock {name} is given in %, but is balanced as an amount. Convert it to "
                "the unit of the "
                "flows, such as m³ for flows in m³/h."
            )
        if names.is_in_percent(row) and (high := np.flatnonzero(values > 100)).size:
            doubts.append(
                f"row {table.rows[high[0]]}: the assay {name} reads {values[high[0]]:g} %, which is above 100"
                + (f" ({len(high):,} such rows in all)." if len(high) > 1 else ".")
            )
    return doubts


def _unit_doubts(units: list[str], per: int | None) -> list[str]:
    """Doubts about the units that the log gives for its flows."""
    different = list({spelling(unit): unit for unit in units if is_unit(unit)}.values())
    if len(different) > 1:
        return [f"the units {', '.join(different[:8])} differ, and are not converted."]
    return [
        f"the flows are in {unit}, but --per gives another unit of time. Did you mean --per {word}?"
        for unit in different
        if per and "/" in unit and UNITS.get(word := unit.rpartition("/")[2].strip(), per) != per
    ]


def _sorted_if_needed(
    table: LogTable, times: Times | None, needs_durations: bool
) -> tuple[Times | None, Array | None]:
    """Sort the table if it is in the long form, or if the time between its rows matters.

    Returns its times, and for a table that is left unsorted the order that would sort it.
    """
    if times is None:
        return None, None
    is_wide_form = table.is_present is None
    if is_wide_form and not needs_durations:
        return times, order.order_of_labels(table, times)
    times = order.in_time_order(table, times, needs_durations)
    if needs_durations and not periods.is_staggered(table):
        table.doubts += order.step_doubts(table, times)
    return times, None


def _over_periods(
    log: ReadingsLog, table: LogTable, times: Times, period: periods.BalancePeriod
) -> ReadingsLog:
    """The log with a row per period. The table keeps only the times at which each ends and starts."""
    edges = periods.period_edges(times, period)
    if periods.is_staggered(table):
        periods.fill_between_records(table, times, log.is_amount_held)
    means, names = log.over_periods(edges), [log.system.equations[row] for row in table.meters]
    table.doubts += periods.lost_mean_doubts(table.values, means.readings.values, edges, names)
    stamps = [table.others[at] for at in table.times]
    since = stamps[0] if len(stamps) == 1 else stamps[0] + " " + stamps[1]
    table.headers = [*(table.headers[at] for at in table.times), "since"]
    table.others = [*(cells.gather(edges[1:] - 1) for cells in stamps), since.gather(edges[:-1] - 1)]
    table.times, table.rows = list(range(len(stamps))), table.rows[edges[1:] - 1]
    return means


def _text_column(header: str, cells: Series) -> TextColumn:
    clean = cells.str.replace_all("\0", "", literal=True)
    starts = range(0, len(cells), _CELLS_IN_A_BLOCK)
    return TextColumn(header, [clean.slice(start, _CELLS_IN_A_BLOCK).str.join("\0")[0] for start in starts])
