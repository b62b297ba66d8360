"""A checked system of equations, and the ways in which the layers above derive one from another."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np

from fuzzylin.display import Displayed
from fuzzylin.engines.linalg.matrices import Matrix
from fuzzylin.errors import InputError
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.frames import aligned, is_frame
from fuzzylin.numbers.scalars import Array, frozen, in_kind
from fuzzylin.syntax.expressions.sides import WrittenSides
from fuzzylin.syntax.names import positions
from fuzzylin.syntax.remarks import Remarks, warn
from fuzzylin.system.deferred import Deferred, Given
from fuzzylin.system.labels import labelled
from fuzzylin.system.matrix import Stored, is_sparse, rows_of, working_matrix
from fuzzylin.system.parts import Parts, checked_parts, checked_rhs
from fuzzylin.system.ratios import Ratios, checked_ratios


class System(Immutable, Displayed):
    """The equations ``A x = b``, with their names and the variables' bounds. It is immutable.

    Numbers are kept as they were given, so fractions survive until exact mode asks for them.

    Parameters
    ----------
    A, b, variables, equations, bounds
        As for `solve`.
    fuzzy_coefficients
        Maps (row, column) to a fuzzy number that stands in place of that entry of `A`. Only `solve_fuzzy`
        and `number_vector` take such a system.

    Raises
    ------
    InputError
        If the shapes differ, a number is not valid, or a name repeats.

    Examples
    --------
    >>> System([[1, 1]], [(1, 2, 3)], variables=["x", "y"])
    <System of 1 equation in 2 unknowns>
    """

    _called = "A System"

    def __init__(
        self,
        A: object,
        b: object,
        *,
        variables: Iterable[str] | None = None,
        equations: Iterable[str] | None = None,
        bounds: object = None,
        fuzzy_coefficients: Mapping[tuple[int, int], FuzzyNumber] | None = None,
    ) -> None:
        if is_frame(A):
            A, b, variables, equations = labelled(A, b, variables, equations)
        self._parts = checked_parts(A, b, variables, equations, bounds, fuzzy_coefficients)

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of equations and of variables. Bounds do not count."""
        rows, columns = self._parts.matrix.shape
        return int(rows), int(columns)

    @cached_property
    def A(self) -> Matrix:
        """The coefficients: a read-only array, or a SciPy CSR array if they are sparse."""
        return working_matrix(self._parts.matrix, self._parts.exact)

    @cached_property
    def b(self) -> FuzzyColumn:
        """The right-hand sides, as a sequence of fuzzy numbers."""
        return self._parts.rhs.in_kind(self._parts.exact)

    @cached_property
    def bounds(self) -> Array:
        """A row of (low, high) per variable; ±inf where open."""
        return frozen(in_kind(self._parts.bounds, self._parts.exact))

    @cached_property
    def variables(self) -> tuple[str, ...]:
        """The names of the unknowns."""
        return self._parts.variable_names()

    @cached_property
    def equations(self) -> tuple[str, ...]:
        """The names of the equations."""
        return self._parts.equation_names()

    @property
    def fuzzy_coefficients(self) -> Mapping[tuple[int, int], FuzzyNumber]:
        """The entries of `A` that are fuzzy, by (row, column). Usually there are none."""
        return MappingProxyType(self._parts.fuzzy_coefficients)

    @property
    def ratio_readings(self) -> tuple[str, ...]:
        """The names of the equations that read a ratio. Such a row of `A` holds only the numerator."""
        ratios = self._parts.ratios
        return tuple(self.equations[row] for row in ratios.rows) if ratios else ()

    @property
    def set_aside(self) -> Mapping[str, str]:
        """The columns, rows and units of its file that were left out, each with what it was taken for."""
        return MappingProxyType(self._parts.remarks.set_aside)

    @property
    def objective(self) -> Array | None:
        """The costs of a linear program or a metabolic model, as written: one per unknown. Otherwise None."""
        objective = self._parts.origin.objective
        return objective.vector(self.shape[1], self._parts.exact) if objective else None

    def with_equations(self, text: str) -> "System":
        """A new system with more equations.

        Parameters
        ----------
        text
            Equation text. It may bring new unknowns; to a metabolic model, only by ``@variables``.
        """
        longer = _extended(self, text)
        remarks = parts_of(longer).remarks
        warn(remarks.doubts)
        later, read_from = _deferred_with(self, _extended, text), self._parts.read_from
        return changed(longer, deferred=later, read_from=read_from, remarks=self._parts.remarks + remarks)

    def without(self, names: str | int | Iterable[str | int]) -> "System":
        """A new system with fewer equations. Every variable stays.

        Parameters
        ----------
        names
            The equations to leave out, by name or index.

        Raises
        ------
        InputError
            If a name is not known, or no equation would remain.
        """
        places = {name: row for row, name in enumerate(self.equations)}
        kept = np.ones(self.shape[0], dtype=bool)
        kept[positions(names, places, "equation")] = False
        if not kept.any():
            raise InputError("That would remove every equation. Expected at least one to remain.")
        return only_rows(self, np.flatnonzero(kept))

    @cached_property
    def _columns(self) -> dict[str, int]:
        return {name: column for column, name in enumerate(self.variables)}

    @cached_property
    def _ratios(self) -> Ratios[Matrix] | None:
        ratios = self._parts.ratios
        return ratios.working(self._parts.exact, is_sparse(self.A)) if ratios else None

    def __getstate__(self) -> dict[str, Parts]:
        return {"_parts": self._parts}

    def __repr__(self) -> str:
        rows, columns = self.shape
        equations = "1 equation" if rows == 1 else f"{rows} equations"
        unknowns = "1 unknown" if columns == 1 else f"{columns} unknowns"
        set_aside = f"; set aside: {', '.join(self.set_aside)}" if self.set_aside else ""
        return f"<System of {equations} in {unknowns}{set_aside}>"


