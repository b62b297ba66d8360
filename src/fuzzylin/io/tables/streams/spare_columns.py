"""The columns of a stream table that have no role. Each is set aside, with a warning if it may matter.

A column of text is a note. A column of numbers may be readings or tolerances under a header that was not
recognised, so its warning says how to head it.
"""

import re
from collections.abc import Sequence

from fuzzylin.errors import InputError
from fuzzylin.io.columns.roles import SWITCH_DOUBT
from fuzzylin.io.grids.cell_kinds import holds_text, is_switch
from fuzzylin.io.grids.grid import Grid
from fuzzylin.io.tables.streams.headers import FLOW_WORD
from fuzzylin.io.tables.streams.layout import ReadingColumns
from fuzzylin.io.tables.streams.period_columns import split_header
from fuzzylin.io.tables.streams.ratio_headers import is_limit_of_assay, owner_of_spread
from fuzzylin.syntax.headers import RHS_SENSES, Form, misspelt_part, understood
from fuzzylin.syntax.remarks import Remarks

_CHEMICAL_OR_SHARE = re.compile(r"(?:[A-Z][a-z]?\d*){1,5}|(?i:share)")  # such as Zn, SiO2 or share


def spare_remarks(grid: Grid, spare: Sequence[int], readings: ReadingColumns) -> Remarks:
    """The `spare` columns, set aside, and the doubts about them.

    Raises `InputError` for a misspelt header of a reading, and for the tolerance of an assay that is missing.
    """
    doubts = [f"{grid.place(at)}: {doubt}" for at in spare if (doubt := _doubt(grid, at, readings))]
    return Remarks({grid.title(column): "notes" for column in spare}, tuple(doubts))


def _doubt(grid: Grid, column: int, readings: ReadingColumns) -> str:
    """The warning about one spare column, or "" if it is plainly a note."""
    header, cells = readings.grid.headers[column] or grid.headers[column], grid.columns[column]
    sense = understood(header).sense  # the standard word for the header, or "" if it is not known
    is_text = holds_text(cells, sense)
    amounts_have_spread = len(readings.amounts.columns) > 1
    if is_limit_of_assay(header) and not is_text:
        return "set aside. For an assay that lies in a range, write [1.9, 2.1] in one column, such as 'Cu %'."
    if not sense and not is_text and (component := _component_of_spread(header, amounts_have_spread)):
        return _doubt_about_spread(grid, column, component, bool(readings.ratios))
    if not sense and not amounts_have_spread and (meant := misspelt_part(header)):
        raise InputError(f"{grid.place(column)}: expected a known header. Did you mean {meant!r}?")
    if is_switch(cells):
        return SWITCH_DOUBT
    if is_text:
        return ""
    if readings.period and not sense:
        return "set aside. If it holds the values of a period, head it with only that period, as in 2020."
    return _doubt_about_numbers(grid, header, readings.amounts)


def _component_of_spread(header: str, amounts_have_spread: bool) -> str:
    """The Zn of a header such as "Zn tolerance", or "" if the header may mean the tolerance of the flows.

    "Pipe error" may mean that, unless the flows have their tolerance in another column.
    """
    _, without_period = split_header(header)
    name = owner_of_spread(without_period)
    if FLOW_WORD.fullmatch(name) or understood(name).sense == "label":
        return ""
    return name if amounts_have_spread or _CHEMICAL_OR_SHARE.fullmatch(name) else ""


def _doubt_about_spread(grid: Grid, column: int, component: str, has_assays: bool) -> str:
    """The warning about a column such as "Zn tolerance", when no column was read as the assays of Zn.

    It is an error if no other header starts with that name, and the column is surely about an assay.
    """
    wanted = "'share'" if component.casefold() == "share" else f"'{component} %' or '{component} g/t'"
    pattern = re.compile(rf"{re.escape(component)}\b", re.IGNORECASE)
    for at, header in enumerate(grid.headers):
        if at != column and pattern.match(header):
            return f"set aside with {header!r}. If those are assays, head them with their unit, as {wanted}."
    if has_assays or _CHEMICAL_OR_SHARE.fullmatch(component):
        raise InputError(
            f"{grid.place(column)}: expected a column of readings for these tolerances, headed {wanted}, got "
            "none. Add that column, or delete this one."
        )
    return f"set aside, as the table has no column of readings for it, such as {wanted}."


def _doubt_about_numbers(grid: Grid, header: str, amounts: Form) -> str:
    """The warning about a spare column of numbers, given the columns from which the `amounts` were read."""
    sense, (period, _) = understood(header).sense, split_header(header)
    used = ", ".join(grid.headers[at] for at in amounts.columns if at < len(grid.headers))
    set_aside = f"set aside, as the readings are {used}."
    if sense in RHS_SENSES:
        return f"{set_aside} Delete it, or give its numbers as more equations, with --with."
    if period and amounts.columns:
        return f"{set_aside} For a table with a column per period, delete the column 'value'."
    if sense or len(amounts.columns) > 1 or amounts.senses == ("rhs",):
        return ""  # The header is a known one, such as id, or the readings lack nothing.
    if amounts.columns:
        return (
            "set aside, so the readings have no spread from it. If it is their spread, head it 'tolerance' "
            "or 'sd'."
        )
    return "set aside, so no stream is measured. If it holds the readings, head it 'value'."
