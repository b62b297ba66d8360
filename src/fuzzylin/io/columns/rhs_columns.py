"""From the right-hand-side columns of a table to fuzzy numbers.

The columns give the corners of a number (low, peak, high), or a value and its spread, or the whole number
in one cell. Most of this module decides whether a spread is in the unit of its value or relative to it.
"""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from decimal import Decimal
from numbers import Real

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.columns.cell_units import without_units
from fuzzylin.io.columns.written_numbers import written_numbers
from fuzzylin.io.grids.grid import Grid, Percentage, PercentSign, label
from fuzzylin.io.grids.numerals import Numerals
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, fractions, show
from fuzzylin.syntax.headers import SPREADS, Form, is_variation, understood
from fuzzylin.syntax.spreads import FRACTION_WORDS, Spread, percent_of_variation
from fuzzylin.syntax.words.characters import plain
from fuzzylin.syntax.words.units import spelling
from fuzzylin.system.rhs import around, checked_column

_PLUS_MINUS = re.compile(r"^\s*(?:±|\+/?-)")
_PERCENT = re.compile(
    r"(?:rel\w*\.?,? ?)?(?:%|per ?cent|pct|prozent)"
    r"(?: ?(?:rel\w*\.?|rdg?\.?|of (?:the )?(?:measured )?(?:value|reading|mean|rate|flow)))?",
    re.IGNORECASE,
)
_NO_UNIT = re.compile(r"(?:% ?|percentage )?(?:abs\.?|absolute|points|pp|pts)|1σ|", re.IGNORECASE)
_POINTS = re.compile(r"points|^pp$|pts|% ?abs", re.IGNORECASE)
# Such as 2σ, 95% or k = 2: the spread is then some multiple of a standard deviation.
_COVERAGE = re.compile(r"[2-9] ?(?:σ|s)|\d ?%|k ?= ?[2-9]", re.IGNORECASE)


def fuzzy_numbers(
    grid: Grid,
    form: Form,
    units: Sequence[str],
    numerals: Numerals,
    place: Callable[[int], str],
    default: Spread | None = None,
) -> tuple[FuzzyColumn, list[str]]:
    """A number for each row, and any doubts about them. `units` come from a row under the header.

    `default` is the tolerance of a value that has none: a plain number alone, or beside an empty cell.
    """
    own = [understood(grid.headers[column]).unit or units[column] for column in form.columns]
    if form.senses[-1] in SPREADS:
        return _with_spread(grid, form, own, numerals, place, default)
    _check_one_unit(grid, form, own)
    if len(form.columns) == 1:
        entries, doubts = written_numbers(grid, form.columns[0], numerals)
        # Under the header rhs, a 0 is that of a balance, and no reading.
        is_reading = [
            isinstance(entry, Real | Decimal) and (entry != 0 or form.senses == ("value",))
            for entry in (entries if default else ())
        ]
        return _with_default_spread(
            checked_column(entries, place), np.flatnonzero(is_reading), default
        ), doubts
    # Under low and high alone, an empty cell is an open end. With more corners it is an error.
    gaps = (-math.inf, math.inf) if len(form.columns) == 2 else [None] * len(form.columns)
    corners = [grid.numbers(column, numerals, gap) for column, gap in zip(form.columns, gaps, strict=True)]
    if len(form.columns) == 2:
        empty = np.flatnonzero(grid.blanks(form.columns[0]) & grid.blanks(form.columns[1]))
        if empty.size:
            raise InputError(f"{place(empty[0])}: expected a low or a high end, got two empty cells.")
    return checked_column(np.column_stack(corners), place), []


def _with_default_spread(numbers: FuzzyColumn, rows: Array, default: Spread | None) -> FuzzyColumn:
    """The numbers, with the crisp ones in `rows` widened to triangles."""
    if default is None or not rows.size:
        return numbers
    corners = fractions(numbers.given).copy()
    spreads = default.around(corners[1, rows])
    corners[0, rows] -= spreads
    corners[3, rows] += spreads
    return FuzzyColumn(corners, numbers.shaped)


