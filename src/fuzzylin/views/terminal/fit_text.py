"""A fit in plain words: any solution's answer, with the least spread and the predictions."""

from collections.abc import Sequence

from fuzzylin.models.fits.fitted import Fit, observations_of
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose.reconciliation import level_name
from fuzzylin.views.prose.rounding import interval, style
from fuzzylin.views.terminal.layout import left_out, table, wrapped
from fuzzylin.views.terminal.solution_text import solution_lines

_MOST_SHOWN = 100
_LOST_MEMBERSHIP = 0.05  # Rounded parameters that lose more membership than this no longer fit.


def fit_lines(X: Fit, predictions: Sequence[FuzzyNumber], levels: Array, everything: bool) -> list[str]:
    """The answer of `solve`, with the least spread and the predictions inserted after the verdict."""
    own = [_least_spread(X), *_all_digits(X), *_prediction_lines(predictions, levels, everything)]
    lines = solution_lines(X, levels, everything)
    end = [*lines, ""].index("")
    return [*lines[:end], *own, *lines[end:]]


def _least_spread(X: Fit) -> str:
    unit = observations_of(X).unit
    if X.least_spread == float("inf"):
        return "No spread fits the data, because rows that have no spread contradict each other."
    times = "" if unit in ("", "%") else " × "
    return f"The least spread that fits the data is {displayed(X.least_spread)}{times}{unit}."


def _all_digits(X: Fit) -> list[str]:
    """The best parameters in full, if the usual six digits of them would no longer fit the data."""
    if X.exact or X.best is None:
        return []
    best, least = X.best.tolist(), X.height - _LOST_MEMBERSHIP
    if not X.membership([float(f"{value:.6g}") for value in best]) < least <= X.membership(best):
        return []
    values = ", ".join(f"{name} = {value!r}" for name, value in zip(X.variables, best, strict=True))
    return wrapped(f"To compute with the best parameters, keep all their digits: {values}")


def _prediction_lines(predictions: Sequence[FuzzyNumber], levels: Array, everything: bool) -> list[str]:
    if not predictions:
        return []
    # Above the height, the ends of a cut are NaN.
    reached = [level for level in levels.tolist() if (end := predictions[0].cut(level)[0]) == end]
    rows = [["new row", "best", *(level_name(level, "level ") for level in reached)]]
    for index, number in enumerate(predictions[: None if everything else _MOST_SHOWN], 1):
        pairs = [number.core, *map(number.cut, reached)]
        show = style(end for pair in pairs for end in pair)
        rows.append([str(index), *(interval(pair, show) for pair in pairs)])
    return ["", "Predictions:", *table(rows), *left_out(len(predictions) + 1 - len(rows), "row")]
