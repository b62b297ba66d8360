"""The numbers in the cells of a log.

Polars converts the plain numerals. Each other text is read once, by the same reader as in any table.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import polars as pl

from fuzzylin.errors import InputError
from fuzzylin.io.grids.grid import label
from fuzzylin.io.grids.numerals import Numerals
from fuzzylin.io.tables.logs.blocks import LogBlock
from fuzzylin.io.tables.logs.cells.gaps import is_gap_word, is_plain_gap
from fuzzylin.numbers.scalars import MAX_EXPONENT, Array

# A numeral with a mark in it, other than one such as 1,234 or 1.234, which could be read in two ways.
_MARKED = r"^[+-]?[\d.,' ]*\d[.,]\d+(?:[eE][+-]?\d+)?$"
_DOUBTFUL = r"^[+-]?[1-9]\d{0,2}[.,]\d{3}$"
_MOST_EVIDENCE = 20
_ADVICE = (
    " If it stands for a gap, empty the cell or write N/A. If it is a tag, head the log's columns time, tag "
    "and value."
)


class Numbers(NamedTuple):
    """A column's `values`, with NaN for a gap. `gaps` has the rows of each word that stood for one.

    `percentages` are the rows that were written with %. Their values are fractions: 0.05 for 5%.
    """

    values: Array
    gaps: dict[str, Array]
    percentages: Array


class NumberReader:
    """Reads the columns of readings in the blocks of one log, which must all use one decimal mark."""

    def __init__(self, columns: Sequence[int]) -> None:
        self._columns = columns
        self._evidence: list[str] = []

    def numbers(self, block: LogBlock) -> Iterator[Numbers]:
        """The numbers of each column. Raises `InputError` for a cell that is neither a number nor a gap."""
        layout, names = block.layout, [block.cells.columns[at] for at in self._columns]
        texts = [name for name in names if block.cells.schema[name] == pl.String]
        if not layout.decimal:
            for name in texts:
                self._evidence = self._evidence or _evidence(block.cells[name])
        mark = Numerals(self._evidence, layout.decimal, layout.point_is_usual).mark
        plain = pl.col(texts)
        if mark == "," or (mark is None and not layout.point_is_usual):
            plain = pl.when(~plain.str.contains(".", literal=True)).then(plain)
            plain = plain.str.replace(",", ".", literal=True) if mark else plain
        floats = block.cells.with_columns(plain.cast(pl.Float64, strict=False)) if texts else block.cells
        for column, name in zip(self._columns, names, strict=True):
            found = Numbers(floats[name].to_numpy(writable=True), {}, np.zeros(0, dtype=int))
            if floats[name].null_count() > block.cells[name].null_count():
                others = (floats[name].is_null() & block.cells[name].is_not_null()).arg_true()
                found = self._with_others(found, block, column, others)
            if (too_large := np.flatnonzero(abs(found.values) > 10.0**MAX_EXPONENT)).size:
                row = too_large[0]
                raise block.error(row, column, f"expected a finite reading, got {found.values[row]}.")
            yield found

    def _with_others(self, found: Numbers, block: LogBlock, column: int, rows: pl.Series) -> Numbers:
        """The same numbers, with those of the `rows` that are no plain numerals filled in."""
        cells = pl.DataFrame({"text": block.cells.to_series(column).gather(rows), "row": rows})
        groups = cells.group_by("text", maintain_order=True).agg("row").rows()
        texts = [label(text) for text, _ in groups]
        numerals = Numerals([*self._evidence, *texts], block.layout.decimal, block.layout.point_is_usual)
        percentages = []
        for text, (_, own) in zip(texts, groups, strict=True):
            if not text[:1].isdigit() and is_gap_word(text):
                if not is_plain_gap(text):
                    found.gaps[text] = np.append(found.gaps.get(text, []), own).astype(int)
                continue
            try:
                found.values[own] = float(numerals.value(text))
            except InputError as error:
                advice = _ADVICE if text[:1].isalpha() else ""
                raise block.error(own[0], column, f"{error}{advice}") from None
            if text.endswith("%"):
                percentages += own
        return found._replace(percentages=np.array(percentages, dtype=int))


def _evidence(cells: pl.Series) -> list[str]:
    """The first few cells that show which decimal mark is in use."""
    for part in (cells.head(100), cells):
        part = part.str.strip_chars()
        is_telling = part.str.contains(_MARKED) & ~part.str.contains(_DOUBTFUL)
        if found := part.filter(is_telling).head(_MOST_EVIDENCE).to_list():
            return found
    return []
