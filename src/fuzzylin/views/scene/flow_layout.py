"""Where the nodes and the bands of a Sankey diagram go.

This is the layered drawing of Sugiyama, Tagawa and Toda ("Methods for visual understanding of hierarchical
system structures"), in its usual steps:

1. Give each node an even column, beyond the nodes that feed it. A stream that closes a loop runs backward.
2. Give each stream a slot in every column that it crosses. One of them is high enough for its label, so no
   label covers another.
3. Order the slots of each column so that few bands cross.
4. Place the slots, in that order, so that the bands are as straight as they can be.

Lengths are in points, and y runs down. A diagram that runs from top to bottom is the same one, turned.
"""

from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np
from scipy.optimize import isotonic_regression

from fuzzylin.numbers.scalars import Array

_GAP = 7.0  # between two slots of a column
_STEP = 50.0  # a step in a band is as bad as a detour of this length
_ROUNDS = 12


@dataclass(eq=False)
class Slot:
    """A node, if it has a `name`, or else a place that a band passes through.

    `bar` is the thickness of the node or the band, and `y` its middle. `height` adds the text above it.
    """

    column: int
    height: float
    name: str | None = None
    y: float = 0.0
    bar: float = 0.0
    links: tuple[list["Link"], list["Link"]] = field(default_factory=lambda: ([], []))  # left, right


@dataclass(eq=False)
class Link:
    """A band between neighbouring columns. `shifts` are its ends' offsets from their slots' middles."""

    ends: tuple[Slot, Slot]
    width: float
    shifts: list[float] = field(default_factory=lambda: [0.0, 0.0])


@dataclass(frozen=True)
class Band:
    """A stream from left to right; a recycle `is_backward`. Its label goes above the slot `labelled`."""

    links: list[Link]
    labelled: Slot
    is_backward: bool


