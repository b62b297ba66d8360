"""The table of a reconciliation: a row for each unknown, with its reading, best value, range and status."""

from functools import cached_property
from typing import Any

import numpy as np

from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.solution.diagnosis.summary import believed, is_two_sided, left_sides
from fuzzylin.solution.diagnosis.variants import is_measurement, system_without
from fuzzylin.solution.explanation.balances import raw_balances, with_ratio_readings
from fuzzylin.solution.explanation.status import (
    DirectMeters,
    classified,
    detectable_errors,
    direct_meters,
)
from fuzzylin.solution.protocol import FuzzySet, solved_alike


class Table(dict[str, Any]):
    """A mapping from names to columns, which `pandas.DataFrame` and `polars.DataFrame` take.

    `table` makes one, and lists the columns. A number that does not exist is NaN.

    Attributes
    ----------
    level
        The level of the ranges.
    solution
        The solution that the rows describe: the one that was asked, or that without the `suspects`.
    suspects
        The measurements that were left out so that the rest agree, or the outliers of a relaxed solution.
    measurements
        Columns with a row for each measurement, such as a second meter or an assay: `measurement`,
        `reading`, `best`, `adjustment` and `status`.
    balances
        Columns with a row for each crisp equation in several unknowns, such as the balance of a node:
        `balance`; `in` and `out`, the sums of the raw readings on its two sides; `imbalance`, their
        difference; `tolerance`, the largest imbalance that the tolerances allow at this level; and
        `unmeasured`, the unknowns that have no reading. With any of those, the imbalance is NaN.
    """

    def __init__(self, X: FuzzySet, level: Scalar, columns: Array, with_detectable: bool) -> None:
        self.level, self._system = level, X.system
        self.solution, self.suspects = believed(X)
        self._is_suspect = np.isin(X.equations, self.suspects)
        self._best = filled(X.shape[1], np.nan, X.exact) if self.solution.best is None else self.solution.best
        self._is_redundant, is_observable = classified(X.system, self.solution.best, ~self._is_suspect)
        self._meters = _first_of_each(direct_meters(X.system), self._is_suspect)
        self._readings = self._by_unknown(self._meters.columns, self._meters.readings(X.system))
        low, high = self.solution.ranges([level], variables=columns.tolist())[0].T
        status = np.where(is_observable, "calculated", "undetermined")
        status[self._meters.columns] = self._status[self._meters.rows]
        # The assay ore.Cu and the unknown flow of copper ore.Cu share a name. If the assay is a suspect, the
        # row of that flow says so, unless the flow has a meter of its own.
        status[np.isin(X.variables, self.suspects) & (self._readings != self._readings)] = "suspect"
        super().__init__(
            unknown=[X.variables[column] for column in columns],
            reading=self._readings[columns],
            best=self._best[columns],
            low=low.copy(),
            high=high.copy(),
            adjustment=(self._best - self._readings)[columns],
            status=status[columns].tolist(),
        )
        if with_detectable:
            self["detectable"] = self._detectable(columns)[columns]

    @cached_property
    def measurements(self) -> dict[str, Any]:
        system = self._system
        rows = np.flatnonzero(is_measurement(system) & (is_two_sided(system) | self._is_suspect))
        readings, values = core_targets(system.b.take(rows)), filled(len(rows), np.nan, system.b.exact)
        if self.solution.best is not None:
            values = left_sides(system, self._best)[rows]
        return {
            "measurement": [system.equations[row] for row in rows],
            "reading": readings,
            "best": values,
            "adjustment": values - readings,
            "status": self._status[rows].tolist(),
        }

    @cached_property
    def balances(self) -> dict[str, Any]:
        reaches = self._by_unknown(self._meters.columns, self._meters.reaches(self._system, self.level))
        return raw_balances(
            self._system, *with_ratio_readings(self._system, self._readings, reaches, self.level)
        )

    @property
    def _status(self) -> Array:
        """The status of each equation, taken as a measurement."""
        return np.select([self._is_suspect, self._is_redundant], ["suspect", "checked"], "unchecked")

    def _by_unknown(self, columns: Array, values: Array) -> Array:
        """An array with an entry for each unknown: the `values` at these `columns`, and NaN elsewhere."""
        found = filled(self._system.shape[1], np.nan, self._system.b.exact)
        found[columns] = values
        return found

    def _detectable(self, wanted: Array) -> Array:
        """For each `wanted` unknown with a redundant meter, the least error that is sure to be caught."""
        solution = self.solution
        if solution.is_relaxed:  # A faulty meter would only become one of its outliers.
            solution = solved_alike(
                solution.strict, system_without(self._system, np.flatnonzero(self._is_suspect))
            )
        is_checked = self._is_redundant[self._meters.rows] & np.isin(self._meters.columns, wanted)
        is_checked &= not solution.cut(self.level).is_empty
        rows, columns, factors = (part[is_checked] for part in self._meters)
        rows = rows - np.cumsum(self._is_suspect)[rows]  # The suspects are not in the solution.
        return self._by_unknown(
            columns, detectable_errors(solution, DirectMeters(rows, columns, factors), self.level)
        )


def _first_of_each(meters: DirectMeters, is_suspect: Array) -> DirectMeters:
    """One meter for each unknown that has any: its first, or its first that is a suspect."""
    order = np.argsort(~is_suspect[meters.rows], kind="stable")
    chosen = order[np.unique(meters.columns[order], return_index=True)[1]]
    return DirectMeters(*(part[chosen] for part in meters))
