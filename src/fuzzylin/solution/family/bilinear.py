"""The family of a system with ratio readings, or with fuzzy coefficients on unknowns of fixed sign.

Its cuts are nested polyhedra whose normals move with the level. `terms` states them in symbols.
"""

import warnings
from contextlib import suppress
from functools import cached_property

import numpy as np

from fuzzylin.engines.linalg.rank import find_basis
from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.engines.lp.sides import unverified
from fuzzylin.errors import NumericalError
from fuzzylin.geometry.fallback import floats_or_fractions, is_cheap_in_fractions
from fuzzylin.numbers.column import core_targets
from fuzzylin.numbers.scalars import Array, Scalar, filled, one_in_kind
from fuzzylin.solution.family.best import UNSETTLED_STEPS, find_bilinear_best
from fuzzylin.solution.family.dinkelbach import (
    VANISHED,
    BilinearOptimum,
    find_optimum,
    least_factors,
    typical_factors,
)
from fuzzylin.solution.family.interface import Family, Linearisation, Section
from fuzzylin.solution.family.terms import bilinear_rows
from fuzzylin.solution.problem import Problem, crisp_problem
from fuzzylin.solution.questions.best import BestPoint
from fuzzylin.system.model import System, in_arithmetic, parts_of
from fuzzylin.tolerances import ALLOWANCE, BEST_MEMBERSHIP, LEVEL_ROUNDING
from fuzzylin.work.method import log_method

_KEPT_SECTIONS = 16
_HUGE = 1e8  # Floats are promised to be right only for spreads of at least 1e-8 of the values.
_MOST_NAMES = 8
_CELLS_AT_ONCE = 1 << 19  # Points are graded in blocks of this many grades, to bound the memory.


def family_of(system: System) -> Family:
    """The family of a system. The bounds must fix the sign of each unknown with a fuzzy coefficient."""
    return BilinearFamily(system) if parts_of(system).ratios or system.fuzzy_coefficients else Problem(system)


