"""The best point of a bilinear family: a fixed point x = best(linearisation about x).

Linearise the equations about a point, take the best point of that crisp problem, and repeat. This is Newton's
method, applied to the height and to the rules for ties (`questions.tie_breaking`) together. A fixed point is
best among all points, and not only among those nearby. There the linearisation has the true half-space of
each equation at that equation's own grade, so the dual weights that prove each rule for the crisp problem
prove it for the family too.

A ratio reading has the grade 1 where its numerator and denominator are both 0, so the grades are not
continuous there. The steps do not look for such points: a denominator vanishes only if the height needs that,
or if a step leads there. The next step then holds the ratio at the middle of its core, and if the denominator
vanishes a second time, all later steps do.

If the steps do not settle, the last one that has the height is taken. If none has, one more step is made,
confined to the top cut.
"""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from fuzzylin.engines.linalg.matrices import stacked
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, finite, one_in_kind
from fuzzylin.solution.family.dinkelbach import VANISHED, BilinearOptimum
from fuzzylin.solution.family.terms import BilinearRows
from fuzzylin.solution.problem import crisp_problem
from fuzzylin.solution.questions.best import BestPoint, find_best
from fuzzylin.system.model import System
from fuzzylin.tolerances import BEST_MEMBERSHIP, NEAR_HEIGHT

_MOST_STEPS, _MOST_LARGE_STEPS = 10, 5  # Three or four are usual.
_LARGE = 300  # With more equations than this, a step takes about a second or more.
_FAST_FALL = 10  # A factor that falls by this ratio in each of two steps in a row counts as vanished.
_SETTLED, _EXACTLY_SETTLED = 1e-9, 1e-24  # The error of a linearisation, in spreads, that ends the steps.
_DENOMINATOR = 10**30  # In fractions, each step starts from numbers that are rounded to this precision.
# In fractions, the last step is replaced by a point with denominators up to the first of these, if it differs
# from that by no more than the second, as a share.
_SIMPLE_DENOMINATOR, _SIMPLE_DISTANCE = 10**9, 1e-22

UNSETTLED_STEPS = (
    "The best point has the height, but so do others, and the choice among them did not settle. That happens "
    "when the data leave some values almost free. The ranges at the height show how far it may move."
)


def find_bilinear_best(system: System, terms: BilinearRows, optimum: BilinearOptimum) -> BestPoint:
    """The first step that has settled and has the height. Failing that, the last one that has the height."""
    assert optimum.point is not None
    start = optimum.point.clip(*system.bounds.T)
    if not optimum.is_attained:  # Then no point has the height, and there are no ties to break.
        return BestPoint(start, True)
    kept, last = None, start

    def has_height(point: Array) -> bool:
        share = BEST_MEMBERSHIP**3 if terms.exact else BEST_MEMBERSHIP
        return terms.contains(point, optimum.level, share)

    with suppress(NumericalError):
        for last, is_settled in newton_steps(system, terms, optimum):
            if has_height(last):
                if is_settled:
                    return BestPoint(_simplest(last, system, terms, optimum) if terms.exact else last, True)
                kept = last
    if kept is None:
        with suppress(NumericalError):
            kept = _step_within_top_cut(system, terms, optimum, last)
    kept = kept if kept is not None and has_height(kept) else start
    if not has_height(kept):
        raise unverified()
    return BestPoint(kept, False)


