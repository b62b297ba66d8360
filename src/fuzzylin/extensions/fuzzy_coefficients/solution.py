"""The solution of a system with fuzzy coefficients.

If its cuts are one family of nested polyhedra, an ordinary `Solution` answers every question for it. That is
so for the united and the tolerable set of a crisp A, and for the united set when the bounds fix the sign of
each unknown that has a fuzzy coefficient. Otherwise `orthants` does the work, and `orthants.conditions`
states the three kinds of set in symbols.
"""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.errors import InputError
from fuzzylin.extensions.fuzzy_coefficients.orthants.conditions import FuzzySystem
from fuzzylin.extensions.fuzzy_coefficients.orthants.conflict import find_conflict
from fuzzylin.extensions.fuzzy_coefficients.orthants.enclosure import enclosure
from fuzzylin.extensions.fuzzy_coefficients.orthants.events import (
    OrthantMarginal,
    strict_possibility,
    with_quantity,
    within,
)
from fuzzylin.extensions.fuzzy_coefficients.orthants.height import HeightSearch, HighestPoint
from fuzzylin.extensions.fuzzy_coefficients.orthants.membership import first_gap, grades, memberships
from fuzzylin.extensions.fuzzy_coefficients.orthants.proofs import furthest_piece
from fuzzylin.extensions.fuzzy_coefficients.orthants.union import PolyhedralUnion
from fuzzylin.geometry.contains import checked_points
from fuzzylin.geometry.quantities import checked_quantity
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import (
    Array,
    Scalar,
    checked_level,
    checked_levels,
    filled,
    frozen,
    in_kind,
    whole_number,
)
from fuzzylin.solution.arguments import RightHandSides
from fuzzylin.solution.diagnosis.conflict import Conflict, unmet
from fuzzylin.solution.explanation.programs import Piece
from fuzzylin.solution.family.bilinear import family_of
from fuzzylin.solution.protocol import FuzzySet, Levels, Quantity, Question, piece_of_cut
from fuzzylin.solution.questions.events import possibility
from fuzzylin.solution.solution import Solution, family_behind
from fuzzylin.syntax.names import positions
from fuzzylin.syntax.output.display import displayed
from fuzzylin.syntax.questions import Comparison
from fuzzylin.system.model import System, columns_of, with_rhs
from fuzzylin.work.budget import MAX_VERTICES
from fuzzylin.work.method import log_method

_KEPT_CUTS = 64  # A cut keeps its search tree, so only so many are remembered.
_MOST_SHOWN = 6
_ONE_LEVEL = "To ask at one level, use cut(level), its contains(points), or ranges(levels)."


