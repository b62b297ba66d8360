"""The height when a cut is a union over orthants: the greatest of the heights of its orthants.

    height = max over orthants Q of  sup { α : some x in Q meets the conditions of level α }

Find an orthant whose cut has a point, find the height of that orthant, and then look for another one that
has a point a little higher. Within an orthant the united set is a family of nested polyhedra, so
`solution.family` gives its height by Dinkelbach's iteration. The sides of a tolerable or a controllable set
do not all move inward as the level rises, which that iteration needs, so their height is found by bisection.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import in_best_form
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.extensions.fuzzy_coefficients.orthants.budget import VisitBudget
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem
from fuzzylin.extensions.fuzzy_coefficients.orthants.enclosure import narrowed
from fuzzylin.extensions.fuzzy_coefficients.orthants.growth import Growth, growth_above
from fuzzylin.extensions.fuzzy_coefficients.orthants.membership import meets, memberships
from fuzzylin.extensions.fuzzy_coefficients.orthants.nesting import nested
from fuzzylin.extensions.fuzzy_coefficients.orthants.relaxation import signs_only, straddles
from fuzzylin.extensions.fuzzy_coefficients.orthants.search import Answer, SignNode, at_level, first_node
from fuzzylin.geometry.fallback import floats_or_fractions, is_cheap_in_fractions
from fuzzylin.numbers.scalars import Array, Scalar, filled, fraction, in_kind, one_in_kind
from fuzzylin.solution.family.bilinear import BilinearFamily
from fuzzylin.solution.questions.height import last_level
from fuzzylin.solution.solution import solve
from fuzzylin.system.model import changed
from fuzzylin.tolerances import HIGHER_ORTHANT, LEVEL_ROUNDING, LOST_LEVEL, NEAR_HEIGHT
from fuzzylin.work.method import log_method

EXACT_RISE = Fraction(1, 2**100)
"""How far above a height the next level is tried, in exact mode."""

_USUAL_LEVEL = 1e-3  # Bisection tries this first, since most heights lie above it.
_FLOATS_APART = 1 << 6  # Bisection in floats ends when its levels are so many floats apart: about 1e-14.
_HALVINGS = 128  # of bisection in fractions
_GUESS_EVERY = 16  # After every so many halvings, the nearest simple fraction is tried.
_LARGEST_DENOMINATOR = 10**15  # No fraction this simple lies within 2^−128 of a height by chance.
_GROSS_SHORTFALL = 100 * LEVEL_ROUNDING  # A point whose membership is this far below its level is wrong.

# The cuts at these relative gaps below the height are taken to move to infinity if each is at least
# `_GROWTH` times as far from 0 as the one before.
_GAPS = (1e-5, 1e-7, 0)
_GROWTH = 3


class HighestPoint(NamedTuple):
    """The height, and a point that has it. If the height is only approached, far away, the point is near it.

    `level` is the highest at which a cut was found, and `box` holds the signs of its orthant.
    """

    height: Scalar
    point: Array
    level: Scalar
    box: Array | None = None
    is_reached: bool = True


class HeightSearch:
    """The largest membership in a system, found once. If its cuts may grow, its sides must be straight."""

    def __init__(self, system: FuzzySystem, max_orthants: int) -> None:
        self.system, self.max_orthants = system, max_orthants

    def budget(self) -> VisitBudget:
        return VisitBudget(self.system, self.max_orthants)

    def answer(self, question: Callable[["HeightSearch"], Answer]) -> Answer:
        """Ask a question in the system's own arithmetic. If floats fail on a small system, use fractions."""
        return floats_or_fractions("a level", lambda: question(self), lambda: self._rational, question)

    @cached_property
    def _rational(self) -> "HeightSearch | None":
        system = self.system
        # A search over orthants is many programs, so each of them has to be cheap.
        if system.is_curved or not is_cheap_in_fractions(in_best_form(system.typical.A)):
            return None
        return HeightSearch(self.system.in_fractions(), self.max_orthants)

    @cached_property
    def optimum(self) -> HighestPoint | None:
        """The height and a point that has it; None if no point has a membership."""
        log_method("height", "by a search over orthants", "the cuts are not one family of polyhedra")
        found = self.answer(lambda own: _optimum(nested(own.system), own.budget()))
        if found is None or self.system.exact:
            return found
        box = None if found.box is None else rounded(found.box)
        return HighestPoint(
            float(found.height), rounded(found.point), float(found.level), box, found.is_reached
        )

    @cached_property
    def growth(self) -> Growth:
        """Whether some cut above the largest membership has points, as cuts that are not nested may."""
        if self.system.is_nested:
            return Growth(None, ())
        height = self.optimum.height if self.optimum else None
        return self.answer(lambda own: growth_above(own.system, height, own.max_orthants))

    def __reduce__(self) -> tuple[type["HeightSearch"], tuple[FuzzySystem, int]]:
        return HeightSearch, (self.system, self.max_orthants)


