"""Constraint generation, for a problem with far more constraints than bind at its answer.

Solve with a few of them, the *working set*, add those that the answer violates, and repeat. An answer that is
optimal under some of the constraints, and meets all the others, is optimal under all.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from fuzzylin.numbers.scalars import Array

Answer = TypeVar("Answer")


def by_working_set(
    first: Array,
    solve: Callable[[Array], Answer | None],
    wanted: Callable[[Answer, Array], Array],
) -> Answer | None:
    """The first answer that needs no constraint beyond its working set; None if `solve` gives up.

    Both functions get the working set, as rising indices. `wanted` lists the constraints to add.
    """
    working = _distinct(first)
    while (answer := solve(working)) is not None:
        grown = _distinct(np.append(working, wanted(answer, working)))
        if len(grown) == len(working):
            return answer
        working = grown
    return None


def _distinct(indices: Array) -> Array:
    """As `numpy.unique`, whose hash table is several times slower on a few thousand integers."""
    rising = np.sort(indices).astype(int)
    return np.asarray(rising[np.diff(rising, prepend=-1) > 0])


def most_violated(excess: Array, tolerance: float, count: int) -> Array:
    """The places of the `count` largest entries of `excess` that are above the tolerance."""
    passed = np.flatnonzero(excess > tolerance)
    return passed if len(passed) <= count else passed[np.argpartition(-excess[passed], count - 1)[:count]]
