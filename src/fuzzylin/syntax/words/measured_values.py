"""A measured value as papers print it, respelled as the grammar has it.

    12.3(4)              gaussian(12.3, 0.4)      the concise form (JCGM 100, section 7.2.2)
    10 +2/-1             (9, 10, 12)              a two-sided tolerance
    10–12, 10 to 12      [10, 12]                 a range
    (1 2 3)              (1, 2, 3)                corners with spaces between them
    2.0 ± 0.1 × 10^3     (2.0 ± 0.1) × 10^3       one power of ten for the whole

A form is respelled only where it can hardly mean anything else. `typos.slips` warns of the unclear ones.
"""

import re
from decimal import Decimal
from itertools import pairwise
from typing import Literal

from fuzzylin.errors import InputError
from fuzzylin.syntax.words.tokens import RAISED_TO_PLAIN, SIGNED, SUPERSCRIPTS, UNSIGNED

EN_DASH = "–"
DECIMAL = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)"
"""A numeral with no sign and no exponent."""

TIMES_POWER = (
    rf"\s*\*\s*10(?:\s*(?:\^|\*\*)\s*(?:\([+-]?[0-9]{{1,3}}\)|[+-]?[0-9]{{1,3}})|[{SUPERSCRIPTS}]{{1,4}})"
)
"""A factor such as * 10^3, * 10^(-3) or * 10⁻³."""

_WITH_POWER = re.compile(rf"(.*?\S)({TIMES_POWER})")
_NUMERAL_WITH_POWER = re.compile(rf"(?<![0-9.eE])({DECIMAL})({TIMES_POWER})")
_CONCISE = re.compile(rf"([+-]?{DECIMAL})(\s*)\(({DECIMAL})\)")
_PLUS_MINUS = re.compile(rf"([+-]?{DECIMAL})\s*(?:±|\+/?-)\s*({DECIMAL})\s*(%?)")
_MARGIN = rf"\s?({UNSIGNED})\s?(%?)"
_TWO_SIDED = re.compile(rf"({SIGNED})\s*[(\[]?([+-]){_MARGIN}\s*[/,]\s*([+-]){_MARGIN}[)\]]?")
_RANGE = re.compile(rf"({SIGNED})(?:{EN_DASH}|\s*(?:\.\.\.?|…|~|〜)\s*|\s+(?:to|bis|à|до)\s+)({SIGNED})")
_SPACED_LIST = re.compile(rf"([(\[])\s*({SIGNED}(?:\s+{SIGNED}){{1,3}})\s*([)\]])")
# 10 ∓ 1, 10 -+ 1 and 10 (±1)
_OTHER_TOLERANCE = re.compile(rf"({SIGNED})\s*(?:(?:∓|-/?\+)\s*({UNSIGNED} ?%?)|\((?:±|\+/?-)([^()]*)\))")
_DATE = re.compile(
    r"[0-9]{1,2}([-/.])[0-9]{1,2}\1(?:19|20)[0-9]{2}|(?:19|20)[0-9]{2}([-/.])[01]?[0-9]\2[0-3]?[0-9]"
)


def in_standard_form(side: str) -> str:
    """One measured value in the grammar's own notation. Any other text comes back as it is."""
    if _DATE.fullmatch(side):
        raise InputError(f"expected a number, got the date {side!r}. Put spaces around / or - to calculate.")
    whole = _concise(side) or _two_sided(side) or _range(side) or _spaced_list(side) or _tolerance(side)
    return whole or _with_power(side) or side


def exponent_of(power: str) -> int:
    """The exponent in text that matches `TIMES_POWER`."""
    return int(re.sub(r"[\s^*()]", "", power.translate(RAISED_TO_PLAIN))[2:])


def scope_of_power(value: str, tolerance: str, exponent: int) -> Literal["both", "tolerance", "unclear"]:
    """What the power in `value ± tolerance × 10^exponent` applies to.

    People write a tolerance smaller than its value, and end both at the same decimal place. So in
    2.0 ± 0.1 × 10^3 the power applies to both, and in 2.0000 ± 1.5 × 10^-3 to the tolerance alone.
    """
    size, margin = abs(Decimal(value)), Decimal(tolerance)
    scaled_margin = margin.scaleb(exponent)
    places, margin_places = _decimal_places(value), _decimal_places(tolerance)
    if not size or not margin or not exponent:
        return "tolerance"
    if exponent > 0:
        if margin < size < scaled_margin and margin_places:  # scaled alone, it would exceed its value
            return "both"
        return "tolerance" if 2 * scaled_margin <= size else "unclear"
    if margin < size and margin < 1 and places <= margin_places:
        return "both"
    return "tolerance" if places > margin_places else "unclear"


