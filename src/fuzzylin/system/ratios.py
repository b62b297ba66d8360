"""The equations of a system that are readings of a ratio, such as an assay, a yield or a share.

Row i of such a system states

    (a_i · x + n_i) / (d_i · x + c_i) = b_i

The numerator's coefficients a_i are the row of A, and the reading is the fuzzy number b_i. `Ratios` holds
the rest. The bounds of the unknowns keep each denominator at least 0, so at a level α the reading is two
linear inequalities:

    lower_i(α) · (d_i · x + c_i)  ≤  a_i · x + n_i  ≤  upper_i(α) · (d_i · x + c_i)
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import compress
from typing import Generic, TypeVar

import numpy as np

from fuzzylin.engines.linalg.matrices import Matrix
from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import Array, finite, fraction, fractions, frozen, in_kind, number_array, show
from fuzzylin.syntax.words.tokens import written_name
from fuzzylin.system.matrix import Entries, Stored, checked_matrix, entries_of, rows_of, working_matrix

MatrixForm = TypeVar("MatrixForm", bound=Stored, covariant=True)


@dataclass(frozen=True, eq=False)
class Ratios(Generic[MatrixForm]):
    """The equations i that are ratios, as `rows` in rising order, each with its d_i, n_i and c_i."""

    rows: Array
    denominators: MatrixForm
    numerator_constants: Array
    denominator_constants: Array

    def working(self, exact: bool, sparse: bool) -> "Ratios[Matrix]":
        """The same ratios in fractions or in floats. The denominators are `sparse` if A is."""
        constants = self.numerator_constants, self.denominator_constants
        matrix = working_matrix(self.denominators, exact, sparse)
        return Ratios(self.rows, matrix, *(frozen(in_kind(values, exact)) for values in constants))

    def among(self, rows: Array) -> "Ratios[Stored] | None":
        """The ratios of the system that has just these `rows`, in this order. None if it has no ratio."""
        new_rows = np.flatnonzero(np.isin(rows, self.rows))
        if not len(new_rows):
            return None
        kept = np.searchsorted(self.rows, rows[new_rows])
        constants = self.numerator_constants[kept], self.denominator_constants[kept]
        return Ratios(new_rows, rows_of(self.denominators, kept), *constants)

    def widened(self, width: int) -> "Ratios[Stored]":
        """The same ratios in a system that has gained unknowns, and now has `width` of them."""
        entries = replace(entries_of(self.denominators), shape=(len(self.rows), width))
        return Ratios(self.rows, entries, self.numerator_constants, self.denominator_constants)

    def followed_by(self, later: "Ratios[Stored]") -> "Ratios[Stored]":
        """These ratios and those of some later rows, which may have more unknowns."""
        top, bottom = entries_of(self.denominators), entries_of(later.denominators)
        entries = Entries(
            (top.shape[0] + bottom.shape[0], bottom.shape[1]),
            np.append(top.rows, top.shape[0] + bottom.rows),
            np.append(top.columns, bottom.columns),
            np.append(top.values, bottom.values),
        )
        return Ratios(
            np.append(self.rows, later.rows),
            entries,
            np.append(self.numerator_constants, later.numerator_constants),
            np.append(self.denominator_constants, later.denominator_constants),
        )


def checked_ratios(
    shape: tuple[int, int],
    rows: object,
    denominators: Stored,
    numerator_constants: object,
    denominator_constants: object,
) -> Ratios[Stored]:
    """The ratios of a system of this `shape`, sorted by row. A single constant serves every ratio."""
    places, matrix = np.asarray(rows, dtype=int), checked_matrix(denominators, "denominators")
    if places.ndim != 1 or matrix.shape != (len(places), shape[1]):
        raise InputError(
            f"denominators: expected a row for each ratio and a column for each unknown, "
            f"{(places.size, shape[1])}, got the shape {matrix.shape}."
        )
    empty = np.setdiff1d(np.arange(len(places)), entries_of(matrix).rows)
    if len(empty):
        raise InputError(f"denominators, row {empty[0] + 1}: expected at least one unknown, got only zeros.")
    if len(np.unique(places)) < len(places) or places.min() < 0 or places.max() >= shape[0]:
        raise InputError(f"rows: expected different rows from 0 to {shape[0] - 1}.")
    order, constants = np.argsort(places), []
    for given in (numerator_constants, denominator_constants):
        values = number_array(given, "constants")
        if values.shape not in ((), places.shape) or not finite(values).all():
            raise InputError("constants: expected a finite one for each numerator and each denominator.")
        constants.append(np.broadcast_to(values, places.shape)[order])
    return Ratios(places[order], rows_of(matrix, order), *constants)


def negative_denominators(
    ratios: Ratios[Stored], bounds: Array, names: Sequence[str]
) -> Iterator[tuple[int, str]]:
    """Each row whose denominator may be negative within the bounds, with advice on what to add.

    The least value of d · x + c over a box takes each unknown at its low bound where d is positive, and at
    its high bound elsewhere.
    """
    entries = entries_of(ratios.denominators)
    signs = np.where(entries.values > 0, 1, -1)
    worst = bounds[entries.columns, (signs < 0).astype(int)]
    may_be_negative = signs * worst < 0
    doubtful = np.union1d(entries.rows[may_be_negative], np.flatnonzero(ratios.denominator_constants < 0))
    for ratio in doubtful.tolist():
        own = entries.rows == ratio
        d, c = fractions(entries.values[own]), fraction(ratios.denominator_constants[ratio])
        if not finite(worst[own]).all() or d @ fractions(worst[own]) + c < 0:
            unknowns = [written_name(names[column]) for column in entries.columns[own]]
            yield int(ratios.rows[ratio]), _advice(unknowns, d, c, may_be_negative[own])


def _advice(unknowns: list[str], d: Array, c: Fraction, may_be_negative: Array) -> str:
    """What the user can add to keep d · x + c at least 0. `may_be_negative` marks the terms at fault."""
    if len(unknowns) == 1:
        return f"Add the line '@bounds {unknowns[0]} {'>=' if d[0] > 0 else '<='} {show(-c / d[0])}'."
    if c >= 0 and (d[may_be_negative] > 0).all():
        return f"Add the line '@bounds {', '.join(compress(unknowns, may_be_negative))} >= 0'."
    return (
        "Divide by a new unknown, say base: add an equation that sets base equal to the denominator, and the "
        "line '@bounds base >= 0'."
    )
