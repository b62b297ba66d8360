"""Floats and fractions: reading them, converting them, and arrays of either.

An exact array has dtype ``object`` and holds ``Fraction``s; its infinities and NaNs stay floats.
"""

import math
import numbers
import re
import reprlib
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any, SupportsFloat, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from fuzzylin.errors import InputError

Array: TypeAlias = NDArray[Any]
Scalar: TypeAlias = float | Fraction
Written: TypeAlias = float | Fraction | Decimal | str | np.floating[Any] | np.integer[Any]
"""A number as a user may give it. Text such as "1/3" keeps every digit."""

MAX_DIGITS = 1000
"""The longest numeral. A longer one would only stall exact arithmetic."""

MAX_EXPONENT = 300
"""Written numbers lie within 1e±300, so that each can be rounded to a float."""

EXACT_INTEGERS = 2**53
"""Floats hold every whole number below this exactly."""

_LARGEST, _SMALLEST = Fraction(10**MAX_EXPONENT), Fraction(1, 10**MAX_EXPONENT)
_MANY_VALUES = 100  # A fraction is slow to make, so an array of more values converts each distinct one once.
_NUMERAL = re.compile(r"[+-]?(?:(?:\d+\.?\d*|\.\d+)(?:[eE](?P<exponent>[+-]?\d+))?|\d+/0*[1-9]\d*)", re.ASCII)
_INFINITY = re.compile(r"[+-]?inf(inity)?", re.IGNORECASE | re.ASCII)


def scalar(value: object, what: str) -> Scalar:
    """`value` with nothing lost: a float stays one, and the rest become fractions. NaN is refused.

    Here and below, `what` names the value in the message of an error.
    """
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, float | np.floating):
        if math.isnan(value):
            raise InputError(f"{what}: expected a number, got NaN.")
        # A float32 means the decimal that it prints as. Converting it directly makes 0.1 into 0.10000000149.
        return float(str(value) if isinstance(value, np.float16 | np.float32) else value)
    if isinstance(value, numbers.Rational) and not isinstance(value, np.timedelta64):
        return _in_range(Fraction(int(value.numerator), int(value.denominator)), what)
    if isinstance(value, np.bool_):
        return Fraction(bool(value))
    if isinstance(value, str | Decimal):
        return _numeral(str(value).strip(), what)
    raise InputError(f"{what}: expected a real number, got {reprlib.repr(value)}.")


def _numeral(text: str, what: str) -> Scalar:
    """The value of text such as "2.5e3", "1/3" or "inf"."""
    if len(text) > MAX_DIGITS:
        raise InputError(f"{what}: expected at most {MAX_DIGITS} digits, got {len(text)} characters.")
    if _INFINITY.fullmatch(text):
        return float(text)
    match = _NUMERAL.fullmatch(text)
    if not match:
        raise InputError(f"{what}: expected a number, got {reprlib.repr(text)}.")
    # No digits could bring such an exponent back into range, and its power of ten would take long to compute.
    if abs(int(match["exponent"] or 0)) > MAX_EXPONENT + MAX_DIGITS:
        raise InputError(f"{what}: expected a size within 1e±{MAX_EXPONENT}, got {reprlib.repr(text)}.")
    return _in_range(Fraction(text), what)


def _in_range(value: Fraction, what: str) -> Fraction:
    """The value, unless its size is outside 1e±300."""
    # A decimal digit is more than 3 bits, so most values pass without the slow comparison of fractions.
    bits = value.numerator.bit_length() - value.denominator.bit_length()
    if abs(bits) > 3 * MAX_EXPONENT and not _SMALLEST <= abs(value) <= _LARGEST:
        raise InputError(
            f"{what}: expected a size within 1e±{MAX_EXPONENT}, got about 1e{round(bits * math.log10(2))}."
        )
    return value


def fraction(value: SupportsFloat) -> Any:
    """A float as its shortest decimal (0.1 is 1/10). Infinities and NaN stay floats."""
    if type(value) is Fraction:
        return value
    if isinstance(value, int | np.integer):
        return Fraction(int(value))
    real = float(value)
    if not math.isfinite(real):
        return real
    whole = real.is_integer() and abs(real) < EXACT_INTEGERS
    return Fraction(int(real)) if whole else Fraction(Decimal(repr(real)))


def fractions(values: object) -> Array:
    """An exact array of the same shape."""
    array = np.asarray(values)
    distinct, places = array.ravel(), np.arange(array.size)
    if array.dtype == float and array.size > _MANY_VALUES:
        distinct, places = np.unique(distinct, return_inverse=True)
    exact = np.empty(distinct.size, dtype=object)
    if array.dtype == float and (abs(distinct) < EXACT_INTEGERS).all() and not (distinct % 1).any():
        exact[:] = [Fraction(value) for value in distinct.astype(np.int64).tolist()]
    else:
        exact[:] = [fraction(value) for value in distinct.tolist()]
    return np.asarray(exact[places]).reshape(array.shape)


