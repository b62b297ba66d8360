"""Finding the header of a table of equations: the row that names a right-hand side, below any title."""

from collections.abc import Iterable, Sequence
from itertools import islice

from fuzzylin.errors import InputError
from fuzzylin.io.grids.grid import HEADER_ROWS, HeaderFinder, is_blank, label
from fuzzylin.syntax.headers import RHS_SENSES, rhs_form, standard_forms, understood
from fuzzylin.syntax.names import shortened

EXPECTED = "low, peak, high; or low, core_low, core_high, high; or value, tolerance; or value, sd; or rhs"

LOG_ADVICE = "A log goes with its plant, as in 'fuzzylin solve PLANT --readings LOG'."
_OTHER_TABLES = f"Data for a formula go to 'fuzzylin fit'. {LOG_ADVICE}"

# For the error: what a header lacks if it has only this part.
_LACKS = {"low": "high", "high": "low", "peak": "low, high", "tolerance": "value", "sd": "value"}


def _top_rows(rows: Iterable[Sequence[object]]) -> Iterable[tuple[int, list[str]]]:
    for at, row in enumerate(islice(rows, HEADER_ROWS)):
        yield at, [label(cell) for cell in row if not is_blank(cell)]


def _in_standard_words(rows: Iterable[Sequence[object]]) -> int | None:
    """The first row in the manual's own words. If the next row is too, the first is a title such as "RHS"."""
    fits = (len(cells) > 1 and bool(standard_forms(cells)) for _, cells in _top_rows(rows))
    for at, is_header in enumerate(fits):
        if is_header:
            next_fits_too = next(fits, False)
            return at + 1 if next_fits_too else at
    return None


def _in_other_words(rows: Iterable[Sequence[object]]) -> int | None:
    """The row whose synonyms give the fullest right-hand side; of those the widest, and then the first."""
    found = [
        (-len(form.columns), -len(cells), at)
        for at, cells in _top_rows(rows)
        if len(cells) > 1 and (form := rhs_form(cells)) and not any(map(_is_data, cells))
    ]
    return min(found)[-1] if found else None


def _is_data(cell: str) -> bool:
    """Whether a cell is a number or an equation. Its row is then no header, even if it is named "mean"."""
    return cell.lstrip("+-−.").replace(".", "").replace(",", "").isdigit() or (
        "=" in cell.partition("(")[0] and len(cell) > 2
    )


def _alone(rows: Iterable[Sequence[object]]) -> int | None:
    """The first row whose only cell names a right-hand side, as in the table of a Matrix Market file."""
    return next((at for at, cells in _top_rows(rows) if len(cells) == 1 and rhs_form(cells)), None)


RHS_HEADERS: Sequence[HeaderFinder] = (_in_standard_words, _in_other_words, _alone)
"""The ways to find the header, surest first. "RHS" by itself is one only if no fuller one follows."""


def no_header(rows: Sequence[Sequence[object]]) -> InputError:
    """The error for a table in which no row names a right-hand side."""
    filled = [cells for _, cells in _top_rows(rows)]
    if not any(filled):
        return InputError("expected a table with a header and a row per equation, got nothing.")
    at = max(range(len(filled)), key=lambda row: len(filled[row]))
    got = shortened([cell[:30] for cell in filled[at]], 12)
    senses = [sense for cell in filled[at] if (sense := understood(cell).sense) in RHS_SENSES]
    hint = next((f", which lacks {_LACKS[sense]}" for sense in senses if sense in _LACKS), "")
    others = "" if hint else f" {_OTHER_TABLES}"
    return InputError(
        f"row {at + 1}: expected a header with the columns {EXPECTED}. Got {got!r}{hint}.{others}"
    )
