"""Branch and bound over the signs of the unknowns' ends, for several levels at once.

An interval is a point (−lower, upper) of the half-plane lower ≤ upper. A few rays divide that half-plane
into cones, and within one cone every product with a coefficient is linear. So, with weights λ ≥ 0,

    ends = Σ λ_k · ray_k,    Σ λ_k · image_k = target,    cuts nested and within the bounds

is a linear program. It is exact if each unknown uses the rays of one cone only, and a relaxation otherwise.
Where a solution mixes cones, the search splits that unknown's cones in two, and tries each half.
"""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.engines.lp.hints import likely_vertex
from fuzzylin.errors import NumericalError, TooLargeError
from fuzzylin.extensions.number_vectors.embedding.stages import point_of, solve_equalities
from fuzzylin.extensions.number_vectors.products.arithmetic import IntervalEquations, first_order
from fuzzylin.extensions.number_vectors.terms import WrittenTerms
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind

MAX_PROGRAMS = 3000
"""The linear programs that one system may take. A large one counts as several."""

_SMALL_CELLS = 10_000  # Every so many entries of a program's matrix count as one more program.
_PROOF_COST = 4  # A checked program costs about as much as this many unchecked ones.


class ConeRays(NamedTuple):
    """A column for each ray: the `ends` that it gives the unknowns, and its `images` in the equations.

    Both have a block of rows for each level, from 1 down. A `group` is one unknown at one level, or at both
    under the linear product. Its cones are numbered in order, and a ray lies in those from `first` to `last`.
    """

    ends: Array
    images: Array
    group: Array
    first: Array
    last: Array


class ProgramBudget:
    """Counts the work of one system's linear programs, and refuses to go past `MAX_PROGRAMS`."""

    def __init__(self, terms: WrittenTerms) -> None:
        self._terms, self._spent = terms, 0.0

    def spend(self, cells: int) -> None:
        self._spent += 1 + cells / _SMALL_CELLS
        if self._spent > MAX_PROGRAMS:
            raise TooLargeError(
                f"Newton's method found no vector for these {self._terms.system.shape[1]:,} unknowns, and "
                f"the search over their signs goes past its limit of {MAX_PROGRAMS:,} small linear programs. "
                "Give bounds that fix the signs, or use solve_fuzzy."
            )


def interval_rays(levels: list[IntervalEquations], budget: ProgramBudget) -> ConeRays:
    """The rays of each unknown at each level.

    In order, they are the intervals [1, 1], [0, 1], some [−ratio, 1], [−1, 0] and [−1, −1]. A product changes
    its formula where an end of the unknown is 0. If a coefficient holds 0 too, it also changes at the ratio
    at which the two candidates for an end are equal.
    """
    terms = levels[0].terms
    (count, width), found = terms.system.shape, []
    for index, equations in enumerate(levels):
        for column in range(width):
            low, high = equations.low[terms.columns == column], equations.high[terms.columns == column]
            has_zero = (low < 0) & (high > 0)
            ratios = sorted({*(-low[has_zero] / high[has_zero]), *(high[has_zero] / -low[has_zero])})
            rays = [(-1, 1), (0, 1), *((ratio, 1) for ratio in ratios), (1, 0), (1, -1)]
            # With only crisp coefficients every product is linear, so the half-plane counts as one cone.
            last = len(rays) - 2 if (low != high).any() else 0
            for place, ray in enumerate(rays):
                ends = filled((len(levels), 2 * width), 0, terms.exact)
                images = filled((len(levels), 2 * count), 0, terms.exact)
                ends[index, column::width] = in_kind(ray, terms.exact)
                images[index] = product(equations.slopes(ends[index]), ends[index])
                cones = min(max(place - 1, 0), last), min(place, last)
                found.append((ends.ravel(), images.ravel(), index * width + column, *cones))
            budget.spend(len(rays) * count * width)
    return ConeRays(*(np.array(part).T for part in zip(*found, strict=True)))


def first_order_rays(terms: WrittenTerms) -> ConeRays:
    """The rays under the linear product.

    An unknown has a cone for each sign. Each cone has four rays: two that make up the core, and one for each
    spread. The core's are [1, 1] and [0, 1] for a positive unknown, and [−1, −1] and [−1, 0] for a negative.
    """
    width, parts = terms.system.shape[1], []
    # A column for each ray, with the outward ends of its core.
    positive, negative = [[-1, 0, 0, 0], [1, 1, 0, 0]], [[1, 1, 0, 0], [-1, 0, 0, 0]]
    for cone, cores in enumerate((positive, negative)):
        slopes, spreads = first_order(terms, np.full(width, cores is positive))
        core = in_kind(np.kron(cores, np.eye(width)), terms.exact)
        support = core + in_kind(np.kron(np.eye(4)[2:], np.eye(width)), terms.exact)
        images = np.vstack([product(slopes, core), product(slopes, support) + product(spreads, core)])
        cones = np.full(4 * width, cone)
        parts.append(ConeRays(np.vstack([core, support]), images, np.tile(np.arange(width), 4), cones, cones))
    return ConeRays(*(np.hstack(part) for part in zip(*parts, strict=True)))


