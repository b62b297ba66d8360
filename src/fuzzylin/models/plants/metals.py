"""The assays and the recoveries of a solved plant.

Write F_s for the amount of stream s, and C_s for the amount of a component in it. Then

    assay of s     =  scale · C_s / F_s                   (in the table's unit)
    recovery to s  =  C_s / Σ C_i over the streams i that enter the plant      (a fraction)

where s leaves the plant. Both are ratios of linear quantities, so their ranges over a cut are exact.
They are narrower than the range of the numerator over that of the denominator, as the two move together.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.solution.protocol import FuzzySet, Levels
from fuzzylin.solution.questions.ratio_ranges import Quotients
from fuzzylin.solution.questions.ratios import ratio_ranges
from fuzzylin.system.matrix import Entries, working_matrix
from fuzzylin.system.model import columns_of
from fuzzylin.system.plant import Plant, qualified


class RatioEstimate(NamedTuple):
    """A ratio at the best point, or None if its denominator is 0 there, and a row (low, high) per level.

    A row is NaN if the cut is empty, or if the denominator is 0 all over it.
    """

    best: Scalar | None
    ranges: Array


class _PlantRatio(NamedTuple):
    """scale × one unknown, over a sum of others. It is listed under `component` and `name`."""

    component: str
    name: str
    scale: int
    numerator: str
    denominator: list[str]


def assays(
    X: FuzzySet, levels: Levels, *, component: str | None = None, period: str | None = None
) -> dict[str, dict[str, RatioEstimate]]:
    """The assay of every stream, by component and then by stream, as in ``["Cu"]["conc[2020]"]``.

    `component` and `period` choose one of each. A stream that may be negative has no assay.
    """
    plant = plant_of(X.system)
    return _estimates(X, list(_assay_ratios(plant, component, period)) if plant else [], levels)


def recoveries(
    X: FuzzySet, levels: Levels, *, component: str | None = None, period: str | None = None
) -> dict[str, dict[str, RatioEstimate]]:
    """The share of each component's inflow that leaves the plant by each outflow, listed as `assays` are."""
    plant = plant_of(X.system)
    return _estimates(X, list(_recovery_ratios(plant, component, period)) if plant else [], levels)


def _assay_ratios(plant: Plant, component: str | None, period: str | None) -> Iterator[_PlantRatio]:
    scales = {own.name: own.scale for own in plant.components if component in (None, own.name)}
    for unknown in plant.unknowns:
        if unknown.component in scales and period in (None, unknown.period):
            whole = qualified(unknown.stream, "", unknown.period)
            yield _PlantRatio(unknown.component, whole, scales[unknown.component], unknown.name, [whole])


def _recovery_ratios(plant: Plant, component: str | None, period: str | None) -> Iterator[_PlantRatio]:
    outside = {"", *plant.outside}
    feeds = [stream.name for stream in plant.flows if stream.start in outside and stream.end not in outside]
    products = [
        stream.name for stream in plant.flows if stream.end in outside and stream.start not in outside
    ]
    if not feeds:
        return
    components = [own.name for own in plant.components if component in (None, own.name)]
    periods = [own for own in plant.flow_periods if period in (None, own)]
    for name in components:
        for when in periods:
            inflow = [qualified(feed, name, when) for feed in feeds]
            for product in products:
                outflow = qualified(product, name, when)
                yield _PlantRatio(name, qualified(product, "", when), 1, outflow, inflow)


def _estimates(
    X: FuzzySet, ratios: Sequence[_PlantRatio], levels: Levels
) -> dict[str, dict[str, RatioEstimate]]:
    """Each ratio's best value and ranges. One whose denominator may be negative is left out."""
    columns, lows = columns_of(X.system), X.system.bounds[:, 0]
    ratios = [ratio for ratio in ratios if all(lows[columns[name]] >= 0 for name in ratio.denominator)]
    if not ratios:
        return {}
    shape = len(ratios), X.shape[1]
    tops = [(row, columns[ratio.numerator], ratio.scale) for row, ratio in enumerate(ratios)]
    bottoms = [(row, columns[name], 1) for row, ratio in enumerate(ratios) for name in ratio.denominator]
    numerators, denominators = (
        working_matrix(Entries(shape, rows, at, values.astype(float)), X.exact)
        for rows, at, values in (np.array(entries).T for entries in (tops, bottoms))
    )
    zeros = filled(len(ratios), 0, X.exact)
    ranges = ratio_ranges(X, Quotients(numerators, denominators, zeros, zeros), levels).swapaxes(0, 1)
    best = X.best
    bests: list[Scalar | None] = [None] * len(ratios)
    if best is not None:
        pairs = zip((numerators @ best).tolist(), (denominators @ best).tolist(), strict=True)
        bests = [top / bottom if bottom > 0 else None for top, bottom in pairs]
    found: dict[str, dict[str, RatioEstimate]] = {}
    for ratio, value, ends in zip(ratios, bests, ranges, strict=True):
        found.setdefault(ratio.component, {})[ratio.name] = RatioEstimate(value, ends)
    return found
