"""Whether a tolerable or controllable cut has a point at some level above the largest membership.

A tolerable cut is larger for a narrower A and a wider b. So for every level r from `low` to `high`,

    cut(r) ⊆ the tolerable set of the intervals A(high) and b(low)

For a controllable cut the two levels change places. If that set is empty, so is every cut in this stretch of
levels. Otherwise the cut in the middle is tried, and the stretch is halved.
"""

from collections import deque
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from fuzzylin.extensions.fuzzy_coefficients.orthants.budget import VisitBudget
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem
from fuzzylin.extensions.fuzzy_coefficients.orthants.search import first_node
from fuzzylin.numbers.scalars import Scalar, one_in_kind
from fuzzylin.tolerances import ABOVE_HEIGHT, LEVEL_ROUNDING

MAX_STRETCHES = 400
"""The most stretches of levels that are examined. The rest are reported as undecided."""


class Growth(NamedTuple):
    """A `level` whose cut has points that lower cuts lack, or None; and the stretches left `undecided`."""

    level: Scalar | None
    undecided: tuple[tuple[Scalar, Scalar], ...]


def growth_above(system: FuzzySystem, height: Scalar | None, max_orthants: int) -> Growth:
    """Search the levels above the `height`, or all levels if that is None, for a cut that is not empty."""

    def has_point(own: FuzzySystem, level: Scalar) -> bool:
        return first_node(own, level, VisitBudget(system, max_orthants)) is not None

    start = one_in_kind(0 if height is None else float(height) + ABOVE_HEIGHT, system.exact)
    knots = [knot for knot in system.knots if knot > start]
    for knot in reversed(knots):
        if has_point(system, knot):
            return Growth(knot, ())
    waiting = deque(pairwise([start, *knots]))
    for _ in range(MAX_STRETCHES):
        if not waiting:
            break
        low, high = waiting.popleft()
        levels = (high, low) if system.kind == "tolerable" else (low, high)
        if has_point(system.with_intervals(*levels), low):
            level = one_in_kind(_simple_middle(low, high), system.exact)
            if high - low < LEVEL_ROUNDING or has_point(system, level):
                return Growth(level, ())
            waiting += [(level, high), (low, level)]
    return Growth(None, tuple(waiting))


def _simple_middle(low: Scalar, high: Scalar) -> Fraction:
    """A simple fraction in the middle half. If a cut exists at only one level, that is usually simple."""
    middle, most = (Fraction(low) + Fraction(high)) / 2, 1
    while abs(middle.limit_denominator(most) - middle) > (high - low) / 4:
        most *= 2
    return middle.limit_denominator(most)
