"""A solution in plain words: verdict, best point, ranges, general solution, conflict and repair."""

import numpy as np

from fuzzylin.cli.layout import WIDTH, grade, interval, left_out, style, table, wrapped
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.solution import Solution
from fuzzylin.syntax.display import displayed
from fuzzylin.views import findings
from fuzzylin.views.general_form import MOST_ROWS, general_form

MOST_UNKNOWNS = 100  # the ranges of the others are not even computed
_MOST_IN_A_CONFLICT = 30
_MOST_SHIFTS = 6
_MOST_IN_A_LINE = 8  # entries of the best point
_MOST_BANDS = 8  # with no free unknown, the general solution only restates the equations


def solution_lines(X: Solution, levels: Array, everything: bool = False) -> list[str]:
    """The text answer. Long lists are abridged, unless `everything` is asked for."""
    parts = [_verdict(X)]
    if not X.is_empty:
        parts += [best_and_ranges(X, levels, everything), _general(X, everything)]
    if X.height < 1:
        parts.append(_conflict(X, X.shape[0] if everything else _MOST_IN_A_CONFLICT))
        parts.append(_repair(X, X.shape[0] if everything else _MOST_SHIFTS))
    return [line for part in parts for line in ["", *part]][1:]


def _verdict(X: Solution) -> list[str]:
    notes = (f"Warning: {warning}" for warning in X.warnings)
    return [
        line
        for text in (findings.size_and_case(X), findings.verdict(X).text, *notes)
        for line in wrapped(text)
    ]


def best_and_ranges(X: Solution, levels: Array, everything: bool) -> list[str]:
    """The best point and the table of ranges, for a solution that is not empty."""
    assert X.best is not None
    names = X.variables if everything else X.variables[:MOST_UNKNOWNS]
    found = X.ranges(levels, variables=None if len(names) == X.shape[1] else names)
    is_reached = np.asarray(found[:, 0, 0] == found[:, 0, 0], dtype=bool)
    bests, cuts = [], []
    for best, pairs in zip(X.best.tolist(), found[is_reached].transpose(1, 0, 2).tolist(), strict=False):
        show = style([best, *(end for pair in pairs for end in pair)])
        bests.append(show(best))
        cuts.append([interval(pair, show) for pair in pairs])
    labels = [grade(level) for level in levels[is_reached]]
    if len(names) <= _MOST_IN_A_LINE:
        point = ", ".join(f"{name} = {best}" for name, best in zip(names, bests, strict=True))
        lines = [f"Best point: {point}"]
        if labels:
            lines += ["", "Ranges:", *_ranges_table(names, labels, cuts, None)]
    else:
        lines = ["Best point and ranges:", *_ranges_table(names, labels, cuts, bests)]
    lines += left_out(X.shape[1] - len(names), "unknown")
    if missed := [grade(level) for level in levels[~is_reached]]:
        lines.append(f"  No point reaches level{'s' * (len(missed) > 1)} {findings.named(missed).text}.")
    return lines


def _ranges_table(
    names: tuple[str, ...], levels: list[str], cuts: list[list[str]], bests: list[str] | None
) -> list[str]:
    """A column for each level, or a row for each where that would be too wide."""
    header = ["unknown", "best"] if bests else ["unknown"]
    leads = [[name, bests[at]] if bests else [name] for at, name in enumerate(names)]
    pairs = list(zip(leads, cuts, strict=True))
    wide = table([header + [f"level {level}" for level in levels], *(lead + row for lead, row in pairs)])
    if len(levels) <= 3 or max(map(len, wide)) <= WIDTH:
        return wide
    rows = (
        [*([""] * len(lead) if at else lead), level, cut]
        for lead, row in pairs
        for at, (level, cut) in enumerate(zip(levels, row, strict=True))
    )
    return table([[*header, "level", "range"], *rows])


def _general(X: Solution, everything: bool) -> list[str]:
    rows, columns = X.shape
    free = [X.variables[column] for column in X.general.free]
    title = f"General solution. Free unknowns: {findings.named(free).text if free else 'none'}."
    if not everything and (columns > MOST_ROWS or (not free and rows > _MOST_BANDS)):
        return wrapped(f"{title} --all writes it out.")
    lines = (line for block in general_form(X) for line in block.text.split("\n"))
    return [*wrapped(title), *(f"  {line}".rstrip() for line in lines)]


def _conflict(X: Solution, most: int) -> list[str]:
    # Measurements come before crisp balances, of which a large model's conflict may hold thousands.
    fuzzy = {X.equations[row] for row in np.flatnonzero((X.system.b.reaches > 0).any(axis=0))}
    weights = sorted(findings.conflict_weights(X), key=lambda item: item[0] not in fuzzy)
    return [
        *wrapped(f"Conflict. {findings.conflict_sentence(X).text}"),
        *table([["equation", "share"], *([name, displayed(weight, 3)] for name, weight in weights[:most])]),
        *left_out(len(weights) - most, "equation"),
    ]


def _repair(X: Solution, most: int) -> list[str]:
    lines = wrapped(f"Repair. {findings.repair_sentence(X).text}")
    if X.repair().shifts is None:
        return lines
    moved = findings.shifts_in_spreads(X)
    rows = (
        [name, "+" * (shift > 0) + displayed(shift), displayed(spreads, 3)]
        for name, shift, spreads in moved[:most]
    )
    return [
        *lines,
        *table([["equation", "shift", "in spreads"], *rows]),
        *left_out(len(moved) - most, "equation"),
    ]
