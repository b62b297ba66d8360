"""Units, order and redundant rows change an answer only as the mathematics says."""

from dataclasses import replace
from math import inf

import numpy as np
from oracle import ZERO, trapezoid
from properties.checks import assert_close, assert_same_rows, floats, levels_of
from strategies import Disguise, cases, for_all, random_disguise, randoms, reordered, solved

ordinary = cases(8, 4)


def assert_same_set(X, Y):
    assert (X.rank, X.is_empty) == (Y.rank, Y.is_empty)
    assert_close(X.height, Y.height)
    assert_close(X.ranges(levels_of(X.height)), Y.ranges(levels_of(Y.height)))
    assert_same_rows(X.support.vertices, Y.support.vertices)
    assert_same_rows(X.support.rays, Y.support.rays)


@for_all(ordinary, randoms, share=4)
def test_answers_follow_scaling_by_1e8_and_a_shift_by_1e6(case, rng):
    disguise = random_disguise(rng, case)
    X, Y, units = solved(case), solved(disguise.of(case)), floats(disguise.columns)[:, None]
    assert (Y.rank, Y.general.leading, Y.is_empty, Y.warnings) == (X.rank, X.general.leading, X.is_empty, ())
    assert (Y.support.dimension, Y.cut(Y.height).dimension) == (
        X.support.dimension,
        X.cut(X.height).dimension,
    )
    assert_close(Y.height, X.height)
    for found, plain in zip(Y.ranges([0, Y.height]), X.ranges([0, X.height]), strict=True):
        assert_close(found, disguise.ranges(plain), units)


@for_all(ordinary, randoms, share=3)
def test_the_order_of_equations_and_repeats_change_nothing(case, rng):
    X, Y = solved(case), solved(reordered(rng, case, repeats=rng.randint(0, 3)))
    assert_same_set(X, Y)
    if not X.is_empty:
        assert_close(X.best, Y.best)


@for_all(ordinary, randoms, share=2)
def test_parallel_copies_and_zero_rows_change_nothing(case, rng):
    factors = tuple(rng.choice([-3, 7, 10**8]) for _ in case.A)
    copies = Disguise(factors, (1,) * case.width, (0,) * case.width).of(case)
    A, b = (*case.A, *copies.A, (ZERO,) * case.width), (*case.b, *copies.b, trapezoid(-1, 0, 0, 2))
    assert_same_set(solved(case), solved(replace(case, A=A, b=b)))


@for_all(ordinary, randoms, share=2)
def test_variables_may_be_permuted_and_an_unused_one_is_free(case, rng):
    order = rng.sample(range(case.width + 1), case.width + 1)
    A = tuple(tuple((*row, ZERO)[j] for j in order) for row in case.A)
    bounds = tuple((*case.bounds, (-inf, inf))[j] for j in order)
    X, Y = solved(case), solved(replace(case, A=A, bounds=bounds))
    assert (X.rank, X.is_empty) == (Y.rank, Y.is_empty)
    assert_close(X.height, Y.height)
    if not X.is_empty:
        assert_close(Y.ranges([0])[0], np.vstack([X.ranges([0])[0], [-inf, inf]])[order])
        assert Y.best[order.index(case.width)] == 0
