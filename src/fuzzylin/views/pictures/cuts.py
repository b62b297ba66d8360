"""Nested cuts with the best point: the paper's Figure 3, and its Figure 1 for a square system."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.typing import ColorType
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from fuzzylin.geometry.polyhedron import Polyhedron
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.solution import solve
from fuzzylin.views.pictures.drawing import captions, ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, dress, flat_panels
from fuzzylin.views.prose.equations import dense_rows
from fuzzylin.views.scene.curves import marginal_curves
from fuzzylin.views.scene.scene import Columns, Scene
from fuzzylin.views.scene.shapes import faces_in_window, out_of_window, ring_in_window

_PALER = 0.25
# The elevations and azimuths from which a solid may be seen. The first is preferred.
_VIEWS = [(24, azimuth) for azimuth in (-60, -30, -120, -150, 30, 60, 120, 150)]


def draw(canvas: Canvas, scene: Scene, columns: Columns, levels: Sequence[Scalar] | None) -> None:
    """Bars in one unknown, polygons in two, solids in three, and projections onto pairs in more."""
    shown = list(levels or _usual_levels(scene, columns))
    colours = ink.level_colours(scene.height if scene.height is not None else max(shown))
    window = scene.window(shown, columns)
    solution, count = scene.solution, len(columns)
    is_square = count == len(scene.names) <= 3 and solution.can("general") and solution.case == "square"
    if canvas.labels or (is_square and count == 2):
        window = _with_room_for_letters(window)
    if count == 1:
        _bars(canvas.single(size=(6.4, 3.4)), scene, columns, shown, window, colours)
    elif count > 3:
        for ax, pair, own in flat_panels(canvas, scene.names, columns, window):
            _nested(ax, scene, pair, shown, own, colours)
            if canvas.labels:
                ink.name_vertices(ax, scene.named_vertices(shown[0], pair), own)
    elif is_square and canvas.given is None:
        _box_and_image(canvas, scene, columns, shown, window, colours)
    else:
        ax = canvas.single(solid=count == 3, size=(6.4, 4.4 if count == 2 else 5))
        dress(ax, [scene.names[column] for column in columns], window)
        (_nested if count == 2 else _solids)(ax, scene, columns, shown, window, colours)
        if canvas.labels and count == 2:
            ink.name_vertices(ax, scene.named_vertices(shown[0], columns), window)
    drawn = [level for level in shown if scene.pieces(level)]
    canvas.key(ink.best_key(scene) + ink.level_key(colours, drawn, _PALER))
    canvas.note(
        captions.projection_sentence(scene, columns, 3), captions.out_of_view_sentence(scene, shown, columns)
    )


def _with_room_for_letters(window: Array) -> Array:
    return np.asarray(window + np.ptp(window, axis=1, keepdims=True) * [-0.04, 0.04])


def _usual_levels(scene: Scene, columns: Columns) -> list[Scalar]:
    """Round levels, without the top one if the best point already shows it."""
    if scene.height is None:
        return [0.0, 0.25, 0.5, 0.75, 1.0]
    system = scene.solution.system
    columns_of_numbers = system.b, FuzzyColumn.of(system.fuzzy_coefficients.values())
    if not any(column.shaped or column.spreads.any() for column in columns_of_numbers):
        return [scene.height]  # with only crisp numbers and intervals, every cut is the same
    levels = captions.round_levels(scene.height)
    levels[0] = scene.lowest_drawn_level()
    ends = scene.ranges(levels[-2:], columns)
    if len(levels) > 1 and np.isfinite(ends[1]).all():
        below, top = np.diff(ends)[..., 0]
        if (top <= 1e-6 * below).all() and below.any():
            levels.pop()
    return levels[::2] if len(columns) == 3 and len(levels) == 5 else levels


def _nested(
    ax: Axes, scene: Scene, columns: Columns, levels: Sequence[Scalar], window: Array, colours: ScalarMappable
) -> None:
    """The cuts in a plane, each on top of the one below."""
    for order, level in enumerate(levels, 1):
        pale = ink.colour_at(colours, level, _PALER)
        colour: ColorType = pale
        edge: ColorType = INK
        if scene.height is None:  # a higher cut may cover a lower one, which must show through
            red, green, blue = (0.8 * part for part in ink.colour_at(colours, level))
            colour, edge = (*pale, 0.35), (red, green, blue)
        rings = scene.rings(level, columns, window)
        ink.draw_set(ax, rings, window, colour, order=1 + order / len(levels), edge=edge)
    ink.mark_best(ax, scene, columns)


def _solids(
    ax: Axes3D,
    scene: Scene,
    columns: Columns,
    levels: Sequence[Scalar],
    window: Array,
    colours: ScalarMappable,
) -> None:
    """The cuts in space, as faces that can be seen through."""
    for order, level in enumerate(levels, 1):
        colour = ink.colour_at(colours, level)
        rings = [
            ring for projection in scene.projections(level, columns) for ring in _faces(projection, window)
        ]
        faces = [out_of_window(ring, window) for ring in rings if len(ring) > 2]
        if faces:
            # The outer cuts are the faintest, so that the inner ones show through them.
            opacity = 0.1 + 0.4 * ((order - 1) / max(len(levels) - 1, 1)) ** 1.5
            opacity = 0.75 if len(faces) == 1 else 0.3 if len(levels) == 1 else opacity
            edge = (*(0.7 * np.array(colour)), 0.8)
            style = {"facecolors": [(*colour, opacity)], "edgecolors": [edge], "linewidths": 0.6}
            ax.add_collection(Poly3DCollection(faces, zorder=order, **style), autolim=False)
        ink.draw_flat(ax, rings, window, ink.colour_at(colours, level, _PALER), order)
        if order == 1 and any(map(len, rings)):
            ax.view_init(*_widest_view(np.vstack(rings)))
    ink.mark_best(ax, scene, columns)


def _widest_view(points: Array) -> tuple[int, int]:
    """The elevation and azimuth from which these points are seen least edge-on, or the usual ones."""
    offsets = points - points.mean(axis=0)

    def breadth(view: tuple[int, int]) -> float:
        up, around = np.radians(view)
        across = [-np.sin(around), np.cos(around), 0]
        upward = [-np.sin(up) * np.cos(around), -np.sin(up) * np.sin(around), np.cos(up)]
        spreads = np.linalg.svd(offsets @ np.array([across, upward]).T, compute_uv=False)
        return float(spreads[0] * (spreads[-1] + 0.01 * spreads[0])) * (1.3 if view == _VIEWS[0] else 1)

    return max(_VIEWS, key=breadth)


def _faces(projection: Polyhedron, window: Array) -> list[Array]:
    """The faces of a cut in three unknowns. A flat cut is its own one face."""
    if projection.dimension == 3:
        return faces_in_window(projection, window)
    points, rays, lines = (
        rows.astype(float) for rows in (projection.vertices, projection.rays, projection.lines)
    )
    return [ring_in_window(points, rays, lines, window)]


def _box_and_image(
    canvas: Canvas,
    scene: Scene,
    columns: Columns,
    levels: Sequence[Scalar],
    window: Array,
    colours: ScalarMappable,
) -> None:
    """Figure 1: the box of right-hand sides beside its image. The box is the solution of I x = b."""
    solution, count = scene.solution, len(columns)
    box = Scene(solve(np.eye(count), solution.system.b, variables=solution.equations, exact=solution.exact))
    image_ax, box_ax = canvas.grid([(0, 1), (0, 0)], (9.6, 4.2), solid=count == 3)
    everything = tuple(range(count))
    box_window = _with_room_for_letters(box.window(levels, everything))
    panels = (
        (box_ax, box, everything, box_window, "Right-hand sides $b$"),
        (image_ax, scene, columns, window, "Solution $x = A^{-1}b$"),
    )
    for ax, own, places, limits, title in panels:
        dress(ax, [own.names[column] for column in places], limits, 5)
        (_nested if count == 2 else _solids)(ax, own, places, levels, limits, colours)
        ax.set_title(title, fontsize="medium")
    is_parallelogram = count == 2 and np.isinf(solution.system.bounds.astype(float)).all()
    if is_parallelogram and canvas.labels is not False and solution.cut(levels[0]).is_bounded:
        vertices = scene.named_vertices(levels[0], everything)
        ink.name_vertices(
            box_ax, vertices @ dense_rows(solution.system.A, everything).astype(float).T, box_window
        )
        ink.name_vertices(image_ax, vertices[:, list(columns)], window, "′")


def _bars(
    ax: Axes, scene: Scene, columns: Columns, levels: Sequence[Scalar], window: Array, colours: ScalarMappable
) -> None:
    """One unknown: each cut is a bar at its level, under the membership curve."""
    dress(ax, [scene.names[columns[0]], "level α"], np.vstack([window, [-0.05, 1.07]]))
    limits = window[0].tolist()
    if scene.solution.is_convex:
        ax.plot(*marginal_curves(scene, columns)[0].path(limits).T, color=INK, linewidth=0.8, zorder=1)
    for level in levels:
        colour = ink.colour_at(colours, level, _PALER)
        for ends in scene.intervals(level, columns[0]):
            bar = ends.clip(*limits), [float(level)] * 2
            ax.plot(*bar, color=colour, linewidth=5, solid_capstyle="butt", marker="|", markersize=11)
            for end, edge, arrow in zip(ends, limits, "<>", strict=True):
                if np.isinf(end):
                    ax.plot(edge, float(level), arrow, color=colour, markersize=11, clip_on=False, zorder=3)
    if scene.best is not None:
        ink.mark_best(ax, scene, columns, float(scene.solution.height))
