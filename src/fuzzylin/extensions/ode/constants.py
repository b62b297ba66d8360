"""The conditions of a differential equation as a fuzzy linear system in the constants of its solution.

A linear equation of order n has the general solution x(t) = c_1 x_1(t) + … + c_n x_n(t) + x_p(t), so each
condition is linear in the constants c (Gasilov, Amrahov and Fatullayev; see this package's `__init__.py`).
In c itself that system is often too ill-conditioned for floats. So `engines.ode.coordinates` changes to
other constants, the *coordinates*. In order, they are

    values of the independent conditions | free constants | fuzzy factors | 1, for the crisp forcing

A free constant is one that no condition involves, and a fuzzy factor is a fuzzy number that multiplies a
forcing term. The system is

    matrix @ coordinates = column

with an equation for each condition, and one that gives each fuzzy factor its value.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fuzzylin.engines.ode.coordinates import ConditionCoordinates, Sample
from fuzzylin.engines.ode.evaluation import Evaluator, FunctionDerivative
from fuzzylin.extensions.ode.problem import OdeProblem, first_order_form
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, fraction
from fuzzylin.syntax.names import unused_names
from fuzzylin.system.model import System


class Constants:
    """The system for the constants of one problem, and the functions as linear quantities of its unknowns.

    Attributes
    ----------
    matrix, column, names
        The coefficients of all the coordinates, the right-hand side and the name of each equation.
    centre
        The point from which the unknowns of `system` are counted.
    rank, are_independent
        How many of the conditions are independent, and whether all are.
    sizes
        For each coordinate but the last, a typical size, which is finite and above 0.
    radii
        For the same coordinates, how far each can lie from the centre. It is infinite for a free one.
    """

    def __init__(self, problem: OdeProblem) -> None:
        self.problem, order, count = problem, len(problem.state), len(problem.conditions)
        values = [condition.value for condition in problem.conditions]
        self.column = FuzzyColumn.of([*values, *(factor.number for factor in problem.factors)])
        self.names = [*problem.names, *unused_names("factor ", len(problem.factors), problem.names)]
        widths = _widths(self.column)
        self.coordinates = ConditionCoordinates(first_order_form(problem), _samples(problem), widths[:count])
        pivots, unknowns = self.coordinates.pivots, order + len(problem.factors)
        self.rank, self.are_independent = len(pivots), len(pivots) == count
        self.matrix = np.vstack([self.coordinates.matrix, np.eye(unknowns + 1)[order:-1]])

        # The unknowns are offsets from one crisp solution, the centre, which is evaluated with many digits.
        # So large growing modes cancel there and not in floats. If the conditions are independent, the
        # centre gives each of them the value in its core that is nearest to 0.
        self.centre = np.append(filled(unknowns, 0, True), fraction(1))
        if self.are_independent:
            for at, row in enumerate(pivots):
                low, high = map(fraction, values[row].in_kind(True).core)
                self.centre[at] = min(max(low, fraction(0)), high)
        self._centred = self.column
        if self.centre[:-1].any():
            shifts = dict(zip(pivots, self.centre, strict=False))
            self._centred = FuzzyColumn.of(
                number - shifts.get(row, 0) for row, number in enumerate(self.column)
            )

        # A coordinate that is not free equals the right-hand side of one equation, which gives its size.
        not_free = [*range(self.rank), *range(order, unknowns)]
        rows = [*pivots, *range(count, len(self.column))]
        self.sizes, self.radii = np.ones(unknowns), np.full(unknowns, np.inf)
        self.sizes[not_free] = widths[rows]
        self.radii[not_free] = abs(self._centred.corners).max(axis=0)[rows]

    @cached_property
    def system(self) -> System:
        """The equations for the unknowns: the coordinates less their centre.

        The last coordinate is an unknown, held at 1 by its bounds, only if a dependent condition involves it.
        Moving its term to the right would leave a rounding error where the solver expects an exact 0.
        """
        if not len(self.column):
            return System(np.zeros((1, len(self.sizes))), [0])
        if not self.matrix[:, -1].any():
            return System(self.matrix[:, :-1], self._centred, equations=self.names)
        bounds = [(-np.inf, np.inf)] * len(self.sizes) + [(1.0, 1.0)]
        variables = [*unused_names("c", len(self.sizes), ()), "forcing"]
        return System(self.matrix, self._centred, variables=variables, equations=self.names, bounds=bounds)

    def quantities(
        self, times: Sequence[Scalar], outputs: Sequence[FunctionDerivative]
    ) -> tuple[Array, Array]:
        """The weights and the values for which, at each time, output = value + weights · unknowns.

        An output is a function or one of its derivatives. The unknowns are those of `system`.
        """
        weights, values = self._evaluate(times, outputs)
        return weights[:, :, : self.system.shape[1]], values

    @cached_property
    def _evaluate(self) -> Evaluator:
        return Evaluator(self.coordinates, self.centre, np.append(self.radii, 0))

    @cached_property
    def uncentred(self) -> Evaluator:
        """An evaluator about 0 and not the centre. It gives weights for all coordinates, even crisp ones."""
        origin = np.append(filled(len(self.sizes), 0, True), fraction(1))
        return Evaluator(self.coordinates, origin, np.append(self.sizes, 0))


def _samples(problem: OdeProblem) -> list[list[Sample]]:
    places = {function: at for at, function in enumerate(problem.functions)}
    return [
        [Sample(weight, places[function], k, t) for (function, k, t), weight in condition.weights.items()]
        for condition in problem.conditions
    ]


def _widths(column: FuzzyColumn) -> Array:
    """The width of each right-hand side, by which the elimination divides its row when it picks pivots.

    A crisp number has the width 0, so it gets the least of the positive widths instead.
    """
    core_low, core_high = column.corners[1:3]
    widths = np.where(np.isfinite(core_high - core_low), core_high - core_low, 0) + column.reaches.sum(axis=0)
    return np.asarray(np.where(widths > 0, widths, widths[widths > 0].min(initial=1.0)))
