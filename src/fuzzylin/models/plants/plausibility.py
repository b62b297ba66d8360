"""Readings that cannot be right whatever the other meters say, and those that show a stream to be signed.

A *signed* stream is one that may be negative. Left to the solver, each of these readings would appear as a
conflict and be blamed on some meter. Found here, it is traced to its cell: `cells` has, for each meter, the
words with which a message names that cell.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.models.plants.equations import inflows_of
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array
from fuzzylin.syntax.names import shortened
from fuzzylin.system.plant import Meter, Plant, Stream

_THREE_DEVIATIONS = math.exp(-4.5)  # the level at which a Gaussian's cut is its mean ± 3 sd
_ROUNDING = 1e-9  # a sum of shares may miss 1 by this much
_OPENING = re.compile(r"(?<![a-z])(?:opening|initial|start|beginning)(?![a-z])", re.IGNORECASE)


def signed_streams(plant: Plant, readings: FuzzyColumn, cells: Sequence[str]) -> tuple[set[str], list[str]]:
    """The streams that may be negative, and a warning for each negative reading.

    A change of stock is signed. So is a flow with a reading that is negative even at the top of its
    tolerance. A reading that is within its tolerance of 0 is the noise of a meter on a stream at rest.
    """
    signed = {stream.name for stream in plant.streams if stream.kind == "stock change"}
    highs, peaks, doubts = _plausible_ends(readings)[1], readings.corners[2], []
    # The surely negative readings come first, so that a signed stream draws no warning about noise.
    for at in sorted(np.flatnonzero(peaks < 0).tolist(), key=lambda at: highs[at] >= 0):
        meter, reads = plant.meters[at], f"{cells[at]}: the reading {peaks[at]:g}"
        if meter.kind != "amount" or meter.stream in signed:
            continue
        if highs[at] >= 0:
            doubts.append(
                f"{reads} is within its tolerance of 0, so {meter.stream!r} stays at least 0. If it can be "
                "negative, give it the kind 'stock change', or add a stream that runs the other way."
            )
        elif plant.by_name[meter.stream].kind == "stock":
            raise InputError(
                f"{cells[at]}: expected a stock of 0 or more, got {peaks[at]:g}. For a fall in the stock, "
                "write the kind 'stock change'."
            )
        else:
            signed.add(meter.stream)
            doubts.append(
                f"{reads} is negative, so {meter.stream!r} is read as a stream that may run either way; the "
                "others are at least 0. Give it the kind 'stock change' if it is one, or swap its ends."
            )
    return signed, doubts


def double_stock_doubts(plant: Plant, places: Mapping[str, str]) -> list[str]:
    """Warnings about two rows that may describe one stock, which the node's balance would count twice."""
    firsts, doubts = dict[str, Stream](), []
    for held in (stream for stream in plant.streams if stream.kind != "flow"):
        first = firsts.setdefault(held.start, held)
        if first.kind != held.kind:
            advice = "If one is only the change of the other, delete it."
        elif first != held and bool(_OPENING.search(first.name)) != bool(_OPENING.search(held.name)):
            advice = (
                "For one stock at two times, give both rows one name, and add a column period that says "
                "start in the first and 1 in all other rows."
            )
        else:
            continue
        doubts.append(
            f"{places[held.name]}: {first.name!r} and {held.name!r} are read as two separate stocks of "
            f"{held.start!r}, whose changes add up. {advice}"
        )
    return doubts


