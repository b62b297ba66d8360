"""The signs that a line was read, but not as its author meant.

Each function yields *doubts*: warnings that say how the text was read, and what to write for either meaning.
The rules are heuristics, and none changes what is read. The comment above each pattern shows what it matches.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from fuzzylin.syntax.words.characters import plain
from fuzzylin.syntax.words.measured_values import DECIMAL, TIMES_POWER, exponent_of, scope_of_power
from fuzzylin.syntax.words.notations import LONGEST_NUMBER, outside_quotes
from fuzzylin.syntax.words.tokens import INDEX, NAME, QUOTED, SIGNED, UNSIGNED
from fuzzylin.syntax.words.units import is_surely_unit, is_unit
from fuzzylin.syntax.words.usage import NO_VALUE, RELATION, Usage, is_one_number, names_in

# 10-12, 2-3 × 10^3
_DASHED_RANGE = re.compile(rf"({SIGNED})(?:-|\s*–\s*)({UNSIGNED})({TIMES_POWER})?")
# 100 (95, 105)
_VALUE_AND_RANGE = re.compile(rf"({SIGNED})\s+[(\[]\s*({SIGNED})\s*[-–,]\s*({SIGNED})\s*[)\]]")
# 9/10/12, and 3/4/24
_SLASHED_CORNERS = re.compile(rf"({SIGNED}) ?/ ?({SIGNED}) ?/ ?({SIGNED})(?: ?/ ?({SIGNED}))?")
_SHORT_DATE = re.compile(r"[0-3]?[0-9]([-/])[0-3]?[0-9]\1[0-9]{2}")
# 10 +2 -1, and 100 + - 5
_SIGNED_RUN = re.compile(rf"[(\[]?\s*{SIGNED}(?:\s+[+-]{UNSIGNED}){{1,3}}\s*[)\]]?")
_SPLIT_PLUS_MINUS = re.compile(rf"{SIGNED}\s*\+\s+-\s+{UNSIGNED}|{SIGNED}\s*\+ {UNSIGNED}\s*/-\s*{UNSIGNED}")
# [0,5, 7,9]
_LIST_WITH_DECIMAL_COMMAS = re.compile(r"[(\[]\s*(-?[0-9]+(?:,[0-9]+)?(?:,\s+-?[0-9]+(?:,[0-9]+)?)+)\s*[)\]]")
# 12.3(4), where it is only a part of a side
_CONCISE_DEVIATION = re.compile(r"(?<![\w.])[0-9]+\.[0-9]+\([0-9]+\)")
# 12.3(+4/-2)
_CONCISE_TWO_SIDED = re.compile(r"(?<![\w.])[0-9]+\.[0-9]+\([-+−][0-9]+ ?[/,]? ?[-+−][0-9]+\)")
# 2 ± 1 × 10^3, and 2.0 ± 0.1e3
_POWER_AFTER_TOLERANCE = re.compile(
    rf"(?<![\w.])({DECIMAL})\s*(?:±|\+/?-)\s*({DECIMAL})(?:({TIMES_POWER})|[eE]([+-]?[0-9]{{1,3}}))(?![0-9])"
)
# 1.5*10-3, 1.5×103 and 1.5d-3: an exponent that is no longer raised
_FLATTENED_POWER = re.compile(
    r"[0-9)] ?(?:\* ?10-[0-9]|(?<=[.][0-9])\*10[2-9]\b|[xX]10(?:-[0-9]|[0-9]\b)|(?<! )[dD][+-]?[0-9])"
    r"[0-9]*(?![\w.])"
)
# 100 sacks, (1, 2, 3) t ± 5%, and 5 (measured)
_NUMBER_AND_WORD = re.compile(
    rf"(?:({SIGNED})|[(\[][-+0-9.,eE ±]*[)\]])(\s*)({NAME.pattern})(?:\s*(?:±|\+/?-)[0-9.% ]+)?"
)
_BRACKETED_WORD = re.compile(r"(?<=[0-9]) ?[(\[]([^\W\d]+)[)\]]$")
_WORD_AFTER_NUMBER = re.compile(r"[0-9)\]] ?([^\W\d]{2,})\b")
# FT-101 and acetyl-CoA. A number that goes on to multiply something is a coefficient, and no part of a tag.
_HYPHENATED = re.compile(
    r"(?<![\w.])(?![0-9.]+[eE]-[0-9])[0-9.]*([^\W\d]\w*)((?:-\w+)+(?:\.[^\W\d]\w*)*)"
    r"(?![\w.]|-\w|\s*\*|\s+[^\W\d])"
)
# 3-PG, 2-oxoglutarate, 101-FT
_NUMBER_HYPHEN_NAME = re.compile(r"(?<![\w.-])[0-9]+-([^\W\d]{2}\w*)(?![\w.]|-\w)")
# CO2 and NH4, as in NH4-N
_CHEMICAL_FORMULA = re.compile(r"(?:[A-Z][a-z]?[0-9]*){2,}")
# gaussian[10, 2], but not exp[2020], which is a year's exports
_CALL_IN_SQUARE_BRACKETS = re.compile(
    r"(?<![^\W\d])(?<!\.)(?:gaussian|triangular|trapezoidal|interval|crisp|lr|sqrt|exp|log|ln|sin|cos|tan|abs)"
    r"\[(?![12][0-9]{3}[]-])[-+0-9., ]+\]",
    re.IGNORECASE,
)
# \tilde{5}, which papers write for "about 5"
_FUZZY_NUMERAL = re.compile(rf"\\(?:wide)?tilde\s*\{{\s*({SIGNED})\s*\}}")
IMAGINARY_UNIT = re.compile(r"[ijI𝑖𝑗ⅈⅉ]|j[0-9]+")
"""The names that may stand for √−1: in 4i, 4j, 4*I, and the electrical engineer's j4."""

