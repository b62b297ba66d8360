"""One step of the double description method, for a cone with many generators.

A *cut* is one more half-space, row · y ≤ 0. It removes the generators beyond it, and adds one where it
crosses each edge between a removed generator p and a kept one q:

    (row · p) q − (row · q) p.

Edges are found by the combinatorial test of Fukuda and Prodon, "Double description method revisited". The
arrays change in place, so that a cut costs about what it changes. The arguments of `budget.spend` are
estimates of each step's time, in microseconds.
"""

import math
from functools import cached_property

import numpy as np

from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CLEAR_SIGN
from fuzzylin.work.budget import WorkBudget, too_many

# This bounds the largest temporary array.
_CELLS = 4_000_000


class Cone:
    """A cone as its generators (v, w) in integers, with the cuts that each lies on.

    `touches` gives those cuts at the start, as the bits of one integer per generator.
    """

    def __init__(self, generators: Array, touches: list[int], cuts: int) -> None:
        self._generators, self._first_touches = generators, touches
        self._count, self._cuts = len(generators), cuts

    def __len__(self) -> int:
        return self._count

    @property
    def generators(self) -> Array:
        return self._generators[: self._count]

    @property
    def guide(self) -> Array:
        """The generators in floats, scaled to entries of at most 1. They decide the signs that are clear."""
        return self._guide[: self._count]

    @property
    def incidence(self) -> Array:
        """A mask (cuts, generators). Every facet is among the cuts."""
        return self._incidence[: self._cuts, : self._count]

    @cached_property
    def _guide(self) -> Array:
        return directions(self._generators)

    @cached_property
    def _incidence(self) -> Array:
        bits = [[touches >> cut & 1 for touches in self._first_touches] for cut in range(self._cuts)]
        return np.array(bits, dtype=bool)

    def cut(self, row: Array, direction: Array, limit: int, budget: WorkBudget) -> None:
        """Keep the part where row · y ≤ 0, or refuse if that has over `limit` generators.

        `direction` is the row in floats.
        """
        # Floats rule out the generators that are clearly within the cut, and integers decide the rest.
        doubtful = np.flatnonzero(self.guide @ direction > -clear_sign(len(row)))
        budget.spend(150 + len(self) / 100 + len(doubtful) * len(row) / 8)
        values = self._generators[doubtful] @ row
        is_beyond = values > 0
        beyond, on = doubtful[is_beyond], doubtful[values == 0]
        if not beyond.size:
            return
        is_within = np.ones(len(self), dtype=bool)
        is_within[beyond] = is_within[on] = False
        cuts = np.flatnonzero(self.incidence[:, beyond].any(axis=1))
        outer, inner, shared = self._edges(beyond, is_within, cuts, budget)
        if len(self) - len(beyond) + len(outer) > limit:
            raise too_many(limit, len(row) - 1)
        ends = self._generators[inner]
        budget.spend(cost_of_generators(len(ends), len(row), bit_length(ends[-1:])))
        new = values[is_beyond][outer, None] * ends - (ends @ row)[:, None] * self._generators[beyond[outer]]
        new //= np.array([math.gcd(*entries) for entries in new.tolist()], dtype=object)[:, None]
        self._replace(beyond, new, on, cuts, shared)

    def _edges(
        self, outer: Array, is_inner: Array, cuts: Array, budget: WorkBudget
    ) -> tuple[Array, Array, Array]:
        """The edges between an `outer` generator, beyond the new cut, and an inner one, strictly within it.

        For each: a place in `outer`, the inner generator, and a mask of the `cuts` that hold both.
        """
        size = self._generators.shape[1] - 1
        budget.spend(len(cuts) * len(self) / 3000 + len(outer) * self._cuts / 200)
        # The two ends of an edge share at least size − 1 cuts, which gives the candidate pairs.
        near = np.flatnonzero(self.incidence[cuts].sum(axis=0, dtype=np.int32) >= size - 1)
        touches = self.incidence[cuts][:, near].T.astype(np.float32)
        own, inner = touches[np.searchsorted(near, outer)], np.flatnonzero(is_inner[near])
        product_cost = (64 + len(cuts)) / 30_000
        budget.spend(len(outer) * len(inner) * product_cost)
        others, pairs, step = touches[inner], [], max(1, _CELLS // (len(inner) + 1))
        for start in range(0, len(outer), step):
            first, second = np.nonzero(own[start : start + step] @ others.T >= size - 1)
            pairs.append([start + first, inner[second]])
        first, second = np.concatenate(pairs, axis=1)
        # At a generator on just `size` cuts, any size − 1 of them make an edge. Elsewhere an edge is a
        # face that no third generator lies on.
        is_edge = own.sum(axis=1)[first] == size
        doubtful = np.flatnonzero(~is_edge)
        ends, places = np.unique(near[second[doubtful]], return_inverse=True)
        is_edge[doubtful] = (self.incidence[:, ends].sum(axis=0) == size)[places]
        doubtful, step = np.flatnonzero(~is_edge), max(1, _CELLS // len(touches))
        budget.spend(len(doubtful) * len(touches) * product_cost)
        for start in range(0, len(doubtful), step):
            chosen = doubtful[start : start + step]
            shared = own[first[chosen]] * touches[second[chosen]]
            is_edge[chosen] = (shared @ touches.T == shared.sum(axis=1, keepdims=True)).sum(axis=1) == 2
        first, second = first[is_edge], second[is_edge]
        return first, near[second], (own > 0)[first] & (touches > 0)[second]

    def _replace(self, gone: Array, new: Array, on: Array, cuts: Array, shared: Array) -> None:
        """Put the `new` generators in the places of those that are `gone`, and record the new cut.

        The new cut holds them and the old generators `on`. `shared` says which of the old `cuts` hold them.
        """
        count = len(self) - len(gone) + len(new)
        self._reserve(count)
        places = np.concatenate([gone, np.arange(len(self), count)])
        places, holes = places[: len(new)], places[len(new) :]
        self._generators[places], self._guide[places] = new, directions(new)
        self._incidence[: self._cuts, places] = False
        self._incidence[np.ix_(cuts, places)] = shared.T
        self._incidence[self._cuts, np.concatenate([on, places])] = True
        if holes.size:
            # Fewer came than went, so the last generators move into the gaps.
            last, holes = np.setdiff1d(np.arange(count, len(self)), holes), holes[holes < count]
            self._generators[holes], self._guide[holes] = self._generators[last], self._guide[last]
            self._incidence[:, holes] = self._incidence[:, last]
        self._count, self._cuts = count, self._cuts + 1

    def _reserve(self, count: int) -> None:
        """Make room for this many generators, and for one more cut."""
        cuts, capacity = self._incidence.shape
        if count > capacity:
            shape = count + count // 2, self._generators.shape[1]
            self._guide, self._generators = (np.resize(a, shape) for a in (self._guide, self._generators))
        if count > capacity or self._cuts == cuts:
            larger = np.zeros((self._cuts + max(32, self._cuts // 2), len(self._generators)), dtype=bool)
            larger[: self._cuts, : len(self)] = self.incidence
            self._incidence = larger


def clear_sign(length: int) -> float:
    """A product of two directions of this length has its true sign, if it is further from 0 than this."""
    return CLEAR_SIGN * length


def bit_length(rows: Array) -> int:
    return max(map(int.bit_length, rows.ravel().tolist()), default=0)


def cost_of_generators(count: int, length: int, bits: int) -> float:
    """The work of making `count` generators from integers of this many bits."""
    return count * (length + 2) * (1 + bits / 200 + (bits / 550) ** 2)


def directions(rows: Array) -> Array:
    """Rows of integers as floats of at most 1, however long the integers are."""
    try:
        floats = rows.astype(float)
    except OverflowError:
        return np.asarray(rows / np.maximum(abs(rows).max(axis=1, keepdims=True), 1), dtype=float)
    return np.asarray(floats / abs(floats).max(axis=1, keepdims=True, initial=1))
