"""The billiard walk, for many chains as one array.

A flight starts with a Gaussian velocity, is reflected at the sides, and stops after a random time. If its
start is uniform in the polytope, so is its end (Gryazina and Polyak, "Random sampling: billiard walk
algorithm").
"""

from collections.abc import Callable

import numpy as np

from fuzzylin.geometry.shape.sampling.rounding import Body
from fuzzylin.numbers.scalars import Array

Report = Callable[[float], None]

# Up to this many sides, the cosines between all pairs of normals are kept in a table, of at most 50 MB.
_MOST_TABULATED_SIDES = 2500
# A flight's duration is uniform in this range. In a unit of time it crosses about one standard deviation.
_FLIGHT = (1.0, 3.0)
# A slack is kept above this, so that one can divide by it.
_LEAST_SLACK = 1e-200


def billiard_walk(
    body: Body, starts: Array, draws: int, flights: int, rng: np.random.Generator, report: Report
) -> tuple[Array, float]:
    """An array (chains, draws, coordinates), with `flights` before each draw, and the work that it took.

    `report` is told each share of the flights as it ends.

    Each pass takes every chain to its next side or to the end of its flight, so none waits for another.
    A chain's state is its slack to each side, and the `rates` at which those shrink. Reflecting the velocity
    v at the normal n gives v − 2 (n · v) n, so the new rates need only the cosines between n and each normal.
    """
    normals, (count, size) = body.normals, starts.shape
    cosines = normals @ normals.T if len(normals) <= _MOST_TABULATED_SIDES else None
    to_point = np.linalg.solve(normals.T @ normals, normals.T).T
    found = np.empty((count, draws, size))
    chains, flown, work = np.arange(count), np.zeros(count, dtype=int), 0.0
    slacks = body.distances - starts @ normals.T
    rates, left = rng.standard_normal((count, size)) @ normals.T, rng.uniform(*_FLIGHT, count)
    scratch, each = np.empty_like(slacks), np.arange(count)
    while len(chains):
        work += 30 + slacks.size / 200
        np.maximum(slacks, _LEAST_SLACK, out=slacks)
        # The side that is hit first has the greatest rate / slack. `left` is the time left in each flight.
        sides = np.divide(rates, slacks, out=scratch).argmax(axis=1)
        times = np.minimum(1 / scratch[each, sides], left)
        slacks -= np.multiply(rates, times[:, None], out=scratch)
        left -= times
        # Reflect every chain. One that has landed instead gets a new velocity below.
        if cosines is None:
            np.matmul(normals[sides], normals.T, out=scratch)
        else:
            cosines.take(sides, axis=0, out=scratch, mode="clip")
        scratch *= 2 * rates[each, sides, None]
        rates -= scratch
        landed = (left == 0).nonzero()[0]
        if not landed.size:
            continue
        rates[landed] = rng.standard_normal((len(landed), size)) @ normals.T
        left[landed] = rng.uniform(*_FLIGHT, len(landed))
        flown[landed] += 1
        report(len(landed) / (count * draws * flights))
        drawn = landed[flown[landed] % flights == 0]
        found[chains[drawn], flown[drawn] // flights - 1] = (body.distances - slacks[drawn]) @ to_point
        if not (going := flown < draws * flights).all():
            chains, flown, left = chains[going], flown[going], left[going]
            slacks, rates = slacks[going], rates[going]
            scratch, each = scratch[: len(chains)], each[: len(chains)]
    return found, work
