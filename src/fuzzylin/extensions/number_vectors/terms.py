"""A system as fuzzy arithmetic reads it, with each term on the side of the = sign on which it was written.

A fuzzy number minus itself is not 0, so moving a term to the other side would change the solutions.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.extensions.fuzzy_table import FuzzyEntries
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind
from fuzzylin.system.matrix import entries_of
from fuzzylin.system.model import System, columns_of, parts_of

Product: TypeAlias = Literal["exact", "corners", "linear"]

PROBES = [*np.linspace(0, 1, 257), *2.0 ** -np.arange(10, 61, 2), *(1 - 2.0 ** -np.arange(10, 21, 2))]
"""The levels at which curved sides are checked: an even grid, and more near 0 and 1, where they are steep."""


@dataclass(frozen=True, eq=False)
class WrittenTerms:
    """Term k is `coefficients[k]` times the unknown `columns[k]`, in the equation `rows[k]`.

    `signs[k]` is 1 if it stands on the left, and −1 on the right. `constants` has the constant on the left of
    each equation, and then those on the right. `system` gives the names, the bounds and the arithmetic.

    Ends are measured outward: a vector of n intervals is its n negated lower ends, then its n upper ends.
    """

    system: System
    rows: Array
    columns: Array
    signs: Array
    coefficients: FuzzyColumn
    constants: FuzzyColumn

    @property
    def exact(self) -> bool:
        return parts_of(self.system).exact

    @property
    def has_fuzzy_coefficients(self) -> bool:
        return bool((self.coefficients.given[0] != self.coefficients.given[3]).any())

    @property
    def knots(self) -> list[Scalar]:
        """The levels from 0 to 1 between which every side that is not curved is straight."""
        return sorted({*self.coefficients.knots, *self.constants.knots})

    @cached_property
    def limits(self) -> Array:
        """The bounds of the unknowns, outward."""
        return np.asarray((self.system.bounds * [-1, 1]).T.ravel())

    def constant_ends(self, level: Scalar) -> Array:
        """Two rows: the ends of the constants on the left, and of those on the right."""
        lower, upper = self.constants.cut(level)
        return np.hstack([-lower.reshape(2, -1), upper.reshape(2, -1)])

    def side_of_equation(self, place: int) -> str:
        """Such as "the lower side of eq1", for a place among the outward ends of the equations."""
        return _side_name(self.system.equations, place)

    def side_of_unknown(self, place: int) -> str:
        """The same for a place among the outward ends of the unknowns."""
        return _side_name(self.system.variables, place)

    def first_place(self, coefficients: Array, constants: Array) -> str | None:
        """Words for an error that name the first number that these masks mark; None if they mark none."""
        names = self.system.equations
        if coefficients.any():
            term = coefficients.argmax()
            return f"{names[self.rows[term]]}: the coefficient of {self.system.variables[self.columns[term]]}"
        if constants.any():
            return f"{names[constants.argmax() % len(names)]}: the constant"
        return None


def terms_of(system: System, fuzzy: FuzzyEntries, dual: FuzzyEntries | None = None) -> WrittenTerms:
    """The terms of a system with `fuzzy` in the place of some entries, and `dual` on the right."""
    width, exact = system.shape[1], parts_of(system).exact
    # Some equations were rearranged to make A. For those, `written` has the original sides, which we use.
    written = parts_of(system).written

    crisp = entries_of(system.A)
    is_replaced = np.isin(crisp.rows * width + crisp.columns, fuzzy.rows * width + fuzzy.columns)
    plain = FuzzyEntries(crisp.rows, crisp.columns, FuzzyColumn(np.tile(crisp.values, (4, 1))))
    left = plain.where(~is_replaced).followed_by(fuzzy)
    left = left.where(~np.isin(left.rows, list(written))).followed_by(_written_terms(system, 0))
    right = _written_terms(system, 1) if dual is None else dual
    rows, columns, coefficients = left.followed_by(right)
    signs = np.repeat([1, -1], [len(left.rows), len(right.rows)])

    terms = WrittenTerms(system, rows, columns, signs, coefficients, _constants(system))
    if exact and (place := terms.first_place(_curved(coefficients), _curved(terms.constants))):
        raise InputError(
            f"{place} is curved, and exact mode expects straight sides. Solve in floats, or give the number "
            "piecewise."
        )
    return WrittenTerms(
        system, rows, columns, signs, coefficients.in_kind(exact), terms.constants.in_kind(exact)
    )


def _constants(system: System) -> FuzzyColumn:
    """The constants on the left, then those on the right: 0 and b, unless others were written."""
    count = system.shape[0]
    pool = FuzzyColumn(np.zeros((4, count))).followed_by(parts_of(system).rhs)
    places = np.arange(2 * count)
    for row, sides in parts_of(system).written.items():
        if sides.constants:
            places[[row, count + row]] = len(pool), len(pool) + 1
            pool = pool.followed_by(FuzzyColumn.of(sides.constants))
    return pool.take(places)


def _curved(column: FuzzyColumn) -> Array:
    return np.isin(np.arange(len(column)), column.curved_rows)


def _written_terms(system: System, side: int) -> FuzzyEntries:
    """The terms that were written on the left (0) or the right (1) side of the rearranged equations."""
    written = parts_of(system).written
    terms = [(row, *term) for row, sides in written.items() for term in (sides.left, sides.right)[side]]
    return FuzzyEntries(
        np.array([row for row, _, _ in terms], dtype=int),
        np.array([columns_of(system)[name] for _, name, _ in terms], dtype=int),
        FuzzyColumn.of(value if isinstance(value, FuzzyNumber) else [value] * 4 for _, _, value in terms),
    )


def difference(ends: Array) -> Array:
    """The constants on the right minus those on the left, end by end; infinite if either is."""
    is_closed = finite(ends).all(axis=0)
    result = filled(ends.shape[1], np.inf, ends.dtype == object)
    result[is_closed] = ends[1, is_closed] - ends[0, is_closed]
    return result


def probed_levels(terms: WrittenTerms) -> Array:
    """The knots and the probes, from 1 down to 0."""
    return in_kind(sorted({*terms.knots, *in_kind(PROBES, terms.exact).tolist()}, reverse=True), terms.exact)


def _side_name(names: tuple[str, ...], place: int) -> str:
    return f"the {'lower' if place < len(names) else 'upper'} side of {names[place % len(names)]}"
