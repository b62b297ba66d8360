"""What a Sankey diagram says of each stream: its ends, its width, its colour and its label."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fuzzylin.models.plants.metals import RatioEstimate, assays, recoveries
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.diagnosis.summary import DEVIATIONS, deviations_apart, lowest_level, undetermined
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.output.display import displayed, printable
from fuzzylin.system.model import columns_of
from fuzzylin.system.plant import Meter, Plant, Stream, qualified
from fuzzylin.views.prose.markup import shortened
from fuzzylin.views.scene.plant_scene import PlantScene

_MOST_COMPONENTS = 3  # in the labels of one diagram

BandRole: TypeAlias = Literal["measured", "not measured", "stock", "suspect"]


class LabelledStream(NamedTuple):
    """A band from `ends[0]` to `ends[1]`. `lines` go under its name, and `mark` after it.

    The band of a stock is its change in the period, so that the bands of its node balance.
    """

    name: str
    ends: tuple[str, str]
    size: float
    role: BandRole
    mark: str
    lines: list[str]


def labelled_streams(
    scene: PlantScene, level: Scalar, component: str, period: str
) -> tuple[list[LabelledStream], list[str]]:
    """Each stream in one period, with its ranges at `level`, and what to tell the reader."""
    X, plant = scene.solution, scene.plant
    meters: dict[str, dict[int, Meter]] = {stream.name: {} for stream in plant.streams}
    for row, meter in scene.meters.items():
        if meter.period == period and meter.stream in meters:
            meters[meter.stream][row] = meter
    notes = [_subject(plant, "" if X.best is None else component, period), *scene.notes]
    if X.best is None:
        values = [_as_read(scene, meters[stream.name], component) for stream in plant.streams]
    else:
        level = min(level, X.height)
        values = _as_solved(X, plant, level, component, period)
        notes.append(_legend(X, level))
    streams = []
    for stream, (value, lines) in zip(plant.streams, values, strict=True):
        own = meters[stream.name].values()
        doubted = [_called(meter) for meter in own if meter.name in scene.suspects]
        role: BandRole = "measured" if any(m.component == component for m in own) else "not measured"
        role = "suspect" if doubted else role if stream.kind == "flow" else "stock"
        mark = f"({' '.join([*filter(None, doubted), 'suspect'])})" if doubted else ""
        ends = ("", stream.start) if value < 0 and stream.kind != "flow" else (stream.start, stream.end)
        streams.append(LabelledStream(stream.name, ends, abs(value), role, mark, lines))
    return streams, notes


def _called(meter: Meter) -> str:
    """What tells a meter from the others on its stream: a second meter's name, or what it measures."""
    suffix = "share" if meter.kind == "share" else meter.component
    is_first = meter.name == qualified(meter.stream, suffix, meter.period)
    return shortened(printable(suffix if is_first else meter.name), 16)


def _subject(plant: Plant, component: str, period: str) -> str:
    what, when = f"Flows of {printable(component)}" if component else "Flows", printable(period)
    subject = f"{what}." if component else ""
    if period:
        subject = f"{what} in {when}."
    if not component and len(plant.components) > _MOST_COMPONENTS:
        subject += f" The assays are those of the first {_MOST_COMPONENTS} components."
    return subject.strip()


def _legend(X: FuzzySet, level: Scalar) -> str:
    is_gaussian = level == lowest_level(X.system) != 0
    within = f"within {DEVIATIONS} sd" if is_gaussian else f"at level {displayed(float(level), 3)}"
    agreement = f"The height is {displayed(float(X.height), 3)}."
    if apart := deviations_apart(X):
        agreement = f"The worst reading is missed by {displayed(apart, 3)} sd."
    return f"Best values, [ranges {within}]. {agreement}"


def _as_read(scene: PlantScene, meters: dict[int, Meter], component: str) -> tuple[float, list[str]]:
    """The width and the lines of a stream when there is no solution to show."""
    units = {own.name: own.unit for own in scene.plant.components}
    cores = scene.asked.system.b.corners[1:3]
    value, lines = 0.0, []
    for row, meter in meters.items():
        reading = next((end for end in cores[:, row].astype(float).tolist() if np.isfinite(end)), 0.0)
        if meter.kind == "amount" and not meter.component:
            value = 0.0 if scene.plant.by_name[meter.stream].kind == "stock" else reading
            lines.append(f"reads {_rounded(reading)}")
        elif meter.kind == "assay" and component in ("", meter.component):
            lines.append(printable(f"{meter.component} reads {_rounded(reading)} {units[meter.component]}"))
    return value, lines or ["unknown"]


