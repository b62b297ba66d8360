"""The exact value of an expression that has no unknowns.

Sums, products and whole powers stay exact fractions. Every intermediate result is limited to `MAX_DIGITS`
digits, so that text such as 9^9^9 is refused and cannot stall the reader.
"""

import math
import reprlib
import unicodedata
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import MAX_DIGITS, MAX_EXPONENT, Scalar, fraction, scalar, show
from fuzzylin.syntax.grammar import Node
from fuzzylin.syntax.words.tokens import PI, RAISED_TO_PLAIN, VULGAR_FRACTIONS, Line

FUNCTIONS: dict[str, np.ufunc] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "log": np.log,
    "ln": np.log,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "abs": np.abs,
}

_TOO_LONG = 10**MAX_DIGITS


def constant(line: Line, node: Node) -> Fraction:
    """The value of a node. An irrational one is rounded to a float, and read as its shortest decimal."""
    kind, words = node.kind, line.words
    if kind == "numeral":
        return _numeral_at(line, node.first, words[node.first])
    if kind == "sign":
        value = constant(line, node.children[0])
        return -value if words[node.first] == "-" else value
    if kind in ("sum", "product"):
        value = constant(line, node.children[0])
        for child in node.children[1:]:
            value = operated(line, child, value, constant(line, child), kind)
        return value
    if kind == "brackets" and len(node.children) == 1:
        return constant(line, node.children[0])
    if kind == "power":
        return _power(line, node, constant(line, node.children[0]), exponent(line, node))
    if kind in ("root", "call"):
        name, argument = function_of(line, node)
        return _function_value(line, node, name, constant(line, argument))
    if kind == "symbol" or (kind == "name" and words[node.first] in PI):
        return Fraction(repr(math.pi if words[node.first] in PI else math.e))
    got = quoted(line, node)
    if kind == "name":
        hint = " It is the level only inside a pair (lower, upper)." if words[node.first] == "r" else ""
        raise line.error(node.first, f"expected a number, got the name {got}.{hint}")
    raise line.error(node.first, f"expected a finite crisp number, got {got}.")


def infinity(line: Line, node: Node) -> float | None:
    """±inf if the node is an infinity with any signs before it, and otherwise None."""
    sign = 1
    while node.kind == "sign":
        sign = -sign if line.words[node.first] == "-" else sign
        node = node.children[0]
    return sign * math.inf if node.kind == "infinity" else None


def constant_or_infinity(line: Line, node: Node) -> Scalar:
    """The value of a node that may also be infinite, as a corner of a fuzzy number may."""
    return infinity(line, node) or constant(line, node)


def operated(line: Line, operand: Node, left: Fraction, right: Fraction, kind: str) -> Fraction:
    """`left` plus, minus, times or over `right`, as the sign before the node `operand` says."""
    sign = line.words[operand.first - 1]
    if kind == "sum":
        return within_digits(line, operand, left - right if sign == "-" else left + right)
    if sign == "/" and not right:
        raise line.error(operand.first, "expected a divisor other than 0.")
    return within_digits(line, operand, left / right if sign == "/" else left * right)


def within_digits(line: Line, node: Node, value: Fraction) -> Fraction:
    """`value`, unless its numerator or denominator has grown too long."""
    if abs(value.numerator) >= _TOO_LONG or value.denominator >= _TOO_LONG:
        raise _too_long(line, node.first)
    return value


def in_range(line: Line, node: Node, value: Fraction) -> Fraction:
    """`value`, unless it is too large or too small to be rounded to a float."""
    # A decade is more than 3 bits, so this quick test lets only values that are in range skip the check.
    if abs(value.numerator.bit_length() - value.denominator.bit_length()) > 3 * MAX_EXPONENT:
        try:
            scalar(value, "number")
        except InputError as error:
            raise line.error(node.first, str(error).removeprefix("number: ")) from None
    return value


def exponent(line: Line, power: Node) -> Fraction:
    """The constant exponent of a power, written after ^ or in superscript digits."""
    if len(power.children) == 2:
        return constant(line, power.children[1])
    raised = line.words[power.end - 1].translate(RAISED_TO_PLAIN)
    digits = raised[1:] if raised[0] in "+-" else raised
    if not digits.isdigit():
        raise line.error(power.end - 1, f"expected a whole exponent, got {reprlib.repr(raised)}.")
    return _numeral_at(line, power.end - 1, raised)


