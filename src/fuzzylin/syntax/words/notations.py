"""Respelling a line before it is parsed, so that the grammar needs only one notation for each thing.

Two passes run. The first changes signs anywhere in the line: LaTeX, look-alike characters, `x 10^3`. The
second takes each side that is one number, drops its unit, and hands it to `measured_values`.
"""

import re
from collections.abc import Callable

from fuzzylin.errors import InputError
from fuzzylin.syntax.words.characters import plain
from fuzzylin.syntax.words.latex_input import without_latex
from fuzzylin.syntax.words.measured_values import EN_DASH, in_standard_form
from fuzzylin.syntax.words.tokens import QUOTED, SIGNED, SUPERSCRIPTS, UNSIGNED
from fuzzylin.syntax.words.units import is_surely_unit, is_unit
from fuzzylin.syntax.words.usage import RELATION, Usage, is_one_number, names_in

LONGEST_NUMBER = 200
"""A side with more characters than this is not one number in another notation."""

_QUOTE_OR_COMMENT = re.compile(rf"({QUOTED}|#.*)")
# (1,5; 2; 2,5), and a comma in it that cannot stand between thousands
_SEMICOLON_LIST = re.compile(r"[(\[][^()\[\];]*(?:;[^()\[\];]*)+[)\]]")
_DECIMAL_COMMA = re.compile(r"(?<![0-9])(0|[0-9]+(?!,[0-9]{3}(?![0-9]))),(?=[0-9])")
# gaussian(10, 20%)
_RELATIVE_GAUSSIAN = re.compile(rf"gaussian\(\s*({SIGNED})\s*,\s*({UNSIGNED})\s*%\s*\)")
# (2, 1, 3)_LR
_LR_NUMBER = re.compile(r"(\([^(),]*,[^(),]*,[^(),]*\)) ?_ ?(?:[{(](?:LR|lr)[})]|(?:LR|lr))")
# x ∈ [1, 2], x in [1, 2]
_ELEMENT_OF = re.compile(r"∈|(?<=\w )in(?= \[)")
# The letter x for "times", in 1.5 x 10^3 and 1.5 x 10-3
_TIMES_TEN = re.compile(
    rf"(?<=[0-9)]) ?[xX](?: ?10(?=\^|\*\*|[{SUPERSCRIPTS}])| 10(?=([+-][0-9]+)\b))(?(1)\1)"
)
# 1.0D+03
_FORTRAN_EXPONENT = re.compile(r"(?<![\w.])([0-9]*\.[0-9]*)[dD]([+-]0[0-9])\b")
# The powers in 1.5x10-3, (3 ± 1)e3, 1.5 E-03 and 2.5d0. The grammar would read x10, e3, E and d0 as unknowns,
# so each counts as a power only if the text uses that name in no other way.
_POWER_LIKE_A_NAME = re.compile(
    r"(?<=[0-9.)\]])(?: ?[xX]10([+-][0-9]+)|(?<=[)\]])[eE]([+-]?[0-9]+)| [eE]([+-][0-9]+)"
    r"|[dD]([+-][0-9]{2,}|\+?0+))(?![\w.])"
)
# Whatever follows a number, from a letter or a symbol up to a tolerance or the end: kg, [t/h], 1/h, °C
_UNIT = re.compile(
    r"(?<=[0-9)\]%⁰¹²³⁴-⁹])\s*(?![eE][+-]?[0-9])"
    r"([(\[]?(?:(?:(?<=\s)1?/)?[^\W\d]|[°€$£¥℃])[^±+,;]*?)\s*(?=±|\+|$)"
)
_WORD_AFTER_TOLERANCE = re.compile(rf"(?:±|\+/?-)\s*{UNSIGNED}\s*%?\s*(?![eE][+-]?[0-9])[^\W\d]")


