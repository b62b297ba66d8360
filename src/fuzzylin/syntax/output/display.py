"""Numbers and names for people to read. Unlike `printing`, this rounds."""

import math
from decimal import Decimal
from fractions import Fraction


def displayed(value: float | Fraction, digits: int = 6) -> str:
    """A float to `digits` significant digits, or a fraction in full. NaN, which is no value, is a dash.

    >>> [displayed(value) for value in (2.79310345, 1234567.8, -0.0, 1.5e-9, Fraction(24, 29), -math.inf)]
    ['2.7931', '1234568', '0', '1.5e-9', '24/29', '-inf']
    """
    if isinstance(value, Fraction):
        return fraction_text(value)
    number = float(value) + 0.0  # adding 0 turns −0.0 into 0.0
    if math.isnan(number):
        return "-"
    if 10**digits - 0.5 <= abs(number) < 1e15:  # 1234568 reads better than 1.23457e6
        return f"{number:.0f}"
    mantissa, _, power = f"{number:.{digits}g}".partition("e")
    return f"{mantissa}e{int(power)}" if power else mantissa


def fraction_text(value: Fraction) -> str:
    """`str(value)`, also past the few thousand digits at which Python's own conversion stops."""
    numerator, denominator = Decimal(value.numerator), Decimal(value.denominator)
    return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"


def printable(name: str) -> str:
    """A name with its control characters spelled out, so that it cannot steer a terminal."""
    return "".join(mark if mark.isprintable() else ascii(mark)[1:-1] for mark in name)
