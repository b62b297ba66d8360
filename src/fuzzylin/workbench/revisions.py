"""The two edits that one click makes: leave a suspect out, or take the reading that the others imply.

A system does not remember which cell or line an equation came from. So the likely edits are tried in turn,
and the first is kept after which the document reads as the same equations but for the one that was meant.
If none does, the document becomes the stored form of the revised system, which can always be edited.
"""

import math
import re
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice

from fuzzylin.errors import InputError
from fuzzylin.io.formats.json_system import system_record
from fuzzylin.io.formats.text import system_text
from fuzzylin.io.results.values import json_text
from fuzzylin.models.plants.meters import meters_of
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import fraction
from fuzzylin.syntax.output.printing import number_text
from fuzzylin.syntax.remarks import InputWarning
from fuzzylin.system.model import System, parts_of, with_rhs
from fuzzylin.views.prose.equations import reading
from fuzzylin.workbench.documents import Document, equations_of

_MOST_TRIES = 60
_NUMBER = re.compile(r"(?<![\w.,])[-−]?\d*[.,]?\d+(?:e[-+]?\d+)?", re.IGNORECASE)


def revised(document: Document, name: str, value: float | None) -> Document:
    """The document without the measurement `name`, or if there is a `value` with its reading moved there."""
    system = document.system()
    row = system.equations.index(name)
    edits = _line_edits if document.rows is None else _cell_edits
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        for edited in islice(edits(document, system, row, value), _MOST_TRIES):
            if _is_as_meant(edited, system, row, value):
                return edited
    numbers = [
        _moved(number, value) if at == row and value is not None else number
        for at, number in enumerate(system.b)
    ]
    system = system.without(name) if value is None else with_rhs(system, numbers)
    origin = parts_of(system).origin
    if origin.plant or origin.objective:  # equation text would lose these
        converted = Document(f"{document.stem}.json", json_text(system_record(system)))
    else:
        converted = Document(f"{document.stem}.fls", system_text(system))
    doubt = f"{name} has no cell or line of its own in {document.name}, so the input is now {converted.name}."
    warnings.warn(InputWarning(doubt), stacklevel=1)
    return converted


def _is_as_meant(edited: Document, system: System, row: int, value: float | None) -> bool:
    try:
        after = Counter(equations_of(edited.system()))
    except InputError:
        return False
    equations = equations_of(system)
    lost, gained = Counter(equations) - after, list((after - Counter(equations)).elements())
    if lost != {equations[row]: 1}:
        return False
    if value is None or len(gained) != 1:
        return value is None and not gained
    terms, _, core_low, core_high, _ = gained[0]
    return terms == equations[row][0] and math.isclose((core_low + core_high) / 2, value)


def _line_edits(document: Document, system: System, row: int, value: float | None) -> Iterator[Document]:
    """Each line as a comment, or with a new right-hand side. The lines that are likeliest come first."""
    lines, name = (document.text or "").split("\n"), system.equations[row]
    candidates = [at for at, line in enumerate(lines) if re.match(r"\s*[^\s#@].*=", line)]
    ranked = sorted(enumerate(candidates), key=lambda item: (name not in lines[item[1]], abs(item[0] - row)))
    for _, at in ranked:
        statement, mark, comment = lines[at].partition(" #")
        left = statement.rpartition("=")[0]
        if value is None:
            edits = [f"# {lines[at]}"]
        else:
            moved = _moved(system.b[row], value)
            texts = (reading(moved), number_text(moved))
            ending = f" {mark}{comment}" if mark else ""
            edits = [f"{left}= {text}{ending}" for text in texts]
        for line in edits:
            yield replace(document, text="\n".join([*lines[:at], line, *lines[at + 1 :]]))


def _cell_edits(document: Document, system: System, row: int, value: float | None) -> Iterator[Document]:
    """Each cell that starts with the reading, emptied or changed: alone, and then with its neighbours."""
    rows, number, meter = document.rows or [], system.b[row], meters_of(system).get(row)
    words = {system.equations[row], *((meter.stream, meter.period, meter.tag) if meter else ())} - {""}
    corners = [float(end) for end in (*number.support, *number.core)]
    middle = _middle(number)
    for at in sorted(range(len(rows)), key=lambda at: -len(words.intersection(map(str.strip, rows[at])))):
        cells = rows[at]
        at_corners = [
            column for column, cell in enumerate(cells) if any(_scale(cell, end) for end in corners)
        ]
        choices = [[column] for column, cell in enumerate(cells) if _scale(cell, middle)]
        if value is None:  # the tolerance may have to go too, or the whole row
            choices += [[column, column + 1] for (column,) in choices]
        for chosen in filter(None, [*choices, at_corners]):
            shift = None if value is None else value - middle
            edited = [
                _edited(cell, corners, middle, shift) if column in chosen else cell
                for column, cell in enumerate(cells)
            ]
            yield replace(document, rows=[*rows[:at], edited, *rows[at + 1 :]])
        if value is None and (choices or at_corners):
            yield replace(document, rows=[*rows[:at], *rows[at + 1 :]])


def _scale(cell: str, value: float) -> int:
    """1 if a cell's first number is this value, 100 if it is the value in percent, and otherwise 0."""
    found = _NUMBER.search(cell)
    written = float(found[0].replace(",", ".").replace("−", "-")) if found else math.nan
    return next((scale for scale in (1, 100) if math.isclose(written, scale * value)), 0)


def _edited(cell: str, corners: list[float], middle: float, shift: float | None) -> str:
    """A cell with its reading shifted, in its own decimal mark; or empty, if there is no shift."""
    if shift is None:
        return ""

    def moved(found: re.Match[str]) -> str:
        for value in (middle, *corners):
            if scale := _scale(found[0], value):
                text = f"{scale * (value + shift):.12g}"
                return text.replace(".", ",") if "," in found[0] else text
        return found[0]

    # In "10 ± 2" only the first number is a position. In "(8, 10, 12)" all are.
    return _NUMBER.sub(moved, cell, count=0 if cell.lstrip().startswith(("(", "[")) else 1)


def _middle(number: FuzzyNumber) -> float:
    return float(sum(number.core) / 2)


def _moved(number: FuzzyNumber, value: float) -> FuzzyNumber:
    """The same shape about another value. The shift is in fractions, so that it adds no stray digits."""
    exact = number.in_kind(True) if math.isfinite(sum(number.support)) else number
    moved: FuzzyNumber = exact + (fraction(value) - fraction(_middle(number)))
    return moved.in_kind(False)
