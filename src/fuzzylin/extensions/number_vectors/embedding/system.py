"""The embedding of Friedman, Ming and Kandel, "Fuzzy linear systems": a crisp system in the ends of the cuts.

Let w(r) = (−lower, upper) be the ends of the unknowns at level r, and β(r) those of b. Fuzzy arithmetic says

    S w(r) = β(r),    S = [A⁺  A⁻]    A⁺ = max(A, 0),  A⁻ = max(−A, 0)
                          [A⁻  A⁺]

The ends make fuzzy numbers if the cores w(1) have lower ≤ upper, and if w moves only outward as r falls. So
the problem splits into independent *stages*: one for the cores, and for each two neighbouring levels one for
the gain g = w(lower level) − w(higher level), with

    S g = β(lower level) − β(higher level),    g ≥ 0

With terms on both sides, S and β are differences of the two sides. Ends are real numbers, so they do cancel.
"""

from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import Matrix, in_best_form
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import product
from fuzzylin.extensions.number_vectors.terms import WrittenTerms, difference, probed_levels
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind
from fuzzylin.system.matrix import Entries, working_matrix
from fuzzylin.tolerances import ROUNDING


class Embedding:
    """The system S w = β, without the ends that are infinite.

    Attributes
    ----------
    matrix, rows, columns
        S, and the positions of the ends of equations and of unknowns that remain in it.
    magnitudes
        S with the terms of both sides added, not subtracted. It measures rounding errors.
    levels
        The levels that are solved, from 1 down. Level 0 is left out if b is infinite there, as a Gaussian is.
    table, table_sizes
        A row of β for each level, and the size of the constants that make it up.
    targets
        The right-hand side of each stage.
    unmatched_ends
        The ends of equations that are infinite on one side of the = sign only, which no vector can meet.
    """

    def __init__(self, terms: WrittenTerms) -> None:
        self.terms, self.system, self.exact, knots = terms, terms.system, terms.exact, terms.knots
        self.is_curved = bool(terms.constants.curved_rows)
        is_open = ~finite(terms.constant_ends(knots[-1]))

        # An end that is open, as that of "at least 5" is, makes some ends of the unknowns infinite too.
        left, right = (_embedded(terms, terms.signs == sign) for sign in (1, -1))
        is_infinite, reached = _infinite_sides([(side != 0) * 1.0 for side in (left, right)], is_open, terms)
        self.unmatched_ends = np.flatnonzero(reached[0] != reached[1])
        self.rows, self.columns = np.flatnonzero(~reached.any(axis=0)), np.flatnonzero(~is_infinite)
        left, right = (side[self.rows][:, self.columns] for side in (left, right))
        self.matrix, self.magnitudes = in_best_form(left - right), in_best_form(left + right)
        self.limits = terms.limits[self.columns]

        self.infinite_at_zero = ~finite(self.sides(knots[0]))
        levels = probed_levels(terms) if self.is_curved else in_kind(knots[::-1], self.exact)
        self.levels = levels[:-1] if self.infinite_at_zero.any() else levels
        ends = np.array([terms.constant_ends(level)[:, self.rows] for level in self.levels.tolist()])
        self.table, self.table_sizes = ends[:, 1] - ends[:, 0], abs(ends).sum(axis=1)
        self.targets = np.vstack([self.table[:1], np.diff(self.table, axis=0)])

    def sides(self, level: Scalar) -> Array:
        """β at a level."""
        return np.asarray(difference(self.terms.constant_ends(level))[self.rows])

    @cached_property
    def basis(self) -> Basis | None:
        """The basis of the matrix, if its columns are independent, so that there is at most one solution."""
        count, width = self.matrix.shape
        if not 0 < width <= count:
            return None
        basis = find_basis(self.matrix)
        return basis if basis.rank == width else None

    @cached_property
    def pairs(self) -> Array:
        """Two rows: the columns of the lower and of the upper side of each unknown that has both."""
        width = self.system.shape[1]
        both = np.intersect1d(self.columns, self.columns - width)
        return np.searchsorted(self.columns, np.stack([both, both + width]))

    def sizes(self, stages: Array) -> Array:
        """The size of the terms behind each target, as an array (stages, rows). It bounds their rounding."""
        return np.asarray(self.table_sizes + product(self.magnitudes, abs(stages).cumsum(axis=0).T).T)

    def summed(self, stages: Array) -> Array:
        """w at each level: the running sum of the stages. A sum that cancels to within rounding becomes 0."""
        values = stages.cumsum(axis=0)
        if not self.exact:
            values[abs(values) <= ROUNDING / 4 * abs(stages).cumsum(axis=0)] = 0
        return values

    def all_sides(self, values: Array) -> tuple[Array, Array]:
        """The lower and the upper sides of the unknowns, for rows of w."""
        width = self.system.shape[1]
        outward = filled((len(values), 2 * width), np.inf, self.exact)
        outward[:, self.columns] = values
        return 0 - outward[:, :width], outward[:, width:]

    def row_name(self, row: int) -> str:
        return self.terms.side_of_equation(self.rows[row])

    def column_name(self, column: int) -> str:
        return self.terms.side_of_unknown(self.columns[column])

    def __reduce__(self) -> tuple[type["Embedding"], tuple[WrittenTerms]]:
        return Embedding, (self.terms,)


def _embedded(terms: WrittenTerms, chosen: Array) -> Matrix:
    """S for the `chosen` terms. A negative coefficient turns its unknown's upper end into a lower end."""
    (count, width), values = terms.system.shape, terms.coefficients.corners[0, chosen]
    rows, columns, is_negative = terms.rows[chosen], terms.columns[chosen], values < 0
    for_lower, for_upper = columns + width * is_negative, columns + width * ~is_negative
    places = np.append(rows, rows + count), np.append(for_lower, for_upper)
    entries = Entries((2 * count, 2 * width), *places, np.tile(abs(values), 2))
    if not terms.exact:
        return in_best_form(working_matrix(entries, False))
    matrix = filled(entries.shape, 0, True)
    matrix[places] = entries.values
    return matrix


def _infinite_sides(uses: list[Matrix], is_open: Array, terms: WrittenTerms) -> tuple[Array, Array]:
    """Which ends of the unknowns are infinite, and which ends of the equations' two sides then are.

    `uses` has the patterns of S on the left and on the right, and `is_open` marks the infinite constants.

    An unknown's end may be infinite only if every end of an equation that it adds to is also infinite across
    the = sign. The first loop finds the largest set that obeys this rule. The second takes from it just those
    ends that an infinite constant calls for.
    """

    def reached(sides: Array) -> Array:
        """The ends of the left and the right sides that are infinite if these ends of unknowns are."""
        return np.asarray(is_open | np.stack([use @ sides > 0 for use in uses]))

    def facing(ends: Array) -> Array:
        """The ends of unknowns that stand across the = sign from one of these ends."""
        return np.asarray(ends[1] @ uses[0] + ends[0] @ uses[1] > 0)

    allowed, is_infinite = ~finite(terms.limits), np.zeros(len(terms.limits), dtype=bool)
    while is_open.any() and (barred := allowed & facing(~reached(allowed))).any():
        allowed = allowed & ~barred
    while (asked := allowed & ~is_infinite & facing(reached(is_infinite))).any():
        is_infinite = is_infinite | asked
    return is_infinite, reached(is_infinite)
