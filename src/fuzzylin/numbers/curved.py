"""Fuzzy numbers whose sides are functions of the level."""

import math
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber, ends_at
from fuzzylin.numbers.measures import integral
from fuzzylin.numbers.polygonal import Polygonal, corner_rows
from fuzzylin.numbers.scalars import Array, Scalar, show

Curve = Callable[[Any], Any]
"""A side's value as a function of the level. It may or may not take an array of levels."""

_HALVINGS = 52  # bisection then knows a level to the precision of a float
_LOOK_HIGHER = 1.05  # the factor on the level at which a side that seems constant is probed again
_ROUNDINGS = 64  # a side that has moved by no more than this many rounding errors has barely moved


class Curved(FuzzyNumber):
    """A number given by its two sides as functions of the level. They are not checked here."""

    def __init__(self, lower: Curve, upper: Curve, height: float = 1.0) -> None:
        self._curves = lower, upper
        self._height = height

    @property
    def curves(self) -> tuple[Curve, Curve]:
        """The lower and the upper side."""
        return self._curves

    @property
    def height(self) -> float:
        return self._height

    @property
    def breakpoints(self) -> Array:
        (low, high), (core_low, core_high) = self.support, self.core
        return corner_rows([(low, 0), (core_low, self.height), (core_high, self.height), (high, 0)], False)

    def centroid(self) -> float:
        middle: float = sum(self.core) / 2
        if not math.isfinite(middle) or self.height == 0:
            return middle
        # Measuring from the middle, in units of a typical width, keeps the digits of a narrow number.
        scale = self._ends(self.height / 2)[1] - self._ends(self.height / 2)[0] or 1.0

        def width_and_moment(level: float) -> tuple[float, float]:
            low, high = self._ends(level)
            width = (high - low) / scale
            return width, width * ((high + low) / 2 - middle) / scale

        area, moment = integral(width_and_moment, (0, self.height), False)
        return float(middle + scale * moment / area) if area > 0 else middle

    def _ends(self, level: Scalar) -> tuple[float, float]:
        return side_value(self._curves[0], level, -1), side_value(self._curves[1], level, 1)

    def _grades(self, values: Array, allowance: Array | float) -> Array:
        rising = self._level_reached(self._curves[0], -1, values, allowance)
        return np.asarray(np.minimum(rising, self._level_reached(self._curves[1], 1, values, allowance)))

    def _level_reached(self, curve: Curve, outward: int, values: Array, allowance: Array | float) -> Array:
        """For each value, the highest level whose cut still reaches it on this side, by bisection.

        `outward` is −1 for the lower side and +1 for the upper.
        """
        foot, top = (outward * side_value(curve, level, outward) for level in (0.0, self.height))
        targets = outward * values - allowance
        grades = np.where(targets <= top, self.height, 0.0)
        on_side = np.flatnonzero((targets > top) & (targets <= foot) & (targets < np.inf))
        if not on_side.size:
            return grades
        levels, step = np.zeros(on_side.size), self.height
        for _ in range(_HALVINGS):
            step /= 2
            levels += step * (outward * side_values(curve, levels + step, outward) >= targets[on_side])
        # In floats, the side 2 + r³ equals 2 up to r ≈ 1e-5, so bisection gives the value 2 that level and
        # not 0. A side may also be truly constant up to some level. To tell them apart, look 5% higher: if
        # the side has still moved by little more than rounding there, the membership is 0.
        at_foot = np.flatnonzero((outward * values + allowance)[on_side] >= foot)
        higher = np.minimum(_LOOK_HIGHER * levels[at_foot], self.height)
        moved = foot - outward * side_values(curve, higher, outward)
        rounding = foot - targets[on_side[at_foot]] + math.ulp(foot)
        levels[at_foot[moved <= _ROUNDINGS * rounding]] = 0.0
        grades[on_side] = levels
        return grades

    def _plus(self, other: FuzzyNumber) -> FuzzyNumber:
        return _combined(((1.0, self), (1.0, other.in_kind(False))), 0.0)

    def _times(self, factor: Scalar) -> FuzzyNumber:
        return _combined(((float(factor), self),), 0.0)

    def _shifted(self, offset: Scalar) -> FuzzyNumber:
        return _combined(((1.0, self),), float(offset))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Curved) and (self._curves, self._height) == (other._curves, other._height)

    def __hash__(self) -> int:
        return hash((self.support, self.core))

    def __reduce__(self) -> tuple[object, ...]:
        # Sides are often lambdas, which plain pickle cannot write.
        import cloudpickle

        return _restored, (cloudpickle.dumps((self._curves, self._height)),)

    def __repr__(self) -> str:
        support, core = (f"[{low:.8g}, {high:.8g}]" for low, high in (self.support, self.core))
        return f"<curved fuzzy number: support {support}, core {core}, height {self.height:.8g}>"


