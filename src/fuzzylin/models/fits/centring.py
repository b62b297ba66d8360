"""Better columns for a fit whose own are nearly parallel.

Over twenty days, the columns 1, t, t² and t³ of a date such as 45000 differ only in their last digits, and
floats lose the fit. So we change the parameters from x to z, with

    x = T z,    A x = (A T) z

and choose T so that the columns of A T are orthogonal and of about unit size. This is the Gram–Schmidt
process: against a constant column it centres the others, and it takes powers of t to orthogonal polynomials.
A and A T are computed in fractions, and only A T is rounded, so no digit is lost on the way.
"""

from collections.abc import Mapping
from fractions import Fraction

import numpy as np

from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.models.fits.design import Design
from fuzzylin.numbers.scalars import Array, filled, finite

_WELL_CONDITIONED = 1e7  # up to this condition number, floats keep about nine digits of a fit
# Past these sizes, the work in fractions would take too long.
_MOST_PARAMETERS = 30
_MOST_PRODUCTS = 5_000_000  # rows × parameters²
_LAST_DIGITS = 1e-15  # the share by which a value may be off, if it was itself computed in floats
_STEADY = 0.03  # the share by which those last digits may move a new column


def centring(design: Design, data: Mapping[str, Array], matrix: Array) -> tuple[Array, Array] | None:
    """The design `matrix` again in fractions, and T. None if the columns are better left as they are."""
    rows, width = matrix.shape
    if width > _MOST_PARAMETERS or rows * width**2 > _MOST_PRODUCTS or _is_well_conditioned(matrix):
        return None
    exact = design.rows(data, rows, True)[0]
    if not finite(exact).all():
        return None
    change, independent = _gram_schmidt(product(exact.T, exact))
    if _is_well_conditioned(matrix[:, independent]):
        return None
    centred = rounded(product(exact, change[:, independent]))
    sizes = abs(centred).max(axis=0)
    if not sizes.min() > 0:
        return None
    # Two columns may differ only by rounding, as log(t) and log(t²)/2 do. That difference is no information,
    # and it shows itself by changing altogether when the last digits of the data change.
    nudged = design.rows(_nudged(design, data), rows, True)[0]
    if not finite(nudged).all():
        return None
    moves = abs(rounded(product(nudged, change[:, independent])) - centred).max(axis=0)
    if (moves > _STEADY * sizes).any():
        return None
    # Scaling by powers of 2 brings each column to about unit size, and rounds nothing.
    change[:, independent] /= np.array([Fraction(2) ** int(power) for power in np.frexp(sizes)[1]])
    return exact, change


def _is_well_conditioned(matrix: Array) -> bool:
    sizes = abs(matrix).max(axis=0, initial=0)
    if not sizes.any():
        return True
    singular_values = np.linalg.svd(matrix[:, sizes > 0] / sizes[sizes > 0], compute_uv=False)
    return bool(singular_values[0] <= _WELL_CONDITIONED * singular_values[-1])


def _gram_schmidt(gram: Array) -> tuple[Array, list[int]]:
    """An upper triangular T from the matrix AᵀA, and the columns of A T that are not zero."""
    change = filled(gram.shape, 0, True)
    overlaps: dict[int, Array] = {}  # for each new column u, the projections Aᵀu / (u · u)
    for column in range(len(gram)):
        change[column, column] += 1
        for earlier, overlap in overlaps.items():
            change[:, column] -= overlap[column] * change[:, earlier]
        products = gram @ change[:, column]
        if products[column]:
            overlaps[column] = products / products[column]
    return change, list(overlaps)


def _nudged(design: Design, data: Mapping[str, Array]) -> dict[str, Array]:
    """The data with other last digits. Categories stay as they are."""
    rng = np.random.default_rng(0)
    return {
        name: values
        if name in design.groups
        else values.astype(float) * (1 + _LAST_DIGITS * rng.uniform(-1, 1, len(values)))
        for name, values in data.items()
    }
