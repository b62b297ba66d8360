"""Which meters of a log drift, from when, and by how much.

The log is cut into at most 240 periods. For each meter and period t, `misfits` gives the meter's bias, and
its misfit z(t): that bias in units of its own standard deviation. If one meter has a bias that may vary
freely in time, the likeliest is the one with the greatest Σ z(t)². Its misfit is then fitted by least squares
with

    z(t) = a + b · shape(t),

where the shape is a ramp that starts in some period, a step, or a step that ends again. The shape and the
start that fit best give the time of the fault. The change b counts if it is both large and beyond the noise
of z. The meter is then left out and the search repeats, as in the serial elimination of data reconciliation.

These are estimates. What is proved about each row is in its height and its suspects.
"""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from fuzzylin.numbers.scalars import Array
from fuzzylin.solution.sweep.logs import Log
from fuzzylin.solution.sweep.misfits import PeriodEquations, misfits_of, period_of
from fuzzylin.solution.sweep.readings import notes_of, time_order
from fuzzylin.solution.sweep.sweep import Sweep, log_of

Course: TypeAlias = Literal["drift", "jump", "episode", "offset"]

MOST_EQUATIONS = 1000
"""The misfits take a dense factorisation for each period, so a larger system gets none."""

_MOST_PERIODS, _FEWEST_PERIODS = 240, 12
_MOST_WORK = 3e9  # A large system gets fewer periods, so that periods × equations³ stays below this.
_MOST_DRIFTS = 3
_SAME = 1e-6  # Two misfits, or two sums of squares, count as equal if they differ by less than this share.

_FEWEST_TO_FIT = 4  # Fewer periods than this cannot tell a shape from noise.
_MEDIAN_DEVIATION = 0.6745  # Half of all normal errors are within this many standard deviations.
# A shape must lower the sum of squares by this many variances of the noise. On pure noise, the best of all
# the shapes and starts lowers it by about 20.
_SIGNIFICANT_FIT = 30
# A change of misfit must exceed _LEAST_CHANGE + _SHORT_LOG_MARGIN / periods. Errors within the tolerances
# change a misfit by far less than the first term. The second allows for the uncertain noise of few periods.
_LEAST_CHANGE, _SHORT_LOG_MARGIN = 0.5, 6
_EPISODE_DISCOUNT = 0.95  # A step that ends again must fit clearly better than one that stays.
_LEAST_OFFSET = 1.0  # A steady misfit of 1 is an imbalance as large as the tolerances, added in quadrature.
_SIGNIFICANT_OFFSET = 3  # Its mean must also be this many standard errors from 0.


class Drift(NamedTuple):
    """A meter that departs from the others.

    Its `course` is a "drift" that grows, a "jump" that stays, an "episode" that ends, or an "offset" that is
    there all along. `first` and `last` are the indices of the first and the last row with the fault.

    `biases` maps the meter's equation to two numbers: how much too high it reads in the last of those rows,
    and the mean of its true value. If there are several equations, the balances cannot tell them apart, and
    any one of them would explain the readings.
    """

    course: Course
    first: int
    last: int
    biases: dict[int, tuple[float, float]]


class History(NamedTuple):
    """A log by periods. Period k holds the rows order[edges[k]:edges[k + 1]].

    `misfits`, the mean `readings` and their `tolerances` are arrays (periods, equations). `stocks` lists the
    equations that read a stock. For each of the `drifts`, `biases` has its first meter's bias in each period.
    """

    order: Array
    edges: Array
    misfits: Array
    readings: Array
    tolerances: Array
    stocks: list[int]
    drifts: list[Drift]
    biases: list[Array]


class _Fault(NamedTuple):
    """The course of a misfit, its first and last periods, and its shape: from 0 to 1 in each period."""

    course: Course
    first: int
    last: int
    shape: Array


class _ShapeFit(NamedTuple):
    """A fit of z = a + `change` · shape. The shape lowers the sum of squared residuals by `explained`."""

    fault: _Fault
    change: float
    explained: float


