"""The right-hand sides of a sweep. They are made a part at a time, since a long log would fill the memory."""

import reprlib
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Literal, TypeAlias

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.kinds import CORNER_PLACES
from fuzzylin.numbers.scalars import Array, fraction, fractions
from fuzzylin.syntax.names import aligned
from fuzzylin.system.model import System, parts_of
from fuzzylin.system.rhs import checked_column

Shape: TypeAlias = Literal["straight", "gaussians", "other"]

_COPIED = 64 * 2**20  # bytes; a larger array is read where it lies
_CHECKED_AT_ONCE = 2048


class Log(ABC):
    """The sides that move are all "straight", or all "gaussians", or of some "other" `shape`."""

    shape: Shape = "straight"

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def column(self, index: int) -> FuzzyColumn:
        """One right-hand side."""

    @abstractmethod
    def corners(self, indices: Array) -> Array:
        """A new array (4, equations, indices). A Gaussian is given as the triangle of ± one sd."""

    def check_unchanged(self) -> None:  # noqa: B027
        """Refuse to go on if the user has since changed the numbers."""


class ArrayLog(Log):
    """An array (N, equations, 1 to 4) of floats."""

    def __init__(self, table: Array, names: tuple[str, ...]) -> None:
        is_copied = table.nbytes <= _COPIED
        self._table, self._places = table.copy() if is_copied else table, list(CORNER_PLACES[table.shape[2]])
        self._checksum = None if is_copied else self._summed()
        for start in range(0, len(table), _CHECKED_AT_ONCE):
            part = table[start : start + _CHECKED_AT_ONCE]
            rises = all((part[..., at - 1] <= part[..., at]).all() for at in range(1, part.shape[2]))
            if not (rises and np.isfinite(part).all()):
                _column(part.reshape(-1, table.shape[2]), start, names)

    def __len__(self) -> int:
        return len(self._table)

    def column(self, index: int) -> FuzzyColumn:
        return FuzzyColumn(self._table[index].T[self._places])

    def corners(self, indices: Array) -> Array:
        return np.asarray(np.ascontiguousarray(self._table[indices].T)[self._places])

    def check_unchanged(self) -> None:
        if self._checksum is not None and self._checksum != self._summed():
            raise InputError("bs: the array has changed since sweep() was called. Call it again.")

    def _summed(self) -> int:
        total = 0
        for start in range(0, len(self), _CHECKED_AT_ONCE):
            total = zlib.crc32(self._table[start : start + _CHECKED_AT_ONCE].tobytes(), total)
        return total


class ColumnLog(Log):
    """Checked right-hand sides of any kind."""

    def __init__(self, columns: list[FuzzyColumn]) -> None:
        self._columns, shapes = columns, set(map(_shape_of, columns))
        self.shape = shapes.pop() if len(shapes) == 1 else "other"

    def __len__(self) -> int:
        return len(self._columns)

    def column(self, index: int) -> FuzzyColumn:
        return self._columns[index]

    def corners(self, indices: Array) -> Array:
        return np.stack([_straightened(self._columns[index]) for index in indices.tolist()], axis=-1)


class ReadingsLog(Log):
    """A column in which the numbers of `rows` are centred on each row of `readings`. NaN leaves one out."""

    def __init__(self, base: FuzzyColumn, rows: Array, readings: Array) -> None:
        self.base, self.rows, self.readings, self.shape = base, rows, readings, _shape_of(base)
        self._centres = core_targets(base)[rows]

    def __len__(self) -> int:
        return len(self.readings)

    def column(self, index: int) -> FuzzyColumn:
        # In fractions, so that 0.3 ± 0.1 ends at 0.2.
        readings, given = self.readings[index], fractions(self.base.given).copy()
        shaped = dict(self.base.shaped)
        for row, reading, centre in zip(self.rows.tolist(), readings.tolist(), self._centres, strict=True):
            if np.isnan(reading):
                given[:, row] = -np.inf, -np.inf, np.inf, np.inf
                shaped.pop(row, None)
                continue
            shift = fraction(reading) - fraction(centre)
            given[:, row] += shift
            if row in shaped:
                shaped[row] = shaped[row] + shift
        return FuzzyColumn(given, shaped)

    def corners(self, indices: Array) -> Array:
        base, readings = _straightened(self.base), self.readings[indices].T
        corners = np.repeat(base[:, :, None], len(indices), axis=2)
        moved = (base[:, self.rows] - self._centres)[:, :, None] + readings
        is_out = np.isnan(readings)
        moved[:2, is_out], moved[2:, is_out] = -np.inf, np.inf
        corners[:, self.rows] = moved
        return corners


def checked_log(system: System, bs: object) -> Log:
    """The log that an array or a sequence of right-hand sides stands for."""
    count, names = system.shape[0], system.equations
    if isinstance(bs, Log):
        return bs
    if hasattr(bs, "columns") or isinstance(bs, str | bytes | Mapping | set) or not isinstance(bs, Iterable):
        raise InputError(
            f"bs: expected an array (N, {count}, 1 to 4) or a sequence of right-hand sides, "
            f"got {reprlib.repr(bs)}. For a table of readings, see read_log."
        )
    if isinstance(bs, np.ndarray) and bs.dtype == float and not np.ma.is_masked(bs):
        table = np.asarray(bs[..., None] if bs.ndim == 2 else bs)
        if table.ndim != 3 or table.shape[1] != count or table.shape[2] not in CORNER_PLACES:
            raise InputError(f"bs: expected the shape (N, {count}, 1 to 4), got {bs.shape}.")
        return ArrayLog(table, names)
    columns = []
    for index, b in enumerate(bs):
        if isinstance(b, str) or not isinstance(b, Iterable):
            raise InputError(f"bs[{index}]: expected an entry per equation, got {reprlib.repr(b)}.")
        entries = aligned(b, parts_of(system).equations) if hasattr(b, "__len__") else list(b)
        if len(entries) != count:
            raise InputError(f"bs[{index}]: expected {count} entries, one per equation, got {len(entries)}.")
        columns.append(_column(entries, index, names).in_kind(False))
    return ColumnLog(columns)


def _column(entries: object, first: int, names: tuple[str, ...]) -> FuzzyColumn:
    """The entries of one right-hand side, or of several in a row."""

    def place(at: int) -> str:
        index, row = divmod(at, len(names))
        return f"bs[{first + index}], row {row + 1} ({names[row]})"

    return checked_column(entries, place)


def _shape_of(column: FuzzyColumn) -> Shape:
    if not column.shaped:
        return "straight"
    others_move = np.count_nonzero(column.reaches) > 2 * len(column.gaussians)
    return "gaussians" if len(column.gaussians) == len(column.shaped) and not others_move else "other"


def _straightened(column: FuzzyColumn) -> Array:
    corners, gaussians = column.corners.copy(), column.gaussians
    corners[0, gaussians] = corners[1, gaussians] - column.reaches[0, gaussians]
    corners[3, gaussians] = corners[2, gaussians] + column.reaches[1, gaussians]
    return np.asarray(corners)
