"""The two basic questions on `Sides`, and the choice of an engine for them.

    LevelSolver:   maximise t ≤ cap   subject to   G z + slopes · t ≤ limits
    Maximizer:     maximise c · z     subject to the same, at a given t

Dense sides go to our own simplex method, and sparse ones to HiGHS. HiGHS also takes any dense program whose
first answer fails its check. Every answer in floats that leaves this module has been checked.
"""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from fuzzylin.engines.lp.dense.programs import DenseMaximizer, dense_max_level
from fuzzylin.engines.lp.sides import MaxLevel, Optima, Sides
from fuzzylin.numbers.scalars import Array, filled

if TYPE_CHECKING:
    from fuzzylin.engines.lp.highs.model import WarmStart
    from fuzzylin.engines.lp.highs.programs import HighsMaximizer, LevelModel

# This bounds the largest array that a batch of programs makes.
_BATCH_CELLS = 2_000_000
# This many answers of sparse programs are checked together. Ctrl-C waits for one batch at most.
_SPARSE_BATCH = 32


class LevelSolver:
    """Finds the highest level that sides allow.

    It keeps HiGHS's last basis, to start from when only the limits change. So it belongs to one thread.
    """

    def __init__(self, start: "WarmStart | None" = None) -> None:
        self._model: LevelModel | None = None
        self._start = start

    @property
    def warm_start(self) -> "WarmStart | None":
        """The `start` for another solver, whose sides differ from the last ones only a little."""
        return self._model.warm_start if self._model else None

    def solve(self, sides: Sides, cap: float, *, is_feasible: bool = True) -> MaxLevel | None:
        """The highest level up to `cap`, or None.

        In floats, None proves nothing: the vertical sides may contradict each other, or the engines may have
        failed. `is_feasible` says that those sides are known to hold a point. Without it, the search gives up
        at the first sign that they do not.
        """
        if sides.is_dense:
            found = dense_max_level(sides, cap)
            if found or sides.exact or not is_feasible:
                return found
        from fuzzylin.engines.lp.highs.programs import LevelModel, level_by_descent

        is_first_sparse = self._model is None and not sides.is_dense
        if is_first_sparse and (found := level_by_descent(sides, cap)):
            return found
        if not (self._model and self._model.serves(sides)):
            self._model = LevelModel(sides, is_reused=self._model is not None, start=self._start)
        return self._model.solve(sides, cap, is_feasible)


class Maximizer:
    """Maximises objectives, with entries of at most about 1, over sides that are known to hold a point."""

    def __init__(self, sides: Sides) -> None:
        self.sides = sides
        self._dense = DenseMaximizer(sides) if sides.is_dense and sides.dimension else None

    @property
    def batch(self) -> int:
        """How many objectives are best given at once."""
        count = max(len(self.sides.limits), 1)
        if not self.sides.is_dense:
            return min(_SPARSE_BATCH, 1 + _BATCH_CELLS // count)
        # The dense method keeps the inverse of a basis, and a few arrays of that size, for each program.
        return max(1, _BATCH_CELLS // max(count, 8 * self.sides.dimension**2))

    def optima(self, objectives: Array, levels: Array, starts: Array | None = None) -> Optima:
        """The optimum of each objective at its own level. `starts` are the bases of earlier `Optima`."""
        count = len(objectives)
        if not self.sides.dimension or not count:
            zeros = filled(count, 0, self.sides.exact)
            return Optima(zeros, objectives, zeros, np.full((count, 1), -1))
        if count > self.batch:
            parts = [slice(start, start + self.batch) for start in range(0, count, self.batch)]
            each = [
                self.optima(objectives[p], levels[p], None if starts is None else starts[p]) for p in parts
            ]
            return Optima(*map(np.concatenate, zip(*each, strict=True)))
        if not self._dense:
            return self.highs.optima(objectives, levels)
        found, proved = self._dense.optima(objectives, levels, starts)
        if not proved.all():
            again = self.highs.optima(objectives[~proved], levels[~proved])
            found.values[~proved], found.points[~proved], found.rates[~proved] = again[:3]
        return found

    @cached_property
    def highs(self) -> "HighsMaximizer":
        from fuzzylin.engines.lp.highs.programs import HighsMaximizer

        return HighsMaximizer(self.sides)
