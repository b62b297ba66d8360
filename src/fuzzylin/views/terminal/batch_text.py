"""What a batch says while it runs, and its table at the end."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from fuzzylin.io.results.batch_summary import FileRow
from fuzzylin.views.prose.markup import counted
from fuzzylin.views.terminal.layout import grade, table

_MOST_ROWS = 100


def progress_line(row: FileRow, done: int, total: int) -> str:
    """The line for a file that has just been dealt with."""
    line = f"[{done}/{total}] {row.file}: {row.status}"
    return f"{line}: {row.message}" if row.message else line


def retry_line(file: str) -> str:
    return f"{file}: its worker died. It will be tried again."


def waiting_line(address: str, had_workers: bool) -> str:
    """Why nothing happens on a cluster."""
    why = "The cluster's last worker is gone" if had_workers else "The cluster has no worker yet"
    return f"{why}. Waiting for 'dask worker {address}'."


def summary_lines(rows: Sequence[FileRow], path: Path) -> list[str]:
    """The first files in a table, and a count of all. `path` is that of the full summary."""

    def height(row: FileRow) -> str:
        if row.empty == "yes":
            return "empty"
        return grade(row.height) if isinstance(row.height, float) else row.height or ""

    cells = ([row.file, row.status, row.case, height(row), row.result] for row in rows[:_MOST_ROWS])
    counts = Counter(row.status for row in rows)
    tally = ", ".join(f"{counts[status]:,} {status}" for status in ("solved", "skipped", "failed"))
    return [
        *table([["file", "status", "case", "height", "result"], *cells], indent=""),
        *(["..."] if len(rows) > _MOST_ROWS else []),
        "",
        f"{counted(len(rows), 'file')}: {tally}. The summary is in {path}.",
    ]
