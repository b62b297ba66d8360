"""What the MPS and LP formats share."""

import math
import reprlib
from collections.abc import Mapping
from functools import lru_cache

from fuzzylin.errors import InputError
from fuzzylin.io.grids.numerals import lossless
from fuzzylin.numbers.scalars import Scalar

_INFINITE = 1e20  # solvers write 1e20, 1e30 or the largest float for a limit that is absent
_MOST_NAMED = 5


@lru_cache(maxsize=4096)
def limit(text: str) -> Scalar:
    """A bound or a right-hand side, with every digit. Fortran's D may stand for the E of an exponent.

    >>> limit("1.5D3"), limit("-1e30")
    (1500.0, -inf)
    """
    numeral = _with_exponent_e(text)
    try:
        rounded = float(numeral)
    except ValueError:
        raise InputError(f"expected a number, got {reprlib.repr(text)}.") from None
    return math.copysign(math.inf, rounded) if abs(rounded) >= _INFINITE else lossless(numeral)


@lru_cache(maxsize=4096)
def coefficient(text: str) -> Scalar:
    """A finite number, with every digit."""
    try:
        value = lossless(_with_exponent_e(text))
    except InputError:
        value = lossless(text)  # so that the error shows what was written
    if math.isinf(value):
        raise InputError(f"expected a finite coefficient, got {text}.")
    return value


def _with_exponent_e(text: str) -> str:
    return text.replace("D", "E").replace("d", "e")


def refuse_discrete(lines: Mapping[str, int], advice: str) -> None:
    """Name the variables that are not continuous, if there are any. `lines` says where each is declared."""
    if lines:
        names = ", ".join(list(lines)[:_MOST_NAMED])
        more = f" and {len(lines) - _MOST_NAMED:,} more" if len(lines) > _MOST_NAMED else ""
        raise InputError(
            f"line {min(lines.values())}: expected continuous variables, got integer or semi-continuous "
            f"ones: {names}{more}. {advice} to solve the relaxed program."
        )


def not_linear(what: str) -> InputError:
    """The error for a part of a format whose meaning is not a linear program."""
    return InputError(f"expected a linear program, got {what}. Remove that part to solve the rest.")


def user_cuts_doubt(line: int) -> str:
    """Solvers may use or ignore a user cut, since its writer promises that it excludes no solution."""
    return f"line {line}: user cuts are read as constraints. Delete them if they are meant to be optional."
