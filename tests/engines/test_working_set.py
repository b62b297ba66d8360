"""Constraint generation."""

import numpy as np

from fuzzylin.engines.working_set import among_least, by_working_set, most_violated


def test_a_working_set_grows_until_no_constraint_is_violated():
    limits, seen = np.arange(100.0, 0, -1), []

    def solve(working):
        seen.append(len(working))
        return limits[working].min()

    assert by_working_set(np.array([0]), solve, lambda least, _: most_violated(least - limits, 0, 3)) == 1
    assert seen == [1, 4]


def test_the_least_values_are_found_wherever_the_sample_falls():
    values = np.random.default_rng(0).permutation(100_000).astype(float)
    assert sorted(values[among_least(values, 500)]) == list(range(500))
    values[:: 500 // 32] = np.inf  # Now the sample tells nothing.
    assert sorted(values[among_least(values, 500)]) == sorted(values)[:500]


def test_an_open_side_is_never_among_the_least():
    assert sorted(among_least(np.array([np.inf, 3, np.inf, -1]), 3)) == [1, 3]
