"""The solution when any q measurements may be wrong, and its cuts.

    μ(x) = the (q + 1)-th smallest of the measurements' grades μ_i(a_i · x),  if x meets the crisp equations

With q = 0 this is the membership of the paper.
"""

from collections.abc import Iterable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.errors import InputError
from fuzzylin.geometry.contains import checked_points
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.geometry.quantities import checked_quantity
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import (
    Array,
    Scalar,
    checked_level,
    checked_levels,
    finite,
    frozen,
    one_in_kind,
    whole_number,
)
from fuzzylin.solution.diagnosis.conflict import Conflict, find_conflict, unmet
from fuzzylin.solution.explanation.programs import Piece, piece_of
from fuzzylin.solution.protocol import FuzzySet, Levels, Quantity, solved_alike
from fuzzylin.solution.questions.cuts import cut_at
from fuzzylin.solution.relaxed.estimates import doubts_about_height
from fuzzylin.solution.relaxed.events import possibility
from fuzzylin.solution.relaxed.extremes import furthest_set, relaxed_marginal, relaxed_ranges
from fuzzylin.solution.relaxed.pieces import Pieces
from fuzzylin.syntax.names import positions
from fuzzylin.syntax.questions import Comparison
from fuzzylin.system.model import System, columns_of
from fuzzylin.work.budget import MAX_VERTICES

_BLOCK_CELLS = 1 << 20  # Points are graded in blocks of this many grades, to bound the memory.
_KEPT_CUTS = 64


