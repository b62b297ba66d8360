"""The entry points that turn text into a fuzzy number or a system.

They import the parser only when they are called, because a plain table can be read without it.
"""

from functools import partial

from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.syntax.remarks import warn
from fuzzylin.syntax.statements import checked_text
from fuzzylin.system.deferred import Deferred
from fuzzylin.system.model import System, changed, system_of

_LONG = 20_000  # characters; below this, reading in fractions takes no time worth saving


def number(text: str) -> FuzzyNumber:
    """The fuzzy number written as on the right of an equation.

    Parameters
    ----------
    text
        Such as ``5``, ``[2, 3]``, ``(1, 2, 4)``, ``100 ± 5%`` or ``gaussian(10, 2)``, with no unit.

    Raises
    ------
    InputError
        If the text is no fuzzy number.

    Warns
    -----
    InputWarning
        If the text could mean something else, as ``10-12`` could be a range or a difference.

    Examples
    --------
    >>> number("100 ± 5%")
    triangular(95, 100, 105)
    >>> number("(1 + r, 4 - 2r)")
    triangular(1, 2, 4)
    """
    from fuzzylin.syntax.lone_number import number_and_doubts

    value, doubts = number_and_doubts(text)
    warn(doubts)
    return value


def parsed(text: str) -> System:
    """The system that equation text states.

    A long text is read in floats, and is read again in fractions only if they are needed: see `deferred`.
    """
    if len(checked_text(text)) <= _LONG:
        return _drafted(text)
    in_floats = _drafted(text, in_floats=True)
    return changed(in_floats, deferred=Deferred(partial(_drafted, text)))


def parsed_latex(text: str) -> System:
    """The system that the displayed mathematics of a LaTeX file states."""
    return _drafted(text, is_latex=True)


def _drafted(text: str, in_floats: bool = False, is_latex: bool = False) -> System:
    from fuzzylin.system.draft import Draft

    return system_of(Draft(text, in_floats=in_floats, is_latex=is_latex).parts())
