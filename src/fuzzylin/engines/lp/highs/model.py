"""The adapter for HiGHS: maximise c · z subject to lower ≤ (z, M z) ≤ upper.

It only proposes answers, and `certificates.checks` judges them. `Model.candidates` yields ever more careful
proposals, until its caller accepts one:

1. a warm run from the last basis;
2. iterative refinement of that answer;
3. cold runs under several settings, each with its refinements;
4. the same with the matrix scaled by its entries alone.

Refinement follows Gleixner, Steffy and Wolter, "Iterative refinement for linear programming". No status of
HiGHS is ever taken as a proof.
"""

import threading
from collections.abc import Iterator, Mapping
from typing import NamedTuple, TypeAlias

import highspy
import numpy as np
from scipy import sparse

from fuzzylin.engines.linalg.matrices import Sparse
from fuzzylin.engines.linalg.scaling import equilibrated, power_of_two
from fuzzylin.engines.lp.highs.long_systems import is_long, matched_basis, tilt
from fuzzylin.engines.lp.standard_form import Box, StandardForm
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CHECKED_MISS, FAR_SIDE, HIGHS, HUGE_VALUE, NEGLIGIBLE_COST, ROUNDING

Options: TypeAlias = Mapping[str, str | float]

_PRIMAL, _DUAL = 4, 1  # HiGHS's codes for the option simplex_strategy
_DEVEX = 1  # Its code for Devex pricing, which needs no costly start
# A warm run that takes more pivots than this is given up for a cold one.
_MOST_WARM_PIVOTS = 10_000
# With this many columns, and this many costs that are not 0, new costs go to the dual method.
_MANY_COLUMNS, _MANY_COSTS = 3000, 50
# With more entries than this, a run may take long enough to be interrupted.
_LONG_RUN = 20_000
# A run is given up as stuck after 1 + (entries / this)² seconds, which is far more than it should take.
_STUCK_RUN = 500
# Once a limit up to this distance has been needed, all later runs include it.
_MODERATE_LIMIT = 100 * FAR_SIDE
_OPTIONS: Options = {
    "output_flag": False,
    "primal_feasibility_tolerance": HIGHS,
    "dual_feasibility_tolerance": HIGHS,
    "small_matrix_value": 1e-12,
    "large_matrix_value": np.inf,
    "rebuild_refactor_solution_error_tolerance": CHECKED_MISS / 100,
    "parallel": "off",
    "solver": "simplex",
}
# A warm run takes only a few pivots. Presolve, perturbed bounds and a long list of updates to the factors
# would each cost more than they save.
_WARM_RUN: Options = {
    "presolve": "off",
    "primal_simplex_bound_perturbation_multiplier": 0.0,
    "simplex_update_limit": 50,
    # An answer from updated factors often fails its check.
    "no_unnecessary_rebuild_refactor": False,
    "simplex_dual_edge_weight_strategy": _DEVEX,
}
# The first run of a long system, from the basis of `matched_basis`.
_MATCHED_RUN: Options = {**_WARM_RUN, "simplex_iteration_limit": 2000}
# A warm run with new costs all over a large system.
_WIDESPREAD_RUN: Options = {"simplex_strategy": _DUAL, "simplex_update_limit": 1000}
# A first run from the basis of another model.
_STARTED_RUN: Options = {"presolve": "off", "simplex_dual_edge_weight_strategy": _DEVEX}
# The level's column is dense. If the other columns form a chain, a low pivot threshold lets the entries of
# the LU factors grow exponentially.
_CAREFUL_RUN: Options = {"presolve": "off", "simplex_scale_strategy": 0, "factor_pivot_threshold": 0.5}
_COLD_RUNS: tuple[Options, ...] = (
    {"presolve": "on"},
    _CAREFUL_RUN,
    {**_CAREFUL_RUN, "simplex_strategy": _PRIMAL, "simplex_scale_strategy": 4},
)
_STATUS = highspy.HighsModelStatus


class Candidate(NamedTuple):
    """A point, and the signed dual weights of the rows."""

    point: Array
    weights: Array


