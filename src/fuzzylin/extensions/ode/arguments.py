"""Checks of what `solve_ode` and `solve_ode_system` take, and the names that they give to conditions."""

import reprlib
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Scalar, Written, number_array, scalar, show, whole_number
from fuzzylin.syntax.names import checked_names
from fuzzylin.syntax.ode.conditions import LinearCondition, Observation, linear_condition
from fuzzylin.syntax.ode.equations import Forcing, constant_forcing, forcing_term
from fuzzylin.syntax.ode.notation import with_primes
from fuzzylin.syntax.ode.problems import ode_text
from fuzzylin.syntax.output.display import displayed
from fuzzylin.syntax.remarks import warn
from fuzzylin.syntax.statements import checked_text
from fuzzylin.syntax.words.tokens import Line
from fuzzylin.system.rhs import checked_column

GivenNumbers: TypeAlias = ArrayLike | Written | Sequence[Written]
GivenConditions: TypeAlias = str | Iterable[str | Sequence[object]] | Mapping[str, object] | ArrayLike
ForcingTerm: TypeAlias = Written | FuzzyNumber | None

MAX_DERIVATIVE = 1000
"""The highest derivative in a condition or a question."""

MAX_CONDITIONS = 20_000
"""The most conditions. Each is evaluated with some hundreds of digits."""

_NamedCondition = tuple[str | None, LinearCondition]


def checked_conditions(conditions: object, functions: tuple[str, ...]) -> list[_NamedCondition]:
    """Each condition, with its name if its text gives one."""
    if isinstance(conditions, str):
        return _from_text(conditions, functions, "conditions")
    if isinstance(conditions, bytes) or not isinstance(conditions, Iterable):
        raise InputError(
            f"conditions: expected a list of conditions, or text, got {reprlib.repr(conditions)}."
        )
    listed = list(conditions.items() if isinstance(conditions, Mapping) else conditions)
    check_count(len(listed))
    numbered = enumerate(listed, 1)
    return [one for number, given in numbered for one in _conditions(given, functions, f"condition {number}")]


def check_count(count: int) -> None:
    """Refuse more conditions than the limit."""
    if count > MAX_CONDITIONS:
        raise TooLargeError(f"There are {count:,} conditions, past the limit of {MAX_CONDITIONS:,}.")


def _conditions(given: object, functions: tuple[str, ...], where: str) -> list[_NamedCondition]:
    """The conditions in one entry: text, a pair (left side as text, value), or (t, derivative, value)."""
    if isinstance(given, str):
        return _from_text(given, functions, where)
    parts = given.tolist() if isinstance(given, np.ndarray) else given
    count = len(parts) if isinstance(parts, list | tuple) else 0
    if isinstance(parts, list | tuple) and count == 2 and isinstance(parts[0], str):
        try:
            weights, rest = linear_condition(Line(with_primes(f"{parts[0]} = 0")), functions)
        except InputError as error:
            raise InputError(f"{where}: {error}") from None
        value = _value(parts[1], where)
        return [(None, LinearCondition(weights, value if rest.support == (0, 0) else value + rest))]
    if isinstance(parts, list | tuple) and count == 3 and len(functions) == 1:
        time = checked_time(parts[0], f"{where}, t")
        derivative = checked_derivative(parts[1], f"{where}, derivative")
        weights = {Observation(functions[0], derivative, time): Fraction(1)}
        return [(None, LinearCondition(weights, _value(parts[2], where)))]
    forms = "(t, derivative, value)" if len(functions) == 1 else f'("{functions[0]}(0)", value)'
    raise InputError(
        f'{where}: expected {forms}, or text such as "{functions[0]}(0) = (1, 2, 3)", '
        f"got {reprlib.repr(given)}."
    )


def _value(given: object, where: str) -> FuzzyNumber:
    return checked_column([given], lambda _: f"{where}, value")[0]


def _from_text(text: str, functions: tuple[str, ...], where: str) -> list[_NamedCondition]:
    def placed(message: str) -> str:
        return f"{where}, {message.removeprefix('line 1, ') if is_one_line else message}"

    is_one_line = "\n" not in text
    try:
        found = ode_text(text, functions)
    except InputError as error:
        raise InputError(placed(str(error))) from None
    warn(map(placed, found.doubts))
    return list(zip(found.names, found.conditions, strict=True))


def checked_forcing(given: object, where: str) -> Forcing:
    """A forcing term that is None, text in t, or a crisp or fuzzy constant."""
    if given is None:
        return {}
    if not isinstance(given, str):
        return constant_forcing(checked_column([given], lambda _: where)[0])
    try:
        return forcing_term(Line(with_primes(checked_text(given)), written=given))
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def condition_names(
    conditions: Sequence[_NamedCondition], given: Iterable[str | None] | None = None
) -> tuple[str, ...]:
    """A name for each condition: the one `given`, or that of its text, or else its left side."""
    seen: dict[str, int] = {}
    names: list[str] = []
    for own, condition in conditions:
        name = own or _left_side(condition)
        seen[name] = seen.get(name, 0) + 1
        names.append(name if own or seen[name] == 1 else f"{name} #{seen[name]}")
    if isinstance(given, list | tuple) and len(given) == len(names):
        given = [default if name is None else name for name, default in zip(given, names, strict=True)]
    return checked_names(names if given is None else given, len(names), "equations")


def _left_side(condition: LinearCondition) -> str:
    terms = []
    for (function, derivative, t), weight in condition.weights.items():
        factor = "" if abs(weight) == 1 else f"{displayed(float(abs(weight)))} "
        name = f"{derivative_name(function, derivative)}({displayed(float(t))})"
        terms.append(f"{'-' if weight < 0 else '+'} {factor}{name}")
    return " ".join(terms).removeprefix("+ ")


def derivative_name(function: str, derivative: int) -> str:
    """x, x', x'', x''', and then x^(4)."""
    return function + ("'" * derivative if derivative < 4 else f"^({derivative})")


def checked_derivative(derivative: object, what: str) -> int:
    """The order of a derivative, within the limit."""
    order = whole_number(derivative, what, 0)
    if order > MAX_DERIVATIVE:
        raise TooLargeError(f"{what}: {order:,} is past the limit of {MAX_DERIVATIVE:,}.")
    return order


def checked_time(time: object, what: str) -> Scalar:
    """A finite time."""
    value = scalar(time, what)
    if abs(value) == np.inf:
        raise InputError(f"{what}: expected a finite time, got {show(value)}.")
    return value


def checked_times(times: object) -> list[Scalar]:
    """One time or a flat list of them, as a list."""
    array = number_array(times, "times")
    if array.ndim > 1:
        raise InputError(f"times: expected one time or a flat list of them, got the shape {array.shape}.")
    return [checked_time(time, "times") for time in array.ravel().tolist()]
