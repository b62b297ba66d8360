"""Membership as height, built in layers between the cuts so that edges and flat sets stay sharp."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.cm import ScalarMappable
from mpl_toolkits.mplot3d import Axes3D
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.views.pictures import marginals
from fuzzylin.views.pictures.drawing import captions, ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, dress
from fuzzylin.views.scene.scene import Columns, Scene
from fuzzylin.views.scene.shapes import OVERHANG, out_of_window, side_faces

_STEPS = 40
_LIGHT = np.array([-0.35, -0.6, 0.72])


def draw(canvas: Canvas, scene: Scene, columns: Columns, levels: Sequence[Scalar] | None) -> None:
    """Draw the surface, with a contour line at each of `levels`."""
    if len(columns) == 1:
        marginals.draw(canvas, scene, columns, levels)
        return
    assert scene.height is not None
    steps = sorted({*captions.spaced_levels(scene, _STEPS, columns), *(levels or ())})
    steps, feet = [level for level in steps if level <= scene.height], scene.levels([0, 1])
    window, colours = scene.window(feet, columns), ink.level_colours(scene.height)
    for ax, pair in canvas.pairs(len(columns), solid=True):
        own = tuple(columns[place] for place in pair)
        box = np.vstack([window[pair], [0, 1]])
        dress(
            ax, [*(scene.names[column] for column in own), "membership"], box, 5 if len(columns) == 2 else 3
        )
        _layers(ax, scene, own, steps, levels or (), box, colours)
        ink.mark_best(ax, scene, own, float(scene.height))

    canvas.note(
        captions.projection_sentence(scene, columns), captions.out_of_view_sentence(scene, feet, columns)
    )


def _layers(
    ax: Axes3D,
    scene: Scene,
    columns: Columns,
    steps: Sequence[Scalar],
    contours: Sequence[Scalar],
    box: Array,
    colours: ScalarMappable,
) -> None:
    """Draw the faces between each two neighbouring cuts. The lowest come first, so the higher cover them."""
    ax.view_init(elev=28, azim=-58)
    # Rings reach a little past their window, and 3-D axes do not clip them. So use a smaller window.
    inner = box.copy()
    inner[:2] = out_of_window(np.array([[OVERHANG], [1 + OVERHANG]]) / (1 + 2 * OVERHANG), box[:2]).T
    rings = [
        [
            np.column_stack([ring, np.full(len(ring), float(level))])
            for ring in scene.rings(level, columns, inner[:2])
        ]
        for level in steps
    ]
    order = 0
    for (foot, lowers), (top, uppers) in pairwise(zip([steps[0], *steps], [rings[0], *rings], strict=True)):
        if not scene.solution.is_convex:  # its pieces do not match from level to level, so draw terraces
            lowers = [ring - [0, 0, float(top - foot)] for ring in uppers]
        colour = np.array(ink.colour_at(colours, (foot + top) / 2))
        sides = [
            face for lower, upper in zip(lowers, uppers, strict=False) for face in side_faces(lower, upper)
        ]
        for faces in (sides, [ring for ring in uppers if len(ring) > 2]):
            order += 1
            if faces:
                shades = [colour * _brightness(face) for face in faces]
                width = 0.4 if max(map(len, faces)) > 2 else 4
                placed = [out_of_window(face, inner) for face in faces]
                layer = Poly3DCollection(
                    placed, facecolors=shades, edgecolors=shades, linewidths=width, zorder=order
                )
                ax.add_collection(layer, autolim=False)
        if top not in contours:
            continue
        for ring in uppers:
            ax.plot(
                *out_of_window(np.vstack([ring, ring[:1]]), inner).T,
                color=INK,
                linewidth=1.2,
                zorder=order + 0.5,
            )


def _brightness(face: Array) -> float:
    """The shading of a face, from the angle between its normal and the light."""
    normal = np.cross(face - face[0], np.roll(face, -1, axis=0) - face[0]).sum(axis=0)
    length = np.linalg.norm(normal)
    return 1.0 if length < 1e-12 else float(min(1, 0.62 + 0.45 * abs(normal @ _LIGHT) / length))
