"""A line of text as words, and the spelling of names."""

import copy
import json
import re
import reprlib
import unicodedata
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import islice

from fuzzylin.errors import InputError
from fuzzylin.syntax.words.characters import plain

MAX_WORDS = 1_000_000
"""The most numbers, names and signs on one line."""

_LONGEST_ALIGNED = 2000  # aligning two spellings of a line takes quadratic time

LEVEL = ("r", "𝑟", "α", "𝛼", "alpha")
"""The names of the level, in a pair of sides such as (1 + r, 4 - 2r)."""

PI = ("pi", "π")
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻"
RAISED_TO_PLAIN = str.maketrans(SUPERSCRIPTS, "0123456789+-")
VULGAR_FRACTIONS = "¼½¾⅐⅑⅒⅓⅔⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"

UNSIGNED = r"(?:[0-9]+(?:\.[0-9]+)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
SIGNED = rf"[+-]?{UNSIGNED}"

# The closing quote is optional. Otherwise each unclosed quote would scan the rest of the line again.
QUOTED = r'"(?:[^"\\]+|\\.)*"?|“[^”]*”?'

# Accents and vowel signs, which `\w` leaves out.
_MARKS = (
    "\u0300-\u036f\u0591-\u05bd\u064b-\u065f\u0900-\u0dff\u0e31-\u0e4e\u0eb1-\u0ecd\u0f71-\u0fbc"
    "\u102b-\u103e\u17b4-\u17d3\u1dc0-\u1dff\u20d0-\u20ff\u3099\u309a"
)
_LETTER = rf"[^\W\d{SUPERSCRIPTS}{VULGAR_FRACTIONS}]"
INDEX = r'\[ *[^\[\]\s"“#:=<>≤≥±][^\[\]\n"“#:=<>≤≥±]{0,80}\]'
"""What may follow a name with no space between, as in sales[2020] or x[1,2]."""

NAME = re.compile(
    rf"{_LETTER}(?:[^\W{SUPERSCRIPTS}{VULGAR_FRACTIONS}]+|[{_MARKS}]|\.(?={_LETTER})|{INDEX})*'*"
)
_SPACES_IN_INDEX = re.compile(r"(?<=[\[,]) +| +(?=[\],])")
# A numeral, a name, a quoted name, a comment, a sign of several characters, or any other single character
_WORD = re.compile(
    rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?(?:_\w*)?|{NAME.pattern}|{QUOTED}|#.*"
    rf"|\+/?-|\*\*|[<>=!]=|=[<>]|&&|[{SUPERSCRIPTS}]+|\S"
)
_OUTSIDE_QUOTES = re.compile(rf'({QUOTED})|[^"“]+')
# The indexed names that are written without quotes: x[1], x[2020-03] and x[a,b]. Respelling might change any
# other index, by taking it for a number or for LaTeX.
_PLAIN_INDEXED = re.compile(r"[^\[]+\[(?:\w+|[0-9]+(?:[-/,]\w+)+|\w+(?:,\w+)+)\]")
_ITALICS = re.compile("[\U0001d400-\U0001d7cb\u210e]")  # mathematical letters, as copied from a PDF

RELATIONS = {"==": "=", "≤": "<=", "=<": "<=", "≥": ">=", "=>": ">="} | {
    sign: sign for sign in ("=", "<=", ">=", "<", ">")
}
_KINDS = (
    {sign: sign for sign in "()[],%√"}
    | dict.fromkeys(RELATIONS, "=")
    | dict.fromkeys("+-", "+")
    | dict.fromkeys("*/", "*")
    | dict.fromkeys(("^", "**"), "^")
    | dict.fromkeys(("±", "+-", "+/-"), "±")
    | dict.fromkeys(("&", "&&", "and", "AND"), "&")
    | dict.fromkeys(("inf", "Inf", "INF", "infinity", "Infinity", "∞"), "i")
    | dict.fromkeys(("nan", "NaN", "NAN", "or", "OR"), "?")
    | dict.fromkeys(VULGAR_FRACTIONS, "n")
)

RESERVED = frozenset(word for word in _KINDS if word.isalpha())
"""The words that cannot be names without quotes."""


