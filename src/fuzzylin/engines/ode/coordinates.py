"""New constants for the general solution: the values of the conditions themselves.

The conditions are linear in the constants of the modes, B c = b. In that form a stiff problem has entries
such as e^10000, and close roots give columns that are nearly equal. Gauss–Jordan elimination on the columns
of B finds a change of constants C with

    B C = [ I  0  0 ]   the pivot conditions
          [ R  0  F ]   the other conditions

Call the independent conditions that the elimination picks the *pivot* conditions. The new *coordinates* are
their values, then the free constants, which change no condition, and then one multiplier for each source of
forcing. The entries of R are moderate, so floats can hold them.

Users write π as a float, and sin π is then 1e-16 and not 0. To see through that, the elimination is run side
by side on a few copies of B whose times are moved by about their rounding error. An entry that such a move
changes by more than its own size is rounding noise, and counts as 0.
"""

import random
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from fuzzylin.engines.ode.balls import (
    as_array,
    as_matrix,
    ball,
    balls,
    check_accuracy,
    largest,
    may_be_zero,
    precision,
    real_product,
    with_exact_zeros,
)
from fuzzylin.engines.ode.modes import Modes
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, Scalar

_MOVED_COPIES = 3  # One random move may be too small by chance, and three hardly are.
_BITS_PER_TIME = 64  # Conditions at close times are nearly equal, so each time needs bits that may cancel.
_ELAPSED_ROUNDING = 1e-14  # A rounded root acts like this relative error in the elapsed time.
_VALUE_ROUNDING = 1e-15  # the relative error of a time or a coefficient
_LONGEST_EXACT = 10**12  # A fraction with a longer numerator is taken for a rounded value.
_MOST_MODE_ERROR = 0.05  # the relative change in a mode that rounding of the time may cause
_UNDERFLOW = -750  # e to this power is below every float.
_NEAR_RESONANCE = 1e-3  # rounding splits a root of multiplicity m by about the m-th root of 1e-16


class Sample(NamedTuple):
    """One term of a condition: `weight` times a `derivative` of a `function` at the time `t`."""

    weight: Fraction
    function: int
    derivative: int
    t: Scalar


class FirstOrderForm(NamedTuple):
    """z' = M z. The state holds each function with its derivatives below its order, and then the generators.

    The generators are the states whose solutions are the forcing terms. A *source* is a part of the forcing
    with a multiplier of its own. At t = 0 the generators equal the matrix `sources` times those multipliers.
    """

    M: Array
    orders: tuple[int, ...]
    sources: Array


