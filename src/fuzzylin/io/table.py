"""A table with an equation in each row, as a system."""

import re
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.grid import HEADER_ROWS, Grid, Percentage, column_letters, is_blank, label
from fuzzylin.io.numerals import Numerals
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, finite, fractions, show
from fuzzylin.syntax.characters import plain
from fuzzylin.syntax.names import with_default_names
from fuzzylin.system.model import System
from fuzzylin.system.rhs import checked_column
from fuzzylin.system.text import number

_FORMS = (("low", "peak", "high"), ("low", "core_low", "core_high", "high"), ("value", "tolerance"), ("rhs",))
_EXPECTED = "low, peak, high; or low, core_low, core_high, high; or value, tolerance; or rhs"
_JOINED = {"corelow": "core_low", "corehigh": "core_high"}
# Each of these surely means a spread, so it is not taken for an unknown beside another form.
_SPREADS = (("core_low",), ("core_high",), ("low", "high"))
_PLUS_MINUS = re.compile(r"^\s*(?:±|\+/?-)")
_TOTALS = {"total", "totals", "sum", "grand_total", "subtotal"}
_LIST = re.compile(r"[(\[]")
_MARKED_RUN = re.compile(r"(?<![0-9])[0-9]+(?:[.,][0-9]+)+(?:[eE][+-]?[0-9]+)?")


class _Layout(NamedTuple):
    """What each column is for."""

    name: int | None
    rhs: list[int]
    unknowns: list[int]


def _key(cell: Any) -> str:
    key = "_".join(plain(label(cell)).casefold().replace("-", " ").split())
    return _JOINED.get(key, key)


def _forms(headers: Iterable[Any]) -> list[tuple[str, ...]]:
    keys = {_key(cell) for cell in headers if isinstance(cell, str)}
    return [form for form in _FORMS if keys.issuperset(form)]


def header_row(rows: Iterable[Sequence[Any]]) -> int | None:
    """The position of the first row that names a right-hand side. Rows above it are a title."""
    lone = None  # "RHS" by itself is a header only if no fuller one follows
    for at, row in enumerate(islice(rows, HEADER_ROWS)):
        if _forms(row):
            if sum(not is_blank(cell) for cell in row) > 1:
                return at
            lone = at if lone is None else lone
    return lone


def no_header(rows: Sequence[Sequence[Any]]) -> InputError:
    """The error for a table in which `header_row` finds nothing."""
    filled = [[label(cell) for cell in row if not is_blank(cell)] for row in rows[:HEADER_ROWS]]
    if not any(filled):
        return InputError("expected a table with a header and a row per equation, got nothing.")
    at = max(range(len(filled)), key=lambda row: len(filled[row]))
    got = ", ".join(cell[:30] for cell in filled[at][:12]) + ", …" * (len(filled[at]) > 12)
    keys = set(map(_key, filled[at]))
    nearest = max(_FORMS, key=lambda form: len(keys.intersection(form)))
    missing = ", ".join(key for key in nearest if key not in keys)
    hint = f", which lacks {missing}" if missing and keys.intersection(nearest) else ""
    return InputError(f"row {at + 1}: expected a header with the columns {_EXPECTED}. Got {got!r}{hint}.")


def table_system(grid: Grid) -> System:
    """The system whose unknowns are the columns that are neither `name` nor the right-hand side."""
    layout = _layout(grid)
    grid = _with_bare_tolerances(grid, layout)
    if not layout.unknowns:
        raise InputError("expected a column for each unknown, got only a right-hand side.")
    numerals = grid.numerals(layout.unknowns + layout.rhs)
    columns = [_coefficients(grid, column, numerals) for column in layout.unknowns]
    names = _names(grid, layout.name)
    A, b = np.column_stack(columns), _rhs(grid, layout, names, numerals)
    _refuse_totals(grid, names, A, b)
    return System(A, b, variables=[grid.headers[column] for column in layout.unknowns], equations=names)


