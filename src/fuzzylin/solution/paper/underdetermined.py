"""Independent equations in more unknowns: section 4 of Gasilov, Fatullayev and Amrahov.

Write A = [K | G] with K square and invertible, and split x into the leading variables y and the free
variables z. With z = p, any vector of parameters, formula (12) gives

    y = K⁻¹ b − K⁻¹ G p,    z = p

So the solution is the parallelepiped of the square system K y = b, moved along the null space of A.
"""

from collections.abc import Callable

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.geometry.conditioning.frame import Lineality
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.solution.paper.square import Parallelepiped


class SweptParallelepiped(Parallelepiped):
    """The solution of [K | G] x = `b`, where `basis` is a factorisation of K. Its x_cr has z = 0."""

    def generators(self) -> Array:
        """The columns of K⁻¹ as rows, with 0 for each free variable."""
        generators = filled(self._basis.matrix.shape, 0, self._basis.exact)
        generators[:, self._basis.leading] = super().generators()
        return generators

    def ranges(self, quantities: Array, levels: list[Scalar]) -> Array:
        return swept_ranges(self._basis, super().ranges, quantities, levels)


def swept_ranges(
    basis: Basis, unswept: Callable[[Array, list[Scalar]], Array], quantities: Array, levels: list[Scalar]
) -> Array:
    """The ranges over a set that is moved along the null space, given `unswept`, the ranges with p = 0.

    A quantity that changes with p takes every value. Any other ranges as it does with p = 0.
    """
    ranges = filled((len(levels), len(quantities), 2), np.inf, basis.exact)
    ranges[:, :, 0] = -np.inf
    is_determined = ~Lineality(basis).move(quantities)
    if is_determined.any():
        ranges[:, is_determined] = unswept(quantities[is_determined], levels)
    return ranges


def closed_form(basis: Basis, b: FuzzyColumn) -> Parallelepiped:
    """The solution of independent equations without bounds: section 3 if they are square, or else 4."""
    return SweptParallelepiped(basis, b) if basis.free.size else Parallelepiped(basis, b)
