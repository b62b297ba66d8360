"""The `.axb` format: the matrix equation A X B = C, as rows of entries below the lines @A, @B and @C."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.grids.numerals import lossless
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.kinds import CORNER_PLACES
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.syntax.expressions.equations import right_hand_side
from fuzzylin.syntax.statements import lines_of, statements
from fuzzylin.syntax.words.tokens import Line

if TYPE_CHECKING:
    from scipy.sparse import csr_matrix

_MatrixEntry = Scalar | tuple[Scalar, ...] | FuzzyNumber
_MatrixRows = list[list[_MatrixEntry]]

_HEADINGS = ("@A", "@B", "@C")
# A `Line.shape` has n for a numeral and + for a sign. This is one numeral, [a, b], (a, b, c) or (a, b, c, d).
_PLAIN_SHAPE = re.compile(r"\+?n|\[\+?n,\+?n\]|\(\+?n(?:,\+?n){2,3}\)")
_PLAIN_NUMERAL = re.compile(r"[+-]?[0-9.]{1,40}(?:[eE][+-]?[0-9]{1,2})?")
_SPACED_SIGN = re.compile(r"\d\s+[-+][\d.]")


def matrix_problem(text: str) -> tuple[_MatrixRows | csr_matrix, _MatrixRows | csr_matrix, _MatrixRows]:
    """A, B and C, from the rows below the lines @A, @B and @C. A factor that is left out is the identity.

    >>> matrix_problem("@A \\n 2, 1 \\n @C \\n (4, 6, 8)")[2]
    [[(4.0, 6.0, 6.0, 8.0)]]
    """
    tables: dict[str, _MatrixRows] = {}
    heading = None
    for declaration, name, line in statements(lines_of(text)):
        if declaration is not None:
            heading = declaration.upper()
            if heading not in _HEADINGS or heading in tables:
                got = reprlib.repr(declaration)
                raise InputError(
                    f"line {line.number}, column 1: expected @A, @B and @C once each, got {got}."
                )
            tables[heading] = []
        if heading is None or name is not None:
            expected = "a line @A, @B or @C above the rows" if heading is None else "a row with no name"
            raise InputError(f"line {line.number}, column 1: expected {expected}.")
        if line.words:
            rows = tables[heading]
            rows.append([_entry(line, first, end, heading) for first, end in _entry_spans(line)])
            if len(rows[-1]) != len(rows[0]):
                raise line.error(
                    0, f"expected {len(rows[0])} entries, as in the first row, got {len(rows[-1])}."
                )
    for heading in ("@C", *tables):
        if not tables.get(heading):
            raise InputError(f"expected a line {heading} with rows below it, got none.")
    C = tables["@C"]
    return tables.get("@A") or _identity(len(C)), tables.get("@B") or _identity(len(C[0])), C


def _identity(size: int) -> csr_matrix:
    from scipy import sparse

    return sparse.identity(size, dtype=np.int8, format="csr")


def _entry_spans(line: Line) -> Iterator[tuple[int, int]]:
    """Where each entry of a row starts and ends: between the commas outside all brackets."""
    first = depth = 0
    for at, kind in enumerate(line.shape):
        depth += (kind in "([") - (kind in ")]")
        if kind == "," and not depth:
            yield first, at
            first = at + 1
    yield first, len(line.words)


def _entry(line: Line, first: int, end: int, heading: str) -> _MatrixEntry:
    """One entry. Plain numerals in rising order are read directly, which is many times faster.

    Anything else goes to the parser, so that every error is reported there.
    """
    if _PLAIN_SHAPE.fullmatch(line.shape, first, end):
        numerals = "".join(line.words[first:end]).strip("()[]").split(",")
        if all(map(_PLAIN_NUMERAL.fullmatch, numerals)):
            values = [lossless(numeral) for numeral in numerals]
            if heading != "@C" and len(values) == 1:
                return values[0]
            if heading == "@C" and sorted(values) == values:
                return tuple(values[place] for place in CORNER_PLACES[len(values)])
    return _parsed_entry(line.part(first, end), heading)


def _parsed_entry(part: Line, heading: str) -> _MatrixEntry:
    # "1 -2" would be a difference, where two entries were surely meant.
    if set(part.shape) <= set("n+") and part.words and _SPACED_SIGN.search(part.source(0, len(part.words))):
        raise part.error(0, "expected commas between the entries of a row, got only spaces.")
    number = right_hand_side(part)
    if heading == "@C":
        return number
    corners: tuple[Scalar, ...] | None = number.corners if isinstance(number, Polygonal) else None
    if not corners or corners[0] != corners[3]:
        raise part.error(0, f"expected a crisp entry of {heading[1]}, got a fuzzy one. Only C may be fuzzy.")
    return corners[0]
