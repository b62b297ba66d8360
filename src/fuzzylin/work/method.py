"""The choice of a method, with the reason that the logger `fuzzylin` reports.

Each question has one function `method_for_…` that looks at the data and returns a `Method`. So reading that
function tells which algorithm a system gets.
"""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import Generic, TypeVar

Run = TypeVar("Run", bound=Callable[..., object])

_LOGGER = logging.getLogger("fuzzylin")
_SPELLINGS = {"qhull": "Qhull", "papers": "paper's"}  # words that the name of a function cannot spell


@dataclass(frozen=True)
class Method(Generic[Run]):
    """A function whose name says how it works, and why it suits the data."""

    run: Run
    reason: str

    def logged(self, question: str) -> Run:
        """Log the choice, and return the function."""
        if _LOGGER.isEnabledFor(logging.INFO):
            words = (_SPELLINGS.get(word, word) for word in self.run.__name__.strip("_").split("_"))
            log_method(question, " ".join(words), self.reason)
        return self.run


def log_method(question: str, method: str, reason: str) -> None:
    """Log a line such as "height: by the paper's vertex method, because the system is small"."""
    _LOGGER.info("%s: %s, because %s", question, method, reason)
