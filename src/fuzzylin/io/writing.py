"""Writing a system or an answer to a file. The writers of answers load SciPy, so they are imported late."""

from __future__ import annotations

import os
import reprlib
from collections.abc import Iterable
from typing import TYPE_CHECKING

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import FilePath, located, path_text
from fuzzylin.io.files.atomic import refuse_overwrite, write_whole
from fuzzylin.io.formats.json_system import system_record
from fuzzylin.io.formats.text import system_text
from fuzzylin.system.model import System, parts_of

if TYPE_CHECKING:
    from fuzzylin.solution.protocol import Cut, FuzzySet, Levels
    from fuzzylin.solution.sweep.sweep import Sweep

_OF_A_SYSTEM = (".fls", ".txt", ".json")


def write(
    thing: System | FuzzySet | Cut | Sweep,
    path: FilePath,
    *,
    levels: Levels = (0, 0.5, 1),
    least_squares: bool = False,
    inputs: Iterable[FilePath] = (),
) -> None:
    """Write a file whole or not at all.

    Parameters
    ----------
    thing, path
        The extension gives the format. A `System` takes .fls, .txt or .json, which read back the same; any
        solution .json, .csv, .xlsx or .tex; any cut .json or .csv, and a `Polyhedron` also .ine or .ext;
        a `Sweep` .csv, .tsv or .xlsx.
    levels
        The levels at which a solution's ranges are written.
    least_squares
        Whether a solution's file also holds its least-squares fit.
    inputs
        Files that must not be replaced. Nor does a solution replace the file that its system came from.

    Raises
    ------
    InputError
        If the extension does not suit, or the file cannot or must not be written.
    """
    from fuzzylin.io.results.answer_formats import WRITERS, Result, kind_of
    from fuzzylin.io.results.values import json_text
    from fuzzylin.solution.protocol import FuzzySet
    from fuzzylin.solution.sweep.sweep import Sweep

    if isinstance(thing, Sweep):
        from fuzzylin.io.results.log_results import write_sweep  # It loads Polars, which nothing else needs.

        write_sweep(thing, path, [*inputs, *parts_of(thing.system).read_from])
        return
    solution = thing if isinstance(thing, FuzzySet) else None
    kind = "system" if isinstance(thing, System) else kind_of(thing)
    check_output(path, kind, inputs=[*inputs, *(parts_of(solution.system).read_from if solution else ())])
    content: str | bytes
    with located(path_text(path)):
        if isinstance(thing, System):
            content = json_text(system_record(thing)) if _suffix(path) == ".json" else system_text(thing)
        else:
            content = WRITERS[kind][_suffix(path)](
                Result(solution, levels, least_squares) if solution else thing
            )
    write_whole(path, content)


def check_output(path: FilePath, kind: str, *, inputs: Iterable[FilePath] = ()) -> None:
    """Refuse a wrong name before any work is done. `kind` is "solution", "polyhedron" or the like."""
    from fuzzylin.io.results.answer_formats import WRITERS

    refuse_overwrite(path_text(path), inputs)
    known = _OF_A_SYSTEM if kind == "system" else WRITERS[kind]
    if _suffix(path) not in known:
        raise InputError(
            f"{path_text(path)}: expected one of the extensions {', '.join(known)} for a {kind}, "
            f"got {reprlib.repr(_suffix(path))}."
        )


def _suffix(path: FilePath) -> str:
    return os.path.splitext(path_text(path))[1].lower()
