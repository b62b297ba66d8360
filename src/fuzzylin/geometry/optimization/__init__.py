"""What linear programs tell about a polyhedron, in the coordinates z of its frame.

There the polyhedron is G z + slopes · t ≤ limits, with a row for each side. The *level* t moves the sides
inward. It is the α of a fuzzy set's cut, or, with slopes of 1, the distance from a point to the sides.

- `levels`: the highest level that holds a point. Emptiness is decided here.
- `interior`: the affine hull, and a point of the relative interior.
- `optimum`: the best value of one quantity, and `extents`: the ranges of many.
- `value_curves`: how a range shrinks as the level rises, which gives a marginal.
- `box`: the ranges over independent rows, which need no program.
"""
