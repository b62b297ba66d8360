"""Units that stand inside cells, as in 10 kg, or in a column of their own. They are never converted."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace

import numpy as np

from fuzzylin.io.grids.grid import Grid, label
from fuzzylin.syntax.headers import understood
from fuzzylin.syntax.remarks import Remarks
from fuzzylin.syntax.words.units import is_surely_unit, is_unit, spelling

_MAY_HOLD_UNIT = re.compile(r"[^\x00-#%-@eE±]")  # a character that is no part of a number
_PLUS_MINUS = re.compile(r"(±|\+/?-)")
_END_OF_NUMBER = re.compile(r"[\d)\]](?![\d.,])")
_LONGEST = 200  # characters
_UNIT_HEADERS = ("unit", "units", "uom", "einheit", "unité", "unidad")


def without_units(grid: Grid, columns: Sequence[int], above: Sequence[str] = ()) -> Grid:
    """The grid with bare numbers in `columns`, which share one unit. `above` is a row of units.

    Either a header names that unit, or every row must, since a row without it might be in another unit.
    """
    cells, found = list(grid.columns), dict[tuple[int, int], str]()
    stated = [understood(grid.headers[at]).unit or (above[at] if above else "") for at in columns]
    shared = in_header = next(filter(is_unit, stated), "")
    for column in columns:
        own = grid.columns[column]
        if isinstance(own, np.ndarray):
            continue
        cells[column] = own = list(own)
        for row, cell in enumerate(own):
            if type(cell) is str and len(cell) <= _LONGEST and _MAY_HOLD_UNIT.search(cell):
                numbers, units = zip(*map(_number_and_unit, _PLUS_MINUS.split(label(cell))), strict=True)
                for unit in filter(None, units):
                    own[row], found[row, column], shared = " ".join(numbers), unit, shared or unit
                    if spelling(unit) != spelling(shared):
                        got = f"expected the unit {shared!r}, got {label(cell)!r}."
                        raise grid.error(row, column, f"{got} Units are not converted, so give all in one.")
    if not found:
        return grid
    rows_without_unit = [] if in_header else sorted(set(range(len(grid.rows))) - {row for row, _ in found})
    for row in rows_without_unit:
        # A 0 is the same in every unit, so it needs none.
        if any(re.search("[1-9]", label(cells[column][row])) for column in columns):
            at, column = next(iter(found))
            raise grid.error(
                at,
                column,
                f"{label(grid.columns[column][at])!r} has a unit, but row {grid.rows[row]} has no unit. "
                f"If all are in {shared}, write it in every row, or only in the header.",
            )
    return replace(grid, columns=cells, remarks=grid.remarks + Remarks({shared: "a unit"}))


def mixed_units(grid: Grid, quantities: Iterable[tuple[int, Hashable]]) -> list[str]:
    """A doubt if a column headed "unit" gives two different units for one quantity.

    `quantities` pairs each row with a key that is equal for the rows that must share a unit.
    """
    column = next((at for at, header in enumerate(grid.headers) if header.casefold() in _UNIT_HEADERS), None)
    if column is None:
        return []
    first_units: dict[Hashable, str] = {}
    for row, quantity in quantities:
        if unit := label(grid.columns[column][row]):
            first = first_units.setdefault(quantity, unit)
            if spelling(unit).casefold() != spelling(first).casefold():
                doubt = f"{unit!r} differs from {first!r}, and units are not converted."
                return [str(grid.error(row, column, doubt))]
    return []


def _number_and_unit(text: str) -> tuple[str, str]:
    """A cell as its number and its unit, which is "" if there is none.

    The K of 5K may mean thousands, and 1.5d3 is Fortran's 1500, so neither is taken for a unit.
    """
    for end in _END_OF_NUMBER.finditer(text):
        rest = text[end.end() :].rstrip()
        unit = rest.strip().removeprefix("(").removeprefix("[")
        unit = unit[:-1] if unit != rest.strip() and unit[-1:] in ")]" else rest.strip()
        follows_space = rest[:1].isspace() and not re.fullmatch(r"d-?\d+", unit)
        is_no_operation = unit[:1] not in "/*.·"
        if is_no_operation and (
            is_surely_unit(unit) or (is_unit(unit) and (follows_space or unit in "gtmlL"))
        ):
            return text[: end.end()].strip(), unit
    return text.strip(), ""
