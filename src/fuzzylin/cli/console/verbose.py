"""`--verbose`: the library's account of the methods that it chooses, on standard error."""

import logging
from collections.abc import Callable
from typing import Annotated

import click

from fuzzylin.cli.console.terminal import tell
from fuzzylin.cli.inputs.flags import Command, Option

_HELP = "Say which methods are used, and why."


class _OnceEachHandler(logging.Handler):
    """Says each thing once, since a search may make the same choice thousands of times."""

    def __init__(self) -> None:
        super().__init__()
        self._told: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := record.getMessage()) not in self._told:
            self._told.add(message)
            tell(message)


def _listen(context: click.Context, is_asked: bool) -> None:
    if not is_asked:
        return
    logger, handler = logging.getLogger("fuzzylin"), _OnceEachHandler()
    level, disabled = logger.level, logging.root.manager.disable

    @context.call_on_close
    def restore() -> None:
        logger.removeHandler(handler)
        logger.setLevel(level)
        logging.disable(disabled)

    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    logging.disable(logging.NOTSET)


Verbose = Annotated[bool, Option("--verbose", "-v", callback=_listen, help=_HELP)]

LongVerbose = Annotated[bool, Option("--verbose", callback=_listen, help=f"{_HELP} Also -v.")]
"""For a `TakesMinus` command, where a short option would take the v out of "-v1 + y"."""


class TakesMinus(Command):
    """A command whose arguments may start with a minus. A lone -v is the flag, unless it is the question."""

    def __init__(self, function: Callable[..., int | None]) -> None:
        # With no short option to match, "-3,1" and "-flow + y" stay whole, as arguments.
        settings = {"ignore_unknown_options": True, "help_option_names": ["--help"]}
        super().__init__(function, context_settings=settings)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Read -v as --verbose, unless that leaves no question: then it is the quantity "minus v".
        spelled = ["--verbose" if argument == "-v" else argument for argument in args]
        question = self.make_parser(ctx).parse_args(list(spelled))[0].get("question", "")
        return super().parse_args(ctx, spelled if isinstance(question, str) else args)
