"""A progress bar for long work, shown only on a terminal."""

import sys
import threading
import time
from collections.abc import Callable
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

_PATIENCE = 1.0  # seconds before a bar appears
_REFRESH = 0.1  # seconds between two updates
_terminal = threading.Lock()  # one bar at a time

observers: list[Callable[[str, int, int], None]] = []
"""Functions that hear of long work wherever it runs. Each takes its label, the steps done and the total."""


class Progress:
    """Counts finished steps. Use it in a `with` block."""

    def __init__(self, label: str, total: int) -> None:
        self._label, self._total = label, total
        self._done = 0
        self._due = time.monotonic() + _PATIENCE
        self._bar: Bar | None = None

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar:
            self._bar.stop()
            _terminal.release()

    def advance(self, steps: int = 1) -> None:
        """Count some steps. If an update is due, tell the observers, and show or move the bar."""
        self._done += steps
        now = time.monotonic()
        if now < self._due:
            return
        self._due = now + _REFRESH
        for observer in observers:
            observer(self._label, self._done, self._total)
        if self._bar:
            self._bar.update(self._bar.task_ids[0], completed=self._done)
        elif sys.stderr is not None and sys.stderr.isatty() and _terminal.acquire(blocking=False):
            from rich import console, progress

            self._bar = progress.Progress(
                console=console.Console(stderr=True), transient=True, redirect_stdout=False
            )
            self._bar.add_task(self._label, total=self._total, completed=self._done)
            self._bar.start()
            self._bar.console.show_cursor(True)  # a process that is killed could not show it again