def system_of(parts: Parts) -> System:
    """The system around parts that have been checked already."""
    system = object.__new__(System)
    system._parts = parts
    return system


def parts_of(system: System) -> Parts:
    """What a system holds."""
    return system._parts


def columns_of(system: System) -> dict[str, int]:
    """The position of each variable."""
    return system._columns


def ratios_of(system: System) -> Ratios[Matrix] | None:
    """The system's ratio readings, in the arithmetic of `A`, and sparse if `A` is. None if it has none."""
    return system._ratios


def with_ratios(
    system: System,
    rows: object,
    denominators: Stored,
    numerator_constants: object = 0,
    denominator_constants: object = 0,
) -> System:
    """The system in which each of `rows` is a reading of a ratio, as the module `ratios` states it.

    The numerator is that row of A, and `denominators` has a row for each of `rows`.

    Raises
    ------
    InputError
        If the system's bounds allow a denominator to be negative.
    """
    if not np.size(np.asarray(rows)):
        return system
    ratios = checked_ratios(system.shape, rows, denominators, numerator_constants, denominator_constants)
    new = changed(system, ratios=ratios)
    check_denominators(new)
    return new


def check_denominators(system: System) -> None:
    """Refuse a ratio whose denominator the system's bounds do not keep at least 0."""
    parts_of(system).check_denominators()


def without_ratios(system: System, what: str) -> System:
    """The system, unless it has a ratio reading. `what` names the method or format that cannot take one."""
    if ratios := parts_of(system).ratios:
        raise InputError(
            f"{system.equations[ratios.rows[0]]}: this is a reading of a ratio, and {what} takes only "
            "linear equations."
        )
    return system


def changed(system: System, **parts: Any) -> System:
    """The system with some of its `Parts` replaced. The new parts are not checked.

    Reading the file again would undo the change, so `deferred` is dropped unless it is given. The
    equations as they were `written` are dropped with a new A, and lose their constants with a new b.
    """
    if "matrix" in parts:
        parts.setdefault("written", {})
    elif "rhs" in parts:
        parts.setdefault(
            "written", {row: WrittenSides(*sides[:2]) for row, sides in parts_of(system).written.items()}
        )
    return system_of(replace(replace(system._parts, deferred=None), **parts))


