"""The verdict, the conflict and the repair in plain words, for every view."""

import reprlib
from collections.abc import Sequence
from contextlib import suppress
from fractions import Fraction

import numpy as np

from fuzzylin.errors import InputError, NumericalError, TooLargeError
from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.scalars import Scalar, finite
from fuzzylin.solution.diagnosis.summary import DEVIATIONS, deviations_apart
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.system.model import System, ratios_of
from fuzzylin.system.plant import Plant
from fuzzylin.views.prose.markup import Markup, counted, joined, listing, number, shortened, words
from fuzzylin.views.prose.rounding import level_digits
from fuzzylin.views.prose.vocabulary import FIT, PLANT, vocabulary_of

_MOST_CRISP_NAMES = 3
_MOST_NAMES = 12
_CASES = {
    "square": "square, of full rank",
    "underdetermined": "underdetermined, of full row rank",
    "overdetermined": "overdetermined, of full column rank",
    "rank-deficient": "rank-deficient",
}
_MEANINGS = {
    "united": "some values of the coefficients and some right-hand sides",
    "tolerable": "all values of the coefficients, each with some right-hand sides",
    "controllable": "all right-hand sides, each with some values of the coefficients",
}


def refuse_unless_fuzzy_set(X: object) -> None:
    """Refuse anything but a solution that has a height."""
    if not isinstance(X, FuzzySet):
        raise InputError(f"Expected a Solution from solve, got {reprlib.repr(X)}.")
    if not X.has_height:
        raise InputError(
            "Expected a set with a height, but its cuts are not nested. Use cut(level) or ranges."
        )


def size_and_case(X: FuzzySet) -> str:
    """How large the problem is, in its user's words. Only a bare system is told its rank."""
    if plant := plant_of(X.system):
        return _size_of_plant(plant, X.system)
    rows, columns = X.shape
    if vocabulary_of(X.system) is FIT:
        return f"{counted(rows, 'row')} and {counted(columns, 'parameter')}."
    size = f"{counted(rows, 'equation')} in {counted(columns, 'unknown')}"
    if X.kind:
        return (
            f"{size}, with {counted(len(X.system.fuzzy_coefficients), 'fuzzy coefficient')}. "
            f"The {X.kind} set holds the points that solve them for {_MEANINGS[X.kind]}."
        )
    if ratios := ratios_of(X.system):
        return f"{size}, with {counted(len(ratios.rows), 'ratio reading')}."
    return (
        f"{size}. The rank is {X.rank:,}, so the system is {_CASES[X.case]}." if X.can("case") else f"{size}."
    )


def _size_of_plant(plant: Plant, system: System) -> str:
    counts = {
        "stream": len(plant.flows),
        "stock": len(plant.streams) - len(plant.flows),
        "node": len(plant.nodes) - len(plant.outside),
        "component": len(plant.components),
        "period": len(plant.flow_periods) if plant.periods else 0,
        "reading": int(system.b.is_measurement.sum()),
    }
    sentences = [f"The plant has {listing([counted(n, noun) for noun, n in counts.items() if n]).text}."]
    if named_so := [node for node in plant.outside if node in plant.named_outside]:
        sentences.append(f"Outside the plant, with no balance: {named(named_so).text}.")
    if one_way := [node for node in plant.outside if node not in plant.named_outside]:
        which = "it" if len(one_way) == 1 else "each"
        sentences.append(
            f"Taken as outside, with no balance, because {which} only gives or only takes: "
            f"{named(one_way).text}."
        )
    return " ".join(sentences)


def level_mark(level: Scalar) -> Markup:
    """A level or a height. One that falls short of 1 does not show as 1."""
    return number(level, level_digits(level))


def verdict(X: FuzzySet, seeks_conflict: bool = True) -> Markup:
    """Whether the equations agree, and how well. The conflict, if it is sought, tells which bounds matter."""
    nouns = vocabulary_of(X.system)
    if X.is_empty:
        return words(_empty_sentence(X, seeks_conflict))
    height, apart = X.height, deviations_apart(X)
    the = "Apart from the outliers, the" if X.outliers else "The"
    if height == 1:
        return words(f"{the} {nouns.equation}s agree: the height is 1, so {nouns.agrees_fully}.")
    if apart is not None and apart > DEVIATIONS:
        miss = _deviations(apart)
        return f"{the} readings disagree: every point misses one of them by " + miss + " or more."
    about = f" (about {level_mark(float(height)).text})" if isinstance(height, Fraction) and height else ""
    the_height = "the height is " + level_mark(height) + about
    if apart is not None:
        return f"{the} readings agree within " + _deviations(apart) + ": " + the_height + "."
    if nouns in (PLANT, FIT):
        how = "within" if height else "only at the very edge of"
        agree = f"{the} {nouns.equation}s agree {how} their {nouns.spread}s: "
        return agree + the_height + ", where 1 is perfect agreement."
    if height == 0:
        return words(f"{the} bands only touch: there are solutions, but the height is 0.")
    return f"{the} equations agree in part: " + the_height + ". No point does better."


