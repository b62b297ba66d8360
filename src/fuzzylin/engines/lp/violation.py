"""The point within hard sides that violates some soft limits by the least weighted total.

    minimise   Σ cost_k · max(0, g_k · z − limit_k)   subject to the hard sides

This is the elastic program of goal programming. Each soft limit gets a coordinate e_k ≥ 0 for its excess. A
dense program in floats is solved through its dual, which has only one row per coordinate of z.
"""

import numpy as np

from fuzzylin.engines.lp.programs import Maximizer
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.numbers.scalars import Array, filled, finite

# With more soft limits than this, and than 100 for each coordinate, `_by_screening` saves time.
_MANY = 4000


def least_violation(hard: Sides, soft: Array, limits: Array, costs: Array) -> Array:
    """The point within `hard`, which must hold one, with the least Σ cost · max(0, normal · z − limit).

    `soft` names the sides whose normals the soft limits use.
    """
    size, exact = hard.dimension, hard.exact
    if not size:
        return filled(0, 0, exact)
    costs = costs / (costs.max() if len(costs) else 1)
    objective = np.concatenate([filled(size, 0, exact), -costs])[None]
    maximizer = Maximizer((_with_dense_excess if exact else _with_sparse_excess)(hard, soft, limits))
    if hard.is_dense and not exact:
        # Propose an answer through the dual, and check it as an optimum of the elastic program.
        normals = hard.normals(soft)
        point, weights = _by_screening(hard, normals, limits, costs)
        point = np.append(point, (normals @ point - limits).clip(0))
        weights = _row_weights(hard, soft, weights)[maximizer.highs.form.rows]
        if not np.isnan(maximizer.highs.checked(objective, 0, point[None], weights[None])[0][0]):
            return point[:size]
    return np.asarray(maximizer.optima(objective, filled(1, 0, exact)).points[0, :size])


def _with_dense_excess(hard: Sides, soft: Array, limits: Array) -> Sides:
    """The elastic program in (z, e). Its rows are the hard ones, then g · z − e ≤ limit, then −e ≤ 0."""
    (count, size), exact = hard.matrix.shape, hard.exact
    matrix = filled((count + 2 * len(soft), size + len(soft)), 0, exact)
    matrix[:count, :size], matrix[count : count + len(soft), :size] = hard.matrix, hard.normals(soft)
    matrix[count + np.arange(2 * len(soft)), size + np.tile(np.arange(len(soft)), 2)] -= 1
    lower, upper = hard.limits.reshape(2, -1)
    parts = lower, filled(2 * len(soft), np.inf, exact), upper, limits, filled(len(soft), 0, exact)
    return Sides(matrix, np.concatenate(parts), filled(2 * len(matrix), 0, exact))


def _with_sparse_excess(hard: Sides, soft: Array, limits: Array) -> Sides:
    """The elastic program as a sparse one. The two soft limits of a row share the row a · z + e₁ − e₂."""
    from scipy import sparse

    count, each = hard.matrix.shape[0], np.arange(len(soft))
    which_end = soft // count  # 0 for a lower limit, and 1 for an upper one
    rows, places = np.unique(soft % count, return_inverse=True)
    elastic, ends = sparse.csr_array((1.0 - 2 * which_end, (places, each))), np.full((2, len(rows)), np.inf)
    ends[which_end, places] = limits
    closed = np.flatnonzero((hard.limits.reshape(2, -1) < np.inf).any(axis=0))
    matrix = sparse.csr_array(hard.matrix)
    parts = [[matrix[closed], None], [matrix[rows], elastic], [None, sparse.identity(len(soft))]]
    excess_limits = np.repeat([[0], [np.inf]], len(soft), axis=1)
    joined = np.hstack([hard.limits.reshape(2, -1)[:, closed], ends, excess_limits]).ravel()
    return Sides(sparse.csr_array(sparse.bmat(parts)), joined, np.zeros(len(joined)))


def _row_weights(hard: Sides, soft: Array, weights: Array) -> Array:
    """The weights of the soft limits and of the closed sides, as signed weights of the sparse form's rows."""
    count = hard.matrix.shape[0]
    sides = np.append(soft, np.flatnonzero(finite(hard.limits)))
    # The elastic rows come after the hard ones, so their numbers are raised by `count` before sorting.
    _, rows = np.unique(sides % count + count * (np.arange(len(sides)) < len(soft)), return_inverse=True)
    return np.bincount(rows, np.where(sides < count, -weights, weights))


def _by_screening(hard: Sides, normals: Array, limits: Array, costs: Array) -> tuple[Array, Array]:
    """`_by_duality` for very many soft limits, with Portnoy and Koenker's preprocessing.

    The answer for a random sample predicts which limits are violated. Those that clearly are get summed into
    one limit, those that clearly are not are dropped, and only the near ones are kept. The answer is optimal
    once every prediction proves right ("The Gaussian hare and the Laplacian tortoise").
    """
    count, size = normals.shape
    if count <= max(_MANY, 100 * size):
        return _by_duality(hard, normals, limits, costs)
    sample = np.random.default_rng(0).choice(count, count // 8, replace=False)
    excess = normals @ _by_screening(hard, normals[sample], limits[sample], costs[sample])[0] - limits
    nearest, is_near = np.argsort(abs(excess)), np.zeros(count, dtype=bool)
    # The sample's error shrinks as √(size / count), and with it the share of limits that it may misjudge.
    kept = int(6 * (count * size) ** 0.5)
    while True:
        is_near[nearest[:kept]] = True
        violated_costs = costs * ((excess > 0) & ~is_near)
        total = violated_costs.sum() or 1.0
        point, weights = _by_duality(
            hard,
            np.vstack([normals[is_near], violated_costs @ normals / total]),
            np.append(limits[is_near], violated_costs @ limits / total),
            np.append(costs[is_near], total),
        )
        wrong = ~is_near & ((normals @ point > limits) != (excess > 0))
        if not wrong.any():
            violated_costs[is_near] = weights[: is_near.sum()]
            return point, np.append(violated_costs, weights[is_near.sum() + 1 :])
        # Many wrong predictions call for a wider band of near limits. A few are simply added to it.
        if wrong.sum() > kept // 4:
            kept *= 2
        else:
            is_near |= wrong


def _by_duality(hard: Sides, normals: Array, limits: Array, costs: Array) -> tuple[Array, Array]:
    """A proposed point, and the dual weights of the soft limits and then of the closed sides.

    It solves the dual: minimise limits · y subject to Gᵀ y = 0 and 0 ≤ y ≤ costs, with no upper bound for a
    hard side. The multipliers of the dual's rows are the point.
    """
    from scipy import sparse

    from fuzzylin.engines.lp.highs.model import Model
    from fuzzylin.engines.lp.standard_form import StandardForm

    size, closed = hard.dimension, np.flatnonzero(finite(hard.limits))
    columns = sparse.csr_array(np.vstack([normals, hard.normals(closed)]).T)
    form = StandardForm(sparse.vstack([columns, sparse.identity(columns.shape[1])]))
    count, objective = size + form.size, -np.concatenate([limits, hard.limits[closed]])
    box = form.box(np.concatenate([np.zeros(count + size), costs, np.full(len(closed), np.inf)]))
    found = next(Model(form).candidates(objective, box), None)
    if found is None:
        return np.zeros(size), np.zeros(form.size)
    _, sides, multipliers = form.duals(box, form.reduced_costs(objective[None], found.weights[None]))
    signed = np.where(sides < count, multipliers, -multipliers)
    return np.bincount(sides % count, signed, count)[:size], found.point
