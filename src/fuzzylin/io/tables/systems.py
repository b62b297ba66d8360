"""The system in a table, whether its rows are streams or equations."""

import re
from collections.abc import Sequence
from contextlib import suppress
from functools import partial

from fuzzylin.errors import InputError
from fuzzylin.io.grids.delimited import check_cells_in, delimited_grid, find_header
from fuzzylin.io.grids.float_grid import float_grid
from fuzzylin.io.grids.frames import frame_grid, with_index_as_columns
from fuzzylin.io.grids.grid import Grid, HeaderFinder
from fuzzylin.io.grids.header_row import LOG_ADVICE, RHS_HEADERS
from fuzzylin.io.grids.opening import Options, refuse_outside
from fuzzylin.io.tables.equations import table_system
from fuzzylin.io.tables.streams.headers import STREAM_HEADERS, ends_of
from fuzzylin.io.tables.streams.table import stream_table_system
from fuzzylin.numbers.frames import DataFrame, frame_of
from fuzzylin.system.deferred import Deferred
from fuzzylin.system.model import System, changed, parts_of

_LARGE = 200_000  # characters; below this, reading cell by cell takes no time worth saving


def header_finders(options: Options) -> Sequence[HeaderFinder]:
    """The ways to find the header. If the user has listed unknowns, the table is one of equations."""
    return (*STREAM_HEADERS, *RHS_HEADERS) if options.unknowns is None else RHS_HEADERS


def header_line(text: str) -> str | None:
    """The line of a text that would be the header of a table, if any would."""
    found = find_header(text, header_finders(Options()))
    return None if found is None else text.split("\n", found[1] + 1)[found[1]]


def grid_system(grid: Grid, options: Options) -> System:
    """The system in a grid."""
    ends = ends_of(grid) if options.unknowns is None else None
    return stream_table_system(grid, ends, options) if ends else _equations(grid, options)


def frame_system(given: DataFrame, options: Options) -> System:
    """The system in a data frame. An index names equations, but may hold any columns of a stream table."""
    frame = frame_of(given)
    if options.unknowns is None and (whole := with_index_as_columns(frame)):
        grid = frame_grid(whole, options.decimal)
        if ends := ends_of(grid):
            return stream_table_system(grid, ends, options)
    return grid_system(frame_grid(frame, options.decimal), options)


def delimited_system(text: str, options: Options) -> System:
    """The system in CSV or TSV. A large one is read in floats, and again if its fractions are needed."""
    if options.unknowns is None and find_header(text, STREAM_HEADERS):
        return grid_system(delimited_grid(text, options.decimal, STREAM_HEADERS), options)
    check_cells_in(text)
    careful = partial(_cell_by_cell, text, options)
    if len(text) > _LARGE:
        # Whatever is unusual or wrong is left to the careful reader, which can say where it is.
        with suppress(ValueError):
            system = _equations(float_grid(text, options.decimal), options)
            if not _has_remark_on_a_row(system):
                return changed(system, deferred=Deferred(careful))
    return careful()


def _cell_by_cell(text: str, options: Options) -> System:
    return _equations(delimited_grid(text, options.decimal), options)


def _equations(grid: Grid, options: Options) -> System:
    refuse_outside(options)
    try:
        return table_system(grid, options.unknowns, options.default_spread)
    except InputError as error:
        from fuzzylin.io.tables.logs.long import has_long_headers

        if has_long_headers(grid.headers):
            raise InputError(f"{error} The columns are those of a log. {LOG_ADVICE}") from None
        raise


def _has_remark_on_a_row(system: System) -> bool:
    """NumPy skips empty lines, so only the careful reader knows the numbers of the rows."""
    remarks = parts_of(system).remarks
    return any(re.match(r"rows? \d", remark) for remark in (*remarks.set_aside, *remarks.doubts))
