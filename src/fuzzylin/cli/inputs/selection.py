"""`--without` and `--outliers`: the equations that a command believes."""

from __future__ import annotations

import os
import shlex
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Annotated

from fuzzylin.cli.inputs.flags import Option
from fuzzylin.cli.inputs.source import Source
from fuzzylin.errors import InputError

if TYPE_CHECKING:
    from fuzzylin.solution.protocol import FuzzySet
    from fuzzylin.system.model import System

Without = Annotated[
    list[str] | None,
    Option("--without", metavar="NAME", help="Leave out a reading or an equation. It may repeat."),
]
Outliers = Annotated[
    int | None, Option("--outliers", min=0, metavar="Q", help="Let any Q measurements be wrong.")
]


@dataclass(frozen=True, kw_only=True)
class Selection(Source):
    """A source without some of its equations."""

    without: Without = None

    def system(self) -> System:
        from fuzzylin.io.files.access import located

        system = super().system()
        if not self.without:
            return system
        with located("--without"):
            return system.without(own for name in self.without for own in _equations_named(system, name))

    def solved(
        self, exact: bool, workers: int, kind: str | None, max_orthants: int, outliers: int | None
    ) -> FuzzySet:
        """The plain, the relaxed or the fuzzy-coefficient solution, as the flags and the file say."""
        X = self.any_solution(exact, workers, kind, max_orthants)
        if not outliers:
            return X
        if not X.can("relaxed"):
            raise InputError(
                "--outliers: expected crisp coefficients, or bounds that fix the sign of each unknown with a "
                "fuzzy one, and no kind of set."
            )
        return X.relaxed(outliers)

    def fuzzy_set(
        self, exact: bool, workers: int, kind: str | None, max_orthants: int, outliers: int | None
    ) -> FuzzySet:
        """As `solved`, but a set that has no height is refused."""
        X = self.solved(exact, workers, kind, max_orthants, outliers)
        if not X.has_height:
            raise InputError(
                f"{self.file}: this command expects cuts that are nested. "
                "solve, check, cut, plot and batch take it."
            )
        return X

    def without_folders(self) -> Selection:
        """The same flags, with each file named as if it lay in the current folder."""
        rhs, with_ = self.rhs and os.path.basename(self.rhs), list(map(os.path.basename, self.with_ or ()))
        return replace(self, file=os.path.basename(self.file), rhs=rhs, with_=with_)

    def command(self, name: str, flags: Sequence[str], suspects: Sequence[str]) -> str:
        """The line that reads the same file in the same way, and also leaves out the suspects."""
        words = ["fuzzylin", name, self.file]
        for field in fields(Source)[1:]:
            given = getattr(self, field.name)
            for value in [given] if isinstance(given, str) else given or ():
                words += [f"--{field.name.rstrip('_').replace('_', '-')}", value]
        left_out = (word for name in (*(self.without or ()), *suspects) for word in ("--without", name))
        return shlex.join([*words, *flags, *left_out])


def _equations_named(system: System, name: str) -> list[str]:
    """The equations that a name stands for. In a plant, `feed` stands for `feed[2020]` and the like."""
    from fuzzylin.models.plants.meters import meters_of, plant_of
    from fuzzylin.syntax.names import position
    from fuzzylin.system.plant import qualified

    plant, rows = plant_of(system), {own: row for row, own in enumerate(system.equations)}
    if plant is None or name in rows:
        return [name]
    periods = (plant.opening, *plant.flow_periods)
    names = [qualified(name, "", period) for period in periods]
    if found := [own for own in names if own in rows]:
        return found
    if unknowns := {name, *names}.intersection(system.variables):
        meters = meters_of(system).values()
        if others := [meter.name for meter in meters if meter.unknown in unknowns]:
            raise InputError(f"expected the name of a reading of {name}, such as {others[0]!r}.")
        raise InputError(f"{name} has no reading to leave out.")
    return [system.equations[position(name, rows, "reading or balance")]]
