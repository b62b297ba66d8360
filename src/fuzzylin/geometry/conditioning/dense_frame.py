"""The frame of a dense matrix, whose coordinates are the values of its narrowest independent rows.

Let K be the invertible submatrix of those rows and the leading variables, and set the free variables to 0.
Each row of K is counted from its value v at the origin, in units of its size, rounded to a power of two:

    K x = v + sizes ∘ z,   so   x = K⁻¹ v + K⁻¹ (sizes ∘ z).

A crisp row of K gets no coordinate, so it holds exactly. The other rows of K become plain bounds on z, which
gives the dual simplex method its first basis. This is the change of variables by which Gasilov, Fatullayev
and Amrahov solve a square system. As in the simplex method, the *tableau* is all of A written in z.
"""

import numpy as np

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.dense_basis import DenseBasis
from fuzzylin.engines.linalg.matrices import absolute_product
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.engines.linalg.scaling import equilibrated, power_of_two
from fuzzylin.geometry.conditioning.frame import Frame, Lineality, binary_fractions
from fuzzylin.numbers.scalars import Array, filled, is_exact
from fuzzylin.tolerances import CHECKED_MISS, CLOSE_CALL, ROUNDING

# If a unit change of z moves a row by more than this many times its size, that row belongs in the basis.
_MOST_SIZES_PER_UNIT = 1e4
# A basis from a sample is kept only if no row moves by more than this many sizes for each coordinate.
_SIZES_PER_COORDINATE = 16
_SAMPLE_CELLS = 2000


def dense_frame(matrix: Array, origin_values: Array, sizes: Array, is_held: Array, *, clean: bool) -> Frame:
    """The frame in which the rows of K have `origin_values` at z = 0, and move in units of `sizes`.

    The rows of the mask `is_held` enter K first, and do not move. `clean` asks that computed entries that are
    only rounding be set to 0. Where the set is unbounded, a stray 1e-17 would put a false end to a ray.
    """
    clean = clean or bool(is_held.any())
    with np.errstate(all="ignore"):  # A sample that holds only tiny entries of a column may overflow.
        if not is_held.any() and (guess := _basis_of_sample(matrix, sizes)):
            frame = _frame_on_basis(guess, origin_values, sizes, is_held, clean)
            if _suits_all_rows(frame, sizes):
                return frame
    frame = _frame_on_basis(find_basis(matrix, sizes, is_held), origin_values, sizes, is_held, clean)
    if frame.exact:
        return frame
    for _ in range(2 * frame.dimension):
        basis = _better_basis(frame, sizes)
        if basis is None:
            break
        frame = _frame_on_basis(basis, origin_values, sizes, is_held, clean)
    return frame


def _basis_of_sample(matrix: Array, sizes: Array) -> Basis | None:
    """For a tall matrix of floats, a basis from evenly spaced rows; None unless their rank is clearly full.

    Where the rows are much alike, it is as good as one from all of them, and takes a fraction of the time.
    """
    count, width = matrix.shape
    stride = count // max(_SAMPLE_CELLS // max(width, 1), 8 * width)
    if stride < 2 or is_exact(matrix):
        return None
    found = find_basis(matrix[::stride], sizes[::stride])
    if found.rank < width or found.is_close:
        return None
    return DenseBasis(matrix, stride * found.rows, found.leading)


def _suits_all_rows(frame: Frame, sizes: Array) -> bool:
    """Whether nothing has overflowed, and a unit change of z moves no row by very many sizes."""
    is_finite = np.isfinite(frame.matrix.sum() + frame.offsets.sum())
    return bool(is_finite and (frame.scales <= _SIZES_PER_COORDINATE * frame.dimension * sizes).all())


