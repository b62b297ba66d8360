"""The coordinates that the right-hand sides of a sweep share.

The crisp equations E x = f are eliminated once. Their solutions are x = origin + axes @ z, where the axes
span the null space of E and only the origin depends on f. This is the general solution of the paper's section
4, with orthogonal axes in place of free variables. Every other row then becomes a side, or two, in z.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.lp.certificates.checks import SharedRows
from fuzzylin.geometry.conditioning.frame import null_directions
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.rows import Rows
from fuzzylin.tolerances import CLEAR_MARGIN, DEPENDENT_ROWS, NEARLY_CANCELLED, SINGULAR

# A direction that moves the meters less than this, relative to the others, does not move the origin.
_UNMETERED = 1e-6
# If each step moves the meters by this many spreads, a negligible reduced cost stays within the allowed gap.
_WELL_METERED = 1e-3


class Normals(NamedTuple):
    """Some rows, as `source` in x and as `matrix` in z: source @ axes = scales × matrix.

    Each row of `matrix` has the length 1, or is 0 if the crisp equations fix its value.
    """

    source: Array
    matrix: Array
    scales: Array


class SharedFrame:
    """The rows of `source` are the system's `equations`, and then one per unknown for its bounds.

    `typical` holds their corners in a usual right-hand side, which sets the units. The mask `pinned` marks
    the rows that are always crisp, and `closed` the lower and the upper sides that are ever finite.

    Side k belongs to the row `rows[k]`, with the sign `signs[k]`. `metered` lists the equations that have two
    sides. The frame `is_clear` unless the rank of E is doubtful, or an axis has lost a tiny but real entry.
    """

    def __init__(self, source: Array, equations: int, typical: Array, pinned: Array, closed: Array) -> None:
        column = FuzzyColumn(typical)
        self.source, self.pinned, self.equations = source, np.flatnonzero(pinned), equations
        self.sizes = Rows(source, column, equations).bands.sizes
        units = self.sizes[equations:]
        crisp = (source * units / self.sizes[:, None])[pinned]
        lengths = np.linalg.norm(crisp, axis=1)
        lengths[lengths == 0] = 1
        crisp = crisp / lengths[:, None]
        directions = null_directions(crisp)
        self.is_clear = _is_clear(crisp, directions)
        self.axes = units[:, None] * directions
        inverse = units[:, None] * np.linalg.pinv(crisp, DEPENDENT_ROWS)
        self._to_origin = inverse / (lengths * self.sizes[pinned])
        ends, self.rows = np.nonzero(closed & ~pinned)
        self.is_upper, self.signs = ends == 1, 2.0 * ends - 1
        self.sides = self.normals(self.rows, self.signs)
        self.metered = np.flatnonzero(closed[:, :equations].all(axis=0) & ~pinned[:equations])
        weighted = source[self.metered] @ self.axes / self.sizes[self.metered, None]
        self._to_centre = self.axes @ np.linalg.pinv(weighted, _UNMETERED) / self.sizes[self.metered]
        self._usual = core_targets(column)[self.metered, None]
        is_metered = bool(weighted.size and np.linalg.matrix_rank(weighted, _WELL_METERED) == self.dimension)
        self.shared_rows = SharedRows(
            self.sides.source,
            self.sizes[self.rows],
            self.sides.scales[:, 0],
            source[pinned],
            self.sizes[pinned],
            self.axes,
            self._to_origin,
            is_metered,
        )

    @property
    def dimension(self) -> int:
        return int(self.axes.shape[1])

    def normals(self, rows: Array, signs: Array) -> Normals:
        """Some rows, each times its sign."""
        source = signs[:, None] * self.source[rows]
        matrix, terms = source @ self.axes, abs(source) @ abs(self.axes)
        matrix[abs(matrix) <= DEPENDENT_ROWS / 100 * terms] = 0
        lengths = np.linalg.norm(matrix, axis=1)
        scales = np.where(lengths > 0, lengths, self.sizes[rows])
        return Normals(source, matrix / scales[:, None], scales[:, None])

    def origins(self, corners: Array) -> Array:
        """For each right-hand side, the least-squares point among those that meet the crisp rows.

        Few sides are violated there, so the simplex method has few pivots to make.
        """
        origins = self._to_origin @ corners[0, self.pinned]
        with np.errstate(invalid="ignore"):
            middles = (corners[1, self.metered] + corners[2, self.metered]) / 2
        middles = np.where(np.isfinite(middles), middles, self._usual)
        return np.asarray(origins + self._to_centre @ (middles - self.source[self.metered] @ origins))


def _is_clear(crisp: Array, directions: Array) -> bool:
    """Whether no singular value is nearly 0, and the directions keep each crisp row term by term."""
    values = np.linalg.svd(crisp, compute_uv=False) if crisp.size else np.zeros(0)
    is_doubtful = (values > SINGULAR * np.sqrt(max(crisp.shape))) & (values < CLEAR_MARGIN)
    is_broken = abs(crisp @ directions) > NEARLY_CANCELLED * (abs(crisp) @ abs(directions))
    return not (is_doubtful.any() or is_broken.any())
