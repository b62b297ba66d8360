"""A column of fuzzy numbers, kept as arrays."""

import math
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import overload

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber, ends_at
from fuzzylin.numbers.curved import Gaussian
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, frozen, in_kind


class FuzzyColumn(Sequence[FuzzyNumber]):
    """Checked fuzzy numbers of height 1. A trapezoid takes four cells of an array, and no Python object.

    `given` has four rows (low, core low, core high, high) and a column per number, unrounded. `corners` is
    the same array in fractions if `exact`, and otherwise in floats. `shaped` holds, by position, the numbers
    that are not trapezoids, which four corners do not describe in full.
    """

    def __init__(
        self, given: Array, shaped: Mapping[int, FuzzyNumber] | None = None, exact: bool = False
    ) -> None:
        self.given = frozen(given)
        self.exact = exact
        self.corners = frozen(in_kind(given, exact))
        self.shaped = {row: number.in_kind(exact) for row, number in (shaped or {}).items()}

    @classmethod
    def of(cls, items: Iterable[FuzzyNumber | Sequence[Scalar]]) -> "FuzzyColumn":
        """A column of numbers, any of which may be given by its four checked corners."""
        rows: list[Sequence[Scalar]] = []
        shaped = {}
        for item in items:
            if not isinstance(item, FuzzyNumber):
                rows.append(item)
            elif isinstance(item, Polygonal) and item.corners:
                rows.append(item.corners)
            else:
                shaped[len(rows)] = item
                whole = item.in_kind(True)
                rows.append((whole.support[0], *whole.core, whole.support[1]))
        all_floats = all(isinstance(value, float) for row in rows for value in row)
        return cls(np.array(rows, dtype=float if all_floats else object).reshape(-1, 4).T.copy(), shaped)

    def __len__(self) -> int:
        return int(self.given.shape[1])

    @overload
    def __getitem__(self, index: int) -> FuzzyNumber: ...

    @overload
    def __getitem__(self, index: slice) -> "FuzzyColumn": ...

    def __getitem__(self, index: int | slice) -> "FuzzyNumber | FuzzyColumn":
        if isinstance(index, slice):
            return self.take(np.arange(len(self))[index])
        row = range(len(self))[index]
        return self.shaped.get(row) or Polygonal.trapezoid(self.given[:, row].tolist(), self.exact)

    def __repr__(self) -> str:
        shown = ", ".join(map(repr, self[:6]))
        return f"[{shown}, …]" if len(self) > 6 else f"[{shown}]"

    def take(self, rows: Array) -> "FuzzyColumn":
        """The numbers at these positions."""
        kept = enumerate(rows.tolist()) if self.shaped else ()
        shaped = {new: self.shaped[old] for new, old in kept if old in self.shaped}
        return FuzzyColumn(self.given[:, rows], shaped, self.exact)

    def followed_by(self, other: "FuzzyColumn") -> "FuzzyColumn":
        """This column with another below it."""
        shaped = self.shaped | {len(self) + row: number for row, number in other.shaped.items()}
        return FuzzyColumn(np.hstack([self.given, other.given]), shaped, self.exact)

    def in_kind(self, exact: bool) -> "FuzzyColumn":
        """The same column, answering in fractions or in floats."""
        if exact and self.curved_rows:
            raise InputError(f"entry {self.curved_rows[0] + 1} has curved sides, which have no exact form.")
        return self if exact == self.exact else FuzzyColumn(self.given, self.shaped, exact)

    @cached_property
    def curved_rows(self) -> list[int]:
        """The positions of the numbers whose sides are not made of straight pieces."""
        return sorted(row for row, number in self.shaped.items() if not isinstance(number, Polygonal))

    @cached_property
    def knots(self) -> list[Scalar]:
        """The levels from 0 to 1 between which every side that is not curved is straight."""
        inner = (number.levels for number in self.shaped.values() if isinstance(number, Polygonal))
        return sorted(set(in_kind([0, 1], self.exact).tolist()).union(*inner))

    @cached_property
    def spreads(self) -> Array:
        """Two rows: how far each lower and each upper side moves from foot to top; 0 if infinite."""
        low, core_low, core_high, high = self.corners
        spreads = filled((2, len(self)), 0, self.exact)
        np.subtract(core_low, low, out=spreads[0], where=finite(low))
        np.subtract(high, core_high, out=spreads[1], where=finite(high))
        return frozen(spreads)

    @cached_property
    def reaches(self) -> Array:
        """A finite size for each side: its spread, or the standard deviation of a Gaussian.

        Any other side that is infinite only at level 0 is measured from its top to the level exp(−½). That
        is the level at which a Gaussian is one standard deviation from its mean.
        """
        reaches = self.spreads.copy() if self.curved_rows else self.spreads
        for row in self.curved_rows:
            number = self.shaped[row]
            if isinstance(number, Gaussian):
                reaches[:, row] = number.parameters[1]
                continue
            feet, tops = self.corners[[0, 3], row], self.corners[1:3, row]
            ends = ends_at(number, math.exp(-0.5))
            for side in np.flatnonzero(np.isinf(feet) & np.isfinite(tops)):
                reaches[side, row] = abs(ends[side] - tops[side]) or 1.0
        return frozen(reaches)

    def with_bands(self, rows: Array, lower: Array | float, upper: Array | float) -> "FuzzyColumn":
        """The same column with plain intervals at the places of the mask `rows`."""
        corners = np.where(rows, np.reshape([lower, lower, upper, upper], (4, -1)), self.corners)
        shaped = {row: number for row, number in self.shaped.items() if not rows[row]}
        return FuzzyColumn(corners, shaped, self.exact)

    def cut(self, level: Scalar) -> tuple[Array, Array]:
        """The lower and the upper ends of all the cuts at a checked level."""
        low, core_low, core_high, high = self.corners
        # Measuring from the nearer end makes levels 0 and 1 give the corners as they were written.
        if level == 0:
            lower, upper = low.copy(), high.copy()
        elif 2 * level < 1:
            lower, upper = low + level * self.spreads[0], high - level * self.spreads[1]
        else:
            lower, upper = core_low - (1 - level) * self.spreads[0], core_high + (1 - level) * self.spreads[1]
        gaussians, others = self.gaussians, self._other_shaped
        if gaussians.size:
            with np.errstate(divide="ignore"):
                reach = self.reaches[0, gaussians] * np.sqrt(-2 * np.log(float(level)) + 0.0)
            lower[gaussians], upper[gaussians] = core_low[gaussians] - reach, core_high[gaussians] + reach
        for row in others:
            lower[row], upper[row] = ends_at(self.shaped[row], level)
        return lower, upper

    @cached_property
    def is_measurement(self) -> Array:
        """A mask of the numbers that are neither crisp values nor crisp one-sided limits."""
        return frozen(are_measurements(self.corners))

    @cached_property
    def gaussians(self) -> Array:
        """The positions of the Gaussians. There may be thousands, so `cut` takes them as one array."""
        return np.array(
            [row for row in self.curved_rows if isinstance(self.shaped[row], Gaussian)], dtype=int
        )

    @property
    def is_gaussian(self) -> Array:
        """A mask of the Gaussians."""
        return np.isin(np.arange(len(self)), self.gaussians)

    def deviations(self, rows: Array | list[int], values: Array) -> Array:
        """How many standard deviations values are from the means of the Gaussians at these positions."""
        return np.asarray(abs(values - self.corners[1, rows]) / self.reaches[0, rows])

    @cached_property
    def _other_shaped(self) -> list[int]:
        return [row for row, number in self.shaped.items() if not isinstance(number, Gaussian)]


def are_measurements(corners: Array) -> Array:
    """Which numbers have a sloping side or a finite width above 0. The corners are on the first axis."""
    low, core_low, core_high, high = corners
    has_width = (-np.inf < low) & (low < high) & (high < np.inf)
    return np.asarray(has_width | (low < core_low) | (core_high < high), dtype=bool)


def core_targets(column: FuzzyColumn) -> Array:
    """A typical value of each number: the middle of its core, or the core's one finite end, or else 0."""
    cores = column.corners[1:3]
    closed = finite(cores)
    # An open end is replaced by the other end, or by 0 if that is open too.
    ends = np.where(closed, cores, np.where(closed[::-1], cores[::-1], filled(1, 0, column.exact)))
    return np.asarray(np.where(ends[0] == ends[1], ends[0], ends[0] / 2 + ends[1] / 2))