def in_kind(values: object, exact: bool) -> Array:
    """`values` as an exact array or as floats."""
    return fractions(values) if exact else np.asarray(values, dtype=float)


def one_in_kind(value: Scalar, exact: bool) -> Any:
    """One number as a fraction or as a float."""
    return fraction(value) if exact else float(value)


def filled(shape: int | tuple[int, ...], value: Scalar, exact: bool) -> Array:
    """An array of one value, exact or of floats."""
    return np.full(shape, fraction(value), dtype=object) if exact else np.full(shape, float(value))


def is_exact(array: Array) -> bool:
    """Whether this array holds fractions."""
    return bool(array.dtype == object)


def finite(array: Array) -> Array:
    """`numpy.isfinite`, for exact arrays too."""
    if not is_exact(array):
        return np.asarray(np.isfinite(array))
    flags = [not isinstance(value, float) or math.isfinite(value) for value in array.ravel().tolist()]
    return np.array(flags, dtype=bool).reshape(array.shape)


def frozen(array: Array) -> Array:
    """The same array, made read-only because it is kept and shared."""
    array.setflags(write=False)
    return array


def number_array(values: object, what: str, *, copy: bool = True) -> Array:
    """An array with nothing lost: of floats where they suffice, and otherwise of `scalar`s.

    NaN among floats is left for the caller, who can say which row it is in.
    """
    if np.ma.is_masked(values):
        raise InputError(f"{what}: expected a number in every place, got masked entries.")
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{what}: {_raggedness(cast(Iterable[object], values))}.") from None
    kind = array.dtype.kind
    if kind == "c":
        raise InputError(f"{what}: expected real numbers, got complex ones.")
    if kind in "mM":
        raise InputError(f"{what}: expected numbers, got dates or durations ({array.dtype}).")
    if kind in "fiub":
        floats = array.astype(float, copy=copy, subok=False)
        # NumPy rounds the large integers of a list that also holds a float.
        may_round = kind in "iu" or isinstance(values, list | tuple)
        if not (may_round and (np.isfinite(floats) & (abs(floats) >= EXACT_INTEGERS)).any()):
            return floats
    array = np.asarray(values, dtype=object)
    result = np.empty(array.shape, dtype=object)
    for place, value in np.ndenumerate(array):
        is_plain_float = type(value) is float and value == value  # Only NaN differs from itself.
        result[place] = value if is_plain_float else scalar(value, what + _place(place))
    return result


def _place(index: tuple[int, ...]) -> str:
    """A position for a message, such as ", row 2, column 3"."""
    words = ("row", "column") if len(index) == 2 else ("entry",)
    return "".join(f", {word} {position + 1}" for word, position in zip(words, index, strict=False))


def _raggedness(rows: Iterable[object]) -> str:
    """Why NumPy could not make an array of these rows."""
    lengths = [len(row) if hasattr(row, "__len__") else 1 for row in rows]
    for index, length in enumerate(lengths):
        if length != lengths[0]:
            return f"row {index + 1} has {length} entries. Expected {lengths[0]}, as in row 1"
    return "expected a plain number in every place, got a sequence"


def checked_level(level: object, exact: bool = False) -> Scalar:
    """A level in [0, 1], as a fraction or a float."""
    value = scalar(level, "level")
    if not 0 <= value <= 1:
        raise InputError(f"level: expected a number in [0, 1], got {show(value)}.")
    checked: Scalar = one_in_kind(value, exact)
    return checked


def checked_levels(levels: object, exact: bool = False) -> Array:
    """One level or a sequence of them, as a flat array."""
    if isinstance(levels, np.ndarray):
        levels = levels.tolist()
    listed = list(levels) if hasattr(levels, "__iter__") and not isinstance(levels, str) else [levels]
    return np.array([checked_level(level, exact) for level in listed], dtype=object if exact else float)


def show(value: Scalar) -> str:
    """A number as a person would type it, with nothing lost: 2, 0.1, 1/3, inf."""
    if isinstance(value, Fraction) and (abs(value) > _LARGEST or fraction(float(value)) != value):
        return str(value)
    return repr(float(value) + 0.0).removesuffix(".0")


def whole_number(value: object, what: str, least: int) -> int:
    """A count of at least `least`. A float that is whole, such as 1e6, will do."""
    if isinstance(value, int | float | numbers.Real) and not isinstance(value, bool):
        try:
            count = float(value)
        except OverflowError:
            raise InputError(
                f"{what}: expected a whole number below 1e{MAX_EXPONENT}, got a longer one."
            ) from None
        if count.is_integer() and count >= least:
            return int(count)
    raise InputError(f"{what}: expected a whole number of at least {least}, got {reprlib.repr(value)}.")
