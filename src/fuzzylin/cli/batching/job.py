"""One file's work, as it travels to a worker and back."""

from dataclasses import dataclass
from typing import Any

from fuzzylin import __version__
from fuzzylin.cli.failures import FAILED, Failure, failure
from fuzzylin.extensions.fuzzy_coefficients import solve_fuzzy
from fuzzylin.io.extension_results import fuzzy_record
from fuzzylin.io.reading import read_bytes
from fuzzylin.io.results import result_record
from fuzzylin.solution.solution import solve
from fuzzylin.system.model import System

Record = dict[str, Any]


class WorkerDied(Exception):
    """The process that held a job ended without an answer."""


@dataclass(frozen=True)
class Settings:
    """Everything but the input that a result depends on."""

    levels: tuple[str, ...]
    exact: bool
    sheet: str | None
    decimal: str | None
    encoding: str | None
    version: str = __version__


@dataclass(frozen=True)
class Job:
    """A file's name and contents. A matrix and its `--rhs` table come as the system that they make."""

    file: str
    content: bytes | System
    settings: Settings


def worked(job: Job) -> Record | Failure:
    """What `solve --json` would print, or why there is none. It raises nothing."""
    settings, system = job.settings, job.content
    if settings.version != __version__:
        return Failure(FAILED, f"expected fuzzylin {settings.version} on the worker, got {__version__}.")
    try:
        if isinstance(system, bytes):
            system = read_bytes(
                system, job.file, sheet=settings.sheet, decimal=settings.decimal, encoding=settings.encoding
            )
        if system.fuzzy_coefficients:
            return fuzzy_record(solve_fuzzy(system, exact=settings.exact), settings.levels)
        X = solve(system, exact=settings.exact)
        return result_record(X, settings.levels) | ({"warnings": list(X.warnings)} if X.warnings else {})
    except Exception as error:
        return failure(error)
