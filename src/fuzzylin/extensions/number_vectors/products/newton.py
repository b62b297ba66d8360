"""Newton's method for the piecewise linear equations of one level.

With J(w) for the slopes of `arithmetic`, and w and β for the outward ends of the unknowns and of b, solve

    J(w) w = β    subject to   w(level above) ≤ w ≤ limits

At level 1 there is no level above, and lower ≤ upper takes the place of that constraint. A step solves
J(w) Δ = β − J(w) w, for the shortest Δ if J is singular. J is constant within a linear piece, so the step
lands on a solution or in another piece. The method may fail where a solution exists; `cones` then decides.
"""

import numpy as np
from scipy.linalg import lstsq

from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import product
from fuzzylin.extensions.number_vectors.products.arithmetic import IntervalEquations
from fuzzylin.numbers.scalars import Array, in_kind
from fuzzylin.syntax.output.display import displayed
from fuzzylin.tolerances import ALLOWANCE, ROUNDING

_MOST_STEPS = 20  # The steps may cycle among the pieces.
_MOST_ROUNDS = 8  # of the active-set method


def newton_iteration(
    equations: IntervalEquations, start: Array, moves: Array, rows: Array | None = None
) -> Array:
    """The ends that Newton's steps reach from `start`. The caller checks whether they are a solution.

    The steps are combinations of the columns of `moves`. Only some `rows` of the equations count, if given.
    """
    if not moves.size:
        return start
    ends, used = start, slice(None) if rows is None else rows
    for _ in range(_MOST_STEPS):
        slopes = equations.slopes(ends)[used]
        matrix, misses = product(slopes, moves), equations.target[used] - product(slopes, ends)
        if equations.terms.exact:
            step = _exact_step(matrix, misses)
            if not step.any():
                break
            ends = ends + product(moves, step)
            continue
        sizes, magnitudes = equations.sizes(ends)[used], equations.magnitudes(ends)
        if (abs(misses) <= ROUNDING / 16 * sizes).all():
            break
        step = moves @ lstsq(matrix / sizes[:, None], misses / sizes, ALLOWANCE, lapack_driver="gelsy")[0]
        # An end that cancels to within rounding becomes 0, so that noise does not choose its sign.
        ends = np.where(abs(ends + step) <= ROUNDING / 4 * magnitudes, 0, ends + step)
        if (abs(step) <= ROUNDING * magnitudes).all():
            break
    return ends


def _exact_step(matrix: Array, misses: Array) -> Array:
    """The shortest solution of the independent rows of matrix @ step = misses, in fractions."""
    basis = find_basis(matrix)
    if basis.rank in (0, matrix.shape[1]):
        return np.asarray(basis.point(misses[basis.rows]))
    rows = matrix[basis.rows]
    return np.asarray(product(rows.T, find_basis(product(rows, rows.T)).point(misses[basis.rows])))


def free_moves(equations: IntervalEquations, ends: Array) -> Array:
    """Moves in which every end is free: a column for each, in proportion to its size."""
    exact = equations.terms.exact
    return in_kind(np.diag(np.ones(len(ends)) if exact else equations.magnitudes(ends)), exact)


def proper_solution(equations: IntervalEquations, start: Array, inner: Array | None) -> Array | None:
    """Intervals that solve the level, contain `inner` and keep the bounds; None if this search finds none.

    `inner` has the ends at the level above. Without it these are the cores, which must have lower ≤ upper.
    Cores of single points are tried first, since triangles are the usual answer.
    """
    width = len(start) // 2
    opposite = np.roll(start, width)  # for each end, the other end of the same unknown
    is_proper = (start >= (-opposite if inner is None else inner)) & (start <= equations.terms.limits)
    if is_proper.all() and not equations.is_missed(start).any():
        return start
    if inner is None:
        points = _by_active_set(equations, (start - opposite) / 2, None, is_point=np.full(width, True))
        if points is not None:
            return points
    return _by_active_set(equations, start, inner, is_point=np.full(width, False))


def _by_active_set(
    equations: IntervalEquations, ends: Array, inner: Array | None, is_point: Array
) -> Array | None:
    """Run Newton's method until its result keeps the constraints; None if it does not.

    After each run, an end that has passed a limit is held at it, and a core whose ends have crossed is
    shrunk to a point. `is_point` marks such cores. The next run moves only what is still free.
    """
    limits, width = equations.terms.limits, len(is_point)
    floor = -np.roll(limits, width) if inner is None else inner
    is_held = np.zeros(2 * width, dtype=bool)
    for _ in range(_MOST_ROUNDS):
        # A point can only shift. The column of its upper end moves both ends, and that of its lower end goes.
        moves, points = free_moves(equations, ends), np.flatnonzero(is_point)
        moves[points, width + points] = -moves[points, points]
        is_dropped = is_held | np.append(is_point, is_point & is_held[:width])
        found = newton_iteration(equations, ends, moves[:, ~is_dropped])
        if inner is None:
            is_point = is_point | (found[:width] + found[width:] < 0)
            middles = (found[width:] - found[:width]) / 2
            found = np.where(np.tile(is_point, 2), np.append(-middles, middles), found)
        ends = np.minimum(np.maximum(found, floor), limits)
        if not equations.is_missed(ends).any():
            return np.asarray(ends)
        if np.array_equal(ends, found) and is_point.sum() == len(points):
            return None  # no constraint was added, so another run would end in the same place
        is_held |= ends != found
    return None


def why_candidate_fails(
    equations: IntervalEquations, start: Array, inner: tuple[float, Array] | None
) -> str | None:
    """Why the only candidate at a level is no solution; None if there may be other candidates.

    `inner` is a higher level, with the ends there.
    """
    rows = equations.deciding_rows
    if rows is None:
        return None
    ends = newton_iteration(equations, start, free_moves(equations, start), rows)
    is_missed = equations.is_missed(ends)
    if is_missed[rows].any():
        return None  # Newton's method did not find the candidate
    if is_missed.any():
        worst = (abs(equations.misses(ends)) / equations.sizes(ends)).argmax()
        return (
            f"At level {displayed(equations.level)}, the only intervals that meet the other equations miss "
            f"{equations.terms.side_of_equation(int(worst))}."
        )
    return _worst_violation(equations, ends, inner)


def _worst_violation(
    equations: IntervalEquations, ends: Array, inner: tuple[float, Array] | None
) -> str | None:
    """Name the constraint that a solution of the equations breaks most; None if it breaks none."""
    terms, width, level = equations.terms, len(ends) // 2, displayed(equations.level)
    values = ends * in_kind(np.repeat([-1, 1], width), terms.exact)
    too_narrow = inner[1] - ends if inner else -ends - np.roll(ends, width)
    flaws = np.stack([too_narrow, ends - terms.limits]) / equations.magnitudes(ends)
    is_bound, place = (int(index) for index in np.unravel_index(flaws.argmax(), flaws.shape))
    if flaws.max() <= 0:
        return None
    if is_bound:
        return f"There is only one candidate, and there {terms.side_of_unknown(place)} passes its bound."
    opening = "There is only one candidate, and it is not made of fuzzy numbers:"
    if inner is None:
        lower, upper = (displayed(value, 12) for value in values[place % width :: width])
        name = terms.system.variables[place % width]
        return f"{opening} at level 1, {name} has its lower end {lower} above its upper end {upper}."
    verb, above = ("falls", -inner[1][place]) if place < width else ("rises", inner[1][place])
    return (
        f"{opening} {terms.side_of_unknown(place)} {verb} from {displayed(values[place], 12)} at "
        f"level {level} to {displayed(above, 12)} at level {displayed(inner[0])}."
    )
