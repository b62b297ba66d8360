"""`--readings` and the flags that go with it: one system under every row of a log."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Annotated

from fuzzylin.cli.console.terminal import say, take_interrupt_back, tell
from fuzzylin.cli.inputs import options
from fuzzylin.cli.inputs.flags import Option
from fuzzylin.errors import InputError

if TYPE_CHECKING:
    from fuzzylin.cli.inputs.selection import Selection
    from fuzzylin.solution.sweep.readings import LogSweep


Readings = Annotated[
    str | None,
    Option(
        "--readings", metavar="LOG", help="A log: a column per meter, or the columns time, tag and value."
    ),
]
Per = Annotated[
    str | None, Option("--per", metavar="UNIT", help="With stocks: the flows' unit of time, such as h or d.")
]
Every = Annotated[
    str | None, Option("--every", metavar="PERIOD", help="Balance over periods, such as 8h, 1d or 1mo.")
]
PercentOf = Annotated[
    str | None,
    Option("--percent-of", metavar="WHAT", help="What a tolerance of 5% is of: table (default) or reading."),
]
Timezone = Annotated[
    str | None,
    Option("--timezone", metavar="ZONE", help="The zone of the log's clock, such as Europe/Berlin."),
]
LogSheet = Annotated[
    str | None, Option("--log-sheet", metavar="NAME", help="The sheet of the workbook that holds the log.")
]


@dataclass(frozen=True)
class LogFlags:
    """The log that a command was given, if any, and how to read it."""

    readings: Readings = None
    per: Per = None
    every: Every = None
    percent_of: PercentOf = None
    timezone: Timezone = None
    log_sheet: LogSheet = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if value is not None and not self.is_given:
                raise InputError(f"--{name.replace('_', '-')}: expected --readings LOG beside it.")

    @property
    def is_given(self) -> bool:
        return self.readings is not None

    @property
    def paths(self) -> list[str]:
        """The files that no output may replace."""
        return [] if self.readings is None else [self.readings]

    def sweep(self, source: Selection, exact: bool, others: Mapping[str, object]) -> LogSweep:
        """The sweep over the log. `others` are the command's flags that have no meaning beside a log."""
        from fuzzylin.io.tables.logs.table import read_log

        assert self.readings is not None
        options.refuse_given(others, "no --readings beside it.")
        return read_log(
            source.solution(exact),
            self.readings,
            per=self.per,
            every=self.every,
            percent_of=self.percent_of,
            timezone=self.timezone,
            sheet=self.log_sheet,
            decimal=source.decimal,
            encoding=source.encoding,
        )

    def solve(
        self,
        source: Selection,
        output: str | None,
        exact: bool,
        json: bool,
        everything: bool,
        others: Mapping[str, object],
    ) -> None:
        """Print a summary of the log, and write a row of results for each of its rows to `output`."""
        from fuzzylin.io.files.atomic import refuse_overwrite
        from fuzzylin.io.results.log_results import SUFFIXES, write_sweep
        from fuzzylin.io.results.log_summary import log_summary
        from fuzzylin.io.results.values import json_text
        from fuzzylin.solution.sweep.drift import history_of
        from fuzzylin.views.terminal.log_text import log_lines

        if output is not None:
            options.checked_suffix(output, SUFFIXES)
            refuse_overwrite(output, [*source.paths, *self.paths])
        sweep = self.sweep(source, exact, others)
        summary = log_summary(sweep, history_of(sweep))
        if output is not None:
            take_interrupt_back()  # Rows go to a draft as they are made, and Ctrl-C must remove that draft.
            write_sweep(sweep, output)
            tell(f"Wrote {output}.")
        say(json_text(summary).splitlines() if json else log_lines(summary, everything, output is not None))
