"""A box around all solutions of an interval system [A] x = [b], with every rounding bounded.

Multiplying by an approximate inverse R of the midpoint matrix gives the wider system

    [I − D, I + D] x = [c − δ, c + δ].

If the spectral radius of D is below 1, the hull of its solutions has a closed form in M = (I − D)⁻¹. This is
the Hansen–Bliek–Rohn enclosure (Neumaier, "A simple derivation of the Hansen–Bliek–Rohn–Ning–Kearfott
enclosure for linear interval equations").

Floats round to nearest here. A sum of k products is then off by at most about k·2⁻⁵³ of its terms, in any
order of summation, and each bound is pushed outward by more than that.
"""

import numpy as np

from fuzzylin.engines.linalg.scaling import even_sums, power_of_two
from fuzzylin.numbers.scalars import Array

_EPSILON = 2.0**-52  # This is twice the largest relative error of one operation.
# This covers underflow, and its square is still a normal float.
_TINY = 1e-150
# No unknown is scaled by less than this share of the largest, so that ratios of scales stay finite.
_LEAST_SCALE = 1e-50
# This share of the largest uncertainty keeps the weight of a crisp row finite.
_LEAST_UNCERTAINTY = 1e-6


def outer_box(A: tuple[Array, Array], b: tuple[Array, Array]) -> Array | None:
    """A row of (low, high) per unknown, from finite lower and upper ends; None if the method does not apply.

    It applies if |R| Δ has a spectral radius below 1, for a left inverse R of the middles and radii Δ.
    """
    # The intervals are [A] = middles ± radii and [b] = b_middles ± b_radii.
    (middles, radii), (b_middles, b_radii) = _centred(*A), _centred(*b)
    with np.errstate(all="ignore"):
        try:
            found = [
                _preconditioned(R, middles, radii, b_middles, b_radii)
                for R in _inverses(middles, radii, b_middles, b_radii)
            ]
        except np.linalg.LinAlgError:
            return None
    boxes = np.array([box for box in found if box is not None and np.isfinite(box).all()])
    return np.column_stack([boxes[..., 0].max(axis=0), boxes[..., 1].min(axis=0)]) if len(boxes) else None


def _centred(lower: Array, upper: Array) -> tuple[Array, Array]:
    """Midpoints and radii of intervals that surely contain the given ones."""
    middles = lower / 2 + upper / 2
    return middles, np.maximum(upper - middles, middles - lower) * (1 + 2 * _EPSILON)


def _rounded_up(values: Array, terms: int = 0) -> Array:
    """An upper bound on the true value of a non-negative sum that floats computed from so many terms."""
    return values * (1 + (terms + 4) * _EPSILON) + _TINY


def _inverses(middles: Array, radii: Array, b_middles: Array, b_radii: Array) -> list[Array]:
    """Left inverses of the midpoint matrix. Each gives a valid box, and the caller intersects them.

    With more rows than unknowns, the rows are weighted by size, by total uncertainty and by the radii of
    their coefficients, since each of these gives the narrowest box at times.
    """
    rows, columns = even_sums(abs(middles) + radii)
    scaled = middles / columns
    if len(rows) == len(columns):
        return [np.linalg.inv(scaled / rows[:, None]) / rows / columns[:, None]]

    def left_inverse(divisors: Array) -> Array:
        orthogonal, triangle = np.linalg.qr(scaled / divisors[:, None])
        return np.asarray(np.linalg.solve(triangle, orthogonal.T) / divisors / columns[:, None])

    even = left_inverse(rows)
    x, found = abs(even @ b_middles), [even]
    for uncertainties in ((b_radii + radii @ x) / rows, radii @ (1 / columns) / rows):
        if 0 < uncertainties.max() < np.inf:
            found.append(
                left_inverse(rows * np.maximum(uncertainties / uncertainties.max(), _LEAST_UNCERTAINTY))
            )
    return found


