"""The cut of a solution at the level α, as a polyhedron.

    cut(α) = { x : lower b(α) ≤ A x ≤ upper b(α), within the bounds }

These are the points whose membership by formula (5) of Gasilov, Fatullayev and Amrahov is at least α. Ratio
readings and fuzzy coefficients are first turned into the crisp rows that they amount to at that level.

Nothing is solved here. But finding the height has already shown whether the cut is empty, and has given a
point of it, or even its vertices. The polyhedron is handed those facts, so that it need not find them again,
and so that rounding cannot make it contradict the height.
"""

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.geometry.fallback import floats_or_fractions
from fuzzylin.geometry.polyhedron import Polyhedron, polyhedron_of
from fuzzylin.geometry.region import Known, Region, between
from fuzzylin.numbers.scalars import Scalar, finite
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.problem import Problem
from fuzzylin.tolerances import LEVEL_ROUNDING
from fuzzylin.work.budget import MAX_VERTICES


def cut_at(family: Family, level: Scalar, max_vertices: int = MAX_VERTICES) -> Polyhedron:
    """The polyhedron of the points whose membership is at least `level`."""
    problem, own_level, _ = family.section(level)
    if not family.exact and family.reachable(level) is None:
        region = Region(
            problem.rows.bands, *problem.column.cut(own_level), max_vertices, Known(is_empty=True)
        )
    else:
        region = _region_at(problem, own_level, max_vertices)
    return polyhedron_of(region, family.system.variables)


def _region_at(problem: Problem, level: Scalar, max_vertices: int) -> Region:
    """The cut of a crisp problem. In floats, the level is at most a rounding above the height."""
    rows = problem.rows
    if problem.exact:  # Fractions leave no doubt about a level near the height, so the height is not needed.
        # The double description method lists vertices sooner, unless the paper's method has already run. The
        # two give the same order only for a polygon, whose vertices are sorted.
        is_at_hand = problem.has_intersection_points and rows.matrix.shape[1] == 2
        known = _known_from_vertices(problem, level, max_vertices) if is_at_hand else None
        return between(rows.matrix, *rows.column.cut(level), max_vertices, known or Known())
    reached = min(level, problem.height)
    lower, upper = rows.limits_at(reached)
    known = _known_from_vertices(problem, reached, max_vertices)
    if known is None and not (finite(lower) | finite(upper)).all():
        # A Gaussian's row limits nothing at level 0. The set may then hold lines that the higher cuts do not,
        # so it cannot share their change of variables.
        return between(rows.matrix, lower, upper, max_vertices, Known(is_empty=False))
    return Region(rows.bands, lower, upper, max_vertices, known or _known_at(problem, reached, max_vertices))


def _known_from_vertices(problem: Problem, level: Scalar, max_vertices: int) -> Known | None:
    """What the paper's vertex method says of a cut, if it has found the vertices."""
    points = problem.intersection_points
    vertices = points.vertices(level) if points else None
    if vertices is None or not 0 < len(vertices) <= max_vertices:
        return None
    # A cut in floats has full dimension here, since in a flat one more than n planes meet at a vertex.
    dimension = None if problem.exact else vertices.shape[1]
    return Known(is_empty=False, is_bounded=True, dimension=dimension, vertices=vertices)


def _known_at(problem: Problem, level: Scalar, max_vertices: int) -> Known:
    """What any other method has shown of a cut in floats, at a level up to the height."""
    if problem.box:  # Independent rows can take any values, and no program has been solved.
        return Known(is_empty=False)
    return floats_or_fractions(
        "cut",
        lambda: _known_from_height(problem, level, max_vertices),
        lambda: _in_fractions(problem, level, max_vertices),
        lambda exact: Known(is_empty=False, lines=rounded(exact.lines), in_fractions_if_needed=exact),
    )


def _known_from_height(problem: Problem, level: Scalar, max_vertices: int) -> Known:
    """What the linear program of the height has shown: its point lies in every cut that is not empty."""
    rows, optimum, tight = problem.rows, problem.optimum, None
    exact = _in_fractions(problem, level, max_vertices) if problem.reaches_far else None
    if level == problem.height and (level > 0 or not rows.column.curved_rows):
        # By complementary slackness, each side with a dual weight is tight on the whole top cut.
        tight = np.bincount(optimum.tight_sides % len(rows), minlength=len(rows)) > 0
    # A computed height may be off by a rounding, and then so is each sloping side of the cut there.
    is_computed = 0 < level == problem.height < 1
    leeway = LEVEL_ROUNDING * rows.column.spreads if is_computed else None
    return Known(is_empty=False, point=optimum.point, tight=tight, unrounded=exact, leeway=leeway)


def _in_fractions(problem: Problem, level: Scalar, max_vertices: int) -> Region | None:
    """The same cut in fractions, from the user's own numbers and not from limits that were rounded."""
    exact = problem.in_fractions
    return _region_at(exact, problem.level_in_fractions(level), max_vertices) if exact else None
