"""The value of a function at a time, as a linear quantity of the coordinates.

    x(t) = value(t) + weights(t) · (coordinates − centre)
    [weights(t), value(t)] = Re(U · diag(factors(t)) · S C)

U, S and the factors are those of `modes`, and C is the change of constants of `coordinates`. The centre is
one chosen solution, and the last column of the product uses C times that centre.

For many times, that product is first formed in floats, together with a bound on its rounding error. A time at
which the bound is not negligible beside the width of x(t) is computed again in balls.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from fuzzylin.engines.ode.balls import (
    ball,
    balls,
    complex_product,
    largest,
    may_be_zero,
    precision,
    real_part,
    real_product,
    with_exact_zeros,
)
from fuzzylin.engines.ode.coordinates import ConditionCoordinates, floats
from fuzzylin.numbers.scalars import Array, Scalar, fraction

_FEW_TIMES = 4  # for no more than these, rounding the matrices costs more than it saves
_ROUNDING = 1e-15  # of one term of the product, relative to its size
_SHARE_OF_WIDTH = 1e-10  # the error that floats may leave in an end of a range
_SHARE_OF_VALUE = 1e-12  # and this share of the value itself, which matters where the range has no width
_SAFE_SIZE = 1e100  # products of three entries within this factor of 1 neither overflow nor underflow
_TINY = 1e-300  # It stands for a value that is not 0 but has underflowed.

FunctionDerivative = tuple[int, int]
"""A function, by its position, and which derivative of it. A list of them is called `outputs`."""


class Evaluator:
    """Gives weights and values about a `centre`. `widths` says how far each coordinate can lie from it.

    A coordinate of width 0 is fixed, and gets the weight 0. One of infinite width is unbounded on some side,
    so it matters whether its weight is exactly 0.
    """

    def __init__(self, coordinates: ConditionCoordinates, centre: Array, widths: Array) -> None:
        self._coordinates, self._modes, self._widths = coordinates, coordinates.modes, widths
        self._used = np.flatnonzero(widths)
        self._free = np.flatnonzero(
            (len(coordinates.pivots) <= self._used) & (self._used < coordinates.order)
        )
        with precision(self._modes.bits):
            # Modes that the centre does not excite cancel here, before their growth can amplify any rounding.
            at_centre = with_exact_zeros(real_product(coordinates.change, balls(centre[:, None])))
            change = np.hstack([coordinates.change[:, self._used], at_centre])
            self._pieces = self._modes.as_pieces(change)

    def __call__(self, times: Sequence[Scalar], outputs: Sequence[FunctionDerivative]) -> tuple[Array, Array]:
        """The weights (times, outputs, coordinates) and the values (times, outputs).

        The scale of a free coordinate means nothing, so at each time its weights may be rescaled.
        """
        time_errors = self._coordinates.time_errors(times)
        found = np.zeros((len(times), len(outputs), len(self._used) + 1))
        is_settled = np.zeros(len(times), dtype=bool)
        if len(times) > _FEW_TIMES and self._rounded:
            found, is_settled = self._in_floats(times, outputs, *self._rounded)
        with precision(self._modes.bits):
            for at in np.flatnonzero(~is_settled).tolist():
                found[at] = self._in_balls(times[at], float(time_errors[at]), outputs)
        weights = np.zeros((len(times), len(outputs), len(self._widths)))
        weights[:, :, self._used] = found[:, :, :-1]
        return weights, found[:, :, -1]

    @cached_property
    def _rounded(self) -> tuple[Array, Array] | None:
        """The product in floats, without the factors; None if an entry is too large or too small for floats.

        Pieces that share a factor are summed. The first array, (functions, factors, columns), has those sums,
        and the second the sums of their absolute values, which bound the rounding errors.
        """
        vectors, pieces = (matrix.astype(complex) for matrix in (self._modes.vectors, self._pieces))
        for exact, rounded in ((self._modes.vectors, vectors), (self._pieces, pieces)):
            may_overflow = not (abs(rounded) < _SAFE_SIZE).all()
            if may_overflow or not may_be_zero(exact[abs(rounded) < 1 / _SAFE_SIZE]).all():
                return None
        factor = self._modes.factor_of_piece
        groups = [(vectors[:, factor == at], pieces[factor == at]) for at in range(factor.max() + 1)]
        sums = np.stack([u @ c for u, c in groups], axis=1)
        return sums, np.stack([abs(u) @ abs(c) for u, c in groups], axis=1)

    def _in_floats(
        self, times: Sequence[Scalar], outputs: Sequence[FunctionDerivative], terms: Array, term_sizes: Array
    ) -> tuple[Array, Array]:
        """An array (times, outputs, weights and then the value), and a mask of the accurate times."""
        start, widths = fraction(self._coordinates.start), self._widths[self._used]
        elapsed = np.array([float(fraction(t) - start if start else t) for t in times])
        found, errors = np.zeros((2, len(times), len(outputs), terms.shape[2]))
        is_open = np.isinf(widths)
        closed = np.where(is_open, 0, widths)
        with np.errstate(all="ignore"):  # an overflow fails the tests below
            by_derivative = {k: self._modes.rounded_factors(elapsed, k) for k in {k for _, k in outputs}}
            for at, (function, derivative) in enumerate(outputs):
                factors, sizes = by_derivative[derivative]
                found[:, at] = (factors @ terms[function]).real
                errors[:, at] = (_ROUNDING * sizes + _TINY) @ term_sizes[function]
            weights, weight_errors = abs(found[:, :, :-1]), errors[:, :, :-1]
            allowed = _SHARE_OF_WIDTH * (weights @ closed) + _SHARE_OF_VALUE * abs(found[:, :, -1])
            is_accurate = weight_errors @ closed + errors[:, :, -1] <= allowed
            is_accurate &= (abs(found) < 1e300).all(axis=2)
            # The sign of an unbounded coordinate's weight decides which end of the range is infinite.
            is_accurate &= (weight_errors <= _SHARE_OF_WIDTH * weights)[:, :, is_open].all(axis=2)
        return found, np.asarray(is_accurate.all(axis=1))

    def _in_balls(self, t: Scalar, time_error: float, outputs: Sequence[FunctionDerivative]) -> Array:
        """An array (outputs, weights and then the value) for one time, computed in balls and then rounded."""
        start = self._coordinates.start
        elapsed = ball(0) if t == start else ball(t) - ball(start)
        table = with_exact_zeros(self._table(elapsed, outputs))
        if time_error:
            # An entry that passes through 0 within the rounding of the time is 0, as sin π is.
            moved = self._table(elapsed + time_error, outputs)
            table = np.where((table * moved > 0) & (abs(moved) < 2 * abs(table)), table, ball(0))
        # Only the direction of a free constant matters, so scale it to keep it within the range of floats.
        is_zero = may_be_zero(table)
        for column in self._free:
            if not is_zero[:, column].all():
                table[:, column] /= abs(table[largest(table[:, column]), column])
        rounded = floats(table)
        free = rounded[:, self._free]
        rounded[:, self._free] = np.where((free == 0) & ~is_zero[:, self._free], _TINY, free)
        return rounded

    def _table(self, elapsed: object, outputs: Sequence[FunctionDerivative]) -> Array:
        factors = {k: self._modes.factors(elapsed, k) for k in {k for _, k in outputs}}
        # A piece with a power of t is 0 at the start, and is skipped there.
        used = np.flatnonzero(~may_be_zero(np.array(list(factors.values()))).all(axis=0))
        rows = np.array([self._modes.vectors[function, used] * factors[k][used] for function, k in outputs])
        return real_part(complex_product(rows, self._pieces[used]))
