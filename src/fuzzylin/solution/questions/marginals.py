"""The marginal of a variable or a linear quantity q: the fuzzy number whose cuts are the ranges of q.

    cut(α) = [ min q · x,  max q · x ]   over the cut of the solution at α

This is Zadeh's extension principle: the membership of a value v is the greatest μ(x) among the x with
q · x = v. It reaches α just if some point of the cut at α gives v.

With straight sides, each end is the value of a linear program whose right-hand side is linear in α. So it is
a broken line, and each dual solution is a tangent to it. `geometry.optimization.value_curves` finds the bends
where those tangents meet. With curved sides, the programs are solved anew at each level that is asked for.
"""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import cast

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.geometry.optimization.extents import unscaled
from fuzzylin.geometry.optimization.value_curves import value_curves
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.curved import Curve, Curved
from fuzzylin.numbers.polygonal import Polygonal, Side
from fuzzylin.numbers.scalars import Array, fractions, in_kind
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.questions.gaussian_marginals import GaussianMarginal, NearHeight
from fuzzylin.solution.questions.height import only_gaussians_move
from fuzzylin.solution.questions.ranges import ranges
from fuzzylin.tolerances import FAR_SIDE, MOST_STRAIGHTENING, ROUNDING, STRAIGHT
from fuzzylin.work.method import Method

BrokenLine = tuple[Array, Array]
"""One side of a marginal: the levels of its corners, from 0 up to the height, and its values there."""


def marginals(problem: Problem, quantities: Array, workers: int = 1) -> list[FuzzyNumber]:
    """A number for each quantity, given as an index or a row. The solution must not be empty."""
    return problem.answer("marginals", method_for_marginals(problem), by_rationals, quantities, workers)


def method_for_marginals(problem: Problem) -> Method[Callable[..., list[FuzzyNumber]]]:
    column = problem.column
    if column.gaussians.size and only_gaussians_move(column, problem.height):
        return Method(by_standard_deviations, "the sides that move are all Gaussian")
    if column.curved_rows and problem.height > 0:
        return Method(by_solving_each_level, "some sides are curved")
    if problem.box or problem.height == 0:
        return Method(by_ranges_at_the_knots, "each side is straight from knot to knot")
    if problem.reaches_far:
        return Method(by_rationals, "the system is small, and runs out to a huge bound")
    return Method(by_tangents, "the sides are straight")


def by_standard_deviations(problem: Problem, quantities: Array, workers: int) -> list[FuzzyNumber]:
    """Cuts are solved level by level. The core and the centroid come from the Gaussians as trapezoids."""
    near = NearHeight(problem)
    return [
        GaussianMarginal(
            *solved_sides(partial(ranges, problem, one)), near, partial(_straightened, near, one)
        )
        for one in quantities[:, None]
    ]


def _straightened(near: NearHeight, quantity: Array) -> FuzzyNumber:
    """The marginal of the same quantity when each Gaussian is counted in standard deviations."""
    return marginals(near.problem, quantity)[0]


def by_solving_each_level(problem: Problem, quantities: Array, workers: int) -> list[FuzzyNumber]:
    """Numbers that compute nothing yet. Each cut that is asked of them is a range."""
    height = float(problem.height)
    return [Curved(*solved_sides(partial(ranges, problem, one)), height) for one in quantities[:, None]]


def by_ranges_at_the_knots(problem: Problem, quantities: Array, workers: int) -> list[FuzzyNumber]:
    """With independent rows, one corner of the box gives an end at every level, so only b can bend it."""
    knots = _knots(problem)
    table = ranges(problem, quantities, knots, workers)
    curves = [[(knots, ends) for ends in table[:, index].T] for index in range(len(quantities))]
    return _polygonal(problem, quantities, curves)


def by_rationals(problem: Problem, quantities: Array, workers: int) -> list[FuzzyNumber]:
    """The marginals of the problem in fractions, rounded."""
    assert problem.in_fractions
    found = marginals(problem.in_fractions, quantities if quantities.ndim == 1 else fractions(quantities))
    return [_rounded(cast(Polygonal, number), float(problem.height)) for number in found]


def by_tangents(problem: Problem, quantities: Array, workers: int) -> list[FuzzyNumber]:
    """Broken lines, with every bend found from the dual solutions."""
    return _polygonal(problem, quantities, _traced(problem, quantities, _knots(problem), workers))


def _knots(problem: Problem) -> Array:
    """The levels below the height at which a side of b bends, and then the height."""
    height = problem.height
    return in_kind([*(knot for knot in problem.column.knots if knot < height), height], problem.exact)


def _polygonal(problem: Problem, quantities: Array, curves: list[list[BrokenLine]]) -> list[FuzzyNumber]:
    """A number for each quantity, from the levels and the values of its two sides."""
    if problem.exact:
        return [Polygonal(_corners(*lower, None), _corners(*upper, None), True) for lower, upper in curves]
    spans = np.array([max(_span(lower[1]), _span(upper[1])) for lower, upper in curves])
    noises = _noises(problem, quantities, spans)
    return [tidied(lower, upper, noise) for (lower, upper), noise in zip(curves, noises, strict=True)]


