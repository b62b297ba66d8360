"""A solution in plain words: verdict, best point, ranges, general solution, conflict and repair."""

from typing import Any

import numpy as np

from fuzzylin.cli.layout import (
    WIDTH,
    counted,
    grade,
    interval,
    joined,
    left_out,
    style,
    table,
    vector,
    wrapped,
)
from fuzzylin.numbers.scalars import Array, finite
from fuzzylin.solution.best import core_targets
from fuzzylin.solution.solution import Solution
from fuzzylin.syntax.display import displayed

MOST_UNKNOWNS = 100
"""The most unknowns whose ranges are computed and printed, unless all are asked for."""

_MOST_IN_A_CONFLICT = 30
_MOST_SHIFTS = 6
_MOST_IN_A_LINE = 8  # entries of a point or a vector


def solution_lines(X: Solution, levels: Array, everything: bool = False) -> list[str]:
    """The text answer. Long lists are abridged, unless `everything` is asked for."""
    parts = [verdict(X)]
    if not X.is_empty:
        parts += [_best_and_ranges(X, levels, everything), _general(X)]
    if X.height < 1:
        parts.append(_conflict(X, X.shape[0] if everything else _MOST_IN_A_CONFLICT))
        parts.append(_repair(X, X.shape[0] if everything else _MOST_SHIFTS))
    return [line for part in parts for line in ["", *part]][1:]


def verdict(X: Solution) -> list[str]:
    """What was solved, and how well the equations agree."""
    rows, columns = X.shape
    if X.is_empty:
        finding = "The solution is empty: no point meets every equation, even at level 0."
    elif X.height == 0:
        finding = "The equations only touch: the height is 0, so even the best point has membership 0."
    elif X.height < 1:
        finding = f"The equations agree in part: the height is {grade(X.height)}, and no point does better."
    else:
        finding = "The equations agree fully: the height is 1."
    return [
        f"{counted(rows, 'equation')} in {counted(columns, 'unknown')}: {X.case}, rank {X.rank:,}.",
        finding,
        *(line for warning in X.warnings for line in wrapped(f"Warning: {warning}")),
    ]


def _best_and_ranges(X: Solution, levels: Array, everything: bool) -> list[str]:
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
        lines.append(f"  No point reaches level{'s' * (len(missed) > 1)} {joined(missed)}.")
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


def _general(X: Solution) -> list[str]:
    general = X.general
    free = [X.variables[column] for column in general.free]
    title = f"General solution{', before the bounds' * bool(finite(X.system.bounds).any())}:"
    if not free and (X.rank < X.shape[0] or X.shape[1] > _MOST_IN_A_LINE):
        return wrapped(f"{title} no unknown is free. Each level is a polyhedron; 'fuzzylin cut' gives it.")
    if X.shape[1] > _MOST_IN_A_LINE:
        return wrapped(f"{title} {X.rank:,} leading and {len(free):,} free unknowns. Free: {joined(free)}.")
    if general.crisp is None:
        start, rows = "p", []
        notes = [f"  p is any solution with {joined(free)} at 0; 'fuzzylin cut' gives their vertices."]
    else:
        start, rows, notes = _crisp_point(X), _generator_rows(X), []
    for at, (name, line) in enumerate(zip(free, general.null_space.tolist(), strict=True), 1):
        rows.append([f"+ t{at} {vector(line)}", f"t{at} is {name}, which is free"])
    return [title, f"  ({', '.join(X.variables)}) = {start}", *table(rows, indent="    "), *notes]


def _crisp_point(X: Solution) -> str:
    """Each entry is shown to suit the distance that the spreads can move it."""
    crisp, generators = X.general.crisp, X.general.generators
    assert crisp is not None and generators is not None
    reaches = (X.system.b.reaches.max(axis=0) @ abs(generators)).tolist()
    pairs = zip(crisp.tolist(), reaches, strict=True)
    return f"({', '.join(style([value, value + reach])(value) for value, reach in pairs)})"


def _generator_rows(X: Solution) -> list[list[str]]:
    """A term for each equation that is not crisp, with the values that its factor may take."""
    assert X.general.generators is not None
    rows, middles = [], core_targets(X.system.b).tolist()
    for row, (number, middle) in enumerate(zip(X.system.b, middles, strict=True)):
        foot, top = ([end - middle for end in number.cut(level)] for level in (0, 1))
        if foot[0] != foot[1]:
            factor, show = f"c{row + 1}", style([*foot, *top])
            values = f"{interval(foot, show)} at level 0 and {interval(top, show)} at level 1"
            term = f"+ {factor} {vector(X.general.generators[row].tolist())}"
            rows.append([term, f"{factor} is {values}, from {X.equations[row]}"])
    return rows


def _conflict(X: Solution, most: int) -> list[str]:
    conflict = X.conflict()
    assert conflict is not None
    names, weights = conflict.equations, conflict.weights.tolist()
    who = "this equation" if len(names) == 1 else f"these {len(names):,} equations"
    within = f" within the bounds of {joined(conflict.bounds)}" if conflict.bounds else ""
    claim = "cannot be met" if X.is_empty else f"cannot be met above level {grade(X.height)}"
    rest = " Without any one of them, the others do better." * (len(names) > 1)
    heaviest = sorted(range(len(names)), key=lambda at: -round(float(weights[at]), 9))[:most]
    return [
        *wrapped(f"Conflict: {who} {claim}{within}.{rest}"),
        *table([["equation", "weight"], *([names[at], displayed(weights[at], 3)] for at in heaviest)]),
        *left_out(len(names) - most, "equation"),
    ]


def _repair(X: Solution, most: int) -> list[str]:
    repair = X.repair()
    if repair.shifts is None:
        return ["Repair: no widening or shift helps, because the sides that clash have no spread."]
    lines = []
    if X.is_empty:
        factor = style([repair.factor, 1.0])(repair.factor)
        lines.append(f"Repair: a solution appears once every spread is {factor} times as wide.")
    shifts, reaches = repair.shifts.tolist(), X.system.b.reaches

    def in_spreads(row: int) -> Any:
        return abs(shifts[row]) / reaches[int(shifts[row] > 0), row]

    moved = sorted(np.flatnonzero(repair.shifts != 0).tolist(), key=lambda row: -round(in_spreads(row), 9))
    rows = (
        [X.equations[row], "+" * (shifts[row] > 0) + displayed(shifts[row]), displayed(in_spreads(row), 3)]
        for row in moved[:most]
    )
    return [
        *lines,
        f"{'Or' if lines else 'Repair'}: the least shifts of right-hand sides that give height 1 are",
        *table([["equation", "shift", "in spreads"], *rows]),
        *left_out(len(moved) - most, "equation"),
    ]
