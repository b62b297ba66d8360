"""A column of <=, = and >=, which says which rows of a table are inequalities."""

import numpy as np

from fuzzylin.io.grids.grid import Grid, label
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.syntax.output.printing import number_text
from fuzzylin.syntax.words.characters import plain
from fuzzylin.syntax.words.tokens import RELATIONS
from fuzzylin.system.text import number

_SIGNS = RELATIONS | {"": "=", "at most": "<=", "at least": ">="}
# These could be labels too, so they count only under a header that says what they are.
_WORDS = (
    dict.fromkeys(("l", "le", "leq", "max", "upper"), "<=")
    | dict.fromkeys(("g", "ge", "geq", "min", "lower"), ">=")
    | dict.fromkeys(("e", "eq", "equal", "equality"), "=")
)
_HEADERS = ("relation", "rel", "sense", "type", "sign", "op", "operator", "direction", "dir", "kind", "bound")


def _relation(cell: object, header: str) -> str | None:
    """The relation in a cell, if it holds one. A spreadsheet needs an apostrophe before an =."""
    word = plain(label(cell)).casefold().removeprefix("'")
    return _SIGNS.get(word) or (_WORDS.get(word) if header.casefold() in _HEADERS else None)


def holds_relations(grid: Grid, column: int) -> bool:
    """Whether every cell is a relation, such as <=, or is empty."""
    cells, header = grid.columns[column], grid.headers[column]
    if isinstance(cells, np.ndarray) or grid.first_filled(column) is None:
        return False
    return all(_relation(cell, header) for cell in cells)


def with_relations(b: FuzzyColumn, grid: Grid, column: int) -> FuzzyColumn:
    """The right-hand sides, with no lower limit in a row of <=, and no upper limit in a row of >=."""
    numbers = []
    for row, cell in enumerate(grid.columns[column]):
        relation = _relation(cell, grid.headers[column])
        if relation in ("<", ">"):
            raise grid.error(
                row, column, f"expected =, <= or >=, got {relation}. A cut includes its boundary."
            )
        numbers.append(b[row] if relation == "=" else number(f"{relation} {number_text(b[row])}"))
    return FuzzyColumn.of(numbers)
