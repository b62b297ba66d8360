"""The sweep over a log of readings, which also knows its meters and its times."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzylin.numbers.scalars import Array, frozen
from fuzzylin.solution.family.interface import Family
from fuzzylin.solution.sweep.meters import ReadingsLog
from fuzzylin.solution.sweep.sweep import Sweep


class TextColumn(NamedTuple):
    """Cells as text. Each block joins many with NUL, which takes a tenth of the memory of as many strings."""

    header: str
    blocks: list[str]

    def cells(self) -> Iterator[str]:
        return (cell for block in self.blocks for cell in block.split("\0"))


class LogNotes(NamedTuple):
    """What a log holds beside its readings.

    `others` are the columns without readings. Those at the positions `time_columns` give the time.
    `order` sorts the rows by time, and is None if they are in order. `rows_read` counts the rows before
    they were averaged over periods. `warnings` are those of its reader, without the name of the file.
    """

    others: Sequence[TextColumn] = ()
    time_columns: Sequence[int] = ()
    order: Array | None = None
    rows_read: int = 0
    warnings: tuple[str, ...] = ()


class LogSweep(Sweep):
    """The sweep that `read_log` makes. It also knows the rest of its table.

    A row in which no meter has a reading is not solved: its height and its best point are NaN.

    Attributes
    ----------
    meters, not_logged
        The names of the measurements that have a column, and of those that keep the system's own reading.
    readings : array (N, meters)
        NaN for a gap.
    other_columns
        The time and any other columns, as text, by header.
    """

    def __init__(self, family: Family, log: ReadingsLog, notes: LogNotes, not_logged: Iterable[str]) -> None:
        super().__init__(family, log)
        self._readings, self._notes, self._not_logged = log.readings, notes, tuple(not_logged)

    @property
    def meters(self) -> tuple[str, ...]:
        """The measurements that have a column."""
        return tuple(self.system.equations[row] for row in self._readings.rows)

    @property
    def not_logged(self) -> tuple[str, ...]:
        """The measurements that have no column, and so keep the system's own reading."""
        return self._not_logged

    @cached_property
    def readings(self) -> Array:
        """An array (N, meters), with NaN for a gap."""
        return frozen(self._readings.values)

    @property
    def other_columns(self) -> dict[str, list[str]]:
        """The columns that hold no readings, such as the time, as text."""
        return {column.header: list(column.cells()) for column in self._notes.others}


def notes_of(sweep: Sweep) -> LogNotes:
    """What its table held beside the readings. A sweep that was not read from a table has nothing."""
    return sweep._notes if isinstance(sweep, LogSweep) else LogNotes(rows_read=len(sweep))


def time_order(sweep: Sweep) -> Array:
    """The indices of the rows, from the earliest to the latest."""
    order = notes_of(sweep).order
    return np.arange(len(sweep)) if order is None else order


def time_labels(sweep: Sweep, indices: Iterable[int]) -> dict[int, str]:
    """The times of some rows, as the log wrote them. It is empty if the log has no column for the time."""
    notes, wanted = notes_of(sweep), set(indices)
    rows = zip(*(notes.others[at].cells() for at in notes.time_columns), strict=True)
    return {index: " ".join(cells) for index, cells in enumerate(rows) if index in wanted}
