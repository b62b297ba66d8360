"""A linear program as a system, and its inequalities made soft.

    minimise or maximise  c · x + constant   subject to   low ≤ A x ≤ high,   lower ≤ x ≤ upper

Each constraint becomes an equation whose right-hand side is the crisp interval [low, high]. The objective
limits nothing: it is only kept with the system, for `minimize` and `maximize`. `softened` gives the
intervals sloping sides, as in Zimmermann, "Description and optimization of fuzzy systems".
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, finite, fraction, fractions, show
from fuzzylin.syntax.names import with_default_names
from fuzzylin.syntax.remarks import Remarks
from fuzzylin.syntax.spreads import Spread
from fuzzylin.syntax.typos.similar_names import similar_names
from fuzzylin.system.matrix import Entries, entries_of
from fuzzylin.system.model import System, changed, parts_of, unrounded
from fuzzylin.system.origin import Objective, Origin


class _Constraint(NamedTuple):
    name: str | None
    terms: Mapping[int, Scalar]
    low: Scalar
    high: Scalar


class _Bound(NamedTuple):
    """The bounds of a variable. An end is None until the file states it, and `place` is where it last did."""

    lower: Scalar | None = None
    upper: Scalar | None = None
    place: str = ""


@dataclass
class ProgramDraft:
    """A linear program while a reader fills it in. Every number keeps all its digits.

    `columns` numbers the variables in the order in which they appear, and `costs` are by those numbers.
    A `place`, such as "line 7", opens any message about what was stated there.
    """

    columns: dict[str, int] = field(default_factory=dict)
    costs: dict[int, Scalar] = field(default_factory=dict)
    constant: Scalar = 0.0
    is_maximized: bool = False
    doubts: list[str] = field(default_factory=list)
    set_aside: dict[str, str] = field(default_factory=dict)
    rows: list[_Constraint] = field(default_factory=list)
    bounds: dict[str, _Bound] = field(default_factory=dict)
    _row_names: set[str] = field(default_factory=set)

    def column(self, name: str) -> int:
        """The number of a variable, which is added if it is new."""
        return self.columns.setdefault(name, len(self.columns))

    def add_row(
        self, name: str | None, terms: Mapping[int, Scalar], low: Scalar, high: Scalar, place: str
    ) -> None:
        """Add the constraint low ≤ terms · x ≤ high."""
        _check_interval(low, high, f"{place}: expected limits of {name or 'the constraint'}")
        if name in self._row_names:
            self.doubts.append(
                f"{place}: an earlier constraint is called {name} too, so this one is numbered."
            )
            name = None
        elif name is not None:
            self._row_names.add(name)
        self.rows.append(_Constraint(name, terms, low, high))

    def bound(self, name: str, lower: Scalar | None, upper: Scalar | None, place: str) -> None:
        """State one end of a variable, or both. A later statement replaces an earlier one."""
        self.column(name)
        old = self.bounds.get(name, _Bound())
        for side, before, now in (("lower", old.lower, lower), ("upper", old.upper, upper)):
            if before is not None and now is not None and before != now and math.isfinite(before):
                self.doubts.append(
                    f"{place}: the {side} bound {show(now)} of {name} replaces the earlier {show(before)}."
                )
        self.bounds[name] = _Bound(
            old.lower if lower is None else lower, old.upper if upper is None else upper, place
        )

    def only_negative_upper_bounds(self) -> list[tuple[str, str]]:
        """The variables, with their places, whose upper bound contradicts the unstated lower bound of 0."""
        return [
            (name, place)
            for name, (lower, upper, place) in self.bounds.items()
            if lower is None and upper is not None and upper < 0
        ]

    def system(self) -> System:
        """The system, with its objective and the reader's remarks."""
        # A system needs an equation, so a program of bounds alone gets 0 = 0.
        rows = self.rows or [_Constraint(None, {}, 0.0, 0.0)]
        entries = [(at, *term) for at, row in enumerate(rows) for term in row.terms.items() if term[1]]
        matrix = Entries(
            (len(rows), len(self.columns)),
            np.array([row for row, _, _ in entries], dtype=int),
            np.array([column for _, column, _ in entries], dtype=int),
            _unrounded([value for _, _, value in entries]),
        )
        system = System(
            matrix,
            _unrounded([end for row in rows for end in (row.low, row.high)]).reshape(-1, 2),
            variables=list(self.columns),
            equations=with_default_names([row.name for row in rows]),
            bounds=_unrounded([end for name in self.columns for end in self._interval(name)]).reshape(-1, 2),
        )
        if math.isinf(self.constant):
            raise InputError(f"expected a finite constant in the objective, got {self.constant}.")
        costs = {column: cost for column, cost in self.costs.items() if cost}
        objective = Objective(costs, self.constant, "maximize" if self.is_maximized else "minimize")
        return changed(system, origin=Origin(objective), remarks=Remarks(self.set_aside, tuple(self.doubts)))

    def _interval(self, name: str) -> tuple[Scalar, Scalar]:
        lower, upper, place = self.bounds.get(name, _Bound())
        lower, upper = 0.0 if lower is None else lower, math.inf if upper is None else upper
        _check_interval(lower, upper, f"{place}: expected bounds of {name}")
        return lower, upper


