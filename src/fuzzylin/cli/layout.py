"""Lists, tables and numbers as lines of plain text."""

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

from rich.cells import cell_len

from fuzzylin.syntax.display import displayed, printable
from fuzzylin.views.markup import counted
from fuzzylin.views.rounding import digits_for, level_digits

WIDTH = 100

_ROUNDING = 1e-14  # of the largest value of a quantity: what is left where there should be 0
_LARGEST_NOISE = 1e-10  # so that [1, 1e15] keeps its low end


def wrapped(text: str) -> list[str]:
    """A paragraph. No name or number is split."""
    return textwrap.wrap(printable(text), WIDTH, break_long_words=False, break_on_hyphens=False)


def table(rows: Iterable[Sequence[str]], indent: str = "  ") -> list[str]:
    """Rows in columns that line up, wide characters too."""
    cells = [[cell if cell.isprintable() else printable(cell) for cell in row] for row in rows]
    widths = [max(map(cell_len, column)) + 2 for column in zip(*cells, strict=True)]
    padded = (
        (cell + " " * (width - cell_len(cell)) for cell, width in zip(row, widths, strict=True))
        for row in cells
    )
    return [(indent + "".join(row)).rstrip() for row in padded]


def left_out(count: int, noun: str) -> list[str]:
    """The line below an abridged table."""
    return [f"  ... and {counted(count, f'more {noun}')}. --all prints every one."] if count > 0 else []


def style(values: Iterable[Any]) -> Callable[[Any], str]:
    """How to show values of one quantity: with enough digits to tell them apart, and no rounding noise.

    >>> values = [1e6 + 0.00125, 1e6 + 0.0025]
    >>> list(map(style(values), values)), style([3e-17, 2.0])(3e-17)
    (['1000000.00125', '1000000.0025'], '0')
    """
    floats = sorted({value for value in values if isinstance(value, float) and math.isfinite(value)})
    noise = min(max(map(abs, floats), default=0.0) * _ROUNDING, _LARGEST_NOISE)
    # Neighbours decide, because a range may be wide at level 0 and narrow above.
    digits = max(map(digits_for, pairwise(floats)), default=digits_for(floats))
    return lambda value: "0" if isinstance(value, float) and abs(value) < noise else displayed(value, digits)


def grade(value: Any) -> str:
    """A membership or a level. One that falls short of 1 does not show as 1.

    >>> grade(24 / 29), grade(0.99999995)
    ('0.827586', '0.99999995')
    """
    return displayed(value, level_digits(value))


def interval(pair: Sequence[Any], show: Callable[[Any], str]) -> str:
    """A range, or a single value if its ends show alike."""
    low, high = map(show, pair)
    return low if low == high else f"[{low}, {high}]"
