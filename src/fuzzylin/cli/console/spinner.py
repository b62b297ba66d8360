"""A sign of life on a terminal, for work that has no progress bar of its own."""

import itertools
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import TextIO, cast

_PATIENCE = 1.2  # Seconds of silence before it shows. A progress bar waits only 1, so a bar takes precedence.
_TICK = 0.1


class Spinner:
    """One line that shows while nothing else is written, and is gone before anything is."""

    def __init__(self, terminal: TextIO, patience: float = _PATIENCE) -> None:
        self._terminal, self._patience = terminal, patience
        self._start = self._last_write = time.monotonic()
        self._width = 0
        self._turn = threading.RLock()
        self._stopped = threading.Event()

    def spin(self) -> None:
        for mark in itertools.cycle("|/-\\"):
            if self._stopped.wait(_TICK):
                return
            with self._turn:
                now = time.monotonic()
                if now - self._last_write > self._patience and not self._stopped.is_set():
                    line = f"{mark} Working, {now - self._start:.0f} s. Ctrl-C stops it."
                    self._width = len(line)
                    self._draw(f"\r{line}")

    def give_way(self, for_good: bool = False) -> None:
        """Erase the line, so that something else can be written."""
        with self._turn:
            if for_good:
                self._stopped.set()
            if self._width:
                self._draw(f"\r{' ' * self._width}\r")
            self._width, self._last_write = 0, time.monotonic()

    def _draw(self, text: str) -> None:
        with suppress(OSError):
            if _is_in_foreground(self._terminal):
                self._terminal.write(text)
                self._terminal.flush()


class _ClearingStream:
    """A stream that clears the spinner before it writes.

    Once the answer is being written, the spinner stops for good, because it would draw over a pager.
    """

    def __init__(self, stream: TextIO, spinner: Spinner, is_answer: bool) -> None:
        self._stream, self._spinner, self._is_answer = stream, spinner, is_answer

    def write(self, text: str) -> int:
        if text:
            self._spinner.give_way(for_good=self._is_answer)
        return self._stream.write(text)

    def __getattr__(self, name: str) -> object:
        return getattr(self._stream, name)


@contextmanager
def spinning() -> Iterator[None]:
    """Show a spinner whenever a terminal has been silent for a while, unless someone may be typing there."""
    is_typed = not {"-", "--with=-", "/dev/stdin"}.isdisjoint(sys.argv) and os.isatty(0)
    if is_typed or sys.stdout is None or sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    spinner = Spinner(sys.stderr)
    threading.Thread(target=spinner.spin, daemon=True).start()
    with (
        redirect_stdout(cast(TextIO, _ClearingStream(sys.stdout, spinner, is_answer=True))),
        redirect_stderr(cast(TextIO, _ClearingStream(sys.stderr, spinner, is_answer=False))),
    ):
        try:
            yield
        finally:
            spinner.give_way(for_good=True)


def _is_in_foreground(terminal: TextIO) -> bool:
    try:
        return os.tcgetpgrp(terminal.fileno()) == os.getpgrp()
    except (AttributeError, OSError):  # no job control
        return True
