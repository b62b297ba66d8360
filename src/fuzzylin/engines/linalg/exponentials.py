"""The solutions t^p · exp(root · t) of a linear ODE, in FLINT's ball arithmetic.

Floats fail here twice: stiff roots overflow them, and close roots cancel in them. Balls have any
exponent and many digits. Only the final weights, which are well conditioned, become floats.
"""

import math
import random
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from typing import TYPE_CHECKING

import numpy as np

from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, Scalar, fraction

if TYPE_CHECKING:
    from flint import acb, arb

# Each value is computed again from roots and times that are moved by about their rounding. One that
# changes by more than its own size, as sin π does, is only rounding.
_SHAKES = 3
_ROOT_ROUNDING = 1e-14
_TIME_ROUNDING = 1e-15
_MOST_BLUR = 0.05
_GONE = -750  # a mode with this exponent is below every float

_precision = threading.RLock()  # FLINT's precision is global


class Exponentials:
    """All solutions of an ODE, in coordinates that suit some conditions, each a (time, derivative).

    The first `rank` coordinates are the values of the conditions `pivots`, and the others change no
    condition. `matrix` has a row for each condition. Pivots of small `sizes` are preferred.
    """

    def __init__(
        self, coefficients: Sequence[Fraction], conditions: Sequence[tuple[Scalar, int]], sizes: Array
    ) -> None:
        from flint import arb, fmpq, fmpq_poly

        self.order = len(coefficients) - 1
        self._bits = 256 + 64 * self.order
        self._start = min((time for time, _ in conditions), default=0)
        with self._precise():
            polynomial = fmpq_poly([fmpq(c.numerator, c.denominator) for c in reversed(coefficients)])
            found = [pair for pair in polynomial.numer().complex_roots() if not pair[0].imag < 0]
            # The fastest modes go first, or the slow ones would swamp what little is left of them.
            found.sort(key=lambda pair: -abs(float(pair[0].real)))
            self._rounded_roots = [complex(root) for root, _ in found]
            self._roots = [
                [(_shaken_root(root, shake), count) for root, count in found] for shake in range(1 + _SHAKES)
            ]
            units = np.tile(np.eye(self.order, dtype=int).astype(object) * arb(1), (1 + _SHAKES, 1, 1))
            table = np.concatenate([self._modes(conditions), units], axis=1)
            self.pivots, columns = _eliminate(table, sizes)
            table = table[:, :, columns + [c for c in range(self.order) if c not in columns]]
            self.rank, self._change = len(columns), table[:, len(conditions) :]
            self.matrix = _floats(_cleaned(table[:, : len(conditions)]))
        self.matrix[:, self.rank :] = 0
        self.matrix[self.pivots, : self.rank] = np.eye(self.rank)

    def rows(self, wanted: Sequence[tuple[Scalar, int]], centre: Array) -> tuple[Array, Array]:
        """The weights of the coordinates in each (time, derivative), and its value at the point `centre`.

        A coordinate past the rank has only the weights 0 and 1.
        """
        from flint import arb_mat

        if not wanted:
            return np.zeros((0, self.order)), np.zeros(0)
        with self._precise():
            pairs = zip(self._modes(wanted), self._change, strict=True)
            products = [
                (arb_mat(modes.tolist()) * arb_mat(change.tolist())).tolist() for modes, change in pairs
            ]
            weights = _cleaned(np.array(products, dtype=object))
            values = weights @ np.array([_ball(value) for value in centre.tolist()], dtype=object)
            values[_is_zero(values)] = 0
            weights[:, self.rank :] = ~_is_zero(weights[:, self.rank :])
            return _floats(weights), _floats(values)

    def _modes(self, wanted: Sequence[tuple[Scalar, int]]) -> Array:
        """An array (shakes, wanted, order) of the real solutions' derivatives."""
        table = np.empty((1 + _SHAKES, len(wanted), self.order), dtype=object)
        starts = _shaken_times(self._start)
        for index, (time, derivative) in enumerate(wanted):
            self._refuse_if_blurred(float(time))
            for shake, moment in enumerate(_shaken_times(time)):
                elapsed = 0 * moment if time == self._start else moment - starts[shake]
                table[shake, index] = list(_real_modes(self._roots[shake], elapsed, derivative))
        return table

    def _refuse_if_blurred(self, time: float) -> None:
        """So far off, the shakes change a whole mode, and it would pass for rounding."""
        elapsed = time - float(self._start)
        blur = _ROOT_ROUNDING * abs(elapsed) + _TIME_ROUNDING * abs(time) if elapsed else 0
        if any(abs(root) * blur > _MOST_BLUR and root.real * elapsed > _GONE for root in self._rounded_roots):
            raise NumericalError(
                f"At t = {time:.6g}, the rounding of the time and the roots changes the solutions beyond "
                "recognition. Count time from nearer the conditions."
            )

    @contextmanager
    def _precise(self) -> Iterator[None]:
        from flint import ctx

        with _precision:
            before, ctx.prec = ctx.prec, self._bits
            try:
                yield
            finally:
                ctx.prec = before


