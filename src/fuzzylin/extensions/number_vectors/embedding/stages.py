"""Solving the stages of an embedding, or saying why there is no solution.

In the symbols of `system`, with levels 1 = r_0 > r_1 > … > r_K:

    stage 0        S w(1) = β(1),                  lower ≤ upper in each core
    stage k ≥ 1    S g_k = β(r_k) − β(r_(k−1)),    g_k ≥ 0
    bounds         w(1) + g_1 + … + g_K ≤ limits

If S has independent columns, one factorisation gives the only candidate. Otherwise each stage is a linear
feasibility problem. Only the bounds link the stages, so these are solved together only if a bound is broken.
"""

from collections.abc import Callable

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, stacked, unit_rows
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.extensions.number_vectors.embedding.sides import continued_gain
from fuzzylin.extensions.number_vectors.embedding.system import Embedding
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind
from fuzzylin.solution.arguments import Bounds
from fuzzylin.solution.solution import Solution, solve
from fuzzylin.syntax.output.display import displayed
from fuzzylin.tolerances import ALLOWANCE, GROSS_MISS
from fuzzylin.work.method import Method

_MOST_NAMED = 6
_REUSED_MISS = ALLOWANCE / 100  # A reused gain must fit closely, since the misses of all stages add up.


def solved_stages(embedding: Embedding) -> Array | str:
    """A row for w(1) and one for the gain down each stretch of levels; or the reason that there are none."""
    system = embedding.system
    if embedding.unmatched_ends.size:
        is_upper, row = divmod(int(embedding.unmatched_ends[0]), system.shape[0])
        end, name = "upper" if is_upper else "lower", system.equations[row]
        return (
            f"{name} has no {end} limit, so one of its unknowns needs an infinite side, but the other "
            "equations and the bounds keep them all finite."
        )
    if not embedding.matrix.shape[1]:
        unmet = np.flatnonzero((embedding.targets != 0).any(axis=0))
        if unmet.size:
            return f"No unknown adds to {embedding.row_name(unmet[0])}, and it is not 0."
        return filled((len(embedding.levels), 0), 0, embedding.exact)
    found = _method(embedding).logged("number vector")(embedding)
    if isinstance(found, str) or not _past_bounds(embedding, found).size:
        return found
    if embedding.basis:
        side = embedding.column_name(_past_bounds(embedding, found)[0])
        return f"The embedding has only one solution, and there {side} passes its bound."
    return _within_bounds(embedding, found)


def _method(embedding: Embedding) -> Method[Callable[[Embedding], Array | str]]:
    if embedding.basis:
        return Method(by_factorisation, "the embedding has independent columns")
    return Method(by_linear_programs, "the embedding has dependent columns")


def by_factorisation(embedding: Embedding) -> Array | str:
    """With independent columns there is one candidate.

    It is a solution if it still meets the equations once its negative gains are raised to 0 and its cores are
    put in order. That forgives rounding, and nothing more.
    """
    basis = embedding.basis
    assert basis is not None
    candidate = basis.solve(embedding.targets[:, basis.rows].T).T
    proper, sizes = _made_proper(embedding, candidate), embedding.sizes(candidate)

    def meets(stages: Array, share: float) -> bool:
        misses = abs(product(embedding.matrix, stages.T).T - embedding.targets)
        return bool((misses <= (0 if embedding.exact else share * sizes)).all())

    if meets(proper, ALLOWANCE):
        return proper
    if not meets(candidate, ALLOWANCE):
        # S w = β has no solution at all. The linear programs name the sides that contradict each other.
        return by_linear_programs(embedding)
    # A small miss may be rounding that an ill-conditioned S has magnified, so the linear programs decide.
    if meets(proper, GROSS_MISS) and not isinstance(found := by_linear_programs(embedding), str):
        return found
    return _why_improper(embedding, candidate, proper)


def _made_proper(embedding: Embedding, stages: Array) -> Array:
    """The stages with each negative gain raised to 0, and each reversed core shrunk to its middle."""
    proper = np.vstack([stages[:1], np.maximum(stages[1:], filled(1, 0, embedding.exact))])
    core, (lower, upper) = proper[0], embedding.pairs
    core[lower] -= np.minimum(core[lower] + core[upper], 0 * core[lower]) / 2
    core[upper] = np.maximum(core[upper], -core[lower])
    return proper


