"""The linear programs that the engines solve, and their answers.

Each row of a matrix has a lower and an upper *side*, which is a half-space. Together they read

    G z + slopes · t ≤ limits,   where G = [−matrix; matrix].

The level t is the α of a cut. A side with slope 0 does not move, and is called vertical, as it is in the
graph of a fuzzy number. `MaxLevel` answers "maximise t", and `Optima` answers "maximise c · z at a given t".
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix
from fuzzylin.engines.linalg.rational import product
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array, Scalar, is_exact
from fuzzylin.tolerances import NEGLIGIBLE_WEIGHT


class DerivedMatrices:
    """The transposes and absolute values that the checks need, kept because sparse ones are slow to make."""

    def __init__(self, source: Matrix, axes: Matrix) -> None:
        self._source, self.axes_t, self.axes_magnitudes_t = source, axes.T, abs(axes).T

    @cached_property
    def magnitudes(self) -> Matrix:
        return abs(self._source)

    @cached_property
    def transposes(self) -> tuple[Matrix, Matrix]:
        """The transposes of the source and of its magnitudes."""
        return self._source.T, self.magnitudes.T

    def terms(self, rows: Array, sizes: Array) -> Array:
        """Σ |entry| · size for some of the source's rows, where each variable has its size."""
        if isinstance(self._source, np.ndarray):
            return np.asarray(abs(self._source[rows]) @ sizes)
        return np.asarray((self.magnitudes @ sizes)[rows])


@dataclass(frozen=True)
class Coordinates:
    """The *frame*: the map from a program back to the user's rows and variables, where answers are checked.

    A point z stands for x = origin + axes @ z. Row i of the program stands for (source[i] · x − offsets[i]) /
    scales[i], which is always 0 for the `fixed` rows. `leeway` is the violation that each row is allowed, in
    its own units.
    """

    source: Matrix
    origin: Array
    axes: Matrix
    offsets: Array
    scales: Array
    fixed: Array
    leeway: Array

    @cached_property
    def forms(self) -> DerivedMatrices:
        return DerivedMatrices(self.source, self.axes)


@dataclass(frozen=True)
class Sides:
    """Half-spaces that close in as a level t rises: ±row · z + slope · t ≤ limit.

    The m lower sides (−row) come first, then the m upper ones. An open side has the limit inf.
    `axes`, if known, are the rows that form the identity matrix. With no `frame`, z is the user's own x.
    """

    matrix: Matrix
    limits: Array
    slopes: Array
    axes: Array | None = None
    frame: Coordinates | None = None

    @property
    def exact(self) -> bool:
        return is_exact(self.limits)

    @property
    def is_dense(self) -> bool:
        return isinstance(self.matrix, np.ndarray)

    @property
    def dimension(self) -> int:
        return int(self.matrix.shape[1])

    def values(self, point: Array) -> Array:
        """±row · point, for each side."""
        upper = product(self.matrix, point)
        return np.concatenate([-upper, upper])

    def slacks(self, point: Array, level: Scalar = 0) -> Array:
        """How far a point is inside each side at a level. It is negative where the side is violated."""
        values, limits = product(self.matrix, point), self.limits.reshape(2, -1)
        # With very many rows the speed of memory is the limit, so this works in place.
        slacks = np.empty(limits.shape, dtype=object if self.exact else float)
        np.add(limits[0], values, out=slacks[0])
        np.subtract(limits[1], values, out=slacks[1])
        if level:
            for half, slopes in zip(slacks, self.slopes.reshape(2, -1), strict=True):
                half -= level * slopes
        return slacks.ravel()

    def normals(self, sides: Array) -> Matrix:
        """±row, for some sides."""
        count = self.matrix.shape[0]
        rows, signs = self.matrix[sides % count], np.where(sides < count, -1, 1)[:, None]
        return rows * signs if self.is_dense else rows.multiply(signs).tocsr()

    def changed(self, limits: Array, slopes: Array | None = None) -> "Sides":
        """The same rows with other limits, and perhaps other slopes."""
        return replace(self, limits=limits, slopes=self.slopes if slopes is None else slopes)

    def widened_to_contain(self, point: Array, level: Scalar) -> "Sides":
        """The sides, moved outward by a rounding where needed, so that `point` meets them at `level`."""
        if self.exact:
            return self
        values, moves = self.values(point), level * self.slopes
        needed = values + moves
        # That sum may round a tiny value away. If the row's entries are tiny too, the side would then miss
        # the point by a long distance, so round up.
        needed = np.where(needed - moves < values, np.nextafter(needed, np.inf), needed)
        return self.changed(np.maximum(self.limits, needed))


class Duals(NamedTuple):
    """The positive dual weights of several programs: for each weight, its program (owner) and its side."""

    owners: Array
    sides: Array
    weights: Array

    def of(self, program: int) -> tuple[Array, Array]:
        """The sides and the weights of one program."""
        return self.sides[self.owners == program], self.weights[self.owners == program]

    def totals(self, values: Array, count: int) -> Array:
        """For each of `count` programs, the weighted sum of a value per weight."""
        return np.bincount(self.owners, self.weights * values, count).astype(float)


class MaxLevel(NamedTuple):
    """The highest level that some point reaches, and the dual certificate that none goes higher.

    The `weights` of the sides in `support` make their normals cancel and their slopes add up to 1. Rounding
    may have moved the level by `noise`. The level is −inf if the vertical sides contradict each other. The
    weights are then a Farkas certificate of that.
    """

    level: Scalar
    point: Array
    support: Array
    weights: Array
    noise: Scalar = 0

    @property
    def tight_sides(self) -> Array:
        """The sides that every point of that level lies on: those whose dual weight is not negligible."""
        least = 0 if is_exact(self.weights) else NEGLIGIBLE_WEIGHT * self.weights.max(initial=0)
        return np.asarray(self.support[self.weights > least])

    @property
    def is_below_zero(self) -> bool:
        return bool(self.level < -self.noise)


class Optima(NamedTuple):
    """For each objective: its greatest value, a point that has it, and its derivative by the level (rate).

    Where the value is inf, the point is a ray along which the objective grows. `starts` are the final bases,
    which speed up a nearby program.
    """

    values: Array
    points: Array
    rates: Array
    starts: Array


def unverified() -> NumericalError:
    """The error for a program on which every engine failed."""
    return NumericalError(
        "A linear program gave no answer that could be verified in floats. Try exact mode, or bring very "
        "large bounds and very small spreads nearer to the other numbers."
    )
