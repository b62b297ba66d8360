"""Membership curves: a panel for each unknown, or one for a fuzzy number."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.views.pictures.drawing import captions, ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, Key, dress
from fuzzylin.views.pictures.drawing.lettering import short_name
from fuzzylin.views.prose.findings import held_sentence
from fuzzylin.views.scene.curves import MembershipCurve, curve_of, marginal_curves
from fuzzylin.views.scene.scene import Columns, Scene

_LEVEL_AXIS = [0, 1.07]


def draw(canvas: Canvas, scene: Scene, columns: Columns, levels: Sequence[Scalar] | None) -> None:
    """Draw each curve with a line across it at each of `levels`. In the caller's axes they share a panel."""
    assert scene.best is not None and scene.height is not None
    is_convex = scene.solution.is_convex
    samples = 17 if len(scene.names) > 30 else 65 if is_convex else 33  # fewer where each level costs more
    curves = marginal_curves(scene, columns, samples)
    limits = [
        curve.limits(scene.best[column], scene.unit(column), scene.has_bell)
        for curve, column in zip(curves, columns, strict=True)
    ]
    names = [scene.names[column] for column in columns]
    if canvas.given is not None and len(columns) > 1:
        _together(canvas, names, curves, [min(low for low, _ in limits), max(high for _, high in limits)])
    else:
        cuts = scene.ranges(levels or [], columns)
        for place, ax in enumerate(_panels(canvas, len(columns))):
            dress(
                ax,
                [names[place], ax.get_ylabel()],
                np.array([limits[place], _LEVEL_AXIS]),
                6 if len(columns) == 1 else 4,
            )
            _curve(ax, curves[place], limits[place], levels or [], cuts[:, place])
            ink.mark_best(ax, scene, columns[place : place + 1], float(scene.height))
    canvas.note(
        held_sentence(scene.held),
        f"{len(columns)} of the {len(scene.names):,} {captions.unknowns(scene)}."
        if len(columns) < len(scene.names)
        else "",
        "" if is_convex else "The curves join the least and greatest values; a cut may have gaps.",
    )


def draw_number(canvas: Canvas, number: FuzzyNumber, levels: Sequence[Scalar] | None) -> None:
    """The membership curve of one fuzzy number."""
    curve = curve_of(number)
    ax, limits = canvas.single(size=(5, 3.2)), curve.limits()
    dress(ax, ["value", "membership"], np.array([limits, _LEVEL_AXIS]))
    _curve(
        ax, curve, limits, levels or [], np.array([number.cut(level) for level in levels or []], dtype=float)
    )


def _panels(canvas: Canvas, count: int) -> list[Axes]:
    """A grid of panels that is about as wide as it is high."""
    across = 1 if canvas.is_narrow else count if count <= 3 else math.ceil(math.sqrt(count))
    down = math.ceil(count / across)
    size = (5.0, 3.2) if count == 1 else (0.6 + 2.6 * across, 0.4 + 2.1 * down)
    panels = canvas.grid([divmod(place, across) for place in range(count)], size)
    for place, ax in enumerate(panels):
        ax.set_ylabel("" if place % across else "membership")
        ax.tick_params(labelleft=not place % across)
    return panels


def _curve(
    ax: Axes, curve: MembershipCurve, limits: list[float], levels: Sequence[Scalar], cuts: Array
) -> None:
    colour = ink.DISTINCT[0]
    ax.fill(*curve.path(limits).T, color=colour, alpha=0.18, linewidth=0)
    _line(ax, curve, limits, color=colour)
    ax.set_yticks([0, 0.25, 0.5, 0.75, 1])
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#e4e4e4", linewidth=0.6)
    ax.set_axisbelow(True)
    for level, ends in zip(levels, cuts, strict=True):
        ax.plot(ends.clip(*limits), [float(level)] * 2, color=INK, linewidth=0.8, linestyle="--")


def _line(ax: Axes, curve: MembershipCurve, limits: list[float], **style: Any) -> Line2D:
    """A curve, with an arrow at each edge that it runs past."""
    line: Line2D = ax.plot(*curve.path(limits).T, linewidth=1.8, **style)[0]
    for is_open, edge, arrow in zip(curve.is_open, limits, "<>", strict=True):
        if is_open:
            ax.plot(edge, curve.levels[-1], arrow, color=style["color"], clip_on=False, zorder=3)
    return line


def _together(
    canvas: Canvas, names: Sequence[str], curves: Sequence[MembershipCurve], limits: list[float]
) -> None:
    """All the curves in one panel, with a key."""
    ax = canvas.single()
    dress(ax, ["value", "membership"], np.array([limits, _LEVEL_AXIS]))
    key: Key = []
    for place, (name, curve) in enumerate(zip(names, curves, strict=True)):
        turn, hue = divmod(place, len(ink.DISTINCT))
        line = _line(ax, curve, limits, color=ink.DISTINCT[hue], linestyle=ink.DASHES[(turn + hue) % 4])
        key.append((line, short_name(name)))
    canvas.key(key)
