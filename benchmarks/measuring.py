"""Time, and the resident memory of a fresh process."""

import multiprocessing
import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple

MOST_RUNS = 25
ENOUGH_SECONDS = 2
LONG_SECONDS = 10  # after this much, a few runs or even one will do

CPU_TIME = "BENCHMARK_CPU_TIME"  # If this variable is set, CPU time is counted, which suits a busy machine.

_PEAK_RESET = Path("/proc/self/clear_refs")
CAN_MEASURE_MEMORY = _PEAK_RESET.exists()


class Usage(NamedTuple):
    """Sizes are in MB of resident memory, so they count what HiGHS, Qhull and BLAS allocate."""

    seconds: float
    peak: float
    beyond_input: float
    beyond_input_and_output: float


def best_time(work, *arguments):
    """The least time of several runs, and the result. Only a long job is run just once."""
    times = []
    while len(times) < MOST_RUNS and sum(times) < (ENOUGH_SECONDS if len(times) > 3 else LONG_SECONDS):
        start = _clock()
        result = work(*arguments)
        times.append(_clock() - start)
    return min(times), result


def _clock():
    """Wall time, or the CPU time of this process and of the commands that it has run."""
    if not os.environ.get(CPU_TIME):
        return time.perf_counter()
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def printed_number(script):
    """The number that a script prints, in an interpreter of its own."""
    return float(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)


def command_usage(arguments):
    """The time and the peak memory in MB of Python with these arguments."""
    # A process inherits the peak of its parent, so a small one stands between.
    between = (
        "import os, subprocess, sys;"
        "_, status, usage = os.wait4(subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL).pid, 0);"
        "print(usage.ru_maxrss); sys.exit(status != 0)"
    )
    words = [sys.executable, "-S", "-c", between, sys.executable, *map(str, arguments)]
    seconds, peak = best_time(subprocess.check_output, words)
    return seconds, int(peak) * (1 if sys.platform == "darwin" else 1024) / 1e6


def fresh_usage(work, arguments, warm_up=None):
    """The memory that `work` takes in a new process, which is sent the finished input.

    With `warm_up`, a small input that goes first, imports do not count, and the time is the least of several.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_usage, work, arguments, warm_up).result()


def _usage(work, arguments, warm_up):
    if warm_up:
        work(*warm_up)
    _PEAK_RESET.write_text("5")  # Linux then counts the peak from now, and forgets the input's transfer
    before = _megabytes("VmRSS")
    start = _clock()
    output = getattr(work(*arguments), "nbytes", 0) / 1e6
    seconds, peak = _clock() - start, _megabytes("VmHWM")
    if warm_up and seconds < LONG_SECONDS:
        seconds = best_time(work, *arguments)[0]
    return Usage(seconds, peak, peak - before, peak - before - output)


def _megabytes(field):
    fields = dict(line.split(":", 1) for line in Path("/proc/self/status").read_text().splitlines())
    return int(fields[field].split()[0]) * 1024 / 1e6
