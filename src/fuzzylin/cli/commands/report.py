"""`fuzzylin report`: one page that can be sent to someone else."""

import os
from functools import partial
from typing import Annotated

from fuzzylin.cli.console.terminal import take_interrupt_back, tell
from fuzzylin.cli.console.verbose import Verbose
from fuzzylin.cli.inputs import options
from fuzzylin.cli.inputs.flags import Option
from fuzzylin.cli.inputs.readings import LogFlags
from fuzzylin.cli.inputs.selection import Outliers, Selection
from fuzzylin.cli.inputs.source import warn
from fuzzylin.work.budget import MAX_ORTHANTS


def report(
    source: Selection,
    log: LogFlags,
    output: Annotated[str, Option("--output", "-o", metavar="F", help="An .html file.")],
    title: Annotated[
        str | None, Option("--title", metavar="TEXT", help="By default, the name of the file.")
    ] = None,
    variables: options.Variables = None,
    outliers: Outliers = None,
    exact: options.Exact = False,
    workers: options.Workers = 1,
    kind: options.Kind = None,
    max_orthants: options.MaxOrthants = MAX_ORTHANTS,
    verbose: Verbose = False,
) -> None:
    """Write the whole answer as one self-contained page."""
    from fuzzylin.io.files.atomic import refuse_overwrite, write_whole

    inputs = [*source.paths, *log.paths]
    options.checked_suffix(output, ("html", "htm"))
    refuse_overwrite(output, inputs)
    if title is None and source.file != "-":
        title = os.path.basename(source.file)
    if log.is_given:
        from fuzzylin.views.report.log.page import log_page

        others = {"--variables": variables, "--outliers": outliers, "--kind": kind}
        text = log_page(log.sweep(source, exact, others), title)
    else:
        from fuzzylin.views.report.page import page
        from fuzzylin.views.report.sections import Sections

        X = source.fuzzy_set(exact, workers, kind, max_orthants, outliers)
        flags = ["--exact"] if exact else []
        # The page may be sent to others, so it names files without the folders that they were in.
        command_without = partial(source.without_folders().command, "solve", flags)
        chosen = options.names_of(variables, X.variables)
        text = page(Sections(X, chosen, command_without, source.without or ()), title)
        warn(X)
    take_interrupt_back()
    write_whole(output, text, inputs=inputs)
    tell(f"Wrote {output}.")
