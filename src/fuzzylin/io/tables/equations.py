"""A table with an equation in each row, as a system."""

import reprlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.columns.cell_units import mixed_units
from fuzzylin.io.columns.margins import TOTAL, body_of, summary_word
from fuzzylin.io.columns.relations import with_relations
from fuzzylin.io.columns.rhs_columns import fuzzy_numbers, with_bare_numbers
from fuzzylin.io.columns.roles import Roles, listed_columns, rhs_columns, roles_of
from fuzzylin.io.grids.grid import Grid, column_letters, labels
from fuzzylin.io.grids.numerals import Numerals
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.names import with_default_names
from fuzzylin.syntax.remarks import Remarks
from fuzzylin.syntax.spreads import Spread
from fuzzylin.system.model import System, changed

_SAME_SUM = 1e-9  # the relative gap within which a spreadsheet's sum equals ours


class RightHandSides(NamedTuple):
    """What a table says apart from its coefficients."""

    b: FuzzyColumn
    names: list[str] | None
    remarks: Remarks


def table_system(
    grid: Grid, unknowns: Sequence[str] | None = None, tolerance: Spread | None = None
) -> System:
    """The system in a table. Its `unknowns` are found from the headers and the cells, unless given.

    `tolerance` serves the right-hand sides that have none.
    """
    grid, roles, numerals, (b, names, remarks) = _interpreted(grid, unknowns, tolerance)
    if not roles.unknowns:
        aside = f" Set aside: {', '.join(roles.remarks.set_aside)}." if roles.remarks.set_aside else ""
        hint = " A table of streams has the columns from and to." if len(roles.remarks.set_aside) > 1 else ""
        raise InputError(f"expected a column for each unknown, got only a right-hand side.{aside}{hint}")
    A = np.column_stack([_coefficients(grid, column, numerals) for column in roles.unknowns])
    if names and _ends_in_summary(names, A, b):
        place = f"row {grid.rows[-1]}"
        doubt = (
            f"{place} ({names[-1]}): set aside, as it sums up the rows above. Rename it if it is an equation."
        )
        others = (own for own in remarks.doubts if not own.startswith(f"{place} "))
        remarks = Remarks(remarks.set_aside | {place: "a total"}, (*others, doubt))
        A, b, names = A[:-1], b.take(np.arange(len(A) - 1)), names[:-1]
    system = System(A, b, variables=[grid.headers[column] for column in roles.unknowns], equations=names)
    doubts = mixed_units(grid, enumerate(map(tuple, A)))
    return changed(system, remarks=remarks + Remarks(doubts=tuple(doubts)))


def table_rhs(grid: Grid, tolerance: Spread | None = None) -> RightHandSides:
    """The right-hand sides in a table that has no unknowns."""
    grid, roles, _, sides = _interpreted(grid, None, tolerance)
    if roles.unknowns:
        column = roles.unknowns[0]
        raise InputError(
            f"column {column_letters(column)}: expected only a name, notes and a right-hand side, "
            f"got the column {reprlib.repr(grid.headers[column])}."
        )
    return sides


def _interpreted(
    grid: Grid, unknowns: Sequence[str] | None, tolerance: Spread | None
) -> tuple[Grid, Roles, Numerals, RightHandSides]:
    """The rows of data, the roles of the columns, the reader of their numbers, and the right-hand sides."""
    listed = None if unknowns is None else listed_columns(grid, unknowns)
    form = rhs_columns(grid, listed or ())
    if not grid.rows:
        raise InputError("expected a row per equation below the header, got none.")
    grid, units = body_of(grid, form.columns)
    grid = with_bare_numbers(grid, form, units)
    roles = roles_of(grid, form, listed)
    names, numerals = _names(grid, roles.name), grid.numerals([*roles.unknowns, *form.columns])

    def place(row: int) -> str:
        return f"row {grid.rows[row]}" + (f" ({names[row][:60]})" if names else "")

    b, doubts = fuzzy_numbers(grid, form, units, numerals, place, tolerance)
    b = b if roles.relation is None else with_relations(b, grid, roles.relation)
    remarks = roles.remarks + grid.remarks + Remarks(doubts=tuple(doubts))
    return grid, roles, numerals, RightHandSides(b, names, remarks)


def _coefficients(grid: Grid, column: int, numerals: Numerals) -> Array:
    values = grid.numbers(column, numerals, 0.0)
    grid.check_finite(column, values, "coefficient")
    return values


def _names(grid: Grid, column: int | None) -> list[str] | None:
    """The names of the equations, which must differ. A blank one gets a number."""
    if column is None:
        return None
    names = labels(grid.columns[column])
    if all(names) and len(set(names)) == len(names):
        return names
    rows: dict[str, int] = {}
    for row, name in enumerate(names):
        if name and rows.setdefault(name, row) != row:
            used = f"the name {reprlib.repr(name)} is already used in row {grid.rows[rows[name]]}"
            raise grid.error(row, column, f"{used}. Expected a different name for each equation.")
    return with_default_names([name or None for name in names])


def _ends_in_summary(names: list[str], A: Array, b: FuzzyColumn) -> bool:
    """Whether the last row is named as a total or a mean, and is one, or has no coefficients at all."""
    word = summary_word(names[-1])
    if len(names) < 3 or not word:
        return False
    table = np.column_stack([A.astype(float), b.corners.T])
    with np.errstate(all="ignore"):
        summary = table[:-1].sum(axis=0) / (1 if TOTAL.fullmatch(word) else len(table) - 1)
        is_summary = np.isclose(summary, table[-1], rtol=_SAME_SUM, atol=0)
    are_summed_or_blank = (is_summary | (table[-1] == 0)).all()
    # The last four columns are the corners of b, which must be summed. A coefficient may be left blank.
    return not A[-1].any() or bool(is_summary[-4:].all() and are_summed_or_blank)
