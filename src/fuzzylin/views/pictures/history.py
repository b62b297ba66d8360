"""The history of a plant: each stream and stock over its periods, as a fan of cuts with its readings."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.lines import Line2D

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.diagnosis.summary import DEVIATIONS, lowest_level, undetermined
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.syntax.names import positions
from fuzzylin.syntax.output.display import printable
from fuzzylin.system.model import columns_of
from fuzzylin.system.plant import Plant, Stream, qualified
from fuzzylin.views.pictures.drawing import captions, ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, Key, dress
from fuzzylin.views.pictures.drawing.lettering import short_name, write
from fuzzylin.views.scene.plant_scene import PlantScene, checked_component, plant_scene
from fuzzylin.views.scene.scene import framed
from fuzzylin.views.scene.short_names import distinct_short_names, wrapped

_USUAL_PANELS, _MOST_PANELS = 24, 60
_PANEL = 3.0, 1.9  # inches
_MOST_TICKS = 40
_PALER = 0.35
_READING: dict[str, Any] = {"marker": "o", "markersize": 3, "color": INK, "markerfacecolor": "white"}
_SUSPECT: dict[str, Any] = {"marker": "X", "markersize": 7, "color": ink.DISTINCT[5]}


class _Series(NamedTuple):
    """One stream at the positions `at` along the time axis. `ends` has the shape (levels, periods, 2)."""

    at: Array
    ends: Array
    best: Array


def draw(
    canvas: Canvas, X: FuzzySet, levels: Sequence[Scalar] | None, variables: object, component: object
) -> None:
    """A panel for each of the streams `variables`, or for the amount of one `component` in each."""
    scene = plant_scene(X)
    plant, solution = scene.plant, scene.solution
    carried, streams = checked_component(plant, component), _chosen_streams(plant, variables)
    periods = list(plant.flow_periods)
    if any(stream.kind == "stock" for stream in streams):
        periods.insert(0, plant.opening)
    places = dict(zip(periods, _positions(periods), strict=True))
    shown = _shown_levels(solution, levels)
    series = _series(solution, streams, carried, places, shown)

    across = min(len(streams), 2 if len(streams) == 4 else 3)
    down = math.ceil(len(streams) / across)
    size = (_PANEL[0] * across + 1.4, _PANEL[1] * down + 0.6) if len(streams) > 1 else (7.2, 4.0)
    panels = canvas.grid([divmod(at, across) for at in range(len(streams))], size)
    colours, titles = ink.level_colours(solution.height), distinct_short_names(plant.by_name, 56)
    has_readings = has_suspects = False
    for ax, stream, own in zip(panels, streams, series, strict=True):
        readings = _readings(scene, stream, carried, places)
        _panel(ax, own, readings, places, shown, colours)
        kind = f" ({stream.kind})" if stream.kind != "flow" and stream.kind not in stream.name else ""
        write(ax.set_title("", loc="left"), wrapped(titles[stream.name] + kind, 32), fontsize="medium")
        has_readings |= any(not is_suspect for _, _, is_suspect in readings)
        has_suspects |= any(is_suspect for _, _, is_suspect in readings)

    key: Key = [(Line2D([], [], color="black", linewidth=1.2), "best value")] if shown else []
    if has_readings:
        key.append((Line2D([], [], linestyle="none", **_READING), "reading"))
    if has_suspects:
        key.append((Line2D([], [], linestyle="none", **_SUSPECT), "suspect"))
    canvas.key(key + ink.level_key(colours, shown, _PALER))
    canvas.note(*_notes(scene, carried, len(streams) if variables is None else None, series, shown, levels))


def _chosen_streams(plant: Plant, variables: object) -> list[Stream]:
    if variables is None:
        return list(plant.streams[:_USUAL_PANELS])
    places = {stream.name: at for at, stream in enumerate(plant.streams)}
    chosen = list(dict.fromkeys(positions(variables, places, "stream").tolist()))
    if not 0 < len(chosen) <= _MOST_PANELS:
        raise InputError(f"variables: expected 1 to {_MOST_PANELS} streams, got {len(chosen)}.")
    return [plant.streams[at] for at in chosen]


def _positions(periods: Sequence[str]) -> list[float]:
    """Years are placed by their numbers, so that a gap shows. Other periods are evenly spaced."""
    years = [float(period) for period in periods if period.isdecimal() and len(period) <= 4]
    if len(years) < max(len(periods) - 1, 2):
        return list(map(float, range(len(periods))))
    if len(years) < len(periods):  # The opening of the stocks has no year, so it goes one step earlier.
        years.insert(0, 2 * years[0] - years[1])
    return years


def _shown_levels(solution: FuzzySet, levels: Sequence[Scalar] | None) -> list[Scalar]:
    """The cut at the height is left out by default, since the line of best values stands for it."""
    if solution.is_empty:
        return []
    if levels is not None:
        return [level for level in levels if level <= solution.height]
    lowest = min(lowest_level(solution.system), solution.height)
    return [lowest, *(level for level in captions.round_levels(solution.height)[:-1] if level > lowest)]


def _series(
    solution: FuzzySet,
    streams: Sequence[Stream],
    component: str,
    places: dict[str, float],
    levels: list[Scalar],
) -> list[_Series]:
    """The cuts and the best values of each stream. A value that the readings do not determine is NaN."""
    columns = columns_of(solution.system)
    present = [
        {
            name: at
            for period, at in places.items()
            if (name := qualified(stream.name, component, period)) in columns
        }
        for stream in streams
    ]
    names = [name for own in present for name in own]
    ends, best = np.zeros((0, len(names), 2)), np.full(len(names), np.nan)
    if solution.best is not None:
        ends = solution.ranges(levels, variables=names).astype(float) if levels else ends
        best = solution.best[[columns[name] for name in names]].astype(float)
        best[np.isin(names, undetermined(solution))] = np.nan
    splits = np.cumsum([len(own) for own in present])[:-1]
    parts = zip(present, np.split(ends, splits, axis=1), np.split(best, splits), strict=True)
    return [_Series(np.array(list(own.values())), cuts, values) for own, cuts, values in parts]


def _readings(
    scene: PlantScene, stream: Stream, component: str, places: dict[str, float]
) -> list[tuple[float, float, bool]]:
    """For each reading of a stream's amount: its position, its value, and whether it is a suspect."""
    cores = scene.asked.system.b.corners[1:3]
    return [
        (places[meter.period], float(cores[0, row] + cores[1, row]) / 2, meter.name in scene.suspects)
        for row, meter in scene.meters.items()
        if (meter.stream, meter.kind, meter.component) == (stream.name, "amount", component)
        and np.isfinite(cores[:, row].astype(float)).all()
    ]


