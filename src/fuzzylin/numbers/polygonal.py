"""Fuzzy numbers whose sides are made of straight pieces."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from numbers import Real
from typing import Any

import numpy as np

from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, filled, fraction, frozen, in_kind, show

Side = tuple[tuple[Scalar, ...], tuple[Scalar, ...]]
"""Levels that rise from 0 to the height, and the side's value at each.

A level occurs twice where the side jumps, as the marginal of a union of polyhedra may.
"""


class Polygonal(FuzzyNumber):
    """A number given by the corners of its two sides. They are kept unrounded, and are not checked here.

    It answers in fractions if `exact`, and otherwise in floats.
    """

    def __init__(self, lower: Side, upper: Side, exact: bool = False) -> None:
        self._given = lower, upper
        self._exact = exact

    @classmethod
    def trapezoid(cls, corners: Sequence[Scalar], exact: bool = False) -> "Polygonal":
        low, core_low, core_high, high = corners
        return cls(((0, 1), (low, core_low)), ((0, 1), (high, core_high)), exact)

    @property
    def corners(self) -> tuple[Scalar, ...] | None:
        """The four corners as given, if this is a trapezoid of height 1."""
        (lower_levels, lowers), (upper_levels, uppers) = self._given
        return (*lowers, *uppers[::-1]) if lower_levels == upper_levels == (0, 1) else None

    @property
    def given_sides(self) -> tuple[Side, Side]:
        """The lower and the upper side, unrounded."""
        return self._given

    @property
    def levels(self) -> list[Scalar]:
        """The levels at which either side has a corner, from 0 to the height."""
        return sorted({*self.sides[0][0], *self.sides[1][0]})

    @property
    def _knots(self) -> Sequence[Scalar]:
        return self.levels

    @property
    def is_exact(self) -> bool:
        """Whether it answers in fractions."""
        return self._exact

    def in_kind(self, exact: bool) -> "Polygonal":
        return self if exact == self._exact else Polygonal(*self._given, exact)

    @cached_property
    def sides(self) -> list[Side]:
        """The lower and the upper side, in fractions if the number is exact and otherwise in floats."""
        convert = fraction if self._exact else float
        return [(tuple(map(convert, levels)), tuple(map(convert, values))) for levels, values in self._given]

    @property
    def height(self) -> Any:
        return self.sides[0][0][-1]

    @property
    def breakpoints(self) -> Array:
        (lower_levels, lowers), (upper_levels, uppers) = self.sides
        path = zip(lowers + uppers[::-1], lower_levels + upper_levels[::-1], strict=True)
        return corner_rows(list(path), self._exact)

    def centroid(self) -> Scalar:
        low, high = self.support
        if low == -np.inf or high == np.inf or low == high or self.height == 0:
            middle: Scalar = (low + high) / 2
            return middle
        exact = self.in_kind(True)
        area = moment = fraction(0)  # summed over the trapezia under the straight pieces of the curve
        for (left, left_level), (right, right_level) in pairwise(exact.breakpoints):
            area += (right - left) * (left_level + right_level) / 2
            weighted = left * (2 * left_level + right_level) + right * (left_level + 2 * right_level)
            moment += (right - left) * weighted / 6
        return moment / area if self._exact else float(moment / area)

    def _ends(self, level: Scalar) -> tuple[Scalar, Scalar]:
        return value_at(self.sides[0], level), value_at(self.sides[1], level)

    def _grades(self, values: Array, allowance: Array | float) -> Array:
        lower, upper = (in_kind(side, self._exact) for side in self.sides)
        rising = _level_reached(lower[0], lower[1], values + allowance, self._exact)
        falling = _level_reached(upper[0], -upper[1], allowance - values, self._exact)
        return np.asarray(np.minimum(rising, falling))

    def _plus(self, other: FuzzyNumber) -> FuzzyNumber:
        if not isinstance(other, Polygonal):
            return other + self
        first, second = self.in_kind(True), other.in_kind(True)
        height = min(first.height, second.height)
        lower, upper = (_sum_of_sides(*pair, height) for pair in zip(first.sides, second.sides, strict=True))
        return Polygonal(lower, upper, self._exact or other._exact)

    def _times(self, factor: Scalar) -> FuzzyNumber:
        by = fraction(factor)
        lower, upper = (
            (levels, tuple(value * by if by else by for value in values))  # an open end times 0 is 0
            for levels, values in self.in_kind(True).sides
        )
        return Polygonal(upper, lower, self._exact) if by < 0 else Polygonal(lower, upper, self._exact)

    def _shifted(self, offset: Scalar) -> FuzzyNumber:
        by = fraction(offset)
        lower, upper = (
            (levels, tuple(value + by for value in values)) for levels, values in self.in_kind(True).sides
        )
        return Polygonal(lower, upper, self._exact)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Real):
            return self.support == (other, other) and self.height == 1
        return isinstance(other, Polygonal) and self.sides == other.sides

    def __hash__(self) -> int:
        low, high = self.support
        return hash(low if low == high else tuple(self.sides))

    def __repr__(self) -> str:
        if any(len(set(levels)) < len(levels) for levels, _ in self.sides):
            path = ", ".join(
                f"({self._shown(value)}, {self._shown(level)})" for value, level in self.breakpoints
            )
            return f"<fuzzy number with the breakpoints {path}>"
        if self.corners is None:
            levels = self.levels
            columns = levels, *zip(*map(self._ends, levels), strict=True)
            lists = ("[" + ", ".join(map(self._shown, column)) + "]" for column in columns)
            return f"piecewise({', '.join(lists)})"
        low, core_low, core_high, high = self.corners
        if low == high:
            name, values = "crisp", [low]
        elif (low, high) == (core_low, core_high):
            name, values = "interval", [low, high]
        elif core_low == core_high:
            name, values = "triangular", [low, core_low, high]
        else:
            name, values = "trapezoidal", [low, core_low, core_high, high]
        return f"{name}({', '.join(map(self._shown, values))})"

    def _shown(self, value: Scalar) -> str:
        return str(fraction(value)) if self._exact else show(float(f"{float(value):.12g}"))


def _sum_of_sides(one: Side, other: Side, height: Scalar) -> Side:
    """The sum up to `height`. It has a corner, or a jump, at each level where either side has one."""
    points = []
    for at in sorted({min(level, height) for level in one[0] + other[0]}):
        points.append((at, value_at(one, at) + value_at(other, at)))
        jumps = max(one[0].count(at), other[0].count(at)) > 1
        if jumps and at < height:
            points.append((at, value_above(one, at) + value_above(other, at)))
    return tuple(at for at, _ in points), tuple(value for _, value in points)


def corner_rows(path: list[tuple[Scalar, Scalar]], exact: bool) -> Array:
    """The points of a path as an array, without immediate repeats."""
    return frozen(in_kind([path[0], *(point for before, point in pairwise(path) if point != before)], exact))


def without_straight_joints(levels: Sequence[Scalar], values: Sequence[Scalar]) -> Side:
    """The side through these points, without those that lie on the line between their neighbours."""
    slopes = [  # None for a jump
        0 if start == end else None if foot == top else (end - start) / (top - foot)
        for (foot, start), (top, end) in pairwise(zip(levels, values, strict=True))
    ]
    kept = [0, *(at + 1 for at, (below, above) in enumerate(pairwise(slopes)) if below != above), len(slopes)]
    return tuple(levels[at] for at in kept), tuple(values[at] for at in kept)


def value_at(side: Side, level: Scalar) -> Scalar:
    """A side's value at a level. Where the side jumps, this is the outer value, so that cuts are closed."""
    levels, values = side
    top = bisect_left(levels, level)
    if levels[top] == level or values[top] == values[top - 1]:
        return values[top]
    share = (level - levels[top - 1]) / (levels[top] - levels[top - 1])
    return values[top - 1] + share * (values[top] - values[top - 1])


def value_above(side: Side, level: Scalar) -> Scalar:
    """A side's value just above a level. It differs from `value_at` only where the side jumps."""
    return side[1][bisect_right(side[0], level) - 1] if level in side[0] else value_at(side, level)


def _level_reached(levels: Array, rising: Array, values: Array, exact: bool) -> Array:
    """The highest level at which a rising side is still at or below each value.

    The side has the corners `rising` at the `levels`. Between two corners the level is interpolated.
    """
    above = np.searchsorted(rising, values, side="right")
    grades = filled(len(values), 0, exact)
    grades[above == len(rising)] = levels[-1]
    between = (above > 0) & (above < len(rising))
    jumps = between & (levels[above % len(levels)] == levels[above - 1])
    grades[jumps], between = levels[above[jumps]], between & ~jumps
    top = above[between]
    share = (values[between] - rising[top - 1]) / (rising[top] - rising[top - 1])
    grades[between] = levels[top - 1] + share * (levels[top] - levels[top - 1])
    return grades
