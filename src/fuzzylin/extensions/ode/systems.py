"""`solve_ode_system`: several linear differential equations, x' = A x + f(t)."""

import reprlib
from collections.abc import Iterable, Mapping
from fractions import Fraction

import numpy as np

from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.extensions.ode.arguments import (
    ForcingTerm,
    GivenConditions,
    GivenNumbers,
    checked_conditions,
    checked_forcing,
    condition_names,
)
from fuzzylin.extensions.ode.problem import MAX_STATES, OdeProblem
from fuzzylin.extensions.ode.trajectories import Trajectories, bands_of, best_path
from fuzzylin.numbers.frames import frame_of, is_frame
from fuzzylin.numbers.scalars import Array, Written
from fuzzylin.solution.arguments import Coefficients
from fuzzylin.solution.protocol import Levels
from fuzzylin.solution.solution import Solution
from fuzzylin.syntax.names import checked_names, position
from fuzzylin.syntax.ode.equations import Derivative, DifferentialEquation, Forcing
from fuzzylin.system.matrix import checked_matrix, working_matrix


def solve_ode_system(
    A: Coefficients,
    conditions: GivenConditions,
    *,
    forcing: Iterable[ForcingTerm] | Mapping[str, ForcingTerm] | None = None,
    variables: Iterable[str] | None = None,
    equations: Iterable[str | None] | None = None,
) -> "OdeSystemSolution":
    """The fuzzy set of functions that solve x' = A x + f(t).

    Parameters
    ----------
    A
        A square matrix of crisp numbers.
    conditions
        Any number of linear conditions, as text with one on each line, or as a list of texts such as
        ``"x(0) = (1, 2, 3)"`` and ``"x(0) - y(1) = 0"``. A pair ``("x(0)", value)`` takes any fuzzy number.
    forcing
        A term for each function, as for `solve_ode`; or a mapping from some functions' names to their terms.
    variables, equations
        The names of the functions, by default x1…, and of the conditions.

    Raises
    ------
    InputError
        If `A` is not square, a condition is not valid, or a forcing term is of another kind.

    Examples
    --------
    >>> X = solve_ode_system([[0, 1], [0, 0]], ["x(0) = (0, 1, 2)", "v(0) = 1"], variables=["x", "v"])
    >>> X.at(3).marginal("x")
    triangular(3, 4, 5)
    """
    if (
        variables is None
        and is_frame(A)
        and all(isinstance(column.header, str) for column in frame_of(A).columns)
    ):
        variables = frame_of(A).headers
    matrix = checked_matrix(A)
    count = matrix.shape[0]
    if matrix.shape[1] != count:
        raise InputError(f"A: expected a square matrix, got the shape {matrix.shape}.")
    if count > MAX_STATES:
        raise TooLargeError(f"There are {count:,} functions, past the limit of {MAX_STATES}.")
    given = [f"x{at + 1}" for at in range(count)] if variables is None else variables
    functions = checked_names(given, count, "variables")
    stated = []
    for function, row, own in zip(
        functions, working_matrix(matrix, True), _forcing(forcing, functions), strict=True
    ):
        terms = {Derivative(other, 0): -value for other, value in zip(functions, row, strict=True) if value}
        stated.append(DifferentialEquation({Derivative(function, 1): Fraction(1), **terms}, own))
    named = checked_conditions(conditions, functions)
    unnamed = tuple(condition for _, condition in named)
    return OdeSystemSolution(OdeProblem(functions, tuple(stated), unnamed, condition_names(named, equations)))


def _forcing(given: object, functions: tuple[str, ...]) -> list[Forcing]:
    terms: list[object] = [None] * len(functions)
    if isinstance(given, Mapping):
        places = {name: at for at, name in enumerate(functions)}
        for name, term in given.items():
            terms[position(name, places, "function")] = term
    elif given is not None:
        terms = list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    if len(terms) != len(functions):
        raise InputError(
            f"forcing: expected a list of {len(functions)} terms, one for each function, or a mapping from "
            f"names to terms, got {reprlib.repr(given)}."
        )
    return [checked_forcing(term, f"forcing of {name}") for name, term in zip(functions, terms, strict=True)]


class OdeSystemSolution(Trajectories):
    """A fuzzy set of paths through the space of states. `solve_ode_system` makes one. It is immutable."""

    _called = "An OdeSystemSolution"

    def at(self, t: Written) -> Solution:
        """The fuzzy set of states at one time, as a `Solution`. It is the same as `state`.

        Parameters
        ----------
        t
            The time.
        """
        return self.state(t)

    def ranges(self, times: GivenNumbers, levels: Levels = (0, 0.5, 1), *, derivative: int = 0) -> Array:
        """How far each function, or a derivative of each, can range.

        Parameters
        ----------
        times, levels
            One or several of each.
        derivative
            0 is the functions themselves.

        Returns
        -------
        array (levels, times, functions, 2)
            The least and the greatest value: ±inf if free, NaN above the height.
        """
        return bands_of(self, times, levels, derivative)

    def best(self, times: GivenNumbers, derivative: int = 0) -> Array | None:
        """The values of one solution whose membership is the height; None if there is none.

        Parameters
        ----------
        times
            One time, which gives an array (functions,), or several, which give an array (times, functions).
        derivative
            0 is the functions themselves.
        """
        path = best_path(self, times, derivative)
        return path if path is None or np.asarray(times).ndim else np.asarray(path[0])

    def __repr__(self) -> str:
        count = len(self.variables)
        return f"<Solution of a system of {count} ODE{'' if count == 1 else 's'} {self._verdict()}>"
