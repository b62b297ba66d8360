"""The change of variables x = origin + axes @ z in which every linear program is solved.

Solvers have absolute tolerances, and users have any units. So the origin is moved near the data, and each row
and variable is rescaled. In exact arithmetic this would change no answer.

- A *frame* is such a change of variables, together with the rows of A written in its *coordinates* z.
- A *band* is one row with its limits, lower_i ≤ a_i · x ≤ upper_i. It is *crisp* if the limits are equal, and
  the mask of the crisp rows is called `pinned`.
- The *size* of a row is the unit in which a_i · x is measured, and the *step* of a variable is the unit of
  x_j. Each is about how far that value can move: the reading x = 100 ± 2 has a size and a step of about 2.
- A row's *terms* are |a_i| · |x|. Its rounding error is a small multiple of them.
- A row's *leeway* is how far a computed point may violate it and still pass the checks.

Two kinds of matrix are hard to scale, and the comments name them:

- A *chain* is a long run of equations x_(j+1) = g · x_j, like a pipeline with losses. Every entry is near 1,
  but the values grow or shrink like gʲ.
- A *kernel matrix* has entries such as exp(−(s_i − t_j)²), as in a fit of bell curves. Its *tails*, the
  entries far from the diagonal, are tiny in any units.

`bands` holds the matrix and chooses between the two kinds of frame, which `dense_frame` and `sparse_frame`
build. `frame` is the class of both, and `sizes` finds the sizes and the steps.
"""
