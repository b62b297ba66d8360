"""A log of a plant that holds stocks, such as the contents of tanks.

A stock's reading S is its amount at the row's time, and the flows are means over the time Δ since the row
before. So the balance of its node is

    in − out − (S − S₀) / Δ = 0.

The opening amount S₀ is an unknown of its own, `tank[start]`. It gets a copy of each of the stock's
measurements, which takes its reading from the row before. The first row has no row before it, so the balances
that hold a stock are left out of it: its change of stock is free.

If Δ varies, so does the matrix. But in the unknowns S · Δ₀ / Δ every row has the matrix of the usual step Δ₀,
and so the rows can still be solved in batches.
"""

from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import as_dense
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, fractions
from fuzzylin.solution.sweep.logs import Sets, straight_corners
from fuzzylin.solution.sweep.meters import WHOLE_LINE, Readings, ReadingsLog
from fuzzylin.system.matrix import Entries, Stored, entries_of, rows_of
from fuzzylin.system.model import System, changed, columns_of, parts_of, with_rhs
from fuzzylin.system.plant import START, qualified
from fuzzylin.system.ratios import Ratios


class Stocks(NamedTuple):
    """Where the stocks are in a plant's system.

    `closing` and `opening` are the columns of their amounts at the two ends of a step. `balances` are the
    rows that hold those amounts, and `readings` the rows that speak of closing amounts alone.
    """

    closing: Array
    opening: Array
    balances: Array
    readings: Array


def stocks_of(system: System) -> Stocks | None:
    """The stocks of a stream table without periods, or None if it has none."""
    plant = parts_of(system).origin.plant
    if plant is None or plant.periods or not plant.stocks:
        return None
    columns, entries = columns_of(system), entries_of(parts_of(system).matrix)
    at_start = [unknown for unknown in plant.unknowns if unknown.period == START]
    closing = np.array([columns[qualified(unknown.stream, unknown.component)] for unknown in at_start])
    opening = np.array([columns[unknown.name] for unknown in at_start])
    is_balance = np.isin(system.equations, [balance.name for balance in plant.balances])
    is_closing = np.isin(entries.columns, closing)
    holding = np.unique(entries.rows[is_closing])
    readings = np.setdiff1d(holding, entries.rows[~is_closing])
    return Stocks(closing, opening, holding[is_balance[holding]], readings)


