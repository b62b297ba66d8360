"""A whole text of differential equations and conditions, which may come in any order."""

import reprlib
from collections.abc import Collection
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.syntax.expressions.lists import single_equations
from fuzzylin.syntax.latex_blocks.displays import has_blocks, unfolded
from fuzzylin.syntax.ode.conditions import LinearCondition, is_condition, linear_condition
from fuzzylin.syntax.ode.equations import DifferentialEquation, differential_equation
from fuzzylin.syntax.ode.notation import split_primes, with_primes
from fuzzylin.syntax.statements import lines_of, statements
from fuzzylin.syntax.typos.proofreading import Proofreader
from fuzzylin.syntax.words.tokens import Line

_EXAMPLE = "x'' + 2x' + x = sin(t)"


class OdeText(NamedTuple):
    """What a text states. `names` has the name of each condition, or None where it was given none."""

    functions: tuple[str, ...]
    equations: list[DifferentialEquation]
    conditions: list[LinearCondition]
    names: list[str | None]
    doubts: tuple[str, ...]


def ode_text(text: str, functions: tuple[str, ...] | None = None) -> OdeText:
    """The equations and conditions of a text. If the `functions` are given, it may hold only conditions."""
    blocks = unfolded(lines_of(text), False) if has_blocks(text) else None
    lines = blocks.lines if blocks else lines_of(text)
    takes_equations = functions is None
    if functions is None:
        functions = _differentiated(
            [line for *_, line in statements(lines, lambda body, _: with_primes(body))]
        )
    proofreader = Proofreader(text, functions)

    def respelled(body: str, number: int) -> str:
        # In a differential equation, the 2t of x' = 2t is no number with a unit.
        body = with_primes(body)
        return proofreader.respelled(body, number) if is_condition(Line(body, number), functions) else body

    equations, conditions, names = [], [], []
    for declaration, name, whole in statements(lines, respelled):
        if declaration is not None:
            got = reprlib.repr(declaration)
            raise InputError(
                f"line {whole.number}, column 1: expected an equation or a condition, got {got}."
            )
        parts = single_equations(whole)
        for count, line in enumerate(parts, 1):
            if takes_equations and not is_condition(line, functions):
                equations.append(_with_derivative(line, functions))
            else:
                conditions.append(linear_condition(line, functions))
                names.append(f"{name} {count}" if name and len(parts) > 1 else name)
    doubts = proofreader.remarks_on_numbers().doubts
    return OdeText(functions, equations, conditions, names, (*(blocks.doubts if blocks else ()), *doubts))


def _differentiated(lines: list[Line]) -> tuple[str, ...]:
    """The names that appear with a prime and at no fixed time, in the order of their first such use."""
    found: dict[str, None] = {}
    for line in lines:
        for at in (at for at, kind in enumerate(line.shape) if kind in "vf"):  # each name or function
            function, order = split_primes(line.name(at))
            is_at_fixed_time = line.shape[at + 1 : at + 2] == "(" and line.words[at + 2 : at + 3] != ["t"]
            if order and not is_at_fixed_time:
                found[function] = None
    if not found:
        where = f"line {lines[0].number}, column 1: " if lines else ""
        raise InputError(f'{where}expected a differential equation, such as "{_EXAMPLE}", got no derivative.')
    return tuple(found)


def _with_derivative(line: Line, functions: Collection[str]) -> DifferentialEquation:
    """The differential equation on a line. One that holds no derivative is refused."""
    stated = differential_equation(line, functions)
    if not any(derivative.order for derivative in stated.coefficients):
        raise line.error(
            0,
            "expected an equation with a derivative, or a condition at a fixed time such as x(0) = 1, got "
            "neither.",
        )
    return stated
