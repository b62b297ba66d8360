"""Lists, tables and numbers as lines of plain text."""

import math
import textwrap
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any

from rich.cells import cell_len

from fuzzylin.syntax.display import displayed, printable

WIDTH = 100

_DIGITS = 6
_GAP_DIGITS = 3  # of the distance between two values that are shown together
_ROUNDING = 1e-14  # floats that are this close, relative to their size, count as one value


def counted(count: int, noun: str, plural: str | None = None) -> str:
    """
    >>> counted(1, "ray"), counted(1200, "vertex", "vertices")
    ('1 ray', '1,200 vertices')
    """
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def joined(names: Sequence[str], most: int = 12) -> str:
    """
    >>> joined("xyz"), joined("wxyz", most=2)
    ('x, y and z', 'w, x and 2 more')
    """
    parts = [*names[:most], f"{len(names) - most:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))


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


def left_out(count: int, noun: str, plural: str | None = None) -> list[str]:
    """The line below an abridged table."""
    more = counted(count, f"more {noun}", plural and f"more {plural}")
    return [f"  ... and {more}. --all prints every one."] if count > 0 else []


def style(values: Iterable[Any]) -> Callable[[Any], str]:
    """How to show values of one quantity: with enough digits to tell them apart, and no rounding noise.

    >>> values = [1e6 + 0.00125, 1e6 + 0.0025]
    >>> list(map(style(values), values)), style([3e-17, 2.0])(3e-17)
    (['1000000.00125', '1000000.0025'], '0')
    """
    floats = sorted({value for value in values if isinstance(value, float) and math.isfinite(value)})
    size = max(map(abs, floats), default=0.0)
    # The cap keeps the low end of [1, 1e15].
    noise = min(size * _ROUNDING, 1e-10)
    digits = _DIGITS
    for low, high in pairwise(floats):
        reach = max(abs(low), abs(high))
        if high - low > max(noise, reach * _ROUNDING) and high - low < reach:
            apart = math.floor(math.log10(reach)) - math.floor(math.log10(high - low))
            digits = max(digits, min(apart + _GAP_DIGITS, 15))
    return lambda value: "0" if isinstance(value, float) and abs(value) < noise else displayed(value, digits)


def grade(value: Any) -> str:
    """A membership or a level. One that falls short of 1 does not show as 1.

    >>> grade(24 / 29), grade(0.99999995)
    ('0.827586', '0.99999995')
    """
    return displayed(value, 12 if 1 - value < 1e-5 else _DIGITS)


def interval(pair: Sequence[Any], show: Callable[[Any], str]) -> str:
    """A range, or a single value if its ends show alike."""
    low, high = map(show, pair)
    return low if low == high else f"[{low}, {high}]"


def vector(values: Iterable[Any]) -> str:
    return f"({', '.join(map(displayed, values))})"