class StockLog(ReadingsLog):
    """`per` is the flows' unit of time, in microseconds. `before` holds the readings before the first row.

    Its `system` is the plant's at the usual step, with the measurements of the opening amounts added.
    """

    def __init__(
        self, plant: System, stocks: Stocks, readings: Readings, per: int, before: Array | None = None
    ) -> None:
        self._plant, self._stocks, self._per, self._before = plant, stocks, per, before
        logged, count = readings.rows, plant.shape[0]
        self._durations = (
            np.full(len(readings.values), per) if readings.durations is None else readings.durations
        )
        steps = np.sort(self._durations[self.first_balanced :])
        self._usual_step = int(steps[len(steps) // 2]) if steps.size else per
        # Each equation that measures a stock, in the log or in the plant's table, is copied for the opening
        # amount. The copies come after the plant's equations.
        measured = stocks.readings[plant.b.is_measurement[stocks.readings]]
        copied = np.union1d(np.intersect1d(stocks.readings, logged), measured)
        self._extended = _with_openings(_without_unlogged_stocks(plant, stocks, logged), stocks, copied)
        super().__init__(self._at_step(self._usual_step), readings)
        # The copies of logged equations move with the log too, a row behind their originals.
        self._stock_columns = np.flatnonzero(self.is_amount_held)
        self._rows = np.append(logged, count + np.searchsorted(copied, logged[self._stock_columns]))
        self._is_relative = np.append(readings.is_relative, readings.is_relative[self._stock_columns])
        self._original_names = dict(
            zip(self.system.equations[count:], np.take(plant.equations, copied).tolist(), strict=True)
        )
        self._in_stock_units, self._is_scalable = _rows_in_stock_units(self._extended, stocks)

    @property
    def is_amount_held(self) -> Array:
        return np.isin(self.readings.rows, self._stocks.readings)

    @property
    def opening_rows(self) -> dict[int, int]:
        count = len(self.readings.rows)
        return dict(zip(self._rows[self._stock_columns].tolist(), self._rows[count:].tolist(), strict=True))

    def fewest_rows_per_period(self) -> float:
        """Over how many rows the stocks add no more tolerance to any balance than its flows do.

        A stock's tolerance is divided by the length of the period, so in a short one it hides a flow's error.
        """
        corners, balances = straight_corners(self.system.b.in_kind(False)), self._stocks.balances
        entries = entries_of(parts_of(self.system).matrix)
        tolerances = np.zeros(self.system.shape[1])
        is_logged = np.isin(entries.rows, self._rows)
        widths = np.nan_to_num(corners[3] - corners[0], posinf=0)
        tolerances[entries.columns[is_logged]] = widths[entries.rows[is_logged]]
        terms = abs(as_dense(self.system.A[balances]).astype(float)) * tolerances
        is_stock = self._in_stock_units[self.system.shape[0] :]
        of_stocks, of_flows = terms[:, is_stock].sum(axis=1), terms[:, ~is_stock].sum(axis=1)
        return float((of_stocks[of_flows > 0] / of_flows[of_flows > 0]).max(initial=1))

    def _values_at(self, indices: Array) -> Array:
        values = self.readings.values
        opening = values[np.ix_((indices - 1).clip(0), self._stock_columns)]
        if self._before is not None:
            opening[indices == 0] = self._before[self._stock_columns]
        return np.vstack([values[indices].T, opening.T])

    def _is_first(self, indices: Array | int) -> Array:
        """Which of these rows have no readings before them."""
        return np.asarray((indices == 0) & (self._before is None))

    def column(self, index: int) -> FuzzyColumn:
        column = super().column(index % len(self))
        return left_out(column, self._stocks.balances) if self._is_first(index % len(self)) else column

    def matrix_at(self, index: int) -> System:
        step = self._usual_step if self._is_first(index % len(self)) else int(self._durations[index])
        return self.system if step == self._usual_step else self._at_step(step)

    def system_at(self, system: System, index: int) -> System:
        return with_rhs(self.matrix_at(index), self.column(index))

    def batchable(self, indices: Array) -> Array:
        fits = self._is_scalable | (self._durations[indices] == self._usual_step)
        return np.asarray(indices[fits & ~self._is_first(indices)])

    def scales(self, indices: Array) -> Array | None:
        factors = self._usual_step / self._durations[indices]
        return None if (factors == 1).all() else np.where(self._in_stock_units[:, None], factors, 1)

    def suspects_named(self, sets: Sets) -> Sets:
        """A stock's readings at the two ends of a step come from one meter, so both take its name.

        Some sets may then be equal, or smaller than others. Only the smallest are kept, each once.
        """
        merged = {}
        for names in sets:
            meters = tuple(dict.fromkeys(self._original_names.get(name, name) for name in names))
            merged[frozenset(meters)] = meters
        fewest = min(map(len, merged), default=0)
        return tuple(names for names in merged.values() if len(names) == fewest)

    def over_periods(self, edges: Array, order: Array | None = None) -> "StockLog":
        before = self.readings.values[edges[0] - 1].copy() if edges[0] else self._before
        return StockLog(self._plant, self._stocks, self._averaged(edges, order), self._per, before)

    @property
    def first_balanced(self) -> int:
        """The first row that has a row before it."""
        return 1 if self._before is None else 0

    def _at_step(self, duration: int) -> System:
        """The system whose balances divide each stock by this step."""
        stocks, parts = self._stocks, parts_of(self._extended)
        entries, rate = entries_of(parts.matrix), Fraction(self._per, duration)
        is_divided = np.isin(entries.rows, stocks.balances)
        is_divided &= np.isin(entries.columns, [*stocks.closing, *stocks.opening])
        values = fractions(entries.values).copy()
        values[is_divided] *= rate
        return changed(self._extended, matrix=replace(entries, values=values))


def left_out(column: FuzzyColumn, rows: Array) -> FuzzyColumn:
    """The column with the whole line in these rows, so that they say nothing."""
    given = column.given.copy()
    given[:, rows] = np.array(WHOLE_LINE)[:, None]
    return FuzzyColumn(given, {row: number for row, number in column.shaped.items() if row not in rows})


def _without_unlogged_stocks(system: System, stocks: Stocks, logged: Array) -> System:
    """The change of a stock that has no column is free, so the balances of its node say nothing."""
    parts, columns = parts_of(system), columns_of(system)
    plant, entries = parts.origin.plant, entries_of(parts.matrix)
    assert plant is not None
    read = entries.columns[np.isin(entries.rows, np.intersect1d(logged, stocks.readings))]
    nodes = {stock.start for stock in plant.stocks if columns[stock.name] not in read}
    rows = np.flatnonzero(
        np.isin(system.equations, [balance.name for balance in plant.balances if balance.node in nodes])
    )
    return changed(system, rhs=left_out(parts.rhs.in_kind(False), rows)) if rows.size else system


def _with_openings(system: System, stocks: Stocks, copied: Array) -> System:
    """The system with a copy of each of the rows `copied`, which reads the opening amounts."""
    parts, (count, width) = parts_of(system), system.shape
    to_opening = np.arange(width)
    to_opening[stocks.closing] = stocks.opening

    def of_openings(matrix: Stored) -> Entries:
        entries = entries_of(matrix)
        return replace(entries, columns=to_opening[entries.columns])

    top, bottom = entries_of(parts.matrix), of_openings(rows_of(parts.matrix, copied))
    matrix = Entries(
        (count + len(copied), width),
        np.append(top.rows, count + bottom.rows),
        np.append(top.columns, bottom.columns),
        np.append(top.values, bottom.values),
    )
    ratios = parts.ratios
    if ratios and (copies := ratios.among(copied)):
        constants = copies.numerator_constants, copies.denominator_constants
        ratios = ratios.followed_by(Ratios(count + copies.rows, of_openings(copies.denominators), *constants))
    names = list(system.equations)
    for row in copied.tolist():
        name = qualified(names[row], period=START)
        while name in names:  # The user's own equations may have taken the name.
            name += "'"
        names.append(name)
    rhs = parts.rhs.followed_by(parts.rhs.take(copied))
    return changed(system, matrix=matrix, rhs=rhs, equations=tuple(names), ratios=ratios)


def _rows_in_stock_units(system: System, stocks: Stocks) -> tuple[Array, bool]:
    """A mask of the equations and then the unknowns that are in the unit of a stock.

    The second result tells whether scaling those is enough to change the step. It is not if an added
    equation ties a stock to a flow, as `outflow = 0.1 tank` does.
    """
    entries, (count, width) = entries_of(parts_of(system).matrix), system.shape
    is_stock = np.isin(np.arange(width), [*stocks.closing, *stocks.opening])
    has_stock, has_flow = (
        np.isin(np.arange(count), entries.rows[mask[entries.columns]]) for mask in (is_stock, ~is_stock)
    )
    is_scalable = np.isin(np.flatnonzero(has_stock & has_flow), stocks.balances).all()
    return np.append(has_stock & ~has_flow, is_stock), bool(is_scalable)
