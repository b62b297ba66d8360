"""The height of a system with some equations left out, for searches that try many such sets."""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.lp.programs import LevelSolver
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.certificates import row_weights
from fuzzylin.solution.height import find_height
from fuzzylin.solution.problem import Problem


class Remainder(NamedTuple):
    """What the other equations allow: their height, negative if they are empty, and a point that has it.

    `binding` lists equations that alone, with the bounds, keep the level that low; none at level 1.
    """

    level: Scalar
    point: Array
    binding: Array


class Deletions:
    """Solves one problem again and again, each time without other equations. It belongs to one thread."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._solver = problem, LevelSolver()

    def without(self, equations: Array) -> Remainder:
        rows = self._problem.rows
        is_out = np.zeros(len(rows), dtype=bool)
        is_out[equations] = True
        frame = rows.bands.unsolved_frame if (is_out & rows.bands.pinned).any() else rows.bands.frame
        column = rows.column.with_bands(is_out, -np.inf, np.inf)
        found = find_height(frame, column, self._solver)
        binding = np.flatnonzero(row_weights(rows, frame, column, found)[: rows.equations])
        return Remainder(found.level, frame.point(found.point), binding)
