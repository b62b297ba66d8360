"""The data of a fit, and the system that a formula makes of it.

Row i of the data gives the equation

    Σ_j design_ij · parameter_j  =  (measured_i − constant_i) ± spread_i

where the constant holds the terms of the model that have no parameter, and ± is a triangle.
"""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.models.fits.design import Design, design_for
from fuzzylin.models.fits.formula import ModelFormula
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind, show
from fuzzylin.syntax.names import position, shortened
from fuzzylin.syntax.spreads import checked_spread
from fuzzylin.system.model import System, changed
from fuzzylin.system.origin import Origin
from fuzzylin.system.rhs import around


class DataTable(Protocol):
    """Columns under headers, from a file or from memory."""

    @property
    def headers(self) -> Sequence[str]: ...

    @property
    def categories(self) -> Sequence[str]:
        """The headers of the columns that are declared to be categories."""

    def __len__(self) -> int: ...

    def place(self, row: int) -> str:
        """How an error names a row."""

    def numbers(self, headers: Iterable[str]) -> dict[str, Array]:
        """Columns of finite numbers, unrounded."""

    def labels(self, header: str) -> list[str]:
        """The cells of a column as text. None of them may be missing."""

    def spreads(self, header: str, of: str, measured: Array) -> Array:
        """A column of spreads, unrounded. Percentages are of the values `measured` from the column `of`."""

    def names(self, but: Iterable[str]) -> Sequence[str]:
        """A name for each row, from one of the other columns if it has them."""


class Observations(NamedTuple):
    """What was fitted: the unrounded `columns` of the predictors, and each row's measured value and spread.

    `amount` and `unit` are the spread as the user gave it: (2, ""), (5, "%"), or (1, the name of a column).
    `open_table` reads the new data of a prediction. It is handed in, because this layer cannot import `io`.
    """

    design: Design
    columns: dict[str, Array]
    measured: Array
    spreads: Array
    amount: Array
    unit: str
    open_table: Callable[[object, Sequence[str]], DataTable]


def fit_system(
    formula: ModelFormula,
    table: DataTable,
    spread: object,
    exact: bool,
    open_table: Callable[[object, Sequence[str]], DataTable],
) -> tuple[System, Observations]:
    """An equation per row: the model's value is the measured one, give or take the spread."""
    if name := next((name for name in formula.measured_columns if name in table.categories), None):
        raise InputError(f"expected numbers left of '=', but {name!r} is a category. Convert it to numbers.")
    groups = {name: _groups(table.labels(name)) for name in formula.predictors if name in table.categories}
    columns = _columns(table, formula.columns, groups)
    predictors = {name: columns[name] for name in formula.predictors}
    design = design_for(formula, groups, predictors, len(table))
    matrix, constants = _defined_rows(design, predictors, table, exact)
    left = {name: in_kind(columns[name], exact) for name in formula.measured_columns}
    measured = formula.measured(left, filled(len(table), 1, exact))
    _check_defined(finite(measured), table, left)
    amount, unit, spreads = _spreads(spread, table, formula.columns[0], measured, exact)
    b = around(measured - constants, spreads, "tolerance", table.place)
    system = System(matrix, b, variables=design.parameters, equations=table.names([*columns, unit]))
    observations = Observations(design, predictors, measured, spreads, amount, unit, open_table)
    return changed(system, origin=Origin(formula=formula.text)), observations


def new_rows(observations: Observations, data: object, exact: bool) -> tuple[Array, Array]:
    """The coefficients and the constant of the model at each row of other data."""
    design = observations.design
    table = observations.open_table(data, design.formula.predictors)
    return _defined_rows(design, _columns(table, design.formula.predictors, design.groups), table, exact)


def _groups(labels: Sequence[str]) -> list[str]:
    """The different labels in order: by value if they are all numbers."""
    try:
        return sorted(set(labels), key=float)
    except ValueError:
        return sorted(set(labels))


def _columns(table: DataTable, names: Sequence[str], groups: Mapping[str, Sequence[str]]) -> dict[str, Array]:
    """The numbers in each column. For a category, they are the positions of its labels among the groups."""
    columns = table.numbers(name for name in names if name not in groups)
    for name, known in groups.items():
        labels, places = table.labels(name), {label: place for place, label in enumerate(known)}
        for row, label in enumerate(labels):
            if label not in places:
                listed = shortened(known, 12)
                raise InputError(
                    f"{table.place(row)}, column {name}: expected a group that was fitted ({listed}), "
                    f"got {label!r}."
                )
        columns[name] = np.array([places[label] for label in labels], dtype=int)
    return columns


def _defined_rows(
    design: Design, columns: Mapping[str, Array], table: DataTable, exact: bool
) -> tuple[Array, Array]:
    matrix, constants = design.rows(columns, len(table), exact)
    amounts = {name: values for name, values in columns.items() if name not in design.groups}
    _check_defined(finite(matrix).all(axis=1) & finite(constants), table, amounts)
    return matrix, constants


def _spreads(
    spread: object, table: DataTable, of: str, measured: Array, exact: bool
) -> tuple[Array, str, Array]:
    """The spread's amount and unit as they were given, and what that comes to in each row."""
    names_column = isinstance(spread, str) and (spread in table.headers or spread.strip()[:1].isalpha())
    if not names_column:
        given = checked_spread(spread, "spread")
        return in_kind(given.amount, exact), "%" if given.is_percentage else "", given.around(measured)
    header = table.headers[position(spread, {name: at for at, name in enumerate(table.headers)}, "column")]
    spreads = in_kind(table.spreads(header, of, measured), exact)
    if (spreads < 0).any():
        row = int(np.argmax(spreads < 0))
        raise InputError(
            f"{table.place(row)}, column {header}: expected a spread of 0 or more, got {show(spreads[row])}."
        )
    return in_kind(1, exact), header, spreads


def _check_defined(is_defined: Array, table: DataTable, columns: Mapping[str, Array]) -> None:
    """Refuse the first row at which the model has no finite value, as log(t) has none at t = 0."""
    if not is_defined.all():
        row = int(np.argmin(is_defined))
        at = ", ".join(f"{name} = {show(values[row])}" for name, values in columns.items()) or "all"
        raise InputError(
            f"{table.place(row)}: expected the model to have a finite value, but it has none at {at}."
        )
