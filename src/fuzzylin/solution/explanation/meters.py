"""Which new meter would narrow a range most.

A meter on the unknown x_j that reads its best value ± s_j adds the row |x_j − best_j| ≤ (1 − α)·s_j to the
cut at level α. Most meters leave an end of the range where it is, and many of them can be cleared at once:
if the end is still reached with a whole group of meters in place, then none of them moves it alone. If it is
not, the dual solution names the meters that are in the way, and the rest are tried again without those. Only
the few meters that no group clears need a program each.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from fuzzylin.geometry.quantities import as_rows
from fuzzylin.numbers.column import FuzzyColumn
from fuzzylin.numbers.scalars import Array, Scalar, filled, is_exact, one_in_kind
from fuzzylin.solution.explanation.programs import Extreme, Piece, PieceProgram
from fuzzylin.solution.explanation.proofs import required_piece, tie_free
from fuzzylin.solution.explanation.targets import Target, checked_target
from fuzzylin.solution.protocol import FuzzySet, Quantity, solved_alike
from fuzzylin.solution.questions.events import with_linear_rows
from fuzzylin.syntax.spreads import checked_spread
from fuzzylin.tolerances import ALLOWANCE
from fuzzylin.work.progress import Progress

Reach = Callable[[Array, Array], Extreme]
"""The optimum in a direction, with new meters on the unknowns of a mask. Its rows are those that bind."""


def worth_measuring(X: FuzzySet, q: Quantity, spread: object, level: Scalar) -> list[tuple[str, Scalar]]:
    """Each unknown with the width that its meter would leave to a quantity, the narrowest first."""
    meter, piece = checked_spread(spread, "spread"), required_piece(X, level)
    target, best = checked_target(X, q), X.best
    assert best is not None
    spreads = meter.around(best)
    band = best - (1 - level) * spreads, best + (1 - level) * spreads

    def widths_by(reach: Reach) -> list[Scalar]:
        with Progress("Meters", 2 * len(best)) as progress:
            ends = [
                _end_with_each(own, reach, best, band, X.is_convex, progress)
                for own in (target.negated, target)
            ]
        return [one_in_kind(max(width, 0), X.exact) for width in (ends[0] + ends[1]).tolist()]

    if X.is_convex:
        program = _with_every_meter(replace(piece, point=best), spreads, band)
        widths = widths_by(partial(_on_one_program, program, True))
        if not program.confirms_guesses():
            widths = widths_by(partial(_on_one_program, program, False))
    else:
        widths = widths_by(partial(_by_solving_again, X, level, spreads))
    return sorted(zip(X.variables, widths, strict=True), key=lambda pair: tie_free(pair[1]))


def _end_with_each(
    target: Target, reach: Reach, best: Array, band: tuple[Array, Array], in_groups: bool, progress: Progress
) -> Array:
    """The greatest value of a quantity with each new meter in turn.

    `band` holds the limits that the meters would set. A meter is *pending* until its end is known. With
    `in_groups`, the pending meters are tried together for as long as that settles several at a time.
    """
    count, exact = len(best), is_exact(best)
    present = target.greatest(partial(reach, np.zeros(count, dtype=bool)), best)
    terms = abs(target.row) @ abs(best) / (target.divisor_at(best) or np.inf)
    is_sure = exact or present.value == np.inf
    rounding = 0 if is_sure else ALLOWANCE / 10 * (float(terms) + abs(float(present.value)))
    ends, is_pending = filled(count, present.value, exact), ~_meters_met(present, band)
    progress.advance(count - int(is_pending.sum()))
    group = is_pending & in_groups
    while is_pending.any():
        before = int(is_pending.sum())
        tried = group if group.any() else np.arange(count) == is_pending.argmax()
        found = target.greatest(partial(reach, tried), best)
        if found.value >= present.value - rounding:  # The end stays, so none of these meters moves it.
            is_pending &= ~tried & ~_meters_met(found, band)
            group = is_pending & group.any() & (before - is_pending.sum() > 1)
        else:  # The end has moved, so the meters that bind leave the group.
            binding = found.rows if found.rows.size else np.flatnonzero(tried)
            if len(binding) == 1:  # The other meters play no part, so this is the end with that one alone.
                ends[binding], is_pending[binding] = found.value, False
            group[binding] = False
        progress.advance(before - int(is_pending.sum()))
    return ends


def _meters_met(end: Extreme, band: tuple[Array, Array]) -> Array:
    """Which meters leave this point in the cut, or leave the way open along this ray."""
    return np.asarray(
        end.point == 0 if end.is_ray else (band[0] <= end.point) & (end.point <= band[1]), dtype=bool
    )


def _with_every_meter(piece: Piece, spreads: Array, band: tuple[Array, Array]) -> PieceProgram:
    """A program whose last rows are the new meters."""
    # A meter with no spread would be eliminated as a crisp row, and could not be switched off. Giving it any
    # positive scale prevents that.
    scales = np.where(spreads > 0, spreads, np.where(piece.point != 0, abs(piece.point), 0 * spreads + 1))
    return PieceProgram(piece.with_bounds(np.arange(len(spreads)), *band, scales))


def _on_one_program(program: PieceProgram, may_guess: bool, is_metered: Array, direction: Array) -> Extreme:
    """The `Reach` for one polyhedron. The meters that are not in the mask are switched off."""
    first = len(program.piece.lower) - len(direction)
    found = program.reach(direction, np.append(np.zeros(first, dtype=bool), ~is_metered), may_guess)
    return found._replace(rows=np.unique(found.rows[found.rows >= first]) - first)


def _by_solving_again(
    X: FuzzySet, level: Scalar, spreads: Array, is_metered: Array, direction: Array
) -> Extreme:
    """The `Reach` for a union of polyhedra, in which a meter may move the end to another piece."""
    if (columns := np.flatnonzero(is_metered)).size:
        assert X.best is not None
        readings = FuzzyColumn(
            X.best[columns] + spreads[columns] * np.array([[-1], [0], [0], [1]]), exact=X.exact
        )
        X = solved_alike(X, with_linear_rows(X.system, as_rows(columns, len(spreads), X.exact), readings))
    return PieceProgram(required_piece(X, level, direction)).reach(direction)._replace(rows=columns)
