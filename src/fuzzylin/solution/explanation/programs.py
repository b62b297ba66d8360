"""A convex piece of a cut, lower ≤ M x ≤ upper, and the greatest value of quantities over it.

The dual solution of the program for the greatest c · x gives a multiplier y_i to each row, with

    c = Σ y_i M_i        and so        c · x ≤ Σ y_i · (upper_i if y_i > 0 else lower_i).
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense, stacked, unit_rows
from fuzzylin.engines.linalg.rational import product
from fuzzylin.engines.lp.proofs import ProvedOptimum, ProvingMaximizer
from fuzzylin.geometry.conditioning.bands import Bands
from fuzzylin.geometry.conditioning.frame import Objectives
from fuzzylin.geometry.optimization.interior import sides_of_moving_rows
from fuzzylin.numbers.scalars import Array, Scalar, filled, is_exact, one_in_kind
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.rows import bounded_variables
from fuzzylin.tolerances import CANCELLED, NEGLIGIBLE_COST, ROUNDING


@dataclass(frozen=True)
class Piece:
    """The rows lower ≤ matrix @ x ≤ upper, which `point` meets.

    The first rows come from the system's `equations`, given by index. The rest are bounds on the `variables`.
    `spreads` tells the scale of each row, or is 0. `left_out` are the equations that this piece does without.
    """

    matrix: Matrix
    lower: Array
    upper: Array
    spreads: Array
    equations: Array
    variables: Array
    point: Array
    left_out: tuple[int, ...] = ()

    def with_bounds(
        self, variables: Array, lower: Array, upper: Array, spreads: Array | None = None
    ) -> "Piece":
        """The piece with one more row for each of some variables."""
        rows = unit_rows(variables, len(self.point), is_exact(self.point))
        return replace(
            self,
            matrix=stacked(self.matrix, rows),
            lower=np.concatenate([self.lower, lower]),
            upper=np.concatenate([self.upper, upper]),
            spreads=np.concatenate([self.spreads, 0 * self.point[variables] if spreads is None else spreads]),
            variables=np.concatenate([self.variables, variables]),
        )

    def as_part_of(self, count: int, left_out: Iterable[int]) -> "Piece":
        """The same piece, numbered as part of a system of `count` equations, of which some are `left_out`."""
        rows = tuple(sorted(left_out))
        kept = np.setdiff1d(np.arange(count), rows) if len(rows) < count else np.arange(count)
        return replace(self, equations=kept[self.equations], left_out=rows)


def piece_of(family: Family, level: Scalar) -> Piece | None:
    """The whole cut of a family at a level; None if it is empty."""
    reached = family.reachable(level)
    if reached is None:
        return None
    problem, own_level, owners = family.section(reached)
    rows = problem.rows
    lower, upper = rows.column.cut(own_level) if problem.exact else rows.limits_at(own_level)
    point, spreads = rows.bands.frame.point(problem.optimum.point), np.maximum(*rows.column.reaches)
    return Piece(rows.matrix, lower, upper, spreads, owners, bounded_variables(family.system), point)


class Extreme(NamedTuple):
    """The greatest `value` of a quantity, the `rows` that bind, and a `point` that has it.

    If the value is inf or is only approached, `is_ray` is set, and `point` is a direction that leads to it.
    """

    value: Scalar
    point: Array
    is_ray: bool
    rows: Array


class End(NamedTuple):
    """The greatest `value` of a quantity, a `point` that has it, and the `multipliers` of some `rows`.

    If the value is inf there are no multipliers, and the point is a direction in which the quantity grows.
    """

    value: Scalar
    point: Array
    rows: Array
    multipliers: Array


class PieceProgram:
    """Maximises quantities over a piece, or over the piece without some of its rows."""

    def __init__(self, piece: Piece) -> None:
        self.piece, self.exact = piece, is_exact(piece.point)
        # A frame eliminates each row whose two limits are equal. A measurement may have equal limits at this
        # level, but `reach` must be able to drop it, so the frame is built from wider limits.
        is_closed_up = (piece.lower == piece.upper) & (piece.spreads > 0)
        reach = np.where(is_closed_up, piece.spreads, 0 * piece.spreads)
        typical = piece.lower - reach, piece.upper + reach
        bands = Bands(piece.matrix, *typical, piece.spreads, len(piece.equations), may_open=True)
        self._frame = bands.frame.restricted_at(piece.point, np.zeros(len(reach), dtype=bool))
        origin = filled(self._frame.dimension, 0, self.exact)
        sides = sides_of_moving_rows(self._frame, piece.lower, piece.upper).widened_to_contain(origin, 0)
        self._maximizer, self._limits = ProvingMaximizer(sides), sides.limits
        self._last: tuple[Array, Objectives] | None = None

    def greatest(self, quantities: Array) -> list[End]:
        """The upper end of each row of `quantities`, with its proof."""
        objectives, piece = self._frame.objectives(quantities), self.piece
        optima = self._maximizer.optima(as_dense(objectives.rows))
        multipliers, ends = self._multipliers(quantities, objectives.scales, optima), []
        for index, (optimum, own) in enumerate(zip(optima, multipliers, strict=True)):
            if objectives.loose[index] or optimum.value == np.inf:
                ends.append(End(np.inf, self._ray(quantities[index], optimum), optimum.sides[:0], own[:0]))
                continue
            rows = np.flatnonzero(own)
            terms = own[rows] * np.where(own[rows] > 0, piece.upper[rows], piece.lower[rows])
            value = one_in_kind(terms.sum(), self.exact)
            if not self.exact and abs(value) <= ROUNDING / 10 * abs(terms).sum():
                value = 0.0
            ends.append(End(value, self._frame.point(optimum.point), rows, own[rows]))
        return ends

    def reach(
        self,
        quantity: Array,
        is_open: Array | None = None,
        may_guess: bool = False,
    ) -> Extreme:
        """The optimum of one quantity, without its proof, if the rows of the mask `is_open` have no limits.

        With `may_guess`, the solver's answer may be returned unchecked, which is quicker. The caller must
        then ask `confirms_guesses`, which checks all such answers together.
        """
        if self._last is None or self._last[0] is not quantity:
            objective = self._frame.objectives(quantity[None])
            self._last = quantity, objective._replace(rows=as_dense(objective.rows))
        rows, is_loose = self._last[1].rows, self._last[1].loose[0]
        limits = self._limits if is_open is None else np.where(np.tile(is_open, 2), np.inf, self._limits)
        if may_guess and not is_loose and (guess := self._maximizer.guess(rows[0], limits)):
            return self._extreme(quantity, guess)
        (optimum,) = self._maximizer.optima(rows, limits)
        if is_loose or optimum.value == np.inf:
            return Extreme(np.inf, self._ray(quantity, optimum), True, optimum.sides[:0])
        return self._extreme(quantity, optimum)

    def confirms_guesses(self) -> bool:
        """Whether every answer that may have been a guess passes its check."""
        return self._maximizer.confirms_guesses()

    def _extreme(self, quantity: Array, optimum: ProvedOptimum) -> Extreme:
        point = self._frame.origin + product(self._frame.axes, optimum.point)
        return Extreme(
            one_in_kind(quantity @ point, self.exact), point, False, optimum.sides % len(self.piece.lower)
        )

    def _multipliers(self, quantities: Array, scales: Array, optima: list[ProvedOptimum]) -> Array:
        """A row of multipliers for each quantity, per unit of the rows as the user wrote them."""
        frame, count = self._frame, len(self.piece.lower)
        found = filled((len(quantities), count), 0, self.exact)
        for own, optimum, scale in zip(found, optima, scales, strict=True):
            is_real = optimum.weights > (0 if self.exact else NEGLIGIBLE_COST)
            sides, weights = optimum.sides[is_real], optimum.weights[is_real]
            signed = np.where(sides < count, -weights, weights)
            np.add.at(own, sides % count, scale * signed / frame.scales[sides % count])
        # The frame has eliminated some crisp rows. Their multipliers follow from c = Σ y_i M_i.
        basis = frame.basis
        solved = np.flatnonzero(frame.fixed[basis.rows])
        if solved.size:
            rest = quantities - product(frame.source.T, found.T).T
            if not self.exact:
                rest[abs(rest) <= CANCELLED * (abs(frame.source).T @ abs(found.T)).T] = 0
            found[:, basis.rows[solved]] += basis.weights(rest[:, basis.leading])[:, solved]
        return found

    def _ray(self, quantity: Array, optimum: ProvedOptimum) -> Array:
        """A direction of x in which the quantity grows without end."""
        lines = self._frame.lines
        if not (lines and lines.move(quantity[None])[0]):
            return np.asarray(self._frame.directions(optimum.point[None])[0])
        gains = product(lines.vectors, quantity)
        steepest = abs(gains).argmax()
        return np.asarray(lines.vectors[steepest] / gains[steepest])
