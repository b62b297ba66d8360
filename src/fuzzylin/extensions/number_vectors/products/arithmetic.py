"""The equations of one level, as a piecewise linear function of the ends of the unknowns.

    Σ_j [low_ij, high_ij] · [lower_j, upper_j] = [lower_i, upper_i] of b

Each end of a product of intervals is one end of the coefficient times one end of the unknown, and the signs
decide which. So near given ends w the equations read `slopes(w) @ w = target`.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.extensions.number_vectors.terms import WrittenTerms
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.tolerances import ALLOWANCE, CLEARLY_REGULAR


class Scales(NamedTuple):
    """The magnitudes in a system, against which rounding is judged.

    `coefficients` is a matrix like A, `constants` has an entry for each equation, and `units` has a small
    but significant value of each unknown.
    """

    coefficients: Array
    constants: Array
    units: Array


def scales_of(terms: WrittenTerms) -> Scales:
    """The scales of a system.

    An unknown's unit is the least step that alone would match the constants of one of its equations.
    Equations without constants take their size from the unknowns that already have a unit.
    """
    sizes = np.zeros(terms.system.shape)
    np.add.at(sizes, (terms.rows, terms.columns), abs(rounded(terms.coefficients.corners)).max(axis=0))
    constants = abs(rounded(terms.constants.corners)).max(axis=0).reshape(2, -1).sum(axis=0)
    units, rows = np.zeros(sizes.shape[1]), constants
    while (is_new := (units == 0) & (sizes[rows > 0] > 0).any(axis=0)).any():
        units[is_new] = 1 / (sizes[rows > 0][:, is_new] / rows[rows > 0, None]).max(axis=0)
        rows = constants + sizes @ units
    return Scales(sizes, constants, np.where(units > 0, units, 1))


class IntervalEquations:
    """The cuts of all numbers at one level, multiplied and added as intervals.

    Ends that are out of order multiply as in Kaucher's arithmetic, so the function is continuous everywhere.
    """

    def __init__(self, terms: WrittenTerms, scales: Scales, level: Scalar) -> None:
        self.terms, self.scales, self.level = terms, scales, level
        self.low, self.high = terms.coefficients.cut(level)
        left, right = terms.constant_ends(level)
        self.target = right - left

    def slopes(self, ends: Array) -> Array:
        """The matrix of the linear piece at `ends`. Times `ends`, it gives the left terms minus the right.

        Take the upper end of [low, high] · [lower, upper]. A positive coefficient makes it from `upper`, the
        same end of the unknown, and a negative one from `lower`, the other end. Which end of the coefficient
        gives the most depends on the sign of that end. Measured outward, the lower end obeys the same rule.
        """
        own = ends.reshape(2, -1)[:, self.terms.columns]
        other, low, high = own[::-1], self.low, self.high
        same_end = np.maximum(np.where(own >= 0, high, low), 0)
        other_end = np.maximum(-np.where(other >= 0, low, high), 0)
        # If the coefficient contains 0, both are candidates, and the one that reaches further is the end.
        uses_same = (low >= 0) | ((high > 0) & (high * own >= -low * other))
        return assembled(self.terms, same_end * uses_same, other_end * ~uses_same)

    def misses(self, ends: Array) -> Array:
        """The residual, target − terms, at each end of each equation."""
        return np.asarray(self.target - product(self.slopes(ends), ends))

    def magnitudes(self, ends: Array) -> Array:
        """For each end, the size of its unknown. It includes the unknown's unit, so it is never 0."""
        return np.tile(abs(rounded(ends)).reshape(2, -1).max(axis=0) + self.scales.units, 2)

    def sizes(self, ends: Array) -> Array:
        """The size of the terms of each end of each equation."""
        sizes = self.scales.coefficients @ self.magnitudes(ends)[: len(ends) // 2] + self.scales.constants
        return np.tile(np.where(sizes > 0, sizes, 1), 2)

    def is_missed(self, ends: Array) -> Array:
        """Which ends of the equations fail when these intervals are multiplied back."""
        allowed = 0 if self.terms.exact else ALLOWANCE * self.sizes(ends)
        return ~np.asarray(abs(self.misses(ends)) <= allowed)

    @cached_property
    def deciding_rows(self) -> Array | None:
        """Rows of the equations that by themselves have at most one solution; None if that is not proved.

        The slopes of all linear pieces lie in an interval matrix, middle ± radius. If the spectral radius of
        |middle⁻¹| · radius is below 1, every matrix in it is invertible (Beeck's condition), so the function
        is one-to-one. That holds if some vector v > 0 has |middle⁻¹| · radius · v < v.
        """
        least, most = (rounded(part) for part in self._slope_range())
        origin = np.zeros(least.shape[1])
        scale = self.magnitudes(origin) / self.sizes(origin)[:, None]
        middles, radii = (least + most) / 2 * scale, (most - least) / 2 * scale
        basis = find_basis(middles)
        if basis.rank < len(origin) or basis.is_close:
            return None
        iteration_matrix = abs(np.linalg.inv(middles[basis.rows])) @ radii[basis.rows]
        try:
            v = np.linalg.solve(np.eye(len(origin)) - iteration_matrix, np.ones(len(origin)))
        except np.linalg.LinAlgError:
            return None
        contracts = (v > 0) & (iteration_matrix @ v < v * (1 - CLEARLY_REGULAR))
        return basis.rows if contracts.all() else None

    def _slope_range(self) -> tuple[Array, Array]:
        """The least and the greatest slope of each entry, over all linear pieces."""
        low, high, is_left = self.low, self.high, self.terms.signs > 0
        # The multiples of the same end and of the other end, as in `slopes`.
        smallest, largest = np.maximum([low, -high], 0), np.maximum([high, -low], 0)
        # A term on the right is subtracted, so there the largest multiple gives the least slope.
        least, most = np.where(is_left, smallest, largest), np.where(is_left, largest, smallest)
        return assembled(self.terms, *least), assembled(self.terms, *most)


class FirstOrderEquations(IntervalEquations):
    """Level 0 under Dubois and Prade's product, which leaves out the product of two spreads.

    `core` has the ends of the unknowns at level 1. No core, of an unknown or a coefficient, has 0 inside it.
    """

    def __init__(self, terms: WrittenTerms, scales: Scales, core: Array) -> None:
        super().__init__(terms, scales, terms.knots[0])
        lower, upper = core.reshape(2, -1)
        self._slopes, spreads = first_order(terms, np.asarray(upper >= lower))
        self.target = self.target - product(spreads, core)

    def slopes(self, ends: Array) -> Array:
        return self._slopes

    def _slope_range(self) -> tuple[Array, Array]:
        return self._slopes, self._slopes


def first_order(terms: WrittenTerms, is_positive: Array) -> tuple[Array, Array]:
    """The two matrices of the linear product, for unknowns of these signs.

    At level 0 the terms come to cores @ w(0) + spreads @ w(1). The first matrix holds the cores of the
    coefficients, and the second their spreads. The product of two spreads is left out.
    """
    low, core_low, core_high, high = terms.coefficients.corners
    # Whether each end of an unknown is the one that is further from 0.
    is_far = np.stack([~is_positive, is_positive])[:, terms.columns]

    def slopes(least: Array, most: Array) -> Array:
        same_end, other_end = np.where(is_far, most, least), -np.where(is_far[::-1], least, most)
        return assembled(terms, same_end * (core_low >= 0), other_end * (core_low < 0))

    cores = slopes(core_low, core_high)
    return cores, slopes(low, high) - cores


def assembled(terms: WrittenTerms, same_end: Array, other_end: Array) -> Array:
    """The matrix in which each end of a term takes these multiples of its unknown's same and other end."""
    count, width = terms.system.shape
    matrix, ends = filled((2, count, 2, width), 0, terms.exact), np.array([[0], [1]])
    np.add.at(matrix, (ends, terms.rows, ends, terms.columns), same_end * terms.signs)
    np.add.at(matrix, (ends, terms.rows, 1 - ends, terms.columns), other_end * terms.signs)
    return matrix.reshape(2 * count, 2 * width)
