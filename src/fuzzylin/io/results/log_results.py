"""The table of a sweep: the log's other columns, and then the height, the best values and the suspects."""

import io
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np
import polars as pl

from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.io.files.access import FilePath, path_text, suffix_of
from fuzzylin.io.files.atomic import write_whole
from fuzzylin.io.grids.delimited import inert
from fuzzylin.io.results.log_summary import MOST_SUSPECTS, suspects_of
from fuzzylin.io.tables.logs.clock.times import DAY, UnreadableTime, parsed_times
from fuzzylin.numbers.scalars import Array, is_exact
from fuzzylin.solution.sweep.logs import Sets
from fuzzylin.solution.sweep.readings import notes_of
from fuzzylin.solution.sweep.stocks import stocks_of
from fuzzylin.solution.sweep.sweep import Sweep, best_in_parts
from fuzzylin.work.progress import Progress

SUFFIXES = ("csv", "tsv", "xlsx")

_DIGITS = 12  # The last few digits of a float are only rounding.
_MOST_IN_A_WORKBOOK = 2_000_000  # A workbook of this many cells is built in memory.
_LONGEST_CELL = 32_767
_MAY_BE_A_FORMULA = r"^\s*[=+@-]"
_NUMERAL = r"^[+-]?[0-9][0-9.,]*(?:[eE][+-]?[0-9]+)?$"
# A label such as 007, or one with more digits than a float holds, would change if it became a number.
_PLAIN_NUMBER = r"^(?:-?(?:0|[1-9][0-9]{0,14})(?:\.[0-9]+)?(?:[eE][+-]?[0-9]{1,2})?)?$"
_DAYS_BEFORE_1970 = 25_569  # A spreadsheet counts days from the end of 1899.


def write_sweep(sweep: Sweep, path: FilePath, inputs: Iterable[FilePath] = ()) -> None:
    """Write a row for each right-hand side. A long table is never in memory as a whole."""
    suffix = suffix_of(path_text(path))[1:]
    if suffix not in SUFFIXES:
        raise InputError(
            f"{path_text(path)}: expected one of the extensions .csv, .tsv, .xlsx for a sweep, got "
            f"{suffix_of(path_text(path))!r}."
        )
    headers = _headers(sweep)
    if suffix != "xlsx":
        write_whole(path, _delimited(sweep, headers, "," if suffix == "csv" else "\t"), inputs=inputs)
        return
    if len(sweep) * len(headers) > _MOST_IN_A_WORKBOOK:
        raise TooLargeError(
            f"{path_text(path)}: at most {_MOST_IN_A_WORKBOOK:,} cells are written as .xlsx. Use .csv."
        )
    write_whole(path, _workbook(sweep, headers), inputs=inputs)


def _columns(sweep: Sweep) -> Array:
    """The order of the unknowns. The opening amounts of stocks, which matter least in a log, come last."""
    stocks = stocks_of(sweep.system)
    return np.argsort(np.isin(range(sweep.system.shape[1]), stocks.opening if stocks else []), kind="stable")


def _headers(sweep: Sweep) -> list[str]:
    """Where two columns would share a name, `height` and `suspects` keep it, and then the unknown."""
    taken = {"height", "suspects"}

    def distinct(name: str, mark: str) -> str:
        while name and name in taken:
            name += mark
        taken.add(name)
        return name

    unknowns = [
        distinct(name, " (best)") for name in np.take(sweep.system.variables, _columns(sweep)).tolist()
    ]
    others = [distinct(column.header, " (log)") for column in notes_of(sweep).others]
    return [*others, "height", *unknowns, "suspects"]


def _parts(sweep: Sweep) -> Iterator[pl.DataFrame]:
    """The table, some rows at a time. Exact numbers are text, and a missing value is null."""
    suspects = suspects_of(sweep)
    texts = {sets: _suspects_text(sets) for sets in set(suspects)}
    others, start = [column.cells() for column in notes_of(sweep).others], 0
    columns = _columns(sweep)
    for points in best_in_parts(sweep):
        rows = slice(start, start := start + len(points))
        part = [pl.Series(list(islice(cells, len(points))), dtype=pl.String) for cells in others]
        part += map(_number_column, (sweep.heights[rows], *points.T[columns]))
        part.append(pl.Series([texts[sets] for sets in suspects[rows]], dtype=pl.String))
        yield pl.DataFrame({str(at): column for at, column in enumerate(part)})


def _number_column(values: Array) -> pl.Series:
    if is_exact(values):
        return pl.Series([str(value) if value == value else None for value in values], dtype=pl.String)
    return pl.Series(values + 0.0, nan_to_null=True)


