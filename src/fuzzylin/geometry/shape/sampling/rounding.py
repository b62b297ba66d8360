"""Rounding a polytope: coordinates in which it is about as wide in every direction, whatever its units.

A random walk mixes quickly only in such a body. For the polytope p_k · z ≤ 1, Newton's method solves

    minimise   −Σ w_k log(1 − p_k · z).

The Hessian at the minimum gives an ellipsoid, which is mapped to the unit ball. Each weight w_k is multiplied
by the length of p_k in those coordinates, so sides that the ellipsoid crosses gain weight, and far ones lose
it. The ellipsoid then comes near the largest inscribed one (John's ellipsoid).
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import MOST_CANCELLATION, SAME_NORMAL_DECIMALS
from fuzzylin.work.progress import Progress

_MOST_STEPS = 200
# Newton's method stops once no side is nearer than 1 / _LONGEST_ROW, and the gradient is shorter than this.
_LONGEST_ROW = 1.25
_CENTRED = 0.1
# The weights change only when the gradient is shorter than this. Earlier, the point would not converge.
_NEARLY_CENTRED = 0.3
# No weight falls below about this share of the mean, so that a side can regain its weight.
_LEAST_WEIGHT = 0.05


class Body(NamedTuple):
    """The polytope normals · y ≤ distances, with unit normals. y stands for the point centre + axes @ y."""

    normals: Array
    distances: Array
    centre: Array
    axes: Array

    def points(self, coordinates: Array) -> Array:
        return np.asarray(self.centre + coordinates @ self.axes.T)

    def moved(self, centre: Array, axes: Array) -> "Body":
        """The same polytope in the coordinates u, where y = centre + axes @ u."""
        normals = self.normals @ axes
        lengths = np.linalg.norm(normals, axis=1)
        distances = (self.distances - self.normals @ centre) / lengths
        return Body(normals / lengths[:, None], distances, self.points(centre), self.axes @ axes)


def rounded_body(polar: Array) -> Body:
    """The polytope polar · z ≤ 1, with a nearly largest inscribed ellipsoid as the unit ball.

    The weights keep repeated and redundant sides from pushing the centre aside. Sides that the body cannot
    reach, and all but the nearest of parallel ones, are dropped.
    """
    count, size = polar.shape
    rows, weights = polar, np.full(count, size / count)
    centre, axes, radius = np.zeros(size), np.eye(size), np.inf
    with Progress("Rounding", _MOST_STEPS) as progress:
        for _ in range(_MOST_STEPS):
            # Change coordinates so that the Hessian is the identity. Newton's step is then −gradient.
            triangle = np.asarray(np.linalg.qr(rows * np.sqrt(weights)[:, None], mode="r"))
            if not triangle.diagonal().all():
                raise too_thin()
            change = np.linalg.inv(triangle)
            rows, axes = rows @ change, axes @ change
            gradient, lengths = weights @ rows, np.sqrt(np.einsum("ij,ij->i", rows, rows))
            longest, slope = lengths.max(), np.linalg.norm(gradient)
            if longest < _LONGEST_ROW and slope < _CENTRED:
                # This radius holds the whole body. For a point y of it, and t = row · y, each side has
                # (1 − t)(t + longest · |y|) ≥ 0. The weighted sum of these bounds |y|.
                radius = (longest * size + slope) / (1 - longest * slope)
                break
            step = -gradient * _step_length(-rows @ gradient, weights)
            rows, centre = rows / (1 - rows @ step)[:, None], centre + axes @ step
            if slope < _NEARLY_CENTRED:
                weights = np.maximum(weights * lengths, _LEAST_WEIGHT * size / count)
                weights *= size / weights.sum()
            progress.advance()
    return _body_of_near_sides(polar, rows, centre, axes, radius)


def _body_of_near_sides(polar: Array, rows: Array, centre: Array, axes: Array, radius: float) -> Body:
    """The body rows · y ≤ 1, with only the sides within `radius`, and of parallel ones only the nearest.

    `polar` has the same sides in z = centre + axes @ y. It shows whether floats have placed them well enough.
    """
    lengths = np.linalg.norm(rows, axis=1)
    near = np.flatnonzero(lengths > 1 / radius)
    terms = abs(polar[near]) @ (abs(centre) + abs(axes).max(axis=1))
    if not (terms < MOST_CANCELLATION * (1 - polar[near] @ centre)).all():
        raise too_thin()
    near = near[np.argsort(-lengths[near], kind="stable")]
    normals = rows[near] / lengths[near, None]
    # Adding 0.0 turns −0.0 into 0.0, so that equal normals compare as equal.
    kept = np.sort(np.unique(normals.round(SAME_NORMAL_DECIMALS) + 0.0, axis=0, return_index=True)[1])
    return Body(normals[kept], 1 / lengths[near[kept]], centre, axes)


def _step_length(rates: Array, weights: Array) -> float:
    """About the t at which the barrier −Σ weights · log(1 − t · rates) is least, by bisection."""
    if not rates.max() > 0:
        return 0.0
    short, long = 0.0, 1 / rates.max()
    for _ in range(8):
        middle = (short + long) / 2
        short, long = (middle, long) if weights @ (rates / (1 - middle * rates)) < 0 else (short, middle)
    return float(short + long) / 2


def too_thin() -> NumericalError:
    return NumericalError(
        "The polyhedron is too thin for its length to be sampled in floats. Bring very large bounds "
        "nearer to the other numbers, take a lower level, or use exact mode."
    )
