"""The ways to make a fuzzy number. Each checks its arguments."""

import math
import reprlib
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.curved import Curve, Curved, Gaussian, side_values
from fuzzylin.numbers.polygonal import Polygonal, Side, without_straight_joints
from fuzzylin.numbers.scalars import (
    Array,
    Scalar,
    Written,
    finite,
    fraction,
    fractions,
    number_array,
    scalar,
    show,
)
from fuzzylin.tolerances import CURVE_ROUNDING

_CORNER_NAMES = {
    1: ("value",),
    2: ("low", "high"),
    3: ("low", "peak", "high"),
    4: ("low", "core low", "core high", "high"),
}
CORNER_PLACES = {1: (0, 0, 0, 0), 2: (0, 0, 1, 1), 3: (0, 1, 1, 2), 4: (0, 1, 2, 3)}
"""Where the four corners of a trapezoid stand in a tuple of each length."""

_PROBED_LEVELS = np.linspace(0, 1, 257)  # a side that is a function can only be checked at samples


def checked_corners(values: Sequence[object]) -> tuple[Scalar, ...]:
    """The trapezoid that a value, an interval, a triangle or a trapezoid stands for."""
    if len(values) not in _CORNER_NAMES:
        raise InputError(
            f"got {len(values)} values. Expected 1 (crisp), 2 (interval), 3 (triangle) or 4 (trapezoid)."
        )
    names = _CORNER_NAMES[len(values)]
    numbers = [scalar(value, name) for value, name in zip(values, names, strict=True)]
    if len(set(map(type, numbers))) > 1:
        numbers = [fraction(number) for number in numbers]  # so that 0.1 is not above 1/10
    for (name, value), (next_name, next_value) in pairwise(zip(names, numbers, strict=True)):
        if value > next_value:
            raise InputError(
                f"{name} {show(value)} is above {next_name} {show(next_value)}. Expected {' ≤ '.join(names)}."
            )
    low, core_low, core_high, high = (numbers[place] for place in CORNER_PLACES[len(numbers)])
    half_open = (low == -math.inf) != (core_low == -math.inf) or (high == math.inf) != (core_high == math.inf)
    if half_open or core_low == math.inf or core_high == -math.inf:
        raise InputError(
            f"got ({', '.join(map(show, numbers))}). Expected finite values, or a side that is infinite "
            "from foot to top, as in (-inf, -inf, 5, 6)."
        )
    return low, core_low, core_high, high


def crisp(v: Written) -> FuzzyNumber:
    """A value that is known exactly.

    Parameters
    ----------
    v
        A finite number.
    """
    return Polygonal.trapezoid(checked_corners([v]))


def interval(lo: Written, hi: Written) -> FuzzyNumber:
    """Anything from `lo` to `hi`, all fully possible.

    Parameters
    ----------
    lo, hi
        The ends. Either may be infinite.

    Raises
    ------
    InputError
        If the values are not in rising order.
    """
    return Polygonal.trapezoid(checked_corners([lo, hi]))


def triangular(lo: Written, peak: Written, hi: Written) -> FuzzyNumber:
    """About `peak`, and impossible beyond `lo` and `hi`.

    Parameters
    ----------
    lo, peak, hi
        The feet and the peak. A foot may equal the peak.

    Raises
    ------
    InputError
        If the values are not in rising order.

    Examples
    --------
    >>> triangular(0, 1, 3).cut(0.5)
    (0.5, 2.0)
    """
    return Polygonal.trapezoid(checked_corners([lo, peak, hi]))


def trapezoidal(a: Written, b: Written, c: Written, d: Written) -> FuzzyNumber:
    """Fully possible from `b` to `c`, and impossible beyond `a` and `d`.

    Parameters
    ----------
    a, b, c, d
        The corners. A side may be infinite, from foot to top.

    Raises
    ------
    InputError
        If the values are not in rising order.

    Examples
    --------
    >>> trapezoidal(-math.inf, -math.inf, 5, 6).membership(5.5)  # at most about 5
    0.5
    """
    return Polygonal.trapezoid(checked_corners([a, b, c, d]))


def piecewise(levels: Iterable[Written], lowers: Iterable[Written], uppers: Iterable[Written]) -> FuzzyNumber:
    """The number with the given cuts at `levels`, which rise from 0 to 1, and straight sides between.

    Parameters
    ----------
    levels
        From 0 to 1.
    lowers, uppers
        The ends of the cut at each level.

    Raises
    ------
    InputError
        If a cut does not lie inside the one below it.

    Examples
    --------
    >>> piecewise([0, 0.5, 1], [0, 3, 4], [8, 6, 4]).cut(0.25)
    (1.5, 7.0)
    """
    given = {"levels": levels, "lowers": lowers, "uppers": uppers}
    arrays = [number_array(values, name) for name, values in given.items()]
    if arrays[0].ndim != 1 or not arrays[0].shape == arrays[1].shape == arrays[2].shape:
        shapes = ", ".join(str(array.shape) for array in arrays)
        raise InputError(f"expected levels, lowers and uppers of one length, got the shapes {shapes}.")
    steps, lows, highs = (
        tuple(fraction(scalar(value, name)) for value in array)
        for name, array in zip(given, arrays, strict=True)
    )
    if len(steps) < 2 or steps[0] != 0 or steps[-1] != 1 or any(a >= b for a, b in pairwise(steps)):
        raise InputError(f"levels: expected them to rise from 0 to 1, got [{', '.join(map(show, steps))}].")
    for below, above in pairwise(range(len(steps))):
        try:
            checked_corners([lows[below], lows[above], highs[above], highs[below]])
        except InputError as error:
            raise InputError(
                f"the cut at level {show(steps[above])} must lie inside the cut at level "
                f"{show(steps[below])}: {error}"
            ) from None
    return Polygonal(without_straight_joints(steps, lows), without_straight_joints(steps, highs))


