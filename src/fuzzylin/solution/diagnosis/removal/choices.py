"""Which measurements to leave out: the proved answer if the search can afford it, or else the best found.

With h(S) the height of the system without the set S of rows, there are two questions:

    highest     maximise h(S)   subject to   |S| ≤ most
    smallest    minimise |S|    subject to   h(S) ≥ level, |S| ≤ most

`trimming` guesses a good S, and `screening` proves that some rows belong to every S that does as well. The
exact search of `hitting_sets` then starts with those rows left out.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.errors import TooLargeError
from fuzzylin.numbers.scalars import Array, Scalar, filled, one_in_kind
from fuzzylin.solution.diagnosis.removal.hitting_sets import HittingSetSearch, KnownConflict
from fuzzylin.solution.diagnosis.removal.remainders import RowSet
from fuzzylin.solution.diagnosis.removal.screening import can_be_screened, covering_families, sure_outliers
from fuzzylin.solution.diagnosis.removal.trimming import Trimming
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.family.questions import ranges
from fuzzylin.tolerances import LEVEL_ROUNDING
from fuzzylin.work.method import log_method

_FEW = 3  # With up to this many outliers, the exact search alone is the quickest.
_HOPELESS = 40  # If screening leaves more outliers than this in doubt, the exact search is not even tried.
_BOUNDED = 6  # A warning gives the outer bounds of this many unknowns.


class BestRemoval(NamedTuple):
    """The `rows` whose removal leaves the greatest `level`; None if every choice leaves no solution.

    Unless it `is_proved`, these are only the best that were found. `conflicts` are those that the search met.
    """

    rows: RowSet | None
    level: Scalar
    is_proved: bool
    conflicts: list[KnownConflict]


class SmallestRemovals(NamedTuple):
    """The smallest sets that reach a level, each with the height that it leaves.

    Unless it `is_proved`, these are only the smallest that were found. No set has fewer than `least` rows.
    """

    heights: dict[RowSet, Scalar]
    is_proved: bool
    least: int


class OutlierChoices:
    """The sets of up to `most` rows of a family, among those of the mask `removable`.

    Rows that are `known_outliers` are in every set that leaves a solution.
    """

    def __init__(
        self, family: Family, removable: Array, most: int, known_outliers: RowSet = frozenset()
    ) -> None:
        self.family, self.removable, self.most = family, removable, min(most, int(removable.sum()))
        self._known_outliers = known_outliers

    @cached_property
    def support_outliers(self) -> RowSet:
        """Rows that every point of the relaxed support is proved to miss."""
        return self._sure_outliers(0, self.most)

    def highest(self) -> BestRemoval:
        """A smallest set that leaves the greatest height."""
        # The best set reaches at least the height of the guess. Screening at that level, where the bands are
        # narrower than at 0, proves more rows to be outliers.
        reached = self._trimming.without(self._guess).level if self.is_screened else 0
        sure = (
            self._sure_outliers(reached * (1 - LEVEL_ROUNDING), self.most)
            if reached > 0
            else self.support_outliers
        )
        if self.is_screened and reached > 0 and len(self._guess) - len(sure) > _HOPELESS:
            log_method(
                "outliers", "by concentration steps", "too many rows are in doubt for the exact search"
            )
            return BestRemoval(self._guess, reached, False, [])
        search = HittingSetSearch(self.family, self.removable, (), sure)
        try:
            rows = search.highest(self.most)
            return BestRemoval(
                rows, -1 if rows is None else search.level_without(rows), True, search.conflicts
            )
        except TooLargeError:
            log_method("outliers", "by concentration steps", "the exact search passed its limit")
        levels = {rows: conflict.level for rows, conflict in search.solved.items() if len(rows) <= self.most}
        levels[self._guess] = self._trimming.without(self._guess).level
        rows = max(levels, key=lambda own: (levels[own], -len(own)))
        return BestRemoval(rows if levels[rows] >= 0 else None, levels[rows], False, search.conflicts)

    def smallest(self, level: Scalar) -> SmallestRemovals:
        """The smallest sets that let the rest reach a level.

        Raises
        ------
        TooLargeError
            If no set was found, and the search could not prove that there is none.
        """
        guess = self._trimming.fewest(level) if self.is_screened else None
        most = self.most if guess is None else min(self.most, len(guess))
        search = HittingSetSearch(self.family, self.removable, (), self._sure_outliers(level, most))
        try:
            heights = {rows: search.level_without(rows) for rows in search.smallest(level, most)}
            return SmallestRemovals(heights, True, search.size)
        except TooLargeError:
            log_method("suspects", "by concentration steps", "the exact search passed its limit")
            heights = {
                rows: conflict.level for rows, conflict in search.solved.items() if conflict.level >= level
            }
            if (guess := self._trimming.fewest(level)) is not None:
                heights[guess] = self._trimming.without(guess).level
            if (size := min(map(len, heights), default=self.most + 1)) > self.most:
                raise
        return SmallestRemovals(
            {rows: own for rows, own in heights.items() if len(rows) == size}, False, search.size
        )

    @cached_property
    def covers(self) -> list[Family]:
        """Families that are not empty, and whose union holds the whole relaxed solution.

        They give the outer bounds that a warning quotes when the exact search has stopped.
        """
        ranked, sure = self._trimming.ranked(self._trimming.start).tolist(), self.support_outliers
        order = [row for row in ranked if row not in sure]
        families = covering_families(self.family, self.removable, order, self.most - len(sure))
        return [family for family in families if not family.is_empty]

    @property
    def height_bound(self) -> Scalar:
        """A level that no choice of rows takes the height above."""
        return max((family.height for family in self.covers), default=one_in_kind(0, self.family.exact))

    @cached_property
    def support_bounds(self) -> Array:
        """Limits on each of the first few unknowns, which no choice of rows takes it past."""
        first, at = np.arange(min(self.family.system.shape[1], _BOUNDED)), filled(1, 0, self.family.exact)
        each = rounded(np.array([ranges(family, first, at)[0] for family in self.covers]))
        return np.column_stack([each[..., 0].min(axis=0), each[..., 1].max(axis=0)])

    @cached_property
    def is_screened(self) -> bool:
        """Whether this is a fit with many outliers, so that the gross ones are found without a search."""
        return self.most > _FEW and can_be_screened(self.family)

    @cached_property
    def _trimming(self) -> Trimming:
        return Trimming(self.family, self.removable)

    @cached_property
    def _guess(self) -> RowSet:
        return self._trimming.highest(self.most)

    def _sure_outliers(self, level: Scalar, most: int) -> RowSet:
        if not (self.is_screened and self.family.crisp):
            return self._known_outliers
        return self._known_outliers | sure_outliers(
            self.family.crisp, self.removable, level, most, self._trimming.start
        )
