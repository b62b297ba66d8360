"""The cells of assays and of shares, rewritten as plain values beside their spreads.

A percent sign means two things here. After an assay or a share it is the unit, and after a spread it makes
that spread relative. So it is taken off the values: an assay stays in the table's unit, and a share becomes a
fraction. The sign that remains, on a spread, then has its usual meaning.
"""

import re
from dataclasses import replace
from fractions import Fraction

from fuzzylin.errors import InputError
from fuzzylin.io.columns.rhs_columns import with_bare_numbers
from fuzzylin.io.grids.grid import Grid, Percentage, label
from fuzzylin.io.grids.numerals import Numerals
from fuzzylin.io.tables.streams.ratio_headers import RatioColumns, is_concentration, shows_percent
from fuzzylin.io.tables.streams.rows import only_rows
from fuzzylin.numbers.scalars import Scalar, fraction
from fuzzylin.syntax.headers import Form, understood
from fuzzylin.syntax.words.characters import plain

_DETECTION_LIMIT = re.compile(r"(?:<=?|≤)\s*(\d.*)")
_WITH_SPREAD = re.compile(r"(?P<value>[\d.,]+) ?(?P<sign>%?) ?(?:±|\+/?-) ?(?P<spread>[\d.,]+ ?%?)")
_SAYS_RELATIVE = re.compile(r"\b(?:rel|(?:cv|rsd|of|fraction)\b)", re.IGNORECASE)


def is_detection_limit(text: str) -> bool:
    """Whether a cell reads like "<0.01". `as_value_and_spread` leaves only the number of such a cell."""
    return _DETECTION_LIMIT.fullmatch(plain(text)) is not None


def as_value_and_spread(grid: Grid, ratio: RatioColumns, numerals: Numerals) -> tuple[Grid, Form]:
    """The grid with the columns of `ratio` rewritten under standard headers, and the form that they make."""
    headers, columns, values, rows_in_percent = [""] * len(grid.headers), list(grid.columns), [], []
    for row, cell in enumerate(grid.columns[ratio.value]):
        try:
            value, is_in_percent = _plain_value(cell, ratio, numerals)
        except InputError as error:
            raise grid.error(row, ratio.value, str(error)) from None
        values.append(value)
        if is_in_percent:
            rows_in_percent.append(row)
    headers[ratio.value], columns[ratio.value] = "value", values
    if ratio.spread is None:
        return replace(grid, headers=headers, columns=columns), Form(("value",), (ratio.value,), True)

    spreads, sense = list(grid.columns[ratio.spread]), understood(ratio.spread_header).sense
    if ratio.unit == "%" and is_concentration(unit := understood(ratio.spread_header).unit):
        raise InputError(
            f"{grid.place(ratio.spread)}: expected percentage points, as {grid.place(ratio.value)} is in %, "
            f"got {unit}. Units are not converted."
        )
    unsigned = {row for row, cell in enumerate(spreads) if label(cell) and not shows_percent(cell)}
    if unsigned and not _is_relative(grid, ratio, ratio.spread) and ratio.kind == "share":
        for row in sorted(unsigned.intersection(rows_in_percent)):
            spreads[row] = _points_as_fraction(grid, row, ratio.spread, ratio.unit, numerals)
    headers[ratio.spread], columns[ratio.spread] = ratio.spread_header if unsigned else sense, spreads
    form = Form(("value", sense), (ratio.value, ratio.spread), True)
    return replace(grid, headers=headers, columns=columns), form


def _plain_value(cell: object, ratio: RatioColumns, numerals: Numerals) -> tuple[object, bool]:
    """A cell without its percent sign or its <, and whether it was written in percent."""
    is_share, text = ratio.kind == "share", plain(label(cell))
    is_usual = type(cell) is str and not is_share and text.replace(".", "").isdecimal()
    if is_usual or not text:
        return cell if text else "", False
    if limit := _DETECTION_LIMIT.fullmatch(text):
        cell = text = limit[1]
    own = _WITH_SPREAD.fullmatch(text)
    has_sign = bool(own["sign"]) if own else shows_percent(cell)
    if has_sign and not is_share and ratio.unit != "%":
        raise InputError(f"expected an assay in {ratio.unit}, got a percentage. Units are not converted.")
    if not has_sign and not (is_share and ratio.unit == "%"):
        return cell, False
    if own and is_share:
        value, spread = (fraction(numerals.value(own[part])) for part in ("value", "spread"))
        return f"({value / 100}) ± ({spread * (value if own['spread'].endswith('%') else 1) / 100})", True
    if own:
        return f"{own['value']} ± {own['spread']}", True
    number = fraction(cell if isinstance(cell, float) else numerals.value(text.removesuffix("%").strip()))
    percent = 100 * number if isinstance(cell, Percentage) else number
    return Fraction(percent, 100) if is_share else percent, True


def _is_relative(grid: Grid, ratio: RatioColumns, column: int) -> bool:
    """Whether the header of the spreads says that their plain numbers are relative to the reading."""
    if _SAYS_RELATIVE.search(ratio.spread_header.replace("_", " ")):
        return True
    is_in_percent = understood(ratio.spread_header).unit == "%"
    if is_in_percent and ratio.unit == "%":
        raise InputError(
            f"{grid.place(column)}: a percentage of a percentage is ambiguous. Remove the % from this "
            "header. Then write 0.1 for percentage points, or 5% for a part of the reading."
        )
    return is_in_percent


def _points_as_fraction(grid: Grid, row: int, column: int, unit: str, numerals: Numerals) -> Scalar:
    """The plain spread of a share that is written in percent."""
    cell = with_bare_numbers(only_rows(grid, [row]), Form(("tolerance",), (column,), True), ())
    points: Scalar = fraction(cell.numbers(column, numerals)[0])
    if unit != "%" and 0 < points < 1:
        message = (
            f"{float(points):g} beside a share in percent is ambiguous. Write the share as a fraction, or "
            "head its column 'share %' so that this means percentage points."
        )
        raise grid.error(row, column, message)
    return points / 100
