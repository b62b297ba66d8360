"""Membership curves as points that can be drawn."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.views.scene.scene import Columns, Scene, framed

_SAMPLES = 65
_JUST_ABOVE = 1e-9


class MembershipCurve(NamedTuple):
    """Rising levels, and the two ends of the cut at each, which may be infinite."""

    levels: Array
    lows: Array
    highs: Array

    @property
    def is_open(self) -> tuple[bool, bool]:
        """Whether even the highest cut is unbounded, to the left and to the right."""
        return bool(np.isinf(self.lows[-1])), bool(np.isinf(self.highs[-1]))

    def limits(self, centre: float = 0.0, unit: float = 0.0, has_bell: bool = False) -> list[float]:
        """Axis limits that show it. `centre` and `unit` serve where it has no position or no width."""
        ends = np.column_stack([self.lows, self.highs])
        seen = ends[np.isfinite(ends)] if np.isfinite(ends).any() else np.array([centre])
        body = ends[(self.levels > 0)[:, None] & np.isfinite(ends)]
        # A Gaussian's support is far wider than its other cuts, and would squeeze them into a sliver.
        if has_bell and body.size and (width := np.ptp(body)):
            seen = seen[(body.min() - width <= seen) & (seen <= body.max() + width)]
        unit = unit or np.ptp(seen) or abs(seen).max() / 4 or 1.0
        return framed(seen.min(), seen.max(), unit, self.is_open)

    def path(self, limits: list[float]) -> Array:
        """Rows of (value, level) from level 0 back to level 0. An infinite end lies well past the limits."""
        reach = limits[1] - limits[0]
        values = np.concatenate([self.lows, self.highs[::-1]]).clip(limits[0] - reach, limits[1] + reach)
        return np.column_stack([values, np.concatenate([self.levels, self.levels[::-1]])])


def curve_of(number: FuzzyNumber, samples: int = _SAMPLES) -> MembershipCurve:
    """A number's true corners, or samples if its sides are curved."""
    levels = _corner_levels(number) if isinstance(number, Polygonal) else number.height * _shares(samples)
    ends = np.array([number.cut(level) for level in levels], dtype=float)
    return MembershipCurve(np.array(levels, dtype=float), ends[:, 0], ends[:, 1])


def _corner_levels(number: Polygonal) -> Sequence[Scalar]:
    """The levels of a number's corners. Where a side jumps, a level just above the jump is added."""
    jumps = {at for levels, _ in number.given_sides for at, after in pairwise(levels) if at == after}
    return sorted([*number.levels, *(min(at + _JUST_ABOVE, number.height) for at in jumps)])


def marginal_curves(scene: Scene, columns: Columns, samples: int = _SAMPLES) -> list[MembershipCurve]:
    """The curve of each column of a solution that is not empty."""
    solution = scene.solution
    system = solution.system
    if solution.has_height and not (
        system.b.curved_rows or system.fuzzy_coefficients or system.ratio_readings
    ):
        return [curve_of(solution.marginal(column)) for column in columns]
    levels = scene.levels(_shares(samples))
    ends = scene.ranges(levels, columns)
    return [
        MembershipCurve(np.array(levels, dtype=float), *ends[:, place].T) for place in range(len(columns))
    ]


def _shares(count: int) -> Array:
    """From 0 to 1, closer together at both ends, where sides such as √r and Gaussians bend most."""
    return np.asarray((1 - np.cos(np.linspace(0, np.pi, count))) / 2)
