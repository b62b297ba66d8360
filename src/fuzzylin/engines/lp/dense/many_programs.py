"""Thousands of small programs with the same normals, solved side by side by the dual simplex method.

    maximise t   subject to   normals @ z + slopes · t ≤ limits,   t ≤ cap

The programs differ in their limits and slopes. A *side* is one of the inequalities. A basis is a square
matrix whose rows are constraints that hold with equality, and a *place* is the position of a row in it.

Each program keeps the explicit inverse of its basis. The inverse times the limits of those rows is the point
(z, t), and the last row of the inverse holds their dual weights. One step of every program is then a few
operations on arrays: the most violated side enters, the ratio test picks the place that it takes, and the
inverse is updated (Chvátal, "Linear Programming", the revised dual simplex method).

In every array the last axis counts the programs. This engine only proposes, and its caller checks the
answers.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import DEPENDENT_ROWS, NO_WEIGHT, PASSED_IN_BATCH, PIVOT

OPEN = 1e100
"""The limit of an open side. Unlike inf, it can be multiplied by a weight of 0."""

# A place in a basis holds the number of a side, or else one of these marks. A free place has a value that may
# still move either way, a held place one that is fixed for good, and the cap place holds t ≤ cap.
_FREE, _HELD, _CAP = -1, -2, -3


class _Bases(NamedTuple):
    """For each program, the inverse (variables, places), and the side, limit and slope in each place."""

    inverses: Array
    sides: Array
    limits: Array
    slopes: Array

    def take(self, programs: Array) -> "_Bases":
        return _Bases(*(part.take(programs, axis=-1) for part in self))

    def points(self) -> Array:
        return np.asarray(np.einsum("ijb,jb->ib", self.inverses, self.limits))

    def pivot(self, places: Array, shares: Array) -> None:
        """Replace the row in each of `places` by the combination of the basis rows with these `shares`."""
        inverses, each = self.inverses, np.arange(len(places))
        column = inverses[:, places, each] / shares[places, each]
        for row, factor in zip(inverses, column, strict=True):  # One row at a time stays in the cache.
            row -= factor * shares
        inverses[:, places, each] = column


def _merged(groups: list[tuple[Array, _Bases]]) -> _Bases:
    """The bases of groups of programs, in the programs' order. Gathering is far quicker than scattering."""
    programs, bases = zip(*groups, strict=True)
    joined = _Bases(*(np.concatenate(parts, axis=-1) for parts in zip(*bases, strict=True)))
    return joined.take(np.argsort(np.concatenate(programs)))


