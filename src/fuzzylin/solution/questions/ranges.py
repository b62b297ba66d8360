"""How far variables, or linear quantities, range at given levels.

    min and max   q · x   subject to   lower b(α) ≤ A x ≤ upper b(α), within the bounds

These are the ends of the α-cut of the solution, seen along q. Independent rows take the closed form of
Gasilov, Fatullayev and Amrahov, and small systems their vertex method. Any other takes linear programs.
"""

from collections.abc import Callable
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.geometry.optimization.extents import extents
from fuzzylin.numbers.scalars import Array, Scalar, filled, fractions
from fuzzylin.solution.problem import Problem
from fuzzylin.system.model import System
from fuzzylin.work.method import Method
from fuzzylin.work.progress import Progress

if TYPE_CHECKING:
    from distributed import Client

# More tasks would balance the load better, but tasks cannot share what they learn.
_TASKS_PER_THREAD = 2


def ranges(problem: Problem, quantities: Array, levels: Array, workers: int = 1) -> Array:
    """An array (levels, quantities, 2); NaN above the height. Quantities are indices or rows."""
    result = filled((len(levels), len(quantities), 2), np.nan, problem.exact)
    # Each distinct level up to the height is solved once, in rising order.
    reachable = [problem.reachable(level) for level in levels.tolist()]
    distinct = sorted({level for level in reachable if level is not None})
    if not distinct or not len(quantities):
        return result
    found = problem.answer("ranges", method_for_ranges(problem), by_rationals, quantities, distinct, workers)
    place = {level: index for index, level in enumerate(distinct)}
    for index, level in enumerate(reachable):
        if level is not None:
            result[index] = found[place[level]]
    return result


def method_for_ranges(problem: Problem) -> Method[Callable[..., Array]]:
    if problem.box:
        return Method(by_the_papers_closed_form, "the rows are independent, and there are no bounds")
    if problem.vertex_method:
        return Method(by_the_papers_vertex_method, "the system is small, and all its sides slope")
    return Method(by_linear_programs, "the equations can limit each other")


def by_the_papers_closed_form(
    problem: Problem, quantities: Array, levels: list[Scalar], workers: int
) -> Array:
    assert problem.closed_form
    return problem.closed_form.ranges(quantities, levels)


def by_the_papers_vertex_method(
    problem: Problem, quantities: Array, levels: list[Scalar], workers: int
) -> Array:
    assert problem.vertex_method
    return problem.vertex_method.ranges(quantities, levels)


def by_rationals(problem: Problem, quantities: Array, levels: list[Scalar], workers: int) -> Array:
    assert problem.in_fractions
    own = quantities if quantities.ndim == 1 else fractions(quantities)
    return rounded(ranges(problem.in_fractions, own, np.array([*map(problem.level_in_fractions, levels)])))


def by_linear_programs(problem: Problem, quantities: Array, levels: list[Scalar], workers: int) -> Array:
    """Between two knots every side moves linearly with the level, so those levels share one model."""
    objectives = problem.rows.bands.frame.objectives(quantities)
    groups = ((knot, np.array(list(group))) for knot, group in groupby(levels, problem.knot_below))
    parts = [extents(problem.maximizer(knot), objectives, at - knot, workers) for knot, at in groups]
    return _clipped(problem, quantities, np.concatenate(parts))


def _clipped(problem: Problem, quantities: Array, values: Array) -> Array:
    """Ranges of variables, with the rounding removed that took one past its bounds."""
    if problem.exact or quantities.ndim > 1:
        return values
    bounds = problem.system.bounds[quantities]
    return values.clip(bounds[:, :1], bounds[:, 1:])


def ranges_on_cluster(problem: Problem, variables: Array, levels: Array, client: "Client") -> Array:
    """The same array from a Dask client, split by variable. Each task carries the system with it."""
    if problem.is_empty or problem.box or not len(variables):
        return ranges(problem, variables, levels)
    count = min(len(variables), _TASKS_PER_THREAD * max(1, sum(client.nthreads().values())))
    parts = np.array_split(variables, count)
    futures = [
        client.submit(_ranges_in_own_problem, problem.system, part, levels, pure=False) for part in parts
    ]
    try:
        with Progress("Ranges", count) as progress:
            found = []
            for future in futures:
                found.append(future.result())
                progress.advance()
    except BaseException:
        client.cancel(futures)
        raise
    return np.concatenate(found, axis=1)


def _ranges_in_own_problem(system: System, variables: Array, levels: Array) -> Array:
    # Tasks on threads of one process may share their arguments, but must not share a HiGHS model.
    return ranges(Problem(system), variables, levels)
