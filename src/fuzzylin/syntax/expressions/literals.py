"""Fuzzy numbers as they are written: in brackets, or as gaussian(…), piecewise(…) and the like."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from fuzzylin.errors import InputError
from fuzzylin.numbers import kinds
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Scalar, show
from fuzzylin.syntax.expressions.constants import constant_or_infinity
from fuzzylin.syntax.expressions.curves import formula, straight_side
from fuzzylin.syntax.grammar import Node
from fuzzylin.syntax.words.tokens import Line

_Made = TypeVar("_Made")


def _from_spreads(centre: Scalar, left: Scalar, right: Scalar) -> FuzzyNumber:
    if min(left, right) < 0:
        raise InputError(
            f"expected spreads of 0 or more in lr(centre, left, right), got {show(min(left, right))}."
        )
    return kinds.triangular(centre - left, centre, centre + right)


MAKERS: dict[str, tuple[Callable[..., FuzzyNumber], int]] = {
    "crisp": (kinds.crisp, 1),
    "interval": (kinds.interval, 2),
    "triangular": (kinds.triangular, 3),
    "trapezoidal": (kinds.trapezoidal, 4),
    "lr": (_from_spreads, 3),
    "LR": (_from_spreads, 3),
    "gaussian": (kinds.gaussian, 2),
    "piecewise": (kinds.piecewise, 3),
}
"""The functions that make a fuzzy number, each with its number of arguments."""


def is_literal(line: Line, node: Node) -> bool:
    """Whether the node writes out one fuzzy number."""
    if node.kind == "brackets":
        return len(node.children) > 1
    return node.kind == "call" and line.words[node.first] in MAKERS


def literal(line: Line, node: Node) -> FuzzyNumber:
    """The checked number that such a node stands for."""
    if node.kind == "call":
        return _called(line, node)
    if len(node.children) != 2 or all(child.is_constant for child in node.children):
        return trapezoid(line, node, [constant_or_infinity(line, child) for child in node.children])
    # Two entries that are not both constant are sides, as formulas in the level r.
    lower, upper = (straight_side(line, child) for child in node.children)
    if lower and upper:
        return trapezoid(line, node, [*lower, *upper[::-1]])
    return _made(line, node, kinds.parametric, [formula(line, child) for child in node.children])


def trapezoid(line: Line, node: Node, corners: Sequence[Scalar]) -> FuzzyNumber:
    """The number with these one to four corners. An error points at `node`."""
    return Polygonal.trapezoid(_made(line, node, kinds.checked_corners, [corners]))


def _called(line: Line, node: Node) -> FuzzyNumber:
    name, given = line.words[node.first], node.children[0].children
    make, count = MAKERS[name]
    if len(given) != count:
        raise line.error(node.first, f"expected {count} arguments of {name}, got {len(given)}.")
    if name != "piecewise":
        return _made(line, node, make, [constant_or_infinity(line, child) for child in given])
    if any(child.kind != "brackets" for child in given):
        raise line.error(node.first, "expected three lists: piecewise([levels], [lowers], [uppers]).")
    lists = [[constant_or_infinity(line, entry) for entry in child.children] for child in given]
    return _made(line, node, make, lists)


def _made(line: Line, node: Node, make: Callable[..., _Made], arguments: Sequence[object]) -> _Made:
    """make(*arguments), with any error pointed at `node`."""
    try:
        return make(*arguments)
    except InputError as error:
        written = line.source(node.first, node.end)
        has_both_commas = ", " in written and re.search("[0-9],[0-9]", written)
        hint = " Write numbers with a decimal point and no thousands separator." if has_both_commas else ""
        raise line.error(node.first, f"{error}{hint}") from None