def history_of(sweep: Sweep) -> History | None:
    """The misfits and the drifts of a sweep. None if its system is too large, or no row can be balanced."""
    log, order, equations = log_of(sweep), time_order(sweep), sweep.system.shape[0]
    if equations > MOST_EQUATIONS or len(log) <= log.first_balanced or sweep.system.fuzzy_coefficients:
        return None
    edges = _period_edges(log, equations)
    periods, readings = _averaged_periods(sweep, edges)
    tolerances = np.array([period.tolerances for period in periods])
    stocks, openings = list(log.opening_rows), list(log.opening_rows.values())
    found = misfits_of(periods)
    history = History(order, edges, found.misfits, readings, tolerances, stocks, [], [])
    left_out: list[int] = []
    while len(left_out) < _MOST_DRIFTS:
        # The opening amount of a stock is read by the same meter as its closing amount, so it is not blamed.
        found.misfits[:, openings] = np.nan
        rows = sorted(_likeliest_meters(found.misfits), key=lambda row: row in stocks)
        if not rows or (fault := _fault_in(found.misfits[:, rows[0]])) is None:
            break
        biases = {
            row: _bias_and_true_value(found.biases[:, row], readings[:, row], fault, row in stocks)
            for row in rows
        }
        first_row, last_row = order[edges[fault.first]], order[edges[fault.last + 1] - 1]
        history.drifts.append(Drift(fault.course, int(first_row), int(last_row), biases))
        history.biases.append(found.biases[:, rows[0]])
        left_out.append(rows[0])
        found = misfits_of(periods, left_out)
    return history


def _period_edges(log: Log, equations: int) -> Array:
    """The rows at which periods of about equal length begin, followed by the end of the log."""
    affordable = int(np.clip(_MOST_WORK / equations**3, _FEWEST_PERIODS, _MOST_PERIODS))
    count = int(np.clip(len(log) / log.fewest_rows_per_period(), _FEWEST_PERIODS, affordable))
    return np.unique(np.linspace(log.first_balanced, len(log), count + 1).astype(int))


def _averaged_periods(sweep: Sweep, edges: Array) -> tuple[list[PeriodEquations], Array]:
    """The equations of each period, and an array (periods, equations) of the mean readings."""
    periods: list[PeriodEquations] = []
    readings = np.empty((len(edges) - 1, sweep.system.shape[0]))
    for at, mean in enumerate(log_of(sweep).period_means(sweep.system, edges, notes_of(sweep).order)):
        period = period_of(mean.system, mean.corners)
        if periods and np.array_equal(period.matrix, periods[-1].matrix):
            period = period._replace(matrix=periods[-1].matrix)  # Equal matrices share their memory.
        periods.append(period)
        # The equations have moved the reading of a ratio into the matrix, so prefer the meters' own readings.
        readings[at] = period.readings
        readings[at, mean.meters] = mean.readings
    return periods, readings


def _likeliest_meters(misfits: Array) -> list[int]:
    """The equation with the greatest sum of squared misfits, and those that cannot be told from it.

    Another equation cannot be told from it if it has a misfit in most of the same periods, and always one of
    the same size.
    """
    sizes = abs(misfits)
    scores = np.nansum(sizes**2, axis=0)
    if not scores.any():
        return []
    leader = sizes[:, [scores.argmax()]]
    are_both_known = ~np.isnan(sizes + leader)
    is_same = (~are_both_known | np.isclose(sizes, leader, _SAME, _SAME)).all(axis=0)
    shared_periods = are_both_known.sum(axis=0)
    return list(np.flatnonzero(is_same & (shared_periods > shared_periods.max() / 2)).tolist())


