"""The basis of a sparse matrix of floats, which is never made dense as a whole.

SuperLU factorises a square matrix, but cannot find a rank. So any other matrix is eliminated here, column by
column from the left, with threshold pivoting on the shortest row (Duff, Erisman and Reid, "Direct Methods for
Sparse Matrices"). An entry that cancels to a tiny share of its terms is taken for 0.
"""

from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import structural_rank
from scipy.sparse.linalg import LinearOperator, SuperLU, onenormest, splu

from fuzzylin.engines.linalg.basis import Basis
from fuzzylin.engines.linalg.dense_basis import dense_basis
from fuzzylin.engines.linalg.matrices import Sparse, triplets, with_short_indices
from fuzzylin.engines.linalg.scaling import equilibrated
from fuzzylin.errors import NumericalError
from fuzzylin.numbers.scalars import Array
from fuzzylin.tolerances import CANCELLED, CLOSE_CALL, ROUNDING
from fuzzylin.work.progress import Progress

_Row = dict[int, tuple[float, float]]
"""For each column, the entry and the largest term that went into it."""

# Once one pivot updates this many entries, LAPACK does better on what is left.
_DENSE_STEP = 20_000
_DENSE_REMAINDER = 16_000_000  # What is left is made dense only if it has at most this many cells.
_THRESHOLD = 0.1  # A pivot must be at least this share of the largest entry in its column.
_SINGLETON_PASSES = 8  # Rows of one entry that turn up after this many passes are left to the elimination.


class SparseBasis(Basis):
    """A basis with a sparse factorisation."""

    @cached_property
    def _scaled(self) -> tuple[Sparse, Array, Array]:
        return equilibrated(self.matrix[self.rows][:, self.leading])

    @cached_property
    def factors(self) -> SuperLU:
        try:
            return splu(with_short_indices(self._scaled[0].tocsc()))
        except RuntimeError:
            raise NumericalError("The matrix is too near a lower rank for floats.") from None

    def solve(self, values: Array) -> Array:
        if not self.rank:
            return values
        square, rows, columns = self._scaled
        return np.asarray(self._solved(square, values / rows[:, None], "N") / columns[:, None])

    def weights(self, quantities: Array) -> Array:
        if not self.rank:
            return quantities
        square, rows, columns = self._scaled
        return np.asarray(self._solved(square.T, (quantities / columns).T, "T").T / rows)

    def _solved(self, square: Sparse, values: Array, form: str) -> Array:
        """Solve with one step of iterative refinement. `form` is "T" for the transpose, and else "N"."""
        result = self.factors.solve(values, form)
        result += self.factors.solve(values - square @ result, form)
        # There is no inverse with which to bound the error, so estimate it by solving for two pseudo-random
        # errors of the right size.
        error_bound = 64 * abs(values - square @ result) + ROUNDING * (abs(square) @ abs(result))
        places = np.arange(1.0, len(result) + 1)[:, None]
        noise = np.maximum(
            *(abs(self.factors.solve(error_bound * wave(places**2), form)) for wave in (np.cos, np.sin))
        )
        result[abs(result) <= np.minimum(noise, CANCELLED * abs(result).max(axis=0))] = 0
        return np.asarray(result)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name != "factors"}


def invertible_basis(matrix: Sparse) -> Basis | None:
    """The basis of a square matrix that one sparse factorisation shows to be well conditioned; else None."""
    size = matrix.shape[0]
    if matrix.shape[1] != size or structural_rank(with_short_indices(matrix.copy())) < size:
        return None
    basis = SparseBasis(matrix, np.arange(size), np.arange(size))
    try:
        factors = basis.factors
    except NumericalError:
        return None
    operator = LinearOperator(matrix.shape, factors.solve, rmatvec=lambda v: factors.solve(v, "T"))
    with np.errstate(all="ignore"):
        basis.is_clearly_invertible = bool(onenormest(operator, t=1) * CLOSE_CALL < 100)
    return basis if basis.is_clearly_invertible else None


