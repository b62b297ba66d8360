"""`fit`: from a formula and a table of data to the parameters that they allow."""

from __future__ import annotations

import os
import re
import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.columns.cell_units import without_units
from fuzzylin.io.columns.margins import body_of, summary_doubts
from fuzzylin.io.columns.named_columns import headers_naming
from fuzzylin.io.columns.rhs_columns import absolute_spreads, without_plus_minus
from fuzzylin.io.files.access import located
from fuzzylin.io.grids.cell_kinds import GAPS
from fuzzylin.io.grids.frames import whole_frame_grid
from fuzzylin.io.grids.grid import Cells, Grid, label
from fuzzylin.io.grids.opening import Options, checked_options, opened_grid
from fuzzylin.models.fits.centred import solved_fit
from fuzzylin.models.fits.fitted import Fit
from fuzzylin.models.fits.formula import ModelFormula
from fuzzylin.models.fits.table import fit_system
from fuzzylin.numbers.scalars import Array, whole_number
from fuzzylin.syntax.headers import Form, understood, unit_in
from fuzzylin.syntax.names import position
from fuzzylin.syntax.remarks import warn
from fuzzylin.system.model import changed

_MISSING = (*GAPS, "n/a", "nat", "#n/a")


def fit(
    model: str,
    data: object,
    *,
    spread: float | str,
    outliers: int = 0,
    exact: bool = False,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Fit:
    """The parameters with which a model passes within the spread of each reading.

    Parameters
    ----------
    model
        Such as ``"y = c + a*t + b*t^2"``. Names that are columns are data, and may stand in any arithmetic.
        The others are the parameters, and must enter linearly. A parameter that multiplies a categorical
        column of a frame stands for one in each group.
    data
        A DataFrame, a mapping from names to columns, or the path of a table.
    spread
        How far the left side may be off: a number, a percentage such as "5%", or the name of a column.
    outliers
        How many rows may be wrong altogether.
    exact
        Whether to answer in fractions.
    sheet, decimal, encoding
        As for `read`.

    Raises
    ------
    InputError
        If the model is not linear in its parameters, a column is misspelt, or a value is missing.

    Examples
    --------
    >>> line = fit("y = a + b*t", {"t": [0, 1, 2], "y": [1, 3, 5]}, spread=1)
    >>> line.best, line.predict({"t": [3]})
    (array([1., 2.]), [triangular(5, 7, 9)])
    """
    count, options = whole_number(outliers, "outliers", 0), checked_options(sheet, decimal, encoding, None)
    words = re.findall(r"[^\W\d]\w*", model) if isinstance(model, str) else []
    table = _opened(options, data, words)
    if not len(table):
        raise InputError(f"{table.source}: expected a row of data below the header, got none.")
    with located("model"):
        formula = ModelFormula(model, table.headers)
    warn(f"model: {doubt}" for doubt in formula.doubts)
    warn(f"{table.source}, {doubt}" for doubt in summary_doubts(table.grid))
    later = partial(_opened, checked_options(None, decimal, encoding, None))
    system, observations = fit_system(formula, table, spread, bool(exact), later)
    read_from = (os.path.abspath(data),) if isinstance(data, str | os.PathLike) else ()
    system = changed(system, read_from=read_from, remarks=table.grid.remarks)
    return solved_fit(system, observations, count, bool(exact))


@dataclass(frozen=True)
class _GridTable:
    """A grid as a `DataTable`. `source` is how errors name it."""

    grid: Grid
    source: str

    @property
    def headers(self) -> Sequence[str]:
        return self.grid.headers

    @property
    def categories(self) -> Sequence[str]:
        return [self.headers[column] for column in self.grid.categorical]

    def __len__(self) -> int:
        return len(self.grid.rows)

    def place(self, row: int) -> str:
        return f"{self.source}, row {self.grid.rows[row]}"

    def labels(self, header: str) -> list[str]:
        with located(self.source):
            column = position(header, {name: at for at, name in enumerate(self.headers)}, "column")
            self._check_whole(header, column)
        return list(map(label, self.grid.columns[column]))

    def numbers(self, headers: Iterable[str]) -> dict[str, Array]:
        grid, places = self.grid, {name: at for at, name in enumerate(self.headers)}
        with located(self.source):
            columns = {name: position(name, places, "column") for name in headers}
            for column in columns.values():
                grid = without_units(grid, [column])
            numerals, found = grid.numerals(list(columns.values())), {}
            for name, column in columns.items():
                self._check_whole(name, column)
                self._check_not_labels(name, column)
                found[name] = grid.numbers(column, numerals)
                grid.check_finite(column, found[name])
        return found

    def spreads(self, header: str, of: str, measured: Array) -> Array:
        form = Form(("value", "spread"), (self.headers.index(of), self.headers.index(header)), False)
        grid = without_plus_minus(self.grid, form.columns[1])
        given = _GridTable(grid, self.source).numbers([header])[header]
        with located(self.source):
            spreads, doubts = absolute_spreads(grid, form, [unit_in(of), unit_in(header)], measured, given)
        warn(f"{self.source}, {doubt}" for doubt in doubts)
        return spreads

    def names(self, but: Iterable[str]) -> Sequence[str]:
        used = set(but)
        for header, cells in zip(self.headers, self.grid.columns, strict=True):
            if header not in used and understood(header).sense in ("name", "label"):
                names = list(map(label, cells))
                if all(names) and len(set(names)) == len(names):
                    return [f"{header} {name}" if name.isdigit() else name for name in names]
        return [f"row {number}" for number in self.grid.rows]

    def _check_not_labels(self, name: str, column: int) -> None:
        """Refuse a column that holds only words, and say how to fit groups."""
        cells = self.grid.columns[column]
        if len(cells) > 1 and all(isinstance(cell, str) and _is_word(cell) for cell in cells):
            raise self.grid.error(
                0,
                column,
                f"expected a number, got {reprlib.repr(cells[0])}. If {name} names groups, pass a data frame "
                "in which it is categorical, or give each group a column of 0 and 1.",
            )

    def _check_whole(self, name: str, column: int) -> None:
        """Refuse a column that has a gap, or whose header stands twice."""
        if self.headers.count(name) > 1:
            raise InputError(f"{self.grid.place(column)}: expected this header once, got it twice.")
        cells = self.grid.columns[column]
        is_missing = (
            np.isnan(cells)
            if isinstance(cells, np.ndarray)
            else [label(c).casefold() in _MISSING for c in cells]
        )
        if (rows := np.flatnonzero(is_missing)).size:
            others = f", as are {len(rows) - 1:,} more in this column" if len(rows) > 1 else ""
            raise self.grid.error(
                rows[0], column, f"the value is missing{others}. Fill it in, or drop the row."
            )


def _is_word(cell: str) -> bool:
    return cell.strip().replace(" ", "").isalpha() and not cell.strip().casefold().startswith("inf")


def _opened(options: Options, data: object, wanted: Sequence[str]) -> _GridTable:
    """The table in a file or in memory. The `wanted` names show which row of a file is its header."""
    if not isinstance(data, str | os.PathLike):
        with located("data"):
            return _GridTable(_in_memory(data, options.decimal), "data")

    def is_wanted(cell: str) -> bool:
        return cell in wanted or set(re.findall(r"\w+", cell) or [""]).issubset(wanted)

    with opened_grid(data, options, headers_naming(is_wanted)) as (grid, place):
        grid = body_of(
            grid, [at for at, header in enumerate(grid.headers) if header and is_wanted(header)] or [0]
        )[0]
    warn(grid.remarks.within(place).doubts)
    return _GridTable(grid, place)


def _in_memory(data: Any, decimal: str | None) -> Grid:
    """Every row counts, even an empty one, so that predictions line up with their rows. True is 1."""
    grid = whole_frame_grid(data, decimal)
    columns: list[Cells] = [
        cells if isinstance(cells, np.ndarray) else [int(c) if isinstance(c, bool) else c for c in cells]
        for cells in grid.columns
    ]
    return replace(grid, columns=columns)
