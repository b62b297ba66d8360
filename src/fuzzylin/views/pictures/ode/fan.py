"""The solution of a differential equation as a fan of cuts over time, with a panel for each function."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fuzzylin.extensions.ode.trajectories import Trajectories, bands_of, best_path, problem_behind
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.views.pictures.drawing import captions, ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, Key, dress
from fuzzylin.views.pictures.ode import shared
from fuzzylin.views.scene.curves import curve_of
from fuzzylin.views.scene.scene import chosen_columns

_USUAL_PANELS, _MOST_PANELS = 6, 24
_MAP_STEPS = 40
_PALER = 0.25
_CONDITION: dict[str, Any] = {"color": ink.DISTINCT[5], "linewidth": 2, "markersize": 9}
_BEST: dict[str, Any] = {"color": "black", "linewidth": 1.4}


def draw(
    canvas: Canvas,
    solution: Trajectories,
    is_map: bool,
    variables: object,
    levels: Sequence[Scalar] | None,
    times: object,
) -> None:
    """With `is_map`, the levels are many and a colour bar stands for the key."""
    columns = list(chosen_columns(solution.variables, variables, _USUAL_PANELS, _MOST_PANELS))
    moments, height = shared.checked_moments(solution, times), solution.height
    moments = moments if len(moments) > 2 else shared.smooth_times(solution, *moments)
    usual = (
        np.unique(np.linspace(0, height, _MAP_STEPS + 1)).tolist()
        if is_map
        else captions.round_levels(height)
    )
    shown = [] if solution.is_empty else [level for level in levels or usual if level <= height]
    ends, best = bands_of(solution, moments, shown)[:, :, columns], best_path(solution, moments)
    if levels is None and not is_map and shared.is_only_best(ends):
        shown, ends = shown[:-1], ends[:-1]
    colours, has_conditions = ink.level_colours(height), False
    fills = [ink.colour_at(colours, level, 0 if is_map else _PALER) for level in shown]
    for at, (ax, column) in enumerate(zip(_panels(canvas, len(columns)), columns, strict=True)):
        name, own = solution.variables[column], ends[:, :, at]
        given = _supports_of_conditions(solution, name, moments)
        values = np.concatenate([own.ravel(), [] if best is None else best[:, column], given[:, 1:].ravel()])
        low, high = shared.limits_around(values, own[-1:])
        dress(ax, ["t", name], np.array([moments[[0, -1]], [low, high]]), 7 if len(columns) == 1 else 5)
        for colour, band in zip(fills, own.clip(2 * low - high, 2 * high - low), strict=True):
            ax.fill_between(
                moments, *band.T, facecolor=colour, edgecolor=colour if is_map else INK, linewidth=0.5
            )
        if best is not None:
            ax.plot(moments, best[:, column], **_BEST)
        for time, *support in given:
            ax.plot(
                [time, time], np.clip(support, low, high), marker="_", clip_on=False, zorder=4, **_CONDITION
            )
        has_conditions |= len(given) > 0
    key: Key = (
        [(Line2D([], [], **_BEST), f"best function,\nα = {ink.level_label(height)}")]
        if best is not None
        else []
    )
    if has_conditions:
        key.append((Line2D([], [], marker="|", **_CONDITION), "conditions"))
    if is_map and shown:
        canvas.scale(colours)
    else:
        canvas.key(key + ink.level_key(colours, shown, _PALER))
    canvas.note(
        *shared.notes(solution, ends, levels),
        f"The first {shared.MOST_CONDITIONS} conditions are marked."
        if len(solution.equations) > shared.MOST_CONDITIONS
        else "",
        f"{len(columns)} of the {len(solution.variables)} functions."
        if len(columns) < len(solution.variables)
        else "",
    )


def _panels(canvas: Canvas, count: int) -> list[Axes]:
    if count == 1:
        return [canvas.single(size=(7.2, 4.2))]
    across = 1 if count <= 3 else 2 if count <= 12 else 4
    cells = [divmod(at, across) for at in range(count)]
    return canvas.grid(cells, (4.6 + 2.6 * across, 0.6 + 2.1 * (cells[-1][0] + 1)))


def _supports_of_conditions(solution: Trajectories, function: str, moments: Array) -> Array:
    """A row (time, low, high) for each condition that gives this function's own value within the picture."""
    rows = []
    for condition in problem_behind(solution).conditions[: shared.MOST_CONDITIONS]:
        alone = condition.alone
        if alone and alone[:2] == (function, 0) and moments[0] <= float(alone.t) <= moments[-1]:
            curve = curve_of(condition.value)
            rows.append([float(alone.t), curve.lows[0], curve.highs[0]])
    return np.array(rows).reshape(-1, 3)