_MULTIPLIERS = re.compile("k|thousand|million|billion|Mio|Mrd|Tsd|percent|Prozent|тыс|млн|万")
_UNITS_WITH_A_DIGIT = ("m2", "m3", "cm2", "cm3", "mm2", "km2", "Nm3", "ft3")
_LEAST_READING = 10  # a smaller number before a word is more likely a coefficient
_SHORTEST_WORD = 4  # a shorter name is more likely a symbol


def doubts_in(respelled: str, usage: Usage) -> Iterator[str]:
    """The doubts about one equation, or one number, after it has been respelled."""
    text = outside_quotes(respelled, lambda piece: "–".join(map(plain, re.split("[–—‒]", piece))))
    text = re.sub(QUOTED, "_ + _", text)  # a quoted name is beyond doubt, and no pattern matches this
    if "[" in text:
        yield from _about_square_brackets(text, usage)
        text = re.sub(rf"(?<=[^\W\d])([0-9]*){INDEX}", r"\1_", text)  # 2020-03 is no difference in an index
    sides = [side.strip().rstrip(";") for side in RELATION.split(text)[::2]]
    has_sum = any(names_in(side) and not is_one_number(side) for side in sides)
    for at, side in enumerate(sides):
        if side and len(side) <= LONGEST_NUMBER:
            yield from _about_arithmetic(side)
            yield from _about_decimal_commas(side)
            if at > 0 or has_sum:  # otherwise this first side holds the unknown, as in 2 x = 100
                yield from _about_last_word(side, usage)
                yield from _about_imaginary_unit(side, usage)
    text = plain(text)
    yield from _about_tolerances(text)
    yield from dict.fromkeys(  # each doubt once
        [*_about_units(text, usage), *_about_powers(text, usage), *_about_tags(text, usage)]
    )


def doubts_as_written(written: str) -> Iterator[str]:
    """The doubts about notation that respelling has already replaced."""
    if ")" in written and (found := _CONCISE_TWO_SIDED.search(outside_quotes(written, str))):
        yield (
            f"in {found[0]!r}, the bracket is not read in units of the last digit. Write a two-sided "
            "tolerance in full, as in 12.3 +0.4/-0.2."
        )
    if "tilde" in written and (found := _FUZZY_NUMERAL.search(outside_quotes(written, str))):
        yield (
            f"{found[0]} is read as the crisp number {found[1]}. Give its spread, as in (4, 5, 6) or 5 ± 1."
        )


def _about_square_brackets(text: str, usage: Usage) -> Iterator[str]:
    for found in _CALL_IN_SQUARE_BRACKETS.finditer(text):
        if not usage.has_again(found[0]):
            call = found[0].lower().replace("[", "(").replace("]", ")")
            yield f"{found[0]!r} is read as an unknown. Write {call} for a number, or put the name in quotes."


