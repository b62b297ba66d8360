"""The solution of a differential equation, or of a system of them, as plain values and as a table."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from fuzzylin.extensions.ode.trajectories import Trajectories, bands_of, best_path, problem_behind
from fuzzylin.io.formats.json_system import FORMAT
from fuzzylin.io.results.tables import ResultTable
from fuzzylin.io.results.values import by_quantity, strict
from fuzzylin.numbers.scalars import Scalar, checked_levels, fraction
from fuzzylin.solution.protocol import Levels

_USUAL_TIMES = 5


@dataclass(frozen=True)
class FunctionValues:
    """For each time, the `best` value, and in `ranges` a pair for each level, or None above the height."""

    best: list[float] | None
    ranges: list[list[list[Scalar] | None]]


@dataclass(frozen=True)
class OdeSummary:
    """The values of a `derivative` of each function, by its name, at some `times` and `levels`."""

    solution: Trajectories
    derivative: int
    times: list[float]
    levels: list[float]
    functions: dict[str, FunctionValues]


def ode_summary(
    solution: Trajectories, times: Sequence[Scalar] | None, levels: Levels, derivative: int = 0
) -> OdeSummary:
    """The summary at `times`. By default they run from the first condition's time to the last one's.

    If all the conditions are at one time, they run for one unit of time from there.
    """
    if times is None:
        given = problem_behind(solution).times or [0]
        start, stop = fraction(given[0]), fraction(given[-1])
        times = evenly(start, stop if stop > start else start + 1, _USUAL_TIMES)
    best, bands = best_path(solution, times, derivative), bands_of(solution, times, levels, derivative)
    functions = {
        name: FunctionValues(None if best is None else best[:, at].tolist(), by_quantity(bands[:, :, at]))
        for at, name in enumerate(solution.variables)
    }
    return OdeSummary(
        solution, derivative, list(map(float, times)), checked_levels(levels).tolist(), functions
    )


def evenly(start: Fraction, stop: Fraction, count: int) -> list[Fraction]:
    """`count` times in equal steps, from `start` to `stop`."""
    return [start + (stop - start) * step / (count - 1) for step in range(count)]


def ode_record(found: OdeSummary) -> dict[str, object]:
    """Strict JSON values. One function has its values at the top, and a system has them under `functions`."""
    solution, conflict = found.solution, found.solution.conflict()
    functions = {name: vars(values) for name, values in found.functions.items()}
    first, *others = solution.variables
    record: dict[str, object] = {
        "format": FORMAT,
        **({"variables": list(solution.variables)} if others else {"variable": first}),
        "derivative": found.derivative,
        "equations": list(solution.equations),
        "order": solution.order,
        "rank": solution.rank,
        "empty": solution.is_empty,
        "height": solution.height,
        "times": found.times,
        "levels": found.levels,
        **({"functions": functions} if others else functions[first]),
        "conflict": conflict and {"equations": conflict.equations, "weights": conflict.weights},
    }
    return strict(record)


def ode_table(found: OdeSummary) -> ResultTable:
    """A row for each function, time and level. The column `function` is there only for a system."""
    table: ResultTable = [["function", "t", "level", "low", "high", "best", "height"]]
    for name, values in found.functions.items():
        bests: Sequence[float | None] = values.best or [None] * len(found.times)
        for time, best, pairs in zip(found.times, bests, values.ranges, strict=True):
            for level, pair in zip(found.levels, pairs, strict=True):
                table.append([name, time, level, *(pair or (None, None)), best, found.solution.height])
    return table if len(found.functions) > 1 else [row[1:] for row in table]
