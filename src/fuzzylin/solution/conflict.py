"""The equations that keep the height below 1, or the solution empty."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.linalg.scaling import divided
from fuzzylin.engines.lp.checks import is_whole
from fuzzylin.engines.lp.programs import LevelSolver
from fuzzylin.engines.lp.sides import MaxLevel, unverified
from fuzzylin.errors import NumericalError
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.numbers.scalars import Array, Scalar, frozen, in_kind
from fuzzylin.solution.height import find_height
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.rows import Rows, bounded_variables
from fuzzylin.tolerances import CLEAR_MARGIN, HELD_RANK, RIGID, SAME_HEIGHT
from fuzzylin.work.method import Method
from fuzzylin.work.progress import Progress

MAX_TRIED = 10_000
"""A longer conflict is irreducible given the bounds that it names, but is not tried against the others."""

_MOST_NAMES = 8
_FEW = 16  # equations that are quicker tried one by one than proved at once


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


def find_conflict(problem: Problem) -> Conflict:
    """The conflict of a solution whose height is below 1."""
    return problem.answer("conflict", Method(by_dual_certificate, "the height is below 1"), by_rationals)


def unmet(conflict: Conflict) -> str:
    """The clause of an error that says why a set is empty."""
    names = ", ".join(conflict.equations[:_MOST_NAMES]) + ", …" * (len(conflict.equations) > _MOST_NAMES)
    return f"no point meets {names}{' within the bounds' * bool(conflict.bounds)}"


def by_rationals(problem: Problem) -> Conflict:
    assert problem.rational
    found = find_conflict(problem.rational)
    return Conflict(found.equations, frozen(rounded(found.weights)), found.bounds)


def by_dual_certificate(problem: Problem) -> Conflict:
    rows, system, optimum = problem.rows, problem.system, problem.optimum
    bounded, frame = bounded_variables(system), rows.bands.frame
    if not rows.exact and not is_whole(frame.matrix, optimum):
        optimum = find_height(frame, rows.column, LevelSolver(whole_proofs=True))
    optimum = _completed(rows, frame, optimum)
    # A basic certificate's rows are independent but for one relation (Gleeson and Ryan). So none is spare,
    # unless other bounds help or sides bend.
    is_irreducible = not (bounded.size or rows.column.shaped)
    members, shares = _certificate(rows, frame, _without_noise(rows, optimum) if is_irreducible else optimum)
    equations = members[members < rows.equations]
    if not equations.size:
        raise unverified()
    if not is_irreducible and len(equations) <= MAX_TRIED:
        used = np.isin(bounded, rows.matrix[equations].nonzero()[1])
        kept = np.concatenate([equations, rows.equations + np.flatnonzero(used)])
        members, shares = _irreducible(rows.part(kept), optimum.level)
        members = kept[members]
    is_equation = members < rows.equations
    equations, shares = members[is_equation], shares[is_equation]
    is_crisp = rows.column.is_crisp[equations]
    shares = shares if is_crisp.all() else shares * ~is_crisp
    return Conflict(
        tuple(system.equations[row] for row in equations),
        frozen(shares / shares.sum()),
        tuple(
            system.variables[column] for column in bounded[np.sort(members[~is_equation]) - rows.equations]
        ),
    )


def _irreducible(rows: Rows, worst: Scalar) -> tuple[Array, Array]:
    """The deletion filter: leave out each equation in turn, for good if the others clash as badly."""
    frame, solver = rows.bands.unsolved_frame, LevelSolver(whole_proofs=True)
    is_out = np.zeros(len(rows), dtype=bool)
    proof = find_height(frame, rows.column, solver)
    if not _is_as_bad(proof.level, worst, rows.exact):
        raise unverified()
    doubtful = np.arange(rows.equations)
    if len(doubtful) > _FEW and proof.level > -np.inf and not (rows.exact or rows.column.shaped):
        from fuzzylin.engines.lp.needed_rows import doubtful_in_empty, thinned

        sides = frame.sides(rows.column.corners[0], rows.column.corners[3], rows.column.spreads)
        proof, doubtful = thinned(sides, proof, rows.equations)
        doubtful = doubtful_in_empty(sides, proof, rows.equations) if worst < 0 else doubtful
    enough = min(
        max(float(worst), 0) + 10 * CLEAR_MARGIN, 1
    )  # going further would only lengthen the way back
    with Progress("Conflict", len(doubtful)) as progress:
        is_out[: rows.equations] = ~np.isin(np.arange(rows.equations), proof.support % len(rows))
        for row in doubtful:
            progress.advance()
            is_out[row] = True
            if row in proof.support % len(rows):
                is_out[row], column = False, rows.column.with_bands(is_out, -np.inf, np.inf)
                with suppress(NumericalError):  # then it is not shown to be spare, and the proof still holds
                    found = find_height(frame, column, solver, enough=enough)
                    if found.support.size and _is_as_bad(found.level, worst, rows.exact):
                        is_out[row], proof = True, found
    proof = _completed(rows, frame, proof)
    members, shares = _certificate(rows, frame, proof)
    more = np.setdiff1d(_leaned_on(rows, frame, proof), members)
    return np.append(members, more), np.append(shares, shares[:1].repeat(len(more)))


def _completed(rows: Rows, frame: Frame, proof: MaxLevel) -> MaxLevel:
    """The certificate with the sides whose weights, fading along a chain, were too light for the solver."""
    if rows.exact:
        return proof
    places, weights = _signed_weights(rows, frame, proof)

    def noise_in(units: Array) -> Array:
        largest = as_dense(abs(divided(rows.matrix, units)).max(axis=0)).ravel()
        return np.asarray(HELD_RANK * largest * ((rows.matrix[places] != 0).T @ abs(weights * units[places])))

    noise = np.minimum(noise_in(np.ones(len(rows))), noise_in(rows.bands.sizes))
    if not _uncancelled(rows.matrix[places], weights, noise).any():
        return proof
    from fuzzylin.engines.lp.recession import Recession

    sides = frame.sides(*rows.column.cut(max(float(proof.level), 0)))
    normals, room = sides.normals(proof.support), (sides.limits - sides.values(proof.point)).clip(0)
    if not (left := -(normals.T @ proof.weights) * _uncancelled(normals, proof.weights)).any():
        return proof
    more, light = Recession(sides).holding(left, room)
    return proof._replace(support=np.append(proof.support, more), weights=np.append(proof.weights, light))


def _leaned_on(rows: Rows, frame: Frame, found: MaxLevel) -> Array:
    """The bounds on variables that a certificate's equations leave uncancelled, however light they are."""
    places, weights = _signed_weights(rows, frame, found)
    is_left = _uncancelled(rounded(rows.matrix[places]), weights * (places < rows.equations))
    return rows.equations + np.flatnonzero(rounded(rows.matrix[rows.equations :]) @ is_left)


