"""The long form of a log, as a historian exports it: a row for each reading.

time,tag,value,quality
08:00,FT-1,100,Good
08:00,FT-2,99,Good
"""

from collections import Counter
from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import polars as pl

from fuzzylin.errors import InputError
from fuzzylin.io.grids.grid import label
from fuzzylin.io.tables.logs.blocks import LogBlock
from fuzzylin.io.tables.logs.cells.gaps import GapCounts
from fuzzylin.io.tables.logs.cells.numbers import NumberReader
from fuzzylin.io.tables.logs.clock.times import is_time_header, time_columns
from fuzzylin.io.tables.logs.gathered import FLAG_WORDS, Flags, LogTable, header_word, no_rows, resized
from fuzzylin.io.tables.logs.margins import Margins
from fuzzylin.io.tables.logs.meters import TAG_ADVICE, MeterNames, listed
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.headers import unit_in

_TAGS = """
    tag tagname tagid tagpath point pointname pipoint meter sensor signal item itemid nodeid channel stream
    variable name messstelle instrument
"""
_TAG_WORDS = _TAGS.split()
_VALUE_WORDS = (
    "value",
    "reading",
    "val",
    "pv",
    "tagvalue",
    "measurement",
    "measuredvalue",
    "wert",
    "messwert",
    "valeur",
    "valor",
)
_UNIT_WORDS = ("unit", "units", "uom", "engunits", "eu", "einheit")


class LongColumns(NamedTuple):
    tag: int
    value: int
    quality: int | None
    unit: int | None


def has_long_headers(headers: Sequence[str]) -> bool:
    """Whether a table has columns for a time, a tag and a value, whatever plant they may belong to."""
    words = set(map(header_word, headers))
    has_tag, has_value = (not words.isdisjoint(own) for own in (_TAG_WORDS, _VALUE_WORDS))
    return has_tag and has_value and any(map(is_time_header, headers))


def long_columns(headers: list[str], names: MeterNames) -> LongColumns | None:
    """The columns of the long form, if these headers are those of one."""
    words = list(map(header_word, headers))

    def first_of(wanted: Sequence[str]) -> int | None:
        return next((words.index(word) for word in wanted if word in words), None)

    tag, value = first_of(_TAG_WORDS), first_of(_VALUE_WORDS)
    if tag is None or value is None or names.has(headers[value]):
        return None
    found = LongColumns(tag, value, first_of(FLAG_WORDS), first_of(_UNIT_WORDS))
    return None if any(names.has(header) for at, header in enumerate(headers) if at not in found) else found


