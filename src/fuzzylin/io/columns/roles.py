"""What each column of a table is for: a label, an unknown, the right-hand side or a note.

`rhs_columns` picks the right-hand side by its headers. `roles_of` then judges every other column by its
header and its cells: text is a label or a note, and `number_roles` decides about numbers.
"""

import re
import reprlib
from collections.abc import Sequence
from datetime import timedelta
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.io.columns.number_roles import (
    LABELS,
    NUMBERING,
    OVERRIDE,
    SYMBOL,
    UNKNOWN,
    Verdict,
    role_of_numbers,
)
from fuzzylin.io.columns.relations import holds_relations
from fuzzylin.io.files.access import located
from fuzzylin.io.grids.cell_kinds import holds_text, is_counting, is_date, is_switch, is_words, plain_floats
from fuzzylin.io.grids.grid import Grid, column_letters, is_time, label
from fuzzylin.io.grids.header_row import EXPECTED, no_header
from fuzzylin.syntax.headers import (
    SPREADS,
    Form,
    is_surely_label,
    rhs_form,
    standard_forms,
    understood,
)
from fuzzylin.syntax.names import position
from fuzzylin.syntax.remarks import Remarks

SWITCH_DOUBT = "set aside, so every row is read, even one that is marked no. Delete a row to skip it."
"""The warning about a column of yes and no, with which the user may have meant to switch rows off."""


class Roles(NamedTuple):
    """The column that names the equations and that of their relations, if any, and those of the unknowns."""

    name: int | None
    relation: int | None
    unknowns: list[int]
    remarks: Remarks


def listed_columns(grid: Grid, unknowns: Sequence[str]) -> list[int]:
    """The columns that the user named as unknowns. A header's unit may be left out."""
    places = {re.sub(r"\s*[(\[].*", "", header): column for column, header in enumerate(grid.headers)}
    places |= {header: column for column, header in enumerate(grid.headers)}
    places.pop("", None)
    with located("--unknowns"):
        columns = [position(label(name), places, "column") for name in unknowns]
        if len(set(columns)) < len(columns):
            twice = next(column for column in columns if columns.count(column) > 1)
            raise InputError(f"expected different names, got {grid.headers[twice]!r} twice.")
    return columns


def rhs_columns(grid: Grid, listed: Sequence[int] = ()) -> Form:
    """The one right-hand side among the columns that are not `listed` as unknowns."""
    headers = ["" if column in listed else header for column, header in enumerate(grid.headers)]
    form = rhs_form(headers)
    if form is None:
        if listed and rhs_form(grid.headers):
            raise InputError(
                "--unknowns: this list takes a column that the right-hand side needs. Expected a right-hand "
                f"side in the other columns: {EXPECTED}."
            )
        raise no_header([headers])
    # Look for a second right-hand side: another whole form, or headers such as core_low that name no unknown.
    others = {header.casefold() for column, header in enumerate(headers) if column not in form.columns}
    others = {re.sub(r"core[ _-]*", "core_", header) for header in others}
    parts = [("core_low",), ("core_high",), ("low", "high")]
    if form.senses == ("rhs",):
        parts.append(("tolerance",))
    forms = [form.senses, *(other.senses for other in standard_forms(headers)[1:])]
    if len(forms) == 1 and not listed:
        forms += [part for part in parts if others.issuperset(part)]
    if len(forms) > 1:
        got = " and also ".join(", ".join(senses) for senses in forms)
        raise InputError(f"expected one form of right-hand side, got the columns {got}. Keep one.")
    return form


def roles_of(grid: Grid, form: Form, listed: Sequence[int] | None = None) -> Roles:
    """The roles of the columns outside the right-hand side. `listed` are the unknowns, if they are known."""
    others = [column for column in range(len(grid.headers)) if column not in form.columns]
    others = [column for column in others if grid.headers[column] or grid.first_filled(column) is not None]
    relation = next((c for c in others if c not in (listed or ()) and holds_relations(grid, c)), None)
    others = [column for column in others if column != relation]
    verdicts = {column: _verdict(grid, column, form, listed) for column in others}
    unknowns = [c for c in others if verdicts[c].role == "unknown"] if listed is None else list(listed)
    labels = [column for column in others if verdicts[column].role == "labels"]
    named = [column for column in labels if grid.headers[column].casefold() == "name"]
    _refuse_repeats(grid, {*unknowns, *named, *form.columns}, {*named, *form.columns})
    # Labels of text make better names for the equations than labels of numbers do.
    candidates = sorted(labels, key=lambda column: plain_floats(grid.columns[column]) is not None)
    name = named[0] if named else next((c for c in candidates if _can_name(grid, c)), None)
    set_aside = {
        grid.title(column): "names of the equations" if column == name else verdict.role
        for column, verdict in verdicts.items()
        if verdict.role != "unknown" and column not in named
    }
    doubts = tuple(f"{grid.place(column)}: {v.doubt}" for column, v in verdicts.items() if v.doubt)
    return Roles(name, relation, unknowns, Remarks(set_aside, doubts))


