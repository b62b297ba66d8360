"""The one fallback from floats to fractions, and the sizes up to which fractions are affordable.

Every answer in floats is checked, and a failed check raises `NumericalError`. A small problem is then solved
again in exact arithmetic, and that answer is rounded. A large one would take too long, so its error stands.

`floats_or_fractions` does that for a question. `fractions_if` serves sets that are too thin or too long for
floats, which are handed over before any question is asked.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.errors import NumericalError
from fuzzylin.work.method import log_method

Answer = TypeVar("Answer")
Counterpart = TypeVar("Counterpart")

_MOST_CELLS = 20_000  # Exact programs on a matrix of this size take a few seconds.
_USUAL_DECADES = 40  # If the rows span more powers of ten than this, the limit on cells falls in proportion.
_CHEAP_VARIABLES, _CHEAP_CELLS = 16, 2000  # Up to this size, the wait for fractions is hardly noticed.


def floats_or_fractions(
    question: str,
    in_floats: Callable[[], Answer],
    counterpart: Callable[[], Counterpart | None],
    in_fractions: Callable[[Counterpart], Answer],
) -> Answer:
    """The answer in floats, or if that fails its checks, the answer for the same problem in fractions.

    `counterpart` gives that problem, or None if it is too large or has no exact form. `in_fractions` solves
    it and rounds the answer. `question` names what was asked, for the log.
    """
    try:
        return in_floats()
    except NumericalError:
        exact = counterpart()
        if exact is None:
            raise
    log_method(question, "by rationals", "floats failed their checks")
    return in_fractions(exact)


def fractions_if(
    is_needed: Callable[[], bool],
    counterpart: Callable[[], Counterpart | None],
    after_failure: Callable[[], Counterpart | None] | None = None,
) -> Counterpart | None:
    """The same problem in fractions if a test in floats calls for it, or fails its own checks; else None.

    `counterpart` gives that problem, or None. `after_failure` takes its place if floats have failed.
    """
    try:
        return counterpart() if is_needed() else None
    except NumericalError:
        return (after_failure or counterpart)()


def is_possible_in_fractions(matrix: Matrix) -> bool:
    """Whether exact programs on a matrix of floats are worth the wait, once floats have failed."""
    cells = matrix.shape[0] * matrix.shape[1]
    if cells > _MOST_CELLS:
        return False
    # Fractions grow with the powers of ten that a row spans, and a row of values exp(−t²) spans hundreds.
    decades = np.ma.log10(abs(as_dense(matrix))).ptp(axis=1).filled(0).mean()
    return bool(cells * decades <= _MOST_CELLS * _USUAL_DECADES)


def is_cheap_in_fractions(matrix: object) -> bool:
    """Whether this is a matrix of floats so small that fractions may be used before floats have failed."""
    if not isinstance(matrix, np.ndarray) or matrix.dtype == object:
        return False
    return matrix.shape[1] <= _CHEAP_VARIABLES and matrix.size <= _CHEAP_CELLS
