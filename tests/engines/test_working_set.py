"""Constraint generation."""

import numpy as np

from fuzzylin.engines.working_set import by_working_set, most_violated


def test_a_working_set_grows_until_no_constraint_is_violated():
    limits, seen = np.arange(100.0, 0, -1), []

    def solve(working):
        seen.append(len(working))
        return limits[working].min()

    assert by_working_set(np.array([0]), solve, lambda least, _: most_violated(least - limits, 0, 3)) == 1
    assert seen == [1, 4]