def _preconditioned(R: Array, middles: Array, radii: Array, b_middles: Array, b_radii: Array) -> Array | None:
    """The hull of the system multiplied by R; None if the spectral radius of D is not below 1.

    With `sizes` = |c| + δ and r_i = (M @ sizes)_i / M_ii − |c_i|, the hull is the quotient of intervals

        x_i ∈ [c_i − r_i, c_i + r_i] / [1 / M_ii, 2 − 1 / M_ii].
    """
    width, count = R.shape
    share, identity = (count + 4) * _EPSILON, np.eye(width)
    D = _rounded_up(abs(identity - R @ middles) + abs(R) @ (radii + share * abs(middles)), count)
    c = R @ b_middles
    sizes = _rounded_up(abs(c) + abs(R) @ (b_radii + share * abs(b_middles)), count)
    # Powers of two bring the unknowns to one size, since the errors below are bounded for all at once.
    scales = abs(np.linalg.solve(identity - D, sizes))
    scales = power_of_two(np.maximum(scales, _LEAST_SCALE * scales.max()))
    # This is I − D in those scales, rounded down.
    comparison = -_rounded_up(D * scales / scales[:, None])
    np.fill_diagonal(comparison, 1 + comparison.diagonal() - _EPSILON)
    found = _inverse_bounds(comparison, _rounded_up(sizes / scales))
    if found is None:
        return None
    least, most, solution = found
    # `ends` holds minus the lower end and the upper end, so that rounding both up widens the box.
    radius = _rounded_up(_rounded_up(solution / least) * scales - abs(c))
    ends, near = np.column_stack([radius - c, radius + c]), 1 / _rounded_up(most)
    outward = ends / np.where(ends >= 0, near[:, None], _rounded_up(2 - near)[:, None])
    return np.asarray((outward + _rounded_up(abs(outward) * 4 * _EPSILON)) * [-1, 1])


def _inverse_bounds(comparison: Array, sizes: Array) -> tuple[Array, Array, Array] | None:
    """For M = comparison⁻¹, bounds below and above its diagonal, and above M @ sizes; None unless M ≥ 0.

    If comparison @ v ≥ u > 0 for some v > 0, it is an M-matrix, so M ≥ 0 and M u ≤ v. A solution whose
    residual is at most s · u is then off by at most s · v.
    """
    width, inverse, magnitudes = len(sizes), np.linalg.inv(comparison), abs(comparison)
    share, v = (width + 4) * _EPSILON, abs(inverse).sum(axis=1)
    u = comparison @ v - _rounded_up(share * (magnitudes @ v), width)
    if not ((u > 0) & (v > 0)).all():
        return None

    def errors(found: Array, wanted: Array) -> Array:
        residuals = abs(wanted - comparison @ found) + share * (magnitudes @ abs(found))
        return _rounded_up(v * _rounded_up(_rounded_up(residuals, width) / u[:, None]).max(axis=0))

    diagonal, solution = abs(inverse.diagonal()), inverse @ sizes
    off = errors(inverse, np.eye(width))
    least = np.maximum((inverse.diagonal() - off) * (1 - 4 * _EPSILON), 1)
    return (
        least,
        _rounded_up(diagonal + off),
        _rounded_up(abs(solution) + errors(solution[:, None], sizes[:, None])),
    )


def propagated(A: tuple[Array, Array], b: tuple[Array, Array], box: Array) -> Array:
    """A finite box, narrowed by solving each equation for each unknown. Its ends cross if it is empty."""
    (low, high), (lower, upper) = A, b
    with np.errstate(all="ignore"):
        # Each term a_ij · x_j lies between `least` and `most`.
        products = np.array([end * side for end in A for side in box.T])
        least, most = products.min(axis=0), products.max(axis=0)
        terms = np.maximum(-least, most).sum(axis=1) + np.maximum(-lower, upper)
        error = _rounded_up((len(box) + 8) * _EPSILON * terms)
        # It also lies in b_i less the other terms. Dividing by a_ij bounds x_j, unless a_ij may be 0.
        rests = [
            (lower - most.sum(axis=1) - error)[:, None] + most,
            (upper - least.sum(axis=1) + error)[:, None] + least,
        ]
        ratios = np.array([rest / end for rest in rests for end in A])
        outward = np.array([-ratios.min(axis=0), ratios.max(axis=0)])
        outward = np.where(((low > 0) | (high < 0)) & np.isfinite(outward), outward, np.inf).min(axis=1).T
    return np.asarray(np.minimum(outward + _rounded_up(abs(outward) * 2 * _EPSILON), box * [-1, 1]) * [-1, 1])
