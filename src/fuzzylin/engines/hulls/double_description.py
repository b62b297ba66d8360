"""The vertices and rays of a polyhedron in integers, by the double description method.

A vertex v is kept as the generator (v, 1) of a cone, and a ray r as (r, 0). The cone starts as a simplex and
is cut by one side after another (Motzkin, Raiffa, Thompson and Thrall; see Fukuda and Prodon, "Double
description method revisited").

A few generators are quickest in plain lists, and many go into the arrays of `cone.Cone`. Floats choose the
order of the cuts and decide the signs that are clear, so the answer is still exact.
"""

import math
from operator import mul

import numpy as np

from fuzzylin.engines.hulls.cone import Cone, bit_length, clear_sign, cost_of_generators, directions
from fuzzylin.engines.linalg.rational import pivot_columns, to_flint
from fuzzylin.numbers.scalars import Array
from fuzzylin.work.budget import MAX_VERTICES, WorkBudget, too_much_work, working_limit
from fuzzylin.work.progress import Progress

# Up to this dimension, long work only means many sides, so twice as much is allowed. Above it, long work
# means that the number of generators is exploding.
_FEW_DIMENSIONS = 6
# With more sides than this, it pays to discard the redundant ones in floats.
_FEW_SIDES = 40
# Up to this many generators, plain lists are quicker than arrays.
_FEW_GENERATORS = 130
# So many pairs of a side and a generator are compared to find the deepest cut.
_BATCH_CELLS = 200_000


def exact_cone(rows: Array, max_vertices: int) -> Cone:
    """The cone rows · (v, w) ≤ 0, w ≥ 0, for rows of integers whose parts on v span the space."""
    size = rows.shape[1] - 1
    patience = 2 if size <= _FEW_DIMENSIONS else 1
    budget = WorkBudget(patience * max(max_vertices, MAX_VERTICES), too_much_work(size))

    # Start from size + 1 independent sides: w ≥ 0, and then those nearest the origin. Each generator of that
    # cone lies on all of them but one.
    rows = np.vstack([np.array([[0] * size + [-1]], dtype=object), rows])
    guide = directions(rows)
    order = np.concatenate([[0], 1 + np.argsort(-guide[1:, -1], kind="stable")])
    first = order[pivot_columns(rows[order[: 4 * size]].T)]
    first = first if len(first) > size else order[pivot_columns(rows[order].T)]
    budget.spend(4 * cost_of_generators(size + 1, size + 1, size * bit_length(rows[first])))
    generators, touches = _simplex(rows[first]), [(2 << size) - 1 - (1 << cut) for cut in range(size + 1)]
    taken = set(first.tolist())
    waiting, cuts = [side for side in order.tolist() if side not in taken], size + 1
    order_of_cuts = _CutOrder(guide)

    # Cut in plain lists while the generators are few.
    while waiting and 0 < len(generators) <= _FEW_GENERATORS:
        budget.spend(len(generators) * (size + 2) + len(waiting) / 4)
        if len(waiting) > _FEW_SIDES:
            waiting = order_of_cuts.sifted(waiting, directions(np.array(generators, dtype=object)))
        if waiting:
            generators, touches = _cut(generators, touches, rows[waiting.pop(0)].tolist(), 1 << cuts)
            cuts += 1

    # Go on in arrays.
    cone = Cone(np.array(generators, dtype=object).reshape(-1, size + 1), touches, cuts)
    with Progress("Vertices", len(waiting)) as progress:
        while waiting and len(cone):
            count = min(max(8, _BATCH_CELLS // len(cone)), len(waiting))
            budget.spend(count * len(cone) / 400)
            batch = order_of_cuts.sifted(waiting[:count], cone.guide)
            if batch:
                cone.cut(rows[batch[0]], guide[batch[0]], working_limit(max_vertices, size, True), budget)
            waiting[:count] = batch[1:]
            progress.advance(count - len(batch[1:]))
    # This is the cost of turning the generators into fractions.
    budget.spend(cost_of_generators(len(cone), size + 1, bit_length(cone.generators[-1:])))
    return cone


class _CutOrder:
    """Which side cuts next. `guide` has the direction of each in floats.

    Where sides are redundant, cutting by the most violated one first disposes of most. Where none is, as in
    the set |x₁| + … + |xₙ| ≤ 1, the order in which they were written keeps far fewer generators on the way.
    """

    def __init__(self, guide: Array) -> None:
        self._guide, self._has_redundant_sides = guide, False

    def sifted(self, sides: list[int], generators: Array) -> list[int]:
        """The sides with the next cut first, and without those that every generator clearly meets."""
        waiting = np.array(sides)
        reach = (self._guide[waiting] @ generators.T).max(axis=1)
        matters = np.flatnonzero(reach > -clear_sign(generators.shape[1]))
        self._has_redundant_sides |= len(matters) < len(sides)
        if self._has_redundant_sides:
            matters = matters[np.argsort(-reach[matters], kind="stable")]
        return list(waiting[matters].tolist())


def _simplex(square: Array) -> list[list[int]]:
    """The generators of the cone square · y ≤ 0, which are the columns of −square⁻¹."""
    numerators, _ = to_flint(square).inv().transpose().numer_denom()
    return [_primitive([-int(entry) for entry in row]) for row in numerators.tolist()]


def _primitive(entries: list[int]) -> list[int]:
    factor = math.gcd(*entries)
    return [entry // factor for entry in entries]


def _cut(
    generators: list[list[int]], touches: list[int], row: list[int], bit: int
) -> tuple[list[list[int]], list[int]]:
    """The cone within one more side. Each of `touches` has a bit for each cut that its generator lies on."""
    values = [sum(map(mul, row, generator)) for generator in generators]
    each = list(zip(values, generators, touches, strict=True))
    kept = [generator for value, generator, _ in each if value <= 0]
    kept_touches = [cuts if value else cuts | bit for value, _, cuts in each if value <= 0]
    least = len(row) - 2  # The two ends of an edge share at least this many cuts.
    for beyond, outer, outer_cuts in (entry for entry in each if entry[0] > 0):
        near = [entry for entry in each if (entry[2] & outer_cuts).bit_count() >= least]
        for within, inner, inner_cuts in near:
            shared = outer_cuts & inner_cuts
            # An edge is a face that no third generator lies on.
            if within < 0 and [cuts & shared for _, _, cuts in near].count(shared) == 2:
                kept.append(_primitive([beyond * a - within * b for a, b in zip(inner, outer, strict=True)]))
                kept_touches.append(shared | bit)
    return kept, kept_touches