class Respelling:
    """Respells the lines of one text. `units` keeps each unit that was dropped, with its first line."""

    def __init__(self, usage: Usage) -> None:
        self._usage = usage
        self.units: dict[str, int | None] = {}

    def __call__(self, written: str, line_number: int | None = None) -> str:
        """An equation, or a number alone. If nothing needs respelling, it stays as it was written."""
        text = outside_quotes(written, _in_plain_signs)
        parts = RELATION.split(text)  # the sides, with the relations between them
        if '"' in text or "“" in text:  # a quoted name may hold the sign of a relation
            parts = [*text.rpartition("=")]
        # If every side looks like a number with a unit, as in 2 x = 100 kg, the first holds the unknown.
        has_sum = any(names_in(side) and not is_one_number(side) for side in parts[::2])
        first_number = 0 if len(parts) == 1 or has_sum else 2
        for at in range(first_number, len(parts), 2):
            side = parts[at].strip()
            if side and len(side) <= LONGEST_NUMBER and not {'"', "“"}.intersection(side):
                number = self._number(side.removesuffix(";").strip(), line_number)
                parts[at] = parts[at].replace(side, f"{number};" if side.endswith(";") else number)
        text = "".join(parts)
        return written if outside_quotes(text, plain) == outside_quotes(written, plain) else text

    def _number(self, side: str, line_number: int | None) -> str:
        """The side in standard form, if that leaves no unknown in it. Otherwise the side as it is."""
        if not is_one_number(side):
            return side
        # First try to read any x10 or e3 as a power of ten, and then the side as it stands.
        for text in (_POWER_LIKE_A_NAME.sub(_as_power, side), side):
            bare, units = self._without_unit(text)
            bare = in_standard_form(bare)
            if not names_in(bare) and (text == side or self._are_powers(side, text)):
                if len(units) > 1:
                    raise InputError(f"expected one unit in {side!r}. Units are not converted.")
                for unit in units:
                    self.units.setdefault(unit, line_number)
                return bare
        return side

    def _are_powers(self, side: str, respelled: str) -> bool:
        """Whether the names that `respelled` took for powers of ten are not unknowns elsewhere."""
        lost = set(names_in(side)).difference(names_in(respelled))
        is_in_series = "x10" in lost and self._usage.has("x9")  # then x10 is the tenth unknown
        return all(map(self._usage.stands_only_as_unit, lost)) and not is_in_series

    def _without_unit(self, side: str) -> tuple[str, set[str]]:
        """The side without its units, and those units."""
        units = set()
        # No unknown can stand in a tolerance, so there even m or t is a unit.
        is_known_unit = is_unit if _WORD_AFTER_TOLERANCE.search(side) else is_surely_unit

        def dropped(found: re.Match[str]) -> str:
            unit = found[1][1:-1] if found[1][0] + found[1][-1] in ("()", "[]") else found[1]
            if not is_known_unit(unit) or not all(map(self._usage.stands_only_as_unit, names_in(unit))):
                return found[0]
            units.add(unit)
            return " "

        return _UNIT.sub(dropped, side).strip(), units


def outside_quotes(text: str, change: Callable[[str], str]) -> str:
    """`text` without its comment, and with `change` made to all but its quoted names."""
    pieces = _QUOTE_OR_COMMENT.split(text)
    pieces[::2] = map(change, pieces[::2])
    pieces[1::2] = ["" if piece[0] == "#" else piece for piece in pieces[1::2]]
    return "".join(pieces)


def _in_plain_signs(text: str) -> str:
    """The first pass. The comment above each pattern shows what it respells."""
    # An en dash between two numbers may mark a range, so it is kept. Any other becomes a minus.
    text = without_latex(EN_DASH.join(map(plain, text.split(EN_DASH))))
    text = re.sub(rf"(?<![0-9{SUPERSCRIPTS}]){EN_DASH}|{EN_DASH}(?!-?[0-9])", "-", text)
    text = _SEMICOLON_LIST.sub(lambda found: _with_commas(found[0]), text) if ";" in text else text
    text = _LR_NUMBER.sub(r" lr\1 ", text) if "LR" in text or "lr" in text else text
    text = _RELATIVE_GAUSSIAN.sub(r"gaussian(\1, abs(\1) * \2/100)", _ELEMENT_OF.sub("=", text))
    text = _TIMES_TEN.sub(lambda found: f"*10^({found[1]})" if found[1] else "*10", text)
    return _FORTRAN_EXPONENT.sub(r"\1e\2", text)


def _with_commas(listed: str) -> str:
    """Respell (1,5; 2) as (1.5, 2). A comma that may mark thousands stays, and the grammar refuses it."""
    pointed = _DECIMAL_COMMA.sub(r"\1.", listed)
    return listed if "," in pointed else re.sub(r";\s*", ", ", pointed)


def _as_power(found: re.Match[str]) -> str:
    return f"*10^({next(filter(None, found.groups()))})"