def _check_interval(low: Scalar, high: Scalar, expected: str) -> None:
    if not low <= high or low == math.inf or high == -math.inf:
        raise InputError(f"{expected} with a number between them, got {show(low)} and {show(high)}.")


def _unrounded(values: list[Scalar]) -> Array:
    """An array of floats if all the values are floats, and otherwise of objects, so that fractions stay."""
    return np.array(values, dtype=float if all(type(value) is float for value in values) else object)


def compact(value: Scalar) -> Scalar:
    """A fraction as a float, if that float's shortest decimal is the same number."""
    return float(value) if -1e300 < value < 1e300 and fraction(float(value)) == value else value


def exact_sum(first: Scalar, second: Scalar) -> Scalar:
    """The sum of two numbers as they were written.

    >>> exact_sum(0.1, 0.2)
    0.3
    """
    if first and second:
        return compact(fraction(first) + fraction(second))
    return first or second + 0  # adding 0 turns −0.0 into 0.0


def program_system(program: ProgramDraft) -> System:
    """The system of a program from a file, with a warning if the name of a variable may be misspelt.

    The file formats do not declare their variables, so a misspelt name would silently make a new one.
    """
    if not program.columns:
        raise InputError("expected a linear program with a variable, got none.")
    system = replace(program, doubts=[*program.doubts, *_misspelt(program)]).system()
    matrix = entries_of(parts_of(system).matrix)
    if matrix.values.dtype != float:
        return system
    from scipy import sparse  # callers expect a program's A to be sparse, however small it is

    return changed(
        system, matrix=sparse.csr_array((matrix.values, (matrix.rows, matrix.columns)), matrix.shape)
    )


def _misspelt(program: ProgramDraft) -> Iterator[str]:
    """A warning about the first variable that stands in no constraint, and may be meant for another."""
    used = {column for row in program.rows for column in row.terms}
    unused = {name: column for name, column in program.columns.items() if column not in used}
    for name, column in unused.items():
        if column not in program.costs and name in program.bounds:
            yield f"variable {name}: it has a bound, but stands nowhere else. Is it misspelt?"
            return
    only_in_objective = {name: False for name, column in unused.items() if program.costs.get(column)}
    if not only_in_objective:
        return
    for name, other in similar_names(list(program.columns), only_in_objective):
        if name in only_in_objective:
            yield f"variable {name}: it stands in no constraint. Is it meant for {other}?"
            return


def softened(system: System, spread: Spread) -> System:
    """The system in which each crisp inequality or range may be exceeded by up to the spread.

    The interval [low, high] becomes the trapezoid (low − spread, low, high, high + spread). Equalities and
    bounds stay hard.
    """
    system = unrounded(system)
    column = parts_of(system).rhs
    low, core_low, core_high, high = corners = fractions(column.given).copy()
    is_hard = (low == core_low) & (core_high == high) & (low < high)
    is_hard[list(column.shaped)] = False
    for foot, outward in ((0, -1), (3, 1)):
        rows = np.flatnonzero(is_hard & finite(corners[foot]))
        corners[foot, rows] += outward * spread.around(corners[foot, rows])
    return changed(system, rhs=FuzzyColumn(corners, column.shaped))