def laid_out(
    streams: Sequence[tuple[str, str]],
    widths: Sequence[float],
    labels: Sequence[float],
    title: Callable[[str], float],
) -> tuple[list[Slot], list[Band]]:
    """The slots and a band per stream. `labels` and `title` are the heights of their texts."""
    columns = _node_columns(streams)
    nodes = {name: Slot(column, 0, name) for name, column in columns.items()}
    slots, bands = list(nodes.values()), []
    for (start, end), width, label in zip(streams, widths, labels, strict=True):
        # A stream with an open end has just the slot beside its node.
        first = columns[start] if start else columns[end] - 2
        last = columns[end] if end else first + 2
        left, right = sorted((first, last))
        between = [Slot(column, width) for column in range(left + 1, right)]
        labelled = between[len(between) // 4 * 2]
        labelled.height += label
        ends = [nodes.get(name) for name in ((start, end) if first < last else (end, start))]
        links = [Link(pair, width) for pair in pairwise(filter(None, [ends[0], *between, ends[1]]))]
        for link in links:
            link.ends[0].links[1].append(link)
            link.ends[1].links[0].append(link)
        slots += between
        for slot in between:
            slot.bar = width
        bands.append(Band(links, labelled, first > last))
    for name, node in nodes.items():
        node.bar = max(sum(link.width for link in side) for side in node.links)
        node.height = node.bar + title(name)
    layers: defaultdict[int, list[Slot]] = defaultdict(list)
    for slot in slots:
        layers[slot.column].append(slot)
    ordered = [layers[column] for column in sorted(layers)]
    _reduce_crossings(ordered)
    _align(ordered)
    _straighten(ordered, bands)
    for slot in slots:
        _stack_ends(slot)
    return slots, bands


def _node_columns(streams: Sequence[tuple[str, str]]) -> dict[str, int]:
    """The column of each node: the length of the longest path to it, once the loops are broken.

    The streams are added in the order in which the material meets them. `reach` has the nodes that can be
    reached from each node so far, and a stream that would close a loop is added in reverse.
    """
    steps = _search_order(streams)
    before: dict[str, list[str]] = {name: [] for name in steps}
    after: dict[str, list[str]] = {name: [] for name in steps}
    reach = {name: {name} for name in steps}
    for start, end in sorted((ends for ends in streams if all(ends)), key=lambda ends: steps[ends[0]]):
        start, end = (end, start) if start in reach[end] else (start, end)
        before[end].append(start)
        after[start].append(end)
        for own in reach.values():
            if start in own:
                own |= reach[end]
    finished = sorted(steps, key=lambda name: len(reach[name]))
    columns: dict[str, int] = {}
    for name in reversed(finished):
        columns[name] = max((columns[other] + 2 for other in before[name]), default=2)
    for name in finished:  # a node with more ways out than in shortens its bands by moving right
        if len(after[name]) > len(before[name]):
            columns[name] = min(columns[other] for other in after[name]) - 2
    return columns


def _search_order(streams: Sequence[tuple[str, str]]) -> dict[str, int]:
    """The order in which a breadth-first search meets the nodes, from the table's first feed on."""
    fed, steps = {end for _, end in streams}, dict[str, int]()
    feeds = [start or end for start, end in streams if not start or start not in fed]
    for root in [*feeds, *(name for ends in streams for name in ends)]:
        waiting = [root]
        for name in waiting:
            if name and name not in steps:
                steps[name] = len(steps)
                waiting += [end for start, end in streams if start == name]
    return steps


def _reduce_crossings(layers: list[list[Slot]]) -> None:
    """Sort each layer by its neighbours' mean place, back and forth. Keep the order that crosses least."""
    best, least = [list(layer) for layer in layers], np.inf
    places: dict[Hashable, float] = {slot: at for layer in layers for at, slot in enumerate(layer)}
    for turn in range(2 * _ROUNDS):
        side = turn % 2
        for layer in layers[:: 1 - 2 * side]:
            linked = [slot for slot in layer if slot.links[side]]
            linked.sort(key=lambda slot: np.mean([places[link.ends[side]] for link in slot.links[side]]))
            moved = iter(linked)
            layer[:] = [next(moved) if slot.links[side] else slot for slot in layer]
            places |= {slot: at for at, slot in enumerate(layer)}
        for layer in layers:
            _swap_neighbours(layer, places)
        if (count := sum(_crossings(layer, places) for layer in layers)) < least:
            best, least = [list(layer) for layer in layers], count
    layers[:] = best


def _swap_neighbours(layer: list[Slot], places: dict[Hashable, float]) -> None:
    """Swap two neighbouring slots wherever that removes more crossings than it adds."""
    for at in [*range(len(layer) - 1), *reversed(range(len(layer) - 1))]:
        upper, lower = layer[at : at + 2]
        gain = sum(
            np.sign(places[one.ends[side]] - places[other.ends[side]])
            for side in (0, 1)
            for one in upper.links[side]
            for other in lower.links[side]
        )
        if gain > 0:
            layer[at : at + 2], places[lower], places[upper] = (lower, upper), at, at + 1


def _crossings(layer: list[Slot], places: dict[Hashable, float]) -> int:
    """How many pairs of links cross between this layer and the next."""
    ends = np.array([[places[end] for end in link.ends] for slot in layer for link in slot.links[1]]).reshape(
        -1, 2
    )
    return int(((ends[:, None, 0] < ends[:, 0]) & (ends[:, None, 1] > ends[:, 1])).sum())


def _align(layers: list[list[Slot]]) -> None:
    """Pull each slot toward those that it is linked to, again and again. A wide band pulls harder."""
    for layer in layers:
        _place_layer(layer, [0.0] * len(layer), [1.0] * len(layer))
    for turn in range(6 * _ROUNDS):
        for layer in layers[:: 1 - 2 * (turn % 2)]:
            wanted, weights = [], []
            for slot in layer:
                _stack_ends(slot)
                pulls = [
                    (link.ends[side].y + link.shifts[side] - link.shifts[1 - side], link.width + 4)
                    for side in (0, 1)
                    for link in slot.links[side]
                ]
                weights.append(sum(weight for _, weight in pulls))
                wanted.append(sum(y * weight for y, weight in pulls) / weights[-1])
            _place_layer(layer, wanted, weights)


def _straighten(layers: list[list[Slot]], bands: list[Band]) -> None:
    """Move each band onto as few lines as there is room for, so that it does not zigzag."""
    above = {lower: upper for layer in layers for upper, lower in pairwise(layer)}
    below = {upper: lower for lower, upper in above.items()}

    def fits(slot: Slot, y: float) -> bool:
        upper, lower, foot = above.get(slot), below.get(slot), y + slot.bar / 2
        is_under = upper is None or foot - slot.height - _GAP >= upper.y + upper.bar / 2 - 1e-6
        return is_under and (lower is None or foot + _GAP <= lower.y + lower.bar / 2 - lower.height + 1e-6)

    for band in 3 * sorted(bands, key=lambda band: -len(band.links)):
        slots = [link.ends[1] for link in band.links[:-1]]
        lines = np.unique([slot.y for slot in slots])
        blocked = np.array([[0 if y == slot.y or fits(slot, y) else np.inf for y in lines] for slot in slots])
        for slot, y in zip(slots, _straightest(lines, blocked), strict=True):
            slot.y = y


def _straightest(lines: Array, blocked: Array) -> list[float]:
    """The y of each slot of a band, with the fewest and the shortest steps, by dynamic programming.

    `blocked` has a row for each slot: 0 for each of `lines` on which it fits, and ∞ for the others.
    """
    if not len(blocked):
        return []
    steps = abs(lines - lines[:, None]) + _STEP * (lines != lines[:, None])
    costs = [blocked[0]]
    for row in blocked[1:]:
        costs.append(row + (costs[-1] + steps).min(axis=1))
    path = [costs.pop().argmin()]
    while costs:
        path.append((costs.pop() + steps[path[-1]]).argmin())
    return [float(lines[line]) for line in reversed(path)]


def _place_layer(layer: list[Slot], wanted: list[float], weights: list[float]) -> None:
    """Put the slots as near to the `wanted` places as their order and their gaps allow, by least squares.

    Once the room that the slots above it need is taken off each place, the only constraint left is that
    the places rise. That is an isotonic regression.
    """
    offsets = np.cumsum([slot.height + _GAP for slot in layer]) - [slot.bar / 2 for slot in layer]
    for slot, y in zip(
        layer, isotonic_regression(wanted - offsets, weights=weights).x + offsets, strict=True
    ):
        slot.y = float(y)


def _stack_ends(slot: Slot) -> None:
    """Stack the links on each side of a slot in the order of their far ends, so that they do not cross."""
    for side, links in enumerate(slot.links):
        top = -sum(link.width for link in links) / 2
        for link in sorted(links, key=lambda link: link.ends[side].y):
            link.shifts[1 - side], top = top + link.width / 2, top + link.width
