"""Cells under headers, whatever file they came from.

A cell is text, a number or a date. Four small subclasses of `str` and `float` carry what a workbook shows
beyond the value. Code that does not care can treat them as plain text and numbers.
"""

import math
import reprlib
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from datetime import date, time, timedelta
from typing import Any, TypeAlias

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import check_cells
from fuzzylin.io.grids.numerals import Numerals
from fuzzylin.numbers.scalars import Array, Scalar, finite, scalar, show
from fuzzylin.syntax.headers import understood
from fuzzylin.syntax.remarks import Remarks
from fuzzylin.syntax.words.characters import plain

HEADER_ROWS = 100
"""How far down a header is looked for."""

Cells: TypeAlias = list[Any] | Array
HeaderFinder: TypeAlias = Callable[[Iterable[Sequence[object]]], int | None]
"""Gives the position of the header among the first rows of a table, if there is one."""


class Unreadable(str):
    """What stands in a cell whose value cannot be known, such as "a merged cell"."""


class Covered(str):
    """An empty cell that is merged with the one above it. `shows` is the text that is seen there."""

    shows = ""


class PercentSign(float):
    """A number that its workbook shows with % after it, as mere text: 5 for 5%."""


class Percentage(float):
    """A number that its workbook shows as a percentage: 0.05 for 5%."""


@dataclass(frozen=True)
class Grid:
    """A header and a sequence of cells for each column, with each row's number in its file.

    An empty cell is "". A column may also be an array of floats, in which an empty cell is NaN.
    `decimal` is the mark that the user named. `point_is_usual` says that 1.234 may be taken as a decimal
    without other evidence. It is false for a file with semicolons, where 1.234 often means 1234.
    A grid that `is_rounded` was read in floats for speed, so exact work on it would be wasted.
    `misfits` has the error of each row, by its number, that is shorter or longer than the header.
    `categorical` has the columns that a data frame declares to hold categories, even if they are numbers.
    """

    headers: list[str]
    columns: list[Cells]
    rows: Sequence[int]
    decimal: str | None = None
    point_is_usual: bool = True
    is_rounded: bool = False
    misfits: dict[int, str] = field(default_factory=dict)
    remarks: Remarks = field(default_factory=Remarks)
    categorical: frozenset[int] = frozenset()

    def title(self, column: int) -> str:
        """What to call a column."""
        return self.headers[column] or f"column {column_letters(column)}"

    def place(self, column: int) -> str:
        """A column as the start of a message."""
        header = f" ({self.headers[column][:60]})" if self.headers[column] else ""
        return f"column {column_letters(column)}{header}"

    def row(self, row: int) -> list[str]:
        """The cells of one row, as text."""
        return [label(cells[row]) for cells in self.columns]

    def between(self, first: int, end: int) -> "Grid":
        """The rows from `first` up to `end`, each of which must fit the header."""
        rows = self.rows[first:end]
        if self.misfits and (uneven := [number for number in rows if number in self.misfits]):
            raise InputError(self.misfits[uneven[0]])
        if len(rows) == len(self.rows):
            return self
        return replace(self, columns=[cells[first:end] for cells in self.columns], rows=rows, misfits={})

    def blanks(self, column: int) -> Array:
        """A mask of the empty cells of a column."""
        cells = self.columns[column]
        return np.isnan(cells) if isinstance(cells, np.ndarray) else np.array([*map(is_blank, cells)], bool)

    def error(self, row: int, column: int, message: str) -> InputError:
        """An error that points at one cell."""
        return InputError(f"row {self.rows[row]}, {self.place(column)}: {message}")

    def check_finite(self, column: int, values: Array, what: str = "number") -> None:
        """Refuse the first of a column's `values` that is infinite. `what` names it in the error."""
        if (rows := np.flatnonzero(~finite(values))).size:
            raise self.error(rows[0], column, f"expected a finite {what}, got {values[rows[0]]}.")

    def first_filled(self, column: int) -> int | None:
        """The first row that holds something in a column."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            filled = np.flatnonzero(cells == cells)
            return int(filled[0]) if filled.size else None
        return next((row for row, cell in enumerate(cells) if not is_blank(cell)), None)

    def numerals(self, columns: Sequence[int]) -> Numerals:
        """The reader for the numbers of these columns."""
        listed = (self.columns[at] for at in columns if not isinstance(self.columns[at], np.ndarray))
        texts = (cell for cells in listed for cell in cells if isinstance(cell, str))
        return Numerals(texts, self.decimal, self.point_is_usual)

    def numbers(self, column: int, numerals: Numerals, empty: float | None = None) -> Array:
        """A column as an unrounded array. Empty cells are `empty`, or an error if that is None."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            missing = np.isnan(cells)
            if not missing.any():
                return cells
            if empty is None:
                raise self.error(int(missing.argmax()), column, "expected a number, got an empty cell.")
            return np.where(missing, empty, cells)
        values: list[Scalar] = []
        known: dict[str, Scalar] = {}  # a column of tolerances repeats a few texts, such as 5%
        try:
            for cell in cells:
                if type(cell) is str and cell not in known:
                    known[cell] = _number(cell, numerals, empty)
                values.append(known[cell] if type(cell) is str else _number(cell, numerals, empty))
        except InputError as error:
            raise self.error(len(values), column, str(error)) from None
        return np.array(values, dtype=float if all(type(value) is float for value in values) else object)