def from_membership(values: Iterable[Written], grades: Iterable[Written]) -> FuzzyNumber:
    """The number whose membership curve joins some points, as scikit-fuzzy's arrays give them.

    The membership is 0 beyond the first and the last value. The height is the largest grade.

    Parameters
    ----------
    values
        In rising order.
    grades
        A membership in [0, 1] for each value. They must rise to their top and then fall, and may be level
        only at 0 and at the top.

    Examples
    --------
    >>> from_membership([0, 1, 2, 3, 4, 5], [0, 0, 0.5, 1, 0, 0])
    triangular(1, 3, 4)
    """
    arrays = number_array(values, "values"), number_array(grades, "grades")
    if arrays[0].ndim != 1 or arrays[0].shape != arrays[1].shape or not all(finite(a).all() for a in arrays):
        raise InputError("expected values and grades as two lists of finite numbers, of one length.")
    points, levels = (fractions(array).tolist() for array in arrays)
    if any(a >= b for a, b in pairwise(points)):
        raise InputError("values: expected them in rising order, each once.")
    if not 0 < max(levels, default=0) <= 1 or min(levels) < 0:
        raise InputError("grades: expected memberships in [0, 1], and at least one above 0.")
    height = max(levels)
    top = [at for at, level in enumerate(levels) if level == height]
    for at in range(top[0], top[-1]):
        if levels[at] != height:
            raise InputError(f"grades: expected one peak, got a dip at the value {show(points[at])}.")
    lower = _sampled_side(levels[: top[0] + 1], points[: top[0] + 1])
    return Polygonal(lower, _sampled_side(levels[top[-1] :][::-1], points[top[-1] :][::-1]))


def _sampled_side(levels: list[Scalar], values: list[Scalar]) -> Side:
    """One side, from points that run from the edge of the samples to the top."""
    foot = next(at for at, level in enumerate(levels) if level) - 1  # the last sample with the grade 0
    if foot >= 0:
        levels, values = levels[foot:], values[foot:]
    else:  # the samples end above 0, so the curve drops straight down there
        levels, values = [0, *levels], [values[0], *values]
    for (below, above), value in zip(pairwise(levels), values[1:], strict=True):
        if below >= above:
            raise InputError(f"grades: expected one peak, got a dip or a shelf at the value {show(value)}.")
    return without_straight_joints(levels, values)


def parametric(lower: Curve, upper: Curve) -> FuzzyNumber:
    """The number whose cut at level r is (lower(r), upper(r)).

    Parameters
    ----------
    lower, upper
        Functions of a level in [0, 1].

    Raises
    ------
    InputError
        If the sides cross or run the wrong way, at any of 257 levels that are probed.

    Examples
    --------
    >>> parametric(lambda r: r**2, lambda r: 3 - r).cut(0.5)
    (0.25, 2.5)
    """
    tops = []
    for name, curve, outward in (("lower", lower, -1), ("upper", upper, 1)):
        if not callable(curve):
            raise InputError(f"{name}: expected a function of the level, got {reprlib.repr(curve)}.")
        try:
            values = side_values(curve, _PROBED_LEVELS, outward)
        except TypeError as error:
            raise InputError(f"{name}: expected a function from a level to a number, but {error}.") from None
        tops.append(_checked_top(name, values, outward))
    (core_low, lower_noise), (core_high, upper_noise) = tops
    if core_low > core_high + lower_noise + upper_noise:
        raise InputError(
            f"the sides cross: at level 1 the lower is {show(core_low)} and the upper {show(core_high)}. "
            "Expected lower ≤ upper."
        )
    return Curved(lower, upper)


def _checked_top(name: str, values: Array, outward: int) -> tuple[float, float]:
    """Check that a side only moves inward as the level rises. Return its top, and its rounding error."""
    if (outward * values == np.inf).all():
        return float(values[-1]), 0.0
    if not np.isfinite(values[1:]).all():
        raise InputError(f"the {name} side is infinite above level 0. Expected that at every level or none.")
    # The lowest levels do not count toward the side's size, because it may run off to infinity there.
    noise = CURVE_ROUNDING * float(abs(values[len(values) // 4 :]).max())
    wrong = np.flatnonzero(outward * np.diff(values) > noise)
    if wrong.size:
        first, second = (
            f"{values[i]:.8g} at level {_PROBED_LEVELS[i]:.4g}" for i in (wrong[0], wrong[0] + 1)
        )
        verb = "rise" if outward > 0 else "fall"
        raise InputError(f"the {name} side goes from {first} to {second}. Expected it never to {verb}.")
    return float(values[-1]), noise


def gaussian(mean: Written, sd: Written) -> FuzzyNumber:
    """The bell exp(−(value − mean)² / (2 sd²)). Its support is the whole line.

    Parameters
    ----------
    mean
        The most possible value.
    sd
        The standard deviation, above 0.
    """
    centre, spread = float(scalar(mean, "mean")), float(scalar(sd, "sd"))
    if not math.isfinite(centre) or not 0 < spread < math.inf:
        raise InputError(
            f"expected a finite mean and a finite sd above 0, got {show(centre)}, {show(spread)}."
        )
    return Gaussian(centre, spread)
