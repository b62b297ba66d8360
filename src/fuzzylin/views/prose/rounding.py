"""How many digits of a number to show: enough to tell it from its neighbours, and none that are rounding."""

import math
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from fuzzylin.numbers.scalars import Scalar
from fuzzylin.syntax.output.display import displayed

GIVEN_DIGITS = 12
"""Enough digits to show a number as the user typed it."""

_USUAL, _MOST = 6, 15
_TRUSTED = 14  # the digits of a computed float that rounding has not touched
_DUST = 1e-12  # "dust" is what rounding leaves in place of 0: a value below this share of its neighbours
_NOISE = 1e-9  # ends that differ by less than this share of a quantity's range differ only by rounding
_LARGEST_DUST = 1e-10  # so that one bound of 1e30 does not turn every real value into dust


def digits_for(values: Iterable[Scalar]) -> int:
    """Six significant digits, or as many more as tell these values apart.

    >>> digits_for([2.4, 3.3]), digits_for([1e6 + 2.4, 1e6 + 3.3])
    (6, 11)
    """
    sizes = [value for value in values if isinstance(value, float) and math.isfinite(value)]
    largest, spread = max(map(abs, sizes), default=0), max(sizes, default=0) - min(sizes, default=0)
    if spread <= 1e-13 * largest:
        return _USUAL
    return min(max(_USUAL, 4 + math.ceil(math.log10(largest / spread))), _MOST)


def without_dust(values: Iterable[Scalar]) -> list[Scalar]:
    """Computed values of one quantity, with 0 for those that differ from it only by rounding.

    >>> without_dust([3e-17, 2.0]), without_dust([1.0, 1e16]), without_dust([1e-20, 2e-20])
    ([0.0, 2.0], [1.0, 1e+16], [1e-20, 2e-20])
    """
    listed = list(values)
    largest = max(
        (abs(value) for value in listed if isinstance(value, float) and math.isfinite(value)), default=0
    )
    limit = min(_DUST * largest, _LARGEST_DUST)
    return [0.0 if isinstance(value, float) and abs(value) < limit else value for value in listed]


def difference(value: Scalar, other: Scalar) -> Scalar:
    """value − other, without the digits that only the rounding of those two floats has made.

    >>> difference(1000000.001, 1000000.0), difference(0.1 + 0.2, 0.3)
    (0.001, 0.0)
    """
    if not (isinstance(value, float) and isinstance(other, float)):
        return value - other
    size = max(abs(value), abs(other))
    if not 0 < size < math.inf:
        return value - other
    return round(float(value - other), _TRUSTED - 1 - math.floor(math.log10(size)))


def digits_as_given(value: Scalar) -> int:
    """All the digits of a number that is short enough to have been typed, and otherwise the usual six.

    >>> digits_as_given(1.23456789), digits_as_given(1 / 3)
    (12, 6)
    """
    is_short = isinstance(value, float) and float(f"{value:.{GIVEN_DIGITS}g}") == value
    return GIVEN_DIGITS if is_short else _USUAL


def style(values: Iterable[Scalar]) -> Callable[[Scalar], str]:
    """How to show these values of one quantity: without dust, and with the digits that tell them apart.

    >>> values = [1e6 + 0.00125, 1e6 + 0.0025]
    >>> list(map(style(values), values)), style([3e-17, 2.0])(3e-17)
    (['1000000.00125', '1000000.0025'], '0')
    >>> style([0.001, 0.00100000000001, 0.75])(2 / 3)
    '0.666667'
    """
    floats = sorted({value for value in values if isinstance(value, float) and math.isfinite(value)})
    largest = max(map(abs, floats), default=0.0)
    # The closest two values set the digits, because a range may be wide at level 0 and narrow above.
    noise = _NOISE * min(floats[-1] - floats[0], 1) if floats else 0
    digits = max((digits_for(pair) for pair in pairwise(floats) if pair[1] - pair[0] > noise), default=_USUAL)
    return lambda value: displayed(without_dust([value, largest])[0], digits)


def interval(pair: Sequence[Scalar], show: Callable[[Scalar], str]) -> str:
    """A range, or a single value if its ends show alike."""
    low, high = map(show, pair)
    return low if low == high else f"[{low}, {high}]"


def level_digits(level: Scalar) -> int:
    """The digits that keep a level just below 1 from reading as 1."""
    return digits_for([level, 1.0]) if displayed(level) == "1" else _USUAL