class ConditionCoordinates:
    """The general solution in the coordinates that suit some conditions.

    `sizes` has the width of each condition's right-hand side. Narrow conditions are preferred as pivots.

    Attributes
    ----------
    pivots
        The conditions whose values are the first coordinates.
    matrix
        B C in floats, with a row for each condition.
    change
        C, in balls.
    """

    def __init__(self, form: FirstOrderForm, conditions: Sequence[Sequence[Sample]], sizes: Array) -> None:
        self.order, self._is_forced = sum(form.orders), len(form.sources) > 0
        firsts = np.cumsum([0, *form.orders[:-1]]).tolist()
        times = {term.t for terms in conditions for term in terms}
        extra_bits = _BITS_PER_TIME * min(len(times) + self._is_forced, self.order + self._is_forced)
        self.modes = Modes(form.M, [*firsts, *range(self.order, len(form.M))], extra_bits)
        self.start = min(times, default=0)
        self._has_rounded_matrix = any(map(_is_rounded, form.M.ravel()))
        self._orders = form.orders
        with precision(self.modes.bits):
            # Noise can come from a rounded time, or from terms of one condition that nearly cancel.
            may_be_noisy = self.time_errors(list(times)).any() or any(len(terms) > 1 for terms in conditions)
            moved = _MOVED_COPIES if may_be_noisy else 0
            copies = [self._rows(conditions, copy) for copy in range(1 + moved)]
            change, rates = self._with_sources(form)
            self._take_conditions(copies, change, sizes)
            if len(self.pivots) < self.order:
                self._take_conditions(copies, self._in_plain_basis(change, rates), sizes)

    def _take_conditions(self, copies: list[Array], change: Array, sizes: Array) -> None:
        """Eliminate on the `copies` of B, starting from the combinations of modes in `change`."""
        # C rides below B C, so that each operation on the columns is applied to both.
        table = np.array([np.vstack([real_product(rows, change), change]) for rows in copies])
        self.pivots, columns = _eliminate(table, range(self.order), sizes)
        table = table[:, :, columns + [other for other in range(table.shape[2]) if other not in columns]]
        self.change = with_exact_zeros(table[0, len(sizes) :])
        self.matrix = floats(_without_noise(table[:, : len(sizes)]))

    def _in_plain_basis(self, change: Array, rates: Array) -> Array:
        """The same solutions, with those of each root in echelon form at the start: cos t and sin t, say.

        The modes of one root are random mixtures. Where constants stay free, the mixture would show in the
        best solution, which sets those constants to 0.
        """
        # Sizes that grow fast make the elimination prefer the earliest state as each pivot.
        change, earlier_first = change.copy(), 1e3 ** np.arange(self.order)
        for rate in set(rates.tolist()):
            own = np.flatnonzero(rates == rate)
            change[:, own] = self._eliminated_at_start(change[:, own], len(own), earlier_first)
        return with_exact_zeros(change)

    def _eliminated_at_start(self, solutions: Array, count: int, sizes: Array) -> Array:
        """Some solutions after elimination on their states at the start, with pivots in the first `count`."""
        table = np.vstack([real_product(self._state_rows, solutions), solutions])[None]
        _eliminate(table, range(count), sizes)
        return np.asarray(table[0, self.order :])

    @cached_property
    def _state_rows(self) -> Array:
        """The functions and their lower derivatives at the start, in each mode."""
        state = ((function, k) for function, order in enumerate(self._orders) for k in range(order))
        return self._rows([[Sample(Fraction(1), function, k, self.start)] for function, k in state])

    def time_errors(self, times: Sequence[Scalar]) -> Array:
        """How far rounding may have moved each time. It raises if that would visibly change a live mode."""
        rounded, rates = np.array(times, dtype=float), self.modes.rates[:, None]
        elapsed = rounded - float(self.start)
        errors = _ELAPSED_ROUNDING * abs(elapsed) + _VALUE_ROUNDING * abs(rounded)
        if not self._is_forced:
            errors[elapsed == 0] = 0  # without forcing, only the elapsed time matters
        with np.errstate(over="ignore"):
            is_live = rates.real * elapsed > _UNDERFLOW
            is_lost = (is_live & (abs(rates) * errors > _MOST_MODE_ERROR)).any(axis=0)
        if is_lost.any():
            raise NumericalError(
                f"At t = {rounded[is_lost][0]:.6g}, the rounding of the time and the roots changes the "
                "solutions beyond recognition. Count time from nearer the conditions."
            )
        return np.asarray(errors)

    def _move(self, t: Scalar, copy: int) -> float:
        """How far a time is moved in one copy of B. Equal times move together, and none moves in copy 0."""
        if not copy:
            return 0
        return random.Random(f"{float(t)} {copy}").uniform(-1, 1) * float(self.time_errors([t])[0])

    def _rows(self, conditions: Sequence[Sequence[Sample]], copy: int = 0) -> Array:
        """B. In any `copy` but 0, the times and the rounded coefficients are moved a little."""
        rows = np.full((len(conditions), self.modes.vectors.shape[1]), ball(0), dtype=object)
        factors: dict[tuple[Scalar, int], Array] = {}
        draws = random.Random(copy)
        for row, terms in enumerate(conditions):
            for weight, function, derivative, t in terms:
                if (t, derivative) not in factors:
                    elapsed = ball(0) if t == self.start else ball(t) - ball(self.start)
                    factors[t, derivative] = self.modes.factors(elapsed + self._move(t, copy), derivative)
                coefficient = ball(weight)
                if copy and len(terms) > 1 and (self._has_rounded_matrix or _is_rounded(weight)):
                    coefficient += coefficient * (_VALUE_ROUNDING * draws.uniform(-1, 1))
                used = ~may_be_zero(factors[t, derivative])  # tᵖ is 0 at the start
                rows[row, used] += (
                    self.modes.vectors[function, used] * factors[t, derivative][used] * coefficient
                )
        return self.modes.of_pieces(rows)

    def _with_sources(self, form: FirstOrderForm) -> tuple[Array, Array]:
        """Combinations of the modes: the solutions with no forcing, and then one for each source.

        The second array has the root of each solution with no forcing.
        """
        size, count, one = len(form.M), len(form.sources), Fraction(1)
        units = balls(np.eye(size, dtype=int))
        if not count:
            no_forcing = balls(np.zeros((size, form.sources.shape[1]), dtype=int))
            return np.hstack([units, no_forcing]), self.modes.rates
        # Eliminate on the generators' values at t = 0. A pivot column then starts one generator at 1, and
        # the other columns start none, so they are the solutions with no forcing.
        generators = [[Sample(one, len(form.orders) + at, 0, 0)] for at in range(count)]
        table = np.vstack([self._rows(generators), units])[None]
        rows, columns = _eliminate(table, range(size), np.ones(count))
        unforced = [column for column in range(size) if column not in columns]
        change = table[0, count:]
        change = np.hstack([change[:, unforced], real_product(change[:, columns], balls(form.sources[rows]))])
        # Near resonance, a particular solution with only the forcing's own rates is huge, and nearly equal to
        # an unforced one. Subtracting that one, to cancel it at the start, leaves the part that matters.
        own, driving = self.modes.rates[unforced, None], self.modes.rates[columns]
        near = np.flatnonzero((abs(own - driving) < _NEAR_RESONANCE * abs(driving)).any(axis=1)).tolist()
        if near:
            mixed = change[:, [*near, *range(self.order, change.shape[1])]]
            reduced = self._eliminated_at_start(mixed, len(near), np.ones(self.order))
            change[:, self.order :] = reduced[:, len(near) :]
        return with_exact_zeros(change), self.modes.rates[unforced]