class LongForm:
    """Gathers the blocks of one log. The readings that have the same time stamp make one row of the array.

    If a tag repeats under one time stamp, as when the clocks go back, its second reading starts a second row.
    """

    def __init__(self, first: LogBlock, columns: LongColumns, names: MeterNames, gaps: GapCounts) -> None:
        self._columns, self._names, self._gaps = columns, names, gaps
        self._spare = [at for at in range(len(first.headers)) if at not in columns]
        if not self._spare:
            raise InputError(
                f"expected a column for the time beside the tag and the value, got {first.headers}."
            )
        self._times: list[int] = []
        self._headers, self.margins = first.headers, Margins([columns.value], self._spare)
        self._reader = NumberReader([columns.value])
        quality = columns.quality
        self._flags = None if quality is None else Flags(quality, header_word(first.headers[quality]))
        self._meters: dict[int, int] = {}  # The column of the array for each equation, as they first occur.
        self._column_of_tag: dict[str, int] = {}
        self._unmatched, self._units = Counter[str](), dict[int, str]()
        self._values, self._is_present = np.empty((0, 0)), np.empty((0, 0), dtype=bool)
        self._row_of_stamp: dict[str, int] = {}
        self._next_row: dict[int, int] = {}  # For a row of the array, the next one with the same time stamp.
        self._stamps, self._rows = list[str](), list[int]()

    def add(self, block: LogBlock) -> None:
        block, columns = self._with_known_tags(block)
        if not len(block):
            return
        rows, flagged = self._rows_of(block, columns), dict[str, Array]()
        if self._flags:
            block, flagged = self._flags.blanked(block, [self._columns.value])
        (numbers,), meters = self._reader.numbers(block), list(self._meters)
        is_in_percent = np.array([*map(self._names.is_in_percent, meters)])
        numbers.values[numbers.percentages[is_in_percent[columns[numbers.percentages]]]] *= 100
        self._values[rows, columns] = numbers.values
        for reason, own in (flagged | numbers.gaps).items():
            for column, first, count in zip(
                *np.unique(columns[own], return_index=True, return_counts=True), strict=True
            ):
                name = self._names.system.equations[meters[column]]
                self._gaps.add(name, reason, int(count), int(block.rows[own[first]]))

    def _with_known_tags(self, block: LogBlock) -> tuple[LogBlock, Array]:
        """The rows whose tag names a meter, and for each of them that meter's column in the array."""
        tags, places = _factorised(block.texts(self._columns.tag))
        for at, tag in enumerate(tags):
            if tag not in self._column_of_tag:
                row = self._names.row_of(label(tag))
                self._column_of_tag[tag] = (
                    -1 if row is None else self._meters.setdefault(row, len(self._meters))
                )
                if row is not None:
                    unit, first = self._columns.unit, block.row(int(np.argmax(places == at)))
                    self._units[row] = unit_in(tag) if unit is None else first[unit]
        for tag, count in zip(tags, np.bincount(places).tolist(), strict=True):
            if self._column_of_tag[tag] < 0 and not self._names.is_left_out(tag):
                self._unmatched[tag] += count
        columns = np.array([self._column_of_tag[tag] for tag in tags])[places]
        return block.only(columns >= 0), columns[columns >= 0]

    def _rows_of(self, block: LogBlock, columns: Array) -> Array:
        """The row of the array for each reading, whose cell is marked as taken."""
        if not self._times:
            spare = [block.texts(at) for at in self._spare]
            self._times = [
                self._spare[at] for at in time_columns([self._headers[at] for at in self._spare], spare)
            ]
        texts = pl.DataFrame([block.texts(at) for at in self._times])
        stamps, places = _factorised(texts.select(pl.concat_str(pl.all(), separator="\0")).to_series())
        firsts = block.rows[np.unique(places, return_index=True)[1]].tolist()
        for stamp, number in zip(stamps, firsts, strict=True):
            if not stamp.strip("\0"):
                place = block.layout.place(self._times[0])
                raise InputError(f"row {number}, {place}: expected a time, got an empty cell.")
            if stamp not in self._row_of_stamp:
                self._row_of_stamp[stamp] = self._new_row(stamp, number)
        rows = np.array([self._row_of_stamp[stamp] for stamp in stamps])[places]
        self._make_room()
        is_first = pl.Series(rows * len(self._meters) + columns).is_first_distinct().to_numpy()
        is_free = is_first & ~self._is_present[rows, columns]
        self._is_present[rows, columns] = True
        # A reading whose cell is taken goes to the next row with the same stamp, which is added if need be.
        last_taken: dict[tuple[int, int], int] = {}
        for at in np.flatnonzero(~is_free).tolist():
            cell = int(rows[at]), int(columns[at])
            row = last_taken.get(cell, cell[0])
            while self._is_present[row, cell[1]]:
                if row not in self._next_row:
                    self._next_row[row] = self._new_row(self._stamps[row], int(block.rows[at]))
                    self._make_room()
                row = self._next_row[row]
            rows[at] = last_taken[cell] = row
            self._is_present[row, cell[1]] = True
        return rows

    def _new_row(self, stamp: str, number: int) -> int:
        self._stamps.append(stamp)
        self._rows.append(number)
        return len(self._rows) - 1

    def _make_room(self) -> None:
        """Give the arrays a row for each time and a column for each meter that has been met."""
        if (more := len(self._meters) - self._values.shape[1]) > 0:
            self._values = np.pad(self._values, ((0, 0), (0, more)), constant_values=np.nan)
            self._is_present = np.pad(self._is_present, ((0, 0), (0, more)))
        self._values = resized(self._values, len(self._rows), np.nan)
        self._is_present = resized(self._is_present, len(self._rows), False)

    def table(self) -> LogTable:
        if not self._meters:
            raise (
                InputError(self._names.none_among(self._unmatched, "tag")) if self._unmatched else no_rows()
            )
        meters, parts = list(self._meters), pl.Series(self._stamps).str.split("\0")
        others = [parts.list.get(at) for at in range(len(self._times))]
        headers, times = [self._headers[at] for at in self._times], list(range(len(others)))
        table = LogTable(
            meters, self._values, np.array(self._rows), headers, others, times, self._units, self._is_present
        )
        if self._unmatched:
            counts = [f"{tag[:60]!r} ({count:,})" for tag, count in self._unmatched.items()]
            hint = next(
                filter(None, (self._names.hint(tag, meters) for tag in islice(self._unmatched, 100))), ""
            )
            advice = f"{hint} {TAG_ADVICE}" if hint else TAG_ADVICE
            total = self._unmatched.total()
            table.doubts.append(
                f"{total:,} row{'s were' if total > 1 else ' was'} left out, for a tag that "
                "matches no stream: "
                f"{listed(counts)}. {advice}"
            )
        return table


def _factorised(texts: pl.Series) -> tuple[list[str], Array]:
    """The different texts in the order in which they occur, and the position of each cell among them."""
    different = texts.unique(maintain_order=True)
    places = texts.replace_strict(different, pl.int_range(len(different), eager=True), return_dtype=pl.Int64)
    return different.to_list(), places.to_numpy()
