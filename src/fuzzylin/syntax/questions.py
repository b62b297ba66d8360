"""The text of a question: a quantity such as `x + 2y` or `a / b`, or an event such as `1 <= x < 2`.

In every function, `places` gives the column of each variable.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import pairwise
from math import inf
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.syntax.expressions.constants import in_range, quoted
from fuzzylin.syntax.expressions.linear import Linear, add_to, linear
from fuzzylin.syntax.expressions.ratios import check_no_unknown, ratio, ratio_side
from fuzzylin.syntax.grammar import Node, tree
from fuzzylin.syntax.names import position
from fuzzylin.syntax.statements import checked_text
from fuzzylin.syntax.words.tokens import RELATIONS, Line

_REVERSED = {"=": "=", "<=": ">=", ">=": "<=", "<": ">", ">": "<"}
_OPPOSITES = {"<=": (">",), "<": (">=",), ">=": ("<",), ">": ("<=",), "=": ("<", ">")}


class Affine(NamedTuple):
    """Σ coefficients[column] · x[column] + constant. Coefficients of 0 are left out."""

    coefficients: dict[int, Fraction]
    constant: Fraction


@dataclass(frozen=True)
class Comparison:
    """Σ coefficients[column] · x[column], set against `bound` by "<=", "<", ">=", ">" or "=".

    Coefficients of 0 are left out, so there may be none.
    """

    coefficients: dict[int, Fraction]
    relation: str
    bound: Fraction

    @property
    def limits(self) -> tuple[Fraction | float, Fraction | float]:
        """The least and the greatest value of the sum, if a strict comparison is taken as closed."""
        return -inf if "<" in self.relation else self.bound, inf if ">" in self.relation else self.bound

    @property
    def opposites(self) -> list["Comparison"]:
        """The comparisons whose union is its complement."""
        return [replace(self, relation=relation) for relation in _OPPOSITES[self.relation]]


@dataclass(frozen=True)
class RatioComparison:
    """numerator / denominator, set against `bound` as in a `Comparison`."""

    numerator: Affine
    denominator: Affine
    relation: str
    bound: Fraction

    def cleared(self, sign: int = 1) -> Comparison:
        """The linear comparison that says the same wherever the denominator has this sign."""
        terms = dict(self.numerator.coefficients)
        for column, value in self.denominator.coefficients.items():
            terms[column] = terms.get(column, 0) - self.bound * value
        return Comparison(
            {column: value for column, value in terms.items() if value},
            self.relation if sign > 0 else _REVERSED[self.relation],
            self.bound * self.denominator.constant - self.numerator.constant,
        )


def quotient(places: Mapping[str, int], text: str) -> tuple[Affine, Affine | None]:
    """The numerator and the denominator of a quantity. A linear quantity has the denominator None.

    A name that is the whole text needs no quotes.
    """
    if checked_text(text) in places:
        return Affine({places[text]: Fraction(1)}, Fraction(0)), None
    line = _question(text)
    if set(line.shape) == {"v"} and len(line.words) > 1:  # several names, and nothing else
        position(text, places, "variable")  # raises, with a hint for a misspelt name that holds spaces
    node = tree(line, "value")
    if ratio_side(line, (node,)) is None:
        return _by_column(places, line, node, linear(line, node)), None
    numerator, denominator = (_by_column(places, line, node, part) for part in ratio(line, node))
    return numerator, denominator


def quantity(places: Mapping[str, int], text: str) -> Affine:
    """A quantity that must be linear, such as "x + 2y - 1"."""
    numerator, denominator = quotient(places, text)
    if denominator:
        raise InputError(f"{text!r}: expected a linear quantity here, got a ratio.")
    return numerator


def conditions(places: Mapping[str, int], text: str) -> list[Comparison | RatioComparison]:
    """The comparisons that must all hold, from text such as "1 <= x <= 2 and y / x > 0.8"."""
    line = _question(text)
    comparisons: list[Comparison | RatioComparison] = []
    for chain in tree(line, "conditions").children:
        if len(chain.children) == 1:
            raise line.error(
                chain.end, f"expected a comparison such as 'x + y >= 5', got {quoted(line, chain)}."
            )
        for left, right in pairwise(chain.children):
            relation = RELATIONS[line.words[right.first - 1]]
            side = ratio_side(line, (left, right))
            if left.is_constant or side == 1:  # the unknowns, or the ratio, go on the left
                left, relation, right = right, _REVERSED[relation], left
            if side is None:
                difference = linear(line, left)
                add_to(difference, line, right, Fraction(-1))
                coefficients, constant = _by_column(places, line, chain, difference)
                comparisons.append(Comparison(coefficients, relation, -constant))
            else:
                check_no_unknown(line, right, left)
                numerator, denominator = (_by_column(places, line, left, part) for part in ratio(line, left))
                bound = _by_column(places, line, right, linear(line, right)).constant
                comparisons.append(RatioComparison(numerator, denominator, relation, bound))
    return comparisons


def event(places: Mapping[str, int], text: str) -> list[Comparison]:
    """The comparisons of an event that must be linear."""
    comparisons = conditions(places, text)
    linear_ones = [part for part in comparisons if isinstance(part, Comparison)]
    if len(linear_ones) < len(comparisons):
        raise InputError(f"{text!r}: expected linear comparisons here, got a ratio.")
    return linear_ones


def is_event(text: str) -> bool:
    """Whether `text` compares things, as an event does and a quantity does not."""
    line = _question(text)
    return "=" in line.shape or "!=" in line.words or "≠" in line.words


def _question(text: str) -> Line:
    # These are slow to load, and every solution imports this module.
    from fuzzylin.syntax.words.latex_input import without_latex
    from fuzzylin.syntax.words.notations import outside_quotes

    return Line(outside_quotes(checked_text(text), without_latex))


def _by_column(places: Mapping[str, int], line: Line, node: Node, terms: Linear) -> Affine:
    """A crisp expression, with the column of each unknown in place of its name."""
    if terms.fuzzy:
        raise line.error(node.first, f"expected crisp numbers, got a fuzzy one in {quoted(line, node)}.")
    columns = {position(name, places, "variable"): value for name, value in terms.coefficients.items()}
    coefficients = {column: in_range(line, node, value) for column, value in columns.items() if value}
    return Affine(coefficients, in_range(line, node, terms.constant))
