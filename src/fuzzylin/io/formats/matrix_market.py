"""Matrix Market files, which hold `A` alone.

The format is that of Boisvert, Pozo and Remington, "The Matrix Market Exchange Formats". A banner and a line
of sizes come first. Then a `coordinate` file lists row, column and value, and an `array` file lists every
value, column by column. A symmetric matrix is given by its lower triangle.
"""

import math
import reprlib
from collections.abc import Iterator

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import check_cells
from fuzzylin.io.formats.json_system import MAX_SIDE
from fuzzylin.io.grids.numerals import lossless
from fuzzylin.numbers.scalars import Scalar, fraction, number_array
from fuzzylin.syntax.words.characters import plain
from fuzzylin.system.matrix import Entries

# The factor from an entry to its mirror image, or 0 if the image is given separately.
_MIRROR = {"general": 0, "symmetric": 1, "skew-symmetric": -1}
_BANNER = (
    ("%%matrixmarket",),
    ("matrix",),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    _MIRROR,
)


def market_matrix(text: str) -> Entries:
    """The matrix, with every digit kept. Entries given twice are added, as is usual."""
    check_cells(3 * text.count("\n"))
    numbered = ((number, line.split()) for number, line in enumerate(plain(text).split("\n"), 1))
    filled = ((number, words) for number, words in numbered if words)
    number, banner = next(filled, (1, []))
    banner = [word.lower() for word in banner]
    if len(banner) != 5 or any(word not in known for word, known in zip(banner, _BANNER, strict=True)):
        raise InputError(
            f"line {number}: expected a banner such as '%%MatrixMarket matrix coordinate real general', "
            f"got {' '.join(banner)[:80]!r}."
        )
    is_array, is_pattern, mirror = banner[2] == "array", banner[3] == "pattern", _MIRROR[banner[4]]
    lines = ((number, words) for number, words in filled if words[0][0] != "%")
    number, sizes = next(lines, (number + 1, []))
    found: dict[tuple[int, int], Scalar] = {}
    count = 0
    try:
        _check_length(sizes, 2 if is_array else 3)
        height, width = (_whole(word, 1, MAX_SIDE) for word in sizes[:2])
        if mirror and height != width:
            raise InputError(f"expected a square matrix, as it is {banner[4]}, got {height} by {width}.")
        stored = height * (height + mirror) // 2 if mirror else height * width
        expected = stored if is_array else _whole(sizes[2], 0, 10**15)
        places = _array_places(height, width, mirror)
        for number, words in lines:  # noqa: B007 (the error below names the line)
            count += 1
            if count > expected:
                raise InputError(f"expected {expected:,} entries, as the size line says, got more.")
            _check_length(words, 1 if is_array else 2 if is_pattern else 3)
            place = (
                next(places)
                if is_array
                else (_whole(words[0], 1, height) - 1, _whole(words[1], 1, width) - 1)
            )
            _add(found, place, 1.0 if is_pattern else _value(words[-1]), mirror)
    except InputError as error:
        raise InputError(f"line {number}: {error}") from None
    if count < expected:
        raise InputError(f"expected {expected:,} entries, as the size line says, got {count:,}.")
    if mirror:
        found |= {(column, row): mirror * value for (row, column), value in found.items() if row != column}
    found = {place: value for place, value in found.items() if value}
    rows, columns = np.array(list(found), dtype=np.int64).reshape(-1, 2).T
    return Entries((height, width), rows, columns, number_array(list(found.values()), "A"))


def _add(found: dict[tuple[int, int], Scalar], place: tuple[int, int], value: Scalar, mirror: int) -> None:
    if mirror and place[0] != place[1] and place[::-1] in found:
        raise InputError("expected one triangle of a symmetric matrix, got an entry and its mirror image.")
    if mirror < 0 and place[0] == place[1] and value:
        raise InputError("expected 0 on the diagonal of a skew-symmetric matrix, got another value.")
    found[place] = fraction(found[place]) + fraction(value) if place in found else value


def _array_places(height: int, width: int, mirror: int) -> Iterator[tuple[int, int]]:
    """The places of an array's values, in the order of the file."""
    for column in range(width):
        for row in range(column + (mirror < 0) if mirror else 0, height):
            yield row, column


def _check_length(words: list[str], count: int) -> None:
    if len(words) != count:
        raise InputError(f"expected {count} {'numbers' if count > 1 else 'number'}, got {len(words)}.")


def _whole(word: str, least: int, most: int) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 20 and least <= int(word) <= most):
        raise InputError(f"expected a whole number from {least} to {most:,}, got {reprlib.repr(word)}.")
    return int(word)


def _value(word: str) -> Scalar:
    # Fortran writes 1.5D+02. A fraction is no part of the format, and sums of them could grow without end.
    value = math.inf if "/" in word else lossless(word.replace("D", "e") if word[-1].isdigit() else word)
    if abs(value) == math.inf:
        raise InputError(f"expected a finite decimal number, got {reprlib.repr(word)}.")
    return value
