"""cddlib's files: `.ine` for inequalities, and `.ext` for vertices, rays and lines.

The format is that of Fukuda, "cddlib Reference Manual". Between `begin` and `end` stand the numbers of rows
and columns, and then a row (b, a) for each inequality b + a·x ≥ 0. In an `.ext` file, a row that starts
with 1 is a vertex, and one that starts with 0 is a ray, or a line if `linearity` lists it.
"""

import math
import re
import reprlib
from collections.abc import Iterable, Iterator
from itertools import islice

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.errors import InputError, TooLargeError
from fuzzylin.io.files.access import MAX_CELLS, check_cells
from fuzzylin.io.grids.numerals import lossless
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, fraction, number_array, show
from fuzzylin.syntax.output.display import fraction_text
from fuzzylin.syntax.remarks import Remarks
from fuzzylin.syntax.words.characters import plain
from fuzzylin.system.matrix import is_sparse
from fuzzylin.system.model import System, remarked

_Lines = list[tuple[int, list[str]]]

_LINEARITY = ("linearity", "equality", "partial_enum")
_COMMENTED = re.compile(
    rf"^[ \t]*[*#].*?[ \t]((?:{'|'.join(_LINEARITY)})(?: +[0-9]+){{2,}}) *$", re.MULTILINE
)
# cddlib reads word by word, so a keyword need not start its line. In a title it is followed by other words.
_KEYWORD = re.compile(
    rf"(?<!\S)(?=(?:{'|'.join(_LINEARITY)})\s+[0-9]|begin(?:\s*$|\s+[0-9*])|(?:end|[hv]-representation)(?!\S))",
    re.IGNORECASE,
)


def ine_system(text: str) -> System:
    """The crisp inequalities `b + a·x ≥ 0` as `(−a)·x ≤ b`. Rows under `linearity` are equations."""
    options, body = _sections(text)
    table = _table(body)
    # Each right-hand side is the interval (−∞, b], as the four corners of a trapezoid.
    corners = np.array([np.full(len(table), -math.inf)] * 2 + [table[:, 0]] * 2)
    for number, words in options:
        if words[0].lower() in _LINEARITY:
            rows = _linearity(number, words[1:], len(table))
            corners[:2, rows] = table[rows, 0]
    is_nonnegative = any([word.lower() for word in words] == ["nonnegative"] for _, words in options)
    system = System(0 - table[:, 1:], FuzzyColumn(corners), bounds=(0, None) if is_nonnegative else None)
    doubts = tuple(
        f"line {text.count(chr(10), 0, found.start()) + 1}: {found[1]!r} is in a comment, and is skipped. "
        "cddlib would obey it, so delete it, or give it a line of its own."
        for found in islice(_COMMENTED.finditer(text), 10)
    )
    return remarked(system, Remarks(doubts=doubts))


def _sections(text: str) -> tuple[_Lines, _Lines]:
    """The lines outside begin and end, and those between them, as numbered lists of words."""
    check_cells(text.count("\n"))
    options: _Lines = []
    body: _Lines = []
    awaited, count = "begin", 0
    for number, line in _from_keywords(plain(text)):
        words = line.split(maxsplit=MAX_CELLS)
        if not words or (words[0][0] in "*#" and (body or words[0] != "*****")):
            continue
        if words[0].lower() == awaited:
            awaited, words = "end" if awaited == "begin" else "", words[1:]
        if awaited == "end" and words:
            count += len(words)
            check_cells(count)
            body.append((number, words))
        elif words:
            options.append((number, words))
    if awaited:
        raise InputError(f"expected a line {awaited!r}, got the end of the file.")
    _refuse_vertices(options, body[0][0] if body else 0)
    return options, body


def _from_keywords(text: str) -> Iterator[tuple[int, str]]:
    """Numbered lines, cut before each keyword outside a comment."""
    for number, line in enumerate(text.split("\n"), 1):
        is_comment = line.lstrip().startswith(("*", "#"))
        for piece in [line] if is_comment or line.upper() == line.lower() else _KEYWORD.split(line):
            yield number, piece


