"""The phase plane: the path of the best solution, with the cuts of the state at some times along it."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from fuzzylin.errors import InputError
from fuzzylin.extensions.ode.arguments import derivative_name
from fuzzylin.extensions.ode.trajectories import Trajectories, bands_of, best_path, problem_behind
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.syntax.output.display import displayed
from fuzzylin.views.pictures.drawing import captions, ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, Key, dress
from fuzzylin.views.pictures.ode import shared
from fuzzylin.views.scene.scene import Scene, chosen_columns
from fuzzylin.views.scene.shapes import into_window

_USUAL_SNAPSHOTS, _MOST_SNAPSHOTS = 7, 60
_PALER = 0.25
_DOT: dict[str, Any] = ink.BEST | {"markersize": 4.5}
_GAUSSIAN_FOOT = 0.05  # of the height: the lowest cut to draw where the support is everything
_LABEL_ROOM = np.array([0.12, 0.045])  # the width and the height of a label, as shares of the panel


def draw(
    canvas: Canvas, solution: Trajectories, variables: object, levels: Sequence[Scalar] | None, times: object
) -> None:
    """Two `times` are a span, with cuts at round times within it. More are the times of the cuts."""
    state = problem_behind(solution).state_by_order
    names = [derivative_name(*derivative) for derivative in state]
    columns = chosen_columns(names, variables, 2, 2)
    if len(columns) < 2:
        raise InputError(
            "kind: the phase picture needs two functions, or a function and its derivative from an equation "
            f"of order 2 or more. Got only {names[columns[0]]}."
        )
    snapshots = _snapshots(shared.checked_moments(solution, times))
    ax = canvas.single(size=(7.2, 5))
    if solution.is_empty:
        dress(ax, [names[column] for column in columns], np.array([[0, 1], [0, 1]]))
        canvas.note(*shared.notes(solution, np.zeros(0), levels))
        return
    axes = [(solution.variables.index(state[column].function), state[column].order) for column in columns]

    def ranges(at: Sequence[Scalar]) -> Array:
        return np.stack(
            [bands_of(solution, snapshots, at, k)[:, :, function] for function, k in axes], axis=2
        )

    shown = [level for level in levels or captions.round_levels(solution.height) if level <= solution.height]
    if levels is None and len(shown) > 1:
        # With Gaussian conditions only the cut at level 0 is unbounded, so a low cut is drawn in its place.
        lowest_is_open, next_is_open = (np.isinf(cut).any() for cut in ranges(shown[:2]))
        if lowest_is_open and not next_is_open:
            shown[0] = float(f"{_GAUSSIAN_FOOT * solution.height:.1g}")
    ends = ranges(shown)
    if levels is None and shared.is_only_best(ends):
        shown, ends = shown[:-1], ends[:-1]
    moments = np.union1d(shared.smooth_times(solution, snapshots[0], snapshots[-1]), snapshots)
    path = np.column_stack([np.asarray(best_path(solution, moments, k))[:, function] for function, k in axes])
    window = np.array(
        [shared.limits_around(np.append(ends[:, :, at], path[:, at]), ends[-1:, :, at]) for at in range(2)]
    )
    dress(ax, [names[column] for column in columns], window)
    colours = ink.level_colours(solution.height)
    for time in snapshots:
        scene = Scene(solution.state(time))
        for order, level in enumerate(shown, 1):
            rings = scene.rings(min(level, scene.solution.height), columns, window)
            ink.draw_set(ax, rings, window, ink.colour_at(colours, level, _PALER), order=order)
    points = path[np.searchsorted(moments, snapshots)]
    ax.plot(*path.T, color="black", linewidth=1.2, zorder=900)
    ax.plot(*points.T, **_DOT)
    _label(ax, snapshots, points, ends[0] if shown else np.full((len(points), 2, 2), np.inf), window)
    key: Key = [(Line2D([], [], color="black"), f"best path,\nα = {ink.level_label(solution.height)}")]
    canvas.key(key + ink.level_key(colours, shown, _PALER))
    projected = f"Projected onto 2 of the {len(names)} coordinates of the state." if len(names) > 2 else ""
    canvas.note(projected, *shared.notes(solution, ends, levels))


def _snapshots(moments: Array) -> Array:
    """The times whose cuts are drawn: those given, a few of very many, or round ones within a span."""
    if len(moments) > _MOST_SNAPSHOTS:
        return np.asarray(moments[np.linspace(0, len(moments) - 1, _USUAL_SNAPSHOTS).round().astype(int)])
    if len(moments) > 2:
        return moments
    start, stop = moments
    ticks = np.asarray(MaxNLocator(_USUAL_SNAPSHOTS, steps=[1, 2, 2.5, 5, 10]).tick_values(start, stop))
    margin = 0.4 * (ticks[1] - ticks[0])
    return np.concatenate([[start], ticks[(start + margin < ticks) & (ticks < stop - margin)], [stop]])


def _label(ax: Axes, times: Array, points: Array, ends: Array, window: Array) -> None:
    """Write each time above its lowest cut, whose ranges are `ends`, unless another label is in the way."""
    tops = np.column_stack([points[:, 0], np.where(np.isfinite(ends[:, 1, 1]), ends[:, 1, 1], points[:, 1])])
    digits = 4 if np.ptp(times) > 0.01 * abs(times).max() else 12
    backing = {"facecolor": "white", "edgecolor": "none", "alpha": 0.7, "pad": 1}
    style: dict[str, Any] = {"ha": "center", "fontsize": "small", "color": INK, "bbox": backing}
    labelled: list[Array] = []
    for time, top, place in zip(times, tops, into_window(tops, window), strict=True):
        if all((abs(place - other) > _LABEL_ROOM).any() for other in labelled):
            labelled.append(place)
            text = f"t = {displayed(time, digits)}"
            ax.annotate(text, top, (0, 5), textcoords="offset points", zorder=1001, **style)
