"""Membership and height where a tolerable or controllable cut may grow as the level rises.

A point has a membership if the cuts that hold it are all those up to some level. Between two knots each
slack is linear in the level, so the levels that hold a point are found without a search.
"""

from collections.abc import Iterable
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import in_best_form, stacked
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import Conditions, FuzzySystem
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite
from fuzzylin.system.model import System, changed, in_arithmetic
from fuzzylin.tolerances import ALLOWANCE, LEVEL_ROUNDING


class HeldLevels(NamedTuple):
    """`grades` (equations, points) are the levels up to which each equation holds without a break.

    `gaps` (points, 2) has a level that lacks the point and a higher one that holds it, or else (0, 0).
    """

    grades: Array
    gaps: Array


def held_levels(knots: Array, measured: Iterable[tuple[Array, Array]], exact: bool) -> HeldLevels:
    """The levels whose cuts contain some points. `measured` has the result of `Slacks.of` at each knot."""
    judged = ((slacks, slacks >= -ALLOWANCE * terms) for slacks, terms in measured)
    noise = 0 if exact else LEVEL_ROUNDING
    grades = lacking = gaps = knots[:1]  # all start as 0, and take their shapes by broadcasting
    unbroken = np.ones(1, dtype=bool)  # whether an equation has held at a point at every level so far
    for (low, high), ((below, at_low), (above, at_high)) in zip(
        pairwise(knots), pairwise(judged), strict=True
    ):
        # A condition that holds at only one end of this stretch changes at the root of its slack.
        crosses = (at_low != at_high) & finite(below) & finite(above)
        shares = np.where(at_high, filled(1, 1, exact), filled(1, 0, exact))
        shares[crosses] = np.clip(below[crosses] / (below[crosses] - above[crosses]), knots[0], knots[-1])
        roots = low + (high - low) * shares

        # Within the stretch, each equation holds up to its entry of `stops`, and all from `start` to `stop`.
        stops = np.where(at_high, high, np.where(at_low, roots, -np.inf)).min(axis=0)
        start = np.where(at_low, low, np.where(at_high, roots, np.inf)).max(axis=(0, 1))
        stop = stops.min(axis=0)

        unbroken = unbroken & at_low.all(axis=0)
        grades = np.where(unbroken, stops, grades)
        membership, in_all_so_far = grades.min(axis=0), unbroken.all(axis=0)

        # A point has a gap if it dropped out at some level, `lacking`, and is in a cut of this stretch.
        lacking = np.where(in_all_so_far, (membership + high) / 2, lacking)
        is_back = ~in_all_so_far & (start <= stop + noise) & (stop > membership + noise)
        gaps = np.where(is_back[:, None], np.column_stack([lacking, stop]), gaps)
        unbroken = unbroken & at_high.all(axis=0)
    return HeldLevels(grades, gaps)


class CommonCuts(FuzzySystem):
    """The system whose cut at α is the common part of another's cuts from 0 to α. So its cuts are nested.

    Slacks are linear between knots, so a point is in all those cuts if it is in the one at α and in those at
    the knots below. This system therefore has a copy of the equations for each knot, at level min(α, knot).
    """

    def __init__(self, system: FuzzySystem) -> None:
        self._single, copies = system, len(system.knots)
        (count, _), entries = system.shape, len(system.rows)
        matrix = single = in_best_form(system.typical.A)
        for _ in range(copies - 1):
            matrix = stacked(matrix, single)
        b = system.b.take(np.tile(np.arange(count), copies))
        typical = in_arithmetic(System(matrix, b, bounds=system.bounds), system.exact)
        rows = (system.rows + count * np.arange(copies)[:, None]).ravel()
        numbers = system.numbers.take(np.tile(np.arange(entries), copies))
        super().__init__(typical, rows, np.tile(system.columns, copies), numbers, system.kind)

    def in_fractions(self) -> "CommonCuts":
        return CommonCuts(self._single.in_fractions())

    def with_intervals(self, for_A: Scalar, for_b: Scalar) -> FuzzySystem:
        parts = [self._single.with_intervals(min(for_A, knot), min(for_b, knot)) for knot in self.knots]
        numbers = reduce(FuzzyColumn.followed_by, (part.numbers for part in parts))
        b = reduce(FuzzyColumn.followed_by, (part.b for part in parts))
        return FuzzySystem(changed(self.typical, rhs=b), self.rows, self.columns, numbers, self.kind)

    def __reduce__(self) -> tuple[type["CommonCuts"], tuple[FuzzySystem]]:
        return CommonCuts, (self._single,)

    def at(self, level: Scalar) -> Conditions:
        parts = zip(*(self._single.at(min(level, knot)) for knot in self.knots), strict=True)
        return Conditions(*(np.hstack(part) for part in parts))


def nested(system: FuzzySystem) -> FuzzySystem:
    """The system whose cuts are those of the membership function."""
    return system if system.is_nested else CommonCuts(system)
