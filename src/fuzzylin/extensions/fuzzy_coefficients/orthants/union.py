"""A cut with fuzzy coefficients: a union of polyhedra."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.extensions.fuzzy_coefficients.orthants.budget import VisitBudget
from fuzzylin.extensions.fuzzy_coefficients.orthants.height import HeightSearch
from fuzzylin.extensions.fuzzy_coefficients.orthants.membership import meets
from fuzzylin.extensions.fuzzy_coefficients.orthants.search import OrthantSearch
from fuzzylin.geometry.contains import checked_points
from fuzzylin.geometry.polyhedron import Polyhedron, polyhedron_of
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.scalars import Array, Scalar, finite, one_in_kind
from fuzzylin.syntax.names import positions
from fuzzylin.system.model import columns_of
from fuzzylin.tolerances import LEVEL_ROUNDING


class PolyhedralUnion(Immutable):
    """A set that is convex in each orthant. It need not be convex, connected or bounded as a whole.

    It is immutable, and computes each part when first asked.
    """

    _called = "A PolyhedralUnion"

    def __init__(
        self, height: HeightSearch, level: Scalar, max_vertices: int, whole: Polyhedron | None = None
    ) -> None:
        self._height, self._system, self._level = height, height.system, level
        # `whole` is the cut itself, if the caller knows it to be convex. Then there is nothing to search.
        self._max_vertices, self._convex = max_vertices, whole

    @property
    def exact(self) -> bool:
        """Whether its numbers are fractions."""
        return self._system.exact

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates."""
        return self._system.typical.variables

    @cached_property
    def pieces(self) -> tuple[Polyhedron, ...]:
        """The polyhedra whose union it is, none of them empty. They overlap only where an unknown is 0."""
        if self._single_piece:
            return () if self._single_piece.is_empty else (self._single_piece,)
        return tuple(polyhedron_of(piece, self.variables) for piece in self._search.pieces(self._budget()))

    @cached_property
    def is_empty(self) -> bool:
        """Whether it has no point."""
        return (
            self._single_piece.is_empty if self._single_piece else self._search.first(self._budget()) is None
        )

    @property
    def is_bounded(self) -> bool:
        """Whether it lies in some box. The empty set is bounded."""
        return self.is_empty or bool(finite(self._bounds).all())

    def bounds(self, variables: Iterable[str | int] | None = None) -> Array:
        """How far each variable can range.

        Parameters
        ----------
        variables
            Names or indices; by default all.

        Returns
        -------
        array (variables, 2)
            The least and the greatest value: ±inf if unbounded, NaN if it is empty.
        """
        if variables is None:
            return self._bounds.copy()
        columns = positions(variables, columns_of(self._system.typical), "variable")
        return (
            self._single_piece.bounds()[columns]
            if self._single_piece
            else self._search.bounds(columns, self._budget())
        )

    def volume(self) -> Scalar:
        """The total volume of its pieces."""
        total: Scalar = sum((piece.volume() for piece in self.pieces), one_in_kind(0, self.exact))
        return total

    def contains(self, points: ArrayLike) -> bool | Array:
        """Whether points lie in it. This needs no pieces.

        Parameters
        ----------
        points
            One point, or an array (N, variables).

        Returns
        -------
        bool or array
            An answer for each point.
        """
        rows, is_single = checked_points(points, self._system.typical.variables, self.exact)
        inside = (
            np.asarray(self._convex.contains(rows))
            if self._convex
            else meets(self._system, self._level, rows)
        )
        return bool(inside[0]) if is_single else inside

    @cached_property
    def _search(self) -> OrthantSearch:
        return OrthantSearch(self._system, self._level, self._max_vertices)

    @cached_property
    def _single_piece(self) -> Polyhedron | None:
        """The set, if it is known to be one piece.

        That includes a cut that seems empty only because its level exceeds the height by a rounding error.
        The piece that holds the highest point then stands in for it.
        """
        system, lower = self._system, self._level - LEVEL_ROUNDING
        if self._convex or self.exact or lower <= 0 or self._search.first(self._budget()):
            return self._convex
        if system.is_curved and not system.is_nested:
            return None  # such a system has no height
        if not OrthantSearch(system, lower).first(self._budget()):
            return None  # it is empty by more than rounding
        optimum = self._height.optimum
        if not optimum or not optimum.is_reached or optimum.box is None or optimum.level < lower:
            return None
        node = OrthantSearch(system, optimum.level, self._max_vertices).node(optimum.box)
        return polyhedron_of(node.region, self.variables) if node and not node.undecided.size else None

    @cached_property
    def _bounds(self) -> Array:
        if self._single_piece:
            return self._single_piece.bounds()
        return self._search.bounds(np.arange(len(self.variables)), self._budget())

    def _budget(self) -> VisitBudget:
        return self._height.budget()

    def __reduce__(self) -> tuple[type["PolyhedralUnion"], tuple[object, ...]]:
        return PolyhedralUnion, (self._height, self._level, self._max_vertices, self._convex)

    def __repr__(self) -> str:
        width, known = self._system.shape[1], vars(self).get("pieces")
        pieces = "" if known is None else f": {len(known)} piece{'' if len(known) == 1 else 's'}"
        return f"<Union of polyhedra in {width} variable{'' if width == 1 else 's'}{pieces}>"
