"""The role of each column of a stream table."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.io.columns.relations import holds_relations
from fuzzylin.io.columns.roles import rhs_columns
from fuzzylin.io.grids.cell_kinds import holds_text
from fuzzylin.io.grids.grid import Grid, column_letters
from fuzzylin.io.tables.streams.headers import name_column, tag_column, with_plain_headers
from fuzzylin.io.tables.streams.kinds import kind_column
from fuzzylin.io.tables.streams.period_columns import is_opening_header, period_columns, split_header
from fuzzylin.io.tables.streams.ratio_headers import RatioColumns, ratio_columns, trailing_spreads
from fuzzylin.io.tables.streams.rows import StreamColumns
from fuzzylin.syntax.headers import RHS_SENSES, SPREADS, Form, rhs_form, understood
from fuzzylin.syntax.words.units import spelling
from fuzzylin.system.plant import START


@dataclass(frozen=True)
class RenamedGrid(Grid):
    """A grid whose headers were put into standard words. Messages still show the headers as `written`."""

    written: Sequence[str] = ()

    def place(self, column: int) -> str:
        header = self.written[column]
        return f"column {column_letters(column)}" + (f" ({header[:60]})" if header else "")


class ReadingColumns(NamedTuple):
    """The columns that hold readings: all of them in the long form, or those of one `period` in the wide.

    In the wide form, the `shared` columns name no period, and so serve every period.
    """

    period: str
    grid: RenamedGrid
    amounts: Form
    ratios: list[RatioColumns]
    shared: frozenset[int] = frozenset()

    @property
    def columns(self) -> list[int]:
        return [*self.amounts.columns, *(column for ratio in self.ratios for column in ratio.columns)]


class Layout(NamedTuple):
    """`periods` lists the ways in which columns may name each row's period. `spare` have no role."""

    streams: StreamColumns
    readings: list[ReadingColumns]
    periods: list[tuple[int, ...]]
    relation: int | None
    spare: list[int]


def layout_of(grid: Grid, ends: tuple[int, int], units: Sequence[str]) -> Layout:
    """The roles of the columns. `units` come from a row under the header."""
    others = [column for column in range(len(grid.headers)) if column not in ends]
    wide = _wide_readings(grid, others, units)
    readings = wide or [_reading_columns("", grid, grid.headers, others, units)]
    used = {column for own in readings for column in own.columns}
    others = [column for column in others if column not in used]
    periods = period_columns(grid, others) if len(readings) == 1 else []
    kind, tag = kind_column(grid, others, ends), tag_column(grid, others)
    name = name_column(grid, [at for at in others if at != kind and (at,) not in periods])
    spare = [at for at in others if at not in (name, kind, tag) and grid.first_filled(at) is not None]
    relation = next((at for at in spare if holds_relations(grid, at)), None)
    spare = [column for column in spare if column != relation]
    return Layout(StreamColumns(ends, name, kind, tag), readings, periods, relation, spare)


def _reading_columns(
    period: str, grid: Grid, headers: Sequence[str], candidates: Sequence[int], units: Sequence[str]
) -> ReadingColumns:
    """The readings among the `candidates`, if they had these `headers`."""
    parts = {field.name: getattr(grid, field.name) for field in fields(Grid)}
    renamed = replace(RenamedGrid(**parts, written=grid.headers), headers=list(headers))
    ratios = ratio_columns(renamed, candidates, units)
    left = set(candidates).difference(*(ratio.columns for ratio in ratios))
    renamed = replace(renamed, headers=[header if at in left else "" for at, header in enumerate(headers)])
    renamed = replace(renamed, headers=with_plain_headers(renamed).headers)
    if tag_column(grid, candidates) is not None and not period and not rhs_form(renamed.headers):
        renamed = _with_empty_values(renamed)
    has_amounts = any(understood(header).sense in RHS_SENSES for header in renamed.headers)
    amounts = rhs_columns(renamed) if has_amounts else Form((), (), True)
    return ReadingColumns(period, renamed, amounts, ratios)


