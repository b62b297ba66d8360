"""Branch and bound over the signs of the unknowns, at one level."""

import heapq
from collections.abc import Iterator
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from fuzzylin.engines.budget import MAX_ORTHANTS, MAX_VERTICES
from fuzzylin.engines.rational import rounded
from fuzzylin.errors import TooLargeError
from fuzzylin.extensions.orthants.conditions import Conditions, FuzzySystem
from fuzzylin.extensions.orthants.enclosure import enclosure, narrowed
from fuzzylin.extensions.orthants.relaxation import extent, relaxation, signs_only, straddles
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.numbers.scalars import Array, filled, finite

_EASY_WIDTH = 8  # a visit to a system with more unknowns counts as several
_EXACT_COST = 4
_LEAST_VISITS = 8
_TIED = 1e-11  # the share of a range within which a bound is no better than a value already reached


class Budget:
    """Counts the visits of one question."""

    def __init__(self, system: FuzzySystem, limit: int) -> None:
        cost = max(system.shape[1] / _EASY_WIDTH, 1) ** 1.5 * (_EXACT_COST if system.exact else 1)
        self._limit, self._spent = limit, 0
        self._most = max(int(limit / cost), limit * _LEAST_VISITS // MAX_ORTHANTS, 1)

    def spend(self, undecided: int) -> None:
        self._spent += 1
        if self._spent > self._most:
            raise TooLargeError(
                f"{undecided} unknowns with fuzzy coefficients may take either sign, and the search goes "
                f"past its limit (max_orthants={self._limit:,}, which is {self._most:,} visits at this "
                "size). Give bounds that fix their signs, raise max_orthants (--max-orthants), or use "
                "membership, which has no limit."
            )


class Node:
    """The part of a cut with some signs fixed. It lies in `box` and in `polyhedron`.

    A leaf has no `undecided` columns, and is its polyhedron. `negative` marks the branches x < 0 taken.
    """

    children: list["Node"] | None = None

    def __init__(
        self, polyhedron: Polyhedron, box: Array, undecided: Array, negative: Array, depth: int
    ) -> None:
        self.polyhedron, self.box, self.undecided = polyhedron, box, undecided
        self.negative, self.depth = negative, depth

    @cached_property
    def bounds(self) -> Array:
        found = extent(self.polyhedron, np.arange(len(self.box)))
        return narrowed(self.box, found) if self.undecided.size else found


class Search:
    """The tree of signs for one level. It grows as questions need it, and they share it."""

    def __init__(self, system: FuzzySystem, level: Any, max_vertices: int = MAX_VERTICES) -> None:
        self._system, self._level, self._max_vertices = system, level, max_vertices
        self._given, self._walls = system.at(level), system.bounds
        if system.is_convex:
            self._given, self._walls = _without_open_ends(system, self._given)
        plus, minus, limits = self._given
        self._bends = (plus != minus) & (limits[:, system.rows] < np.inf)
        self._is_bent = self._marked(self._bends)
        self._is_open = self._marked(self._bends & ~(finite(plus) & finite(minus)))

    def _marked(self, entries: Array) -> Array:
        return np.bincount(self._system.columns[entries.any(axis=0)], minlength=self._system.shape[1]) > 0

    @cached_property
    def root(self) -> Node | None:
        box = self._walls
        if not self._system.is_convex and (self._is_bent & straddles(box)).any():
            box = enclosure(self._system, self._level)
        return self.node(box, tighten=not self._system.is_convex)

    def node(
        self, box: Array, negative: Array | None = None, depth: int = 0, tighten: bool = True
    ) -> Node | None:
        """The node for a box, with the signs that follow from it; None if it holds nothing of its own."""
        system, box = self._system, narrowed(box, self._walls)
        negative = np.zeros(len(box), dtype=bool) if negative is None else negative
        while True:
            signs = np.where(self._is_bent[:, None], signs_only(box, system.exact), [-np.inf, np.inf])
            found = relaxation(system, self._given, box, narrowed(self._walls, signs), self._max_vertices)
            if found is None or found.is_empty:
                return None
            undecided = self._is_bent & straddles(box)
            # An endless coefficient lifts its condition, unless its unknown turns out to be 0 throughout.
            watched = np.flatnonzero(undecided | (self._is_open & (box != 0).any(axis=1)))
            if not (tighten and watched.size):
                break
            before = box[watched]
            box[watched] = after = narrowed(before, extent(found, watched))
            if (box[negative, 0] >= 0).any():  # the face x = 0 belongs to the other branch
                return None
            if ((before * [1, -1] >= 0) == (after * [1, -1] >= 0)).all() and (
                finite(before) == finite(after)
            ).all():
                break
        return Node(found, box, np.flatnonzero(undecided), negative, depth)

    def first(self, budget: Budget) -> Node | None:
        """A node whose polyhedron is all within the cut; None if the cut is empty."""
        return self.root if self._system.is_convex else next(self.leaves(budget), None)

    def leaves(self, budget: Budget) -> Iterator[Node]:
        """The orthants that the cut meets."""
        waiting = [self.root] if self.root else []
        while waiting:
            node = waiting.pop()
            if node.undecided.size:
                waiting += reversed(self._children(node, budget))
            else:
                yield node

    def pieces(self, budget: Budget) -> list[Polyhedron]:
        """The polyhedra of the leaves, without those that are only a face of another."""
        leaves = list(self.leaves(budget))
        if len(leaves) < 2:
            return [leaf.polyhedron for leaf in leaves]
        bent = np.flatnonzero(self._is_bent)
        sides = np.array([(extent(leaf.polyhedron, bent) * [-1, 1] > 0).ravel() for leaf in leaves])
        kept = np.ones(len(leaves), dtype=bool)
        for index in reversed(np.flatnonzero(sides.sum(axis=1) < len(bent)).tolist()):
            kept[index] = False
            kept[index] = not (sides[kept] >= sides[index]).all(axis=1).any()
        return [leaf.polyhedron for leaf, is_kept in zip(leaves, kept, strict=True) if is_kept]

    def bounds(self, columns: Array, budget: Budget) -> Array:
        """A row of (least, greatest) for some variables; NaN if the cut is empty."""
        known = self.first(budget)
        if known is None or self.root is None:
            return filled((len(columns), 2), np.nan, self._system.exact)
        if known is self.root:
            return extent(known.polyhedron, columns).clip(*self._walls[columns].T[:, :, None])
        reached = known.bounds * [-1, 1]
        for column in columns.tolist():
            for end in (0, 1):
                self._extend(self.root, reached, column, end, budget)
        return np.asarray((reached * [-1, 1] + 0)[columns].clip(*self._walls[columns].T[:, :, None]))

    def _extend(self, root: Node, reached: Array, column: int, end: int, budget: Budget) -> None:
        """Follow the most promising nodes until none can pass the furthest value that a leaf has reached."""
        order, sign = count(), 2 * end - 1
        waiting: list[tuple[Any, int, int, Node]] = [(0, 0, 0, root)]
        while waiting:
            node = heapq.heappop(waiting)[-1]
            if not node.undecided.size:
                np.maximum(reached, node.bounds * [-1, 1], out=reached)
                continue
            width = reached[column].sum()
            margin = _TIED * width if width < np.inf and not self._system.exact else 0
            if sign * node.bounds[column, end] > reached[column, end] + margin:
                for child in self._children(node, budget):
                    heapq.heappush(
                        waiting, (-sign * child.bounds[column, end], -child.depth, next(order), child)
                    )

    def _children(self, node: Node, budget: Budget) -> list[Node]:
        if node.children is None:
            column, children = self._worst_column(node), []
            for end in (0, 1):
                budget.spend(len(self.root.undecided) if self.root else 0)
                box, negative = node.box.copy(), node.negative.copy()
                box[column, end], negative[column] = filled(1, 0, self._system.exact)[0], end
                children.append(self.node(box, negative, node.depth + 1))
            node.children = [child for child in children if child]
        return node.children

    def _worst_column(self, node: Node) -> int:
        """The unknown whose sign leaves the largest shares of the rows' doubt, whatever their units."""
        system, (plus, minus, _) = self._system, self._given
        entries = np.flatnonzero(self._bends.any(axis=0) & np.isin(system.columns, node.undecided))
        rows, columns = system.rows[entries], system.columns[entries]
        gaps = abs(rounded(plus[0, entries] - minus[0, entries])) * abs(rounded(node.box[columns])).min(
            axis=1
        )
        gaps = np.isinf(gaps).astype(float) if np.isinf(gaps).any() else gaps
        shares = gaps / (np.bincount(rows, gaps)[rows] + 1e-300)
        return int(node.undecided[np.bincount(columns, shares, len(node.box))[node.undecided].argmax()])


def _without_open_ends(system: FuzzySystem, given: Conditions) -> tuple[Conditions, Array]:
    """Where every value of a coefficient must do, an endless one is a bound on the sign of its unknown."""
    zero, signs = filled(1, 0, system.exact), filled((system.shape[1], 2), np.inf, system.exact) * [-1, 1]
    counts = given.limits[:, system.rows] < np.inf
    for end, slopes in ((1, given.plus), (0, given.minus)):
        signs[system.columns[(counts & ~finite(slopes)).any(axis=0)], end] = zero
    plus, minus = (np.where(finite(slopes), slopes, zero) for slopes in given[:2])
    return Conditions(plus, minus, given.limits), narrowed(system.bounds, signs)
