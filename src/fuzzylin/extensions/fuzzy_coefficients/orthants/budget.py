"""The limit on the work of a search over orthants.

An unknown has an *open sign* if it has a fuzzy coefficient and may be positive or negative. The search
branches on such signs, and a *visit* is the work at one node of its tree. With s open signs, the whole tree
has 2^(s + 1) − 2 nodes below its root.
"""

from fuzzylin.errors import TooLargeError
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem

_EXACT_COST = 4  # A visit in fractions counts as this many in floats.
_VISITS_PER_SIGN = 4  # With fewer visits for each open sign, a search hardly reaches one orthant.
_VISITS_PER_RANGE = 6  # The range of an unknown of open sign takes at least this many visits.
_SMALL_TREE = 30  # A tree that is this many times smaller than the limit is allowed in a system of any size.


class VisitBudget:
    """Counts the visits of one question. Each is a few linear programs, and counts more in a large system."""

    def __init__(self, system: FuzzySystem, limit: int) -> None:
        count, width = system.shape
        cost = 1 + width / 12 + (width / 18) ** 3 + count * width / 5000  # fitted to measured times
        self._max_orthants = limit
        self._most_visits = int(limit / cost / (_EXACT_COST if system.exact else 1))
        self._visits = self._signs = 0

    def spend(self, open_signs: int) -> None:
        """Count a visit to a node at which so many signs are still open."""
        self._visits += 1
        self.check(open_signs)

    def check(self, open_signs: int, ranges: int = 0) -> None:
        """Refuse if the visits are used up, or are sure to be too few for so many open signs.

        `ranges` is the number of those unknowns whose range is wanted.
        """
        self._signs = max(self._signs, open_signs)
        nodes = 2 ** (self._signs + 1)
        if _SMALL_TREE * nodes <= self._max_orthants and self._visits <= self._max_orthants:
            return
        needed = min(max(_VISITS_PER_SIGN * self._signs, _VISITS_PER_RANGE * ranges), nodes - 2)
        if max(self._visits, needed) > self._most_visits:
            unknowns = "1 unknown" if self._signs == 1 else f"{self._signs:,} unknowns"
            raise TooLargeError(
                f"{unknowns} with fuzzy coefficients may take either sign, and the search over orthants goes "
                f"past its limit (max_orthants={self._max_orthants:,}, which is {self._most_visits:,} visits "
                "at this size). Give bounds that fix the signs, raise max_orthants (--max-orthants), or use "
                "enclosure for an outer bound. membership has no limit."
            )
