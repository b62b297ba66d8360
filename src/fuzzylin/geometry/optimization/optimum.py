"""The least or the greatest value of one linear quantity over a region, and a point that has it.

    maximise ±(c · x)   subject to   lower ≤ A x ≤ upper

This is one linear program in the region's frame. Fractions take over where floats cannot solve it.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.geometry.fallback import floats_or_fractions
from fuzzylin.geometry.quantities import as_rows, checked_quantity
from fuzzylin.geometry.region import Region
from fuzzylin.numbers.scalars import Array, Scalar, filled, fractions, frozen, one_in_kind


@dataclass(frozen=True, eq=False)
class Optimum:
    """The best `value` of a quantity, and a `point` that has it.

    With no point, the value is ±inf if the quantity is unbounded, and NaN if the set is empty.
    """

    value: Scalar
    point: Array | None


def checked_costs(q: object, places: Mapping[str, int], exact: bool) -> tuple[Array, Scalar]:
    """The coefficients and the constant of a quantity."""
    quantity, constant = checked_quantity(q, places, exact)
    return as_rows(quantity, len(places), exact)[0], one_in_kind(constant, exact)


def find_optimum(region: Region, costs: Array, constant: Scalar, sign: int) -> Optimum:
    """The greatest value if `sign` is 1, and the least if it is −1."""
    if region.is_empty:
        return Optimum(np.nan, None)
    point = _furthest(region, sign * costs)
    if point is None:
        return Optimum(sign * np.inf, None)
    value = costs @ point + constant
    return Optimum(value if region.exact else float(value) + 0.0, frozen(point))


def _furthest(region: Region, direction: Array) -> Array | None:
    """A point that maximises direction · x; None if that is unbounded."""

    def in_fractions(exact: Region) -> Array | None:
        point = _by_program(exact, fractions(direction))
        return None if point is None else rounded(point)

    if not region.exact and region.in_fractions_if_needed:
        return in_fractions(region.in_fractions_if_needed)
    return floats_or_fractions(
        "optimum",
        lambda: _by_program(region, direction),
        lambda: region.in_fractions_after_failure,
        in_fractions,
    )


def _by_program(region: Region, direction: Array) -> Array | None:
    frame = region.bands.frame
    objective = frame.objectives(direction[None])
    if objective.loose[0]:
        return None
    found = region.maximizer.optima(objective.rows, filled(1, 0, region.exact))
    if found.values[0] == np.inf:
        return None
    points = frame.points(found.points)
    return np.asarray((points if region.exact else region.moved_inside(points))[0])
