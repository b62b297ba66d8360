"""The textbook linear programs for a `Structure`, in the units that its maker knows, on plain HiGHS."""

import highspy
import numpy as np
from scipy import sparse

INF = np.inf
STATUS = highspy.HighsModelStatus


def scaled(case):
    """The matrix, corners and bounds with the unknowns in units, and each row in spreads or by its size."""
    A, (low, core_low, core_high, high) = case.A * case.units, case.b.T
    with np.errstate(invalid="ignore"):
        spreads = np.fmax(np.nan_to_num(core_low - low), np.nan_to_num(high - core_high))
    sizes = np.where(spreads > 0, spreads, 1e-3 * abs(A).max(axis=1).clip(1e-300))[:, None]
    bounds = case.bounds / case.units[:, None]
    return A / sizes, case.b / sizes, np.where(abs(case.bounds) >= 1e30, np.copysign(INF, bounds), bounds)


def least(cost, A, lower, upper, bounds):
    """The least cost: inf if there is no point, and -inf if there is no end."""
    A, seemed_endless = sparse.csr_array(A), False
    for options in (
        {"presolve": "off"},
        {"presolve": "on"},
        {"presolve": "off", "simplex_strategy": 4},
        {"solver": "ipm"},
        {"presolve": "off", "simplex_scale_strategy": 0},
        {"presolve": "off", "simplex_scale_strategy": 4},
    ):
        model = highspy.Highs()
        model.silent()
        tight = {"primal_feasibility_tolerance": 1e-9, "dual_feasibility_tolerance": 1e-10}
        for name, value in (options | tight | {"small_matrix_value": 1e-12}).items():
            model.setOptionValue(name, value)
        model.addVars(A.shape[1], *np.array(bounds, float).T.copy())
        model.addRows(A.shape[0], lower, upper, A.nnz, A.indptr[:-1], A.indices, A.data)
        model.changeColsCost(len(cost), np.arange(len(cost)), cost)
        model.run()
        answers = {
            STATUS.kOptimal: model.getObjectiveValue(),
            STATUS.kInfeasible: INF,
            STATUS.kUnbounded: -INF,
        }
        if model.getModelStatus() == STATUS.kUnbounded and not seemed_endless:
            seemed_endless = True  # one run has said so of a flow with a meter, so a second must agree
        elif model.getModelStatus() in answers:
            return answers[model.getModelStatus()]
    raise AssertionError(f"The reference program ended as {model.getModelStatus()}.")


def slopes(b):
    with np.errstate(invalid="ignore"):
        return np.nan_to_num(b[:, 1] - b[:, 0]), np.nan_to_num(b[:, 3] - b[:, 2])


def level(case):
    return level_of(*scaled(case))


def level_of(A, b, bounds):
    """The greatest t ≤ 1 at which the sides, carried on straight, hold a point. Below 0 it is empty."""
    A, (rise, fall), open_ends = sparse.csr_array(A), slopes(b), np.full(len(b), INF)
    lifted = sparse.hstack([sparse.vstack([A, A]), np.append(-rise, fall)[:, None]])
    cost = np.append(np.zeros(A.shape[1]), -1)
    return -least(
        cost, lifted, np.append(b[:, 0], -open_ends), np.append(open_ends, b[:, 3]), [*bounds, (-INF, 1)]
    )


def ends(case, at, column):
    """The least and the greatest value of an unknown, in its units."""
    A, b, bounds = scaled(case)
    (rise, fall), cost = slopes(b), np.eye(A.shape[1])[column]
    return [
        sign * least(sign * cost, A, b[:, 0] + at * rise, b[:, 3] - at * fall, bounds) for sign in (1, -1)
    ]


def least_shifts(case):
    return least_shifts_of(*scaled(case))


def least_shifts_of(A, b, bounds):
    """The least total of shifts, in spreads, after which every core is met."""
    rise, fall = slopes(b)
    elastic = sparse.hstack([sparse.csr_array(A), sparse.diags_array(rise), sparse.diags_array(-fall)])
    cost = np.append(np.zeros(A.shape[1]), np.ones(2 * len(b)))
    return least(cost, elastic, b[:, 1].copy(), b[:, 2].copy(), [*bounds, *[(0, INF)] * (2 * len(b))])
