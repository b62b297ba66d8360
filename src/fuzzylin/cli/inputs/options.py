"""The arguments and flags that several commands share."""

import csv
import os
import re
from collections.abc import Container, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Annotated

from fuzzylin.cli.inputs.flags import Argument, Option
from fuzzylin.errors import InputError
from fuzzylin.syntax.words.characters import plain

if TYPE_CHECKING:
    from fuzzylin.numbers.scalars import Array

DEFAULT_LEVELS = "0,0.5,1"

File = Annotated[
    str,
    Argument(
        metavar="FILE",
        help="Equations, a table, JSON, SBML, .mps, .lp, .mtx or .ine; - is standard input.",
    ),
]
Levels = Annotated[str, Option("--levels", metavar="LEVELS", help="Levels in [0, 1], such as 0,1/3,0.9.")]
UsualLevels = Annotated[
    str | None,
    Option("--levels", metavar="LEVELS", help="Levels in [0, 1], such as 0,1/3,0.9; by default 0,0.5,1."),
]
SolutionOutput = Annotated[
    str | None,
    Option("--output", "-o", metavar="F", help="Also write a .json, .csv, .xlsx or .tex file."),
]
Exact = Annotated[bool, Option("--exact", help="Compute in fractions, with no rounding.")]
Json = Annotated[bool, Option("--json", help="Print strict JSON in place of text.")]
Everything = Annotated[bool, Option("--all", help="Print long lists in full.")]
Workers = Annotated[
    int, Option("--workers", min=1, metavar="N", help="Threads that share the ranges and marginals.")
]
Scheduler = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Work on the Dask cluster at tcp://HOST:PORT."),
]
Variables = Annotated[
    str | None, Option("--variables", metavar="NAMES", help="The unknowns to show, such as x,y.")
]
Kind = Annotated[
    str | None,
    Option(
        "--kind", "--set", metavar="SET", help="For fuzzy coefficients: united, tolerable or controllable."
    ),
]
MaxOrthants = Annotated[
    int, Option("--max-orthants", min=1, metavar="N", help="For fuzzy coefficients: the search limit.")
]
Rhs = Annotated[
    str | None, Option("--rhs", metavar="TABLE", help="The right-hand sides of a Matrix Market file.")
]
Sheet = Annotated[str | None, Option("--sheet", metavar="NAME", help="The sheet of a workbook.")]
Decimal = Annotated[
    str | None, Option("--decimal", metavar="MARK", help="A table's decimal mark: '.' or ','.")
]
Encoding = Annotated[
    str | None, Option("--encoding", metavar="NAME", help="The encoding of the text, such as cp1251.")
]
Unknowns = Annotated[
    str | None,
    Option("--unknowns", metavar="NAMES", help="The columns of a table that are unknowns, such as x,y."),
]
With = Annotated[
    list[str] | None,
    Option("--with", metavar="FILE", help="Add the equations in a text file. It may repeat."),
]
Tolerance = Annotated[
    str | None,
    Option("--tolerance", metavar="T", help="The tolerance of each reading that has none, such as 5%."),
]
Outside = Annotated[
    str | None,
    Option("--outside", metavar="NODES", is_list=True, help="Nodes that have no balance, such as CO2,air."),
]
Soften = Annotated[
    str | None,
    Option("--soften", metavar="S", help="Let each crisp inequality be passed by 5%, or by 2."),
]


def listed(text: str) -> list[str]:
    """The entries of a list as people type it.

    >>> listed("(−3, 1/2)"), listed("3 2"), listed("3,,2")
    (['-3', '1/2'], ['3', '2'], ['3', '', '2'])
    """
    text = plain(text).strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        text = text[1:-1].strip()
    # "1,5;2" stays two entries, so that a decimal comma is refused and not misread.
    mark = next((mark for mark in ";," if mark in text), None)
    return [entry.strip() for entry in text.split(mark)]


def levels_of(text: str, exact: bool) -> "Array":
    """The array of levels that `--levels` lists."""
    from fuzzylin.numbers.scalars import checked_levels

    entries = listed(text)
    if not entries:
        raise InputError("--levels: expected at least one level, such as 0,0.5,1, got none.")
    return checked_levels(entries, exact)


def names_of(text: str | None, known: Container[str]) -> list[str] | None:
    """The names that `--variables` lists. One that holds a comma goes in double quotes.

    >>> names_of('x, pump B, "a,b"', [])
    ['x', 'pump B', 'a,b']
    """
    if text is None or text in known:
        return None if text is None else [text]
    return [name.strip() for row in csv.reader(text.splitlines(), skipinitialspace=True) for name in row]


def checked_suffix(output: str, suffixes: Sequence[str]) -> str:
    """The extension of `--output`, in lower case and without its dot."""
    suffix = os.path.splitext(output)[1]
    if suffix[1:].lower() not in suffixes:
        known = ", ".join(f".{known}" for known in suffixes)
        raise InputError(f"{output}: expected one of the extensions {known}, got {suffix!r}.")
    return suffix[1:].lower()


def refuse_unknown_options(arguments: Iterable[str], command: str) -> None:
    """For commands whose arguments may start with a minus, and so may hide a misspelt flag."""
    for argument in arguments:
        if re.match(r"--\w", argument):
            raise InputError(f"there is no option {argument}. See 'fuzzylin {command} --help'.")


def refuse_given(flags: Mapping[str, object], expected: str) -> None:
    """Raise an error for the first of these flags that was given."""
    for flag, is_given in flags.items():
        if is_given:
            raise InputError(f"{flag}: expected {expected}")