class ManyPrograms:
    """`count` programs in `dimension` coordinates. A coordinate that no side moves stays at 0."""

    def __init__(self, dimension: int, count: int) -> None:
        self._size, self._count = dimension + 1, count

    @cached_property
    def _bases(self) -> _Bases:
        return _cold_start(self._size, self._count)

    @property
    def points(self) -> Array:
        """The coordinates, and then t."""
        return self._bases.points()

    @property
    def at_cap(self) -> Array:
        """Which programs have the constraint t ≤ cap in their basis, so that t equals the cap."""
        return np.asarray((self._bases.sides == _CAP).any(axis=0))

    @property
    def rays(self) -> Array:
        """For the programs that are at the cap, how the coordinates would move if the cap rose."""
        return np.asarray(np.einsum("ijb,jb->ib", self._bases.inverses[:-1], self._bases.sides == _CAP))

    @property
    def have_freedom(self) -> Array:
        """Which programs have a direction left that `hold` has not fixed."""
        return np.asarray((self._bases.sides == _FREE).any(axis=0))

    def moving(self, normals: Array) -> Array:
        """For each program, which of the sides can still change their values.

        It tests one generic direction, in which the k-th place moves by √(k + π) if it is free. Such steps
        are very unlikely to cancel in a side that depends on any free place.
        """
        bases = self._bases
        generic = np.sqrt(np.arange(len(bases.sides)) + np.pi)[:, None] * (bases.sides == _FREE)
        direction = np.einsum("ijb,jb->ib", bases.inverses[:-1], generic)
        return np.asarray(abs(normals @ direction) > DEPENDENT_ROWS * abs(direction).max(axis=0, initial=0))

    def maximise(
        self,
        normals: Array,
        limits: Array,
        slopes: Array,
        cap: float,
        *,
        floor: float = -np.inf,
        among: Array | None = None,
    ) -> tuple[Array, Array]:
        """Solve the programs, or those of the mask `among`. One stops once its t is below `floor`.

        Returns the dual weights of the sides, and a mask of the programs that found no optimum. For an
        infeasible one, the weights are a Farkas certificate. Each call starts from the bases of the last.
        """
        bases = self._bases
        bases.limits[bases.sides == _CAP] = cap
        weights, failed = np.zeros(limits.shape), np.zeros(limits.shape[1], dtype=bool)
        running, finished = np.arange(len(failed)), list[tuple[Array, _Bases]]()
        for steps_left in reversed(range(20 + 6 * len(bases.sides))):
            points, each = bases.points(), np.arange(len(running))
            excess = normals @ points[:-1]
            excess += slopes * points[-1]
            excess -= limits
            goes_on = (excess.max(axis=0, initial=0) > PASSED_IN_BATCH) & (points[-1] >= floor)
            if among is not None:
                goes_on &= among[running]
            if not steps_left:
                failed[running[goes_on]] = True
            goes_on &= ~failed[running]
            if not goes_on.all():
                finished.append((running[~goes_on], bases.take(np.flatnonzero(~goes_on))))
                kept = np.flatnonzero(goes_on)
                running, bases, each = running[kept], bases.take(kept), each[: len(kept)]
                limits, slopes, excess = (part.take(kept, axis=1) for part in (limits, slopes, excess))
            if not running.size:
                break
            entering = excess.argmax(axis=0)
            row = np.vstack([normals.T[:, entering], slopes[entering, each]])
            shares = np.einsum("ib,ijb->jb", row, bases.inverses)
            places, is_infeasible = _leaving(bases, shares)
            if is_infeasible.any():
                # The entering side and the basic ones contradict each other. Record the weights that show it,
                # and make these programs' pivot one that leaves the inverse as it is.
                infeasible = running[is_infeasible]
                _copy_weights(weights, infeasible, bases.sides[:, is_infeasible], -shares[:, is_infeasible])
                weights[entering[is_infeasible], infeasible], failed[infeasible] = 1, True
                shares[:, is_infeasible] = np.eye(len(shares))[:, places[is_infeasible]]
            bases.pivot(places, shares)
            bases.sides[places, each], bases.slopes[places, each] = entering, row[-1]
            bases.limits[places, each] = limits[entering, each]
        whole = self._bases = _merged(finished)
        solved = np.flatnonzero(~failed)
        _copy_weights(weights, solved, whole.sides[:, solved], whole.inverses[-1][:, solved])
        return weights, failed

    def hold(self) -> None:
        """Fix for good the sides that have a dual weight, and free the others at their present values.

        By complementary slackness, a side with a dual weight is tight at every optimum. So the next call of
        `maximise` can choose among the optima of the last one.
        """
        bases, each = self._bases, np.arange(self._bases.sides.shape[1])
        levels = np.einsum("jb,jb->b", bases.inverses[-1], bases.limits)
        weights = np.where((bases.sides >= 0) | (bases.sides == _CAP), bases.inverses[-1], 0)
        places = weights.argmax(axis=0)
        is_held = (weights > DEPENDENT_ROWS * weights[places, each]) | (bases.sides == _HELD)
        # At a fixed t the heaviest side depends on the other held ones, so the cap can take its place.
        shares = bases.inverses[-1].copy()
        shares[places, each] += shares[places, each] == 0  # A share is 0 only if the program has failed.
        bases.pivot(places, shares)
        # Move t into the limits of the other rows, and put t ≤ level in the cap's place.
        bases.limits[:] -= bases.slopes * levels
        bases.sides[:], bases.slopes[:] = np.where(is_held, _HELD, _FREE), 0
        bases.inverses[:, places, each], bases.inverses[-1] = 0, 0
        bases.inverses[-1, places, each] = bases.slopes[places, each] = 1
        bases.sides[places, each], bases.limits[places, each] = _CAP, levels


def _cold_start(size: int, count: int) -> _Bases:
    """The identity as each program's basis: every coordinate is free and at 0, and t is at the cap."""
    inverses, sides = np.zeros((size, size, count)), np.full((size, count), _FREE)
    inverses[np.arange(size), np.arange(size)], sides[-1] = 1, _CAP
    return _Bases(inverses, sides, np.zeros((size, count)), (sides == _CAP).astype(float))


def _leaving(bases: _Bases, shares: Array) -> tuple[Array, Array]:
    """The ratio test: the place whose weight reaches 0 first, and a mask of the programs that have none.

    `shares` expresses the entering row in the rows of the basis. The least weight / share is found as the
    greatest share / weight. A free place has the weight 0 and may leave in either direction.
    """
    is_free = bases.sides == _FREE
    sizes = abs(shares)
    pivots = np.where(is_free, sizes, shares)
    pivots[(pivots <= PIVOT * sizes.max(axis=0)) | (bases.sides == _HELD)] = 0
    scores = pivots / np.where(is_free, NO_WEIGHT / 1000, bases.inverses[-1].clip(0) + NO_WEIGHT)
    return scores.argmax(axis=0), np.asarray(~scores.any(axis=0))


def _copy_weights(weights: Array, programs: Array, sides: Array, values: Array) -> None:
    """Copy the weights of the places that hold sides, except those that are only rounding."""
    places, at = np.nonzero((sides >= 0) & (values > NO_WEIGHT * values.max(axis=0, initial=0)))
    weights[sides[places, at], programs[at]] = values[places, at]
