"""The list of commands, and the one place where errors become exit codes."""

from collections.abc import Sequence
from importlib import import_module

import click

from fuzzylin import __version__
from fuzzylin.cli.console.failures import failure
from fuzzylin.cli.console.terminal import INTERRUPTED, ReaderGone, tell, wants_traceback, warnings_told
from fuzzylin.cli.console.verbose import TakesMinus
from fuzzylin.cli.inputs.flags import Command

COMMANDS = (
    "solve",
    "show",
    "check",
    "cut",
    "ask",
    "explain",
    "plot",
    "report",
    "serve",
    "fit",
    "optimize",
    "batch",
    "matrix",
    "ode",
)
"""Each is a function in the module of the same name, in `commands`."""

_TAKE_A_MINUS = ("check", "ask", "explain")  # Their arguments may start with a minus, as in -3,1.


class _Commands(click.Group):
    """Loads only the command that is run."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        function = getattr(import_module(f"fuzzylin.cli.commands.{cmd_name}"), cmd_name)
        return TakesMinus(function) if cmd_name in _TAKE_A_MINUS else Command(function)

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except KeyboardInterrupt:  # Click would call it "Aborted!", with exit code 1
            ctx.exit(INTERRUPTED)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100}
)
@click.version_option(__version__, message="fuzzylin %(version)s", help="Show the version.")
def _app() -> None:
    """Solve linear systems A x = b with fuzzy right-hand sides, of any shape and rank.

    The exit code is 0 for any answer (an empty one too), 2 for bad or too large input, and 1 for a
    numerical failure.
    """


def run(arguments: Sequence[str] | None = None) -> int:
    """The exit code of the command with these arguments, by default those of the process."""
    try:
        with warnings_told():
            _app.main(arguments, prog_name="fuzzylin")
    except SystemExit as stop:
        return int(stop.code or 0)
    except ReaderGone:
        return 0
    except KeyboardInterrupt:
        return INTERRUPTED
    except BaseException as error:  # a panic in a Rust library is no Exception
        if wants_traceback():
            raise
        code, message = failure(error)
        tell(f"Error: {message}")
        return code
