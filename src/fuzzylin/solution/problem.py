"""The family of cuts of A x = b with a crisp A: its rows, its height, and the programs over its cuts.

    cut(α) = { x : lower b(α) ≤ A x ≤ upper b(α), within the bounds }

`method_for_height` at the foot of this file chooses the method for the height, as the table in
`solution/__init__.py` describes. A system with ratio readings or fuzzy coefficients is a
`family.bilinear.BilinearFamily` instead.
"""

from bisect import bisect_right
from collections.abc import Callable
from functools import cached_property, partial
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import Matrix
from fuzzylin.engines.linalg.rank import is_close_call
from fuzzylin.engines.linalg.rational import product
from fuzzylin.engines.lp.programs import LevelSolver, Maximizer
from fuzzylin.engines.lp.sides import MaxLevel, unverified
from fuzzylin.errors import NumericalError, TooLargeError
from fuzzylin.geometry.fallback import (
    floats_or_fractions,
    fractions_if,
    is_cheap_in_fractions,
    is_possible_in_fractions,
)
from fuzzylin.geometry.far_sides import has_same_crisp_rank, reaches_far
from fuzzylin.geometry.optimization.interior import sides_of_moving_rows
from fuzzylin.numbers.base import ends_at
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, fraction
from fuzzylin.solution.family.interface import Family, Linearisation, Section
from fuzzylin.solution.paper.general import SweptPolytope, swept_polytope
from fuzzylin.solution.paper.membership import grades, memberships
from fuzzylin.solution.paper.overdetermined import (
    IntersectionPoints,
    intersection_points,
    suits_vertex_method,
)
from fuzzylin.solution.paper.square import Parallelepiped
from fuzzylin.solution.paper.underdetermined import closed_form
from fuzzylin.solution.questions.height import find_height, is_one_program
from fuzzylin.solution.rows import rows_of_system, with_noise_as_zero
from fuzzylin.system.model import System, changed, in_arithmetic, without_ratios
from fuzzylin.tolerances import LEVEL_ROUNDING, NOISY_HEIGHT
from fuzzylin.work.method import Method

if TYPE_CHECKING:
    from fuzzylin.engines.lp.highs.model import WarmStart

Answer = TypeVar("Answer")


