"""A frame: the coordinates z, with x = origin + axes @ z, in which every linear program is solved.

In a frame, the limits lower ≤ A x ≤ upper become `Sides` whose normals and distances are about 1. This module
maps limits and objectives into a frame, and points, directions and certificates back out of it. It also
bounds the rounding that this causes, which decides whether two sides touch or contradict each other.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import Matrix, triplets
from fuzzylin.engines.linalg.pivoting import column_order
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.engines.linalg.scaling import max_normalized, power_of_two
from fuzzylin.engines.lp.sides import Coordinates, Sides
from fuzzylin.numbers.scalars import Array, filled, finite, fractions, is_exact
from fuzzylin.tolerances import CANCELLED, DEPENDENT_ROWS, ROUNDING

# A chain would take a pass for each of its coordinates. Stopping early is safe, and only leaves more of them.
_MOST_PASSES = 50


class Objectives(NamedTuple):
    """Quantities in a frame. Each is constant + scale · (row · z), unless it is `loose`.

    A quantity is loose if it changes along a line of the set, and so has no bound either way.
    """

    rows: Matrix
    scales: Array
    constants: Array
    loose: Array


@dataclass(frozen=True)
class Frame(Coordinates):
    """The map x = origin + axes @ z, with the user's rows, `source`, written in z:

        source[i] · x = offsets[i] + scales[i] · (matrix[i] · z).

    The rows of `matrix` have lengths of about 1. A row that is zero has the same value in the whole frame,
    and is marked in `fixed`. The fields that are not listed here are those of `Coordinates`.

    - `basis` has among its rows the crisp ones that the frame has eliminated.
    - `lines` are the directions that change no row. A dense frame omits them, with free variables at 0.
    - `unit_rows` are the rows that form the identity in `matrix`, if there are such.
    - `elimination_terms` are, for each row, the terms of the crisp rows that were substituted into it. Their
      rounding adds to that of the row's own terms.
    """

    matrix: Matrix
    basis: Basis
    lines: "Lineality | None" = None
    unit_rows: Array | None = None
    elimination_terms: Array | None = None

    @property
    def exact(self) -> bool:
        return is_exact(self.origin)

    @property
    def dimension(self) -> int:
        return int(self.axes.shape[1])

    def sides(self, lower: Array, upper: Array, spreads: Array | None = None) -> Sides:
        """The half-spaces in z of lower + t · spreads[0] ≤ source @ x ≤ upper − t · spreads[1]."""
        if self.exact:
            limits = np.stack([-lower, upper])
            closed = finite(limits)
            limits[closed] += np.stack([self.offsets, -self.offsets])[closed]
            limits[closed] /= np.stack([self.scales, self.scales])[closed]
        else:
            limits = np.empty((2, len(lower)))
            np.subtract(self.offsets, lower, out=limits[0])
            np.subtract(upper, self.offsets, out=limits[1])
            limits /= self.scales
        if spreads is None:
            slopes = np.broadcast_to(filled(1, 0, self.exact), limits.size)
        else:
            slopes = (spreads / self.scales).ravel()
        sides = Sides(self.matrix, limits.ravel(), slopes, self.unit_rows, self)
        if not self.exact and self.fixed.any():
            # A row that the crisp ones imply should be met exactly, and is off only by rounding.
            constant_sides = np.flatnonzero(np.tile(self.fixed, 2))
            noise = self.rounding(constant_sides, np.zeros(self.dimension))
            sides.limits[constant_sides[abs(sides.limits[constant_sides]) <= noise]] = 0
        return sides

    def rounding(self, sides: Array, point: Array) -> Array:
        """How far rounding may have moved these sides, as seen at a point of the frame."""
        if self.exact:
            return filled(len(sides), 0, True)
        rows = sides % len(self.scales)
        terms = 2 * self.forms.terms(rows, abs(self.origin) + abs(point) @ self.forms.axes_magnitudes_t)
        if self.elimination_terms is not None:
            terms = terms + self.elimination_terms[rows]
        return np.asarray(ROUNDING * (1 + terms / self.scales[rows]))

    def restricted_at(self, origin: Array, held: Array) -> "Frame":
        """The frame with a new origin, in which the rows of the mask `held` keep the values they have there.

        A dense frame loses the directions that would change them. A sparse frame only moves its origin, and
        the caller must hold those rows by their limits.
        """
        if not isinstance(self.matrix, np.ndarray):
            moved = replace(self, origin=origin, offsets=self.source @ origin)
            vars(moved)["forms"] = self.forms  # This cache does not depend on the origin.
            return moved
        directions = null_directions(self.matrix[held & ~self.fixed])
        matrix, axes = product(self.matrix, directions), product(self.axes, directions)
        lengths = abs(rounded(matrix)).sum(axis=1)
        fixed = held | (~(matrix != 0).any(axis=1) if self.exact else lengths <= DEPENDENT_ROWS)
        if not self.exact:
            matrix[abs(matrix) <= DEPENDENT_ROWS / 100] = 0
            # The checks read the axes, and would take what rounding leaves there for a real reduced cost.
            axes[abs(axes) <= DEPENDENT_ROWS / 100 * (abs(self.axes) @ abs(directions))] = 0
        matrix[fixed] *= 0
        lengths = np.where(fixed, 1, power_of_two(lengths / 2))
        lengths = binary_fractions(lengths) if self.exact else lengths
        # A row that is fixed only now may have changed by a little along the directions that were kept.
        leeway = np.where(fixed & ~self.fixed, 100 * DEPENDENT_ROWS * rounded(self.scales), self.leeway)
        return replace(
            self,
            origin=origin,
            axes=axes,
            matrix=matrix / lengths[:, None],
            offsets=product(self.source, origin),
            scales=self.scales * lengths,
            fixed=fixed,
            leeway=leeway,
            unit_rows=None,
        )

    def without_fixed_coordinates(self, held: Array) -> "Frame":
        """A sparse frame without the coordinates that the `held` rows fix at the origin, one after another.

        A held row with one coordinate left fixes it. A dense frame has dropped such coordinates already.
        """
        if isinstance(self.matrix, np.ndarray):
            return self
        rows, columns, _ = triplets(self.matrix)
        rows, columns, moves = rows[held[rows]], columns[held[rows]], np.ones(self.dimension, dtype=bool)
        for _ in range(_MOST_PASSES):
            if not (is_alone := np.bincount(rows)[rows] == 1).any():
                break
            moves[columns[is_alone]] = False
            rows, columns = rows[moves[columns]], columns[moves[columns]]
        if moves.all():
            return self
        matrix = self.matrix[:, moves]
        return replace(self, axes=self.axes[:, moves], matrix=matrix, fixed=np.diff(matrix.indptr) == 0)

    def solved_weights(self, support: Array, weights: Array) -> tuple[Array, Array]:
        """The eliminated crisp rows that complete a certificate, with signed weights in the user's units.

        The sides in `support`, with these `weights`, cancel in z. In x they leave a remainder, which is a
        combination of the eliminated rows, so those rows cancel it.
        """
        count, basis = len(self.scales), self.basis
        solved = np.flatnonzero(self.fixed[basis.rows])
        if not solved.size or not support.size:
            return solved[:0], weights[:0]
        rows = support % count
        signed = np.where(support < count, -weights, weights) / self.scales[rows]
        remainder = product(self.source[rows].T, signed)
        if not self.exact:
            remainder[abs(remainder) <= CANCELLED * (abs(self.source[rows]).T @ abs(signed))] = 0
        found = -basis.weights(remainder[None, basis.leading])[0, solved]
        return basis.rows[solved[found != 0]], found[found != 0]

    def points(self, coordinates: Array) -> Array:
        """Rows of coordinates as rows of x. What is only rounding becomes 0."""
        points = self.origin + product(self.axes, coordinates.T).T
        if not self.exact:
            terms = abs(self.origin) + (abs(self.axes) @ (abs(coordinates.T) + 1)).T
            points[abs(points) <= ROUNDING / 4 * terms] = 0
        return np.asarray(points)

    def point(self, coordinates: Array) -> Array:
        return np.asarray(self.points(coordinates[None])[0])

    def directions(self, coordinates: Array) -> Array:
        """Rows of coordinates as directions of x. What is only rounding becomes 0."""
        directions = product(self.axes, coordinates.T).T
        if not self.exact:
            directions[abs(directions) <= CANCELLED / 10 * (abs(self.axes) @ abs(coordinates.T)).T] = 0
        return np.asarray(directions)

    def objectives(self, quantities: Array) -> Objectives:
        """Quantities, given as indices of variables or as rows of coefficients."""
        loose = self.lines.move(quantities) if self.lines else np.zeros(len(quantities), dtype=bool)
        if quantities.ndim == 1:
            rows, constants = self.axes[quantities], self.origin[quantities]
        else:
            rows, constants = product(self.axes.T, quantities.T).T, product(quantities, self.origin)
            if not self.exact:
                rows[abs(rows) <= CANCELLED / 100 * (abs(self.axes.T) @ abs(quantities.T)).T] = 0
        # In a sparse frame, each variable is a multiple of at most one coordinate.
        if not isinstance(rows, np.ndarray):
            scales = abs(rows).sum(axis=1)
            return Objectives(rows.sign(), scales + (scales == 0), constants, loose)
        scales = power_of_two(abs(rounded(rows)).max(axis=1, initial=0))
        scales = binary_fractions(scales) if self.exact else scales
        return Objectives(rows / scales[:, None], scales, constants, loose)


class Lineality:
    """The lineality space: the null space of a basis, along which the set runs off both ways."""

    def __init__(self, basis: Basis) -> None:
        self._basis = basis

    def __len__(self) -> int:
        return len(self._basis.free)

    @cached_property
    def vectors(self) -> Array:
        return self._basis.null_space()

    def move(self, quantities: Array) -> Array:
        """Which quantities, given as indices of variables or as rows, change along some line."""
        basis = self._basis
        if not basis.free.size:
            return np.zeros(len(quantities), dtype=bool)
        if quantities.ndim == 1:
            return np.asarray(basis.moving()[quantities])
        # A quantity is constant along the lines just if q_free = q_leading K⁻¹ G.
        on_free, on_leading = quantities[:, basis.free], quantities[:, basis.leading]
        noise = 0 if basis.exact else CANCELLED * (abs(on_free) + abs(on_leading) @ abs(basis.couplings))
        return np.asarray((abs(on_free - product(on_leading, basis.couplings)) > noise).any(axis=1))


def binary_fractions(powers: Array) -> Array:
    """Powers of two as exactly those fractions, which their shortest decimals may not be."""
    return np.asarray(fractions(np.full(len(powers), 2)) ** (np.frexp(powers)[1] - 1).astype(object))


def null_directions(rows: Array) -> Array:
    """Columns of about unit length that span the null space of rows of about unit length."""
    size = rows.shape[1]
    if is_exact(rows) or not rows.size:
        return max_normalized(find_basis(rows).null_space()).T
    # QR with column pivoting gives [R₁ R₂], with R₁ invertible. The null space is then [−R₁⁻¹ R₂; I].
    order = column_order(rows)
    triangle = np.asarray(np.linalg.qr(rows[:, order], mode="r"))
    rank = int((abs(np.diag(triangle)) > DEPENDENT_ROWS).sum())
    directions = np.zeros((size, size - rank))
    directions[order[rank:]] = np.eye(size - rank)
    directions[order[:rank]] = -np.linalg.solve(triangle[:rank, :rank], triangle[:rank, rank:])
    return np.where(abs(directions) > DEPENDENT_ROWS / 100, directions, 0)
