"""The height of a family without some of its equations, and the equations that hold it there."""

from typing import NamedTuple, TypeAlias

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.engines.lp.programs import LevelSolver
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.geometry.fallback import floats_or_fractions
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.diagnosis.certificates import blamed_equations, height_without
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.problem import Problem

RowSet: TypeAlias = frozenset[int]


class Remainder(NamedTuple):
    """What the other equations allow: their highest `level`, which is negative if they are empty.

    `binding` lists equations that alone, with the bounds, keep the level that low. There are none at level 1.
    `point` reaches the level, or comes as near to a solution as the program could.
    """

    level: Scalar
    binding: Array
    point: Array


class Remainders:
    """Solves one family again and again, each time without other equations. It belongs to one thread."""

    def __init__(self, family: Family) -> None:
        self._family, self._solver = family, LevelSolver()

    def without(self, equations: RowSet) -> Remainder:
        is_out = np.zeros(self._family.system.shape[0], dtype=bool)
        is_out[list(equations)] = True
        if not (problem := self._family.crisp):
            return self._solved_anew(is_out)
        return floats_or_fractions(
            "height",
            lambda: self._with_rows_opened(problem, is_out),
            lambda: problem.in_fractions,
            lambda exact: _rounded(Remainders(exact).without(equations)),
        )

    def _with_rows_opened(self, problem: Problem, is_out: Array) -> Remainder:
        found, weights = height_without(problem, is_out, self._solver)
        return Remainder(found.level, np.flatnonzero(weights[: len(is_out)]), found.point)

    def _solved_anew(self, is_out: Array) -> Remainder:
        rest, kept = self._family.without(np.flatnonzero(is_out).tolist()), np.flatnonzero(~is_out)
        return Remainder(rest.level, kept[blamed_equations(rest)], some_point(rest))


def some_point(family: Family) -> Array:
    """The point of the program for the height. It has that membership, unless the family is empty."""
    problem = (family.certificates[-1] if family.is_empty else family.section(family.height)).problem
    return problem.rows.bands.frame.point(problem.optimum.point)


def _rounded(exact: Remainder) -> Remainder:
    if exact.level == -np.inf:  # Crisp rows may clash in fractions only because their data were rounded.
        raise unverified()
    return Remainder(float(exact.level), exact.binding, rounded(exact.point))
