"""The core and the centroid of a marginal when all the sides that move are Gaussian.

At the level α = exp(−z² / 2), each Gaussian allows mean ± z · sd. That is linear in z, so the marginal is a
broken line in z, and can be traced like that of trapezoids. Working in z also avoids underflow: readings 40
standard deviations apart have a height of 0 in floats, but they still have a most possible value.

The centroid is ∫ width(α) · middle(α) dα / ∫ width(α) dα. It is taken over z, where dα = −z · α · dz, by
Gauss–Legendre quadrature on pieces that contain no bend.
"""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np

from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.curved import Curve, Curved
from fuzzylin.solution.problem import Problem
from fuzzylin.system.model import with_rhs

_DEPTH = 40  # Levels below exp(−40) times the height hold no area that floats could show.
_PIECES = 64  # The density changes so little over each of this many pieces that eight nodes integrate it.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(8)


class NearHeight:
    """A problem of Gaussians as one of trapezoids, over the levels that hold all the area.

    Its level t stands for `widest` − t · `span` standard deviations.
    """

    def __init__(self, problem: Problem) -> None:
        self._given = problem
        self.height = float(problem.height)

    @cached_property
    def least(self) -> float:
        """The z of the height: the standard deviations by which some reading must be off."""
        problem = self._given
        rows, gaussians = problem.rows, problem.column.gaussians
        if self.height == 1:
            return 0.0
        values = rows.matrix[gaussians] @ rows.bands.frame.point(problem.optimum.point)
        return float(rows.column.deviations(gaussians, values).max())

    @property
    def widest(self) -> float:
        """The z beyond which there is no area left."""
        return max(math.sqrt(self.least**2 + 2 * _DEPTH), self.least * (1 + 1e-6))

    @property
    def span(self) -> float:
        """How far z falls from the foot to the top of the trapezoids. It passes `least` on the way."""
        return min(2 * (self.widest - self.least), self.widest)

    @cached_property
    def problem(self) -> Problem:
        """The problem with a trapezoid for each Gaussian, and the support for each other number."""
        column = self._given.system.b
        corners, gaussians = column.corners[[0, 0, 3, 3]], column.gaussians
        widths = np.array([-self.widest, self.span - self.widest, self.widest - self.span, self.widest])
        corners[:, gaussians] = column.corners[1, gaussians] + widths[:, None] * column.reaches[0, gaussians]
        return Problem(with_rhs(self._given.system, FuzzyColumn(corners)), self._given.known_basis)


class GaussianMarginal(Curved):
    """A marginal whose core and centroid come from `straightened`, the same marginal of `near`."""

    def __init__(
        self, lower: Curve, upper: Curve, near: NearHeight, straightened: Callable[[], FuzzyNumber]
    ) -> None:
        super().__init__(lower, upper, near.height)
        self._near, self._straightened = near, straightened

    @cached_property
    def _straight(self) -> FuzzyNumber:
        return self._straightened()

    @property
    def core(self) -> tuple[float, float]:
        """The most possible values, even if the height is too small for floats."""
        return self.cut(self.height) if self.height else self._straight.core

    def centroid(self) -> float:
        """The integral in the module's docstring, taken about the middle of the core to keep digits."""
        near, straight = self._near, self._straight
        middle: float = sum(straight.core) / 2
        if not math.isfinite(middle):
            return middle
        values, levels = straight.breakpoints.T
        # The lower side runs up to the first highest breakpoint, and the upper side down from the last.
        apex, last = int(levels.argmax()), len(levels) - 1 - int(levels[::-1].argmax())
        # Split the levels where z² / 2 has grown by equal amounts, and also at every bend.
        even = np.sqrt(near.least**2 + np.linspace(0, 2 * _DEPTH, _PIECES))
        ends = np.union1d(levels, ((near.widest - even) / near.span).clip(0, straight.height))
        at = ends[:-1, None] + np.diff(ends)[:, None] * (_NODES + 1) / 2  # a row of nodes for each piece
        low = np.interp(at, levels[: apex + 1], values[: apex + 1]) - middle
        high = np.interp(at, levels[last:][::-1], values[last:][::-1]) - middle
        # With z = least + beyond, the density z · exp(−z² / 2) is taken relative to the height.
        beyond = (straight.height - at) * near.span
        density = (near.least + beyond) * np.exp(-beyond * (near.least + beyond / 2))
        areas = np.diff(ends)[:, None] * _WEIGHTS * density * (high - low)
        return float(middle + (areas * (high + low) / 2).sum() / areas.sum()) if areas.sum() > 0 else middle

    def __reduce__(self) -> tuple[type["GaussianMarginal"], tuple[object, ...]]:
        return GaussianMarginal, (*self.curves, self._near, self._straightened)
