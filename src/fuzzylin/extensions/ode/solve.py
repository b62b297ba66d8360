"""`solve_ode`: one linear differential equation, a_n x⁽ⁿ⁾ + … + a_1 x' + a_0 x = f(t)."""

import reprlib
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, overload

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.extensions.ode.arguments import (
    ForcingTerm,
    GivenConditions,
    GivenNumbers,
    checked_conditions,
    checked_forcing,
    checked_time,
    condition_names,
)
from fuzzylin.extensions.ode.problem import OdeProblem
from fuzzylin.extensions.ode.trajectories import Trajectories, bands_of, best_path
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, Written, finite, fraction, number_array
from fuzzylin.solution.protocol import Levels
from fuzzylin.syntax.ode.conditions import LinearCondition
from fuzzylin.syntax.ode.equations import Derivative, DifferentialEquation


class Condition(NamedTuple):
    """The `derivative` of the unknown function at time `t` is `value`."""

    t: Scalar
    derivative: int
    value: FuzzyNumber


def solve_ode(
    coefficients: GivenNumbers,
    conditions: GivenConditions,
    *,
    forcing: ForcingTerm = None,
    variable: str = "x",
    equations: Iterable[str | None] | None = None,
) -> "OdeSolution":
    """The fuzzy set of functions that solve a_n x⁽ⁿ⁾ + … + a_1 x' + a_0 x = f(t).

    Parameters
    ----------
    coefficients
        From a_n down to a_0.
    conditions
        Any number of them. Each is (t, derivative, value), or text such as ``"x(0) + 2x'(0) = (1, 2, 3)"``.
        A function's membership is the least that it has in any.
    forcing
        f(t), as text such as ``"t + (1, 2, 3) sin(2t)"``: sums of products of polynomials, exponentials,
        sines and cosines. Each fuzzy factor is one more unknown constant. A number is a constant forcing.
    variable, equations
        The names of the function and of the conditions.

    Raises
    ------
    InputError
        If a coefficient or a condition is not valid, or the forcing is of another kind.

    Examples
    --------
    >>> x = solve_ode([1, 0, 0], [(0, 0, (0, 1, 2)), (0, 1, (-1, 0, 2))])
    >>> x.at(3)
    triangular(-3, 1, 8)
    >>> solve_ode([1, 0], ["x(0) = 0"], forcing="(1, 2, 3) t").at(2)
    triangular(2, 4, 6)
    """
    name = str(variable)
    rising = enumerate(reversed(_checked_coefficients(coefficients)))
    terms = {Derivative(name, order): value for order, value in rising if value}
    equation = DifferentialEquation(terms, checked_forcing(forcing, "forcing"))
    named = checked_conditions(conditions, (name,))
    stated = tuple(condition for _, condition in named)
    return OdeSolution(OdeProblem((name,), (equation,), stated, condition_names(named, equations)))


class OdeSolution(Trajectories):
    """A fuzzy set of functions of time. `solve_ode` makes one. It is immutable."""

    _called = "An OdeSolution"

    @property
    def variable(self) -> str:
        """The name of the unknown function."""
        return self.variables[0]

    @property
    def coefficients(self) -> tuple[Fraction, ...]:
        """The coefficients, highest derivative first."""
        terms = self._problem.equations[0].coefficients
        return tuple(terms.get(Derivative(self.variable, k), Fraction(0)) for k in range(self.order, -1, -1))

    @property
    def conditions(self) -> tuple[Condition | LinearCondition, ...]:
        """The conditions: (t, derivative, value) for one value, and (weights, value) for a combination."""
        return tuple(
            Condition(alone.t, alone.derivative, condition.value) if (alone := condition.alone) else condition
            for condition in self._problem.conditions
        )

    def at(self, t: Written, derivative: int = 0) -> FuzzyNumber:
        """The fuzzy value of the function, or of a derivative, at one time. It is unbounded if left free.

        Parameters
        ----------
        t, derivative
            The time, and which derivative; 0 is the function itself.

        Raises
        ------
        InputError
            If the solution is empty.
        """
        weights, values = self._constants.quantities([checked_time(t, "t")], self._every_function(derivative))
        if self.is_empty:
            conflict = self.conflict()
            names = ", ".join(conflict.equations[:8]) if conflict else "the conditions"
            raise InputError(f"There is no value, because the solution is empty: no function meets {names}.")
        return self._solution.marginal(weights[0, 0]) + float(values[0, 0])

    def ranges(self, times: GivenNumbers, levels: Levels = (0, 0.5, 1), *, derivative: int = 0) -> Array:
        """How far the function, or a derivative, can range.

        Parameters
        ----------
        times, levels
            One or several of each.
        derivative
            0 is the function itself.

        Returns
        -------
        array (levels, times, 2)
            The least and the greatest value: ±inf if free, NaN above the height.
        """
        return bands_of(self, times, levels, derivative)[:, :, 0]

    @overload
    def best(self, times: Scalar, derivative: int = 0) -> float | None: ...

    @overload
    def best(self, times: Array | Sequence[Scalar], derivative: int = 0) -> Array | None: ...

    def best(self, times: GivenNumbers, derivative: int = 0) -> Array | float | None:
        """The values of one function whose membership is the height; None if the solution is empty.

        Parameters
        ----------
        times
            One time or several. The answer has the same form.
        derivative
            0 is the function itself.
        """
        path = best_path(self, times, derivative)
        if path is None:
            return None
        return path[:, 0] if np.asarray(times).ndim else float(path[0, 0])

    def __repr__(self) -> str:
        return f"<Solution of an ODE of order {self.order} {self._verdict()}>"


def _checked_coefficients(coefficients: object) -> list[Fraction]:
    array = number_array(coefficients, "coefficients")
    if array.ndim != 1 or len(array) < 2 or not finite(array).all():
        raise InputError(
            "coefficients: expected two or more finite crisp numbers, highest derivative first, "
            f"got {reprlib.repr(coefficients)}."
        )
    if array[0] == 0:
        raise InputError("coefficients: expected the first, of the highest derivative, not to be 0, got 0.")
    return [fraction(value) for value in array.tolist()]
