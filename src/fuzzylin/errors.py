"""Every error that fuzzylin raises on purpose. An empty solution is an answer, not an error."""


class FuzzylinError(Exception):
    """The base of all fuzzylin's errors."""


class InputError(FuzzylinError, ValueError):
    """The input is not valid. The message says where, what was expected and what came."""


class TooLargeError(FuzzylinError):
    """The work is past a stated limit. The message names what to use instead."""


class NumericalError(FuzzylinError):
    """A floating-point result could not be verified, so it is not returned."""
