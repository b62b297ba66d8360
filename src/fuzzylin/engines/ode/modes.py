"""The general solution of z' = M z, for a matrix M of fractions.

Let λ be a root of multiplicity m of the characteristic polynomial χ, and c(s) = χ(s) / (s − λ)ᵐ. By the
theorem of Cayley and Hamilton, c(M) maps every vector g into the generalised eigenspace of λ, and m random
vectors g give a basis v of it. Each v starts one solution, a mode:

    z(t) = Σ_p  tᵖ/p! · e^(λt) · (M − λ)ᵖ v

(Hirsch and Smale, "Differential Equations, Dynamical Systems, and Linear Algebra", chapter 6.) The roots and
their multiplicities are exact, so repeated roots and defective matrices need no special case. A complex root
gives two real modes, the real and the imaginary part.

Each term of such a sum is a *piece*: a vector times the factor tᵖ/p! · e^(λt). With the vectors as the
columns of U, the real modes at time t are the columns of Re(U · diag(factors(t)) · S). S adds up the pieces
of each mode, with the factor 1 for a real part and −i for an imaginary part.
"""

import math
import random
from typing import Any

import numpy as np

from fuzzylin.engines.linalg.rational import to_flint
from fuzzylin.engines.ode.balls import (
    as_array,
    as_matrix,
    balls,
    check_accuracy,
    imaginary_unit,
    largest,
    may_be_zero,
    precision,
    real_part,
    with_exact_zeros,
)
from fuzzylin.numbers.scalars import Array

_SPARE_BITS = 256  # These remain after all cancellation, so a ball that still contains 0 is taken for 0.
_CANCELLATIONS = (
    3  # The modes lose bits when they are formed, when they are inverted and when they are summed.
)
_USUAL_LOSS = 192  # bits; a first guess, so that the roots are seldom found twice
_LARGEST_ENTRY = 2**30  # of the random vectors g, which are then all but surely in general position


class Modes:
    """The modes of `M`, as they appear in the states `outputs`. Every solution must show in those states.

    Attributes
    ----------
    bits
        The precision of every ball here.
    vectors
        U, with a row for each output.
    factor_of_piece
        The pieces of a repeated root share their factors. This gives each piece the number of its factor.
    rates
        The root of each real mode, rounded. The modes with the largest real parts come first.
    """

    def __init__(self, M: Array, outputs: list[int], extra_bits: int) -> None:
        roots, self.bits = _roots_and_bits(M, _SPARE_BITS + extra_bits)
        with precision(self.bits):
            # Elimination must take the fastest modes first, or slow ones would swamp what is left of them.
            roots.sort(key=lambda pair: -abs(float(pair[0].real)))
            krylov = _krylov_matrices(M, outputs, {count for _, count in roots})
            self._roots = [root for root, _ in roots if not root.imag < 0]
            chains = [
                (at, chain)
                for at, root in enumerate(self._roots)
                for chain in _jordan_chains(root, roots, krylov)
            ]
        self.vectors = np.vstack([chain for _, chain in chains]).T
        # A factor is known by the position of its root and its power of t.
        keys = [(at, power) for at, chain in chains for power in range(len(chain))]
        self._distinct_factors = {key: number for number, key in enumerate(dict.fromkeys(keys))}
        self.factor_of_piece = np.array([self._distinct_factors[key] for key in keys])
        self._lengths = np.array([len(chain) for _, chain in chains])
        rates = np.array([_rounded(self._roots[at]) for at, _ in chains])
        self._is_complex = np.array([self._roots[at].imag > 0 for at, _ in chains])
        # A real chain gives one real mode, and a complex chain two. This is the position of the first.
        self._first_modes = np.cumsum(1 + self._is_complex) - 1 - self._is_complex
        self.rates = np.repeat(rates, 1 + self._is_complex)

    def of_pieces(self, rows: Array) -> Array:
        """Re(rows · S): from the values of the pieces, those of the real modes."""
        totals = np.add.reduceat(rows, np.cumsum(self._lengths) - self._lengths, axis=1)
        modes = np.empty((len(rows), len(self.rates)), dtype=object)
        modes[:, self._first_modes] = real_part(totals)
        modes[:, self._first_modes[self._is_complex] + 1] = real_part(
            totals[:, self._is_complex] * -imaginary_unit()
        )
        return modes

    def as_pieces(self, combinations: Array) -> Array:
        """S · combinations: from the weights of the real modes, those of the pieces."""
        weights = combinations[self._first_modes]
        weights[self._is_complex] -= combinations[self._first_modes[self._is_complex] + 1] * imaginary_unit()
        return np.repeat(weights, self._lengths, axis=0)

    def factors(self, t: Any, derivative: int) -> Array:
        """A derivative of each piece's factor at the time `t`, a ball."""
        growths = [(root * t).exp() for root in self._roots]
        distinct = [
            growths[at] * sum(_leibniz_terms(self._roots[at], power, t, derivative))
            for at, power in self._distinct_factors
        ]
        return np.asarray(np.array(distinct, dtype=object)[self.factor_of_piece])

    def rounded_factors(self, times: Array, derivative: int) -> tuple[Array, Array]:
        """Each distinct factor in floats, with a row for each time; and the size of its rounding error."""
        values, sizes = [], []
        for at, power in self._distinct_factors:
            root = np.complex128(complex(self._roots[at]))
            terms, growth = _leibniz_terms(root, power, times, derivative), np.exp(root * times)
            values.append(growth * sum(terms))
            sizes.append(abs(growth) * sum(map(abs, terms)) * (1 + derivative + power + abs(root * times)))
        return np.array(values).T, np.array(sizes).T