def _about_arithmetic(side: str) -> Iterator[str]:
    """A side of numbers that is read as a calculation, but looks like the corners of a fuzzy number."""
    bare = side[1:-1].strip() if side[0] + side[-1] in ("()", "[]") else side
    dashed = _DASHED_RANGE.fullmatch(bare.replace(" - ", "-") if side[0] == "[" else bare)
    slashed = _SLASHED_CORNERS.fullmatch(bare)
    if dashed and float(dashed[1]) < float(dashed[2]):
        low, high, power = dashed.groups("")
        yield (
            f"{side!r} is read as a difference. Write [{low}, {high}]{power} for an interval, "
            f"or {low} - {high}{power}."
        )
    elif _SHORT_DATE.fullmatch(side) or (slashed and _is_rising(slashed.groups())):
        corners = ", ".join(re.split(r" ?/ ?" if "/" in side else "-", bare))
        yield (
            f"{side!r} is read as arithmetic, and not as a fuzzy number or a date. Write ({corners}) for a "
            "fuzzy number, or put brackets around the first step."
        )
    elif (found := _VALUE_AND_RANGE.fullmatch(side)) and float(found[2]) < float(found[1]) < float(found[3]):
        yield (
            f"{side!r} is read as a product. Write ({found[2]}, {found[1]}, {found[3]}) for a value within "
            "a range, or put * before the bracket."
        )
    elif _SPLIT_PLUS_MINUS.fullmatch(side) or (
        _SIGNED_RUN.fullmatch(side) and (side[0] in "([" or len(side.split()) > 2)
    ):
        yield (
            f"{side!r} is read as a sum. Write a fuzzy number with commas, as in (9, 10, 12), or as 10 ± 1. "
            "For a sum, put a space on both sides of each sign."
        )


def _about_decimal_commas(side: str) -> Iterator[str]:
    for listed in _LIST_WITH_DECIMAL_COMMAS.finditer(side):
        if re.search("[0-9],[0-9]", listed[1]):
            count, meant = listed[1].count(",") + 1, re.sub("(?<=[0-9]),(?=[0-9])", ".", listed[0])
            yield (
                f"{listed[0]!r} is read as {count} corners. Write {meant} if these are decimal commas, "
                "or put a space after every comma."
            )


def _is_rising(numerals: Sequence[str | None]) -> bool:
    values = [float(numeral) for numeral in numerals if numeral]
    return all(a <= b for a, b in pairwise(values))


def _about_tolerances(text: str) -> Iterator[str]:
    for found in _CONCISE_DEVIATION.finditer(text):
        yield (
            f"{found[0]!r} is read as a product here. Write gaussian(value, sd) for a value with its "
            "deviation, or put * before the bracket."
        )
    for found in _POWER_AFTER_TOLERANCE.finditer(text):
        value, tolerance, factor, digits = found.groups()
        exponent = exponent_of(factor) if factor else int(digits)
        applies_to = scope_of_power(value, tolerance, exponent)
        # An exponent after e is a part of its numeral, so an unclear case is doubted only for × 10^n.
        if applies_to == "both" or (applies_to == "unclear" and factor):
            yield (
                f"in {found[0]!r}, the power of ten is applied to the tolerance only. Write "
                f"({value} ± {tolerance})e{exponent} if it applies to both, and otherwise "
                f"{value} ± ({tolerance}e{exponent})."
            )


def _about_imaginary_unit(side: str, usage: Usage) -> Iterator[str]:
    names = set(names_in(side))
    name = names.pop() if len(names) == 1 else ""
    if IMAGINARY_UNIT.fullmatch(name) and usage.only_beside_numbers(name):
        yield (
            f"{name!r} is read as an unknown. Complex numbers are not supported: write the real and the "
            f"imaginary part as two equations. If it is an unknown, add the line '@variables {name}'."
        )


def _about_last_word(side: str, usage: Usage) -> Iterator[str]:
    """A side that is one number and one word, where the word may be a unit or a remark."""
    if side in NO_VALUE and not usage.has_again(side):
        yield f"{side!r} is read as an unknown. If there is no value, delete the line."
    remark = _BRACKETED_WORD.search(side)
    found = _NUMBER_AND_WORD.fullmatch(f"{side[: remark.start()]} {remark[1]}" if remark else side)
    if not found or is_surely_unit(found[3]) or _FLATTENED_POWER.search(side):
        return  # `_about_units` and `_about_powers` deal with the last two
    numeral, space, name = found.groups()
    if is_unit(name):
        is_suspect = _may_be_meant_as_unit(numeral, bool(space), name)
    else:
        is_suspect = _may_be_meant_as_word(numeral, bool(space), name, is_bracketed=remark is not None)
    if is_suspect and usage.stands_only_as_unit(name):
        yield _unit_doubt(name)


def _is_like_reading(numeral: str | None) -> bool:
    return numeral is not None and abs(float(numeral)) >= _LEAST_READING


