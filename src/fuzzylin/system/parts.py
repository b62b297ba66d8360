"""The plain record behind a `System`, and the checks that fill it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.frames import is_frame
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.expressions.sides import WrittenSides
from fuzzylin.syntax.names import checked_names
from fuzzylin.syntax.remarks import Remarks
from fuzzylin.system.deferred import Deferred
from fuzzylin.system.labels import bounds_by_variable
from fuzzylin.system.matrix import Stored, checked_matrix
from fuzzylin.system.origin import Origin
from fuzzylin.system.ratios import Ratios, negative_denominators
from fuzzylin.system.rhs import checked_bounds, checked_column


@dataclass(frozen=True, eq=False)
class Parts:
    """What a `System` holds, checked and with no number rounded.

    Attributes
    ----------
    matrix, rhs, bounds
        A, b, and a row of (low, high) for each unknown.
    variables, equations
        The names, or None for the default ones: x1, x2, … and eq1, eq2, ….
    fuzzy_coefficients
        The fuzzy numbers that stand in place of entries of A, by (row, column).
    exact
        Whether the system presents its numbers as fractions, and not as floats.
    deferred
        For a large file that was read in floats, the way to read it again in fractions.
    read_from
        The files that it came from, which a result must not replace.
    remarks
        What the reader of its file left out, and its warnings about what it may have misread.
    origin
        What it remembers of the plant, program or model that it was made from.
    written
        By row, the original form of each equation that was rearranged to fit A x = b. While there is a
        `deferred` reading, only that reading has them all.
    ratios
        The denominators of the rows that are readings of a ratio, or None if no row is.
    """

    matrix: Stored
    rhs: FuzzyColumn
    bounds: Array
    variables: tuple[str, ...] | None
    equations: tuple[str, ...] | None
    fuzzy_coefficients: dict[tuple[int, int], FuzzyNumber] = field(default_factory=dict)
    exact: bool = False
    deferred: Deferred[Any] | None = None
    read_from: tuple[str, ...] = ()
    remarks: Remarks = field(default_factory=Remarks)
    origin: Origin = field(default_factory=Origin)
    written: dict[int, WrittenSides] = field(default_factory=dict)
    ratios: Ratios[Stored] | None = None

    def variable_names(self) -> tuple[str, ...]:
        """The names of the unknowns, given or default."""
        return self.variables or tuple(f"x{column + 1}" for column in range(self.matrix.shape[1]))

    def equation_names(self) -> tuple[str, ...]:
        """The names of the equations, given or default."""
        return self.equations or tuple(f"eq{row + 1}" for row in range(self.matrix.shape[0]))

    def check_denominators(self, place: Callable[[int], str] | None = None) -> None:
        """Refuse a ratio whose denominator the bounds do not keep at least 0. `place` names its row."""
        if self.ratios is None:
            return
        if fault := next(negative_denominators(self.ratios, self.bounds, self.variable_names()), None):
            row, advice = fault
            raise InputError(
                f"{place(row) if place else self.equation_names()[row]}: the denominator may be negative. "
                f"Expected bounds that keep it at least 0. {advice}"
            )


def checked_parts(
    A: Stored,
    b: object,
    variables: Iterable[str] | None,
    equations: Iterable[str] | None,
    bounds: object,
    fuzzy_coefficients: Mapping[tuple[int, int], FuzzyNumber] | None,
) -> Parts:
    """The parts of the system that the arguments of `System` state."""
    matrix = checked_matrix(A)
    rows, columns = matrix.shape
    unknowns = None if variables is None else checked_names(variables, columns, "variables")
    names = None if equations is None else checked_names(equations, rows, "equations")
    rhs = checked_rhs(b, rows, names)
    bounds = bounds_by_variable(bounds, unknowns) if is_frame(bounds) else bounds
    limits = checked_bounds(bounds, columns, lambda at: unknowns[at] if unknowns else f"x{at + 1}")
    return Parts(matrix, rhs, limits, unknowns, names, dict(fuzzy_coefficients or {}))


def checked_rhs(b: object, rows: int, names: tuple[str, ...] | None) -> FuzzyColumn:
    """A right-hand side for each of `rows` equations, which may have `names`."""

    def place(row: int) -> str:
        return f"b, row {row + 1}" + (f" ({names[row]})" if names and row < rows else "")

    column = checked_column(b, place)
    if len(column) != rows:
        raise InputError(f"b: expected {rows} right-hand sides, one per row of A, got {len(column)}.")
    return column.in_kind(False)