def check_ratios(plant: Plant, readings: FuzzyColumn, cells: Sequence[str], signed: set[str]) -> None:
    """Refuse an assay or a share that has no meaning, or that no plant could show."""
    units, inflows = {component.name: component.unit for component in plant.components}, inflows_of(plant)
    holders = {stream.start for stream in plant.streams if stream.kind != "flow"}
    for meter, low, high, cell in zip(plant.meters, *readings.corners[1:3].tolist(), cells, strict=True):
        stream, fault = plant.by_name[meter.stream], ""
        if meter.kind == "assay":
            fault = _assay_fault(meter, units[meter.component], low, high, signed)
        elif meter.kind == "share" and stream.kind == "stock":
            fault = "expected no share for a stock. A share is a part of what flows into a node."
        elif meter.kind == "share":
            fault = _share_fault(stream.start, inflows[stream.start], signed)
            if not fault and high < 0 and stream.name not in signed:
                fault = f"expected a share of 0 or more, got {high:g}."
            elif not fault and low > 1 and stream.start not in holders:
                fault = (
                    f"expected a share from 0 to 1, got {low:g}, which is {100 * low:g}%. Write a percentage "
                    "with its sign, as in 30%, or head the column 'share %'."
                )
        if fault:
            raise InputError(f"{cell}: {fault}")
    _check_sums_of_shares(plant, readings, cells, signed)


def _assay_fault(meter: Meter, unit: str, low: float, high: float, signed: set[str]) -> str:
    if meter.stream in signed:
        return (
            f"expected no assay for {meter.stream!r}, whose amount may be negative. Give the stock itself "
            "with its assay, or a stream for each direction."
        )
    if high < 0:
        return f"expected an assay of 0 or more, got {high:g}."
    if unit == "%" and low > 100:
        return f"expected an assay of at most 100 %, got {low:g}. Check the cell, and the unit in the header."
    return ""


def _share_fault(node: str, inflows: list[str], signed: set[str]) -> str:
    meaning = "A share is the stream over all that enters the node that it leaves."
    if not inflows:
        got = f"nothing enters {node!r}" if node else "this stream comes from outside"
        return f"expected no share, because {got}. {meaning}"
    if name := next((name for name in inflows if name in signed), None):
        return f"expected no share, because {name!r} enters {node!r} and may be negative. {meaning}"
    return ""


def _check_sums_of_shares(
    plant: Plant, readings: FuzzyColumn, cells: Sequence[str], signed: set[str]
) -> None:
    """Refuse shares that cannot sum to 1. Those of all the ways out of a node must, unless it has a stock."""
    (lows, highs), unchecked = _plausible_ends(readings), {*plant.outside, *(s.start for s in plant.stocks)}
    ways_out = Counter(stream.start for stream in plant.streams)
    groups: defaultdict[tuple[str, str], dict[str, int]] = defaultdict(dict)
    for at, meter in enumerate(plant.meters):
        if meter.kind == "share" and (node := plant.by_name[meter.stream].start) not in unchecked:
            groups[node, meter.period].setdefault(meter.stream, at)
    for (node, period), shares in groups.items():
        least, most = lows[list(shares.values())].sum(), highs[list(shares.values())].sum()
        # The shares that are read may exceed 1 if another way out of the node can be negative.
        may_be_offset = any(plant.by_name[name].start == node for name in signed.difference(shares))
        if least > 1 + _ROUNDING and not may_be_offset:
            got, advice = f"at least {least:.4g}", "Check these cells."
        elif most < 1 - _ROUNDING and len(shares) == ways_out[node]:
            got, advice = f"at most {most:.4g}", "Check these cells, or add the stream that takes the rest."
        else:
            continue
        places = shortened([cells[at] for at in shares.values()], 6, "; ")
        when = f" in {period}" if period else ""
        raise InputError(
            f"{places}: expected the shares that leave {node!r}{when} to sum to 1, "
            f"got {got} within their tolerances. {advice}"
        )


def _plausible_ends(readings: FuzzyColumn) -> tuple[Array, Array]:
    """The ends of each support. A Gaussian has no ends, so it counts to three standard deviations."""
    lows, highs = readings.cut(0)
    if readings.gaussians.size:
        near_lows, near_highs = readings.cut(_THREE_DEVIATIONS)
        is_gaussian = readings.is_gaussian
        return np.where(is_gaussian, near_lows, lows), np.where(is_gaussian, near_highs, highs)
    return lows, highs
