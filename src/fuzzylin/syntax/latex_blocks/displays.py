r"""Finding the displayed mathematics in a text, and cutting it into equations.

Markup is overwritten with spaces and never removed, so every character keeps its line and column. In
equation text, the lines outside the displays are ordinary equations. In a LaTeX document they are prose.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.syntax.latex_blocks.excerpt import Excerpt, joined
from fuzzylin.syntax.latex_blocks.products import (
    COLUMN_SPECIFICATION,
    MATRIX,
    RELATION,
    ROW_BREAK,
    multiplied_out,
)

MAX_LATEX = 1_000_000
"""The most characters of a text that holds LaTeX blocks. The place of each one is kept."""

# The environments that make a display, and those that stand inside one
_OUTER = r"(?:equation|displaymath|math|eqnarray|(?:fl)?align|alignat|gather|multline|numcases|empheq)\*?"
_INNER = r"(?:d?r?cases|aligned|alignedat|gathered|split|array|[pbBvV]?(?:small)?matrix)\*?"
# What opens or closes mathematics. The groups are: 1 begin or end, 2 an outer and 3 an inner environment.
# \\ and \$ are matched only so that they can be passed over.
_DELIMITER = re.compile(rf"\\\\|\\\$|\\(begin|end)\{{(?:({_OUTER})|({_INNER}))\}}|\\[][()]|\$\$?")
_CLOSERS = {"\\[": "\\]", "\\(": "\\)", "$$": "$$", "$": "$"}
_QUOTED = re.compile(r'"(?:[^"\\\n]|\\.)*"')
_HASH_COMMENT = re.compile(r"(?<!\\)#.*")
# A per cent sign starts a comment, unless it ends a tolerance, as in 100 ± 5%.
_TOLERANCE_OR_COMMENT = re.compile(r"(?:\\pm|±|\+/?-)\s*[0-9.]+(?:%| %(?=[ ,.;)&]*(?:\\|$)))|\\.|(%.*)", re.M)
_PREAMBLE = re.compile(r"\A.*?\\begin\{document\}|\\end\{document\}.*", re.DOTALL)
_ENCLOSING_BRACKET = re.compile(
    r"\\left\s*(?:\\\{|\\lbrace|\.|[(\[](?=\s*\\begin))|\\right\s*(?:\\\}|\\rbrace|\.)"
)
_CLOSING_BRACKET = re.compile(r"(\\end\{(?:array|matrix)\})(\s*\\right\s*[)\]])")
# Labels, spacing and rules, which state nothing
_DECORATION = re.compile(
    r"\\(?:label|tag\*?|[hv]space\*?|[hv]?phantom)\s*\{[^{}]*\}"
    r"|\\(?:nonumber|notag|displaystyle|textstyle|hline|hfill)(?![A-Za-z])|(?<!\\)\\[:;,!]|\{\}|~(?![0-9])"
)
_ENVIRONMENT = re.compile(
    rf"\\begin\{{(?:array|alignat\*?|alignedat|numcases)\}}{COLUMN_SPECIFICATION}"
    rf"|\\(?:begin|end)\{{(?:{_OUTER}|{_INNER})\}}|(?<!\\)\\[][()]|\$"
)
_DETERMINANT = re.compile(r"\\begin\{[vV]matrix")
# Words after an equation, as in x = 1 \quad \text{(feed)}
_LAST_REMARK = re.compile(r"(?:&|\\q?quad)\s*\(?\\(?:text|mbox)\{[^{}]*\}\)?\s*$")
_OPERATOR = rf"(?:{RELATION.pattern}|[-+−±*(]|\\(?:pm|cdot|times|oplus))"
# Text that ends, or starts, with an operator is only a part of an equation.
_ENDS_OPEN = re.compile(rf"{_OPERATOR}[\s&]*$")
_STARTS_OPEN = re.compile(rf"[\s&]*(?!\(){_OPERATOR}")
_HIDDEN = "\0"  # stands in for each character of a matrix, whose own & and \\ separate no equations


class Unfolded(NamedTuple):
    """The `lines` of equation text that a text with LaTeX blocks states, and any `doubts` about them."""

    lines: list[Excerpt]
    doubts: tuple[str, ...]


def has_blocks(text: str) -> bool:
    """Whether the text may hold mathematics that spans lines, or that has several equations on a line."""
    return "\\begin{" in text or "\\[" in text or "$$" in text


def unfolded(lines: list[str], is_document: bool) -> Unfolded:
    """One line for each equation. In a document, only the displayed mathematics is read."""
    if (size := sum(map(len, lines))) > MAX_LATEX:
        raise InputError(f"expected at most {MAX_LATEX:,} characters of text with LaTeX, got {size:,}.")
    whole = Excerpt.of(lines)
    is_document = is_document or re.search(r"^\s*\\begin\{document\}", whole.text, re.MULTILINE) is not None
    whole = _without_comments(whole, is_document)
    spans = list(_displays(whole))
    is_prose = is_document and bool(spans)
    equations: list[Excerpt] = []
    doubts: list[str] = []
    edges = [0, *(edge for span in spans for edge in span), len(whole.text)]
    for at in range(len(edges) - 1):
        part = whole[edges[at] : edges[at + 1]]
        if at % 2:  # the parts alternate between ordinary text and displays
            equations += _equations(part)
            continue
        for line in part.split(re.compile("\n")):
            if not is_prose or line.text.startswith(("@bounds", "@variables")):
                equations.append(line)
            elif RELATION.search(line.text):
                doubts.append(
                    f"line {line.places[0][0]}: this line is taken for prose, so its formula is not read. "
                    "Move the formula into the display if it belongs to the system."
                )
    if is_document and len(spans) > 1:
        line_number = whole.places[spans[1][0]][0]
        doubts.append(f"line {line_number}: the {len(spans)} displays of this file are read as one system.")
    return Unfolded([line for line in equations if line.text], tuple(doubts))


def _without_comments(whole: Excerpt, is_document: bool) -> Excerpt:
    """The text without comments, a document's preamble, and the large brackets around a block."""
    text = list(whole.text)
    masked = whole.blanked(_QUOTED, "_").text
    spans = [found.span(1) for found in _TOLERANCE_OR_COMMENT.finditer(masked) if found[1]]
    if not is_document:  # in equation text, 5% also stands in gaussian(10, 5%) and in 10 +5%/-2%
        spans = [(start, end) for start, end in spans if not masked[start - 1 : start].isdigit()]
        spans += [found.span() for found in _HASH_COMMENT.finditer(masked)]
    spans += [found.span(2) for found in _CLOSING_BRACKET.finditer(masked)]
    for start, end in spans:
        text[start:end] = re.sub(".", " ", masked[start:end])
    whole = Excerpt("".join(text), whole.places).blanked(_ENCLOSING_BRACKET)
    return whole.blanked(_PREAMBLE) if is_document else whole


