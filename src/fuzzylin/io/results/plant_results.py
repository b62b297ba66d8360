"""A reconciliation as the sheets of a workbook, and as the keys that a plant adds to a JSON result."""

from collections.abc import Sequence
from typing import TypeAlias, TypedDict, TypeVar

from fuzzylin.io.results.reconciliation import Entry, Imbalance, Reconciliation
from fuzzylin.io.results.tables import Cell, ResultTable
from fuzzylin.models.plants import metals
from fuzzylin.models.plants.metals import RatioEstimate
from fuzzylin.numbers.scalars import Scalar
from fuzzylin.solution.diagnosis.summary import lowest_level
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.system.plant import Plant

_VALUES = ("reading", "reconciled", "low", "high", "adjustment", "status")
_Value = TypeVar("_Value")
_ByComponent: TypeAlias = dict[str, dict[str, _Value]]  # and then by stream


class PlantKeys(TypedDict, total=False):
    """`table` and `balances` leave out the first suspects, if there are any. A recovery is a fraction."""

    outside: Sequence[str]
    table: dict[str, object]
    table_level: Scalar
    balances: dict[str, object]
    assays: _ByComponent[list[list[Scalar] | None]]
    best_assays: _ByComponent[Scalar | None]
    recoveries: _ByComponent[list[list[Scalar] | None]]
    best_recoveries: _ByComponent[Scalar | None]


def reconciliation_sheets(found: Reconciliation) -> dict[str, ResultTable]:
    """The sheets that have any rows, by title. `low` and `high` are at the reconciliation's one level."""
    plant = found.plant
    if plant is None:
        rows = (
            [entry.place.name, *_values(entry), entry.detectable, _meters(entry)] for entry in found.unknowns
        )
        return {"Table": [["unknown", *_VALUES, "detectable error", "measurement"], *rows]}
    period = ["period"] if plant.periods else []
    units = {component.name: component.unit for component in plant.components}

    def place(entry: Entry) -> list[Cell]:
        return [entry.place.stream, *([entry.place.period] if period else [])]

    def route(entry: Entry) -> list[Cell]:
        stream = plant.by_name.get(entry.place.stream)  # added equations may bring other unknowns
        return [stream.kind, stream.start or None, stream.end or None] if stream else [None] * 3

    sheets: dict[str, ResultTable] = {
        "Streams": [
            ["stream", *period, *_VALUES, "detectable error", "meter", "kind", "from", "to"],
            *(
                [*place(one), *_values(one), one.detectable, _meters(one), *route(one)]
                for one in found.amounts
            ),
        ],
        "Assays": [
            ["stream", *period, "component", "unit", *_VALUES],
            *(
                [*place(one), name, units[name], *_values(one)]
                for name, rows in found.assays.items()
                for one in rows
            ),
        ],
        "Recoveries": [
            ["stream", *period, "component", "recovery %", "low", "high"],
            *(
                [*place(one), name, *(100 * value for value in (one.best, *one.ranges[0]))]
                for name, rows in found.recoveries.items()
                for one in rows
            ),
        ],
        "Shares": [
            ["stream", *period, "reading", "reconciled", "adjustment", "status"],
            *([*place(one), one.reading, one.best, one.adjustment, one.status] for one in found.shares),
        ],
        "Nodes": [
            ["node", "in", "out", "imbalance", "tolerance", "unmeasured"],
            *map(_node_row, found.imbalances),
        ],
    }
    return {title: sheet for title, sheet in sheets.items() if len(sheet) > 1}


def _node_row(row: Imbalance) -> list[Cell]:
    if row.unmeasured:
        return [row.name, None, None, None, None, ", ".join(row.unmeasured)]
    return [row.name, row.inflow, row.outflow, row.imbalance, row.tolerance, None]


def _values(entry: Entry) -> list[Cell]:
    return [entry.reading, entry.best, *entry.ranges[0], entry.adjustment, entry.status]


def _meters(entry: Entry) -> str | None:
    """The meters of a row. The one whose reading it shows comes first."""
    return ", ".join(one.meter for one in sorted(entry.readings, key=lambda one: not one.is_suspect)) or None


def plant_keys(X: FuzzySet, plant: Plant, levels: Sequence[Scalar]) -> PlantKeys:
    """What a plant adds to the JSON result of its solution."""
    keys: PlantKeys = {"outside": plant.outside} if plant.outside else {}
    if X.has_height:
        table = X.table(lowest_level(X.system), detectable=False)
        keys |= {"table": dict(table), "table_level": table.level, "balances": table.balances}
    if plant.components:
        assays, recoveries = metals.assays(X, levels), metals.recoveries(X, levels)
        keys |= {"assays": _ranges(assays), "best_assays": _bests(assays)}
        keys |= {"recoveries": _ranges(recoveries), "best_recoveries": _bests(recoveries)}
    return keys


def _ranges(found: _ByComponent[RatioEstimate]) -> _ByComponent[list[list[Scalar] | None]]:
    return {
        component: {
            stream: [pair if pair[0] == pair[0] else None for pair in estimate.ranges.tolist()]
            for stream, estimate in estimates.items()
        }
        for component, estimates in found.items()
    }


def _bests(found: _ByComponent[RatioEstimate]) -> _ByComponent[Scalar | None]:
    return {
        component: {stream: estimate.best for stream, estimate in estimates.items()}
        for component, estimates in found.items()
    }
