"""The wide form of a log: a row for each time, and a column for each meter.

time,FT-1,FT-2
08:00,100,99
"""

import re

import numpy as np
import polars as pl

from fuzzylin.errors import InputError
from fuzzylin.io.tables.logs.blocks import LogBlock
from fuzzylin.io.tables.logs.cells.gaps import GapCounts
from fuzzylin.io.tables.logs.cells.numbers import NumberReader
from fuzzylin.io.tables.logs.clock.times import time_columns
from fuzzylin.io.tables.logs.gathered import FLAG_WORDS, Flags, LogTable, no_rows, resized
from fuzzylin.io.tables.logs.margins import Margins
from fuzzylin.io.tables.logs.meters import TAG_ADVICE, MeterNames, listed
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.headers import unit_in

_FLAG_OF_METER = re.compile(rf"(.+?)[\s._:/(\[-]+({'|'.join(FLAG_WORDS)})[)\]]?", re.I)
_LIKE_A_TAG = re.compile(r"\w*[A-Z]{2}[-_. ]?\d{2}")


class WideForm:
    """Gathers the blocks of one log. A column such as "FT-1 quality" holds the flags of that meter."""

    def __init__(self, first: LogBlock, names: MeterNames, gaps: GapCounts) -> None:
        self._names, self._gaps, self._layout = names, gaps, first.layout
        self._meters: dict[int, int] = {}
        flagged: dict[int, Flags] = {}
        for at, header in enumerate(first.headers):
            row, flag = names.row_of(header), _FLAG_OF_METER.fullmatch(header[:200])
            if flag and header not in names.system.equations and (own := names.row_of(flag[1])) is not None:
                flagged[own] = Flags(at, flag[2].casefold())
            elif row in self._meters.values():
                raise InputError(
                    f"{first.layout.place(at)}: expected one column for each meter, got a second one. Delete "
                    "or rename one of the two."
                )
            elif row is not None:
                self._meters[at] = row
        if not self._meters:
            raise InputError(names.none_among(first.headers, "column"))
        self._flags = {at: flagged[row] for at, row in self._meters.items() if row in flagged}
        self._others: dict[int, list[pl.Series]] = {
            at: [] for at in range(len(first.headers)) if at not in self._meters
        }
        self.margins = Margins(list(self._meters), list(self._others))
        self._reader = NumberReader(list(self._meters))
        self._values, self._rows = np.empty((0, len(self._meters))), list[Array]()

    def add(self, block: LogBlock) -> None:
        start, names = len(self._values), self._names
        self._values = resized(self._values, start + len(block), np.nan)
        flagged = {}
        for at, flags in self._flags.items():
            block, flagged[at] = flags.blanked(block, [at])
        columns = zip(self._meters.items(), self._reader.numbers(block), strict=True)
        for column, ((at, row), numbers) in enumerate(columns):
            if names.is_in_percent(row):
                numbers.values[numbers.percentages] *= 100
            elif numbers.percentages.size:
                self.margins.units[at] = "%"
            self._values[start:, column] = numbers.values
            for reason, rows in (flagged.get(at, {}) | numbers.gaps).items():
                self._gaps.add(names.system.equations[row], reason, len(rows), int(block.rows[rows.min()]))
        self._rows.append(block.rows)
        for at, parts in self._others.items():
            parts.append(block.texts(at))

    def table(self) -> LogTable:
        if not self._rows:
            raise no_rows()
        headers, meters = self._layout.headers, list(self._meters.values())
        units = {
            row: self.margins.units.get(at)
            or unit_in(headers[at])
            or ("%" if headers[at].endswith("%") else "")
            for at, row in self._meters.items()
        }
        copied, others = [headers[at] for at in self._others], [*map(pl.concat, self._others.values())]
        times = time_columns(copied, others)
        table = LogTable(meters, self._values, np.concatenate(self._rows), copied, others, times, units)
        flags = {own.column for own in self._flags.values()}
        unmatched = []
        for position, at in enumerate(self._others):
            if at in flags or self._names.is_left_out(headers[at]):
                continue
            if hint := self._names.hint(headers[at], meters):
                table.doubts.append(
                    f"{self._layout.place(at)}: no measurement has this name, so it is only copied. {hint}"
                )
            elif position not in times and _LIKE_A_TAG.match(headers[at]):
                unmatched.append(headers[at])
        if unmatched:
            table.doubts.append(
                f"these columns match no stream, and are only copied: {listed(unmatched)}. {TAG_ADVICE}"
            )
        return table
