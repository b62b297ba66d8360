"""How far quantities range over all the pieces of a relaxed solution, at given levels or at every one.

    maximise  c · x   over the x that meet all but q measurements at the level α

If the pieces are few, each is solved. Otherwise the range is turned into a height: hold the measurements at
their cuts, and add one row whose membership rises with c · x. The search for the highest piece of that system
then finds the piece that reaches furthest.
"""

from collections import defaultdict
from contextlib import suppress
from functools import partial
from itertools import pairwise, product

import numpy as np

from fuzzylin.errors import TooLargeError
from fuzzylin.geometry.quantities import as_rows
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, Scalar, filled, in_kind
from fuzzylin.solution.diagnosis.removal.hitting_sets import HittingSetSearch, KnownConflict, SearchBudget
from fuzzylin.solution.diagnosis.removal.remainders import RowSet
from fuzzylin.solution.diagnosis.variants import with_each_number
from fuzzylin.solution.family.questions import marginals, ranges
from fuzzylin.solution.questions.solved_sides import SolvedSides
from fuzzylin.solution.relaxed.envelope import envelope
from fuzzylin.solution.relaxed.estimates import exact_or_estimated, furthest_found
from fuzzylin.solution.relaxed.pieces import Pieces
from fuzzylin.tolerances import LEVEL_ROUNDING
from fuzzylin.work.method import log_method
from fuzzylin.work.progress import Progress

# The search for the two ends of one quantity costs about as much as solving this many pieces.
_PIECES_PER_SEARCH = 16
_MOST_COUNTED = 16  # Further quantities also make each piece dearer, so they no longer favour listing.
_SEARCHES_PER_MARGINAL = 4  # A marginal is reckoned to cost as much as the searches for this many ranges.
_PROGRAMS_PER_SEGMENT = 4  # A straight segment of a side, and the rows that bind on it, cost this much.
_MOST_SEARCHES = 400  # In a fit with many outliers, ranges that need more searches than this are estimated.
_MOST_WALKS = 12  # An estimate looks for far pieces for this many quantities, and uses those for all.


def relaxed_ranges(pieces: Pieces, quantities: Array, levels: Array) -> Array:
    """An array (levels, quantities, 2), with NaN where the cut is empty. Quantities are indices or rows."""
    if pieces.highest is None or not len(quantities):
        return filled((len(levels), len(quantities), 2), np.nan, pieces.exact)
    asked = pieces, quantities, levels
    return exact_or_estimated(pieces, partial(_exact_ranges, *asked), partial(_estimated_ranges, *asked))


def relaxed_marginal(pieces: Pieces, quantity: Array, constant: Scalar) -> FuzzyNumber:
    """The number whose cuts are the ranges of one index or row, plus a constant. Some piece is not empty."""
    assert pieces.highest is not None
    is_curved = not pieces.whole.crisp or (pieces.system.b.curved_rows and pieces.height > 0)
    if pieces.top.is_proved and not is_curved:
        numbers = PieceMarginals(pieces, quantity)
        with suppress(TooLargeError):  # There are too many pieces to trace, so each cut is solved on demand.
            own = [numbers.of(rows) for rows in dict.fromkeys([pieces.highest, *numbers.sets_that_matter()])]
            return envelope(own, pieces.height, constant, pieces.exact)
    return SolvedSides(partial(_ends, pieces, quantity, constant), pieces.exact).number(0, pieces.height)


def furthest_set(pieces: Pieces, direction: Array, level: Scalar) -> RowSet:
    """The set whose piece reaches furthest in a direction, at a level up to the height."""

    def by_search() -> RowSet:
        assert pieces.highest is not None
        at = in_kind([level], pieces.exact)
        low, high = ranges(pieces.without(pieces.highest), direction[None], at)[0, 0].tolist()
        rows = _furthest(pieces, direction[None], level, high, high - low, [])[1]
        return pieces.highest if rows is None else rows

    return exact_or_estimated(pieces, by_search, partial(furthest_found, pieces, direction, level))