class WarmStart(NamedTuple):
    """A basis of HiGHS, and the shape of the matrix that it belongs to."""

    shape: tuple[int, int]
    basis: highspy.HighsBasis


class _Tier(NamedTuple):
    """A relaxation of the box, which keeps only its nearer limits.

    A limit is infinite here if it is further than `horizon` from the box's point nearest to the origin. The
    others are divided by `unit`, so that their size suits HiGHS.
    """

    horizon: float
    unit: float
    lower: Array
    upper: Array


class Model:
    """A standard form loaded into HiGHS and kept warm. It belongs to one thread.

    A far limit, such as a bound of 1e9 that stands for none, is left open until it is seen to bind.
    """

    def __init__(
        self, form: StandardForm, *, has_many_bands: bool = False, start: WarmStart | None = None
    ) -> None:
        self.form, self._start = form, start
        self._highs: highspy.Highs | None = None
        self._runs = (_MATCHED_RUN, *_COLD_RUNS) if has_many_bands and is_long(form) else _COLD_RUNS
        if start and start.shape == form.matrix.shape:
            self._runs = (_STARTED_RUN, *self._runs)
        self._options = self._runs[0]
        # The last program is kept, so that the next run passes on only what has changed.
        self._tilt: Array | None = None
        self._box: Box | None = None
        self._costs = self._lower = self._upper = np.zeros(0)
        self._horizon, self._unit = FAR_SIDE, 1.0
        self._tiers: list[_Tier] = []
        self.pivots = 0

    @property
    def warm_start(self) -> WarmStart | None:
        """The last basis, from which a model of the same shape and similar entries can start."""
        basis = self._highs.getBasis() if self._highs else None
        return WarmStart(self.form.matrix.shape, basis) if basis and basis.valid else None

    @property
    def seems_infeasible(self) -> bool:
        """What the last run said. It is a hint, and proves nothing."""
        return self._highs is not None and self._highs.getModelStatus() == _STATUS.kInfeasible

    def dual_ray(self) -> Array | None:
        """After a run that found no point: signed weights of the rows that may prove that there is none."""
        if not (self._highs and self.seems_infeasible):
            return None
        _, exists, ray = self._highs.getDualRay()
        return -ray / abs(ray).max() if exists else None

    def solve(self, objective: Array, box: Box) -> Candidate | None:
        """The first proposal for the greatest objective, from the last basis if there is one."""
        if box is not self._box:
            self._box, self._tiers, self._tilt = box, _tiers(box, self._horizon), tilt(self.form, box)
        # An optimum of a relaxation that meets the omitted limits is an optimum of the whole program. A long
        # system is solved with a perturbed objective first, and then with the true one from that basis.
        for tier in self._tiers:
            if self._tilt is None:
                found = self._run(objective, tier.lower, tier.upper)
            else:
                found = self._run(objective + self._tilt, tier.lower, tier.upper)
                if not self.seems_infeasible:
                    found = self._run(objective, tier.lower, tier.upper)
            self._unit = tier.unit
            if found and tier.unit != 1:
                point = np.where(abs(found.point) > HIGHS / 100, found.point * tier.unit, 0)
                found = Candidate(point, found.weights)
            if (
                tier is self._tiers[-1]
                or self.seems_infeasible
                or (found and self._meets_open_limits(found, box, tier))
            ):
                break
        # These limits do bind, so later runs start with them.
        if self._horizon < tier.horizon <= _MODERATE_LIMIT:
            self._horizon, self._tiers = tier.horizon, self._tiers[1:]
        return found

    def candidates(self, objective: Array, box: Box, *, is_feasible: bool = True) -> Iterator[Candidate]:
        """Proposals in the order that the module's docstring lists.

        `is_feasible` says that the program is known to have a feasible point. If that is not known, the
        proposals stop as soon as HiGHS finds it infeasible.
        """
        if not is_feasible and box.clash > HIGHS:
            return
        yield from self.in_own_units(objective, box, is_feasible)
        if self.form.matrix.nnz and (is_feasible or not self.seems_infeasible):
            yield from self._equilibrated(objective, box, is_feasible)

    def _equilibrated(self, objective: Array, box: Box, is_feasible: bool) -> Iterator[Candidate]:
        """Proposals for the same program, scaled by the matrix's entries alone.

        A narrow row gives its variables small units, yet they may move far along it together. Their reduced
        costs per unit then fall below HiGHS's tolerance although they matter, and this scaling shows them.
        """
        matrix, rows, columns = equilibrated(self.form.matrix)
        units = np.append(1 / columns, rows) * power_of_two(np.median(columns))
        steps, sizes = np.split(units, [len(columns)])
        cost_unit = power_of_two(abs(objective * steps).max())
        model, costs = Model(StandardForm(matrix)), objective * steps / cost_unit
        limits = box._replace(lower=box.lower / units, upper=box.upper / units)
        for point, weights in model.in_own_units(costs, limits, is_feasible):
            yield Candidate(point * steps, weights * cost_unit / sizes)

    def in_own_units(self, objective: Array, box: Box, is_feasible: bool) -> Iterator[Candidate]:
        """The warm run, and cold ones under one setting after another, each with its refinements."""
        # With no model loaded, the first run is already the cold one under the first setting.
        cold_runs = self._runs[1:] if self._highs is None else self._runs
        for options in None, *cold_runs:
            if options:
                self._highs, self._options = None, options
            found = self.solve(objective, box)
            if self.seems_infeasible and not is_feasible:
                return
            # Refine up to three times. A warm run's refinement starts from its basis. A cold run is tried
            # because that basis may be the trouble, so its refinement starts with none.
            basis = self._highs.getBasis() if self._highs and not options else highspy.HighsBasis()
            for unit in (self._unit, 1, 1):
                if not found:
                    break
                yield found
                found, basis = _refined(self.form, objective, box, found, basis, unit)
            if found:
                yield found

    def _meets_open_limits(self, found: Candidate, box: Box, tier: _Tier) -> bool:
        """Whether a point meets the limits that a tier left open."""
        values = self.form.values(found.point)
        is_below = (values < box.lower) & (tier.lower == -np.inf)
        is_above = (values > box.upper) & (tier.upper == np.inf)
        return not (is_below | is_above).any()

    def _run(self, objective: Array, lower: Array, upper: Array) -> Candidate | None:
        """Run HiGHS once, after loading the program or passing on what has changed. It minimises −c."""
        highs, size = self._highs, self.form.size
        is_cold = highs is None
        if highs is None:
            highs = self._highs = _loaded(self.form.matrix, objective, lower, upper, self._options)
            if self._options is _MATCHED_RUN:
                highs.setBasis(_basis(matched_basis(self.form), lower, upper, size))
            elif self._options is _STARTED_RUN and self._start:
                highs.setBasis(self._start.basis)
        else:
            changed = np.flatnonzero(objective != self._costs).astype(np.int32)
            highs.changeColsCost(len(changed), changed, -objective[changed])
            _set(highs, self._warm_method(objective, has_new_costs=bool(changed.size)))
            if lower is not self._lower:
                moved = np.flatnonzero((lower != self._lower) | (upper != self._upper)).astype(np.int32)
                columns, rows = moved[moved < size], moved[moved >= size]
                highs.changeColsBounds(len(columns), columns, lower[columns], upper[columns])
                highs.changeRowsBounds(len(rows), rows - size, lower[rows], upper[rows])
        self._costs, self._lower, self._upper = objective, lower, upper
        found = _solved(highs, self.form.matrix)
        self.pivots += max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        if is_cold:
            _set(highs, {**_WARM_RUN, "simplex_iteration_limit": self._stalled_at(_MOST_WARM_PIVOTS)})
        return found

    def _warm_method(self, objective: Array, *, has_new_costs: bool) -> Options:
        """The primal method after a change of costs, and the dual one after a change of limits.

        The exception is new costs all over a large system, which take thousands of pivots. Each primal pivot
        and each new factorisation takes time in proportion to the whole system, but a dual pivot does not.
        """
        is_widespread = self.form.size >= _MANY_COLUMNS and np.count_nonzero(objective) >= _MANY_COSTS
        is_primal = has_new_costs and self._tilt is None
        if is_primal and is_widespread:
            return {**_WIDESPREAD_RUN, "simplex_iteration_limit": self._stalled_at(np.inf)}
        return {
            "simplex_strategy": _PRIMAL if is_primal else _DUAL,
            "simplex_update_limit": _WARM_RUN["simplex_update_limit"],
            "simplex_iteration_limit": self._stalled_at(_MOST_WARM_PIVOTS),
        }

    def _stalled_at(self, most: float) -> int:
        """A warm run that needs more pivots than this has stalled, and a cold one is quicker."""
        return 200 + int(min(2 * sum(self.form.matrix.shape), most))


