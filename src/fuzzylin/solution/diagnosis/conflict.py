"""The conflict: an irreducible set of equations that keeps the height below 1, or the solution empty.

With h(S) the height of the equations in S alone, within the bounds, a conflict is a set C with

    h(C) = h(all equations)   and   h(C without i) > h(C)   for every i in C.

The equations with a weight in the dual solution of the height meet the first condition. If that solution is
basic, they meet the second too (Gleeson and Ryan, "Identifying minimally infeasible subsystems of
inequalities"). That argument fails if there are bounds, or sides that are not straight. Then the deletion
filter of Chinneck and Dravnieks leaves out each equation in turn. If the height of the rest is no greater,
the equation is *spare*, and stays out.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.lp.programs import LevelSolver
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, frozen, one_in_kind
from fuzzylin.solution.diagnosis.certificates import (
    as_proof,
    height_weights,
    height_without,
    row_weights,
    shares_of_blame,
)
from fuzzylin.solution.diagnosis.variants import is_measurement
from fuzzylin.solution.family.interface import Family, Section
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.questions.height import find_height
from fuzzylin.solution.rows import Rows, bounded_variables
from fuzzylin.tolerances import CLEAR_MARGIN, LEVEL_ROUNDING, SAME_HEIGHT
from fuzzylin.work.method import Method, log_method
from fuzzylin.work.progress import Progress

MAX_TRIED = 10_000
"""A longer conflict is irreducible given the bounds that it names, but is not tried against the others."""

_MOST_NAMES = 8
_FEW = 16  # Up to this many equations, the plain deletion filter is quicker than the shortcuts before it.
# With ratio readings or fuzzy coefficients, the conflict is sought in the empty cut this far above the
# height. The first gap at which the cut is clearly empty is used.
_GAPS, _EXACT_GAPS = (1e-7, 1e-5, 1e-3), (1e-15,)


@dataclass(frozen=True, eq=False)
class Conflict:
    """An irreducible infeasible set, or its like for a height below 1.

    Attributes
    ----------
    equations
        Alone they have the solution's height, or are as empty, and they do better without any one.
    weights
        Each equation's share of the blame, measured in its own spreads, or in half-widths for an
        interval. They add up to 1. A crisp equation's is 0, unless all are crisp.
    bounds
        The variables whose bounds take part.
    """

    equations: tuple[str, ...]
    weights: Array
    bounds: tuple[str, ...]


def find_conflict(family: Family) -> Conflict:
    """The conflict of a family whose height is below 1."""
    if not family.crisp:
        return _of_bilinear(family)
    return family.crisp.answer("conflict", Method(by_dual_certificate, "the height is below 1"), by_rationals)


def unmet(conflict: Conflict) -> str:
    """The clause of an error that says why a set is empty."""
    names = ", ".join(conflict.equations[:_MOST_NAMES])
    if len(conflict.equations) > _MOST_NAMES:
        names += ", …"
    return f"no point meets {names} within the bounds" if conflict.bounds else f"no point meets {names}"


def by_rationals(problem: Problem) -> Conflict:
    """The conflict in fractions, for when floats fail their check."""
    assert problem.in_fractions
    found = find_conflict(problem.in_fractions)
    return Conflict(found.equations, frozen(rounded(found.weights)), found.bounds)


def by_dual_certificate(problem: Problem) -> Conflict:
    """The equations with a dual weight, after the deletion filter where that is needed."""
    rows, system, bounded = problem.rows, problem.system, bounded_variables(problem.system)
    weights = height_weights(problem)
    equations, kept = np.flatnonzero(weights[: rows.equations]), np.arange(len(rows))
    if not equations.size:
        raise unverified()
    # No equation of a basic dual solution is spare, unless a bound can replace it or a side is not straight.
    if (bounded.size or rows.column.shaped) and len(equations) <= MAX_TRIED:
        used = np.isin(bounded, rows.matrix[equations].nonzero()[1])
        kept = np.concatenate([equations, rows.equations + np.flatnonzero(used)])
        rows = rows.without_noise.part(kept)
        weights = _irreducible(rows, weights[kept], problem.optimum.level)
    members = np.flatnonzero(weights)
    equations, bounds = members[members < rows.equations], members[members >= rows.equations]
    return Conflict(
        tuple(system.equations[row] for row in kept[equations]),
        frozen(shares_of_blame(rows, weights, equations)),
        tuple(system.variables[column] for column in bounded[kept[bounds] - system.shape[0]]),
    )


def _of_bilinear(family: Family) -> Conflict:
    """The deletion filter on the half-spaces of a level just above the height, where the cut is empty."""
    log_method("conflict", "by a deletion filter", "the level multiplies the unknowns")
    system, (section, level, owners) = family.system, _empty_section(family)
    solver, weights = LevelSolver(), height_weights(section)
    members = set(owners[weights[: len(owners)] != 0].tolist())
    with Progress("Conflict", len(members)) as progress:
        for equation in sorted(members):
            progress.advance()
            if equation not in members:
                continue
            with suppress(NumericalError):  # On failure the equation stays, which is safe.
                is_out = ~np.isin(owners, list(members - {equation}))
                found, new_weights = height_without(section, is_out, solver, keeps_crisp_rows=True)
                if _falls_short(found.level, level, family.exact):
                    weights, members = new_weights, set(owners[new_weights[: len(owners)] != 0].tolist())
    if not members:
        raise unverified()
    rows, bounds = sorted(members), set(bounded_variables(system)[weights[len(owners) :] != 0].tolist())
    # Which end of a fuzzy coefficient counts depends on its unknown's sign, so those bounds take part too.
    bounds.update(column for row, column in system.fuzzy_coefficients if row in members)
    is_measured = is_measurement(system)[rows]
    shares = _blame_in_section(section, owners, weights[: len(owners)])[rows] * is_measured
    if not shares.any():
        shares += is_measured | ~is_measured.any()
    return Conflict(
        tuple(system.equations[row] for row in rows),
        frozen(shares / shares.sum()),
        tuple(system.variables[column] for column in sorted(bounds)),
    )


def _empty_section(family: Family) -> Section:
    """The section at the level 0 of an empty family, or else at the lowest level that is clearly too high."""
    gaps = [0] if family.is_empty else _EXACT_GAPS if family.exact else _GAPS
    for gap in gaps:
        level = one_in_kind(family.height, family.exact) + one_in_kind(gap, family.exact)
        section = family.section(one_in_kind(min(level, 1), family.exact))
        if _falls_short(section.problem.optimum.level, section.level, family.exact):
            return section
    raise unverified()


def _falls_short(reached: Scalar, level: Scalar, exact: bool) -> bool:
    return bool(reached < level - (0 if exact else LEVEL_ROUNDING))


def _blame_in_section(section: Problem, owners: Array, weights: Array) -> Array:
    """For each equation, its rows' weights times their spreads, or half its width if it has no spread."""
    column = section.system.b
    values = section.values(section.rows.bands.frame.point(section.optimum.point)[None])[:, 0]
    cores = np.where(finite(column.corners[1:3]), column.corners[1:3], values)
    widths, blame = filled((2, owners.max() + 1), 0, section.exact)
    np.add.at(widths, owners, cores[1] - cores[0])
    spreads = np.where(weights < 0, column.reaches[0], column.reaches[1])
    np.add.at(blame, owners, abs(weights) * np.where(spreads > 0, spreads, abs(widths[owners]) / 2))
    return np.asarray(blame)


