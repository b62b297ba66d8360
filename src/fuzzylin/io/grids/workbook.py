"""Reading `.xlsx` and `.ods` workbooks.

The library calamine gives the values of the cells. It does not say which are percentages, error values,
merged or hidden, so `survey/` looks that up in the workbook's XML, and `_annotate` marks those cells.
"""

import io
import re
import zipfile
import zlib
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple
from xml.parsers import expat

from fuzzylin.errors import InputError
from fuzzylin.io.grids.grid import Covered, Unreadable, column_letters, is_blank
from fuzzylin.io.grids.survey.findings import Survey, check_unpacked, quoted_names
from fuzzylin.io.grids.survey.ods import ods_surveys, with_one_sheet
from fuzzylin.io.grids.survey.xlsx import xlsx_surveys
from fuzzylin.syntax.names import shortened
from fuzzylin.syntax.remarks import Remarks

SheetRows = list[list[Any]]


WORKBOOKS = (".xlsx", ".xlsm", ".ods")

_NUMBER_AS_TEXT = re.compile(r"\W*\d[\d\WeE]*")
_OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"  # It begins an .xls file, and also an encrypted .xlsx.


class Sheet(NamedTuple):
    """The cells of a sheet, and what its XML tells about them."""

    name: str
    rows: SheetRows
    survey: Survey

    def remarks(self, first: int = 0) -> Remarks:
        """Doubts about hidden rows and columns, and about uncalculated formulas, from row `first` on."""
        filled = [at for at in range(first, len(self.rows)) if not all(map(is_blank, self.rows[at]))]
        rows = [str(at + 1) for at in filled if at in self.survey.hidden_rows]
        columns = [
            column_letters(column)
            for column in range(self.survey.width)
            if any(column in span for span in self.survey.hidden_columns)
            and any(not is_blank(_cell(self.rows, at, column)) for at in filled)
        ]
        doubts = [
            f"{what} {places[0]}: it is hidden{_and_others(places)}, and is read like any other. "
            f"Delete a {what} to leave it out, or unhide it."
            for what, places in (("row", rows), ("column", columns))
            if places
        ]
        doubts += [
            f"row {row + 1}, column {column_letters(column)}: its formula is read as the stored 0, but may "
            "never have been calculated. Open the workbook in a spreadsheet, recalculate and save it."
            for row, column in self.survey.zero_formulas
            if row >= first
        ]
        return Remarks(doubts=tuple(doubts))


def _and_others(places: list[str]) -> str:
    return f" (as are {shortened(places[1:], 8)})" if len(places) > 1 else ""


def _surveyed(data: bytes, sheet: str | None) -> tuple[bytes, dict[str, Survey]]:
    """The workbook to give to calamine, and the survey of the named sheet, or of each one, by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if "content.xml" not in archive.namelist():
                return data, xlsx_surveys(archive, sheet)
            check_unpacked(sum(part.file_size for part in archive.infolist()))
            if sheet is None:
                return data, ods_surveys(archive)
            smaller = with_one_sheet(archive, sheet)
        with zipfile.ZipFile(io.BytesIO(smaller)) as archive:
            return smaller, ods_surveys(archive)
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        LookupError,
        ValueError,
        EOFError,
        OSError,
        RuntimeError,
    ):
        got = "a damaged one, or another kind of file" if data else "an empty file"
        if data.startswith(_OLD_OFFICE_SIGNATURE):
            got = "an old .xls file, or one with a password. Save it as a plain .xlsx"
        raise InputError(f"expected an .xlsx or .ods workbook, got {got}.") from None


def chosen_sheet(data: bytes, sheet: str | None, tests: Sequence[Callable[[SheetRows], bool]]) -> Sheet:
    """The named sheet, or else the one that holds a table.

    `tests` are ways to recognise a table, the surest first. The first that any sheet passes decides. If none
    does, the longest sheet is returned, so that the error about its header can quote it.
    """
    data, surveys = _surveyed(data, None if sheet is None else str(sheet))
    sheets = _sheets(data, surveys, is_named=sheet is not None)
    if not sheets:
        raise InputError("expected a sheet with a table, got an empty workbook.")
    passing = ([name for name, rows in sheets.items() if fits(rows)] for fits in tests)
    fitting = next(filter(None, passing), [])
    if len(fitting) > 1:
        raise InputError(
            f"more than one sheet holds a table: {quoted_names(fitting)}. Choose one with --sheet."
        )
    name = fitting[0] if fitting else max(sheets, key=lambda name: len(sheets[name]))
    return Sheet(name, sheets[name], surveys[name])


def _sheets(data: bytes, surveys: dict[str, Survey], is_named: bool) -> dict[str, SheetRows]:
    """The rows of the surveyed sheets. One that is hidden or empty counts only if the user named it."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [
            entry.name
            for entry in book.sheets_metadata
            if entry.typ == SheetTypeEnum.WorkSheet
            and entry.name in surveys
            and (is_named or entry.visible == SheetVisibleEnum.Visible)
        ]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(f"expected a workbook, got a file that cannot be read as one: {error}.") from None
    for name, rows in sheets.items():
        _annotate(rows, surveys[name])
    return {name: rows for name, rows in sheets.items() if rows or is_named}


def _annotate(rows: SheetRows, survey: Survey) -> None:
    """Mark the percentages, the merged cells and the faults, which calamine gives as plain or empty cells."""
    for (row, column), kind in survey.percentages.items():
        if isinstance(value := _cell(rows, row, column), int | float):
            rows[row][column] = kind(value)
    unreadable = dict(survey.faults)
    for row, column, height, width in survey.merges:
        value = _cell(rows, row, column)
        if _is_number(value) and height * width > 1:
            # The number may be meant for each cell or only for the first, so the second must not read as 0.
            second = (row, column + 1) if width > 1 else (row + 1, column)
            unreadable[second] = "a merged cell"
        elif isinstance(value, str) and width == 1:
            covered = Covered()
            covered.shows = value
            for cells in rows[row + 1 : row + height]:
                if column < len(cells):
                    cells[column] = covered
    if unreadable:
        _mark_unreadable(rows, unreadable)


def _is_number(value: object) -> bool:
    return (
        bool(_NUMBER_AS_TEXT.fullmatch(value)) if isinstance(value, str) else isinstance(value, int | float)
    )


def _mark_unreadable(rows: SheetRows, reasons: dict[tuple[int, int], str]) -> None:
    """Put each reason in its cell. Calamine ends a sheet at its last value, so the sheet may have to grow."""
    for (row, column), reason in reasons.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = Unreadable(reason)
    width = max(map(len, rows))
    for cells in rows:
        cells += [""] * (width - len(cells))


def _cell(rows: SheetRows, row: int, column: int) -> object:
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""
