"""Where a picture goes: a figure of its own or the caller's axes, with its panels, key and notes."""

import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from mpl_toolkits.mplot3d import Axes3D

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import Array
from fuzzylin.views.pictures.drawing.lettering import short_name, write
from fuzzylin.views.scene.scene import Columns

Cell = tuple[int, int]
Key = list[tuple[Artist, str]]

INK = "#222222"

_NARROW_WIDTH = 3.3  # inches, which a browser shows as 317 pixels
_NARROW_PANEL = 2.8  # the greatest height of a panel there
_LINE_HEIGHT = 0.16  # inches for a line of small text
_LETTERS_PER_INCH = 14


class Canvas:
    """The figure and the panels of one picture. A `solid` panel has three axes, and a key is a legend.

    `new_figure` makes a figure of a given size, unless the caller has given `ax`.

    A `narrow` figure fits a phone's screen, or one column of a journal, with its text at full size: its
    panels stand one below the other, and its key below them. `labels` says whether the vertices of a polygon
    get letters; None leaves that to each kind of picture.
    """

    def __init__(
        self,
        new_figure: Callable[..., Figure],
        ax: Axes | None = None,
        *,
        narrow: bool = False,
        labels: bool | None = None,
    ) -> None:
        self._new_figure, self.given = new_figure, ax
        self.is_narrow, self.labels = bool(narrow) and ax is None, labels
        self.figure: Figure | None = None
        self.panels: list[Axes] = []
        self.caution = ""  # a warning that `note` puts before its own sentences
        self._has_empty_corner = False

    def single(self, *, solid: bool = False, size: tuple[float, float] = (6.4, 4.4)) -> Axes:
        """The one panel of a picture."""
        return self.grid([(0, 0)], size, solid=solid)[0]

    def grid(self, cells: Sequence[Cell], size: tuple[float, float], *, solid: bool = False) -> list[Axes]:
        """A panel at each (row, column). Within the caller's axes they are insets."""
        rows, columns = (1 + max(places) for places in zip(*cells, strict=True))
        if self.is_narrow:
            size = _NARROW_WIDTH, min(size[1] / rows, _NARROW_PANEL) * len(cells)
            cells, rows, columns = [(sorted(cells).index(cell), 0) for cell in cells], len(cells), 1
        projection = "3d" if solid else None
        if self.given is None:
            self.figure = self._new_figure(figsize=size)
            # Matplotlib measures a solid panel without its labels, so it gets a wider margin.
            margin = 0.25 if solid else 0.06
            self.figure.set_layout_engine("constrained", w_pad=margin, h_pad=0.06)
            places = self.figure.add_gridspec(rows, columns)
            self.panels = [self.figure.add_subplot(places[cell], projection=projection) for cell in cells]
            self._has_empty_corner = (0, columns - 1) not in cells
        elif self.given.name == "3d" and not (solid and len(cells) == 1):
            raise InputError("ax: expected flat axes for this picture, got 3-D ones.")
        elif len(cells) == 1 and solid == (self.given.name == "3d"):
            self.panels = [self.given]
        else:
            self.given.set_axis_off()
            gap = 0.25 if len(cells) > 1 else 0.0
            for row, column in cells:
                box = (
                    (column + gap) / columns,
                    (rows - row - 1 + gap) / rows,
                    (1 - gap) / columns,
                    (1 - gap) / rows,
                )
                self.panels.append(self.given.inset_axes(box, projection=projection))
        solids: list[Axes3D] = self.panels if solid else []
        for panel in solids:
            panel.computed_zorder = False
        return self.panels

    def pairs(self, count: int, *, solid: bool = False) -> list[tuple[Axes, list[int]]]:
        """A panel for each pair of `count` variables, in a triangle, with the positions of its two."""
        if count == 2:
            return [(self.single(solid=solid, size=(6.4, 4.8 if solid else 4.4)), [0, 1])]
        pairs = [[first, second] for second in range(count) for first in range(second)]
        side = (count - 1) * (3.1 if solid else 2.2) + 1.2
        cells = [(second - 1, first) for first, second in pairs]
        return list(zip(self.grid(cells, (side + 0.6, side), solid=solid), pairs, strict=True))

    @property
    def main(self) -> Axes:
        """The axes that `plot` returns."""
        return self.given or self.panels[0]

    def key(self, entries: Key, title: str | None = None) -> None:
        """A legend beside the picture, or in its empty corner."""
        if not entries:
            return
        # Matplotlib drops a label that starts with an underscore, so the labels are written afterwards.
        handles, blanks = [handle for handle, _ in entries], [" "] * len(entries)
        style: dict[str, Any] = {"title": title, "frameon": False, "alignment": "left", "fontsize": "small"}
        if self.figure and self.is_narrow:
            labels = [label for _, label in entries]
            across = 2 if max(len(line) for label in labels for line in label.split("\n")) <= 20 else 1
            legend = self.figure.legend(handles, blanks, loc="outside lower center", ncols=across, **style)
            self._grow(1 + sum(label.count("\n") + 1.3 for label in labels) / across)
        elif self.figure and self._has_empty_corner:
            legend = self.figure.legend(
                handles, blanks, loc="upper right", bbox_to_anchor=(0.98, 0.92), **style
            )
        elif self.figure:
            legend = self.figure.legend(handles, blanks, loc="outside right center", **style)
        else:
            legend = self.main.legend(handles, blanks, loc="best" if self.main in self.panels else 1, **style)
            legend.set_frame_on(True)
        for text, (_, label) in zip(legend.get_texts(), entries, strict=True):
            write(text, label)

    def scale(self, colours: ScalarMappable) -> None:
        """A colour bar for the membership."""
        figure = self.figure or self.main.figure
        beside = self.panels if self.figure else self.main
        shrink = 0.6 if len(self.panels) > 1 else 1
        figure.colorbar(colours, ax=beside, label="membership", shrink=shrink, pad=0.03)

    def note(self, *sentences: str) -> None:
        """What a reader must know to read the picture rightly, above it."""
        sentences = (self.caution, *sentences)
        if not any(sentences):
            return
        width = self.figure.get_figwidth() if self.figure else self.main.bbox.width / self.main.figure.dpi
        content = textwrap.fill(" ".join(filter(None, sentences)), max(30, int(_LETTERS_PER_INCH * width)))
        if self.is_narrow:
            self._grow(content.count("\n") + 1)
        title = (
            self.figure.suptitle("", x=0.02, ha="left")
            if self.figure
            else self.main.set_title("", loc="left")
        )
        write(title, content, fontsize="small", color=INK)

    def _grow(self, lines: float) -> None:
        """Make room for lines of text, so that they do not squeeze the panels."""
        assert self.figure is not None
        self.figure.set_figheight(self.figure.get_figheight() + _LINE_HEIGHT * lines)


