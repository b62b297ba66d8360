"""A checked system of equations."""

import copy
from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, frozen, in_kind
from fuzzylin.syntax.names import aligned, checked_names, positions
from fuzzylin.system.deferred import Deferred
from fuzzylin.system.matrix import Entries, checked_matrix, entries_of, rows_of, working_matrix
from fuzzylin.system.rhs import checked_bounds, checked_column


class System(Immutable):
    """The equations ``A x = b``, with their names and the variables' bounds. It is immutable.

    The arguments are those of `solve`. `fuzzy_coefficients` maps (row, column) to a fuzzy number
    that stands in place of that entry of `A`; only `solve_fuzzy` takes such a system.

    Numbers are kept as they were given, so fractions survive until exact mode asks for them.
    """

    _called = "A System"
    _deferred: Deferred | None = None
    _read_from: tuple[str, ...] = ()  # the files that a result must not be written over

    def __init__(
        self,
        A: Any,
        b: Any,
        *,
        variables: Iterable[str] | None = None,
        equations: Iterable[str] | None = None,
        bounds: Any = None,
        fuzzy_coefficients: Mapping[tuple[int, int], FuzzyNumber] | None = None,
    ) -> None:
        labelled = hasattr(A, "columns") and hasattr(A, "to_numpy")
        if labelled:
            variables = _labels(A.columns) if variables is None else variables
            equations = _labels(A.index) if equations is None else equations
            b = aligned(b, A.index)
        self._matrix = checked_matrix(A.to_numpy() if labelled else A)
        rows, columns = self.shape
        self._variables = None if variables is None else checked_names(variables, columns, "variables")
        self._equations = None if equations is None else checked_names(equations, rows, "equations")
        self._exact = False
        self._rhs = self._checked_rhs(b)
        bounds = aligned(bounds, self._variables, "bounds") if hasattr(bounds, "columns") else bounds
        self._bounds = checked_bounds(bounds, columns, lambda column: self.variables[column])
        self._fuzzy_coefficients = dict(fuzzy_coefficients or {})

    def _checked_rhs(self, b: Any) -> FuzzyColumn:
        rows = self.shape[0]

        def place(row: int) -> str:
            return f"b, row {row + 1}" + (
                f" ({self._equations[row]})" if self._equations and row < rows else ""
            )

        column = checked_column(b, place)
        if len(column) != rows:
            raise InputError(f"b: expected {rows} right-hand sides, one per row of A, got {len(column)}.")
        return column.in_kind(False)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of equations and of variables. Bounds do not count."""
        return int(self._matrix.shape[0]), int(self._matrix.shape[1])

    @cached_property
    def A(self) -> Any:
        """The coefficients: a read-only array, or a SciPy CSR array if they are sparse."""
        return working_matrix(self._matrix, self._exact)

    @cached_property
    def b(self) -> FuzzyColumn:
        """The right-hand sides, as a sequence of fuzzy numbers."""
        return self._rhs.in_kind(self._exact)

    @cached_property
    def bounds(self) -> Array:
        """A row of (low, high) per variable; ±inf where open."""
        return frozen(in_kind(self._bounds, self._exact))

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The names of the unknowns."""
        return self._variables or tuple(f"x{column + 1}" for column in range(self.shape[1]))

    @cached_property
    def equations(self) -> tuple[str, ...]:
        """The names of the equations."""
        return self._equations or tuple(f"eq{row + 1}" for row in range(self.shape[0]))

    @property
    def fuzzy_coefficients(self) -> Mapping[tuple[int, int], FuzzyNumber]:
        """The entries of `A` that are fuzzy, by (row, column). Usually there are none."""
        return MappingProxyType(self._fuzzy_coefficients)

    def with_equations(self, text: str) -> "System":
        """A new system with the equations in `text` added. They may bring new unknowns."""
        from fuzzylin.system.text import extended

        later = self._later("with_equations", text)
        return extended(self, text)._changed(_deferred=later, _read_from=self._read_from)

    def without(self, names: str | int | Iterable[str | int]) -> "System":
        """A new system without these equations, given by name or index. Every variable stays."""
        places = {name: row for row, name in enumerate(self.equations)}
        kept = np.ones(self.shape[0], dtype=bool)
        kept[positions(names, places, "equation")] = False
        if not kept.any():
            raise InputError("That would remove every equation. Expected at least one to remain.")
        return self._only(np.flatnonzero(kept))

    # The rest is for the layers above, not for users.

    def _only(self, rows: Array) -> "System":
        """The system of just these rows."""
        new_row = {old: new for new, old in enumerate(rows.tolist())}
        coefficients = self._fuzzy_coefficients.items()
        return self._changed(
            _matrix=rows_of(self._matrix, rows),
            _rhs=self._rhs.take(rows),
            _equations=tuple(self.equations[row] for row in new_row),
            _fuzzy_coefficients={(new_row[i], j): value for (i, j), value in coefficients if i in new_row},
            _deferred=self._later("_only", rows),
        )

    def _with_rhs(self, b: Any) -> "System":
        """The same coefficients, shared and not checked again, with new right-hand sides."""
        column = self._checked_rhs(aligned(b, self._equations))
        later = self._later("_with_rhs", column)
        system = self._in_kind(False)._changed(_rhs=column, _deferred=later)._in_kind(self._exact)
        vars(system)["A"] = self.A
        return system

    def _in_kind(self, exact: bool) -> "System":
        """The same system, with `A`, `b` and `bounds` in fractions or in floats."""
        if exact and self._rhs.curved_rows:
            raise InputError(
                f"{self.equations[self._rhs.curved_rows[0]]}: the right-hand side is curved, and exact mode "
                "expects straight sides. Solve in floats, or give the number piecewise."
            )
        return self if exact == self._exact else self._unrounded()._changed(_exact=exact)

    def _unrounded(self) -> "System":
        """The same system with every digit of its file. A large table is first read in floats only."""
        return self._deferred.system()._changed(_read_from=self._read_from) if self._deferred else self

    def _later(self, method: str, argument: Any) -> Deferred | None:
        return self._deferred.then(method, argument) if self._deferred else None

    def _entries(self) -> Entries:
        """The non-zero coefficients, unrounded."""
        return entries_of(self._matrix)

    @cached_property
    def _columns(self) -> dict[str, int]:
        """The position of each variable."""
        return {name: column for column, name in enumerate(self.variables)}

    def _changed(self, **fields: Any) -> "System":
        system = copy.copy(self)
        vars(system).update({"_deferred": None} | fields)
        return system

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name.startswith("_")}

    def __repr__(self) -> str:
        rows, columns = self.shape
        return f"<System of {rows} equation{'s' * (rows != 1)} in {columns} unknown{'s' * (columns != 1)}>"


def _labels(index: Any) -> list[Any] | None:
    """A DataFrame's labels, unless they are only pandas' own numbering."""
    labels = list(index)
    return None if labels == list(range(len(labels))) else labels
