"""The point that passes some soft limits by the least weighted total."""

import numpy as np

from fuzzylin.engines.lp.programs import Maximizer
from fuzzylin.engines.lp.sides import Sides
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind

_FEW = 64  # soft limits that the dense simplex method takes as extra coordinates
_MANY = 4000


def least_excess(hard: Sides, soft: Array, limits: Array, costs: Array) -> Array:
    """The point within `hard`, which must hold one, with the least Σ cost · max(0, normal · z − limit).

    `soft` names the sides whose normals the soft limits use.
    """
    size, exact = hard.dimension, hard.exact
    if not size:
        return filled(0, 0, exact)
    costs = costs / (costs.max() if len(costs) else 1)
    if hard.is_dense and not exact and len(soft) > _FEW:
        return _by_screening(hard, hard.normals(soft), limits, costs)
    extended = _elastic(hard, soft, limits)
    objective = np.concatenate([filled(size, 0, exact), -costs])
    return np.asarray(Maximizer(extended).optima(objective[None], filled(1, 0, exact)).points[0, :size])


def _elastic(hard: Sides, soft: Array, limits: Array) -> Sides:
    """The sides with a coordinate for the excess of each soft limit. Both limits of a row stay one row."""
    (count, size), exact, each = hard.matrix.shape, hard.exact, np.arange(len(soft))
    halves, (rows, places) = soft // count, np.unique(soft % count, return_inverse=True)
    closed = np.flatnonzero(finite(hard.limits).reshape(2, -1).any(axis=0))
    ends, top = filled((2, len(rows) + len(soft)), np.inf, exact), hard.matrix[np.append(closed, rows)]
    ends[halves, places], ends[0, len(rows) :] = limits, filled(len(soft), 0, exact)
    cells = len(closed) + np.append(places, len(rows) + each), size + np.tile(each, 2)
    signs, shape = np.append(1 - 2 * halves, each * 0 + 1), (top.shape[0] + len(soft), size + len(soft))
    if hard.is_dense:
        matrix = filled(shape, 0, exact)
        matrix[: len(top), :size], matrix[cells] = top, in_kind(signs, exact)
    else:
        from scipy import sparse

        top.resize(shape)
        matrix = top + sparse.csr_array((signs, cells), shape)
    joined = np.hstack([hard.limits.reshape(2, -1)[:, closed], ends]).ravel()
    return Sides(matrix, joined, filled(len(joined), 0, exact))


def _by_screening(hard: Sides, normals: Array, limits: Array, costs: Array) -> Array:
    """A sample's answer tells on which side most limits lie; those that are passed then act as one.

    This is Portnoy and Koenker's preprocessing. The answer stands once every guess proves right.
    """
    count, size = normals.shape
    if count <= max(_MANY, 100 * size):
        return _by_duality(hard, normals, limits, costs)
    sample = np.random.default_rng(0).choice(count, count // 8, replace=False)
    excess = normals @ _by_screening(hard, normals[sample], limits[sample], costs[sample]) - limits
    nearest, doubted = np.argsort(abs(excess)), np.zeros(count, dtype=bool)
    share = int(6 * (count * size) ** 0.5)
    while True:
        doubted[nearest[:share]] = True
        passed = costs * ((excess > 0) & ~doubted)
        total = passed.sum() or 1.0
        point = _by_duality(
            hard,
            np.vstack([normals[doubted], passed @ normals / total]),
            np.append(limits[doubted], passed @ limits / total),
            np.append(costs[doubted], total),
        )
        wrong = ~doubted & ((normals @ point > limits) != (excess > 0))
        if not wrong.any():
            return point
        if wrong.sum() > share // 4:
            share *= 2
        else:
            doubted |= wrong


def _by_duality(hard: Sides, normals: Array, limits: Array, costs: Array) -> Array:
    """The dual has a row per coordinate only, and its weights are the point."""
    from scipy import sparse

    from fuzzylin.engines.lp.sparse_programs import HighsMaximizer

    size, closed = hard.dimension, np.flatnonzero(finite(hard.limits))
    columns = sparse.csr_array(np.vstack([normals, hard.normals(closed)]).T)
    matrix = sparse.vstack([columns, sparse.identity(columns.shape[1])])
    caps = np.zeros(matrix.shape[0] + size), costs, np.full(len(closed), np.inf)
    dual = Sides(matrix, np.concatenate(caps), np.zeros(2 * matrix.shape[0]))
    objective = -np.concatenate([limits, hard.limits[closed]])
    return np.asarray(-HighsMaximizer(dual).row_weights(objective)[:size])
