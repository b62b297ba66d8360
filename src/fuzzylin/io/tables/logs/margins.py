"""The rows of a log that hold no data: units under the header, totals, notes and repeated headers."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
import polars as pl

from fuzzylin.errors import InputError
from fuzzylin.io.columns.margins import summary_word
from fuzzylin.io.grids.cell_kinds import is_date
from fuzzylin.io.tables.logs.blocks import LogBlock
from fuzzylin.io.tables.logs.cells.gaps import is_gap_word
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.words.units import is_unit

_MOST_HEADER_ROWS = 4  # Below the names, a logger may write descriptions, units and how it sampled.
_MOST_LABELS = 3  # The word Total is looked for in this many of the columns that are no readings.
_NUMBER = re.compile(r"[\W_]*\d[\d\W_eE]*")
_SAMPLING = re.compile(r"avg|smp|tot|min|max|std|wvc|average|mean|sample|total|units?|[-–—]?", re.I)
_STATISTIC = re.compile(r"(?:min|max)(?:imum)?\.?:?|count|std|st\.? ?dev\.?|sd", re.I)
_TOTAL_OF = re.compile(r"(?:(?:grand|daily|weekly|monthly|shift) )?(?:totals?|sum|average|mean)\b", re.I)


class Margins:
    """Takes those rows out of the blocks of one log, and counts them.

    `measured` are the columns of readings, and `labels` are the others.
    """

    def __init__(self, measured: Sequence[int], labels: Sequence[int]) -> None:
        self._measured, self._first_label = list(measured), min(labels, default=None)
        self._labels = list(labels[:_MOST_LABELS])
        self._is_at_top, self._is_timed = True, False
        self._counts, self._firsts = Counter[str](), dict[str, str]()
        self.units: dict[int, str] = {}
        """The unit of each column, where a row under the header gives one."""

    def body(self, block: LogBlock) -> LogBlock:
        """The rows of data. Raises `InputError` for one that does not fit the header."""
        if self._first_label is not None and min(block.cells.null_count().row(0)):
            # An empty row keeps its place only where nothing else tells which row a reading is from.
            is_empty = block.cells.select(pl.all_horizontal(pl.all().is_null())).to_series().to_numpy()
            block = block.only(~is_empty | np.isin(block.rows, list(block.misfits)))
        if self._is_at_top and len(block):
            block, self._is_at_top = self._below_header(block), False
            self._is_timed = bool(re.search(r"^\W*\d", first := block.row(0)[self._first_label or 0]))
            self._is_timed |= is_date(first)
        is_kept = np.ones(len(block), dtype=bool)
        for row in self._worded_rows(block).tolist():
            if role := self._role(block.row(row), block.headers):
                is_kept[row] = False
                self._count(role, block, row)
        block = block.only(is_kept)
        if uneven := block.rows[np.isin(block.rows, list(block.misfits))].tolist():
            raise InputError(block.misfits[uneven[0]])
        return block

    @property
    def doubts(self) -> list[str]:
        """A sentence for each kind of row that was left out."""
        return [
            f"{self._firsts[role]}: left out as {role}"
            + (f", {count:,} such rows in all." if count > 1 else ".")
            for role, count in self._counts.items()
        ]

    def _count(self, role: str, block: LogBlock, row: int) -> None:
        self._counts[role] += 1
        cells = block.row(row)
        self._firsts.setdefault(
            role,
            f"row {block.rows[row]} "
            f"({next(filter(None, [*(cells[at] for at in self._labels), *cells]))[:40]})",
        )

    def _below_header(self, block: LogBlock) -> LogBlock:
        """The block without the rows at its top that have words but no number and no time."""
        count = 0
        while count < min(_MOST_HEADER_ROWS, len(block) - 1):
            cells = block.row(count)
            readings = [cells[at].strip("()[]") for at in self._measured]
            has_units = any(cell == "%" or is_unit(cell) for cell in readings)
            if any(_NUMBER.fullmatch(cell) or is_date(cell) for cell in cells):
                break
            if has_units and not self.units:
                self.units = dict(zip(self._measured, readings, strict=True))
            elif all(map(is_gap_word, readings)) and not _is_dashes(cells):
                break
            elif not all(map(_SAMPLING.fullmatch, readings)):
                if self._first_label is None or not _has_time(block.row(len(block) - 1)[self._first_label]):
                    break  # With no times to go by, the words may be faulty readings.
                self._count("a part of the header", block, count)
            count += 1
        return block.only(np.arange(len(block)) >= count)

    def _worded_rows(self, block: LogBlock) -> Array:
        """The rows whose first label does not start as a time does, or whose next labels may say Total."""
        found = np.zeros(len(block), dtype=bool)
        for at in self._labels or [0]:
            if block.cells.dtypes[at] == pl.String:
                pattern = r"^[^\d+.-]" if at == (self._first_label or 0) else r"(?i)^(?:grand )?(?:total|sum)"
                found |= block.texts(at).str.contains(pattern).to_numpy()
        return np.flatnonzero(found)

    def _role(self, cells: list[str], headers: list[str]) -> str:
        """What a row is, if it is no data. Otherwise ""."""
        first, readings = cells[self._first_label or 0], [cells[at] for at in self._measured]
        if cells == headers:
            return "a repeated header"
        if self._first_label is not None:
            is_summary = _STATISTIC.fullmatch(first) or _TOTAL_OF.match(first)
            if summary_word(first) or (self._is_timed and is_summary):
                return "a summary of other rows"
            if not first and any(summary_word(cells[at]) for at in self._labels):
                return "a summary of other rows"
        if (
            not first
            or not self._is_timed
            or is_date(first)
            or is_gap_word(first)
            or _NUMBER.fullmatch(first)
        ):
            return ""
        is_alone = sum(map(bool, cells)) == 1 and (" " in first or first[:1] in "#*")
        return "a note" if is_alone or (self._first_label is not None and not any(readings)) else ""


def _is_dashes(cells: list[str]) -> bool:
    """Whether a row is a rule under the header, or says that no column has a unit."""
    return any(cells) and not any(cell.strip("-–—=") for cell in cells)


def _has_time(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell)) or is_date(cell) or bool(summary_word(cell))
