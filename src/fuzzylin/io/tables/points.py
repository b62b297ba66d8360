"""A table of points, one in each row."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import islice

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.columns.margins import units_row
from fuzzylin.io.files.access import FilePath, file_bytes, format_of, located, path_text
from fuzzylin.io.files.decoding import decoded
from fuzzylin.io.grids.delimited import find_header, inert, rows_of
from fuzzylin.io.grids.grid import HEADER_ROWS, Grid, column_letters, grid_of, is_blank, label
from fuzzylin.io.grids.numerals import checked_decimal
from fuzzylin.io.grids.workbook import WORKBOOKS, SheetRows, chosen_sheet
from fuzzylin.numbers.scalars import Array, finite, in_kind
from fuzzylin.syntax.names import position, shortened
from fuzzylin.syntax.remarks import warn


def read_points(
    path: FilePath,
    variables: Sequence[str],
    *,
    exact: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Array:
    """An array with a row per point, in the order of `variables`: of fractions if `exact`.

    Under a header of the variables' names, the columns may come in any order, and others are ignored.
    """
    name, decimal = path_text(path), checked_decimal(decimal)
    with located(name):
        data = file_bytes(name)
        if format_of(name) in WORKBOOKS:
            chosen = chosen_sheet(data, sheet, [partial(_holds_points, variables)])
            warn(chosen.remarks().within(f"{name}, sheet {chosen.name!r}").doubts)
            with located(f"sheet {chosen.name!r}"):
                return in_kind(_points(chosen.rows, variables, decimal, True), exact)
        text = decoded(data, encoding)
        separator = _separator(text, variables, decimal)
        rows = rows_of(text, separator) if separator else [line.split() for line in text.split("\n")]
        return in_kind(_points(rows, variables, decimal, separator != ";"), exact)


def _separator(text: str, variables: Sequence[str], decimal: str | None) -> str | None:
    """What separates the cells. None stands for runs of spaces."""
    if found := find_header(text, [partial(_header_row, variables)]):
        return found[0]
    marks = "\t;" if decimal == "," else "\t;,"
    return next((mark for mark in marks if mark in text.strip()), None)


def _columns(variables: Sequence[str], row: Sequence[object]) -> list[int] | None:
    """Where each variable stands in a header, if all do. Letter case counts only where it must."""
    for fold in (str, str.casefold):
        headers = [fold(label(cell)) for cell in row]
        places = {header: column for column, header in enumerate(headers)}
        found = [places.get(fold(label(name)), places.get(fold(inert(name)), -1)) for name in variables]
        if -1 not in found and len(set(found)) == len(found):
            return found
    return None


def _header_row(variables: Sequence[str], rows: Iterable[Sequence[object]]) -> int | None:
    return next((at for at, row in enumerate(islice(rows, HEADER_ROWS)) if _columns(variables, row)), None)


def _holds_points(variables: Sequence[str], rows: SheetRows) -> bool:
    """Whether a sheet has a header of the variables, or nothing but numbers."""
    filled = [cell for row in rows[:HEADER_ROWS] for cell in row if not is_blank(cell)]
    return _header_row(variables, rows) is not None or not any(isinstance(cell, str) for cell in filled)


def _points(rows: SheetRows, variables: Sequence[str], decimal: str | None, point_is_usual: bool) -> Array:
    at = _header_row(variables, rows)
    if at is None:
        grid, columns = _bare_grid(rows, variables, decimal, point_is_usual)
    else:
        grid = grid_of(rows[at], rows[at + 1 :], at + 2, decimal, point_is_usual)
        columns = _columns(variables, rows[at]) or []
        counts = Counter(grid.headers)
        for header in (grid.headers[column] for column in columns):
            if counts[header] > 1:
                raise InputError(f"row {at + 1}: expected one column {header!r}, got {counts[header]}.")
    has_units_row = at is not None and units_row(grid, columns)
    grid = grid.between(1 if has_units_row else 0, len(grid.rows))
    if not grid.rows:
        raise InputError("expected a row for each point, got none.")
    numerals = grid.numerals(columns)
    points = np.column_stack([grid.numbers(column, numerals) for column in columns])
    if (infinite := np.argwhere(~finite(points))).size:
        row, column = infinite[0]
        raise grid.error(row, columns[column], f"expected a finite number, got {points[row, column]}.")
    return points


def _bare_grid(
    rows: SheetRows, variables: Sequence[str], decimal: str | None, point_is_usual: bool
) -> tuple[Grid, list[int]]:
    """A table with no header, whose columns are the variables in their order."""
    first = next((row for row in rows if not all(map(is_blank, row))), None)
    if first is None:
        raise InputError("expected a row for each point, got none.")
    number = rows.index(first) + 1
    columns = [column for column, cell in enumerate(first) if not is_blank(cell)]
    if all(label(first[column])[0].isalpha() for column in columns):
        known = {name: column for column, name in enumerate(variables)}
        # This row is a header that lacks some variable. `position` refuses a misspelt name, with a hint.
        for column in columns:
            with located(f"row {number}, column {column_letters(column)}"):
                position(label(first[column]), known, "variable")
    if len(columns) != len(variables):
        names = shortened(variables, 8)
        raise InputError(f"row {number}: expected a value for each of {names}, got {len(columns)} in all.")
    headers = [""] * columns[0] + list(variables)
    grid = grid_of(headers, rows, 1, decimal, point_is_usual)
    return grid, list(range(columns[0], len(headers)))
