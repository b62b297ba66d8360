"""The solution of a differential equation, or of a system of them, in plain words."""

from fuzzylin.extensions.ode.arguments import derivative_name
from fuzzylin.extensions.ode.trajectories import Trajectories, problem_behind
from fuzzylin.io.results.ode_results import OdeSummary
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose import findings
from fuzzylin.views.prose.markup import counted
from fuzzylin.views.prose.rounding import style
from fuzzylin.views.terminal.layout import grade, paragraphs, table, wrapped
from fuzzylin.views.terminal.ranges_text import intervals


def ode_lines(found: OdeSummary) -> list[str]:
    """What was solved, whether the conditions agree, and a table of values for each function."""
    parts = [[*wrapped(_size(found.solution)), *wrapped(_verdict(found.solution))]]
    headings = ["t", "best", *(f"level {displayed(level)}" for level in found.levels)]
    show = style(found.times)
    for name, values in found.functions.items():
        if values.best is not None:
            rows = (
                [show(time), *intervals([(best, best), *pairs])]
                for time, best, pairs in zip(found.times, values.best, values.ranges, strict=True)
            )
            title = f"Values of {derivative_name(name, found.derivative)}:"
            parts.append([*wrapped(title), *table([headings, *rows])])
    return paragraphs(parts)


def _size(x: Trajectories) -> str:
    count, free, factors = len(x.variables), x.order - x.rank, len(problem_behind(x).factors)
    subject = f"An equation of order {x.order}" if count == 1 else f"A system of {count} equations"
    given = counted(len(x.equations), "condition")
    if factors:
        given += f" and {counted(factors, 'fuzzy factor')}"
    outcome = f"leave {counted(free, 'constant')} free" if free else "fix every constant"
    return f"{subject} with {given}. The rank is {x.rank}, so the conditions {outcome}."


def _verdict(x: Trajectories) -> str:
    conflict, noun = x.conflict(), "function" if len(x.variables) == 1 else "solution"
    if conflict is None:
        return f"The conditions agree: the height is 1, so some {noun} meets them all fully."
    outcome = f"no {noun} meets them all" if x.is_empty else f"the height is {grade(x.height)}"
    return (
        f"The conditions disagree: {outcome}. The conflict lies in {findings.named(conflict.equations).text}."
    )
