"""The proof of a range: the quantity as a combination of equations, such as loss = feed − product.

If q = Σ y_i a_i, then q · x lies between the sums of y_i times the ends of the cuts of the b_i. Duality in
linear programming says that the best such y gives each end of the range exactly. A measurement's share of the
width is |y_i| times half the width of its cut, summed over both ends.

A ratio, as a reading or as the quantity, takes part with its gradient at the point where the end is reached.
That gradient is (n − r · d) / d(x), for the ratio's value r there. It is a positive multiple of the normal of
the half-space n(x) ≤ r · d(x), so the proof holds on the whole cut and not just near that point.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rational import product
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.errors import InputError
from fuzzylin.geometry.quantities import as_rows
from fuzzylin.numbers.scalars import Array, Scalar, filled, finite, frozen, is_exact, one_in_kind
from fuzzylin.solution.diagnosis.conflict import unmet
from fuzzylin.solution.explanation.programs import End, Piece, PieceProgram
from fuzzylin.solution.explanation.targets import Target, checked_target
from fuzzylin.solution.protocol import FuzzySet, Quantity, piece_of_cut
from fuzzylin.syntax.output.display import displayed
from fuzzylin.system.model import System, ratios_of
from fuzzylin.work.progress import Progress

_BLOCK = 64  # This many unknowns are explained together.


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why a quantity has the range that it has. `explain` makes one.

    For each end, the quantity is the sum of the equations' left sides and the bounded unknowns, each times
    its multiplier. So a multiplier is also the rate at which the end moves with that equation's reading. A
    ratio counts with its gradient at the end's point. An infinite end has no proof, and empty mappings.

    Attributes
    ----------
    level
        The level of the cut.
    range
        The least and the greatest value of the quantity.
    lower, upper
        For each end, the multiplier of each equation that takes part, by name.
    lower_bounds, upper_bounds
        For each end, the multiplier of each unknown whose bound takes part, by name.
    shares
        Each measurement's share of the width, the largest first. They add up to 1, unless there are none.
    lower_point, upper_point
        A point at which each end is reached; None if it is infinite or only approached.
    lower_outliers, upper_outliers
        For a relaxed solution, the measurements that are given up to reach each end.
    """

    level: Scalar
    range: tuple[Scalar, Scalar]
    lower: dict[str, Scalar]
    upper: dict[str, Scalar]
    lower_bounds: dict[str, Scalar]
    upper_bounds: dict[str, Scalar]
    shares: dict[str, Scalar]
    lower_point: Array | None
    upper_point: Array | None
    lower_outliers: tuple[str, ...]
    upper_outliers: tuple[str, ...]

    @property
    def bounds(self) -> tuple[str, ...]:
        """The unknowns whose bounds take part in the proof of either end."""
        return tuple(self.lower_bounds | self.upper_bounds)


class Proof(NamedTuple):
    """The proof of the greatest `value` of a quantity, by multipliers of equations and of bounds.

    `widths` has each equation's absolute multiplier times half the width of its cut.
    """

    value: Scalar
    point: Array | None
    equations: dict[int, Scalar]
    bounds: dict[int, Scalar]
    widths: dict[int, Scalar]
    left_out: tuple[int, ...]


def explain(X: FuzzySet, q: Quantity, level: Scalar) -> Explanation:
    """The explanation of one quantity at a checked level."""
    piece = required_piece(X, level)
    target, whole = checked_target(X, q), PieceProgram(piece) if X.is_convex else None
    return _explanation(X.system, level, *(_prove(X, level, own, whole) for own in (target.negated, target)))


def explain_unknowns(X: FuzzySet, columns: Array, level: Scalar) -> dict[str, Explanation]:
    """The explanation of each of some unknowns. Over one polyhedron they share a warm program."""
    if not X.is_convex:
        return {X.variables[column]: explain(X, column, level) for column in columns.tolist()}
    found, program = {}, PieceProgram(required_piece(X, level))
    with Progress("Explanations", len(columns)) as progress:
        for start in range(0, len(columns), _BLOCK):
            block = columns[start : start + _BLOCK]
            rows = as_rows(block, X.shape[1], X.exact)
            ends = program.greatest(np.vstack([-rows, rows]))
            proofs = [_proof(X.system, level, program.piece, end) for end in ends]
            for column, *pair in zip(block.tolist(), proofs, proofs[len(block) :], strict=False):
                found[X.variables[column]] = _explanation(X.system, level, *pair)
            progress.advance(len(block))
    return found


def required_piece(X: FuzzySet, level: Scalar, direction: Array | None = None) -> Piece:
    """The piece of a cut that reaches furthest in a direction. It is an error if the cut is empty."""
    if piece := piece_of_cut(X, level, direction):
        return piece
    if X.is_empty and (conflict := X.conflict()):
        raise InputError(
            f"There is no range to explain, because the solution is empty: {unmet(conflict)}. "
            "Leave out a suspect first; see suspects()."
        )
    raise InputError(
        f"level: expected at most the height {displayed(X.height)}, got {displayed(level)}. "
        "The cut is empty there, so it has no ranges."
    )


