"""The extreme points of a projection: for a direction d, maximise d · x[variables] over the region.

Each costs one linear program, which is counted against the limit on work.
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.engines.linalg.scaling import max_normalized, power_of_two
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.errors import TooLargeError
from fuzzylin.geometry.conditioning.frame import binary_fractions
from fuzzylin.geometry.region import Region
from fuzzylin.geometry.shape.boxes import box_limits
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind
from fuzzylin.tolerances import FLAT_PROJECTION, ROUNDING
from fuzzylin.work.budget import MAX_VERTICES, WorkBudget
from fuzzylin.work.progress import Progress

# The work that one program is charged. A polygon takes about one program per edge, so it is charged a flat
# rate, which limits only its number of edges.
PLANE_PROGRAM_COST = 50
_SPARSE_PROGRAM_COST = 500
# The rounding of this many of the nearest sides stands for that of the whole projection.
_NEAREST_SIDES = 8
# At least this many programs are solved between two reports of progress.
_LEAST_BATCH = 16


class Probe:
    """Finds extreme points of the projection. They are given as offsets from `start`, measured in `units`.

    `start` is the projection of a known point. Each program spends `cost` from the `budget`.
    """

    def __init__(self, region: Region, variables: Array, progress: Progress) -> None:
        frame, maximizer, known = region.bands.frame, region.maximizer, region.point
        assert known is not None
        self._maximizer, self._known, self._progress = maximizer, known, progress
        # The extreme points of a bounded box are its corners, which need no program.
        box = box_limits(maximizer.sides) if maximizer.sides.is_dense and frame.dimension else None
        self._box = box if box is not None and finite(box).all() else None
        self.limit = max(region.max_vertices, MAX_VERTICES)
        self.budget = WorkBudget(self.limit, refusal(len(variables)))
        self.cost = _program_cost(maximizer.sides, self._box is not None, len(variables))
        self.exact, self.size = frame.exact, len(variables)
        self.start = frame.point(known)[variables]
        axes = as_dense(frame.axes[variables])
        lines = frame.lines.vectors[:, variables] if frame.lines else axes.T[:0]
        units = _units_of_variables(rounded(axes), rounded(lines))
        self.units = binary_fractions(units) if self.exact else units
        self._axes, self._lines = axes / self.units[:, None], max_normalized(lines / self.units)
        nearest = np.argsort(rounded(maximizer.sides.slacks(known)))[:_NEAREST_SIDES]
        self.noise = frame.rounding(nearest, known).max(initial=0)

    def margin(self, scale: Scalar) -> float:
        """The distance that counts as 0 in a projection of this size."""
        return 0 if self.exact else float(FLAT_PROJECTION * scale + self.noise)

    def points(self, offsets: Array) -> Array:
        """Offsets in floats as points. What is only rounding becomes 0."""
        points = self.start + offsets * self.units
        points[abs(points) <= ROUNDING * (abs(self.start) + abs(offsets).max() * self.units)] = 0
        return np.asarray(points)

    def furthest(self, directions: Array) -> Array:
        """For each direction a row (offset, 1), or (ray, 0) if there is no furthest point."""
        self.budget.spend(len(directions) * self.cost)
        found, step = [], max(self._maximizer.batch, _LEAST_BATCH)
        for start in range(0, len(directions), step):
            found.append(self._furthest(directions[start : start + step]))
            self._progress.advance(int(len(found[-1]) * self.cost))
        return np.concatenate(found)

    def _furthest(self, directions: Array) -> Array:
        directions = max_normalized(directions)
        objectives = product(directions, self._axes)
        if not self.exact:
            objectives[abs(objectives) < FLAT_PROJECTION / 100] = 0
        if self._box is not None:
            points = np.where(objectives > 0, self._box[1], self._box[0])
            is_point = np.ones(len(objectives), dtype=bool)
        else:
            found = self._maximizer.optima(max_normalized(objectives), filled(len(directions), 0, self.exact))
            points, is_point = found.points, finite(found.values)
        # A point becomes an offset from the known one, and a ray stays as it is.
        steps = product(points - is_point[:, None] * self._known, self._axes.T)
        if len(self._lines):
            # A direction that is not orthogonal to all lines of the set is unbounded along one of them.
            along = product(directions, self._lines.T)
            best = abs(along).argmax(axis=1)
            gains = along[np.arange(len(best)), best]
            is_unbounded = np.asarray(abs(gains) > (0 if self.exact else FLAT_PROJECTION), dtype=bool)
            steps[is_unbounded] = self._lines[best[is_unbounded]] * np.sign(gains[is_unbounded])[:, None]
            is_point[is_unbounded] = False
        steps[~is_point] = max_normalized(steps[~is_point])
        return np.column_stack([steps, in_kind(is_point.astype(int), self.exact)])


def _units_of_variables(axes: Array, lines: Array) -> Array:
    """For each variable, a power of two near how far a unit change of one coordinate moves it.

    A free variable moves only along a line of the set. Its unit is the step along that line that moves the
    other variables by about their units.
    """
    lengths, line_entries = abs(axes).max(axis=1, initial=0), abs(lines)
    rates = (line_entries[:, lengths > 0] / lengths[lengths > 0]).max(axis=1, initial=0, keepdims=True)
    steps = (line_entries / np.where(rates > 0, rates, 1)).max(axis=0, initial=0)
    return power_of_two(np.where(lengths > 0, lengths, steps))


def _program_cost(sides: Sides, is_box: bool, variables: int) -> float:
    """An estimate of the microseconds that one furthest point takes."""
    size, exact = sides.dimension, sides.exact
    if variables <= 2:
        return PLANE_PROGRAM_COST
    if not sides.is_dense:
        return _SPARSE_PROGRAM_COST
    if is_box:
        return 100 + 30 * size if exact else 10 + size / 10
    if exact:
        return 500 + size**4 / 10 + len(sides.limits) * size
    return 20 + size**2 * (min(len(sides.limits), 1000) + size) / 600 + len(sides.limits) / 50


def refusal(variables: int) -> TooLargeError:
    return TooLargeError(
        f"The projection onto {variables} variables has too many vertices to be found within the limit. "
        "Project onto fewer, use ranges, bounds or sample, or raise max_vertices."
    )
