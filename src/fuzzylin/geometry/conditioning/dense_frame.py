"""The frame of a dense matrix, whose coordinates are the values of its narrowest independent rows.

Let K be the invertible submatrix of those rows and the leading variables. Each row's value is counted from
its *anchor*, in units of its *size*, which is rounded to a power of two:

    x = K⁻¹ (anchors + sizes ∘ z).

The crisp rows of the basis get no coordinate, so they hold exactly. The other basis rows become plain bounds
on z, which gives the dual simplex method its first basis. This is the change of variables by which Gasilov,
Fatullayev and Amrahov solve a square system.
"""

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.dense_basis import DenseBasis
from fuzzylin.engines.linalg.matrices import absolute_product
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.engines.linalg.scaling import equilibrated, power_of_two
from fuzzylin.geometry.conditioning.frame import Frame, Lineality, binary_fractions
from fuzzylin.numbers.scalars import Array, filled
from fuzzylin.tolerances import CHECKED_MISS, CLOSE_CALL, ROUNDING

_LARGEST_GAIN = 1e4


def dense_frame(matrix: Array, anchors: Array, sizes: Array, pinned: Array, *, clean: bool) -> Frame:
    """The frame in which the basis rows move from `anchors` in steps of `sizes`, unless `pinned`.

    `clean` asks that entries that are only rounding be 0, which matters where a side is open.
    """
    clean = clean or bool(pinned.any())
    frame = _frame_of(find_basis(matrix, sizes, pinned), anchors, sizes, pinned, clean)
    for _ in range(0 if frame.exact else 2 * frame.dimension):
        basis = _exchanged(frame, sizes)
        if basis is None:
            break
        frame = _frame_of(basis, anchors, sizes, pinned, clean)
    return frame


def _exchanged(frame: Frame, sizes: Array) -> Basis | None:
    """A better basis, if a unit step of z changes some row by thousands of times its size; else None.

    That row then enters the basis. Negligible entries, as in the tails of kernels, can mislead the first
    choice of rows.
    """
    gains, old = frame.scales / sizes, frame.basis
    row = int(gains.argmax())
    if gains[row] <= _LARGEST_GAIN:
        return None
    assert old is not None and frame.unit_rows is not None
    leaving = frame.unit_rows[abs(frame.matrix[row]).argmax()]
    rows = np.sort(np.where(old.rows == leaving, row, old.rows))
    # Scale the square first. Otherwise the growth along a chain would pass for a bad condition number.
    scales = equilibrated(old.matrix[rows][:, old.leading])[1:]
    basis = DenseBasis(old.matrix, rows, old.leading, scales)
    basis.is_close = old.is_close
    return basis if basis.condition * CLOSE_CALL < 1 else None


def _frame_of(basis: Basis, anchors: Array, sizes: Array, pinned: Array, clean: bool) -> Frame:
    matrix, rows, leading, exact = basis.matrix, basis.rows, basis.leading, basis.exact
    moving = ~pinned[rows]
    unit_rows = rows[moving]
    units = power_of_two(sizes[unit_rows])
    steps = binary_fractions(units) if exact else units
    inverse = basis.inverse_rows(np.arange(basis.rank), clean=clean)
    axes = filled((matrix.shape[1], len(unit_rows)), 0, exact)
    axes[leading] = inverse[:, moving] * steps
    inherited = None
    if exact or not clean:
        origin = filled(matrix.shape[1], 0, exact)
        origin[leading] = product(inverse, anchors[rows])
        tableau = product(axes.T, matrix.T).T
        # Rounding in these rows would hide that the set is a box.
        if not exact:
            tableau[unit_rows] = np.diag(steps)
    else:
        origin, crisp = basis.point(anchors[rows]), matrix[rows[~moving]]
        # A variable was set to 0 if it was only rounding beside large terms. A crisp row of small terms may
        # then be violated, so correct for that.
        gaps = anchors[rows[~moving]] - crisp @ origin
        gaps[abs(gaps) <= ROUNDING * (abs(crisp) @ abs(origin))] = 0
        origin[leading] += inverse[:, ~moving] @ gaps
        weights = basis.weights(matrix[:, leading])
        weights[rows] = np.eye(basis.rank)
        tableau = weights[:, moving] * steps
        tableau[pinned] = 0
        inherited = abs(weights[:, ~moving]) @ (abs(crisp) @ abs(origin))
    # The tableau holds every row in the new coordinates. Scale its rows to lengths of about 1.
    lengths = absolute_product(rounded(tableau), np.ones(len(unit_rows)))
    fixed = ~(tableau != 0).any(axis=1) if exact else lengths == 0
    scales = power_of_two(np.where(fixed, sizes, lengths) / 2)
    scales[unit_rows] = units
    scales = binary_fractions(scales) if exact else scales
    tableau /= scales[:, None]
    lines = Lineality(basis) if basis.free.size else None
    offsets = product(matrix, origin)
    leeway = CHECKED_MISS * sizes + (0 if inherited is None else ROUNDING * inherited)
    return Frame(
        matrix, origin, axes, offsets, scales, fixed, leeway, tableau, basis, lines, unit_rows, inherited
    )
