"""`fuzzylin cut`: the vertices, rays and lines of one cut."""

from typing import Annotated, Any

from fuzzylin.cli.console.terminal import say, tell
from fuzzylin.cli.console.verbose import Verbose
from fuzzylin.cli.inputs import options
from fuzzylin.cli.inputs.flags import Option
from fuzzylin.cli.inputs.selection import Selection
from fuzzylin.cli.inputs.source import warn
from fuzzylin.errors import TooLargeError
from fuzzylin.work.budget import MAX_ORTHANTS, MAX_VERTICES


def cut(
    source: Selection,
    level: Annotated[
        str, Option("--level", metavar="LEVEL", help="A level in [0, 1], or 'height' for the top.")
    ] = "0",
    exact: options.Exact = False,
    json: options.Json = False,
    output: Annotated[
        str | None,
        Option("--output", "-o", metavar="F", help="Write a .ine, .ext, .json or .csv file instead."),
    ] = None,
    max_vertices: Annotated[
        int, Option("--max-vertices", min=1, metavar="N", help="Refuse a longer list of vertices.")
    ] = MAX_VERTICES,
    everything: options.Everything = False,
    kind: options.Kind = None,
    max_orthants: options.MaxOrthants = MAX_ORTHANTS,
    verbose: Verbose = False,
) -> None:
    """Give the vertices, rays and lines of the cut at one level."""
    from fuzzylin.io.results.extension_results import union_record
    from fuzzylin.io.results.values import json_text, polyhedron_record, strict
    from fuzzylin.io.writing import check_output, write
    from fuzzylin.numbers.scalars import checked_level
    from fuzzylin.views.terminal.cut_text import cut_lines

    asked = None if level == "height" else checked_level(level, exact)
    if output is not None:
        check_output(output, "polyhedron", inputs=source.paths)
    X = source.any_solution(exact, 1, kind, max_orthants)
    at = X.height if asked is None else asked
    polyhedron: Any = X.cut(at, max_vertices)
    warn(X)
    is_union = not X.is_convex
    if is_union and output is not None:
        check_output(output, "union of polyhedra", inputs=source.paths)
    try:
        if json:
            record = (union_record if is_union else polyhedron_record)(polyhedron)
            lines = json_text(record | {"level": strict(at)}).splitlines()
        else:
            # A .ine file needs no vertices, so it can hold a cut that has too many to print.
            lines = cut_lines(X, polyhedron, at, everything) if output is None else []
        if output is not None:
            write(polyhedron, output, inputs=source.paths)
            tell(f"Wrote {output}.")
    except TooLargeError as error:
        if is_union:
            raise
        reason = str(error).partition(" Use ")[0]  # The library's own advice names Python's methods.
        raise TooLargeError(
            f"{reason} 'fuzzylin solve' gives the ranges, and -o F.ine writes the inequalities. Neither "
            "needs vertices. A higher --max-vertices allows more."
        ) from None
    say(lines)