def _why_improper(embedding: Embedding, candidate: Array, proper: Array) -> str:
    """Name the side of the only candidate that runs furthest the wrong way."""
    values, levels = embedding.summed(candidate), embedding.levels
    errors = abs(rounded(candidate - proper)) / (abs(rounded(values)).max(axis=0) + 1e-300)
    stage, column = (int(index) for index in np.unravel_index(errors.argmax(), errors.shape))
    is_upper, variable = divmod(int(embedding.columns[column]), embedding.system.shape[1])
    lowers, uppers = (sides[:, variable] for sides in embedding.all_sides(values))
    start = "The embedding has only one solution, and it is not made of fuzzy numbers:"
    if not stage:
        return (
            f"{start} at level 1, {embedding.system.variables[variable]} has its lower end "
            f"{displayed(lowers[0], 12)} above its upper end {displayed(uppers[0], 12)}."
        )
    # Report the whole run of neighbouring stages in which this side goes the wrong way.
    sound = np.flatnonzero(np.append(True, candidate[1:, column] >= 0))
    highest, lowest = sound[sound < stage].max(), sound[sound > stage].min(initial=len(levels)) - 1
    ends = (
        f"{displayed((uppers if is_upper else lowers)[at], 12)} at level {displayed(levels[at])}"
        for at in (lowest, highest)
    )
    verb = "rises" if is_upper else "falls"
    return f"{start} {embedding.column_name(column)} {verb} from {' to '.join(ends)}."


def by_linear_programs(embedding: Embedding) -> Array | str:
    """Solve each stage in turn.

    Curved sides have hundreds of short stages that differ little. So the gain of the stage before is tried
    first, adjusted to the new target, and a program is solved only if that fails.
    """
    matrix, levels, exact = embedding.matrix, embedding.levels, embedding.exact
    is_curved = embedding.is_curved
    stages = filled((len(levels), matrix.shape[1]), 0, exact)
    if not matrix.shape[0]:
        return stages
    is_used = np.ones(matrix.shape[0]) @ (matrix != 0) > 0  # an end that is in no equation stays at 0
    for stage, target in enumerate(embedding.targets):
        sizes = embedding.table_sizes[stage] + product(embedding.magnitudes, abs(stages[:stage]).sum(axis=0))
        if stage and not target.any():
            continue
        if stage > 1 and is_curved:
            guess = continued_gain(matrix, stages[stage - 1], embedding.targets[stage - 1], target)
            if _is_usable(guess, stages[stage - 1], abs(matrix @ guess - target), sizes):
                stages[stage] = guess
                continue
        if stage:
            found, is_met = solve_equalities(matrix, target, sizes, None, (0, None))
        else:
            order = _cores_in_order(embedding, matrix.shape[1])
            found, is_met = solve_equalities(matrix, target, sizes, order, None)
        if not is_met:
            return _why_infeasible(embedding, stage, found)
        stages[stage] = point_of(found, is_interior=is_curved and stage > 0) * is_used
    return stages


def _is_usable(gain: Array, previous: Array, misses: Array, sizes: Array) -> bool:
    """Whether a gain that was adjusted from the `previous` one can stand in for a linear program's."""
    # Each entry must keep at least half of its share of the total, so that no side loses its slope.
    keeps_slopes = (gain * previous.sum() >= previous * gain.sum() / 2).all()
    return bool(gain.sum() > 0 and keeps_slopes and (misses <= _REUSED_MISS * sizes).all())


def _cores_in_order(embedding: Embedding, width: int) -> tuple[Matrix, Array]:
    """The inequalities lower ≤ upper at level 1, as rows of this `width` and their upper limits."""
    lower, upper = (unit_rows(columns, width, embedding.exact) for columns in embedding.pairs)
    return -(lower + upper), filled(lower.shape[0], 0, embedding.exact)