class PieceMarginals:
    """The marginals of one quantity over the pieces, where A is crisp and every side is straight."""

    def __init__(self, pieces: Pieces, quantity: Array) -> None:
        self._pieces, self._quantity, self._row = pieces, quantity, _as_rows(pieces, quantity)
        self._numbers: dict[RowSet, FuzzyNumber] = {}

    def of(self, rows: RowSet) -> Polygonal:
        """The marginal over the piece without these rows."""
        if rows not in self._numbers:
            self._numbers[rows] = marginals(self._pieces.without(rows), self._quantity)[0]
        found = self._numbers[rows]
        assert isinstance(found, Polygonal)
        return found

    def sets_that_matter(self) -> list[RowSet]:
        """Sets among which one reaches furthest at each level, on each side."""
        pieces, search = self._pieces, self._pieces.search()
        sets = search.minimal(0, pieces.most)
        if _are_few(pieces, sets, _SEARCHES_PER_MARGINAL):
            return list(pieces.supersets(sets))
        return [rows for end in (0, 1) for rows in pieces.grown(sets, partial(self._limiting, search, end))]

    def _limiting(self, search: HittingSetSearch, end: int, rows: RowSet, budget: SearchBudget) -> set[int]:
        """The rows that bind at a piece's height, or on any straight segment of one side of its marginal."""
        found, number, sign = set(search.binding(rows)), self.of(rows), 2 * end - 1
        knots = sorted(set(number.given_sides[end][0]))
        budget.spend(programs=_PROGRAMS_PER_SEGMENT * max(len(knots) - 2, 0))
        for level in [(foot + top) / 2 for foot, top in pairwise(knots)] or knots:
            ends = number.cut(level)
            if abs(ends[end]) < np.inf:
                pushed = _search_beyond(
                    self._pieces, sign * self._row, level, sign * ends[end], ends[1] - ends[0]
                )
                found |= pushed.binding(rows)
        return found


def _ends(pieces: Pieces, quantity: Array, constant: Scalar, level: Scalar) -> Array:
    return np.asarray(relaxed_ranges(pieces, quantity, in_kind([level], pieces.exact))[0].T + constant)


def _exact_ranges(pieces: Pieces, quantities: Array, levels: Array) -> Array:
    """The ranges over all pieces.

    At a level with few pieces, each is solved. At any other, only the minimal sets are solved, and a search
    then pushes each end further out.
    """
    result = filled((len(levels), len(quantities), 2), np.nan, pieces.exact)
    search, searched = pieces.search(), []
    places: dict[RowSet, list[int]] = defaultdict(list)  # For each set, the levels at which it is solved.
    for place, level in enumerate(levels.tolist()):
        sets = search.minimal(level, pieces.most) if pieces.reaches(level) else []
        if _are_few(pieces, sets, len(quantities)):
            sets = list(pieces.supersets(sets))
        else:
            searched.append(place)
        for rows in sets:
            places[rows].append(place)
    if pieces.choices.is_screened and len(searched) * len(quantities) > _MOST_SEARCHES:
        raise TooLargeError("These ranges need too many searches among the sets of outliers.")
    log_method("relaxed ranges", f"by search at {len(searched)} levels", "the others have few pieces")
    with Progress("Ranges", len(places) + len(searched) * len(quantities)) as progress:
        for rows, own in places.items():
            result[own] = _hull(result[own], ranges(pieces.without(rows), quantities, levels[own]))
            progress.advance()
        for place in searched:
            level = levels.tolist()[place]
            # A conflict below this level is empty in the search, where each measurement is held at its cut.
            known = [
                KnownConflict(rows, -np.inf)
                for rows, top in search.conflicts
                if top < _safe_level(pieces, level)
            ]
            for index in range(len(quantities)):
                row = _as_rows(pieces, quantities[index : index + 1])
                low, high = result[place, index].tolist()
                result[place, index] = (
                    -_furthest(pieces, -row, level, -low, high - low, known)[0],
                    _furthest(pieces, row, level, high, high - low, known)[0],
                )
                progress.advance()
    return result


