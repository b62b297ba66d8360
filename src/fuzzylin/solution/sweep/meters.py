"""Right-hand sides that are made from the readings of meters.

A meter's fuzzy number b has the centre c. Under the reading r it becomes

    r + (b − c)               if its tolerance keeps its width, or
    r + (b − c) · |r| / |c|   if its tolerance is a percentage of each reading.

A gap (NaN) makes it the whole line, which leaves the meter out of that row.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from fuzzylin.numbers.column import FuzzyColumn, core_targets
from fuzzylin.numbers.scalars import Array, fraction, fractions
from fuzzylin.solution.sweep.logs import Log, PeriodMean, shape_of, straight_corners
from fuzzylin.system.matrix import entries_of
from fuzzylin.system.model import System, parts_of

WHOLE_LINE = (-np.inf, -np.inf, np.inf, np.inf)

# The mean of a flow over a period counts as a gap if it rests on less than half of the period's time, or if
# the missing readings could have moved it by more than half of its tolerance.
_MOST_MISSING_TIME, _MOST_HIDDEN_ERROR = 0.5, 0.5


@dataclass(frozen=True, eq=False)
class Readings:
    """The array `values` has a row for each time, and a column for each of the equations `rows`.

    The mask `is_relative` marks the columns whose tolerance is a percentage of each reading. `durations` has
    the time since the row before, in microseconds, if the log's times are needed.
    """

    rows: Array
    values: Array
    is_relative: Array
    durations: Array | None = None


class ReadingsLog(Log):
    """The right-hand side of `system`, with its meters moved to each row of `readings` in turn."""

    def __init__(self, system: System, readings: Readings) -> None:
        self.system, self.readings = system, readings
        self._base = parts_of(system).rhs.in_kind(False)
        self._rows, self._is_relative = readings.rows, readings.is_relative
        self.shape = shape_of(self._base)

    def __len__(self) -> int:
        return len(self.readings.values)

    @cached_property
    def has_readings(self) -> Array:
        return np.asarray(~np.isnan(self.readings.values).all(axis=1))

    def _values_at(self, indices: Array) -> Array:
        """The readings in some rows, as an array with a row for each of the equations `_rows`."""
        return np.asarray(self.readings.values[indices].T)

    def column(self, index: int) -> FuzzyColumn:
        # Fractions are used so that 0.3 ± 0.1 ends at exactly 0.2.
        given, shaped = fractions(self._base.given).copy(), dict(self._base.shaped)
        values, centres = self._values_at(np.array([index]))[:, 0], core_targets(self._base)[self._rows]
        for row, value, centre, is_relative in zip(
            self._rows.tolist(), values.tolist(), map(fraction, centres), self._is_relative, strict=True
        ):
            number = shaped.pop(row, None)
            if np.isnan(value):
                given[:, row] = WHOLE_LINE
            elif is_relative and not value:
                given[:, row] = fraction(0)
            else:
                factor = abs(fraction(value) / centre) if is_relative else 1
                shift = fraction(value) - factor * centre
                given[:, row] = factor * given[:, row] + shift
                if number is not None:
                    shaped[row] = (number * factor if is_relative else number) + shift
        return FuzzyColumn(given, shaped)

    def corners(self, indices: Array) -> Array:
        base, values = straight_corners(self._base), self._values_at(indices)
        centres, relative = core_targets(self._base)[self._rows], self._is_relative
        offsets = (base[:, self._rows] - centres)[:, :, None]
        moved = offsets + values
        if relative.any():
            factors = abs(values[relative] / centres[relative, None])
            moved[:, relative] = offsets[:, relative] * factors + values[relative]
        if (is_gap := np.isnan(values)).any():
            moved[:2, is_gap], moved[2:, is_gap] = -np.inf, np.inf
        corners = np.repeat(base[:, :, None], len(indices), axis=2)
        corners[:, self._rows] = moved
        return corners

    def matrix_at(self, index: int) -> System:
        """A system that has the matrix of one row, whatever its right-hand side."""
        return self.system

    @property
    def is_amount_held(self) -> Array:
        """A mask of the columns that read a stock, which is taken at the end of a period and not averaged."""
        return np.zeros(len(self.readings.rows), dtype=bool)

    def over_periods(self, edges: Array, order: Array | None = None) -> "ReadingsLog":
        """The log with one row for each period, which holds the rows from one of `edges` up to the next.

        If the rows are not in time order, `order` sorts them first.
        """
        return ReadingsLog(self.system, self._averaged(edges, order))

    def period_means(self, system: System, edges: Array, order: Array | None) -> Iterator[PeriodMean]:
        means = self.over_periods(edges, order)
        for at, readings in enumerate(means.readings.values):
            corners = means.corners(np.array([at]))[..., 0]
            yield PeriodMean(means.matrix_at(at), corners, means.readings.rows, readings)

    def _averaged(self, edges: Array, order: Array | None = None) -> Readings:
        """The readings of each period.

        A stock is taken at the end of the period. A flow is averaged over the time in which it was read. Its
        mean becomes a gap if much is missing, or else it would be compared with other meters' means over
        different times, and blamed for the difference. A ratio is weighted by the flow in its denominator, so
        that mean flow × mean assay is the mean flow of the component. It may have any number of gaps, because
        a laboratory takes few samples.
        """
        ratios, base = parts_of(self.system).ratios, straight_corners(self._base)
        readings, durations = self.readings, self.readings.durations
        span = slice(edges[0], edges[-1])
        chosen, starts = span if order is None else order[span], edges[:-1] - edges[0]
        times = np.ones(edges[-1] - edges[0]) if durations is None else durations[chosen].astype(float)
        means = np.empty((len(starts), len(readings.rows)))
        for column, denominator in enumerate(self._denominators()):
            row, values = readings.rows[column], readings.values[chosen, column]
            if self.is_amount_held[column]:
                means[:, column] = values[edges[1:] - edges[0] - 1]
                continue
            mean = _weighted_means(values, times, starts)
            is_ratio = ratios and row in ratios.rows
            if not is_ratio and (is_gap := np.isnan(values)).any():
                scale = abs(mean / base[1, row]) if readings.is_relative[column] else 1
                tolerance = scale * (base[3, row] - base[0, row]) / 2
                mean[_are_too_incomplete(values, is_gap, times, starts, tolerance)] = np.nan
            elif denominator:
                flows = readings.values[:, list(denominator)][chosen] @ list(denominator.values())
                mean_flows = np.repeat(_weighted_means(flows, times, starts), np.diff(edges))
                flows = np.where(np.isnan(flows), mean_flows, flows)
                by_flow = _weighted_means(values, times * np.nan_to_num(flows).clip(0), starts)
                mean = np.where(np.isnan(by_flow), mean, by_flow)
            means[:, column] = mean
        lengths = None if durations is None else np.add.reduceat(durations[chosen], starts)
        return replace(readings, values=means, durations=lengths)

    def _denominators(self) -> list[dict[int, float]]:
        """For each column that reads a ratio, its denominator as a weighted sum of other columns.

        The mapping is empty for any other column, and where the log lacks a term of the denominator.
        """
        parts, rows = parts_of(self.system), self.readings.rows.tolist()
        found: list[dict[int, float]] = [{} for _ in rows]
        if parts.ratios is None:
            return found
        matrix, denominators = entries_of(parts.matrix), entries_of(parts.ratios.denominators)
        ratios = parts.ratios.rows.tolist()
        log_column = {}  # For each unknown that a meter reads directly, that meter's column of the log.
        for column, row in enumerate(rows):
            if row not in ratios and matrix.values[matrix.rows == row].tolist() == [1]:
                log_column[int(matrix.columns[matrix.rows == row][0])] = column
        for at, row in enumerate(ratios):
            unknowns, factors = (
                part[denominators.rows == at].tolist() for part in (denominators.columns, denominators.values)
            )
            if (
                row in rows
                and not parts.ratios.denominator_constants[at]
                and {*unknowns} <= log_column.keys()
            ):
                found[rows.index(row)] = {
                    log_column[j]: float(d) for j, d in zip(unknowns, factors, strict=True)
                }
        return found


def _weighted_means(values: Array, weights: Array, starts: Array) -> Array:
    """The mean of each run of values, without its gaps. It is NaN where no weight is left."""
    is_read = ~np.isnan(values)
    totals = np.add.reduceat(np.where(is_read, values * weights, 0), starts)
    with np.errstate(invalid="ignore"):
        return np.asarray(totals / np.add.reduceat(weights * is_read, starts))


def _are_too_incomplete(values: Array, is_gap: Array, times: Array, starts: Array, tolerance: Array) -> Array:
    """Which runs of values miss too much to have a mean.

    The missing values are taken to vary as much as those that were read. They could then move the mean by
    their share of the time × that variation.
    """
    missing = np.add.reduceat(times * is_gap, starts) / np.add.reduceat(times, starts)
    variation = np.fmax.reduceat(values, starts) - np.fmin.reduceat(values, starts)
    return np.asarray((missing > _MOST_MISSING_TIME) | (missing * variation > _MOST_HIDDEN_ERROR * tolerance))
