"""Linear algebra, in floats and in fractions.

The *terms* of a sum are the absolute values of what it adds up, and its rounding is a small multiple of them.
A *kernel matrix* has entries such as exp(−(s_i − t_j)²), as in a fit of bell curves. Its *tails* are entries
that are real, but tiny in any units, so they mislead methods that take logarithms.

- `matrices` chooses between dense and sparse storage.
- `rational` wraps FLINT's matrices, and `flint_arrays` keeps FLINT's fractions in NumPy's arrays.
- `scaling` finds units for rows and columns, and `noise` uses such units to find entries that stand for 0.
- `basis` describes a largest invertible submatrix, which gives the rank and the null space. `rank` picks the
  way to find one: `dense_basis`, `sparse_basis` or exact elimination. `pivoting` picks its rows.
- `least_norm` gives the shortest solution of dependent equations.
- `circuits` lists the minimal dependencies among rows.
- `outer_boxes` encloses the solutions of an interval system.
"""
