"""A linear condition on some functions, such as `x(0) + 2x'(0) = (1, 2, 3)` or `x(0) - y(1) <= 2`."""

import json
import reprlib
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.syntax.expressions.constants import FUNCTIONS, constant, in_range, quoted
from fuzzylin.syntax.expressions.equations import equation
from fuzzylin.syntax.expressions.literals import MAKERS
from fuzzylin.syntax.grammar import tree
from fuzzylin.syntax.ode.notation import TIME, split_primes, with_symbols
from fuzzylin.syntax.words.tokens import Line


class Observation(NamedTuple):
    """A `derivative` of a `function` at the time `t`."""

    function: str
    derivative: int
    t: Scalar


class LinearCondition(NamedTuple):
    """Σ weight · observation = value."""

    weights: dict[Observation, Fraction]
    value: FuzzyNumber

    @property
    def alone(self) -> Observation | None:
        """The one observation whose value this gives directly, if there is one."""
        return next(iter(self.weights)) if list(self.weights.values()) == [1] else None


def is_condition(line: Line, functions: Collection[str]) -> bool:
    """Whether the line takes a function at a fixed time, and has no function or derivative by itself."""
    places = [at for at, kind in enumerate(line.shape) if kind in "vf" and _stem(line, at) in functions]
    arguments = (line.words[at + 1 : _end_of_brackets(line, at + 1)] for at in places)
    return all(words and (TIME not in words or TIME in functions) for words in arguments)


def linear_condition(line: Line, functions: Collection[str]) -> LinearCondition:
    """The condition that fills a line. It is read as an ordinary equation whose unknowns are observations."""
    line = with_symbols(line, functions)
    plain, names = _with_observations_as_names(line, functions)
    stated = equation(plain)
    if strangers := [name for name in stated.coefficients if name not in names.values()]:
        name = strangers[0]
        raise _not_a_condition(line, line.words.index(name) if name in line.words else 0, functions)
    if stated.fuzzy_coefficients or (stated.sides and stated.sides.constants):
        raise line.error(0, "expected crisp coefficients, and a fuzzy value on the other side.")
    weights = {one: stated.coefficients[name] for one, name in names.items() if stated.coefficients.get(name)}
    if not weights:
        raise _not_a_condition(line, 0, functions)
    return LinearCondition(weights, stated.rhs)


def _with_observations_as_names(
    line: Line, functions: Collection[str]
) -> tuple[Line, dict[Observation, str]]:
    """The line with each observation, such as x'(0), as one word, and the name that stands for each."""
    observations: dict[int, Observation] = {}  # by position among the words that are kept
    kept, at = [], 0
    while at < len(line.words):
        kept.append(at)
        end = at + 1
        if line.shape[at] in "vf" and _stem(line, at) in functions and line.shape[end : end + 1] == "(":
            end = _end_of_brackets(line, end)
            observations[len(kept) - 1] = Observation(
                *split_primes(line.name(at)), _time(line.part(at + 1, end))
            )
        elif line.shape[at] == "f" and line.words[at] not in (*FUNCTIONS, *MAKERS):
            raise _not_a_condition(line, at, functions)
        at = end
    # The names start with a null character, so that they differ from the user's own.
    names = {observation: f"\0{number}" for number, observation in enumerate(observations.values())}
    plain = line.chosen(kept)
    for place, observation in observations.items():
        plain.words[place] = json.dumps(names[observation])
        plain.spans[place] = plain.spans[place][0], line.spans[_end_of_brackets(line, kept[place] + 1) - 1][1]
    plain.shape = "".join("v" if place in observations else kind for place, kind in enumerate(plain.shape))
    return plain, names


def _stem(line: Line, at: int) -> str:
    """The name at a word, without its primes."""
    return split_primes(line.name(at))[0]


def _end_of_brackets(line: Line, start: int) -> int:
    """The position after the bracket that closes the one at `start`, or `start` if none opens there."""
    depth = 0
    for at in range(start, len(line.shape)):
        depth += (line.shape[at] == "(") - (line.shape[at] == ")")
        if depth <= 0:
            return at + 1 if at > start else start
    return len(line.shape)


def _time(brackets: Line) -> Fraction:
    node = tree(brackets, "value")
    if len(node.children) != 1:
        raise brackets.error(0, f"expected one time in brackets, got {quoted(brackets, node)}.")
    return in_range(brackets, node, constant(brackets, node))


def _not_a_condition(line: Line, at: int, functions: Collection[str]) -> InputError:
    name = next(iter(functions))
    known = reprlib.repr(list(functions))[1:-1]
    return line.error(
        at,
        f"expected a condition on {known} at fixed times, such as {name}(0) = (1, 2, 3) or "
        f"{name}(0) + 2 {name}'(1) = 0, got {reprlib.repr(line.words[at])}.",
    )
