"""Sentences on what to do next: which measurements to check, and which unknowns the data leave free.

There are also sentences on the outliers that a relaxed solution gives up, and on the chi-squared test.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fuzzylin.numbers.base import FuzzyNumber, ends_at
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.solution.diagnosis.least_squares import LeastSquares
from fuzzylin.solution.diagnosis.summary import DEVIATIONS, Diagnosis, deviations_at
from fuzzylin.solution.diagnosis.suspects import Suspects
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.output.display import displayed
from fuzzylin.system.model import System
from fuzzylin.views.prose.equations import reading
from fuzzylin.views.prose.findings import culprits, level_mark, named, verdict
from fuzzylin.views.prose.markup import counted
from fuzzylin.views.prose.rounding import interval, style
from fuzzylin.views.prose.vocabulary import FIT, PLANT, MeterPhrases, vocabulary_of

_SIGNIFICANT = 0.05
_MOST_PHRASES = 4  # suspects that are described in a sentence; a longer list gives only their names
_SAME_HEIGHT = 1e-6  # relative: heights that are this close print alike


class SuspectRow(NamedTuple):
    """One suspect as text. `agreement` stands only in the first row of its set."""

    name: str
    reads: str
    implied: str
    agreement: str


def suspects_sentence(X: FuzzySet, found: Diagnosis) -> str:
    """Which measurements to check, or why none can be named."""
    if not found.sets:
        return _no_suspect_sentence(X, found)
    words, first = vocabulary_of(X.system), found.sets[0].equations
    rest, size = f"other {words.equation}s", len(first)
    if not found.sets[0].is_proved:
        return (
            f"Check {_described(X, first, 'and')}. The {rest} agree without {'it' if size == 1 else 'them'}. "
            "The search was too long to finish, so another set may explain the conflict as well."
        )
    if len(found.sets) == 1:
        them, choice = ("it", f"single {words.measurement}") if size == 1 else ("them", f"set of {size}")
        return (
            f"Check {_described(X, first, 'and')}. The {rest} agree without {them}, and no other {choice} "
            "explains the conflict."
        )
    best = [own for own in found.sets if math.isclose(own.height, found.sets[0].height, rel_tol=_SAME_HEIGHT)]
    if size > 1:
        return _several_sets_sentence(X, found.sets, len(best))
    leading = _described(X, [own.equations[0] for own in best], "or")
    if len(best) == len(found.sets):
        return (
            f"Check {leading}. The {rest} agree equally well without any one of them, so these suspects "
            "cannot be told apart."
        )
    others = _described(X, [own.equations[0] for own in found.sets[len(best) :]], "or")
    which = "It is the most possible suspect" if len(best) == 1 else "They are the most possible suspects"
    return (
        f"Check {leading} first. {which}, because the {rest} agree best without "
        f"{'it' if len(best) == 1 else 'one of them'}. A fault in {others} would also explain the conflict, "
        "but is less possible."
    )


def _several_sets_sentence(X: FuzzySet, sets: list[Suspects], equally_good: int) -> str:
    words, first = vocabulary_of(X.system), sets[0].equations
    shared = [name for name in first if all(name in own.equations for own in sets)]
    if equally_good == len(sets):
        ranking = "They do so equally well, so they cannot be told apart."
    else:
        ranking = "The first set is " + (
            "the most possible." if equally_good == 1 else "among the most possible."
        )
    return (
        f"Check {_described(X, first, 'and')}. At least {len(first)} {words.measurement}s are wrong, and "
        f"{len(sets):,} different sets of {len(first)} explain the conflict. {ranking}"
        + (f" Every set holds {named(shared).text}." if shared else "")
    )


def _no_suspect_sentence(X: FuzzySet, found: Diagnosis) -> str:
    words = vocabulary_of(X.system)
    if found.refusal:
        return f"No suspect is named. {found.refusal}"
    if _is_crisp_conflict(X):
        if words in (PLANT, FIT):
            return (
                f"No suspect is named, because no {words.equation} in the conflict has a {words.spread}. "
                f"Give them {words.spread}s, or correct one of them."
            )
        return "No suspect is named, because the conflict holds no measurement. Correct one of its equations."
    if words is FIT:
        return (
            f"No suspect is named: leaving out up to {found.most} rows does not restore agreement. Allow "
            "more outliers, or check the model and the spread."
        )
    mistake = "a missing stream or a wrong node" if words is PLANT else "a wrong equation or bound"
    return (
        f"No suspect is named: leaving out up to {found.most} {words.measurement}s does not restore "
        f"agreement. Look in the conflict for {mistake}, or for {words.spread}s that are too narrow."
    )


def _described(X: FuzzySet, names: Sequence[str], conjunction: str) -> str:
    """Measurements as a list in a sentence."""
    if len(names) > _MOST_PHRASES:
        return ("one of " if conjunction == "or" else "") + named(names).text
    *others, last = map(MeterPhrases(X.system).phrase, names)
    return f"{', '.join(others)} {conjunction} {last}" if others else last


def _is_crisp_conflict(X: FuzzySet) -> bool:
    conflict = X.conflict()
    return (
        conflict is not None and not np.isin(X.equations, conflict.equations)[X.system.b.is_measurement].any()
    )


def suspect_headings(found: Diagnosis) -> SuspectRow:
    """The headings of the table of suspects."""
    if found.level:
        return SuspectRow("suspect", "reads", f"should read ({DEVIATIONS} sd)", "the rest agree within")
    return SuspectRow("suspect", "reads", "should read", "height without")


def suspect_rows(system: System, sets: Sequence[Suspects], level: Scalar) -> list[list[SuspectRow]]:
    """For each set of suspects, a row for each of its members."""
    names, found = MeterPhrases(system), []
    for own in sets:
        agreement = f"{displayed(deviations_at(own.height), 3)} sd" if level else level_mark(own.height).text
        rows = [
            SuspectRow(
                name,
                reading(system.b[system.equations.index(name)]) + names.unit(name),
                _implied(number, level, names.unit(name)),
                "" if at else agreement,
            )
            for at, (name, number) in enumerate(own.implied.items())
        ]
        found.append(rows)
    return found


def _implied(number: FuzzyNumber, level: Scalar, unit: str) -> str:
    """What the other readings say of a suspect: the middle of its most possible values, within its range."""
    if number.core == (-np.inf, np.inf):
        return "not determined"
    middle, *wide = values = _middle_and_range(number, level)
    show = style(values)
    possible = interval(wide, show)
    has_middle = math.isfinite(middle) and interval(number.core, show) != possible
    return (f"{show(middle)} in {possible}" if has_middle else possible) + unit


def implied_value(number: FuzzyNumber, level: Scalar) -> str | None:
    """What a suspect should read, as a decimal with the digits that its range needs; None if that is open."""
    values = [float(value) for value in _middle_and_range(number, level)]
    return style(values)(values[0]) if math.isfinite(values[0]) else None


def _middle_and_range(number: FuzzyNumber, level: Scalar) -> list[Scalar]:
    return [sum(number.core) / 2, *ends_at(number, min(level, number.height))]


def no_value_sentence(X: FuzzySet) -> str:
    """Why an empty solution has no value for any quantity."""
    names = [name for name, _ in culprits(X)[0]]
    return f"{verdict(X).text} So there is no value to give. The conflict holds {named(names).text}."


def outliers_sentence(X: FuzzySet) -> str:
    """Which measurements a relaxed solution gives up."""
    allowed = f"Up to {counted(X.q, vocabulary_of(X.system).measurement)} may be wrong."
    if X.is_empty:
        return f"{allowed} That is not enough."
    given_up = named(X.outliers).text if X.outliers else "none"
    sentence = f"{allowed} The best point gives up {given_up}."
    # A warning may say that the search among the choices did not finish.
    return sentence if X.warnings else f"{sentence} The ranges hold for every choice of outliers."


def undetermined_sentence(system: System, names: Sequence[str]) -> str:
    """That the data leave some unknowns free; nothing if there are none."""
    if not names:
        return ""
    them, their = ("it", "its best value is") if len(names) == 1 else ("them", "their best values are")
    return (
        f"Not determined by the data: {named(names).text}. The {vocabulary_of(system).equation}s leave "
        f"{them} free, so {their} only one choice."
    )


def set_aside_sentence(system: System) -> str:
    """Which parts of its file a system leaves out; nothing if there are none."""
    parts = [f"{name} ({role})" for name, role in system.set_aside.items()]
    return f"Set aside from the file: {named(parts).text}." if parts else ""


def least_squares_sentence(system: System, fit: LeastSquares) -> str:
    """The chi-squared test, and what it means."""
    freedom = fit.degrees_of_freedom
    if not freedom:
        return "No measurement is redundant, so there is no chi-squared test: it has 0 degrees of freedom."
    test = (
        f"Chi-squared is {displayed(fit.chi_squared)} with {counted(freedom, 'degree')} of freedom, "
        f"so p = {displayed(fit.p_value, 3)}."
    )
    if fit.p_value >= _SIGNIFICANT:
        return f"{test} The readings pass the test at {_SIGNIFICANT:.0%}."
    worst = int(abs(fit.residuals).argmax())
    size = displayed(abs(fit.residuals[worst]), 3)
    return (
        f"{test} The readings fail the test at {_SIGNIFICANT:.0%}, so doubt these values. The largest "
        f"adjustment is to {system.equations[worst]}: {size} standard deviations."
    )
