r"""An equation between matrices, multiplied out into one equation for each row.

    \begin{bmatrix} 1 & 2 \\ 3 & 4 \end{bmatrix} \begin{bmatrix} x \\ y \end{bmatrix} = …

becomes `(1)*x + (2)*y = …` and `(3)*x + (4)*y = …`. Each side is a sum of terms, and a term is a column, or a
matrix times a column. The entries are not read here, so they may be anything that equation text takes.
"""

import re
import reprlib
from collections.abc import Iterator

from fuzzylin.syntax.latex_blocks.excerpt import Excerpt, joined
from fuzzylin.syntax.words.latex_input import without_latex
from fuzzylin.syntax.words.tokens import NAME

RELATION = re.compile(r"[<>=]=?|[≤≥∈]|\\(?:[lg]eq?|[lg]eqslant|in)(?![A-Za-z])")
ROW_BREAK = re.compile(r"\\\\\*?(?:\[\s*-?[0-9.]+\s*[a-z]{2}\s*\])?|\\cr(?![A-Za-z])")
COLUMN_SPECIFICATION = r"(?:\[[a-z]\])?\s*\{(?:[^{}]|\{[^{}]*\})*\}"
MATRIX = re.compile(
    rf"\\begin\{{(?:[pbB]?(?:small)?matrix(?:\*\}}(?:\[[lcr]\])?|\}})|array\}}{COLUMN_SPECIFICATION})"
    rf"((?:(?!\\begin|\\end|{RELATION.pattern}).)*)\\end\{{\w+\*?\}}",
    re.DOTALL,
)
"""A matrix, with its entries as the group. An array that holds a relation is a list of equations instead."""

# ^T, ^\top or ^{\mathsf{T}}
_TRANSPOSED = r"\s*\^\s*(?:T|\\top|\\intercal|\{\s*(?:T|\\top|\\intercal|\\[a-z]+\{T\})\s*\})"
# A matrix, a relation, a sign, a sign of multiplication, or a symbol such as \mathbf{x}
_PIECE = re.compile(
    rf"(?P<matrix>{MATRIX.pattern})(?P<transposed>{_TRANSPOSED})?"
    rf"|(?P<relation>{RELATION.pattern})|(?P<sign>[-+−]|\\o(?:plus|minus))"
    r"|(?P<times>[*·×]|\\(?:cdot|times|otimes)(?![A-Za-z]))"
    r"|(?P<symbol>(?:\\(?!begin|[lg]e|cdot|times)[A-Za-z]+\s*\{?\s*){0,2}\w+\}*|[^\s&])",
    re.DOTALL,
)
_FONT = re.compile(r"\\(?:vec|bm|boldsymbol|mathbf|tilde|widetilde)|[{}\s]")
_AMPERSAND = re.compile(r"(?<!\\)&")
_EXPECTED = "expected a matrix times a column of unknowns, set against a column of numbers"

_Entries = list[list[Excerpt]]
_Factor = tuple[Excerpt, _Entries | None]
"""A factor as it was written, with its entries if it is a matrix and None if it is a symbol."""


def multiplied_out(equation: Excerpt) -> list[Excerpt]:
    """The rows of an equation between matrices."""
    pieces = [(operator, factors[0][0], _column(factors)) for operator, factors in _terms(equation)]
    columns = [(written, column) for _, written, column in pieces if column is not None]
    height = len(columns[0][1])
    for written, column in columns:
        if len(column) != height:
            raise written.error(f"expected {height} rows, as in the first matrix, got {len(column)}.")
    # An entry that fills its side needs no brackets, and without them it may be in any notation.
    is_sum = any(operator.text and not RELATION.fullmatch(operator.text) for operator, _, _ in pieces)
    rows = []
    for row in range(height):
        parts: list[Excerpt | str] = []
        for operator, _, entries in pieces:
            entry = "0" if entries is None else entries[row]
            parts += [operator, " (", entry, ") "] if is_sum else [operator, " ", entry, " "]
        rows.append(joined(parts))
    return rows


def _terms(equation: Excerpt) -> Iterator[tuple[Excerpt, list[_Factor]]]:
    """Each term's factors, with the signs and the relation that stand before it."""
    operator = equation[:0]
    factors: list[_Factor] = []
    for found in _PIECE.finditer(equation.text):
        written = equation[found.start() : found.end()]
        if found["matrix"]:
            table = _entries(equation[found.start(2) : found.end(2)], written)
            factors.append(
                (written, [*map(list, zip(*table, strict=True))] if found["transposed"] else table)
            )
        elif found["symbol"]:
            factors.append((written, None))
        elif not found["times"]:
            if factors:
                yield operator, factors
                operator, factors = written, []
            else:  # a sign that follows a relation or another sign, as in = -
                operator = joined([operator, written])
    if not factors or not RELATION.search(equation.text):
        raise equation.error(f"{_EXPECTED}, got the end of the equation.", len(equation.text))
    yield operator, factors


def _entries(body: Excerpt, matrix: Excerpt) -> _Entries:
    """The rows of entries in the `body` of a matrix. They must be of one length, with no empty place."""
    table = [row.split(_AMPERSAND) for row in body.split(ROW_BREAK) if row.text]
    if not table:
        raise matrix.error("expected a matrix with entries, got an empty one.")
    for row in table:
        if len(row) != len(table[0]):
            raise row[0].error(f"expected {len(table[0])} entries, as in the first row, got {len(row)}.")
        for entry in row:
            if not entry.text:
                raise entry.error("expected an entry, got an empty place. Write 0 if it is 0.")
    return table


def _column(factors: list[_Factor]) -> list[Excerpt] | None:
    """The text of each row of one term, or None for the term 0."""
    written, matrix = factors[0]
    if matrix is None and len(factors) == 1 and _FONT.sub("", written.text) == "0":
        return None
    if matrix is None or len(factors) > 2:
        wrong = written if matrix is None else factors[2][0]
        raise wrong.error(f"{_EXPECTED}, got {reprlib.repr(wrong.text)}. Write each of them out.")
    if len(factors) == 1:
        if len(matrix[0]) > 1:
            raise written.error(f"{_EXPECTED}, got a matrix of {len(matrix[0])} columns by itself.")
        return [entry for [entry] in matrix]
    unknowns = _unknowns(factors[1], len(matrix[0]))
    rows = []
    for entries in matrix:
        terms = ([" + (", entry, ")*", *unknown] for entry, unknown in zip(entries, unknowns, strict=True))
        rows.append(joined(part for term in terms for part in term)[len(" + ") :])
    return rows


def _unknowns(factor: _Factor, count: int) -> list[list[Excerpt | str]]:
    """The text of each entry of the second factor. A symbol x stands for x1, x2, …."""
    written, column = factor
    if column is None:
        stem = without_latex(_FONT.sub("", written.text))
        if not NAME.fullmatch(stem):
            raise written.error(f"{_EXPECTED}, got {reprlib.repr(written.text)}.")
        # The empty excerpt gives each new name the symbol's place, for errors.
        return [[f"{stem}{at + 1}", written[:0]] for at in range(count)]
    if (len(column), len(column[0])) != (count, 1):
        raise written.error(
            f"expected a column of {count} unknowns, one for each column of the matrix before it, got "
            f"{len(column)} rows and {len(column[0])} columns."
        )
    return [["(", entry, ")"] for [entry] in column]
