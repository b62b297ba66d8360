"""Linear programs whose dual solution is wanted too, and whose limits may change from one to the next.

    maximise c · z   subject to   N z ≤ h        has the dual        minimise h · w,  Nᵀ w = c,  w ≥ 0

The weights w prove the optimum: c · z = w · N z ≤ w · h at every feasible z.
"""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.lp.certificates.checks import optimum_errors
from fuzzylin.engines.lp.dense.programs import DenseMaximizer
from fuzzylin.engines.lp.sides import Duals, Sides, unverified
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.tolerances import CHECKED_GAP, CHECKED_MISS

if TYPE_CHECKING:
    from fuzzylin.engines.lp.certificates.recession import Recession
    from fuzzylin.engines.lp.highs.model import Candidate, Model
    from fuzzylin.engines.lp.standard_form import Box

_BATCH = 64  # This many answers are checked together.


class ProvedOptimum(NamedTuple):
    """The greatest `value`, a `point` that has it, and the `weights` of the `sides` that prove it.

    If the value is inf, the point is a ray along which the objective grows, and there are no weights.
    """

    value: Scalar
    point: Array
    sides: Array
    weights: Array


class _UncheckedOptimum(NamedTuple):
    """An unchecked optimum, with the program that it belongs to."""

    objective: Array
    limits: Array
    optimum: ProvedOptimum