def dress(ax: Axes, names: Sequence[str], window: Array, ticks: int = 7) -> None:
    """Give the first axes of a panel their names, their limits from `window`, and about so many ticks."""
    ticks = min(ticks, 5) if ax.figure.bbox.width / ax.figure.dpi < 4 else ticks
    for letter, name, limits in zip("xyz", names, window, strict=False):
        axis = getattr(ax, f"{letter}axis")
        write(axis.label, short_name(name))
        getattr(ax, f"set_{letter}lim")(*limits)
        axis.set_major_locator(MaxNLocator(ticks, steps=[1, 2, 2.5, 5, 10]))
        formatter = ScalarFormatter(useMathText=True)
        formatter.set_powerlimits((-3, 5))
        axis.set_major_formatter(formatter)
    ax.tick_params(labelsize="small")
    if ax.name == "3d":
        solid: Axes3D = ax
        solid.set_box_aspect(None, zoom=0.88)
        for axis in (solid.xaxis, solid.yaxis, solid.zaxis):
            axis.set_pane_color((0.97, 0.97, 0.97, 1))


def flat_panels(
    canvas: Canvas, names: Sequence[str], columns: Columns, window: Array
) -> list[tuple[Axes, Columns, Array]]:
    """A panel with labelled axes for each pair of columns, with its own columns and window."""
    panels = []
    for ax, pair in canvas.pairs(len(columns)):
        own = tuple(columns[place] for place in pair)
        dress(ax, [names[column] for column in own], window[pair], 7 if len(columns) == 2 else 4)
        # In a triangle of panels, only the outer ones name their axes.
        if pair[1] < len(columns) - 1 and not canvas.is_narrow:
            ax.set_xlabel("")
            ax.tick_params(labelbottom=False)
            ax.xaxis.get_offset_text().set_visible(False)
        if pair[0] and not canvas.is_narrow:
            ax.set_ylabel("")
            ax.tick_params(labelleft=False)
            ax.yaxis.get_offset_text().set_visible(False)
        panels.append((ax, own, window[pair]))
    return panels
