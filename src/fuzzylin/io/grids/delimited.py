"""CSV and TSV: text whose cells are separated by commas, semicolons, tabs or bars.

The separator is the one under which a header is found, so a title or decimal commas do not mislead.
"""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import MAX_CELLS, check_cells
from fuzzylin.io.grids.grid import HEADER_ROWS, Grid, HeaderFinder, grid_of
from fuzzylin.io.grids.header_row import RHS_HEADERS, no_header

if TYPE_CHECKING:
    from _csv import Reader

_SEPARATORS = ",;\t|"
_TOP = 2_000_000  # characters in which a header is looked for
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n")


def _lines(text: str) -> Iterator[str]:
    """Lines with their ends, one by one, so that a look at the top of a long text is cheap."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end


def _reader(text: str, separator: str) -> "Reader":
    return csv.reader(_lines(text), delimiter=separator, skipinitialspace=True)


def rows_of(text: str, separator: str, limit: int | None = None) -> list[list[str]]:
    """The cells of each row, or of the first `limit`."""
    if limit is None:
        check_cells(text.count(separator) + text.count("\n"))
    rows: list[list[str]] = []
    try:
        rows.extend(islice(_reader(text, separator), limit))
    except csv.Error as error:
        raise InputError(
            f"row {len(rows) + 1}: this row cannot be split into cells ({error}). Is a closing quote missing?"
        ) from None
    return rows


def find_header(text: str, finders: Sequence[HeaderFinder] = RHS_HEADERS) -> tuple[str, int] | None:
    """The separator and the row of the header, by the first of `finders` that finds one."""
    top = text[:_TOP]
    return next(filter(None, (_header_by(finder, top) for finder in finders)), None)


def _header_by(finder: HeaderFinder, text: str) -> tuple[str, int] | None:
    """The first header that any separator gives, and of those the one with the most cells."""
    found = []  # the row of each header, its number of cells, and its separator
    for separator in [mark for mark in _SEPARATORS if mark in text] or "\t":
        with suppress(csv.Error):
            if (at := finder(_reader(text, separator))) is not None:
                found.append((at, len(rows_of(text, separator, at + 1)[at]), separator))
    if not found:
        return None
    of_several_cells = [(at, -width, separator) for at, width, separator in found if width != 1]
    if not of_several_cells:
        return "\t", min(found)[0]  # A lone column has no separator, and its commas belong to its cells.
    at, _, separator = min(of_several_cells)
    return separator, at


def delimited_grid(text: str, decimal: str | None, finders: Sequence[HeaderFinder] = RHS_HEADERS) -> Grid:
    """The table in the text, cell by cell."""
    found = find_header(text, finders)
    if found is None:
        raise no_header(rows_of(text, max(_SEPARATORS, key=text[:_TOP].count), HEADER_ROWS))
    separator, at = found
    rows = rows_of(text, separator)
    return grid_of(rows[at], rows[at + 1 :], at + 2, decimal, separator != ";")


def check_cells_in(text: str) -> None:
    """Refuse a text with too many cells before any is read."""
    if len(text) > MAX_CELLS:
        check_cells(max(map(text.count, _SEPARATORS)) + text.count("\n"))


def split_at_header(text: str, separator: str, at: int) -> tuple[list[str], str]:
    """The cells of the header, which is row `at` from 0, and the text below it."""
    reader = _reader(text, separator)
    header = next(islice(reader, at, None))
    return header, text[sum(map(len, islice(_lines(text), reader.line_num))) :]


def csv_bytes(rows: Iterable[Sequence[object]]) -> bytes:
    """Rows as CSV. Text that is not plain ASCII gets the byte-order mark by which Excel knows UTF-8."""
    stream = io.StringIO()
    csv.writer(stream).writerows(rows)
    text = stream.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "backslashreplace")


def inert(name: str) -> str:
    """A name that a spreadsheet will show as text, and not run as a formula.

    >>> inert("=1+1"), inert("x")
    ("'=1+1", 'x')
    """
    return (
        f"'{name}" if name.startswith(_FORMULA_STARTS) or name.lstrip().startswith(_FORMULA_STARTS) else name
    )
