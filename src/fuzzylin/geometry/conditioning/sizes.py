"""The natural size of each row and the natural step of each variable: about how far each is free to move.

The size of a measured row is known: it is the row's spread. The other sizes, and all steps, are fitted so
that each scaled entry is near 1 (Curtis and Reid, "On the automatic scaling of matrices for Gaussian
elimination"):

    minimise   Σ weight_ij · (log₂|a_ij| + log₂ step_j − log₂ size_i)²,   with the known sizes fixed.

Along a chain x_(j+1) = g · x_j this alone would give the steps gʲ, even where inflows keep the values level.
So a weak penalty, ridge · Σ (log₂ step_j − typical)², draws the steps toward a typical value.

The result affects only the conditioning and the tolerances, never the mathematics. Except in `Sizes`, every
size and step in this module is a logarithm to the base 2, so it counts *bits*.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, triplets
from fuzzylin.engines.linalg.scaling import NEGLIGIBLE_BITS, are_negligible, blocks
from fuzzylin.numbers.scalars import Array

# The kinds of evidence that a row's limits give about its size, from the most credible to the least: a spread
# or the width of an equation's band, an equation's value, a bound, a huge limit, and nothing.
_SPREAD, _VALUE, _BOUND, _HUGE_LIMIT, _NO_EVIDENCE = range(5)

# A limit of this size or more may only stand for "no limit".
_HUGE = 1e5
# Where a row has only a value, we guess that the value is this many times the row's size.
_SIZES_PER_VALUE = 16
# This is the weight of a row that measures one variable, where any other entry has 1.
_METER_WEIGHT = 32
# With this penalty, the steps follow the growth of a chain for only about ten equations.
_RIDGE = 0.01
# One step moves no row by more than 2 ** this many of its spreads.
_MOST_SPREAD_BITS = 6
# No entry times its step is more than 2 ** this times its row's size.
_MOST_ENTRY_BITS = 12
# Steps that differ by more bits than this are not explained by units: a chain really grows or shrinks.
_BEYOND_UNITS = 60
# Conjugate gradients stop after this many rounds, or at this share of a bit. Steps need not be precise.
_ROUNDS = 40
_PRECISION = 0.02


class Sizes(NamedTuple):
    """A positive unit for each row, and a step for each variable. Both follow any change of units."""

    rows: Array
    steps: Array


class _LogEntries(NamedTuple):
    """The entries of a matrix by the logarithms of their sizes, and how many each row has."""

    matrix: Matrix
    rows: Array
    columns: Array
    logs: Array
    lengths: Array

    def row_means(self, steps: Array) -> Array:
        """For each row, the mean of log₂|a_ij| + steps_j, which is the size that fits these steps best."""
        sums = np.bincount(self.rows, self.logs + steps[self.columns], len(self.lengths))
        return np.asarray(sums / np.maximum(self.lengths, 1))

    def too_weak(self, sizes: Array) -> Array:
        """The entries that ask for a far larger step, size_i / |a_ij|, than another entry of their column.

        The smaller step will win, and then it hardly moves their row. `sizes` are inf where not known.
        """
        steps, least = sizes[self.rows] - self.logs, np.full(self.matrix.shape[1], np.inf)
        np.minimum.at(least, self.columns, steps)
        return np.asarray((steps < np.inf) & (steps > least[self.columns] + NEGLIGIBLE_BITS))

    def negligible(self, steps: Array, reaches: Array) -> Array:
        """The entries that are negligible in their row and their column, and not merely by their units.

        The logarithm of such an entry, as in the tail of a kernel matrix, would distort the whole fit. It is
        kept if its variable's own limits, the `reaches`, are huge enough to make up for it.
        """
        _, rows, columns, logs, _ = self
        if not (is_small := are_negligible(rows, columns, logs)).any():
            return is_small
        terms = logs + np.maximum(steps, reaches)[columns]
        return np.asarray(is_small & (terms < self.row_means(steps)[rows] - _MOST_SPREAD_BITS))

    def without(self, mask: Array) -> "_LogEntries":
        from scipy import sparse

        rows, columns, logs = (part[~mask] for part in (self.rows, self.columns, self.logs))
        pattern = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=self.matrix.shape)
        return _LogEntries(pattern, rows, columns, logs, np.bincount(rows, minlength=len(self.lengths)))


def natural_sizes(matrix: Matrix, lower: Array, upper: Array, spreads: Array, equations: int) -> Sizes:
    """The sizes that the data suggest. All arguments are floats, and rows from `equations` on are bounds."""
    rows, columns, entries = triplets(matrix)
    logs, lengths = np.log2(abs(entries)), np.bincount(rows, minlength=matrix.shape[0])
    whole = _LogEntries(matrix, rows, columns, logs, lengths)
    suggested, evidence = _suggested_sizes(lower, upper, spreads, equations)
    kept, steps = _robust_steps(whole, suggested, evidence)

    # No step may move a measured row by very many spreads, or a variable further than its bounds allow.
    with np.errstate(divide="ignore"):
        widths = np.where(upper > lower, np.log2(upper - lower), np.inf)
    caps = np.minimum(
        np.where(evidence == _SPREAD, suggested + _MOST_SPREAD_BITS, np.inf),
        np.where(lengths == 1, widths, np.inf),
    )
    np.minimum.at(steps, columns, caps[rows] - logs)
    sizes = _row_sizes(kept, whole, steps)

    # A variable that a crisp row fixes does not move. Its step must still be small enough to tell its value
    # from limits near it.
    if (is_fixing := ((lengths == 1) & (lower == upper) & (evidence < _NO_EVIDENCE))[rows]).any():
        np.minimum.at(steps, columns[is_fixing], (suggested[rows] + _MOST_SPREAD_BITS - logs)[is_fixing])
        sizes = np.where(lower == upper, sizes, _row_sizes(kept, whole, steps))

    # Leave the logarithms, within the range of floats.
    sizes = np.where(spreads > 0, spreads, np.exp2(np.minimum(sizes, widths).clip(-1000, 1000)))
    return Sizes(sizes, np.exp2(steps.clip(-1000, 1000)))


def _robust_steps(whole: _LogEntries, suggested: Array, evidence: Array) -> tuple[_LogEntries, Array]:
    """The entries that are not so tiny as to mislead the fit, and the steps fitted to them."""
    matrix, rows, columns, logs, lengths = whole
    is_weak = whole.too_weak(np.where(evidence == _SPREAD, suggested, np.inf))
    kept = whole.without(is_weak) if is_weak.any() else whole
    steps = _fitted_steps(kept, suggested, evidence)
    # A variable's reach is the largest step that a row of that variable alone suggests.
    reaches, is_alone = np.full(matrix.shape[1], -np.inf), (lengths == 1)[rows] & ~is_weak
    np.maximum.at(reaches, columns[is_alone], (suggested[rows] - logs)[is_alone])
    while (is_negligible := kept.negligible(steps, reaches)).any():
        kept = kept.without(is_negligible)
        steps = _fitted_steps(kept, suggested, evidence)
    return kept, steps


def _row_sizes(kept: _LogEntries, whole: _LogEntries, steps: Array) -> Array:
    """The logarithm of how far these steps move each row."""
    sizes = np.where(kept.lengths > 0, kept.row_means(steps), whole.row_means(steps))
    np.maximum.at(sizes, whole.rows, whole.logs + steps[whole.columns] - _MOST_ENTRY_BITS)
    return sizes


def _fitted_steps(entries: _LogEntries, suggested: Array, evidence: Array) -> Array:
    """The steps that solve the module's least-squares problem for these entries."""
    matrix, rows, columns, logs, lengths = entries
    evidence = np.where(lengths == 0, _NO_EVIDENCE, evidence)
    (count, width), means = matrix.shape, entries.row_means(np.zeros(matrix.shape[1]))
    # The typical step is the median of those that the most credible rows suggest.
    best = (evidence == evidence.min()) & (evidence < _NO_EVIDENCE)
    typical = float(np.median((suggested - means)[best])) if best.any() else 0.0

    def fit(has_known_size: Array, ridge: float, rounds: int, bits: float) -> Array:
        is_known = has_known_size[rows]
        weights = np.where(is_known & (lengths == 1)[rows], _METER_WEIGHT, 1)
        wanted = np.where(has_known_size, suggested - typical, means)[rows] - logs
        targets = np.bincount(columns, weights * wanted, width)
        diagonal = np.bincount(columns, weights, width) + ridge
        return typical + _conjugate_gradients(
            rows[~is_known], columns[~is_known], lengths, targets, diagonal, rounds, bits
        )

    steps = fit(evidence == _SPREAD, _RIDGE, _ROUNDS, _PRECISION)
    if np.ptp(steps) > _BEYOND_UNITS:
        # The ridge would keep some steps far above their variables' values, and the tolerance of a row would
        # then exceed its terms. So fit again, more precisely, and with almost no ridge.
        steps = fit(evidence <= _VALUE, _RIDGE**4, _ROUNDS**2, _PRECISION**4).clip(steps.min(), steps.max())
    # Each connected block is still free by one factor, which its most credible rows settle.
    row_blocks, column_blocks = blocks(matrix)
    offsets = _most_credible_medians(
        suggested - entries.row_means(steps), evidence, row_blocks, count + width
    )
    return np.asarray(steps + offsets[column_blocks])


