"""`solve`, and the solution that it returns. Each question is answered in a file of its own."""

import reprlib
from collections.abc import Iterable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from fuzzylin.errors import InputError
from fuzzylin.geometry.contains import checked_points
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.geometry.quantities import checked_quantity
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, checked_level, checked_levels, frozen, whole_number
from fuzzylin.solution.arguments import Bounds, Coefficients, RightHandSides, crisp_system, given_system
from fuzzylin.solution.diagnosis.conflict import Conflict, find_conflict, unmet
from fuzzylin.solution.diagnosis.least_squares import LeastSquares, find_least_squares
from fuzzylin.solution.diagnosis.repair import Repair, find_repair
from fuzzylin.solution.diagnosis.suspects import Suspects, find_suspects
from fuzzylin.solution.diagnosis.variants import is_measurement
from fuzzylin.solution.explanation.programs import Piece, piece_of
from fuzzylin.solution.family.bilinear import family_of
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.family.questions import marginals, ranges, ranges_on_cluster
from fuzzylin.solution.paper.general import General
from fuzzylin.solution.paper.linear_grades import OnePoint
from fuzzylin.solution.problem import Problem
from fuzzylin.solution.protocol import FuzzySet, Levels, Quantity, Question
from fuzzylin.solution.questions.compromise import Compromise, find_compromise
from fuzzylin.solution.questions.cuts import cut_at
from fuzzylin.solution.questions.events import possibility
from fuzzylin.solution.relaxed.solution import RelaxedSolution
from fuzzylin.syntax.names import positions
from fuzzylin.syntax.questions import Comparison
from fuzzylin.system.model import System, columns_of, in_arithmetic, with_rhs
from fuzzylin.work.budget import MAX_VERTICES

if TYPE_CHECKING:
    from distributed import Client

    from fuzzylin.solution.sweep.sweep import Sweep

_KEPT = 64  # This many cuts, and as many tables of ranges, are remembered.
_FEW_EQUATIONS = 100  # Up to this many, `repr` may wait for the best point.


def solve(
    A: Coefficients | System,
    b: RightHandSides | None = None,
    *,
    variables: Iterable[str] | None = None,
    equations: Iterable[str] | None = None,
    bounds: Bounds | None = None,
    exact: bool = False,
    workers: int = 1,
) -> "Solution":
    """The fuzzy set of vectors x with membership min_i μ_i(a_i · x).

    Parameters
    ----------
    A
        An array, a SciPy sparse matrix, or a DataFrame, whose labels become the names. Or a `System`,
        which brings its own `b`, names and bounds, and may have readings of ratios.
    b
        An entry per equation: a number, (low, high), (low, peak, high), four corners, a `FuzzyNumber`, or
        text such as ``"10 ± 2"``. Or an array with one to four columns.
    variables, equations
        Names; by default x1… and eq1….
    bounds
        One (low, high) for all variables, or one each. None and inf are open. Without it they are free.
    exact
        Whether to answer in fractions. A float is read as its shortest decimal. With ratio readings the
        height may be irrational, and is then given as a float.
    workers
        The threads that share the ranges and the marginals.

    Returns
    -------
    Solution
        It computes each part when first asked. Equations that conflict give an empty one, not an error.

    Raises
    ------
    InputError
        If the shapes differ, a number is not valid, a name repeats or a coefficient is fuzzy; or if exact
        mode meets a curved side.

    Examples
    --------
    >>> X = solve([[1, 1], [1, -1]], [(2, 3, 5), (0, 1, 2)], variables=["x", "y"])
    >>> X.best
    array([2., 1.])
    >>> X.marginal("x")
    triangular(1, 2, 3.5)
    """
    system = crisp_system(given_system(A, b, variables, equations, bounds))
    return Solution(family_of(in_arithmetic(system, bool(exact))), whole_number(workers, "workers", 1))


