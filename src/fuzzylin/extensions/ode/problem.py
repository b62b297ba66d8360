"""A system of linear differential equations, rewritten as z' = M z.

The state z starts with each function and its derivatives below its order. The equations give the highest
derivatives in terms of that state and the forcing.

Every supported forcing term solves a linear equation itself. For a rate λ = a + ib, the functions
w_p = tᵖ/p! · e^(λt) obey w_p' = λ w_p + w_(p−1), with w_0(0) = 1 and w_p(0) = 0. So their real and imaginary
parts join the state as *generators*, and no forcing is left. A fuzzy factor c has generators of its own,
which start at c in place of 1.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.rational import inverse, pivot_columns, product
from fuzzylin.engines.ode.coordinates import FirstOrderForm
from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.syntax.ode.conditions import LinearCondition
from fuzzylin.syntax.ode.equations import Derivative, DifferentialEquation, FuzzyFactor
from fuzzylin.syntax.ode.signals import Wave

MAX_ORDER = 40
"""The highest order of a function."""

MAX_STATES = 100
"""The most functions, derivatives and generators together. The work grows with the fourth power of this."""

_GeneratorPlaces = dict[tuple[FuzzyFactor | None, Wave], int]
"""The state of the real part of each generator. If it has an imaginary part, that is the next state."""


@dataclass(frozen=True)
class OdeProblem:
    """As many `equations` as `functions`, and any number of `conditions`, each with one of `names`."""

    functions: tuple[str, ...]
    equations: tuple[DifferentialEquation, ...]
    conditions: tuple[LinearCondition, ...]
    names: tuple[str, ...]

    @cached_property
    def orders(self) -> tuple[int, ...]:
        """The highest derivative of each function."""
        highest = dict.fromkeys(self.functions, 0)
        for function, order in (key for equation in self.equations for key in equation.coefficients):
            highest[function] = max(highest[function], order)
        return tuple(highest.values())

    @cached_property
    def state(self) -> list[Derivative]:
        """The functions, each followed by its derivatives below its order."""
        pairs = zip(self.functions, self.orders, strict=True)
        return [Derivative(function, k) for function, order in pairs for k in range(order)]

    @property
    def state_by_order(self) -> list[Derivative]:
        """The same as users see it: all the functions first, then their first derivatives, and so on."""
        return sorted(self.state, key=lambda derivative: derivative.order)

    @cached_property
    def factors(self) -> list[FuzzyFactor]:
        """The fuzzy factors of the forcing, in the order written."""
        return [factor for equation in self.equations for factor in equation.forcing if factor]

    @cached_property
    def times(self) -> list[Scalar]:
        """The different times of the conditions, in rising order."""
        return sorted({observation.t for condition in self.conditions for observation in condition.weights})

    @property
    def has_crisp_forcing(self) -> bool:
        """Whether some forcing term has no fuzzy factor."""
        return any(None in equation.forcing for equation in self.equations)


def first_order_form(problem: OdeProblem) -> FirstOrderForm:
    """M, with the generators' starting values for each fuzzy factor and, last, for the crisp forcing."""
    _check_orders(problem)
    generators, size = _generators(problem)
    places = {derivative: at for at, derivative in enumerate(problem.state)}
    M = filled((size, size), 0, True)
    for (function, k), at in places.items():  # a derivative that is in the state is the next state
        if Derivative(function, k + 1) in places:
            M[at, at + 1] += 1
    M[np.cumsum(problem.orders) - 1] = _highest_derivatives(problem, places, generators, size)
    sources = filled((size - len(places), len(problem.factors) + 1), 0, True)
    for (factor, wave), at in generators.items():  # w_p' = λ w_p + w_(p−1), in real and imaginary parts
        a, b = wave.growth, wave.frequency
        parts = 2 if b else 1
        M[at : at + parts, at : at + parts] = [[a, -b], [b, a]] if b else a
        if wave.power:
            below = generators[factor, wave._replace(power=wave.power - 1)]
            for part in range(parts):
                M[at + part, below + part] += 1
        else:
            sources[at - len(places), problem.factors.index(factor) if factor else -1] += 1
    return FirstOrderForm(M, problem.orders, sources)


def _check_orders(problem: OdeProblem) -> None:
    count, names = len(problem.functions), ", ".join(problem.functions[:8])
    if len(problem.equations) != count:
        raise InputError(
            f"expected one differential equation for each function ({names}), got "
            f"{len(problem.equations)} for {count}."
        )
    for function, order in zip(problem.functions, problem.orders, strict=True):
        if not order:
            raise InputError(f"expected a derivative of {function}, but its terms cancel.")
        if order > MAX_ORDER:
            raise TooLargeError(f"The equation has order {order:,}, past the limit of {MAX_ORDER}.")


def _generators(problem: OdeProblem) -> tuple[_GeneratorPlaces, int]:
    """The place of each generator in the state, and the size of the whole state."""
    generators: _GeneratorPlaces = {}
    size = len(problem.state)
    for factor, signal in (pair for equation in problem.equations for pair in equation.forcing.items()):
        for wave, _, _ in signal.real_terms():
            for needed in (wave._replace(power=power) for power in range(wave.power + 1)):
                if (factor, needed) not in generators:
                    generators[factor, needed] = size
                    size += 2 if wave.frequency else 1
    if size > MAX_STATES:
        raise TooLargeError(
            f"The functions, their derivatives and the forcing terms make {size:,} states, past the limit of "
            f"{MAX_STATES}."
        )
    return generators, size


def _highest_derivatives(
    problem: OdeProblem, places: dict[Derivative, int], generators: _GeneratorPlaces, size: int
) -> Array:
    """A row for each function, which gives its highest derivative in terms of the state."""
    count = len(problem.functions)
    leading, rest = filled((count, count), 0, True), filled((count, size), 0, True)
    for row, (coefficients, forcing) in enumerate(problem.equations):
        for derivative, value in coefficients.items():
            if derivative in places:
                rest[row, places[derivative]] = -value
            else:
                leading[row, problem.functions.index(derivative.function)] = value
        for factor, signal in forcing.items():
            for wave, cosine, sine in signal.real_terms():
                at, parts = generators[factor, wave], [cosine, sine] if wave.frequency else [cosine]
                rest[row, at : at + len(parts)] = [part * math.factorial(wave.power) for part in parts]
    if (leading == np.eye(count, dtype=int)).all():
        return rest
    if len(pivot_columns(leading)) < count:
        raise InputError(
            "expected equations that can be solved for the highest derivative of each function. These tie "
            "the functions to each other without a derivative, so eliminate one function first."
        )
    return np.asarray(product(inverse(leading), rest))
