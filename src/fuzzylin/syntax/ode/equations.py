"""A linear differential equation with constant coefficients, and its forcing.

An expression is multiplied out into a sum Σ signal(t) · unknown, kept as a mapping from unknowns to signals.
An unknown is a derivative of a function, or a fuzzy factor, or None for the crisp part. A product of two
unknowns is not linear, and is refused.
"""

import math
import reprlib
from collections.abc import Collection
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import fraction
from fuzzylin.syntax.expressions.constants import (
    constant,
    exponent,
    in_range,
    quoted,
    rounded_value,
    within_digits,
)
from fuzzylin.syntax.expressions.equations import number_of
from fuzzylin.syntax.expressions.literals import is_literal, trapezoid
from fuzzylin.syntax.grammar import Node, tree
from fuzzylin.syntax.ode.notation import KNOWN_FUNCTIONS, TIME, split_primes, with_symbols
from fuzzylin.syntax.ode.signals import Signal
from fuzzylin.syntax.words.tokens import RELATIONS, Line

MAX_POWER = 20
"""The highest power of t, or of a sum, in a forcing term."""

MAX_WAVES = 100
"""The most terms of a forcing once it is multiplied out. Each adds a state to the system."""

_SUPPORTED = "Expected sums and products of polynomials, exponentials, sines and cosines of t."
_ONE = Signal.monomial(1)


class Derivative(NamedTuple):
    """A derivative of an unknown function. Order 0 is the function itself."""

    function: str
    order: int


@dataclass(frozen=True, eq=False)
class FuzzyFactor:
    """An unknown constant with this fuzzy value. Two that are written separately are independent."""

    number: FuzzyNumber


Forcing: TypeAlias = dict[FuzzyFactor | None, Signal]
"""Σ factor · signal(t). The key None has the crisp part."""

_Sum: TypeAlias = dict[Derivative | FuzzyFactor | None, Signal]


class DifferentialEquation(NamedTuple):
    """Σ coefficient · derivative = forcing."""

    coefficients: dict[Derivative, Fraction]
    forcing: Forcing


def differential_equation(line: Line, functions: Collection[str]) -> DifferentialEquation:
    """The equation that fills a line, in some of the unknown `functions`."""
    line = with_symbols(line, functions)
    chain = tree(line, "chain")
    if len(chain.children) != 2 or RELATIONS[line.words[chain.children[0].end]] != "=":
        raise line.error(chain.children[0].end, "expected one '=' in a differential equation.")
    expander = _Expander(line, functions)
    left, right = map(expander.value, chain.children)
    coefficients, forcing = {}, {}
    for key, signal in expander.added(chain, left, right, -1).items():
        if not isinstance(key, Derivative):
            forcing[key] = signal * Signal.monomial(-1)
        elif signal.constant is None:
            name = key.function + "'" * key.order
            at = line.words.index(name) if name in line.words else 0
            raise line.error(at, f"the coefficient of {name} depends on t. Expected constant coefficients.")
        else:
            coefficients[key] = signal.constant
    return DifferentialEquation(coefficients, forcing)


def forcing_term(line: Line) -> Forcing:
    """The function of t that fills a line."""
    line = with_symbols(line, ())
    terms = _Expander(line, ()).value(tree(line, "value"))
    return {key: signal for key, signal in terms.items() if not isinstance(key, Derivative)}


