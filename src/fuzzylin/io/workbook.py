"""Reading `.xlsx` and `.ods` workbooks."""

import io
import reprlib
from collections.abc import Callable
from typing import Any

from fuzzylin.errors import InputError
from fuzzylin.io.grid import Percentage
from fuzzylin.io.workbook_survey import Survey, surveyed

Rows = list[list[Any]]


WORKBOOKS = (".xlsx", ".xlsm", ".ods")


def chosen_sheet(data: bytes, sheet: str | None, fits: Callable[[Rows], bool]) -> tuple[str, Rows]:
    """The name and the rows of the named sheet, or else of the only one that `fits`."""
    sheets = _sheets(data, sheet)
    if not sheets:
        raise InputError("expected a sheet with a table, got an empty workbook.")
    fitting = [name for name, rows in sheets.items() if fits(rows)]
    if len(fitting) > 1:
        raise InputError(f"more than one sheet holds a table: {_listed(fitting)}. Choose one with --sheet.")
    name = fitting[0] if fitting else max(sheets, key=lambda name: len(sheets[name]))
    return name, sheets[name]


def _sheets(data: bytes, sheet: str | None) -> dict[str, Rows]:
    """The rows of the named sheet, or of every sheet that is visible and not empty."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    surveys = surveyed(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        listed = [entry for entry in book.sheets_metadata if entry.typ == SheetTypeEnum.WorkSheet]
        names = [entry.name for entry in listed if entry.visible == SheetVisibleEnum.Visible]
        if sheet is not None:
            names = [_named(str(sheet), [entry.name for entry in listed])]
        sheets = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in names}
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(f"expected a workbook, got a file that cannot be read as one: {error}.") from None
    for name, rows in sheets.items():
        _annotate(rows, surveys.get(name, Survey()))
    return {name: rows for name, rows in sheets.items() if rows or sheet is not None}


def _named(sheet: str, names: list[str]) -> str:
    for name in sorted(names, key=lambda name: name != sheet):
        if name.strip().casefold() == sheet.strip().casefold():
            return name
    raise InputError(f"there is no sheet named {reprlib.repr(sheet)}. Expected one of {_listed(names)}.")


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:10])) + ", …" * (len(names) > 10)


def _annotate(rows: Rows, survey: Survey) -> None:
    """Put in, as text, what calamine gives as an empty cell or as a bare number."""
    for row, column in survey.percentages:
        if isinstance(value := _cell(rows, row, column), int | float):
            rows[row][column] = Percentage(value)
    unreadable = dict(survey.faults)
    for row, column, height, width in survey.merges:
        if isinstance(_cell(rows, row, column), int | float) and height * width > 1:
            unreadable[row + (width == 1), column + (width > 1)] = "a merged cell"
    for (row, column), text in unreadable.items():
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        rows[row][column] = text
    width = max(map(len, rows), default=0)
    for cells in rows if unreadable else ():
        cells += [""] * (width - len(cells))


def _cell(rows: Rows, row: int, column: int) -> Any:
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""
