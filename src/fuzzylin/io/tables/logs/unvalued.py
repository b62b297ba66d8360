"""Meters that a stream table gives a tag and a tolerance but no value. Only a log has their readings."""

from dataclasses import replace

import numpy as np

from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.kinds import gaussian
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.sweep.stocks import left_out
from fuzzylin.syntax.spreads import checked_spread
from fuzzylin.system.matrix import Entries, entries_of
from fuzzylin.system.model import System, changed, columns_of, parts_of
from fuzzylin.system.plant import Meter

_STAND_IN_VALUE = 100  # A percentage needs a value to be of. Each reading of the log takes its place.


def with_unvalued_meters(system: System) -> System:
    """The system with one more equation, at its end, for each such meter."""
    parts, (count, width) = parts_of(system), system.shape
    plant = parts.origin.plant
    streams = (
        [own for own in plant.streams if own.spread and own.name not in system.equations] if plant else []
    )
    if not plant or not streams or plant.periods:
        return system
    numbers, meters = [], []
    for stream in streams:
        spread = checked_spread(stream.spread, stream.name)
        centre, size = _STAND_IN_VALUE if spread.is_percentage else 0, spread.amount
        is_bell = stream.spread_kind == "sd" and size
        numbers.append(gaussian(centre, size) if is_bell else (centre - size, centre, centre, centre + size))
        percent = float(size) if spread.is_percentage else None
        meters.append(Meter(stream.name, stream.name, tag=stream.tag, percent=percent))
    top = entries_of(parts.matrix)
    matrix = Entries(
        (count + len(streams), width),
        np.append(top.rows, count + np.arange(len(streams))),
        np.append(top.columns, [columns_of(system)[stream.name] for stream in streams]),
        np.append(top.values, np.ones(len(streams), dtype=int)),
    )
    return changed(
        system,
        matrix=matrix,
        rhs=parts.rhs.followed_by(FuzzyColumn.of(numbers)),
        equations=(*system.equations, *(stream.name for stream in streams)),
        origin=replace(parts.origin, plant=replace(plant, meters=(*plant.meters, *meters))),
    )


def without_readings(system: System, rows: Array) -> System:
    """The system with these rows unbounded. They are added meters for which the log has no column either."""
    return changed(system, rhs=left_out(parts_of(system).rhs.in_kind(False), rows)) if rows.size else system
