"""The answer of `solve`: what to check, whether the equations agree, and then the values."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.diagnosis.summary import Diagnosis, diagnosis, disagrees, least_squares_of
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose import advice, findings
from fuzzylin.views.prose.equations import MOST_ROWS
from fuzzylin.views.prose.rounding import style
from fuzzylin.views.prose.vocabulary import FIT, PLANT, vocabulary_of
from fuzzylin.views.terminal.layout import left_out, paragraphs, table, wrapped
from fuzzylin.views.terminal.plant_text import plant_lines
from fuzzylin.views.terminal.ranges_text import MOST_UNKNOWNS, best_and_ranges, unnested_lines

_MOST_SETS = 10
_MOST_IN_A_SET = 12
_MOST_IN_A_CONFLICT = 30
_MOST_SHIFTS = 6
# With no free unknown the general solution only restates the equations, so a longer one is left out.
_MOST_BANDS = 8
_MEANING_OF_HEIGHT = (
    "A height says how well readings agree: 1 is perfectly, and 0 is only just within tolerance."
)


class Extras(NamedTuple):
    """What the flags of `solve` add to its answer.

    `command_without` gives the command that goes on without some suspects. A plant's table has the one
    range at the lowest level, unless the user `chose_levels`.
    """

    least_squares: bool = False
    conflict: bool = False
    chose_levels: bool = False
    command_without: Callable[[Sequence[str]], str] | None = None


def solution_lines(
    X: FuzzySet, levels: Array, everything: bool = False, extras: Extras | None = None
) -> list[str]:
    """The text answer. Long lists are abridged, unless `everything` is asked for.

    Only `solve` gives `extras`, so only its answer mentions its flags.
    """
    if not X.has_height:
        return unnested_lines(X, levels, everything)
    asked, found, plant = extras or Extras(), diagnosis(X), plant_of(X.system)
    suspects = _suspects(X, found, everything, asked.command_without) if found else []
    has_suspects = bool(found and found.sets)
    # An engineer wants to hear first which meter to check.
    parts = [suspects, _verdict(X)] if plant and has_suspects and disagrees(X) else [_verdict(X), suspects]
    if plant:
        parts.append(plant_lines(X, plant, levels.tolist() if asked.chose_levels else None, everything))
    elif not X.is_empty:
        parts.append(best_and_ranges(X, levels, everything))
    if asked.least_squares:
        parts.append(_least_squares(X, everything))
    if X.can("general") and not X.is_empty:
        parts.append(_general(X, everything))
    if X.height < 1:
        conflict_is_the_answer = disagrees(X) and not (plant and has_suspects)
        if everything or asked.conflict or conflict_is_the_answer:
            parts += [_conflict(X, everything), _repair(X, everything) if X.can("repair") else []]
        else:
            parts.append(_offer_of_conflict(X, "--conflict" if extras else "--all"))
    return paragraphs(parts)


def _verdict(X: FuzzySet) -> list[str]:
    outliers = [advice.outliers_sentence(X)] if X.is_relaxed else []
    notes = (f"Warning: {warning}" for warning in X.warnings)
    texts = findings.verdict(X).text, *outliers, findings.size_and_case(X), *notes
    return [line for text in texts for line in wrapped(text)]


def _suspects(
    X: FuzzySet, found: Diagnosis, everything: bool, command_without: Callable[[Sequence[str]], str] | None
) -> list[str]:
    lines = wrapped(advice.suspects_sentence(X, found))
    if not found.sets:
        return lines
    sets = found.sets if everything else found.sets[:_MOST_SETS]
    most = None if everything else _MOST_IN_A_SET
    rows = [advice.suspect_headings(found)]
    for own in advice.suspect_rows(X.system, sets, found.level):
        rows += own[:most]
    lines += table(rows)
    lines += left_out(sum(len(own.equations[most:]) for own in sets) if most else 0, "suspect")
    lines += left_out(len(found.sets) - len(sets), "set")
    if plant_of(X.system) and not found.level:  # The table of Gaussians has deviations in place of heights.
        lines.append(_MEANING_OF_HEIGHT)
    if command_without:
        which = "the first" if len(sets) > 1 else "it" if len(sets[0].equations) == 1 else "them"
        lines += [f"To go on without {which}:", f"  {command_without(sets[0].equations)}"]
    return lines


def _least_squares(X: FuzzySet, everything: bool) -> list[str]:
    system, fit = least_squares_of(X)
    names = X.variables if everything else X.variables[:MOST_UNKNOWNS]
    free, held = set(fit.undetermined), set(fit.at_bounds)
    rows = [[vocabulary_of(X.system).unknown, "value", "sd"]]
    for name, value, deviation in zip(names, fit.point.tolist(), fit.deviations.tolist(), strict=False):
        if name in free:
            rows.append([name, "not determined", ""])
        else:
            shown = style([value, float(value) + deviation])(value)
            rows.append([name, shown, "at its bound" if name in held else displayed(deviation, 3)])
    title = "Least squares" if system is X.system else "Least squares, without the outliers"
    return [
        *wrapped(f"{title}. {advice.least_squares_sentence(system, fit)}"),
        *table(rows),
        *left_out(X.shape[1] - len(names), "unknown"),
    ]


def _general(X: FuzzySet, everything: bool) -> list[str]:
    # The paper's form would bury the answer for a plant or a fit, and says nothing of Gaussians at level 0.
    if not everything and (vocabulary_of(X.system) in (PLANT, FIT) or X.system.b.is_gaussian.any()):
        return []
    rows, columns = X.shape
    free = [X.variables[column] for column in X.general.free]
    title = f"General solution. Free unknowns: {findings.named(free).text if free else 'none'}."
    if not everything and (columns > MOST_ROWS or (not free and rows > _MOST_BANDS)):
        return wrapped(f"{title} --all writes it out.")
    from fuzzylin.views.prose.worked.general_form import general_form

    lines = (line for block in general_form(X) for line in block.text.split("\n"))
    return [*wrapped(title), *(f"  {line}".rstrip() for line in lines)]


def _offer_of_conflict(X: FuzzySet, flag: str) -> list[str]:
    outcome = "conflict" if disagrees(X) else "keep the height below 1"
    repair = ", and the least change that would repair that" if X.can("repair") else ""
    return wrapped(f"{flag} shows which {vocabulary_of(X.system).equation}s {outcome}{repair}.")


def _conflict(X: FuzzySet, everything: bool) -> list[str]:
    weights, crisp = findings.culprits(X)
    listed = weights + [(name, 0) for name in crisp] if everything else weights[:_MOST_IN_A_CONFLICT]
    noun = vocabulary_of(X.system).equation
    return [
        *wrapped(f"Conflict. {findings.conflict_sentence(X).text}"),
        *table([[noun, "share"], *([name, displayed(weight, 3)] for name, weight in listed)]),
        *left_out(len(weights) - len(listed), noun),
    ]


def _repair(X: FuzzySet, everything: bool) -> list[str]:
    lines, moved = wrapped(f"Repair. {findings.repair_sentence(X).text}"), findings.repair_shifts(X)
    if not moved:
        return lines
    nouns, shown = vocabulary_of(X.system), moved if everything else moved[:_MOST_SHIFTS]
    unit = "in sd" if (X.system.b.is_gaussian == X.system.b.is_measurement).all() else f"in {nouns.spread}s"
    rows = (
        [name, ("+" if shift > 0 else "") + displayed(shift), displayed(size, 3)]
        for name, shift, size in shown
    )
    return [
        *lines,
        *table([[nouns.equation, "shift", unit], *rows]),
        *left_out(len(moved) - len(shown), nouns.equation),
    ]
