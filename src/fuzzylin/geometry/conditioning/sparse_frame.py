"""The frame of a sparse matrix: each variable is scaled, and crisp rows of one or two entries are eliminated.

    x_j = origin_j + factor_j · z_k,   for at most one coordinate k.

A crisp row with one entry fixes its variable, and one with two makes one variable an affine function of the
other. Substituting these keeps the matrix sparse. They are the singleton and doubleton rules of presolve
(Andersen and Andersen, "Presolving in linear programming"), done once here for all programs on a system. A
pipeline of 100,000 balances becomes one coordinate. We say that such variables are *merged*.
"""

import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.matrices import Sparse
from fuzzylin.engines.linalg.scaling import divided, power_of_two
from fuzzylin.engines.linalg.sparse_basis import SparseBasis
from fuzzylin.geometry.conditioning.frame import Frame
from fuzzylin.geometry.conditioning.sizes import Sizes
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CANCELLED, CHECKED_BAND, CHECKED_MISS, ROUNDING

# Each pass of merging can shorten other crisp rows. Those that are left at the end stay as constraints.
_PASSES = 30
# Merging starts only if it removes this share of the variables. HiGHS's presolve removes fewer at less cost.
_FIRST_PASS_SHARE = 0.25
# Once it has started, a further pass is worth its time for this share.
_LATER_PASS_SHARE = 0.001
# A reading this many spreads from 0 gets the origin moved to it.
_FAR_READING = 1e3
# This is the least scale of a row, as a share of its unit or of its value.
_LEAST_SCALE = 2.0**-12


def sparse_frame(matrix: Sparse, origin_values: Array, sizes: Sizes, is_held: Array) -> Frame:
    """The frame in which the short rows of the mask `is_held` keep their `origin_values`, if they are many.

    The tableau is the matrix written in the coordinates, with each row in units of its size.
    """
    width, units, steps = matrix.shape[1], power_of_two(sizes.rows), power_of_two(sizes.steps)
    origin = _origin_at_far_readings(matrix, origin_values, units)
    origin_terms = abs(origin)
    axes = sparse.csr_array((steps, np.arange(width), np.arange(width + 1)), (width, width))
    scaled = divided(matrix, units)
    tableau = _in_coordinates(scaled, axes)

    # Merge variables. `free` lists those that still have a coordinate of their own.
    eliminated_rows, free, has_merged = [np.zeros(0, dtype=int)], np.arange(width), False
    for _ in range(_PASSES):
        counts = np.diff(tableau.indptr)
        short = np.flatnonzero(is_held & (counts > 0) & (counts <= 2))
        if len(short) <= (_LATER_PASS_SHARE if has_merged else _FIRST_PASS_SHARE) * width:
            break
        targets = ((origin_values - matrix @ origin) / units)[short]
        shift, merging, used, kept = _merged(tableau[short], targets)
        origin, origin_terms = origin + axes @ shift, origin_terms + abs(axes) @ abs(shift)
        axes, free, has_merged = axes @ merging, free[kept], True
        eliminated_rows.append(short[used])
        tableau = _in_coordinates(scaled, axes)
    origin[abs(origin) <= CANCELLED / 1000 * origin_terms] = 0

    fixed, offsets, scales = np.diff(tableau.indptr) == 0, matrix @ origin, units
    if has_merged:
        # A merged variable may move far less than its own step, so scale the rows again.
        divisors = _row_divisors(tableau, fixed, offsets, units)
        tableau, scales = divided(tableau, divisors), units * divisors
    # Each substitution adds its rounding to the next, and n such errors typically add up to √n of one.
    elimination_terms = (1 + (width - axes.shape[1]) ** 0.5) * (abs(matrix) @ origin_terms)
    shares = np.where(is_held | (np.diff(matrix.indptr) == 1), CHECKED_MISS, CHECKED_BAND)
    return Frame(
        source=matrix,
        origin=origin,
        axes=axes,
        offsets=offsets,
        scales=scales,
        fixed=fixed,
        leeway=shares * np.where(fixed, units, scales) + ROUNDING * elimination_terms,
        matrix=tableau,
        basis=SparseBasis(matrix, np.concatenate(eliminated_rows), np.delete(np.arange(width), free)),
        elimination_terms=elimination_terms,
    )