def _optimum(system: FuzzySystem, budget: VisitBudget) -> HighestPoint | None:
    """The highest point of a system whose cuts are nested."""
    one = system.b.knots[-1]
    # A height of 1 is common, and a solution of the cores' crisp system often shows it without a search.
    typical = solve(system.typical, exact=system.exact)
    if typical.height == 1 and typical.best is not None and meets(system, one, typical.best[None])[0]:
        return HighestPoint(one, typical.best, one)
    if node := first_node(system, one, budget):
        return HighestPoint(one, _point(system, node), one)
    return _of_united(system, budget) if system.kind == "united" else _by_bisection(system, budget)


def _by_bisection(system: FuzzySystem, budget: VisitBudget) -> HighestPoint | None:
    """Bisect for the height of one orthant, then look for another that holds a point a little higher."""
    above, best = system.b.knots[0], None
    while above < 1 and (node := first_node(system, above, budget)):
        box = system.bounds if system.is_convex else _orthant_of(system, node)
        level, above = highest_level(partial(_in_orthant, system, box), above, system)
        best = box, level, above
    if best is None:
        return None
    return _exact_optimum(system, *best) if system.exact else _float_optimum(system, best[0], best[1])


def _of_united(system: FuzzySystem, budget: VisitBudget) -> HighestPoint | None:
    """The same loop for the united set, with Dinkelbach's iteration for the height of each orthant."""
    level, top = system.knots[0], None
    while level < 1 and (node := first_node(system, level, budget)):
        box = _orthant_of(system, node)
        family = BilinearFamily(changed(system.stated, bounds=narrowed(system.bounds, box)))
        if not family.is_empty and (top is None or family.height > top[0].height):
            top = family, box
        level = _just_above(max(level, one_in_kind(family.height, system.exact), family.summit.level), system)
    if top is None:
        return None
    family, box = top
    return HighestPoint(
        family.height, family.best_point(), family.summit.level, box, family.summit.is_attained
    )


def _just_above(level: Scalar, system: FuzzySystem) -> Scalar:
    """A level that is higher by more than rounding, so that the same orthant is not found again."""
    if system.exact:
        return level + EXACT_RISE
    return level * (1 + HIGHER_ORTHANT) + (LOST_LEVEL if system.is_curved else HIGHER_ORTHANT / 100)


def _orthant_of(system: FuzzySystem, leaf: SignNode) -> Array:
    """An orthant that a leaf meets.

    Where b is infinite, as a Gaussian is at level 0, a leaf may leave signs open that matter higher up.
    """
    box = signs_only(leaf.box, system.exact)
    columns = np.intersect1d(np.flatnonzero(straddles(box)), system.columns)
    if columns.size:
        # Take the signs of a point of the leaf: 0 becomes the upper bound if it is negative, else the lower.
        box[columns, (_point(system, leaf)[columns] < 0).astype(int)] = filled(1, 0, system.exact)
    return box


def _in_orthant(system: FuzzySystem, box: Array, level: Scalar) -> SignNode | None:
    return at_level(system, level, lambda search: search.in_orthant(box))


def highest_level(
    holds: Callable[[Scalar], object], start: Scalar, system: FuzzySystem
) -> tuple[Scalar, Scalar]:
    """Bisection: the highest level at which a condition holds, and a level just above, at which it fails.

    The condition is known to hold up to `start`.
    """
    if system.exact:
        return _bisected_in_fractions(holds, start)
    # Avoid tiny levels if possible: a coefficient whose side starts at 0 would be tiny there too.
    if start < _USUAL_LEVEL and holds(_USUAL_LEVEL):
        start = _USUAL_LEVEL
    level = last_level(lambda at: at <= start or bool(holds(at)), 1.0, _FLOATS_APART)
    return level if level > LOST_LEVEL else 0.0, _just_above(level, system)


