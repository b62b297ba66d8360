"""Which rows a long dual certificate cannot do without, proved for many rows at once.

An irreducible conflict is usually found by the deletion filter, which solves one program for each row
(Chinneck, "Feasibility and Infeasibility in Optimization"). `smaller_certificate` proves most rows necessary
without that, and returns the rest for the filter to try.

    maximise t   subject to   G z + slopes · t ≤ limits

The certificates of this highest level are the y ≥ 0 on the tight sides with Gᵀ y = 0 and slopes · y = 1. They
form a polyhedron, the optimal face of the dual. A row is necessary if its weight is positive all over it.
"""

import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.least_norm import least_norm_solver
from fuzzylin.engines.linalg.matrices import Sparse
from fuzzylin.engines.linalg.scaling import divided, even_sums
from fuzzylin.engines.lp.certificates.checks import checked_level
from fuzzylin.engines.lp.certificates.recession import Recession
from fuzzylin.engines.lp.highs.model import Model
from fuzzylin.engines.lp.sides import MaxLevel, Sides
from fuzzylin.engines.lp.standard_form import StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CHECKED_GAP, CLEAR_MARGIN, NEGLIGIBLE_COST

# Each pass of bound propagation carries a bound one row further, so it follows paths of about this many rows.
_PASSES = 60
# Dividing by less could overflow. Such entries occur in the tails of Gaussian basis functions.
_SMALLEST_DIVISOR = 1e-150


def smaller_certificate(sides: Sides, proof: MaxLevel, equations: int) -> tuple[MaxLevel, Array]:
    """A certificate of the same level on fewer of the first `equations` rows, and the rows still in doubt.

    A weight is necessary if it is constant on the dual face, or if bound propagation keeps it above 0. The
    other weights are minimised together, and those that reach 0 are dropped. When none does, they are
    minimised one at a time.
    """
    count = len(sides.limits) // 2
    slacks = sides.slacks(proof.point, proof.level)
    # The face may also use any bound that is tight. The bounds are the rows after the equations.
    others = np.flatnonzero((slacks <= CHECKED_GAP) & (np.arange(2 * count) % count >= equations))
    used = np.append(proof.support, np.setdiff1d(others, proof.support))
    face, units = _dual_face(sides, used, proof.weights)
    weights = 1.0 * (np.arange(len(used)) < len(proof.support))
    is_equation = used % count < equations
    is_constant = _constant_coordinates(face, ~is_equation)
    form = StandardForm(sparse.csr_array(sparse.vstack([sparse.identity(len(used)), face])))
    model, targets = Model(form), face @ weights
    lower, upper = np.where(is_constant, weights, 0), np.where(is_constant, weights, np.inf)
    # A weight is in doubt until it is known to be necessary or is dropped. `single` is the one that is
    # being minimised by itself, if any.
    is_doubtful, single, implied = is_equation & ~is_constant, None, (lower, upper)
    while is_doubtful.any():
        box = form.box(np.concatenate([-lower, -targets, upper, targets]))
        if single is None:
            known = np.concatenate([-implied[0], -targets, np.minimum(implied[1], upper), targets])
            implied = form.propagated(form.box(known), _PASSES)
            is_doubtful &= ~(implied[0] > CLEAR_MARGIN)
        is_minimised = is_doubtful if single is None else np.arange(len(used)) == single
        found = model.solve(-1.0 * is_minimised, box) if is_doubtful.any() else None
        if not found:
            break
        is_dropped = is_doubtful & (found.point <= NEGLIGIBLE_COST)
        if is_dropped.any():
            weights, upper[is_dropped], single = found.point, 0, None
        elif single is not None and found.point[single] <= CLEAR_MARGIN:
            break  # The least weight is too near 0 to tell, so the deletion filter must decide.
        is_doubtful &= ~is_dropped & (np.arange(len(used)) != single)
        single = None if is_dropped.any() else int(is_doubtful.argmax())
    if (upper > 0).all():  # No weight was dropped.
        return proof, used[is_doubtful] % count
    kept = np.flatnonzero((weights > NEGLIGIBLE_COST) & (upper > 0))
    smaller = checked_level(
        sides,
        proof._replace(support=used[kept], weights=(weights * units)[kept]),
        np.inf,
        Recession(sides).gain,
    )
    return (smaller, used[is_doubtful] % count) if smaller else (proof, used[is_equation] % count)


def _dual_face(sides: Sides, used: Array, known: Array) -> tuple[Sparse, Array]:
    """The equations Gᵀ y = 0 and slopes · y = 1 on the `used` sides, and the unit of each weight.

    The units make the `known` weights, which come first, equal to 1.
    """
    table = sparse.csr_array(sparse.hstack([sparse.csr_array(sides.normals(used)), sides.slopes[used, None]]))
    terms = abs(table[: len(known)]).T @ known
    terms[terms < _SMALLEST_DIVISOR] = 1
    table = divided(table, np.ones(len(used)), terms)
    units = np.append(known, 1 / (abs(table[len(known) :]) @ np.ones(len(terms))).clip(NEGLIGIBLE_COST))
    face = sparse.csr_array(divided(table, 1 / units).T)
    face.data[abs(face.data) < _SMALLEST_DIVISOR] = 0
    face.eliminate_zeros()
    return face, units


def _constant_coordinates(matrix: Sparse, may_be_slack: Array) -> Array:
    """Which coordinates are the same in all solutions of matrix @ y = b.

    They are 0 all over the null space, and so in the projection of a random vector on it.
    """
    # A coordinate that is in one row only acts as that row's slack, so the row constrains no other.
    is_slack = may_be_slack & (np.bincount(matrix.indices, minlength=matrix.shape[1]) == 1)
    rest = matrix[abs(matrix) @ is_slack == 0]
    rest = divided(rest, *even_sums(abs(rest), 4))
    vector = np.random.default_rng(0).normal(size=(matrix.shape[1], 1))
    if rest.shape[0]:
        vector -= least_norm_solver(rest, 6)(rest @ vector)
    return np.asarray(abs(vector[:, 0]) < CHECKED_GAP)
