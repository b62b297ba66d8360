"""The natural unit of each row and each variable: about how far its value is free to move."""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix, triplets
from fuzzylin.engines.linalg.scaling import STRAY_BITS, blocks, next_to_nothing
from fuzzylin.numbers.scalars import Array

_STAND_IN = 1e5  # a limit from this size on may stand for "none"
_METER = 32  # the weight of a row that measures one variable, beside 1 for any other entry
_RIDGE = 0.01  # holds the drift along a chain to about ten of its stages
_FREEDOM = 6  # a step moves no row by more than 2 ** this many of its spreads
_SPAN = 12  # nor is any entry more than 2 ** this times its row's size
_BEYOND_UNITS = 60  # bits between steps: more than units explain, so a chain may really fade
_ROUNDS = 40
_ROUGH = 0.02  # of a bit


class Sizes(NamedTuple):
    """A positive unit for each row, and a step for each variable. Both follow any change of units."""

    rows: Array
    steps: Array


class _Logs(NamedTuple):
    """The entries of a matrix by the logarithms of their sizes, and how many each row has."""

    matrix: Matrix
    rows: Array
    columns: Array
    logs: Array
    lengths: Array

    def row_means(self, steps: Array) -> Array:
        sums = np.bincount(self.rows, self.logs + steps[self.columns], len(self.lengths))
        return np.asarray(sums / np.maximum(self.lengths, 1))

    def loose(self, sizes: Array) -> Array:
        """The entries whose rows, of these known `sizes`, hardly feel a step that fills another row."""
        steps, least = sizes[self.rows] - self.logs, np.full(self.matrix.shape[1], np.inf)
        np.minimum.at(least, self.columns, steps)
        return np.asarray((steps < np.inf) & (steps > least[self.columns] + STRAY_BITS))

    def strays(self, steps: Array, reaches: Array) -> Array:
        """The entries that are next to nothing in their row and their column, and not by their units.

        A logarithm makes much of such an entry, as of the tail of a kernel, and it would drag the whole fit.
        It does count if its variable's own limits, the `reaches`, are huge enough to make up for it.
        """
        _, rows, columns, logs, _ = self
        if not (is_small := next_to_nothing(rows, columns, logs)).any():
            return is_small
        terms = logs + np.maximum(steps, reaches)[columns]
        return np.asarray(is_small & (terms < self.row_means(steps)[rows] - _FREEDOM))

    def without(self, mask: Array) -> "_Logs":
        from scipy import sparse

        rows, columns, logs = (part[~mask] for part in (self.rows, self.columns, self.logs))
        pattern = sparse.csr_array((np.ones(len(rows)), (rows, columns)), shape=self.matrix.shape)
        return _Logs(pattern, rows, columns, logs, np.bincount(rows, minlength=len(self.lengths)))


def natural_sizes(matrix: Matrix, lower: Array, upper: Array, spreads: Array, equations: int) -> Sizes:
    """The sizes that the data suggest. All arguments are floats; rows from `equations` on are bounds.

    A row with a spread, or an equation with a band, knows its size. The others are fitted so that the scaled
    entries are near 1 (Curtis and Reid), but held to the known sizes: entries alone drift along a chain.
    """
    rows, columns, entries = triplets(matrix)
    logs, lengths = np.log2(abs(entries)), np.bincount(rows, minlength=matrix.shape[0])
    evidence, trust = _evidence(lower, upper, spreads, equations)
    felt = whole = _Logs(matrix, rows, columns, logs, lengths)
    if (is_loose := whole.loose(np.where(trust == 0, evidence, np.inf))).any():
        felt = whole.without(is_loose)
    steps, reaches = _steps(felt, evidence, trust), np.full(matrix.shape[1], -np.inf)
    is_alone = (lengths == 1)[rows] & ~is_loose
    np.maximum.at(reaches, columns[is_alone], (evidence[rows] - logs)[is_alone])
    while (is_stray := felt.strays(steps, reaches)).any():
        felt = felt.without(is_stray)
        steps = _steps(felt, evidence, trust)
    with np.errstate(divide="ignore"):
        widths = np.where(upper > lower, np.log2(upper - lower), np.inf)
    caps = np.minimum(
        np.where(trust == 0, evidence + _FREEDOM, np.inf), np.where(lengths == 1, widths, np.inf)
    )
    np.minimum.at(steps, columns, caps[rows] - logs)
    sizes = _row_sizes(felt, whole, steps)
    # A variable that a crisp row fixes has no move to size, but limits near its value must be told from it.
    if (is_fixing := ((lengths == 1) & (lower == upper) & (trust < 4))[rows]).any():
        np.minimum.at(steps, columns[is_fixing], (evidence[rows] + _FREEDOM - logs)[is_fixing])
        sizes = np.where(lower == upper, sizes, _row_sizes(felt, whole, steps))
    sizes = np.where(spreads > 0, spreads, np.exp2(np.minimum(sizes, widths).clip(-1000, 1000)))
    return Sizes(sizes, np.exp2(steps.clip(-1000, 1000)))


