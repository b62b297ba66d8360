"""The fractions behind a system that was read in floats for speed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Deferred:
    """A way to read a system again with nothing rounded, and the methods called on it since."""

    source: Callable[[], Any]
    steps: tuple[tuple[str, Any], ...] = ()

    def then(self, method: str, argument: Any) -> "Deferred":
        return Deferred(self.source, (*self.steps, (method, argument)))

    def system(self) -> Any:
        system = self.source()
        for method, argument in self.steps:
            system = getattr(system, method)(argument)
        return system