def _may_be_meant_as_unit(numeral: str | None, is_spaced: bool, name: str) -> bool:
    """True for 100 t, 2 m, 5g and 2.5m, but not for 2t and 3 m1. `numeral` is None after a fuzzy number."""
    if name[-1].isdigit() and name not in _UNITS_WITH_A_DIGIT:
        return False
    if numeral is None or "." in numeral or _is_like_reading(numeral):
        return True
    return is_spaced or len(name) > 1 or name in ("g", "L")


def _may_be_meant_as_word(numeral: str | None, is_spaced: bool, name: str, is_bracketed: bool) -> bool:
    """True for 100 Säcke, 5 apples, 2 million, 5 (measured) and 1.5 e3, but not for 0.8 feed."""
    if re.fullmatch("[eE][0-9]+", name):
        return "." in (numeral or "")
    is_word = name.isalpha() and (len(name) > 2 or not name.isascii() or name == "k")
    is_plural = is_spaced and name.endswith("s") and float(numeral or 0) > 1
    is_count = is_plural or _MULTIPLIERS.fullmatch(name) is not None
    return is_word and (_is_like_reading(numeral) or is_count or is_bracketed)


def _about_units(text: str, usage: Usage) -> Iterator[str]:
    for found in _WORD_AFTER_NUMBER.finditer(text):
        if is_surely_unit(found[1]) and usage.only_follows_numbers(found[1]):
            yield _unit_doubt(found[1])


def _unit_doubt(name: str) -> str:
    return (
        f"{name!r} is read as an unknown, times the number before it. If it is a unit, delete it or move it "
        f"into a comment, after #. If it is an unknown, add the line '@variables {name}'."
    )


def _about_powers(text: str, usage: Usage) -> Iterator[str]:
    for found in _FLATTENED_POWER.finditer(text):
        names = names_in(found[0][1:])
        # x10 is an unknown if the text has x9, and d3 is one if it has d1.
        is_in_series = any(
            usage.has(other) for other in ("x9", "d1", "D1") if names and other[0] == names[0][0]
        )
        if (
            all(map(usage.only_follows_numbers, names))
            and not is_in_series
            and _follows_mantissa(text, found)
        ):
            read = f"with the unknown {names[0]!r}" if names else "as plain arithmetic"
            yield (
                f"{found[0][1:].strip()!r} is read {read}. Write a power of ten as in 1.5e-3, and arithmetic "
                "with * and with spaces around + and -."
            )


def _follows_mantissa(text: str, power: re.Match[str]) -> bool:
    """Whether a decimal such as 1.5, a bracket, or a whole number that starts the side precedes the power."""
    before = text[max(power.start() - 40, 0) : power.start() + 1]
    starts_side = "10" in power[0][1:5] and re.search(r"(?:^|=)\s*-?[0-9]+$", before)
    return bool(starts_side or re.search(r"(?<![\w.])[0-9]+\.[0-9]+$|\)$", before))


def _about_tags(text: str, usage: Usage) -> Iterator[str]:
    """Names with a hyphen, which are read as differences."""
    if "-" not in text:
        return
    for found in _HYPHENATED.finditer(text):
        stem, tail = found.groups()
        if _is_like_tag(stem, tail) and all(map(usage.only_hyphenated, names_in(stem + tail))):
            yield _hyphen_doubt(stem + tail)
    for found in _NUMBER_HYPHEN_NAME.finditer(RELATION.split(text)[0]):
        if usage.only_hyphenated(found[1]):
            yield _hyphen_doubt(found[0])


def _hyphen_doubt(name: str) -> str:
    return (
        f"{name!r} is read as {name.replace('-', ' minus ')}. Write "
        f'"{name}", in quotes, for one name, or put spaces around the minus.'
    )


def _is_like_tag(stem: str, tail: str) -> bool:
    """FT-101, S-1, pump-2 and acetyl-CoA look like tags, but x-1, x-2y and x-y do not."""
    first = tail.split("-")[1]
    if first[0].isdigit():
        is_term = re.fullmatch(r"[0-9]+(?:[a-z_]\w*|[A-Z]\w+)", first) and len(stem) < _SHORTEST_WORD  # x-2y
        is_symbol = re.fullmatch(r"[^\W\d]\d*", stem) and (not stem.isupper() or stem[0] in "XYZ")  # x, X1
        is_serial_number = re.fullmatch(r"0[0-9]+|[1-9]0[1-9]", first) is not None  # 01, 101
        return not is_term and (not is_symbol or is_serial_number)
    is_word = stem.isalpha() or (_CHEMICAL_FORMULA.fullmatch(stem) is not None and len(first) < 3)  # NH4-N
    return len(stem) > 2 and is_word and first.isalpha() and (len(first) > 1 or first.isupper())
