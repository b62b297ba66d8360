"""Curved fuzzy numbers whose cuts are solved for one level at a time, in floats or in fractions."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from fuzzylin.numbers.curved import Curved
from fuzzylin.numbers.scalars import Array, Scalar, fraction, one_in_kind

_KEPT_LEVELS = 256  # With this many levels remembered, all are forgotten, to bound the memory.


class SolvedSides:
    """The sides of some numbers. `solve` gives an array (2, numbers) of their ends at a level."""

    def __init__(self, solve: Callable[[Scalar], Array], exact: bool) -> None:
        self._solve, self._exact = solve, exact
        self._kept: dict[Scalar, Array] = {}

    def at(self, level: Scalar) -> Array:
        """The ends at a level. They are kept, since the lower and the upper side are asked for in turn."""
        kept = self._kept
        if level not in kept:
            ends = self._solve(one_in_kind(level, self._exact))
            # A new dictionary, so that another thread never sees the old one change.
            self._kept = kept = (kept if len(kept) < _KEPT_LEVELS else {}) | {level: ends}
        return kept[level]

    def number(self, column: int, height: Scalar = 1.0) -> Curved:
        """One of the numbers."""
        kind = RationalCurved if self._exact else Curved
        return kind(_SolvedSide(self, 0, column), _SolvedSide(self, 1, column), height)  # type: ignore[arg-type]


@dataclass(frozen=True, eq=False)
class _SolvedSide:
    """One side of one number as a function of the level. Unlike a closure, it can be pickled."""

    sides: SolvedSides
    end: int
    column: int

    def __call__(self, level: Scalar | Array) -> Scalar | Array:
        given = np.asarray(level)
        values = [self.sides.at(one)[self.end, self.column] for one in given.ravel().tolist()]
        return np.reshape(values, given.shape)[()]


class RationalCurved(Curved):
    """A number whose sides take fractions to fractions, as ratios of polynomials do."""

    _exact = True

    def _ends(self, level: Scalar) -> tuple[float, float]:
        lower, upper = self.curves
        return lower(fraction(level)), upper(fraction(level))

    def __reduce__(self) -> tuple[type["RationalCurved"], tuple[object, ...]]:
        return RationalCurved, (*self.curves, self.height)

    def __repr__(self) -> str:
        support, core = (f"[{low}, {high}]" for low, high in (self.support, self.core))
        return f"<curved fuzzy number: support {support}, core {core}, height {self.height}>"