def _irreducible(rows: Rows, weights: Array, worst: Scalar) -> Array:
    """The weights of a proof of the level `worst` in which no equation is spare."""
    frame, column, solver = rows.bands.unsolved_frame, rows.column, LevelSolver()
    doubtful = np.arange(rows.equations)
    # Two shortcuts settle most equations. If they fail, the filter below tries all that are still in doubt.
    with suppress(NumericalError):
        weights, doubtful = _proved_in_bulk(rows, worst, solver)
        if len(doubtful) > _FEW and not (rows.exact or column.shaped):
            weights, doubtful = _filtered_from_one_basis(rows, weights, doubtful, worst, solver)
    is_out = (weights == 0) & (np.arange(len(rows)) < rows.equations)
    with Progress("Conflict", len(doubtful)) as progress:
        for row in doubtful:
            progress.advance()
            is_out[row] = True
            if not weights[row]:  # The present proof does not use it.
                continue
            rest = column.with_bands(is_out, -np.inf, np.inf)
            is_out[row] = False
            with suppress(NumericalError):  # On failure the equation stays, which is safe.
                found = find_height(frame, rest, solver, enough=_clearly_above(worst))
                if found.support.size and _is_as_bad(found.level, worst, rows.exact):
                    weights, is_out[row] = row_weights(rows, frame, rest, found), True
    return weights


