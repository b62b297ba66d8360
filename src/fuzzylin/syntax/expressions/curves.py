"""The sides of a pair (lower, upper), which are formulas in the level r.

A side that is linear in r is evaluated exactly at its two ends, so that the number becomes a trapezoid. Any
other side is compiled to a `Formula`, a list of steps for a small stack machine. No text goes to `eval`.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.numbers.scalars import Array, Scalar, show
from fuzzylin.syntax.expressions.constants import (
    FUNCTIONS,
    constant,
    exponent,
    function_of,
    in_range,
    infinity,
    operated,
)
from fuzzylin.syntax.grammar import Node
from fuzzylin.syntax.words.tokens import LEVEL, Line

MAX_CURVE_WORDS = 2000
"""The longest side. A curve is evaluated many times over."""

_OPERATORS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_ZERO, _ONE = Fraction(0), Fraction(1)


@dataclass(frozen=True)
class Formula:
    """A side that was written as text. It takes one level or an array of them.

    `steps` run on a stack: a float or "r" is pushed, and a sign or a function's name is applied.
    """

    steps: tuple[float | str, ...]
    text: str = field(compare=False)

    @classmethod
    def fixed(cls, value: float) -> "Formula":
        """A vertical or an infinite side."""
        return cls((value,), show(value))

    def __call__(self, level: ArrayLike) -> Array | float:
        stack: list[Array | float] = []
        with np.errstate(all="ignore"):
            for step in self.steps:
                if not isinstance(step, str):
                    stack.append(step)
                elif step == "r":
                    stack.append(np.asarray(level, dtype=float))
                elif step in FUNCTIONS:
                    stack.append(FUNCTIONS[step](stack.pop()))
                else:
                    right = stack.pop()
                    stack.append(_OPERATORS[step](stack.pop(), right))
        return stack[0] + np.zeros(np.shape(level))


def straight_side(line: Line, node: Node) -> tuple[Scalar, Scalar] | None:
    """The foot and the top of a side, if it is linear in r."""
    if node.end - node.first > MAX_CURVE_WORDS:
        raise line.error(node.first, f"expected a side of at most {MAX_CURVE_WORDS} words, got a longer one.")
    endless = infinity(line, node)
    return (endless, endless) if endless else _ends(line, node)


def formula(line: Line, node: Node) -> Formula:
    """Any side, as a function."""
    endless = infinity(line, node)
    if endless:
        return Formula.fixed(endless)
    return Formula(tuple(_steps(line, node)), " ".join(line.source(node.first, node.end).split()))


def _has_level(line: Line, node: Node) -> bool:
    return not node.is_constant and any(word in LEVEL for word in line.words[node.first : node.end])


def _is_group(node: Node) -> bool:
    return node.kind == "brackets" and len(node.children) == 1


def _ends(line: Line, node: Node) -> tuple[Fraction, Fraction] | None:
    """The values at r = 0 and r = 1, or None if the expression is not linear in r."""
    if not _has_level(line, node):
        value = constant(line, node)
        return value, value
    if node.kind == "name":
        return _ZERO, _ONE
    if node.kind == "power" and not _has_level(line, node._replace(first=node.children[0].end)):
        # The exponent is constant, and only a first power of r is linear.
        return _ends(line, node.children[0]) if exponent(line, node) == 1 else None
    if node.kind not in ("sum", "product", "sign") and not _is_group(node):
        return None
    ends = _ends(line, node.children[0])
    for child in node.children[1:]:
        other = _ends(line, child)
        if ends is None or other is None:
            return None
        divides = line.words[child.first - 1] == "/"
        if node.kind == "product" and other[0] != other[1] and (divides or ends[0] != ends[1]):
            return None  # r is in a divisor, or in two factors
        foot, top = (operated(line, child, a, b, node.kind) for a, b in zip(ends, other, strict=True))
        ends = foot, top
    negated = node.kind == "sign" and line.words[node.first] == "-"
    return (-ends[0], -ends[1]) if ends and negated else ends


def _steps(line: Line, node: Node) -> Iterator[float | str]:
    """The expression in postfix order. A part without r is worked out once, here."""
    if not _has_level(line, node):
        yield float(in_range(line, node, constant(line, node)))
    elif node.kind == "name":
        yield "r"
    elif node.kind in ("call", "root"):
        name, argument = function_of(line, node)
        yield from _steps(line, argument)
        yield name
    elif node.kind == "power":
        yield from _steps(line, node.children[0])
        if len(node.children) == 2:
            yield from _steps(line, node.children[1])
        else:
            yield float(in_range(line, node, exponent(line, node)))
        yield "^"
    elif node.kind in ("sum", "product", "sign") or _is_group(node):
        yield from _steps(line, node.children[0])
        for child in node.children[1:]:
            yield from _steps(line, child)
            sign = line.words[child.first - 1]
            yield sign if node.kind == "sum" or sign == "/" else "*"
        if node.kind == "sign" and line.words[node.first] == "-":
            yield from (-1.0, "*")
    else:
        raise line.error(node.first, "expected a formula in r, got a fuzzy number inside another.")