def _number(cell: object, numerals: Numerals, empty: float | None) -> Scalar:
    if type(cell) is float and not math.isnan(cell):
        return cell
    if is_blank(cell):
        if empty is None:
            raise InputError("expected a number, got an empty cell.")
        return empty
    if isinstance(cell, Unreadable):
        raise InputError(f"expected a number, got {cell}.")
    if isinstance(cell, str):
        return numerals.value(cell)
    if is_time(cell):
        raise InputError(f"expected a number, got the date or time {cell}. Format the cell as a number.")
    if isinstance(cell, bool):
        raise InputError(f"expected a number, got {str(cell).upper()}.")
    try:
        return scalar(cell, "")
    except InputError as error:
        raise InputError(str(error).removeprefix(": ")) from None


def is_time(cell: object) -> bool:
    """Whether a cell holds a date, a time or a duration."""
    return isinstance(cell, date | time | timedelta | np.datetime64 | np.timedelta64)


def is_blank(cell: object) -> bool:
    """Whether a cell shows nothing."""
    return isinstance(cell, str) and not plain(cell).strip()


def label(cell: object) -> str:
    """A cell as a name, without the spaces and invisible marks around it."""
    if isinstance(cell, float):
        return "" if math.isnan(cell) else show(cell)
    text = str(cell)
    if text.isascii():
        return text.strip()
    seen = plain(text)
    return unicodedata.normalize("NFC", text[len(seen) - len(seen.lstrip()) : len(seen.rstrip())]).replace(
        "\xa0", " "
    )


def labels(cells: Cells) -> list[str]:
    """A column as names."""
    with suppress(TypeError):  # some cell is no text
        if "".join(cells).isascii():
            return list(map(str.strip, cells))
    return list(map(label, cells))


def shown(cell: object) -> str:
    """A cell as a name. One that is merged with the cell above has that cell's name."""
    return label(cell.shows if isinstance(cell, Covered) else cell)


def column_letters(column: int) -> str:
    """A, B, … Z, AA, as a spreadsheet shows them."""
    above, last = divmod(column, 26)
    return (column_letters(above - 1) if above else "") + chr(ord("A") + last)


def grid_of(
    headers: Sequence[object],
    rows: Sequence[Sequence[object]],
    first: int,
    decimal: str | None,
    point_is_usual: bool = True,
) -> Grid:
    """The grid of the rows that are not blank. `first` is the number of the first of `rows` in its file.

    A row that does not fit the header may be a footer, so only `Grid.between` refuses it.
    """
    names = list(map(shown, headers))
    width = max((column + 1 for column, name in enumerate(names) if name), default=0)
    kept, numbers, misfits = [], [], {}
    for number, row in enumerate(rows, first):
        if all(map(is_blank, row)):
            continue
        if len(row) < width:
            lacks_notes = all(understood(name).sense == "note" for name in names[len(row) : width])
            if is_blank(row[-1]) or not lacks_notes:
                misfits[number] = f"row {number}: expected {width} cells, as in the header, got {len(row)}."
            row = [*row, *[""] * (width - len(row))]
        for column in range(width, len(row)):
            if not is_blank(row[column]):
                misfits[number] = (
                    f"row {number}, column {column_letters(column)}: expected nothing right of the last "
                    f"header, got {reprlib.repr(row[column])}. If commas separate the cells, a number that "
                    "holds one must be in quotes."
                )
                break
        kept.append(row)
        numbers.append(number)
    check_cells(len(kept) * width)
    columns: list[Cells] = [[row[column] for row in kept] for column in range(width)]
    return Grid(names[:width], columns, numbers, decimal, point_is_usual, misfits=misfits)
