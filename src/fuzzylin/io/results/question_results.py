"""The answer to a question about an event or a quantity, as plain values."""

from typing import TypedDict, final

from fuzzylin.numbers.base import Ends
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.questions import is_event


@final
class EventRecord(TypedDict):
    event: str
    possibility: Scalar
    necessity: Scalar
    height: Scalar


@final
class QuantityRecord(TypedDict):
    quantity: str
    height: Scalar
    support: Ends
    core: Ends
    curved: bool
    breakpoints: list[list[Scalar]]
    levels: list[Scalar]
    ranges: list[Ends | None]


def asks_event(X: FuzzySet, question: str) -> bool:
    """A question with a comparison is an event, unless it names an unknown. Any other is a quantity."""
    return question not in X.variables and is_event(question)


def answer_to(X: FuzzySet, question: str, levels: Array) -> EventRecord | QuantityRecord:
    """An event's possibility and necessity, or a quantity's fuzzy number with its cuts at `levels`."""
    return _event(X, question) if asks_event(X, question) else _quantity(X, question, levels)


def _event(X: FuzzySet, text: str) -> EventRecord:
    possibility, necessity = X.possibility(text), X.necessity(text)
    return {"event": text, "possibility": possibility, "necessity": necessity, "height": X.height}


def _quantity(X: FuzzySet, text: str, levels: Array) -> QuantityRecord:
    number = X.marginal(text)
    cuts = (number.cut(level) for level in levels.tolist())
    return {
        "quantity": text,
        "height": number.height,
        "support": number.support,
        "core": number.core,
        "curved": bool(X.system.b.curved_rows) or not isinstance(number, Polygonal),
        "breakpoints": number.breakpoints.tolist(),
        "levels": levels.tolist(),
        "ranges": [pair if pair[0] == pair[0] else None for pair in cuts],
    }
