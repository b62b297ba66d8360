"""The right-hand sides of a sweep.

A `Log` makes them a part at a time, because the corners of a long log would fill the memory.
"""

import reprlib
import zlib
from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.frames import aligned
from fuzzylin.numbers.kinds import CORNER_PLACES
from fuzzylin.numbers.scalars import Array
from fuzzylin.system.model import System, parts_of, with_rhs
from fuzzylin.system.rhs import checked_column

Shape: TypeAlias = Literal["straight", "gaussians", "other"]
Sets: TypeAlias = tuple[tuple[str, ...], ...]
"""Sets of suspects, each as the names of its equations."""

_COPIED = 64 * 2**20  # An array of more bytes is not copied. A checksum guards it against changes.
_CHECKED_AT_ONCE = 2048  # Checking this many rows at a time needs no large temporary array.
_SAMPLED_ROWS = 64  # The mean of a period's right-hand sides is estimated from at most this many of them.


class PeriodMean(NamedTuple):
    """The mean of some consecutive rows: a `system` that has their matrix, and their mean `corners`.

    In a log of readings, the equations `meters` have the mean `readings`. In any other, both are empty.
    """

    system: System
    corners: Array
    meters: Array
    readings: Array


class Log(ABC):
    """N right-hand sides for one system.

    Its `shape` tells how the sides of the numbers move with the level: all are "straight", or all that move
    are "gaussians", or there is some "other" mixture, which cannot be solved in batches.
    """

    shape: Shape = "straight"

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def column(self, index: int) -> FuzzyColumn:
        """One right-hand side."""

    @abstractmethod
    def corners(self, indices: Array) -> Array:
        """A new array (4, equations, indices). A Gaussian is given as the triangle of ± one sd."""

    def system_at(self, system: System, index: int) -> System:
        """The system under one right-hand side."""
        return with_rhs(system, self.column(index))

    @property
    def has_readings(self) -> Array:
        """A mask of the rows that say anything. The others are not solved."""
        return np.ones(len(self), dtype=bool)

    def batchable(self, indices: Array) -> Array:
        """Those of the indices that share the system's matrix, once `scales` is applied."""
        return indices

    def scales(self, indices: Array) -> Array | None:
        """The change of units that gives each row the shared matrix, or None if every row has it already.

        The array is (equations + unknowns, indices), with a factor for each right-hand side and unknown.
        Only a log with stocks needs it: see `stocks`.
        """
        return None

    def suspects_named(self, sets: Sets) -> Sets:
        """Sets of equations, under the names that the user knows them by."""
        return sets

    def check_unchanged(self) -> None:  # noqa: B027
        """Raise `InputError` if the user has changed the numbers since the sweep was made."""

    # What `drift` needs to cut a log into periods.

    @property
    def first_balanced(self) -> int:
        """The index of the first row in which all the balances apply."""
        return 0

    @property
    def opening_rows(self) -> dict[int, int]:
        """For each equation that reads a stock, the one that reads its opening amount."""
        return {}

    def fewest_rows_per_period(self) -> float:
        """How many rows a period needs for its balances to show the error of a flow."""
        return 1

    def period_means(self, system: System, edges: Array, order: Array | None) -> Iterator[PeriodMean]:
        """The mean of the rows from each of `edges` up to the next. `order` sorts a log that has times."""
        for start, stop in pairwise(edges):
            sample = np.unique(np.linspace(start, stop - 1, _SAMPLED_ROWS).astype(int))
            corners = np.ma.masked_invalid(self.corners(sample)).mean(axis=2).filled(np.nan)
            yield PeriodMean(system, corners, np.zeros(0, dtype=int), np.zeros(0))


class ArrayLog(Log):
    """An array (N, equations, 1 to 4) of floats: crisp values, intervals, triangles or trapezoids."""

    def __init__(self, table: Array, names: tuple[str, ...]) -> None:
        is_copied = table.nbytes <= _COPIED
        self._table = table.copy() if is_copied else table
        self._places = list(CORNER_PLACES[table.shape[2]])  # Which given number is each of the four corners.
        self._checksum = None if is_copied else self._crc()
        for start in range(0, len(table), _CHECKED_AT_ONCE):
            part = table[start : start + _CHECKED_AT_ONCE]
            is_sorted = all((part[..., at - 1] <= part[..., at]).all() for at in range(1, part.shape[2]))
            if not (is_sorted and np.isfinite(part).all()):
                _checked(part.reshape(-1, table.shape[2]), start, names)  # This names the entry at fault.

    def __len__(self) -> int:
        return len(self._table)

    def column(self, index: int) -> FuzzyColumn:
        return FuzzyColumn(self._table[index].T[self._places])

    def corners(self, indices: Array) -> Array:
        return np.asarray(np.ascontiguousarray(self._table[indices].T)[self._places])

    def check_unchanged(self) -> None:
        if self._checksum is not None and self._checksum != self._crc():
            raise InputError("bs: the array has changed since sweep() was called. Call it again.")

    def _crc(self) -> int:
        total = 0
        for start in range(0, len(self), _CHECKED_AT_ONCE):
            total = zlib.crc32(self._table[start : start + _CHECKED_AT_ONCE].tobytes(), total)
        return total


class ColumnLog(Log):
    """Checked right-hand sides of any kind."""

    def __init__(self, columns: list[FuzzyColumn]) -> None:
        self._columns, shapes = columns, set(map(shape_of, columns))
        self.shape = shapes.pop() if len(shapes) == 1 else "other"

    def __len__(self) -> int:
        return len(self._columns)

    def column(self, index: int) -> FuzzyColumn:
        return self._columns[index]

    def corners(self, indices: Array) -> Array:
        return np.stack([straight_corners(self._columns[index]) for index in indices.tolist()], axis=-1)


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
        columns.append(_checked(entries, index, names).in_kind(False))
    return ColumnLog(columns)


def _checked(entries: object, first: int, names: tuple[str, ...]) -> FuzzyColumn:
    """The column of the entries of bs[first], and of any further right-hand sides that follow them."""

    def place(at: int) -> str:
        index, row = divmod(at, len(names))
        return f"bs[{first + index}], row {row + 1} ({names[row]})"

    return checked_column(entries, place)


def shape_of(column: FuzzyColumn) -> Shape:
    """How the sides of a column move with the level. See `Log`."""
    if not column.shaped:
        return "straight"
    # Each Gaussian has two sides that move with the level. Any more belong to other numbers.
    others_move = np.count_nonzero(column.reaches) > 2 * len(column.gaussians)
    return "gaussians" if len(column.gaussians) == len(column.shaped) and not others_move else "other"


def straight_corners(column: FuzzyColumn) -> Array:
    """The corners of a column, with each Gaussian as the triangle of ± one standard deviation."""
    corners, gaussians = column.corners.copy(), column.gaussians
    corners[0, gaussians] = corners[1, gaussians] - column.reaches[0, gaussians]
    corners[3, gaussians] = corners[2, gaussians] + column.reaches[1, gaussians]
    return np.asarray(corners)
