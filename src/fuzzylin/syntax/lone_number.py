"""One fuzzy number as text, with no equation around it: a cell of a table, or an entry of `b`."""

import re
import reprlib

from fuzzylin.errors import InputError
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.syntax.expressions.equations import right_hand_side
from fuzzylin.syntax.statements import checked_text
from fuzzylin.syntax.typos.pasted import unclear_bracket
from fuzzylin.syntax.typos.slips import IMAGINARY_UNIT, doubts_as_written, doubts_in
from fuzzylin.syntax.words.notations import Respelling
from fuzzylin.syntax.words.tokens import Line
from fuzzylin.syntax.words.usage import Usage, names_in


def number_and_doubts(text: str) -> tuple[FuzzyNumber, list[str]]:
    """The number, and a doubt for each sign that it was misread. The caller adds the place to each.

    A unit is refused. Nothing here could compare it with those of the other numbers.
    """
    usage = Usage(checked_text(text))
    respelling = Respelling(usage)
    respelled = respelling(text)
    if respelling.units:
        unit = next(iter(respelling.units))
        raise InputError(f"expected a number, got {text.strip()!r}. Leave out the unit {unit!r}.")
    if any(map(IMAGINARY_UNIT.fullmatch, names_in(respelled))) and re.search("[0-9]", respelled):
        raise InputError(
            f"expected a real number, got the complex number {reprlib.repr(text.strip())}. Give the real and "
            "the imaginary part in two equations."
        )
    line = Line(respelled, written=text)
    if line.shape.lstrip("=+").startswith("n(n)"):  # such as 12.3 (4), after any relation or sign
        raise unclear_bracket(line, line.shape.index("("))
    return right_hand_side(line), [*doubts_as_written(text), *doubts_in(respelled, usage)]