def _span(values: Array) -> float:
    return float(np.ptp(values)) if np.isfinite(values).all() else 0.0


def _noises(problem: Problem, quantities: Array, spans: Array) -> Array:
    """How far rounding may move each quantity. It grows with the span, and with the distance from 0."""
    if problem.box:
        return STRAIGHT * spans
    frame = problem.rows.bands.frame
    steps = frame.objectives(quantities).scales
    # One side may run out very far, as where each of many equations multiplies a flow. Its rounding must not
    # wipe out the bends of the other side.
    spans = np.minimum(spans, FAR_SIDE * steps)
    if frame.unit_rows is None:  # A sparse frame has no estimate of its rounding.
        return STRAIGHT * spans
    optimum = problem.optimum
    rounding = frame.rounding(np.union1d(np.flatnonzero(~frame.fixed), optimum.support), optimum.point)
    # This is only an upper bound. Large rows that do not affect the quantity can inflate it, so it is capped.
    return np.asarray(
        np.minimum(rounding.max(initial=0) / 4 * steps, MOST_STRAIGHTENING * spans) + STRAIGHT * spans
    )


def _rounded(number: Polygonal, height: float) -> Polygonal:
    """An exact number in floats, at the height that the floats found."""
    # The last bend may round to the height itself. It is kept just below, so that it is not lost.
    below = np.nextafter(height, 0)
    lower, upper = (
        (np.append(rounded(np.array(levels[:-1])).clip(max=below), height), rounded(np.array(values)))
        for levels, values in number.given_sides
    )
    return tidied(lower, upper, 0.0)


def solved_sides(ranges_at: Callable[[Array], Array]) -> tuple[Curve, Curve]:
    """The two sides of a curved marginal, solved anew at each level that is asked for."""
    return partial(_end_at, ranges_at, 0), partial(_end_at, ranges_at, 1)


def _end_at(ranges_at: Callable[[Array], Array], end: int, level: float | Array) -> Array:
    return ranges_at(np.ravel(level))[:, 0, end].reshape(np.shape(level))[()]


def _traced(problem: Problem, quantities: Array, knots: Array, workers: int) -> list[list[BrokenLine]]:
    """For each quantity the levels and values of its lower and its upper side."""
    objectives = problem.rows.bands.frame.objectives(quantities)
    traced = [
        value_curves(problem.maximizer(foot), objectives, top - foot, workers)
        for foot, top in pairwise(knots.tolist())
    ]
    curves = []
    for index, (constant, scale) in enumerate(zip(objectives.constants, objectives.scales, strict=True)):
        sides = []
        for end, sign in enumerate((-1, 1)):  # The lower side is traced as the maximum of −q.
            levels, values = _joined(knots, [found[index][end] for found in traced])
            values = unscaled(sign * values, constant, scale)
            if quantities.ndim == 1 and not problem.exact:
                values = values.clip(*problem.system.bounds[quantities[index]])
            sides.append((levels, values))
        curves.append(sides)
    return curves


def _joined(knots: Array, pieces: list[BrokenLine]) -> BrokenLine:
    """One line from the pieces between neighbouring knots. A piece counts its levels from its own knot."""
    levels = [foot + own_levels[:-1] for foot, (own_levels, _) in zip(knots[:-1], pieces, strict=True)]
    values = [own_values[:-1] for _, own_values in pieces]
    _, top_values = pieces[-1]
    return np.concatenate([*levels, knots[-1:]]), np.concatenate([*values, top_values[-1:]])


def tidied(lower: BrokenLine, upper: BrokenLine, noise: float) -> Polygonal:
    """The number with these sides, made monotone, and meeting in one peak if only rounding separates them."""
    lows, highs = np.maximum.accumulate(lower[1]), np.minimum.accumulate(upper[1])
    if highs[-1] - lows[-1] <= noise + ROUNDING * abs(highs[-1]) < np.inf:
        top = (lows[-1] + highs[-1]) / 2
        lows, highs = np.append(lows[:-1].clip(max=top), top), np.append(highs[:-1].clip(min=top), top)
    return Polygonal(_corners(lower[0], lows, noise), _corners(upper[0], highs, noise))


def _corners(levels: Array, values: Array, noise: float | None) -> Side:
    """A side without the points that lie within `noise` of the line between their neighbours.

    For fractions `noise` is None, and only points exactly on that line go.
    """
    points = list(zip(levels.tolist(), values.tolist(), strict=True))
    if len(points) > 2 and abs(points[0][1]) == np.inf:  # An unbounded side has no bends.
        points = [points[0], points[-1]]
    kept = points[:1]
    for (level, value), (next_level, next_value) in pairwise(points[1:]):
        foot, start = kept[-1]
        if foot < next_level:
            chord = start + (next_value - start) * (level - foot) / (next_level - foot)
            margin = 0 if noise is None else noise + ROUNDING * max(abs(start), abs(next_value))
            if abs(value - chord) > margin:
                kept.append((level, value))
    kept += points[1:][-1:]
    return tuple(level for level, _ in kept), tuple(value for _, value in kept)
