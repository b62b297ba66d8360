"""Leximin: raise the lowest membership as far as it goes, then the next lowest, and so on.

    lexicographically maximise   sort(μ₁(a₁ · x), …, μₘ(aₘ · x))

The textbook method works in stages (Behringer, "A simplex based algorithm for the lexicographically extended
linear maxmin problem"). Each stage finds the height of the rows that remain. By complementary slackness, a
side with a positive dual weight is tight at every point of that height. So its row is *held*: it keeps that
value from then on, and the next stage raises the rest. A plant needs a stage for about every fourth meter, so
for sparse rows `engines.lp.fair_levels` first tries to settle all stages together.
"""

import numpy as np

from fuzzylin.engines.linalg.rank import find_basis, is_close_call
from fuzzylin.engines.lp.programs import LevelSolver
from fuzzylin.engines.lp.sides import MaxLevel, Sides
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.questions.height import find_height
from fuzzylin.solution.rows import Rows
from fuzzylin.tolerances import LEVEL_ROUNDING
from fuzzylin.work.method import log_method
from fuzzylin.work.progress import Progress

_MANY_MEASUREMENTS = 24  # With fewer, there are too few stages for cutting planes to save any.
# Whether any tie is left takes a factorisation to find out, so it is asked only after 8, 32, 128, … stages.
_FIRST_CHECK, _CHECK_GROWTH = 8, 4


class HeldRows:
    """A point, and the rows that are held at their values there. The point is the origin of `frame`.

    The frame is dense or sparse. A dense one loses a coordinate for each independent row that is held. A
    sparse one keeps its coordinates, and the held rows become equality constraints of its programs.

    `is_settled` turns false once floats could not tell whether a row had to be held.
    """

    def __init__(self, rows: Rows) -> None:
        self.rows, self.frame, self.is_held = rows, rows.bands.frame, rows.bands.pinned.copy()
        self.is_settled = True
        self._solver = LevelSolver()

    @property
    def point(self) -> Array:
        return self.frame.origin

    def hold(self, rows: Array, coordinates: Array) -> None:
        """Move to a point of the frame, and hold some more rows there."""
        self.is_held[rows] = True
        self.frame = self.frame.restricted_at(self.frame.point(coordinates), self.is_held)
        self.is_held |= self.frame.fixed

    def drop_fixed_coordinates(self) -> None:
        """Make later programs smaller. It costs HiGHS its warm start, so it is not done at every stage."""
        self.frame = self.frame.without_fixed_coordinates(self.is_held)
        self.is_held |= self.frame.fixed

    def with_holds(self, column: FuzzyColumn) -> FuzzyColumn:
        """The column with each held row crisp at its value.

        A row that no coordinate of the frame can move needs no constraint, and gets the whole line.
        """
        fixed = self.frame.fixed
        values = np.where(self.rows.bands.pinned, column.corners[0], self.frame.offsets)
        lower, upper = np.where(fixed, -np.inf, values), np.where(fixed, np.inf, values)
        return column.with_bands(self.is_held, lower, upper)

    def start(self, is_below_one: bool) -> bool:
        """Move to a first point that has the height. Returns whether leximin has further stages to do."""
        if is_below_one and self._hold_fair_levels():
            return False
        found = find_height(self.frame, self.rows.column)
        self._hold_tight_rows(found)
        return bool(found.level < 1)

    def leximin(self, column: FuzzyColumn) -> None:
        """Raise the rows that are not held, stage by stage, by their memberships in `column`."""
        with Progress("Best point", self.frame.dimension) as progress:
            stages, next_check = 0, _FIRST_CHECK
            while self.frame.dimension:
                found = find_height(self.frame, self.with_holds(column), self._solver, from_origin=True)
                if found.level == -np.inf:  # The rest are at the level 0, where rounding has made them clash.
                    return
                # If no new row is tight, only the cap of 1 has stopped the level.
                is_last = self.is_held[self._rows_of(found.tight_sides)].all()
                self._hold_tight_rows(found)
                progress.advance()
                if is_last:
                    return
                stages += 1
                if stages == next_check:
                    if self._is_determined():
                        return
                    next_check *= _CHECK_GROWTH

    def _is_determined(self) -> bool:
        """Whether the held rows have full column rank, and so leave one point only.

        A sparse frame does not show that by its dimension. If many meters read one flow in series, the first
        stage fixes the flow, and without this test each other meter would still get a stage.
        """
        held = np.flatnonzero(self.is_held)
        if isinstance(self.frame.matrix, np.ndarray) or len(held) < self.rows.matrix.shape[1]:
            return False
        basis = find_basis(self.rows.matrix[held])
        return basis.rank == self.rows.matrix.shape[1] and not is_close_call(basis)

    def _hold_tight_rows(self, found: MaxLevel) -> None:
        self.hold(self._rows_of(found.tight_sides), found.point)
        # A tiny dual weight may be rounding or real. That matters only if its row can still move.
        self.is_settled &= bool(self.is_held[self._rows_of(found.support)].all())

    def _rows_of(self, sides: Array) -> Array:
        """The row of each side. The lower sides of all the rows come first, and then the upper ones."""
        return sides % len(self.rows)

    def _hold_fair_levels(self) -> bool:
        """Do all stages at once, if the rows are sparse and their sides straight. Returns whether it did."""
        column = self.rows.column
        if isinstance(self.frame.matrix, np.ndarray) or column.reaches.any(axis=0).sum() < _MANY_MEASUREMENTS:
            return False
        from fuzzylin.engines.lp.fair_levels import fair_levels

        straight = _straight_sides(self.frame, column)
        if straight is None:
            return False
        sides, top = straight
        found = fair_levels(sides, top)
        if found is None:
            return False
        log_method("best point", "by cutting planes and progressive filling", "the rows are sparse")
        self.hold(self._rows_of(np.flatnonzero(found.levels < top - LEVEL_ROUNDING)), found.point)
        return True


def _straight_sides(frame: Frame, column: FuzzyColumn) -> tuple[Sides, float] | None:
    """Sides that are linear in some rising function of the level, and its value at level 1.

    For Gaussians, that function is minus the number of standard deviations. None for other curves.
    """
    if not column.shaped:
        return frame.sides(column.corners[0], column.corners[3], column.spreads), 1
    # Every curved number must be a Gaussian, and no other side may move with the level.
    if np.count_nonzero(column.reaches) == 2 * len(column.gaussians) == 2 * len(column.shaped):
        return frame.sides(column.corners[1], column.corners[2], column.reaches), 0
    return None
