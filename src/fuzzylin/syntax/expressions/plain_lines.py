"""A fast path for long texts: the commonest equations, read in floats and with no syntax tree.

One regular expression recognises a line such as `name: 2x - y = 10 ± 1`, and the numerals of many lines are
converted together. A line that does not match, or that shows any sign of a slip, is left to the grammar. So
this module reports no errors, and must only accept lines that the grammar would read in the same way.
"""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from decimal import Context, Decimal
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from fuzzylin.numbers.kinds import CORNER_PLACES
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.words.tokens import RESERVED
from fuzzylin.syntax.words.units import is_surely_unit
from fuzzylin.syntax.words.usage import NO_VALUE

_BATCH = 2000  # lines
_BREAK = "_"  # a stand-in name that separates the sums of a batch; no real name here starts with it
_CORNERS = np.array([CORNER_PLACES[count] for count in (1, 2, 3, 4)])
_EXACT = Context(prec=500)  # more digits than a sum or a product of these numerals can have
_NUMERAL = r"[0-9]{1,30}(?:\.[0-9]{1,30}|)(?:[eE][+-]?[0-9]{1,2}|)"
_LETTERS = "A-Za-zÀ-ÖØ-öø-ÿΑ-ΡΣ-ωА-я"
_NAME = rf"[{_LETTERS}][{_LETTERS}0-9_]*"
_TERM = rf"(?:{_NUMERAL}(?: | ?\* ?|(?![eEdD][-+0-9]))|){_NAME}"
_SUM = rf"(?:[+-] ?)?{_TERM}(?: *[+-] *{_TERM})*"
_SIGNED = rf"-?{_NUMERAL}"
# The groups are: 1 the name, 2 the left sum, 3 the < or > of the relation, and then either 4 a list of
# corners, or 5 a value with 6 a tolerance and 7 a per cent sign, or 8 the right sum.
_LINE = re.compile(
    rf"\s*(?:([{_LETTERS}0-9_][{_LETTERS}0-9_. -]*):\s*)?({_SUM}) *([<>]?)= *"
    rf"(?:[(\[]({_SIGNED}(?:(?:, {_SIGNED}){{1,3}}|(?:,{_SIGNED}){{1,3}}))[)\]]"
    rf"|({_SIGNED})(?: *(?:±|\+/?-) *({_NUMERAL})(%?))?|({_SUM}))\s*(?:#.*)?"
)
# One term, as its signed coefficient and its name
_TERMS = re.compile(r"([ +-]*(?:[0-9.]+(?:[eE][+-]?[0-9]+)?|))[ *]*(\w+)")
# A right side such as 100 kg
_MAY_BE_UNIT = re.compile(rf"[-+ ]*{_NUMERAL}[ *]*(?:\w{{1,3}}|[^\W\d]+)")
# A hyphen that may belong to a tag, as in FT-101 or feed-rate.
_MAY_BE_TAG = re.compile(rf"-(?<=[{_LETTERS}0-9]-)(?:(?<=[{_LETTERS}]{{2}}-)[{_LETTERS}]|[0-9]+[A-Z])")


class PlainEquations(NamedTuple):
    """A batch of equations. `lines`, `names` and `corners` have an entry for each equation.

    `rows`, `unknowns` and `coefficients` have an entry for each term, in the order written. An unknown is
    given by its position in the list of names, `spelled`.
    """

    lines: Array
    names: list[str | None]
    corners: Array
    rows: Array
    unknowns: Array
    coefficients: Array
    spelled: list[str]

    def where(self, is_kept: Array) -> "PlainEquations":
        """The rows under a mask."""
        terms, rows = is_kept[self.rows], np.cumsum(is_kept) - 1
        by_row = self.lines[is_kept], list(compress(self.names, is_kept.tolist())), self.corners[is_kept]
        by_term = rows[self.rows[terms]], self.unknowns[terms], self.coefficients[terms]
        return PlainEquations(*by_row, *by_term, self.spelled)

    def between(self, first: int, end: int) -> "PlainEquations":
        """The rows from `first` up to `end`."""
        rows, terms = slice(first, end), slice(*np.searchsorted(self.rows, [first, end]))
        by_row = self.lines[rows], self.names[rows], self.corners[rows]
        by_term = self.rows[terms] - first, self.unknowns[terms], self.coefficients[terms]
        return PlainEquations(*by_row, *by_term, self.spelled)


def plain_equations(lines: Sequence[str]) -> Iterator[PlainEquations]:
    """In batches, the lines that set a sum of different unknowns against a number or another such sum."""
    for start in range(0, len(lines), _BATCH):
        part = lines[start : start + _BATCH]
        may_hold_tags = _MAY_BE_TAG.search("\n".join(part)) is not None
        found = {
            number: match.groups("")
            for number, match in enumerate(map(_LINE.fullmatch, part), start + 1)
            if match
            and not ((may_hold_tags or match[8]) and _is_suspect(match))
            and not _ends_in_power(match)
        }
        if found:
            batch = _batch(np.array(list(found)), list(found.values()))
            yield batch.where(_are_plain(batch))