def _coefficients(grid: Grid, column: int, numerals: Numerals) -> Array:
    try:
        values = grid.numbers(column, numerals, 0.0)
    except InputError as error:
        if all(isinstance(cell, str) and not cell[:1].isdigit() for cell in grid.columns[column]):
            raise InputError(
                f"{error} Every column but name and the right-hand side is an unknown."
            ) from None
        raise
    for row in np.flatnonzero(~finite(values))[:1]:
        raise grid.error(row, column, f"expected a finite coefficient, got {values[row]}.")
    return values


def table_rhs(grid: Grid) -> tuple[FuzzyColumn, list[str] | None]:
    """The right-hand sides and the names in a table that has no unknowns."""
    layout = _layout(grid)
    for column in layout.unknowns[:1]:
        raise InputError(
            f"column {column_letters(column)}: expected only a name and a right-hand side, "
            f"got the column {reprlib.repr(grid.headers[column])}."
        )
    grid, names = _with_bare_tolerances(grid, layout), _names(grid, layout.name)
    return _rhs(grid, layout, names, grid.numerals(layout.rhs)), names


def _layout(grid: Grid) -> _Layout:
    forms = _forms(grid.headers)
    if not forms:
        raise no_header([grid.headers])
    others = set(map(_key, grid.headers)).difference(forms[0])
    spreads = (*_SPREADS, ("tolerance",)) if forms[0] == ("rhs",) else _SPREADS
    if len(forms) == 1:
        forms += [part for part in spreads if others.issuperset(part)]
    if len(forms) > 1:
        got = " and also ".join(", ".join(form) for form in forms)
        raise InputError(f"expected one form of right-hand side, got the columns {got}.")
    if not grid.rows:
        raise InputError("expected a row per equation below the header, got none.")
    places: dict[str, int] = {}
    unnamed = []
    for column, header in enumerate(grid.headers):
        key = _key(header) if _key(header) in ("name", *forms[0]) else header
        if not header:
            unnamed.append(column)
        elif places.setdefault(key, column) != column:
            raise InputError(
                f"column {column_letters(column)}: the header {reprlib.repr(header)} is also that of column "
                f"{column_letters(places[key])}. Expected different headers."
            )
    first_named = min(places.values())
    name = places.pop("name", None)
    for column in unnamed:
        row = grid.first_filled(column)
        if row is None or (column < first_named and _is_numbering(grid.columns[column])):
            continue
        # pandas and R write the names of rows under an empty header.
        if name is not None or column > first_named or not label(grid.columns[column][row])[0].isalpha():
            raise grid.error(row, column, "expected a header above this value, got none.")
        name = column
    rhs = [places.pop(key) for key in forms[0]]
    return _Layout(name, rhs, list(places.values()))


def _with_bare_tolerances(grid: Grid, layout: _Layout) -> Grid:
    """A tolerance may be written ±5."""
    columns, at = list(grid.columns), layout.rhs[-1]
    if len(layout.rhs) == 2 and not isinstance(columns[at], np.ndarray):
        columns[at] = [_PLUS_MINUS.sub("", cell) if isinstance(cell, str) else cell for cell in columns[at]]
    return replace(grid, columns=columns)


def _is_numbering(cells: Any) -> bool:
    first = label(cells[0])
    return first in ("0", "1") and all(label(cell) == str(at) for at, cell in enumerate(cells, int(first)))


def _names(grid: Grid, column: int | None) -> list[str] | None:
    if column is None:
        return None
    names = list(map(label, grid.columns[column]))
    if all(names) and len(set(names)) == len(names):
        return names
    rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if name and rows.setdefault(name, row) != row:
            used = f"the name {reprlib.repr(name)} is already used in row {grid.rows[rows[name]]}"
            raise grid.error(row, column, f"{used}. Expected a different name for each equation.")
    return with_default_names([name or None for name in names])