def _restored(state: bytes) -> Curved:
    """The number that `Curved.__reduce__` wrote. This runs only when the user unpickles one."""
    curves, height = pickle.loads(state)
    return Curved(curves[0], curves[1], height)


class Gaussian(Curved):
    """The bell exp(−(value − mean)² / (2 sd²))."""

    def __init__(self, mean: float, sd: float) -> None:
        super().__init__(GaussianSide(mean, -sd), GaussianSide(mean, sd))
        self._mean, self._sd = mean, sd

    @property
    def parameters(self) -> tuple[float, float]:
        """The mean and the standard deviation."""
        return self._mean, self._sd

    def centroid(self) -> float:
        return self._mean

    def _grades(self, values: Array, allowance: Array | float) -> Array:
        with np.errstate(over="ignore"):
            return np.asarray(np.exp(-0.5 * ((values - self._mean) / self._sd) ** 2))

    def _times(self, factor: Scalar) -> FuzzyNumber:
        by = float(factor)
        return Gaussian(self._mean * by, self._sd * abs(by)) if by else Polygonal.trapezoid([0.0] * 4)

    def _shifted(self, offset: Scalar) -> FuzzyNumber:
        return Gaussian(self._mean + float(offset), self._sd)

    def __reduce__(self) -> tuple[object, ...]:
        return Gaussian, self.parameters

    def __repr__(self) -> str:
        return f"gaussian({show(self._mean)}, {show(self._sd)})"


@dataclass(frozen=True)
class GaussianSide:
    """One side of a Gaussian. `reach` is +sd for the upper side, and −sd for the lower."""

    mean: float
    reach: float

    def __call__(self, level: float | Array) -> float | Array:
        ends: float | Array = self.mean + self.reach * np.sqrt(-2 * np.log(level) + 0.0)
        return ends


@dataclass(frozen=True)
class SumSide:
    """One side of offset + Σ factor · number. A negative factor takes the opposite side of its number."""

    terms: tuple[tuple[float, FuzzyNumber], ...]
    offset: float
    is_upper: bool

    def __call__(self, level: float) -> float:
        ends = (
            by * ends_at(number, float(level))[self.is_upper == (by > 0)] for by, number in self.terms if by
        )
        return float(sum(ends, self.offset))


def _combined(terms: tuple[tuple[float, FuzzyNumber], ...], offset: float) -> Curved:
    """offset + Σ factor · number. A term that is itself a sum is expanded, so repeated sums do not nest."""
    flat: list[tuple[float, FuzzyNumber]] = []
    for factor, number in terms:
        side, upper = number.curves if isinstance(number, Curved) else (None, None)
        if isinstance(side, SumSide) and upper == SumSide(side.terms, side.offset, True):
            flat += [(factor * by, part) for by, part in side.terms]
            offset += factor * side.offset
        else:
            flat.append((factor, number))
    height = min(number.height for _, number in terms)
    return Curved(SumSide(tuple(flat), offset, False), SumSide(tuple(flat), offset, True), height)


def side_value(curve: Curve, level: Scalar, outward: int) -> float:
    """A side at one level. Where it is undefined at level 0, as log r and r log r are, take its limit."""
    try:
        with np.errstate(all="ignore"):
            result = curve(float(level))
            value = math.nan if isinstance(result, complex) else float(result)
    except InputError:
        raise
    except (ArithmeticError, ValueError):
        value = math.nan
    if math.isnan(value) and level == 0:
        return _limit_at_foot(curve, outward)
    if math.isnan(value):
        side = "upper" if outward > 0 else "lower"
        raise InputError(f"the {side} side is undefined at level {show(level)}. Expected a real number.")
    return value


def _limit_at_foot(curve: Curve, outward: int) -> float:
    """The side's value at a tiny level if it has settled there, and otherwise infinity."""
    try:
        near, nearer = side_value(curve, 1e-50, outward), side_value(curve, 1e-100, outward)
    except InputError:
        return outward * math.inf
    return nearer if math.isclose(near, nearer, abs_tol=1e-20) else outward * math.inf


def side_values(curve: Curve, levels: Array, outward: int) -> Array:
    """A side at many levels: in one call if the function takes arrays."""
    if len(levels) > 1:
        try:
            with np.errstate(all="ignore"):
                values = np.asarray(curve(levels.copy()), dtype=float)
            if values.shape == levels.shape and not np.isnan(values).any():
                return values
        except (ArithmeticError, AttributeError, TypeError, ValueError):
            pass  # a function of single numbers, such as math.sqrt
    return np.array([side_value(curve, level, outward) for level in levels.tolist()])