def _decimal_places(numeral: str) -> int:
    return len(numeral.partition(".")[2])


def _with_power(side: str) -> str | None:
    """A measured value that ends in a power of ten, with that power applied to what it is meant for."""
    found = _WITH_POWER.fullmatch(side)
    if not found:
        return None
    body, power = found.groups()
    if margin := _PLUS_MINUS.fullmatch(body) or _PLUS_MINUS.fullmatch(_tolerance(body) or ""):
        is_closed = margin[3] or body[-1] == ")"  # a percentage or a bracket has ended the tolerance
        is_shared = is_closed or scope_of_power(margin[1], margin[2], exponent_of(power)) == "both"
        return f"({margin[0]}){power}" if is_shared else None
    ends = _RANGE.fullmatch(body)
    is_rising_range = ends and float(ends[1]) < float(ends[2]) and "e" not in body.lower()
    shared = _concise(body) or _two_sided(body) or _spaced_list(body)
    if not shared and is_rising_range:
        shared = _range(body)
    if shared:
        return f"{shared}{power}"
    # In 500 to 3×10^3, and in 2×10^3 to 3×10^3, each end has its own power.
    return _range(_NUMERAL_WITH_POWER.sub(lambda end: f"{end[1]}e{exponent_of(end[2])}", side))


def _concise(side: str) -> str | None:
    """12.3(4). The bracket counts in units of the value's last digit, unless it has its own decimal point."""
    found = _CONCISE.fullmatch(side)
    if not found:
        return None
    value, space, digits = found.groups()
    if "." in digits:
        deviation = Decimal(digits)
    elif space or ("." not in value and len(digits) >= len(value.lstrip("+-"))):
        return None  # 12.3 (4) and 3(2) may as well be a product, or the number of an equation
    else:
        deviation = Decimal(digits).scaleb(-_decimal_places(value))
    return f"gaussian({value}, {deviation:f})" if deviation else f"({value})"


def _two_sided(side: str) -> str | None:
    """10 +2/-1, with the two margins in either order, and both or neither in percent."""
    found = _TWO_SIDED.fullmatch(side)
    if not found or re.search(r"\+ .*/-", side):  # 10 + 2/-1 may be arithmetic
        return None
    peak, first_sign, first, first_percent, second_sign, second, second_percent = found.groups()
    if first_sign == second_sign or first_percent != second_percent:
        return None
    down, up = (first, second) if first_sign == "-" else (second, first)
    scale = f" * abs({peak})/100" if first_percent else ""
    return f"({peak} - {down}{scale}, {peak}, {peak} + {up}{scale})"


def _range(side: str) -> str | None:
    """10–12 or 10 to 12. An en dash is also a minus, so it makes a range only between rising ends."""
    found = _RANGE.fullmatch(side[1:-1].strip() if side[:1] + side[-1:] in ("()", "[]") else side)
    is_range = found and (float(found[1]) < float(found[2]) or EN_DASH not in side)
    return f"[{found[1]}, {found[2]}]" if found and is_range else None


def _spaced_list(side: str) -> str | None:
    """(1 2 3), if its entries rise. (1 000) may be one number, and (-3 -2 -1) a sum, so those stay."""
    found = _SPACED_LIST.fullmatch(side)
    if not found:
        return None
    entries = found[2].split()
    is_rising = all(float(a) <= float(b) for a, b in pairwise(entries))
    may_be_thousands = len(entries) == 2 and re.fullmatch(r"[0-9]{3}(\.[0-9]+)?", entries[1])
    may_be_sum = all(entry[0] in "+-" for entry in entries[1:])
    if is_rising and (found[1] == "[" or not (may_be_sum or may_be_thousands)):
        return found[1] + ", ".join(entries) + found[3]
    return None


def _tolerance(side: str) -> str | None:
    """Another way to write a tolerance, respelled with ±."""
    found = _OTHER_TOLERANCE.fullmatch(side)
    return f"{found[1]} ± {found[2] or found[3]}" if found else None