class _RayPrograms:
    """The linear program in the weights λ. Each call takes a mask of the rays that are `allowed` a weight."""

    def __init__(self, rays: ConeRays, levels: list[IntervalEquations], budget: ProgramBudget) -> None:
        terms, width = levels[0].terms, len(levels[0].terms.limits)
        origin, bounded = np.zeros(width), np.flatnonzero(finite(terms.limits))
        self._images, self._budget, self._exact = rays.images, budget, terms.exact
        self._target = np.concatenate([equations.target for equations in levels])
        # The inequalities: each level lies within the next lower one, and the lowest keeps the bounds.
        self._inequalities = np.vstack([rays.ends[:-width] - rays.ends[width:], rays.ends[-width:][bounded]])
        self._limits = np.append(filled(len(rays.ends) - width, 0, terms.exact), terms.limits[bounded])
        self._sizes, magnitudes = np.tile(levels[0].sizes(origin), len(levels)), levels[0].magnitudes(origin)
        self._inequality_sizes = np.append(np.tile(magnitudes, len(levels) - 1), magnitudes[bounded])

    def guess(self, allowed: Array) -> Array | None:
        """Weights that seem to solve the levels, from a quick program that is not checked."""
        self._budget.spend((len(self._target) + len(self._inequalities)) * int(allowed.sum()))
        found = likely_vertex(
            rounded(self._images[:, allowed]) / self._sizes[:, None],
            rounded(self._target) / self._sizes,
            rounded(self._inequalities[:, allowed]) / self._inequality_sizes[:, None],
            rounded(self._limits) / self._inequality_sizes,
        )
        return None if found is None else self._among_all_rays(allowed, in_kind(found, self._exact))

    def solution(self, allowed: Array) -> Array | None:
        """Weights that do solve them, from the interior of the solutions; None if there are provably none."""
        self._budget.spend(_PROOF_COST * (len(self._target) + len(self._inequalities)) * int(allowed.sum()))
        images, inequalities = self._images[:, allowed], (self._inequalities[:, allowed], self._limits)
        found, is_met = solve_equalities(images, self._target, self._sizes, inequalities, (0, None))
        return self._among_all_rays(allowed, point_of(found, is_interior=True)) if is_met else None

    def _among_all_rays(self, allowed: Array, values: Array) -> Array:
        weights = filled(len(allowed), 0, self._exact)
        weights[allowed] = values
        return weights


def branch_and_bound(
    rays: ConeRays,
    levels: list[IntervalEquations],
    budget: ProgramBudget,
    checked: Callable[[Array], Array | None],
    is_interior: bool,
) -> Array | None:
    """An array (levels, ends) of nested intervals that solve the levels; None if there are none.

    `checked` removes the rounding from such an array, or gives None if it fails the equations. `is_interior`
    asks for a solution away from the boundary of its program, which leaves each side room to bend.
    """
    programs, is_doubtful = _RayPrograms(rays, levels, budget), False
    # A branch is a mask of the allowed rays, and whether it needs a checked program. Quick guesses steer the
    # search, but only a checked program may prove a branch empty. Branches are taken from the right.
    waiting = deque([(np.ones(len(rays.group), dtype=bool), False)])
    while waiting:
        allowed, needs_proof = waiting.pop()
        weights = programs.solution(allowed) if needs_proof else programs.guess(allowed)
        if weights is None:
            if not needs_proof:
                waiting.appendleft((allowed, True))  # it is probably empty, so every other branch goes first
            continue
        first, last = _shared_cones(rays, weights)
        is_mixed = first > last
        if is_interior and not is_mixed.any() and not needs_proof:
            # A guess is a vertex. Look for an interior point in its cones, and then in the whole branch.
            cones = first[rays.group]
            waiting += [(allowed, True), ((rays.first <= cones) & (cones <= rays.last), True)]
            continue
        if not (is_interior and is_mixed.any()):  # even mixed weights may be near enough to be corrected
            found = checked(product(rays.ends, weights).reshape(len(levels), -1))
            if found is not None:
                return found
        if is_mixed.any():
            group = int(is_mixed.argmax())
            split = (first[group] + last[group] - 1) // 2
            waiting += [(half, False) for half in _halves(rays, allowed, weights, group, split)]
        elif needs_proof:
            is_doubtful = True  # the program is exact here, and yet its solution fails the check
        else:
            waiting.append((allowed, True))
    if is_doubtful:
        raise failed_check()
    return None


def _shared_cones(rays: ConeRays, weights: Array) -> tuple[Array, Array]:
    """For each group, the first and the last cone that holds all its used rays; first > last if none."""
    groups, used = rays.group.max() + 1, weights > 0
    first, last = np.zeros(groups, dtype=int), np.full(groups, rays.last.max())
    np.maximum.at(first, rays.group[used], rays.first[used])
    np.minimum.at(last, rays.group[used], rays.last[used])
    return first, last


def _halves(rays: ConeRays, allowed: Array, weights: Array, group: int, split: int) -> list[Array]:
    """The branches in which a group keeps its cones up to `split`, or those after. The heavier comes last."""
    others = rays.group != group
    halves = [allowed & (others | (rays.first <= split)), allowed & (others | (rays.last > split))]
    return sorted(halves, key=lambda half: float(rounded(weights[half & ~others]).sum()))


def failed_check() -> NumericalError:
    """The error for a vector that does not give b again in fuzzy arithmetic."""
    return NumericalError("A vector of fuzzy numbers was found, but fails when it is multiplied back.")