class _Expander:
    """Multiplies out the expressions of one line."""

    def __init__(self, line: Line, functions: Collection[str]) -> None:
        self._line, self._functions = line, functions

    def value(self, node: Node) -> _Sum:
        """The expression under a node, multiplied out."""
        line, kind = self._line, node.kind
        if node.is_constant:
            return self._checked(node, {None: Signal.monomial(constant(line, node))})
        if is_literal(line, node):
            return _constant_term(number_of(line, node))
        if kind == "name":
            return self._name(node)
        if kind == "sum":
            total: _Sum = {}
            for at, term in enumerate(node.children):
                sign = -1 if at and line.words[term.first - 1] == "-" else 1
                total = self.added(node, total, self.value(term), sign)
            return total
        if kind == "product":
            return self._product(node)
        if kind in ("sign", "brackets"):
            return self.added(
                node, {}, self.value(node.children[0]), -1 if line.words[node.first] == "-" else 1
            )
        if kind == "tolerance":
            return self._tolerance(node)
        return self._power(node) if kind == "power" else self._call(node)

    def added(self, node: Node, total: _Sum, terms: _Sum, sign: int) -> _Sum:
        """total + sign · terms."""
        changes = {key: total.get(key, Signal()) + one * Signal.monomial(sign) for key, one in terms.items()}
        return self._checked(node, total | changes)

    def _name(self, node: Node) -> _Sum:
        name = self._line.name(node.first)
        derivative = Derivative(*split_primes(name))
        if derivative.function in self._functions:
            return {derivative: _ONE}
        if name == TIME:
            return {None: Signal.monomial(1, 1)}
        if name in KNOWN_FUNCTIONS:
            raise self._line.error(
                node.first, f"expected brackets after {name}, as in {name}(2t) or {name}(t)^2."
            )
        advice = (
            f"Give {name} a differential equation of its own, or write its value in its place."
            if self._functions
            else "A forcing term depends on nothing else."
        )
        raise self._line.error(
            node.first, f"expected the time t, got the name {reprlib.repr(name)}. {advice}"
        )

    def _product(self, node: Node) -> _Sum:
        line, total = self._line, self.value(node.children[0])
        for before, factor in zip(node.children, node.children[1:], strict=False):
            # e^2t may be e^(2t) or e² · t: a numeral (n) is the exponent of a symbol (c), and a name follows.
            is_bare_exponent = before.kind == "power" and line.shape[before.end - 1 : before.end + 1] == "nv"
            if is_bare_exponent and before.is_constant and line.shape[before.first] == "c":
                written = line.source(before.first, factor.end)
                raise line.error(before.first, f"{written!r} is ambiguous. Expected brackets, as in e^(2t).")
            terms = self.value(factor)
            if line.words[factor.first - 1] == "/":
                terms = self._reciprocal(node, terms)
            total = self._times(node, total, terms)
        return total

    def _times(self, node: Node, left: _Sum, right: _Sum) -> _Sum:
        """The product of two sums, of which at most one may hold unknowns."""
        if _has_unknown(left) and _has_unknown(right):
            functions = sum(any(isinstance(key, Derivative) for key in part) for part in (left, right))
            if functions == 2:
                raise self._nonlinear(node)
            got = quoted(self._line, node)
            if functions:
                raise self._line.error(
                    node.first,
                    f"expected crisp coefficients, got a fuzzy one in {got}. Only the conditions and the "
                    "forcing may be fuzzy.",
                )
            raise self._line.error(node.first, f"expected at most one fuzzy factor, got more in {got}.")
        crisp, other = (right, left) if _has_unknown(left) else (left, right)
        return self._checked(node, {key: signal * crisp.get(None, Signal()) for key, signal in other.items()})

    def _reciprocal(self, node: Node, terms: _Sum) -> _Sum:
        signal = self._crisp_signal(node, terms)
        if not signal.terms:
            raise self._line.error(node.first, "expected a divisor other than 0.")
        if signal.reciprocal is None:
            raise self._unsupported(node)
        return {None: signal.reciprocal}

    def _power(self, node: Node) -> _Sum:
        line, base = self._line, self.value(node.children[0])
        if len(node.children) == 1:
            power = Signal.monomial(exponent(line, node))
        else:
            power = self._crisp_signal(node, self.value(node.children[1]))
        count = power.constant
        if count is None or count.denominator != 1:
            return self._real_power(node, self._crisp_signal(node, base), power)
        if count < 0:
            base = self._reciprocal(node, base)
        if abs(count) > 1 and any(isinstance(key, Derivative) for key in base):
            raise self._nonlinear(node)
        if abs(count) > MAX_POWER:
            raise line.error(
                node.first, f"expected a power of at most {MAX_POWER}, got {quoted(line, node)}."
            )
        total: _Sum = {None: _ONE}
        for _ in range(abs(int(count))):
            total = self._times(node, total, base)
        return total

    def _real_power(self, node: Node, base: Signal, power: Signal) -> _Sum:
        """A positive constant to a power that is linear in t: bᵘ = e^(u log b)."""
        if not base.constant or base.constant < 0:
            raise self._unsupported(node)
        logarithm = (
            1 if float(base.constant) == math.e else rounded_value(self._line, node, math.log, base.constant)
        )
        return {None: self._exponential(node, power * Signal.monomial(logarithm))}

    def _exponential(self, node: Node, argument: Signal) -> Signal:
        offset, slope = self._offset_and_slope(node, argument)
        return Signal.monomial(rounded_value(self._line, node, np.exp, offset), 0, slope)

    def _call(self, node: Node) -> _Sum:
        """A function of t, or an unknown function with its argument, as in x'(t)."""
        line = self._line
        name = "sqrt" if node.kind == "root" else line.name(node.first)
        inner = self.value(node.children[0])
        if split_primes(name)[0] in self._functions:
            if self._crisp_signal(node, inner) != Signal.monomial(1, 1):
                raise line.error(
                    node.first,
                    f"expected {name} at the time t, got {quoted(line, node)}. A delay is not supported, "
                    "and a factor needs * before its bracket.",
                )
            return self._name(node)
        argument = self._crisp_signal(node, inner)
        if name == "exp":
            return {None: self._exponential(node, argument)}
        if name in ("sinh", "cosh"):
            rising, falling = (self._exponential(node, argument * Signal.monomial(sign)) for sign in (1, -1))
            halves = rising + falling * Signal.monomial(-1 if name == "sinh" else 1)
            return {None: halves * Signal.monomial(Fraction(1, 2))}
        if name in ("sin", "cos"):
            # sin(φ + ωt) = sin φ cos ωt + cos φ sin ωt, and cos(φ + ωt) = cos φ cos ωt − sin φ sin ωt.
            phase, frequency = self._offset_and_slope(node, argument)
            cosine, sine = (rounded_value(line, node, function, phase) for function in (np.cos, np.sin))
            parts = (sine, cosine) if name == "sin" else (cosine, -sine)
            return self._checked(node, {None: Signal.sinusoid(*parts, frequency)})
        if argument.constant is None:
            raise self._unsupported(node)
        return self._checked(node, {None: Signal.monomial(constant(line, node))})

    def _tolerance(self, node: Node) -> _Sum:
        """centre ± margin. If the centre is no constant, that is the centre plus the triangle 0 ± margin."""
        line, (centre, margin) = self._line, node.children
        terms, reach = self.value(centre), self._crisp_signal(node, self.value(margin)).constant
        middle = None if _has_unknown(terms) else terms.get(None, Signal()).constant
        if middle is not None and reach is not None:
            return _constant_term(number_of(line, node))
        if reach is None or line.shape[node.end - 1] == "%":
            raise line.error(
                node.first,
                f"expected a number with its tolerance in brackets, as in (2 ± 0.5) sin(t), got "
                f"{quoted(line, node)}.",
            )
        return terms | _constant_term(trapezoid(line, margin, [-reach, 0, reach]))

    def _crisp_signal(self, node: Node, terms: _Sum) -> Signal:
        """A divisor, an exponent or an argument within `node`. It must be a crisp function of t."""
        if any(isinstance(key, Derivative) for key in terms):
            raise self._nonlinear(node)
        if _has_unknown(terms):
            raise self._line.error(
                node.first,
                f"expected a fuzzy number only as a factor of a term, got {quoted(self._line, node)}.",
            )
        return terms.get(None, Signal())

    def _offset_and_slope(self, node: Node, argument: Signal) -> tuple[Fraction, Fraction]:
        """The a and b of an argument a + b·t. Any other argument is refused."""
        if argument.line is None:
            raise self._unsupported(node)
        return argument.line

    def _checked(self, node: Node, terms: _Sum) -> _Sum:
        """The terms that are not 0, unless they have grown past the limits."""
        waves = [pair for signal in terms.values() for pair in signal.terms.items()]
        if len(waves) > MAX_WAVES + len(self._functions) or any(wave.power > MAX_POWER for wave, _ in waves):
            raise self._line.error(
                node.first,
                f"expected at most {MAX_WAVES} terms, and powers of t up to {MAX_POWER}, once "
                f"{quoted(self._line, node)} is multiplied out.",
            )
        for wave, coefficient in waves:
            for value in (wave.growth, wave.frequency, *coefficient):
                in_range(self._line, node, within_digits(self._line, node, value))
        return {key: signal for key, signal in terms.items() if signal.terms}

    def _nonlinear(self, node: Node) -> InputError:
        return self._line.error(
            node.first,
            f"the term {quoted(self._line, node)} is nonlinear. Expected a constant times a function or its "
            "derivative, with a prime for each derivative.",
        )

    def _unsupported(self, node: Node) -> InputError:
        got = quoted(self._line, node)
        return self._line.error(node.first, f"the term {got} is not a supported function of t. {_SUPPORTED}")


def _has_unknown(terms: _Sum) -> bool:
    return any(key is not None for key in terms)


def constant_forcing(number: FuzzyNumber) -> Forcing:
    """A constant term. A crisp one needs no unknown factor."""
    low, high = number.in_kind(True).support
    if low != high:
        return {FuzzyFactor(number): _ONE}
    return {None: Signal.monomial(fraction(low))} if low else {}


def _constant_term(number: FuzzyNumber) -> _Sum:
    return dict(constant_forcing(number).items())
