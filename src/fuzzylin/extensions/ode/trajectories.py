"""What the solution of one differential equation and that of a system have in common."""

# ruff: noqa: SLF001 (the functions below the class are its interface for the views)

from collections.abc import Sequence

import numpy as np

from fuzzylin.engines.ode.evaluation import FunctionDerivative
from fuzzylin.extensions.ode.arguments import checked_derivative, checked_time, checked_times
from fuzzylin.extensions.ode.constants import Constants
from fuzzylin.extensions.ode.problem import OdeProblem
from fuzzylin.extensions.ode.states import state_system
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.scalars import Array, Written, checked_levels
from fuzzylin.solution.diagnosis.conflict import Conflict
from fuzzylin.solution.protocol import Levels
from fuzzylin.solution.questions.ranges import ranges
from fuzzylin.solution.solution import Solution, problem_of, solve
from fuzzylin.syntax.output.display import displayed


class Trajectories(Immutable):
    """A fuzzy set of functions of time. The membership of each is the least that it has in any condition."""

    def __init__(self, problem: OdeProblem) -> None:
        self._problem = problem
        self._constants = Constants(problem)
        self._solution = solve(self._constants.system)

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the unknown functions."""
        return self._problem.functions

    @property
    def equations(self) -> tuple[str, ...]:
        """The names of the conditions."""
        return self._problem.names

    @property
    def order(self) -> int:
        """The number of constants in the general solution: the sum of the functions' orders."""
        return len(self._problem.state)

    @property
    def rank(self) -> int:
        """How many of the conditions are independent. Below the order, some solutions are left free."""
        return self._constants.rank

    @property
    def is_empty(self) -> bool:
        """Whether no solution of the equations meets the supports of all the conditions."""
        return self._solution.is_empty

    @property
    def height(self) -> float:
        """The largest membership of any solution; 0 if there is none."""
        return float(self._solution.height)

    def conflict(self) -> Conflict | None:
        """An irreducible set of conditions and fuzzy factors that explains a height below 1; None at 1."""
        return self._solution.conflict()

    def state(self, t: Written) -> Solution:
        """The fuzzy set of states at one time, on which every question of a `Solution` works.

        Its first unknowns are the functions. Next come their derivatives below their orders, such as `x'`,
        and then `f1`, `f2`, … for the fuzzy factors of the forcing.

        If some solutions have decayed so much faster than others that floats cannot trace the state back to
        the conditions, the constants `c1`, `c2`, … of the general solution follow as further unknowns.

        Parameters
        ----------
        t
            The time.
        """
        return solve(state_system(self._constants, checked_time(t, "t")))

    def _ranges(self, times: object, levels: Levels, outputs: Sequence[FunctionDerivative]) -> Array:
        """An array (levels, times, outputs, 2)."""
        checked = checked_levels(levels)
        weights, values = self._constants.quantities(checked_times(times), outputs)
        found = ranges(problem_of(self._solution), weights.reshape(-1, weights.shape[2]), checked)
        return np.asarray(found.reshape(len(checked), *values.shape, 2) + values[:, :, None])

    def _best(self, times: object, outputs: Sequence[FunctionDerivative]) -> Array | None:
        """An array (times, outputs). The constants that no condition fixes are 0."""
        weights, values = self._constants.quantities(checked_times(times), outputs)
        if self._solution.best is None:
            return None
        weights[:, :, self.rank : self.order] = 0
        return np.asarray(values + weights @ self._solution.best)

    def _every_function(self, derivative: object) -> list[FunctionDerivative]:
        order = checked_derivative(derivative, "derivative")
        return [(function, order) for function in range(len(self.variables))]

    def _verdict(self) -> str:
        """The end of a repr, such as "with 2 conditions: height 1"."""
        count, free = len(self.equations), self.order - self.rank
        verdict = "empty" if self.is_empty else f"height {displayed(self.height)}"
        if free and not self.is_empty:
            verdict += f", {free} free constant{'' if free == 1 else 's'}"
        return f"with {count} condition{'' if count == 1 else 's'}: {verdict}"

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self._problem,)


def problem_behind(solution: Trajectories) -> OdeProblem:
    """The equations and the conditions that were solved."""
    return solution._problem


def rates_of(solution: Trajectories) -> Array:
    """The complex λ of each mode e^(λt), those of the forcing included."""
    return solution._constants.coordinates.modes.rates


def bands_of(solution: Trajectories, times: object, levels: Levels, derivative: int = 0) -> Array:
    """The ranges of every function, as an array (levels, times, functions, 2)."""
    return solution._ranges(times, levels, solution._every_function(derivative))


def best_path(solution: Trajectories, times: object, derivative: int = 0) -> Array | None:
    """The best solution as an array (times, functions); None if there is none."""
    return solution._best(times, solution._every_function(derivative))
