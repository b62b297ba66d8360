"""`fuzzylin fit`: the parameters of a model that fit a table of data, and its predictions."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated

from fuzzylin.cli.console.terminal import say, tell
from fuzzylin.cli.console.verbose import Verbose
from fuzzylin.cli.inputs import options
from fuzzylin.cli.inputs.flags import Argument, Option
from fuzzylin.cli.inputs.selection import Outliers
from fuzzylin.cli.inputs.source import set_aside_sentence, warn

if TYPE_CHECKING:
    from fuzzylin.models.fits.fitted import Fit
    from fuzzylin.numbers.base import FuzzyNumber
    from fuzzylin.numbers.scalars import Array

_PICTURES, _TABLES = ("png", "svg", "pdf"), ("json", "csv", "xlsx", "tex")


def fit(
    data: Annotated[str, Argument(metavar="DATA", help="A table or a workbook, with a row per reading.")],
    model: Annotated[str, Argument(metavar="MODEL", help='Such as "y = c + a*t + b*t^2".')],
    spread: Annotated[
        str, Option("--spread", metavar="S", help="How far a reading may be off: 0.5, 5% or a column.")
    ],
    outliers: Outliers = None,
    predict: Annotated[
        str | None, Option("--predict", metavar="TABLE", help="Also predict at each row of this table.")
    ] = None,
    levels: options.Levels = options.DEFAULT_LEVELS,
    exact: options.Exact = False,
    json: options.Json = False,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="F", help="Also write the answer, or draw a .png, .svg or .pdf."),
    ] = None,
    everything: options.Everything = False,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
    verbose: Verbose = False,
) -> None:
    """Fit a model that is linear in its parameters to a table of data."""
    from fuzzylin.io.files.atomic import refuse_overwrite
    from fuzzylin.io.results.values import json_text, result_record, strict
    from fuzzylin.io.tables import fitting
    from fuzzylin.views.terminal.fit_text import fit_lines

    at, inputs = options.levels_of(levels, exact), [data, *filter(None, [predict])]
    if output is not None:
        options.checked_suffix(output, _TABLES + _PICTURES)
        refuse_overwrite(output, inputs)
    reading = {"sheet": sheet, "decimal": decimal, "encoding": encoding}
    X = fitting.fit(model, data, spread=spread, outliers=outliers or 0, exact=exact, **reading)
    if X.system.set_aside:
        tell(f"Note: {set_aside_sentence(X.system.set_aside)}")
    numbers = [] if predict is None or X.is_empty else X.predict(predict)
    if json:
        extra: dict[str, object] = {"least_spread": X.least_spread}
        if predict is not None:
            extra["predictions"] = [_prediction_record(number, at) for number in numbers]
        lines = json_text(result_record(X, at) | strict(extra)).splitlines()
        warn(X)
    else:
        lines = fit_lines(X, numbers, at, everything)
    if output is not None:
        _write(X, output, at, inputs)
    say(lines)


def _prediction_record(number: FuzzyNumber, levels: Array) -> dict[str, object]:
    cuts = map(number.cut, levels.tolist())  # An empty cut has the ends NaN, which is not equal to itself.
    return {"core": number.core, "ranges": [pair if pair[0] == pair[0] else None for pair in cuts]}


def _write(X: Fit, output: str, levels: Array, inputs: list[str]) -> None:
    from fuzzylin.io.files.atomic import write_whole
    from fuzzylin.io.writing import write

    if (suffix := options.checked_suffix(output, _TABLES + _PICTURES)) in _PICTURES:
        from fuzzylin.views.pictures.plots import picture_bytes

        write_whole(output, picture_bytes(X, suffix, "fit"), inputs=inputs)
    else:
        write(X, output, levels=levels, inputs=inputs)
    tell(f"Wrote {output}.")
