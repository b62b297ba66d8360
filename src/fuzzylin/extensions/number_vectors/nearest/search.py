"""The nearest vector: the choice of method, and the quadratic program for crisp coefficients.

With crisp coefficients, fuzzy arithmetic is the linear system S w(r) = β(r) of `embedding.system`, in which
w(r) and β(r) are the outward ends of the unknowns and of b at level r. So the nearest vector solves

    minimise   ∫₀¹ |S w(r) − β(r)|² dr    subject to   w being fuzzy numbers within the bounds

Its sides are taken to be straight between some levels, which leaves the convex quadratic program of `fit`.
"""

import math

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.extensions.number_vectors.embedding.sides import straight_number
from fuzzylin.extensions.number_vectors.embedding.system import Embedding
from fuzzylin.extensions.number_vectors.nearest.bends import bends
from fuzzylin.extensions.number_vectors.nearest.fit import (
    EndLimits,
    Residuals,
    fitted_ends,
    nodes,
    squared_distance,
)
from fuzzylin.extensions.number_vectors.nearest.signs import by_gauss_newton
from fuzzylin.extensions.number_vectors.terms import Product, WrittenTerms
from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.scalars import filled, in_kind
from fuzzylin.work.method import Method

# The levels for a curved b: an even grid, and more towards 0 and 1, where curves are often steepest.
_CURVED_LEVELS = [*np.linspace(0, 1, 33), *2.0 ** -np.arange(6, 15), *(1 - 2.0 ** -np.arange(6, 11))]


def nearest_numbers(terms: WrittenTerms, product: Product) -> tuple[tuple[FuzzyNumber, ...], float]:
    """The nearest fuzzy number for each unknown, and the distance that remains."""
    if terms.has_fuzzy_coefficients:
        method = Method(by_gauss_newton, "a product depends on the signs of its factors")
        return method.logged("nearest vector")(terms, product)
    return Method(by_quadratic_programs, "the coefficients are crisp").logged("nearest vector")(terms)


def by_quadratic_programs(terms: WrittenTerms) -> tuple[tuple[FuzzyNumber, ...], float]:
    """Choose the levels, and fit straight sides between them to S w(r) = β(r)."""
    embedding = Embedding(terms)
    if embedding.unmatched_ends.size:
        side = terms.side_of_equation(embedding.unmatched_ends[0])
        raise InputError(
            f"Every vector is infinitely far: {side} is infinite, and no unknown can match it. "
            "Write a limit on an unknown as a bound."
        )
    more = _CURVED_LEVELS if embedding.is_curved else bends(embedding)
    levels = in_kind(sorted({*terms.knots, *in_kind(more, terms.exact).tolist()}, reverse=True), terms.exact)
    matrix = embedding.matrix
    rows = [
        Residuals(node, (1 - node.share) * matrix, node.share * matrix, embedding.sides(node.level))
        for node in nodes(levels, embedding.is_curved)
    ]
    ends = filled((len(levels), 0), 0, terms.exact)
    if embedding.columns.size:
        ends = fitted_ends(rows, EndLimits(embedding.pairs, embedding.limits))
    lowers, uppers = embedding.all_sides(ends[::-1])
    numbers = tuple(straight_number(levels[::-1], *sides) for sides in zip(lowers.T, uppers.T, strict=True))
    return numbers, math.sqrt(squared_distance(rows, ends))
