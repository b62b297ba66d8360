"""The linear programs of many right-hand sides at once, in the coordinates of their shared frame.

    height:   maximise α       subject to   G x ≤ limits − α · slopes,   α ≤ 1
    range:    maximise q · x   subject to   G x ≤ limits − α · slopes,   at a given α

G has a row for each finite side. The first program gives the greatest value of the membership in formula (5)
of Gasilov, Fatullayev and Amrahov. An engine proposes the answers, and `BatchChecks` proves them in the
user's own units. What it cannot prove is left for the general methods.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.lp.certificates.checks import BatchChecks
from fuzzylin.engines.lp.dense.many_programs import OPEN, ManyPrograms
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.sweep.frame import SharedFrame
from fuzzylin.tolerances import CHECKED_TERMS, CLEAR_MARGIN, NEGLIGIBLE_COST

# The program of a range stops this far out in z. If it gets there, a ray must prove the range unbounded.
_FAR = 1e7
_NEARLY_ONE = 1 - 10 * CHECKED_TERMS  # A level above this differs from 1 only by rounding.


class Heights(NamedTuple):
    """The highest levels, and the dual weight of each side of the frame.

    A level is −inf where there is no solution, and NaN where the answer is not proved.
    """

    levels: Array
    weights: Array


class Batch:
    """The programs of some right-hand sides. In every array, the last axis counts those.

    `corners` is an array (4, rows of the frame, right-hand sides). The sides are straight, so they can be
    continued below the level 0. There is no solution below the level `floor`: it is 0, or −inf for Gaussians.
    """

    def __init__(self, frame: SharedFrame, corners: Array, floor: float) -> None:
        self.frame, self.corners, self.floor = frame, corners, floor
        self.origins = frame.origins(corners)
        # A lower side runs from corner 0 up to corner 1, and an upper side from corner 3 up to corner 2.
        feet = corners[3 * frame.is_upper, frame.rows]
        self.is_open = np.isinf(feet)
        with np.errstate(invalid="ignore"):
            self.slopes = abs(feet - corners[1 + frame.is_upper, frame.rows])
        self.limits = frame.signs[:, None] * feet
        if self.is_open.any():
            self.limits[self.is_open], self.slopes[self.is_open] = OPEN, 0
        self.checks = BatchChecks(frame.shared_rows, self.limits, self.slopes, corners[0, frame.crisp])
        self.programs = ManyPrograms(frame.dimension, corners.shape[2])

    def only(self, chosen: Array) -> "Batch":
        """The batch of some of the right-hand sides, which are given in rising order."""
        if len(chosen) == self.corners.shape[2]:
            return self
        return Batch(self.frame, self.corners.take(chosen, axis=2), self.floor)

    def in_frame(self, limits: Array) -> Array:
        """Limits of the sides in x, as limits of their unit normals in z."""
        sides = self.frame.sides
        return np.asarray((limits - sides.source @ self.origins) / sides.scales)

    def points(self, coordinates: Array) -> Array:
        """The points x that have these coordinates z."""
        return np.asarray(self.origins + self.frame.axes @ coordinates)

    def heights(self) -> Heights:
        """The heights by the simplex method. It leaves `programs` at their optima, to break ties from."""
        sides = self.frame.sides
        limits, slopes = self.in_frame(self.limits), self.slopes / sides.scales
        weights, _ = self.programs.maximise(
            sides.matrix, limits, slopes, 1, floor=self.floor - 2 * CLEAR_MARGIN
        )
        found = self.programs.points
        return self.checked(self.points(found[:-1]), found[-1], weights / sides.scales)

    def checked(self, points: Array, levels: Array, weights: Array) -> Heights:
        """The proposed levels, as far as the points and the weights of the user's sides prove them."""
        levels = np.where(levels > _NEARLY_ONE, 1, levels)
        is_highest, is_empty = self.checks.highest_levels(points, levels, weights, max(self.floor, -OPEN))
        return Heights(np.where(is_empty, -np.inf, np.where(is_highest, levels, np.nan)), weights)

    def greatest(self, quantity: Array, levels: Array) -> Array:
        """The greatest values of quantity · x, at levels that hold a point. NaN where not proved."""
        frame, sides, count = self.frame, self.frame.sides, len(levels)
        objective = quantity @ frame.axes
        length = float(np.linalg.norm(objective))
        if not length:  # The crisp equations fix the quantity.
            return np.asarray(quantity @ self.origins)
        # The engine maximises t. So one more side, the only one with a slope, keeps t below the objective.
        normals = np.vstack([sides.matrix, -objective / length])
        limits = np.vstack([self.in_frame(self.limits - levels * self.slopes), np.zeros(count)])
        slopes = np.zeros(limits.shape)
        slopes[-1] = 1
        programs = ManyPrograms(frame.dimension, count)
        weights, _ = programs.maximise(normals, limits, slopes, _FAR)
        points = self.points(programs.points[:-1])
        is_proved = self.checks.are_greatest(objective / length, points, levels, weights[:-1] / sides.scales)
        values = np.where(is_proved, quantity @ points, np.nan)
        if (at_cap := programs.at_cap).any():
            # A true ray gains `length` for each unit of t. Asking for half of that allows for rounding.
            rays = programs.rays
            rays[abs(rays) <= NEGLIGIBLE_COST * abs(rays).max(axis=0)] = 0
            is_unbounded = at_cap & self.checks.are_rays(rays, self.is_open) & (objective @ rays > length / 2)
            values[is_unbounded] = np.inf
        return values
