"""What comes along with equations that are pasted from a paper, and would otherwise be read as arithmetic."""

import re

from fuzzylin.errors import InputError
from fuzzylin.syntax.words.tokens import Line

_LEADING_NUMBER = re.compile(r"\s*(?:\(([0-9]{1,4})\)|([0-9]{1,4})\.)\s")  # "(2) " or "2. "
_LIKE_LEADING_NUMBER = re.compile(r"[0-9]\)|[0-9]\.\s")
_FLATTENED_POWER = re.compile(r"[×·⋅]\s?(10[−–][0-9]+)")  # 2×10−3


def unpunctuated(line: Line) -> Line:
    """The line without a closing semicolon, or a comma or full stop after its last bracket."""
    words = line.words
    if len(words) > 1 and (words[-1] == ";" or (words[-1] in ",." and words[-2] in ")]")):
        return line.part(0, len(words) - 1)
    return line


def refuse_slips(line: Line, written: str) -> None:
    """Refuse an exponent that is no longer raised, as in 2×10−3, and the (2) that ends x = 3 (2)."""
    has_product_then_sum = "n*n+n" in line.shape  # numeral times numeral, plus or minus a numeral
    if has_product_then_sum and (power := _FLATTENED_POWER.search(written.partition("#")[0])):
        raise InputError(
            f"line {line.number}, column {power.start(1) + 1}: {power[1]!r} is ambiguous. Expected ^ before "
            "an exponent, or spaces around a minus."
        )
    if line.shape.endswith(("n(n)", ")(n)", "](n)")) and line.words[-2][0].isdigit():
        raise unclear_bracket(line, len(line.shape) - 3)


def unclear_bracket(line: Line, at: int) -> InputError:
    """The error for a bracketed numeral that follows a number, and opens at the word `at`."""
    return line.error(
        at,
        f"{line.source(at, at + 3)!r} is ambiguous. Expected * before a factor, # before the number of an "
        "equation, or ± before a tolerance.",
    )


def leading_number(line: Line, previous: int | None) -> int | None:
    """The 2 of a line that starts with "(2) " or "2. ", which the grammar reads as a coefficient.

    If the `previous` line started with the number before it, these are more likely the numbers of the
    equations, so that is refused.
    """
    found = _LEADING_NUMBER.match(line.text)
    if not found or _LIKE_LEADING_NUMBER.search(line.text.partition("=")[0], found.end()):
        return None  # its other coefficients are written in the same way
    number = int(found[1] or found[2])
    if previous == number - 1:
        raise line.error(
            0,
            f"{found[0].strip()!r} may be the number of the equation, or a coefficient. Expected a colon "
            f"after a name, as in '{number}: x = 1', or * after a coefficient.",
        )
    return number
