"""Two ways to make equations agree: widen every spread, or move a few right-hand sides.

    minimise k ≥ 0   subject to   core_low − k·left_spread ≤ A x ≤ core_high + k·right_spread

With α = 1 − k this is the program of the height, in which α may now go below 0. So the least factor k is
1 − α at that optimum. A side that is not straight is first replaced by a straight one. The least moves are
found in `shifts`.
"""

from dataclasses import dataclass

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.geometry.optimization.levels import max_level
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, frozen
from fuzzylin.solution.diagnosis.shifts import BilinearShifts, linear_shifts
from fuzzylin.solution.diagnosis.variants import with_each_number
from fuzzylin.solution.family.bilinear import BilinearFamily
from fuzzylin.solution.family.dinkelbach import find_optimum
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.family.terms import bilinear_rows
from fuzzylin.solution.problem import Problem
from fuzzylin.system.model import System, with_rhs
from fuzzylin.work.method import Method, log_method

_GREATEST_STRETCH = 10**9  # Ratio readings that need a greater factor are said to need an infinite one.


@dataclass(frozen=True, eq=False)
class Repair:
    """Two ways to make the equations agree. A side with no spread does not give way.

    Attributes
    ----------
    factor
        The least common stretch of the spreads that leaves a solution; inf if sides with no spread clash.
    shifts
        The moves of the right-hand sides that give height 1, by the least total in spreads; or None. With
        ratio readings or fuzzy coefficients that total is a local minimum.
    system
        The system with those moves; or None.
    """

    factor: Scalar
    shifts: Array | None
    system: System | None


def find_repair(family: Family, about: str = "core") -> Repair:
    """The repair that stretches each number about its "core" or the "middle" of its support."""
    if not family.crisp:
        return _of_bilinear(BilinearFamily(family.system), about)
    method = Method(by_linear_programs, "it is a least stretch")
    return family.crisp.answer("repair", method, by_rationals, about)


def by_rationals(problem: Problem, about: str) -> Repair:
    """The repair in fractions, for when floats fail their check."""
    assert problem.in_fractions
    found = find_repair(problem.in_fractions, about)
    if found.shifts is None:
        return found
    shifts = rounded(found.shifts)
    return Repair(float(found.factor), frozen(shifts), _shifted(problem.system, shifts))


def by_linear_programs(problem: Problem, about: str) -> Repair:
    """The repair for a crisp A: one program for the factor, and one for the shifts."""
    system = problem.system
    stretched = problem.of(with_each_number(system, _about_middles)) if about == "middle" else problem
    if stretched.height == problem.height == 1:
        return _unneeded(problem)
    column, frame, found = stretched.column, stretched.rows.bands.frame, stretched.optimum
    if column.shaped:
        found = max_level(frame, frame.sides(column.corners[0], column.corners[3], column.spreads))
    if found.level == -np.inf:
        return Repair(np.inf, None, None)
    # The point is in the frame of the stretched rows, so the shifts are sought there, to the original cores.
    shifts = linear_shifts(frame, problem.column.corners[1:3], column.reaches, found.point)[: system.shape[0]]
    return Repair(_factor(stretched, found.level), frozen(shifts), _shifted(system, shifts))


def _of_bilinear(family: BilinearFamily, about: str) -> Repair:
    """The repair where fuzzy numbers multiply the unknowns. The search for the height goes below 0."""
    log_method("repair", "by successive linear programs", "the level multiplies the unknowns")
    system = family.system
    stretched = BilinearFamily(with_each_number(system, _about_middles)) if about == "middle" else family
    straight = with_each_number(
        stretched.system, lambda column: FuzzyColumn(column.corners, exact=column.exact)
    )
    if stretched.height == family.height == 1:
        return _unneeded(family)
    optimum = find_optimum(straight, bilinear_rows(straight), 1 - _GREATEST_STRETCH)
    if optimum.level == -np.inf:
        return Repair(np.inf, None, None)
    shifts = BilinearShifts(family, stretched, optimum.sizes).least()
    return Repair(_factor(stretched, optimum.height), frozen(shifts), _shifted(system, shifts))


def _unneeded(family: Family) -> Repair:
    return Repair(0 * family.height, frozen(filled(family.system.shape[0], 0, family.exact)), family.system)


def _factor(stretched: Family, level: Scalar) -> Scalar:
    """The factor k = 1 − level. If there is a solution already, rounding must not take k above 1."""
    factor: Scalar = max(1 - level, 0 * level)
    factor = factor if stretched.is_empty else min(factor, stretched.system.b.knots[-1])
    return factor if stretched.exact else float(factor)


def _about_middles(column: FuzzyColumn) -> FuzzyColumn:
    """The column with each number whose support is bounded as the symmetric triangle on that support."""
    corners = column.corners.copy()
    closed = finite(corners[0]) & finite(corners[3])
    corners[1:3, closed] = (corners[0, closed] + corners[3, closed]) / 2
    shaped = {row: number for row, number in column.shaped.items() if not closed[row]}
    return FuzzyColumn(corners, shaped, column.exact)


def _shifted(system: System, shifts: Array) -> System:
    """The system with each right-hand side moved by its shift."""
    column, moved = system.b, np.flatnonzero(shifts != 0)
    given = column.given.astype(object if column.exact else column.given.dtype)
    given[:, moved] = column.corners[:, moved] + shifts[moved]
    shaped = {row: number + shifts[row] if shifts[row] else number for row, number in column.shaped.items()}
    return with_rhs(system, FuzzyColumn(given, shaped))
