"""Cells under headers, whatever file they came from."""

import math
import reprlib
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.files import check_cells
from fuzzylin.io.numerals import Numerals
from fuzzylin.numbers.scalars import Array, scalar, show
from fuzzylin.syntax.characters import plain

HEADER_ROWS = 100
"""How far down a header is looked for."""


class Percentage(float):
    """A number that its workbook shows as a percentage: 0.05 for 5%."""


@dataclass(frozen=True)
class Grid:
    """A header and a sequence of cells for each column, with each row's number in its file.

    An empty cell is "". A column may also be an array of floats, in which an empty cell is NaN.
    A grid that `is_rounded` was read in floats for speed, so exact work on it would be wasted.
    """

    headers: list[str]
    columns: list[Any]
    rows: Sequence[int]
    decimal: str | None = None
    point_is_usual: bool = True
    is_rounded: bool = False

    def error(self, row: int, column: int, message: str) -> InputError:
        """An error that points at one cell."""
        header = f" ({self.headers[column][:60]})" if self.headers[column] else ""
        return InputError(f"row {self.rows[row]}, column {column_letters(column)}{header}: {message}")

    def first_filled(self, column: int) -> int | None:
        """The first row that holds something in a column."""
        cells = self.columns[column]
        if isinstance(cells, np.ndarray):
            return next(iter(np.flatnonzero(cells == cells).tolist()), None)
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
        values: list[Any] = []
        try:
            for cell in cells:
                values.append(_number(cell, numerals, empty))
        except InputError as error:
            raise self.error(len(values), column, str(error)) from None
        return np.array(values, dtype=float if all(type(value) is float for value in values) else object)


def _number(cell: Any, numerals: Numerals, empty: float | None) -> Any:
    if type(cell) is float and not math.isnan(cell):
        return cell
    if is_blank(cell):
        if empty is None:
            raise InputError("expected a number, got an empty cell.")
        return empty
    if isinstance(cell, str):
        return numerals.value(cell)
    if hasattr(cell, "isoformat"):
        raise InputError(f"expected a number, got the date or time {cell}. Format the cell as a number.")
    if isinstance(cell, bool):
        raise InputError(f"expected a number, got {str(cell).upper()}.")
    try:
        return scalar(cell, "")
    except InputError as error:
        raise InputError(str(error).removeprefix(": ")) from None


def is_blank(cell: Any) -> bool:
    """Whether a cell shows nothing."""
    return isinstance(cell, str) and not plain(cell).strip()


def label(cell: Any) -> str:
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


def column_letters(column: int) -> str:
    """A, B, … Z, AA, as a spreadsheet shows them."""
    above, last = divmod(column, 26)
    return (column_letters(above - 1) if above else "") + chr(ord("A") + last)


def grid_of(
    headers: Sequence[Any],
    rows: Sequence[Sequence[Any]],
    first: int,
    decimal: str | None,
    point_is_usual: bool = True,
) -> Grid:
    """The grid of the rows that are not blank. `first` is the number of the first of `rows` in its file."""
    names = [label(cell) for cell in headers]
    width = max((column + 1 for column, name in enumerate(names) if name), default=0)
    kept, numbers = [], []
    for number, row in enumerate(rows, first):
        if all(map(is_blank, row)):
            continue
        if len(row) < width:
            raise InputError(f"row {number}: expected {width} cells, as in the header, got {len(row)}.")
        for column in range(width, len(row)):
            if not is_blank(row[column]):
                raise InputError(
                    f"row {number}, column {column_letters(column)}: expected nothing right of the last "
                    f"header, got {reprlib.repr(row[column])}. If commas part the cells, a number that "
                    "holds one must be in quotes."
                )
        kept.append(row)
        numbers.append(number)
    check_cells(len(kept) * width)
    columns = [[row[column] for row in kept] for column in range(width)]
    return Grid(names[:width], columns, numbers, decimal, point_is_usual)
