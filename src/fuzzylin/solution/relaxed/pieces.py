"""The convex pieces of a relaxed solution: one family for each set of measurements that is left out.

With P(S, α) the cut at the level α of the system without the set S, the relaxed cut is

    the union of P(S, α)   over the sets S of q measurements.

Most of these sets need not be visited. P(S, α) has a point only if S holds a *minimal* set: one that lets the
rest reach α and has no row to spare. The hitting-set search lists those. And leaving out more rows enlarges a
piece only if one of them touches it. So the sets that matter are grown from the minimal ones, by one touching
row at a time.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import combinations
from math import comb

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.engines.linalg.rational import product
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, finite, in_kind
from fuzzylin.solution.diagnosis.removal.choices import BestRemoval, OutlierChoices
from fuzzylin.solution.diagnosis.removal.hitting_sets import HittingSetSearch, KnownConflict, SearchBudget
from fuzzylin.solution.diagnosis.removal.remainders import RowSet
from fuzzylin.solution.diagnosis.variants import is_measurement
from fuzzylin.solution.family.bilinear import family_of
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.family.questions import ranges
from fuzzylin.solution.questions.events import with_linear_rows
from fuzzylin.system.model import System
from fuzzylin.tolerances import ALLOWANCE, LEVEL_ROUNDING, ON_CONSTRAINT

_KEPT_FAMILIES = 256
_PROGRAMS_PER_PIECE = 2  # Setting up a piece costs about as much as this many warm programs.
_RANGES_PER_PROGRAM = 50  # This many ranges, solved together, cost about as much as one.


class Pieces:
    """The sets of up to `most` measurements that a system can do without."""

    def __init__(self, system: System, most: int) -> None:
        self.system, self.exact, self.removable = system, system.b.exact, is_measurement(system)
        self.whole = family_of(system)
        self.choices = OutlierChoices(self.whole, self.removable, most)
        self.most = self.choices.most
        self._families: dict[RowSet, Family] = {}

    def without(self, rows: RowSet) -> Family:
        """The family of one piece."""
        if rows not in self._families:
            if len(self._families) >= _KEPT_FAMILIES:
                self._families = {}
            self._families[rows] = self.whole.without(rows)
        return self._families[rows]

    @cached_property
    def top(self) -> BestRemoval:
        """The outcome of the search for the highest piece."""
        return self.choices.highest()

    @property
    def highest(self) -> RowSet | None:
        """A smallest set that leaves the greatest height; None if every piece is empty."""
        return self.top.rows

    @property
    def height(self) -> Scalar:
        """The height of the highest piece. Some piece must have a point."""
        assert self.highest is not None
        return self.without(self.highest).height

    @cached_property
    def hard(self) -> Family:
        """The crisp equations and the bounds alone."""
        return self.whole.without(np.flatnonzero(self.removable).tolist())

    def reaches(self, level: Scalar) -> bool:
        """Whether the cut at a level holds a point."""
        rounding = 0 if self.exact else LEVEL_ROUNDING
        return self.highest is not None and bool(self.height >= level * (1 - rounding))

    def missed(self, points: Array, level: Scalar) -> Array:
        """An array (equations, points) that says which equations each point misses at a level."""
        problem, own_level, owners = self.whole.section(level)
        matrix, (lower, upper) = problem.system.A, problem.system.b.cut(own_level)
        values = product(matrix, points.T)
        allowance = 0 if self.exact else ALLOWANCE * (abs(matrix) @ abs(points.T))
        rows, columns = np.nonzero(
            (values + allowance < lower[:, None]) | (values - allowance > upper[:, None])
        )
        is_missed = np.zeros((len(self.removable), len(points)), dtype=bool)
        is_missed[owners[rows], columns] = True
        return is_missed

    def search(self) -> HittingSetSearch:
        """A new search. It starts from the height's conflicts alone, so earlier questions cannot sway it."""
        return HittingSetSearch(self.whole, self.removable, self.top.conflicts, self.choices.support_outliers)

    def search_with(
        self, matrix: Array, corners: Array, system: System | None = None, known: Iterable[KnownConflict] = ()
    ) -> HittingSetSearch:
        """A search with more rows, which must stay. Another `system` may have narrower fuzzy numbers."""
        return HittingSetSearch(
            *self.with_rows(matrix, corners, system), known, self.choices.support_outliers
        )

    def with_rows(self, matrix: Array, corners: Array, system: System | None = None) -> tuple[Family, Array]:
        """The family with more rows, and the mask of the rows that may go, which has none of the new ones."""
        longer = with_linear_rows(system or self.system, matrix, FuzzyColumn(corners, exact=self.exact))
        return family_of(longer), np.append(self.removable, [False] * len(matrix))

    def count_supersets(self, minimal: list[RowSet]) -> int:
        """An upper bound on how many sets `supersets` gives."""
        total = int(self.removable.sum())
        return sum(comb(total - len(rows), self.most - len(rows)) for rows in minimal)

    def supersets(self, minimal: list[RowSet]) -> Iterator[RowSet]:
        """Every set of `most` rows that holds one of these."""
        everything, seen = np.flatnonzero(self.removable).tolist(), set()
        for rows in minimal:
            others = [row for row in everything if row not in rows] if len(rows) < self.most else []
            for more in combinations(others, self.most - len(rows)):
                if (whole := rows.union(more)) not in seen:
                    seen.add(whole)
                    yield whole

    def grown(
        self, minimal: list[RowSet], limiting: Callable[[RowSet, SearchBudget], Iterable[int]]
    ) -> list[RowSet]:
        """The sets that are reached from the `minimal` ones by leaving out one more row at a time.

        `limiting(rows, budget)` gives the rows that are worth leaving out next. A set is complete when it has
        `most` rows, or when there is no such row.
        """
        budget, pending, seen, complete = SearchBudget(self.system.shape[0]), list(minimal), set(minimal), []
        while pending:
            rows = pending.pop()
            larger = {rows | {row} for row in limiting(rows, budget)} if len(rows) < self.most else set()
            budget.spend(programs=_PROGRAMS_PER_PIECE * len(larger - seen))
            pending += larger - seen
            seen |= larger
            if not larger:
                complete.append(rows)
        return sorted(complete, key=sorted)

    def of_cut(self, level: Scalar) -> list[RowSet]:
        """Sets whose pieces make up the cut. A piece can grow only by losing a row that touches it."""
        problem, own_level, owners = self.whole.section(level)
        matrix, column, at = problem.system.A, problem.system.b, in_kind([level], self.exact)
        limits = np.column_stack(column.cut(own_level)).astype(float)
        closed = np.where(finite(limits), limits, 0)

        def touching(rows: RowSet, budget: SearchBudget) -> list[int]:
            kept = np.flatnonzero(self.removable[owners] & ~np.isin(owners, list(rows)))
            budget.spend(programs=len(kept) // _RANGES_PER_PROGRAM)
            reached = ranges(self.without(rows), as_dense(matrix[kept]), at)[0].astype(float)
            sizes = abs(closed[kept]).max(axis=1) + column.reaches[:, kept].sum(axis=0).astype(float)
            is_touched = finite(limits[kept]) & (
                abs(reached - closed[kept]) <= ON_CONSTRAINT * sizes[:, None]
            )
            return list(np.unique(owners[kept[is_touched.any(axis=1)]]).tolist())

        return self.grown(self.search().minimal(level, self.most), touching)
