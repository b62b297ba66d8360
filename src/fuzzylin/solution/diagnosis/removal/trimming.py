"""Good sets of outliers, found quickly and with no proof that they are the best.

Start from a robust fit. Leave out the rows that it misses most, fit the rest, and repeat with the new point.
These are the concentration steps of Rousseeuw and Van Driessen ("Computing LTS regression for large data
sets"), with the height in place of the sum of squares. When they stall, one more row of the conflict that
holds the height is left out, to see whether the new point lets another row come back.
"""

from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array, Scalar, finite, in_kind, one_in_kind
from fuzzylin.solution.diagnosis.removal.remainders import Remainder, Remainders, RowSet
from fuzzylin.solution.diagnosis.shifts import least_shift_point
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.problem import crisp_problem
from fuzzylin.tolerances import BEST_MEMBERSHIP, LEVEL_ROUNDING

_MOST_PROGRAMS = 120  # `highest` stops improving its set after it has solved this many heights.
_SAMPLES = 40  # This many small random sets of rows are fitted, in search of a start.
_SAMPLE_ROWS = 4  # A sample has this many rows for each unknown, and at most half of all the rows.
_JUDGED_SHARE = 0.7  # A start is judged by this quantile of its misses, so 30% of the rows may be outliers.
_TRIED_BACK = 20  # Of the rows that are left out, this many of the nearest are tried for a return.


