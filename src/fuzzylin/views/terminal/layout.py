"""Lists, tables and numbers as lines of plain text."""

import textwrap
from collections.abc import Iterable, Sequence

from rich.cells import cell_len

from fuzzylin.numbers.scalars import Scalar
from fuzzylin.syntax.output.display import displayed, printable
from fuzzylin.views.prose.markup import counted
from fuzzylin.views.prose.reconciliation import TextTable
from fuzzylin.views.prose.rounding import level_digits

WIDTH = 100


def wrapped(text: str) -> list[str]:
    """A paragraph. No name or number is split."""
    return textwrap.wrap(printable(text), WIDTH, break_long_words=False, break_on_hyphens=False)


def table(rows: Iterable[Sequence[str]], indent: str = "  ") -> list[str]:
    """Rows in columns that line up, wide characters too."""
    cells, widths = _measured(rows)
    padded = (
        (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        for row in cells
    )
    return [(indent + "".join(row)).rstrip() for row in padded]


def _measured(rows: Iterable[Sequence[str]]) -> tuple[list[list[str]], list[int]]:
    """The cells as they are printed, and the width of each column with the gap after it."""
    cells = [[cell if cell.isprintable() else printable(cell) for cell in row] for row in rows]
    return cells, [max(map(cell_len, column)) + 2 for column in zip(*cells, strict=True)]


def in_blocks(whole: TextTable, repeated: int) -> list[str]:
    """A wide table, cut into blocks that fit a line. Each block begins with the `repeated` first columns."""
    cells, widths = _measured([whole.headings, *whole.rows])
    blocks = [list(range(repeated))]
    for column in range(repeated, len(widths)):
        if len(blocks[-1]) > repeated and sum(widths[at] for at in (*blocks[-1], column)) > WIDTH:
            blocks.append(list(range(repeated)))
        blocks[-1].append(column)
    return [f"{whole.title}:", *paragraphs(table([row[at] for at in own] for row in cells) for own in blocks)]


def titled(whole: TextTable) -> list[str]:
    """A table below its title."""
    return [*wrapped(f"{whole.title}:"), *table([whole.headings, *whole.rows])]


def paragraphs(parts: Iterable[Sequence[str]]) -> list[str]:
    """The parts that have any lines, with an empty line between them."""
    return [line for part in parts if part for line in ["", *part]][1:]


def left_out(count: int, noun: str) -> list[str]:
    """The line below an abridged table."""
    return [f"  ... and {counted(count, f'more {noun}')}. --all prints every one."] if count > 0 else []


def grade(value: Scalar) -> str:
    """A membership or a level. One that falls short of 1 does not show as 1.

    >>> grade(24 / 29), grade(0.99999995)
    ('0.827586', '0.99999995')
    """
    return displayed(value, level_digits(value))