class Problem(Family):
    """A system with a crisp A, in floats or in fractions. `basis` is that of A, if it is already known."""

    def __init__(self, system: System, basis: Basis | None = None) -> None:
        system = without_ratios(system, "this question")
        super().__init__(system if basis else with_noise_as_zero(system))
        self._equations, self.rows = rows_of_system(self.system, basis)
        self.column = self.rows.column
        self._maximizers: dict[Scalar, Maximizer] = {}
        self.warm_start: WarmStart | None = None
        """A basis from which `optimum` starts. Afterwards it is the one that `optimum` ended in."""

    # What every family offers.

    @property
    def crisp(self) -> "Problem":
        return self

    @cached_property
    def level(self) -> Scalar:
        return floats_or_fractions(
            "height",
            lambda: method_for_height(self).logged("height")(self),
            self._in_fractions_for_height,
            lambda exact: float(exact.optimum.level),
        )

    @property
    def certificates(self) -> list[Section]:
        return [self.section(self.height)]

    @property
    def rank(self) -> int:
        return self.basis.rank

    @property
    def warnings(self) -> tuple[str, ...]:
        doubts = []
        if is_close_call(self.basis):
            doubts.append(
                f"The rank ({self.rank}) is a close call: rounding in A could change it, and the answer with "
                "it. Exact mode (exact=True, --exact) settles it."
            )
        return (*doubts, *self.noise_warnings)

    @property
    def noise_warnings(self) -> tuple[str, ...]:
        """A warning if rounding may have moved the height noticeably."""
        if self.noise <= NOISY_HEIGHT:
            return ()
        return (
            f"Rounding could change the height by up to {min(self.noise, 1):.1g}: the values are too large "
            "for their spreads. Subtract a typical value, or use exact mode (exact=True, --exact).",
        )

    def best_point(self) -> Array:
        from fuzzylin.solution.questions.best import best_point

        return best_point(self)

    def section(self, level: Scalar) -> Section:
        return Section(self, level, np.arange(self.system.shape[0]))

    def linearised(self, point: Array) -> Linearisation:
        return Linearisation(self, filled(self.system.shape[0], 0, self.exact))

    def values(self, points: Array) -> Array:
        return np.asarray(product(self._equations.matrix, points.T))

    def grades(self, points: Array) -> Array:
        return grades(self._equations, points)

    def memberships(self, points: Array) -> Array:
        return memberships(self.rows, points)

    def of(self, system: System) -> "Problem":
        return Problem(system, self.known_basis if system.A is self.system.A else None)

    # The structure of A, the paper's methods, and the linear program of the height.

    @property
    def basis(self) -> Basis:
        """The basis of A, without the bounds."""
        return self._equations.bands.basis

    @property
    def known_basis(self) -> Basis | None:
        """The basis, if the work of finding it has been done."""
        return self._equations.bands.known_basis

    @property
    def box(self) -> Basis | None:
        """The basis, if the rows are independent and there are no bounds. Then A x can fill the box b."""
        return self.rows.bands.box if self.rows is self._equations else None

    @cached_property
    def closed_form(self) -> Parallelepiped | None:
        """The solution by sections 3 and 4 of the paper, if the rows are independent and have no bounds."""
        return closed_form(self.box, self.column) if self.box else None

    @cached_property
    def intersection_points(self) -> IntersectionPoints | None:
        """The solution by section 5 of the paper, if the system is small and its columns are independent."""
        matrix = self.rows.matrix
        return intersection_points(matrix, self.column) if isinstance(matrix, np.ndarray) else None

    @property
    def has_intersection_points(self) -> bool:
        """Whether the work of finding them has been done."""
        return vars(self).get("intersection_points") is not None

    @cached_property
    def vertex_method(self) -> IntersectionPoints | SweptPolytope | None:
        """The solution of a small system by the paper's vertex method: on A, or as in section 6 on L."""
        matrix = self.rows.matrix
        if self.intersection_points:
            return self.intersection_points
        # The size is tested first, so that a larger system does not pay for finding its rank.
        if isinstance(matrix, np.ndarray) and suits_vertex_method(self.column, min(matrix.shape)):
            return swept_polytope(self.basis, self.column)
        return None

    @cached_property
    def optimum(self) -> MaxLevel:
        """The answer of the height's linear program, in the frame of the rows."""
        solver = LevelSolver(self.warm_start)
        found = find_height(self.rows.bands.frame, self.column, solver)
        self.warm_start = solver.warm_start
        return self.checked_for_noise(found)

    def checked_for_noise(self, found: MaxLevel) -> MaxLevel:
        """The height as found. It fails its check if rounding could move it by 1 and fractions can help."""
        if self._noise_of(found) >= 1 and self._in_fractions_for_height():
            raise unverified()
        return found

    @cached_property
    def noise(self) -> float:
        """How far rounding may have moved the height. It is 0 if no program in floats has given one."""
        try:
            return 0.0 if self.exact or self.box or self.vertex_method else self._noise_of(self.optimum)
        except (NumericalError, TooLargeError):
            return 0.0

    def _noise_of(self, found: MaxLevel) -> float:
        # A height that has underflowed to 0 between two distant Gaussians stays 0 whatever the rounding.
        is_sure = found.level < 0 or (found.level == 0 and bool(self.column.curved_rows))
        return 0.0 if is_sure else float(found.noise)

    # The same problem in fractions.

    def answer(
        self,
        question: str,
        by: Method[Callable[..., Answer]],
        rationals: Callable[..., Answer],
        *asked: object,
    ) -> Answer:
        """The answer of the method `by`. If that fails its checks on a small problem, that of `rationals`.

        Both are called with this problem and with whatever was `asked`. `rationals` puts the question to
        the problem in fractions, and rounds the answer.
        """
        in_floats = partial(by.logged(question), self, *asked)
        return floats_or_fractions(
            question, in_floats, lambda: self.in_fractions, lambda _: rationals(self, *asked)
        )

    @cached_property
    def reaches_far(self) -> bool:
        """Whether it is small, and its cuts run out so far that floats would lose their small features."""
        if not is_cheap_in_fractions(self.rows.matrix) or self.column.curved_rows:
            return False
        if self.box or self.vertex_method or self.is_empty:
            return False
        exact = fractions_if(
            lambda: reaches_far(self.maximizer(0.0).sides, self.optimum.point), lambda: self.in_fractions
        )
        return exact is not None

    @cached_property
    def in_fractions(self) -> "Problem | None":
        """The same problem in fractions, if it is small and has the same height and rank there.

        They can differ, because fractions take the last digits of the data at face value.
        """
        exact = self._in_fractions_unchecked
        if (
            not exact
            or exact.is_empty != self.is_empty
            or abs(float(exact.height) - self.height) > LEVEL_ROUNDING + min(self.noise, NOISY_HEIGHT)
        ):
            return None
        return exact if exact.basis.rank == self.basis.rank else None

    def level_in_fractions(self, level: Scalar) -> Scalar:
        """A level up to the height, as a level of the problem in fractions."""
        assert self.in_fractions
        return (
            self.in_fractions.height
            if level == self.height
            else min(fraction(level), self.in_fractions.height)
        )

    @cached_property
    def _in_fractions_unchecked(self) -> "Problem | None":
        """The problem in fractions, if it is small. Its height and its rank have not been compared."""
        if self.exact or self.column.curved_rows or not is_possible_in_fractions(self.rows.matrix):
            return None
        exact = Problem(in_arithmetic(self.system, True))
        return exact if has_same_crisp_rank(self.rows.bands, exact.rows.bands) else None

    def _in_fractions_for_height(self) -> "Problem | None":
        """The same, when floats have no height to compare. None if its crisp equations clash, as rounding
        alone may make them do.
        """
        exact = self._in_fractions_unchecked
        return exact if exact and exact.optimum.level > -np.inf else None

    # Programs over the cuts. A knot is a level at which some side bends.

    def knot_below(self, level: Scalar) -> Scalar:
        """The lower end of the range of levels around this one over which every side is straight."""
        knots = self.column.knots
        return level if self.column.curved_rows else knots[bisect_right(knots[:-1], level) - 1]

    def maximizer(self, knot: Scalar) -> Maximizer:
        """The program over the cuts from a knot up to the next. Its own levels count from 0 at that knot.

        With curved sides, every level is a knot of its own. A side that the point of the height passes by a
        rounding is moved out to it, so that no cut up to the height is empty.
        """
        if knot in self._maximizers:
            return self._maximizers[knot]
        column, frame, point = self.column, self.rows.bands.frame, self.optimum.point
        if column.curved_rows:
            return Maximizer(sides_of_moving_rows(frame, *column.cut(knot)).widened_to_contain(point, 0))
        above = column.knots[column.knots.index(knot) + 1]
        sides = sides_of_moving_rows(frame, *column.cut(knot), self._slopes(knot, above))
        self._maximizers[knot] = Maximizer(sides.widened_to_contain(point, min(above, self.height) - knot))
        return self._maximizers[knot]

    def _slopes(self, below: Scalar, above: Scalar) -> Array:
        """How fast each lower and each upper side moves inward between two neighbouring knots."""
        slopes = self.column.spreads.copy()
        for row, number in self.column.shaped.items():
            ends = zip(ends_at(number, below), ends_at(number, above), strict=True)
            for side, (start, end) in enumerate(ends):
                slopes[side, row] = abs(end - start) / (above - below) if abs(start) < np.inf else 0 * below
        return slopes

    def __reduce__(self) -> tuple[type["Problem"], tuple[System, Basis | None]]:
        # What has been computed is quickly found again, and HiGHS's models do not pickle.
        basis = self.known_basis
        return Problem, (self.system, basis if basis and basis.is_given else None)