def _suggested_sizes(lower: Array, upper: Array, spreads: Array, equations: int) -> tuple[Array, Array]:
    """The size that each row's own limits suggest, and which kind of evidence that is."""
    widths, nearer = upper - lower, np.minimum(abs(lower), abs(upper))
    # The width of [1, 1e9] says nothing, since its far end only stands for "no limit".
    has_width = (widths > 0) & (widths < np.inf) & ~((nearer > 0) & (widths > _HUGE * nearer))
    sizes = np.where(spreads > 0, spreads, np.where(has_width, widths, nearer / _SIZES_PER_VALUE))
    is_bound = np.arange(len(lower)) >= equations
    evidence = np.where(is_bound, _BOUND, np.where(has_width, _SPREAD, _VALUE))
    # A band that is narrow beside its distance from 0, such as [2e6, 3e6], is a reading, however large.
    is_measured = has_width & (widths < _SIZES_PER_VALUE * nearer) & ((lower > 0) | (upper < 0))
    evidence[(sizes >= _HUGE) & ~is_measured] = _HUGE_LIMIT
    evidence[spreads > 0] = _SPREAD
    has_no_size = (sizes == 0) | (sizes == np.inf)
    return np.log2(np.where(has_no_size, 1, sizes)), np.where(has_no_size, _NO_EVIDENCE, evidence)