def _verdict(grid: Grid, column: int, form: Form, listed: Sequence[int] | None) -> Verdict:
    """The role of one column. If the unknowns are `listed`, no other column is one, and none is in doubt."""
    header, cells = grid.headers[column], grid.columns[column]
    sense = understood(header).sense
    if listed is not None and column in listed:
        return UNKNOWN
    if header.casefold() == "name":
        return LABELS
    if not header or header.startswith("Unnamed: "):
        return _without_header(grid, column, listed is not None)
    if listed is None and any(isinstance(cell, timedelta) for cell in cells[:1]) and sense != "note":
        raise grid.error(0, column, f"expected a number, got a duration. {OVERRIDE} to skip it.")
    is_never_an_unknown = sense == "note" or (sense in ("label", *SPREADS) and len(header) > 3)
    if grid.first_filled(column) is None and (
        is_never_an_unknown or is_surely_label(header) or listed is not None
    ):
        return Verdict("empty")
    if holds_text(cells, sense):
        if listed is None and not sense and _may_be_mistyped(grid, column):
            row = grid.first_filled(column) or 0
            text = repr(label(cells[row])[:40])
            got = f"the date {text}" if is_time(cells[row]) else text
            raise grid.error(row, column, f"expected a number, got {got}. {OVERRIDE} to skip this column.")
        if listed is None and is_switch(cells):
            return Verdict("notes", SWITCH_DOUBT)
        is_label = sense in ("name", "label", "time") or (sense != "note" and not any(grid.headers[:column]))
        return Verdict("dates") if is_date(cells[0]) else LABELS if is_label else Verdict("notes")
    verdict = role_of_numbers(grid, column, form) if listed is None or sense == "label" else UNKNOWN
    if listed is None:
        return verdict
    return Verdict("not listed" if verdict.role == "unknown" else verdict.role)


def _may_be_mistyped(grid: Grid, column: int) -> bool:
    """Whether text may stand for coefficients: under a header such as x, or where 1/2 became a date."""
    has_gaps, header = grid.blanks(column).any(), grid.headers[column]
    is_symbol = SYMBOL.fullmatch(header) and header.isascii() and header.casefold() not in ("to", "by")
    return bool(is_symbol) or (bool(has_gaps) and any(map(is_time, grid.columns[column])))


def _without_header(grid: Grid, column: int, are_unknowns_listed: bool) -> Verdict:
    """The role of a column with no header. pandas and R write the labels of rows so, before all others."""
    cells, row = grid.columns[column], grid.first_filled(column)
    if row is None:
        return Verdict("empty")
    is_leading = all(not header or header.startswith("Unnamed: ") for header in grid.headers[:column])
    if is_leading and is_counting(plain_floats(cells)):
        return NUMBERING
    if is_leading and (label(cells[row])[0].isalpha() or is_words(cells[row])):
        return LABELS
    if holds_text(cells, "") or are_unknowns_listed:
        return Verdict("notes")
    raise grid.error(row, column, f"expected a header above this value, got none. {OVERRIDE} to skip it.")


def _can_name(grid: Grid, column: int) -> bool:
    """Whether a column can name the equations, because no label in it repeats."""
    names = [name for name in map(label, grid.columns[column]) if name]
    return len(set(names)) == len(names)


def _refuse_repeats(grid: Grid, used: set[int], caseless: set[int]) -> None:
    """Refuse a header that repeats that of a `used` column. For the `caseless` ones, Low repeats low."""
    keys = {grid.headers[column].casefold() for column in caseless}
    first: dict[str, int] = {}
    for column, header in enumerate(grid.headers):
        earlier = first.setdefault(header.casefold() if header.casefold() in keys else header, column)
        is_case_only = header != grid.headers[earlier] and len(header) == 1  # an unknown B beside a side b
        if earlier != column and {earlier, column} & used and not is_case_only:
            raise InputError(
                f"column {column_letters(column)}: the header {reprlib.repr(header)} is also that of column "
                f"{column_letters(earlier)}. Expected different headers."
            )
