"""`number_vector`: the classical solution, a fuzzy number for each unknown."""

import reprlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, get_args

from fuzzylin.errors import InputError
from fuzzylin.extensions.fuzzy_table import FuzzyEntries, FuzzyMatrix, given_fuzzy_system, nonzero_entries
from fuzzylin.extensions.number_vectors.embedding.sides import numbers_of
from fuzzylin.extensions.number_vectors.embedding.stages import solved_stages
from fuzzylin.extensions.number_vectors.embedding.system import Embedding
from fuzzylin.extensions.number_vectors.terms import Product, WrittenTerms, terms_of
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.frames import frame_of, is_frame
from fuzzylin.solution.arguments import Bounds, RightHandSides
from fuzzylin.syntax.output.display import printable
from fuzzylin.system.model import System, unrounded, without_ratios

_MOST_SHOWN = 6


class Nearest(NamedTuple):
    """The fuzzy numbers that come nearest to solving a system.

    Attributes
    ----------
    numbers
        One for each unknown.
    distance
        The root of the sum over the equations of ∫ (lower miss² + upper miss²) dr, from level 0 to 1.
    """

    numbers: tuple[FuzzyNumber, ...]
    distance: float


@dataclass(frozen=True, repr=False)
class NumberVector:
    """A fuzzy number for each unknown, or the reason that there are none. `number_vector` makes one.

    Attributes
    ----------
    variables
        The names of the unknowns.
    numbers
        One for each of `variables`; None if no vector solves the system.
    reason
        Why there is none; otherwise None.
    is_forced
        Whether it is proved that no other vector can be a solution.
    product
        How fuzzy numbers were multiplied. With crisp coefficients the three products agree.
    """

    variables: tuple[str, ...]
    numbers: tuple[FuzzyNumber, ...] | None
    reason: str | None
    is_forced: bool
    product: Product = "exact"
    _terms: WrittenTerms | None = field(default=None, compare=False)

    @property
    def exists(self) -> bool:
        """Whether some vector of fuzzy numbers solves the system."""
        return self.numbers is not None

    @property
    def is_fully_fuzzy(self) -> bool:
        """Whether some coefficient is fuzzy, so that `product` matters."""
        return self._terms is not None and self._terms.has_fuzzy_coefficients

    @cached_property
    def nearest(self) -> Nearest:
        """The vector of least squared distance, and its distance. If there is a solution, that is it, at 0.

        With fuzzy coefficients the problem is not convex, and this is the nearest that was found.

        Raises
        ------
        InputError
            If every vector is infinitely far, as when an open side cannot be matched.
        TooLargeError
            Past 20,000 ends of unknowns, over all the levels at which sides may bend.

        Examples
        --------
        >>> number_vector([[1], [1]], [(0, 1, 2), (2, 3, 4)], exact=True).nearest
        Nearest(numbers=(triangular(1, 2, 3),), distance=2.0)
        """
        from fuzzylin.extensions.number_vectors.nearest.search import nearest_numbers

        if self.numbers is not None:
            return Nearest(self.numbers, 0.0)
        if self._terms is None:
            raise InputError("nearest: expected a vector that number_vector made, got one without a system.")
        return Nearest(*nearest_numbers(self._terms, self.product))

    def __bool__(self) -> bool:
        return self.exists

    def __repr__(self) -> str:
        under = f" under the {self.product} product" if self.is_fully_fuzzy else ""
        if self.numbers is None:
            return printable(f"<No number vector{under}. {self.reason}>")
        pairs = zip(self.variables[:_MOST_SHOWN], self.numbers, strict=False)
        shown = [f"{name} = {number!r}" for name, number in pairs]
        if len(self.numbers) > _MOST_SHOWN:
            shown.append("…")
        return printable(f"<Number vector{under}: {', '.join(shown)}>")


def number_vector(
    A: FuzzyMatrix | System,
    b: RightHandSides | None = None,
    *,
    dual: FuzzyMatrix | None = None,
    product: Product = "exact",
    variables: Iterable[str] | None = None,
    equations: Iterable[str] | None = None,
    bounds: Bounds | None = None,
    exact: bool = False,
) -> NumberVector:
    """Fuzzy numbers x_j with Σ a_ij x_j = b_i in fuzzy arithmetic. If many vectors will do, one of them.

    Parameters
    ----------
    A, b
        As for `solve_fuzzy`: of any shape and rank, with crisp or fuzzy coefficients. The equations of a
        `System` are taken as they were written, since a fuzzy term cannot change sides.
    dual
        The matrix B of ``A x = B x + b``, crisp or fuzzy.
    product
        How a fuzzy coefficient multiplies its unknown. "exact" multiplies cut by cut. "corners" multiplies
        the supports and the cores, and joins them straight. "linear" is Dubois and Prade's, of first order.
    variables, equations, exact
        As for `solve`.
    bounds
        Limits on the supports of the unknowns.

    Raises
    ------
    InputError
        If the input is not valid, or the product is not defined for one of its numbers.
    TooLargeError
        If fuzzy coefficients leave too many signs to try.

    Examples
    --------
    >>> number_vector([[1, -2], [1, 3]], [(-2, 1, 4), (2, 6, 10)]).numbers
    (triangular(2, 3, 4), triangular(0, 1, 2))
    >>> number_vector([[3]], [(4, 8, 12)], dual=[[-1]]).numbers
    (triangular(0, 2, 4),)
    >>> number_vector([[(1, 2, 3)]], [(2, 6, 12)], product="corners")
    <Number vector under the corners product: x1 = triangular(2, 3, 4)>
    """
    if not isinstance(product, str) or product not in get_args(Product):
        raise InputError(f"product: expected 'exact', 'corners' or 'linear', got {reprlib.repr(product)}.")
    if isinstance(A, System):
        # Long text is read by a quick route that forgets on which side each term stood, so read it in full.
        A = unrounded(without_ratios(A, "number_vector"))
    system, fuzzy = given_fuzzy_system(A, b, variables, equations, bounds, bool(exact))
    terms = terms_of(system, fuzzy, None if dual is None else _right_side(A, dual, system))
    if terms.has_fuzzy_coefficients:
        from fuzzylin.extensions.number_vectors.products.solver import FullyFuzzy

        search = FullyFuzzy(terms, product)
        found, is_forced = search.numbers(), search.is_forced
    else:
        embedding = Embedding(terms)
        stages, is_forced = solved_stages(embedding), embedding.basis is not None
        found = stages if isinstance(stages, str) else numbers_of(embedding, stages)
    if isinstance(found, str):
        return NumberVector(system.variables, None, found, is_forced, product, terms)
    return NumberVector(system.variables, found, None, is_forced, product, terms)


def _right_side(A: FuzzyMatrix | System, dual: FuzzyMatrix, system: System) -> FuzzyEntries:
    """The checked entries of B in A x = B x + b."""
    if isinstance(A, System):
        raise InputError("dual: expected A and b beside it, got a System. Write its terms in the equations.")
    if is_frame(A) and is_frame(dual) and not frame_of(A).has_labels_of(frame_of(dual)):
        raise InputError("dual: expected the labels of A, in the same order, got others.")
    shape, entries = nonzero_entries(dual, "dual")
    if shape != system.shape:
        raise InputError(
            f"dual: expected {system.shape[0]} by {system.shape[1]} entries, as A has, "
            f"got {shape[0]} by {shape[1]}."
        )
    return entries
