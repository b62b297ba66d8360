"""The description of a plant in a stored system.

The key `streams` lists the two ends of each of the first unknowns, and that is enough for a plant that has
only flows and their meters. The key `plant` holds the whole description, and is written when there is more
to say: stocks, periods, components, tags or relative tolerances.
"""

import reprlib
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, TypeVar, get_args

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import check_cells
from fuzzylin.system.model import System
from fuzzylin.system.plant import Component, Meter, MeterKind, NodeBalance, Plant, Stream, StreamKind

_Part = TypeVar("_Part", Stream, Component, Meter, NodeBalance)
_KEYS = ("streams", "components", "periods", "opens_with_stocks", "named_outside", "meters", "balances")


def plant_record(system: System, plant: Plant) -> dict[str, object]:
    """The keys `streams` and `plant`, as far as they are needed."""
    present = set(system.equations)
    plant = replace(
        plant,
        meters=tuple(meter for meter in plant.meters if meter.name in present),
        balances=tuple(balance for balance in plant.balances if balance.name in present),
    )
    record: dict[str, object] = {}
    if not plant.periods and plant.flows == plant.streams:
        ends = [[stream.start, stream.end] for stream in plant.streams]
        record["streams"] = ends
        if plant == _plant_of_ends(system, ends):
            return record
    whole = {
        "streams": list(map(_fields, plant.streams)),
        "components": list(map(_fields, plant.components)),
        "periods": list(plant.periods),
        "opens_with_stocks": plant.opens_with_stocks,
        "named_outside": list(plant.named_outside),
        "meters": list(map(_fields, plant.meters)),
        "balances": list(map(_fields, plant.balances)),
    }
    return record | {"plant": {key: value for key, value in whole.items() if value}}


def plant_in(system: System, record: dict[str, object]) -> Plant | None:
    """The plant that the record of `system` describes, if any."""
    ends = record.get("streams", [])
    if not isinstance(ends, list) or len(ends) > system.shape[1] or not all(map(_are_ends, ends)):
        raise InputError(f"streams: expected two different ends for each unknown, got {reprlib.repr(ends)}.")
    if "plant" not in record:
        return _plant_of_ends(system, ends) if ends else None
    plant = _plant(record["plant"])
    _check_against(system, plant)
    return plant


def _fields(part: _Part) -> dict[str, object]:
    """The fields that differ from their defaults."""
    defaults = part._field_defaults
    return {key: value for key, value in part._asdict().items() if (key, value) not in defaults.items()}


def _are_ends(ends: object) -> bool:
    return isinstance(ends, list) and list(map(type, ends)) == [str, str] and ends[0] != ends[1]


def _plant_of_ends(system: System, ends: list[list[str]]) -> Plant:
    """A plant of flows only. A meter has the name of its stream, and a balance that of its node."""
    named = zip(system.variables, ends, strict=False)
    plant = Plant(tuple(Stream(name, start, end) for name, (start, end) in named))
    nodes, meters, balances = set(plant.nodes), [], []
    for name in system.equations:
        node = name if name in nodes else name.removesuffix(" balance")
        if name in plant.by_name:
            meters.append(Meter(name, name))
        elif node in nodes:
            balances.append(NodeBalance(name, node))
    return replace(plant, meters=tuple(meters), balances=tuple(balances))


def _plant(record: object) -> Plant:
    if not isinstance(record, dict) or "streams" not in record or not record.keys() <= set(_KEYS):
        got = reprlib.repr(record)
        raise InputError(
            f"plant: expected an object with streams, and perhaps {', '.join(_KEYS[1:])}, got {got}."
        )
    opens_with_stocks = record.get("opens_with_stocks", False)
    if not isinstance(opens_with_stocks, bool) or (opens_with_stocks and not record.get("periods")):
        raise InputError("plant, opens_with_stocks: expected false, or true beside a list of periods.")
    return Plant(
        _listed(record, "streams", lambda entry: _part(entry, Stream, get_args(StreamKind))),
        _listed(record, "components", lambda entry: _part(entry, Component)),
        _listed(record, "periods", _text),
        opens_with_stocks,
        _listed(record, "named_outside", _text),
        _listed(record, "meters", lambda entry: _part(entry, Meter, get_args(MeterKind))),
        _listed(record, "balances", lambda entry: _part(entry, NodeBalance)),
    )


def _listed(record: dict[str, object], key: str, read: Callable[[object], Any]) -> tuple[Any, ...]:
    entries, parts = record.get(key, []), list[object]()
    if not isinstance(entries, list):
        raise InputError(f"plant, {key}: expected a list, got {reprlib.repr(entries)}.")
    for number, entry in enumerate(entries, 1):
        try:
            parts.append(read(entry))
        except InputError as error:
            raise InputError(f"plant, {key}, entry {number}: {error}") from None
    return tuple(parts)


def _text(entry: object) -> str:
    if not isinstance(entry, str):
        raise InputError(f"expected text in quotes, got {reprlib.repr(entry)}.")
    return entry


def _part(entry: object, make: type[_Part], kinds: tuple[str, ...] = ()) -> _Part:
    """A stream, a component, a meter or a balance. Every field is text, apart from a meter's `percent`."""
    needed = set(make._fields) - set(make._field_defaults)
    if not isinstance(entry, dict) or not needed <= entry.keys() <= set(make._fields):
        raise InputError(
            f"expected an object with the keys {', '.join(make._fields)}, got {reprlib.repr(entry)}."
        )
    fields: dict[str, Any] = {key: _text(value) for key, value in entry.items() if key != "percent"}
    if "kind" in fields and fields["kind"] not in kinds:
        raise InputError(f"expected one of the kinds {', '.join(kinds)}, got {reprlib.repr(fields['kind'])}.")
    if "percent" in entry:
        if not isinstance(entry["percent"], float | Fraction) or not 0 <= entry["percent"] < 1e300:
            raise InputError(f"expected a percent of 0 or more, got {reprlib.repr(entry['percent'])}.")
        fields["percent"] = float(entry["percent"])
    return make(**fields)


def _check_against(system: System, plant: Plant) -> None:
    """A file may have been edited by hand, and the views trust the description."""
    check_cells(len(plant.streams) * len(plant.flow_periods) * (len(plant.components) + 1))
    names = tuple(unknown.name for unknown in plant.unknowns)
    if not names or names != system.variables[: len(names)]:
        raise InputError(
            f"plant: expected the variables to start with its unknowns, {reprlib.repr(names)}, got "
            f"{reprlib.repr(system.variables)}."
        )
    for stream in plant.streams:
        if stream.start == stream.end or (stream.kind != "flow" and stream.end):
            raise InputError(
                f"plant, streams, {reprlib.repr(stream.name)}: expected two different ends for a flow, or "
                f"only a start for a stock, got {reprlib.repr(stream.start)} and {reprlib.repr(stream.end)}."
            )
    known, nodes = set(names), set(plant.nodes)
    unattached = [meter.name for meter in plant.meters if meter.unknown not in known]
    unattached += [balance.name for balance in plant.balances if balance.node not in nodes]
    if unattached:
        raise InputError(
            f"plant: expected {reprlib.repr(unattached[0])} to belong to one of its streams or nodes."
        )
