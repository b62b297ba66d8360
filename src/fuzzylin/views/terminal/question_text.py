"""The answers of `ask` and `check`, as lines of text."""

from fuzzylin.io.results.question_results import EventRecord, QuantityRecord
from fuzzylin.models.plants.meters import plant_of
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.solution.questions.limiting import Limit
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.prose.findings import verdict
from fuzzylin.views.prose.reconciliation import level_name
from fuzzylin.views.prose.rounding import interval, style
from fuzzylin.views.terminal.layout import grade, table, wrapped

_MOST_SHOWN = 8  # coordinates of a point


def answer_lines(X: FuzzySet, answer: EventRecord | QuantityRecord) -> list[str]:
    """An event's possibility and necessity, or a quantity's fuzzy number."""
    return _event_lines(X, answer) if "event" in answer else _quantity_lines(answer)


def _event_lines(X: FuzzySet, answer: EventRecord) -> list[str]:
    lines = [answer["event"], *table([key, grade(answer[key])] for key in ("possibility", "necessity"))]
    if X.is_empty:
        lines += wrapped(f"{verdict(X).text} So nothing is possible. 'fuzzylin solve' says why.")
    elif X.height < 1:
        lines.append(f"Neither can exceed the height, {grade(X.height)}.")
    return lines


def _quantity_lines(answer: QuantityRecord) -> list[str]:
    show = style(end for pair in [answer["support"], answer["core"], *answer["ranges"]] for end in pair or ())
    cuts = (
        [level_name(level), interval(pair, show) if pair else "empty"]
        for level, pair in zip(answer["levels"], answer["ranges"], strict=True)
    )
    lines = [
        f"{answer['quantity']} is most possible at {interval(answer['core'], show)}, "
        f"with membership {grade(answer['height'])}.",
        "",
        "Ranges:",
        *table([["level", "range"], *cuts]),
        "",
    ]
    if answer["curved"]:
        return [*lines, "Its sides may be curved. --levels gives the range at any level."]
    corners = ([show(value), grade(level)] for value, level in answer["breakpoints"])
    return [
        *lines,
        "Its membership is straight between these breakpoints:",
        *table([["value", "level"], *corners]),
    ]


def membership_lines(X: FuzzySet, findings: list[Limit]) -> list[str]:
    """Each point with its membership, and the equation or the bound that limits it."""

    def brief(entries: list[str]) -> str:
        return f"({', '.join(entries)}{', ...' if X.shape[1] > _MOST_SHOWN else ''})"

    plant = plant_of(X.system)
    balances = {one.name: f"the balance of {one.name}" for one in plant.balances} if plant else {}

    def limit(equation: str | None, bound: str | None) -> str:
        if equation:
            return balances.get(equation, equation)
        return f"the bounds of {bound}" if bound else "nothing"

    rows = (
        [
            brief([displayed(value, 15) for value in point[:_MOST_SHOWN]]),
            grade(membership),
            limit(equation, bound),
        ]
        for point, membership, equation, bound in findings
    )
    return table([[brief(list(X.variables[:_MOST_SHOWN])), "membership", "limited by"], *rows], indent="")
