"""The compromise: the point that best meets both the equations and the wish for a good objective.

Let z₁ be the best value of c · x at the height, and z₀ the best at level 0. The wish has a membership that
rises linearly from 0 at z₁ to 1 at z₀. The compromise is the height of the system with that wish as one more
equation:

    maximise   min(μ(x), (c · x − z₁) / (z₀ − z₁)).

This is the method of Werners, "An interactive fuzzy programming system".
"""

from dataclasses import dataclass

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.geometry.optimization.optimum import Optimum, checked_costs, find_optimum
from fuzzylin.geometry.polyhedron import region_of
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, in_kind, one_in_kind
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.protocol import Quantity
from fuzzylin.solution.questions.cuts import cut_at
from fuzzylin.solution.questions.events import with_linear_rows
from fuzzylin.system.model import System, columns_of, parts_of
from fuzzylin.tolerances import CHECKED_GAP
from fuzzylin.work.budget import MAX_VERTICES


@dataclass(frozen=True, eq=False)
class Compromise(Optimum):
    """The optimum of the cut at `level`, where the wish for a good value is met as well as the equations.

    Attributes
    ----------
    value, point
        As for an `Optimum`.
    level
        How well the point meets both.
    cautious
        The optimum at the height, where the wish is not met at all.
    bold
        The optimum at level 0, where it is met in full.
    """

    level: Scalar
    cautious: Scalar
    bold: Scalar


def find_compromise(family: Family, q: Quantity | None, sign: int) -> Compromise:
    """For the greatest value if `sign` is 1, and the least if it is −1. None is the system's objective."""
    costs, constant = costs_of(family.system, q)

    def optimum(level: Scalar) -> Optimum:
        return find_optimum(region_of(cut_at(family, level, MAX_VERTICES)), costs, constant, sign)

    if family.is_empty:
        return Compromise(np.nan, None, family.height, np.nan, np.nan)
    level, cautious = family.height, optimum(family.height)
    # Level 0 can do no better if the optimum is unbounded already, or if no side moves with the level.
    is_settled = cautious.point is None or (family.crisp and not family.crisp.column.reaches.any())
    bold = cautious if is_settled else optimum(0 * level)
    if bold.point is None and cautious.point is not None:
        raise InputError(
            "The quantity has no bound at level 0, as with a Gaussian, so nothing sets the scale of a "
            "compromise. Optimise over one cut, as in X.cut(0.5).minimize(q), or add bounds."
        )
    found = cautious
    if bold.point is not None:
        noise = 0 if family.exact else CHECKED_GAP * abs(costs) @ abs(bold.point)
        if sign * (bold.value - cautious.value) > noise:
            ends = (sign * (end.value - constant) for end in (cautious, bold))
            level = min(level, _with_wish(family, sign * costs, *ends).height)
            found = optimum(level)
    return Compromise(found.value, found.point, level, cautious.value, bold.value)


def costs_of(system: System, q: Quantity | None) -> tuple[Array, Scalar]:
    """The coefficients and the constant of a quantity, or of the system's own objective."""
    objective, exact = parts_of(system).origin.objective, parts_of(system).exact
    if q is not None:
        return checked_costs(q, columns_of(system), exact)
    if objective is None:
        raise InputError("Expected a quantity such as '2x + y', since the system has no objective.")
    return objective.vector(system.shape[1], exact), one_in_kind(objective.constant, exact)


def _with_wish(family: Family, row: Array, foot: Scalar, top: Scalar) -> Family:
    """The family with one more equation, whose membership rises from `foot` to `top` and stays at 1."""
    wish = FuzzyColumn(in_kind([[foot], [top], [np.inf], [np.inf]], family.exact))
    return family.of(with_linear_rows(family.system, row[None], wish))
