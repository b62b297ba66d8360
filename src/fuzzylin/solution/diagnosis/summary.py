"""What an answer leads with: whether the readings agree, whom to suspect, and what they leave open.

Every view asks here, so that the terminal, the report and the pictures give the same verdict.
"""

import math
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, in_best_form, stacked, unit_rows
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.errors import NumericalError, TooLargeError
from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar, finite, one_in_kind
from fuzzylin.solution.diagnosis.least_squares import LeastSquares, find_least_squares
from fuzzylin.solution.diagnosis.suspects import Suspects
from fuzzylin.solution.diagnosis.variants import system_without
from fuzzylin.solution.family.bilinear import family_of
from fuzzylin.solution.family.terms import bilinear_rows
from fuzzylin.solution.protocol import FuzzySet, solved_alike
from fuzzylin.system.model import System, parts_of, ratios_of
from fuzzylin.tolerances import LOST_LEVEL

DEVIATIONS = 3
"""Gaussians always have a solution, so they are said to agree only within this many standard deviations."""

_MOST_SUSPECTS = 3  # Unless more outliers are allowed, the search, which is exponential, stops at this size.


class Diagnosis(NamedTuple):
    """The smallest `sets` of up to `most` suspects at `level`. `refusal` says why, if the search failed."""

    level: Scalar
    most: int
    sets: list[Suspects]
    refusal: str | None


def level_within(deviations: float) -> float:
    """The level whose cut of a Gaussian reaches this many standard deviations."""
    return math.exp(-(deviations**2) / 2)


def deviations_at(level: Scalar) -> float:
    """How many standard deviations the cut of a Gaussian reaches at this level."""
    return math.sqrt(-2 * math.log(level)) + 0.0 if level > 0 else math.inf


def lowest_level(system: System) -> Scalar:
    """The lowest level that says anything. It is 0, except for Gaussians, whose support is the whole line."""
    level: Scalar = level_within(DEVIATIONS) if system.b.is_gaussian.any() else one_in_kind(0, system.b.exact)
    return level


def deviations_apart(X: FuzzySet) -> float | None:
    """The height in standard deviations, if it is Gaussians that hold it down."""
    gaussians = X.system.b.gaussians
    if not gaussians.size or X.is_empty or X.height == 1 or not (conflict := X.conflict()):
        return None
    members = set(conflict.equations)
    in_conflict = [row for row in gaussians.tolist() if X.equations[row] in members]
    if not in_conflict:
        return None
    if X.height > LOST_LEVEL:
        return deviations_at(X.height)
    # Floats hold no height this small, but the best point still shows the miss.
    assert X.best is not None
    return float(X.system.b.deviations(in_conflict, left_sides(X.system, X.best)[in_conflict]).max())


def disagrees(X: FuzzySet) -> bool:
    """Whether it is empty, or its Gaussians are more than three standard deviations apart."""
    return X.is_empty or (deviations_apart(X) or 0) > DEVIATIONS


def diagnosis(X: FuzzySet) -> Diagnosis | None:
    """The suspects of equations that disagree, with no outlier allowed; None if there is nothing to seek."""
    if not X.strict.can("suspects") or not disagrees(X.strict):
        return None
    level, most = lowest_level(X.system), max(_MOST_SUSPECTS, X.q)
    try:
        return Diagnosis(level, most, X.strict.suspects(level, most=most), None)
    except (TooLargeError, NumericalError) as error:  # The rest of the answer stands without the suspects.
        return Diagnosis(level, most, [], str(error))


def believed(X: FuzzySet) -> tuple[FuzzySet, tuple[str, ...]]:
    """The solution whose values are shown, and what it leaves out: the first suspects, or its outliers."""
    if X.is_relaxed and not X.is_empty:
        return X, tuple(X.outliers)
    found = diagnosis(X)
    if not found or not found.sets:
        return X, ()
    names = found.sets[0].equations
    return solved_alike(X.strict, system_without(X.system, map(X.equations.index, names))), names


def left_sides(system: System, point: Array) -> Array:
    """The value of each equation at a point: the ratio itself, and a fuzzy coefficient at its core."""
    return np.asarray(family_of(system).values(point[None])[:, 0])


def gradients(system: System, point: Array | None) -> Matrix:
    """A, with the row of each ratio as a multiple of its gradient at a point, or at its reading if None."""
    if not ratios_of(system):
        return system.A
    terms = bilinear_rows(system)
    return terms.with_values(core_targets(terms.r) if point is None else terms.estimates(point))[0]


def is_two_sided(system: System) -> Array:
    """Which equations have a bounded core, as readings and balances do and limits do not."""
    return np.asarray(finite(system.b.corners[1:3]).all(axis=0))


def determining_rows(system: System, matrix: Matrix, rows: Array) -> Matrix:
    """Some rows of a matrix like A, followed by a row for each unknown that its bounds fix."""
    fixed = np.flatnonzero(system.bounds[:, 0] == system.bounds[:, 1])
    return in_best_form(stacked(matrix[rows], unit_rows(fixed, system.shape[1], system.b.exact)))


def undetermined(X: FuzzySet) -> tuple[str, ...]:
    """The unknowns that can move while every two-sided equation keeps its value. Outliers do not count."""
    system = _without_outliers(X)
    if system.fuzzy_coefficients:
        return ()
    point = X.best if ratios_of(system) else None
    matrix = determining_rows(system, gradients(system, point), np.flatnonzero(is_two_sided(system)))
    moves = find_basis(matrix).moving() if matrix.shape[0] else np.ones(X.shape[1])
    if moves.any() and parts_of(system).origin.formula and not X.is_empty:
        # A fit may be solved in centred columns, which floats tell apart where those of A look dependent.
        moves = ~np.asarray(finite(X.ranges([X.height])[0]).all(axis=1))
    return tuple(X.variables[column] for column in np.flatnonzero(moves))


def least_squares_of(X: FuzzySet) -> tuple[System, LeastSquares]:
    """The equations that are fitted, which are all but any outliers, and their fit."""
    system = _without_outliers(X)
    return system, find_least_squares(system) if X.outliers else X.strict.least_squares()


def _without_outliers(X: FuzzySet) -> System:
    places = {name: row for row, name in enumerate(X.equations)} if X.outliers else {}
    return system_without(X.system, [places[name] for name in X.outliers]) if places else X.system
