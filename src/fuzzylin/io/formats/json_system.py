"""A whole system as JSON, which is the form for storing one. docs/formats.md lists the keys.

The first half of this module reads and checks a file, and the second half writes one. Every number is kept
without rounding in both directions. A file of an earlier format must keep opening for ever.
"""

import json
import math
import reprlib
from collections import Counter
from fractions import Fraction
from typing import Any

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import check_cells, located
from fuzzylin.io.formats.json_origin import ORIGIN_KEYS, origin_record, with_origin
from fuzzylin.io.formats.json_written import with_written
from fuzzylin.io.formats.text import written_lines
from fuzzylin.io.grids.numerals import lossless
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, finite, fraction, number_array
from fuzzylin.syntax.output.display import printable
from fuzzylin.syntax.output.printing import number_text, scalar_text
from fuzzylin.syntax.words.characters import plain
from fuzzylin.system.matrix import Entries, Stored, entries_of
from fuzzylin.system.model import System, parts_of, unrounded, with_ratios
from fuzzylin.system.rhs import checked_column

FORMAT = 1
"""The format of every result, and of a system with none of the later keys."""

_FORMAT_OF_KEY = {"as_written": 2, "ratios": 3, "plant": 3}
"""The format that brought in each later key. A file states the lowest format that has all its keys."""

MAX_SIDE = 2_000_000
"""The most rows or columns that a sparse file may claim. Each costs memory, whether it is used or not."""

_KEYS = (
    "format",
    "variables",
    "equations",
    "A",
    "b",
    "bounds",
    "fuzzy_coefficients",
    "comment",
    *ORIGIN_KEYS,
    "as_written",
    "ratios",
)


def json_system(text: str) -> System:
    """The system in a JSON object."""
    record = _record(_loaded(text), _KEYS, ("A", "b"))
    wanted = _format_of(record)
    if record.get("format", wanted) not in (wanted, str(wanted)) or record.get("format") is True:
        raise InputError(
            f"format: expected {wanted}, got {_shown(record['format'])}. Format 2 is for a system with the "
            "key as_written, and format 3 for one with the key ratios or plant."
        )
    A = _matrix(record["A"], "A")
    b = [_rhs(entry, f"b, row {row}") for row, entry in enumerate(_list(record["b"], "b"), 1)]
    system = System(
        A,
        b,
        variables=_names(record, "variables"),
        equations=_names(record, "equations"),
        bounds=_bounds(record.get("bounds")),
        fuzzy_coefficients=_fuzzy_coefficients(record.get("fuzzy_coefficients") or [], A.shape),
    )
    system = with_written(system, record.get("as_written", {}))
    if "ratios" in record:
        with located("ratios"):
            system = _with_stored_ratios(system, record["ratios"])
    return with_origin(system, record)


def _format_of(record: dict[str, object]) -> int:
    return max((_FORMAT_OF_KEY.get(key, FORMAT) for key in record), default=FORMAT)


def _with_stored_ratios(system: System, given: object) -> System:
    keys = ("rows", "denominators", "numerator_constants", "denominator_constants")
    record = _record(given, keys, keys[:2])
    rows = _indices(record["rows"], "rows", system.shape[0])
    if not len(rows):
        raise InputError("rows: expected at least one row. A system with no ratios leaves this key out.")
    not_plain = {row for row, _ in system.fuzzy_coefficients} | set(parts_of(system).written)
    if clashes := not_plain.intersection(rows.tolist()):
        raise InputError(
            f"expected a plain row of A as the numerator of {system.equations[min(clashes)]}, got one that "
            "is also in fuzzy_coefficients or as_written."
        )
    constants = (_scalars(record[key], key) if key in record else 0 for key in keys[2:])
    return with_ratios(system, rows, _matrix(record["denominators"], "denominators"), *constants)


def _loaded(text: str) -> object:
    """The JSON value of a text. A number is a float, or a fraction if a float would lose digits."""
    check_cells(text.count(",") + text.count("[") + text.count("{"))
    try:
        return json.loads(
            text, parse_float=lossless, parse_int=lossless, object_pairs_hook=_object_with_distinct_keys
        )
    except json.JSONDecodeError as error:
        got = (
            reprlib.repr(text[error.pos : error.pos + 12])
            if text[error.pos :].strip()
            else "the end of the file"
        )
        raise InputError(
            f"line {error.lineno}, column {error.colno}: expected JSON, got {got}. "
            f"{error.msg.removesuffix(' at')}."
        ) from None
    except RecursionError:
        raise InputError("expected JSON nested a few levels deep, got hundreds.") from None