class Line:
    """One line, cut into `words`. Its `shape` has a character for the kind of each word.

        n  a numeral                 v  a name                     f  a function: a name before "("
        s  a superscript             i  infinity                   c  π or e, in a differential equation
        +  plus or minus             *  times or divided by        =  any relation
        ^  a power                   ±  a tolerance                &  "and"
        ?  no word of the language   ( ) [ ] , % √  themselves

    So `2x - y <= sqrt(5)` has the shape `nv+v=f(n)`. `number` is the line's number in its file, and the words
    are taken from the column `start` on.

    Errors point into what the user wrote. So a line that was respelled keeps the text as it was `written`,
    and one that was taken out of a LaTeX block keeps the (line, column) `places` of its characters.
    """

    def __init__(
        self,
        text: str,
        number: int | None = None,
        start: int = 0,
        written: str | None = None,
        places: Sequence[tuple[int, int]] = (),
    ) -> None:
        self._written, self._places = written, places
        self.text = text if text.isascii() else _OUTSIDE_QUOTES.sub(lambda run: run[1] or plain(run[0]), text)
        self.number = number
        self.start = start
        self.words: list[str] = []
        # Look for one word too many before listing them all. A short text cannot have that many.
        if len(text) > MAX_WORDS and next(islice(_WORD.finditer(self.text, start), MAX_WORDS, None), None):
            raise self.error(
                0, f"expected at most {MAX_WORDS:,} numbers, names and signs on a line, got more."
            )
        self.words = _WORD.findall(self.text, start)
        if "#" in self.text:
            self.words = [word for word in self.words if word[0] != "#"]
        self.shape = "".join(map(_kind, self.words))
        if "v(" in self.shape:
            self.shape = re.sub(r"v(?=\()", self._kind_before_bracket, self.shape)

    def _kind_before_bracket(self, name: re.Match[str]) -> str:
        """A name before a bracket is a function, except that r(1 - r) and pi(1 + r) are products."""
        return "v" if self.words[name.start()] in (*LEVEL, *PI) else "f"

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """Where each word starts and ends in `text`."""
        return [word.span() for word in _WORD.finditer(self.text, self.start) if word[0][0] != "#"]

    def source(self, first: int, end: int) -> str:
        """The words from `first` up to `end`, as they were written."""
        return self.text[self.spans[first][0] : self.spans[end - 1][1]]

    def part(self, first: int, end: int) -> "Line":
        """The words from `first` up to `end`, as a line whose errors point into this one."""
        part = self.chosen(range(first, min(end, len(self.words))))
        part.start = self.spans[first - 1][1] if first else self.start
        return part

    def chosen(self, places: Sequence[int]) -> "Line":
        """The words at any positions, as a line whose errors point into this one."""
        spans, part = self.spans, copy.copy(self)
        part.words, part.spans = [self.words[at] for at in places], [spans[at] for at in places]
        part.shape = "".join([self.shape[at] for at in places])
        return part

    def name(self, at: int) -> str:
        """The name that a word spells."""
        try:
            return unknown_name(self.words[at])
        except InputError as error:
            raise self.error(at, str(error)) from None

    def error(self, at: int, message: str) -> InputError:
        """An error that points at a word, or just past the last."""
        column = self.start
        if self.words:
            column = self.spans[at][0] if at < len(self.words) else self.spans[-1][1]
        if self._written is not None:
            column = _column_as_written(self.text, plain(self._written), column)
        number, column = self._places[column] if self._places else (self.number, column + 1)
        place = reprlib.repr(self._written or self.text) if number is None else f"line {number}"
        return InputError(f"{place}, column {column}: {message}")


def _column_as_written(respelled: str, written: str, column: int) -> int:
    """The position in `written` that a position in its respelling came from, by aligning the two."""
    if len(written) > _LONGEST_ALIGNED:
        return min(column, len(written))
    from difflib import SequenceMatcher

    for change, start, end, first, _ in SequenceMatcher(None, respelled, written, False).get_opcodes():
        if start <= column < end:
            return first + (column - start if change == "equal" else 0)
    return len(written.rstrip())


@lru_cache(maxsize=4096)
def _kind(word: str) -> str:
    first = word[0]
    if word in _KINDS:
        return _KINDS[word]
    if first in "0123456789.":
        return "?" if word == "." or "_" in word else "n"
    if first in SUPERSCRIPTS:
        return "s"
    return "v" if first in '"“' or NAME.match(word) else "?"


def spelled_name(word: str) -> str:
    """The name that a bare or a quoted word stands for."""
    if word[0] == "“" and word[-1] == "”":
        return word[1:-1]
    if word[0] in '"“':
        try:
            name = str(json.loads(word, strict=False))
            name.encode()
        except ValueError:
            raise InputError(
                f'expected a name between two quotes, with \\" for a quote and \\\\ for a backslash, '
                f"got {reprlib.repr(word)}."
            ) from None
        return name
    if word.isascii():
        return word
    return unicodedata.normalize("NFC", _ITALICS.sub(lambda it: unicodedata.normalize("NFKC", it[0]), word))


def unknown_name(word: str) -> str:
    """The name of the unknown that a word spells. Without quotes, x[1, 2] is the same as x[1,2]."""
    name = spelled_name(word)
    return _SPACES_IN_INDEX.sub("", name) if "[" in name and word[0] not in '"“' else name


def written_name(name: str) -> str:
    """A name as equation text spells it: bare if it reads back so, and otherwise in quotes.

    >>> print(written_name("feed"), written_name("pump B"))
    feed "pump B"
    """
    bare = NAME.match(name)  # not fullmatch, which would try every way to split a name that fails
    is_one_word = bare and name not in _KINDS and name == bare[0] == plain(name) == unknown_name(name)
    if is_one_word and ("[" not in name or _PLAIN_INDEXED.fullmatch(name)):
        return name
    escaped = (mark if mark.isprintable() and mark not in '"\\' else json.dumps(mark)[1:-1] for mark in name)
    return f'"{"".join(escaped)}"'