class Solution(FuzzySet):
    """A fuzzy set of vectors: a polyhedron for each level. `solve` makes one.

    It is immutable. Each part is computed when first asked for. `FuzzySet` documents the questions that
    every kind of solution answers.
    """

    _called = "A Solution"

    def __init__(self, problem: Family, workers: int) -> None:
        self._problem, self._workers = problem, workers
        self._cuts: dict[tuple[Scalar, int], Polyhedron] = {}
        self._ranges: dict[tuple[tuple[Scalar, ...], bytes], Array] = {}
        self._suspects: dict[tuple[Scalar, int, bytes], list[Suspects]] = {}
        self._repairs: dict[str, Repair] = {}
        self._marginals: dict[int, FuzzyNumber] = {}

    @property
    def system(self) -> System:
        """What was solved."""
        return self._problem.system

    @property
    def is_convex(self) -> bool:
        return True

    @property
    def rank(self) -> int:
        """The rank of `A`, whatever the units of its rows and columns."""
        return self._problem.rank

    @property
    def case(self) -> str:
        """Of full rank: "square", "underdetermined" or "overdetermined". Otherwise "rank-deficient"."""
        rows, columns = self.shape
        if self.rank < min(rows, columns):
            return "rank-deficient"
        return "square" if rows == columns else "underdetermined" if rows < columns else "overdetermined"

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the answers, such as rounding, or assays of a stream that has no flow."""
        return self._problem.warnings

    @property
    def is_empty(self) -> bool:
        """Whether the closed support is empty. Bands that only touch are not empty, and have height 0."""
        return self._problem.is_empty

    @property
    def height(self) -> Scalar:
        """The largest membership of any point; 0 if it is empty."""
        height: Scalar = self._problem.height
        return height

    @cached_property
    def best(self) -> Array | None:
        """A point whose membership is the height; None if it is empty.

        Ties go to the leximin point: raise the worst equation, then the next worst, and so on. Then the
        free variables go to 0 if they may, and the point goes to the middle of any wide cores.
        """
        return None if self.is_empty else frozen(self._problem.best_point())

    @cached_property
    def general(self) -> General:
        """The paper's form: leading and free variables, the null space, and the generators."""
        return General(self._crisp("general").basis, self.system.b)

    @property
    def support(self) -> Polyhedron:
        """The cut at level 0."""
        return self.cut(0)

    def membership(self, points: ArrayLike) -> Any:
        if self._one_point and (grade := self._one_point.membership(points)) is not None:
            return grade
        rows, is_single = checked_points(points, self.variables, self.exact)
        found = self._problem.memberships(rows)
        return found.tolist()[0] if is_single else found

    def equation_memberships(self, points: ArrayLike) -> Array:
        rows, is_single = checked_points(points, self.variables, self.exact)
        found = self._problem.grades(rows).T
        return found[0] if is_single else found

    def cut(self, level: Scalar, max_vertices: int = MAX_VERTICES) -> Polyhedron:
        key = checked_level(level, self.exact), whole_number(max_vertices, "max_vertices", 1)
        if key not in self._cuts:
            if len(self._cuts) >= _KEPT:
                self._cuts = {}
            self._cuts[key] = cut_at(self._problem, *key)
        return self._cuts[key]

    def ranges(
        self,
        levels: Levels = (0, 0.5, 1),
        *,
        variables: Iterable[str | int] | None = None,
        workers: int | None = None,
        client: "Client | None" = None,
    ) -> Array:
        """How far each variable can range.

        Parameters
        ----------
        levels
            One level or several, each in [0, 1].
        variables
            Names or indices; by default all.
        workers, client
            The threads that share the work, or a Dask client whose workers do.

        Returns
        -------
        array (levels, variables, 2)
            The least and the greatest value: ±inf if unbounded, and NaN above the height.

        Examples
        --------
        >>> solve([[2]], [(0, 2, 6)]).ranges([0.5])
        array([[[0.5, 2. ]]])
        """
        checked, threads = checked_levels(levels, self.exact), self._threads(workers)
        if client is not None and not hasattr(client, "nthreads"):
            raise InputError(f"client: expected a dask.distributed.Client, got {reprlib.repr(client)}.")
        columns = np.arange(self.shape[1]) if variables is None else self._positions(variables)
        # Only the very same question is answered from memory, so that no digit depends on earlier questions.
        key = tuple(checked.tolist()), columns.tobytes()
        found = self._ranges.get(key)
        if found is None:
            if client is None:
                found = ranges(self._problem, columns, checked, threads)
            else:
                found = ranges_on_cluster(self._problem, columns, checked, client)
            self._ranges = ({} if len(self._ranges) >= _KEPT else self._ranges) | {key: found}
        return found.copy()

    def _linear_marginal(self, q: Quantity) -> FuzzyNumber:
        quantity, constant = checked_quantity(q, columns_of(self.system), self.exact)
        if quantity.ndim == 1:
            return self._marginals_of(quantity, 1)[0]
        self._refuse_if_empty()
        number = marginals(self._problem, quantity)[0]
        return number + constant if constant else number

    def marginals(self, *, workers: int | None = None) -> dict[str, FuzzyNumber]:
        """The fuzzy number of each variable, by name.

        Parameters
        ----------
        workers
            The threads that share the work.
        """
        numbers = self._marginals_of(np.arange(self.shape[1]), self._threads(workers))
        return dict(zip(self.variables, numbers, strict=True))

    def conflict(self) -> Conflict | None:
        return self._conflict

    def repair(self, about: Literal["core", "middle"] = "core") -> Repair:
        """The least stretch of the spreads that leaves a solution, and the least shifts to height 1.

        Parameters
        ----------
        about
            "core" stretches each number's sides away from its core. "middle" stretches its support about
            the middle, so that intervals give way too.

        Raises
        ------
        InputError
            If `about` is neither.

        Examples
        --------
        >>> solve([[1], [1]], [(0, 2), (4, 6)], exact=True).repair(about="middle").factor
        Fraction(2, 1)
        """
        if not isinstance(about, str) or about not in ("core", "middle"):
            raise InputError(f"about: expected 'core' or 'middle', got {reprlib.repr(about)}.")
        if about not in self._repairs:
            self._repairs[about] = find_repair(self._problem, about)
        return self._repairs[about]

    def suspects(
        self, level: Scalar = 0, *, most: int = 3, among: Iterable[str | int] | str | None = None
    ) -> list[Suspects]:
        """All the smallest sets of measurements whose removal leaves a point in the cut at `level`.

        Parameters
        ----------
        level
            The agreement that is asked for. Gaussians always agree at 0; exp(−z²/2) asks that they do
            within z standard deviations.
        most
            The largest set to look for.
        among
            The equations that may be suspected, by name or index. By default, all but the crisp equalities
            and crisp one-sided inequalities. Name a balance to look for a leak.

        Returns
        -------
        list of Suspects
            The one that leaves the greatest height first. One empty set if none need go; no set if more
            than `most` must.

        Raises
        ------
        TooLargeError
            If the search passes its limit before it finds any set.

        Warns
        -----
        UserWarning
            If it passes its limit later. The sets are then the smallest that it found.

        Examples
        --------
        >>> (found,) = solve([[1], [1], [1]], ["10 ± 1", "10 ± 2", "20 ± 1"]).suspects()
        >>> found.equations, found.implied["eq3"]
        (('eq3',), triangular(9, 10, 11))
        """
        level, most = checked_level(level, self.exact), whole_number(most, "most", 0)
        removable = is_measurement(self.system)
        if among is not None:
            places = {name: row for row, name in enumerate(self.equations)}
            removable = np.isin(np.arange(len(places)), positions(among, places, "equation"))
        key = level, most, removable.tobytes()
        if key not in self._suspects:
            self._suspects[key] = find_suspects(self._problem, level, most, removable)
        return list(self._suspects[key])

    def relaxed(self, q: int) -> RelaxedSolution:
        """The solution when any `q` measurements may be wrong: membership ignores the `q` worst.

        Parameters
        ----------
        q
            How many measurements may be given up. Crisp equations and bounds never are.

        Raises
        ------
        InputError
            If `q` is not a whole number of at least 0.

        Examples
        --------
        >>> R = solve([[1], [1], [1]], ["10 ± 1", "10 ± 2", "20 ± 1"]).relaxed(1)
        >>> R.height, R.best, R.outliers
        (1.0, array([10.]), ('eq3',))
        """
        return RelaxedSolution(self, whole_number(q, "q", 0))

    def least_squares(self) -> LeastSquares:
        """Weighted least squares under the crisp equations and the bounds.

        A Gaussian has its own mean and standard deviation. Any other number is read at the middle of its
        core, with the standard deviation of its membership curve: t/√6 for a triangle of ±t, and t/√3 for
        an interval. A one-sided number costs nothing within its core.

        Raises
        ------
        InputError
            If no point meets the crisp equations and the bounds.

        Examples
        --------
        >>> fit = solve([[1], [1]], ["10 ± 1", "13 ± 2"], exact=True).least_squares()
        >>> fit.point[0], fit.chi_squared, fit.degrees_of_freedom
        (Fraction(53, 5), Fraction(54, 5), 1)
        """
        return self._least_squares

    def minimize(self, q: Quantity | None = None) -> Compromise:
        """Werners' compromise between a low value of a quantity and a high membership.

        The wish for a low value is 0 at the least value at the height, and 1 at the least at level 0. The
        answer meets that wish and the equations to the highest common `level`.

        Parameters
        ----------
        q
            As for `marginal`. By default the system's objective, with its constant.

        Examples
        --------
        >>> found = solve([[1]], [(2, 4, 5)]).minimize("x1")
        >>> found.value, found.level
        (3.0, 0.5)
        """
        return find_compromise(self._problem, q, -1)

    def maximize(self, q: Quantity | None = None) -> Compromise:
        """The same compromise for a high value.

        Parameters
        ----------
        q
            As for `minimize`.
        """
        return find_compromise(self._problem, q, 1)

    def sweep(self, bs: Array | Iterable[RightHandSides]) -> "Sweep":
        """The solutions for many right-hand sides, far sooner than from `with_rhs` for each.

        Parameters
        ----------
        bs
            An array (N, equations, 1 to 4), or a sequence of anything that `with_rhs` takes.

        Examples
        --------
        >>> solve([[1], [1]], [0, 0]).sweep([["1 ± 1", "2 ± 1"], ["1 ± 1", "4 ± 1"]]).heights
        array([0.5, 0. ])
        """
        from fuzzylin.solution.sweep.logs import checked_log
        from fuzzylin.solution.sweep.sweep import Sweep

        return Sweep(self._problem, checked_log(self.system, bs))

    def with_rhs(self, b: RightHandSides) -> "Solution":
        """The solution for new right-hand sides. It reuses the checks and the factorisation of `A`.

        Parameters
        ----------
        b
            As for `solve`.
        """
        return Solution(self._problem.of(with_rhs(self.system, b)), self._workers)

    @cached_property
    def _one_point(self) -> OnePoint | None:
        return OnePoint(self._problem.crisp.rows) if self._problem.crisp else None

    @cached_property
    def _conflict(self) -> Conflict | None:
        return None if self.height == 1 else find_conflict(self._problem)

    @cached_property
    def _least_squares(self) -> LeastSquares:
        return find_least_squares(self.system)

    def _piece(self, level: Scalar, direction: Array | None) -> Piece | None:
        return piece_of(self._problem, level)

    def _solved(self, system: System) -> "Solution":
        return Solution(family_of(system), self._workers)

    def _possibility(self, event: list[Comparison]) -> Scalar:
        return possibility(self._problem, event)

    def _obstacle(self, question: Question) -> str | None:
        if question == "general" and not self._problem.crisp:
            return "the paper's general form needs a crisp A, and here fuzzy numbers multiply the unknowns"
        return None

    def _crisp(self, question: Question) -> Problem:
        """The problem behind it, for a question that needs a crisp A."""
        return self._problem.crisp or self._refuse_question(question)

    def _marginals_of(self, columns: Array, workers: int) -> list[FuzzyNumber]:
        self._refuse_if_empty()
        new = [column for column in columns.tolist() if column not in self._marginals]
        if new:
            self._marginals.update(zip(new, marginals(self._problem, np.array(new), workers), strict=True))
        return [self._marginals[column] for column in columns.tolist()]

    def _refuse_if_empty(self) -> None:
        if self.is_empty and (conflict := self.conflict()):
            raise InputError(
                f"There is no marginal, because the solution is empty: {unmet(conflict)}. "
                "See suspects(), conflict() and repair()."
            )

    def _positions(self, variables: Iterable[str | int]) -> Array:
        return positions(variables, columns_of(self.system), "variable")

    def _threads(self, workers: int | None) -> int:
        return self._workers if workers is None else whole_number(workers, "workers", 1)

    def __reduce__(self) -> tuple[type["Solution"], tuple[Family, int]]:
        return Solution, (self._problem, self._workers)

    def __repr__(self) -> str:
        rows, columns = self.shape
        height = self.height if self.exact else f"{self.height:.6g}"
        verdict = "empty" if self.is_empty else f"height {height}"
        equations = "1 equation" if rows == 1 else f"{rows} equations"
        unknowns = "1 unknown" if columns == 1 else f"{columns} unknowns"
        # The warnings of ratio readings may need the best point, which takes too long for a large plant.
        notes = self.warnings if self._problem.crisp or rows <= _FEW_EQUATIONS else ()
        return f"<Solution of {equations} in {unknowns}, {self.case}: {'. '.join([verdict, *notes])}>"


def family_behind(solution: Solution) -> Family:
    """The family of cuts that lies behind a solution."""
    return solution._problem


def problem_of(solution: Solution) -> Problem:
    """The same, for a solution whose A is crisp."""
    return solution._crisp("general")