def solve_equalities(
    matrix: Matrix,
    target: Array,
    sizes: Array,
    inequalities: tuple[Matrix, Array] | None,
    bounds: Bounds | None,
) -> tuple[Solution, bool]:
    """The set of z with matrix @ z = target and the `inequalities` rows @ z ≤ limits; and whether z exists.

    A target is a difference of floats of the given `sizes`, so it may be off by their rounding. If the crisp
    system is empty, it is solved again with those sizes as spreads, and counts as met if its height is 1
    within rounding.
    """
    exact = target.dtype == object
    rows, limits = inequalities or (matrix[:0], target[:0])
    at_most = np.column_stack([filled((len(limits), 2), -np.inf, exact), limits, limits])
    whole = stacked(matrix, rows)

    def with_spreads(spreads: Array) -> Solution:
        corners = np.column_stack([target - spreads, target, target, target + spreads])
        return solve(whole, np.vstack([corners, at_most]), bounds=bounds, exact=exact)

    found = with_spreads(0 * target)
    if exact or not found.is_empty:
        return found, not found.is_empty
    widened = with_spreads(sizes)
    return (widened, True) if widened.height >= 1 - ALLOWANCE else (found, False)


def point_of(found: Solution, is_interior: bool) -> Array:
    """A point of a stage's solution. An interior one leaves each side of a curved number room to bend."""
    point = found.cut(found.height).interior_point if is_interior else found.best
    assert point is not None
    return np.asarray(point.clip(*found.system.bounds.T))


def _why_infeasible(embedding: Embedding, stage: int, found: Solution) -> str:
    """Name the ends of the equations that no intervals can meet together."""
    conflict = found.conflict()
    rows = np.flatnonzero(np.isin(found.equations, conflict.equations if conflict else ()))
    names = [embedding.row_name(row) for row in rows[rows < len(embedding.rows)]]
    if len(names) > _MOST_NAMED:
        names[_MOST_NAMED:] = [f"{len(names) - _MOST_NAMED} more"]
    sides = f"{', '.join(names[:-1])} and {names[-1]} at once" if len(names) > 1 else "".join(names)
    if not stage:
        return f"At level 1, no intervals for the unknowns give {sides}."
    low, high = (displayed(embedding.levels[at]) for at in (stage, stage - 1))
    return f"From level {low} to level {high}, no nested intervals for the unknowns give {sides}."


def _past_bounds(embedding: Embedding, stages: Array) -> Array:
    """The columns whose ends pass their bounds at level 0."""
    noise = 0 if embedding.exact else ALLOWANCE * abs(stages).sum(axis=0)
    is_past = stages.sum(axis=0) - noise > embedding.limits
    return np.flatnonzero(is_past | (_must_level_off(embedding) & (stages[-1] > noise)))


def _must_level_off(embedding: Embedding) -> Array:
    """The bounded ends that add to a side like a Gaussian's, which is infinite at level 0.

    If they still gained over the lowest stretch of levels, they would follow that side past any bound.
    """
    return np.asarray(finite(embedding.limits) & (embedding.infinite_at_zero @ (embedding.matrix != 0) > 0))


def _within_bounds(embedding: Embedding, unbounded: Array) -> Array | str:
    """All the stages as one program, with the bounds on their sum. `unbounded` solves them without bounds."""
    (count, width), exact = unbounded.shape, embedding.exact
    bounded = np.flatnonzero(finite(embedding.limits))
    sums = unit_rows(bounded, width, exact)
    if exact:
        matrix, sums = np.kron(in_kind(np.eye(count), True), embedding.matrix), np.tile(sums, count)
    else:
        from scipy import sparse

        matrix = sparse.csr_array(sparse.kron(sparse.identity(count), embedding.matrix))
        sums = sparse.csr_array(sparse.hstack([sparse.csr_array(sums)] * count))
    order, zeros = _cores_in_order(embedding, count * width)
    bounds = np.tile([0, np.inf], (count, width, 1))
    bounds[0, :, 0] = -np.inf  # stage 0 holds the cores, which may have either sign
    bounds[-1, _must_level_off(embedding), 1] = 0
    inequalities = stacked(order, sums), np.concatenate([zeros, embedding.limits[bounded]])
    targets, sizes = embedding.targets.ravel(), embedding.sizes(unbounded).ravel()
    found, is_met = solve_equalities(matrix, targets, sizes, inequalities, bounds.reshape(-1, 2))
    if not is_met:
        return "Vectors of fuzzy numbers solve the equations, but none of them stays within the bounds."
    return point_of(found, is_interior=embedding.is_curved).reshape(count, width)
