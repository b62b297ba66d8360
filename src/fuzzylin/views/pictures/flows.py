"""The Sankey diagram of a plant: each stream as wide as its best value, with its range, and the suspects.

`scene.flow_labels` decides what is said, and `scene.flow_layout` where everything goes. This module measures
the labels for that layout, and draws it. Lengths are in points.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Patch, Polygon
from numpy.typing import ArrayLike
from rich.cells import cell_len

from fuzzylin.errors import TooLargeError
from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.scalars import Array, Scalar
from fuzzylin.solution.diagnosis.summary import lowest_level
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.system.plant import Plant
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, Key
from fuzzylin.views.pictures.drawing.lettering import write
from fuzzylin.views.scene.flow_labels import LabelledStream, labelled_streams
from fuzzylin.views.scene.flow_layout import Band, Slot, laid_out
from fuzzylin.views.scene.plant_scene import checked_component, checked_period, plant_scene
from fuzzylin.views.scene.short_names import distinct_short_names, wrapped

MOST_STREAMS = 200

_THINNEST, _BAR, _BEND = 1.2, 6.0, 24.0  # a band at its thinnest, a node's bar, and the gap between columns
_FONT, _LINE = 8.0, 9.6
_LETTER = 0.58 * _FONT
_PAGE = 11 * 72  # a wider diagram is turned, if that makes it narrower
_LONGEST_NAME = 64
_COLOURS = {
    "measured": "#7FB2D6",
    "not measured": "#BDBDBD",
    "recycle": "#6CC3A6",
    "stock": "#E3C55C",
    "suspect": "#EE8A4A",
}
_ALARM = "#A63C00"


class _Format(NamedTuple):
    """The widest band, the letters in a line of a name, the least width in inches, and the key's columns."""

    widest: float
    letters: int
    least_width: float
    key_columns: int


_USUAL, _NARROW = _Format(36, 24, 6.0, 6), _Format(16, 14, 3.3, 3)


class _Diagram:
    """A layout that runs to the right, or downward if it `is_turned`.

    Positions are given `along` the flow and `across` it. `spans` has the two edges of each column, along.
    """

    def __init__(
        self, plant: Plant, streams: Sequence[LabelledStream], form: _Format, is_turned: bool
    ) -> None:
        self.is_turned = is_turned
        names = distinct_short_names(plant.by_name, _LONGEST_NAME)
        self.labels = [_label(names[stream.name], stream, form) for stream in streams]
        nodes = distinct_short_names(plant.nodes, _LONGEST_NAME)
        self.titles = {node: wrapped(name, form.letters) for node, name in nodes.items()}
        # An outside node that gives and takes is drawn twice, or its streams would look like a recycle.
        sources = {node: f"{node}\0source" for node in plant.named_outside}
        self.titles |= {source: self.titles[node] for node, source in sources.items()}
        self.outside = {*plant.outside, *sources.values()}
        routes = [(sources.get(start, start), end) for start, end in (stream.ends for stream in streams)]
        sizes = np.array([stream.size for stream in streams])
        widths = np.maximum(form.widest * sizes / (sizes.max() or 1), _THINNEST).tolist()
        extents = [self._extent(label) for label in self.labels]
        bold = {node: 1.15 * np.array(self._extent(title)) for node, title in self.titles.items()}
        self.slots, self.bands = laid_out(
            routes,
            widths,
            [across for _, across in extents],
            lambda node: bold[node][1],
        )
        lengths = dict.fromkeys(sorted({slot.column for slot in self.slots}), _BAR)
        for band, (along, _) in zip(self.bands, extents, strict=True):
            lengths[band.labelled.column] = max(lengths[band.labelled.column], along)
        bend = 0.75 * _BEND if is_turned else _BEND
        for slot in self.slots:
            if slot.name is not None:  # a node's name may reach over the bends on both sides of it
                lengths[slot.column] = max(lengths[slot.column], bold[slot.name][0] - 2 * bend)
        ends = np.cumsum([length + bend for length in lengths.values()]).tolist()
        self.spans = {
            at: (end - length, end) for (at, length), end in zip(lengths.items(), ends, strict=True)
        }
        top = min(slot.y + slot.bar / 2 - slot.height for slot in self.slots) - 6
        bottom = max(slot.y + slot.bar / 2 for slot in self.slots) + 6
        self.window = np.sort(self.points([0, ends[-1] + bend], [top, bottom]), axis=0).T

    @property
    def width(self) -> float:
        return float(np.ptp(self.window[0]))

    def points(self, along: ArrayLike, across: ArrayLike) -> Array:
        """Rows of (x, y) on the page, where y runs down."""
        return np.column_stack([np.negative(across), along] if self.is_turned else [along, across])

    def _extent(self, text: str) -> tuple[float, float]:
        """The size of a text along the flow, and across it."""
        lines = text.split("\n")
        width, height = _LETTER * max(map(cell_len, lines)) + 3, _LINE * len(lines) + 3
        return (height, width) if self.is_turned else (width, height)


