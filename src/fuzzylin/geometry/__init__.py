"""Polyhedra lower ≤ A x ≤ upper and their operations. Nothing here knows of fuzzy numbers.

`polyhedron` is the public class, and `region` is the object behind it, which keeps what has been computed.
Each row of A with its two limits is a *band*, and each finite limit gives a half-space, or *side*.

- `conditioning` changes variables so that the engines see numbers of about 1. The new coordinates are called
  a *frame*. That package defines the other words that this one uses, so read its opening first.
- `optimization` answers what linear programs can: a point, the interior, ranges and optima.
- `shape` answers what may take exponential time: vertices, volume, projections and samples.
- `contains` tests points, and `quantities` reads what a user asks about.
- `far_sides` detects sets that floats cannot hold, and `fallback` turns to fractions when floats fail.
"""
