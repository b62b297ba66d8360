"""The best point and the ranges, as lines of text."""

from collections.abc import Sequence

import numpy as np

from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.diagnosis.summary import DEVIATIONS, level_within, lowest_level, undetermined
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.views.prose import advice, findings
from fuzzylin.views.prose.reconciliation import is_in_deviations, level_name
from fuzzylin.views.prose.rounding import interval, style
from fuzzylin.views.prose.vocabulary import vocabulary_of
from fuzzylin.views.terminal.layout import WIDTH, grade, left_out, table, wrapped

MOST_UNKNOWNS = 100  # the ranges of the others are not even computed
MOST_PERIODS = 24
_MOST_IN_A_LINE = 8  # entries of the best point


def text_levels(X: FuzzySet, usual: Array) -> Array:
    """The levels to print if none are asked for: with Gaussians, those of 3, 2 and 1 standard deviations."""
    in_deviations = np.array([level_within(count) for count in range(DEVIATIONS, 0, -1)])
    return in_deviations if lowest_level(X.system) else usual


def printed_unknowns(X: FuzzySet, everything: bool) -> tuple[str, ...]:
    """The unknowns that the text has a row for. The ranges of the others need not be computed."""
    plant = plant_of(X.system)
    if everything or not plant:
        return X.variables if everything else X.variables[:MOST_UNKNOWNS]
    streams = {stream.name for stream in plant.streams[:MOST_UNKNOWNS]}
    periods = {plant.opening, *plant.flow_periods[:MOST_PERIODS]}
    hidden = {one.name for one in plant.unknowns if one.stream not in streams or one.period not in periods}
    return tuple(name for name in X.variables if name not in hidden)


def intervals(pairs: Sequence[Sequence[Scalar] | None]) -> list[str]:
    """The ranges of one quantity, all in one style."""
    show = style(end for pair in pairs for end in pair or ())
    return [interval(pair, show) if pair and pair[0] == pair[0] else "empty" for pair in pairs]


def unnested_lines(X: FuzzySet, levels: Array, everything: bool) -> list[str]:
    """The text answer for fuzzy coefficients whose cuts give no height."""
    names = X.variables if everything else X.variables[:MOST_UNKNOWNS]
    found = X.ranges(levels, variables=names).transpose(1, 0, 2).tolist()
    headings = ["unknown", *(level_name(level, "level ") for level in levels.tolist())]
    return [
        *wrapped(findings.size_and_case(X)),
        *wrapped("Its cuts may grow as the level rises, so no height and no best point are given."),
        "",
        "Ranges:",
        *table([headings, *([name, *intervals(pairs)] for name, pairs in zip(names, found, strict=True))]),
        *left_out(X.shape[1] - len(names), "unknown"),
    ]


def unreached_lines(levels: list[Scalar]) -> list[str]:
    """The line below a table of ranges that says which levels have an empty cut."""
    if not levels:
        return []
    if all(map(is_in_deviations, levels)):
        return [f"  No point is {level_name(min(levels))} of every reading."]
    listed = findings.named([grade(level) for level in levels]).text
    return [f"  No point reaches level{'s' if len(levels) > 1 else ''} {listed}."]


def best_and_ranges(X: FuzzySet, levels: Array, everything: bool) -> list[str]:
    """The best point and the table of ranges, for a solution that is not empty."""
    assert X.best is not None
    names = printed_unknowns(X, everything)
    found = X.ranges(levels, variables=None if len(names) == X.shape[1] else names)
    is_reached = np.asarray(found[:, 0, 0] == found[:, 0, 0], dtype=bool)  # An empty cut's ends are NaN.
    bests, cuts = [], []
    for best, pairs in zip(X.best.tolist(), found[is_reached].transpose(1, 0, 2).tolist(), strict=False):
        show = style([best, *(end for pair in pairs for end in pair)])
        bests.append(show(best))
        cuts.append([interval(pair, show) for pair in pairs])
    reached, noun = levels[is_reached].tolist(), vocabulary_of(X.system).unknown
    if len(names) <= _MOST_IN_A_LINE:
        point = ", ".join(f"{name} = {best}" for name, best in zip(names, bests, strict=True))
        lines = [f"Best point: {point}"]
        if reached:
            lines += ["", "Ranges:", *_ranges_table(noun, names, reached, cuts, None)]
    else:
        title = "Best point and ranges:" if reached else "Best point:"
        lines = [title, *_ranges_table(noun, names, reached, cuts, bests)]
    lines += left_out(X.shape[1] - len(names), noun)
    lines += unreached_lines(levels[~is_reached].tolist())
    # An unknown that the equations leave free is still determined if its bounds leave it one value.
    pinned = {
        name for name, own in zip(names, cuts, strict=True) if own and not any("," in cut for cut in own)
    }
    free = [name for name in undetermined(X) if name not in pinned]
    return [*lines, "", *wrapped(advice.undetermined_sentence(X.system, free))] if free else lines


def _ranges_table(
    noun: str, names: tuple[str, ...], levels: list[Scalar], cuts: list[list[str]], bests: list[str] | None
) -> list[str]:
    """A column for each level, or a row for each where that would be too wide."""
    header = [noun, "best"] if bests else [noun]
    leads = [[name, bests[at]] if bests else [name] for at, name in enumerate(names)]
    headings = [level_name(level, "level ") for level in levels]
    if len(levels) > 1 and all(len(set(row)) == 1 for row in cuts) and not any(map(is_in_deviations, levels)):
        # As with intervals, whose cuts are all alike.
        headings, cuts = [f"levels {grade(min(levels))} to {grade(max(levels))}"], [row[:1] for row in cuts]
    pairs = list(zip(leads, cuts, strict=True))
    wide = table([header + headings, *(lead + row for lead, row in pairs)])
    if len(headings) <= 3 or max(map(len, wide)) <= WIDTH:
        return wide
    rows = (
        [*([""] * len(lead) if at else lead), level_name(level), cut]
        for lead, row in pairs
        for at, (level, cut) in enumerate(zip(levels, row, strict=True))
    )
    return table([[*header, "level", "range"], *rows])