class ProvingMaximizer:
    """Maximises over one matrix, under limits that are known to hold a point. It belongs to one thread."""

    def __init__(self, sides: Sides) -> None:
        self._sides = sides
        self._guesses: list[_UncheckedOptimum] = []

    def optima(self, objectives: Array, limits: Array | None = None) -> list[ProvedOptimum]:
        """The optimum of each row of `objectives`, under `limits` if given, or else the sides' own."""
        sides = self._sides if limits is None else self._sides.changed(limits)
        if not sides.dimension:
            zero = filled(1, 0, sides.exact).tolist()[0]
            return [_without_weights(zero, objective) for objective in objectives]
        parts = (objectives[start : start + _BATCH] for start in range(0, len(objectives), _BATCH))
        # The dense method starts afresh under new limits, where HiGHS goes on from its last basis.
        is_dense = sides.is_dense and (limits is None or sides.exact)
        solve = self._by_dense_simplex if is_dense else self._by_highs
        return [optimum for part in parts for optimum in solve(sides, part)]

    def guess(self, objective: Array, limits: Array) -> ProvedOptimum | None:
        """HiGHS's unchecked optimum, which counts only after `confirms_guesses`.

        None if the program is dense, or if HiGHS finds no optimum.
        """
        if self._sides.is_dense or not self._sides.dimension:
            return None
        form = self._model.form
        box = form.box(limits)
        if not (proposal := self._model.solve(objective, box)):
            return None
        duals = form.duals(box, form.reduced_costs(objective[None], proposal.weights[None]))
        found = ProvedOptimum(float(objective @ proposal.point), proposal.point, duals.sides, duals.weights)
        self._guesses.append(_UncheckedOptimum(objective, limits, found))
        return found

    def confirms_guesses(self) -> bool:
        """Whether all the guesses since the last call pass their check, which is far cheaper in batches."""
        guesses, self._guesses = self._guesses, []
        if not guesses:
            return True
        loosest = np.max([limits for _, limits, _ in guesses], axis=0)
        batches = (guesses[start : start + _BATCH] for start in range(0, len(guesses), _BATCH))
        return all(self._are_optimal(batch, loosest) for batch in batches)

    def _are_optimal(self, guesses: list[_UncheckedOptimum], loosest: Array) -> bool:
        """Check guesses with different limits as one batch, under the `loosest` of those limits.

        A side that is tighter for one guess is taken out by Lagrangian relaxation. It must hold at the point,
        with no slack if it has a weight. Its normal times that weight is then subtracted from the objective.
        """
        sides = self._sides
        objectives, limits, optima = zip(*guesses, strict=True)
        points, weights = np.array([own.point for own in optima]), np.zeros((len(optima), len(loosest)))
        for own, row in zip(optima, weights, strict=True):
            row[own.sides] = own.weights
        values, own_limits = (sides.matrix @ points.T).T, np.array(limits)
        is_tighter = own_limits < loosest
        slacks = np.where(is_tighter, own_limits - np.hstack([-values, values]), 0)
        if slacks.min() < -CHECKED_MISS or (weights * abs(slacks)).sum(axis=1).max() > CHECKED_GAP:
            return False
        below, above = np.hsplit(weights * is_tighter, 2)
        costs = np.array(objectives) - (sides.matrix.T @ (above - below).T).T
        owners, rest = np.nonzero(weights * ~is_tighter)
        duals, levels = Duals(owners, rest, weights[owners, rest]), np.zeros(len(points))
        errors = optimum_errors(sides.changed(loosest), costs, levels, points, duals, self._recession.gain)
        return bool(errors.max() != np.inf)

    def _by_dense_simplex(self, sides: Sides, objectives: Array) -> list[ProvedOptimum]:
        maximizer = DenseMaximizer(sides)
        found, is_proved = maximizer.optima(objectives, filled(len(objectives), 0, sides.exact), None)
        optima = []
        for index, value in enumerate(found.values.tolist()):
            if not is_proved[index]:
                optima += self._by_highs(sides, objectives[index : index + 1])
            elif value == np.inf:
                optima.append(_without_weights(value, found.points[index]))
            else:
                # A basis lists positions among the closed sides. Higher numbers are artificial bounds.
                basis = found.starts[index]
                tight = maximizer.closed[basis[basis < len(maximizer.closed)]]
                weights = _combination(sides.normals(tight), objectives[index])
                optima.append(
                    ProvedOptimum(value, found.points[index], tight[weights > 0], weights[weights > 0])
                )
        return optima

    def _by_highs(self, sides: Sides, objectives: Array) -> list[ProvedOptimum]:
        box = self._model.form.box(sides.limits)
        proposals = [self._model.solve(objective, box) for objective in objectives]
        solved = [index for index, proposal in enumerate(proposals) if proposal]
        checked = self._checked(sides, box, objectives[solved], list(filter(None, proposals)))
        passed = dict(zip(solved, checked, strict=True))
        return [
            passed.get(index) or self._by_careful_runs(sides, box, objective)
            for index, objective in enumerate(objectives)
        ]

    def _checked(
        self, sides: Sides, box: "Box", objectives: Array, proposals: "list[Candidate]"
    ) -> list[ProvedOptimum | None]:
        """Each proposal as an optimum, or None if it fails its check."""
        if not proposals:
            return []
        form = self._model.form
        points, row_weights = (np.array(part) for part in zip(*proposals, strict=True))
        duals = form.duals(box, form.reduced_costs(objectives, row_weights))
        errors = optimum_errors(sides, objectives, np.zeros(len(points)), points, duals, self._recession.gain)
        return [
            ProvedOptimum(float(objectives[index] @ point), point, *duals.of(index))
            if errors[index] < np.inf
            else None
            for index, point in enumerate(points)
        ]

    def _by_careful_runs(self, sides: Sides, box: "Box", objective: Array) -> ProvedOptimum:
        """After a failed first try: look for a ray, and then take ever more careful proposals."""
        from fuzzylin.engines.lp.certificates.recession import Recession

        # Which sides are open decides the rays, so other limits need a search of their own.
        recession = self._recession if sides is self._sides else Recession(sides)
        if (ray := recession.ray(objective)) is not None:
            return _without_weights(np.inf, ray)
        for proposal in self._model.candidates(objective, box):
            if found := self._checked(sides, box, objective[None], [proposal])[0]:
                return found
        raise unverified()

    @cached_property
    def _model(self) -> "Model":
        from fuzzylin.engines.lp.highs.model import Model
        from fuzzylin.engines.lp.standard_form import StandardForm

        return Model(StandardForm(self._sides.matrix))

    @cached_property
    def _recession(self) -> "Recession":
        from fuzzylin.engines.lp.certificates.recession import Recession

        return Recession(self._sides)


def _without_weights(value: Scalar, point: Array) -> ProvedOptimum:
    return ProvedOptimum(value, point, np.zeros(0, dtype=int), point[:0])


def _combination(normals: Array, objective: Array) -> Array:
    """The weights with which independent normals add up to an objective that lies in their span."""
    if not len(normals):
        return objective[:0]
    basis = find_basis(normals)
    weights = 0 * normals[:, 0]
    weights[basis.rows] = basis.weights(objective[None, basis.leading])[0]
    return np.asarray(weights)
