"""HTML and LaTeX for objects of the lower layers, which may not import the `views` that write them.

The package's `__init__.py` registers the views' two functions here, and the objects call them through here.
"""

from collections.abc import Callable
from typing import Any

_renderers: dict[str, Callable[[Any], str]] = {}


def register(html: Callable[[Any], str], latex: Callable[[Any], str]) -> None:
    """Set the function that gives any object's HTML, and the one that gives a solution's LaTeX."""
    _renderers.update(html=html, latex=latex)


def latex_of(solution: object) -> str:
    """The description of a solution as LaTeX, without a preamble."""
    return _renderers["latex"](solution)


class Displayed:
    """An object that a notebook shows as HTML."""

    def _repr_html_(self) -> str:
        return _renderers["html"](self)