def _displays(whole: Excerpt) -> Iterator[tuple[int, int]]:
    """Where each outermost block starts and ends. Mathematics within a line counts if it holds a block."""
    text, done = whole.blanked(_QUOTED, "_").text, 0
    opened: list[tuple[re.Match[str], str]] = []  # each open delimiter, with the one that would close it
    for found in _DELIMITER.finditer(text):
        if found.start() < done or found[0] in ("\\\\", "\\$"):
            continue
        if opened and found[0] == opened[-1][1]:
            first, _ = opened.pop()
            is_inline = first[0] in ("$", "\\(") and "\\begin" not in text[first.start() : found.start()]
            if not opened and not is_inline:
                is_inner = first[3] is not None
                start, done = _whole_lines(text, first, found) if is_inner else (first.start(), found.end())
                yield start, done
        elif found[1] == "begin" or found[0] in _CLOSERS:
            opened.append((found, _CLOSERS.get(found[0]) or found[0].replace("begin", "end", 1)))
        else:
            expected = opened[-1][1] if opened else "a block to begin before it ends"
            raise whole.error(f"expected {expected}, got {found[0]}.", found.start())
    if opened:
        first, closer = opened[-1]
        raise whole.error(f"expected {closer} to close {first[0]}, got the end of the text.", first.start())


