"""New fuzzy numbers from the cuts of others.

By Zadeh's extension principle, in the form that Nguyen gave it, the cut of f(A, B) at a level is the image
under f of the cuts of A and B at that level. So each operation here is an operation on intervals.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber, ends_at
from fuzzylin.numbers.curved import Curved
from fuzzylin.numbers.polygonal import Polygonal, Side, value_above, value_at, without_straight_joints
from fuzzylin.numbers.scalars import Array, Scalar, show

Interval = tuple[float, float]
Pick = Callable[[Any, Any], Any]
"""Python's `min` or `max`."""

_PROBED_STEPS = 64  # a function is checked at this many steps along each side, and across the core


@dataclass(frozen=True)
class ImageSide:
    """One side of the image of some numbers under an operation on intervals."""

    operation: Callable[..., Interval]
    operands: tuple[FuzzyNumber, ...]
    is_upper: bool

    def __call__(self, level: float) -> float:
        cuts = (tuple(map(float, ends_at(number, float(level)))) for number in self.operands)
        return self.operation(*cuts)[self.is_upper]


def _image(operation: Callable[..., Interval], *operands: FuzzyNumber) -> FuzzyNumber:
    """The number whose cuts are the `operation` on those of the operands. Intervals give an interval."""
    height = float(min(number.height for number in operands))
    if all(isinstance(number, Polygonal) and number.support == number.core for number in operands):
        low, high = operation(*(number.in_kind(True).core for number in operands))
        levels = 0, min(number.height for number in operands)
        return Polygonal((levels, (low, low)), (levels, (high, high)))
    return Curved(ImageSide(operation, operands, False), ImageSide(operation, operands, True), height)


def product(first: FuzzyNumber, second: FuzzyNumber) -> FuzzyNumber:
    """The product of two independent numbers."""
    for crisp, other in ((first, second), (second, first)):
        low, high = crisp.support
        if low == high and crisp.height >= other.height:
            scaled: FuzzyNumber = other * low
            return scaled
    return _image(_interval_product, first, second)


def _interval_product(first: Interval, second: Interval) -> Interval:
    products = [a * b if a and b else 0 for a in first for b in second]  # an open end times 0 is 0
    return min(products), max(products)


def power(number: FuzzyNumber, exponent: Scalar) -> FuzzyNumber:
    """The values vᵖ. Unlike a product, both factors of a square are the same v."""
    low, high = number.support
    support = f"[{show(low)}, {show(high)}]"
    if exponent < 0 and low <= 0 <= high:
        raise InputError(f"expected a divisor that cannot be 0, got one with the support {support}.")
    if exponent != int(exponent) and low < 0:
        raise InputError(f"expected a base of at least 0 for this power, got one with the support {support}.")
    if exponent in (0, 1):
        return number if exponent else number * 0 + 1
    return _image(_IntervalPower(int(exponent) if exponent == int(exponent) else float(exponent)), number)


@dataclass(frozen=True)
class _IntervalPower:
    exponent: float

    def __call__(self, cut: Interval) -> Interval:
        # A power is monotone on each side of 0, so its extremes lie at the ends or at 0.
        points = (*cut, 0) if cut[0] < 0 < cut[1] else cut
        with np.errstate(over="ignore"):
            values = [
                (np.float64(point) if isinstance(point, float) else point) ** self.exponent
                for point in points
            ]
        return min(values), max(values)


