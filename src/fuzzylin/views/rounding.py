"""How many digits a reader needs."""

import math
from collections.abc import Iterable
from typing import Any

from fuzzylin.syntax.display import displayed

_USUAL, _MOST = 6, 15
_DUST = 1e-12  # of the values beside it: what rounding leaves where there should be 0


def digits_for(values: Iterable[Any]) -> int:
    """Six significant digits, or as many more as tell these values apart.

    >>> digits_for([2.4, 3.3]), digits_for([1e6 + 2.4, 1e6 + 3.3])
    (6, 11)
    """
    sizes = [value for value in values if isinstance(value, float) and math.isfinite(value)]
    largest, spread = max(map(abs, sizes), default=0), max(sizes, default=0) - min(sizes, default=0)
    if spread <= 1e-13 * largest:
        return _USUAL
    return min(max(_USUAL, 4 + math.ceil(math.log10(largest / spread))), _MOST)


def without_dust(values: Iterable[Any]) -> list[Any]:
    """Computed values of one quantity, with 0 for those that differ from it only by rounding.

    >>> without_dust([3e-17, 2.0]), without_dust([1.0, 1e16]), without_dust([1e-20, 2e-20])
    ([0.0, 2.0], [1.0, 1e+16], [1e-20, 2e-20])
    """
    listed = list(values)
    largest = max(
        (abs(value) for value in listed if isinstance(value, float) and math.isfinite(value)), default=0
    )
    # Capped, because one bound of 1e30 must not turn every real value into dust.
    limit = _DUST * min(largest, 1)
    return [0.0 if isinstance(value, float) and abs(value) < limit else value for value in listed]


def shown_together(values: Iterable[Any]) -> list[str]:
    """Computed values of one quantity, as text that tells them apart."""
    cleaned = without_dust(values)
    digits = digits_for(cleaned)
    return [displayed(value, digits) for value in cleaned]


def level_digits(level: Any) -> int:
    """The digits that keep a level just below 1 from reading as 1."""
    return digits_for([level, 1.0]) if displayed(level) == "1" else _USUAL