def _better_basis(frame: Frame, sizes: Array) -> Basis | None:
    """The basis after one pivot on the row that z moves furthest; None if that is needless or unsafe.

    Tiny entries, such as the tails of a kernel matrix, can mislead the first choice of rows.
    """
    sizes_per_unit, old = frame.scales / sizes, frame.basis
    entering = int(sizes_per_unit.argmax())
    if sizes_per_unit[entering] <= _MOST_SIZES_PER_UNIT:
        return None
    assert frame.unit_rows is not None
    leaving = frame.unit_rows[abs(frame.matrix[entering]).argmax()]
    rows = np.sort(np.where(old.rows == leaving, entering, old.rows))
    # Scale K with care. A chain's inverse has entries like gʲ, so it would look ill conditioned otherwise.
    scales = equilibrated(old.matrix[rows][:, old.leading])[1:]
    basis = DenseBasis(old.matrix, rows, old.leading, scales)
    basis.is_close = old.is_close
    return basis if basis.condition * CLOSE_CALL < 1 else None


def _frame_on_basis(basis: Basis, origin_values: Array, sizes: Array, is_held: Array, clean: bool) -> Frame:
    """The module's change of variables for one choice of K."""
    matrix, exact, is_moving = basis.matrix, basis.exact, ~is_held[basis.rows]
    unit_rows = basis.rows[is_moving]
    float_units = power_of_two(sizes[unit_rows])
    units = binary_fractions(float_units) if exact else float_units
    inverse = basis.inverse_rows(np.arange(basis.rank), clean=clean)
    axes = filled((matrix.shape[1], len(unit_rows)), 0, exact)
    axes[basis.leading] = inverse[:, is_moving] * units

    if clean and not exact:
        origin, tableau, elimination_terms = _cleaned_parts(basis, inverse, origin_values, units, is_held)
        leeway = CHECKED_MISS * sizes + ROUNDING * elimination_terms
    else:
        origin = filled(matrix.shape[1], 0, exact)
        origin[basis.leading] = product(inverse, origin_values[basis.rows])
        tableau = product(axes.T, matrix.T).T
        if not exact:
            # These rows must be exactly diagonal, or a set that is a box would not be recognised as one.
            tableau[unit_rows] = np.diag(units)
        elimination_terms, leeway = None, CHECKED_MISS * sizes

    # Scale the rows of the tableau to lengths of about 1.
    lengths = absolute_product(rounded(tableau), np.ones(len(unit_rows)))
    fixed = ~(tableau != 0).any(axis=1) if exact else lengths == 0
    scales = power_of_two(np.where(fixed, sizes, lengths) / 2)
    scales[unit_rows] = float_units
    scales = binary_fractions(scales) if exact else scales
    tableau /= scales[:, None]
    return Frame(
        source=matrix,
        origin=origin,
        axes=axes,
        offsets=product(matrix, origin),
        scales=scales,
        fixed=fixed,
        leeway=leeway,
        matrix=tableau,
        basis=basis,
        lines=Lineality(basis) if basis.free.size else None,
        unit_rows=unit_rows,
        elimination_terms=elimination_terms,
    )


def _cleaned_parts(
    basis: Basis, inverse: Array, origin_values: Array, units: Array, is_held: Array
) -> tuple[Array, Array, Array]:
    """The origin and the tableau, with 0 for entries that are only rounding, and the elimination terms."""
    matrix, rows, is_crisp = basis.matrix, basis.rows, is_held[basis.rows]
    origin, crisp = basis.point(origin_values[rows]), matrix[rows[is_crisp]]
    # The solve sets a variable to 0 if it is only rounding beside large terms. That may violate a crisp row
    # whose terms are small, so the crisp rows get one step of iterative refinement.
    residuals = origin_values[rows[is_crisp]] - crisp @ origin
    residuals[abs(residuals) <= ROUNDING * (abs(crisp) @ abs(origin))] = 0
    origin[basis.leading] += inverse[:, is_crisp] @ residuals
    # Write every row as a combination of the rows of K. It inherits the rounding of the crisp ones.
    weights = basis.weights(matrix[:, basis.leading])
    weights[rows] = np.eye(basis.rank)
    tableau = weights[:, ~is_crisp] * units
    tableau[is_held] = 0
    return origin, tableau, abs(weights[:, is_crisp]) @ (abs(crisp) @ abs(origin))
