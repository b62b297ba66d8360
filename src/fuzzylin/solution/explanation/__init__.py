"""Why a range is as wide as it is, and what would narrow it.

The end of a range is the optimum of a linear program, and its dual solution says which equations set it. That
program is solved over a *piece*: a polyhedron that is the whole cut, or one part of a cut that is a union of
polyhedra. A piece records which equation or bound each of its rows comes from, so the answer can name them.

- `programs` holds such a piece and maximises over it. `targets` is the quantity, which may be a ratio.
- `proofs` reads the dual solution as a proof of each end of a range.
- `meters` asks what a new meter would do to a range, and `status` what the other equations say of an old one.
- `table` is the table of a reconciliation, and `balances` has the imbalance of its nodes.
"""