def _panel(
    ax: Axes,
    series: _Series,
    readings: list[tuple[float, float, bool]],
    places: dict[str, float],
    levels: Sequence[Scalar],
    colours: ScalarMappable,
) -> None:
    values = np.concatenate([series.ends.ravel(), series.best, [value for _, value, _ in readings]])
    seen = values[np.isfinite(values)] if np.isfinite(values).any() else np.zeros(1)
    is_open = [bool(np.isinf(series.ends[:, :, side]).any()) for side in (0, 1)]
    low, high = framed(seen.min(), seen.max(), abs(seen).max() or 1.0, is_open)
    times = np.array(list(places.values()))
    margin = max(0.03 * np.ptp(times), 0.3)
    dress(ax, ["", ""], np.array([[times[0] - margin, times[-1] + margin], [low, high]]), 5)
    _name_periods(ax, places)
    at, ends, best = series
    if len(at) == 1:  # a single period has no width of its own
        at, ends, best = at + np.array([-0.2, 0.2]), ends.repeat(2, axis=1), best.repeat(2)
    for level, cut in zip(levels, ends.clip(2 * low - high, 2 * high - low), strict=True):
        ax.fill_between(at, *cut.T, facecolor=ink.colour_at(colours, level, _PALER), linewidth=0)
    ax.plot(at, best, color="black", linewidth=1.2)
    for is_suspect, style in ((False, _READING), (True, _SUSPECT)):
        if points := [(time, value) for time, value, doubted in readings if doubted == is_suspect]:
            ax.plot(*np.array(points).T, linestyle="none", markeredgewidth=0.7, zorder=3, **style)


def _name_periods(ax: Axes, places: dict[str, float]) -> None:
    """Label as many periods as fit, at a round step. Years start at a multiple of that step."""
    periods = list(places)
    room = max(30 // (max(map(len, periods)) + 2), 2)
    step = next(s * 10**k for k in range(9) for s in (1, 2, 5) if s * 10**k * room >= len(periods))
    first = next(
        (at for at, name in enumerate(periods[:step]) if name.isdecimal() and int(name) % step == 0), 0
    )
    ax.set_xticks([places[name] for name in periods[first::step]])
    if len(periods) <= _MOST_TICKS:
        ax.set_xticks(list(places.values()), minor=True)
    ax.set_xticklabels(map(short_name, periods[first::step]), parse_math=False)
    for label in ax.get_xticklabels():
        write(label, label.get_text())


def _notes(
    scene: PlantScene,
    component: str,
    count: int | None,
    series: Sequence[_Series],
    shown: Sequence[Scalar],
    asked: Sequence[Scalar] | None,
) -> list[str]:
    """The sentences above the picture. `count` streams are drawn; it is None if the user chose them."""
    total, lowest = len(scene.plant.streams), lowest_level(scene.solution.system)
    missing = ", ".join(ink.level_label(level) for level in asked or () if level not in shown)
    has_gaps = any(np.isnan(own.best).any() for own in series)
    is_unbounded = any(np.isinf(own.ends).any() for own in series)
    return [
        f"Amounts of {printable(component)}." if component else "",
        *scene.notes,
        f"The first {count} of {total:,} streams." if count is not None and count < total else "",
        "A stock is the amount at the end of its period." if scene.plant.stocks else "",
        f"The widest cut is that within {DEVIATIONS} sd." if lowest != 0 and lowest in shown[:1] else "",
        "A fan that runs off its frame is unbounded." if is_unbounded else "",
        "Where the line is missing, the readings do not determine the value." if shown and has_gaps else "",
        f"The cut is empty at α = {missing}." if missing and not scene.solution.is_empty else "",
    ]
