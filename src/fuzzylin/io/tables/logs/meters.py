"""Which measurement of a system a header or a tag of a log names."""

import difflib
import re
import reprlib
from collections.abc import Collection, Iterable

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.models.plants.meters import meters_of, plant_of
from fuzzylin.numbers.column import core_targets
from fuzzylin.syntax.headers import SPREADS, understood, unit_in
from fuzzylin.syntax.words.units import is_surely_unit
from fuzzylin.system.matrix import entries_of
from fuzzylin.system.model import System, parts_of

_BRACKETED_END = re.compile(r"\s*[(\[][^()\[\]]*[)\]]$")
_BEFORE_UNIT = re.compile(r"[\s_,/]+(?:in )?")
_LONGEST_NAME = 100


class MeterNames:
    """The equations that a log may give readings for, under their names and their tags.

    A balance is never among them, whatever a column is called.
    """

    def __init__(self, system: System) -> None:
        self.system, self.meters, self._plant = system, meters_of(system), plant_of(system)
        terms = np.bincount(entries_of(parts_of(system).matrix).rows, minlength=system.shape[0])
        # A balance is a crisp equation of several terms that sum to 0. Any other equation may be logged.
        is_meter = system.b.is_measurement | (terms == 1) | np.asarray(system.b.corners[1] != 0, dtype=bool)
        self.usual_values = core_targets(system.b).astype(float)
        self.tags = {row: meter.tag for row, meter in self.meters.items() if meter.tag}
        self._shared: dict[str, str] = {}  # A tag that two meters have is an error only if the log uses it.
        self._rows = {system.equations[row]: row for row in np.flatnonzero(is_meter).tolist()}
        tagged: dict[str, int] = {}
        for row, tag in self.tags.items():
            if tagged.setdefault(tag, row) != row:
                self._shared[tag] = f"{system.equations[tagged[tag]]} and {system.equations[row]}"
        self._rows |= tagged
        # An assay is also known as "conc Cu", and any name in another case, unless that fits two meters.
        spellings = [(name.casefold(), row) for name, row in self._rows.items()]
        spellings += [
            (system.equations[row].casefold().replace(".", mark), row)
            for row, meter in self.meters.items()
            if meter.kind != "amount"
            for mark in " _"
        ]
        self._folded: dict[str, int | None] = {}
        for name, row in spellings:
            self._folded[name] = row if self._folded.get(name, row) == row else None

    def row_of(self, header: str) -> int | None:
        """The equation that a header names. A unit may follow the name, but not a word such as (sd)."""
        marks = _BEFORE_UNIT.finditer(header[:_LONGEST_NAME])
        stems = [header[: mark.start()] for mark in marks if is_surely_unit(header[mark.end() :])]
        if understood(unit_in(header)).sense not in SPREADS:
            stems += [_BRACKETED_END.sub("", header), header.removesuffix("%").rstrip(" _")]
        for name in (header, *stems):
            if name in self._shared:
                raise InputError(
                    f"the tag {name!r} is that of both {self._shared[name]} in the stream table. "
                    "Give each meter a tag of its own."
                )
            if (row := self._rows.get(name, self._folded.get(name.casefold()))) is not None:
                return row
        return None

    def has(self, header: str) -> bool:
        return self.row_of(header) is not None

    def is_left_out(self, name: str) -> bool:
        """Whether a name is that of a meter which the user has taken out of the system, as by --without."""
        meters = self._plant.meters if self._plant else ()
        return any(name in (own.name, own.tag or own.name) for own in meters if own.name not in self._rows)

    def is_in_percent(self, row: int) -> bool:
        """Whether an equation reads an assay in percent, for which a cell of 2.3% is 2.3."""
        meter, components = self.meters.get(row), self._plant.components if self._plant else ()
        return bool(meter and meter.kind == "assay" and (meter.component, "%") in components)

    def expected(self, logged: Collection[int] = ()) -> list[str]:
        """The tag, or else the name, of each meter that is not among the rows `logged`."""
        rows = dict.fromkeys(row for row in self._rows.values() if row not in logged)
        return [self.tags.get(row, self.system.equations[row]) for row in rows]

    def hint(self, name: str, logged: Collection[int]) -> str:
        """Why a name that is no meter's may have been meant as one, or ""."""
        streams = self._plant.streams if self._plant else ()
        if stream := next((own.name for own in streams if name and name in (own.name, own.tag)), None):
            return f"Give the stream {stream!r} a tolerance in the stream table, with a tag or a usual value."
        if near := difflib.get_close_matches(name[:_LONGEST_NAME], self.expected(logged), 1, 0.7):
            return f"Did you mean {near[0]!r}?"
        is_known = name in self.system.variables or name in self.system.equations
        return "The system has no tolerance for it." if is_known else ""

    def absent_tags(self, logged: Collection[int]) -> list[str]:
        """A doubt about the tags of the stream table that the log does not have."""
        absent = [
            f"{tag} ({self.system.equations[row]})" for row, tag in self.tags.items() if row not in logged
        ]
        if not absent:
            return []
        return [
            f"the log has no readings under these tags of the stream table: {listed(absent)}. "
            "Write each tag as the log spells it."
        ]

    def none_among(self, names: Iterable[str], what: str) -> str:
        """The message for a log in which no `what`, a column or a tag, names a meter."""
        return (
            f"expected a {what} for a measurement, such as {reprlib.repr(self.expected())}, "
            f"got {reprlib.repr(list(names))}. {TAG_ADVICE}"
        )


TAG_ADVICE = "To tie a name in the log to a stream, write it in a column headed tag in the stream table."


def listed(names: list[str], most: int = 12) -> str:
    """Some names with commas between them, and how many more there are."""
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more
