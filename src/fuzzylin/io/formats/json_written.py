"""The key `as_written` of a stored system: the original text of each equation that was rearranged.

In fuzzy arithmetic, x = 0.2x + b is not the same equation as 0.8x = b, so `number_vector` needs the original.
The file then states such an equation twice, and a reader must check that both statements agree.
"""

import reprlib

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import located
from fuzzylin.syntax.expressions.equations import Equation, equation
from fuzzylin.syntax.names import position
from fuzzylin.syntax.statements import checked_text
from fuzzylin.syntax.words.tokens import Line
from fuzzylin.system.matrix import entries_of, rows_of
from fuzzylin.system.model import System, changed, columns_of, parts_of
from fuzzylin.tolerances import ALLOWANCE

_LEVELS = (0, 0.5, 1)


def with_written(system: System, given: object) -> System:
    """The system with the equations of an object that maps their names to their text."""
    if not isinstance(given, dict) or not all(isinstance(text, str) for text in given.values()):
        raise InputError(f"as_written: expected an object of equations by name, got {reprlib.repr(given)}.")
    rows, written = {name: row for row, name in enumerate(system.equations)}, {}
    for name, text in given.items():
        with located(f"as_written, {reprlib.repr(name)}"):
            row, stated = position(name, rows, "equation"), equation(Line(checked_text(text)))
            if not _agrees(system, row, stated):
                raise InputError("expected the equation that A and b state, got another. Edit both to agree.")
        if stated.sides:
            written[row] = stated.sides
    return changed(system, written=written)


def _agrees(system: System, row: int, stated: Equation) -> bool:
    """Whether each coefficient and the right-hand side have the stored ones' cuts, at a few levels."""
    columns = {name: position(name, columns_of(system), "variable") for name in stated.coefficients}
    entries = entries_of(rows_of(parts_of(system).matrix, np.array([row])))
    crisp = dict(zip(entries.columns.tolist(), entries.values.tolist(), strict=True))
    pairs = [(stated.rhs.cut(level), system.b[row].cut(level)) for level in _LEVELS]
    for name, column in columns.items():
        value, stored = crisp.pop(column, 0), system.fuzzy_coefficients.get((row, column))
        number = stated.fuzzy_coefficients.get(name)
        for level in _LEVELS:
            own = number.cut(level) if number else (stated.coefficients[name],) * 2
            pairs.append((own, stored.cut(level) if stored else (value, value)))
    ends = np.array(pairs, dtype=float)
    return not crisp and np.allclose(ends[:, 0], ends[:, 1], rtol=ALLOWANCE, atol=0)