class BilinearFamily(Family):
    """The cuts of the equations in `terms`, within the system's bounds."""

    def __init__(self, system: System) -> None:
        super().__init__(system)
        self.terms = bilinear_rows(system)
        self._sections: dict[Scalar, Section] = {}

    @cached_property
    def summit(self) -> BilinearOptimum:
        """The height, with a point that has it and the proof that it is no higher."""
        log_method("height", "by Dinkelbach's iteration", "the level multiplies the unknowns")
        return floats_or_fractions(
            "height", lambda: find_optimum(self.system, self.terms), self._in_fractions, _rounded_optimum
        )

    @property
    def level(self) -> Scalar:
        return self.summit.height

    @property
    def certificates(self) -> list[Section]:
        return self.summit.certificates

    @cached_property
    def rank(self) -> int:
        return find_basis(self.terms.with_values(core_targets(self.terms.r))[0]).rank

    @property
    def warnings(self) -> tuple[str, ...]:
        if self.is_empty:
            return ()
        doubts = [note for proof in self.certificates[-1:] for note in proof.problem.noise_warnings]
        if not self.summit.is_attained:
            doubts.append(
                "No point has quite the height: it is only approached as some unknowns grow without limit, "
                "as an unmetered recycle can. The best point is nearly as good. Add an upper bound."
            )
        elif self._rests_on_huge_values():
            doubts.append(
                "The height was found where some unknowns are over 1e8 times their usual size, as an "
                "unmetered recycle can be. Rounding there could hide a conflict, so the height may be too "
                "high. Add an upper bound."
            )
        if names := self._ratios_with_zero_denominators():
            shown = ", ".join(names[:_MOST_NAMES])
            if len(names) > _MOST_NAMES:
                shown += f" and {len(names) - _MOST_NAMES:,} more"
            doubts.append(
                f"At the best point the denominator of {shown} is 0, so there is nothing to measure. The "
                "readings may agree only because nothing flows there."
            )
        return tuple(doubts)

    def _rests_on_huge_values(self) -> bool:
        """Whether the point that has the height is so far out that the readings are lost in its rounding."""
        if self.exact or self.summit.point is None:
            return False
        factors = self.terms.factors(self.summit.point[None])[:, 0]
        return bool((factors > _HUGE * typical_factors(self.terms, self.system.bounds)).any())

    def _ratios_with_zero_denominators(self) -> list[str]:
        """The ratio readings whose denominators are 0 at the best point."""
        terms = self.terms
        least = least_factors(terms, self.system.bounds, self.summit.level)
        may_vanish = terms.is_ratio[terms.rows] & (least <= 0)
        if not may_vanish.any():
            return []
        point = self.summit.point
        with suppress(NumericalError):  # Asking for the best point itself will raise it.
            point = self._best.point
        assert point is not None
        is_zero = terms.factors(point[None])[:, 0] <= VANISHED * self.summit.sizes
        return [self.system.equations[row] for row in terms.rows[may_vanish & is_zero]]

    def best_point(self) -> Array:
        point, is_settled = self._best
        if not is_settled:
            warnings.warn(UNSETTLED_STEPS, stacklevel=2)
        return point.copy()

    @cached_property
    def _best(self) -> BestPoint:
        return find_bilinear_best(self.system, self.terms, self.summit)

    def section(self, level: Scalar) -> Section:
        """The half-spaces at a level. Up to the height, the section's own cut is sure to have a point."""
        if level not in self._sections:
            if len(self._sections) >= _KEPT_SECTIONS:
                self._sections = {}
            self._sections[level] = self._new_section(level)
        return self._sections[level]

    def _new_section(self, level: Scalar) -> Section:
        """The section at a level. One at the height is taken at the level where a point was really found."""
        reached = self.reachable(level)
        is_top = reached is not None and reached >= min(self.height, self.summit.level)
        level = self.summit.level if is_top else one_in_kind(level, self.exact)
        matrix, column, owners = self.terms.section(level, self.summit.sizes)
        problem = crisp_problem(self.system, matrix, column)
        problem.warm_start = next((proof.problem.warm_start for proof in self.certificates[-1:]), None)
        if reached is None or self.exact:
            return Section(problem, level, owners)
        if problem.level < level - BEST_MEMBERSHIP:
            raise unverified()
        # If the crisp problem's own height is this level but for rounding, the cut may have no interior. Ask
        # for the cut at exactly that height, which the crisp methods treat as a special case.
        return Section(
            problem, problem.height if problem.level < level + LEVEL_ROUNDING / 100 else level, owners
        )

    def linearised(self, point: Array) -> Linearisation:
        """The linearisation. Where a denominator is 0, the ratio is held at the middle of its core."""
        factors = np.maximum(self.terms.factors(point[None])[:, 0], 0)
        matrix, column, offsets = self.terms.linearised(self.terms.estimates(point), factors)
        return Linearisation(crisp_problem(self.system, matrix, column, self.system.equations), offsets)

    def values(self, points: Array) -> Array:
        """The left-hand sides, with each fuzzy coefficient at the middle of its core."""
        terms = self.terms
        values, factors = product(terms.A, points.T), terms.factors(points)
        of_ratio = terms.is_ratio[terms.rows]
        values -= terms.totals(np.where(of_ratio, 0, core_targets(terms.r))[:, None], factors)
        rows, denominators = terms.rows[of_ratio], factors[of_ratio]
        ratios = filled(denominators.shape, np.nan, self.exact)
        numerators = values[rows] - terms.b.corners[0, rows, None]
        values[rows] = np.divide(numerators, denominators, out=ratios, where=denominators != 0)
        return np.asarray(values)

    def grades(self, points: Array) -> Array:
        return self.terms.grades(points)

    def memberships(self, points: Array) -> Array:
        found = filled(len(points), 0, self.exact)
        step = max(1, _CELLS_AT_ONCE // max(len(self.terms.b), len(self.terms.rows)))
        for start in range(0, len(points), step):
            found[start : start + step] = self.grades(points[start : start + step]).min(axis=0)
        (low, high), allowance = self.system.bounds.T, 0 if self.exact else ALLOWANCE * abs(points)
        found[((points + allowance < low) | (points - allowance > high)).any(axis=1)] *= 0
        return found

    def of(self, system: System) -> Family:
        return family_of(system)

    def _in_fractions(self) -> "BilinearFamily | None":
        # The iteration may take a hundred programs in fractions, so each of them has to be cheap.
        if self.terms.is_curved or not is_cheap_in_fractions(self.terms.A):
            return None
        return BilinearFamily(in_arithmetic(self.system, True))

    def __reduce__(self) -> tuple[type["BilinearFamily"], tuple[System]]:
        return BilinearFamily, (self.system,)


def _rounded_optimum(exact: BilinearFamily) -> BilinearOptimum:
    top = exact.summit
    point = None if top.point is None else rounded(top.point)
    return top._replace(
        height=float(top.height), level=float(top.level), point=point, sizes=rounded(top.sizes)
    )
