"""Spreads that are given for many values at once: as an amount, a percentage or a fraction."""

import math
import re
import reprlib
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import Array, fraction, in_kind, is_exact, scalar, show
from fuzzylin.syntax.words.characters import plain

FRACTION_WORDS = ("rel", "rel.", "relative", "fraction")
"""The units that make a spread a fraction of its value."""


class Spread(NamedTuple):
    """A half-width: `amount` itself, or that percentage of each value."""

    amount: Fraction
    is_percentage: bool

    def around(self, values: Array) -> Array:
        """The spread of each value, in the arithmetic of the values."""
        amount = in_kind(self.amount, is_exact(values))
        return np.asarray(abs(values) * amount / 100 if self.is_percentage else 0 * values + amount)


def checked_spread(given: object, what: str) -> Spread:
    """The spread that a number, or text such as "5%", stands for."""
    text = plain(given).strip().lstrip("±") if isinstance(given, str) else ""
    try:
        amount = math.nan if isinstance(given, bool) else scalar(text.removesuffix("%") or given, what)
    except InputError:
        amount = math.nan
    if not 0 <= amount < math.inf:
        raise InputError(
            f"{what}: expected a number of at least 0, or a percentage such as 5%, got {reprlib.repr(given)}."
        )
    return Spread(fraction(amount), text.endswith("%"))


def percent_of_variation(header: str, unit: str, spreads: Array) -> tuple[int, list[str]]:
    """The factor, 1 or 100, that turns a column of coefficients of variation into percent, and any doubt.

    People write 0.05 or 5 for 5%. Unless the header says which, a column below 1 is taken for fractions.
    """
    if unit.casefold() in (*FRACTION_WORDS, "-", "1"):
        return 100, []
    if re.search("%|percent|pct", header, re.IGNORECASE) or not spreads.any() or spreads.max() >= 1:
        return 1, []
    most = fraction(spreads.max())
    return 100, [
        f"read as fractions, so that {show(most)} is {show(most * 100)}% of the value, and not "
        f"{show(most)}%. Put (fraction) or (%) in the header to say which."
    ]
