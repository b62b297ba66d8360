"""Standard output, standard error and Ctrl-C."""

import codecs
import io
import logging
import os
import signal
import socket
import sys
import threading
import time
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import NoReturn

from fuzzylin.errors import InputError
from fuzzylin.io.files.atomic import remove_drafts
from fuzzylin.syntax.output.display import printable
from fuzzylin.syntax.remarks import InputWarning

INTERRUPTED = 130

_GRACE = 1.0  # seconds for an interrupted command to tidy up
_TIDY_SCREEN = b"\r\x1b[K\x1b[?25h"  # erase a bar or the spinner, and show the cursor
_IN_ASCII = {"≤": "<=", "≥": ">=", "±": "+-", "…": "...", "×": "x", "−": "-", "Σ": "sum", "α": "alpha"}
_watching = threading.Event()  # set when the command has the process to itself, and not when a test calls it
_leaving = threading.Lock()


class ReaderGone(Exception):
    """The program that reads standard output has closed it early, as `head` does."""


def say(lines: Iterable[str]) -> None:
    """Print an answer in one piece. Control characters are escaped, so no name can act on the terminal."""
    text = "".join(f"{line if line.isprintable() else printable(line)}\n" for line in lines)
    if sys.stdout is None:
        return
    try:
        sys.stdout.write(text)
        sys.stdout.flush()
    except OSError as error:
        # Otherwise Python tries again as it exits, and complains.
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            raise ReaderGone from None
        raise InputError(f"standard output cannot be written: {error.strerror}.") from None


def tell(message: str) -> None:
    """Print one line of progress, warning or error on standard error."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(printable(message), file=sys.stderr, flush=True)


def wants_traceback() -> bool:
    return bool(os.environ.get("FUZZYLIN_TRACEBACK"))


def prepare_streams() -> None:
    """Spell out the characters that a stream's encoding lacks, and keep libraries' noise off it."""
    if not wants_traceback():
        logging.disable()  # Dask logs tracebacks for faults that are also reported in one line
    codecs.register_error("fuzzylin", _spelled)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="fuzzylin")


@contextmanager
def warnings_told() -> Iterator[None]:
    """Put each warning on standard error as one line. No filter of Python's hides a doubt about the input."""
    with warnings.catch_warnings():
        warnings.simplefilter("always", InputWarning)
        warnings.simplefilter("ignore", DeprecationWarning)  # such warnings are for developers
        warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
        yield


def _spelled(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    marks = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(mark) or ascii(mark)[1:-1] for mark in marks), error.end


def watch_for_interrupt() -> None:
    """End the process soon after Ctrl-C, also inside HiGHS or Qhull, where Python cannot raise."""
    if threading.current_thread() is not threading.main_thread():
        return
    # Python writes each signal's number to this socket at once, even while native code is running.
    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.fileno())

    def watch() -> None:
        with receiver, sender:
            while signal.SIGINT not in receiver.recv(64):
                pass
            time.sleep(_GRACE)
            leave_now()

    threading.Thread(target=watch, daemon=True).start()
    _watching.set()


def leave_interrupt_to_system() -> None:
    """Let Ctrl-C end the process outright. FLINT and libSBML hold the GIL, so the watching thread cannot."""
    if _watching.is_set() and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def take_interrupt_back() -> None:
    """Let Ctrl-C raise again, so that the command can tidy up."""
    if _watching.is_set() and signal.getsignal(signal.SIGINT) is signal.SIG_DFL:
        signal.signal(signal.SIGINT, signal.default_int_handler)


def leave_now() -> NoReturn:
    """Exit as interrupted, without waiting for threads that are still inside a solver."""
    _leaving.acquire()  # The watching thread and the main one may both come here, and only one should speak.
    remove_drafts()
    with suppress(OSError):
        os.write(2, (_TIDY_SCREEN if os.isatty(2) else b"") + b"Interrupted.\n")
    os._exit(INTERRUPTED)
