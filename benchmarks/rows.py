"""The kinds of row. `run()` gives the cells under a row's `HEADINGS`, and whether the row holds."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from unittest import mock

from agreement import Disagreement, same_values
from measuring import best_time, command_usage, fresh_usage


def _duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def _ratio(value):
    return f"{value:,.0f}×" if value >= 9.95 else f"{value:#.2g}×"


def _verdict(check, ours, theirs):
    try:
        return check(ours, theirs) or "", True
    except Disagreement as difference:
        return f"DIFFER: {difference}", False


@dataclass(frozen=True)
class Race:
    """fuzzylin and a peer, each called with the arguments that `make()` returns."""

    TITLE = "Against peers. The ratio is the peer's time over ours: below 1, the peer wins."
    HEADINGS = ("Peer", "fuzzylin", "Peer's time", "Ratio", "Note")

    job: str
    peer: str
    make: Callable
    ours: Callable
    theirs: Callable
    check: Callable = same_values
    needs: str | None = None

    def run(self):
        if self.needs:
            import_module(self.needs)  # or a slow import could pass for a long job, and be timed with it
        arguments = self.make()
        their_time, their_answer = best_time(self.theirs, *arguments)
        our_time, our_answer = best_time(self.ours, *arguments)
        verdict, agrees = _verdict(self.check, our_answer, their_answer)
        times = _duration(our_time), _duration(their_time), _ratio(their_time / our_time)
        return [self.peer, *times, verdict], agrees


@dataclass(frozen=True)
class Route:
    """`work` on the arguments that `make()` returns, and again with the name `switch` set to `off`."""

    TITLE = "Special methods. The ratio is the time without one over the time with it."
    HEADINGS = ("With it", "Without", "Ratio", "Note")

    job: str
    make: Callable
    work: Callable
    switch: str
    off: object
    check: Callable = same_values
    needs: str | None = None

    def run(self):
        arguments = self.make()
        with mock.patch(self.switch, self.off):
            general_time, general_answer = best_time(self.work, *arguments)
        special_time, special_answer = best_time(self.work, *arguments)
        verdict, agrees = _verdict(self.check, special_answer, general_answer)
        times = _duration(special_time), _duration(general_time), _ratio(general_time / special_time)
        return [*times, verdict], agrees


@dataclass(frozen=True)
class Growth:
    """`work` on the arguments that `make(size)` returns, and on those for ten times the size."""

    TITLE = "Growth at ten times the size. Memory is the peak beyond the input, in a fresh process."
    HEADINGS = ("Size", "Time", "Growth", "Memory", "Growth")

    job: str
    size: int
    make: Callable
    work: Callable
    needs: str | None = None

    def run(self):
        sizes, warm_up = (self.size, 10 * self.size), self.make(max(self.size // 10, 1))
        small, large = (fresh_usage(self.work, self.make(size), warm_up) for size in sizes)
        return [
            f"{sizes[0]:,} → {sizes[1]:,}",
            f"{_duration(small.seconds)} → {_duration(large.seconds)}",
            _ratio(large.seconds / small.seconds),
            f"{small.beyond_input:.1f} → {large.beyond_input:.1f} MB",
            _ratio(large.beyond_input / small.beyond_input)
            if small.beyond_input >= 1
            else "too little to tell",
        ], True


@dataclass(frozen=True)
class CommandGrowth:
    """Python with the arguments that `make(size)` returns, and with those for ten times the size."""

    TITLE = "Growth of a whole command at ten times the size. Memory is the peak of its process."
    HEADINGS = ("Size", "Time", "Growth", "Memory")

    job: str
    size: int
    make: Callable
    needs: str | None = None

    def run(self):
        sizes = self.size, 10 * self.size
        (short, less), (long, more) = (command_usage(self.make(size)) for size in sizes)
        return [
            f"{sizes[0]:,} → {sizes[1]:,}",
            f"{_duration(short)} → {_duration(long)}",
            _ratio(long / short),
            f"{less:.0f} → {more:.0f} MB",
        ], True


@dataclass(frozen=True)
class Memory:
    """The peak memory of `work`, on the arguments that `make()` returns."""

    TITLE = "Peak memory of a fresh process, imports included."
    HEADINGS = ("Counted", "Memory")

    job: str
    make: Callable
    work: Callable
    whole_process: bool = True
    needs: str | None = None

    def run(self):
        usage = fresh_usage(self.work, self.make())
        counted, size = (
            ("the whole process", usage.peak)
            if self.whole_process
            else ("beyond input and output", usage.beyond_input_and_output)
        )
        return [counted, f"{size:,.0f} MB"], True
