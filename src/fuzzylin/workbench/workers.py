"""The processes that do the jobs, so that a job can be cancelled and a crash cannot take the server down.

Each kind of job has a lane with one process. A new job ends the one that is still running in its lane.
Two requests may arrive out of order, so the newer job is the one that the page sent later.
"""

import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

_DIED = "The solver's process ended unexpectedly, perhaps for lack of memory. The next edit starts a new one."
_PRELOADED = ["fuzzylin.workbench.jobs", "fuzzylin.views.pictures.plots"]

# A fork server has the libraries loaded, so it replaces a cancelled process at once. Only Linux forks safely.
_PROCESSES: Any = multiprocessing.get_context("forkserver" if sys.platform == "linux" else "spawn")


class _Worker:
    """One process, and the pipe to it."""

    def __init__(self) -> None:
        if sys.platform == "linux":
            _PROCESSES.set_forkserver_preload(_PRELOADED)
        self.pipe, theirs = _PROCESSES.Pipe()
        self.process = _PROCESSES.Process(target=_serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()
        self.is_busy = self.was_stopped = False

    def stop(self) -> None:
        self.was_stopped = True
        self.process.kill()


class Lane:
    """Runs one job at a time."""

    def __init__(self) -> None:
        self._worker: _Worker | None = None
        self._lock = threading.RLock()
        self._last_sent = 0

    def prepare(self) -> _Worker:
        """The lane's process, which is started if there is none that lives."""
        with self._lock:
            if self._worker is None or self._worker.was_stopped or not self._worker.process.is_alive():
                self._worker = _Worker()
            return self._worker

    def run(
        self, job: str, values: dict[str, Any], upload: tuple[str, bytes] | None, sent: int
    ) -> Iterator[dict[str, Any]]:
        """Yield any reports of progress, and then the reply. A cancelled job replies with `stopped`.

        `sent` is the time at which the page sent the job. If it is 0, the job counts as the newest.
        """
        if (worker := self._claim(sent)) is None:
            yield {"stopped": True}
            return
        try:
            worker.pipe.send((job, values, upload))
            while "progress" in (message := worker.pipe.recv()):
                yield message
            worker.is_busy = False
        except (EOFError, OSError):
            message = {"stopped": True} if worker.was_stopped else {"error": _DIED}
        yield message

    def _claim(self, sent: int) -> _Worker | None:
        """The process for a job that was sent at this time; None if it is busy with a newer job."""
        with self._lock:
            worker = self._worker
            if worker and worker.is_busy and not worker.was_stopped and 0 < sent < self._last_sent:
                return None
            self.stop()
            worker = self.prepare()
            worker.is_busy, self._last_sent = True, sent
            return worker

    def stop(self, even_if_idle: bool = False) -> None:
        """Cancel the job that is running, if there is one."""
        with self._lock:
            if self._worker and (self._worker.is_busy or even_if_idle):
                self._worker.stop()


def _serve(pipe: Connection) -> None:
    """The life of a worker: it answers jobs until the server has gone."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends its workers
    threading.Thread(target=_end_with_server, daemon=True).start()
    from fuzzylin.work import progress
    from fuzzylin.workbench.jobs import Request, reply_to

    def tell(label: str, done: int, total: int) -> None:
        with lock:  # several threads may report at once
            pipe.send({"progress": {"label": label, "done": done, "total": total}})

    lock = threading.Lock()
    progress.observers.append(tell)
    sys.stderr = open(os.devnull, "w")  # noqa: SIM115  # no progress bars on the server's terminal
    with suppress(EOFError, OSError):
        while True:
            job, values, upload = pipe.recv()
            pipe.send(reply_to(job, Request(values, upload)))


def _end_with_server() -> None:
    if server := multiprocessing.parent_process():
        server.join()
        os._exit(0)
