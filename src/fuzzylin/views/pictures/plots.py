"""`plot` and `picture_bytes`: they check the arguments, and choose the module that draws the picture."""

import io
import reprlib
from collections.abc import Iterable, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING, cast

from matplotlib import rc_context, rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fuzzylin.errors import InputError
from fuzzylin.extensions.ode.trajectories import Trajectories
from fuzzylin.models.plants.meters import plant_of
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Scalar, checked_levels
from fuzzylin.solution.protocol import FuzzySet, Levels
from fuzzylin.solution.sweep.sweep import Sweep
from fuzzylin.views.pictures import drift, fit, marginals, plants, solution_set
from fuzzylin.views.pictures.drawing.canvas import Canvas
from fuzzylin.views.pictures.drawing.lettering import pdf_font_type, text_kept_as_text
from fuzzylin.views.pictures.ode import fan, phase

if TYPE_CHECKING:
    from fuzzylin.models.fits.fitted import Fit

KINDS = ("cuts", "bands", "map", "surface", "marginals")
FORMATS = ("png", "svg", "pdf")

# The kinds that only one sort of subject has, each with the words for that subject.
_OWN_KINDS = {
    **dict.fromkeys(plants.KINDS, "a table with the columns from and to"),
    "fit": "a fit",
    "drift": "a sweep",
    "phase": "a differential equation",
}
_MOST_LEVELS = 101
_UNDATED: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def plot(
    X: FuzzySet | Trajectories | Sweep | FuzzyNumber,
    kind: str | None = None,
    variables: Iterable[str | int] | None = None,
    levels: Levels | None = None,
    ax: Axes | None = None,
    *,
    times: Sequence[float] | None = None,
    component: str | None = None,
    period: str | int | None = None,
    labels: bool | None = None,
    narrow: bool = False,
) -> Axes:
    """Draw a solution, a sweep or a fuzzy number.

    Parameters
    ----------
    X
        What to draw. An empty solution shows its conflicting bands, except as "flows" or "fit".
    kind
        "cuts", "bands", "map", "surface" or "marginals"; or "flows" for a stream table, "history" for one
        with periods, "fit" for a fit and "drift" for a sweep. Those four are the default where they apply,
        and "cuts" is elsewhere. A differential equation takes "cuts" or "map" over time, or "phase".
    variables
        The unknowns, by name or index; by default the first few. For "history", the streams.
    levels
        The levels of the cuts or of the contour lines.
    ax
        The axes to draw in; by default those of a new figure.
    times
        For the solution of a differential equation: (start, stop), or a longer list of times. In a "phase"
        picture, those of a longer list each get their cuts.
    component
        For "flows" and "history": a component of the table, to draw in place of the whole streams.
    period
        For "flows": the period to draw; by default the last.
    labels
        Whether the vertices of the lowest polygon get the letters A, B, C…, as in `describe`. By default they
        do in "bands", and in the "cuts" of a square system.
    narrow
        Whether to lay the figure out for a phone, or for one column of a journal.

    Returns
    -------
    matplotlib.axes.Axes
        Any further panels are in `axes.figure.axes`.
    """
    from matplotlib import pyplot

    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax: expected one Matplotlib Axes, got {reprlib.repr(ax)}.")
    canvas = Canvas(pyplot.figure, ax, narrow=narrow, labels=labels)
    try:
        _draw(canvas, X, kind, variables, levels, times, component, period)
    except BaseException:
        if canvas.figure:
            pyplot.close(canvas.figure)
        raise
    return canvas.main