def draw(
    canvas: Canvas,
    X: FuzzySet,
    levels: Sequence[Scalar] | None,
    component: object = None,
    period: object = None,
) -> None:
    """Draw one period, and the whole streams or one component. The ranges are at the lowest of `levels`."""
    plant = plant_of(X.system)
    assert plant is not None
    if len(plant.streams) > MOST_STREAMS:
        raise TooLargeError(
            f"A Sankey diagram shows at most {MOST_STREAMS} streams. Use the report, or another kind."
        )
    chosen = checked_component(plant, component), checked_period(plant, period)
    streams, notes = labelled_streams(
        plant_scene(X), levels[0] if levels else lowest_level(X.system), *chosen
    )
    form = _NARROW if canvas.is_narrow else _USUAL
    diagram = _Diagram(plant, streams, form, is_turned=canvas.is_narrow)
    if diagram.width > _PAGE and not diagram.is_turned:
        diagram = min(diagram, _Diagram(plant, streams, form, is_turned=True), key=lambda own: own.width)

    roles = [
        "recycle" if band.is_backward and stream.role != "suspect" else stream.role
        for stream, band in zip(streams, diagram.bands, strict=True)
    ]
    key: Key = [(Patch(facecolor=colour), role) for role, colour in _COLOURS.items() if role in roles]
    if plant.outside:
        key.append((Patch(facecolor="white", edgecolor=INK), "outside"))
    width = max(diagram.width / 72, form.least_width)
    text_lines = (
        len(" ".join(notes)) // (13 * (form.least_width if canvas.is_narrow else width))
        + 1
        + (len(key) - 1) // form.key_columns
    )
    size = width + 0.12, np.ptp(diagram.window[1]) / 72 + 0.55 + 0.17 * text_lines
    ax = canvas.single(size=size)
    ax.set(xlim=diagram.window[0].mean() + np.array([-36, 36]) * width, ylim=diagram.window[1, ::-1])
    ax.set_axis_off()
    for at in sorted(range(len(streams)), key=lambda at: -streams[at].size):  # thin bands go on top
        _draw_band(ax, diagram, diagram.bands[at], _COLOURS[roles[at]])
        _label_band(
            ax, diagram, diagram.bands[at], diagram.labels[at], _ALARM if roles[at] == "suspect" else INK
        )
    for slot in diagram.slots:
        if slot.name is not None:
            _draw_node(ax, diagram, slot, diagram.titles[slot.name], slot.name in diagram.outside)
    _draw_key(canvas, key, form.key_columns)
    canvas.note(*notes)
    if canvas.figure:  # a narrow canvas chooses its own size, but the labels need the size that was laid out
        canvas.figure.set_size_inches(size)


