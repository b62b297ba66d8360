"""The same region in the other arithmetic: floats to guide exact work, and an exact result rounded."""

import warnings

import numpy as np

from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.errors import NumericalError
from fuzzylin.geometry.conditioning.bands import Bands
from fuzzylin.geometry.region import Known, Region, between
from fuzzylin.numbers.scalars import finite, in_kind

FEW_VARIABLES = 4
"""Up to this many variables, fractions are quick enough to need no guide in floats."""


def float_counterpart(region: Region) -> Region | None:
    """An exact set in floats, if floats find a point that is strictly inside every exact side; else None.

    Such a point proves that the exact set has full dimension.
    """
    if not region.exact or region.bands.pinned.any():
        return None
    matrix, lower, upper = region.bands.matrix, region.lower, region.upper
    try:
        with np.errstate(all="ignore"):
            floats = between(rounded(matrix), rounded(lower), rounded(upper), region.max_vertices)
            guess = floats.interior_point
    except (NumericalError, np.linalg.LinAlgError):
        return None
    if guess is None or not finite(guess).all():
        return None
    values = product(matrix, in_kind(guess, True))
    return floats if ((lower < values) & (values < upper)).all() else None


def rounded_region(region: Region) -> Region:
    """A non-empty exact set in floats. It keeps the exact set at hand, for questions on its dimension."""
    lengths = abs(region.bands.matrix).max(axis=1)
    lengths[lengths == 0] = 1
    lower, upper = rounded(region.lower / lengths), rounded(region.upper / lengths)
    bands = Bands(rounded(region.bands.matrix / lengths[:, None]), lower, upper)
    known = Known(is_empty=False, lines=rounded(region.lines), in_fractions_if_needed=region)
    return Region(bands, lower, upper, region.max_vertices, known)


def warn_if_too_thin(region: Region) -> None:
    """Warn if floats are about to take a non-empty set for flat, although a thin band gives it a width."""
    if region.is_too_thin and not region.in_fractions:
        warnings.warn(
            "This polyhedron has a band that is too thin beside its terms for floats, and is taken as flat: "
            "vertices and volume are missing. Exact mode (exact=True, --exact) finds them.",
            stacklevel=2,
        )
