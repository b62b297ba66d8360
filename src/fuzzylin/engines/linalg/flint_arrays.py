"""NumPy arrays of FLINT's rationals, so that an algorithm written for floats runs exactly, and quickly.

Their arithmetic is about ten times as fast as that of Python's `Fraction`, but they do not mix with floats or
fractions. So an algorithm converts its data on the way in, and its answers on the way out. Every function
here takes floats too, and the conversions leave those as they are.
"""

from fractions import Fraction

import numpy as np

from fuzzylin.numbers.scalars import Array, is_exact


def for_computing(values: Array) -> Array:
    """An array of fractions as one of FLINT's rationals."""
    if not is_exact(values):
        return values
    from flint import fmpq

    entries = (fmpq(value.numerator, value.denominator) for value in values.flat)
    return np.fromiter(entries, object, values.size).reshape(values.shape)


def for_answering(values: Array) -> Array:
    """An array of FLINT's rationals, or of integers, as one of fractions."""
    if not is_exact(values):
        return values
    from flint import fmpq

    entries = (Fraction(int(value.p), int(value.q)) for value in map(fmpq, values.flat))
    return np.fromiter(entries, object, values.size).reshape(values.shape)


def inverses_of(squares: Array) -> tuple[Array | slice, Array]:
    """Which of a stack of square matrices are invertible, as an index into it, and their inverses."""
    if is_exact(squares):
        from flint import fmpq_mat

        matrices = [fmpq_mat(square) for square in squares.tolist()]
        is_invertible = np.array([bool(matrix.det()) for matrix in matrices])
        entries = (
            entry for index in np.flatnonzero(is_invertible) for entry in matrices[index].inv().entries()
        )
        return is_invertible, np.fromiter(entries, object).reshape(-1, *squares.shape[1:])
    try:
        return slice(None), np.linalg.inv(squares)
    except np.linalg.LinAlgError:
        is_invertible = np.linalg.slogdet(squares)[0] != 0
        return is_invertible, np.linalg.inv(squares[is_invertible])
