"""Between floats and fractions: a guide for exact work, its rounded result, and a warning."""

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
    """An exact set in floats, if they find a point that is strictly inside every exact side."""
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
    """An exact set that is not empty, in floats that keep its form."""
    lengths = abs(region.bands.matrix).max(axis=1)
    lengths[lengths == 0] = 1
    lower, upper = rounded(region.lower / lengths), rounded(region.upper / lengths)
    bands = Bands(rounded(region.bands.matrix / lengths[:, None]), lower, upper)
    known = Known(is_empty=False, lines=rounded(region.lines), rational_counterpart=region)
    return Region(bands, lower, upper, region.max_vertices, known)


def warn_if_too_thin(region: Region) -> None:
    """For a set that is not empty, and is about to be treated in floats."""
    if region.is_too_thin and not region.in_fractions:
        warnings.warn(
            "This polyhedron has a band that is too thin beside its terms for floats, and is taken as flat: "
            "vertices and volume are missing. Exact mode (exact=True, --exact) finds them.",
            stacklevel=2,
        )
