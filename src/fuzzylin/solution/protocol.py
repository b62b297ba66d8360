"""The questions that a solution can be asked, so that views, writers and commands are written once.

Callers never test the class of a solution. They read its facts (`is_convex`, `is_relaxed`, `kind`), or ask
`can("repair")` before a question that only some solutions answer. Any other raises `UnanswerableError`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, Literal, NoReturn, Protocol, TypeAlias, get_args, runtime_checkable

from numpy.typing import ArrayLike

from fuzzylin.display import Displayed
from fuzzylin.errors import InputError
from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.immutable import Immutable
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, checked_level
from fuzzylin.solution.arguments import RightHandSides
from fuzzylin.solution.diagnosis.conflict import Conflict
from fuzzylin.solution.questions.ratios import Ratio, linear_event
from fuzzylin.syntax.names import positions
from fuzzylin.syntax.questions import Comparison, conditions, quotient
from fuzzylin.system.model import System, columns_of, parts_of
from fuzzylin.work.budget import MAX_VERTICES

if TYPE_CHECKING:
    from fuzzylin.solution.diagnosis.least_squares import LeastSquares
    from fuzzylin.solution.diagnosis.repair import Repair
    from fuzzylin.solution.diagnosis.suspects import Suspects
    from fuzzylin.solution.explanation.programs import Piece
    from fuzzylin.solution.explanation.proofs import Explanation
    from fuzzylin.solution.explanation.table import Table
    from fuzzylin.solution.paper.general import General
    from fuzzylin.solution.questions.compromise import Compromise
    from fuzzylin.solution.sweep.sweep import Sweep

Levels: TypeAlias = Scalar | str | Iterable[Scalar | str]
Quantity: TypeAlias = str | int | ArrayLike
Question: TypeAlias = Literal[
    "rank",
    "case",
    "general",
    "repair",
    "suspects",
    "relaxed",
    "least_squares",
    "minimize",
    "maximize",
    "sweep",
    "with_rhs",
    "enclosure",
]
"""The questions that only some solutions answer."""

# The questions that every solution answers if it `has_height`.
_NEED_A_HEIGHT = (
    "height",
    "best",
    "is_empty",
    "marginal",
    "marginals",
    "conflict",
    "explain",
    "explanations",
    "worth_measuring",
    "table",
)


class UnanswerableError(InputError, AttributeError):
    """This kind of solution has no answer to the question. `X.can(question)` tells so beforehand."""


@runtime_checkable
class Cut(Protocol):
    """The points of a solution whose membership reaches a level: a polyhedron, or a union of some."""

    @property
    def exact(self) -> bool:
        """Whether its numbers are fractions."""

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the coordinates."""

    @property
    def pieces(self) -> tuple[Polyhedron, ...]:
        """The polyhedra whose union it is, none of them empty."""

    @property
    def is_empty(self) -> bool:
        """Whether it has no point."""

    @property
    def is_bounded(self) -> bool:
        """Whether it lies in some box. The empty set is bounded."""

    def bounds(self) -> Array:
        """A row of (least, greatest) per variable: ±inf if unbounded, NaN if it is empty."""

    def contains(self, points: ArrayLike) -> bool | Array:
        """Whether one point lies in it, or an array of answers for rows of points.

        Parameters
        ----------
        points
            One point, or an array (N, variables).
        """


