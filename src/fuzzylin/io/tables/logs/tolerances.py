"""`--percent-of`: whether a tolerance of 5% is of the table's value, or of each reading."""

import reprlib
from itertools import compress

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.io.tables.logs.gathered import LogTable
from fuzzylin.io.tables.logs.meters import MeterNames, listed
from fuzzylin.numbers.scalars import Array

_FAR = 1.5  # A reading is far from the table's value if it is more than this many times larger or smaller.
_OFTEN = 0.25  # The log runs far from the table if more than this share of a meter's readings do.


def checked_percent_of(percent_of: object) -> str | None:
    """Either "reading" or "table", or None if the user has not chosen."""
    words = {"reading": "reading", "readings": "reading", "table": "table", "value": "table"}
    if percent_of is not None and str(percent_of).casefold() not in words:
        raise InputError(f"--percent-of: expected reading or table, got {reprlib.repr(percent_of)}.")
    return None if percent_of is None else words[str(percent_of).casefold()]


def relative_meters(table: LogTable, names: MeterNames, percent_of: str | None, lacks_value: Array) -> Array:
    """A mask of the log's columns whose tolerance is a percentage of each reading.

    `lacks_value` marks the meters that have no value in the stream table. A percentage of theirs can only
    be of each reading, whatever `percent_of` says.
    """
    meters = names.meters
    is_percentage = np.array([row in meters and meters[row].percent is not None for row in table.meters])
    if percent_of == "reading":
        if not is_percentage.any():
            table.doubts.append(
                "--percent-of reading changes nothing, since no meter of the log has its tolerance as a "
                "percentage in a stream table. Each tolerance keeps its width."
            )
        _refuse_zero_values(table, names, is_percentage)
        return is_percentage
    if percent_of is None:
        table.doubts += _far_reading_doubts(table, names, is_percentage & ~lacks_value)
    return np.asarray(is_percentage & lacks_value)


def _refuse_zero_values(table: LogTable, names: MeterNames, is_percentage: Array) -> None:
    """A percentage of 0 is no spread at all, so it cannot be scaled to a reading."""
    for row in compress(table.meters, is_percentage):
        if names.usual_values[row] == 0:
            raise InputError(
                f"--percent-of reading: expected a usual value for {names.system.equations[row]} in the "
                "stream table, got 0. Write any value that the meter may read."
            )


def _far_reading_doubts(table: LogTable, names: MeterNames, is_checked: Array) -> list[str]:
    """A doubt if meters often read far from the table's values, of which their tolerances are percentages."""
    far = []
    for column in np.flatnonzero(is_checked):
        row, readings = table.meters[column], table.values[:, column]
        sizes, usual = abs(readings), names.usual_values[row]
        is_far = (sizes > _FAR * abs(usual)) | (_FAR * sizes < abs(usual))
        if is_far.sum() > _OFTEN * np.count_nonzero(~np.isnan(sizes)):
            typical = np.quantile(readings[is_far], 0.5, method="lower")
            far.append(f"{names.system.equations[row]} reads {typical:.6g} where the table has {usual:.6g}")
    if not far:
        return []
    return [
        f"the log often runs far from the values of the stream table: {listed(far)}. A tolerance in percent "
        "is still taken from the table's value. To take it from each reading, write --percent-of reading."
    ]
