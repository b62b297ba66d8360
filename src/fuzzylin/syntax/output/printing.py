"""Numbers as equation text that reads back the same."""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.curved import Curve, Curved, Gaussian, GaussianSide, SumSide
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import MAX_DIGITS, MAX_EXPONENT, Scalar, fraction, scalar, show
from fuzzylin.syntax.expressions.curves import Formula

_TOO_LONG = 10**MAX_DIGITS


def scalar_text(value: Scalar) -> str:
    """A float or a fraction with nothing lost. One that could not be read again is refused."""
    if not isinstance(value, float):
        value = fraction(value)
    if isinstance(value, Fraction) and max(abs(value.numerator), value.denominator) >= _TOO_LONG:
        raise InputError(f"expected numbers of at most {MAX_DIGITS} digits, got a longer one.")
    if not 10.0**-MAX_EXPONENT < abs(value) < 10.0**MAX_EXPONENT:
        scalar(fraction(value), "number")  # raises if the reader would refuse a number of this size
    return show(value)


def number_text(number: FuzzyNumber) -> str:
    """A fuzzy number of height 1, as `fuzzylin.number` reads it.

    >>> from fuzzylin import triangular
    >>> number_text(triangular(0, Fraction(1, 3), 0.5))
    '(0, 1/3, 0.5)'
    """
    if isinstance(number, Gaussian):
        return f"gaussian({_listed(number.parameters)})"
    if isinstance(number, Curved):
        return f"({_curve_text(number.curves[0])}, {_curve_text(number.curves[1])})"
    assert isinstance(number, Polygonal)
    if number.corners:
        return corners_text(number.corners)
    exact = number.in_kind(True)
    lowers, uppers = zip(*map(exact.cut, exact.levels), strict=True)
    return f"piecewise([{_listed(exact.levels)}], [{_listed(lowers)}], [{_listed(uppers)}])"


def corners_text(corners: Iterable[Scalar]) -> str:
    """The shortest way to write the trapezoid with these four corners."""
    low, core_low, core_high, high = map(scalar_text, corners)
    if low == high:
        return low
    if (low, high) == (core_low, core_high):
        return f"[{low}, {high}]"
    return (
        f"({low}, {core_low}, {high})"
        if core_low == core_high
        else f"({low}, {core_low}, {core_high}, {high})"
    )


def _listed(values: Iterable[Scalar]) -> str:
    return ", ".join(map(scalar_text, values))


def _curve_text(curve: Curve) -> str:
    """A curved side as a formula in r."""
    if isinstance(curve, Formula):
        return curve.text
    if isinstance(curve, GaussianSide):
        return (
            f"{show(curve.mean)} {'-' if curve.reach < 0 else '+'} {show(abs(curve.reach))} sqrt(-2 log(r))"
        )
    if not isinstance(curve, SumSide):
        raise InputError(
            "a side of this number is a Python function, which a file cannot hold. Convert it with "
            'to_piecewise(), or give the curve as text, as in fuzzylin.number("(2 + r^3, 6 - 3r^2)").'
        )
    if math.isinf(top := curve(1.0)):  # the side is open
        return show(top)
    terms = (
        f"{show(by)} * ({_side_text(part, curve.is_upper == (by > 0))})" for by, part in curve.terms if by
    )
    return " + ".join([show(curve.offset), *terms])


def _side_text(number: FuzzyNumber, is_upper: bool) -> str:
    """A side of any number as one formula in r. Each corner of a piecewise side adds a term."""
    if isinstance(number, Curved):
        return _curve_text(number.curves[is_upper])
    assert isinstance(number, Polygonal)
    levels, values = ([fraction(value) for value in part] for part in number.given_sides[is_upper])
    slopes = [
        (end - start) / (top - foot)
        for (foot, start), (top, end) in pairwise(zip(levels, values, strict=True))
    ]
    # (r - k + |r - k|) / 2 is 0 up to the level k, and rises with slope 1 from there.
    bends = (
        f"{show((after - before) / 2)} * (r - {show(level)} + abs(r - {show(level)}))"
        for level, (before, after) in zip(levels[1:-1], pairwise(slopes), strict=True)
    )
    return " + ".join([show(values[0]), f"{show(slopes[0])} r", *bends])
