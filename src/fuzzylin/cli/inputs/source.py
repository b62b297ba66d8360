"""Where a command's system comes from."""

from __future__ import annotations

import shlex
import sys
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from fuzzylin.cli.console.terminal import leave_interrupt_to_system, take_interrupt_back, tell
from fuzzylin.cli.inputs import options
from fuzzylin.errors import InputError

if TYPE_CHECKING:
    from fuzzylin.solution.protocol import FuzzySet
    from fuzzylin.solution.solution import Solution
    from fuzzylin.system.model import System

_MOST_NAMED = 30


@dataclass(frozen=True)
class Source:
    """A file, or "-" for standard input, with the flags that say how to read it."""

    file: options.File
    rhs: options.Rhs = None
    sheet: options.Sheet = None
    decimal: options.Decimal = None
    encoding: options.Encoding = None
    unknowns: options.Unknowns = None
    with_: options.With = None
    soften: options.Soften = None
    tolerance: options.Tolerance = None
    outside: options.Outside = None

    @property
    def paths(self) -> list[str]:
        """The files that no output may replace. Standard input may come from one too."""
        return [
            "/dev/stdin" if self.file == "-" else self.file,
            *filter(None, [self.rhs, *(self.with_ or ())]),
        ]

    def system(self) -> System:
        """The system. A note on standard error names any part of the file that the reader set aside."""
        system = self.read()
        if system.set_aside:
            tell(f"Note: {set_aside_sentence(system.set_aside)}")
        return system

    def read(self) -> System:
        """The system with the equations of `--with` added. Unlike `system`, it prints no note."""
        from fuzzylin.io.files.access import format_of
        from fuzzylin.io.reading import with_soft_limits, with_text

        if format_of(self.file) in (".xml", ".sbml"):
            leave_interrupt_to_system()
        system = self._main_file()
        take_interrupt_back()
        for file in self.with_ or ():
            if file == self.file == "-":
                raise InputError("--with: expected a file, since standard input holds the system itself.")
            with Source(file, encoding=self.encoding).text() as text:
                system = with_text(system, text, "standard input" if file == "-" else file)
        return with_soft_limits(system, self.soften)

    def _main_file(self) -> System:
        from fuzzylin.io.reading import read, read_stream

        given: dict[str, Any] = {
            "decimal": self.decimal,
            "encoding": self.encoding,
            "unknowns": options.names_of(self.unknowns, ()),
            "tolerance": self.tolerance,
            "outside": options.names_of(self.outside, ()),
        }
        if self.file != "-":
            return read(self.file, rhs=self.rhs, sheet=self.sheet, **given)
        if self.rhs is not None:
            raise InputError("--rhs goes with a Matrix Market file (.mtx), not with standard input.")
        if sys.stdin is None:
            raise InputError("standard input: expected equations, but it is closed.")
        return read_stream(sys.stdin.buffer, **given)

    def solution(self, exact: bool = False, workers: int = 1) -> Solution:
        system = self.system()
        if system.fuzzy_coefficients:
            raise InputError(f"{self.file}: expected crisp coefficients for this, got fuzzy ones.")
        if exact:
            leave_interrupt_to_system()
        from fuzzylin.solution.solution import solve

        return solve(system, exact=exact, workers=workers)

    def any_solution(self, exact: bool, workers: int, kind: str | None, max_orthants: int) -> FuzzySet:
        """That of `solve_fuzzy` if there are fuzzy coefficients or a `kind` of set, and else of `solve`."""
        system = self.system()
        if exact:
            leave_interrupt_to_system()
        from fuzzylin.solution.solution import solve

        if not system.fuzzy_coefficients and kind in (None, "united"):
            return solve(system, exact=exact, workers=workers)
        from fuzzylin.extensions.fuzzy_coefficients.solve import solve_fuzzy

        kind = "united" if kind is None else kind
        return solve_fuzzy(system, kind=kind, exact=exact, max_orthants=max_orthants)

    @contextmanager
    def text(self) -> Iterator[str]:
        """The text of a file that is no linear system. An error in its use names the file."""
        from fuzzylin.io.files.access import file_bytes, located, stream_bytes
        from fuzzylin.io.files.decoding import decoded

        with located("standard input" if self.file == "-" else self.file):
            if self.file == "-" and sys.stdin is None:
                raise InputError("expected text, but it is closed.")
            data = stream_bytes(sys.stdin.buffer) if self.file == "-" else file_bytes(self.file)
            yield decoded(data, self.encoding)


def set_aside_sentence(set_aside: Mapping[str, str]) -> str:
    """What the reader left out of a system, and why."""
    parts = [f"{name} ({role})" for name, role in set_aside.items()]
    more = f" and {len(parts) - _MOST_NAMED:,} more" if len(parts) > _MOST_NAMED else ""
    return f"set aside {', '.join(parts[:_MOST_NAMED])}{more}."


def no_value(X: FuzzySet) -> InputError:
    """The error for a question about a quantity in an empty solution, with the flag that would go on."""
    from fuzzylin.solution.diagnosis.summary import diagnosis
    from fuzzylin.views.prose.advice import no_value_sentence

    found, advice = diagnosis(X), "'fuzzylin solve' says more."
    if found and found.sets:
        flags = shlex.join(word for name in found.sets[0].equations for word in ("--without", name))
        advice = f"'fuzzylin solve' lists the suspects. To go on, add {flags}."
    return InputError(f"{no_value_sentence(X)} {advice}")


def warn(solution: FuzzySet) -> None:
    """Put any reason to doubt the answer on standard error."""
    for warning in solution.warnings:
        tell(f"Warning: {warning}")