def function_of(line: Line, node: Node) -> tuple[str, Node]:
    """The name and the argument of a call or a root."""
    if node.kind == "root":
        return "sqrt", node.children[0]
    name, arguments = line.words[node.first], node.children[0].children
    if name not in FUNCTIONS:
        raise line.error(
            node.first,
            f"there is no function {reprlib.repr(name)}. Expected one of {', '.join(FUNCTIONS)}. "
            'Write a product with *, and a name that holds brackets in quotes, as in "x(1)".',
        )
    if len(arguments) != 1:
        raise line.error(node.first, f"expected one argument of {name}, got {len(arguments)}.")
    return name, arguments[0]


def quoted(line: Line, node: Node) -> str:
    """The text of a node, cut to fit a message."""
    return reprlib.repr(line.source(node.first, node.end))


def _too_long(line: Line, at: int) -> InputError:
    return line.error(at, f"expected a value of at most {MAX_DIGITS} digits, got a longer one.")


def _numeral_at(line: Line, at: int, word: str) -> Fraction:
    if len(word) > MAX_DIGITS + 10:  # the 10 allows for a point and an exponent
        raise line.error(at, f"expected at most {MAX_DIGITS} digits, got {len(word):,} characters.")
    value = _numeral(word)
    if value is None:
        raise line.error(
            at,
            f"expected a size within 1e±{MAX_EXPONENT} and at most {MAX_DIGITS} digits, "
            f"got {reprlib.repr(word)}.",
        )
    return value


@lru_cache(maxsize=4096)
def _numeral(word: str) -> Fraction | None:
    """The exact value of a numeral such as 1.5e-3 or ½, or None if it is past the limits."""
    if word in VULGAR_FRACTIONS:
        return Fraction(unicodedata.numeric(word)).limit_denominator(10)
    digits, _, power = word.lower().partition("e")
    whole, _, decimals = digits.partition(".")
    shift = int(power or 0) - len(decimals)
    if abs(shift) > 2 * MAX_DIGITS:  # refuse before computing a huge power of ten
        return None
    value = Fraction(int(whole + decimals) * 10 ** max(shift, 0), 10 ** max(-shift, 0))
    return value if abs(value.numerator) < _TOO_LONG and value.denominator < _TOO_LONG else None


def _power(line: Line, node: Node, base: Fraction, power: Fraction) -> Fraction:
    """The power: exact for a whole exponent or an exact square root, and otherwise rounded."""
    if base == 0 and power < 0:
        raise line.error(node.first, f"expected a real number, but {quoted(line, node)} divides by 0.")
    if power.denominator == 2 and (root := _exact_root(base)) is not None:
        base, power = root, 2 * power
    if power.denominator != 1:
        return rounded_value(line, node, np.power, base, power)
    bits = max(base.numerator.bit_length(), base.denominator.bit_length()) - 1
    if bits * abs(power) > _TOO_LONG.bit_length():  # refuse before computing it
        raise _too_long(line, node.first)
    return within_digits(line, node, base**power.numerator)


def _exact_root(value: Fraction) -> Fraction | None:
    root = Fraction(math.isqrt(abs(value.numerator)), math.isqrt(value.denominator))
    return root if root * root == value else None


def _function_value(line: Line, node: Node, name: str, argument: Fraction) -> Fraction:
    if name == "abs":
        return abs(argument)
    root = _exact_root(argument) if name == "sqrt" else None
    return rounded_value(line, node, FUNCTIONS[name], argument) if root is None else root


def rounded_value(line: Line, node: Node, function: Callable[..., float], *arguments: Fraction) -> Fraction:
    """A function's value, computed in floats and read as its shortest decimal."""
    with np.errstate(all="ignore"):
        value = float(function(*(float(in_range(line, node, argument)) for argument in arguments)))
    if not math.isfinite(value):
        got = "undefined" if math.isnan(value) else show(value)
        raise line.error(node.first, f"expected a finite real number, but {quoted(line, node)} is {got}.")
    exact: Fraction = fraction(value)
    return exact
