"""Which entries of a matrix are rounding noise: a 0 that floats have missed, as cos(π/2) = 6e-17 is.

The size of an entry tells nothing, since 1e-15 may be a real coefficient in another unit. So units are fitted
to the data, as in Curtis and Reid, "On the automatic scaling of matrices for Gaussian elimination":

    minimise   Σ weight_ij · e_ij²,   where   e_ij = log₂|a_ij| − r_i − c_j.

A change of units only shifts r and c, and leaves the residuals e as they are. Entries far below the fit get
less and less weight, so that the fit comes to follow the others. Noise is what then stays far below it.

The residuals show that a cycle of entries holds noise, but not always which entry that is: in some units,
[[1, ε], [1, 1]] is [[1, 1], [ε, 1]]. So the first weights also draw on the right-hand sides, and lean toward
the units that the user chose.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, prefers_dense, triplets, with_short_indices
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CONFLICT_CANCELLED, NOISE_CEILING, NOISE_GAP, SURELY_NOISE

_ORDINARY_SPAN = 2.0**32  # Entries that all lie within this factor of each other need no closer look.
_PULL = 1 / 16  # The weight that draws each r and c toward 0, the given units, in the first rounds.
_FIRST_ROUNDS, _LAST_ROUNDS = 12, 4  # The two stages of `_robust_fit`.
_RIDGE = 1e-12  # The fit is free by one constant in each connected block, which changes no residual.
_BLOCK_CELLS = 1 << 15  # A block of this many entries stays in the processor's cache.
_TYPED_DIGITS = 4  # A value with at most this many significant digits was typed, and not computed.
_FAINT_GAP_BITS = 13  # Faint entries must stand this far, about four decades, below all others.


def without_rounding_noise(matrix: Matrix, corners: Array, bounds: Array) -> Matrix:
    """A matrix of floats with 0 for its rounding noise; the same object if it has none.

    `corners` has a column of limits for each row, and `bounds` a pair for each unknown. Entries are noise
    if, in the fitted units,

    - they are below `NOISE_CEILING` of the largest in their row and in their column; and
    - they stand apart: one is below `SURELY_NOISE`, and no other entry is below `NOISE_GAP`.

    They are kept all the same where they look meant: if they were typed at an ordinary size, if a huge bound
    makes up for them, if they alone decide an unknown, or if they give the matrix its structural rank.
    """
    if not _has_wide_span(matrix):
        return matrix
    rows, columns, values = triplets(matrix)
    is_dense = isinstance(matrix, np.ndarray) or prefers_dense(matrix.shape, len(values))
    entries = _LogMatrix(rows, columns, np.log2(abs(values)), matrix.shape, is_dense)
    sizes, largest_bounds = (abs(e).max(axis=0, where=np.isfinite(e), initial=0) for e in (corners, bounds.T))
    residuals, row_logs = _robust_fit(entries, sizes)
    shares = np.exp2(np.maximum(_below_largest(residuals, rows), _below_largest(residuals, columns)))
    is_noise = shares < NOISE_CEILING
    if not shares.min() < SURELY_NOISE or (shares[~is_noise] < NOISE_GAP).any():
        return matrix
    # Keep the entries that were typed at an ordinary size.
    doubtful = np.flatnonzero(is_noise & (_below_largest(entries.logs, rows) > np.log2(SURELY_NOISE)))
    is_noise[doubtful] = ~_are_typed(values[doubtful])
    # Keep those that would count in their row if their unknown were at its largest finite bound.
    is_noise &= abs(values) * largest_bounds[columns] <= NOISE_GAP * np.exp2(row_logs.clip(-1000, 1000))[rows]
    # Keep those without which an unknown would be forced to 0.
    is_noise &= ~_forcing_rows(entries, ~is_noise, np.asarray(~corners.any(axis=0)))[rows]
    if not is_noise.any() or entries.structural_rank(~is_noise) < entries.structural_rank(values != 0):
        return matrix
    return _with_zeros(matrix, rows[is_noise], columns[is_noise])


def _has_wide_span(matrix: Matrix) -> bool:
    values = matrix.ravel("K") if isinstance(matrix, np.ndarray) else matrix.data
    least, greatest = np.inf, 0.0
    for start in range(0, len(values), _BLOCK_CELLS):
        block = abs(values[start : start + _BLOCK_CELLS])
        least = min(least, block.min() or np.where(block > 0, block, np.inf).min())
        greatest = max(greatest, block.max())
    return bool(greatest / _ORDINARY_SPAN > least)


class _LogMatrix(NamedTuple):
    """The places of the non-zero entries, and the logarithms of their sizes."""

    rows: Array
    columns: Array
    logs: Array
    shape: tuple[int, int]
    is_dense: bool

    def fit(self, weights: Array, pull: float) -> tuple[Array, Array]:
        """The r and c with the least Σ weight · e² + pull · (‖r‖² + ‖c‖²), from the normal equations."""
        (height, width), rows, columns = self.shape, self.rows, self.columns
        if height < width:
            c, r = _LogMatrix(columns, rows, self.logs, (width, height), self.is_dense).fit(weights, pull)
            return r, c
        totals = np.bincount(rows, weights, height), np.bincount(columns, weights, width)
        row_weights, column_weights = (total * (1 + _RIDGE) + pull + (total == 0) for total in totals)
        row_sums = np.bincount(rows, weights * self.logs, height)
        column_sums = np.bincount(columns, weights * self.logs, width)
        if self.is_dense:  # Eliminate r, which leaves a small system in c.
            links = np.zeros(self.shape)
            links[rows, columns] = weights
            means = links.T / row_weights
            c = np.linalg.solve(np.diag(column_weights) - means @ links, column_sums - means @ row_sums)
            r = (row_sums - links @ c) / row_weights
        else:
            from scipy import sparse
            from scipy.sparse.linalg import splu

            links = sparse.csr_array((weights, (rows, columns)), self.shape)
            blocks = [[sparse.diags(row_weights), links], [links.T, sparse.diags(column_weights)]]
            factors = splu(with_short_indices(sparse.csc_array(sparse.bmat(blocks))), "MMD_AT_PLUS_A", 0)
            r, c = np.split(factors.solve(np.append(row_sums, column_sums)), [height])
        return r, c

    def residuals(self, r: Array, c: Array) -> Array:
        return np.asarray(self.logs - r[self.rows] - c[self.columns])

    def structural_rank(self, kept: Array) -> int:
        """The greatest number of `kept` entries of which no two share a row or a column."""
        from scipy import sparse
        from scipy.sparse.csgraph import structural_rank

        pattern = sparse.csr_array((np.ones(kept.sum()), (self.rows[kept], self.columns[kept])), self.shape)
        return int(structural_rank(with_short_indices(pattern)))


def _robust_fit(entries: _LogMatrix, sizes: Array) -> tuple[Array, Array]:
    """The residuals, and log₂ of each row's fitted size, by iteratively reweighted least squares.

    `sizes` are those of the right-hand sides, which take part as one more column.

    In the first rounds, the loss of an entry far below the fit grows only linearly, so it is still convex. In
    the last ones such an entry has almost no weight. They use the matrix alone, so that neither the
    right-hand sides nor the user's units can make an entry look small.
    """
    (height, width), sized = entries.shape, np.flatnonzero(sizes)
    rows, columns = np.append(entries.rows, sized), np.append(entries.columns, np.full(len(sized), width))
    logs = np.append(entries.logs, np.log2(sizes[sized]))
    middle = np.median(logs)
    augmented = _LogMatrix(rows, columns, logs - middle, (height, width + 1), entries.is_dense)
    residuals = np.zeros(len(logs))
    for _ in range(_FIRST_ROUNDS):
        r, c = augmented.fit(1 / (1 - residuals.clip(None, 0)), _PULL)
        residuals = augmented.residuals(r, c)
    residuals = residuals[: len(entries.logs)]
    for _ in range(_LAST_ROUNDS):
        residuals = entries.residuals(*entries.fit(np.exp2(residuals.clip(-80, 0) / 3), 0))
    return residuals, middle + r + c[-1]


def _forcing_rows(entries: _LogMatrix, is_real: Array, is_zero: Array) -> Array:
    """The rows, among those that equal 0, whose real entries force one unknown after another to 0.

    In x + ε·y = 0, the small entry is all that gives x a value, and in the unit of x that value may count.
    """
    is_forcing, is_live = np.zeros(len(is_zero), dtype=bool), is_real & is_zero[entries.rows]
    rows, columns = entries.rows[is_live], entries.columns[is_live]
    while (is_alone := np.bincount(rows)[rows] == 1).any():
        is_forcing[rows[is_alone]], remains = True, ~np.isin(columns, columns[is_alone])
        rows, columns = rows[remains], columns[remains]
    return is_forcing


def _below_largest(logs: Array, groups: Array) -> Array:
    """Each logarithm less the largest in its group."""
    largest = np.full(groups.max() + 1, -np.inf)
    np.maximum.at(largest, groups, logs)
    return np.asarray(logs - largest[groups])


def _are_typed(values: Array) -> Array:
    """Which values have so few digits that a person wrote them. Rounding leaves all sixteen."""
    return np.array([float(f"{value:.{_TYPED_DIGITS}g}") == value for value in values.tolist()], dtype=bool)


def without_faint_entries(matrix: Matrix, sizes: Array) -> Matrix:
    """The matrix without the entries for whose sake a conflict should name no further equation.

    A conflict is proved by weights under which each column cancels, to the share `CONFLICT_CANCELLED`. An
    entry is *faint* if it lies below that share and was not typed, like sin(2π · 2000) = 1e-12. It is still
    too large to be taken for 0 in any answer. If other entries are nearly as small, they are all the tails of
    a kernel matrix, and are kept. Only the first rows, which have these `sizes`, are examined.
    """
    rows, columns, values = triplets(matrix[: len(sizes)])
    logs, faint = np.log2(abs(values)), np.log2(CONFLICT_CANCELLED)
    if not logs.size or not (is_faint := _below_largest(logs, columns) < faint).any():
        return matrix
    scaled = _below_largest(_below_largest(logs - np.log2(sizes[rows]), columns), rows)
    is_faint &= scaled < faint
    is_faint[is_faint] = ~_are_typed(values[is_faint])
    if not is_faint.any() or ((scaled >= faint) & (scaled < faint + _FAINT_GAP_BITS)).any():
        return matrix
    return _with_zeros(matrix, rows[is_faint], columns[is_faint])


def _with_zeros(matrix: Matrix, rows: Array, columns: Array) -> Matrix:
    matrix = matrix.copy()
    matrix[rows, columns] = 0
    if not isinstance(matrix, np.ndarray):
        matrix.eliminate_zeros()
    return matrix
