"""What a log needs to know of the table's tolerances: which are percentages, and those that have no value."""

import re
from collections.abc import Sequence

import numpy as np

from fuzzylin.io.columns.rhs_columns import absolute_spreads
from fuzzylin.io.grids.grid import Grid, label
from fuzzylin.io.grids.numerals import Numerals
from fuzzylin.io.tables.streams.rows import only_rows
from fuzzylin.syntax.headers import SPREADS, Form, understood
from fuzzylin.syntax.spreads import Spread
from fuzzylin.syntax.words.characters import plain

_OWN_SPREAD = re.compile(r"±|\+/?-|^[(\[]|^[\d.,]+\([\d.,]+\)$")
_OWN_PERCENTAGE = re.compile(r"(?:±|\+/?-)\s*(\d+(?:[.,]\d+)?)\s*%$")


def has_own_spread(cell: object) -> bool:
    """Whether a cell holds a whole fuzzy number, such as "2.3 ± 0.1", "2.3(1)" or "[2, 3]"."""
    return isinstance(cell, str) and _OWN_SPREAD.search(label(cell)) is not None


def percentages(
    grid: Grid, form: Form, units: Sequence[str], numerals: Numerals, default: Spread | None
) -> list[float | None]:
    """The spread of each row as a percentage of its value, or None if it was not given as one."""
    by_default = float(default.amount) if default and default.is_percentage else None
    if form.senses[-1] in SPREADS:
        pairs = zip(_in_column(grid, form, units, numerals), grid.blanks(form.columns[1]), strict=True)
        return [by_default if is_blank else percent for percent, is_blank in pairs]
    if len(form.columns) > 1:
        return [None] * len(grid.rows)
    return [_in_cell(cell) if has_own_spread(cell) else by_default for cell in grid.columns[form.columns[0]]]


def spreads_without_values(
    grid: Grid, form: Form, units: Sequence[str], numerals: Numerals, default: Spread | None
) -> list[tuple[str, str]]:
    """The spread of each row as text, "5.0%" or "2.0", with "tolerance" or "sd"; or else two empty texts."""
    by_default = "", ""
    if default:
        by_default = f"{float(default.amount)}{'%' if default.is_percentage else ''}", "tolerance"
    found = [by_default] * len(grid.rows)
    if not form.senses or form.senses[-1] not in SPREADS:
        return found
    column, relative = form.columns[1], _in_column(grid, form, units, numerals)
    amounts = grid.numbers(column, numerals, 0.0).astype(float).tolist()
    for row in np.flatnonzero(~grid.blanks(column)).tolist():
        if not 0 <= amounts[row] < np.inf:
            raise grid.error(row, column, f"expected a spread of 0 or more, got {amounts[row]:g}.")
        found[row] = str(amounts[row]) if relative[row] is None else f"{relative[row]}%", form.senses[1]
    return found


def _in_cell(cell: object) -> float | None:
    """The 5 of a cell such as "100 ± 5%"."""
    found = _OWN_PERCENTAGE.search(plain(label(cell)))
    return float(found[1].replace(",", ".")) if found else None


def _in_column(grid: Grid, form: Form, units: Sequence[str], numerals: Numerals) -> list[float | None]:
    """Each spread of a column as a percentage of its value, or None if it is absolute.

    `absolute_spreads` knows the rules, so it is asked twice: with values of 0, and with values of 100. A
    spread that differs between the two is relative, and its size at 100 is its percentage.
    """
    values, cells = (grid.columns[column] for column in form.columns)
    # Most rows share their spread with others, so only one of each kind is worked out.
    kinds = [(type(value), type(cell), label(cell)) for value, cell in zip(values, cells, strict=True)]
    samples = {kind: row for row, kind in enumerate(kinds)}
    few = only_rows(grid, list(samples.values()))
    own_units = [understood(grid.headers[column]).unit or units[column] for column in form.columns]
    spreads = few.numbers(form.columns[1], numerals, 0.0)
    at_0, _ = absolute_spreads(few, form, own_units, np.zeros(len(spreads)), spreads)
    at_100, _ = absolute_spreads(few, form, own_units, np.full(len(spreads), 100.0), spreads)
    relative = {kind: float(at_100[at]) for at, kind in enumerate(samples) if at_100[at] != at_0[at]}
    return [relative.get(kind) for kind in kinds]
