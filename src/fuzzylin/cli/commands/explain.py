"""`fuzzylin explain`: why a range is as wide as it is, and which new meter would narrow it."""

from typing import Annotated

from fuzzylin.cli.console.terminal import say, tell
from fuzzylin.cli.console.verbose import LongVerbose
from fuzzylin.cli.inputs import options
from fuzzylin.cli.inputs.flags import Argument, Option
from fuzzylin.cli.inputs.selection import Outliers, Selection
from fuzzylin.cli.inputs.source import no_value, warn
from fuzzylin.work.budget import MAX_ORTHANTS


def explain(
    source: Selection,
    question: Annotated[
        str, Argument(metavar="QUANTITY", help='An unknown, a sum "x + 2y" or a ratio "x / y".')
    ],
    meter: Annotated[
        str | None,
        Option("--meter", metavar="SPREAD", help="Also rank the places for a new meter of ± 2%, or ± 0.5."),
    ] = None,
    level: Annotated[
        str | None, Option("--level", metavar="LEVEL", help="By default 0, or 3 sd for Gaussian readings.")
    ] = None,
    outliers: Outliers = None,
    exact: options.Exact = False,
    json: options.Json = False,
    everything: options.Everything = False,
    kind: options.Kind = None,
    max_orthants: options.MaxOrthants = MAX_ORTHANTS,
    verbose: LongVerbose = False,
) -> None:
    """Say why a range is so wide, and which meter would narrow it."""
    from fuzzylin.io.files.access import located
    from fuzzylin.io.results.values import explanation_record, json_text
    from fuzzylin.numbers.scalars import checked_level
    from fuzzylin.solution.diagnosis.summary import believed, lowest_level
    from fuzzylin.syntax.spreads import checked_spread
    from fuzzylin.views.prose.explanation import Explainer, left_out_sentence, meter_advice
    from fuzzylin.views.terminal.explanation_text import explanation_lines

    options.refuse_unknown_options([source.file, question], "explain")
    if meter is not None:
        checked_spread(meter, "--meter")
    X = source.fuzzy_set(exact, 1, kind, max_orthants, outliers)
    at = lowest_level(X.system) if level is None else checked_level(level, exact)
    X, suspects = (X, ()) if X.is_relaxed else believed(X)
    note = left_out_sentence(suspects, X.height) if suspects else ""
    if X.is_empty:
        raise no_value(X)
    with located(question):
        found = X.explain(question, at)
    widths = None if meter is None else X.worth_measuring(question, meter, at)
    warn(X)
    if json:
        if note:
            tell(f"Warning: {note}")
        say(json_text(explanation_record(question, found, widths, suspects)).splitlines())
        return
    meters = None if meter is None or widths is None else meter_advice(question, found, meter, widths)
    say(explanation_lines(note, Explainer(X.system).reasons(question, found), meters, everything))
