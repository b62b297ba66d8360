"""Uniform points of a bounded polyhedron, within its affine hull.

`methods` chooses a way, and holds those that are exactly uniform. In many dimensions the way is a random
walk, and a *chain* in this package is always a Markov chain.

- `rounding` changes coordinates so that the set is about as wide in every direction. The set in those
  coordinates is called the *body*.
- `billiards` is the walk. One step of it, a *flight*, is a straight path that is reflected at the sides. A
  point that is kept, after one or more flights, is a *draw*.
- `chains` tunes and runs the walk, and `mixing` judges whether its draws are nearly independent.
- `refinement` finally puts the points back on the crisp rows.
"""