class Trimming:
    """Heuristics for one family, whose rows in the mask `removable` may go."""

    def __init__(self, family: Family, removable: Array) -> None:
        self._family, self._removable, self._remainders = family, removable, Remainders(family)
        self._problem, _, self._owners = family.section(one_in_kind(0, family.exact))
        self._solved: dict[RowSet, Remainder] = {}

    def without(self, rows: RowSet) -> Remainder:
        """What the other equations allow."""
        if rows not in self._solved:
            self._solved[rows] = self._remainders.without(rows)
        return self._solved[rows]

    def highest(self, most: int) -> RowSet:
        """A set of up to `most` rows that leaves a great height. It may leave nothing."""
        rows, limit = self._worst(self.start, most), len(self._solved) + _MOST_PROGRAMS
        while (now := self.without(rows)).level < 1 and len(self._solved) < limit:
            binding = now.binding[self._removable[now.binding]].tolist()[:_MOST_PROGRAMS]
            # First try the present point, and then the point without each binding row in turn.
            trials = [rows, *(rows | {row} for row in binding)]
            points = (self.without(trial).point for trial in trials)
            sets = (self._worst(point, most) for point in points)
            better = next((own for own in sets if self.without(own).level > now.level + LEVEL_ROUNDING), None)
            if better is None:
                break
            rows = better
        return self._thinned(rows, now.level) if (now := self.without(rows)).level == 1 else rows

    def fewest(self, level: Scalar) -> RowSet | None:
        """A small set that lets the rest reach a level; None if not even all the rows would do."""
        rows = frozenset(np.flatnonzero(self._removable).tolist())
        if not self._reaches(rows, level):
            return None
        point = self.start
        while len(shorter := self._shortest_prefix(point, level, rows)) < len(rows):
            rows, point = shorter, self.without(shorter).point
        return self._thinned(rows, level)

    def ranked(self, point: Array) -> Array:
        """The removable equations, the one that a point misses most first."""
        candidates = np.flatnonzero(self._removable)
        return np.asarray(candidates[np.argsort(-self._misses(point)[candidates], kind="stable")])

    @cached_property
    def start(self) -> Array:
        """A point that outliers do not pull far: that of the least total miss, or the fit of a few rows.

        The total miss resists wrong readings. It does not resist a row whose coefficients are far off, as
        when a date is mistyped, but most small samples do not hold that row.
        """
        points = [self._least_total_miss(), *self._fits_of_samples()]
        return min(points, key=lambda point: np.quantile(self._misses(point)[self._removable], _JUDGED_SHARE))

    def _least_total_miss(self) -> Array:
        """The point of the least sum of distances from the cores, in spreads: an L1 fit."""
        problem, count = self._problem, len(self._owners)
        corners, is_soft = problem.system.b.corners, self._removable[self._owners]
        units = in_kind(self._units, problem.exact)
        soft = np.stack([corners[1] - units[0], corners[1], corners[2], corners[2] + units[1]])
        column = FuzzyColumn(np.where(is_soft, soft, corners[[0, 0, 3, 3]]), exact=problem.exact)
        softened = crisp_problem(problem.system, problem.rows.matrix[:count], column)
        frame, found = softened.rows.bands.frame, softened.optimum
        if found.level == -np.inf:  # The rows that must stay clash, so no point is better than another.
            return frame.point(found.point)
        return frame.point(
            least_shift_point(frame, softened.column.corners[1:3], softened.column.reaches, found.point)
        )

    def _fits_of_samples(self) -> list[Array]:
        """The least-squares fits of small random sets of rows. There are none unless A is dense and tall."""
        problem, frame = self._problem, self._problem.rows.bands.frame
        rows = np.flatnonzero(
            self._removable[self._owners] & finite(problem.system.b.corners[1:3]).all(axis=0)
        )
        if not isinstance(frame.matrix, np.ndarray) or not 0 < 2 * _SAMPLE_ROWS * frame.dimension <= len(
            rows
        ):
            return []
        targets = rounded((core_targets(problem.column) - frame.offsets) / frame.scales)
        samples = np.random.default_rng(0).choice(rows, (_SAMPLES, _SAMPLE_ROWS * frame.dimension))
        fits = np.linalg.pinv(rounded(frame.matrix[samples])) @ targets[samples, None]
        return list(frame.points(in_kind(fits[..., 0], problem.exact)))

    @cached_property
    def _units(self) -> Array:
        """Two rows: the spread of each side, or the natural size of its row if it has none."""
        reaches = rounded(self._problem.system.b.reaches)
        return np.where(reaches > 0, reaches, self._problem.rows.bands.sizes[: len(self._owners)])

    def _misses(self, point: Array) -> Array:
        """How far a point lies from the core of each equation, in spreads. The support ends at 1."""
        column, values = self._problem.system.b, rounded(self._problem.values(point[None])[:, 0])
        cores = rounded(column.corners[1:3])
        beyond = np.stack([cores[0] - values, values - cores[1]]) / self._units
        # Any point past a vertical side is outside the support, so its miss starts at 1.
        beyond += (column.reaches == 0) & (beyond > BEST_MEMBERSHIP)
        misses = np.full(len(self._removable), -np.inf)
        np.maximum.at(misses, self._owners, beyond.max(axis=0))
        return misses

    def _worst(self, point: Array, count: int) -> RowSet:
        return frozenset(self.ranked(point)[:count].tolist())

    def _reaches(self, rows: RowSet, level: Scalar) -> bool:
        return bool(self.without(rows).level >= level * (1 - (0 if self._family.exact else LEVEL_ROUNDING)))

    def _shortest_prefix(self, point: Array, level: Scalar, known: RowSet) -> RowSet:
        """The fewest rows that must go to reach a level, taking first those that a point misses most.

        They are found by bisection. The set `known` reaches the level, and is returned if no smaller one
        does.
        """
        order, low, high = self.ranked(point).tolist(), -1, len(known)
        while high - low > 1:
            middle = (low + high) // 2
            if self._reaches(tried := frozenset(order[:middle]), level):
                known, high = tried, middle
            else:
                low = middle
        return known

    def _thinned(self, rows: RowSet, level: Scalar) -> RowSet:
        """The set without those of its rows that can come back."""
        rows = self._shortest_prefix(self.without(rows).point, level, rows)
        nearest = [row for row in self.ranked(self.without(rows).point).tolist()[::-1] if row in rows]
        for row in nearest[:_TRIED_BACK]:
            if self._reaches(rows - {row}, level):
                rows -= {row}
        return rows