def without_plus_minus(grid: Grid, column: int) -> Grid:
    """The grid with 5 for each ±5 in a column."""
    columns = list(grid.columns)
    if not isinstance(cells := columns[column], np.ndarray):
        columns[column] = [_PLUS_MINUS.sub("", cell) if type(cell) is str else cell for cell in cells]
    return replace(grid, columns=columns)


def with_bare_numbers(grid: Grid, form: Form, units: Sequence[str]) -> Grid:
    """The grid with no unit in the cells of a right-hand side, and no ± before a spread."""
    signless = without_plus_minus(grid, form.columns[-1]) if form.senses[-1] in SPREADS else grid
    return without_units(signless, form.columns, units)


def _check_one_unit(grid: Grid, form: Form, units: Sequence[str]) -> None:
    named = [(column, unit) for column, unit in zip(form.columns, units, strict=True) if unit]
    for column, unit in named[1:]:
        if spelling(unit) != spelling(named[0][1]):
            raise InputError(
                f"{grid.place(column)}: expected the unit {named[0][1]!r}, as in {grid.place(named[0][0])}, "
                f"got {unit!r}. Units are not converted, so give a right-hand side in one."
            )


def _percent_of_unit(grid: Grid, form: Form, units: Sequence[str]) -> int | None:
    """What a spread of 1 is in percent of the value: 1 under (%), 100 under (fraction), None if absolute."""
    where, unit = grid.place(form.columns[1]), _PLUS_MINUS.sub("", units[1]).strip()
    if _PERCENT.fullmatch(unit):
        if _PERCENT.fullmatch(units[0]):
            raise InputError(
                f"{where}: a percentage of a percentage is ambiguous. Remove the unit % if these are "
                "percentage points, or that of the value if they are relative."
            )
        return 1
    if _NO_UNIT.fullmatch(unit) or unit == units[0]:
        return None
    if unit.casefold() in FRACTION_WORDS:
        return 100
    if _COVERAGE.search(unit):
        raise InputError(
            f"{where}: expected a unit, got {unit!r}. Give one standard deviation under sd, or the "
            "largest possible error under tolerance."
        )
    if unit.startswith("%"):
        raise InputError(f"{where}: expected % of the value, or the value's own unit, got {unit!r}.")
    _check_one_unit(grid, form, [units[0], unit])
    return None


def _refuse_percent_in_own_column(grid: Grid, spread: int) -> None:
    """Refuse a % in a column such as "tolerance unit". As a mere note, it would leave the spread absolute."""
    for column, (header, cells) in enumerate(zip(grid.headers, grid.columns, strict=True)):
        if column == spread or isinstance(cells, np.ndarray):
            continue
        is_own_unit = column == spread + 1 and header in grid.headers[:spread]
        if is_own_unit or any(understood(word).sense in SPREADS for word in re.split(r"[\W_]+", header)):
            for row, (word, cell) in enumerate(zip(map(label, cells), grid.columns[spread], strict=True)):
                is_relative = _PERCENT.fullmatch(word) or word.casefold() in FRACTION_WORDS
                if is_relative and label(cell) and not _is_percentage(cell):
                    advice = f"Write the sign after the number in {grid.place(spread)}, as in 5%."
                    raise grid.error(row, column, f"{word!r} is not read from a column of its own. {advice}")


