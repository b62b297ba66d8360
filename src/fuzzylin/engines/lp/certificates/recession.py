"""How far an objective can grow from a feasible point: programs in the move d away from it.

    ray:    maximise c · d   subject to   G d ≤ 0,  −1 ≤ d ≤ 1
    gain:   maximise c · d   subject to   G d ≤ move_limits

The first searches the recession cone: a positive value proves that the objective is unbounded. The second
bounds how much tiny reduced costs c can add to an optimum, when `checks` cannot tell from the known ranges.
"""

from collections.abc import Iterator
from functools import cached_property, partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.matrices import Sparse
from fuzzylin.engines.linalg.scaling import equilibrated
from fuzzylin.engines.lp.certificates.checks import are_rays, optimum_errors
from fuzzylin.engines.lp.highs.model import Model
from fuzzylin.engines.lp.sides import Sides, unverified
from fuzzylin.engines.lp.standard_form import StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import NEGLIGIBLE_COST

# The check of a gain may need a gain in turn, for costs that are twelve decades smaller. It nests this deep.
_DEPTH = 3
# So many proposals are tried for a gain. The number is halved at each depth, since the work multiplies.
_MOST_PROPOSALS = 4


class _ScaledProgram(NamedTuple):
    """The scaled rows followed by the identity, the divisors of rows and of columns, and the model."""

    matrix: Sparse
    rows: Array
    columns: Array
    model: Model


class Recession:
    """The two programs for one set of sides. It belongs to one thread.

    Along a chain, a move may grow exponentially, far past the sizes that the limits suggest. So the matrix is
    scaled here by its entries alone.
    """

    def __init__(self, sides: Sides) -> None:
        self._sides = sides

    def ray(self, objective: Array) -> Array | None:
        """A ray of the sides along which the objective grows; None if there is none."""
        columns = self._program.columns
        costs = objective / columns
        costs /= abs(costs).max() or 1
        cone = np.where(np.isfinite(self._sides.limits), 0, np.inf)
        for ray, _ in self._best_moves(costs, self._in_cube(cone, 1)):
            # A true ray reaches the cube that confines the search.
            if abs(ray).max() < 0.5 or costs @ ray <= NEGLIGIBLE_COST * (1 + abs(costs) @ abs(ray)):
                return None
            direction = np.where(abs(ray) > NEGLIGIBLE_COST / 10, ray / columns, 0)
            direction /= abs(direction).max()
            if are_rays(self._sides, direction[None])[0]:
                return np.asarray(direction)
        raise unverified()

    def gain(self, objective: Array, move_limits: Array) -> float:
        """The greatest objective of a move that goes at most so far toward each side; inf if not proved."""
        _, rows, columns, _ = self._program
        return self._gain(objective / columns, self._in_cube(move_limits / np.tile(rows, 2), np.inf))

    def _gain(self, costs: Array, limits: Array, depth: int = 0) -> float:
        if depth == _DEPTH:
            return np.inf
        # The costs are tiny and the moves huge. Scaling them in opposite ways keeps the value as it is.
        unit = abs(costs).max()
        moves = self._best_moves(costs / unit, limits * unit, depth, _MOST_PROPOSALS >> depth)
        return next((float(costs @ move / unit + error) for move, error in moves), np.inf)

    def _in_cube(self, limits: Array, half_width: float) -> Array:
        """The limits of the sides, followed by those of the identity's rows: |d| ≤ half_width."""
        return np.hstack([limits.reshape(2, -1), np.full((2, self._sides.dimension), half_width)]).ravel()

    def _best_moves(
        self, costs: Array, limits: Array, depth: int = 0, most: int | None = None
    ) -> Iterator[tuple[Array, float]]:
        """Of the first `most` proposals, the optima that pass their check, with their errors."""
        matrix, _, _, model = self._program
        sides, box = Sides(matrix, limits, np.zeros(len(limits))), model.form.box(limits)
        for move, weights in islice(model.candidates(costs, box), most):
            duals = model.form.duals(box, model.form.reduced_costs(costs[None], weights[None]))
            further = partial(self._gain, depth=depth + 1)
            error = optimum_errors(sides, costs[None], np.zeros(1), move[None], duals, further)[0]
            if error < np.inf:
                yield move, error

    @cached_property
    def _program(self) -> _ScaledProgram:
        matrix, rows, columns = equilibrated(sparse.csr_array(self._sides.matrix))
        matrix = sparse.csr_array(sparse.vstack([matrix, sparse.identity(len(columns))]))
        return _ScaledProgram(matrix, rows, columns, Model(StandardForm(matrix)))
