"""Constraint generation, for a problem with far more constraints than bind at its answer.

Solve with a few of them, the *working set*, add those that the answer violates, and repeat. An answer that is
optimal under some of the constraints, and meets all the others, is optimal under all.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from fuzzylin.numbers.scalars import Array

Answer = TypeVar("Answer")

_SAMPLED = 32  # A sample with this many of the wanted values tells well enough where they end.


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
    return np.append(rising[:1], rising[1:][rising[1:] > rising[:-1]])


def most_violated(excess: Array, tolerance: float, count: int) -> Array:
    """The places of the `count` largest entries of `excess` that are above the tolerance."""
    passed = np.flatnonzero(excess > tolerance)
    return passed if len(passed) <= count else passed[np.argpartition(-excess[passed], count - 1)[:count]]


def among_least(values: Array, count: int) -> Array:
    """The places of the smallest finite values: at most `count` of them, and usually that many.

    A sample gives a threshold, so that only the values below it need to be ranked.
    """
    step = max(1, count // _SAMPLED)
    sample = values[::step]
    place = min(2 * count // step, len(sample) - 1)
    below = np.flatnonzero(values <= np.partition(sample, place)[place])
    return np.asarray(below[most_violated(-values[below], -np.inf, count)])
