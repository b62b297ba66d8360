"""The sides of a solution under the exact product, between the levels at which they were found.

At any level r the ends solve J(r, w) w = β(r), in the symbols of `newton`. This is predictor–corrector
continuation: the straight line, or *chord*, between the two nearest solved levels predicts w(r), and Newton's
method corrects it.
"""

import numpy as np

from fuzzylin.errors import NumericalError
from fuzzylin.extensions.number_vectors.products.arithmetic import IntervalEquations, Scales
from fuzzylin.extensions.number_vectors.products.newton import newton_iteration, proper_solution
from fuzzylin.extensions.number_vectors.terms import WrittenTerms
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import Array, Scalar, filled
from fuzzylin.solution.questions.solved_sides import SolvedSides
from fuzzylin.syntax.output.display import displayed


class CurvedVector:
    """Nested intervals `ends` that solve the system at `levels`, which fall from 1 to 0."""

    def __init__(self, terms: WrittenTerms, scales: Scales, levels: Array, ends: Array) -> None:
        self.terms, self.scales, self.levels, self.ends = terms, scales, levels, ends

    def chord(self, level: Scalar) -> tuple[Array, Array]:
        """The ends on straight sides, and how much each gains over the stretch around the level."""
        below = max(int((self.levels > level).sum()), 1)
        (high, low), (inner, outer) = self.levels[below - 1 : below + 1], self.ends[below - 1 : below + 1]
        gains = outer - inner
        return (outer if level == low else inner + gains * ((high - level) / (high - low))), gains

    def corrected_chord(self, equations: IntervalEquations) -> Array:
        """The chord, corrected by Newton's method. The caller checks whether that is a solution.

        Each end moves in proportion to its gain, so a vertical side stays vertical.
        """
        ends, gains = self.chord(equations.level)
        moves = np.diag(gains) + filled(1, 0, self.terms.exact)  # the sum turns exact zeros into fractions
        return newton_iteration(equations, ends, moves[:, gains > 0])

    def at(self, level: Scalar) -> Array:
        """The lower and the upper ends at any level, checked against the equations there."""
        equations = IntervalEquations(self.terms, self.scales, level)
        rough = self.corrected_chord(equations)
        ends = proper_solution(equations, rough, self.ends[0]) if equations.is_missed(rough).any() else rough
        if ends is None:
            raise NumericalError(
                f"The vector holds at each level that was tried, but not at level {displayed(level)}."
            )
        return np.asarray(ends.reshape(2, -1) * [[-1], [1]] + 0)  # adding 0 turns −0.0 into 0.0

    def numbers(self) -> tuple[FuzzyNumber, ...]:
        """A curved number for each unknown."""
        return tuple(map(SolvedSides(self.at, self.terms.exact).number, range(self.ends.shape[1] // 2)))
