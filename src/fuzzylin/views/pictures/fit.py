"""A fit: the data, inside the band of what the model predicts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.typing import ColorType

from fuzzylin.models.fits.fitted import Fit, band_of, fit_of, observations_of, working_fit
from fuzzylin.models.fits.table import Observations
from fuzzylin.numbers.scalars import Array, Scalar, in_kind
from fuzzylin.solution.diagnosis.summary import diagnosis
from fuzzylin.system.model import only_rows
from fuzzylin.views.pictures.drawing import ink
from fuzzylin.views.pictures.drawing.canvas import INK, Canvas, Key, dress
from fuzzylin.views.prose.findings import named
from fuzzylin.views.scene.scene import framed

_Bands = list[tuple[Array, ColorType]]

_SAMPLES = 121
_MOST_ROWS = 400  # the band is found at no more than this many rows of the data
_MANY_POINTS = 500
_PALER = 0.35
_READINGS = "#E4E4E4"
_BEST: dict[str, Any] = {"color": "black", "linewidth": 1.2}
_POINT: dict[str, Any] = {"linestyle": "none", "marker": "o", "markersize": 3.5, "color": INK, "zorder": 5}
_OUTLIER: dict[str, Any] = {**_POINT, "marker": "X", "markersize": 8, "color": ink.DISTINCT[5]}


class _Axis(NamedTuple):
    """Where the data stand on the axis, and the `places` of the band, each with its design row and spread."""

    title: str
    data: Array
    places: Array
    rows: Array
    constants: Array
    spreads: Array


def draw(canvas: Canvas, fit: Fit, levels: Sequence[Scalar] | None) -> None:
    """The fit without its outliers or first suspects.

    A second panel has the best fit subtracted, since the band of a good fit is too thin to see in the first.
    """
    fit = working_fit(fit)
    observations, doubted = observations_of(fit), fit.outliers
    if not doubted and (found := diagnosis(fit)) and found.sets:
        doubted = found.sets[0].equations
    is_out, measured = np.isin(fit.equations, doubted), observations.measured.astype(float)
    believed = fit_of(only_rows(fit.system, np.flatnonzero(~is_out | is_out.all())), observations, 0)
    best = None if believed.best is None else believed.best.astype(float)
    matrix, constants = observations.design.rows(observations.columns, len(measured), False)
    fitted = None if best is None else matrix @ best + constants
    axis = _axis(observations, matrix, constants, fitted, is_out)
    # Each view has a title, its values, and the multiple of the best fit that is subtracted: 0 or 1.
    views, bands, curve, key = [(observations.design.formula.response, measured, 0.0)], _Bands(), None, Key()
    if best is not None and fitted is not None:
        curve, (bands, key) = axis.rows @ best + axis.constants, _bands(believed, axis, levels)
        views.append(("above the best fit", measured - fitted, 1.0))
    panels = canvas.grid([(row, 0) for row in range(len(views))], (7.6, 1.8 + 2.2 * len(views)))
    for ax, (title, values, subtracted) in zip(panels, views, strict=True):
        reached = [values]
        if curve is not None:
            for ends, colour in bands:
                own = ends - subtracted * curve[:, None]
                ax.fill_between(axis.places, *own.T, color=colour, linewidth=0)
                reached.append(own[np.isfinite(own)])
            ax.plot(axis.places, (1 - subtracted) * curve, **_BEST)
        for chosen, style in ((~is_out, _POINT), (is_out, _OUTLIER)):
            (marks,) = ax.plot(axis.data[chosen], values[chosen], **style)
            if len(values) > _MANY_POINTS:  # large marks would hide the band, and swell a vector file
                marks.set(markersize=0.4 * style["markersize"], markeredgewidth=0, rasterized=True)
        names = [axis.title if ax is panels[-1] else "", title]
        dress(ax, names, np.array([_window(axis.data), _window(np.concatenate(reached))]))
    symbols: Key = [(Line2D([], [], **_POINT), "data"), (Line2D([], [], **_OUTLIER), "left out")]
    canvas.key(key + (symbols if doubted else symbols[:1]))
    left_out = named(doubted).text if len(doubted) <= 6 else f"{len(doubted):,} rows"
    canvas.note(
        f"{fit.model}.",
        f"Shown without {left_out}." if doubted else "",
        "No parameters fit these data within their spreads." if best is None else "",
    )


def _axis(
    observations: Observations, matrix: Array, constants: Array, fitted: Array | None, is_out: Array
) -> _Axis:
    """The horizontal axis: the model's one column, or the best prediction if it has several."""
    formula, spreads = observations.design.formula, observations.spreads.astype(float)
    # The spread of a new reading is interpolated from the rows. Outliers are skipped, as 5% of one misleads.
    used = np.arange(len(is_out)) if is_out.all() else np.flatnonzero(~is_out)
    if len(formula.predictors) == 1 and not observations.design.groups:
        (title,) = formula.predictors
        data = observations.columns[title].astype(float)
        places = np.union1d(np.linspace(data.min(), data.max(), _SAMPLES), data[:_MOST_ROWS])
        rows, offsets = observations.design.rows({title: places}, len(places), False)
        kept = np.isfinite(rows).all(axis=1) & np.isfinite(offsets)
    else:
        title, data = "row", np.arange(1.0, len(matrix) + 1)
        if fitted is not None and formula.predictors:
            title, data = "best prediction", fitted
        places, rows, offsets = data, matrix, constants
        kept = np.argsort(data, kind="stable")[
            np.unique(np.linspace(0, len(data) - 1, _MOST_ROWS).astype(int))
        ]
    used = used[np.argsort(data[used], kind="stable")]
    between = np.interp(places[kept], data[used], spreads[used])
    return _Axis(title, data, places[kept], rows[kept], offsets[kept], between)


def _bands(fit: Fit, axis: _Axis, levels: Sequence[Scalar] | None) -> tuple[_Bands, Key]:
    """The ends and the colour of each band, the widest first."""
    height, colours = fit.height, ink.level_colours(fit.height)
    shown = sorted({level for level in levels or (0 * height, height / 2) if level <= height})
    band = band_of(fit, in_kind(axis.rows, fit.exact), in_kind(axis.constants, fit.exact))
    support, *cuts = (np.array(band.at(level), dtype=float) for level in (0 * height, *shown))
    bands: _Bands = [(support + np.outer(axis.spreads, [-1, 1]), _READINGS)]
    bands += [(ends, ink.colour_at(colours, level, _PALER)) for level, ends in zip(shown, cuts, strict=True)]
    return bands, [
        (Line2D([], [], **_BEST), f"best fit,\nα = {ink.level_label(height)}"),
        *ink.level_key(colours, shown, _PALER),
        (Patch(facecolor=_READINGS), "a new reading"),
    ]


def _window(values: Array) -> Array:
    return np.asarray(framed(values.min(), values.max(), abs(values).max() or 1.0, [False, False]))
