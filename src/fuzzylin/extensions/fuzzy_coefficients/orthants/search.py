"""Branch and bound over the signs of the unknowns, at one level.

    find a point of, or the least and the greatest x_j over,   { x : x meets the `conditions` of the level }

The cut is a polyhedron within each orthant. A node of the tree fixes some signs, and holds a polyhedron that
contains its part of the cut (see `relaxation`). If that is empty, the node goes. If its ranges fix every
sign, it is a leaf, and the polyhedron is exact. Otherwise it branches on x_j ≥ 0 and x_j ≤ 0 for one unknown.
For the end of a range, a node is also dropped once its bound cannot beat a value that a leaf has reached.
"""

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import count
from typing import TypeVar

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.extensions.fuzzy_coefficients.orthants.budget import VisitBudget
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import Conditions, FuzzySystem
from fuzzylin.extensions.fuzzy_coefficients.orthants.enclosure import (
    narrowed,
    narrowed_by_enclosure,
    stated_box,
)
from fuzzylin.extensions.fuzzy_coefficients.orthants.relaxation import relaxation, signs_only, straddles
from fuzzylin.geometry.fallback import floats_or_fractions, is_possible_in_fractions
from fuzzylin.geometry.region import Region
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind
from fuzzylin.tolerances import TIED_BOUND
from fuzzylin.work.budget import MAX_VERTICES

Answer = TypeVar("Answer")

_FEW_SIGNS = 3  # With so few open signs, the whole tree is cheaper than a search for each end of each range.
_MANY_UNKNOWNS = 100  # With more, one visit is slow, so a hopeless search is refused before the first.
_STALLED = 0.8  # Narrowing a node ends when a round leaves more than this share of its `overhangs`.


@dataclass(eq=False)
class SignNode:
    """The part of a cut with some signs fixed, within the bounds `imposed`. It lies in `box` and `region`.

    `undecided` lists the unknowns whose sign matters and is still open. A leaf has none, and equals its
    region. `negative` marks the unknowns for which the branch x ≤ 0 was taken.
    """

    region: Region
    box: Array
    imposed: Array
    undecided: Array
    negative: Array
    children: list["SignNode"] | None = None

    @cached_property
    def bounds(self) -> Array:
        """A row of (least, greatest) for each unknown: exact for a leaf, and otherwise an outer bound."""
        found = self.region.bounds_of(np.arange(len(self.box)))
        return narrowed(self.box, found) if self.undecided.size else found

    @property
    def overhangs(self) -> Array:
        """How far each undecided unknown may pass 0, on its shorter side."""
        return np.asarray(abs(rounded(self.box[self.undecided])).min(axis=1))