def _label(name: str, stream: LabelledStream, form: _Format) -> str:
    """The name and the lines of a stream. In the narrow format, a range goes on a line of its own."""
    lines = stream.lines if form is _USUAL else [line.replace(" [", "\n[") for line in stream.lines]
    title = f"{name} {stream.mark}".rstrip()
    if cell_len(title) > form.letters:
        title = f"{wrapped(name, form.letters)}\n{stream.mark}".rstrip()
    return "\n".join([title, *lines])


def _draw_band(ax: Axes, diagram: _Diagram, band: Band, colour: str) -> None:
    """A band runs straight through each column, and in a smooth step from one column to the next."""

    def edge(slot: Slot, side: int) -> float:
        return diagram.spans[slot.column][side] if slot.name is None else sum(diagram.spans[slot.column]) / 2

    steps, first = np.linspace(0, 1, 17), band.links[0]
    along, across = [edge(first.ends[0], 0) - 0.01], [first.ends[0].y + first.shifts[0]]
    for link in band.links:
        start, end = (own.y + shift for own, shift in zip(link.ends, link.shifts, strict=True))
        along += np.linspace(edge(link.ends[0], 1), edge(link.ends[1], 0), len(steps)).tolist()
        across += (start + (end - start) * steps**2 * (3 - 2 * steps)).tolist()
    x, y = np.array([*along, edge(band.links[-1].ends[1], 1) + 0.01]), np.array([*across, across[-1]])
    # A thin band is widened at right angles to its slope. A thick one is not, or it would fold over itself.
    slopes = np.arctan2(np.gradient(y), np.gradient(x)) * min(1, 4 / first.width)
    dx, dy = -np.sin(slopes) * first.width / 2, np.cos(slopes) * first.width / 2
    outline = np.vstack([diagram.points(x - dx, y - dy), diagram.points(x + dx, y + dy)[::-1]])
    ax.add_artist(Polygon(outline, facecolor=colour, edgecolor=colour, linewidth=0.4, alpha=0.85))


def _label_band(ax: Axes, diagram: _Diagram, band: Band, label: str, colour: str) -> None:
    """The arrow that gives a band's direction, and the label beside it."""
    slot = band.labelled
    start, end = diagram.spans[slot.column]
    tip = diagram.points([start + 3 if band.is_backward else end - 3], [slot.y])
    arrow = ("v^" if diagram.is_turned else "><")[band.is_backward]
    ax.plot(*tip.T, marker=arrow, markersize=3.5, color=INK, markeredgewidth=0)
    left, top = diagram.points([start], [slot.y - slot.bar / 2 - (3 if diagram.is_turned else 1.5)])[0]
    text = ax.text(
        left, top, "", va="top" if diagram.is_turned else "bottom", linespacing=1.1, in_layout=False
    )
    write(text, label, fontsize=_FONT, color=colour)


def _draw_node(ax: Axes, diagram: _Diagram, slot: Slot, title: str, is_outside: bool) -> None:
    middle, half = sum(diagram.spans[slot.column]) / 2, max(slot.bar, 4) / 2
    corners = diagram.points(
        middle + np.array([-1, 1, 1, -1]) * _BAR / 2, slot.y + np.array([-1, -1, 1, 1]) * half
    )
    ax.add_artist(Polygon(corners, facecolor="white" if is_outside else INK, edgecolor=INK, zorder=2))
    ha, va = ("left", "center") if diagram.is_turned else ("center", "bottom")
    x, y = diagram.points([middle], [slot.y - half - 3])[0]
    text = ax.text(x, y, "", in_layout=False, ha=ha, va=va, linespacing=1.1)
    box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.6, "pad": 0.3}
    write(text, title, fontsize=_FONT, fontweight="bold", color=INK, bbox=box)


def _draw_key(canvas: Canvas, entries: Key, columns: int) -> None:
    """The key goes below the picture, where it takes no width."""
    if canvas.figure is None:
        canvas.key(entries)
        return
    handles, labels = zip(*entries, strict=True)
    style = {"frameon": False, "fontsize": "small", "columnspacing": 1.2, "handlelength": 1.5}
    canvas.figure.legend(handles, labels, loc="outside lower left", ncols=columns, **style)
