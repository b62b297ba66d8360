"""An optimum, or Werners' compromise, as lines of plain text."""

import numpy as np

from fuzzylin.io.results.optimum import OptimumRecord
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.output.display import displayed
from fuzzylin.system.model import System, ratios_of
from fuzzylin.views.terminal.layout import grade, left_out, paragraphs, table, wrapped

_MOST_SHOWN = 30
_VALUE_DIGITS = 10
_GRADE_DECIMALS = 9  # memberships that agree this far count as equal


def optimum_lines(X: FuzzySet, found: OptimumRecord, everything: bool) -> list[str]:
    """The value, the point that has it, and the equations that this point does not meet in full."""
    word = "greatest" if found["sense"] == "maximize" else "least"
    if found["value"] is None:
        return [f"No point reaches level {grade(found['level'])}: the height is {grade(X.height)}."]
    if found["point"] is None:
        return [f"There is no {word} value: the objective is unbounded."]
    value, level = displayed(found["value"], _VALUE_DIGITS), grade(found["level"])
    cautious, bold = found.get("cautious"), found.get("bold")
    if cautious is None or bold is None or cautious == bold:
        at_level = f" at level {level}" if X.system.b.reaches.any() else ""
        verdict = f"The {word} value{at_level} is {value}."
    else:
        verdict = (
            f"The best compromise is {value}, at level {level}. The {word} value is "
            f"{displayed(cautious, _VALUE_DIGITS)} at level {grade(X.height)}, and "
            f"{displayed(bold, _VALUE_DIGITS)} at level 0."
        )
    point = np.array(list(found["point"].values()))
    return paragraphs([wrapped(verdict), _point(X, point, everything), _stretched(X, point, everything)])


def _point(X: FuzzySet, point: Array, everything: bool) -> list[str]:
    rows = [[name, displayed(own)] for name, own in zip(X.variables, point, strict=True) if own or everything]
    lines = _abridged(["unknown", "value"], rows, everything)
    return [*lines, "  The others are 0."] if len(rows) < len(point) else lines


def _stretched(X: FuzzySet, point: Array, everything: bool) -> list[str]:
    """The fuzzy equations whose left side is outside the core, with the lowest membership first."""
    grades, values, b = X.equation_memberships(point), _left_sides(X.system, point), X.system.b
    rounded = grades.astype(float).round(_GRADE_DECIMALS)
    rows = [
        [
            X.equations[row],
            displayed(values[row]),
            displayed(np.clip(values[row], *b.corners[1:3, row])),
            grade(grades[row]),
        ]
        for row in np.argsort(rounded, kind="stable")
        if rounded[row] < 1 and b.reaches[:, row].any()
    ]
    return (
        ["It stretches:", *_abridged(["equation", "to", "from", "membership"], rows, everything)]
        if rows
        else []
    )


def _left_sides(system: System, point: Array) -> Array:
    values = np.array(system.A @ point)
    if ratios := ratios_of(system):
        denominators = ratios.denominators @ point + ratios.denominator_constants
        values[ratios.rows] += ratios.numerator_constants
        values[ratios.rows] /= np.where(denominators == 0, 1, denominators)
    return values


def _abridged(headings: list[str], rows: list[list[str]], everything: bool) -> list[str]:
    shown = rows if everything else rows[:_MOST_SHOWN]
    return [*table([headings, *shown]), *left_out(len(rows) - len(shown), headings[0])]