def sparse_basis(matrix: Sparse) -> Basis:
    """A basis by elimination from left to right, on the shortest row that has a large enough pivot."""
    invertible = invertible_basis(matrix)
    if invertible:
        return invertible
    pivots, rows, holders = _after_singletons(equilibrated(matrix)[0])
    is_close = False
    with Progress("Finding the rank", len(holders)) as progress:
        for column, holding in enumerate(holders):
            progress.advance()
            if not holding:
                continue
            large = _THRESHOLD * max(abs(rows[row][column][0]) for row in holding)
            _, pivot = min((len(rows[row]), row) for row in holding if abs(rows[row][column][0]) >= large)
            cells_left = (len(rows) - len(pivots)) * (len(holders) - column)
            if len(rows[pivot]) * len(holding) > _DENSE_STEP and cells_left <= _DENSE_REMAINDER:
                is_close |= _finish_densely(rows, column, len(holders), pivots)
                break
            # If every candidate for the pivot has nearly cancelled, the column may really be dependent.
            candidates = (rows[row][column] for row in holding)
            is_close |= all(abs(entry) < 100 * CLOSE_CALL * terms for entry, terms in candidates)
            _eliminate(rows, holders, pivot, column)
            pivots.append((pivot, column))
    chosen = np.array(pivots, dtype=int).reshape(-1, 2)
    basis = SparseBasis(matrix, np.sort(chosen[:, 0]), np.sort(chosen[:, 1]))
    basis.is_close = is_close
    return basis


def _after_singletons(matrix: Sparse) -> tuple[list[tuple[int, int]], list[_Row], list[set[int]]]:
    """The pivots of rows with one entry left; the remaining rows; and for each column the rows that hold it.

    Such a row puts its column in every basis and causes no fill, so all of them are taken in a few passes
    over arrays. In a plant these are the meters, and then the balances with one unmetered stream.
    """
    places, columns, values = (part[matrix.data != 0] for part in triplets(matrix))
    largest, pivots = np.zeros(matrix.shape[1]), list[tuple[int, int]]()
    np.maximum.at(largest, columns, abs(values))
    for _ in range(_SINGLETON_PASSES):
        is_pivot = (np.bincount(places)[places] == 1) & (abs(values) >= _THRESHOLD * largest[columns])
        taken, firsts = np.unique(columns[is_pivot], return_index=True)
        if not taken.size:
            break
        pivots += zip(places[is_pivot][firsts].tolist(), taken.tolist(), strict=True)
        remains = ~np.isin(columns, taken)
        places, columns, values = places[remains], columns[remains], values[remains]
    rows: list[_Row] = [{} for _ in range(matrix.shape[0])]
    holders: list[set[int]] = [set() for _ in range(matrix.shape[1])]
    for row, column, value in zip(places.tolist(), columns.tolist(), values.tolist(), strict=True):
        rows[row][column] = value, abs(value)
        holders[column].add(row)
    return pivots, rows, holders


def _eliminate(rows: list[_Row], holders: list[set[int]], pivot: int, column: int) -> None:
    """Subtract the pivot row from every other row that holds the column, and remove the pivot row."""
    source, rows[pivot] = rows[pivot], {}
    for place in source:
        holders[place].remove(pivot)
    lead = source.pop(column)[0]
    for index in holders[column]:
        row = rows[index]
        entry, entry_terms = row.pop(column)
        factor, factor_terms = entry / lead, abs(entry_terms / lead)
        for place, (value, terms) in source.items():
            old, old_terms = row.get(place, (0.0, 0.0))
            new = old - factor * value
            largest = max(old_terms, abs(factor) * terms, factor_terms * abs(value))
            if abs(new) > CANCELLED * largest:
                row[place] = new, largest
                holders[place].add(index)
            elif old:
                del row[place]
                holders[place].remove(index)


def _finish_densely(rows: list[_Row], start: int, width: int, pivots: list[tuple[int, int]]) -> bool:
    """Add the pivots of the part that has filled in, and say whether its rank is a close call."""
    left = [index for index, row in enumerate(rows) if row]
    remainder = np.zeros((len(left), width - start))
    for place, index in enumerate(left):
        for column, (value, _) in rows[index].items():
            remainder[place, column - start] = value
    basis = dense_basis(remainder, None, None)
    pivots += [(left[row], start + column) for row, column in zip(basis.rows, basis.leading, strict=True)]
    return basis.is_close
