"""The rows of a log, a block at a time, so that a long file is never in memory as text."""

import csv
import io
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from itertools import chain, islice
from typing import IO, NamedTuple

import numpy as np
import polars as pl

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import FilePath, file_bytes, format_of, located, opened, path_text, unpacked
from fuzzylin.io.files.decoding import decoded
from fuzzylin.io.grids.delimited import find_header
from fuzzylin.io.grids.frames import whole_frame_grid
from fuzzylin.io.grids.grid import Cells, Grid, HeaderFinder, Percentage, grid_of, label
from fuzzylin.io.grids.opening import Options, grid_in
from fuzzylin.io.grids.workbook import WORKBOOKS
from fuzzylin.numbers.frames import DataFrame, is_frame
from fuzzylin.numbers.scalars import Array, fraction, show
from fuzzylin.work.progress import Progress

_BLOCK_BYTES = 2**21
_HEADER_BYTES = 2**18  # The first block is at least this long, so that it holds the header.
_MOST_QUOTED_LINES = 1000  # A block grows by at most this many lines to close a quoted cell.


@dataclass(frozen=True)
class LogBlock:
    """Some rows of a table. `rows` has their numbers in the file.

    Each column of `cells` holds text or floats, and null where a cell is empty. `layout` is a grid with no
    rows, which has the headers and what is known of the decimal mark. `misfits` has the error of each row,
    by its number, that is shorter or longer than the header.
    """

    layout: Grid
    cells: pl.DataFrame
    rows: Array
    misfits: Mapping[int, str]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def headers(self) -> list[str]:
        return self.layout.headers

    def texts(self, column: int) -> pl.Series:
        """A column as text, without the spaces around it. An empty cell is ""."""
        cells = self.cells.to_series(column)
        if cells.dtype == pl.String:
            return cells.str.strip_chars().fill_null("")
        return cells.cast(pl.String).str.strip_suffix(".0").fill_null("")

    def row(self, row: int) -> list[str]:
        """The cells of one row, as text."""
        return ["" if cell is None else label(cell) for cell in self.cells.row(row)]

    def only(self, is_kept: Array) -> "LogBlock":
        """The rows of a mask."""
        if is_kept.all():
            return self
        return replace(self, cells=self.cells.filter(pl.Series(is_kept)), rows=self.rows[is_kept])

    def error(self, row: int, column: int, message: str) -> InputError:
        """An error that points at one cell."""
        return InputError(f"row {self.rows[row]}, {self.layout.place(column)}: {message}")


class Upload(NamedTuple):
    """The contents of a file that is not on the disk."""

    data: bytes
    name: str


@contextmanager
def log_blocks(
    log: FilePath | DataFrame | Upload, options: Options, finders: Sequence[HeaderFinder]
) -> Iterator[tuple[Iterator[LogBlock], str]]:
    """The blocks of a table, and its name for messages. An error in their use starts with that name.

    There is always a first block. Rows of empty cells are in the blocks, but blank lines are not.
    """
    if is_frame(log):
        with located("DataFrame"):
            yield iter([_block_of(whole_frame_grid(log, options.decimal))]), "DataFrame"
        return
    name = log.name if isinstance(log, Upload) else path_text(log)
    is_workbook = format_of(name) in WORKBOOKS
    with located(name):
        data = unpacked(*log) if isinstance(log, Upload) else file_bytes(name) if is_workbook else None
    if data is not None and is_workbook:
        with grid_in(data, name, options, finders) as (grid, place):
            between = range(grid.rows[0], grid.rows[-1]) if grid.rows else ()
            yield iter([_block_of(_with_empty_rows(grid, between))]), place
        return
    with located(name), opened(name) if data is None else io.BytesIO(data) as stream:
        size = os.path.getsize(name) if data is None else len(data)
        with Progress("Reading", size) as progress:
            yield _text_blocks(_texts(stream, options.encoding, progress), options.decimal, finders), name


def _texts(stream: IO[bytes], encoding: str | None, progress: Progress) -> Iterator[str]:
    """Pieces of text that end with a whole row. UTF-16 cannot be cut at a line feed, so it is one piece."""
    size = max(_BLOCK_BYTES, _HEADER_BYTES)
    while data := stream.read(size):
        data += stream.read() if b"\0" in data else stream.readline()
        is_open = data.count(b'"') % 2
        for _ in range(_MOST_QUOTED_LINES):
            if not is_open or not (line := stream.readline()):
                break
            data, is_open = data + line, (is_open + line.count(b'"')) % 2
        yield decoded(data, encoding)
        progress.advance(len(data))
        size = _BLOCK_BYTES


