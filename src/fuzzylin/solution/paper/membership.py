"""The membership of a point in the solution: formula (5) of Gasilov, Fatullayev and Amrahov.

    μ(x) = min { μ_1(x), …, μ_m(x) },   where   μ_i(x) = μ_{b_i}(a_i · x)

We call μ_i(x) the grade of equation i. For a trapezoid (low, core low, core high, high) at the value v it is

    min { (v − low) / (core low − low),  (high − v) / (high − core high),  1 },   or 0 if that is negative

which is the 1 − γ_i of formula (8). A side of width 0 would divide by 0 there: it is vertical, and counts as
a crisp bound. Any other number inverts its own sides, as in formula (11). Bounds are further crisp rows.
"""

import numpy as np

from fuzzylin.engines.linalg.rational import product
from fuzzylin.numbers.base import FuzzyNumber, grades_of
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, filled
from fuzzylin.solution.paper.linear_grades import CACHED_CELLS, least_linear_grades
from fuzzylin.solution.rows import Rows
from fuzzylin.tolerances import ALLOWANCE, GRADE_JUMP, ROUNDING

_MANY_POINTS = 256  # from here, one matrix product for all straight sides repays the work of forming it


def memberships(rows: Rows, points: Array) -> Array:
    """Formula (5) at each row of `points`."""
    if rows.exact or len(points) < _MANY_POINTS or not isinstance(rows.matrix, np.ndarray):
        return _least_grades(rows, points)
    shaped = np.array(sorted(rows.column.shaped), dtype=int)
    if len(shaped) == len(rows):
        return _least_grades(rows, points)
    result = least_linear_grades(rows, points)
    if shaped.size:
        others = Rows(rows.matrix[shaped], rows.column.take(shaped), 0)
        np.minimum(result, _least_grades(others, points), out=result)
    return result


def grades(rows: Rows, points: Array) -> Array:
    """The grades μ_i(x), as an array (rows, points).

    In floats, a point may pass a vertical side by the rounding that its terms |a_ij x_j| allow. Otherwise a
    computed point would hardly ever meet a crisp equation.
    """
    b, exact = rows.column, rows.exact
    values = product(rows.matrix, points.T)
    terms = filled(values.shape, 0, True) if exact else abs(rows.matrix) @ abs(points.T)
    allowance = terms if exact else ALLOWANCE * terms
    zero, one = filled(1, 0, exact), filled(1, 1, exact)
    result = one
    slacks = values - b.corners[0][:, None], b.corners[3][:, None] - values
    for slack, spreads in zip(slacks, b.spreads[:, :, None], strict=True):  # the lower sides, then the upper
        is_sloping = np.asarray(spreads > 0, dtype=bool)
        if_vertical = np.where(slack >= -allowance, one, zero)
        if_sloping = slack / np.where(is_sloping, spreads, one)
        result = np.minimum(result, np.where(is_sloping, if_sloping, if_vertical))
    result = np.maximum(result, zero)
    for row, number in b.shaped.items():
        result[row] = (
            grades_of(number, values[row], 0) if exact else _shaped_grades(number, values[row], terms[row])
        )
    return np.asarray(result)


def _least_grades(rows: Rows, points: Array) -> Array:
    """The minimum of the grades, for a block of points at a time so that memory stays small."""
    result = filled(len(points), 0, rows.exact)
    step = max(1, 8 * CACHED_CELLS // max(rows.matrix.shape))
    for start in range(0, len(points), step):
        result[start : start + step] = grades(rows, points[start : start + step]).min(axis=0)
    return result


def _shaped_grades(number: FuzzyNumber, values: Array, terms: Array) -> Array:
    """The grades in a number that is no trapezoid.

    The allowance for rounding would raise the grade on a steep side. So it counts in full only where the
    grade jumps, which is at a vertical piece.
    """
    strict = grades_of(number, values, ROUNDING / 16 * terms)
    may_jump = isinstance(number, Polygonal) or np.equal(number.support, number.core).any()
    if not may_jump:
        return strict
    lenient = grades_of(number, values, ALLOWANCE * terms)
    return np.where(lenient > strict + GRADE_JUMP, lenient, strict)