class RelaxedSolution(FuzzySet):
    """The solution when any `q` measurements may be wrong. `Solution.relaxed` makes one.

    A point's membership ignores the `q` measurements that it meets worst. Crisp equations and bounds always
    hold. A cut is a union of polyhedra, so it may have gaps, which its ranges and marginals span.
    """

    _called = "A RelaxedSolution"

    def __init__(self, strict: FuzzySet, q: int) -> None:
        self._strict, self._q = strict, q
        self._pieces = Pieces(strict.system, q)
        self._cuts: dict[tuple[Scalar, int], RelaxedCut] = {}

    @property
    def system(self) -> System:
        """What was solved, with every measurement."""
        return self._strict.system

    @property
    def strict(self) -> FuzzySet:
        """The solution when no measurement may be wrong."""
        return self._strict

    @property
    def q(self) -> int:
        """How many measurements may be wrong."""
        return self._q

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the answers, such as a search for the outliers that stopped at its limit."""
        pieces = self._pieces
        # The warnings of ratio readings are about the best point, which is that of the highest piece.
        own = self._strict if pieces.whole.crisp or pieces.highest is None else pieces.without(pieces.highest)
        return (*own.warnings, *doubts_about_height(pieces))

    @property
    def is_empty(self) -> bool:
        return self._pieces.highest is None

    @property
    def height(self) -> Scalar:
        top = self._pieces.highest
        height: Scalar = one_in_kind(0, self.exact) if top is None else self._pieces.without(top).height
        return height

    @cached_property
    def best(self) -> Array | None:
        """The best point of the equations without the `outliers`; None if it is empty."""
        top = self._pieces.highest
        return None if top is None else frozen(self._pieces.without(top).best_point())

    @property
    def outliers(self) -> tuple[str, ...]:
        """The measurements that are given up at `best`: as few as reach the height, in the system's order.

        Other sets may do as well. ``Solution.suspects(height, most=q)`` lists them all.
        """
        return tuple(self.equations[row] for row in sorted(self._pieces.highest or ()))

    def membership(self, points: ArrayLike) -> Any:
        rows, is_single = checked_points(points, self.variables, self.exact)
        pieces, step = self._pieces, max(_BLOCK_CELLS // self.shape[0], 1)
        found = np.where(_hard_cut(pieces).contains(rows), *(one_in_kind(end, self.exact) for end in (1, 0)))
        if pieces.most < pieces.removable.sum():  # Otherwise every measurement may be wrong.
            for start in range(0, len(rows), step):
                block = slice(start, start + step)
                grades = self._strict.equation_memberships(rows[block])[:, pieces.removable]
                found[block] *= np.partition(grades, pieces.most, axis=1)[:, pieces.most]
        return found.tolist()[0] if is_single else found

    def equation_memberships(self, points: ArrayLike) -> Array:
        return self._strict.equation_memberships(points)

    def cut(self, level: Scalar, max_vertices: int = MAX_VERTICES) -> "RelaxedCut":
        key = checked_level(level, self.exact), whole_number(max_vertices, "max_vertices", 1)
        if key not in self._cuts:
            if len(self._cuts) >= _KEPT_CUTS:
                self._cuts = {}
            self._cuts[key] = RelaxedCut(self._pieces, *key)
        return self._cuts[key]

    def ranges(self, levels: Levels = (0, 0.5, 1), *, variables: Iterable[str | int] | None = None) -> Array:
        asked = range(self.shape[1]) if variables is None else variables
        columns = positions(asked, columns_of(self.system), "variable")
        return relaxed_ranges(self._pieces, columns, checked_levels(levels, self.exact))

    def _linear_marginal(self, q: Quantity) -> FuzzyNumber:
        quantity, constant = checked_quantity(q, columns_of(self.system), self.exact)
        if self.is_empty and (conflict := self.conflict()):
            raise InputError(
                f"There is no marginal, because the solution is empty even with {self.q:,} "
                f"{_noun('outlier', self.q)}. With none, {unmet(conflict)}."
            )
        return relaxed_marginal(self._pieces, quantity, constant)

    def conflict(self) -> Conflict | None:
        """The conflict that remains without the `outliers`; None at height 1.

        An empty solution has no outliers, so its conflict is that of all the equations.
        """
        return self._conflict

    @cached_property
    def _conflict(self) -> Conflict | None:
        rest = self._pieces.without(self._pieces.highest or frozenset())
        return None if self.height == 1 else find_conflict(rest)

    def _piece(self, level: Scalar, direction: Array | None) -> Piece | None:
        if not self._pieces.reaches(level):
            return None
        pieces = self._pieces
        rows = (
            (pieces.highest or frozenset()) if direction is None else furthest_set(pieces, direction, level)
        )
        piece = piece_of(pieces.without(rows), level)
        return piece and piece.as_part_of(self.shape[0], rows)

    def _solved(self, system: System) -> "RelaxedSolution":
        return RelaxedSolution(solved_alike(self._strict, system), self._q)

    def _possibility(self, event: list[Comparison]) -> Scalar:
        return possibility(self._pieces, event)

    def __reduce__(self) -> tuple[type["RelaxedSolution"], tuple[FuzzySet, int]]:
        return RelaxedSolution, (self._strict, self._q)

    def __repr__(self) -> str:
        rows, columns = self.shape
        size = f"{rows} {_noun('equation', rows)} in {columns} {_noun('unknown', columns)}"
        return f"<Solution of {size}, with up to {self.q} {_noun('outlier', self.q)}>"


class RelaxedCut(Immutable):
    """The points that meet all but a few measurements at a level: a union of polyhedra, which may overlap."""

    _called = "A RelaxedCut"

    def __init__(self, pieces: Pieces, level: Scalar, max_vertices: int) -> None:
        self._pieces, self._level, self._max_vertices = pieces, level, max_vertices

    @property
    def exact(self) -> bool:
        """Whether its numbers are fractions."""
        return self._pieces.system.b.exact

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates."""
        return self._pieces.system.variables

    @cached_property
    def pieces(self) -> tuple[Polyhedron, ...]:
        """The polyhedra whose union it is, none of them empty."""
        families = map(self._pieces.without, self._pieces.of_cut(self._level))
        return tuple(cut_at(family, self._level, self._max_vertices) for family in families)

    @cached_property
    def is_empty(self) -> bool:
        """Whether it has no point."""
        return not self._pieces.reaches(self._level)

    @property
    def is_bounded(self) -> bool:
        """Whether it lies in some box. The empty set is bounded."""
        return self.is_empty or bool(finite(self._bounds).all())

    def bounds(self) -> Array:
        """A row of (least, greatest) per variable: ±inf if unbounded, NaN if it is empty."""
        return self._bounds.copy()

    def contains(self, points: ArrayLike) -> bool | Array:
        """Whether one point lies in it, or an array of answers for rows of points. It needs no pieces.

        Parameters
        ----------
        points
            One point, or an array (N, variables).
        """
        rows, is_single = checked_points(points, self.variables, self.exact)
        pieces = self._pieces
        inside, step = _hard_cut(pieces).contains(rows), max(_BLOCK_CELLS // len(pieces.removable), 1)
        for start in range(0, len(rows), step):
            is_missed = pieces.missed(rows[start : start + step], self._level)[pieces.removable]
            inside[start : start + step] &= is_missed.sum(axis=0) <= pieces.most
        return bool(inside[0]) if is_single else np.asarray(inside)

    @cached_property
    def _bounds(self) -> Array:
        levels = checked_levels(self._level, self.exact)
        return np.asarray(relaxed_ranges(self._pieces, np.arange(len(self.variables)), levels)[0])

    def __repr__(self) -> str:
        width = len(self.variables)
        return f"<Union of polyhedra in {width} {_noun('variable', width)}>"


def _hard_cut(pieces: Pieces) -> Polyhedron:
    """The points that meet the crisp equations and the bounds."""
    return cut_at(pieces.hard, one_in_kind(0, pieces.system.b.exact), MAX_VERTICES)


def _noun(singular: str, count: int) -> str:
    return singular if count == 1 else f"{singular}s"
