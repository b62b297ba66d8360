"""A column whose cells each hold a whole right-hand side, such as 10 ± 1 or (1, 2, 3)."""

import re
import reprlib

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.grids.grid import Grid, Unreadable, is_blank, is_time
from fuzzylin.io.grids.numerals import BRACKETED, Numerals
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.syntax.words.characters import plain

_LIST = re.compile(r"(?<![0-9])\(|\((?![0-9]+(?:[.,][0-9]+)?\))|\[")  # opens a list, unlike 12.3(4)
_CONCISE = re.compile(r"[-+−]?[0-9.,]+\([0-9.,]+\)")
_NUMERAL = re.compile(r"(?![0-9.,]+-[0-9])(?!.*\+-)[-+0-9.,' eE%]+")
_MARKED_RUN = re.compile(r"(?<![0-9])[0-9]+(?:[.,][0-9]+)+(?:[eE][+-]?[0-9]+)?")


def written_numbers(grid: Grid, column: int, numerals: Numerals) -> tuple[Array | list[object], list[str]]:
    """A plain or a fuzzy number for each cell, and any doubts about them."""
    cells = grid.columns[column]
    if isinstance(cells, np.ndarray):
        return grid.numbers(column, numerals), []
    entries, doubts = [], []
    for row, cell in enumerate(cells):
        try:
            if is_blank(cell) or is_time(cell):
                got = f"the date or time {cell}" if is_time(cell) else "an empty cell"
                raise InputError(f"expected a number such as (1, 2, 3) or 100 ± 5, got {got}.")
            if isinstance(cell, Unreadable):
                raise InputError(f"expected a number, got {cell}.")
            entry, found = _entry(cell, numerals) if isinstance(cell, str) else (cell, [])
        except InputError as error:
            raise grid.error(row, column, str(error)) from None
        entries.append(entry)
        doubts += [str(grid.error(row, column, doubt)) for doubt in found]
    return entries, doubts + _doubt_about_concise_form(grid, column)


def _doubt_about_concise_form(grid: Grid, column: int) -> list[str]:
    """One warning for a column with cells such as 12.3(4), since arithmetic would read them as products."""
    for row, cell in enumerate(grid.columns[column]):
        if isinstance(cell, str) and _CONCISE.fullmatch(cell.strip()):
            doubt = (
                f"{cell.strip()} is read as a value with the standard deviation of its last digits, and not "
                "as a product. Write * for a product, or give the deviations in a column sd."
            )
            return [str(grid.error(row, column, doubt))]
    return []


def _entry(cell: str, numerals: Numerals) -> tuple[Scalar | FuzzyNumber, list[str]]:
    """The number in one cell of text, and any doubts about it."""
    text = plain(cell).strip()
    if _NUMERAL.fullmatch(text):
        return numerals.value(text), []
    from fuzzylin.syntax.lone_number import number_and_doubts  # the parser loads only when needed

    if BRACKETED.fullmatch(text) and "," not in text:
        doubt = f"{text} is read as {text[1:-1]}. If it is negative, write -{text[1:-1]}."
        return numerals.value(text[1:-1]), [doubt]
    if re.fullmatch("[0-9.,]+-[0-9.,]+", cell.strip()):
        raise InputError(
            f"{cell.strip()!r} is ambiguous. Expected an interval such as [10, 12], or a number."
        )
    text = "–".join(map(plain, cell.split("–"))).strip()  # keep the en dash, which marks a range
    if ";" not in text and _LIST.search(text):
        if numerals.mark == "," and re.search("[0-9],[0-9]", text) and re.search(", ", text):
            raise InputError(
                f"{reprlib.repr(text)} is ambiguous in a table with decimal commas. "
                "Expected semicolons between the values, as in (1,5; 2; 2,5)."
            )
        return number_and_doubts(text)
    # No comma separates values here, so any comma belongs to a number. Equation text needs decimal points.
    reader = numerals if numerals.mark else Numerals(_MARKED_RUN.findall(text), None, True)
    text = _MARKED_RUN.sub(lambda run: reader.plain_numeral(run[0]), text)
    return number_and_doubts(re.sub(r";\s*", ", ", text))