def _conjugate_gradients(
    rows: Array, columns: Array, lengths: Array, targets: Array, diagonal: Array, rounds: int, bits: float
) -> Array:
    """Solve the fit's normal equations to within `bits`, with the diagonal as the preconditioner.

    The best size of a row is the mean of its scaled entries. With the unknown sizes so eliminated, they are

        (diag(diagonal) − Pᵀ diag(1 / lengths) P) steps = targets,

    where P has a 1 at each of the `rows` and `columns`, which are the entries of the rows of unknown size.
    """
    shares, steps, residual = 1 / lengths[rows], np.zeros(len(targets)), targets
    direction = residual / diagonal
    energy = residual @ direction
    for _ in range(rounds):
        if abs(residual / diagonal).max() < bits:
            break
        means = np.bincount(rows, direction[columns] * shares)
        change = diagonal * direction - np.bincount(columns, means[rows], len(targets))
        length = energy / (direction @ change)
        steps, residual, last = steps + length * direction, residual - length * change, energy
        energy = residual @ (residual / diagonal)
        direction = residual / diagonal + energy / last * direction
    return steps


def _most_credible_medians(values: Array, evidence: Array, groups: Array, count: int) -> Array:
    """For each of `count` groups, the lower median of its values with the best evidence; 0 if it has none."""
    has_evidence = evidence < _NO_EVIDENCE
    values, groups = values[has_evidence], groups[has_evidence]
    # Sort by group, then by evidence, then by value. The first run of equal keys in a group is its best.
    keys = _NO_EVIDENCE * groups + evidence[has_evidence]
    order = np.lexsort((values, keys))
    keys = keys[order]
    present, starts = np.unique(groups[order], return_index=True)
    ends = np.searchsorted(keys, keys[starts], side="right")
    medians = np.zeros(count)
    medians[present] = values[order[(starts + ends - 1) // 2]]
    return medians