def picture_bytes(
    X: FuzzySet | Trajectories | Sweep | FuzzyNumber,
    format: str,
    kind: str | None = None,
    variables: Iterable[str | int] | None = None,
    levels: Levels | None = None,
    *,
    times: Sequence[float] | None = None,
    component: str | None = None,
    period: str | int | None = None,
    labels: bool | None = None,
    narrow: bool = False,
) -> bytes:
    """The same picture as the contents of a "png", "svg" or "pdf" file. It needs no display."""
    suffix = format.lower().lstrip(".") if isinstance(format, str) else None
    if suffix not in FORMATS:
        raise InputError(f"Expected a picture format of png, svg or pdf, got {reprlib.repr(format)}.")
    canvas, contents = Canvas(Figure, narrow=narrow, labels=labels), io.BytesIO()
    lettering = text_kept_as_text() if suffix == "svg" else nullcontext()
    # With a fixed salt for the SVG's ids, and no date, the same picture always gives the same bytes.
    with rc_context({"svg.hashsalt": "fuzzylin"}), lettering:
        _draw(canvas, X, kind, variables, levels, times, component, period)
        assert canvas.figure is not None
        rcParams["pdf.fonttype"] = pdf_font_type(canvas.figure)
        canvas.figure.savefig(contents, format=suffix, dpi=200, metadata=_UNDATED[suffix])
    return contents.getvalue()


def _draw(
    canvas: Canvas,
    subject: object,
    kind: str | None,
    variables: object,
    asked: Levels | None,
    times: object,
    component: object,
    period: object,
) -> None:
    plant = plant_of(subject.system) if isinstance(subject, FuzzySet) else None
    own = plants.usual_kind(plant, period) if plant else _own_kind(subject)
    if kind is None:
        kind = own if own and (variables is None or own == "drift" or component is not None) else "cuts"
    if kind not in (known := (*KINDS, *_OWN_KINDS)):
        raise InputError(f"kind: expected one of {', '.join(known)}, got {reprlib.repr(kind)}.")
    levels: list[Scalar] | None = None
    if asked is not None:
        levels = sorted(set(checked_levels(asked, getattr(subject, "exact", False) is True).tolist()))
        if not 0 < len(levels) <= _MOST_LEVELS:
            raise InputError(f"levels: expected 1 to {_MOST_LEVELS}, got {len(levels)}.")
    if times is not None and not isinstance(subject, Trajectories):
        raise InputError("times: expected none, because only a differential equation has times.")
    if variables is not None and isinstance(subject, FuzzyNumber):
        raise InputError(f"variables: expected none, as there is only one, got {reprlib.repr(variables)}.")
    if plant and kind in plants.KINDS and isinstance(subject, FuzzySet):
        plants.draw(canvas, subject, plant, kind, variables, levels, component, period)
    elif component is not None or period is not None:
        given = "period" if component is None else "component"
        raise InputError(f"{given}: expected none, because only the pictures of a stream table have one.")
    elif isinstance(subject, Trajectories) and kind == "phase":
        phase.draw(canvas, subject, variables, levels, times)
    elif kind in _OWN_KINDS or own == "drift":
        if kind != own:
            wanted = "drift for a sweep" if own == "drift" else f"{_OWN_KINDS[kind]} to draw"
            raise InputError(f"kind: expected {wanted}, got {kind!r} for {reprlib.repr(subject)}.")
        if variables is not None:
            raise InputError(f"variables: expected none, since the picture {kind!r} shows everything.")
        if isinstance(subject, Sweep):
            drift.draw(canvas, subject)
        else:
            fit.draw(canvas, cast("Fit", subject), levels)
    elif isinstance(subject, FuzzyNumber):
        marginals.draw_number(canvas, subject, levels)
    elif isinstance(subject, Trajectories):
        _expect(kind, ("cuts", "map", "phase"), "a differential equation")
        fan.draw(canvas, subject, kind == "map", variables, levels, times)
    elif isinstance(subject, FuzzySet):
        solution_set.draw(canvas, subject, kind, variables, levels)
    else:
        raise InputError(f"Expected a solution or a fuzzy number to draw, got {reprlib.repr(subject)}.")


def _own_kind(subject: object) -> str | None:
    """The picture that only this subject has: a sweep's drift, or the band of a solution that can predict."""
    if isinstance(subject, Sweep):
        return "drift"
    return "fit" if isinstance(subject, FuzzySet) and hasattr(subject, "predict") else None


def _expect(kind: str, possible: Sequence[str], subject: str) -> None:
    if kind not in possible:
        raise InputError(f"kind: expected {' or '.join(possible)} for {subject}, got {kind!r}.")