class FuzzySystemSolution(FuzzySet):
    """A union of polyhedra for each level. `solve_fuzzy` makes one. It is immutable and lazy.

    If the bounds fix the sign of each unknown that has a fuzzy coefficient, the united set also answers
    `repair`, `suspects`, `relaxed`, `least_squares`, `minimize` and `sweep`, as a `Solution` does.

    Unless `is_nested`, a cut may hold a point that a lower cut lacks. Such a point has no membership.
    """

    _called = "A FuzzySystemSolution"

    def __init__(self, system: FuzzySystem, max_orthants: int) -> None:
        self._system, self._height = system, HeightSearch(system, max_orthants)
        self._cuts: dict[tuple[Scalar, int], PolyhedralUnion] = {}

    @cached_property
    def _convex(self) -> Solution | None:
        """The ordinary solution that answers every question, if there are no orthants to search.

        It takes an object for each fuzzy coefficient, so a large system's `enclosure` must do without it.
        """
        return Solution(family_of(self._system.stated), 1) if is_one_family(self._system) else None

    @property
    def system(self) -> System:
        """What was solved, with its fuzzy coefficients."""
        return self._system.stated

    @property
    def kind(self) -> str:
        """Which set this is: "united", "tolerable" or "controllable"."""
        return self._system.kind

    @property
    def exact(self) -> bool:
        return self._system.exact

    @property
    def shape(self) -> tuple[int, int]:
        return self._system.shape

    @property
    def variables(self) -> tuple[str, ...]:
        return self._system.typical.variables

    @property
    def equations(self) -> tuple[str, ...]:
        return self._system.typical.equations

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the answers. Usually there are none."""
        if self._convex:
            return self._convex.warnings
        if self.is_nested or self._system.is_curved or not (stretches := self._height.growth.undecided):
            return ()
        low, high = displayed(min(stretches)[0]), displayed(max(stretches)[1])
        return (
            f"A cut between the levels {low} and {high} may have points, though it lies above the height.",
        )

    @property
    def is_nested(self) -> bool:
        """Whether the cuts are sure to shrink as the level rises, so that they make a fuzzy set.

        United cuts always are; tolerable ones if A holds only intervals; controllable ones if b does.
        """
        return self._system.is_nested

    @property
    def has_height(self) -> bool:
        """Whether `height`, `best` and `is_empty` have an answer. They always do if `is_nested`."""
        return self.is_nested or not (self._system.is_curved or self._height.growth.level is not None)

    @property
    def is_empty(self) -> bool:
        return self._convex.is_empty if self._convex else self._optimum(self._height, "is_empty") is None

    @property
    def height(self) -> Scalar:
        """The supremum of the membership; 0 if it is empty. In exact mode, a float if it is no fraction."""
        if self._convex:
            return self._convex.height
        optimum = self._optimum(self._height, "height")
        return optimum.height if optimum else self._system.knots[0]

    @property
    def best(self) -> Array | None:
        """A point whose membership is the height, or within 1e-7 of it if none has; None if it is empty."""
        if self._convex:
            return self._convex.best
        optimum = self._optimum(self._height, "best")
        return frozen(optimum.point) if optimum else None

    @property
    def support(self) -> PolyhedralUnion:
        """The cut at level 0."""
        return self.cut(0)

    def membership(self, points: ArrayLike) -> Any:
        if self._convex:
            return self._convex.membership(points)
        rows, is_single = self._points_with_membership(points)
        found = memberships(self._system, rows)
        return found.tolist()[0] if is_single else found

    def equation_memberships(self, points: ArrayLike) -> Array:
        if self._convex:
            return self._convex.equation_memberships(points)
        rows, is_single = self._points_with_membership(points)
        found = grades(self._system, rows)
        return found[0] if is_single else found

    def cut(self, level: Scalar, max_vertices: int = MAX_VERTICES) -> PolyhedralUnion:
        key = checked_level(level, self.exact), whole_number(max_vertices, "max_vertices", 1)
        if key not in self._cuts:
            if len(self._cuts) >= _KEPT_CUTS:
                self._cuts = {}
            self._cuts[key] = PolyhedralUnion(
                self._height, *key, self._convex.cut(*key) if self._convex else None
            )
        return self._cuts[key]

    def ranges(self, levels: Levels = (0, 0.5, 1), *, variables: Iterable[str | int] | None = None) -> Array:
        if self._convex:
            return self._convex.ranges(levels, variables=variables)
        log_method("ranges", "by branch and bound on the signs", "some coefficients are fuzzy")
        columns = None if variables is None else self._columns(variables)
        found = [self.cut(level).bounds(columns) for level in checked_levels(levels, self.exact).tolist()]
        return np.stack(found) if found else filled((0, len(self._columns(columns)), 2), 0, self.exact)

    def enclosure(
        self, levels: Levels = (0, 0.5, 1), *, variables: Iterable[str | int] | None = None
    ) -> Array:
        """An outer bound on `ranges`, in polynomial time. It is rounded outward, so it surely holds them.

        Parameters
        ----------
        levels
            One level or several, each in [0, 1].
        variables
            Names or indices; by default all.

        Returns
        -------
        array (levels, variables, 2)
            A low and a high value; NaN where the cut is proved empty. A box may hold no solution.

        Raises
        ------
        InputError
            If there are fewer equations and bounded unknowns than unknowns.
        NumericalError
            If the matrix is not strongly regular at a level, as Hansen, Bliek and Rohn's method needs.

        Examples
        --------
        >>> from fuzzylin import solve_fuzzy
        >>> solve_fuzzy([[(1, 2, 4)]], [(4, 6, 8)]).enclosure([0]).round(9)
        array([[[1., 8.]]])
        """
        if not self.can("enclosure"):
            self._refuse_question("enclosure")
        log_method("enclosure", "by Hansen, Bliek and Rohn's formula", "it needs no search over signs")
        columns = self._columns(variables)
        found = [enclosure(self._system, at)[columns] for at in checked_levels(levels, self.exact).tolist()]
        return np.stack(found) if found else filled((0, len(columns), 2), 0, self.exact)

    def _linear_marginal(self, q: Quantity) -> FuzzyNumber:
        if self._convex:
            return self._convex.marginal(q)
        quantity, constant = checked_quantity(q, columns_of(self._system.typical), self.exact)
        if self._optimum(self._height, "A marginal") is None:
            conflict = self._found_conflict()
            raise InputError(f"The solution is empty, so it has no marginals: {unmet(conflict)}.")
        if quantity.ndim == 1:  # it is a single unknown, given by its index
            ranges = OrthantMarginal(self._height, int(quantity[0]))
        else:
            extended = with_quantity(self._system, quantity, constant)
            ranges = OrthantMarginal(self._search_for(extended), extended.shape[1] - 1)
        if (level := ranges.growing_level()) is not None:
            self._refuse(
                "This marginal", f"its range at level {displayed(level)} has points that a lower cut lacks"
            )
        return ranges.number(self.height)

    def conflict(self) -> Conflict | None:
        return self._convex.conflict() if self._convex else self._conflict

    def with_rhs(self, b: RightHandSides) -> "FuzzySystemSolution":
        return self._solved(with_rhs(self.system, b))

    @cached_property
    def _conflict(self) -> Conflict | None:
        optimum = self._optimum(self._height, "A conflict")
        return None if optimum and optimum.height == 1 else self._found_conflict()

    def _found_conflict(self) -> Conflict:
        found = self._height.answer(find_conflict)
        return replace(found, weights=frozen(in_kind(found.weights, self.exact)))

    def _piece(self, level: Scalar, direction: Array | None) -> Piece | None:
        if self._convex:
            return piece_of_cut(self._convex, level, direction)
        return furthest_piece(self._system, self.cut(level), level, direction)

    def _solved(self, system: System) -> "FuzzySystemSolution":
        from fuzzylin.extensions.fuzzy_coefficients.solve import solve_fuzzy

        return solve_fuzzy(system, kind=self.kind, exact=self.exact, max_orthants=self._height.max_orthants)

    def _possibility(self, event: list[Comparison]) -> Scalar:
        if self._convex:
            return possibility(family_behind(self._convex), event)
        optimum = self._optimum(
            self._search_for(within(self._system, event)), "The possibility of this event"
        )
        if optimum is None or optimum.height == 0:
            return self._system.knots[0]
        level = optimum.height
        if any(part.relation in ("<", ">") for part in event):
            level = self._height.answer(
                lambda own: strict_possibility(own, event, optimum.height, optimum.point)
            )
        return level if self.exact else float(level)

    @property
    def _delegate(self) -> Solution | None:
        return self._convex

    def _obstacle(self, question: Question) -> str | None:
        if question == "enclosure":
            return "it has ratio readings" if self._system.typical.ratio_readings else None
        if question in ("rank", "case", "general"):
            return "that belongs to a crisp A. Use solve"
        if self._convex or question == "with_rhs":
            return None
        if self.kind != "united":
            return f"it is the {self.kind} set. Only the united set answers that"
        return "some unknowns with fuzzy coefficients may take either sign. Give bounds that fix their signs"

    def _search_for(self, system: FuzzySystem) -> HeightSearch:
        return HeightSearch(system, self._height.max_orthants)

    def _columns(self, variables: Iterable[str | int] | None) -> list[int]:
        if variables is None:
            return list(range(self.shape[1]))
        return [int(at) for at in positions(variables, columns_of(self._system.typical), "variable")]

    def _optimum(self, height: HeightSearch, what: str) -> HighestPoint | None:
        """The highest point. If the cuts do not define one, the error says that `what` is not defined."""
        self._refuse_if_undecidable(what)
        if (level := height.growth.level) is not None:
            self._refuse(
                what, f"each point of the cut at level {displayed(level)} is missing from some lower cut"
            )
        return height.optimum

    def _points_with_membership(self, points: ArrayLike) -> tuple[Array, bool]:
        """The points as rows, and whether just one was given. A point with no membership is refused."""
        rows, is_single = checked_points(points, self.variables, self.exact)
        self._refuse_if_undecidable("membership")
        if not self.is_nested and (gap := first_gap(self._system, rows)):
            point = "this point" if len(rows) == 1 else f"the point {_shown(rows[gap[0]])}"
            lacking, holding = map(displayed, gap[1:])
            self._refuse("membership", f"{point} is in the cut at level {holding} but not at level {lacking}")
        return rows, is_single

    def _refuse(self, what: str, fact: str) -> NoReturn:
        raise InputError(
            f"{what} is not defined here: {fact}. The cuts of this {self.kind} set are not nested, because "
            f"they grow as {'A' if self.kind == 'tolerable' else 'b'} narrows. {_ONE_LEVEL}"
        )

    def _refuse_if_undecidable(self, what: str) -> None:
        if not self.is_nested and self._system.is_curved:
            raise InputError(
                f"{what} is defined only where cuts are nested. Those of this {self.kind} set need not be, "
                f"and with curved sides that cannot be decided. Give the numbers piecewise. {_ONE_LEVEL}"
            )

    def __reduce__(self) -> tuple[type["FuzzySystemSolution"], tuple[FuzzySystem, int]]:
        return FuzzySystemSolution, (self._system, self._height.max_orthants)

    def __repr__(self) -> str:
        (rows, columns), count = self.shape, len(self._system.numbers)
        size = f"{rows} equation{'' if rows == 1 else 's'} in {columns} unknown{'' if columns == 1 else 's'}"
        fuzzy = f"{count} fuzzy coefficient{'' if count == 1 else 's'}"
        return f"<{self.kind.capitalize()} solution of {size}, with {fuzzy}>"


def is_one_family(system: FuzzySystem) -> bool:
    """Whether the cuts are one family of nested polyhedra, so that there are no orthants to search."""
    if not len(system.numbers):
        return system.kind != "controllable"
    low, high = system.bounds[np.unique(system.columns)].T
    return system.kind == "united" and bool(((low >= 0) | (high <= 0)).all())


def _shown(point: Array) -> str:
    shown = [displayed(value) for value in point[:_MOST_SHOWN].tolist()]
    if len(point) > _MOST_SHOWN:
        shown.append("…")
    return f"({', '.join(shown)})"