def _signed_weights(rows: Rows, frame: Frame, found: MaxLevel) -> tuple[Array, Array]:
    """The rows of a certificate, crisp ones too, and their weights per unit of their own values."""
    places = found.support % len(rows)
    weights = np.where(found.support < len(rows), -1, 1) * found.weights / frame.scales[places]
    crisp, crisp_weights = frame.solved_weights(found.support, found.weights)
    return np.append(places, crisp), rounded(np.append(weights, crisp_weights))


def _uncancelled(matrix: Matrix, weights: Array, noise: Array | float = 0) -> Array:
    return np.asarray(abs(matrix.T @ weights) > CLEAR_MARGIN * (abs(matrix).T @ abs(weights)) + noise)


def _without_noise(rows: Rows, found: MaxLevel) -> MaxLevel:
    """The certificate without the rows that only cancel noise in the entries of the others, as sin(π) has."""
    is_light = found.weights < HELD_RANK * found.weights.max()
    if rows.exact or not is_light.any() or not isinstance(rows.matrix, np.ndarray):
        return found
    places = found.support % len(rows)
    weights, entries = found.weights / rows.bands.frame.scales[places], abs(rows.matrix[places])
    noise = HELD_RANK * (weights[~is_light] @ (entries[~is_light] > 0)) * abs(rows.matrix).max(axis=0)
    is_real = ~is_light | (weights[:, None] * entries > np.where(noise > 0, noise, 0)).any(axis=1)
    return found._replace(support=found.support[is_real], weights=found.weights[is_real])


def _certificate(rows: Rows, frame: Frame, found: MaxLevel) -> tuple[Array, Array]:
    """The rows that keep a level down, and their shares."""
    places, spreads = found.support % len(rows), rows.column.reaches.ravel()[found.support]
    units = np.where(spreads > 0, spreads, in_kind(RIGID * rows.bands.sizes[places], rows.exact))
    low, core_low, core_high, high = rows.column.corners[:, places]
    is_interval = (low == core_low) & (core_high == high) & ~rows.column.is_crisp[places]
    units[is_interval] = (high[is_interval] - low[is_interval]) / 2
    crisp, crisp_weights = frame.solved_weights(found.support, found.weights)
    crisp_shares = abs(crisp_weights) * in_kind(RIGID * rows.bands.sizes[crisp], rows.exact)
    members, firsts = np.unique(np.concatenate([places, crisp]), return_index=True)
    shares = np.concatenate([found.weights * units / frame.scales[places], crisp_shares])
    return members, shares[firsts]


def _is_as_bad(level: Scalar, worst: Scalar, exact: bool) -> bool:
    return bool(level < 0 if worst < 0 else level <= worst + (0 if exact else SAME_HEIGHT * (worst or 1)))