def _row_divisors(tableau: Sparse, fixed: Array, offsets: Array, units: Array) -> Array:
    """Powers of two, at most 1, that bring the largest entry of each row up to about 1.

    Along a chain with inflows, x_(j+1) = g · x_j + c, a variable depends less and less on the coordinate
    while its value stays large. Such a row is magnified less, or its limits would become huge.
    """
    largest = np.ones(len(units))
    largest[~fixed] = power_of_two(np.maximum.reduceat(abs(tableau.data), tableau.indptr[:-1][~fixed]) / 2)
    least = np.where(offsets != 0, power_of_two(np.minimum(abs(offsets) / units, 1)), 0) * _LEAST_SCALE
    return np.asarray(largest.clip(least, 1))


def _origin_at_far_readings(matrix: Sparse, origin_values: Array, units: Array) -> Array:
    """A point at those readings of single variables that are far from 0. HiGHS's tolerances are absolute."""
    point = np.zeros(matrix.shape[1])
    far = np.flatnonzero((np.diff(matrix.indptr) == 1) & (abs(origin_values) > _FAR_READING * units))
    point[matrix.indices[matrix.indptr[far]]] = origin_values[far] / matrix.data[matrix.indptr[far]]
    return point


def _in_coordinates(matrix: Sparse, axes: Sparse) -> Sparse:
    """matrix @ axes, with 0 for the sums that cancel. Each row of `axes` has at most one entry."""
    places, factors = np.zeros(axes.shape[0], dtype=axes.indices.dtype), np.zeros(axes.shape[0])
    follows = np.diff(axes.indptr) > 0
    places[follows], factors[follows] = axes.indices, axes.data
    entries = matrix.data * factors[matrix.indices]
    # Each entry carries its absolute value as an imaginary part, so one pass gives each sum and its terms.
    parts = entries + 1j * abs(entries), places[matrix.indices], matrix.indptr.copy()
    result = sparse.csr_array(parts, (matrix.shape[0], max(axes.shape[1], 1)))
    result.sum_duplicates()
    result.data = np.where(abs(result.data.real) > CANCELLED * result.data.imag, result.data.real, 0)
    result.eliminate_zeros()
    return result if axes.shape[1] else result[:, :0]


def _merged(rows: Sparse, targets: Array) -> tuple[Array, Sparse, Array, Array]:
    """`shift` and `merging` such that z = shift + merging @ u meets these rows, as far as they agree.

    It also returns a mask of the rows that were used, and the coordinates of z that remain as u.
    """
    size = rows.shape[1]
    forest = _AffineForest(size)
    starts, columns, entries = rows.indptr.tolist(), rows.indices.tolist(), rows.data.tolist()
    used = [
        forest.impose(list(zip(columns[start:end], entries[start:end], strict=True)), target)
        for start, end, target in zip(starts, starts[1:], targets.tolist(), strict=False)
    ]
    roots, factors, shifts = map(np.array, zip(*map(forest.find, range(size)), strict=True))
    moves = np.flatnonzero((roots < size) & (factors != 0))
    kept, places = np.unique(roots[moves], return_inverse=True)
    merging = sparse.csr_array((factors[moves], (moves, places)), shape=(size, len(kept)))
    return shifts, merging, np.array(used), kept


class _AffineForest:
    """A union-find forest in which each coordinate is factor · parent + shift.

    An extra last node, the ground, has the value 0. It is the root of the coordinates that are fixed.
    """

    def __init__(self, size: int) -> None:
        self._ground = size
        self._links = [(node, 1.0, 0.0) for node in range(size + 1)]

    def find(self, node: int) -> tuple[int, float, float]:
        """The node as factor · root + shift."""
        links, path = self._links, []
        while links[node][0] != node:
            path.append(node)
            node = links[node][0]
        factor, shift = 1.0, 0.0
        for child in reversed(path):
            _, own_factor, own_shift = links[child]
            factor, shift = own_factor * factor, own_factor * shift + own_shift
            links[child] = node, factor, shift
        return node, factor, shift

    def impose(self, terms: list[tuple[int, float]], target: float) -> bool:
        """Link the roots of a row's variables so that it equals `target`. Returns whether the row was used.

        A row within one tree is left for the next pass, which can tell whether its entries cancel.
        """
        roots = []
        for column, entry in terms:
            root, factor, shift = self.find(column)
            target -= entry * shift
            if root != self._ground and entry * factor:
                roots.append((abs(entry * factor), root, entry * factor))
        if len(roots) == 1:
            self._links[roots[0][1]] = self._ground, 0.0, target / roots[0][2]
        elif roots and roots[0][1] != roots[1][1]:
            # Dividing by the larger entry keeps a long chain from overflowing.
            (_, parent, parent_entry), (_, child, child_entry) = sorted(roots)
            self._links[child] = parent, -parent_entry / child_entry, target / child_entry
        else:
            return False
        return True
