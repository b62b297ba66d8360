"""The cuts of a system with fuzzy coefficients, orthant by orthant.

A cut is not convex, but its part in each orthant (each choice of signs for the unknowns) is a polyhedron.

- `conditions` states what a cut asks of a point, and `membership` grades points by that.
- `search` finds the orthants that a cut meets, by branch and bound. It takes its bounds from `relaxation`
  and from `enclosure`, and `budget` limits its work.
- `union`, `height`, `events`, `conflict` and `proofs` answer the questions with that search.
- Tolerable and controllable cuts need not be nested. `nesting` and `growth` say what is still defined then.
"""