def _is_rounded(value: Fraction) -> bool:
    return abs(value.numerator) > _LONGEST_EXACT


def _without_noise(copies: Array) -> Array:
    """The values of the first copy, with 0 for those that differ in another copy by more than their size."""
    values = copies[0]
    is_stable = (abs(copies[1:] - values) < abs(values)).all(axis=0) & ~may_be_zero(values)
    return np.asarray(np.where(is_stable, values, ball(0)))


def _eliminate(table: Array, columns: range, sizes: Array) -> tuple[list[int], list[int]]:
    """Gauss–Jordan steps on the columns of each copy, in place. Returns the pivots' rows and columns.

    `table` is an array (copies, rows, columns). A pivot is sought in each of `columns`, among the first rows,
    of which there is one for each of `sizes`. It is the entry that is largest beside its row's size, and all
    the copies use the same one.
    """
    pivot_rows, pivot_columns = [], []
    copies, (height, width), zero = list(map(as_matrix, table)), table.shape[1:], ball(0)
    for column in columns:
        # This column of each copy, with 0 for noise.
        own = np.array([[copy[row, column] for row in range(height)] for copy in copies], dtype=object)
        values = _without_noise(own[:, : len(sizes)])
        own[:, np.flatnonzero(may_be_zero(values))] = zero
        if not may_be_zero(values).all():
            row = largest(values / sizes)
            check_accuracy(values[row])
            own /= own[:, row, None]
            own[:, row] = ball(1)
            # Subtract multiples of this column from all the columns, so that the pivot's row becomes 0.
            multipliers = np.array(
                [[copy[row, other] for other in range(width)] for copy in copies], dtype=object
            )
            multipliers[:, may_be_zero(multipliers[0])] = zero
            for at, (pivot, factors) in enumerate(zip(own, multipliers, strict=True)):
                copies[at] -= as_matrix(pivot[:, None]) * as_matrix(factors[None])
                for other in range(width):
                    copies[at][row, other] = zero
            pivot_rows.append(row)
            pivot_columns.append(column)
        # Write the column back, without its noise, and scaled if it had a pivot.
        for copy, entries in zip(copies, own, strict=True):
            for at, entry in enumerate(entries):
                copy[at, column] = entry
    table[:] = list(map(as_array, copies))
    return pivot_rows, pivot_columns


def floats(values: Any) -> Array:
    """Balls as floats. A value that no float can hold is refused."""
    rounded: Array = values.astype(float)
    if not (abs(rounded) < 1e300).all():
        raise NumericalError("The solutions grow past 1e300 between these times. Ask for a nearer time.")
    return rounded