def remarked(system: System, remarks: Remarks) -> System:
    """The same system with other remarks."""
    return changed(system, remarks=remarks, deferred=parts_of(system).deferred)


def only_rows(system: System, rows: Array) -> System:
    """The system of just these equations, in this order."""
    parts, new_row = parts_of(system), {old: new for new, old in enumerate(rows.tolist())}
    coefficients = parts.fuzzy_coefficients.items()
    return changed(
        system,
        matrix=rows_of(parts.matrix, rows),
        rhs=parts.rhs.take(rows),
        equations=tuple(system.equations[row] for row in new_row),
        fuzzy_coefficients={(new_row[i], j): value for (i, j), value in coefficients if i in new_row},
        written={new_row[row]: sides for row, sides in parts.written.items() if row in new_row},
        ratios=parts.ratios.among(rows) if parts.ratios else None,
        deferred=_deferred_with(system, only_rows, rows),
    )


def with_rhs(system: System, b: object) -> System:
    """The system with new right-hand sides. It shares the coefficients, which are not checked again."""
    parts = parts_of(system)
    column = checked_rhs(aligned(b, parts.equations), system.shape[0], parts.equations)
    new = changed(system, rhs=column, exact=False, deferred=_deferred_with(system, with_rhs, column))
    new = in_arithmetic(new, parts.exact)
    vars(new).update(A=system.A, _ratios=ratios_of(system))  # fills these two cached properties
    return new


class TwoConstantsError(InputError):
    """The `system` has a fuzzy constant on each side of an equation, so it defines no fuzzy set.

    The error carries the system, so that a caller can still give it to `number_vector`.
    """

    system: System


def rearrangeable(system: System) -> System:
    """The system, unless an equation has a fuzzy constant on each side. Only `number_vector` reads that."""
    if rows := two_constant_rows(system):
        error = TwoConstantsError(
            f"{system.equations[rows[0]]}: expected a fuzzy constant on one side only, got one on each. "
            "Subtraction does not undo a fuzzy sum, so write the right-hand side that you mean, or use "
            "number_vector (--compare)."
        )
        error.system = system
        raise error
    return system


def two_constant_rows(system: System) -> list[int]:
    """The equations with a fuzzy constant on each side."""
    constants = ((row, sides.constants) for row, sides in parts_of(system).written.items())
    return [row for row, pair in constants if pair and all(one.support[0] < one.support[1] for one in pair)]


def in_arithmetic(system: System, exact: bool) -> System:
    """The same system, with `A`, `b` and `bounds` in fractions or in floats."""
    parts = parts_of(system)
    if exact and parts.rhs.curved_rows:
        raise InputError(
            f"{system.equations[parts.rhs.curved_rows[0]]}: the right-hand side is curved, and exact mode "
            "expects straight sides. Solve in floats, or give the number piecewise."
        )
    return system if exact == parts.exact else changed(unrounded(system), exact=exact)


def unrounded(system: System) -> System:
    """The same system with every digit of its file. A large table is first read in floats only."""
    parts = parts_of(system)
    if parts.deferred is None:
        return system
    return changed(parts.deferred.system(), read_from=parts.read_from, remarks=parts.remarks)


def _deferred_with(
    system: System, step: Callable[[System, Given], System], argument: Given
) -> Deferred[System] | None:
    """The system's deferred reading, if it has one, followed by one more change."""
    deferred = parts_of(system).deferred
    return deferred.then(step, argument) if deferred else None


def _extended(system: System, text: str) -> System:
    """`system` with the equations in `text` below its own. New unknowns come last."""
    from fuzzylin.system.draft import Draft  # the parser loads only when there is text to read

    return system_of(Draft(text, parts_of(system)).parts())
