"""A sweep over time: its height, and below that how far each meter is from what the others say."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from fuzzylin.errors import InputError
from fuzzylin.io.results.log_summary import Agreement, agreement_by_period, drift_records, suspect_counts
from fuzzylin.solution.sweep.drift import History, history_of
from fuzzylin.solution.sweep.readings import notes_of, time_labels, time_order
from fuzzylin.solution.sweep.sweep import Sweep
from fuzzylin.syntax.output.display import printable
from fuzzylin.views.pictures.drawing import ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, Key
from fuzzylin.views.pictures.drawing.lettering import short_name, write
from fuzzylin.views.prose.findings import named
from fuzzylin.views.prose.logs import drift_sentence
from fuzzylin.views.prose.markup import shortened

_ALARM, _GREY = "#F3C1A0", "#BBBBBB"
_FEW_POINTS = 50  # A line through fewer points marks each of them.
_TICKS = 5


def draw(canvas: Canvas, sweep: Sweep) -> None:
    """The rows are drawn in time order and evenly spaced. A long log is shown by periods."""
    if not len(sweep):
        raise InputError("Expected a sweep with at least one right-hand side to draw, got none.")
    history, agreement = history_of(sweep), agreement_by_period(sweep)
    panels = canvas.grid([(0, 0), (1, 0)], (8.6, 5.4)) if history else canvas.grid([(0, 0)], (8.6, 3.0))
    key = _heights(panels[0], agreement)
    if history:
        key += _misfits(panels[1], history, sweep.system.equations)
    for ax in panels:
        _label_times(ax, sweep, ax is panels[-1])
    canvas.key(key)
    counts = suspect_counts(sweep)
    most = max((own["rows"] for own in counts), default=0)
    leaders = named([own["name"] for own in counts if own["rows"] == most]).text
    canvas.note(
        f"The readings conflict in {agreement.conflicts.sum():,} of {len(sweep):,} rows.",
        f"Suspected most often: {leaders}, in {most:,}." if most else "",
        *map(drift_sentence, drift_records(sweep, history)[:1]),
    )


def _heights(ax: Axes, agreement: Agreement) -> Key:
    edges, sizes = agreement.edges, np.diff(agreement.edges)
    middles = (edges[:-1] + edges[1:] - 1) / 2
    ax.stairs(agreement.conflicts / sizes, edges - 0.5, fill=True, color=_ALARM)
    key: Key = [(Patch(facecolor=_ALARM), "share of rows\nin conflict")] if agreement.conflicts.any() else []
    if sizes.max() > 1:
        band = ax.fill_between(
            middles, agreement.least, agreement.greatest, color=INK, alpha=0.15, linewidth=0
        )
        key.append((band, "least to greatest"))
    (line,) = ax.plot(
        middles, agreement.mean, color=INK, linewidth=1.2, marker="." if len(sizes) < _FEW_POINTS else ""
    )
    ax.set(ylim=(-0.03, 1.03), ylabel="height")
    return [(line, "mean height" if sizes.max() > 1 else "height"), *key]


def _misfits(ax: Axes, history: History, names: Sequence[str]) -> Key:
    """The meters that drift are in colour. Those that cannot be told apart share a colour."""
    middles = (history.edges[:-1] + history.edges[1:] - 1) / 2
    marker = "." if len(middles) == 1 else ""
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.plot(middles, history.misfits, color=_GREY, linewidth=0.6, marker=marker)
    key: Key = []
    for drift, colour, dash in zip(
        history.drifts, (ink.DISTINCT[5], *ink.DISTINCT[::2]), ink.DASHES, strict=False
    ):
        rows = list(drift.biases)
        lines = ax.plot(
            middles, history.misfits[:, rows], color=colour, linestyle=dash, linewidth=1.8, marker=marker
        )
        key += [(line, short_name(names[row])) for line, row in zip(lines[:3], rows, strict=False)]
    ax.set_ylabel("misfit, in tolerances")
    return [*key, (Line2D([], [], color=_GREY), "other meters" if key else "meters")]


def _label_times(ax: Axes, sweep: Sweep, is_lowest: bool) -> None:
    places, notes = np.unique(np.linspace(0, len(sweep) - 1, _TICKS).astype(int)), notes_of(sweep)
    indices = time_order(sweep)[places].tolist()
    times = time_labels(sweep, indices)
    ax.set_xlim(-0.5, len(sweep) - 0.5)
    ax.set_xticks(places, [" "] * len(places))
    ax.tick_params(labelsize="small", labelbottom=is_lowest)
    if is_lowest:
        texts = (shortened(printable(times.get(index, str(index + 1))), 25) for index in indices)
        ax.set_xticklabels([text.replace(" ", "\n", 1) for text in texts], parse_math=False)
        write(ax.xaxis.label, short_name(notes.others[notes.time_columns[-1]].header) if times else "row")
