"""A large delimited table, read quickly in floats by NumPy.

This is only a shortcut. It raises `ValueError` whenever its result might differ from that of the careful
reader in `delimited`, and its caller then uses that one.
"""

import re
from dataclasses import replace

import numpy as np

from fuzzylin.io.grids.cell_kinds import is_words, plain_floats
from fuzzylin.io.grids.delimited import find_header, rows_of, split_at_header
from fuzzylin.io.grids.grid import Cells, Grid, grid_of
from fuzzylin.numbers.scalars import MAX_EXPONENT, Array
from fuzzylin.syntax.headers import rhs_form, understood

_SAMPLE_ROWS = 20  # from which the decimal mark, and the columns of text, are told
# Fifteen digits and any power of ten that they need are exact in a float, so one division rounds correctly.
_LONGEST_CELL = 16
_POWERS = np.array([10**power for power in range(_LONGEST_CELL)], dtype=float)
_OTHER_NUMBER = re.compile(rf"[A-Za-z]|[0-9.]{{{_LONGEST_CELL + 1}}}")
_GLANCE = 1000  # characters that are looked at first, to give up early on another kind of table


def float_grid(text: str, decimal: str | None) -> Grid:
    """The table as NumPy's parser reads it. Raises `ValueError` unless that is plainly right."""
    found = find_header(text)
    if found is None:
        raise ValueError("no header")
    separator, at = found
    header, body = split_at_header(text, separator, at)
    sample = grid_of(header, rows_of(body, separator, _SAMPLE_ROWS), at + 2, decimal, separator != ";")
    form = rhs_form(sample.headers)
    if not sample.rows or sample.misfits or form is None:
        raise ValueError("no rows, or uneven ones")
    is_text = [at not in form.columns and _may_be_text(sample, at) for at in range(len(sample.headers))]
    is_text += [True] * (len(header) - len(is_text))
    mark = sample.numerals([column for column, textual in enumerate(is_text) if not textual]).mark
    if mark == ",":
        if separator == "," or "." in body:
            raise ValueError("both marks")
        body = body.replace(",", ".")
    elif mark is None and separator == ";" and "." in body:
        raise ValueError("unknown mark")
    columns = _parsed_columns(body, separator, is_text)
    if mark == ",":
        columns = [[cell.replace(".", ",") for cell in c] if isinstance(c, list) else c for c in columns]
    headers = sample.headers + [""] * (len(columns) - len(sample.headers))
    return replace(sample, headers=headers, columns=columns, rows=range(len(columns[0])), is_rounded=True)


def _may_be_text(sample: Grid, column: int) -> bool:
    """Whether a column is kept as text, judging by its header and its first rows."""
    header = sample.headers[column]
    if header.casefold() in ("name", ""):
        return True
    if plain_floats(sample.columns[column]) is None and any(map(is_words, sample.columns[column])):
        return True
    return understood(header).sense in ("label", "note") and not "".join(sample.columns[column]).isdigit()


def _parsed_columns(body: str, separator: str, is_text: list[bool]) -> list[Cells]:
    """The columns below the header: a list for each that `is_text`, and otherwise an array of floats."""
    if not any(is_text[1:]) and (short := _short_columns(body, separator, len(is_text), is_text[0])):
        return short
    fields = np.dtype(
        [(f"f{column}", object if textual else float) for column, textual in enumerate(is_text)]
    )

    def parsed(lines: str) -> Array:
        return np.loadtxt(lines.split("\n"), fields, None, separator, quotechar='"', ndmin=1)

    has_gaps = False
    try:
        table = parsed(body)
    except ValueError:
        if '"' in body or "nan" in body.lower():
            raise
        table, has_gaps = parsed(_with_nan_in_gaps(body, separator)), True
    if '"' in body and len(table) != body.strip().count("\n") + 1:
        raise ValueError("a quoted cell may span lines")
    columns = []
    for name, textual in zip(table.dtype.names or (), is_text, strict=True):
        column = table[name].tolist() if textual else np.ascontiguousarray(table[name])
        if textual and has_gaps:
            column = ["" if cell == "nan" else cell for cell in column]
        elif textual and '"' in body and any('"' in cell for cell in column):
            raise ValueError("quotes that the two parsers may read differently")
        elif not textual:
            _check_floats(column, has_gaps)
        columns.append(column)
    return columns


def _short_columns(body: str, separator: str, width: int, has_names: bool) -> list[Cells]:
    """The columns of a table of short decimals, after any names; none if it is another kind."""
    if '"' in body:
        return []
    names: list[Cells] = []
    if has_names:
        parts = [line.partition(separator) for line in body.strip("\n").split("\n")]
        names, body = [[part[0] for part in parts]], "\n".join([part[2] or separator for part in parts])
    numbers = short_decimals(body, separator, width - has_names)
    return [] if numbers is None else [*names, *np.ascontiguousarray(numbers.T)]


def _check_floats(column: Array, has_gaps: bool) -> None:
    sizes = np.abs(column)
    usual = (sizes <= 10.0**MAX_EXPONENT) & ((sizes >= 10.0**-MAX_EXPONENT) | (sizes == 0))
    if not (usual | np.isnan(column) if has_gaps else usual).all():
        raise ValueError("NaN, or a size out of range")


def _with_nan_in_gaps(body: str, separator: str) -> str:
    """NumPy refuses an empty cell. Two gaps in a row share a separator, so that pair is replaced twice."""
    padded = f"\n{body}\n"
    for before, after in (
        (separator, separator),
        (separator, separator),
        ("\n", separator),
        (separator, "\n"),
    ):
        padded = padded.replace(before + after, f"{before}nan{after}")
    blank_row = separator.join(["nan"] * (padded.lstrip("\n").partition("\n")[0].count(separator) + 1))
    return "\n".join(line for line in padded.split("\n") if line != blank_row)


def short_decimals(body: str, separator: str, width: int) -> Array | None:
    """The cells as rows of `width` floats, if each is just a sign, digits and a point.

    NumPy parses integers three times as fast as floats. So the points are dropped, and each integer is
    divided by the power of ten that its point stood for.
    """
    if _OTHER_NUMBER.search(body, 0, _GLANCE):
        return None
    data = body.strip("\n").encode() + b"\n"
    if data.translate(None, b"0123456789.-\n" + separator.encode()):
        return None
    codes = np.frombuffer(data, np.uint8)
    is_point = codes == ord(".")
    # `marks` are the positions of all points and ends of cells. `points` says which of the marks are points.
    marks = np.flatnonzero(is_point | (codes == ord(separator)) | (codes == ord("\n")))
    points = np.flatnonzero(is_point[marks])
    ends = np.delete(marks, points)
    # Without their points, cells such as 1.2.3 and .-5 would pass for integers.
    is_malformed = (np.diff(points) == 1).any() or (codes[marks[points] + 1] == ord("-")).any()
    if is_malformed or np.diff(ends, prepend=-1).max() > _LONGEST_CELL + 1:
        return None
    try:
        whole = np.loadtxt(body.replace(".", "").split("\n"), np.int64, None, separator, ndmin=2)
    except ValueError:
        return None
    if whole.size != len(ends) or whole.shape[1] != width:
        return None
    # Each earlier mark is either a point or the end of a cell, so the k-th point lies in cell points[k] − k.
    # Its cell has as many decimals as there are characters between it and the next mark.
    decimals = np.zeros(len(ends), dtype=np.intp)
    decimals[points - np.arange(len(points))] = marks[points + 1] - marks[points] - 1
    return np.asarray(whole / _POWERS[decimals].reshape(whole.shape))
