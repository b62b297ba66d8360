"""How far the raw readings miss each balance, before anything is reconciled.

For a balance Σ a_j x_j = c and readings r_j ± t_j, the imbalance is Σ a_j r_j − c. The readings can meet that
balance alone if the imbalance is at most Σ |a_j| t_j in size.
"""

from typing import Any

import numpy as np

from fuzzylin.engines.linalg.matrices import triplets
from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.solution.diagnosis.summary import is_two_sided
from fuzzylin.solution.diagnosis.variants import is_measurement
from fuzzylin.system.model import System, ratios_of


def raw_balances(system: System, readings: Array, tolerances: Array) -> dict[str, Any]:
    """The columns of `Table.balances`, from a reading and a tolerance for each unknown, or NaN."""
    low, high = system.b.corners[[0, 3]]
    rows, columns, entries = triplets(system.A)
    # A balance is a crisp linear equation in several unknowns.
    is_balance = np.asarray(low == high, dtype=bool) & (np.bincount(rows, minlength=len(low)) > 1)
    is_balance &= ~is_measurement(system)
    if ratios := ratios_of(system):
        is_balance[ratios.rows] = False
    is_read = np.asarray(readings == readings, dtype=bool)[columns]

    def totals(terms: Array, among: Array) -> Array:
        sums = filled(len(low), 0, system.b.exact)
        np.add.at(sums, rows[among], abs(entries[among]) * terms[columns[among]])
        return np.asarray(sums[is_balance])

    # A constant on the right leaves the node, or enters it if it is negative.
    constants = low[is_balance]
    inflow = totals(readings, is_read & (entries > 0)) - np.minimum(constants, 0)
    outflow = totals(readings, is_read & (entries < 0)) + np.maximum(constants, 0)
    unmeasured: dict[int, list[str]] = {row: [] for row in np.flatnonzero(is_balance).tolist()}
    is_missing = is_balance[rows] & ~is_read
    for row, column in zip(rows[is_missing].tolist(), columns[is_missing].tolist(), strict=True):
        unmeasured[row].append(system.variables[column])
    is_complete = np.array([not names for names in unmeasured.values()], dtype=bool)
    return {
        "balance": [system.equations[row] for row in unmeasured],
        "in": inflow,
        "out": outflow,
        "imbalance": np.where(is_complete, inflow - outflow, np.nan),
        "tolerance": np.where(is_complete, totals(tolerances, is_read), np.nan),
        "unmeasured": list(unmeasured.values()),
    }


def with_ratio_readings(
    system: System, readings: Array, tolerances: Array, level: Scalar
) -> tuple[Array, Array]:
    """The raw readings, with those that a ratio gives to its numerator, as flow × assay does to a metal.

    That takes a numerator of one unread unknown, and a denominator whose unknowns all have readings.
    """
    if not (ratios := ratios_of(system)):
        return readings, tolerances
    rows, columns, entries = triplets(system.A[ratios.rows])
    has_one_unknown = np.bincount(rows, minlength=len(ratios.rows)) == 1
    is_single = (has_one_unknown & is_two_sided(system)[ratios.rows])[rows]
    places, terms, factors = triplets(ratios.denominators)
    flows, flow_tolerances = ratios.denominator_constants.copy(), filled(len(ratios.rows), 0, system.b.exact)
    np.add.at(flows, places, factors * readings[terms])
    np.add.at(flow_tolerances, places, abs(factors) * tolerances[terms])
    numbers = system.b.take(ratios.rows)
    shares, (lower, upper) = core_targets(numbers), numbers.cut(level)
    is_new = is_single & (readings != readings)[columns] & (flows == flows)[rows]
    rows, columns, entries = rows[is_new], columns[is_new], entries[is_new]
    flow, share, share_tolerance = flows[rows], shares[rows], np.maximum(shares - lower, upper - shares)[rows]
    readings, tolerances = readings.copy(), tolerances.copy()
    readings[columns] = (share * flow - ratios.numerator_constants[rows]) / entries
    # The tolerance of a product is its greatest possible size, less its size as read.
    largest = (abs(share) + share_tolerance) * (abs(flow) + flow_tolerances[rows])
    tolerances[columns] = (largest - abs(share * flow)) / abs(entries)
    return readings, tolerances
