"""Events and marginals over a union of orthants.

A linear quantity becomes one more unknown, and a comparison becomes a bound on that unknown. Then the
possibility of an event is a height, and the cut of a marginal is a range.
"""

from functools import partial

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem
from fuzzylin.extensions.fuzzy_coefficients.orthants.height import HeightSearch, highest_level, simplest
from fuzzylin.extensions.fuzzy_coefficients.orthants.nesting import nested
from fuzzylin.extensions.fuzzy_coefficients.orthants.search import OrthantSearch, SignNode, at_level
from fuzzylin.extensions.fuzzy_coefficients.orthants.union import PolyhedralUnion
from fuzzylin.geometry.quantities import event_rows
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, Scalar, in_kind, one_in_kind
from fuzzylin.solution.questions.solved_sides import SolvedSides
from fuzzylin.syntax.questions import Comparison
from fuzzylin.tolerances import CANCELLED, CHECKED_GAP, NEAR_HEIGHT
from fuzzylin.work.budget import MAX_VERTICES

_COMPARED_LEVELS = 8  # A marginal of cuts that may grow is checked at so many even levels, and at the knots.
_SAME_LEVEL = 100 * NEAR_HEIGHT  # A strict event this close to its closure differs from it only by rounding.


def with_quantity(system: FuzzySystem, row: Array, constant: Scalar) -> FuzzySystem:
    """The system with two more unknowns: one that is fixed at 1, and one that equals row @ x + constant."""
    equation = np.hstack([row, in_kind([[constant, -1]], system.exact)])
    return system.extended(equation, np.array([[1, 1], [-np.inf, np.inf]]))


def within(system: FuzzySystem, event: list[Comparison], has_margin: bool = False) -> FuzzySystem:
    """The system restricted to an event: each comparison's left side is a new unknown, with it as a bound.

    With `has_margin`, a last unknown m ≥ 0 turns each q < c into q + m ≤ c, and each q > c into q − m ≥ c.
    """
    rows, _ = event_rows(event, system.shape[1], system.exact)
    columns, bounds = -np.eye(len(event)), [part.limits for part in event]
    if has_margin:
        columns = np.column_stack([columns, [{"<": 1, ">": -1}.get(part.relation, 0) for part in event]])
        bounds.append((0, np.inf))
    return system.extended(np.hstack([rows, in_kind(columns, system.exact)]), np.array(bounds, dtype=object))


def strict_possibility(height: HeightSearch, event: list[Comparison], closed: Scalar, point: Array) -> Scalar:
    """The possibility of an event with strict comparisons: the highest level at which the margin can be > 0.

    `closed` is the possibility with ≤ in the place of <, and `point` is where that is reached.
    """
    system = nested(within(height.system, event, has_margin=True))
    exact, values = system.exact, abs(rounded(point))
    sizes = (
        abs(part.bound) + sum(abs(weight) * values[column] for column, weight in part.coefficients.items())
        for part in event
    )
    noise = 0 if exact else CANCELLED * max(sizes)
    has_margin = partial(_has_margin, HeightSearch(system, height.max_orthants), noise)
    zero, just_below = system.knots[0], one_in_kind(closed, exact) * (1 - one_in_kind(NEAR_HEIGHT, exact))
    if has_margin(just_below):
        return closed
    if not has_margin(zero):
        return zero
    level, above = highest_level(has_margin, zero, system)
    if exact:
        return simplest(level, above)
    return closed if closed - level <= _SAME_LEVEL else level


def _has_margin(height: HeightSearch, noise: float, level: Scalar) -> bool:
    """Whether the last unknown exceeds `noise` somewhere in the cut at this level."""
    margin = np.array([height.system.shape[1] - 1])

    def in_node(node: SignNode | None) -> bool:
        return node is not None and bool(node.region.bounds_of(margin)[0, 1] > noise)

    def in_cut(search: OrthantSearch) -> bool:
        # The root contains the cut, so it can say no for all the leaves. For a convex set it is the cut.
        leaves = search.leaves(height.budget())
        return in_node(search.root) and (height.system.is_convex or any(map(in_node, leaves)))

    return at_level(height.system, level, in_cut)


class OrthantMarginal:
    """The marginal of one unknown: its range in each cut of the membership function, which is not empty.

    Where the system's own cuts may grow with the level, those of the membership function are their common
    parts (see `nesting`). The marginal is defined only if both give the same ranges.
    """

    def __init__(self, height: HeightSearch, column: int) -> None:
        self._own, self._column = height, column
        self._nested = (
            height if height.system.is_nested else HeightSearch(nested(height.system), height.max_orthants)
        )
        self._sides = SolvedSides(partial(self._range, self._nested), height.system.exact)
        assert height.optimum is not None
        self._highest = height.optimum.level

    def _range(self, height: HeightSearch, level: Scalar) -> Array:
        def in_cut(own: HeightSearch) -> Array:
            assert own.optimum is not None
            at = one_in_kind(min(level, own.optimum.level), own.system.exact)
            return np.asarray(PolyhedralUnion(own, at, MAX_VERTICES).bounds([self._column]).T)

        return in_kind(height.answer(in_cut), height.system.exact)

    def growing_level(self) -> Scalar | None:
        """A level at which the range reaches further than the lower cuts allow; None if none is seen."""
        system = self._own.system
        if system.is_nested:
            return None
        steps = [self._highest * step / _COMPARED_LEVELS for step in range(1, _COMPARED_LEVELS + 1)]
        for level in sorted({*steps, *system.knots[1:-1]}, reverse=True):
            own, common = rounded(self._range(self._own, level)), rounded(self._sides.at(level))
            sizes = abs(rounded(self._sides.at(system.knots[0])))
            if not np.allclose(own, common, CHECKED_GAP, CHECKED_GAP * sizes[np.isfinite(sizes)].sum()):
                return level
        return None

    def number(self, height: Scalar) -> FuzzyNumber:
        """The marginal, as a fuzzy number of this height."""
        system = self._own.system
        if not (system.numbers.reaches.any() or system.b.reaches.any()):  # plain intervals have one cut
            return Polygonal.trapezoid(self._sides.at(0).repeat(2).tolist(), system.exact)
        return self._sides.number(0, height)
