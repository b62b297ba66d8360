"""The reconciliation of a solution, as the plain values that the terminal, workbook and report all show.

`X.table()` knows unknowns and equations. This module ties its rows to the streams, meters and nodes of a
plant. If the readings conflict, everything here describes the solution without the first suspects.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from fuzzylin.models.plants import metals
from fuzzylin.models.plants.meters import meters_of, plant_of
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.solution.diagnosis.summary import lowest_level
from fuzzylin.solution.explanation.status import direct_meters
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.words.tokens import written_name
from fuzzylin.system.plant import PlantUnknown, qualified

MOST_DETECTABLE = 500
"""The most unknowns for which the detectable errors are computed."""


class MeterReading(NamedTuple):
    """What one meter says of a quantity, in that quantity's own unit."""

    meter: str
    number: FuzzyNumber
    is_suspect: bool


class Entry(NamedTuple):
    """One row: an unknown, an assay, a share or a recovery. A number that does not exist is NaN.

    `question` is the quantity as `explain` takes it, if there is one. `ranges` has a pair for each level.
    `reading` is the middle of the reading that the adjustment refers to, and `detectable` is the smallest
    error in that reading that the other equations would surely reveal.
    """

    place: PlantUnknown
    question: str
    best: Scalar
    ranges: list[list[Scalar]]
    status: str = ""
    readings: Sequence[MeterReading] = ()
    reading: Scalar = math.nan
    detectable: Scalar = math.nan

    @property
    def adjustment(self) -> Scalar:
        return self.best - self.reading


class Imbalance(NamedTuple):
    """The raw readings around a node. With any `unmeasured` stream, `imbalance` and `tolerance` are NaN."""

    name: str
    node: str
    inflow: Scalar
    outflow: Scalar
    imbalance: Scalar
    tolerance: Scalar
    unmeasured: list[str]