def _refuse_vertices(options: _Lines, first: int) -> None:
    """Refuse a V-representation, or `hull` in older files. If both kinds are named, the last counts."""
    named = None
    for number, words in options:
        keys = [word.lower() for word in words]
        if keys[0] == "v-representation" or keys == ["hull"] or (number >= first and "hull" in keys):
            named = number
        elif keys[0] == "h-representation":
            named = None
    if named:
        raise InputError(f"line {named}: expected inequalities (H-representation), got vertices.")


def _table(body: _Lines) -> Array:
    """The rows between begin and end. A row may run over several lines."""
    words = ((number, word) for number, line in body for word in line)
    sizes = [word for _, word in islice(words, 3)]
    if (
        len(sizes) < 3
        or not (_is_count(sizes[0]) or sizes[0] == "*****")  # lrs does not count its rows
        or not _is_count(sizes[1])
        or int(sizes[1]) < 2
        or sizes[2].lower() not in ("integer", "rational", "real")
    ):
        raise InputError(
            f"expected the rows, the columns and the number type after 'begin', as in '4 3 integer', "
            f"got {' '.join(sizes)[:60]!r}."
        )
    width = int(sizes[1])
    values = [_value(number, word) for number, word in words]
    height = int(sizes[0]) if _is_count(sizes[0]) else len(values) // width
    if len(values) != height * width:
        raise InputError(
            f"line {body[0][0]}: expected {height} rows of {width} numbers, which is {height * width}, "
            f"got {len(values)} numbers."
        )
    if not height:
        raise InputError(f"line {body[0][0]}: expected at least one inequality, got none.")
    return number_array(values, "inequalities").reshape(height, width)


def _is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 10


def _value(number: int, word: str) -> Scalar:
    try:
        value = lossless(word)
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None
    if abs(value) == math.inf:
        raise InputError(f"line {number}: expected a finite number, got {reprlib.repr(word)}.")
    return value


def _linearity(number: int, words: list[str], height: int) -> list[int]:
    """The rows that are equations, from 0. The file gives their count, and then their numbers from 1."""
    listed = [int(word) for word in words if _is_count(word)]
    if (
        len(listed) < len(words)
        or listed[:1] != [len(listed) - 1]
        or not all(1 <= r <= height for r in listed[1:])
    ):
        raise InputError(
            f"line {number}: expected a count and then that many rows from 1 to {height}, "
            f"got {reprlib.repr(' '.join(words))}."
        )
    return [row - 1 for row in listed[1:]]


def ine_text(G: Matrix, h: Array, exact: bool) -> str:
    """The `.ine` file of the set G x ≤ h."""
    if is_sparse(G):
        if G.shape[0] * G.shape[1] > MAX_CELLS:
            raise TooLargeError(
                f"An .ine file lists every zero, and this one would hold more than {MAX_CELLS:,} numbers. "
                "Write the system as .json or .fls."
            )
        G = as_dense(G)
    rows = [[bound, *(-value for value in row)] for row, bound in zip(G.tolist(), h.tolist(), strict=True)]
    # cddlib needs a row, so the whole space is 1 ≥ 0.
    return _block(["H-representation"], rows or [[1] + [0] * G.shape[1]], G.shape[1], exact)


def ext_text(vertices: Array, rays: Array, lines: Array, exact: bool) -> str:
    """The `.ext` file of the set conv(vertices) + cone(rays) + span(lines)."""
    rows = [[1, *row] for row in vertices.tolist()] + [[0, *row] for row in rays.tolist() + lines.tolist()]
    line_rows = range(len(rows) - len(lines) + 1, len(rows) + 1)
    linearity = [" ".join(map(str, ["linearity", len(lines), *line_rows]))] if len(lines) else []
    return _block(["V-representation", *linearity], rows, vertices.shape[1], exact)


def _block(head: Iterable[str], rows: list[list[Scalar]], dimension: int, exact: bool) -> str:
    size = f" {len(rows)} {dimension + 1} {'rational' if exact else 'real'}"
    body = (
        " " + " ".join(fraction_text(fraction(value)) if exact else show(value) for value in row)
        for row in rows
    )
    return "\n".join([*head, "begin", size, *body, "end", ""])