class OrthantSearch:
    """The tree of signs for one level. It grows as questions need it, and they share it.

    A term has a *kink* if its coefficient depends on the sign of its unknown. The search branches only on
    unknowns with such a term.
    """

    def __init__(self, system: FuzzySystem, level: Scalar, max_vertices: int = MAX_VERTICES) -> None:
        self._system, self._level, self._max_vertices = system, level, max_vertices
        self._given, self._imposed = system.at(level), system.bounds
        if system.is_convex:
            self._given, self._imposed = _without_infinite_slopes(system, self._given)
        plus, minus, limits = self._given
        self._kinks = (plus != minus) & (limits[:, system.rows] < np.inf)
        self._has_kink = self._unknowns_of(self._kinks)
        self._has_infinite_slope = self._unknowns_of(self._kinks & ~(finite(plus) & finite(minus)))

    def _unknowns_of(self, entries: Array) -> Array:
        """A mask of the unknowns that have one of the marked fuzzy entries, in either condition."""
        return np.bincount(self._system.columns[entries.any(axis=0)], minlength=self._system.shape[1]) > 0

    @cached_property
    def _box(self) -> Array:
        """A box around the whole cut, found without a linear program."""
        box = narrowed(self._imposed, stated_box(self._system, self._level))
        if not self._system.is_convex and (self._has_kink & straddles(box)).any():
            box = narrowed_by_enclosure(self._system, self._level, box)
        return box

    @cached_property
    def root(self) -> SignNode | None:
        return self.node(self._box, tighten=not self._system.is_convex)

    def node(
        self, box: Array, imposed: Array | None = None, negative: Array | None = None, *, tighten: bool = True
    ) -> SignNode | None:
        """The node for a box; None if it is empty, or if another node covers it.

        With `tighten`, the box is narrowed to the ranges of its relaxation, which may fix more signs and so
        give a tighter relaxation. That is repeated while it fixes a sign or makes an end finite.
        """
        system, imposed = self._system, self._imposed if imposed is None else imposed
        box = narrowed(box, imposed)
        negative = np.zeros(len(box), dtype=bool) if negative is None else negative
        while True:
            signs = np.where(self._has_kink[:, None], signs_only(box, system.exact), [-np.inf, np.inf])
            found = relaxation(system, self._given, box, narrowed(imposed, signs), self._max_vertices)
            if found is None or found.is_empty:
                return None
            undecided = self._has_kink & straddles(box)
            # An infinite coefficient removes its condition unless its unknown is 0, so watch that too.
            watched = np.flatnonzero(undecided | (self._has_infinite_slope & (box != 0).any(axis=1)))
            if not (tighten and watched.size):
                break
            before = box[watched]
            box[watched] = after = narrowed(before, found.bounds_of(watched))
            if (box[negative, 0] >= 0).any():  # Only the face x = 0 is left, and the other branch has it.
                return None
            has_new_sign = ((before * [1, -1] >= 0) != (after * [1, -1] >= 0)).any()
            if not has_new_sign and (finite(before) == finite(after)).all():
                break
        return SignNode(found, box, imposed, np.flatnonzero(undecided), negative)

    def in_orthant(self, signs: Array) -> SignNode | None:
        """The part of the cut within a box that fixes the sign of each unknown with a fuzzy coefficient."""
        return self.node(in_kind(signs, self._system.exact), tighten=not self._system.is_convex)

    def first(self, budget: VisitBudget) -> SignNode | None:
        """A node whose region is all within the cut; None if the cut is empty."""
        return self.root if self._system.is_convex else next(self.leaves(budget), None)

    def leaves(self, budget: VisitBudget) -> Iterator[SignNode]:
        """The orthants that the cut meets."""
        if self._system.shape[1] > _MANY_UNKNOWNS and not self._system.is_convex:
            budget.check(int((self._has_kink & straddles(self._box) & finite(self._box).all(axis=1)).sum()))
        waiting = [self.root] if self.root else []
        while waiting:
            node = waiting.pop()
            if node.undecided.size:
                waiting += reversed(self._children(node, budget))
            else:
                yield node

    def pieces(self, budget: VisitBudget) -> list[Region]:
        """The regions of the leaves, without those that are only a face of another."""
        leaves = list(self.leaves(budget))
        if len(leaves) < 2:
            return [leaf.region for leaf in leaves]
        # For each leaf, the sides of 0 that each unknown really reaches. A leaf on which some unknown is 0
        # throughout is a face of any other leaf that reaches all the sides that it does.
        kinked = np.flatnonzero(self._has_kink)
        sides = np.array([(leaf.region.bounds_of(kinked) * [-1, 1] > 0).ravel() for leaf in leaves])
        kept = np.ones(len(leaves), dtype=bool)
        for index in reversed(np.flatnonzero(sides.sum(axis=1) < len(kinked)).tolist()):
            kept[index] = False  # so that it is not compared with itself
            kept[index] = not (sides[kept] >= sides[index]).all(axis=1).any()
        return [leaf.region for leaf, is_kept in zip(leaves, kept, strict=True) if is_kept]

    def bounds(self, columns: Array, budget: VisitBudget) -> Array:
        """A row of (least, greatest) for some variables; NaN if the cut is empty."""
        known = self.first(budget)
        if known is None or self.root is None:
            return filled((len(columns), 2), np.nan, self._system.exact)
        if known is self.root:
            return known.region.bounds_of(columns).clip(*self._imposed[columns].T[:, :, None])
        budget.check(len(self.root.undecided), int(np.isin(columns, self.root.undecided).sum()))
        # The incumbents: the (−least, greatest) of each unknown over the leaves so far. Greater is better.
        reached = known.bounds * [-1, 1]
        for column in columns.tolist():
            for end in (0, 1):
                self._search_end(self.root, reached, column, end, budget)
        return np.asarray((reached * [-1, 1] + 0)[columns].clip(*self._imposed[columns].T[:, :, None]))

    def _search_end(self, root: SignNode, reached: Array, column: int, end: int, budget: VisitBudget) -> None:
        """Best-first search for one end (0 for the least, 1 for the greatest) of one unknown's range.

        It raises `reached` in place, until no node's bound can beat it.
        """
        order, sign = count(), 2 * end - 1
        # The heap is ordered by a node's bound, then by its open signs, then by age. The flag says whether
        # `_better_part` may still be tried, which happens once on each path.
        waiting: list[tuple[Scalar, int, int, SignNode, bool]] = [(0, 0, 0, root, True)]
        while waiting:
            *_, node, may_narrow = heapq.heappop(waiting)
            if not node.undecided.size:
                np.maximum(reached, node.bounds * [-1, 1], out=reached)
            elif sign * node.bounds[column, end] > self._to_beat(reached, column, end):
                if may_narrow and len(node.undecided) > _FEW_SIGNS and finite(node.box[node.undecided]).all():
                    parts, may_narrow = self._better_part(node, reached, column, end, budget), False
                else:
                    parts = self._children(node, budget)
                for part in parts:
                    priority = -sign * part.bounds[column, end], len(part.undecided), next(order)
                    heapq.heappush(waiting, (*priority, part, may_narrow))

    def _to_beat(self, reached: Array, column: int, end: int) -> Scalar:
        """The incumbent for one end, raised a little in floats so that a tie does not keep a node alive."""
        width = reached[column].sum()
        value: Scalar = reached[column, end]
        return value + TIED_BOUND * float(width) if width < np.inf and not self._system.exact else value

    def _better_part(
        self, node: SignNode, reached: Array, column: int, end: int, budget: VisitBudget
    ) -> list[SignNode]:
        """The part of a node that could beat the best value so far, after a guess at the best orthant.

        That part is small, so its ranges fix most of the signs without any branching.
        """
        system, sign = self._system, 2 * end - 1
        budget.spend(len(node.undecided))
        # Guess the orthant from the signs of the relaxation's optimum. It may give a better incumbent.
        point, guess = node.region.furthest(column, sign)[node.undecided], node.box.copy()
        guess[node.undecided, (point < 0).astype(int)] = filled(1, 0, system.exact)
        if leaf := self.node(guess):
            np.maximum(reached, leaf.bounds * [-1, 1], out=reached)
        if sign * node.bounds[column, end] <= self._to_beat(reached, column, end):
            return []
        # Demand a value beyond the incumbent, and narrow the node under that demand for as long as it helps.
        imposed, last = node.imposed.copy(), node
        imposed[column, 1 - end] = sign * self._to_beat(reached, column, end)
        while last.undecided.size:
            budget.spend(len(last.undecided))
            part = self.node(last.box, imposed, node.negative)
            if part is None:
                return []
            is_stalled = len(part.undecided) == len(last.undecided) and (
                np.mean(part.overhangs / last.overhangs) > _STALLED
            )
            last = part
            if is_stalled:
                break
        # Other searches share the node's children, so leave it only if half of its open signs are settled.
        return [last if 2 * len(last.undecided) <= len(node.undecided) else node]

    def _children(self, node: SignNode, budget: VisitBudget) -> list[SignNode]:
        """The branches x ≥ 0 and x ≤ 0 of a node, without those that are empty."""
        if node.children is None:
            column, children = self._branching_column(node), []
            for end in (0, 1):
                budget.spend(len(node.undecided))
                box, negative = node.box.copy(), node.negative.copy()
                box[column, end], negative[column] = filled(1, 0, self._system.exact)[0], end
                children.append(self.node(box, node.imposed, negative))
            node.children = [child for child in children if child]
        return node.children

    def _branching_column(self, node: SignNode) -> int:
        """The unknown to branch on: the one whose chords make up the largest shares of their rows' errors.

        A chord's error is about the jump in slope at the kink, times the shorter side of the unknown's box.
        """
        system, (plus, minus, _) = self._system, self._given
        entries = np.flatnonzero(self._kinks.any(axis=0) & np.isin(system.columns, node.undecided))
        rows, columns = system.rows[entries], system.columns[entries]
        jumps = abs(rounded(plus[0, entries] - minus[0, entries]))
        gaps = jumps * abs(rounded(node.box[columns])).min(axis=1)
        if np.isinf(gaps).any():
            gaps = np.isinf(gaps).astype(float)
        shares = gaps / (np.bincount(rows, gaps)[rows] + 1e-300)
        return int(node.undecided[np.bincount(columns, shares, len(node.box))[node.undecided].argmax()])


