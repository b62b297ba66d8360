"""The quantity that is asked about, linear or a ratio, and its greatest value.

The greatest ratio n(x) / d(x) is the ρ at which the greatest n(x) − ρ · d(x) is 0. Dinkelbach's iteration
("On nonlinear fractional programming") finds it: take ρ from the last optimum, and solve again. The dual
solution of the last linear program is then the proof of that end of the range.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.lp.sides import unverified
from fuzzylin.errors import InputError
from fuzzylin.geometry.quantities import as_rows, checked_quantity
from fuzzylin.numbers.scalars import Array, Scalar, is_exact, one_in_kind
from fuzzylin.solution.explanation.programs import Extreme
from fuzzylin.solution.protocol import FuzzySet, Quantity
from fuzzylin.solution.questions.ratios import Ratio
from fuzzylin.syntax.questions import quotient
from fuzzylin.system.model import columns_of
from fuzzylin.tolerances import ALLOWANCE

_MOST_ROUNDS = 100


class Target(NamedTuple):
    """The quantity row · x + constant, over `denominator` · x + `denominator_constant` if it is a ratio."""

    row: Array
    constant: Scalar = 0
    denominator: Array | None = None
    denominator_constant: Scalar = 1

    @property
    def negated(self) -> "Target":
        return self._replace(row=-self.row, constant=-self.constant)

    def direction(self, value: Scalar) -> Array:
        """The linear objective that is greatest where the quantity is, if its greatest is this `value`."""
        if self.denominator is None or abs(value) == np.inf:
            return self.row
        row = self.row - value * self.denominator
        return row if is_exact(row) else np.where(abs(row) > ALLOWANCE / 100 * abs(self.row), row, 0)

    def divisor_at(self, point: Array, is_ray: bool = False) -> Scalar:
        """The denominator at a point, or its growth along a ray. It is 0 if it is only rounding."""
        if self.denominator is None:
            return 1
        return _sum_or_zero(self.denominator * point, 0 if is_ray else self.denominator_constant)

    def greatest(self, reach: Callable[[Array], Extreme], inside: Array) -> Extreme:
        """The greatest value over a set, given a point `inside` it and its optimum in any direction."""
        if self.denominator is None:
            found = reach(self.row)
            return found._replace(value=found.value + self.constant)
        if not self.divisor_at(inside) > 0:  # The iteration has to start where the ratio exists.
            found = reach(self.denominator)
            inside = inside + found.point if found.is_ray else found.point
            if not self.divisor_at(inside) > 0:
                raise InputError("The denominator is 0 on the whole cut, so there is no ratio.")
        best = Extreme(
            (self.row @ inside + self.constant) / self.divisor_at(inside), inside, False, np.arange(0)
        )
        for _ in range(_MOST_ROUNDS):
            found = reach(self.direction(best.value))
            numerator = self.row @ found.point + (0 if found.is_ray else self.constant)
            divisor = self.divisor_at(found.point, found.is_ray)
            # The gain is n(x) − ρ · d(x). It is added up from its terms, to tell it from rounding.
            terms = np.append(self.row * found.point, np.array(-best.value * divisor))
            gain = _sum_or_zero(terms, numerator - self.row @ found.point)
            if not gain > 0:
                return best._replace(rows=found.rows)
            if not divisor > 0:  # The numerator is positive where the denominator is 0.
                return found._replace(value=np.inf)
            best = found._replace(value=numerator / divisor)
        raise unverified()


def checked_target(X: FuzzySet, q: Quantity) -> Target:
    """The quantity that a user named. The solution must not be empty."""
    places = columns_of(X.system)
    numerator, denominator = quotient(places, q) if isinstance(q, str) and q not in places else (None, None)
    if numerator and denominator:
        rows, divisors, constants, divisor_constants = Ratio(X, numerator, denominator, str(q)).quotients
        return Target(rows[0], constants.tolist()[0], divisors[0], divisor_constants.tolist()[0])
    quantity, constant = checked_quantity(q, places, X.exact)
    return Target(as_rows(quantity, X.shape[1], X.exact)[0], one_in_kind(constant, X.exact))


def _sum_or_zero(terms: Array, constant: Scalar) -> Scalar:
    """The sum of the terms and the constant, or 0 if it is within their rounding error."""
    total: Scalar = terms.sum() + constant
    return total if is_exact(terms) or abs(total) > ALLOWANCE * (abs(terms).sum() + abs(constant)) else 0.0
