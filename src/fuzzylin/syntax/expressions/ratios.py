"""Ratios of two linear expressions, such as `100 cu / ore`, and equations that read one."""

from fractions import Fraction
from typing import NamedTuple

from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.syntax.expressions.constants import in_range, quoted, within_digits
from fuzzylin.syntax.expressions.equations import between_limits, number_of, relation_at
from fuzzylin.syntax.expressions.linear import Linear, add_to, divides_by_unknown, linear
from fuzzylin.syntax.grammar import Node, tree
from fuzzylin.syntax.words.tokens import Line

_EXPECTED = (
    "expected one ratio on one side and a number on the other, as in 'a / (a + b) = 0.3 ± 0.1', got {}. "
    "A unit goes in a comment, after #."
)


class RatioReading(NamedTuple):
    """numerator / denominator = rhs. Both expressions are crisp."""

    numerator: Linear
    denominator: Linear
    rhs: FuzzyNumber


def ratio_side(line: Line, sides: tuple[Node, ...]) -> int | None:
    """The position of the first side that divides by an unknown, or None if no side does."""
    if "/" not in line.words:
        return None
    return next((at for at, side in enumerate(sides) if divides_by_unknown(line, side)), None)


def ratio_reading(line: Line) -> RatioReading | None:
    """The reading of a ratio that fills a line, or None if the line divides by no unknown."""
    sides = tree(line, "chain").children
    at = ratio_side(line, sides)
    if at is None or len(sides) == 1:
        return None
    relations = {relation_at(line, side.first - 1) for side in sides[1:]}
    is_between_limits = len(sides) == 3 and at == 1 and relations in ({"<="}, {">="})
    if len(sides) > 2 and not is_between_limits:
        raise line.error(sides[2].first - 1, "expected one relation, or a chain such as 0.1 <= a / b <= 0.2.")
    before, after = sides[at - 1] if at else None, sides[at + 1] if at + 1 < len(sides) else None
    for other in filter(None, (before, after)):
        check_no_unknown(line, other, sides[at])
    if relations == {"="}:
        rhs = number_of(line, sides[1 - at])
    elif relations == {"<="}:
        rhs = between_limits(line, before, after)
    else:
        rhs = between_limits(line, after, before)
    return RatioReading(*ratio(line, sides[at]), rhs)


def check_no_unknown(line: Line, other: Node, ratio_node: Node) -> None:
    """Refuse to set a ratio against an expression with unknowns: that would not be linear at any level."""
    has_name = "v" in line.shape[other.first : other.end]
    if has_name and (divides_by_unknown(line, other) or linear(line, other).coefficients):
        got = f"{quoted(line, ratio_node)} against {quoted(line, other)}"
        raise line.error(ratio_node.first, _EXPECTED.format(got))


def ratio(line: Line, node: Node) -> tuple[Linear, Linear]:
    """The numerator and the denominator of an expression that divides by unknowns.

    Terms over the same denominator are added up, and so is a constant: 1 - a / b is (b - a) / b.
    """
    whole = Linear(quotients=[])
    add_to(whole, line, node, Fraction(1))
    assert whole.quotients
    denominator, numerator = whole.quotients[0].denominator, Linear()
    if whole.coefficients:
        raise line.error(node.first, _EXPECTED.format(f"a ratio plus an unknown in {quoted(line, node)}"))
    if not any(denominator.coefficients.values()):
        raise line.error(node.first, f"the unknowns cancel in the denominator of {quoted(line, node)}.")
    for top, bottom, term in whole.quotients:
        if top.fuzzy or whole.fuzzy:
            got = f"a fuzzy number in {quoted(line, node)}"
            raise line.error(node.first, f"expected crisp numbers in a ratio, got {got}.")
        if (bottom.coefficients, bottom.constant) != (denominator.coefficients, denominator.constant):
            raise line.error(term.first, _EXPECTED.format(f"a second denominator in {quoted(line, term)}"))
        _add_multiple(line, term, numerator, top, Fraction(1))
    if whole.constant:
        _add_multiple(line, node, numerator, denominator, whole.constant)
    for part in (numerator, denominator):
        for value in (*part.coefficients.values(), part.constant):
            in_range(line, node, value)
    return numerator, denominator


def _add_multiple(line: Line, node: Node, total: Linear, terms: Linear, factor: Fraction) -> None:
    for name, value in terms.coefficients.items():
        total.coefficients[name] = within_digits(line, node, total.coefficients.get(name, 0) + factor * value)
    total.constant = within_digits(line, node, total.constant + factor * terms.constant)
