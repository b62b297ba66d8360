"""The method of Gasilov, Fatullayev and Amrahov, "Solution of Non-Square Fuzzy Linear Systems".

There is a module for each section of the paper, and `solve` runs them.

==================  =======  ========================================================================
Module              Section  What it computes
==================  =======  ========================================================================
`membership`        2        The membership of a point: formula (5)
`square`            3        The closed form for an invertible matrix: formulas (6) to (11)
`underdetermined`   4        That parallelepiped, moved along the null space: formula (12)
`overdetermined`    5        The vertex method for the intersection of the bands: formula (13)
`general`           6        The partition of `A`, and X_p + X_h, with X_p from section 5 on L y = b
==================  =======  ========================================================================

`linear_grades` evaluates formula (5) faster where the numbers have straight sides.

Formula (5) serves every system with a crisp A, and the closed form all independent equations without bounds.
The vertex method gives the height and the ranges, in floats and in fractions, but not of these systems:

- Large ones. With m equations and rank k it tests 2ᵏ · C(m, k) points against 2m planes. It stops at 24
  equations and at 20,000 tests in floats (17 × 2, 10 × 3, 8 × 4), or at 200 in fractions (4 × 2). These
  limits must hold for k = min(m, n) too, so that a large system does not pay for finding its rank.
- Those with a bent or curved side, as in Example 6. Their intersection points do not move along lines.
- Those with a vertical side or a bound: an interval, a crisp value, an inequality. It divides by the spreads.
- In floats, those where rounding leaves doubt: some planes are nearly dependent, or the height is within
  1e-7 of 0, or that close below 1.

These take the linear programs of `solution.questions`, which describe the same sets.

A cut gets its `vertices` from the method if the columns of A are independent: in floats unless more than k
planes meet in one, and in fractions for two unknowns, once the method has run. `geometry.shape` lists those
of other cuts, as of Example 7. In fractions the method also gives the best point, if there is no tie.
"""