def _as_solved(
    X: FuzzySet, plant: Plant, level: Scalar, component: str, period: str
) -> list[tuple[float, list[str]]]:
    """The width and the lines of each stream: its amount, then its assays and its recoveries."""
    assert X.best is not None
    columns, free = columns_of(X.system), set(undetermined(X))
    names = [qualified(stream.name, component, period) for stream in plant.streams]
    ranges = X.ranges([level], variables=names)[0].astype(float)
    found = []
    for stream, name, ends in zip(plant.streams, names, ranges, strict=True):
        value = float(X.best[columns[name]])
        lines = [_with_range(value, ends, name in free)]
        if stream.kind == "stock":
            value, change = _change_of_stock(X, plant, stream, level, component, period, free)
            lines = [f"holds {lines[0]}", f"change {change}"]
        found.append((value, lines))
    listed = [own for own in plant.components if component in ("", own.name)][:_MOST_COMPONENTS]
    for own in listed:
        grades, shares = (
            question(X, [level], component=own.name, period=period).get(own.name, {})
            for question in (assays, recoveries)
        )
        title = shortened(printable(own.name), 12)
        for stream, (_, lines) in zip(plant.streams, found, strict=True):
            whole, is_free = (
                qualified(stream.name, "", period),
                qualified(stream.name, own.name, period) in free,
            )
            if text := _ratio_text(grades.get(whole), 1, is_free):
                lines.append(f"{title} {text} {own.unit}")
            if text := _ratio_text(shares.get(whole), 100, is_free):
                lines.append(f"{title} recovery {text} %")
    return found


def _change_of_stock(
    X: FuzzySet, plant: Plant, stock: Stream, level: Scalar, component: str, period: str, free: set[str]
) -> tuple[float, str]:
    """The growth of a stock in a period, and its text."""
    assert X.best is not None
    previous = (plant.opening, *plant.flow_periods)[plant.flow_periods.index(period)]
    names = [qualified(stock.name, component, when) for when in (period, previous)]
    difference = np.zeros(X.shape[1], dtype=int)
    difference[[columns_of(X.system)[name] for name in names]] = 1, -1
    growth, ends = float(difference @ X.best), np.array(X.marginal(difference).cut(level), dtype=float)
    text = _with_range(growth, ends, bool(free.intersection(names) and np.isinf(ends).any()))
    return growth, f"+{text}" if growth > 0 and text[0] != "?" else text


def _ratio_text(ratio: RatioEstimate | None, factor: int, is_free: bool) -> str:
    """Nothing, if nothing can flow. A ratio of undetermined amounts is undetermined if it may be 0."""
    if ratio is None or np.isnan(ends := factor * ratio.ranges[0].astype(float)).any():
        return ""
    return _with_range(
        factor * float(ratio.best or 0), ends, ratio.best is None or (is_free and ends[0] <= 0)
    )


def _with_range(best: float, ends: Array, is_undetermined: bool) -> str:
    """`best [low, high]`, with enough digits to tell the ends apart."""
    low, high = ends.tolist()
    digits = 3
    if 0 < high - low < np.inf:
        digits = int(np.clip(np.log10(max(abs(low), abs(high)) / (high - low)) + 2.5, 3, 8))
    shown = [_rounded(value, digits) for value in (best, low, high)]
    if shown[1] == shown[2]:
        return shown[1]
    return f"{'?' if is_undetermined else shown[0]} [{shown[1]}, {shown[2]}]"


def _rounded(value: float, digits: int = 3) -> str:
    """Whole units are kept, since 1010 for 1014.7 would pass for four digits."""
    if np.isinf(value):
        return "∞" if value > 0 else "−∞"
    return displayed(float(f"{value:.{max(digits, len(f'{abs(value):.0f}'))}g}"), 8)