def _real_modes(roots: list[tuple["acb", int]], time: "arb", derivative: int) -> Iterator["arb"]:
    for root, count in roots:
        growth = (root * time).exp()
        for power in range(count):
            value = growth * sum(  # Leibniz's rule
                math.comb(derivative, k)
                * math.perm(power, k)
                * time ** (power - k)
                * root ** (derivative - k)
                for k in range(min(power, derivative) + 1)
            )
            yield value.real
            if root.imag > 0:
                yield value.imag


def _ball(value: Scalar) -> "arb":
    from flint import arb

    exact = fraction(value)
    return arb(exact.numerator) / exact.denominator


def _shaken_root(root: "acb", shake: int) -> "acb":
    """Close roots move together, so that they stay apart."""
    if not shake or root == 0:
        return root
    return root + root * (_ROOT_ROUNDING * (7 * abs(root).log() + shake).cos())


def _shaken_times(time: Scalar) -> list["arb"]:
    ball, draws = _ball(time), random.Random(float(time).hex())
    return [ball, *(ball + ball * (_TIME_ROUNDING * draws.uniform(-1, 1)) for _ in range(_SHAKES))]


def _is_zero(balls: Array) -> Array:
    return np.array([not (ball > 0 or ball < 0) for ball in balls.ravel()], dtype=bool).reshape(balls.shape)


def _cleaned(shaken: Array) -> Array:
    """The unshaken values, with 0 for those that are only rounding."""
    values = shaken[0].copy()
    is_real = (abs(shaken[1:] - values) < abs(values)).all(axis=0)
    values[~is_real] = 0
    return np.asarray(values)


def _eliminate(table: Array, sizes: Array) -> tuple[list[int], list[int]]:
    """Gauss–Jordan steps on the columns, in place, with pivots among the first rows: the rows and columns."""
    rows: list[int] = []
    columns: list[int] = []
    for column in range(table.shape[2]):
        values = _cleaned(table[:, : len(sizes), column])
        is_zero = _is_zero(values)
        table[:, np.flatnonzero(is_zero), column] = _ball(0)
        if is_zero.all():
            continue
        row = int(
            np.argmax(np.array([ball.mid() for ball in np.where(is_zero, _ball(0), abs(values) / sizes)]))
        )
        pivot = table[:, :, column] / table[:, row, column, None]
        table -= pivot[:, :, None] * table[:, row, None, :]
        table[:, row] = _ball(0)
        table[:, :, column] = pivot
        rows.append(row)
        columns.append(column)
    return rows, columns


def _floats(balls: Array) -> Array:
    values = np.array([float(ball) for ball in balls.ravel()]).reshape(balls.shape)
    if not (abs(values) < 1e300).all():
        raise NumericalError("The solutions grow past 1e300 between these times. Ask for a nearer time.")
    return values
