"""The change of variables that the right-hand sides of a sweep share.

The crisp equations E x = f are eliminated once. Their solutions are x = origin + axes @ z, where the axes
span the null space of E and only the origin depends on f. This is the general solution of the paper's section
4, with orthogonal axes in place of free variables. Each finite end of any other row then becomes a *side*: an
inequality in z.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.lp.certificates.checks import SharedRows
from fuzzylin.geometry.conditioning.frame import null_directions
from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.rows import Rows
from fuzzylin.tolerances import CLEAR_MARGIN, DEPENDENT_ROWS, NEARLY_CANCELLED, SINGULAR

# The least-squares origin ignores a direction that moves the meters by less than this share of the most.
_UNMETERED = 1e-6
# The meters bound z if a unit step in any direction moves them by at least this many spreads. A reduced cost
# that is only rounding then cannot change an optimum by more than the checks allow.
_WELL_METERED = 1e-3
_ROUNDING_IN_NORMALS = DEPENDENT_ROWS / 100  # An entry below this share of its terms has cancelled to 0.


class Normals(NamedTuple):
    """Some rows, as `source` in x and as `matrix` in z: source @ axes = scales × matrix.

    Each row of `matrix` has the length 1, or is 0 if the crisp equations fix its value.
    """

    source: Array
    matrix: Array
    scales: Array


class SharedFrame:
    """The frame x = origin + axes @ z, and the sides in it.

    Parameters
    ----------
    source, equations
        The matrix. Its first rows are the system's equations, and then each unknown has a row for its bounds.
    typical
        The corners of those rows in a usual right-hand side. They set the natural `sizes` of the rows.
    is_crisp
        A mask of the rows that are crisp in every right-hand side. These make up E.
    is_closed
        Two masks: the rows whose lower end, and those whose upper end, is finite in some right-hand side.

    Attributes
    ----------
    sides, rows, signs, is_upper
        Side k is the row `rows[k]` times `signs[k]`, which is 1 for an upper side and −1 for a lower one.
    crisp, metered
        The indices of the rows of E, and of the other equations that have two sides.
    is_reliable
        False if the rank of E is doubtful, or an axis has lost a tiny but real entry. Nothing is then proved.
    """

    def __init__(
        self, source: Array, equations: int, typical: Array, is_crisp: Array, is_closed: Array
    ) -> None:
        column = FuzzyColumn(typical)
        self.source, self.crisp, self.equations = source, np.flatnonzero(is_crisp), equations
        self.sizes = Rows(source, column, equations).bands.sizes

        # Eliminate E, with the unknowns in their natural units and each row scaled to the length 1.
        units = self.sizes[equations:]
        E = (source * units / self.sizes[:, None])[is_crisp]
        lengths = np.linalg.norm(E, axis=1)
        lengths[lengths == 0] = 1
        E = E / lengths[:, None]
        directions = null_directions(E)
        self.is_reliable = _is_reliable(E, directions)
        self.axes = units[:, None] * directions
        inverse = units[:, None] * np.linalg.pinv(E, DEPENDENT_ROWS)
        self._crisp_inverse = inverse / (lengths * self.sizes[is_crisp])

        ends, self.rows = np.nonzero(is_closed & ~is_crisp)
        self.is_upper, self.signs = ends == 1, 2.0 * ends - 1
        self.sides = self.normals(self.rows, self.signs)

        # `origins` fits the meters by least squares along the axes, each weighted by its natural size.
        self.metered = np.flatnonzero(is_closed[:, :equations].all(axis=0) & ~is_crisp[:equations])
        weighted = source[self.metered] @ self.axes / self.sizes[self.metered, None]
        self._least_squares = self.axes @ np.linalg.pinv(weighted, _UNMETERED) / self.sizes[self.metered]
        self._typical_readings = core_targets(column)[self.metered, None]
        are_bounding = bool(
            weighted.size and np.linalg.matrix_rank(weighted, _WELL_METERED) == self.dimension
        )
        self.shared_rows = SharedRows(
            self.sides.source,
            self.sizes[self.rows],
            self.sides.scales[:, 0],
            source[is_crisp],
            self.sizes[is_crisp],
            self.axes,
            self._crisp_inverse,
            are_bounding,
        )

    @property
    def dimension(self) -> int:
        return int(self.axes.shape[1])

    def normals(self, rows: Array, signs: Array) -> Normals:
        """Some rows, each times its sign."""
        source = signs[:, None] * self.source[rows]
        matrix, terms = source @ self.axes, abs(source) @ abs(self.axes)
        matrix[abs(matrix) <= _ROUNDING_IN_NORMALS * terms] = 0
        lengths = np.linalg.norm(matrix, axis=1)
        scales = np.where(lengths > 0, lengths, self.sizes[rows])
        return Normals(source, matrix / scales[:, None], scales[:, None])

    def origins(self, corners: Array) -> Array:
        """For each right-hand side, the least-squares point among those that meet the crisp rows.

        Few sides are violated there, so the simplex method has few pivots to make.
        """
        origins = self._crisp_inverse @ corners[0, self.crisp]
        with np.errstate(invalid="ignore"):
            middles = (corners[1, self.metered] + corners[2, self.metered]) / 2
        middles = np.where(np.isfinite(middles), middles, self._typical_readings)
        return np.asarray(origins + self._least_squares @ (middles - self.source[self.metered] @ origins))


def _is_reliable(crisp: Array, directions: Array) -> bool:
    """Whether each singular value is clearly 0 or clearly not, and the directions keep each crisp row."""
    values = np.linalg.svd(crisp, compute_uv=False) if crisp.size else np.zeros(0)
    is_doubtful = (values > SINGULAR * np.sqrt(max(crisp.shape))) & (values < CLEAR_MARGIN)
    is_broken = abs(crisp @ directions) > NEARLY_CANCELLED * (abs(crisp) @ abs(directions))
    return not (is_doubtful.any() or is_broken.any())
