"""Reading a system from a file of any format, from a data frame, or from a model of cobra's."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable
from dataclasses import replace
from typing import IO, TYPE_CHECKING, Any

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import (
    FilePath,
    file_bytes,
    format_of,
    located,
    path_text,
    stream_bytes,
    unpacked,
)
from fuzzylin.io.files.decoding import decoded
from fuzzylin.io.grids.opening import (
    Options,
    checked_options,
    grid_in,
    opened_grid,
    refuse_table_options,
)
from fuzzylin.io.known_formats import reader_for
from fuzzylin.io.tables.equations import table_rhs
from fuzzylin.io.tables.systems import frame_system, grid_system, header_finders
from fuzzylin.numbers.frames import DataFrame, is_frame
from fuzzylin.syntax.remarks import InputWarning, Remarks, warn
from fuzzylin.syntax.spreads import checked_spread
from fuzzylin.system.model import System, changed, parts_of, remarked

if TYPE_CHECKING:
    from cobra import Model

# A `cobra.Model` is recognised by these attributes, so that cobra need not be imported.
_COBRA_PARTS = ("reactions", "metabolites", "constraints", "objective")
_ZIP_SIGNATURE = b"PK\x03\x04"


def read(
    path: FilePath | DataFrame | Model,
    *,
    rhs: FilePath | DataFrame | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    unknowns: str | Iterable[str] | None = None,
    soften: float | str | None = None,
    tolerance: float | str | None = None,
    outside: str | Iterable[str] | None = None,
) -> System:
    """The system in a file, in a data frame laid out as a table, or in a `cobra.Model`.

    Parameters
    ----------
    path
        The extension gives the format: .fls, .tex or .txt for equations; .csv, .tsv, .xlsx or .ods for a
        table; .json, .ine or .mtx; .xml or .sbml for a metabolic model; .mps or .lp for a linear program.
        Any of them may be compressed, as in .csv.gz. A table with the columns `from` and `to` is a table
        of streams. A data frame may be of pandas, polars or Arrow.
    rhs
        The table that holds the right-hand sides of a .mtx file.
    sheet, decimal, encoding
        Settle what a file leaves open: which sheet of a workbook, whether the decimal mark is "." or ",",
        and the encoding of its text.
    unknowns
        The columns of a table that are unknowns, in the order wanted. By default the headers and the cells
        tell. `System.set_aside` names the other columns.
    soften
        How far each crisp inequality may be passed: an amount, or a percentage of its limit such as "5%".
    tolerance
        The tolerance of every reading in a table that has none: an amount, or a percentage such as "5%".
    outside
        The nodes of a table of streams that lie outside the plant, and so have no balance.

    Raises
    ------
    InputError
        If the file cannot be read, or is ambiguous.

    Warns
    -----
    InputWarning
        If what was read shows signs of a slip.
    """
    options = checked_options(sheet, decimal, encoding, unknowns, tolerance, outside)
    return _with_warnings(with_soft_limits(_read(path, rhs, options), soften))


def with_text(system: System, text: str, place: str) -> System:
    """The system with more equations. Any doubts about them name their `place`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        longer = system.with_equations(text)
    earlier, remarks = parts_of(system).remarks, parts_of(longer).remarks
    own = Remarks(remarks.set_aside, remarks.doubts[len(earlier.doubts) :]).within(place)
    warn(own.doubts)
    return remarked(longer, earlier + own)


def with_soft_limits(system: System, soften: float | str | None) -> System:
    """The system as `read` gives it with `soften`."""
    if soften is None:
        return system
    from fuzzylin.models.programs import softened

    return softened(system, checked_spread(soften, "--soften"))


def read_bytes(data: bytes, name: str, **options: Any) -> System:
    """The system in the contents of a file, with the `options` of `read`. `name` gives the format."""
    with located(name):
        data = unpacked(data, name)
    return _with_warnings(_file_system(data, name, checked_options(**options)))


def read_stream(stream: IO[bytes], **options: Any) -> System:
    """The equation text, or the table, that comes from standard input, with the `options` of `read`."""
    with located("standard input"):
        data = stream_bytes(stream)
    return _with_warnings(_file_system(data, "standard input", checked_options(**options)))


def _with_warnings(system: System) -> System:
    """Issue the reader's doubts as warnings."""
    warn(parts_of(system).remarks.doubts)
    return system


def _placed(system: System, place: str) -> System:
    """The system, with its file or sheet in front of each doubt."""
    return remarked(system, parts_of(system).remarks.within(place))


def _read(source: FilePath | DataFrame | Model, rhs: FilePath | DataFrame | None, options: Options) -> System:
    is_model = not is_frame(source) and all(hasattr(source, part) for part in _COBRA_PARTS)
    name = "DataFrame" if is_frame(source) else "cobra.Model" if is_model else path_text(source)
    if rhs is not None and format_of(name) != ".mtx":
        raise InputError(
            f"{name}: --rhs goes with a Matrix Market file (.mtx). This one has its own right-hand sides."
        )
    with located(name):
        if is_frame(source):
            return _placed(frame_system(source, options), name)
        if is_model:
            from fuzzylin.io.formats.metabolic.cobra_model import cobra_system

            refuse_table_options(options)
            return cobra_system(source)
        data = file_bytes(name)
    system = _file_system(data, name, options) if rhs is None else _market_system(data, name, rhs, options)
    files = [name] if rhs is None or is_frame(rhs) else [name, path_text(rhs)]
    return changed(system, read_from=tuple(map(os.path.abspath, files)), deferred=parts_of(system).deferred)


def _file_system(data: bytes, name: str, options: Options) -> System:
    with located(name):
        if reader := reader_for(format_of(name)):
            if data.startswith(_ZIP_SIGNATURE):
                raise InputError(
                    "expected text, got a workbook or an archive. Give the file its true extension."
                )
            return _placed(reader(decoded(data, options.encoding), options), name)
    with grid_in(data, name, options, header_finders(options)) as (grid, place):
        return _placed(grid_system(grid, options), place)


def _market_system(data: bytes, name: str, rhs: FilePath | DataFrame, options: Options) -> System:
    """A from a Matrix Market file, and b from a table."""
    from fuzzylin.io.formats.matrix_market import market_matrix

    with located(name):
        refuse_table_options(replace(options, tolerance=None))
        A = market_matrix(decoded(data, options.encoding))
    with opened_grid(rhs, options, frame_name="rhs") as (grid, place):
        b, names, remarks = table_rhs(grid, options.default_spread)
        if len(b) != A.shape[0]:
            raise InputError(f"expected {A.shape[0]:,} rows, one for each row of {name}, got {len(b):,}.")
    with located(name):
        return remarked(System(A, b, equations=names), remarks.within(place))
