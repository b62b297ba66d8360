"""A dense primal-dual interior-point method, for programs that cost the simplex method hundreds of pivots.

    maximise c · z   subject to   G z + s = h,  s ≥ 0;        its dual has   Gᵀ y = c,  y ≥ 0.

Each step solves the normal equations (Gᵀ diag(y / s) G) Δz = r twice, by Mehrotra's predictor and corrector
(Nocedal and Wright, "Numerical Optimization", section 14.2). A dozen or two of them suffice, whatever the
objective. The constraints with y > s are then taken as active and solved as equations, which gives the
optimum to full precision. Like every engine, this one only proposes: its caller checks the answer.
"""

import numpy as np
from scipy.linalg import LinAlgError, lstsq
from scipy.linalg.blas import dsyrk
from scipy.linalg.lapack import dgesv, dgetrs, dpotrf, dpotrs

from fuzzylin.engines.lp.standard_form import Box, StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import DEPENDENT_ROWS, FAR_SIDE

_MOST_STEPS = 50
_TO_BOUNDARY = 0.995  # The share of the way to the nearest constraint that a step may go.
_CLEAR_RATIO = 1e3  # A constraint is clearly active, or clearly not, if y / s is this far from 1.
_CLOSE_GAP = 1e-7  # Below this mean of y · s, the method stops once every constraint is clear.
_LEAST_GAP = 1e-13  # Below this mean, it stops in any case.


def interior_point_work(form: StandardForm) -> float:
    """About what one program costs, in the microseconds of `work.budget`.

    It takes about 18 steps. Each has a fixed cost, and forms and factorises the normal equations.
    """
    rows, size = form.matrix.shape
    return float(18 * (150 + size**2 * (rows + size / 3) / 25_000))


class InteriorPointMethod:
    """Proposes optima over a standard form. Limits beyond `FAR_SIDE` are left open."""

    def __init__(self, form: StandardForm) -> None:
        self._matrix = form.matrix.toarray()

    def optimum(self, objective: Array, box: Box) -> tuple[Array, Array]:
        """A point and the signed weights of the rows. The point is NaN if the method did not converge."""
        limits = np.append(-box.lower, box.upper)
        closed = np.flatnonzero(limits < FAR_SIDE)
        places, signs = closed % len(box.lower), np.where(closed < len(box.lower), -1.0, 1.0)
        try:
            with np.errstate(all="ignore"):
                point, slacks, weights = self._near_optimum(objective, places, signs, limits[closed])
                active = np.flatnonzero(weights > slacks)
                signed = np.bincount(places[active], (signs * weights)[active], len(box.lower))
                targets = np.full(len(box.lower), np.nan)
                targets[places[active]] = (signs * limits[closed])[active]
                return self._on_active_set(objective, point, signed, targets)
        except LinAlgError:
            return np.full(len(objective), np.nan), np.zeros(len(self._matrix))

    def _near_optimum(self, c: Array, places: Array, signs: Array, h: Array) -> tuple[Array, Array, Array]:
        """Nearly optimal z, s and y. Row k of G is signs[k] times row places[k] of [identity; matrix]."""
        matrix, size, width = self._matrix, len(c), sum(self._matrix.shape)

        def times(z: Array) -> Array:
            return np.asarray(signs * np.append(z, matrix @ z)[places])

        def transposed_times(y: Array) -> Array:
            sums = np.bincount(places, signs * y, width)
            return np.asarray(sums[:size] + sums[size:] @ matrix)

        def newton_step(
            factor: Array, ratios: Array, primal: Array, dual: Array, shift: Array
        ) -> tuple[Array, Array, Array]:
            """Solve G Δz + Δs = primal, Gᵀ Δy = dual and Δy + (y / s) Δs = shift."""
            dz = dpotrs(factor, dual + transposed_times(ratios * primal - shift), lower=True)[0]
            ds = primal - times(dz)
            return dz, ds, shift - ratios * ds

        z, s, y = np.zeros(size), np.maximum(abs(h), 1), np.ones(len(h))
        for _ in range(_MOST_STEPS):
            gap, ratios = float(s @ y) / len(h), y / s
            is_clear = gap < _CLOSE_GAP and (np.maximum(ratios, 1 / ratios) > _CLEAR_RATIO).all()
            if is_clear or gap < _LEAST_GAP:
                return z, s, y
            diagonal = np.bincount(places, ratios, width)
            normal = dsyrk(1.0, (matrix * np.sqrt(diagonal[size:, None])).T, lower=True)
            normal.flat[:: size + 1] += diagonal[:size]
            factor, has_failed = dpotrf(normal, lower=True, overwrite_a=True, clean=False)
            if has_failed:  # Near the end of a degenerate program, the matrix is singular in floats.
                return z, s, y
            residuals = h - times(z) - s, c - transposed_times(y)
            # The predictor aims at y · s = 0. How near it gets sets the corrector's target.
            _, ds, dy = newton_step(factor, ratios, *residuals, -y)
            predicted = (s + _step_length(s, ds) * ds) @ (y + _step_length(y, dy) * dy) / len(h)
            target = gap * (predicted / gap) ** 3 - ds * dy
            dz, ds, dy = newton_step(factor, ratios, *residuals, target / s - y)
            primal_length, dual_length = _step_length(s, ds), _step_length(y, dy)
            z, s = z + _TO_BOUNDARY * primal_length * dz, s + _TO_BOUNDARY * primal_length * ds
            y = y + _TO_BOUNDARY * dual_length * dy
        raise LinAlgError

    def _on_active_set(self, c: Array, z: Array, signed: Array, targets: Array) -> tuple[Array, Array]:
        """The nearest point that meets the `targets` that are not NaN, and weights that give c exactly."""
        size, is_active = len(z), ~np.isnan(targets)
        free, rows = np.flatnonzero(~is_active[:size]), np.flatnonzero(is_active[size:])
        z, weights = np.where(is_active[:size], targets[:size], z), signed[size:]
        block = self._matrix[rows][:, free]
        primal, dual = targets[size + rows] - self._matrix[rows] @ z, c[free] - weights[rows] @ block
        if not np.isfinite(primal.sum() + dual.sum()):
            raise LinAlgError
        if block.size and len(rows) == len(free):
            factors, order, step, is_singular = dgesv(block, primal)
            if is_singular:
                raise LinAlgError
            z[free] += step
            weights[rows] += dgetrs(factors, order, dual, trans=1)[0]
        elif block.size:
            z[free] += lstsq(block, primal, DEPENDENT_ROWS, lapack_driver="gelsy")[0]
            weights[rows] += lstsq(block.T, dual, DEPENDENT_ROWS, lapack_driver="gelsy")[0]
        return z, weights


def _step_length(values: Array, changes: Array) -> float:
    """The longest step, up to 1, that keeps positive values from falling below 0."""
    return float(1 / max(1, (-changes / values).max()))