class Reconciliation:
    """The rows of a solution's table, with their ranges at `levels`; by default at the lowest level.

    `variables` are the names of the unknowns to tabulate, by default all. Finding the detectable errors
    takes two more linear programs for each checked meter, so it is skipped for a very large system.
    """

    def __init__(
        self,
        X: FuzzySet,
        levels: Sequence[Scalar] | None = None,
        variables: Sequence[str] | None = None,
        detectable: bool = True,
    ) -> None:
        self.system, self.plant = X.system, plant_of(X.system)
        detectable = detectable and len(variables or X.variables) <= MOST_DETECTABLE
        self._table = X.table(lowest_level(X.system), variables=variables, detectable=detectable)
        self.solution: FuzzySet = self._table.solution
        self.suspects: tuple[str, ...] = self._table.suspects
        self.levels = [self._table.level] if levels is None else list(levels)

    @cached_property
    def unknowns(self) -> list[Entry]:
        """A row for each unknown."""
        table, names = self._table, self._table["unknown"]
        places = {place.name: place for place in self.plant.unknowns} if self.plant else {}
        if self.levels == [table.level]:
            ranges = [
                [[low, high]] for low, high in zip(table["low"].tolist(), table["high"].tolist(), strict=True)
            ]
        else:
            ranges = self.solution.ranges(self.levels, variables=names).transpose(1, 0, 2).tolist()
        best, reading = table["best"].tolist(), table["reading"].tolist()
        detectable = table["detectable"].tolist() if "detectable" in table else [math.nan] * len(names)
        return [
            Entry(
                places.get(name, PlantUnknown(name, name, "", "")),
                written_name(name),
                best[row],
                ranges[row],
                table["status"][row],
                self._direct_readings.get(name, ()),
                reading[row],
                detectable[row],
            )
            for row, name in enumerate(names)
        ]

    @cached_property
    def amounts(self) -> list[Entry]:
        """The unknowns that are not the flow of one component: a plant's streams and stocks."""
        return [entry for entry in self.unknowns if not entry.place.component]

    @cached_property
    def assays(self) -> dict[str, list[Entry]]:
        """For each component, a row for the assay of each stream, in the table's unit."""
        if not self.plant or not self.plant.components or self.solution.is_empty:
            return {}
        estimates, found = metals.assays(self.solution, self.levels), defaultdict(list)
        scales = {component.name: component.scale for component in self.plant.components}
        status = {entry.place.name: entry.status for entry in self.unknowns}
        for place in (entry.place for entry in self.unknowns if entry.place.component):
            stream = qualified(place.stream, "", place.period)
            if (estimate := estimates[place.component].get(stream)) is None:
                continue
            factor = "" if scales[place.component] == 1 else f"{scales[place.component]} "
            is_open = "undetermined" in (status[place.name], status.get(stream))
            entry = Entry(
                place,
                f"{factor}{written_name(place.name)} / {written_name(stream)}",
                math.nan if estimate.best is None else estimate.best,
                estimate.ranges.tolist(),
                "undetermined" if is_open else "calculated",
            )
            entry = self._with_readings(entry, self._ratio_meters["assay", place.name])
            # Where the data leave a ratio open, its value at the best point says nothing.
            found[place.component].append(
                entry._replace(best=math.nan) if entry.status == "undetermined" else entry
            )
        return dict(found)

    @cached_property
    def shares(self) -> list[Entry]:
        """A row for each stream whose share of its node's inflow was read. It has no ranges."""
        read = ((entry.place, self._ratio_meters["share", entry.place.name]) for entry in self.amounts)
        return [
            self._with_readings(Entry(place, "", self._measured[rows[0]][1], []), rows)
            for place, rows in read
            if rows
        ]

    @cached_property
    def recoveries(self) -> dict[str, list[Entry]]:
        """For each component, a row for each stream that leaves the plant. A recovery is a fraction."""
        if not self.assays:
            return {}
        estimates, found = metals.recoveries(self.solution, self.levels), defaultdict(list)
        for component, entries in self.assays.items():
            is_open = {entry.place.name for entry in entries if entry.status == "undetermined"}
            for place in (entry.place for entry in entries):
                if estimate := estimates[component].get(qualified(place.stream, "", place.period)):
                    best = math.nan if estimate.best is None or place.name in is_open else estimate.best
                    found[component].append(Entry(place, "", best, estimate.ranges.tolist()))
        return dict(found)

    @cached_property
    def imbalances(self) -> list[Imbalance]:
        """A row for the balance of each node of a plant, in each period."""
        columns = self._table.balances
        numbers = (columns[key].tolist() for key in ("in", "out", "imbalance", "tolerance"))
        nodes = {one.name: one.node for one in self.plant.balances if not one.component} if self.plant else {}
        names = columns["balance"]
        rows = map(Imbalance, names, (nodes.get(name, "") for name in names), *numbers, columns["unmeasured"])
        return [row for row in rows if row.node]

    @cached_property
    def _direct_readings(self) -> dict[str, list[MeterReading]]:
        """By unknown, the measurements of that unknown alone."""
        system, found = self.system, defaultdict(list)
        for row, column, factor in zip(*(part.tolist() for part in direct_meters(system)), strict=True):
            name, number = (
                system.equations[row],
                system.b[row] if factor == 1 else system.b[row] * (1 / factor),
            )
            found[system.variables[column]].append(MeterReading(name, number, name in self.suspects))
        return found

    @cached_property
    def _ratio_meters(self) -> dict[tuple[str, str], list[int]]:
        """The rows of the assays and of the shares, by their kind and the unknown in their numerator."""
        found: dict[tuple[str, str], list[int]] = defaultdict(list)
        for row, meter in meters_of(self.system).items():
            if meter.kind != "amount" and row in self._measured:
                found[meter.kind, meter.unknown].append(row)
        return found

    @cached_property
    def _measured(self) -> dict[int, tuple[Scalar, Scalar, str]]:
        """By row, the reading, the reconciled value and the status of each measurement."""
        columns, rows = (
            self._table.measurements,
            {name: row for row, name in enumerate(self.system.equations)},
        )
        values = zip(columns["reading"].tolist(), columns["best"].tolist(), columns["status"], strict=True)
        return dict(zip(map(rows.__getitem__, columns["measurement"]), values, strict=True))

    def _with_readings(self, entry: Entry, rows: list[int]) -> Entry:
        """A ratio's row with its readings. It shows the first that is a suspect, or else the first of all."""
        if not rows:
            return entry
        names = self.system.equations
        readings = [MeterReading(names[row], self.system.b[row], names[row] in self.suspects) for row in rows]
        reading, _, status = self._measured[max(rows, key=lambda row: names[row] in self.suspects)]
        return entry._replace(readings=readings, reading=reading, status=status)
