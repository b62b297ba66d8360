"""The ranges and the marginals of any family.

The range of a quantity c · x at the level α is [min c · x, max c · x] over the cut at α. Its marginal is the
fuzzy number that has those ranges as its cuts. The section at α has the same cut and a crisp A, so the
methods of `solution.questions` answer for it, one level at a time.
"""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, filled, in_kind
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.questions.marginals import marginals as crisp_marginals
from fuzzylin.solution.questions.ranges import ranges as crisp_ranges
from fuzzylin.solution.questions.ranges import ranges_on_cluster as crisp_ranges_on_cluster
from fuzzylin.solution.questions.solved_sides import SolvedSides

if TYPE_CHECKING:
    from distributed import Client


def ranges(family: Family, quantities: Array, levels: Array, workers: int = 1) -> Array:
    """An array (levels, quantities, 2), with NaN above the height. Quantities are indices or rows."""
    if family.crisp:
        return crisp_ranges(family.crisp, quantities, levels, workers)
    return _by_sections(
        family, len(quantities), levels, lambda problem, at: crisp_ranges(problem, quantities, at, workers)
    )


def ranges_on_cluster(family: Family, variables: Array, levels: Array, client: "Client") -> Array:
    """The same array for some variables, from the workers of a Dask client."""
    if family.crisp:
        return crisp_ranges_on_cluster(family.crisp, variables, levels, client)
    return _by_sections(
        family,
        len(variables),
        levels,
        lambda problem, at: crisp_ranges_on_cluster(problem, variables, at, client),
    )


def _by_sections(
    family: Family, count: int, levels: Array, solve: Callable[[Problem, Array], Array]
) -> Array:
    table = filled((len(levels), count, 2), np.nan, family.exact)
    for place, level in enumerate(levels.tolist()):
        if family.reachable(level) is not None:
            problem, own_level, _ = family.section(level)
            table[place] = solve(problem, in_kind([own_level], family.exact))[0]
    return table


def marginals(family: Family, quantities: Array, workers: int = 1) -> list[FuzzyNumber]:
    """The fuzzy number of each quantity, given as an index or a row. The family must not be empty.

    Where the normals move with the level, its sides are curved, and each cut is solved for when it is asked.
    """
    if family.crisp:
        return crisp_marginals(family.crisp, quantities, workers)
    sides = (SolvedSides(partial(_ends, family, one), family.exact) for one in quantities[:, None])
    return [pair.number(0, family.height) for pair in sides]


def _ends(family: Family, quantity: Array, level: Scalar) -> Array:
    return np.asarray(ranges(family, quantity, in_kind([level], family.exact))[0].T)
