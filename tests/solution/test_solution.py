"""A solution is a value: it pickles, cannot be changed, and refuses bad questions clearly."""

import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fuzzylin as fl

A = [[-1, 2], [3, 4], [2, -1]]
B = [(-1, 1, 3), (15, 17, 20), (2, 3, 6)]


@pytest.mark.parametrize(
    ("first", "exact"),
    [(B[0], False), (B[0], True), (fl.parametric(lambda r: r - 1, lambda r: 3 - r), False)],
)
def test_a_solution_and_its_parts_pickle_after_use(first, exact):
    X = fl.solve(A, [first, *B[1:]], bounds=(0, 1e30), exact=exact)
    cut, number = X.cut(0.5), X.marginal(0)
    answers = X.best, cut.vertices, cut.bounds(), number.cut(0.25)
    Y, cut, number = pickle.loads(pickle.dumps((X, cut, number)))
    for got, expected in zip((Y.best, cut.vertices, cut.bounds(), number.cut(0.25)), answers, strict=True):
        assert_array_equal(got, expected)
    assert cut.project([0]).dimension == 1


def test_inputs_are_neither_changed_nor_watched():
    inputs = np.array(A, float), np.array(B, float), np.array([[0, 9.0], [0, 9.0]])
    copies = [array.copy() for array in inputs]
    used, waiting = (fl.solve(*inputs[:2], bounds=inputs[2]) for _ in range(2))
    assert used.repair() and used.marginals() and used.support.volume()
    for array, copy in zip(inputs, copies, strict=True):
        assert_array_equal(array, copy)
        array[:] = 0
    assert_allclose(waiting.best, [81 / 29, 60 / 29])


def test_no_answer_can_be_changed_through_what_is_returned():
    X = fl.solve(A, B)
    cut = X.cut(0.5)
    for array in (X.best, cut.vertices, cut.interior_point, *cut.inequalities, X.repair().shifts):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    X.ranges([0.5])[:] = cut.bounds()[:] = 0
    assert_allclose([X.ranges([0.5])[0, 0], cut.bounds()[0]], [[2.4, 73 / 22]] * 2)
    for value in (X, cut):
        with pytest.raises(AttributeError, match="immutable"):
            value.is_empty = True


def test_a_cut_is_not_empty_at_the_height_and_is_just_above():
    X = fl.solve(A, B)
    assert (X.cut(24 / 29).dimension, X.cut(24 / 29 + 1e-6).dimension) == (0, -1)
    assert np.isnan(X.ranges([1])).all()


@pytest.mark.parametrize(
    ("ask", "message"),
    [
        (lambda X: X.cut(1.5), r"level.*\[0, 1\].*1.5"),
        (lambda X: X.ranges([0, np.nan]), "level.*NaN"),
        (lambda X: X.cut(0, max_vertices=0), "max_vertices"),
        (lambda X: X.membership([1, 2, 3]), "2 coordinates"),
        (lambda X: X.membership([[1, 2], [1, np.nan]]), "row 2, column 2"),
        (lambda X: X.marginal("wast"), "waste"),
        (lambda X: X.marginal(2), "2"),
        (lambda X: X.marginal([1, 2, 3]), "2 finite coefficients"),
        (lambda X: X.possibility("feed * waste > 1"), "column"),
        (lambda X: X.with_rhs(B[:2]), "3 right-hand sides"),
        (lambda X: X.support.project([]), "at least one"),
        (lambda X: X.support.project(["feed", 0]), "feed"),
        (lambda X: X.support.sample(-1), "count"),
        (lambda X: X.support.sample(1, seed="a"), "seed"),
        (lambda X: X.cut(1).sample(1), "empty"),
    ],
)
def test_a_bad_question_gets_an_input_error(ask, message):
    with pytest.raises(fl.InputError, match=message):
        ask(fl.solve(A, B, variables=["feed", "waste"]))
