"""Questions about a ratio of two linear quantities, such as a recovery, for every kind of solution.

    range at α = [ inf n(x) / w(x),  sup n(x) / w(x) ]   over the x of the cut at α with w(x) ≠ 0

The denominator must keep one sign. A cut is one polyhedron or a union of several, and the range is the hull
of the ranges over them, which `ratio_ranges` finds. For an event, n / w ≥ c is multiplied out: with w > 0 it
is the linear comparison n − c · w ≥ 0.
"""

from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.geometry.polyhedron import region_of
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, checked_levels, filled, in_kind, one_in_kind
from fuzzylin.solution.questions.ratio_ranges import Quotients, ratio_ranges_over
from fuzzylin.solution.questions.solved_sides import SolvedSides
from fuzzylin.syntax.questions import Affine, Comparison, RatioComparison
from fuzzylin.tolerances import CANCELLED, NEAR_HEIGHT

if TYPE_CHECKING:
    from fuzzylin.solution.protocol import FuzzySet, Levels


def ratio_ranges(X: "FuzzySet", quotients: Quotients, levels: "Levels") -> Array:
    """An array (levels, ratios, 2) of the ranges of many ratios, whose denominators are at least 0.

    A range is NaN where the cut is empty, or where the denominator is 0 on all of it.
    """
    checked = checked_levels(levels, X.exact).tolist()
    table = filled((len(checked), len(quotients.numerator_constants), 2), np.nan, X.exact)
    for ends, level in zip(table, checked, strict=True):
        for piece in X.cut(level).pieces:
            found = ratio_ranges_over(region_of(piece), quotients)
            is_new, is_known = _has_range(found), _has_range(ends)
            ends[~is_known], both = found[~is_known], is_new & is_known
            ends[both, 0] = np.minimum(ends[both, 0], found[both, 0])
            ends[both, 1] = np.maximum(ends[both, 1], found[both, 1])
    return table


class Ratio:
    """One ratio on one solution that is not empty. `text` is how the user wrote it.

    Raises
    ------
    InputError
        If the denominator takes both signs.
    """

    def __init__(self, X: "FuzzySet", numerator: Affine, denominator: Affine, text: str) -> None:
        self._X, self._denominator, self._text = X, denominator, text
        rows = [_row(part, X) for part in (numerator, denominator)]
        constants = [in_kind([part.constant], X.exact) for part in (numerator, denominator)]
        low, high = _denominator_range(X, rows[1][0], constants[1][0])
        if low < 0 < high:
            raise InputError(
                f"{text!r}: the denominator changes sign, as it ranges from {float(low):.6g} to "
                f"{float(high):.6g}. Expected one that keeps its sign: add a bound, or ask about a linear "
                "quantity."
            )
        self.sign, self.may_vanish = -1 if low < 0 else 1, bool(low == 0 or high == 0)
        self.quotients = Quotients(*(self.sign * part for part in (*rows, *constants)))

    @property
    def where_defined(self) -> list[Comparison]:
        """The event that the ratio has a value. It has no comparison if that is so everywhere."""
        if not self.may_vanish:
            return []
        coefficients, constant = self._denominator
        return [Comparison(coefficients, ">" if self.sign > 0 else "<", -constant)]

    def marginal(self, height: Scalar) -> FuzzyNumber:
        """Its fuzzy number, given the possibility that it has a value."""
        sides = SolvedSides(partial(_ends, self._X, self.quotients, height), self._X.exact)
        if not _has_range(sides.at(0).T)[0]:
            raise InputError(f"{self._text!r}: the denominator is 0 in every solution, so there is no ratio.")
        return sides.number(0, height)


def linear_event(
    X: "FuzzySet", event: list[Comparison | RatioComparison], text: str
) -> tuple[list[Comparison], list[Comparison]]:
    """The comparisons with their denominators multiplied out, and the event that each ratio has a value."""
    comparisons, defined = [], []
    for part in event:
        if isinstance(part, Comparison):
            comparisons.append(part)
        elif X.is_empty:
            comparisons.append(part.cleared())
        else:
            ratio = Ratio(X, part.numerator, part.denominator, text)
            comparisons.append(part.cleared(ratio.sign))
            defined += [condition for condition in ratio.where_defined if condition not in defined]
    return comparisons, defined


def _has_range(ranges: Array) -> Array:
    """Which rows (low, high) are not NaN. Only NaN differs from itself, and `isnan` takes no fractions."""
    return np.asarray(ranges[:, 0] == ranges[:, 0])


def _ends(X: "FuzzySet", quotients: Quotients, height: Scalar, level: Scalar) -> Array:
    """The range of one ratio at a level, as an array (2, 1)."""
    ends = ratio_ranges(X, quotients, [level])[0].T
    if not _has_range(ends.T)[0] and level > 0:
        # At the very top the denominator has vanished, or the cut has. The ends there are limits from below.
        near = one_in_kind(min(level, height), X.exact) * (1 - one_in_kind(100 * NEAR_HEIGHT, X.exact))
        ends = ratio_ranges(X, quotients, [near])[0].T
    return np.asarray(ends)


def _row(quantity: Affine, X: "FuzzySet") -> Array:
    row = filled((1, X.shape[1]), 0, X.exact)
    row[0, list(quantity.coefficients)] = in_kind(list(quantity.coefficients.values()), X.exact)
    return row


def _denominator_range(X: "FuzzySet", row: Array, constant: Fraction | float) -> tuple[Scalar, Scalar]:
    """The range of a denominator over the support, with 0 for an end that only rounding keeps from 0."""
    pieces = X.support.pieces
    least = min((piece.minimize(row) for piece in pieces), key=lambda found: found.value)
    greatest = max((piece.maximize(row) for piece in pieces), key=lambda found: found.value)
    ends = []
    for found in (least, greatest):
        value, point = found.value + constant, found.point
        noise = 0 if X.exact or point is None else CANCELLED * (abs(row) @ abs(point) + abs(constant))
        ends.append(0 if -noise <= value <= noise else value)
    return ends[0], ends[1]
