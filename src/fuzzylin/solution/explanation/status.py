"""The classical status of meters and unknowns, and the error that a meter's neighbours would catch.

The status depends only on the rank of the two-sided equations (Crowe, "Observability and redundancy of
process data for steady state reconciliation"). An unknown is observable if no vector of their null space
moves it. A measurement is redundant if its row is a combination of the others, which is to say that some
vector of the left null space moves it.
"""

from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.matrices import triplets
from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.geometry.quantities import as_rows
from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.solution.diagnosis.summary import determining_rows, gradients, is_two_sided
from fuzzylin.solution.explanation.programs import PieceProgram
from fuzzylin.solution.protocol import FuzzySet, piece_of_cut, solved_alike
from fuzzylin.system.model import System, ratios_of
from fuzzylin.work.progress import Progress


class DirectMeters(NamedTuple):
    """The two-sided equations that read one unknown directly: `factors` · x[`columns`] = b[`rows`]."""

    rows: Array
    columns: Array
    factors: Array

    def readings(self, system: System) -> Array:
        """What each says of its unknown: the middle of its core."""
        return np.asarray(core_targets(system.b.take(self.rows)) / self.factors)

    def reaches(self, system: System, level: Scalar) -> Array:
        """How far each lets its unknown lie from the reading, on the wider side."""
        numbers = system.b.take(self.rows)
        (lower, upper), middles = numbers.cut(level), core_targets(numbers)
        return np.asarray(np.maximum(middles - lower, upper - middles) / abs(self.factors))


def direct_meters(system: System) -> DirectMeters:
    """The meters of a system, in its order."""
    rows, columns, entries = triplets(system.A)
    rows, columns, entries = (part[entries != 0] for part in (rows, columns, entries))
    is_meter = is_two_sided(system) & (np.bincount(rows, minlength=system.shape[0]) == 1)
    is_meter[[row for row, _ in system.fuzzy_coefficients]] = False
    if ratios := ratios_of(system):
        is_meter[ratios.rows] = False
    return DirectMeters(*(part[is_meter[rows]] for part in (rows, columns, entries)))


def classified(system: System, point: Array | None, believed: Array) -> tuple[Array, Array]:
    """Which equations are redundant, and which unknowns observable, from the mask of `believed` equations.

    A ratio counts with its gradient at the point. An unknown that its bounds fix counts as an equation.
    """
    rows, is_redundant = np.flatnonzero(believed & is_two_sided(system)), np.zeros(len(believed), dtype=bool)
    matrix = determining_rows(system, gradients(system, point), rows)
    if not matrix.shape[0]:
        return is_redundant, np.zeros(system.shape[1], dtype=bool)
    transposed = matrix.T if isinstance(matrix, np.ndarray) else matrix.T.tocsr()
    is_redundant[rows] = find_basis(transposed).moving()[: len(rows)]
    return is_redundant, ~find_basis(matrix).moving()


def detectable_errors(X: FuzzySet, meters: DirectMeters, level: Scalar) -> Array:
    """For each meter, the error from which its reading is sure to conflict with the others at a level.

    Without the meter, its unknown lies in [L, U], and so does the true value. A reading conflicts once it is
    further outside that range than the meter's own tolerance t. So any error above U − L + t is caught.
    """
    widths, program = filled(len(meters.rows), np.nan, X.exact), None
    if X.is_convex and len(widths) and (piece := piece_of_cut(X, level)):
        program = PieceProgram(piece)
    with Progress("Detectable errors", len(widths)) as progress:
        for place, (row, column) in enumerate(
            zip(meters.rows.tolist(), meters.columns.tolist(), strict=True)
        ):
            if program and X.system.b.is_measurement[row]:
                widths[place] = _width_without(program, row, column)
            else:
                low, high = solved_alike(X, X.system.without(row)).ranges([level], variables=[column])[0, 0]
                widths[place] = high - low
            progress.advance()
    return np.asarray(widths + meters.reaches(X.system, level))


def _width_without(program: PieceProgram, row: int, column: int) -> Scalar:
    """The width of an unknown's range when one equation is left out."""
    piece = program.piece
    is_open = np.append(piece.equations == row, np.zeros(len(piece.variables), dtype=bool))
    unit = as_rows(np.array([column]), len(piece.point), program.exact)[0]
    return program.reach(-unit, is_open).value + program.reach(unit, is_open).value
