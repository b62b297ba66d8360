"""The charts of a log's page, as the paths of small SVG pictures.

Each has a point for every period, of which there are at most 240, so a long log makes them no heavier.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fuzzylin.io.results.log_summary import Agreement
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.sweep.drift import History
from fuzzylin.syntax.output.display import displayed

WIDTH, HEIGHT = 1000, 200

_MOST_LINES = 40
_MARGIN = 0.05  # This share of the range is left free above and below the lines.

Ticks = list[tuple[float, str]]
"""The labels of an axis, each with its place in percent."""


class TimeChart(NamedTuple):
    """`paths` has the style's class and the data of each path. `unit` names the vertical axis."""

    unit: str
    ticks: Ticks
    paths: list[tuple[str, str]]


class _Axes:
    """Maps the rows of a log and a range of values onto the picture."""

    def __init__(self, edges: Array, low: float, high: float) -> None:
        self._edges, margin = WIDTH * edges / edges[-1], _MARGIN * (high - low) or 1.0
        self._low, self._high = low - margin, high + margin

    def _y(self, values: Array) -> Array:
        return np.asarray(HEIGHT * (self._high - values) / (self._high - self._low))

    def line(self, values: Array) -> str:
        """A line through the middles of the periods, which breaks at a gap. A lone point is a short dash."""
        x, y, parts = (self._edges[:-1] + self._edges[1:]) / 2, self._y(values), []
        for run in _runs(values):
            points = " ".join(f"{x[at]:.0f} {y[at]:.1f}" for at in run)
            parts.append(f"M{points}m-2 0h4" if len(run) == 1 else f"M{points}")
        return "".join(parts)

    def band(self, lower: Array, upper: Array) -> str:
        """The area between two values in each period."""
        x, bottom, top, parts = self._edges, self._y(lower), self._y(upper), []
        for run in _runs(lower + upper):
            there = "".join(f"V{top[at]:.1f}H{x[at + 1]:.0f}" for at in run)
            back = "".join(f"V{bottom[at]:.1f}H{x[at]:.0f}" for at in run[::-1])
            parts.append(f"M{x[run[0]]:.0f} {bottom[run[0]]:.1f}{there}{back}z")
        return "".join(parts)

    def rule(self, value: float) -> str:
        return f"M0 {self._y(np.array(value)):.1f}H{WIDTH}"

    @property
    def ticks(self) -> Ticks:
        """Between two and five round values."""
        span = self._high - self._low
        power = 10.0 ** math.floor(math.log10(span / 5))
        step = next(power * factor for factor in (1, 2, 5, 10) if span <= 5 * power * factor)
        counts = range(math.ceil(self._low / step), math.floor(self._high / step) + 1)
        return [(round(100 * (n * step - self._low) / span, 1), displayed(n * step, 6)) for n in counts]


def _runs(values: Array) -> list[Array]:
    """The positions of the values between one gap and the next."""
    known = np.flatnonzero(~np.isnan(values))
    return [run for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1) if run.size]


def _extent(*arrays: Array) -> tuple[float, float]:
    values = np.concatenate([np.zeros(1), *(array.ravel() for array in arrays)])
    return float(np.nanmin(values)), float(np.nanmax(values))


def height_chart(agreement: Agreement) -> TimeChart:
    """The height through time, over the share of the rows that conflict."""
    axes, shares = _Axes(agreement.edges, 0, 1), agreement.conflicts / np.diff(agreement.edges)
    paths = [
        ("conflicts", axes.band(0 * shares, np.where(shares > 0, shares, np.nan))),
        ("spread", axes.band(agreement.least, agreement.greatest)),
        ("rule", axes.rule(0)),
        ("mean", axes.line(agreement.mean)),
    ]
    return TimeChart("Height", axes.ticks, paths)


def bias_chart(history: History, number: int) -> TimeChart:
    """How much too high the first meter of a drift reads, beside its tolerance."""
    row, biases = next(iter(history.drifts[number].biases)), history.biases[number]
    is_stock, tolerances = row in history.stocks, history.tolerances[:, row]
    biases = np.nancumsum(biases) if is_stock else biases
    axes = _Axes(history.edges, *_extent(biases, tolerances, -tolerances))
    paths = [
        ("spread", axes.band(-tolerances, tolerances)),
        ("rule", axes.rule(0)),
        ("faulty", axes.line(biases)),
    ]
    return TimeChart("Unexplained gain" if is_stock else "Too high by", axes.ticks, paths)


def misfit_chart(history: History, faulty: Sequence[int]) -> TimeChart:
    """The misfits of the meters that have the largest, with those of the rows `faulty` on top."""
    scores = np.nansum(history.misfits**2, axis=0)
    shown = [row for row in np.argsort(-scores)[:_MOST_LINES].tolist() if row not in faulty]
    axes = _Axes(history.edges, *_extent(history.misfits, np.array([-1.0, 1.0])))
    paths = [("sound", "".join(axes.line(history.misfits[:, row]) for row in shown)), ("rule", axes.rule(0))]
    paths += [("faulty", axes.line(history.misfits[:, row])) for row in faulty]
    return TimeChart("Misfit", axes.ticks, paths)
