"""Equation text, line by line: comments, names of equations, and the @ declarations."""

import re
import reprlib
from collections.abc import Callable, Container, Iterator, Sequence
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.syntax.expressions.equations import equation
from fuzzylin.syntax.latex_blocks.excerpt import Excerpt
from fuzzylin.syntax.typos import pasted
from fuzzylin.syntax.words.characters import plain
from fuzzylin.syntax.words.tokens import Line, spelled_name

MAX_TEXT = 32_000_000
"""The most characters of equation text. Larger systems belong in a table or in Matrix Market."""

_DECLARATION = re.compile(r"\s*(@\w*)")
# A name, quoted or bare, and then a colon
_LABEL = re.compile(r'\s*(?:("(?:[^"\\]|\\.)*"|“[^”]*”)\s*|([^\s:"“#=<>≤≥][^:"“#=<>≤≥]*)):')


class Statement(NamedTuple):
    """A line that is neither blank nor a comment: a `declaration` such as "@bounds", or an equation.

    `line` has the words after the declaration, or after the equation's `name`.
    """

    declaration: str | None
    name: str | None
    line: Line


def checked_text(text: object) -> str:
    """`text`, if it is a string within the limit."""
    if not isinstance(text, str):
        raise InputError(f"expected text, got {reprlib.repr(text)}.")
    if len(text) > MAX_TEXT:
        raise InputError(
            f"expected at most {MAX_TEXT:,} characters of equation text, got {len(text):,}. "
            "Use a table or Matrix Market for a system of this size."
        )
    return text


def lines_of(text: str) -> list[str]:
    """The lines of a text. A DOS end-of-file mark is dropped."""
    return checked_text(text).rstrip("\x1a").splitlines()


def statements(
    lines: Sequence[str | Excerpt],
    respelled: Callable[[str, int], str] | None = None,
    skipped: Container[int] = (),
) -> Iterator[Statement]:
    """The lines that are neither blank nor comments. An `Excerpt` brings its own line number.

    `respelled` gets what follows the name or the declaration, and the line's number, and may change it.
    The lines whose numbers are `skipped` are read elsewhere.
    """
    counted = None  # the 2 of "(2) x = 1", if the previous equation started like that
    for position, given in enumerate(lines, 1):
        if position in skipped:
            counted = None
            continue
        written, places = (given, []) if isinstance(given, str) else (given.text, given.places)
        written, number = written.removeprefix("\ufeff"), places[0][0] if places else position
        if not written or written[0] == "#":
            continue
        seen = plain(written)
        declared = _DECLARATION.match(seen)
        label = _LABEL.match(seen) if ":" in seen and not declared else None
        start = declared.end() if declared else label.end() if label else 0
        line = Line(written, number, start, places=places)
        if respelled and line.words:
            try:
                body = respelled(written[start:], number)
            except InputError as error:
                raise InputError(f"line {number}: {error}") from None
            if body != written[start:]:
                line = Line(written[:start] + body, number, start, written, places)
        if declared:
            yield Statement(declared[1], None, line)
        elif label or line.words:
            line = pasted.unpunctuated(line)
            pasted.refuse_slips(line, written)
            counted = pasted.leading_number(line, counted)
            yield Statement(None, _label(written, label, number) if label else None, line)


def _label(written: str, label: re.Match[str], number: int) -> str:
    """The name of an equation. It was matched without look-alike signs, but is taken as it was written."""
    try:
        if label[1]:
            return spelled_name(written[label.start(1) : label.end(1)])
        return spelled_name(
            " ".join(written[label.start(2) : label.start(2) + len(label[2].rstrip())].split())
        )
    except InputError as error:
        raise InputError(f"line {number}, column 1: {error}") from None


def declared_names(line: Line) -> list[str]:
    """The names after @variables."""
    for at, kind in enumerate(line.shape + ","):  # names (v) and commas must alternate, ending in a name
        if kind != "v,"[at % 2]:
            raise line.error(at, "expected names with commas between them, as in '@variables x, y'.")
    return [line.name(at) for at in range(0, len(line.words), 2)]


def declared_bounds(line: Line) -> tuple[str, Scalar, Scalar]:
    """The unknown after @bounds, with its least and greatest value."""
    coefficients, fuzzy, rhs, _ = equation(line)
    corners = rhs.corners if isinstance(rhs, Polygonal) else None
    is_one_unknown = list(coefficients.values()) == [1] and not fuzzy
    if not is_one_unknown or not corners or corners[0] != corners[1] or corners[2] != corners[3]:
        raise line.error(0, "expected crisp limits of one unknown, as in '@bounds 0 <= x <= 10'.")
    return next(iter(coefficients)), corners[0], corners[3]
