"""Faster ways to evaluate formula (5), for trapezoids in floats. `membership` has the definition.

The grade on a sloping side is a linear function of the point: (a · x − low) / spread on a lower side, and
(high − a · x) / spread on an upper one. So one matrix product gives the grades of all sides, and the
membership is their minimum, kept within [0, 1]. A vertical side only decides whether the membership is 0.
"""

import math
from functools import cached_property

import numpy as np

from fuzzylin.geometry.contains import within
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.rows import Rows
from fuzzylin.tolerances import ALLOWANCE
from fuzzylin.work.threads import core_count, map_in_threads

CACHED_CELLS = 1 << 16  # a block of this many floats stays in the processor's cache
_ONE_THREAD = 500_000  # BLAS keeps a product of up to this many multiplications on one core
_MOST_THREADS = 4  # more threads only wait for the GIL


class OnePoint:
    """The membership of one point in a few array operations, for callers that ask in a loop."""

    def __init__(self, rows: Rows) -> None:
        self._rows = rows
        is_plain = isinstance(rows.matrix, np.ndarray) and not (rows.exact or rows.column.shaped)
        # The shape of the points that it answers for. None, which no array has, turns them all away.
        self._shape = rows.matrix.shape[1:] if is_plain and rows.matrix.size <= CACHED_CELLS else None

    def membership(self, point: object) -> float | None:
        """The membership; None unless the system is small and the point is an array of finite floats."""
        if type(point) is not np.ndarray or point.shape != self._shape or point.dtype != float:
            return None
        if not math.isfinite(sum(point.tolist())):
            return None
        if self._vertical:
            normals, limits, allowances = self._vertical
            if (normals.dot(point) - limits + allowances.dot(abs(point))).min() < 0:
                return 0.0
        normals, limits, spreads = self._sloping
        return max(0.0, float(np.minimum.reduce((normals.dot(point) - limits) / spreads, initial=1.0)))

    @cached_property
    def _sloping(self) -> tuple[Array, Array, Array]:
        return self._sides(self._rows.column.spreads.ravel() > 0)

    @cached_property
    def _vertical(self) -> tuple[Array, Array, Array] | None:
        """The vertical sides, with the rounding that each allows for a unit of |x|; None if there is none."""
        b = self._rows.column
        normals, limits, _ = self._sides(((b.spreads == 0) & np.isfinite(b.corners[::3])).ravel())
        return (normals, limits, ALLOWANCE * abs(normals)) if len(limits) else None

    def _sides(self, chosen: Array) -> tuple[Array, Array, Array]:
        """The chosen sides as normal · x ≥ limit, with their spreads."""
        A, b = self._rows.matrix, self._rows.column
        normals, limits = np.vstack([A, -A]), np.append(b.corners[0], -b.corners[3])
        return normals[chosen], limits[chosen], b.spreads.ravel()[chosen]


def least_linear_grades(rows: Rows, points: Array) -> Array:
    """The least grade of each point among the rows whose numbers are trapezoids."""
    A, b = rows.matrix, rows.column
    low, high = b.corners[::3]
    is_trapezoid = np.ones(len(rows), dtype=bool)
    is_trapezoid[list(b.shaped)] = False
    is_sloping = (b.spreads > 0) & is_trapezoid
    sides = np.vstack([np.column_stack([A, -low]), np.column_stack([-A, high])])[is_sloping.ravel()]
    sides /= b.spreads[is_sloping][:, None]
    result = np.ones(len(points))
    if len(sides):
        _fill_least(sides, points, result)
    lower, upper = np.where(is_sloping[0], -np.inf, low), np.where(is_sloping[1], np.inf, high)
    has_vertical = is_trapezoid & (np.isfinite(lower) | np.isfinite(upper))
    if has_vertical.any():
        result[~within(A[has_vertical], lower[has_vertical], upper[has_vertical], points)] = 0
    return result


def _fill_least(sides: Array, points: Array, result: Array) -> None:
    """Fill `result` with the least entry of sides @ (point, 1) for each point, kept within [0, 1]."""
    # A block has a multiple of 8 points, for the processor's vector units, and fits its cache and one core.
    step = max(64, min(CACHED_CELLS // max(sides.shape), _ONE_THREAD // sides.size) // 8 * 8)

    def fill(share: slice) -> None:
        extended, block = np.ones((sides.shape[1], step)), np.empty((len(sides), step))
        own_points, own_result = points[share], result[share]
        for start in range(0, len(own_points), step):
            part = own_points[start : start + step]
            extended[:-1, : len(part)] = part.T
            np.matmul(sides, extended, out=block)
            np.minimum.reduce(block[:, : len(part)], axis=0, out=own_result[start : start + step])
        own_result.clip(0, 1, out=own_result)

    # Where BLAS uses one core for each product, the blocks are shared among the cores instead.
    threads = min(core_count(), _MOST_THREADS) if step * sides.size <= _ONE_THREAD else 1
    shares = [slice(start, start + 64 * step) for start in range(0, len(points), 64 * step)]
    map_in_threads(fill, shares, threads, "Membership")
