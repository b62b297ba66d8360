"""One module for each basic question. Most work on a crisp `Problem`, and `family` extends them to the rest.

- `height` finds the highest level whose cut has a point. `cuts` gives the polyhedron at a level.
- `best` finds the point that has the height, by the rules in `tie_breaking` and `leximin`.
- `ranges` gives the ends of quantities at some levels. `marginals` gives them at all levels, as fuzzy
  numbers, with `gaussian_marginals` and `solved_sides` for those whose sides are curved.
- `ratios` asks the same of a ratio of two quantities, by the iteration in `ratio_ranges`.
- `events` gives possibilities, `compromise` optimises a quantity, and `limiting` names the equation that a
  given point meets worst.

Words that these modules share, besides those that `tolerances` defines:

- A *quantity* is a linear function q · x. Several are passed as indices of variables, or as rows.
- A *knot* is a level at which a side of some right-hand side bends. Levels 0 and 1 are knots.
- The *frame* is the change of variables x = origin + axes · z in which the linear programs are solved.
- `problem.box` is set if the rows are independent and have no bounds. A x can then take any value in a box.
"""
