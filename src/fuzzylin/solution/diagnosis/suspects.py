"""The smallest sets of measurements whose removal restores agreement, and what each should have read.

    minimise |S|   subject to   the height without the measurements in S is at least a given level

Every set of that least size is listed. Each holds a member of every conflict, and `removal` finds them that
way (Reiter, "A theory of diagnosis from first principles"). This module orders and presents them.
"""

import warnings
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import SupportsIndex, overload

import numpy as np

from fuzzylin.immutable import Immutable
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, one_in_kind
from fuzzylin.solution.diagnosis.implied import implied_readings
from fuzzylin.solution.diagnosis.removal.choices import OutlierChoices
from fuzzylin.solution.diagnosis.removal.remainders import RowSet
from fuzzylin.solution.family.interface import Family
from fuzzylin.syntax.names import position
from fuzzylin.syntax.output.display import displayed
from fuzzylin.system.model import System
from fuzzylin.work.method import log_method


class NamedNumbers(tuple[FuzzyNumber, ...]):
    """A tuple of fuzzy numbers that can also be looked up by name."""

    _places: dict[str, int]

    def __new__(cls, numbers: Iterable[FuzzyNumber], names: Sequence[str] = ()) -> "NamedNumbers":
        new = super().__new__(cls, numbers)
        new._places = {name: place for place, name in enumerate(names)}
        return new

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> FuzzyNumber: ...

    @overload
    def __getitem__(self, key: slice) -> tuple[FuzzyNumber, ...]: ...

    def __getitem__(self, key: SupportsIndex | str | slice) -> FuzzyNumber | tuple[FuzzyNumber, ...]:
        return super().__getitem__(position(key, self._places, "suspect") if isinstance(key, str) else key)

    def keys(self) -> list[str]:
        """The names."""
        return list(self._places)

    def values(self) -> list[FuzzyNumber]:
        """The numbers."""
        return list(self)

    def items(self) -> list[tuple[str, FuzzyNumber]]:
        """Each name with its number."""
        return list(zip(self._places, self, strict=True))


class Suspects(Immutable):
    """Equations that, left out together, let the rest agree. `Solution.suspects` lists such sets."""

    _called = "A set of suspects"

    def __init__(self, system: System, rows: Iterable[int], height: Scalar, is_proved: bool = True) -> None:
        self._system, self._rows, self._height, self._is_proved = system, sorted(rows), height, is_proved

    @property
    def equations(self) -> tuple[str, ...]:
        """Their names, in the system's order."""
        return tuple(self._system.equations[row] for row in self._rows)

    @property
    def height(self) -> Scalar:
        """The height without them."""
        return self._height

    @property
    def is_proved(self) -> bool:
        """Whether the search finished. If not, smaller sets or others of this size may have been missed."""
        return self._is_proved

    @cached_property
    def implied(self) -> NamedNumbers:
        """What the rest say that each should have read, in the order of `equations`, or by name."""
        if not self._rows:
            return NamedNumbers(())
        return NamedNumbers(implied_readings(self._system, self._rows), self.equations)

    def __repr__(self) -> str:
        return f"<Suspects {self.equations!r}: height {displayed(self.height)} without them>"


def find_suspects(family: Family, level: Scalar, most: int, removable: Array) -> list[Suspects]:
    """All the smallest sets, the one that leaves the greatest height first. Ties keep the system's order."""
    if family.height == 1:
        return [Suspects(family.system, (), family.height)]
    log_method("suspects", "by hitting sets of conflicts", "the height is below 1")
    found, exact = OutlierChoices(family, removable, most).smallest(level), family.exact
    heights = {rows: one_in_kind(height, exact) for rows, height in found.heights.items()}
    if not found.is_proved:
        warnings.warn(_warning_of_stopped_search(len(next(iter(heights))), found.least), stacklevel=3)

    def rank(rows: RowSet) -> tuple[Scalar, list[int]]:
        # Floats are rounded, so that the noise in equal heights does not order them.
        return -(heights[rows] if exact else float(np.float32(heights[rows])) or heights[rows]), sorted(rows)

    return [
        Suspects(family.system, rows, heights[rows], found.is_proved) for rows in sorted(heights, key=rank)
    ]


def _warning_of_stopped_search(size: int, least: int) -> str:
    bound = (
        f"as few as {least:,} may be enough"
        if least < size
        else "no fewer will do, but other sets of that size may"
    )
    noun = "measurement" if size == 1 else "measurements"
    return (
        f"The search for suspects stopped at its limit. The best that it found is to leave out {size:,} "
        f"{noun}; {bound}."
    )
