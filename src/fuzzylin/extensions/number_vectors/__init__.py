"""The classical solution: a fuzzy number for each unknown, such that A x = b holds in fuzzy arithmetic.

`solve` has `number_vector`, and `terms` reads a system with each term on its own side. Then

- `embedding` decides a system with crisp coefficients, as a crisp system in the ends of the cuts;
- `products` decides one with fuzzy coefficients, which is piecewise linear in those ends;
- `nearest` finds the least-squares vector where there is no solution.

The whole package uses these words:

- The *ends* of n intervals are measured outward, as the vector w = (−lower ends, upper ends). A wider
  interval then has a greater w at both ends, so nested cuts mean w(r) ≥ w(s) for levels r < s. The ends of b
  are called β, and `limits` are the bounds on the unknowns, measured in the same way.
- A *gain* is how far an end moves outward from one level to the next lower one. It must be at least 0.
- A *knot* is a level at which a side of the data has a corner.
- A *stretch* is the interval between two neighbouring levels.
"""