def _object_with_distinct_keys(pairs: list[tuple[str, object]]) -> dict[str, object]:
    record = dict(pairs)
    if len(record) < len(pairs):
        [(key, _)] = Counter(key for key, _ in pairs).most_common(1)
        raise InputError(f"expected each key once, got {reprlib.repr(key)} again.")
    return record


def _shown(value: object) -> str:
    """A short description of a JSON value, for an error message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    return json.dumps(value, default=str, ensure_ascii=False).removesuffix(".0")[:40]


def _record(value: object, known: tuple[str, ...], needed: tuple[str, ...]) -> dict[str, object]:
    """A JSON object that has all the `needed` keys, and only `known` ones."""
    if not isinstance(value, dict):
        raise InputError(f"expected an object with the keys {', '.join(needed)}, got {_shown(value)}.")
    if "height" in value and "ranges" in value:
        raise InputError("expected a system, got the result of solving one.")
    for key in value:
        if key not in known:
            raise InputError(f"expected only the keys {', '.join(known)}, got {reprlib.repr(key)}.")
    for key in needed:
        if key not in value:
            raise InputError(f"expected the key {key!r}, got an object without it.")
    return value


def _list(value: object, where: str) -> list[object]:
    if not isinstance(value, list):
        raise InputError(f"{where}: expected a list, got {_shown(value)}.")
    return value


def _scalars(values: object, where: str) -> list[Scalar]:
    """A list of numbers, any of which may be text such as "1/3" or "inf"."""
    numbers: list[Scalar] = []
    for value in _list(values, where):
        if not isinstance(value, float | Fraction):
            with located(f"{where}, entry {len(numbers) + 1}"):
                if not isinstance(value, str):
                    raise InputError(f"expected a number, got {_shown(value)}.")
                value = lossless(plain(value).strip())
        numbers.append(value)
    return numbers


def _matrix(given: object, key: str) -> Array | Entries:
    if isinstance(given, dict):
        return _sparse(given, key)
    rows = [_scalars(row, f"{key}, row {at}") for at, row in enumerate(_list(given, key), 1)]
    return number_array(rows, key)


def _indices(values: object, where: str, count: int) -> Array:
    for at, value in enumerate(_list(values, where), 1):
        if not (isinstance(value, float) and value.is_integer() and 0 <= value < count):
            raise InputError(
                f"{where}, entry {at}: expected a whole number from 0 to {count - 1}, got {_shown(value)}."
            )
    return np.array(values, dtype=np.int64)


def _sparse(given: object, key: str) -> Entries:
    keys = ("shape", "rows", "columns", "values")
    with located(key):
        record = _record(given, keys, keys)
    shape = _indices(record["shape"], f"{key}.shape", MAX_SIDE + 1).tolist()
    if len(shape) != 2:
        raise InputError(
            f"{key}.shape: expected the numbers of rows and of columns, got {len(shape)} numbers."
        )
    rows, columns = (
        _indices(record["rows"], f"{key}.rows", shape[0]),
        _indices(record["columns"], f"{key}.columns", shape[1]),
    )
    values = number_array(_scalars(record["values"], f"{key}.values"), f"{key}.values")
    if not len(rows) == len(columns) == len(values):
        raise InputError(
            f"{key}: expected rows, columns and values of one length, "
            f"got {len(rows)}, {len(columns)} and {len(values)}."
        )
    places, counts = np.unique(rows * shape[1] + columns, return_counts=True)
    if repeated := places[counts > 1].tolist():
        row, column = divmod(repeated[0], shape[1])
        raise InputError(f"{key}: expected each place once, got row {row}, column {column} again.")
    used = values != 0
    return Entries((shape[0], shape[1]), rows[used], columns[used], values[used])


def _rhs(entry: object, where: str) -> object:
    if isinstance(entry, str | float | Fraction):
        return entry
    if isinstance(entry, list):
        return _scalars(entry, where)
    raise InputError(f"{where}: expected a number, a list of numbers or text, got {_shown(entry)}.")


def _names(record: dict[str, object], key: str) -> list[str] | None:
    if record.get(key) is None:
        return None
    names = []
    for at, name in enumerate(_list(record[key], key), 1):
        if not isinstance(name, str) or name != name.encode(errors="replace").decode():
            raise InputError(f"{key}, entry {at}: expected a name in quotes, got {printable(_shown(name))}.")
        names.append(name)
    return names


def _bounds(given: object) -> list[list[Scalar]] | None:
    if given is None:
        return None
    entries = _list(given, "bounds")
    pairs = entries if any(isinstance(pair, list) for pair in entries) else [entries]
    bounds = []
    for at, entry in enumerate(pairs, 1):
        where = f"bounds, row {at}"
        if len(pair := _list(entry, where)) != 2:
            raise InputError(f"{where}: expected [low, high], got {len(pair)} values.")
        ends = [
            open_end if end is None else end
            for end, open_end in zip(pair, (-math.inf, math.inf), strict=True)
        ]
        bounds.append(_scalars(ends, where))
    return bounds


def _fuzzy_coefficients(given: object, shape: tuple[int, ...]) -> dict[tuple[int, int], FuzzyNumber]:
    keys = ("row", "column", "value")
    numbers = {}
    for at, entry in enumerate(_list(given, "fuzzy_coefficients"), 1):
        with located(f"fuzzy_coefficients, entry {at}"):
            record = _record(entry, keys, keys)
            if len(shape) != 2:
                raise InputError("expected A to have rows and columns.")
            row, column = (
                int(_indices([record[key]], key, size)[0]) for key, size in zip(keys, shape, strict=False)
            )
            if (row, column) in numbers:
                raise InputError(f"expected each place once, got row {row}, column {column} again.")
            numbers[row, column] = checked_column([_rhs(record["value"], "value")], lambda _: "value")[0]
    return numbers


def system_record(system: System) -> dict[str, object]:
    """A system as strict JSON values that read back the same."""
    system = unrounded(system)
    record: dict[str, object] = {
        "format": FORMAT,
        "variables": list(system.variables),
        "equations": list(system.equations),
        "A": _matrix_record(parts_of(system).matrix),
        "b": [
            _rhs_record(system, row, corners)
            for row, corners in enumerate(parts_of(system).rhs.given.T.tolist())
        ],
    }
    if finite(parts_of(system).bounds).any():
        record["bounds"] = [_values(pair) for pair in parts_of(system).bounds.tolist()]
    if system.fuzzy_coefficients:
        record["fuzzy_coefficients"] = [
            {"row": int(row), "column": int(column), "value": number_text(number)}
            for (row, column), number in system.fuzzy_coefficients.items()
        ]
    if written := written_lines(system):
        lines = {system.equations[row]: text for row, text in written.items()}
        record["as_written"] = lines
    if ratios := parts_of(system).ratios:
        record["ratios"] = {
            "rows": ratios.rows.tolist(),
            "denominators": _matrix_record(ratios.denominators),
            "numerator_constants": _values(ratios.numerator_constants.tolist()),
            "denominator_constants": _values(ratios.denominator_constants.tolist()),
        }
    record |= origin_record(system)
    return record | {"format": _format_of(record)}


def _values(values: list[Any]) -> list[float | str]:
    """Each value as a JSON number if that loses nothing, and otherwise as text such as "1/3"."""
    written: list[float | str] = []
    for value in values:
        text = scalar_text(value)
        is_plain = abs(value) < 2**53 and (isinstance(value, float) or fraction(float(value)) == value)
        written.append((int(value) if value == int(value) else float(value)) if is_plain else text)
    return written


def _matrix_record(matrix: Stored) -> object:
    """A list of rows, or the sparse form if the matrix is large and mostly zeros."""
    entries = entries_of(matrix)
    (height, width), rows, columns = matrix.shape, entries.rows.tolist(), entries.columns.tolist()
    values = _values(entries.values.tolist())
    if height * width > max(100, 4 * len(values)):
        return {"shape": [height, width], "rows": rows, "columns": columns, "values": values}
    dense: list[list[float | str]] = [[0] * width for _ in range(height)]
    for row, column, value in zip(rows, columns, values, strict=True):
        dense[row][column] = value
    return dense


def _rhs_record(system: System, row: int, corners: list[Scalar]) -> object:
    if row in parts_of(system).rhs.shaped:
        with located(system.equations[row]):
            return number_text(parts_of(system).rhs.shaped[row])
    low, core_low, core_high, high = _values(corners)
    if low == high:
        return low
    if (low, high) == (core_low, core_high):
        return [low, high]
    return [low, core_low, high] if core_low == core_high else [low, core_low, core_high, high]
