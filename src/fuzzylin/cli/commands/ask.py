"""`fuzzylin ask`: the possibility of an event, or the fuzzy number of a quantity."""

from typing import Annotated

from fuzzylin.cli.console.terminal import say, tell
from fuzzylin.cli.console.verbose import LongVerbose
from fuzzylin.cli.inputs import options
from fuzzylin.cli.inputs.flags import Argument
from fuzzylin.cli.inputs.selection import Outliers, Selection
from fuzzylin.cli.inputs.source import no_value, warn
from fuzzylin.work.budget import MAX_ORTHANTS


def ask(
    source: Selection,
    question: Annotated[
        str,
        Argument(metavar="QUESTION", help='An event such as "x + y >= 5", or a quantity: "x + 2y".'),
    ],
    levels: options.UsualLevels = None,
    outliers: Outliers = None,
    exact: options.Exact = False,
    json: options.Json = False,
    kind: options.Kind = None,
    max_orthants: options.MaxOrthants = MAX_ORTHANTS,
    verbose: LongVerbose = False,
) -> None:
    """Ask how possible an event is, or what a quantity may be."""
    from fuzzylin.io.files.access import located
    from fuzzylin.io.formats.json_system import FORMAT
    from fuzzylin.io.results.question_results import answer_to, asks_event
    from fuzzylin.io.results.values import json_text, strict
    from fuzzylin.solution.diagnosis.summary import disagrees
    from fuzzylin.views.prose.findings import verdict
    from fuzzylin.views.terminal.question_text import answer_lines
    from fuzzylin.views.terminal.ranges_text import text_levels

    options.refuse_unknown_options([source.file, question], "ask")
    at = options.levels_of(options.DEFAULT_LEVELS if levels is None else levels, exact)
    X = source.fuzzy_set(exact, 1, kind, max_orthants, outliers)
    at = at if json or levels is not None else text_levels(X, at)
    if X.is_empty and not asks_event(X, question):
        raise no_value(X)
    with located("question"):
        answer = answer_to(X, question, at)
    warn(X)
    if not X.is_empty and disagrees(X):
        tell(f"Warning: {verdict(X).text} 'fuzzylin solve' says why.")
    if json:
        say(json_text(strict({"format": FORMAT, **answer})).splitlines())
    else:
        say(answer_lines(X, answer))
