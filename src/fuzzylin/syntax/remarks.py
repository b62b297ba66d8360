"""What a reader has to say about input that it accepted: what it left out, and what it may have misread."""

import inspect
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

_MOST_WARNINGS = 10


class InputWarning(UserWarning):
    """The input was read, but perhaps not as it was meant. The message gives both readings."""


@dataclass(frozen=True)
class Remarks:
    """`set_aside` maps each column, row or unit that was left out to what it was taken for.

    `doubts` are warnings that something may have been misread. Each starts with its place in the file.
    """

    set_aside: dict[str, str] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()

    def __add__(self, other: "Remarks") -> "Remarks":
        return Remarks(self.set_aside | other.set_aside, self.doubts + other.doubts)

    def within(self, place: str) -> "Remarks":
        """The same remarks, with a file or a sheet in front of each doubt."""
        return replace(self, doubts=tuple(f"{place}, {doubt}" for doubt in self.doubts))


def warn(doubts: Iterable[str]) -> None:
    """Issue the first few doubts as warnings that point at the user's own call."""
    listed = list(doubts)
    if len(listed) > _MOST_WARNINGS + 1:
        listed[_MOST_WARNINGS:] = [f"{len(listed) - _MOST_WARNINGS:,} more places may be misread."]
    # A warning should name the first caller outside this package.
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith("fuzzylin."):
        frame, level = frame.f_back, level + 1
    for doubt in listed:
        warnings.warn(doubt, InputWarning, stacklevel=level)
