"""A matrix of fuzzy numbers, from the many forms in which users give one."""

import reprlib
from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias, cast

import numpy as np

from fuzzylin.engines.linalg.matrices import MAX_DENSE_CELLS, Matrix, as_dense
from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.frames import as_shown, frame_of, is_frame
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.arguments import Bounds, Coefficients, Number, RightHandSides, given_system
from fuzzylin.system.matrix import checked_matrix, entries_of, is_sparse
from fuzzylin.system.model import System, changed, in_arithmetic, unrounded
from fuzzylin.system.rhs import checked_column

FuzzyMatrix: TypeAlias = Coefficients | Sequence[Sequence[Number | Sequence[Number] | FuzzyNumber]]


class FuzzyEntries(NamedTuple):
    """Fuzzy numbers at some places of a matrix."""

    rows: Array
    columns: Array
    numbers: FuzzyColumn

    def where(self, mask: Array) -> "FuzzyEntries":
        return FuzzyEntries(self.rows[mask], self.columns[mask], self.numbers.take(np.flatnonzero(mask)))

    def followed_by(self, other: "FuzzyEntries") -> "FuzzyEntries":
        rows, columns = np.append(self.rows, other.rows), np.append(self.columns, other.columns)
        return FuzzyEntries(rows, columns, self.numbers.followed_by(other.numbers))


def given_fuzzy_system(
    A: FuzzyMatrix | System,
    b: RightHandSides | None,
    variables: Iterable[str] | None,
    equations: Iterable[str] | None,
    bounds: Bounds | None,
    exact: bool,
) -> tuple[System, FuzzyEntries]:
    """The checked system, and its fuzzy coefficients.

    In the system's own matrix, a point of its core stands in for each fuzzy coefficient.
    """
    if isinstance(A, System) or is_sparse(A) or b is None:
        system = given_system(cast("Coefficients | System", A), b, variables, equations, bounds)
        system = unrounded(system) if exact or system.fuzzy_coefficients else system
        listed = sorted(system.fuzzy_coefficients.items())
        rows, columns = np.array([place for place, _ in listed], dtype=int).reshape(-1, 2).T
        fuzzy = FuzzyEntries(rows, columns, FuzzyColumn.of(number for _, number in listed))
        system = changed(system, fuzzy_coefficients={}) if listed else system
    else:
        shape, entries = checked_table(A, "A")
        fuzzy = _placed(shape, entries).where(entries.given[0] != entries.given[3])
        matrix, numbers = entries.given[0].copy().reshape(shape), fuzzy.numbers
        is_exact = matrix.dtype == object and not numbers.curved_rows
        matrix[fuzzy.rows, fuzzy.columns] = core_targets(numbers.in_kind(is_exact))
        if is_frame(A):
            matrix = frame_of(A).with_values(matrix)
        system = System(matrix, b, variables=variables, equations=equations, bounds=bounds)
    if exact and fuzzy.numbers.curved_rows:
        entry = fuzzy.numbers.curved_rows[0]
        raise InputError(
            f"{system.equations[fuzzy.rows[entry]]}: the coefficient of "
            f"{system.variables[fuzzy.columns[entry]]} is curved, and exact mode expects straight sides. "
            "Solve in floats, or give the number piecewise."
        )
    return in_arithmetic(system, exact), fuzzy._replace(numbers=fuzzy.numbers.in_kind(exact))


def nonzero_entries(table: FuzzyMatrix, what: str) -> tuple[tuple[int, int], FuzzyEntries]:
    """The shape of a crisp or fuzzy matrix, and its entries other than 0."""
    if is_sparse(table):
        crisp = entries_of(checked_matrix(table, what))
        return crisp.shape, FuzzyEntries(
            crisp.rows, crisp.columns, FuzzyColumn(np.tile(crisp.values, (4, 1)))
        )
    shape, entries = checked_table(table, what)
    return shape, _placed(shape, entries).where((entries.given != 0).any(axis=0))


def _placed(shape: tuple[int, int], entries: FuzzyColumn) -> FuzzyEntries:
    """The entries of a whole matrix, which come row by row, with their places."""
    rows, columns = np.divmod(np.arange(len(entries)), shape[1])
    return FuzzyEntries(rows, columns, entries)


def checked_table(table: object, what: str) -> tuple[tuple[int, int], FuzzyColumn]:
    """The shape of a matrix, and its entries row by row. Each may be anything that an entry of `b` may."""
    rows: Matrix = as_shown(table, what) if is_frame(table) or hasattr(table, "to_numpy") else table
    rows = as_dense(rows) if is_sparse(rows) and rows.shape[0] * rows.shape[-1] <= MAX_DENSE_CELLS else rows
    rows = np.asarray(rows) if isinstance(rows, np.matrix) else rows
    if not _is_row(rows) or not len(rows):
        raise InputError(f"{what}: expected a matrix, as a list of rows, got {reprlib.repr(table)}.")
    for index, row in enumerate(rows):
        if not _is_row(row) or not len(row):
            raise InputError(f"{what}, row {index + 1}: expected a list of entries, got {reprlib.repr(row)}.")
        if len(row) != len(rows[0]):
            raise InputError(
                f"{what}: row {index + 1} has {len(row)} entries. Expected {len(rows[0])}, as in row 1."
            )
    width = len(rows[0])
    if isinstance(rows, np.ndarray) and rows.ndim > 1:
        entries: Array | list[object] = rows.reshape(len(rows) * width, *rows.shape[2:])
    else:
        entries = [entry for row in rows for entry in row]
    column = checked_column(entries, lambda at: f"{what}, row {at // width + 1}, column {at % width + 1}")
    return (len(rows), width), column


def _is_row(value: object) -> bool:
    return isinstance(value, list | tuple | range) or (isinstance(value, np.ndarray) and value.ndim > 0)
