"""Nearly independent uniform points from Markov chains, which tune themselves and are then judged.

Many chains run the billiard walk at once. A warm-up rescales the polytope, the `body`, by the covariance of
its own draws, and measures how many flights (steps of the walk) a chain needs to forget where it was. The
main run then keeps one point after each such stretch. If its mixing is poor, it runs again with twice the
flights.
"""

import logging
import math
import warnings
from collections.abc import Callable

import numpy as np

from fuzzylin.geometry.shape.sampling.billiards import Report, billiard_walk
from fuzzylin.geometry.shape.sampling.mixing import Mixing, mixing_of
from fuzzylin.geometry.shape.sampling.rounding import Body
from fuzzylin.numbers.scalars import Array
from fuzzylin.work.progress import Progress

# The progress bar has this many steps.
_BAR = 10**12
# So many chains advance as one array, which spreads the overhead of each NumPy call.
_CHAINS = 128
# The warm-up has at most this many rounds, in each of which every chain makes this many draws.
_MOST_ROUNDS = 12
_WARM_UP_DRAWS = 16
# Each chain makes at least this many draws, even for a small sample, so that its mixing can be judged.
_LEAST_DRAWS = 12
# At most this many draws of each chain are used to judge it.
_MOST_JUDGED_DRAWS = 64
# The slacks of this many of the nearest sides are judged.
_WATCHED_SIDES = 500
# This is the allowed ratio of variances between the widest and the narrowest direction.
_ROUND_ENOUGH = 4


def from_chains(body: Body, count: int, rng: np.random.Generator, work: float) -> Array:
    """`count` points, chain after chain. It warns if they still mix poorly when `work` is spent."""
    needed = -(-count // _CHAINS)
    draws = max(needed, _LEAST_DRAWS)
    # Divide the progress bar for a typical run: three rounds of warm-up, and then four flights per draw.
    warm_up = _BAR * 3 * _WARM_UP_DRAWS // (3 * _WARM_UP_DRAWS + 4 * draws)
    with Progress("Sampling", _BAR) as progress:
        body, starts, flights, work = _warmed_up(
            body, rng, work, lambda stage: _report(progress, warm_up >> (stage + 1))
        )
        while True:
            found, spent = billiard_walk(body, starts, draws, flights, rng, _report(progress, _BAR - warm_up))
            mixing, work = _mixing(body, found[:, :_MOST_JUDGED_DRAWS]), work - spent
            if not mixing.is_poor or work < 2 * spent:
                break
            # The warm-up has missed a slow direction, so this run becomes a part of it.
            body, starts, _ = _rounded_again(body, found[:, -_MOST_JUDGED_DRAWS:])
            flights *= 2
    size = min(mixing.effective_share, 1) * count
    summary = f"an effective sample size of about {size:,.0f} of {count:,}, and R-hat {mixing.r_hat:.2f}"
    logging.getLogger("fuzzylin").info("sample: %d chains have %s", _CHAINS, summary)
    if mixing.is_poor:
        warnings.warn(
            f"The sample may be far from uniform: its chains mixed poorly, with {summary}. "
            "Raise max_vertices, which pays for a longer warm-up, or use ranges or bounds.",
            stacklevel=5,
        )
    return body.points(found[:, -needed:].reshape(-1, found.shape[2])[:count])


def _report(progress: Progress, steps: int) -> Report:
    return lambda share: progress.advance(int(steps * share))


def _warmed_up(
    body: Body, rng: np.random.Generator, work: float, reports: Callable[[int], Report]
) -> tuple[Body, Array, int, float]:
    """A rounder body, starts that have forgotten its centre, the flights per draw, and the work left."""
    starts, flights = np.zeros((_CHAINS, len(body.axes))), 1
    for stage in range(_MOST_ROUNDS):
        found, spent = billiard_walk(body, starts, _WARM_UP_DRAWS, flights, rng, reports(stage))
        work -= spent
        share = _mixing(body, found).effective_share
        body, starts, is_round = _rounded_again(body, found)
        # A chain forgets a point in about 1 / share draws. That estimate holds only if the run was several
        # times as long.
        is_long_enough = share * _WARM_UP_DRAWS > 3
        # The first round starts all chains at the centre, so it is never trusted.
        is_tuned = stage > 0 and is_round and is_long_enough
        if is_tuned or work < 2 * spent:
            if is_long_enough:
                flights = math.ceil(1.2 * flights / share)  # A fifth more allows for the estimate's error.
            break
        if is_round and not is_long_enough:
            flights *= 2
    return body, starts, flights, work


def _rounded_again(body: Body, found: Array) -> tuple[Body, Array, bool]:
    """The body in which the draws have a unit covariance, their last ones, and whether it was round."""
    size = len(body.axes)
    # The first quarter of each chain may still remember its start.
    cloud = found[:, found.shape[1] // 4 :].reshape(-1, size)
    centre = cloud.mean(axis=0)
    variances, directions = np.linalg.eigh(np.cov(cloud.T))
    # With few points in many dimensions, the variances differ by chance alone. Shrink them toward their
    # median.
    chance = size / len(cloud)
    variances = (variances.clip(0) + chance * np.median(variances)) / (1 + chance)
    # The test of roundness also allows for that scatter.
    was_round = variances[-1] / variances[0] <= _ROUND_ENOUGH * (1 + 2 * chance**0.5) ** 2
    starts = (found[:, -1] - centre) @ directions / np.sqrt(variances)
    return body.moved(centre, directions * np.sqrt(variances)), starts, bool(was_round)


def _mixing(body: Body, found: Array) -> Mixing:
    """The mixing of each coordinate, of the nearest sides' slacks, and of the distance from the centre."""
    nearest = body.normals[np.argsort(body.distances)[:_WATCHED_SIDES]]
    distances = np.linalg.norm(found, axis=2, keepdims=True)
    return mixing_of(np.concatenate([found, found @ nearest.T, distances], axis=2))