def _tiers(box: Box, horizon: float) -> list[_Tier]:
    """Relaxations of the box that keep more and more of its limits. The last one keeps them all."""
    nearest = np.clip(0, box.lower, box.upper)
    below, above = nearest - box.lower, box.upper - nearest
    distances, tiers, unit = np.append(below, above), [], 1.0
    while True:
        lower = np.where(below > horizon, -np.inf, box.lower)
        upper = np.where(above > horizon, np.inf, box.upper)
        tiers.append(_Tier(horizon, unit, lower / unit, upper / unit))
        nearest_left = distances.min(where=distances > horizon, initial=np.inf)
        if nearest_left == np.inf:
            return tiers
        if nearest_left <= _MODERATE_LIMIT:
            horizon = _MODERATE_LIMIT
        elif nearest_left <= HUGE_VALUE:
            horizon = HUGE_VALUE
        else:
            horizon, unit = FAR_SIDE * nearest_left, float(np.exp2(np.floor(np.log2(nearest_left))))


def _refined(
    form: StandardForm, objective: Array, box: Box, found: Candidate, basis: highspy.HighsBasis, unit: float
) -> tuple[Candidate | None, highspy.HighsBasis]:
    """One step of iterative refinement, and the basis that it ends in.

    The candidate's primal and dual errors are magnified past HiGHS's tolerances, and the correction is solved
    for as a program of its own. `unit` is the divisor of the limits in the run that gave the candidate.
    """
    (count, size), values = form.matrix.shape, form.values(found.point)
    rounding = ROUNDING / 8 * np.append(np.zeros(size), form.magnitudes @ abs(found.point))
    # The limits and the reduced costs of the correction, as seen from the candidate.
    lower, upper = box.lower - values - rounding, box.upper - values + rounding
    costs = form.reduced_costs(objective[None], found.weights[None])[0]
    # At an optimum, a value with a reduced cost lies on the bound that the cost pushes it toward. If it is
    # near that bound, the distance is a primal error. If it is far, the cost is a dual error.
    distances = np.where(costs > 0, upper, np.where(costs < 0, -lower, 0)) - 2 * rounding
    is_far_from_bound = distances > 100 * (HIGHS * unit + rounding)
    violation = max(lower.max(), -upper.min(), distances.max(where=~is_far_from_bound, initial=0))
    dual_scale = min(_magnification(abs(costs).max(where=is_far_from_bound, initial=0)), 1e6)
    # Wrong reduced costs call for long steps, which a program with magnified limits could not take.
    primal_scale = min(_magnification(violation / unit), 1 if dual_scale > 1 else np.inf) / unit
    # Each row gets a column for its value, since only columns have costs.
    costs = np.append(objective - form.transposed @ found.weights, found.weights)
    matrix, zeros = sparse.hstack([form.matrix, -sparse.identity(count)], format="csr"), np.zeros(count)
    ends = np.append(lower * primal_scale, zeros), np.append(upper * primal_scale, zeros)
    options = {**_WARM_RUN, **_CAREFUL_RUN, "simplex_strategy": _PRIMAL if dual_scale > 1 else _DUAL}
    highs = _loaded(matrix, costs * dual_scale, *ends, options)
    highs.setOptionValue("simplex_iteration_limit", 200 + 2 * len(values))
    if basis.valid:
        if len(basis.col_status) == size:  # The basis is the first program's, and lacks the new columns.
            basis.col_status = [*basis.col_status, *basis.row_status]
            basis.row_status = [highspy.HighsBasisStatus.kLower] * count
        highs.setBasis(basis)
    step = _solved(highs, matrix)
    if not step:
        return None, basis
    point = (found.point + step.point[:size] / primal_scale).clip(box.lower[:size], box.upper[:size])
    return Candidate(point, costs[size:] + step.weights / dual_scale), highs.getBasis()


