"""The fully fuzzy system, in which the coefficients are fuzzy numbers too.

Find nested intervals X_j(r) within the bounds such that, in interval arithmetic,

    Σ_j A_ij(r) · X_j(r) = B_i(r)    for every equation i and every level r

1. Solve the knots of the data from the cores outward, by Newton's method. Each level must contain the last.
2. If that fails where the solution need not be unique, solve them all together by branch and bound.
3. The products "corners" and "linear" have only the levels 1 and 0, so they are done. Under the exact
   product, try straight sides between the knots at each of the probed levels (`terms.PROBES`). If they fail,
   the sides are curved, and each probed level is solved.
"""

from functools import partial

import numpy as np

from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.extensions.number_vectors.embedding.sides import straight_number
from fuzzylin.extensions.number_vectors.products.arithmetic import (
    FirstOrderEquations,
    IntervalEquations,
    scales_of,
)
from fuzzylin.extensions.number_vectors.products.cones import (
    ProgramBudget,
    branch_and_bound,
    failed_check,
    first_order_rays,
    interval_rays,
)
from fuzzylin.extensions.number_vectors.products.newton import proper_solution, why_candidate_fails
from fuzzylin.extensions.number_vectors.products.path import CurvedVector
from fuzzylin.extensions.number_vectors.terms import Product, WrittenTerms, probed_levels
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, in_kind
from fuzzylin.syntax.output.display import displayed
from fuzzylin.work.method import log_method
from fuzzylin.work.progress import Progress

MAX_CELLS = 250_000
"""The most coefficients of a fully fuzzy system, zeros included."""

_MOST_NAMED = 6


class FullyFuzzy:
    """The search for one system's vector. `is_forced` tells afterwards whether no other could exist."""

    def __init__(self, terms: WrittenTerms, product: Product) -> None:
        _refuse_undefined(terms, product)
        self.terms, self.product, self.scales = terms, product, scales_of(terms)
        self.is_forced, self._budget = False, ProgramBudget(terms)

    def equations(self, level: Scalar, core: Array | None = None) -> IntervalEquations:
        """The equations of a level. The first-order product needs the `core` for those of level 0."""
        if self.product == "linear" and core is not None:
            return FirstOrderEquations(self.terms, self.scales, core)
        return IntervalEquations(self.terms, self.scales, level)

    def numbers(self) -> tuple[FuzzyNumber, ...] | str:
        """A number for each unknown, or the reason that there are none."""
        levels = in_kind(self.terms.knots[::-1], self.terms.exact)
        log_method("number vector", "by Newton's method", "a product is linear once the signs are known")
        ends = self._by_newton(levels)
        if ends is None:
            ends = self._by_search(levels, is_interior=False)
        if isinstance(ends, str):
            return ends
        path = CurvedVector(self.terms, self.scales, levels, ends)
        if self.product == "exact" and not self._is_straight(path):
            return self._curved(path)
        return straight_numbers(levels, ends)

    def _by_newton(self, levels: Array) -> Array | str | None:
        """The ends at each level by Newton's method; a reason if there are none; None if it cannot tell."""
        found: list[Array] = []
        start, self.is_forced = filled(len(self.terms.limits), 0, self.terms.exact), True
        for above, level in zip([1, *levels.tolist()], levels.tolist(), strict=False):
            equations = self.equations(level, found[0] if found else None)
            self.is_forced &= equations.deciding_rows is not None
            ends = proper_solution(equations, start, start if found else None)
            if ends is None:
                if not self.is_forced:
                    return None
                return why_candidate_fails(equations, start, (above, start) if found else None)
            if not found and (is_undefined := self._undefined_cores(ends)).any():
                name = self.terms.system.variables[is_undefined.argmax()]
                reason = f"The core of {name} must lie around 0, where the linear product is not defined."
                return reason if self.is_forced else None
            found.append(ends)
            start = ends
        return np.array(found)

    def _undefined_cores(self, ends: Array) -> Array:
        """The unknowns for which the product is not defined: the linear one needs a core without 0 inside."""
        return np.asarray((ends.reshape(2, -1).min(axis=0) > 0) & (self.product == "linear"))

    def _by_search(self, levels: Array, is_interior: bool) -> Array | str:
        """The ends at all these levels at once, by branch and bound; or the reason that there are none."""
        log_method("number vector", "by branch and bound on the signs", "the slopes may be singular")
        self.is_forced = False
        stages = [self.equations(level) for level in levels.tolist()]
        rays = (
            first_order_rays(self.terms) if self.product == "linear" else interval_rays(stages, self._budget)
        )
        ends = branch_and_bound(rays, stages, self._budget, partial(self._polished, levels), is_interior)
        if ends is not None:
            return ends
        shown = [displayed(level) for level in levels[::-1].tolist()]
        at = f"levels {', '.join(shown[:-1])} and 1" if len(shown) <= _MOST_NAMED else "every level"
        within = " within the bounds" if finite(self.terms.limits).any() else ""
        return f"Whatever their signs, no nested intervals{within} solve the equations at {at}."

    def _polished(self, levels: Array, rough: Array) -> Array | None:
        """The ends that a linear program found, without its rounding; None if they do not hold."""
        found: list[Array] = []
        for level, start in zip(levels.tolist(), rough, strict=True):
            equations = self.equations(level, found[0] if found else None)
            ends = proper_solution(equations, start, found[-1] if found else None)
            if ends is None or (not found and self._undefined_cores(ends).any()):
                return None
            found.append(ends)
        return np.array(found)

    def _is_straight(self, path: CurvedVector) -> bool:
        """Whether straight sides between the solved levels also solve every probed level."""
        levels = probed_levels(self.terms).tolist()
        return not any(self.equations(level).is_missed(path.chord(level)[0]).any() for level in levels)

    def _curved(self, path: CurvedVector) -> tuple[FuzzyNumber, ...] | str:
        """Solve each probed level in turn, near the sides that are known.

        If one fails, the choice at some higher level may have been wrong. Then one more level joins those
        that are solved together, and the probes start again.
        """
        probes = probed_levels(self.terms)
        while True:
            found = [path.ends[0]]
            with Progress("Levels", len(probes)) as progress:
                for level in probes[1:].tolist():
                    equations = self.equations(level)
                    ends = proper_solution(equations, path.corrected_chord(equations), found[-1])
                    if ends is None:
                        break
                    found.append(ends)
                    progress.advance()
                else:
                    return CurvedVector(self.terms, self.scales, probes, np.array(found)).numbers()
            above = probes[len(found) - 1]
            if reason := why_candidate_fails(equations, found[-1], (above, found[-1])):
                return reason
            levels = _refined(path.levels, probes, len(found))
            more = self._by_search(levels, is_interior=True)
            if isinstance(more, str):
                return more
            path = CurvedVector(self.terms, self.scales, levels, more)


