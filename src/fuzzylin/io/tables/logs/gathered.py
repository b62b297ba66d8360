"""The readings of a log in one array, and what its two forms share on the way there."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.io.files.access import located
from fuzzylin.io.tables.logs.blocks import LogBlock
from fuzzylin.io.tables.logs.cells.quality import BAD_IF_TRUE, GOOD_IF_TRUE, QUALITY_WORDS, Quality
from fuzzylin.numbers.scalars import Array

_MOST_READINGS = 100_000_000  # They take 800 MB.

FLAG_WORDS = (*QUALITY_WORDS, *GOOD_IF_TRUE, *BAD_IF_TRUE)


@dataclass
class LogTable:
    """`values` has a column for each of the equations `meters`, and `rows` the file's number of each row.

    `others` holds the text of the other columns, under their `headers`. Those at the positions `times` give
    the time. `is_present` marks, for the long form, the cells that the file had a row for.
    """

    meters: list[int]
    values: Array
    rows: Array
    headers: list[str]
    others: list[pl.Series]
    times: list[int]
    units: dict[int, str]
    is_present: Array | None = None
    doubts: list[str] = field(default_factory=list)

    def take(self, chosen: Array) -> None:
        """Keep just these rows, in this order. It goes column by column, to need no second array."""
        for array in (self.values, self.is_present):
            if array is not None:
                for column in array.T:
                    column[: len(chosen)] = column[chosen]
        self.values, self.rows = self.values[: len(chosen)], self.rows[chosen]
        self.is_present = None if self.is_present is None else self.is_present[: len(chosen)]
        self.others = [cells.gather(chosen) for cells in self.others]


def header_word(header: str) -> str:
    """A header in lower case, without spaces, punctuation or a unit in brackets."""
    return re.sub(r"[\W_]", "", re.sub(r"[(\[].*", "", header).casefold())


def no_rows() -> InputError:
    return InputError("expected a row of readings below the header, got none.")


def resized(array: Array, length: int, fill: float) -> Array:
    """The array with this many rows. It grows in place, so a long log is never in memory twice."""
    if length * array.shape[1] > _MOST_READINGS:
        raise TooLargeError(
            f"Expected at most {_MOST_READINGS:,} readings in a log, got more. Split the log."
        )
    old = len(array)
    array.resize((length, array.shape[1]), refcheck=False)
    array[old:] = fill
    return array


class Flags:
    """A column of quality flags."""

    def __init__(self, column: int, word: str) -> None:
        self.column, self._word = column, word
        self._quality: Quality | None = None

    def blanked(self, block: LogBlock, columns: Sequence[int]) -> tuple[LogBlock, dict[str, Array]]:
        """The block with its `columns` empty where the flag is not good, and the rows of each such flag."""
        flags = block.texts(self.column)
        different = flags.unique(maintain_order=True).to_list()
        with located(block.layout.place(self.column)):
            self._quality = self._quality or Quality(self._word, different)
        bad = [flag for flag in different if not self._quality.is_good(flag)]
        if not bad:
            return block, {}
        is_bad = flags.is_in(bad)
        cells = block.cells.with_columns(pl.when(~is_bad).then(pl.nth(at)) for at in columns)
        rows = (
            pl.DataFrame({"flag": flags})
            .with_row_index()
            .filter(is_bad)
            .group_by("flag", maintain_order=True)
        )
        reasons = {f"quality {flag or 'not given'}": np.array(own) for flag, own in rows.agg("index").rows()}
        return LogBlock(block.layout, cells, block.rows, block.misfits), reasons