def monotone_image(number: FuzzyNumber, function: Callable[[float], float]) -> FuzzyNumber:
    """The values f(v), for a function that only rises or only falls over the support."""
    if not callable(function):
        raise InputError(f"function: expected a function of one number, got {function!r}.")
    levels = (number.height * step / _PROBED_STEPS for step in range(_PROBED_STEPS + 1))
    lows, highs = np.array([number.cut(level) for level in levels], dtype=float).T
    is_core_finite = np.isfinite([lows[-1], highs[-1]]).all()
    core = np.linspace(lows[-1], highs[-1], _PROBED_STEPS + 1) if is_core_finite else np.empty(0)
    points = np.concatenate([lows, core, highs[::-1]])
    try:
        with np.errstate(all="ignore"):
            values = np.array([function(point) for point in points.tolist()], dtype=float)
    except (ArithmeticError, TypeError, ValueError):
        values = np.array([math.nan])
    is_monotone = (values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all()
    if np.isnan(values).any() or not is_monotone:
        raise InputError(
            "function: expected one that is defined, and only rises or only falls, from "
            f"{show(lows[0])} to {show(highs[0])}."
        )
    return _image(_MonotoneFunction(function), number)


@dataclass(frozen=True)
class _MonotoneFunction:
    function: Callable[[float], float]

    def __call__(self, cut: Interval) -> Interval:
        low, high = sorted(float(self.function(float(end))) for end in cut)
        return low, high


def extreme(pick: Pick, first: FuzzyNumber, second: FuzzyNumber) -> FuzzyNumber:
    """The lesser or the greater of two independent numbers, as `pick` is `min` or `max`."""
    if not (isinstance(first, Polygonal) and isinstance(second, Polygonal)):
        return _image(_IntervalExtreme(pick), first, second)
    pairs = zip(first.in_kind(True).sides, second.in_kind(True).sides, strict=True)
    lower, upper = (_envelope(pick, *pair) for pair in pairs)
    return Polygonal(lower, upper, first.is_exact or second.is_exact)


@dataclass(frozen=True)
class _IntervalExtreme:
    pick: Pick

    def __call__(self, first: Interval, second: Interval) -> Interval:
        return self.pick(first[0], second[0]), self.pick(first[1], second[1])


def _envelope(pick: Pick, one: Side, other: Side) -> Side:
    """The pointwise minimum or maximum of two exact sides. It has a further corner wherever they cross."""
    height = min(one[0][-1], other[0][-1])
    points = [(one[0][0], pick(one[1][0], other[1][0]))]
    for foot, top in pairwise(sorted({min(level, height) for level in one[0] + other[0]})):
        # From foot to top, one side runs straight from a to b, and the other from c to d.
        (a, b), (c, d) = ((value_above(side, foot), value_at(side, top)) for side in (one, other))
        points.append((foot, pick(a, c)))
        if (a < c and b > d) or (a > c and b < d):
            share = (a - c) / ((a - c) - (b - d))
            points.append((foot + share * (top - foot), a + share * (b - a)))
        points.append((top, pick(b, d)))
    return without_straight_joints(*zip(*dict.fromkeys(points), strict=True))


def absolute(number: FuzzyNumber) -> FuzzyNumber:
    """The values |v|. The cut [l, u] becomes [max(l, −u, 0), max(−l, u)], as in max(A, −A, 0)."""
    return extreme(max, extreme(max, number, -number), number * 0)


def straightened(number: FuzzyNumber, levels: Sequence[Scalar], exact: bool) -> FuzzyNumber:
    """The number with the same cuts at `levels`, and straight sides between them."""
    lowers, uppers = zip(*map(number.cut, levels), strict=True)
    for side in (lowers, uppers):
        if math.isinf(side[0]) and not math.isinf(side[-1]):
            raise InputError(
                "expected a finite support, got a side that runs off to infinity, as a Gaussian's does. "
                "nearest_trapezoid() takes such a number."
            )
    return Polygonal(without_straight_joints(levels, lowers), without_straight_joints(levels, uppers), exact)


def nearest_trapezoid(moments: Array) -> FuzzyNumber:
    """The trapezoid that minimises ∫ (l − l̃)² + (u − ũ)² dα, for a number of height 1.

    `moments` are the integrals of (1 − α) l, α l, α u and (1 − α) u. With G for the Gram matrix of those four
    weights, the corners c minimise cᵀG c − 2 cᵀ moments, and must rise. Written as the first corner and
    three steps of at least 0, that is a small bounded least-squares problem.
    """
    from scipy.optimize import lsq_linear

    # The number is first shifted to 0 and scaled. With G = L Lᵀ, the objective is then |Lᵀc − L⁻¹ moments|².
    centre = moments.sum() / 2
    scale = abs(moments - centre / 2).max() or 1.0
    root = np.linalg.cholesky(np.kron(np.eye(2), [[2, 1], [1, 2]]) / 6)
    steps_to_corners = np.tril(np.ones((4, 4)))
    target = np.linalg.solve(root, (moments - centre / 2) / scale)
    steps = lsq_linear(root.T @ steps_to_corners, target, ([-np.inf, 0, 0, 0], np.inf), method="bvls").x
    return Polygonal.trapezoid((centre + scale * np.cumsum(steps)).tolist())
