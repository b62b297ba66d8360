"""A matrix whose rows will be held between limits, with the work that all cuts of a solution share.

The cuts lower(α) ≤ A x ≤ upper(α) differ only in their limits. The rank depends on A alone, and the sizes and
the frame need only typical limits, so all of them are found once for all levels.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.matrices import (
    MAX_DENSE_CELLS,
    Matrix,
    as_dense,
    prefers_dense,
    sparse_if_better,
)
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import rounded
from fuzzylin.errors import TooLargeError
from fuzzylin.geometry.conditioning.dense_frame import dense_frame
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.geometry.conditioning.sizes import Sizes, natural_sizes
from fuzzylin.numbers.scalars import Array, filled, finite, is_exact
from fuzzylin.work.method import log_method

# Up to this many variables, a dense frame wins whatever the system.
_SMALL = 32
# A system is tall from this many equations per variable.
_TALL = 3
# With more than this share of non-zero entries, sparse storage gains nothing.
_DENSE_SHARE = 1 / 8


def _suits_sparse_frame(matrix: Matrix, equations: int) -> tuple[bool, str]:
    """Whether to keep the variables as the coordinates, and so the matrix sparse; and the reason."""
    count, width = matrix.shape
    entries = (
        int(np.count_nonzero(matrix)) if isinstance(matrix, np.ndarray) and width > _SMALL else matrix.size
    )
    if width <= _SMALL and count * width <= MAX_DENSE_CELLS:
        return False, "the unknowns are few"
    if equations >= _TALL * width and prefers_dense(matrix.shape, entries):
        return False, "there are far more equations than unknowns"
    if 2 * (count - equations) >= width:
        return True, "most unknowns are bounded"
    if entries > _DENSE_SHARE * count * width:
        return False, "the matrix is dense"
    return True, "the matrix is sparse"


def _made_dense(matrix: Matrix) -> Array:
    if matrix.shape[0] * matrix.shape[1] > MAX_DENSE_CELLS:
        raise TooLargeError(
            f"This needs a {matrix.shape[0]:,} × {matrix.shape[1]:,} matrix as a dense one, "
            f"past the limit of {MAX_DENSE_CELLS:,} cells. Use ranges, bounds or project."
        )
    return as_dense(matrix)


class Bands:
    """The rows of A, with typical limits `lower` and `upper` that show their scale.

    A row whose limits are equal here is marked in `pinned`, and must have that one value at all levels.

    `spreads` says how far each row's limits may vary (0 if unknown). Rows from `equations` on are bounds on
    single variables. `basis` is that of the matrix, if it is already known. `may_open` says that a limit that
    is typically finite may become infinite, as a Gaussian's does at level 0.
    """

    def __init__(
        self,
        matrix: Matrix,
        lower: Array,
        upper: Array,
        spreads: Array | None = None,
        equations: int | None = None,
        *,
        basis: Basis | None = None,
        may_open: bool = False,
    ) -> None:
        self._may_open = may_open
        self.matrix, self._lower, self._upper = matrix, lower, upper
        self.exact = is_exact(matrix)
        self.pinned = np.asarray(lower == upper, dtype=bool)
        self._spreads = np.zeros(len(lower)) if spreads is None else rounded(spreads)
        self._equations = len(lower) if equations is None else equations
        self._is_basis_given = bool(basis and basis.is_given)
        if basis:
            self.basis = basis

    @cached_property
    def basis(self) -> Basis:
        return find_basis(self.matrix if self.exact else sparse_if_better(self.matrix))

    @property
    def known_basis(self) -> Basis | None:
        """The basis if it has been found already, so that another `Bands` can reuse it; else None."""
        return vars(self).get("basis")

    @cached_property
    def box(self) -> Basis | None:
        """The basis if the rows are independent, so that the values A x fill a whole box; else None.

        A sparse matrix is tried only if it is square, since one factorisation then decides.
        """
        count, width = self.matrix.shape
        if count > width:
            return None
        if isinstance(self.matrix, np.ndarray) or self._is_basis_given:
            return self.basis if self.basis.rank == count else None
        from fuzzylin.engines.linalg.sparse_basis import invertible_basis

        found = self.known_basis or invertible_basis(self.matrix)
        if not (found and found.is_clearly_invertible):
            return None
        self.basis = found
        return self.basis

    @cached_property
    def _frame_matrix(self) -> Matrix:
        """The matrix as its frames store it. This is the one place that chooses between dense and sparse."""
        if self.exact:
            return self.matrix
        stays_sparse, reason = _suits_sparse_frame(self.matrix, self._equations)
        log_method(
            "linear programs",
            "HiGHS, on the scaled rows" if stays_sparse else "the dense simplex method",
            reason,
        )
        if not stays_sparse:
            return as_dense(self.matrix)
        from scipy import sparse

        return sparse.csr_array(self.matrix) if isinstance(self.matrix, np.ndarray) else self.matrix

    @cached_property
    def sizes(self) -> Array:
        """The size of each row, as a float. If every row has a spread, those are the sizes."""
        return self._spreads if (self._spreads > 0).all() else self._fitted_sizes.rows

    @cached_property
    def _fitted_sizes(self) -> Sizes:
        matrix = rounded(self._frame_matrix) if self.exact else self._frame_matrix
        return natural_sizes(
            matrix, rounded(self._lower), rounded(self._upper), self._spreads, self._equations
        )

    @cached_property
    def frame(self) -> Frame:
        """The frame with the crisp rows eliminated. A sparse one eliminates only short ones."""
        return self._frame(self._frame_matrix, self._origin_values, self.pinned)

    @cached_property
    def unsolved_frame(self) -> Frame:
        """A frame that eliminates no crisp row, for programs that may leave some of them out."""
        return self._frame(self._frame_matrix, self._origin_values, np.zeros_like(self.pinned))

    def dense_frame_at(self, point: Array, is_held: Array) -> Frame:
        """For sparse bands: a dense frame through `point`, in which the rows of `is_held` keep their values.

        Its origin is that point, or the point moved along any lines until the free variables are 0.
        """
        if nested := self._dense_frame_in_sparse_frame(point, is_held):
            return nested
        matrix = _made_dense(self._frame_matrix)
        origin_values = np.where(self.pinned, self._origin_values, matrix @ point)
        return self._frame(matrix, origin_values, is_held | self.pinned)

    def _dense_frame_in_sparse_frame(self, point: Array, is_held: Array) -> Frame | None:
        """`dense_frame_at`, built on the coordinates of the sparse frame, which are fewer than the variables.

        None if the set has lines, because those must be expressed in the variables themselves.
        """
        outer = self.frame.restricted_at(point, is_held)
        if not outer.dimension:
            return replace(outer, axes=as_dense(outer.axes), matrix=as_dense(outer.matrix))
        matrix, sizes = _made_dense(outer.matrix), self.sizes / outer.scales
        inner = dense_frame(matrix, np.zeros(len(sizes)), sizes, is_held | self.pinned, clean=True)
        if inner.lines:
            return None
        return replace(
            outer,
            axes=outer.axes @ inner.axes,
            scales=outer.scales * inner.scales,
            fixed=inner.fixed,
            leeway=np.maximum(outer.leeway, inner.leeway * outer.scales),
            matrix=inner.matrix,
            unit_rows=inner.unit_rows,
        )

    def _frame(self, matrix: Matrix, origin_values: Array, is_held: Array) -> Frame:
        if isinstance(matrix, np.ndarray):
            is_closed = finite(self._lower).all() and finite(self._upper).all() and not self._may_open
            return dense_frame(matrix, origin_values, self.sizes, is_held, clean=not is_closed)
        from fuzzylin.geometry.conditioning.sparse_frame import sparse_frame

        return sparse_frame(matrix, origin_values, self._fitted_sizes, is_held)

    @cached_property
    def _origin_values(self) -> Array:
        """The value that each row should have at the origin of a frame.

        It is the allowed value nearest 0, because an origin at a huge limit would lose digits. A fuzzy
        inequality takes its one limit instead, since that is where its membership changes.
        """
        lower, upper = self._lower, self._upper
        values = np.minimum(np.maximum(filled(len(lower), 0, self.exact), lower), upper)
        one_sided = (self._spreads > 0) & (finite(lower) != finite(upper))
        values[one_sided] = np.where(finite(lower[one_sided]), lower[one_sided], upper[one_sided])
        return np.asarray(values)

    def __getstate__(self) -> dict[str, object]:
        return {
            name: value
            for name, value in vars(self).items()
            if name not in ("frame", "unsolved_frame", "_frame_matrix")
        }
