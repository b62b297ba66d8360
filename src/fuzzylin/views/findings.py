"""The verdict, the conflict and the repair in plain words, for the description and the report."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from fuzzylin.solution.solution import Solution
from fuzzylin.views.markup import Markup, counted, joined, listing, number, shortened, words
from fuzzylin.views.rounding import level_digits

_MOST_NAMES = 12
_CASES = {
    "square": "square, of full rank",
    "underdetermined": "underdetermined, of full row rank",
    "overdetermined": "overdetermined, of full column rank",
    "rank-deficient": "rank-deficient",
}


def size_and_case(solution: Solution) -> str:
    rows, columns = solution.shape
    size = f"{counted(rows, 'equation')} in {counted(columns, 'unknown')}"
    return f"{size}. The rank is {solution.rank:,}, so the system is {_CASES[solution.case]}."


def level_mark(level: Any) -> Markup:
    return number(level, level_digits(level))


def verdict(solution: Solution) -> Markup:
    if solution.is_empty:
        return words("There is no solution: the solution set is empty, because the equations conflict.")
    height = solution.height
    if height == 1:
        return words("The equations agree: the height is 1, so some point meets them all fully.")
    if height == 0:
        return words("The bands only touch: there are solutions, but the height is 0.")
    about = f" (about {level_mark(float(height)).text})" * isinstance(height, Fraction)
    return joined(
        ["The equations agree in part: the height is ", level_mark(height), about, ". No point does better."]
    )


def named(names: Sequence[str]) -> Markup:
    """A list of names, abridged if it is long."""
    return listing([shortened(name) for name in names[:_MOST_NAMES]], len(names))


def held_sentence(held: Sequence[str]) -> str:
    """That a picture shows X_p only; nothing if no variable is held."""
    if not held:
        return ""
    return f"Shown with {named(held).text} at 0; the whole set is this plus the null space."


def conflict_sentence(solution: Solution) -> Markup:
    """What keeps the height below 1."""
    conflict = solution.conflict()
    assert conflict is not None
    is_one = len(conflict.equations) == 1
    bounds = ", with the bounds on " + named(conflict.bounds) + "," if conflict.bounds else ""
    outcome = (
        f"{'allows' if is_one else 'allow'} no solution"
        if solution.is_empty
        else f"{'holds' if is_one else 'hold'} the height down to " + level_mark(solution.height)
    )
    ending = "." if is_one else ". Without any one of them, the others in this set do better."
    return joined(
        ["By itself, " if is_one else "By themselves, ", named(conflict.equations), bounds, " "]
    ) + (words(outcome) + ending)


def conflict_weights(solution: Solution) -> list[tuple[str, Any]]:
    """The equations of the conflict with their shares, the largest first."""
    conflict = solution.conflict()
    assert conflict is not None
    return sorted(zip(conflict.equations, conflict.weights.tolist(), strict=True), key=lambda item: -item[1])


def repair_sentence(solution: Solution) -> Markup:
    repair = solution.repair()
    if repair.shifts is None:
        return words("No stretch of the spreads helps, because sides with no spread clash. Correct one.")
    factor = number(repair.factor, level_digits(repair.factor))
    stretch = (
        "Stretching every spread by the factor " + factor + " would just allow a solution. "
        if solution.is_empty
        else "A solution remains while the spreads keep at least " + factor + " of their size. "
    )
    return stretch + "These shifts of the right-hand sides, the least in total spreads, give height 1:"


def repair_shifts(solution: Solution) -> list[tuple[str, Any]]:
    """The equations whose right-hand sides the repair moves, and by how much."""
    shifts = solution.repair().shifts
    if shifts is None:
        return []
    return [(solution.equations[row], shifts[row]) for row in np.flatnonzero(shifts != 0)]


def shifts_in_spreads(solution: Solution) -> list[tuple[str, Any, Any]]:
    """The same, with each shift's size in the spread that it spends, the largest first."""
    shifts, reaches = solution.repair().shifts, solution.system.b.reaches
    if shifts is None:
        return []
    rows = np.flatnonzero(shifts != 0)
    moved = (
        (solution.equations[row], shift, abs(shift) / reaches[int(shift > 0), row])
        for row, shift in zip(rows.tolist(), shifts[rows].tolist(), strict=True)
    )
    return sorted(moved, key=lambda item: -round(item[2], 9))
