"""One equation or inequality, rearranged to Σ coefficient · unknown = fuzzy number.

The unknowns move to the left and the constants to the right. An inequality keeps one side of its number and
leaves the other open, so x <= (4, 5, 6) becomes x = (−∞, −∞, 5, 6).
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.curved import Curve, Curved, SumSide
from fuzzylin.numbers.kinds import parametric
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import show
from fuzzylin.syntax.expressions.constants import in_range, infinity, quoted, within_digits
from fuzzylin.syntax.expressions.curves import Formula
from fuzzylin.syntax.expressions.linear import FuzzyTerm, Linear, add_to, linear
from fuzzylin.syntax.expressions.sides import Term, WrittenSides
from fuzzylin.syntax.grammar import Node, tree
from fuzzylin.syntax.words.tokens import RELATIONS, Line

MAX_FUZZY_TERMS = 100
"""The most fuzzy numbers that may be added into one."""

_WHOLE_LINE = Polygonal.trapezoid([-math.inf, -math.inf, math.inf, math.inf])
_REVERSED = {"=": "=", "<=": ">=", ">=": "<="}


class Equation(NamedTuple):
    """Σ coefficient · unknown = rhs. A fuzzy coefficient stands in place of the crisp one of its name.

    `sides` is the equation as it was written, if rearranging it changes its meaning in fuzzy arithmetic.
    """

    coefficients: dict[str, Fraction]
    fuzzy_coefficients: dict[str, FuzzyNumber]
    rhs: FuzzyNumber
    sides: WrittenSides | None = None


def equation(line: Line) -> Equation:
    """The equation, inequality or chain `low <= … <= high` that fills a line."""
    chain = tree(line, "chain")
    sides = chain.children
    relations = [relation_at(line, side.first - 1) for side in sides[1:]]
    if not relations:
        raise line.error(chain.end, "expected '=', '<=' or '>=', got the end of the line.")
    written = None
    if len(relations) == 1:
        left, rhs, written = _compared(line, sides[0], relations[0], sides[1])
    elif relations in (["<=", "<="], [">=", ">="]):
        left, rhs = _between(line, *(sides if relations[0] == "<=" else sides[::-1]))
    else:
        raise line.error(sides[2].first - 1, "expected one relation, or a chain such as 1 <= x + y <= 2.")
    by_unknown: dict[str, list[FuzzyTerm]] = {}
    for term in left.fuzzy:
        if term.unknown is not None:
            by_unknown.setdefault(term.unknown, []).append(term)
    fuzzy = {
        name: _fuzzy_sum(line, chain, terms, left.coefficients[name]) for name, terms in by_unknown.items()
    }
    for value in left.coefficients.values():
        in_range(line, chain, value)
    return Equation(left.coefficients, fuzzy, rhs, written)


def right_hand_side(line: Line) -> FuzzyNumber:
    """The fuzzy number that fills a line. After "<=" or ">=" only one of its sides is kept."""
    [node] = tree(line, "rhs").children
    return _one_sided(line, node, relation_at(line, 0) if node.first else "=", number_of(line, node))


def relation_at(line: Line, at: int) -> str:
    """The relation that a word spells. A strict inequality is refused."""
    relation = RELATIONS[line.words[at]]
    if relation not in _REVERSED:
        raise line.error(at, f"expected '=', '<=' or '>=', got '{relation}'. A cut includes its boundary.")
    return relation


def number_of(line: Line, node: Node) -> FuzzyNumber:
    """The fuzzy value of an expression that has no unknowns."""
    value = linear(line, node)
    if value.coefficients:
        at = line.shape.index("v", node.first)
        raise line.error(at, f"expected a number, got a name in {quoted(line, node)}.")
    return _fuzzy_sum(line, node, value.fuzzy, value.constant)


def _compared(
    line: Line, left: Node, relation: str, right: Node
) -> tuple[Linear, FuzzyNumber, WrittenSides | None]:
    """The terms, the right-hand side and any original form, of two sides with one relation between them."""
    if infinity(line, left):
        left, relation, right = right, _REVERSED[relation], left
    if (relation, infinity(line, right)) in (("<=", math.inf), (">=", -math.inf)):  # this limits nothing
        return _without_fuzzy_constant(line, left), _WHOLE_LINE, None
    total = linear(line, left)
    if not total.coefficients and (other := linear(line, right)).coefficients:  # as in 5 = x
        total, left, relation, right = other, right, _REVERSED[relation], left
    fuzzy_on_left = sum(term.unknown is None for term in total.fuzzy)
    left_terms = len(total.written)
    add_to(total, line, right, Fraction(-1))
    numbers = [FuzzyTerm(None, -by, number) for unknown, by, number in total.fuzzy if unknown is None]
    if 0 < fuzzy_on_left < len(numbers) and relation != "=":
        raise line.error(
            right.first,
            "expected a fuzzy constant on one side only, got one on each. Subtraction does not undo a fuzzy "
            "sum, so write the right-hand side that you mean.",
        )
    rhs = _one_sided(line, right, relation, _fuzzy_sum(line, right, numbers, -total.constant))
    if relation != "=":
        return total, rhs, None
    return total, rhs, _original_form(line, left, right, total, left_terms, fuzzy_on_left > 0)


def _original_form(
    line: Line, left: Node, right: Node, total: Linear, left_terms: int, is_fuzzy_on_left: bool
) -> WrittenSides | None:
    """The equation as written, if fuzzy arithmetic would tell it from its rearranged form.

    That is so if a fuzzy constant or a term has changed sides, or if two terms in one unknown cannot be added
    up. `total` is left − right, and its first `left_terms` written terms are those of the left side.
    """
    has_terms_on_right = len(total.written) > left_terms
    repeats_unknown = len(total.written) > len(total.coefficients)
    if not (is_fuzzy_on_left or has_terms_on_right or repeats_unknown):
        return None
    sides = WrittenSides(
        _terms(line, left, total.written[:left_terms], 1), _terms(line, right, total.written[left_terms:], -1)
    )
    if is_fuzzy_on_left:
        return sides._replace(constants=(_constant(line, left), _constant(line, right)))
    return sides if sides.right or len(sides.left) > len(total.coefficients) else None


def _terms(
    line: Line, node: Node, written: list[tuple[str, Fraction, Sequence[FuzzyTerm]]], sign: int
) -> tuple[Term, ...]:
    """The terms of one side.

    In fuzzy arithmetic 2x + 3x is 5x, but 3x − 2x is not x. So only crisp terms of one sign are added up.
    """
    terms: dict[object, Term] = {}
    for at, (name, crisp, fuzzy) in enumerate(written):
        if fuzzy:
            parts = [part._replace(factor=sign * part.factor) for part in fuzzy]
            terms[at] = name, _fuzzy_sum(line, node, parts, sign * crisp)
        else:
            key = name, sign * crisp < 0
            terms[key] = name, terms[key][1] + sign * crisp if key in terms else sign * crisp
    return tuple(terms.values())


def _constant(line: Line, node: Node) -> FuzzyNumber:
    """The sum of the crisp and the fuzzy constants of one side."""
    side = linear(line, node)
    return _fuzzy_sum(line, node, [term for term in side.fuzzy if term.unknown is None], side.constant)


def _without_fuzzy_constant(line: Line, node: Node) -> Linear:
    terms = linear(line, node)
    if any(term.unknown is None for term in terms.fuzzy):
        raise line.error(node.first, f"expected no fuzzy constant here, got {quoted(line, node)}.")
    return terms


def _between(line: Line, low: Node, middle: Node, high: Node) -> tuple[Linear, FuzzyNumber]:
    """The terms and the right-hand side of low <= middle <= high."""
    terms = _without_fuzzy_constant(line, middle)
    number = FuzzyTerm(None, Fraction(1), between_limits(line, low, high))
    return terms, _fuzzy_sum(line, middle, [number], -terms.constant)


def between_limits(line: Line, low: Node | None, high: Node | None) -> FuzzyNumber:
    """The fuzzy number that `low <= … <= high` allows. A limit that is None or infinite is open."""
    lower = _WHOLE_LINE if not low or infinity(line, low) == -math.inf else number_of(line, low)
    upper = _WHOLE_LINE if not high or infinity(line, high) == math.inf else number_of(line, high)
    place = low or high
    return _joined(line, place, lower, upper) if place else _WHOLE_LINE


def _one_sided(line: Line, node: Node, relation: str, number: FuzzyNumber) -> FuzzyNumber:
    """The number with only its upper side for "<=", only its lower side for ">=", and both for "="."""
    if relation == "=":
        return number
    lower, upper = (_WHOLE_LINE, number) if relation == "<=" else (number, _WHOLE_LINE)
    return _joined(line, node, lower, upper)


def _joined(line: Line, node: Node, lower: FuzzyNumber, upper: FuzzyNumber) -> FuzzyNumber:
    """The number with the lower side of one and the upper side of another."""
    if isinstance(lower, Polygonal) and isinstance(upper, Polygonal):
        sides = lower.given_sides[0], upper.given_sides[1]
        low, high = (values[-1] for _, values in sides)
        if low > high:
            raise line.error(node.first, f"low {show(low)} is above high {show(high)}. Expected low ≤ high.")
        return Polygonal(*sides)
    try:
        return parametric(_curve(lower, False), _curve(upper, True))
    except InputError as error:
        raise line.error(node.first, str(error)) from None


def _curve(number: FuzzyNumber, is_upper: bool) -> Curve:
    """One side of any number, as a function of the level."""
    if isinstance(number, Curved):
        return number.curves[is_upper]
    foot = number.support[is_upper]
    if foot == number.core[is_upper]:
        return Formula.fixed(foot)
    return SumSide(((1.0, number),), 0.0, is_upper)


def _fuzzy_sum(line: Line, node: Node, terms: list[FuzzyTerm], offset: Fraction) -> FuzzyNumber:
    """offset + Σ factor · number."""
    if not terms:
        return Polygonal.trapezoid([in_range(line, node, offset)] * 4)
    if len(terms) == 1 and terms[0].factor == 1 and not offset:
        return terms[0].number
    if len(terms) > MAX_FUZZY_TERMS:
        raise line.error(
            node.first, f"expected a sum of at most {MAX_FUZZY_TERMS} fuzzy numbers, got {len(terms)}."
        )
    total: FuzzyNumber | None = None
    for _, factor, number in terms:
        term = _within_limits(line, node, number if factor == 1 else number * in_range(line, node, factor))
        total = term if total is None else _within_limits(line, node, total + term)
    assert total is not None
    return _within_limits(line, node, total + in_range(line, node, offset)) if offset else total


def _within_limits(line: Line, node: Node, number: FuzzyNumber) -> FuzzyNumber:
    """A result of arithmetic, unless a corner has too many digits or is too large for a float."""
    if isinstance(number, Polygonal):
        for value in (value for _, values in number.given_sides for value in values):
            if isinstance(value, Fraction):
                in_range(line, node, within_digits(line, node, value))
        return number
    low, high = number.core
    if low == math.inf or high == -math.inf:
        raise line.error(node.first, f"expected a finite number, but {quoted(line, node)} overflows.")
    return number