def _text_blocks(
    texts: Iterator[str], decimal: str | None, finders: Sequence[HeaderFinder]
) -> Iterator[LogBlock]:
    top = next(texts, "")
    found = find_header(top, finders)
    if found is None:
        raise InputError("expected a table with a header and a row for each time, got nothing.")
    separator, header_row = found
    lines = io.StringIO(top)
    headers = next(islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), header_row, None))
    layout, first = grid_of(headers, [], 0, decimal, separator != ";"), header_row + 2
    for text in chain([lines.read()], texts):
        cells = _regular_cells(text, separator, len(headers), len(layout.headers))
        if cells is not None:
            yield LogBlock(layout, cells, np.arange(first, first + len(cells)), {})
            first += len(cells)
            continue
        rows = _rows(text, separator, first)
        grid = grid_of(headers, rows, first, decimal, separator != ";")
        yield _block_of(_with_empty_rows(grid, [number for number, row in enumerate(rows, first) if row]))
        first += len(rows)


def _regular_cells(text: str, separator: str, width: int, named: int) -> pl.DataFrame | None:
    """The cells as Polars reads them, if each line is one row of `width` cells. Otherwise None.

    Only the first `named` columns have a header, and the others must be empty.
    """
    lines = text.count("\n") + (not text.endswith("\n"))
    if text.count(separator) != lines * (width - 1) or ' "' in text or "\n\n" in text or text[:1] in "\n":
        return None
    with suppress(pl.exceptions.PolarsError, UnicodeError):
        schema = dict.fromkeys(map(str, range(width)), pl.String)
        cells = pl.read_csv(text.encode(), has_header=False, separator=separator, schema=schema)
        if '"' in text:
            cells = cells.select(pl.all().replace("", None))
            # A separator inside quotes could make up for one that a short row lacks.
            if any(cells.select(pl.all().str.contains_any([separator, '"']).any()).row(0)):
                return None
        if len(cells) == lines and all(count == lines for count in cells.null_count().row(0)[named:]):
            return cells.select(cells.columns[:named])
    return None


def _rows(text: str, separator: str, first: int) -> list[list[str]]:
    """The cells of any text, by Python's reader, which is slower but can say where a fault is."""
    rows: list[list[str]] = []
    try:
        rows.extend(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(
            f"row {first + len(rows)}: this row cannot be split into cells ({error}). Is a closing "
            "quote missing?"
        ) from None
    return rows


def _with_empty_rows(grid: Grid, numbers: Sequence[int]) -> Grid:
    """The grid with a row for each of these numbers. The rows that it lacked are empty."""
    places = {number: at for at, number in enumerate(grid.rows)}
    rows = sorted({*places, *numbers})
    if len(rows) == len(places):
        return grid
    columns = [[cells[places[row]] if row in places else "" for row in rows] for cells in grid.columns]
    return replace(grid, columns=list(columns), rows=rows)


def _block_of(grid: Grid) -> LogBlock:
    cells = pl.DataFrame([_series(str(at), column) for at, column in enumerate(grid.columns)])
    layout = replace(grid, columns=[[] for _ in grid.columns], rows=[], misfits={})
    return LogBlock(layout, cells, np.array(grid.rows, dtype=int), grid.misfits)


def _series(name: str, cells: Cells) -> pl.Series:
    if isinstance(cells, np.ndarray):
        return pl.Series(name, cells, nan_to_null=True)
    if all(type(cell) is float or (type(cell) is str and not cell) for cell in cells):
        return pl.Series(name, [None if cell == "" else cell for cell in cells], pl.Float64).fill_nan(None)
    return pl.Series(name, [_text(cell) or None for cell in cells], pl.String)


def _text(cell: object) -> str:
    """A cell of a workbook or a frame as text. A percentage keeps its sign, which an assay needs."""
    text = f"{show(fraction(cell) * 100)}%" if isinstance(cell, Percentage) else label(cell)
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()
