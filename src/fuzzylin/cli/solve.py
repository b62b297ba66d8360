"""`fuzzylin solve`."""

from typing import Annotated

import typer

from fuzzylin.cli import options
from fuzzylin.cli.source import Source, warn
from fuzzylin.cli.terminal import say, tell


def solve(
    file: options.File,
    levels: options.Levels = options.DEFAULT_LEVELS,
    exact: options.Exact = False,
    json: options.Json = False,
    output: Annotated[
        str | None,
        typer.Option("--output", "-o", metavar="F", help="Also write a .json, .csv, .xlsx or .tex file."),
    ] = None,
    everything: options.Everything = False,
    workers: options.Workers = 1,
    scheduler: options.Scheduler = None,
    rhs: options.Rhs = None,
    sheet: options.Sheet = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Give the verdict, best point, ranges and conflicts."""
    from fuzzylin.cli.cluster import connected
    from fuzzylin.cli.solution_text import solution_lines
    from fuzzylin.io.results import json_text, result_record
    from fuzzylin.io.writing import check_output, write

    source, at = Source(file, rhs, sheet, decimal, encoding), options.levels_of(levels, exact)
    if output is not None:
        check_output(output, "solution", inputs=source.paths)
    X = source.solution(exact, workers)
    if scheduler is not None:
        with connected(scheduler) as client:
            X.ranges(at, client=client)  # the solution keeps them
    if json:
        warn(X)
    lines = json_text(result_record(X, at)).splitlines() if json else solution_lines(X, at, everything)
    if output is not None:
        write(X, output, levels=at, inputs=source.paths)
        tell(f"Wrote {output}.")
    say(lines)