def _row_sizes(felt: _Logs, whole: _Logs, steps: Array) -> Array:
    """The logarithm of how far these steps move each row."""
    sizes = np.where(felt.lengths > 0, felt.row_means(steps), whole.row_means(steps))
    np.maximum.at(sizes, whole.rows, whole.logs + steps[whole.columns] - _SPAN)
    return sizes


def _steps(entries: _Logs, evidence: Array, trust: Array) -> Array:
    """The logarithm of each variable's step."""
    matrix, rows, columns, logs, lengths = entries
    trust = np.where(lengths == 0, 4, trust)
    (count, width), means = matrix.shape, entries.row_means(np.zeros(matrix.shape[1]))
    best = (trust == trust.min()) & (trust < 4)
    typical = float(np.median((evidence - means)[best])) if best.any() else 0.0

    def fit(knows: Array, ridge: float, rounds: int, bits: float) -> Array:
        is_known = knows[rows]
        weights = np.where(is_known & (lengths == 1)[rows], _METER, 1)
        wanted = np.where(knows, evidence - typical, means)[rows] - logs
        pulls = np.bincount(columns, weights * wanted, width)
        diagonal = np.bincount(columns, weights, width) + ridge
        return typical + _fitted(rows[~is_known], columns[~is_known], lengths, pulls, diagonal, rounds, bits)

    steps = fit(trust == 0, _RIDGE, _ROUNDS, _ROUGH)
    if np.ptp(steps) > _BEYOND_UNITS:
        # The ridge would hold some steps far above their values, and balances could leak there. So only what
        # the rows themselves say holds the drift.
        steps = fit(trust <= 1, _RIDGE**4, _ROUNDS**2, _ROUGH**4).clip(steps.min(), steps.max())
    row_blocks, column_blocks = blocks(matrix)
    offsets = _trusted_medians(evidence - entries.row_means(steps), trust, row_blocks, count + width)
    return np.asarray(steps + offsets[column_blocks])


def _evidence(lower: Array, upper: Array, spreads: Array, equations: int) -> tuple[Array, Array]:
    """The logarithm of the size that each row's own limits suggest, and its rank from 0, the best, to 4.

    Spreads and bands come first, then the values of equations, then bounds, and last what may be a stand-in.
    """
    widths, nearer = upper - lower, np.minimum(abs(lower), abs(upper))
    is_band = (widths > 0) & (widths < np.inf) & ~((nearer > 0) & (widths > _STAND_IN * nearer))
    sizes = np.where(spreads > 0, spreads, np.where(is_band, widths, nearer / 16))
    is_bound = np.arange(len(lower)) >= equations
    trust = np.where(is_bound, 2, np.where(is_band, 0, 1))
    is_measured = is_band & (widths < 16 * nearer) & ((lower > 0) | (upper < 0))
    trust[(sizes >= _STAND_IN) & ~is_measured] = 3
    trust[spreads > 0] = 0
    is_silent = (sizes == 0) | (sizes == np.inf)
    return np.log2(np.where(is_silent, 1, sizes)), np.where(is_silent, 4, trust)


def _fitted(
    rows: Array, columns: Array, lengths: Array, pulls: Array, diagonal: Array, rounds: int, bits: float
) -> Array:
    """The least-squares steps, coupled by these entries: conjugate gradients, until none is `bits` off."""
    shares, steps, left = 1 / lengths[rows], np.zeros(len(pulls)), pulls
    direction = left / diagonal
    energy = left @ direction
    for _ in range(rounds):
        if abs(left / diagonal).max() < bits:
            break
        means = np.bincount(rows, direction[columns] * shares)
        change = diagonal * direction - np.bincount(columns, means[rows], len(pulls))
        length = energy / (direction @ change)
        steps, left, last = steps + length * direction, left - length * change, energy
        energy = left @ (left / diagonal)
        direction = left / diagonal + energy / last * direction
    return steps


def _trusted_medians(values: Array, trust: Array, groups: Array, count: int) -> Array:
    """For each of `count` groups, the lower median of its most trusted values; 0 if it has none."""
    values, groups, trust = values[trust < 4], groups[trust < 4], trust[trust < 4]
    order = np.lexsort((values, 4 * groups + trust))
    keys = (4 * groups + trust)[order]
    present, starts = np.unique(groups[order], return_index=True)
    ends = np.searchsorted(keys, keys[starts], side="right")
    medians = np.zeros(count)
    medians[present] = values[order[(starts + ends - 1) // 2]]
    return medians
