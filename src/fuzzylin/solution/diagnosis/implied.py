"""What some equations should have read: the fuzzy number of each left-hand side, given all the others.

With X' the solution without those equations, the number of equation i has at the level α the cut

    [ min a_i · x,  max a_i · x ]   over the x in the cut of X' at α.

So it is the marginal of a_i · x in X'. For a ratio reading, the ratio takes the place of a_i · x.
"""

from functools import partial

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.geometry.polyhedron import region_of
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind, one_in_kind
from fuzzylin.solution.diagnosis.variants import system_without
from fuzzylin.solution.family.bilinear import family_of
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.family.questions import marginals, ranges
from fuzzylin.solution.family.terms import BilinearRows, bilinear_rows
from fuzzylin.solution.questions.cuts import cut_at
from fuzzylin.solution.questions.ratio_ranges import Quotients, ratio_ranges_over
from fuzzylin.solution.questions.solved_sides import SolvedSides
from fuzzylin.system.model import System, only_rows, ratios_of
from fuzzylin.tolerances import NEAR_HEIGHT

# Up to this many numbers, every corner of their sides is computed at once. With more, a level is solved only
# when it is asked for, and then for all of them together.
_MOST_TRACED = 50


def implied_readings(system: System, rows: list[int]) -> list[FuzzyNumber]:
    """The number of each of some rows, in its own unit. The other equations must have a solution."""
    rest, ratios = family_of(system_without(system, rows)), ratios_of(system)
    of_ratios = set(ratios.rows.tolist() if ratios else ())
    of_coefficients = {row for row, _ in system.fuzzy_coefficients}
    linear = [row for row in rows if row not in of_ratios and row not in of_coefficients]
    numbers = dict(zip(linear, _of_linear(rest, as_dense(system.A[linear])), strict=True))
    for row in set(rows) - set(linear):
        ends = _of_ratio if row in of_ratios else _of_fuzzy_coefficients
        terms = bilinear_rows(only_rows(system, np.array([row])))
        numbers[row] = SolvedSides(partial(ends, rest, terms), rest.exact).number(0, rest.height)
    return [numbers[row] for row in rows]


def _of_linear(rest: Family, rows: Array) -> list[FuzzyNumber]:
    if len(rows) <= _MOST_TRACED:
        return marginals(rest, rows) if len(rows) else []
    sides = SolvedSides(partial(_ranges_at, rest, rows), rest.exact)
    return [sides.number(row, rest.height) for row in range(len(rows))]


def _ranges_at(rest: Family, rows: Array, level: Scalar) -> Array:
    return np.asarray(ranges(rest, rows, filled(1, min(level, rest.height), rest.exact))[0].T)


def _of_ratio(rest: Family, reading: BilinearRows, level: Scalar) -> Array:
    """An array (2, 1) of the ends of a ratio. It is anything at all if its denominator is always 0."""
    quotients = Quotients(reading.A, reading.D, -reading.b.corners[0], reading.e)
    # The ends are NaN if the denominator is 0 on the whole cut. Then try just below it, and then level 0.
    for share in (1, 1 - 100 * NEAR_HEIGHT, 0):
        cut = cut_at(rest, one_in_kind(min(level, rest.height), rest.exact) * one_in_kind(share, rest.exact))
        ends = ratio_ranges_over(region_of(cut), quotients).T
        if ends[0, 0] == ends[0, 0]:
            return np.asarray(ends)
    return in_kind([[-np.inf], [np.inf]], rest.exact)


def _of_fuzzy_coefficients(rest: Family, equation: BilinearRows, level: Scalar) -> Array:
    """The ends of a · x − Σ r_k w_k(x): the least takes each r_k at its upper end, and vice versa."""
    ends = in_kind([[-np.inf], [np.inf]], rest.exact)
    for end, values in enumerate(equation.r.cut(level)[::-1]):
        if finite(values).all():
            row = as_dense(equation.with_values(values)[0])
            ends[end] = _ranges_at(rest, row, level)[end, 0]
    return ends
