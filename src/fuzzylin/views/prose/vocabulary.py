"""Each user's own words: a plant has streams and meters, and a fit has parameters and rows."""

from typing import NamedTuple

from fuzzylin.models.plants.meters import meters_of, plant_of
from fuzzylin.system.model import System, parts_of
from fuzzylin.system.plant import Meter


class Vocabulary(NamedTuple):
    """The nouns of one kind of problem, in the singular, and its sentences that share no pattern."""

    system: str
    unknown: str
    equation: str  # what agrees or conflicts
    measurement: str  # what may be at fault
    spread: str
    is_empty: str  # with no full stop, because a clause on the bounds may follow
    agrees_fully: str


ALGEBRA = Vocabulary(
    "system",
    "unknown",
    "equation",
    "measurement",
    "spread",
    "There is no solution: the solution set is empty, because the equations conflict",
    "some point meets them all fully",
)
PLANT = Vocabulary(
    "plant",
    "stream",
    "reading",
    "meter",
    "tolerance",
    "The readings cannot all be right: no flows fit them within their tolerances",
    "no reading needs an adjustment",
)
FIT = Vocabulary(
    "fit",
    "parameter",
    "row",
    "row",
    "spread",
    "The rows cannot all be right: no parameters fit every one of them within its spread",
    "some parameters fit them all fully",
)


def vocabulary_of(system: System) -> Vocabulary:
    """The words of whoever made this system."""
    origin = parts_of(system).origin
    if origin.plant:
        return PLANT
    if getattr(origin, "formula", ""):
        return FIT
    return ALGEBRA._replace(unknown=origin.unknowns_are) if origin.unknowns_are else ALGEBRA


class MeterPhrases:
    """How to speak of each measurement of a system, so that a reader can find its instrument."""

    def __init__(self, system: System) -> None:
        self._plant = plant_of(system)
        self._meters = {meter.name: meter for meter in meters_of(system).values()}

    def phrase(self, name: str) -> str:
        """Such as "the meter on grain", "the Cu assay of feed" or "FT-111 (the meter on tails)"."""
        meter = self._meters.get(name)
        if meter is None or (self._plant is None and name == meter.unknown):
            return name
        if self._plant is None:
            return f"{name} (which reads {meter.unknown})"
        described = self._described(meter) + (f" in {meter.period}" if meter.period else "")
        is_named_for_stream = name.startswith(meter.stream) and name[len(meter.stream) :][:1] in ".["
        if not is_named_for_stream:
            return f"{name} ({described})"
        return f"{described} ({meter.tag})" if meter.tag else described

    def unit(self, name: str) -> str:
        """The unit of an assay, with a space before it. Other measurements have none."""
        meter = self._meters.get(name)
        if meter is None or self._plant is None or meter.kind != "assay":
            return ""
        return " " + next(one.unit for one in self._plant.components if one.name == meter.component)

    def _described(self, meter: Meter) -> str:
        assert self._plant
        if meter.kind == "assay":
            return f"the {meter.component} assay of {meter.stream}"
        if meter.kind == "share":
            return f"the share of {meter.stream}"
        stream = self._plant.by_name.get(meter.stream)
        if meter.component or (stream and stream.kind != "flow"):
            return f"the reading of {meter.stream}" + (f".{meter.component}" if meter.component else "")
        return f"the meter on {meter.stream}"