def simplest(level: Scalar, above: Scalar) -> Scalar:
    """The simple fraction between two close levels. If there is none, the nearest float below."""
    simple = Fraction(level).limit_denominator(_LARGEST_DENOMINATOR)
    if level <= simple <= above:
        return simple
    return float(level) if fraction(float(level)) <= level else math.nextafter(float(level), 0)


def _bisected_in_fractions(holds: Callable[[Scalar], object], start: Scalar) -> tuple[Fraction, Fraction]:
    low, high, least = Fraction(0), Fraction(1), Fraction(1, 2**_HALVINGS)
    for step in range(_HALVINGS):
        probes = [(low + high) / 2]
        if not step % _GUESS_EVERY:  # most heights are simple fractions, and a right guess ends the search
            guess = probes[0].limit_denominator(2 ** (step // 2))
            probes += [guess, guess + least, guess - least]
        for at in probes:
            if low < at < high:
                low, high = (at, high) if at <= start or holds(at) else (low, at)
        if high - low <= least:
            break
    return low, high


def _highest_cuts(system: FuzzySystem, box: Array, level: Scalar) -> tuple[SignNode, Scalar, SignNode]:
    """An orthant's cut at the highest level found; and a level a little lower, with its cut."""
    near = level * (1 - one_in_kind(NEAR_HEIGHT, system.exact))
    node, lower = _in_orthant(system, box, level), _in_orthant(system, box, near)
    if node is None or lower is None:
        raise unverified()
    return node, near, lower


def _exact_optimum(system: FuzzySystem, box: Array, level: Scalar, above: Scalar) -> HighestPoint:
    """The highest point of an orthant whose height lies between `level` and `above`, in fractions."""
    node, near, lower = _highest_cuts(system, box, level)
    height = simplest(level, above)
    if isinstance(height, float):  # a root of a polynomial, which need not be a fraction
        is_reached = not _moves_to_infinity(system, box, level)
        return HighestPoint(height, _point(system, node), level, box, is_reached)
    if top := _in_orthant(system, box, height):
        return HighestPoint(height, _point(system, top), height, box)
    return HighestPoint(height, _point(system, lower), near, box, is_reached=False)


def _float_optimum(system: FuzzySystem, box: Array, level: Scalar) -> HighestPoint:
    """The highest point of an orthant whose last cut was found at `level`, in floats."""
    node, near, lower = _highest_cuts(system, box, level)
    if _moves_to_infinity(system, box, level):
        # Floats lose a cut that is so far off, and with it the last digits of the height.
        return HighestPoint(float(f"{level:.9g}"), _point(system, lower), near, box, is_reached=False)
    point = _point(system, node)
    # The search accepts a cut that is empty by a rounding, so the point's own membership is more accurate.
    grade = float(memberships(system, point[None])[0])
    if grade < level - _GROSS_SHORTFALL:
        point, grade = _point(system, lower), float(level)
        if memberships(system, point[None])[0] < level - _GROSS_SHORTFALL:
            raise unverified()
    height = min(grade, level) if grade > level - LEVEL_ROUNDING else level
    return HighestPoint(height, point, height, box)


def _moves_to_infinity(system: FuzzySystem, box: Array, level: Scalar) -> bool:
    """Whether the cuts move away without end as the level nears the height."""
    distances = []
    for gap in _GAPS:
        node = _in_orthant(system, box, level * (1 - one_in_kind(gap, system.exact)))
        if node is None:
            raise unverified()
        # For each unknown, the distance from 0 to its range.
        distances.append(np.maximum(rounded(node.bounds) * [1, -1], 0).max(axis=1))
    near, further, last = distances
    return bool(((near > 0) & (further > _GROWTH * near) & (last > _GROWTH * further)).any())


def _point(system: FuzzySystem, node: SignNode) -> Array:
    point = node.region.interior_point
    assert point is not None
    return np.asarray(in_kind(point[: system.shape[1]], system.exact).clip(*system.bounds.T))
