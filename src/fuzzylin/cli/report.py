"""`fuzzylin report`."""

import os
from typing import Annotated

import typer

from fuzzylin.cli import options
from fuzzylin.cli.source import Source, warn
from fuzzylin.cli.terminal import tell


def report(
    file: options.File,
    output: Annotated[str, typer.Option("--output", "-o", metavar="F", help="An .html file.")],
    title: Annotated[
        str | None, typer.Option("--title", metavar="TEXT", help="By default, the name of the file.")
    ] = None,
    variables: options.Variables = None,
    exact: options.Exact = False,
    workers: options.Workers = 1,
    rhs: options.Rhs = None,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Write one self-contained page, with a level slider."""
    from fuzzylin.io.atomic import refuse_overwrite, write_whole
    from fuzzylin.views.report import report as page

    source = Source(file, rhs, sheet, decimal, encoding)
    options.checked_suffix(output, ("html", "htm"))
    refuse_overwrite(output, source.paths)
    X = source.solution(exact, workers)
    if title is None and file != "-":
        title = os.path.basename(file)
    text = page(X, title=title, variables=options.names_of(variables, X.variables))
    write_whole(output, text, inputs=source.paths)
    warn(X)
    tell(f"Wrote {output}.")
