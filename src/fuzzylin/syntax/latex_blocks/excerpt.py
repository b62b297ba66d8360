"""Text that remembers where each of its characters came from."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from fuzzylin.errors import InputError

Place = tuple[int, int]
"""A line and a column, both counted from 1."""


@dataclass(frozen=True)
class Excerpt:
    """`places` has the place of each character of `text`, and then the place just past its end."""

    text: str
    places: list[Place]

    @classmethod
    def of(cls, lines: Iterable[str]) -> "Excerpt":
        """A whole text."""
        listed = list(lines) or [""]
        places = [(row, column + 1) for row, line in enumerate(listed, 1) for column in range(len(line) + 1)]
        return cls("\n".join(listed), places)

    def __getitem__(self, span: slice) -> "Excerpt":
        start, stop, _ = span.indices(len(self.text))
        return Excerpt(self.text[start:stop], self.places[start : max(start, stop) + 1])

    def blanked(self, pattern: re.Pattern[str], filler: str = " ") -> "Excerpt":
        """The same with each match overwritten, so that everything else keeps its position."""
        return Excerpt(pattern.sub(lambda found: re.sub(".", filler, found[0]), self.text), self.places)

    def split(self, pattern: re.Pattern[str]) -> list["Excerpt"]:
        """The stripped parts between the matches."""
        edges = [0, *(edge for found in pattern.finditer(self.text) for edge in found.span()), len(self.text)]
        return [self[start:stop].stripped() for start, stop in zip(edges[::2], edges[1::2], strict=True)]

    def stripped(self, closing: str = "") -> "Excerpt":
        """The same without white space at its ends, and without any `closing` characters."""
        start = len(self.text) - len(self.text.lstrip())
        return self[start : len(self.text.rstrip(closing + " \t\n"))]

    def error(self, message: str, at: int = 0) -> InputError:
        """An error that points at one character."""
        line, column = self.places[at]
        return InputError(f"line {line}, column {column}: {message}")


def joined(parts: Iterable[Excerpt | str]) -> Excerpt:
    """The parts as one excerpt. An error in a plain string will point at the excerpt that follows it."""
    texts: list[str] = []
    places: list[Place] = []
    waiting, end = 0, (1, 1)
    for part in parts:
        if isinstance(part, str):
            texts.append(part)
            waiting += len(part)
        else:
            texts.append(part.text)
            places += [part.places[0]] * waiting + part.places[:-1]
            waiting, end = 0, part.places[-1]
    return Excerpt("".join(texts), places + [end] * (waiting + 1))
