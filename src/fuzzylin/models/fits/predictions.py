"""A fit's values at new rows of data.

The prediction at a row r is the marginal of r · x. Its cut at level α is the range of r · x over the cut of
the parameters, and a linear function is extreme at a vertex. A fit has few parameters, so one list of
vertices gives that range for every row at once. Each level is computed when some prediction is first asked
about it, and the whole membership curve of a prediction only when it is needed.
"""

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

import numpy as np

from fuzzylin.errors import NumericalError, TooLargeError
from fuzzylin.numbers.base import Ends, FuzzyNumber
from fuzzylin.numbers.polygonal import Polygonal, Side
from fuzzylin.numbers.scalars import Array, Scalar, in_kind
from fuzzylin.solution.protocol import FuzzySet
from fuzzylin.solution.questions.solved_sides import SolvedSides
from fuzzylin.tolerances import CLEAR_MARGIN, ROUNDING

_MOST_PARAMETERS = 6  # beyond this a cut has too many vertices
_FEW_ROWS = 16  # up to here, a linear program for each end costs less than the vertices
_FEW_OUTLIERS = 3  # with more, a prediction has too many corners to trace
_MOST_VERTICES = 20_000  # a cut with more is left to linear programs
_BLOCK_CELLS = 1 << 21  # rows × vertices in one product, which bounds the memory
_FINEST_STEP = 100  # the greatest denominator of a level that is solved for all rows at once
_KEPT_LEVELS = 128  # the cache is emptied when it holds this many levels


class PredictionBand:
    """The ranges of `rows` @ x + `constants` over the cuts of a solution that is not empty.

    `ranges_of(rows, levels)` gives them by linear programs, as an array (levels, rows, 2).
    """

    def __init__(
        self, solution: FuzzySet, ranges_of: Callable[[Array, Array], Array], rows: Array, constants: Array
    ) -> None:
        self.solution, self._ranges_of, self._rows, self._constants = solution, ranges_of, rows, constants
        self._kept: dict[Scalar, list[list[Scalar]]] = {}

    def numbers(self) -> list[FuzzyNumber]:
        """A fuzzy number for each row. With many outliers its corners are not traced, so it is curved."""
        solution, rows = self.solution, range(len(self._rows))
        if solution.q <= _FEW_OUTLIERS:
            return [Prediction(self, row) for row in rows]
        sides = (SolvedSides(partial(self._ends_of, row), solution.exact) for row in rows)
        return [own.number(0, solution.height) for own in sides]

    def is_shared(self, level: Scalar) -> bool:
        """Whether to solve this level for all rows at once.

        That pays where other rows are likely to be cut too: at the height, or at a round level such as 1/3.
        """
        if level in self._kept or level == self.solution.height:
            return True
        return float(Fraction(level).limit_denominator(_FINEST_STEP)) == float(level)

    def at(self, level: Scalar) -> list[list[Scalar]]:
        """The least and the greatest value of each row, at a level up to the height."""
        kept = self._kept
        if level not in kept:
            ends = self._by_vertices(level)
            ends = self._by_programs(level) if ends is None else ends
            kept = kept if len(kept) < _KEPT_LEVELS else {}
            self._kept = kept = kept | {level: (ends + self._constants[:, None]).tolist()}
        return kept[level]

    def marginal(self, row: int) -> Polygonal:
        """The whole fuzzy number of one row."""
        number, constant = self.solution.marginal(self._rows[row]), self._constants[row]
        number = number + constant if constant else number
        if not isinstance(number, Polygonal):
            raise TooLargeError("This prediction has too many corners to trace. Ask for its cuts.")
        return number

    def _ends_of(self, row: int, level: Scalar) -> Array:
        """A column with the two ends of one row."""
        if self.is_shared(level):
            return np.array(self.at(level)[row])[:, None]
        levels = in_kind([level], self.solution.exact)
        return np.asarray(self._ranges_of(self._rows[[row]], levels)[0].T + self._constants[row])

    def _by_vertices(self, level: Scalar) -> Array | None:
        """The ranges from the cut's vertices. None unless it is a solid polytope with few enough of them."""
        solution, (count, width) = self.solution, self._rows.shape
        if solution.exact or not solution.is_convex or width > _MOST_PARAMETERS or count <= _FEW_ROWS:
            return None
        if solution.height - level < CLEAR_MARGIN:
            return None
        with suppress(TooLargeError, NumericalError):
            (cut,) = solution.cut(level, _MOST_VERTICES).pieces
            if not len(cut.rays) and not len(cut.lines):
                blocks = np.array_split(self._rows, 1 + count * len(cut.vertices) // _BLOCK_CELLS)
                values = (block @ cut.vertices.T for block in blocks)
                return np.vstack([np.column_stack([own.min(axis=1), own.max(axis=1)]) for own in values])
        return None

    def _by_programs(self, level: Scalar) -> Array:
        """The ranges by two linear programs for each row, unless the cut is a single point."""
        solution = self.solution
        if level == solution.height and (point := self._only_best_point) is not None:
            return np.repeat((self._rows @ point)[:, None], 2, axis=1)
        ends = self._ranges_of(self._rows, in_kind([level], solution.exact))[0]
        return ends if solution.exact else np.sort(ends, axis=1)  # rounding may swap ends that meet

    @cached_property
    def _only_best_point(self) -> Array | None:
        """The best point, if the cut at the height holds no other. That is the usual case."""
        best, (low, high) = self.solution.best, self.solution.ranges([self.solution.height])[0].T
        assert best is not None
        rounding = 0 if self.solution.exact else ROUNDING * abs(best)
        return best if (high - low <= rounding).all() else None


class Prediction(Polygonal):
    """The fuzzy number of one row of a band.

    Its cuts at shared levels come from the band. Its corners are traced only when something needs them.
    """

    def __init__(self, band: PredictionBand, row: int) -> None:
        self._band, self._row, self._exact = band, row, band.solution.exact

    @property
    def height(self) -> Any:
        return self._band.solution.height

    @property
    def support(self) -> Ends:
        low, high = self._band.at(0)[self._row]
        return low, high

    @cached_property
    def _given(self) -> tuple[Side, Side]:  # type: ignore[override]
        return self._band.marginal(self._row).given_sides

    def _ends(self, level: Scalar) -> tuple[Scalar, Scalar]:
        if not self._band.is_shared(level):
            return super()._ends(level)
        low, high = self._band.at(level)[self._row]
        return low, high

    def __reduce__(self) -> tuple[type[Polygonal], tuple[Side, Side, bool]]:
        return Polygonal, (*self._given, self._exact)
