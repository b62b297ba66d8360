"""What every fuzzy number can do, written in terms of its cuts.

Some methods return a number of another class, such as the curved product of two triangles. Those classes
derive from this one, so those methods import them when they are called.
"""

import math
import numbers
import operator
import reprlib
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.display import Displayed
from fuzzylin.errors import InputError
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.measures import bisector, integral
from fuzzylin.numbers.scalars import (
    Array,
    Scalar,
    checked_level,
    fraction,
    in_kind,
    number_array,
    scalar,
    whole_number,
)
from fuzzylin.tolerances import LEVEL_ROUNDING

Ends: TypeAlias = tuple[Any, Any]
"""A low and a high value: fractions in exact mode and otherwise floats, which a caller knows beforehand."""

_COMPLEMENTS = {">=": "<", ">": "<=", "<=": ">", "<": ">="}
_PROBED_STEPS = 256  # curved sides are compared at this many levels


class FuzzyNumber(Immutable, Displayed, ABC):
    """An immutable fuzzy number: a nest of intervals, one for each level up to its height.

    Make one with `triangular`, `trapezoidal`, `interval`, `crisp`, `piecewise`, `parametric`,
    `gaussian`, `from_membership` or `number`.

    The operators `+`, `-`, `*` and `/` take crisp or fuzzy operands, `**` takes a crisp exponent, and `abs`
    works too. They act on each cut as on an interval.

    An operation on two fuzzy numbers treats them as independent, so `a - a` is not 0. For quantities that
    share unknowns, ask the solution for the whole expression: `X.marginal("x - y")` can be much narrower
    than `X.marginal("x") - X.marginal("y")`.

    `a <= b` holds if, at every level, both ends of the cut of `a` are at most those of `b`. Where neither
    number lies below the other in this sense, `<`, `<=`, `>` and `>=` raise `InputError`. `possibility` and
    `necessity` compare any two numbers by degrees.

    Examples
    --------
    >>> from fuzzylin import triangular
    >>> triangular(2, 4, 8) / 2 + 1
    triangular(2, 3, 5)
    """

    _called = "A FuzzyNumber"
    __array_ufunc__ = None  # so that `numpy.float64(2) * number` comes to __rmul__
    _exact = False

    @property
    @abstractmethod
    def height(self) -> Any:
        """The largest membership: 1, except for a marginal of a system whose equations disagree."""

    @property
    @abstractmethod
    def breakpoints(self) -> Array:
        """The corners as rows of (value, level), left to right, from level 0 back to level 0.

        A curved side has corners only at its foot and its top; `cut` gives the values between.
        """

    @abstractmethod
    def centroid(self) -> Scalar:
        """The value at the centre of the area under the membership curve.

        It is ±inf for a number whose core is open on one side, and NaN if open on both.
        """

    @abstractmethod
    def _ends(self, level: Scalar) -> Ends:
        """The cut at a level that is known to lie in [0, height]."""

    @abstractmethod
    def _grades(self, values: Array, allowance: Array | float) -> Array:
        """Memberships of a flat array whose values may each be off by `allowance`."""

    @property
    def _knots(self) -> Sequence[Scalar] | None:
        """The levels between which both sides are straight, or None if a side is curved."""
        return None

    def in_kind(self, exact: bool) -> "FuzzyNumber":
        """The same number, answering in fractions if `exact` and its sides are straight, else in floats."""
        return self

    @abstractmethod
    def _plus(self, other: "FuzzyNumber") -> "FuzzyNumber": ...

    @abstractmethod
    def _times(self, factor: Scalar) -> "FuzzyNumber": ...

    @abstractmethod
    def _shifted(self, offset: Scalar) -> "FuzzyNumber": ...

    def cut(self, level: Scalar) -> Ends:
        """The least and greatest value whose membership is at least `level`.

        Parameters
        ----------
        level
            From 0, the closed support, to 1. Above the height both ends are NaN.

        Raises
        ------
        InputError
            If `level` is outside [0, 1].
        """
        level = checked_level(level, self._exact)
        if level > self.height + (0 if self._exact else LEVEL_ROUNDING):
            return np.nan, np.nan
        return self._ends(min(level, self.height))

    def membership(self, values: ArrayLike) -> Any:
        """How possible some values are.

        Parameters
        ----------
        values
            One number, or an array of any shape. The answer has the same form.
        """
        array = in_kind(number_array(values, "values", copy=False), self._exact)
        if (array != array).any():
            raise InputError("values: expected numbers, got NaN.")
        grades = self._grades(array.ravel(), 0)
        return grades.reshape(array.shape) if array.ndim else grades.tolist()[0]

    @property
    def support(self) -> Ends:
        """The cut at level 0."""
        return self.cut(0)

    @property
    def core(self) -> Ends:
        """The cut at the height: the most possible values."""
        return self.cut(self.height)

    # Single numbers that describe it. For a height below 1, each is that of the number scaled to height 1.

    def expected_interval(self) -> Ends:
        """The mean of the lower side and the mean of the upper side, over all levels."""
        low, high = self._means(lambda level, low, high: (low, high))
        return low, high

    def expected_value(self) -> Any:
        """The middle of the `expected_interval`. It is linear in the number, so it suits ranking."""
        return sum(self.expected_interval()) / 2

    def width(self) -> Any:
        """The length of the `expected_interval`, which is the area under the membership curve."""
        return self._means(lambda level, low, high: [high - low])[0]

    def value(self) -> Any:
        """∫ α (lower + upper) dα: a mean of the cuts' middles that gives higher levels more weight."""
        return self._means(lambda level, low, high: [level * (low + high)])[0]

    def ambiguity(self) -> Any:
        """∫ α (upper − lower) dα: a mean of the cuts' half-widths that gives higher levels more weight."""
        return self._means(lambda level, low, high: [level * (high - low)])[0]

    def defuzzify(self, method: str = "centroid") -> Any:
        """One crisp value for the number. The methods have the names that scikit-fuzzy gives them.

        Parameters
        ----------
        method
            "centroid" for the centre of the area, "bisector" for the value that halves the area, or "som",
            "mom" and "lom" for the smallest, the middle and the largest value of the core.
        """
        methods: dict[str, Callable[[], Any]] = {
            "centroid": self.centroid,
            "bisector": self._bisector,
            "som": lambda: self.core[0],
            "mom": lambda: sum(self.core) / 2,
            "lom": lambda: self.core[1],
        }
        if not isinstance(method, str) or method not in methods:
            raise InputError(f"method: expected one of {', '.join(methods)}, got {reprlib.repr(method)}.")
        return methods[method]()

    def distance(self, other: "FuzzyNumber | Scalar") -> float:
        """The root of ∫ (difference of the lower sides)² + (difference of the upper sides)² dα.

        Parameters
        ----------
        other
            A fuzzy or a crisp number. Each of the two is scaled to height 1.
        """
        one, another = self.in_kind(False), _as_fuzzy(other).in_kind(False)

        def squares(level: float) -> list[float]:
            pairs = zip(one._ends(level * one.height), another._ends(level * another.height), strict=True)
            return [sum((a - b) ** 2 for a, b in pairs if a != b)]

        if squares(1) == [math.inf]:
            return math.inf
        knots = {level / part.height for part in (one, another) if part.height for level in part._knots or ()}
        is_straight = bool(one._knots and another._knots)
        return math.sqrt(integral(squares, sorted({0, *knots, 1}), is_straight)[0])

    def _means(self, integrand: Callable[[Any, Any, Any], Sequence[Any]]) -> list[Any]:
        """The integrals from 0 to 1 of functions of (level, lower end, upper end)."""
        whole = self.in_kind(True)
        height, at_top = whole.height, integrand(1, *whole.core)
        knots = [level / height for level in whole._knots or (0, height)] if height else [0, 1]
        # If an end of the core is infinite, it is so at every level. Its integrals are then not computed,
        # and take the integrand's value at the core.
        closed = [at for at, value in enumerate(at_top) if math.isfinite(value)]

        def finite_parts(level: Scalar) -> list[Any]:
            values = integrand(level, *whole._ends(level * height))
            return [values[at] for at in closed]

        means = integral(finite_parts, knots, bool(whole._knots)).tolist() if closed else []
        found, convert = dict(zip(closed, means, strict=True)), fraction if self._exact else float
        return [convert(found.get(at, top)) for at, top in enumerate(at_top)]

    def _bisector(self) -> float:
        middle, floats = float(sum(self.core) / 2), self.in_kind(False)
        if not math.isfinite(middle) or not self.height:
            return middle
        knots = floats._knots or (0, floats.height)
        return bisector(floats._ends, floats.membership, knots, bool(floats._knots))

    # Comparisons

    def possibility(self, relation: str, other: "FuzzyNumber | Scalar") -> Any:
        """How possible it is that this number stands in a relation to another.

        The two are taken as independent. For quantities that share unknowns, ask the solution itself, with
        its `possibility` or the `marginal` of their difference.

        Parameters
        ----------
        relation
            "<", "<=", "=", ">=" or ">".
        other
            A fuzzy or a crisp number.

        Examples
        --------
        >>> from fuzzylin import triangular
        >>> triangular(2, 4, 8).possibility(">=", 7)
        0.25
        """
        if not isinstance(relation, str) or relation not in (*_COMPLEMENTS, "=", "=="):
            raise InputError(f"relation: expected '<', '<=', '=', '>=' or '>', got {reprlib.repr(relation)}.")
        # The question becomes whether gap > 0, gap ≥ 0 or gap = 0.
        gap = _as_fuzzy(other) - self if "<" in relation else self - _as_fuzzy(other)
        if relation[0] != "=" and gap.core[1] > 0:
            return gap.height
        if "=" in relation:
            return gap.membership(0)
        # The relation is strict. If the membership jumps down at 0, as it does at the end of an interval,
        # the values above 0 reach only the lower level of that jump.
        corners = gap.breakpoints.tolist()
        top = max(at for at, (_, level) in enumerate(corners) if level == gap.height)
        return min([gap.membership(0), *(level for value, level in corners[top:] if value == 0)])

    def necessity(self, relation: str, other: "FuzzyNumber | Scalar") -> Any:
        """How certain it is that this number stands in a relation to another: min(Π(it), 1 − Π(not it)).

        The two are taken as independent. For quantities that share unknowns, ask the solution itself, with
        its `necessity` or the `marginal` of their difference.

        Parameters
        ----------
        relation, other
            As for `possibility`.
        """
        possible = self.possibility(relation, other)
        failures = [_COMPLEMENTS[relation]] if relation in _COMPLEMENTS else ["<", ">"]
        return min(possible, 1 - max(self.possibility(failure, other) for failure in failures))

    def _compare(self, other: object, relation: Callable[[int, int], bool]) -> bool:
        """Compare the ends of the cuts, level by level. For straight sides, the knots are enough."""
        if not _is_operand(other):
            return NotImplemented  # type: ignore[no-any-return]
        one, another = self.in_kind(True), _as_fuzzy(other).in_kind(True)
        height = min(one.height, another.height)
        steps = 1 if one._knots and another._knots else _PROBED_STEPS
        levels = {height * Fraction(step, steps) for step in range(steps + 1)}
        levels.update(level for part in (one, another) for level in part._knots or () if level < height)
        pairs = (
            pair for level in levels for pair in zip(one._ends(level), another._ends(level), strict=True)
        )
        signs = {int(a > b) - int(a < b) for a, b in pairs}
        if signs >= {-1, 1}:
            raise InputError(
                f"Neither of {self!r} and {other!r} lies below the other at every level. Compare them by "
                "degrees, with possibility or necessity, or rank them by expected_value or centroid."
            )
        return relation(sum(signs), 0)

    def __lt__(self, other: "FuzzyNumber | Scalar") -> bool:
        return self._compare(other, operator.lt)

    def __le__(self, other: "FuzzyNumber | Scalar") -> bool:
        return self._compare(other, operator.le)

    def __gt__(self, other: "FuzzyNumber | Scalar") -> bool:
        return self._compare(other, operator.gt)

    def __ge__(self, other: "FuzzyNumber | Scalar") -> bool:
        return self._compare(other, operator.ge)

    # Conversions

    def to_piecewise(self, count: int = 11) -> "FuzzyNumber":
        """The number with the same cuts at evenly spaced levels, and straight sides between them.

        Parameters
        ----------
        count
            How many levels, from 0 to the height. With 2, it is the trapezoid on the support and the core.

        Raises
        ------
        InputError
            If a side runs off to infinity, as a Gaussian's does.
        """
        steps = whole_number(count, "count", 2) - 1
        levels = [fraction(self.height) * step / steps for step in range(steps + 1)]
        from fuzzylin.numbers import derived

        return derived.straightened(self.in_kind(True), levels, self._exact)

    def nearest_trapezoid(self) -> "FuzzyNumber":
        """The trapezoid of height 1 at the least `distance`.

        Raises
        ------
        InputError
            If the core is open on a side.
        """
        if not all(map(math.isfinite, self.core)):
            raise InputError(f"expected a number with a finite core, got {self!r}.")
        moments = self._means(lambda at, low, high: ((1 - at) * low, at * low, at * high, (1 - at) * high))
        from fuzzylin.numbers import derived

        return derived.nearest_trapezoid(np.array(moments, dtype=float))

    def __float__(self) -> float:
        low, high = self.support
        if low != high:
            raise TypeError(f"{self!r} has no single value. Choose one with defuzzify() or expected_value().")
        return float(low)

    # Arithmetic

    def minimum(self, other: "FuzzyNumber | Scalar") -> "FuzzyNumber":
        """The lesser of two values, as a fuzzy number.

        Parameters
        ----------
        other
            A fuzzy or a crisp number. It is taken as independent of this one; for quantities that share
            unknowns, see `Solution.marginal`.
        """
        from fuzzylin.numbers import derived

        return derived.extreme(min, self, _as_fuzzy(other))

    def maximum(self, other: "FuzzyNumber | Scalar") -> "FuzzyNumber":
        """The greater of two values, as a fuzzy number.

        Parameters
        ----------
        other
            A fuzzy or a crisp number. It is taken as independent of this one; for quantities that share
            unknowns, see `Solution.marginal`.
        """
        from fuzzylin.numbers import derived

        return derived.extreme(max, self, _as_fuzzy(other))

    def apply(self, function: Callable[[float], float]) -> "FuzzyNumber":
        """The image under a function that only rises or only falls over the support, such as `math.log`.

        Parameters
        ----------
        function
            A function of one float.

        Raises
        ------
        InputError
            If the function is undefined or turns back, at any of about 200 values that are probed.
        """
        from fuzzylin.numbers import derived

        return derived.monotone_image(self, function)

    def __add__(self, other: object) -> "FuzzyNumber":
        """The sum. Two fuzzy numbers are independent; `marginal` serves quantities that share unknowns."""
        if isinstance(other, FuzzyNumber):
            return self._plus(other)
        return self._shifted(_finite(other)) if _is_operand(other) else NotImplemented

    __radd__ = __add__

    def __sub__(self, other: "FuzzyNumber | Scalar") -> "FuzzyNumber":
        """The difference. Two fuzzy numbers are independent; `marginal` serves those that share unknowns."""
        if isinstance(other, FuzzyNumber):
            return self._plus(-other)
        return self._shifted(-_finite(other)) if _is_operand(other) else NotImplemented

    def __rsub__(self, other: object) -> "FuzzyNumber":
        return (-self).__add__(other)

    def __mul__(self, other: object) -> "FuzzyNumber":
        """The product. Two fuzzy numbers are independent; `marginal` serves those that share unknowns."""
        if isinstance(other, FuzzyNumber):
            from fuzzylin.numbers import derived

            return derived.product(self, other)
        return self._times(_finite(other)) if _is_operand(other) else NotImplemented

    __rmul__ = __mul__

    def __truediv__(self, other: object) -> "FuzzyNumber":
        """The quotient. Two fuzzy numbers are independent; `marginal` serves those that share unknowns."""
        if isinstance(other, FuzzyNumber):
            return self * other**-1
        if not _is_operand(other):
            return NotImplemented
        if not (divisor := _finite(other)):
            raise ZeroDivisionError("division of a fuzzy number by zero")
        return self._times(1 / fraction(divisor))

    def __rtruediv__(self, other: object) -> "FuzzyNumber":
        return self**-1 * other if _is_operand(other) else NotImplemented

    def __pow__(self, exponent: Scalar) -> "FuzzyNumber":
        """A crisp power. Both factors of `a ** 2` are one value, whereas those of `a * a` are independent."""
        is_crisp = _is_operand(exponent) and not isinstance(exponent, FuzzyNumber)
        from fuzzylin.numbers import derived

        return derived.power(self, _finite(exponent)) if is_crisp else NotImplemented

    def __neg__(self) -> "FuzzyNumber":
        return self * -1

    def __pos__(self) -> "FuzzyNumber":
        return self

    def __abs__(self) -> "FuzzyNumber":
        from fuzzylin.numbers import derived

        return derived.absolute(self)


def ends_at(number: FuzzyNumber, level: Scalar) -> Ends:
    """A number's cut, with no checks, at a level that is known to lie in [0, height]."""
    return number._ends(level)


def grades_of(number: FuzzyNumber, values: Array, allowance: Array | float) -> Array:
    """A number's memberships, with no checks, of a flat array whose values may each be off by `allowance`."""
    return number._grades(values, allowance)


def _is_operand(value: object) -> bool:
    return isinstance(value, FuzzyNumber | numbers.Real | Decimal)


def _as_fuzzy(value: object) -> FuzzyNumber:
    from fuzzylin.numbers.polygonal import Polygonal

    return value if isinstance(value, FuzzyNumber) else Polygonal.trapezoid([_finite(value)] * 4)


def _finite(value: object) -> Scalar:
    number = scalar(value, "operand")
    if abs(number) == np.inf:
        raise InputError(f"operand: expected a finite number, got {number}.")
    return number
