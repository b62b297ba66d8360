"""The system of a plant: a balance for each node, and an equation for each reading.

Write F for the amount of a stream in a period, and C for the amount of a component in it. Each node that is
not outside balances F, and each C, in every period t:

    Σ inflows(t) − Σ outflows(t) − Σ changes of stock(t) − Σ (stock(t) − stock(t − 1)) = 0

A reading of an amount is the equation F = b. The two other readings are ratios of unknowns:

    assay:  scale · C / F = b              share:  F / Σ inflows of the node that the stream leaves = b

With C as an unknown in place of flow × assay, the balances of the components are linear. Every amount is at
least 0, apart from those of signed streams, and a component that is assayed in percent has C ≤ F.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise
from typing import TypeAlias

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.system.matrix import Entries
from fuzzylin.system.model import System, changed, with_ratios
from fuzzylin.system.origin import Origin
from fuzzylin.system.plant import Meter, NodeBalance, Plant, qualified

NamedTerms: TypeAlias = list[tuple[str, int]]
"""A sum of unknowns, each given by its name and its coefficient."""


def plant_system(plant: Plant, readings: FuzzyColumn, signed: Collection[str]) -> System:
    """The balances, then the `readings` of the plant's meters, and then the limits C ≤ F.

    `signed` names the streams that may be negative.
    """
    columns = {unknown.name: column for column, unknown in enumerate(plant.unknowns)}
    balances, limits = dict(_balances(plant)), dict(_limits(plant, signed))
    scales = {component.name: component.scale for component in plant.components}
    numerators = [[(m.unknown, scales[m.component] if m.kind == "assay" else 1)] for m in plant.meters]
    rows = [*balances.values(), *numerators, *limits.values()]
    if not rows:
        raise InputError("expected a measured stream, or a node with a way in and a way out, got neither.")
    zeros = FuzzyColumn(np.zeros((4, len(balances))))
    at_most_zero = FuzzyColumn(np.tile([[-np.inf], [-np.inf], [0], [0]], len(limits)))
    system = System(
        _matrix(rows, columns),
        joined([zeros, readings, at_most_zero]),
        variables=[unknown.name for unknown in plant.unknowns],
        equations=[*(balance.name for balance in balances), *(meter.name for meter in plant.meters), *limits],
        bounds=np.array([(-np.inf if u.stream in signed else 0, np.inf) for u in plant.unknowns]),
    )
    inflows = inflows_of(plant)
    ratios = {
        row: _denominator(plant, meter, inflows)
        for row, meter in enumerate(plant.meters, len(balances))
        if meter.kind != "amount"
    }
    if ratios:
        system = with_ratios(system, list(ratios), _matrix(list(ratios.values()), columns))
    return changed(system, origin=Origin(plant=replace(plant, balances=tuple(balances))))


def joined(parts: Sequence[FuzzyColumn]) -> FuzzyColumn:
    """Several columns of numbers as one. Joining them two at a time would copy the first ones many times."""
    starts = accumulate(map(len, parts), initial=0)
    pairs = zip(starts, parts, strict=False)
    shaped = {start + row: number for start, part in pairs for row, number in part.shaped.items()}
    return FuzzyColumn(np.hstack([np.zeros((4, 0)), *(part.given for part in parts)]), shaped)


def inflows_of(plant: Plant) -> dict[str, list[str]]:
    """The streams that enter each node. The unnamed outside, "", has none."""
    inflows: dict[str, list[str]] = {node: [] for node in ("", *plant.nodes)}
    for stream in plant.flows:
        inflows[stream.end].append(stream.name)
    return inflows | {"": []}


def _balances(plant: Plant) -> Iterator[tuple[NodeBalance, NamedTerms]]:
    """The left side of each balance, for every period, component and node that is not outside."""
    outside = set(plant.outside)
    signs = defaultdict[str, NamedTerms](list)  # by node: its streams, with +1 for in and −1 for out
    stocks = defaultdict[str, list[str]](list)  # by node: its stocks, whose previous amounts count as in
    for stream in plant.streams:  # an outflow, a change of stock and a closing stock all have the sign −1
        signs[stream.start].append((stream.name, -1))
        signs[stream.end].append((stream.name, 1))
    for stock in plant.stocks:
        stocks[stock.start].append(stock.name)
    titles = _balance_titles([node for node in plant.nodes if node not in outside], plant.by_name)
    for previous, period in pairwise((plant.opening, *plant.flow_periods)):
        for component in ("", *(component.name for component in plant.components)):
            for node, title in titles.items():
                terms = [(qualified(name, component, period), sign) for name, sign in signs[node]]
                terms += [(qualified(name, component, previous), 1) for name in stocks[node]]
                yield NodeBalance(qualified(title, component, period), node, component, period), terms


def _balance_titles(nodes: list[str], streams: Collection[str]) -> dict[str, str]:
    """A balance has its node's name, followed by "balance" if a stream has that name too."""
    taken, titles = {*nodes, *streams}, {}
    for node in nodes:
        title = node
        while node in streams and title in taken:
            title += " balance"
        taken.add(title)
        titles[node] = title
    return titles


def _limits(plant: Plant, signed: Collection[str]) -> Iterator[tuple[str, NamedTerms]]:
    """C − F ≤ 0, for each component in percent, even a measured one: its reading may be left out."""
    in_percent = {component.name for component in plant.components if component.unit == "%"}
    for name, stream, component, period in plant.unknowns:
        if component in in_percent and stream not in signed:
            yield f"{name} limit", [(name, 1), (qualified(stream, "", period), -1)]


def _denominator(plant: Plant, meter: Meter, inflows: Mapping[str, list[str]]) -> NamedTerms:
    """What a ratio is taken of: the whole stream for an assay, and the node's inflows for a share."""
    streams = [meter.stream] if meter.kind == "assay" else inflows[plant.by_name[meter.stream].start]
    return [(qualified(stream, "", meter.period), 1) for stream in streams]


def _matrix(rows: Sequence[NamedTerms], columns: Mapping[str, int]) -> Entries:
    entries = [(row, columns[name], factor) for row, terms in enumerate(rows) for name, factor in terms]
    at_rows, at_columns, values = np.array(entries).T
    return Entries((len(rows), len(columns)), at_rows, at_columns, values.astype(float))
