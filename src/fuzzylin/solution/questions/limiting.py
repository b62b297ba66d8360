"""The equation or the bound that keeps a point's membership from being higher.

By formula (5) of Gasilov, Fatullayev and Amrahov, μ(x) = min_i μ_i(a_i · x), so it is the i of that minimum.
If every equation is met in part and the membership is still 0, the point is outside a bound.
"""

from collections.abc import Iterator
from typing import NamedTuple

from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.tolerances import FULL_MEMBERSHIP

_BLOCK_CELLS = 1_000_000  # Points are graded in blocks of this many grades, to bound the memory.


class Limit(NamedTuple):
    """The first `equation` that a point meets worst, or the variable whose `bound` it breaks.

    Both are None at membership 1.
    """

    point: list[Scalar]
    membership: Scalar
    equation: str | None
    bound: str | None


def limits_at(X: FuzzySet, points: Array) -> Iterator[Limit]:
    """What limits each row of points."""
    step, (lows, highs) = max(_BLOCK_CELLS // X.shape[0], 1), X.system.bounds.T
    for start in range(0, len(points), step):
        block = points[start : start + step]
        grades, outside = X.equation_memberships(block), abs(block - block.clip(lows, highs))
        memberships, least_grades = X.membership(block).tolist(), grades.min(axis=1).tolist()
        worst_rows, worst_columns = grades.argmin(axis=1).tolist(), outside.argmax(axis=1).tolist()
        for at, point in enumerate(block.tolist()):
            membership, column = memberships[at], worst_columns[at]
            if membership == 0 and least_grades[at] > 0 and outside[at, column] > 0:
                yield Limit(point, membership, None, X.variables[column])
            else:
                is_full = membership >= (1 if X.exact else FULL_MEMBERSHIP)
                yield Limit(point, membership, None if is_full else X.equations[worst_rows[at]], None)
