"""When one program proves the ends of many coordinates at once.

An end of the range of z_j is the greatest value of ±z_j. Let z solve, for a sum of such objectives,

    maximise c · z   subject to   lower ≤ (z, M z) ≤ upper,   where c = Σ ±e_j.

What follows is a derivation from its optimality conditions. Let y be the row weights, with the reduced costs

    d = c − Mᵀ y.

Each d_k is a sum of terms: one from the objective of coordinate k, if it has one, and one from each row with
a weight. Put two objectives or rows in the same *part* if they meet in a column whose terms have both signs.
Then no terms cancel between parts, so the reduced costs of each part have the signs of d, and are no larger.
By complementary slackness, z is therefore optimal for the objectives of each part by themselves, and the
duality gaps of the parts add up to that of the whole. A part with a single objective proves that end.

Where the proof of an end needs only the rows near its coordinate, a fixed share of all ends can go into each
program, and the number of programs hardly grows with the size of the system.
"""

import numpy as np

from fuzzylin.engines.linalg.matrices import triplets
from fuzzylin.engines.linalg.scaling import block_labels
from fuzzylin.engines.lp.standard_form import Box, StandardForm
from fuzzylin.numbers.scalars import Array


def separate_rates(form: StandardForm, box: Box, slopes: Array, objective: Array, costs: Array) -> Array:
    """For each coordinate whose objective is alone in its part, the derivative of its end by the level.

    It is NaN for the other coordinates. `costs` holds d and then y, as `form.reduced_costs` gives them.
    """
    (height, size), targets = form.matrix.shape, np.flatnonzero(objective)
    weights, (rows, columns, entries) = costs[size:], triplets(form.matrix)
    is_used = weights[rows] != 0
    # The objectives count as further rows, each with one term.
    terms = np.append(-(entries * weights[rows])[is_used], objective[targets])
    rows = np.append(rows[is_used], height + np.arange(len(targets)))
    columns = np.append(columns[is_used], targets)
    # The terms in a column with both signs join their rows into one part.
    joins = (np.bincount(columns, terms > 0, size) * np.bincount(columns, terms < 0, size) > 0)[columns]
    parts = block_labels(rows[joins], columns[joins], (height + len(targets), size))[0]
    # How fast the limit that each coordinate and row is pressed against moves with the level.
    at = (costs > 0).astype(int), np.arange(len(costs))
    speeds = np.where(box.setters[at] >= 0, -np.sign(costs) * slopes[box.setters[at]] / box.divisors[at], 0)
    # A part's rate is the sum of its own reduced costs and weights, each times the speed of its limit.
    row_rates = np.bincount(rows, terms * speeds[columns], len(parts))
    row_rates[:height] += weights * speeds[size:]
    own, rates = parts[height:], np.full(size, np.nan)
    rates[targets] = np.where(np.bincount(own)[own] == 1, np.bincount(parts, row_rates)[own], np.nan)
    return rates
