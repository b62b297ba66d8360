"""How well the best point meets each equation, for the report's table of equations."""

from typing import NamedTuple

import numpy as np

from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.output.display import displayed
from fuzzylin.system.model import System, ratios_of
from fuzzylin.views.prose.equations import dense_rows, equation
from fuzzylin.views.prose.markup import Markup
from fuzzylin.views.prose.rounding import digits_for, without_dust

MOST_EQUATIONS = 100


class GradedEquation(NamedTuple):
    """An equation with the value of its left side and its membership, as text and in percent."""

    name: str
    equation: Markup
    value: str = ""
    grade: str = ""
    percent: float = 0


def graded_equations(X: FuzzySet, best: Array | None) -> list[GradedEquation]:
    """The equations at a point, the worst met first. With no point, just the first equations."""
    system = X.system
    if best is None:
        return [
            GradedEquation(name, equation(system, row))
            for row, name in enumerate(X.equations[:MOST_EQUATIONS])
        ]
    grades, fuzzy_rows = X.equation_memberships(best), {row for row, _ in system.fuzzy_coefficients}
    gaussians = [row for row in system.b.gaussians.tolist() if row not in fuzzy_rows]
    misses = np.zeros(X.shape[0])
    if gaussians:
        misses[gaussians] = system.b.deviations(gaussians, _left_sides(system, best)[gaussians])
    # The keys are rounded, so that equations that tie stay in their own order. Far out in a Gaussian's tail
    # every grade rounds to 0, so the miss in standard deviations breaks the tie.
    rows = np.lexsort((-np.nan_to_num(misses).round(6), grades.astype(float).round(9)))[
        :MOST_EQUATIONS
    ].tolist()
    values, found = _left_sides(system, best).tolist(), []
    for row in rows:
        grade = displayed(grades[row])
        if row in gaussians:
            grade = f"{displayed(grades[row], 3)}, off by {displayed(round(misses[row], 2))} sd"
        value = "fuzzy" if row in fuzzy_rows else _shown(system, row, values[row], best)
        found.append(
            GradedEquation(
                X.equations[row], equation(system, row), value, grade, round(100 * float(grades[row]), 1)
            )
        )
    return found


def _left_sides(system: System, point: Array) -> Array:
    """The value of each left side. That of a ratio is NaN where its denominator is 0."""
    values = np.array(system.A @ point)
    if ratios := ratios_of(system):
        below = ratios.denominators @ point + ratios.denominator_constants
        above = values[ratios.rows] + ratios.numerator_constants
        values[ratios.rows] = np.where(below != 0, above / np.where(below != 0, below, 1), np.nan)
    return values


def _shown(system: System, row: int, value: Scalar, point: Array) -> str:
    """A value without the rounding that is left where its terms cancel."""
    (size,) = np.array([abs(dense_rows(system.A, [row])[0] * point).sum()]).tolist()
    value = without_dust([value, size])[0]
    return displayed(value, digits_for([value, *system.b[row].support]))