def _is_suspect(match: re.Match[str]) -> bool:
    """Whether the line may hold a hyphenated name, or a number with a unit on its right."""
    return bool(
        _MAY_BE_TAG.search(match.string, match.start(2)) or (match[8] and _MAY_BE_UNIT.fullmatch(match[8]))
    )


def _ends_in_power(match: re.Match[str]) -> bool:
    """In 2.0 ± 0.1e3, the exponent may be meant for the value too."""
    return bool(match[6]) and "e" in match[6].lower() and "e" not in match[5].lower()


def _batch(lines: Array, groups: list[tuple[str, ...]]) -> PlainEquations:
    """The equations of some lines, from the `groups` that `_LINE` matched in each.

    All the sums are joined into one, with the name `_BREAK` between them, and split into terms in one pass.
    `_BREAK` has the code 0, so the number of zeros before a term says which sum it came from.
    """
    names, lefts, relations, listed, values, margins, percents, rights = zip(*groups, strict=True)
    sums = list(chain.from_iterable(zip(lefts, rights, strict=True))) if any(rights) else lefts
    words, coefficients = _terms(f" + 0 {_BREAK} ".join(sums))
    codes = {word: code for code, word in enumerate(dict.fromkeys([_BREAK, *words]))}
    unknowns = np.fromiter(map(codes.__getitem__, words), int, len(words))
    rows, is_term = np.cumsum(unknowns == 0), unknowns != 0
    if any(rights):  # each row has two sums, and the terms of the second move to the left
        rows, coefficients = rows // 2, np.where(rows % 2, -coefficients, coefficients)
    corners, signs = _corners(listed, values, margins, percents), np.array(relations)
    corners[signs == "<", :2], corners[signs == ">", 2:] = -np.inf, np.inf
    labels = [" ".join(name.split()) if name else None for name in names]
    return PlainEquations(
        lines, labels, corners, rows[is_term], unknowns[is_term], coefficients[is_term], list(codes)
    )


def _terms(text: str) -> tuple[Sequence[str], Array]:
    """The names and the coefficients of a sum that `_SUM` has matched.

    If every term has a coefficient and a space before its name, splitting at the spaces is quicker.
    """
    words = text.replace("+ ", " +").replace("- ", " -").replace("*", " ").split()
    names = words[1::2]
    if len(words) % 2 == 0 and all(map(str.isidentifier, set(names))):
        with suppress(ValueError):
            return names, np.fromiter(map(float, words[::2]), float, len(names))
    pieces = _TERMS.split(text)
    factors = {factor: _value(factor) for factor in set(pieces[1::3])}
    return pieces[2::3], np.fromiter(map(factors.__getitem__, pieces[1::3]), float)


def _value(factor: str) -> float:
    factor = factor.replace(" ", "")
    return float(factor + "1" if factor in ("", "+", "-") else factor)


def _corners(
    listed: Sequence[str], values: Sequence[str], margins: Sequence[str], percents: Sequence[str]
) -> Array:
    """The four corners of each right-hand side, or NaN if they are out of order."""
    texts = [text or value or "0" for text, value in zip(listed, values, strict=True)]
    counts = np.array([text.count(",") + 1 for text in texts])
    numbers = np.fromiter(map(float, ",".join(texts).split(",")), float)
    starts = np.cumsum(counts) - counts
    corners: Array = numbers[starts[:, None] + _CORNERS[counts - 1]]
    for row in compress(range(len(margins)), margins):  # in decimals, so that 0.3 ± 0.1 ends at 0.2
        peak, reach = Decimal(values[row]), Decimal(margins[row])
        reach = _EXACT.multiply(reach, peak.copy_abs()).scaleb(-2, _EXACT) if percents[row] else reach
        corners[row, 0], corners[row, 3] = float(_EXACT.subtract(peak, reach)), float(_EXACT.add(peak, reach))
    corners[(np.diff(corners) < 0).any(axis=1)] = np.nan
    return corners


def _are_plain(batch: PlainEquations) -> Array:
    """A mask of the rows with corners in order, no unknown twice, and no name that may be something else."""
    is_plain: Array = np.asarray(~np.isnan(batch.corners).any(axis=1))
    is_odd = np.array(
        [word in RESERVED or word in NO_VALUE or is_surely_unit(word) for word in batch.spelled]
    )
    cells = np.sort(batch.rows * len(batch.spelled) + batch.unknowns)  # one number for each (row, unknown)
    repeated = cells[1:][np.diff(cells) == 0]
    is_plain[repeated // len(batch.spelled)] = False
    is_plain[batch.rows[is_odd[batch.unknowns]]] = False
    return is_plain