def _estimated_ranges(pieces: Pieces, quantities: Array, levels: Array) -> Array:
    """The hull over the pieces that a greedy walk finds for each end. Each piece counts at every level."""
    result = filled((len(levels), len(quantities), 2), np.nan, pieces.exact)
    reached = [level for level in levels.tolist() if pieces.reaches(level)]
    walked = np.unique(np.linspace(0, len(quantities) - 1, _MOST_WALKS).round().astype(int))
    directions = [sign * row for row in _as_rows(pieces, quantities[walked]) for sign in (-1, 1)]
    with Progress("Ranges", len(reached) * len(directions)) as progress:
        for level, direction in product(reached, directions):
            piece = pieces.without(furthest_found(pieces, direction, level))
            result = _hull(result, ranges(piece, quantities, levels))
            progress.advance()
    return result


def _are_few(pieces: Pieces, minimal: list[RowSet], quantities: int) -> bool:
    """Whether solving every piece is cheaper than a search for each of this many quantities."""
    return pieces.count_supersets(minimal) <= len(minimal) + _PIECES_PER_SEARCH * min(
        quantities, _MOST_COUNTED
    )


def _hull(known: Array, new: Array) -> Array:
    """The ranges that span both, where NaN stands for an empty one."""
    with np.errstate(invalid="ignore"):
        is_wider = np.stack([new[..., 0] < known[..., 0], new[..., 1] > known[..., 1]], axis=-1)
        return np.where(is_wider | (known != known), new, known)


def _as_rows(pieces: Pieces, quantity: Array) -> Array:
    return as_rows(quantity, pieces.system.shape[1], pieces.exact)


def _safe_level(pieces: Pieces, level: Scalar) -> Scalar:
    """The level, kept just below a height that was computed in floats, so that its cut is not empty."""
    is_sure = pieces.exact or pieces.height == 1
    return level if is_sure else min(level, pieces.height * (1 - LEVEL_ROUNDING / 2))


def _search_beyond(
    pieces: Pieces,
    row: Array,
    level: Scalar,
    value: Scalar,
    width: Scalar,
    known: list[KnownConflict] | None = None,
) -> HittingSetSearch:
    """The search in the cut at a level, with one more row whose membership rises as `row` passes `value`."""

    def cuts(column: FuzzyColumn) -> FuzzyColumn:
        return column.with_bands(np.ones(len(column), dtype=bool), *column.cut(_safe_level(pieces, level)))

    # Any slope gives the same answer. A ramp several times as wide as the range needs few rounds, and the
    # share of `value` serves where the range is a single point.
    step = 8 * max(width if width < np.inf else 0, value / 64, -value / 64) or 1
    corners = in_kind([[value - step], [value + step], [np.inf], [np.inf]], pieces.exact)
    return pieces.search_with(row, corners, with_each_number(pieces.system, cuts), known or ())


def _furthest(
    pieces: Pieces, row: Array, level: Scalar, value: Scalar, width: Scalar, known: list[KnownConflict]
) -> tuple[Scalar, RowSet | None]:
    """The greatest value of a row over all pieces, and the set that reaches it.

    Some piece is known to reach `value`, with a range of this `width`. The set is None if no piece does
    better.
    """
    furthest = None
    while value < np.inf:
        search = _search_beyond(pieces, row, level, value, width, known)
        rows = search.highest(pieces.most)
        if rows is None:
            break
        reached = ranges(pieces.without(rows), row, in_kind([level], pieces.exact)).tolist()[0][0][1]
        if not reached > value:
            break
        value, width, furthest = reached, reached - value, rows
        # All pieces that pass the top of the ramp tie at the height 1. Only then is another round needed.
        if search.level_without(rows) < 1:
            break
    return value, furthest