def absolute_spreads(
    grid: Grid, form: Form, units: Sequence[str], values: Array, spreads: Array
) -> tuple[Array, list[str]]:
    """The `spreads` of a form's second column in the unit of its `values`, and any doubt about them.

    A spread is relative to its value if its header says so, or if its own cell shows a percent sign.
    """
    spread = form.columns[1]
    percent: int | None
    if is_variation(grid.headers[spread]):
        percent, doubts = percent_of_variation(
            grid.headers[spread], units[1], _plain_spreads(grid, spread, spreads)
        )
        doubts = [f"{grid.place(spread)}: {doubt}" for doubt in doubts]
    else:
        percent, doubts = _percent_of_unit(grid, form, units), []
    if percent == 100 and not doubts and (_plain_spreads(grid, spread, spreads) > 1).any():
        doubts = [
            f"{grid.place(spread)}: read as fractions of the value, so that 5 is 500%. "
            "Put (%) in the header if they are percentages."
        ]
    if not percent:
        _refuse_percent_in_own_column(grid, spread)
    if grid.is_rounded:
        return spreads * abs(values) * percent / 100 if percent else spreads, doubts
    values, spreads = fractions(values), fractions(spreads).copy()
    beside_percentage = []
    for row, (value_cell, cell) in enumerate(zip(*(grid.columns[at] for at in form.columns), strict=True)):
        if _is_percentage(cell):
            if not _is_percentage(value_cell) or percent:
                spreads[row] *= abs(values[row])
            elif not _POINTS.search(units[1]):
                advice = "Put (points) or (relative) in the header to say which it is."
                raise grid.error(row, spread, f"a percentage of a percentage is ambiguous. {advice}")
        elif isinstance(cell, PercentSign) and not isinstance(value_cell, PercentSign):
            spreads[row] *= abs(values[row]) / 100
        elif percent:
            spreads[row] *= abs(values[row]) * percent / 100
        elif _is_percentage(value_cell) and spreads[row]:
            beside_percentage.append(row)
    if beside_percentage:
        are_points, doubt = _are_points(grid, spread, units[1], beside_percentage, values, spreads)
        spreads[beside_percentage] /= 100 if are_points else 1
        doubts += doubt
    return spreads, doubts


def _plain_spreads(grid: Grid, column: int, spreads: Array) -> Array:
    """The spreads that are not 0, and have no % sign of their own."""
    cells = grid.columns[column]
    if not isinstance(cells, np.ndarray):
        spreads = spreads[[not _is_percentage(cell) and not isinstance(cell, PercentSign) for cell in cells]]
    return np.asarray(spreads[spreads != 0])


def _are_points(
    grid: Grid, column: int, unit: str, rows: list[int], values: Array, spreads: Array
) -> tuple[bool, list[str]]:
    """Whether the plain spreads of values in percent are percentage points, and any doubt about that.

    A workbook stores 50% as 0.5, so a spread of two points beside it may be written as 2 or as 0.02.
    """
    if _POINTS.search(unit) or unit.casefold().startswith("abs"):
        return not unit.casefold().startswith("abs"), []
    # A spread that exceeds the stored value, as 2 exceeds 0.5, is more likely to be in points.
    are_points = bool(((spreads[rows] >= abs(values[rows])) & (values[rows] != 0)).any())
    value, spread = show(values[rows[0]] * 100), spreads[rows[0]]
    meant, other = (spread, spread * 100) if are_points else (spread * 100, spread)
    doubt = (
        f"read as {value}% ± {show(meant)} points, and not ± {show(other)}. Put (points) in the header if "
        "these are percentage points, or (absolute) if 0.01 is one point."
    )
    return are_points, [str(grid.error(rows[0], column, doubt))]


def _with_spread(
    grid: Grid,
    form: Form,
    units: Sequence[str],
    numerals: Numerals,
    place: Callable[[int], str],
    default: Spread | None,
) -> tuple[FuzzyColumn, list[str]]:
    """value ± tolerance, or a Gaussian. With no spread and no `default`, the value is crisp."""
    (centre, spread), what = form.columns, form.senses[1]
    values, spreads = grid.numbers(centre, numerals), grid.numbers(spread, numerals, 0.0)
    grid.check_finite(centre, values)
    grid.check_finite(spread, spreads)
    if (negative := np.flatnonzero(spreads < 0)).size:
        row, name = negative[0], "standard deviation" if what == "sd" else what
        raise grid.error(row, spread, f"expected a {name} of 0 or more, got {show(spreads[row])}.")
    values = values if grid.is_rounded else fractions(values)
    spreads, of_unit = absolute_spreads(grid, form, units, values, spreads)
    numbers = _with_default_spread(
        around(values, spreads, what, place), np.flatnonzero(grid.blanks(spread)), default
    )
    doubts = [
        f"{place(row)}: the {what} is empty, so {show(values[row])} is read as exact. Write 0 if it is."
        for row in np.flatnonzero(grid.blanks(spread) & (values != 0)).tolist()
        if default is None
    ]
    return numbers, doubts + of_unit


def _is_percentage(cell: object) -> bool:
    return isinstance(cell, Percentage) or (isinstance(cell, str) and plain(cell).rstrip().endswith("%"))
