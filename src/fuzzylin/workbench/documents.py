"""The input that the page edits: a table of cells, or a text.

A document is always read from the very bytes that its download holds, so the page and the command agree.
"""

import csv
import io
import os
import re
import warnings
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from typing import Any

from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.io.files.access import COMPRESSED, format_of, located, suffix_of, unpacked
from fuzzylin.io.files.decoding import decoded
from fuzzylin.io.grids.delimited import find_header, rows_of
from fuzzylin.io.grids.grid import Percentage, PercentSign, column_letters, label
from fuzzylin.io.grids.opening import Options
from fuzzylin.io.grids.workbook import WORKBOOKS, chosen_sheet
from fuzzylin.io.known_formats import reader_for
from fuzzylin.io.reading import read_bytes
from fuzzylin.io.results.xlsx import xlsx_bytes
from fuzzylin.io.tables.systems import header_finders
from fuzzylin.numbers.scalars import fraction, show
from fuzzylin.system.matrix import entries_of
from fuzzylin.system.model import System, parts_of

MOST_CELLS = 100_000
MOST_CHARACTERS = 2_000_000
READING_OPTIONS = ("tolerance", "outside", "decimal", "unknowns")

_TABLES = (".csv", ".tsv")
_TABLE_OR_TEXT = (".txt", "")
# A spreadsheet would run a cell that starts like a formula, unless it is only a number or a sign.
_FORMULA = re.compile(r"\s*[-+=@](?![-+\d.,e%±/\s]*$|inf\s*$)", re.IGNORECASE)
_PLACE = re.compile(r"\b(?:row (\d+)(?: \(.*?\))?(?:, column ([A-Z]+)\b)?|line (\d+)(?:, column (\d+))?)")


@dataclass(frozen=True)
class Document:
    """A table has `rows`, and anything else has `text`. `options` hold what was typed for each."""

    name: str
    text: str | None = None
    rows: list[list[str]] | None = None
    separator: str = ","
    options: dict[str, str] = field(default_factory=dict)

    def contents(self) -> bytes:
        """The document as a file. Its byte-order mark tells a spreadsheet that the text is UTF-8."""
        text = self.text or ""
        if self.rows is not None:
            stream = io.StringIO()
            csv.writer(stream, delimiter=self.separator).writerows(_rectangle(self.rows))
            text = stream.getvalue()
        return text.encode("utf-8" if text.isascii() or self.rows is None else "utf-8-sig", "replace")

    @property
    def download_name(self) -> str:
        """The name of the file to save. A cell like a formula needs a workbook."""
        needs_workbook = any(_FORMULA.match(cell) for row in self.rows or () for cell in row)
        return f"{self.stem}.xlsx" if needs_workbook else self.name

    def download(self) -> tuple[str, bytes]:
        """The name and the contents of the file to save."""
        if (name := self.download_name) == self.name:
            return name, self.contents()
        cells: Any = [[cell or None for cell in row] for row in _rectangle(self.rows or [])]
        return name, xlsx_bytes({"Table": cells})

    def system(self) -> System:
        return read_bytes(self.contents(), self.name, **self.reading_options)

    @property
    def reading_options(self) -> dict[str, str]:
        """The options that are filled in. Only a table takes any."""
        given = ((name, self.options.get(name, "").strip()) for name in READING_OPTIONS)
        return {name: value for name, value in given if value and self.rows is not None}

    @property
    def stem(self) -> str:
        return os.path.splitext(self.name)[0]


def checked_document(given: Any) -> Document:
    """The document in a request."""
    try:
        document = Document(**given)
        texts = [document.name, document.separator, document.text or "", *document.options.values()]
        texts += (cell for row in document.rows or () for cell in row)
    except (TypeError, AttributeError):
        raise InputError("expected a document with a name, and its text or its rows.") from None
    if not all(isinstance(text, str) for text in texts) or len(document.separator) != 1:
        raise InputError("expected a document that holds only text.")
    return _within_limits(document)