def _rounded(root: Any) -> complex:
    return complex(float(root.real) if root.real != 0 else 0, float(root.imag))


def _roots_and_bits(M: Array, least_bits: int) -> tuple[list[tuple[Any, int]], int]:
    """The roots with their multiplicities, and a precision that keeps `least_bits` after cancellation."""
    polynomial, bits, needed = to_flint(M).charpoly().numer(), 0, least_bits + _USUAL_LOSS
    while bits < needed:
        bits = needed
        with precision(bits):
            roots = polynomial.complex_roots()
        needed = least_bits + _CANCELLATIONS * _cancelling_bits(roots)
    return roots, bits


def _cancelling_bits(roots: list[tuple[Any, int]]) -> int:
    """The bits that c(M) g loses: its terms grow with the largest root, and its value only with the gaps."""
    with precision(32):
        scale = 2 * max(abs(root).mid() for root, _ in roots)
        losses = (
            sum(
                count * (scale / abs(root - other).mid()).log() for other, count in roots if other is not root
            )
            for root, _ in roots
        )
        return math.ceil(max(map(float, losses)) / math.log(2))


def _leibniz_terms(root: Any, power: int, t: Any, derivative: int) -> list[Any]:
    """The terms whose sum, times e^(λt), is a derivative of tᵖ/p! · e^(λt)."""
    return [
        t ** (power - k) * root ** (derivative - k) * math.comb(derivative, k) / math.factorial(power - k)
        for k in range(min(power, derivative) + 1)
    ]


def _krylov_matrices(M: Array, outputs: list[int], counts: set[int]) -> dict[int, Any]:
    """For each count of vectors g, a matrix with the columns Mᵏ g, and a row for each g and output.

    Times the coefficients of a polynomial p, it gives p(M) g.
    """
    draws = random.Random(0)
    start = [[draws.randint(-_LARGEST_ENTRY, _LARGEST_ENTRY) for _ in range(max(counts))] for _ in M]
    matrix, powers = as_matrix(balls(M)), [as_matrix(np.array(start, dtype=object))]
    while len(powers) < len(M):
        powers.append(matrix * powers[-1])
    table = np.array(list(map(as_array, powers)))[:, outputs].transpose(2, 1, 0)
    return {count: as_matrix(table[:count].reshape(-1, len(M)), True) for count in counts}


def _jordan_chains(root: Any, roots: list[tuple[Any, int]], krylov: dict[int, Any]) -> list[Array]:
    """For each basis vector v of this root, the vectors (M − λ)ᵖ v up to the last that is not 0."""
    from flint import acb, acb_poly

    [count] = [count for other, count in roots if other is root]
    polynomial = acb_poly.from_roots(
        [other for other, times in roots if other is not root for _ in range(times)]
    )
    coefficients = np.full((krylov[count].ncols(), count), acb(0), dtype=object)
    for power in range(count):  # column p holds the polynomial c(s) · (s − λ)ᵖ
        coefficients[: polynomial.length(), power] = polynomial.coeffs()
        polynomial *= acb_poly([-root, acb(1)])
    images = as_array(krylov[count] * as_matrix(coefficients, True))
    images = with_exact_zeros(images).reshape(count, -1, count).transpose(0, 2, 1)
    chains = [chain[~may_be_zero(chain).all(axis=1)] for chain in images]
    scales = [abs(chain[0][largest(chain[0])]) if len(chain) else acb(0) for chain in chains]
    for scale in scales:
        check_accuracy(scale)
    return [chain / scale.mid() for chain, scale in zip(chains, scales, strict=True)]