def _empty_sentence(X: FuzzySet, seeks_conflict: bool) -> str:
    nouns = vocabulary_of(X.system)
    # That no flow is negative goes without saying.
    if nouns is PLANT or not finite(X.system.bounds).any():
        return f"{nouns.is_empty}."
    with suppress(NumericalError, TooLargeError):
        if seeks_conflict and (conflict := X.conflict()):
            joint = "and within" if nouns is FIT else "with"
            bounds = f" {joint} the bounds on {named(conflict.bounds).text}" if conflict.bounds else ""
            return f"{nouns.is_empty}{bounds}."
    return f"{nouns.is_empty}. The bounds may take part."


def _deviations(count: float) -> Markup:
    shown = number(count, 3)
    return shown + (" standard deviation" if shown.text == "1" else " standard deviations")


def named(names: Sequence[str]) -> Markup:
    """A list of names, abridged if it is long."""
    return listing([shortened(name) for name in names[:_MOST_NAMES]], len(names))


def held_sentence(held: Sequence[str]) -> str:
    """That a picture shows only the particular solution; nothing if no variable is held at 0."""
    if not held:
        return ""
    return f"Shown with {named(held).text} at 0; the whole set is this plus the null space."


def conflict_sentence(X: FuzzySet) -> Markup:
    """Which equations keep the height below 1."""
    conflict = X.conflict()
    assert conflict is not None
    weights, crisp = culprits(X)
    is_one, apart = len(weights) == 1, deviations_apart(X)
    listed = f" ({named(crisp).text})" if len(crisp) <= _MOST_CRISP_NAMES else ""
    noun = "balance" if vocabulary_of(X.system) is PLANT else "crisp equation"
    beside = [words(counted(len(crisp), noun) + listed)] if crisp else []
    beside += ["the bounds on " + named(conflict.bounds)] if conflict.bounds else []
    if X.is_empty:
        outcome = words(f"{'allows' if is_one else 'allow'} no solution")
    elif apart is not None:
        outcome = f"{'forces' if is_one else 'force'} a miss of " + _deviations(apart)
    else:
        outcome = f"{'holds' if is_one else 'hold'} the height down to " + level_mark(X.height)
    return joined(
        [
            "By itself, " if is_one else "By themselves, ",
            named([name for name, _ in weights]),
            ", with " + listing(beside) + ", " if beside else " ",
            outcome,
            "." if is_one else ". Without any one of them, the others in this set would agree better.",
        ]
    )


def culprits(X: FuzzySet) -> tuple[list[tuple[str, Scalar]], list[str]]:
    """The conflict's equations with their shares, the largest first; and the crisp ones, which have none."""
    conflict = X.conflict()
    assert conflict is not None
    shares = list(zip(conflict.equations, conflict.weights.tolist(), strict=True))
    # Rounded, so that equations that tie stay in their own order.
    blamed = sorted(((name, share) for name, share in shares if share), key=lambda item: -round(item[1], 12))
    return blamed, [name for name, share in shares if not share]


def repair_sentence(X: FuzzySet) -> Markup:
    """How far the spreads must stretch or may shrink, and the sentence that introduces `repair_shifts`."""
    nouns = vocabulary_of(X.system)
    is_about_middles = X.repair().shifts is None
    repair = X.repair(about="middle" if is_about_middles else "core")
    if repair.shifts is None:
        return words(
            f"Wider {nouns.spread}s would not help, because the conflict lies between limits that have no "
            f"{nouns.spread}. Correct one of them."
        )
    factor = number(repair.factor, level_digits(repair.factor))
    if is_about_middles:
        return (
            "The conflict lies between sharp limits, such as the ends of intervals. Stretching every support "
            "about its middle by the factor " + factor + " would just allow a solution."
        )
    moved = {PLANT: "readings", FIT: "measured values"}.get(nouns, "right-hand sides")
    shifts = f"These shifts of the {moved}, the least in total {nouns.spread}s, give height 1:"
    if X.is_empty:
        stretching = f"Stretching every {nouns.spread} by the factor "
        return stretching + factor + f" would just allow a solution. {shifts}"
    if deviations_apart(X) is not None:  # a Gaussian's support is everything, however it shrinks
        return words(shifts)
    return (
        f"A solution remains while the {nouns.spread}s keep at least " + factor + f" of their size. {shifts}"
    )


def repair_shifts(X: FuzzySet) -> list[tuple[str, Scalar, Scalar]]:
    """The equations that the repair moves, by how much, and by how many spreads; the most spreads first."""
    shifts, reaches = X.repair().shifts, X.system.b.reaches
    if shifts is None:
        return []
    rows = np.flatnonzero(shifts != 0)
    moved = (
        (X.equations[row], shift, abs(shift) / reaches[int(shift > 0), row])
        for row, shift in zip(rows.tolist(), shifts[rows].tolist(), strict=True)
    )
    return sorted(moved, key=lambda item: -round(item[2], 9))