def _magnification(error: float) -> float:
    """A factor that brings an error well above HiGHS's tolerance, and a huge one down to 1."""
    if error < NEGLIGIBLE_COST / 10:
        return 1.0
    if error < 1e4 * HIGHS:
        return 1e4 * HIGHS / error
    return min(1.0, 1 / error)


def _loaded(matrix: Sparse, objective: Array, lower: Array, upper: Array, options: Options) -> highspy.Highs:
    """A model of the greatest objective. If HiGHS refuses it, its run gives no candidate."""
    highs, (count, size) = highspy.Highs(), matrix.shape
    _set(highs, {**_OPTIONS, **options})
    row_wise, minimise = int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMinimize)
    highs.passModel(
        *(size, count, matrix.nnz, row_wise, minimise, 0.0, -objective),
        *(lower[:size], upper[:size], lower[size:], upper[size:]),
        *(matrix.indptr.astype(np.int32), matrix.indices.astype(np.int32), matrix.data),
        np.zeros(size, dtype=np.int32),
    )
    return highs


def _basis(is_basic: Array, lower: Array, upper: Array, size: int) -> highspy.HighsBasis:
    """A basis for HiGHS. What is not basic rests on its lower limit, or else its upper one, or else at 0."""
    status, basis = highspy.HighsBasisStatus, highspy.HighsBasis()
    kinds = status.kBasic, status.kLower, status.kUpper, status.kZero
    statuses = [
        kinds[k] for k in np.select([is_basic, lower > -np.inf, upper < np.inf], [0, 1, 2], 3).tolist()
    ]
    basis.col_status, basis.row_status = statuses[:size], statuses[size:]
    return basis


