"""The base of the public objects, which users cannot change."""

from typing import ClassVar


class Immutable:
    """Refuses to set a public attribute. Private ones hold its state, and what it has computed."""

    _called: ClassVar[str]
    """How an error names it, such as "A Solution"."""

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"{self._called} is immutable: cannot set {name!r}.")
        super().__setattr__(name, value)
