"""The cut of a solution at a level, as a polyhedron that reuses what is already known."""

from typing import Any

import numpy as np

from fuzzylin.engines.tolerances import ALLOWANCE
from fuzzylin.geometry.ordering import counter_clockwise
from fuzzylin.geometry.polyhedron import Polyhedron, between
from fuzzylin.numbers.scalars import finite, frozen
from fuzzylin.solution.problem import Problem


def cut_at(problem: Problem, level: Any, max_vertices: int) -> Polyhedron:
    """The polyhedron lower(level) ≤ A x ≤ upper(level), within the bounds."""
    rows, names = problem.rows, problem.system.variables
    if problem.exact and "height" not in vars(problem):  # no rounding to settle, so the height can wait
        return between(rows.matrix, *rows.column.cut(level), names, max_vertices)
    reached = problem.reachable(level)
    lower, upper = rows.column.cut(level if reached is None else reached)
    if reached is None:
        return Polyhedron._of(rows.bands, lower, upper, names, max_vertices, is_empty=True, _known_point=None)
    if 0 < reached < 1 and not problem.exact:
        # No allowance covers a point at 0, so a side that is only a rounding from 0 must be there.
        for ends, reaches in zip((lower, upper), rows.column.reaches, strict=True):
            ends[abs(ends) <= ALLOWANCE * reaches] = 0
    if not (finite(lower) | finite(upper)).all():
        # A row that is open on both sides no longer stops a line, so the frame changes.
        cut = between(rows.matrix, lower, upper, names, max_vertices)
        vars(cut)["is_empty"] = False
        return cut
    known: dict[str, Any] = {"is_empty": False}
    vertices = problem.corner_paths.vertices(reached) if problem.corner_paths else None
    if vertices is not None and 0 < len(vertices) <= max_vertices:
        vertices = counter_clockwise(vertices, vertices[:0]) if len(names) == 2 else vertices
        known |= {"vertices": frozen(vertices), "is_bounded": True, "dimension": len(names)}
    elif not problem.box:
        known["_known_point"] = problem.peak.point
        if problem.twin:
            known["_in_fractions"] = cut_at(problem.twin, problem.twin_level(reached), max_vertices)
        if reached == problem.height and (reached > 0 or not rows.column.curved_rows):
            known["_known_tight"] = np.bincount(problem.peak.support % len(rows), minlength=len(rows)) > 0
    return Polyhedron._of(rows.bands, lower, upper, names, max_vertices, **known)
