"""Numbers as they stand in cells: with decimal commas, thousands separators, or as percentages."""

import re
import reprlib
from collections.abc import Iterable
from fractions import Fraction

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import MAX_DIGITS, Scalar, fraction, scalar
from fuzzylin.syntax.words.characters import plain
from fuzzylin.syntax.words.tokens import SUPERSCRIPTS

_FLOAT_DIGITS = 15  # any decimal this short is the shortest decimal of its float
_DECIMAL = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,2})?")
_RATIO = re.compile(rf"([+-]?[0-9]{{1,{MAX_DIGITS}}})/([0-9]{{1,{MAX_DIGITS}}})")
_WITH_MARKS = re.compile(r"[+-]?(?P<digits>[0-9.,' ]*[0-9][.,]?)(?P<exponent>[eE][+-]?[0-9]+)? ?%?")
_POWER_OF_TEN = re.compile(rf" ?[*xX] ?10(?:\^\(?([+-]?[0-9]+)\)?|([{SUPERSCRIPTS}]+))$")
_FORCED_TEXT = re.compile(r"'(.+)|=\"(.+)\"")
_TRAILING_MINUS = re.compile(r"[0-9][0-9.,' ]*-")
_RAISED = str.maketrans(SUPERSCRIPTS, "0123456789+-")
_AMBIGUOUS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")  # 1,234 is about 1, or about 1000
# Digits in groups of three, for each decimal mark.
_GROUPED = {
    ".": re.compile(r"[1-9][0-9]{0,2}([, '])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]*)?"),
    ",": re.compile(r"[1-9][0-9]{0,2}([. '])[0-9]{3}(?:\1[0-9]{3})*(?:,[0-9]*)?"),
}
_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_ADVICE = "Say which mark is the decimal one with --decimal . or --decimal ,"

BRACKETED = re.compile(r"\([0-9]+(?:[.,][0-9]+)?\)")
"""A number in brackets: a negative one to an accountant, and an estimate to others."""


def lossless(text: str) -> Scalar:
    """A numeral as a float if that float prints as the same number, as 0.1 does, and else as a fraction."""
    if _DECIMAL.fullmatch(text) and len(text) < 30:
        rounded = float(text)
        if len(text) <= _FLOAT_DIGITS or repr(rounded) == text:
            return rounded
    try:
        ratio = _RATIO.fullmatch(text)
        value = scalar(Fraction(int(ratio[1]), int(ratio[2])) if ratio and int(ratio[2]) else text, "")
    except InputError as error:
        raise InputError(str(error).removeprefix(": ")) from None
    return float(value) if fraction(float(value)) == value else value


def checked_decimal(decimal: object) -> str | None:
    """The decimal mark that the user named, if any."""
    if decimal is None:
        return None
    for mark, name in _NAMES.items():
        if decimal in (mark, name):
            return mark
    raise InputError(f"--decimal: expected '.' or ',', got {reprlib.repr(decimal)}.")


class Numerals:
    """Reads the cells of one table, which must all use the same decimal mark.

    The mark is `decimal` if given. Otherwise it is the one in the first of `cells` that can be read
    in only one way. Where none can, 1,234 is refused, and so is 1.234 unless `point_is_usual`.
    """

    def __init__(self, cells: Iterable[str], decimal: str | None, point_is_usual: bool) -> None:
        self.mark = decimal
        self._has_groups = decimal is not None
        self._point_is_usual = point_is_usual
        self._source = "--decimal says"
        if decimal:
            return
        for cell in cells:
            if "," not in cell and (self.mark == "." or "." not in cell):
                continue
            mark, groups = _evidence(_bare(cell))
            if mark and not self.mark:
                self.mark, self._source = mark, f"in {reprlib.repr(cell.strip())}"
            self._has_groups |= groups and mark == self.mark

    def value(self, cell: str) -> Scalar:
        """The number in a cell that is not empty. 5% is 0.05."""
        if (self.mark == "." or (self.mark is None and self._point_is_usual)) and _DECIMAL.fullmatch(cell):
            return lossless(cell)
        text = _bare(cell)
        match = _WITH_MARKS.fullmatch(text) if len(text) <= MAX_DIGITS else None
        if not match:
            if BRACKETED.fullmatch(text):
                raise InputError(f"expected a number, got {text!r}. If it is negative, write -{text[1:-1]}.")
            return lossless(text)
        digits = self._with_point(match["digits"], cell)
        sign = "-" if text[0] == "-" else ""
        value = lossless(sign + digits + (match["exponent"] or ""))
        return Fraction(fraction(value), 100) if text[-1] == "%" else value

    def plain_numeral(self, cell: str) -> str:
        """A numeral with a decimal point and no separators. It keeps its zeros, which count in 12.30(4)."""
        match = _WITH_MARKS.fullmatch(cell) if len(cell) <= MAX_DIGITS else None
        return self._with_point(match["digits"], cell) + (match["exponent"] or "") if match else cell

    def _with_point(self, digits: str, cell: str) -> str:
        """The digits of a cell with a decimal point, and with nothing between the thousands."""
        mark = self.mark or "."
        if _AMBIGUOUS.fullmatch(digits):
            is_decimal = mark in digits and (self.mark or self._point_is_usual)
            if not is_decimal and not (self._has_groups and mark not in digits):
                whole, decimals = digits[:-4], digits[-3:]
                raise InputError(
                    f"{cell.strip()!r} is ambiguous: is it {whole}{decimals}, or {whole} and {decimals} "
                    f"thousandths? {_ADVICE}"
                )
        if grouped := _GROUPED[mark].fullmatch(digits):
            return digits.replace(grouped[1], "").replace(",", ".")
        if _OTHER[mark] in digits and self.mark:
            raise InputError(
                f"expected a number with a decimal {_NAMES[mark]}, as {self._source}, "
                f"got {reprlib.repr(cell.strip())}. {_ADVICE}"
            )
        if not _DECIMAL.fullmatch(pointed := digits.replace(mark, ".")):
            raise InputError(f"expected a number, got {reprlib.repr(cell.strip())}.")
        return pointed


def _bare(cell: str) -> str:
    """A cell without the marks that keep it as text in a spreadsheet, with 5- as -5 and 2×10³ as 2e3."""
    text = plain(cell).strip().replace("∞", "inf")
    if forced := _FORCED_TEXT.fullmatch(text):
        text = forced[1] or forced[2]
    if _TRAILING_MINUS.fullmatch(text):
        text = f"-{text[:-1]}"
    if "10" in text and (power := _POWER_OF_TEN.search(text)):
        text = f"{text[: power.start()]}e{power[1] or power[2].translate(_RAISED)}"
    return text[0] + text[1:].lstrip() if text[:1] in ("+", "-") else text


def _evidence(text: str) -> tuple[str | None, bool]:
    """The decimal mark that a cell proves, and whether it uses the other mark between thousands."""
    match = _WITH_MARKS.fullmatch(text) if len(text) <= MAX_DIGITS else None
    if not match or (_AMBIGUOUS.fullmatch(digits := match["digits"]) and not match["exponent"]):
        return None, False
    for mark, other in _OTHER.items():
        if digits.count(mark) == 1 and other not in digits:
            return mark, False
    for mark, other in _OTHER.items():
        if other in digits and _GROUPED[mark].fullmatch(digits):
            return mark, True
    return None, False