def newton_steps(system: System, terms: BilinearRows, optimum: BilinearOptimum) -> Iterator[BestPoint]:
    """The steps from the optimum's point. One has settled if linearising about it would change nothing."""
    assert optimum.point is not None
    exact, level, negligible = terms.exact, optimum.level, VANISHED * optimum.sizes
    factors = terms.factors(optimum.point[None])[:, 0]
    vanished = np.asarray(factors <= negligible, dtype=bool)
    estimates = terms.estimates(optimum.point, level, vanished)
    sizes = np.where(optimum.is_zero, 0 * level, np.where(vanished, optimum.sizes, factors))
    # For each factor, these count how often it has vanished, and how many steps in a row it has fallen fast.
    vanishings, falls = 2 * optimum.is_zero.astype(int), np.zeros(len(sizes), dtype=int)
    for _ in range(_MOST_STEPS if len(terms.b) <= _LARGE else _MOST_LARGE_STEPS):
        if exact:
            estimates, sizes = _shortened(estimates).clip(*terms.r.cut(level)), _shortened(sizes)
        matrix, column, _ = terms.linearised(estimates, sizes)
        problem = crisp_problem(system, matrix, column)
        if problem.is_empty:
            return
        point = find_best(problem).point
        factors = terms.factors(point[None])[:, 0]
        # A factor whose limit is 0 only falls geometrically, so it is set to 0 once that is clear.
        falls = np.where(_FAST_FALL * factors < sizes, falls + 1, 0)
        vanished = np.asarray(factors <= negligible, dtype=bool) | (falls >= 2)
        vanishings += vanished & (sizes > 0)
        vanished |= vanishings >= 2
        new_estimates = terms.estimates(point, level, vanished)
        moves = rounded(abs(new_estimates - estimates))[~vanished] / _widths(terms)[~vanished]
        growths = rounded(abs(factors - sizes)[~vanished] / factors[~vanished])
        # The linearisation of r · w leaves out Δr · Δw. The error also counts (Δr)², because a change in r
        # alone can change which sides bind in the next step.
        error = (moves * np.maximum(moves, growths)).max(initial=0)
        has_reappeared = bool(((sizes == 0) & ~vanished).any())
        yield BestPoint(point, error <= (_EXACTLY_SETTLED if exact else _SETTLED) and not has_reappeared)
        estimates, sizes = new_estimates, np.where(vanished, 0 * level, factors)


def _step_within_top_cut(
    system: System, terms: BilinearRows, optimum: BilinearOptimum, point: Array
) -> Array | None:
    """The best point of the linearisation about a point, among those that meet the true half-spaces."""
    factors = terms.factors(point[None])[:, 0]
    is_small = np.asarray(factors <= optimum.sizes / _FAST_FALL**4, dtype=bool)
    estimates, sizes = (
        terms.estimates(point, optimum.level, is_small),
        np.where(is_small, optimum.sizes, factors),
    )
    matrix, column, _ = terms.linearised(estimates, sizes)
    level = optimum.level * (1 - one_in_kind(0 if terms.exact else NEAR_HEIGHT, terms.exact))
    normals, limits, owners = terms.section(level, 0 * optimum.sizes)
    kept = np.flatnonzero(np.isin(owners, terms.rows))
    ends = FuzzyColumn(np.stack(limits.cut(level))[:, kept].repeat(2, axis=0))
    problem = crisp_problem(system, stacked(matrix, normals[kept]), column.followed_by(ends))
    return None if problem.is_empty else find_best(problem).point


def _widths(terms: BilinearRows) -> Array:
    """A positive unit for each fuzzy number r: its spread, or else the width of its core."""
    cores = rounded(terms.r.corners[1:3])
    widths = np.where(finite(cores).all(axis=0), cores[1] - cores[0], 0)
    widths = np.maximum(widths, rounded(terms.r.reaches).max(axis=0))
    return np.where(widths > 0, widths, np.inf)


def _simplest(point: Array, system: System, terms: BilinearRows, optimum: BilinearOptimum) -> Array:
    """In fractions the steps only approach their limit. If that is a point of short fractions, take it."""
    simple = np.array(
        [value.limit_denominator(_SIMPLE_DENOMINATOR) for value in point.tolist()], dtype=object
    )
    simple = simple.clip(*system.bounds.T)
    is_near = (abs(simple - point) <= _SIMPLE_DISTANCE * abs(point)).all()
    return simple if is_near and terms.contains(simple, optimum.level, 0) else point


def _shortened(values: Array) -> Array:
    return np.array([value.limit_denominator(_DENOMINATOR) for value in values.tolist()], dtype=object)