def crisp_problem(
    system: System, matrix: Matrix, column: FuzzyColumn, equations: tuple[str, ...] | None = None
) -> Problem:
    """The problem `matrix` @ x = `column`, with the unknowns, the bounds and the arithmetic of a system."""
    return Problem(
        changed(system, matrix=matrix, rhs=column, equations=equations, ratios=None, fuzzy_coefficients={})
    )


def method_for_height(problem: Problem) -> Method[Callable[[Problem], Scalar]]:
    """The first method that fits. `--verbose` prints the name of its function, and the reason."""
    if problem.box:
        return Method(by_the_papers_closed_form, "the rows are independent, and there are no bounds")
    if problem.intersection_points:
        return Method(by_the_papers_vertex_method, "the system is small, and all its sides slope")
    if problem.vertex_method:
        return Method(by_the_papers_vertex_method, "L y = b is small, and all its sides slope")
    if is_one_program(problem.column):
        return Method(by_one_linear_program, "the sides that move are all straight, or all Gaussian")
    return Method(by_a_descent_through_the_levels, "some sides are bent or curved")


def by_the_papers_closed_form(problem: Problem) -> Scalar:
    assert problem.closed_form
    return problem.closed_form.height


def by_the_papers_vertex_method(problem: Problem) -> Scalar:
    assert problem.vertex_method
    return problem.vertex_method.height


# `find_height` runs both of these, because the diagnoses need them for parts of a system too.


def by_one_linear_program(problem: Problem) -> Scalar:
    return problem.optimum.level


def by_a_descent_through_the_levels(problem: Problem) -> Scalar:
    return problem.optimum.level