def _refined(levels: Array, probes: Array, failed: int) -> Array:
    """The levels with one more probe, which is as near as is useful to probe number `failed`."""
    known = np.flatnonzero(np.isin(probes, levels))
    first, last = known[known < failed][-1], known[known >= failed][0]
    if last - first < 2:  # this stretch has no probe inside it, so split the one that has the most
        first, last = known[np.diff(known).argmax() + np.arange(2)]
    if last - first < 2:
        raise failed_check()
    high, low, inside = probes[first], probes[last], probes[first + 1 : last]
    margin = (high - low) / 8  # a level next to a known one would add almost nothing
    wanted = min(max(probes[failed], low + margin), high - margin)
    return np.sort(np.append(levels, inside[abs(inside - wanted).argmin()]))[::-1]


def straight_numbers(levels: Array, ends: Array) -> tuple[FuzzyNumber, ...]:
    """The fuzzy numbers with straight sides through a row of outward ends for each level, from 1 down."""
    lowers, uppers = np.split(ends[::-1].T, 2)
    return tuple(
        straight_number(levels[::-1], 0 - low, high) for low, high in zip(lowers, uppers, strict=True)
    )


def _refuse_undefined(terms: WrittenTerms, product: Product) -> None:
    """Refuse a system that is too large, or that has a number for which the product is not defined."""
    (count, width), columns = terms.system.shape, (terms.coefficients, terms.constants)
    if count * width > MAX_CELLS:
        raise TooLargeError(
            f"A number vector with fuzzy coefficients takes at most {MAX_CELLS:,} of them, zeros included, "
            f"and this system has {count * width:,}. solve_fuzzy and its enclosure take more."
        )
    endless = (np.asarray(~finite(column.corners).all(axis=0)) for column in columns)
    if place := terms.first_place(*endless):
        raise InputError(
            f"{place} has no end on one side. With fuzzy coefficients, a number vector expects bounded "
            "numbers. Write a limit on an unknown as a bound."
        )
    shaped = (np.isin(np.arange(len(column)), list(column.shaped)) for column in columns)
    if product != "exact" and (place := terms.first_place(*shaped)):
        raise InputError(
            f"{place} has bent sides, and the product {product!r} expects triangles and trapezoids. "
            "The product 'exact' takes any shape."
        )
    _, low, high, _ = terms.coefficients.corners
    if product == "linear" and (place := terms.first_place((low < 0) & (high > 0), np.zeros(0))):
        raise InputError(
            f"{place} has 0 inside its core, and the product 'linear' expects a core of one sign. "
            "The products 'exact' and 'corners' take any."
        )