def opened(data: bytes, name: str, options: dict[str, str]) -> Document:
    """The document in a file. `options` may also name its `sheet` and its `encoding`."""
    name = os.path.basename(name)
    with located(name):
        data, suffix = unpacked(data, name), format_of(name)
        reader_for(suffix)  # refuses a format that is not known
        stem = os.path.splitext(os.path.splitext(name)[0] if suffix_of(name) in COMPRESSED else name)[0]
        kept = {key: options[key] for key in READING_OPTIONS if key in options}
        if suffix in WORKBOOKS:
            return _from_workbook(
                data, name, Document(f"{stem}.csv", options=kept), options.get("sheet") or None
            )
        text = decoded(data, options.get("encoding") or None)
        _within_limits(Document(name, text))
        header = find_header(text, header_finders(Options())) if suffix in _TABLES + _TABLE_OR_TEXT else None
        if suffix not in _TABLES and (header is None or text.lstrip().startswith(("#", "@"))):
            return Document(stem + (suffix or ".txt"), text)
        separator = header[0] if header else max(",;\t", key=text.count)
        name = stem + (suffix if suffix in _TABLES else ".tsv" if separator == "\t" else ".csv")
        return _within_limits(Document(name, None, rows_of(text, separator), separator, kept))


def _from_workbook(data: bytes, name: str, empty: Document, sheet: str | None) -> Document:
    """The cells of a sheet as text. It is refused if number formats or merged cells change its meaning."""
    tests = [lambda rows, find=find: find(rows) is not None for find in header_finders(Options())]
    rows = chosen_sheet(data, sheet, tests).rows
    document = _within_limits(replace(empty, rows=[[_cell_text(cell) for cell in row] for row in rows]))
    with warnings.catch_warnings(record=True) as doubts:
        warnings.simplefilter("always")
        as_text = _reading_of(document.contents(), document.name, document.reading_options)
        doubted_as_text = len(doubts)
        as_workbook = _reading_of(data, name, {**document.reading_options, "sheet": sheet})
    if as_text is not None and as_text != as_workbook:
        raise InputError(
            "its cells would be read differently as plain text, so it cannot be edited here. Run "
            "'fuzzylin show' on it, or copy its cells and paste them."
        )
    # Pass on the workbook's warnings if it has more than its text has, as it does for hidden rows.
    of_workbook = doubts[doubted_as_text:]
    if len(of_workbook) > doubted_as_text:
        for doubt in of_workbook:
            warnings.warn(doubt.message, stacklevel=1)
    return document


def _reading_of(data: bytes, name: str, options: dict[str, Any]) -> Counter[Hashable] | None:
    """The equations that a file holds, in a form that can be compared; None if it cannot be read."""
    try:
        return Counter(equations_of(read_bytes(data, name, **options)))
    except InputError:
        return None  # the page will show the error at its cell


def _cell_text(cell: object) -> str:
    if isinstance(cell, Percentage):
        return f"{show(100 * fraction(float(cell)))}%"
    return label(cell) + ("%" if isinstance(cell, PercentSign) else "")


def _rectangle(rows: list[list[str]]) -> list[list[str]]:
    """The rows, without the empty rows and columns at the end, and all of one length."""
    filled = [(at, column) for at, row in enumerate(rows) for column, cell in enumerate(row) if cell]
    height, width = (max((place[axis] for place in filled), default=0) + 1 for axis in (0, 1))
    return [(row + [""] * width)[:width] for row in rows[:height]]


def _within_limits(document: Document) -> Document:
    cells = len(document.rows or ()) * max(map(len, document.rows or ()), default=0)
    if cells > MOST_CELLS or len(document.text or "") > MOST_CHARACTERS:
        raise TooLargeError(
            f"The workbench edits up to {MOST_CELLS:,} cells or {MOST_CHARACTERS:,} characters, and this is "
            "more. Use 'fuzzylin solve' or 'fuzzylin report' on the file."
        )
    return document


def equations_of(system: System) -> list[tuple[Any, ...]]:
    """Each equation as its terms, support and core, so that it compares equal whatever its name or place."""
    entries, terms = entries_of(parts_of(system).matrix), [set[Hashable]() for _ in system.equations]
    for row, column, value in zip(entries.rows, entries.columns, entries.values, strict=True):
        terms[row].add((system.variables[column], float(value)))
    corners = system.b.corners.astype(float).T.tolist()
    return [(frozenset(own), *ends) for own, ends in zip(terms, corners, strict=True)]


def place_in(message: str, document: Document) -> dict[str, int] | None:
    """The row and the column, from 0, that a reader's message names. A text's row is its line.

    >>> place_in("a.csv, row 4, column D (Value): expected a number", Document("a.csv", rows=[]))
    {'row': 3, 'column': 3}
    """
    found = _PLACE.search(message.removeprefix(document.name))
    if found is None:
        return None
    row, letters, line, column = found.groups()
    if document.rows is None:
        return {"row": int(line) - 1, "column": int(column or 1) - 1} if line else None
    if not row:
        return None
    columns = (at for at in range(MOST_CELLS) if column_letters(at) == letters)
    return {"row": int(row) - 1} | ({"column": next(columns, 0)} if letters else {})
