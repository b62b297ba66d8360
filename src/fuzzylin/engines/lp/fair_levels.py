"""The leximin levels of many sparse sides at once, by cutting planes and progressive filling.

A side is one inequality of G z + slopes · t ≤ h. Give each side a level of its own, and let

    T = {t ≤ cap : some z has G z + slopes ∘ t ≤ h}.

By Farkas' lemma, T is the set of t with (y ∘ slopes) · t ≤ y · h for every certificate y ≥ 0, Gᵀ y = 0.
No coefficient there is negative, so the leximin point of T is a max-min fair allocation, in which each
certificate is a link of limited capacity. Progressive filling finds it with no linear program (Bertsekas and
Gallager, "Data Networks", on max-min flow control): all levels rise together, and when a certificate *fills*,
that is, holds with equality, the levels of its sides are fixed. The others go on rising.

The certificates are generated as in Benders' decomposition. Fill against those that are known, and look for
a point at the resulting levels. If there is one, the levels are in T and are leximin in a larger set, so they
are the answer. If there is none, the dual solution of the least violation splits into many small
certificates, one for each place in a network where the readings clash, and all of them are added.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.matrices import triplets
from fuzzylin.engines.linalg.scaling import block_labels
from fuzzylin.engines.lp.certificates.checks import are_feasible
from fuzzylin.engines.lp.highs.model import Model
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.engines.lp.standard_form import Box, StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CANCELLED, NEGLIGIBLE_COST, NEGLIGIBLE_WEIGHT, ROUNDING

_SPARE_ROUNDS = 6  # This many rounds are allowed beyond one for each certificate of the first round.


class _Certificates(NamedTuple):
    """`size` sparse certificates. Side sides[k] has the weight weights[k] in the certificate owners[k]."""

    owners: Array
    sides: Array
    weights: Array
    size: int

    def weighted_sums(self, values: Array) -> Array:
        """For each certificate, the weighted sum of a value per side."""
        return np.bincount(self.owners, self.weights * values[self.sides], self.size).astype(float)

    def violated_at(self, limits: Array) -> "_Certificates":
        """Those that prove that no point meets these limits."""
        is_violated = self.weighted_sums(limits) < -ROUNDING * self.weighted_sums(abs(limits) + 1)
        kept, numbers = is_violated[self.owners], np.cumsum(is_violated) - 1
        return _Certificates(
            numbers[self.owners[kept]], self.sides[kept], self.weights[kept], int(is_violated.sum())
        )

    def followed_by(self, other: "_Certificates") -> "_Certificates":
        return _Certificates(
            np.append(self.owners, other.owners + self.size),
            np.append(self.sides, other.sides),
            np.append(self.weights, other.weights),
            self.size + other.size,
        )


class FairLevels(NamedTuple):
    """The leximin level of each side, and a checked point that meets every side at its level."""

    levels: Array
    point: Array


def fair_levels(sides: Sides, cap: float) -> FairLevels | None:
    """The leximin levels up to `cap`; None if they take too many rounds, or the point fails its check.

    A round is one linear program. If the first finds only a few certificates, each spans much of the system,
    and a round gains no more than a stage of the textbook method. So the number of rounds is limited to about
    the number of certificates that the first one found.
    """
    program, levels = _ElasticProgram(sides), np.full(len(sides.limits), float(cap))
    known = _Certificates(np.zeros(0, dtype=int), np.zeros(0, dtype=int), np.zeros(0), 0)
    is_imprecise, rounds_left = np.zeros(len(levels), dtype=bool), None
    while rounds_left != 0:
        limits = sides.limits - levels * sides.slopes
        if not (found := program.solve(limits)):
            break
        point, certificates = found
        violated = certificates.violated_at(limits)
        if not violated.size:
            is_feasible = are_feasible(sides.changed(limits), np.zeros(1), point[None])[0]
            return FairLevels(levels, point) if is_feasible and not is_imprecise.any() else None
        rounds_left = _SPARE_ROUNDS + violated.size if rounds_left is None else rounds_left - 1
        known, is_kept = known.followed_by(violated), _unaffected(violated, sides, levels)
        levels, is_newly_imprecise = _progressive_filling(known, sides, levels, ~is_kept, cap)
        is_imprecise = np.where(is_kept, is_imprecise, is_newly_imprecise)
    return None


def _unaffected(new: _Certificates, sides: Sides, levels: Array) -> Array:
    """Which sides keep their fair levels: those that are fixed below the level where a new certificate fills.

    That level is first estimated as if all the sides kept rising, which is too low. The sides that are fixed
    below the estimate then stop loading the certificates, which raises it. This repeats until none is added.
    """
    is_kept, capacities = np.zeros(len(levels), dtype=bool), new.weighted_sums(sides.limits)
    while True:
        loads = new.weighted_sums(sides.slopes * ~is_kept)
        spare = capacities - new.weighted_sums(sides.slopes * levels * is_kept)
        first_fill = (spare[loads > 0] / loads[loads > 0]).min(initial=levels.max())
        if is_kept[levels < first_fill].all():
            return is_kept
        is_kept |= levels < first_fill


def _progressive_filling(
    known: _Certificates, sides: Sides, levels: Array, is_rising: Array, cap: float
) -> tuple[Array, Array]:
    """The max-min fair levels up to `cap` under the known certificates, and which of them are imprecise.

    The sides of the mask `is_rising` rise together, and the others keep their `levels`. A certificate's load
    is how fast it uses up its spare capacity as they rise. It is a bottleneck if it fills no later than any
    other that shares a rising side with it, and it then fixes its rising sides at that level. All bottlenecks
    are taken at once. A level is imprecise if it comes from dividing by a negligible load.
    """
    owners, members, weights, count = known
    weights = weights * sides.slopes[members]
    least_loads = NEGLIGIBLE_WEIGHT * known.weighted_sums(sides.slopes)
    spare = known.weighted_sums(sides.limits) - known.weighted_sums(sides.slopes * levels * ~is_rising)
    levels, is_rising = np.where(is_rising, cap, levels), is_rising & (sides.slopes > 0)
    is_imprecise, kept = np.zeros(len(levels), dtype=bool), np.flatnonzero(is_rising[members])
    while kept.size:
        # Each array of entries keeps only the rising sides of the certificates that can still fill.
        owners, members, weights = owners[kept], members[kept], weights[kept]
        loads = np.bincount(owners, weights, count)
        fills_at = np.divide(spare, loads, out=np.full(count, np.inf), where=loads > 0)[owners]
        first_fill, can_fill = np.full(len(levels), np.inf), fills_at < cap
        np.minimum.at(first_fill, members, fills_at)
        is_bottleneck = np.ones(count, dtype=bool)
        is_bottleneck[owners[first_fill[members] < fills_at]] = False
        ending = np.flatnonzero(is_bottleneck[owners] & can_fill)
        fixed = members[ending]
        levels[fixed], is_rising[fixed] = first_fill[fixed], False
        is_imprecise[fixed[(loads <= least_loads)[owners[ending]]]] = True
        keeps_rising = is_rising[members]
        stopped = np.flatnonzero(~keeps_rising)
        spare -= np.bincount(owners[stopped], weights[stopped] * levels[members[stopped]], count)
        kept = np.flatnonzero(keeps_rising & can_fill)
    return levels, is_imprecise


class _ElasticProgram:
    """Minimise Σ (p + q) subject to lower ≤ M z + p − q ≤ upper, p, q ≥ 0 and the bounds on z.

    M holds the sides that have several entries, and a side with one entry is a bound on z. Only the limits
    change between runs, so HiGHS stays warm.
    """

    def __init__(self, sides: Sides) -> None:
        self._form = StandardForm(sides.matrix)
        self._entries, (height, size) = triplets(self._form.matrix), self._form.matrix.shape
        slack = sparse.identity(height)
        self._model = Model(StandardForm(sparse.hstack([self._form.matrix, slack, -slack], format="csr")))
        self._objective = np.append(np.zeros(size), -np.ones(2 * height))

    def solve(self, limits: Array) -> tuple[Array, _Certificates] | None:
        """A point of the least violation, and certificates that may be violated; None if HiGHS fails."""
        (height, size), box = self._form.matrix.shape, self._form.box(limits)
        lower = np.concatenate([box.lower[:size], np.zeros(2 * height), box.lower[size:]])
        upper = np.concatenate([box.upper[:size], np.full(2 * height, np.inf), box.upper[size:]])
        if not (found := self._model.solve(self._objective, box._replace(lower=lower, upper=upper))):
            return None
        return found.point[:size], self._split(box, found.weights).followed_by(self._crossed_bounds(box))

    def _split(self, box: Box, row_weights: Array) -> _Certificates:
        """The dual solution, split into a certificate for each group of rows.

        Two rows are in one group if they meet in a column with terms of both signs, which may cancel. What
        remains of a column within a group is cancelled by that coordinate's bound. So each certificate is
        valid by construction, however inexact the weights are. One that needs an infinite side is dropped.
        """
        (height, size), is_used = self._form.matrix.shape, abs(row_weights) > NEGLIGIBLE_COST
        rows, columns, entries = (part[is_used[self._entries[0]]] for part in self._entries)
        terms, used = entries * row_weights[rows], np.flatnonzero(is_used)
        has_both_signs = np.bincount(columns, terms > 0, size) * np.bincount(columns, terms < 0, size) > 0
        joins = has_both_signs[columns]
        groups = block_labels(rows[joins], columns[joins], (height, size))[0].astype(np.int64)

        # Add up the terms in each cell: a pair of a group and a column.
        cells, at = np.unique(groups[rows] * size + columns, return_inverse=True)
        sums = np.bincount(at, terms, len(cells))
        remains = abs(sums) > CANCELLED * np.bincount(at, abs(terms), len(cells))

        # Each weight falls on a limit of the box, of a coordinate or a row, and so on the side that set it.
        owners = np.append(cells[remains] // size, groups[used])
        places = np.append(cells[remains] % size, size + used)
        signed = np.append(-sums[remains], row_weights[used])
        ends = (signed > 0).astype(int)
        members, weights = box.setters[ends, places], abs(signed) / box.divisors[ends, places]
        is_valid = np.bincount(owners, members < 0)[owners] == 0
        return _Certificates(owners[is_valid], members[is_valid], weights[is_valid], height + size)

    def _crossed_bounds(self, box: Box) -> _Certificates:
        """A certificate for each coordinate whose bounds meet or cross, as two meters on one stream may."""
        places = np.flatnonzero((box.lower >= box.upper)[: self._form.size])
        members, weights = box.setters[:, places].ravel(), 1 / box.divisors[:, places].ravel()
        return _Certificates(np.tile(np.arange(len(places)), 2), members, weights, len(places))
