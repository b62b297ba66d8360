"""Integrals over the cuts [l(α), u(α)] of a fuzzy number, and the point that halves its area.

Between two `knots`, straight sides make every integrand here a polynomial of degree at most 3 in α. Milne's
rule integrates those exactly, in fractions too, and never evaluates at a knot, where a side may jump.
Curved sides are integrated numerically.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from fuzzylin.numbers.scalars import Array, Scalar

# The adaptive rule stops at this many subintervals, because each point of a marginal costs a linear program.
_MOST_PIECES = 32


def integral(integrand: Callable[[Any], Sequence[Any]], knots: Sequence[Scalar], is_straight: bool) -> Array:
    """The integral of a vector function of the level, from the first knot to the last."""
    rule = _milne if is_straight else _adaptive
    return np.asarray(sum(rule(integrand, foot, top) for foot, top in pairwise(knots)))


def _milne(integrand: Callable[[Any], Sequence[Any]], foot: Scalar, top: Scalar) -> Array:
    """The open Newton–Cotes rule on three points: (2 f(¼) − f(½) + 2 f(¾)) / 3, times the length."""
    first, middle, last = (np.array(integrand(foot + (top - foot) * step / 4)) for step in (1, 2, 3))
    return np.asarray((2 * first - middle + 2 * last) * (top - foot) / 3)


def _adaptive(integrand: Callable[[Any], Sequence[Any]], foot: Scalar, top: Scalar) -> Array:
    from scipy.integrate import quad_vec

    def smoothed(s: float) -> Array:
        # Sides are often steep at the foot and the top. So substitute the level 10s³ − 15s⁴ + 6s⁵, whose
        # derivative 30s²(1 − s)² vanishes at both.
        level = foot + (top - foot) * min(s**3 * (10 - 15 * s + 6 * s**2), 1)
        return np.asarray(30 * (s * (1 - s)) ** 2 * float(top - foot) * np.array(integrand(level), float))

    return np.asarray(quad_vec(smoothed, 0, 1, epsabs=0, epsrel=1e-10, limit=_MOST_PIECES)[0])


def bisector(
    ends: Callable[[Any], tuple[Any, Any]],
    grade: Callable[[float], Any],
    knots: Sequence[Scalar],
    is_straight: bool,
) -> float:
    """The value v with half of the area under the membership curve on each side.

    The area to the left of v, less that to its right, is ∫ (2 clip(v, l, u) − l − u) dα. It rises with v.
    """
    from scipy.optimize import brentq

    def imbalance(value: float) -> float:
        def at(level: Scalar) -> list[float]:
            low, high = map(float, ends(level))
            return [2 * min(max(value, low), high) - low - high]

        return float(integral(at, sorted({*knots, grade(value)}), is_straight)[0])

    low, high = map(float, ends(knots[-1] / 10**12))  # a cut that is finite even for a Gaussian
    return low if low == high else float(brentq(imbalance, low, high, xtol=(high - low) * 1e-14))
