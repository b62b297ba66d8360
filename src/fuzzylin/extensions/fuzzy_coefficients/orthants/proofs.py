"""The orthant in which a quantity reaches the end of its range, as rows whose multipliers can prove it.

Once the signs of the unknowns are fixed, the inequalities of Oettli and Prager are linear: each side of an
equation takes, for each fuzzy coefficient, the end of its cut that suits the sign of its unknown.
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import stacked
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite
from fuzzylin.solution.explanation.programs import Piece
from fuzzylin.solution.protocol import Cut


def furthest_piece(system: FuzzySystem, cut: Cut, level: Scalar, direction: Array | None) -> Piece | None:
    """The piece of a cut that reaches furthest in a direction; None if the cut is empty."""
    if not cut.pieces:
        return None
    polyhedron: Polyhedron = cut.pieces[0]
    if direction is not None:
        polyhedron = max(cut.pieces, key=lambda piece: piece.maximize(direction).value)
    point = polyhedron.interior_point
    assert point is not None
    (count, _), zero = system.shape, filled(1, 0, system.exact)
    plus, minus, limits = system.at(level)
    is_positive = (point >= 0) & (system.bounds[:, 1] > 0)
    coefficients = np.where(is_positive[system.columns], plus, minus)

    # An infinite coefficient removes its side of the equation, unless its unknown is 0 on the whole piece.
    is_infinite, limits = ~finite(coefficients), limits.copy()
    sides, entries = np.nonzero(is_infinite & (point[system.columns] != 0))
    limits[sides, system.rows[entries]] = np.inf
    at_zero = system.columns[is_infinite.any(axis=0) & (point[system.columns] == 0)]
    coefficients = np.where(is_infinite, zero, coefficients)

    # An equation with no fuzzy coefficient keeps both of its sides in one row.
    fuzzy = np.unique(system.rows)
    matrix = stacked(system.matrix(coefficients[0]), system.matrix(-coefficients[1])[fuzzy])
    lower = np.concatenate([-limits[1], -limits[1, fuzzy]])
    upper = np.concatenate([limits[0], filled(len(fuzzy), np.inf, system.exact)])
    lower[fuzzy] = -np.inf
    equations = np.append(np.arange(count), fuzzy)
    spreads = np.maximum(*system.b.reaches)[equations]

    # The orthant itself becomes bounds on the unknowns that have fuzzy coefficients.
    low, high = system.bounds.T.copy()
    has_sign = np.isin(np.arange(len(point)), system.columns)
    low[has_sign & is_positive] = np.maximum(low, zero)[has_sign & is_positive]
    high[has_sign & ~is_positive] = np.minimum(high, zero)[has_sign & ~is_positive]
    low[at_zero] = high[at_zero] = zero
    bounded = np.flatnonzero(finite(low) | finite(high))
    piece = Piece(matrix, lower, upper, spreads, equations, bounded[:0], point)
    return piece.with_bounds(bounded, low[bounded], high[bounded])
