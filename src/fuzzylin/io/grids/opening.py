"""From a file or a data frame to a grid of cells, and the options that say how to read it."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import FilePath, file_bytes, format_of, located, path_text
from fuzzylin.io.files.decoding import decoded
from fuzzylin.io.grids.delimited import delimited_grid
from fuzzylin.io.grids.frames import frame_grid
from fuzzylin.io.grids.grid import Grid, HeaderFinder, grid_of
from fuzzylin.io.grids.header_row import RHS_HEADERS, no_header
from fuzzylin.io.grids.numerals import checked_decimal
from fuzzylin.io.grids.workbook import WORKBOOKS, SheetRows, chosen_sheet
from fuzzylin.numbers.frames import DataFrame, is_frame
from fuzzylin.syntax.spreads import Spread, checked_spread


@dataclass(frozen=True)
class Options:
    """What the user has said about a file. `read` documents each field."""

    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    unknowns: tuple[str, ...] | None = None
    tolerance: float | str | None = None
    outside: tuple[str, ...] | None = None

    @property
    def default_spread(self) -> Spread | None:
        """What `tolerance` stands for."""
        return None if self.tolerance is None else checked_spread(self.tolerance, "--tolerance")


def refuse_outside(options: Options) -> None:
    """Raise `InputError` if nodes are named for something that has none."""
    if options.outside is not None:
        raise InputError(
            "--outside names nodes of a stream table, but this input is not a table with the columns from "
            "and to."
        )


def refuse_table_options(options: Options) -> None:
    """Raise `InputError` for an option that only a table can follow."""
    if options.unknowns is not None:
        raise InputError("--unknowns chooses among the columns of a table, but this input is not a table.")
    if options.tolerance is not None:
        raise InputError("--tolerance is for the readings in a table, but this input is not a table.")
    refuse_outside(options)


def checked_options(
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    unknowns: str | Iterable[str] | None = None,
    tolerance: float | str | None = None,
    outside: str | Iterable[str] | None = None,
) -> Options:
    """The options as given to `read`."""
    if tolerance is not None:
        checked_spread(tolerance, "--tolerance")
    columns, nodes = _names(unknowns, "--unknowns", "columns"), _names(outside, "--outside", "nodes")
    return Options(sheet, checked_decimal(decimal), encoding, columns, tolerance, nodes)


def _names(given: str | Iterable[str] | None, flag: str, kind: str) -> tuple[str, ...] | None:
    """A list of names, or one text with commas between them."""
    if given is None:
        return None
    listed = given.split(",") if isinstance(given, str) else given
    names = tuple(map(str, listed)) if isinstance(listed, Iterable) else ()
    if not any(names):
        raise InputError(f"{flag}: expected the names of {kind}, got {reprlib.repr(given)}.")
    return names


@contextmanager
def opened_grid(
    source: FilePath | DataFrame,
    options: Options,
    finders: Sequence[HeaderFinder] = RHS_HEADERS,
    frame_name: str = "DataFrame",
) -> Iterator[tuple[Grid, str]]:
    """The table in a file or a DataFrame, and its place. An error in its use names that place."""
    if is_frame(source):
        with located(frame_name):
            yield frame_grid(source, options.decimal), frame_name
        return
    name = path_text(source)
    with located(name):
        data = file_bytes(name)
    with grid_in(data, name, options, finders) as found:
        yield found


@contextmanager
def grid_in(
    data: bytes, name: str, options: Options, finders: Sequence[HeaderFinder] = RHS_HEADERS
) -> Iterator[tuple[Grid, str]]:
    """The table in the contents of the file `name`, and its place. An error in its use names that place."""
    with located(name):
        if format_of(name) not in WORKBOOKS:
            yield delimited_grid(decoded(data, options.encoding), options.decimal, finders), name
            return
        sheet = chosen_sheet(data, options.sheet, [partial(_has_header, finder) for finder in finders])
        with located(f"sheet {sheet.name!r}"):
            at = next((row for row in (finder(sheet.rows) for finder in finders) if row is not None), None)
            if at is None:
                raise no_header(sheet.rows)
            grid = grid_of(sheet.rows[at], sheet.rows[at + 1 :], at + 2, options.decimal)
            yield replace(grid, remarks=sheet.remarks(at + 1)), f"{name}, sheet {sheet.name!r}"


def _has_header(finder: HeaderFinder, rows: SheetRows) -> bool:
    return finder(rows) is not None
