"""The exact search for sets of equations whose removal raises the height.

A conflict is a set of equations that by themselves keep the height at or below some level. It is *low* if
that level is below the one that is wanted. To reach the wanted level, a member of every low conflict must be
removed, so the answer is a hitting set of them (Reiter, "A theory of diagnosis from first principles").

The search keeps each conflict that it meets, and solves a program only for a set that hits all those known.
That set is then an answer, or yields a new conflict.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from fuzzylin.errors import TooLargeError
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.diagnosis.removal.remainders import Remainders, RowSet
from fuzzylin.solution.family.interface import Family
from fuzzylin.tolerances import LEVEL_ROUNDING

MAX_PROGRAMS = 5000
"""The most heights that one search solves. A large system gets fewer, since each takes longer."""

_LARGE = 500  # With more equations than this, the limit on programs falls in proportion.
_LEAST_PROGRAMS = 500  # It falls no lower than this.

MAX_COMPARISONS = 5_000_000
"""The most comparisons of a set with a known conflict in one search."""


class KnownConflict(NamedTuple):
    """While all of `rows` stay, the height is at most `level`. They are a conflict's removable members."""

    rows: RowSet
    level: Scalar


class SearchBudget:
    """Counts the work of a search. It is not timed, so that the outcome does not depend on the machine."""

    def __init__(self, equations: int) -> None:
        self.limit = min(max(MAX_PROGRAMS * _LARGE // equations, _LEAST_PROGRAMS), MAX_PROGRAMS)
        self._programs = self._comparisons = 0

    def spend(self, programs: int = 0, comparisons: int = 0) -> None:
        self._programs += programs
        self._comparisons += comparisons
        if self._programs > self.limit or self._comparisons > MAX_COMPARISONS:
            raise TooLargeError(
                f"The search among sets of measurements goes past its limit of {self.limit:,} linear "
                f"programs or {MAX_COMPARISONS:,} comparisons. Allow fewer outliers, leave out those that "
                "are known (without, --without), or use repair or least_squares, which need no search."
            )


class HittingSetSearch:
    """One question's search among the rows of the mask `removable`.

    Every set that it tries includes the `sure_outliers`. Conflicts that are `known` from an earlier search
    save it programs. Past its budget it raises `TooLargeError`. Then `solved` has the sets that it has tried,
    each with the conflict that remained, and no set with fewer than `size` rows is an answer.
    """

    def __init__(
        self,
        family: Family,
        removable: Array,
        known: Iterable[KnownConflict] = (),
        sure_outliers: RowSet = frozenset(),
    ) -> None:
        self._remainders, self._removable, self._sure_outliers = Remainders(family), removable, sure_outliers
        self._rounding = 0 if family.exact else LEVEL_ROUNDING
        self._budget = SearchBudget(family.system.shape[0])
        self.solved: dict[RowSet, KnownConflict] = {}
        self.conflicts, self.size = list(known), len(sure_outliers)

    def level_without(self, rows: RowSet) -> Scalar:
        """The height of the other equations. It is negative if they are empty."""
        return self._conflict_without(rows).level

    def binding(self, rows: RowSet) -> RowSet:
        """The removable equations of the conflict that remains without these."""
        return self._conflict_without(rows).rows

    def smallest(self, level: Scalar, most: int) -> list[RowSet]:
        """All the smallest sets that let the rest reach `level`; none if they have over `most` rows."""
        for size in self._sizes(most):
            if found := list(self._sets(size, self._falls_short_of(level))):
                return found
        return []

    def minimal(self, level: Scalar, most: int) -> list[RowSet]:
        """All the sets of up to `most` rows that let the rest reach `level`, and have no row to spare."""
        kept: list[RowSet] = []
        for rows in sorted(self._sets(most, self._falls_short_of(level)), key=lambda s: (len(s), sorted(s))):
            smaller = [other for other in kept if len(other) < len(rows)]
            if not any(other < rows for other in smaller):
                kept.append(rows)
        return kept

    def highest(self, most: int) -> RowSet | None:
        """A smallest set of up to `most` rows that leaves the greatest height; None if all leave nothing."""
        best: RowSet | None = None

        def is_no_better(level: Scalar) -> bool:
            if best is None:
                return level < 0
            return level < 1 and level <= self.level_without(best) * (1 + self._rounding)

        for size in self._sizes(most):
            # A better set makes more conflicts too low, so the search starts anew with what it has learnt.
            while (better := next(self._sets(size, is_no_better), None)) is not None:
                best = better
                if self.level_without(best) == 1:
                    return best
        return best

    def _conflict_without(self, rows: RowSet) -> KnownConflict:
        if rows not in self.solved:
            self._budget.spend(programs=1)
            level, binding, _ = self._remainders.without(rows)
            self.solved[rows] = KnownConflict(
                frozenset(binding[self._removable[binding]].tolist()) - rows, level
            )
            if level < 1:
                self.conflicts.append(self.solved[rows])
        return self.solved[rows]

    def _falls_short_of(self, level: Scalar) -> Callable[[Scalar], bool]:
        return lambda reached: reached < level * (1 - self._rounding)

    def _sizes(self, most: int) -> range:
        return range(len(self._sure_outliers), min(most, int(self._removable.sum())) + 1)

    def _sets(self, size: int, is_low: Callable[[Scalar], bool]) -> Iterator[RowSet]:
        """Sets of up to `size` rows that leave a level that is not low. Each minimal one comes once.

        The search is depth first. It branches on the members of the shortest conflict that is not yet hit,
        and gives up a branch that has more disjoint conflicts than rows that may still go.
        """
        self.size = size
        if size < len(self._sure_outliers):
            return
        self._find_disjoint_conflicts(size - len(self._sure_outliers), is_low)
        # Each entry holds the rows that go, and those that stay because an earlier branch tried them.
        pending: list[tuple[RowSet, RowSet]] = [(self._sure_outliers, frozenset())]
        while pending:
            gone, staying = pending.pop()
            unhit = self._unhit(gone, staying, is_low)
            if not unhit:
                if not is_low(self.level_without(gone)):
                    yield gone
                    continue
                unhit = self._unhit(gone, staying, is_low)
            spare = size - len(gone)
            # A conflict with no member that may still go cannot be hit, which ends this branch.
            if unhit[0] and len(_disjoint(unhit)) <= spare:
                # If only one more row may go, it has to be a member of all the remaining conflicts.
                members = sorted(frozenset.intersection(*unhit) if spare == 1 else unhit[0])
                self._budget.spend(comparisons=len(members) ** 2 // 100)
                branches = [(gone | {row}, staying.union(members[:at])) for at, row in enumerate(members)]
                pending += reversed(branches)

    def _unhit(self, gone: RowSet, staying: RowSet, is_low: Callable[[Scalar], bool]) -> list[RowSet]:
        """For each low conflict that has lost no member, those that may still go; the shortest first."""
        self._budget.spend(comparisons=len(self.conflicts) + 1)
        whole = (rows - staying for rows, level in self.conflicts if gone.isdisjoint(rows) and is_low(level))
        return sorted(whole, key=len)

    def _find_disjoint_conflicts(self, spare: int, is_low: Callable[[Scalar], bool]) -> None:
        """Collect low conflicts that share no row, by leaving out all those known and solving again.

        An answer must remove a different row from each of them. That rules out most sets with no program.
        """
        apart = _disjoint(self._unhit(self._sure_outliers, frozenset(), is_low))
        while (
            len(apart) <= spare
            and all(apart)
            and is_low(self.level_without(self._sure_outliers.union(*apart)))
        ):
            more = _disjoint(self._unhit(self._sure_outliers, frozenset(), is_low))
            if len(more) <= len(apart):
                return
            apart = more


def _disjoint(conflicts: list[RowSet]) -> list[RowSet]:
    """Some of the conflicts that share no row, chosen greedily."""
    used: set[int] = set()
    apart = []
    for rows in conflicts:
        if used.isdisjoint(rows):
            apart.append(rows)
            used |= rows
    return apart