def _prove(X: FuzzySet, level: Scalar, target: Target, whole: PieceProgram | None) -> Proof:
    """The proof of the greatest value, over the `whole` cut or over the piece that reaches furthest."""

    def program(direction: Array) -> PieceProgram:
        return whole or PieceProgram(required_piece(X, level, direction))

    if target.denominator is None:
        own = program(target.row)
        proof = _proof(X.system, level, own.piece, own.greatest(target.row[None])[0])
        return proof._replace(value=proof.value + target.constant)
    # For a ratio n / d, first find its greatest value ρ, and then prove that n − ρ · d is at most 0.
    inside = (whole.piece if whole else required_piece(X, level)).point
    found = target.greatest(lambda direction: program(direction).reach(direction), inside)
    if found.value == np.inf:
        return Proof(np.inf, None, {}, {}, {}, ())
    direction = target.direction(found.value)
    own = program(direction)
    end = own.greatest(direction[None])[0]
    if end.value == np.inf:
        raise unverified()
    if found.is_ray:
        return _proof(X.system, level, own.piece, end)._replace(value=found.value, point=None)
    end = End(found.value, found.point, end.rows, end.multipliers / target.divisor_at(found.point))
    return _proof(X.system, level, own.piece, end)


def _proof(system: System, level: Scalar, piece: Piece, end: End) -> Proof:
    """The multipliers of a piece's rows as those of the system's equations and bounds."""
    if end.value == np.inf:
        return Proof(np.inf, None, {}, {}, {}, piece.left_out)
    is_bound = end.rows >= len(piece.equations)
    equations = piece.equations[end.rows[~is_bound]]
    variables = piece.variables[end.rows[is_bound] - len(piece.equations)]
    denominators = _denominators(system, equations, end.point)
    # A ratio reading's row was multiplied by its denominator. This restores the reading's own unit.
    multipliers = end.multipliers[~is_bound] * denominators
    slacks, is_two_sided = _total_slacks(piece, equations, end.point)
    # A one-sided cut has no finite width, so its spread at this level stands in for half the width.
    spreads = (1 - level) * system.b.reaches[:, equations].sum(axis=0)
    widths = abs(multipliers) * np.where(is_two_sided, slacks / (2 * denominators), spreads)
    of_equations, of_bounds = _totals(equations, multipliers), _totals(variables, end.multipliers[is_bound])
    return Proof(
        end.value, frozen(end.point), of_equations, of_bounds, _totals(equations, widths), piece.left_out
    )


def _denominators(system: System, equations: Array, point: Array) -> Array:
    """The denominator of each of some equations at a point. It is taken as 1 if there is none or it is 0."""
    found, ratios = filled(len(equations), 1, system.b.exact), ratios_of(system)
    if ratios and (is_ratio := np.isin(equations, ratios.rows)).any():
        values = product(ratios.denominators, point) + ratios.denominator_constants
        own = values[np.searchsorted(ratios.rows, equations[is_ratio])]
        found[is_ratio] = np.where(own > 0, own, found[is_ratio])
    return found


def _total_slacks(piece: Piece, equations: Array, point: Array) -> tuple[Array, Array]:
    """The sum of the slacks of each equation's sides at a point, and whether it has both sides.

    For a linear equation that is the width of its cut. For a ratio it is that times the denominator, and a
    fuzzy coefficient adds its own width times its unknown.
    """
    rows = np.flatnonzero(np.isin(piece.equations, equations))
    values, limits = product(piece.matrix, point)[rows], np.stack([piece.lower[rows], piece.upper[rows]])
    is_closed, owners = finite(limits), piece.equations[rows]
    lower, upper = np.where(is_closed, limits, values)
    slacks = filled(int(piece.equations.max()) + 1, 0, is_exact(point))
    np.add.at(slacks, owners, upper - lower)
    return slacks[equations], np.bincount(owners, is_closed.sum(axis=0), len(slacks))[equations] > 1


def _totals(keys: Array, values: Array) -> dict[int, Scalar]:
    """The sum of the values of each key, in the order of the keys."""
    totals: dict[int, Scalar] = {}
    for key, value in zip(keys.tolist(), values.tolist(), strict=True):
        totals[key] = totals.get(key, 0) + value
    return dict(sorted(totals.items()))


def _explanation(system: System, level: Scalar, least: Proof, greatest: Proof) -> Explanation:
    """Both ends by name. The `least` is the proof of the greatest value of the negated quantity."""
    equations, variables = system.equations, system.variables
    # Rounding may cross the ends of a range that is a single value.
    low, high = sorted(one_in_kind(end, system.b.exact) for end in (0 - least.value, greatest.value))
    widths = {
        row: least.widths.get(row, 0) + greatest.widths.get(row, 0) for row in least.widths | greatest.widths
    }
    ranked = sorted((row for row in widths if widths[row] > 0), key=lambda row: (-tie_free(widths[row]), row))
    total = sum(widths[row] for row in ranked)
    return Explanation(
        level=level,
        range=(low, high),
        lower={equations[row]: -multiplier for row, multiplier in least.equations.items()},
        upper={equations[row]: multiplier for row, multiplier in greatest.equations.items()},
        lower_bounds={variables[column]: -multiplier for column, multiplier in least.bounds.items()},
        upper_bounds={variables[column]: multiplier for column, multiplier in greatest.bounds.items()},
        shares={equations[row]: widths[row] / total for row in ranked},
        lower_point=least.point,
        upper_point=greatest.point,
        lower_outliers=tuple(equations[row] for row in least.left_out),
        upper_outliers=tuple(equations[row] for row in greatest.left_out),
    )


def tie_free(value: Scalar) -> Scalar:
    """A value to sort by: a float is rounded, so that the noise in equal values does not order them."""
    return float(f"{value:.9g}") if isinstance(value, float) else value