def _with_empty_values(grid: RenamedGrid) -> RenamedGrid:
    """A table of tags and tolerances leaves its values to a log, as if its column of values were empty."""
    numeric = [
        understood(header).sense
        for at, header in enumerate(grid.headers)
        if header
        and grid.first_filled(at) is not None
        and not holds_text(grid.columns[at], understood(header).sense)
    ]
    # Any other column of numbers may hold the values, under a header that is not known.
    if len(numeric) != 1 or numeric[0] not in SPREADS:
        return grid
    columns = [*grid.columns, [""] * len(grid.rows)]
    return replace(grid, headers=[*grid.headers, "value"], columns=columns, written=[*grid.written, ""])


def _wide_readings(grid: Grid, candidates: Sequence[int], units: Sequence[str]) -> list[ReadingColumns]:
    """The readings of each period that the headers name, or none if the table is not in the wide form.

    A header that is only a period stands for the value. A column that names no period serves every period.
    """
    split = _split_headers(grid, candidates)
    common = {column: rest for column, (period, rest) in split.items() if not period}
    dated: dict[str, dict[int, str]] = {}
    for column, (period, rest) in split.items():
        if period:
            is_value = not rest or understood(f"value {rest}") == ("value", rest.strip("()[] "))
            dated.setdefault(period, {})[column] = f"value {rest}".strip() if is_value else rest
    if not dated or rhs_form(with_plain_headers(replace(grid, headers=_header_row(grid, common))).headers):
        return []
    _refuse_mixed_units(grid, {at: header for own in dated.values() for at, header in own.items()})
    readings = []
    for period, own in dated.items():
        _refuse_repeats(grid, own, period)
        has_spread = any(understood(header).sense in SPREADS for header in own.values())
        shared = {at: h for at, h in common.items() if not (has_spread and understood(h).sense in SPREADS)}
        found = _reading_columns(period, grid, _header_row(grid, shared | own), sorted(shared | own), units)
        if own.keys() & found.columns:
            readings.append(found._replace(shared=frozenset(shared)))
    return [readings[0]._replace(period="")] if len(readings) == 1 else readings  # One period needs no name.


def _split_headers(grid: Grid, candidates: Sequence[int]) -> dict[int, tuple[str, str]]:
    """The period of each column, or "", and the rest of its header."""
    split = {column: split_header(grid.headers[column]) for column in candidates}
    if not any(period for period, _ in split.values()):
        return split
    for column in candidates:
        has_numbers = grid.first_filled(column) is not None and not holds_text(grid.columns[column], "")
        if has_numbers and is_opening_header(grid.headers[column]):
            split[column] = START, ""
    for column in trailing_spreads({at: grid.headers[at] for at in candidates}):
        period, rest = split[column - 1]
        if period and not rest:
            split[column] = period, grid.headers[column]
    return split


def _refuse_mixed_units(grid: Grid, headers: dict[int, str]) -> None:
    """A stock carries its amount from one period to the next, so all the values need one unit."""
    senses = {column: understood(header) for column, header in headers.items()}
    units = [(column, unit) for column, (sense, unit) in senses.items() if sense == "value" and unit]
    for column, unit in units:
        if spelling(unit) != spelling(units[0][1]):
            raise InputError(
                f"{grid.place(column)}: expected the unit {units[0][1]!r}, as in {grid.place(units[0][0])}, "
                f"got {unit!r}. Units are not converted, so give all the periods in one."
            )


def _header_row(grid: Grid, headers: dict[int, str]) -> list[str]:
    """These headers, and an empty one for every other column."""
    return [headers.get(column, "") for column in range(len(grid.headers))]


def _refuse_repeats(grid: Grid, headers: dict[int, str], period: str) -> None:
    first: dict[str, int] = {}
    for column, header in headers.items():
        key = "value" if understood(header).sense == "value" else header.casefold()
        if (earlier := first.setdefault(key, column)) != column:
            raise InputError(
                f"{grid.place(column)}: expected one such column for {period}, got this and "
                f"{grid.place(earlier)}. Correct the header, or delete one."
            )