def at_level(system: FuzzySystem, level: Scalar, question: Callable[[OrthantSearch], Answer]) -> Answer:
    """Ask a question of the search at one level. If floats fail, use that level's intervals in fractions.

    Bisection closes in on a level where the cut vanishes or moves to infinity, and floats may fail there.
    """

    def in_fractions() -> OrthantSearch | None:
        if system.exact or not is_possible_in_fractions(system.crisp):
            return None
        return OrthantSearch(system.with_intervals(level, level).in_fractions(), Fraction(0))

    return floats_or_fractions(
        "a cut", lambda: question(OrthantSearch(system, level)), in_fractions, question
    )


def first_node(system: FuzzySystem, level: Scalar, budget: VisitBudget) -> SignNode | None:
    """A node whose region is all within the cut; None if the cut is empty."""
    return at_level(system, level, lambda search: search.first(budget))


def _without_infinite_slopes(system: FuzzySystem, given: Conditions) -> tuple[Conditions, Array]:
    """For a tolerable set: turn each infinite coefficient into a bound on the sign of its unknown."""
    zero, signs = filled(1, 0, system.exact), filled((system.shape[1], 2), np.inf, system.exact) * [-1, 1]
    has_limit = given.limits[:, system.rows] < np.inf
    for end, slopes in ((1, given.plus), (0, given.minus)):
        signs[system.columns[(has_limit & ~finite(slopes)).any(axis=0)], end] = zero
    plus, minus = (np.where(finite(slopes), slopes, zero) for slopes in given[:2])
    return Conditions(plus, minus, given.limits), narrowed(system.bounds, signs)