class FuzzySet(Immutable, Displayed, ABC):
    """A fuzzy set of vectors: what plain, fuzzy-coefficient and relaxed solutions have in common.

    It is immutable. Each part is computed when first asked for, and no answer depends on what was asked
    before. Numbers are floats, or fractions if it is `exact`.
    """

    @property
    @abstractmethod
    def system(self) -> System:
        """What was solved."""

    @property
    def exact(self) -> bool:
        """Whether its numbers are fractions."""
        return parts_of(self.system).exact

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of equations and of variables. Bounds do not count."""
        return self.system.shape

    @property
    def variables(self) -> tuple[str, ...]:
        """The names of the unknowns."""
        return self.system.variables

    @property
    def equations(self) -> tuple[str, ...]:
        """The names of the equations."""
        return self.system.equations

    @property
    def warnings(self) -> tuple[str, ...]:
        """Reasons to doubt the floats. Usually there are none."""
        return ()

    @property
    def is_convex(self) -> bool:
        """Whether each cut is a single `Polyhedron`, and not a union of several."""
        return False

    @property
    def is_nested(self) -> bool:
        """Whether the cuts are sure to shrink as the level rises."""
        return True

    @property
    def has_height(self) -> bool:
        """Whether `height`, `best` and `is_empty` have an answer. They always do if `is_nested`."""
        return True

    @property
    def kind(self) -> str | None:
        """For a solution of `solve_fuzzy`: "united", "tolerable" or "controllable". Otherwise None."""
        return None

    @property
    def is_relaxed(self) -> bool:
        """Whether it was made by `relaxed`, so that `q` measurements may be wrong."""
        return self.strict is not self

    @property
    def strict(self) -> "FuzzySet":
        """The solution when no measurement may be wrong: this one, unless it `is_relaxed`."""
        return self

    @property
    def q(self) -> int:
        """How many measurements may be wrong: 0, unless it `is_relaxed`."""
        return 0

    @property
    def outliers(self) -> Sequence[str]:
        """The measurements that are given up at `best`: none, unless it `is_relaxed`."""
        return ()

    @property
    @abstractmethod
    def is_empty(self) -> bool:
        """Whether the closed support is empty. Bands that only touch are not empty, and have height 0."""

    @property
    @abstractmethod
    def height(self) -> Scalar:
        """The largest membership of any point; 0 if it is empty."""

    @property
    @abstractmethod
    def best(self) -> Array | None:
        """A point whose membership is the height; None if it is empty."""

    @property
    def support(self) -> Cut:
        """The cut at level 0."""
        return self.cut(0)

    @abstractmethod
    def membership(self, points: ArrayLike) -> Any:
        """How possible a point is. It is 0 outside the bounds.

        Parameters
        ----------
        points
            One point, or an array (N, variables). The labels of a Series or a DataFrame settle the order.

        Returns
        -------
        number or array
            A number in [0, 1] for one point, and N of them for N points.
        """

    @abstractmethod
    def equation_memberships(self, points: ArrayLike) -> Array:
        """How well a point meets each equation.

        Parameters
        ----------
        points
            One point, or an array (N, variables).

        Returns
        -------
        array
            A number per equation; a row of them for each of several points.
        """

    @abstractmethod
    def cut(self, level: Scalar, max_vertices: int = MAX_VERTICES) -> Cut:
        """The points whose membership is at least `level`.

        Parameters
        ----------
        level
            From 0, the closed support, to 1. Above the height the cut is empty.
        max_vertices
            The limit on the work of listing its vertices, its volume or a projection.

        Raises
        ------
        InputError
            If `level` is outside [0, 1].
        """

    @abstractmethod
    def ranges(self, levels: Levels = (0, 0.5, 1), *, variables: Iterable[str | int] | None = None) -> Array:
        """How far each variable can range.

        Parameters
        ----------
        levels
            One level or several, each in [0, 1].
        variables
            Names or indices; by default all.

        Returns
        -------
        array (levels, variables, 2)
            The least and the greatest value: ±inf if unbounded, and NaN where the cut is empty.
        """

    def marginal(self, q: Quantity) -> FuzzyNumber:
        """The fuzzy number of a variable, a linear quantity or a ratio of two. Its cuts are their ranges.

        Parameters
        ----------
        q
            A name, an index, a vector of coefficients, or text such as ``"x + 2y"`` or ``"x / (x + y)"``.

        Raises
        ------
        InputError
            If the solution is empty, or the denominator of a ratio changes sign within the support.

        Examples
        --------
        >>> from fuzzylin import parse, solve
        >>> solve(parse("a = 3 ± 1\\nb = 5 ± 1")).marginal("a / b").support[1]
        1.0
        """
        numerator, denominator = quotient(columns_of(self.system), q) if isinstance(q, str) else (None, None)
        if not (numerator and denominator):
            return self._linear_marginal(q)
        if self.is_empty:
            return self._linear_marginal(0)  # This raises the error that says why the solution is empty.
        ratio = Ratio(self, numerator, denominator, str(q))
        return ratio.marginal(self._possibility(ratio.where_defined) if ratio.may_vanish else self.height)

    def marginals(self) -> dict[str, FuzzyNumber]:
        """The fuzzy number of each variable, by name."""
        return {name: self.marginal(column) for column, name in enumerate(self.variables)}

    def possibility(self, text: str) -> Scalar:
        """The supremum of the membership over an event.

        Parameters
        ----------
        text
            Comparisons such as ``"x + y >= 5"``, ``"1 < x <= 2 and y > 0"`` or ``"x / y >= 0.8"``. A point
            at which a denominator is 0 counts neither for an event nor against it.
        """
        parts, defined = linear_event(self, conditions(columns_of(self.system), text), text)
        return self._possibility(parts + defined)

    def necessity(self, text: str) -> Scalar:
        """How certain an event is: min(Π(event), 1 − Π(not event)).

        Parameters
        ----------
        text
            As for `possibility`.
        """
        parts, defined = linear_event(self, conditions(columns_of(self.system), text), text)
        failures = [other for part in parts for other in part.opposites]
        against = max(self._possibility([failure, *defined]) for failure in failures)
        return min(self._possibility(parts + defined), 1 - against)

    @abstractmethod
    def conflict(self) -> Conflict | None:
        """An irreducible set of equations that explains a height below 1; None at height 1."""

    def explain(self, q: Quantity, level: Scalar = 0) -> "Explanation":
        """Why a quantity has its range: the equations that prove each end, and their shares of the width.

        Parameters
        ----------
        q
            As for `marginal`.
        level
            The level of the cut, up to the height.

        Raises
        ------
        InputError
            If the cut is empty.

        Examples
        --------
        >>> from fuzzylin import parse, solve
        >>> X = solve(parse("tank: a = b + loss\\ninlet: a = 15 ± 1\\noutlet: b = 10 ± 3"))
        >>> why = X.explain("loss")
        >>> why.range, why.shares
        ((1.0, 9.0), {'outlet': 0.75, 'inlet': 0.25})
        >>> why.upper
        {'tank': -1.0, 'inlet': 1.0, 'outlet': -1.0}
        """
        from fuzzylin.solution.explanation.proofs import explain

        return explain(self, q, checked_level(level, self.exact))

    def explanations(
        self, level: Scalar = 0, *, variables: Iterable[str | int] | None = None
    ) -> "dict[str, Explanation]":
        """The explanation of each unknown, by name. It is quicker than `explain` for each.

        Parameters
        ----------
        level
            As for `explain`.
        variables
            Names or indices; by default all.
        """
        from fuzzylin.solution.explanation.proofs import explain_unknowns

        return explain_unknowns(self, self._columns_or_all(variables), checked_level(level, self.exact))

    def worth_measuring(
        self, q: Quantity, spread: Scalar | str, level: Scalar = 0
    ) -> list[tuple[str, Scalar]]:
        """Each unknown, with the width that the range of a quantity would have with a new meter on it.

        The narrowest comes first. The meter is taken to read the unknown's best value ± `spread`.

        Parameters
        ----------
        q, level
            As for `explain`.
        spread
            A number, or a percentage of the reading such as ``"2%"``.

        Examples
        --------
        >>> from fuzzylin import parse, solve
        >>> X = solve(parse("tank: a = b + loss\\ninlet: a = 15 ± 1\\noutlet: b = 10 ± 3"))
        >>> X.worth_measuring("loss", 0.5)
        [('loss', 1.0), ('b', 3.0), ('a', 7.0)]
        """
        from fuzzylin.solution.explanation.meters import worth_measuring

        return worth_measuring(self, q, spread, checked_level(level, self.exact))

    def table(
        self, level: Scalar = 0, *, variables: Iterable[str | int] | None = None, detectable: bool = True
    ) -> "Table":
        """The table of a reconciliation, as columns with a row for each unknown.

        The columns are `unknown`, `reading`, `best`, `low`, `high`, `adjustment` (best less reading),
        `status` and `detectable`. The status is "checked" (redundant), "unchecked", "calculated"
        (observable), "undetermined" or "suspect". If the readings conflict, it is the table without the
        first suspects.

        Parameters
        ----------
        level
            The level of `low` and `high`.
        variables
            The rows, by name or index; by default all.
        detectable
            Whether to add the column of that name: for a checked meter, the smallest error that would surely
            be caught. It takes two linear programs for each.

        Examples
        --------
        >>> from fuzzylin import parse, solve
        >>> X = solve(parse("tank: a = b + loss\\ninlet: a = 15 ± 1\\noutlet: b = 10 ± 3"))
        >>> X.table()["status"]
        ['unchecked', 'unchecked', 'calculated']
        """
        from fuzzylin.solution.explanation.table import Table

        return Table(
            self, checked_level(level, self.exact), self._columns_or_all(variables), bool(detectable)
        )

    def _columns_or_all(self, variables: Iterable[str | int] | None) -> Array:
        asked = range(self.shape[1]) if variables is None else variables
        return positions(asked, columns_of(self.system), "variable")

    @abstractmethod
    def _linear_marginal(self, q: Quantity) -> FuzzyNumber:
        """The marginal of a quantity that is no ratio."""

    @abstractmethod
    def _piece(self, level: Scalar, direction: Array | None) -> "Piece | None":
        """The convex piece of a cut that reaches furthest in a direction; None if the cut is empty."""

    @abstractmethod
    def _solved(self, system: System) -> "FuzzySet":
        """The same kind of solution of another system, such as this one with a meter more or less."""

    @abstractmethod
    def _possibility(self, event: list[Comparison]) -> Scalar:
        """The supremum of the membership over the points that meet every comparison."""

    # The questions that only some solutions answer. `Solution` documents them in full.

    def can(self, question: Question) -> bool:
        """Whether it answers a question. If not, asking raises `UnanswerableError`.

        Parameters
        ----------
        question
            The name of a method or a property, such as "repair", "suspects", "general" or "enclosure".

        Raises
        ------
        InputError
            If no solution has a question of that name.

        Examples
        --------
        >>> from fuzzylin import solve
        >>> X = solve([[1], [1]], ["10 ± 1", "20 ± 1"])
        >>> X.can("repair"), X.relaxed(1).can("repair")
        (True, False)
        """
        if question not in get_args(Question):
            if not isinstance(question, str) or not hasattr(FuzzySet, question):
                raise InputError(f"question: expected a name such as 'repair', got {question!r}.")
            return self.has_height or question not in _NEED_A_HEIGHT
        if self._obstacle(question):
            return False
        # A class answers the questions that it overrides. The versions below only pass them on.
        is_own = getattr(type(self), question) is not getattr(FuzzySet, question)
        return is_own or (self._delegate is not None and self._delegate.can(question))

    @property
    def rank(self) -> int:
        """The rank of `A`."""
        return self._answering("rank").rank

    @property
    def case(self) -> str:
        """Which of the paper's cases the system is."""
        return self._answering("case").case

    @property
    def general(self) -> "General":
        """The paper's form of the solution."""
        return self._answering("general").general

    def repair(self, about: Literal["core", "middle"] = "core") -> "Repair":
        """The least stretch of the spreads that leaves a solution, and the least shifts to height 1.

        Parameters
        ----------
        about
            As for `Solution.repair`.
        """
        return self._answering("repair").repair(about)

    def suspects(
        self, level: Scalar = 0, *, most: int = 3, among: Iterable[str | int] | str | None = None
    ) -> "list[Suspects]":
        """All the smallest sets of measurements whose removal leaves a point in the cut at `level`.

        Parameters
        ----------
        level, most, among
            As for `Solution.suspects`.
        """
        return self._answering("suspects").suspects(level, most=most, among=among)

    def relaxed(self, q: int) -> "FuzzySet":
        """The solution when some measurements may be wrong.

        Parameters
        ----------
        q
            How many may be.
        """
        return self._answering("relaxed").relaxed(q)

    def least_squares(self) -> "LeastSquares":
        """Weighted least squares under the crisp equations and the bounds."""
        return self._answering("least_squares").least_squares()

    def minimize(self, q: Quantity | None = None) -> "Compromise":
        """The compromise between a low value of a quantity and a high membership.

        Parameters
        ----------
        q
            As for `Solution.minimize`.
        """
        return self._answering("minimize").minimize(q)

    def maximize(self, q: Quantity | None = None) -> "Compromise":
        """The same compromise for a high value.

        Parameters
        ----------
        q
            As for `Solution.minimize`.
        """
        return self._answering("maximize").maximize(q)

    def sweep(self, bs: Array | Iterable[RightHandSides]) -> "Sweep":
        """The solutions for many right-hand sides.

        Parameters
        ----------
        bs
            As for `Solution.sweep`.
        """
        return self._answering("sweep").sweep(bs)

    def with_rhs(self, b: RightHandSides) -> "FuzzySet":
        """The solution for new right-hand sides.

        Parameters
        ----------
        b
            As for `solve`.
        """
        return self._answering("with_rhs").with_rhs(b)

    def enclosure(
        self, levels: Levels = (0, 0.5, 1), *, variables: Iterable[str | int] | None = None
    ) -> Array:
        """An outer bound on `ranges`, for a solution of `solve_fuzzy`.

        Parameters
        ----------
        levels, variables
            As for `ranges`.
        """
        self._refuse_question("enclosure")

    @property
    def _delegate(self) -> "FuzzySet | None":
        """The same set as a `Solution`, if there is one. It answers what this class does not define."""
        return None

    def _obstacle(self, question: Question) -> str | None:
        """Why this solution cannot answer a question, in words that follow "because"; None if nothing."""
        return None

    def _answering(self, question: Question) -> "FuzzySet":
        """The solution that answers a question in place of this one."""
        if self._delegate is None or self._obstacle(question):
            self._refuse_question(question)
        return self._delegate

    def _refuse_question(self, question: Question) -> NoReturn:
        reason = self._obstacle(question)
        if reason is None and self.is_relaxed:
            reason = "its cuts are unions of polyhedra. Its `strict` solution allows no outliers"
        because = f", because {reason}" if reason else ""
        raise UnanswerableError(f"{self._called} has no answer to {question}{because}.")


def piece_of_cut(X: FuzzySet, level: Scalar, direction: Array | None = None) -> "Piece | None":
    """The convex piece of a cut that reaches furthest in a direction, or any; None if the cut is empty."""
    return X._piece(level, direction)  # noqa: SLF001


def solved_alike(X: FuzzySet, system: System) -> FuzzySet:
    """The same kind of solution of another system."""
    return X._solved(system)  # noqa: SLF001