def _suspects_text(sets: Sets) -> str:
    return "; ".join(" + ".join(names) for names in sets) if sets else f"more than {MOST_SUSPECTS}"


def _delimited(sweep: Sweep, headers: list[str], separator: str) -> Iterator[bytes]:
    others = notes_of(sweep).others
    texts = (*headers, *sweep.system.equations, *(block for column in others for block in column.blocks))
    yield b"" if all(text.isascii() for text in texts) else "\ufeff".encode()  # Excel knows UTF-8 by this.
    names = [inert(header).encode(errors="backslashreplace").decode() or None for header in headers]
    yield _lines(
        pl.DataFrame([names], dict.fromkeys(map(str, range(len(names))), pl.String), orient="row"), separator
    )
    labels = pl.nth([*range(len(others)), len(headers) - 1])
    numbers = pl.col(pl.Float64).round_sig_figs(_DIGITS).cast(pl.String).str.strip_suffix(".0")
    for part in _parts(sweep):
        safe = (_inert(part[name]) for name in part.select(labels).columns)
        yield _lines(part.with_columns(numbers, *safe), separator)


def _inert(cells: pl.Series) -> pl.Series:
    """Text that a spreadsheet will not run as a formula. An empty cell is null, which needs no quotes."""
    risky = cells.filter(cells.str.contains(_MAY_BE_A_FORMULA) & ~cells.str.contains(_NUMERAL)).unique()
    return cells.replace({"": None} | {text: inert(text) for text in risky})


def _lines(rows: pl.DataFrame, separator: str) -> bytes:
    stream = io.BytesIO()
    rows.write_csv(stream, include_header=False, separator=separator, line_terminator="\r\n")
    return stream.getvalue()


def _workbook(sweep: Sweep, headers: list[str]) -> bytes:
    """Times and numbers are cells of those kinds. All else is text, and never a formula or a link."""
    from xlsxwriter import Workbook

    stream, parts = io.BytesIO(), list(_parts(sweep))
    with Workbook(stream, {"in_memory": True}) as book, Progress("Writing", len(headers)) as progress:
        sheet, bold = book.add_worksheet("Sweep"), book.add_format({"bold": True})
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(headers) - 1, 20)
        for at, header in enumerate(headers):
            sheet.write_string(0, at, header[:_LONGEST_CELL], bold)
        for at, cells in enumerate(pl.concat(parts).get_columns() if parts else ()):
            cells, formats = _typed(cells) if at < len(notes_of(sweep).others) else (cells, [""] * len(cells))
            progress.advance()
            styles = {own: book.add_format({"num_format": own}) for own in set(formats) if own}
            write = sheet.write_string if cells.dtype == pl.String else sheet.write_number
            for row, (cell, own) in enumerate(zip(cells.to_list(), formats, strict=True), 1):
                # XlsxWriter returns 0 for success, and an error code for text that is too long.
                if cell not in (None, "") and write(row, at, cell, styles.get(own)):
                    raise InputError(
                        f"row {row + 1}: a cell of a workbook holds at most {_LONGEST_CELL:,} characters, "
                        f"and the one under {headers[at][:60]!r} has more. Write .csv."
                    )
    return stream.getvalue()


def _typed(cells: pl.Series) -> tuple[pl.Series, list[str]]:
    """A copied column as numbers or as a spreadsheet's times, if all of it is, and each cell's format."""
    if cells.str.contains(_PLAIN_NUMBER).all():
        return cells.cast(pl.Float64, strict=False), [""] * len(cells)
    is_filled = (cells != "").to_numpy()
    try:
        times = parsed_times(cells.filter(is_filled))
    except UnreadableTime:
        return cells, [""] * len(cells)
    if times.kind == "number":
        return cells, [""] * len(cells)
    days, formats = np.full(len(cells), np.nan), np.full(len(cells), "", dtype=object)
    clock = "hh:mm:ss.000" if (times.wall % 10**6).any() else "hh:mm:ss"
    days[is_filled] = (
        times.wall % DAY / DAY if times.kind == "clock" else times.wall / DAY + _DAYS_BEFORE_1970
    )
    formats[is_filled] = {"date": "yyyy-mm-dd", "month": "yyyy-mm", "clock": clock}.get(
        times.kind, f"yyyy-mm-dd {clock}"
    )
    if times.offsets is not None:  # A workbook has no time zones, so the format shows the offset.
        minutes = (times.offsets // (60 * 10**6)).tolist()
        formats[is_filled] += [f'"{"+-"[own < 0]}{abs(own) // 60:02}:{abs(own) % 60:02}"' for own in minutes]
    return pl.Series(days, nan_to_null=True), formats.tolist()
