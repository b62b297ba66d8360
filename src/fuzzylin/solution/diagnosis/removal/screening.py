"""Proofs by the pigeonhole principle, for systems with too many outliers to search among them all.

Deal the rows into disjoint groups. A set of q outliers spoils at most q groups, so every solution meets all
the rows of each other group. Two things follow:

- A row that contradicts more than q groups, each on its own, is an outlier in every solution.
- With q + 1 groups, the relaxed solution lies within the union of the solutions of the groups.

To test a row a against a group with the rows l ≤ N z ≤ u, write a = w N. Then a · z lies within
w · (l + u) / 2 ± |w| · (u − l) / 2. Any such w is a proof, and that of least squares needs no program.
"""

from collections.abc import Iterator

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.numbers.scalars import Array, Scalar, one_in_kind
from fuzzylin.solution.diagnosis.removal.remainders import RowSet
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.problem import Problem
from fuzzylin.system.model import only_rows

_ROWS_PER_COORDINATE = 4  # A system with fewer has too few rows to deal into groups.
_LARGEST_GROUP = 16  # In rows per coordinate. The weights of a larger group prove no more.
_WORST_CONDITION = 1e7  # A group that is nearer to a lower rank is not used.
_MARGIN = 1e-7  # Each band is widened by this share of its limits, to cover the rounding in the weights.
_CELLS_AT_ONCE = 2_000_000  # Rows are tested in blocks of this many weights, to bound the memory.


def can_be_screened(family: Family) -> bool:
    """Whether it has a crisp, dense A with many rows for each unknown, as a fit has."""
    if not family.crisp or family.system.shape[0] < _ROWS_PER_COORDINATE * family.system.shape[1]:
        return False
    frame = family.crisp.rows.bands.frame
    return isinstance(frame.matrix, np.ndarray) and frame.dimension > 0


def sure_outliers(problem: Problem, removable: Array, level: Scalar, most: int, point: Array) -> RowSet:
    """Rows that are missed by every point that meets all but `most` of the `removable` rows at a level.

    If there are more than `most` of them, there is no such point. The rows that `point` misses are the ones
    that are tested, and those that it meets make the groups.
    """
    count, frame = len(removable), problem.rows.bands.frame
    ends = problem.column.cut(one_in_kind(level, problem.exact))
    below, above = rounded(frame.sides(*ends).limits).reshape(2, -1)[:, :count]
    normals, lower, upper = rounded(frame.matrix[:count]), -below, above
    values = rounded(problem.values(point[None])[:, 0])
    is_met = (rounded(ends[0][:count]) <= values) & (values <= rounded(ends[1][:count]))
    members = np.flatnonzero(removable & is_met & np.isfinite(upper - lower))
    # Rows are sorted before they are dealt, so that each group spans the whole range of the data.
    members = members[np.lexsort(rounded(frame.source[members]).T[::-1])]
    doubtful, sure = np.flatnonzero(removable & ~is_met), list[int]()
    while doubtful.size and (spare := most - len(sure)) >= 0:
        is_sure = np.zeros(len(doubtful), dtype=bool)
        for groups in _dealt(members, spare + 1, frame.dimension):
            is_sure[~is_sure] = _contradicted(normals, lower, upper, groups, doubtful[~is_sure]) > spare
        if not is_sure.any():
            break
        doubtful, sure = doubtful[~is_sure], sure + doubtful[is_sure].tolist()
    return frozenset(sure)


def _dealt(members: Array, least: int, dimension: int) -> Iterator[Array]:
    """Up to three ways to deal the rows into at least `least` groups, each as an array (groups, rows).

    With few groups, each is large and so bounds the point tightly. With many, only some of them need to
    contradict a row. Either may succeed where the other fails.
    """
    for count in (least, 3 * least // 2 + 1, 3 * least):
        size = min(len(members) // count, _LARGEST_GROUP * dimension)
        if size >= dimension:
            yield members[np.arange(count * size) * len(members) // (count * size)].reshape(size, count).T


def _contradicted(normals: Array, lower: Array, upper: Array, groups: Array, tested: Array) -> Array:
    """How many of the groups each of the `tested` rows contradicts."""
    left, singular, right = np.linalg.svd(normals[groups], full_matrices=False)
    is_usable = singular[:, -1] * _WORST_CONDITION > singular[:, 0]
    groups, left, singular, right = (part[is_usable] for part in (groups, left, singular, right))
    # With the pseudo-inverse N⁺ of a group, the weights of least squares for a row a are w = a N⁺.
    inverses = (right.transpose(0, 2, 1) / singular[:, None]) @ left.transpose(0, 2, 1)
    centres = (upper[groups] + lower[groups])[..., None] / 2
    radii = (upper[groups] - lower[groups])[..., None] / 2
    radii += _MARGIN * (radii + abs(centres))
    counts, step = np.zeros(len(tested), dtype=int), max(_CELLS_AT_ONCE // max(groups.size, 1), 1)
    for start in range(0, len(tested), step):
        rows = tested[start : start + step]
        weights = normals[rows] @ inverses
        middles, reaches = (weights @ centres)[..., 0], (abs(weights) @ radii)[..., 0]
        is_apart = (middles + reaches < lower[rows]) | (middles - reaches > upper[rows])
        counts[start : start + step] = is_apart.sum(axis=0)
    return counts


def covering_families(family: Family, removable: Array, order: list[int], spare: int) -> Iterator[Family]:
    """Families whose union holds every point that meets all but `spare` of the removable rows in `order`.

    Each has the rows that must stay and one of `spare` + 1 groups, which are dealt in that order.
    """
    staying = np.flatnonzero(~removable)
    for first in range(spare + 1):
        rows = np.union1d(staying, order[first :: spare + 1]).astype(int)
        yield (
            family.of(only_rows(family.system, rows)) if rows.size else family.without(range(len(removable)))
        )
