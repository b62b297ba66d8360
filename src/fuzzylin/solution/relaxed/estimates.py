"""What stands in for the exact search when it passes its limit: the best pieces found, and a warning.

Every piece belongs to the relaxed solution, so a height or a range from some of the pieces can only be too
small. The warnings say by how much at most. That bound comes from `OutlierChoices.covers`, a few families
whose union holds the whole solution.
"""

import warnings
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from fuzzylin.errors import TooLargeError
from fuzzylin.numbers.scalars import Array, Scalar, one_in_kind
from fuzzylin.solution.diagnosis.removal.remainders import RowSet, some_point
from fuzzylin.solution.questions.cuts import cut_at
from fuzzylin.solution.relaxed.pieces import Pieces
from fuzzylin.work.method import log_method

Answer = TypeVar("Answer")

# The walk of `furthest_found` has a step for each of these: the share of the spare outliers that it may use.
_STAGES = (0.125, 0.25, 0.5, 0.75, 1, 1)
_BISECTIONS = 24  # A distance along a ray is doubled at most this often, and then bisected this often.
STOPPED = "The search among sets of outliers stopped at its limit"


def exact_or_estimated(
    pieces: Pieces, exact: Callable[[], Answer], estimated: Callable[[], Answer]
) -> Answer:
    """The exact answer about ranges, or if its search is too long, the estimate with a warning."""
    if pieces.top.is_proved:
        try:
            return exact()
        except TooLargeError:
            log_method("relaxed ranges", "by a greedy walk", "the exact search passed its limit")
    answer = estimated()
    warnings.warn(_doubt_about_ranges(pieces), stacklevel=4)
    return answer


def doubts_about_height(pieces: Pieces) -> tuple[str, ...]:
    """A warning if the highest piece is only the best that was found."""
    if pieces.top.is_proved:
        return ()
    bound = f"{float(pieces.choices.height_bound):.3g}"
    if pieces.highest is None:
        return (f"{STOPPED}. It found no solution, but there may be one, with a height of at most {bound}.",)
    if pieces.height == 1:
        return (f"{STOPPED}. The height is 1, but fewer outliers than those that are listed may reach it.",)
    return (
        f"{STOPPED}. The best set that it found gives the height {float(pieces.height):.3g}. Another may "
        f"give more, but none more than {bound}.",
    )


def furthest_found(pieces: Pieces, direction: Array, level: Scalar) -> RowSet:
    """A set whose piece reaches far in a direction, at a level up to the height.

    Walk from the top of the highest piece through the present extreme point, for as long as few enough rows
    are missed. Leave those rows out, and find the new extreme point. The spare outliers are spent in stages,
    so that each stage can correct the direction of the walk.
    """
    assert pieces.highest is not None
    centre = some_point(pieces.without(pieces.highest))
    needed = int(pieces.missed(centre[None], level)[pieces.removable].sum())
    best = pieces.highest
    found = cut_at(pieces.without(best), level).maximize(direction)
    for share in _STAGES:
        if found.point is None:
            break
        rows = _missed_along(
            pieces, centre, found.point, level, needed + round(share * (pieces.most - needed))
        )
        further = cut_at(pieces.without(rows), level).maximize(direction)
        if further.value > found.value:
            best, found = rows, further
    return best


def _missed_along(pieces: Pieces, start: Array, through: Array, level: Scalar, most: int) -> RowSet:
    """The measurements that are missed as far along a ray as at most `most` of them are.

    The ray leads from `start`, at the distance 0, through the point `through`, at the distance 1.
    """

    def missed(distance: float) -> Array:
        point = start + one_in_kind(distance, pieces.exact) * (through - start)
        return np.flatnonzero(pieces.missed(point[None], level)[:, 0] & pieces.removable)

    near, far = 0.0, 2.0
    while far < 2**_BISECTIONS and len(missed(far)) <= most:
        near, far = far, 2 * far
    for _ in range(_BISECTIONS):
        middle = (near + far) / 2
        near, far = (middle, far) if len(missed(middle)) <= most else (near, middle)
    return frozenset(missed(near)[:most].tolist())


def _doubt_about_ranges(pieces: Pieces) -> str:
    names, bounds = pieces.system.variables, pieces.choices.support_bounds.tolist()
    within = (
        f"{name} within [{low:.6g}, {high:.6g}]" for name, (low, high) in zip(names, bounds, strict=False)
    )
    more = ", and so on" if len(names) > len(bounds) else ""
    return (
        f"{STOPPED}, so the ranges are those of the best sets that it found, and may be too narrow. "
        f"Every set leaves {', '.join(within)}{more}."
    )