def _proved_in_bulk(rows: Rows, worst: Scalar, solver: LevelSolver) -> tuple[Array, Array]:
    """Weights from these rows alone, and the equations that linear algebra does not prove to be needed."""
    frame, column = rows.bands.unsolved_frame, rows.column
    proof = find_height(frame, column, solver)
    if not _is_as_bad(proof.level, worst, rows.exact):
        raise unverified()
    if rows.equations <= _FEW or proof.level == -np.inf or rows.exact or column.shaped:
        return row_weights(rows, frame, column, proof), np.arange(rows.equations)
    from fuzzylin.engines.lp.needed_rows import smaller_certificate

    sides = frame.sides(column.corners[0], column.corners[3], column.spreads)
    proof = as_proof(row_weights(rows, frame, column, proof), frame, proof)
    proof, doubtful = smaller_certificate(sides, proof, rows.equations)
    if worst < 0:  # An equation that this very level needs may still be spare for the set to be empty.
        doubtful = np.arange(rows.equations)
    return row_weights(rows, frame, column, proof), doubtful


def _filtered_from_one_basis(
    rows: Rows, weights: Array, doubtful: Array, worst: Scalar, solver: LevelSolver
) -> tuple[Array, Array]:
    """The weights and the equations in doubt after a quick pass of the filter, whose outcome is checked."""
    from fuzzylin.engines.lp.highs.row_deletion import spare_and_needed_rows

    frame, is_equation = rows.bands.unsolved_frame, np.arange(len(rows)) < rows.equations
    column = rows.column.with_bands(is_equation & (weights == 0), -np.inf, np.inf)
    # If crisp sides clash, the level is −inf and compares nothing. Each equation then gets its natural size
    # as a spread.
    spreads = np.tile(frame.scales * is_equation, (2, 1)) if worst == -np.inf else column.spreads
    sides = frame.sides(column.corners[0], column.corners[3], spreads)
    tried = doubtful[weights[doubtful] != 0]
    # An equation is spare if the rest stay below the first level, and needed if they reach the second.
    levels = (
        (-CLEAR_MARGIN, 0.0) if worst < 0 else (float(worst) * (1 + SAME_HEIGHT / 10), _clearly_above(worst))
    )
    with Progress("Conflict", len(tried)) as progress:
        spare, needed = spare_and_needed_rows(sides, tried, *levels, progress.advance)
    if spare.size:
        column = column.with_bands(np.isin(np.arange(len(rows)), spare), -np.inf, np.inf)
        found = find_height(frame, column, solver)
        if not (found.support.size and _is_as_bad(found.level, worst, False)):
            raise unverified()
        weights = row_weights(rows, frame, column, found)
    return weights, np.setdiff1d(tried, np.append(spare, needed))


def _clearly_above(worst: Scalar) -> float:
    """A level that shows an equation to be needed. A trial that went higher would only take more pivots."""
    return min(max(float(worst), 0) + 10 * CLEAR_MARGIN, 1)


def _is_as_bad(level: Scalar, worst: Scalar, exact: bool) -> bool:
    """Whether a level is no higher than `worst`. All empty systems count as equally bad."""
    return bool(level < 0 if worst < 0 else level <= worst + (0 if exact else SAME_HEIGHT * (worst or 1)))
