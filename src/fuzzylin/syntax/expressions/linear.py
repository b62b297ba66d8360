"""Linear expressions: unknowns with crisp or fuzzy coefficients, plus a constant.

`add_to` walks down a syntax tree with the product of the crisp factors above the current node, and adds each
unknown, constant or fuzzy number that it reaches to one running total. For example, in 2(x − 3) it reaches x
with the factor 2, and 3 with the factor −2.

In `line.shape`, v stands for a name and f for a function.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.syntax.expressions.constants import constant, function_of, operated, quoted, within_digits
from fuzzylin.syntax.expressions.literals import is_literal, literal, trapezoid
from fuzzylin.syntax.grammar import Node
from fuzzylin.syntax.words.tokens import PI, Line

_ZERO, _ONE = Fraction(0), Fraction(1)


class FuzzyTerm(NamedTuple):
    """factor · number · unknown, or just factor · number if `unknown` is None."""

    unknown: str | None
    factor: Fraction
    number: FuzzyNumber


class Quotient(NamedTuple):
    """A term that divides by unknowns, and its place in the line."""

    numerator: "Linear"
    denominator: "Linear"
    node: Node


@dataclass(slots=True)
class Linear:
    """A sum of terms. `coefficients` holds every unknown in order of appearance, even those with 0.

    `written` lists the terms as they came, before like ones are added: the unknown, and the crisp and the
    fuzzy part of its coefficient.
    `quotients` collects the terms that divide by unknowns. While it is None, such a term is an error.
    """

    coefficients: dict[str, Fraction] = field(default_factory=dict)
    constant: Fraction = _ZERO
    fuzzy: list[FuzzyTerm] = field(default_factory=list)
    written: list[tuple[str, Fraction, Sequence[FuzzyTerm]]] = field(default_factory=list)
    quotients: list[Quotient] | None = None


def linear(line: Line, node: Node) -> Linear:
    """The expression that a node stands for, multiplied out."""
    total = Linear()
    add_to(total, line, node, _ONE)
    return total


def add_to(total: Linear, line: Line, node: Node, factor: Fraction) -> None:
    """Add factor · node to `total`."""
    kind = node.kind
    if kind == "name":
        _add_unknown(total, line, node, line.name(node.first), factor)
    elif kind == "sum":
        negated = -factor
        add_to(total, line, node.children[0], factor)
        for term in node.children[1:]:
            add_to(total, line, term, negated if line.words[term.first - 1] == "-" else factor)
    elif _is_crisp(line, node):
        total.constant = within_digits(line, node, total.constant + factor * constant(line, node))
    elif kind == "product":
        _add_product(total, line, node, factor)
    elif is_literal(line, node):
        total.fuzzy.append(FuzzyTerm(None, factor, literal(line, node)))
    elif kind == "tolerance":
        _add_tolerance(total, line, node, factor)
    elif kind in ("sign", "brackets"):
        add_to(total, line, node.children[0], -factor if line.words[node.first] == "-" else factor)
    else:
        if kind == "call":
            function_of(line, node)  # raises a better error if there is no such function
        raise line.error(
            node.first,
            f"expected a linear term, got {quoted(line, node)}. Only numbers go in powers and functions.",
        )


def _is_crisp(line: Line, node: Node) -> bool:
    """Whether the node is a crisp number.

    The grammar marks most of these as constant, but not those with a function, such as 2 sqrt(3). No unknown
    can stand inside a function, so there the name pi is π.
    """
    if node.is_constant:
        return True
    if node.kind == "power":
        return all(_is_crisp(line, child) for child in node.children)
    if node.kind in ("call", "root"):
        names = (line.words[at] for at in range(node.first, node.end) if line.shape[at] == "v")
        return not is_literal(line, node) and all(name in PI for name in names)
    has_function = "f" in line.shape[node.first : node.end]
    if not has_function or node.kind == "tolerance" or is_literal(line, node):
        return False
    return all(_is_crisp(line, child) for child in node.children)


def _add_unknown(
    total: Linear, line: Line, node: Node, name: str, factor: Fraction, fuzzy: Sequence[FuzzyTerm] = ()
) -> None:
    total.written.append((name, factor, fuzzy))
    total.fuzzy += fuzzy
    earlier = total.coefficients.get(name)
    total.coefficients[name] = factor if earlier is None else within_digits(line, node, earlier + factor)


def _add_product(total: Linear, line: Line, node: Node, factor: Fraction) -> None:
    """Add factor · node, for a product.

    Its crisp factors are multiplied into `factor`, and a divisor with unknowns makes it a `Quotient`. What
    remains must be one linear expression, perhaps times a fuzzy number.
    """
    others: list[Node] = []
    divisor = None
    for child in node.children:
        is_first = child is node.children[0]
        if child.kind != "name" and _is_crisp(line, child):
            value = constant(line, child)
            if is_first:
                factor = value if factor is _ONE else within_digits(line, child, factor * value)
            else:
                factor = operated(line, child, factor, value, "product")
        elif not is_first and line.words[child.first - 1] == "/":
            if total.quotients is None or divisor:
                raise _not_a_divisor(line, child)
            divisor = child
        else:
            others.append(child)
        is_bracket_after_name = not is_first and line.shape[child.first - 1 : child.first + 1] in ("v(", "v[")
        if is_bracket_after_name:
            raise line.error(
                child.first,
                "expected '*' between a name and a bracket. An index follows its name with no space, as in "
                'x[1], and any other name with brackets goes in quotes, as in "x(1)".',
            )
    if divisor and total.quotients is not None:
        denominator = linear(line, divisor)
        if denominator.fuzzy:
            raise _not_a_divisor(line, divisor)
        total.quotients.append(Quotient(Linear(), denominator, node))
        total = total.quotients[-1].numerator
    if not others:
        total.constant = within_digits(line, node, total.constant + factor)
    elif len(others) == 1:
        add_to(total, line, others[0], factor)
    else:
        _add_fuzzy_multiple(total, line, node, others, factor)


def _not_a_divisor(line: Line, node: Node) -> InputError:
    return line.error(
        node.first,
        f"expected a crisp number to divide by, got {quoted(line, node)}. A unit goes in a comment, after #.",
    )


def divides_by_unknown(line: Line, node: Node) -> bool:
    """Whether some term of this expression has an unknown in its divisor."""
    if node.is_constant or is_literal(line, node) or node.kind not in ("sum", "product", "sign", "brackets"):
        return False
    divisors = (child for child in node.children[1:] if line.words[child.first - 1] == "/")
    return any(not _is_crisp(line, child) and not is_literal(line, child) for child in divisors) or any(
        divides_by_unknown(line, child) for child in node.children
    )


def _add_fuzzy_multiple(total: Linear, line: Line, node: Node, others: list[Node], factor: Fraction) -> None:
    """Add a fuzzy number times one unknown. Any other product of `others` is refused."""
    parts = [linear(line, other) for other in others[:3]]  # a third factor is already too many
    unknowns = [part for part in parts if part.coefficients]
    if len(unknowns) > 1 and any({"i", "j"} & set(part.coefficients) and part.constant for part in unknowns):
        raise line.error(
            node.first,
            f"expected real coefficients, got a complex one in {quoted(line, node)}. Write the real and the "
            "imaginary part as two equations.",
        )
    if len(unknowns) > 1:
        raise line.error(
            node.first,
            f"{quoted(line, node)} is a product of unknowns. Expected a linear term, such as 2x. "
            'A name that holds spaces goes in quotes, as in "pump B".',
        )
    if len(parts) > 2 or not unknowns or unknowns[0].fuzzy:
        raise line.error(node.first, f"expected at most one fuzzy factor, got more in {quoted(line, node)}.")
    if len(unknowns[0].coefficients) > 1 or unknowns[0].constant:
        raise line.error(
            node.first,
            f"expected a fuzzy coefficient of one unknown, got {quoted(line, node)}. "
            "Give each unknown its own coefficient.",
        )
    [(name, multiple)] = unknowns[0].coefficients.items()
    [coefficient] = [part for part in parts if not part.coefficients]
    factor = within_digits(line, node, factor * multiple)
    fuzzy = [
        FuzzyTerm(name, within_digits(line, node, factor * by), number) for _, by, number in coefficient.fuzzy
    ]
    _add_unknown(total, line, node, name, within_digits(line, node, factor * coefficient.constant), fuzzy)


def _add_tolerance(total: Linear, line: Line, node: Node, factor: Fraction) -> None:
    """Add centre ± margin. If the centre holds unknowns, that is the centre plus the triangle 0 ± margin."""
    centre, margin = node.children
    if not _is_crisp(line, margin):
        raise line.error(
            margin.first,
            f"expected a crisp tolerance after ±, got {quoted(line, margin)}. To add a negative term, "
            "write '+ -' with a space. A unit goes in a comment, after #.",
        )
    reach = constant(line, margin)
    if reach < 0:
        raise line.error(margin.first, f"expected a tolerance of 0 or more, got {quoted(line, margin)}.")
    is_percent = line.shape[node.end - 1] == "%"
    if _is_crisp(line, centre):
        peak = constant(line, centre)
    elif is_percent:
        raise line.error(
            centre.first, f"expected a number to take a percentage of, got {quoted(line, centre)}."
        )
    else:
        peak = _ZERO
        add_to(total, line, centre, factor)
    reach = reach * abs(peak) / 100 if is_percent else reach
    corners = [within_digits(line, node, peak - reach), peak, within_digits(line, node, peak + reach)]
    total.fuzzy.append(FuzzyTerm(None, factor, trapezoid(line, node, corners)))