def _set(highs: highspy.Highs, options: Options) -> None:
    for name, value in options.items():
        highs.setOptionValue(name, value)


def _solved(highs: highspy.Highs, matrix: Sparse) -> Candidate | None:
    """Run HiGHS, and return its point and dual weights if it has any."""
    # The primal method can change phase for ever without a pivot, and only a time limit ends that.
    highs.setOptionValue("time_limit", highs.getRunTime() + 1 + (matrix.nnz / _STUCK_RUN) ** 2)
    if matrix.nnz > _LONG_RUN:
        _run_interruptibly(highs)
    else:
        highs.run()
    # The status "unknown" means an optimum that misses HiGHS's own tolerances, which refinement can mend.
    if highs.getModelStatus() not in (_STATUS.kOptimal, _STATUS.kUnknown):
        return None
    solution = highs.getSolution()
    point, weights = (np.fromiter(part, float, len(part)) for part in (solution.col_value, solution.row_dual))
    is_whole = (len(weights), len(point)) == matrix.shape and np.isfinite(point.sum() + weights.sum())
    return Candidate(point, -weights) if is_whole else None


def _run_interruptibly(highs: highspy.Highs) -> None:
    """Python cannot take a Ctrl-C while it is inside HiGHS, so a long run gets a thread of its own."""
    finished = threading.Event()

    def work() -> None:
        try:
            highs.run()
        finally:
            finished.set()

    threading.Thread(target=work).start()
    try:
        finished.wait()
    except KeyboardInterrupt:
        highs.setOptionValue("time_limit", 0.0)
        raise
