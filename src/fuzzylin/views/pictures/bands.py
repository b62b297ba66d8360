"""Each equation's band and their intersection: the paper's Figure 2. An empty solution shows its conflict.

With more than two unknowns, the projection of a band would fill the whole plane. So the picture is then a
slice: the other unknowns are held at an "anchor", which is the best point, or that of the repaired system.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, Polygon
from scipy.sparse.linalg import lsqr

from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.solution.solution import solve
from fuzzylin.system.model import ratios_of
from fuzzylin.views.pictures.drawing import captions, ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, Key, dress, flat_panels
from fuzzylin.views.pictures.drawing.lettering import short_name, write
from fuzzylin.views.prose.equations import dense_rows
from fuzzylin.views.prose.findings import named
from fuzzylin.views.scene.scene import Columns, Scene, framed
from fuzzylin.views.scene.shapes import out_of_window, ring_of_sides
from fuzzylin.views.scene.slices import Slices

_MOST_BANDS = len(ink.DISTINCT)
_COMMON = "#3a3a3a"  # the colour of the intersection
_BOUNDS: dict[str, Any] = {"color": "black", "linewidth": 1.4, "linestyle": (0, (1, 1.5)), "zorder": 2.5}


def conflict_columns(solution: FuzzySet) -> Columns:
    """The two variables that the equations of the conflict use most."""
    rows = _conflict_rows(solution)[:_MOST_BANDS]
    uses = (dense_rows(solution.system.A, rows) != 0).sum(axis=0)
    if (ratios := ratios_of(solution.system)) is not None:
        uses += (dense_rows(ratios.denominators, np.flatnonzero(np.isin(ratios.rows, rows))) != 0).sum(axis=0)
    return tuple(sorted(np.argsort(-uses, kind="stable")[:2].tolist()))


def draw(canvas: Canvas, scene: Scene, columns: Columns, levels: Sequence[Scalar] | None) -> None:
    """Draw the bands at the lowest of `levels`. If they do not meet, draw those of the conflict."""
    solution = scene.solution
    level = 0 if solution.is_empty else levels[0] if levels else scene.lowest_drawn_level()
    slices, bands_meet = Slices(solution.system, level, _anchor(scene)), bool(scene.pieces(level))
    if bands_meet:
        window = scene.window([level], columns)
        window += np.ptp(window, axis=1, keepdims=True) * [-0.3, 0.3]
        rows = _tightest_rows(slices, columns, window)
    else:
        rows = _conflict_rows(solution)[:_MOST_BANDS]
        window = _conflict_window(scene, slices, rows, columns)
    key: Key = []
    if len(columns) == 1:
        ax = canvas.single(size=(6.4, 1.8 + 0.4 * len(rows)))
        _bars(ax, scene, slices, rows, columns, window, bands_meet)
    else:
        for ax, pair, own in flat_panels(canvas, scene.names, columns, window):
            normals, limits = slices.sides(pair)
            _strips(ax, normals[:, rows], limits[:, rows], own)
            _bound_lines(ax, slices.bounds[list(pair)], own)
            if bands_meet:
                ring = ring_of_sides(normals.reshape(-1, 2), limits.ravel(), own)
                ink.draw_set(ax, [ring], own, to_rgba(_COMMON, 0.8), order=2, edge="black")
                ink.mark_best(ax, scene, pair)
                if canvas.labels is not False and len(scene.names) == 2:
                    ink.name_vertices(ax, scene.named_vertices(level, pair), own)
        normals = slices.sides(columns)[0]
        for place, row in enumerate(rows):
            absent = "" if normals[:, row].any() else "\n(not in this plane)"
            key.append((Patch(**_band_style(place)), short_name(solution.equations[row]) + absent))
        if bands_meet:
            key.append((Patch(facecolor=to_rgba(_COMMON, 0.8), edgecolor="black"), "intersection"))
    bounds = slices.bounds[list(columns)]
    if ((window[:, :1] < bounds) & (bounds < window[:, 1:])).any():
        key.append((Line2D([], [], **_BOUNDS), "bounds"))
    canvas.key(key + (ink.best_key(scene) if bands_meet else []))
    canvas.note(*_notes(scene, columns, level, len(rows), bands_meet))


def _notes(scene: Scene, columns: Columns, level: Scalar, count: int, bands_meet: bool) -> list[str]:
    solution, notes = scene.solution, []
    conflict = None if bands_meet else solution.conflict()
    if conflict:
        names = named([short_name(name) for name in conflict.equations]).text
        lead = "No solution" if solution.is_empty else f"The cut at α = {ink.level_label(level)} is empty"
        within = " within the bounds" if conflict.bounds else ""
        notes.append(f"{lead}: no point meets {names}{within}.")
        if count < len(conflict.equations):
            notes.append(f"The first {count} are drawn.")
    else:
        if level > 0:
            notes.append(f"Bands at α = {ink.level_label(level)}.")
        if count < solution.shape[0]:
            notes.append(f"The {count} tightest of {solution.shape[0]:,} bands are drawn.")
    if len(scene.names) > min(len(columns), 2):
        anchor = "a point that nearly fits" if solution.is_empty else "the best point"
        notes.append(f"Sliced through {anchor}: the other {captions.unknowns(scene)} are held there.")
    elif bands_meet:
        notes.append(captions.out_of_view_sentence(scene, [level], columns))
    return notes


def _conflict_rows(solution: FuzzySet) -> list[int]:
    conflict = solution.conflict()
    names = set(conflict.equations if conflict else ())
    return [row for row, name in enumerate(solution.equations) if name in names]


def _anchor(scene: Scene) -> Array:
    """The point through which the picture is sliced."""
    if scene.best is not None:
        return scene.best
    solution = scene.solution
    repaired = solution.repair().system if solution.can("repair") else None
    best = None if repaired is None else solve(repaired).best
    if best is not None:
        return np.asarray(best, dtype=float)
    # There is no repair if crisp limits contradict each other, so fit the conflict by least squares.
    rows, system = _conflict_rows(solution), solution.system
    fitted = lsqr(system.A[rows].astype(float), core_targets(system.b)[rows].astype(float), atol=0, btol=0)[0]
    return np.asarray(fitted.clip(*system.bounds.astype(float).T))


def _edges(slices: Slices, columns: Columns, units: Array) -> tuple[Array, Array]:
    """The unit normal of each side, and how far inside it the anchor lies, when the axes count in `units`.

    A side that is open, or that does not cross this plane, is at the distance inf.
    """
    normals, limits = slices.sides(columns)
    lengths = np.linalg.norm(normals * units, axis=2)
    divisors = np.where(lengths > 0, lengths, 1)
    distances = np.where(lengths > 0, (limits - normals @ slices.anchor[list(columns)]) / divisors, np.inf)
    return normals * units / divisors[:, :, None], distances


def _tightest_rows(slices: Slices, columns: Columns, window: Array) -> list[int]:
    """All the equations if they are few, and otherwise those whose edges pass nearest to the best point."""
    distances = _edges(slices, columns, np.ptp(window, axis=1))[1].min(axis=0)[: -len(columns)]
    if len(distances) <= _MOST_BANDS:
        return list(range(len(distances)))
    nearest = np.argsort(distances, kind="stable")[:_MOST_BANDS]
    return sorted(nearest[np.isfinite(distances[nearest])].tolist())


def _conflict_window(scene: Scene, slices: Slices, rows: list[int], columns: Columns) -> Array:
    """A window that shows why the bands do not meet.

    It holds the anchor, the nearest point of each edge, and the points in which the nearer edges cross.
    """
    units, anchor = np.array([scene.unit(column) for column in columns]), slices.anchor[list(columns)]
    normals, distances = _edges(slices, columns, units)
    conflict = scene.solution.conflict()
    assert conflict is not None  # a cut is empty, so the height is below 1
    first_bound = scene.solution.shape[0]
    bounded = [
        first_bound + at for at, column in enumerate(columns) if scene.names[column] in conflict.bounds
    ]
    marks, facing = [np.zeros(len(columns))], []
    for row in rows + bounded:
        closed, nearer = np.flatnonzero(np.isfinite(distances[:, row])), abs(distances[:, row]).argmin()
        if closed.size:
            facing.append((normals[nearer, row], distances[nearer, row]))
            marks += [
                normals[side, row] * distances[side, row] for side in (closed if row in rows else [nearer])
            ]
    reach = 3 * np.linalg.norm(marks, axis=1).max()  # nearly parallel edges cross too far away to matter
    for (one, first), (other, second) in combinations(facing, 2):
        crossing = np.linalg.lstsq(np.array([one, other]), np.array([first, second]), rcond=None)[0]
        if np.linalg.norm(crossing) <= reach:
            marks.append(crossing)
    points = anchor + np.array(marks) * units
    window = np.array([framed(own.min(), own.max(), unit) for own, unit in zip(points.T, units, strict=True)])
    return np.asarray(window + np.ptp(window, axis=1, keepdims=True) * [-0.4, 0.4])


def _band_style(place: int) -> dict[str, Any]:
    colour, dashes = ink.DISTINCT[place], ink.DASHES[place % 3]
    return {"facecolor": to_rgba(colour, 0.2), "edgecolor": colour, "linewidth": 1.3, "linestyle": dashes}


def _strips(ax: Axes, normals: Array, limits: Array, window: Array) -> None:
    """Draw each band between its two sides."""
    count = limits.shape[1]
    for place in range(count):
        ring, style = ring_of_sides(normals[:, place], limits[:, place], window), _band_style(place)
        if count > 4:  # many layers of colour would hide each other
            style["facecolor"] = to_rgba(style["edgecolor"], 0.09)
        if len(ring) > 1 and normals[:, place].any():
            ax.add_artist(Polygon(out_of_window(ring, window), closed=len(ring) > 2, **style))


def _bound_lines(ax: Axes, bounds: Array, window: Array) -> None:
    for line, ends, (low, high) in zip((ax.axvline, ax.axhline), bounds, window, strict=False):
        for end in ends[(low < ends) & (ends < high)]:
            line(end, **_BOUNDS)


def _intervals(slices: Slices, columns: Columns, bands_meet: bool) -> Array:
    """A row of (least, greatest) for each band along one unknown; NaN if the band misses that line."""
    normals, limits = slices.sides(columns)
    slopes = normals[:, :, 0]
    crossings = limits / np.where(slopes != 0, slopes, 1)
    least = np.where(slopes < 0, crossings, -np.inf).max(axis=0)
    greatest = np.where(slopes > 0, crossings, np.inf).min(axis=0)
    misses = ((slopes == 0) & (limits < 0)).any(axis=0) & (not bands_meet)
    return np.where(misses[:, None], np.nan, np.column_stack([least, greatest]))


def _bars(
    ax: Axes, scene: Scene, slices: Slices, rows: list[int], columns: Columns, window: Array, bands_meet: bool
) -> None:
    """One unknown: a bar for each equation, and their intersection below."""
    ends = _intervals(slices, columns, bands_meet)
    seen = ends[rows][np.isfinite(ends[rows])]
    if seen.size:
        low, high = framed(seen.min(), seen.max(), 0.0 if np.ptp(seen) else float(np.ptp(window)))
        window[0] = min(low, window[0, 0]), max(high, window[0, 1])
    bars = [(scene.solution.equations[row], ends[row], ink.DISTINCT[place]) for place, row in enumerate(rows)]
    if bands_meet:
        bars.append(("intersection", np.array([ends[:, 0].max(), ends[:, 1].min()]), _COMMON))
    dress(ax, [scene.names[columns[0]]], window)
    ax.set(ylim=(len(bars) - 0.4, -0.6), yticks=range(len(bars)))
    # Matplotlib makes tick labels anew at each drawing, so the names are texts of their own.
    ax.tick_params(labelleft=False)
    beside: dict[str, Any] = {"xycoords": ("axes fraction", "data"), "textcoords": "offset points"}
    for place, (name, own, colour) in enumerate(bars):
        bar = own.clip(*window[0]), [place] * 2
        ax.plot(*bar, color=colour, linewidth=9, solid_capstyle="butt", marker="|", markersize=15)
        label = ax.annotate("", (0, place), (-7, 0), ha="right", va="center", **beside)
        write(label, short_name(name), color=INK)
    _bound_lines(ax, slices.bounds[list(columns)], window)
    if bands_meet:
        ink.mark_best(ax, scene, columns, len(bars) - 1)