def _whole_lines(text: str, first: re.Match[str], last: re.Match[str]) -> tuple[int, int]:
    """The span of an inner block that has no display around it: all of the lines that it touches.

    If the block is a matrix, the span takes in further lines for as long as its equation goes on.
    """
    start = text.rfind("\n", 0, first.start()) + 1
    rest = MATRIX.sub(lambda found: _HIDDEN * len(found[0]), text[start:]) + "\n"
    end = rest.index("\n", last.end() - start)
    while rest[first.start() - start] == _HIDDEN and _product_goes_on(rest[:end], rest[end:]):
        end = rest.index("\n", end + 1)
    return start, start + end


def _product_goes_on(before: str, after: str) -> bool:
    """Whether the equation is incomplete, or more matrices follow with no relation of their own."""
    if not after.strip():
        return False
    if not _is_complete(before):
        return True
    matrices = re.match(rf"[-+\s]*{_HIDDEN}(?:[-+\s{_HIDDEN}]|\\cdot)*", after)
    return matrices is not None and not RELATION.match(after, matrices.end())


def _is_complete(text: str) -> bool:
    """Whether this can be a whole equation: it has a relation, and does not end in an operator."""
    return RELATION.search(text) is not None and not _ENDS_OPEN.search(text)


def _equations(display: Excerpt) -> Iterator[Excerpt]:
    """The equations of one display, without its markup."""
    if found := _DETERMINANT.search(display.text):
        raise display.error(
            "expected a matrix in square or round brackets, got a determinant.", found.start()
        )
    display = display.blanked(_DECORATION)
    # Rows are found in an outline with the matrices hidden. They are cut from the same text with them shown.
    outline = display.blanked(MATRIX, _HIDDEN).blanked(_ENVIRONMENT).text
    shown = (own if seen == _HIDDEN else seen for own, seen in zip(display.text, outline, strict=True))
    display = Excerpt("".join(shown).replace("\n", " "), display.places)
    for start, end in _rows(outline):
        row = display[start:end].blanked(_LAST_REMARK).stripped(",.;&")
        if _HIDDEN in outline[start:end]:
            yield from multiplied_out(row)
        else:
            yield _without_alignment(row)


def _rows(outline: str) -> Iterator[tuple[int, int]]:
    r"""Rows end at \\. A line break also ends one, if an equation is complete on each side of it."""
    edges = [0, *(edge for found in ROW_BREAK.finditer(outline) for edge in found.span()), len(outline)]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        if _HIDDEN in outline[start:end]:  # an equation between matrices may run over any number of lines
            yield start, end
            continue
        first = start
        for line in re.finditer(r"\n(.*)", outline[start:end]):
            before = outline[first : start + line.start()]
            is_new = RELATION.search(line[1]) and not RELATION.match(line[1].lstrip(" \t&"))
            if is_new and _is_complete(before):
                yield first, start + line.start()
                first = start + line.start()
        yield first, end


def _without_alignment(row: Excerpt) -> Excerpt:
    """Drop each & that only aligns. One that stands between two equations stays, and means "and"."""
    parts: list[Excerpt | str] = []
    start = last_kept = 0
    for found in re.finditer("&+", row.text):
        before, after = row.text[last_kept : found.start()], row.text[found.end() :]
        separates = _is_complete(before) and RELATION.search(after) and not _STARTS_OPEN.match(after)
        parts += [row[start : found.start()], " & " if separates and before.rstrip()[-1] not in ",;" else " "]
        start = found.end()
        if separates:
            last_kept = start
    return joined([*parts, row[start:]])
