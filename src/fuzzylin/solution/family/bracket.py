"""The interval of levels that is known to hold the height, and the choice of the next level to try in it.

This is the safeguard of Newton's method in `dinkelbach`: take Newton's step if it stays inside the interval,
and bisect otherwise. In fractions, each level is also rounded to a short fraction.
"""

import math
from dataclasses import dataclass
from fractions import Fraction

from fuzzylin.numbers.scalars import Scalar, fraction
from fuzzylin.tolerances import LEAST_LEVEL

_CLOSE = 1e-12  # In floats, two levels this close are the same.
_NEAR = 2e-9  # A root is confirmed if it lies this near to a level whose cut has a point.
_DENOMINATOR = 10**40  # Trial levels in fractions are rounded to this precision, to keep the programs small.
_EXACTLY_CLOSE = Fraction(1, 10**36)  # In fractions, a bracket of this width is closed.
# A fraction is *simple* if its denominator is at most this. A simple fraction is very unlikely to lie within
# `_EXACTLY_CLOSE` of an irrational height, so one that does is taken to be the height.
_SIMPLE = 10**15
_TAIL = 1e-3  # Below this level, a bracket on curved sides is bisected on a logarithmic scale.


@dataclass
class Bracket:
    """The cut at `low` has a point, and the cut at `high` has none. `low` is None until one has been found.

    No level below `floor` is tried. With curved sides, tiny levels matter, so closeness is relative.
    """

    floor: Scalar
    high: Scalar
    exact: bool
    is_curved: bool
    low: Scalar | None = None

    @property
    def unit(self) -> Scalar:
        """The size against which a difference of levels is measured."""
        return self.high if self.is_curved else 1

    def is_within(self, width: float) -> bool:
        """Whether it lies above the floor, and is no wider than this many units."""
        return self.low is not None and self.low > self.floor and self.high - self.low <= width * self.unit

    @property
    def is_closed(self) -> bool:
        return self.low is not None and self.are_close(self.low, self.high)

    def are_close(self, one: Scalar, other: Scalar) -> bool:
        """Whether two levels count as the same. Far below 0, and on curved sides, the test is relative."""
        gap = max(one, other) - min(one, other)
        if self.exact:
            return gap <= _EXACTLY_CLOSE
        if self.is_curved:
            return gap <= max(100 * _CLOSE * min(one, other), 10 * LEAST_LEVEL)
        return gap <= _CLOSE * max(1, -other)

    def has_converged(self, level: Scalar, root: Scalar) -> bool:
        """In floats, whether Newton's step from `level` to `root` stays put or just returns to `low`."""
        return self.are_close(level, root) or (
            root < level and self._is_near_low(level, 2) and self._is_near_low(root)
        )

    def next_level(self, roots: list[Scalar]) -> Scalar:
        """The first of Newton's `roots` that lies inside the bracket, or else its middle.

        While no cut is known to have a point, the floor is tried in place of the middle.
        """
        low, high = self.low, self.high
        for root in filter(math.isfinite, roots):
            level = self._in_fractions(Fraction(root)) if self.exact else float(root)
            if low is not None and not self.exact and root == roots[-1] and self._is_near_low(level):
                # On an unbounded cut, F can be large however near the root is, so a trial at `low` says
                # nothing more. A trial just above it confirms the root.
                level = low + _NEAR * self.unit
            if (self.floor if low is None else low) < level < high:
                return level
        if low is None:
            return self.floor
        if self.is_curved and 4 * low < high < _TAIL:  # The tail of a Gaussian spans hundreds of decades.
            return math.sqrt(max(low, LEAST_LEVEL)) * math.sqrt(high)
        middle = (low + high) / 2
        return Fraction(middle).limit_denominator(_DENOMINATOR) if self.exact else middle

    def rounded_high(self) -> Scalar:
        """The upper end, rounded to the digits that a bracket around a jump determines."""
        return _simplest_near(Fraction(self.high)) if self.exact else float(f"{self.high:.9g}")

    def height(self) -> Scalar:
        """The level that a closed bracket stands for. An irrational one is given as the float below it."""
        assert self.low is not None
        if not self.exact or Fraction(self.low).denominator <= _SIMPLE:
            return self.low
        height = float(self.low)
        while fraction(height) > min(height, self.low):  # Its decimal form must not lie above it either.
            height = math.nextafter(height, -math.inf)
        return height

    def _is_near_low(self, level: Scalar, times: int = 1) -> bool:
        return self.low is not None and math.fabs(level - self.low) <= times * _NEAR * self.unit

    def _in_fractions(self, proposal: Fraction) -> Fraction:
        """A short fraction near a proposed level."""
        level = _simplest_near(proposal)
        if level.denominator <= _SIMPLE:
            return level
        # Newton's steps approach an irrational root from one side. A step across it closes the bracket.
        across = _EXACTLY_CLOSE / 10
        if self.low is not None and level - self.low < across:
            return level + across
        return level - across if self.high - level < across else level


def _simplest_near(level: Fraction) -> Fraction:
    """A simple fraction if one is very near the level, since most heights that are fractions are simple."""
    simple = level.limit_denominator(_SIMPLE)
    # Any number has fractions p/q within 1/q² of it. One that is a million times nearer is no accident.
    if abs(simple - level) * simple.denominator**2 * 10**6 < 1:
        return simple
    return level.limit_denominator(_DENOMINATOR)