def _rhs(grid: Grid, layout: _Layout, names: list[str] | None, numerals: Numerals) -> FuzzyColumn:
    def place(row: int) -> str:
        return f"row {grid.rows[row]}" + (f" ({names[row][:60]})" if names else "")

    if len(layout.rhs) == 1:
        return checked_column(_written(grid, layout.rhs[0], numerals), place)
    columns = [grid.numbers(column, numerals) for column in layout.rhs]
    if len(columns) == 2:
        columns = _around(grid, layout.rhs, *columns)
    return checked_column(np.column_stack(columns), place)


def _around(grid: Grid, places: list[int], values: Array, tolerances: Array) -> list[Array]:
    """The corners of value ± tolerance."""
    for column, array in zip(places, (values, tolerances), strict=True):
        for row in np.flatnonzero(~finite(array))[:1]:
            raise grid.error(row, column, f"expected a finite number, got {array[row]}.")
    for row in np.flatnonzero(tolerances < 0)[:1]:
        raise grid.error(row, places[1], f"expected a tolerance of 0 or more, got {show(tolerances[row])}.")
    value_cells, tolerance_cells = (grid.columns[column] for column in places)
    if not grid.is_rounded:
        values, tolerances = fractions(values), fractions(tolerances)
        for row in (row for row, cell in enumerate(tolerance_cells) if _is_percentage(cell)):
            if _is_percentage(value_cells[row]):
                raise grid.error(
                    row,
                    places[1],
                    "a percentage of a percentage is ambiguous. Expected the tolerance as a plain number.",
                )
            tolerances[row] *= abs(values[row])
    return [values - tolerances, values, values + tolerances]


def _is_percentage(cell: Any) -> bool:
    return isinstance(cell, Percentage) or (isinstance(cell, str) and plain(cell).rstrip().endswith("%"))


def _written(grid: Grid, column: int, numerals: Numerals) -> Any:
    """The entries of an `rhs` column: numbers, or text as on the right of an equation."""
    cells = grid.columns[column]
    if isinstance(cells, np.ndarray):
        return grid.numbers(column, numerals)
    entries = []
    for row, cell in enumerate(cells):
        try:
            if is_blank(cell):
                raise InputError("expected a number such as (1, 2, 3) or 100 ± 5, got an empty cell.")
            entries.append(_entry(plain(cell).strip(), numerals) if isinstance(cell, str) else cell)
        except InputError as error:
            raise grid.error(row, column, str(error)) from None
    return entries


def _entry(text: str, numerals: Numerals) -> Any:
    if re.fullmatch(r"[-+0-9.,' eE%]+", text) and "+-" not in text:
        return numerals.value(text)
    if ";" not in text and _LIST.search(text):
        if numerals.mark == "," and re.search("[0-9],[0-9]", text) and re.search(", ", text):
            raise InputError(
                f"{reprlib.repr(text)} is ambiguous in a table with decimal commas. "
                "Expected semicolons between the values, as in (1,5; 2; 2,5)."
            )
        return number(text)
    # No comma parts values here, so each belongs to a number.
    reader = numerals if numerals.mark else Numerals(_MARKED_RUN.findall(text), None, True)
    return number(_MARKED_RUN.sub(lambda run: _exactly(reader.value(run[0])), text).replace(";", ","))


def _exactly(value: Any) -> str:
    return show(value) if isinstance(value, float) else f"({value})"


def _refuse_totals(grid: Grid, names: list[str] | None, A: Array, b: FuzzyColumn) -> None:
    """A spreadsheet's row of sums looks like one more equation."""
    if not names or len(names) < 3 or _key(names[-1]).rstrip(":") not in _TOTALS:
        return
    table = np.column_stack([A.astype(float), b.corners.T])
    with np.errstate(all="ignore"):
        is_sum = np.isclose(table[:-1].sum(axis=0), table[-1], rtol=1e-9, atol=0)
    if is_sum[-4:].all() and (is_sum | (table[-1] == 0)).all():
        raise InputError(
            f"row {grid.rows[-1]} ({names[-1]}): expected an equation, got the totals of the rows above. "
            "Delete the row, or give it another name if it is an equation."
        )