def _fault_in(misfits: Array) -> _Fault | None:
    """The fault that one meter's misfits show, or None if they are only noise."""
    t = np.flatnonzero(~np.isnan(misfits))
    z, all_periods = misfits[t], np.arange(len(misfits))
    is_offset = abs(np.median(z)) > _LEAST_OFFSET
    if len(z) >= _FEWEST_TO_FIT:
        variance = _noise_variance(z)
        fit = max(_best_ramp(t, z, all_periods), _best_step(t, z, all_periods), key=lambda fit: fit.explained)
        is_large = abs(fit.change) > _LEAST_CHANGE + _SHORT_LOG_MARGIN / len(z)
        if is_large and fit.explained > _SIGNIFICANT_FIT * variance:
            baseline = z[fit.fault.shape[t] == 0].mean()
            if abs(baseline + fit.change) > abs(baseline):
                return fit.fault
            # The misfit has fallen, so the fault is in the periods before, as when a meter is repaired.
            last = max(fit.fault.first - 1, int(t[0]))
            return _Fault("episode", int(t[0]), last, (all_periods <= last).astype(float))
        is_offset &= abs(z.mean()) > _SIGNIFICANT_OFFSET * np.sqrt(variance / len(z))
    return _Fault("offset", int(t[0]), int(t[-1]), np.ones(len(all_periods))) if is_offset else None


def _noise_variance(z: Array) -> float:
    """From the median deviation of successive differences, which a step or a ramp hardly changes."""
    differences = np.diff(z)
    deviation = np.median(abs(differences - np.median(differences))) / _MEDIAN_DEVIATION
    return float(deviation**2 / 2)  # A difference has twice the variance of one value.


def _best_ramp(t: Array, z: Array, all_periods: Array) -> _ShapeFit:
    """The best of the shapes that are 0 up to some period, and then rise evenly to 1 in the last.

    The misfits z are known in the periods t. If s is a shape less its mean, least squares gives the change
    (s · z) / (s · s), which explains (s · z)² / (s · s).
    """
    ramps = (all_periods - t[:-1, None]).clip(0) / (t[-1] - t[:-1, None])
    centred = ramps[:, t] - ramps[:, t].mean(axis=1, keepdims=True)
    products, squares = centred @ z, (centred**2).sum(axis=1)
    explained = products**2 / squares
    best = int(np.argmax(explained))
    fault = _Fault("drift", int(t[best + 1]), int(t[-1]), ramps[best])
    # A ramp that rises only in the last period is also a step. The factor lets the step win that tie.
    return _ShapeFit(fault, products[best] / squares[best], explained[best] * (1 - _SAME))


def _best_step(t: Array, z: Array, all_periods: Array) -> _ShapeFit:
    """The same for the shapes that are 1 over a run of periods after the first, and 0 elsewhere."""
    sums = np.append(0, np.cumsum(z - z.mean()))
    starts, stops = (ends + 1 for ends in np.triu_indices(len(z), 1))
    lengths, stays = stops - starts, stops == len(z)
    products, squares = sums[stops] - sums[starts], lengths * (1 - lengths / len(z))
    explained = products**2 / squares
    best = int(np.argmax(explained * np.where(stays, 1, _EPISODE_DISCOUNT)))
    first, last = int(t[starts[best]]), int(t[stops[best] - 1])
    shape = ((first <= all_periods) & (all_periods <= last)).astype(float)
    fault = _Fault("jump" if stays[best] else "episode", first, last, shape)
    return _ShapeFit(fault, products[best] / squares[best], explained[best])


def _bias_and_true_value(
    biases: Array, readings: Array, fault: _Fault, is_stock: bool
) -> tuple[float, float]:
    """A meter's fitted bias in the last period of a fault, and its mean true value during the fault.

    A balance sees only how much a stock's error changes over a period, so those changes are added up.
    """
    is_faulty, is_known = fault.shape > 0, ~np.isnan(biases)
    if is_stock:
        return float(np.nansum(biases[is_faulty])), np.nan
    design = np.column_stack([np.ones(len(fault.shape)), fault.shape])
    coefficients = np.linalg.lstsq(design[is_known], biases[is_known], rcond=None)[0]
    true_values = (readings - biases)[is_known & is_faulty]
    return float(design[fault.last] @ coefficients), float(true_values.mean()) if true_values.size else np.nan
