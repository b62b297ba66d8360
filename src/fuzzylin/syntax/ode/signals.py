"""Sums of products of polynomials, exponentials and sines in t, with exact coefficients.

By Euler's formula, each such function is a sum of terms c · tᵖ · e^((a + ib) t) with a complex c. In that
form a product of two terms is again one term. The terms of a real function come in conjugate pairs.

Such a function is called a `Signal` here, and a term without its coefficient a `Wave`.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

_ZERO = Fraction(0)


class Wave(NamedTuple):
    """tᵖ · e^((growth + i · frequency) t), where p is the `power`."""

    power: int = 0
    growth: Fraction = _ZERO
    frequency: Fraction = _ZERO


Coefficient = tuple[Fraction, Fraction]
"""A real and an imaginary part."""


@dataclass(frozen=True)
class Signal:
    """A real function of t, as the coefficient of each wave. None of them is 0."""

    terms: dict[Wave, Coefficient] = field(default_factory=dict)

    @classmethod
    def of(cls, terms: Iterable[tuple[Wave, Coefficient]]) -> "Signal":
        """The sum of some terms."""
        total: dict[Wave, Coefficient] = {}
        for wave, (real, imaginary) in terms:
            before = total.get(wave, (_ZERO, _ZERO))
            total[wave] = before[0] + real, before[1] + imaginary
        return cls({wave: value for wave, value in total.items() if any(value)})

    @classmethod
    def monomial(cls, factor: Fraction | int, power: int = 0, growth: Fraction = _ZERO) -> "Signal":
        """factor · tᵖ · e^(growth · t)."""
        return cls.of([(Wave(power, growth), (Fraction(factor), _ZERO))])

    @classmethod
    def sinusoid(cls, cosine: Fraction, sine: Fraction, frequency: Fraction) -> "Signal":
        """cosine · cos(frequency · t) + sine · sin(frequency · t)."""
        return cls.of((Wave(0, _ZERO, sign * frequency), (cosine / 2, -sign * sine / 2)) for sign in (1, -1))

    def __add__(self, other: "Signal") -> "Signal":
        return Signal.of([*self.terms.items(), *other.terms.items()])

    def __mul__(self, other: "Signal") -> "Signal":
        # The exponents add, and the coefficients multiply as the complex numbers a + ib and c + id.
        return Signal.of(
            (Wave(p + q, g + h, f + k), (a * c - b * d, a * d + b * c))
            for (p, g, f), (a, b) in self.terms.items()
            for (q, h, k), (c, d) in other.terms.items()
        )

    @property
    def line(self) -> tuple[Fraction, Fraction] | None:
        """The value at 0 and the slope, if this is a straight line."""
        if not set(self.terms) <= {Wave(0), Wave(1)}:
            return None
        return self.terms.get(Wave(0), (_ZERO,))[0], self.terms.get(Wave(1), (_ZERO,))[0]

    @property
    def constant(self) -> Fraction | None:
        """The value, if it does not depend on t."""
        return self.line[0] if self.line and not self.line[1] else None

    @property
    def reciprocal(self) -> "Signal | None":
        """1 over this, if that is a signal: that is, for a constant times one exponential."""
        if len(self.terms) != 1:
            return None
        [(wave, (factor, _))] = self.terms.items()
        return None if wave.power else Signal.monomial(1 / factor, 0, -wave.growth)

    def real_terms(self) -> Iterator[tuple[Wave, Fraction, Fraction]]:
        """Each wave with a frequency of at least 0, and the factors of its cosine and of its sine."""
        for wave, (real, imaginary) in self.terms.items():
            if wave.frequency >= 0:
                yield (wave, 2 * real, -2 * imaginary) if wave.frequency else (wave, real, _ZERO)
