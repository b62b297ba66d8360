"""The fuzzy numbers that the solved stages of an embedding make.

The running sum of the stages is w at each solved level. If b has straight sides, so have the unknowns, and
those ends are joined by lines. If b is curved, the gain down to any other level is computed when it is asked.
"""

from typing import cast

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, as_dense
from fuzzylin.extensions.number_vectors.embedding.system import Embedding
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.kinds import piecewise
from fuzzylin.numbers.polygonal import Polygonal
from fuzzylin.numbers.scalars import Array, Scalar, is_exact
from fuzzylin.solution.questions.marginals import tidied
from fuzzylin.solution.questions.solved_sides import SolvedSides
from fuzzylin.tolerances import ALLOWANCE, STRAIGHT


def numbers_of(embedding: Embedding, stages: Array) -> tuple[FuzzyNumber, ...]:
    """A fuzzy number for each unknown, from the result of `solved_stages`."""
    width = embedding.system.shape[1]
    if embedding.is_curved:
        return tuple(map(SolvedSides(_CurvedEnds(embedding, stages).at, False).number, range(width)))
    levels, (lowers, uppers) = embedding.levels[::-1], embedding.all_sides(embedding.summed(stages)[::-1])
    return tuple(straight_number(levels, *sides) for sides in zip(lowers.T, uppers.T, strict=True))


def straight_number(levels: Array, lower: Array, upper: Array) -> FuzzyNumber:
    """The number whose sides join these ends, at levels that rise."""
    if is_exact(levels):
        return Polygonal(*cast(Polygonal, piecewise(levels, lower, upper)).given_sides, True)
    noise = STRAIGHT * sum(np.ptp(side) for side in (lower, upper) if np.isfinite(side[0]))
    return tidied((levels, lower), (levels, upper), noise)


def continued_gain(matrix: Matrix, gain: Array, target: Array, wanted: Array) -> Array:
    """Adjust a solution of matrix @ gain = target so that it solves matrix @ gain = wanted.

    The gain is first scaled as a whole. What is still missed is then made up by least squares, with each
    entry changing in proportion to its size, so that entries of 0 stay 0.
    """
    sizes = abs(matrix) @ gain  # each row is divided by the size of its terms, so that units do not matter
    rows, columns = np.flatnonzero(sizes > 0), np.flatnonzero(gain > 0)
    if not target[rows].any():
        return 0 * gain
    shares = as_dense(matrix[rows][:, columns]) * gain[columns] / sizes[rows, None]
    weights = target[rows] / sizes[rows]
    result = gain * (wanted[rows] @ weights) / (target[rows] @ weights)
    misses = (wanted - matrix @ result)[rows] / sizes[rows]
    result[columns] += gain[columns] * np.linalg.lstsq(shares, misses, rcond=ALLOWANCE)[0]
    return np.asarray(result)


class _CurvedEnds:
    """The ends at any level. Between the solved levels they follow the curves of b, so the equations hold."""

    def __init__(self, embedding: Embedding, stages: Array) -> None:
        self._embedding, self._stages, self._values = embedding, stages, embedding.summed(stages)

    def at(self, level: Scalar) -> Array:
        return np.vstack(self._embedding.all_sides(self._outward(float(level))[None]))

    def _outward(self, level: float) -> Array:
        embedding = self._embedding
        stage = min(int(np.searchsorted(-embedding.levels, -level)), len(embedding.levels) - 1)
        if embedding.levels[stage] == level:
            return np.asarray(self._values[stage])
        wanted = embedding.sides(level) - embedding.table[stage - 1]
        if not np.isfinite(wanted).all():
            # b is infinite at level 0. NaN there tells a curved number to take the limit of its side.
            return np.full(self._values.shape[1], np.nan)
        if embedding.basis:
            gain = embedding.basis.point(wanted[embedding.basis.rows]) * (self._stages[stage] > 0)
        else:
            gain = continued_gain(embedding.matrix, self._stages[stage], embedding.targets[stage], wanted)
        return np.asarray(self._values[stage - 1] + gain)
