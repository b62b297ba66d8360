"""`fuzzylin matrix`: the solution of a matrix equation A X B = C."""

from typing import Annotated

from fuzzylin.cli.console.terminal import leave_interrupt_to_system, say, tell
from fuzzylin.cli.console.verbose import Verbose
from fuzzylin.cli.inputs import options
from fuzzylin.cli.inputs.flags import Argument
from fuzzylin.cli.inputs.source import Source, warn


def matrix(
    file: Annotated[
        str, Argument(metavar="FILE", help="Rows below the lines @A, @B and @C; - is standard input.")
    ],
    levels: options.Levels = options.DEFAULT_LEVELS,
    exact: options.Exact = False,
    json: options.Json = False,
    output: options.SolutionOutput = None,
    everything: options.Everything = False,
    encoding: options.Encoding = None,
    verbose: Verbose = False,
) -> None:
    """Solve the matrix equation A X B = C, where C is fuzzy."""
    from fuzzylin.extensions.matrix_equation.solve import solve_matrix
    from fuzzylin.io.formats.matrix_text import matrix_problem
    from fuzzylin.io.results.values import json_text, result_record
    from fuzzylin.io.writing import check_output, write
    from fuzzylin.views.terminal.solution_text import solution_lines

    if exact:
        leave_interrupt_to_system()
    source, at = Source(file, encoding=encoding), options.levels_of(levels, exact)
    if output is not None:
        check_output(output, "solution", inputs=source.paths)
    with source.text() as text:
        X = solve_matrix(*matrix_problem(text), exact=exact)
    if json:
        warn(X)
    lines = json_text(result_record(X, at)).splitlines() if json else solution_lines(X, at, everything)
    if output is not None:
        write(X, output, levels=at, inputs=source.paths)
        tell(f"Wrote {output}.")
    say(lines)
