"""Linear programs over half-spaces that close in as a level t rises: G z + slopes · t ≤ limits.

`sides` defines that form and its answers. There are two basic questions, both asked through `programs`: the
highest level that holds a point, and the greatest value of an objective at a given level. A solver only
*proposes* an answer in floats. The answer counts once it has passed its check.

- `dense` has our own simplex and interior-point methods, and the simplex method in fractions.
- `highs` has the adapter for HiGHS, which takes sparse programs and any whose answer fails its check.
- `certificates` checks the proposals against the user's own rows.
- `standard_form` turns half-spaces into the bounds and ranged rows that solvers take.

Five modules build on these:

- `violation` finds the least weighted violation of soft limits.
- `fair_levels` finds leximin levels.
- `proofs` solves programs whose dual solution is wanted too.
- `needed_rows` tells which rows a conflict needs.
- `hints` gives an unchecked vertex, to steer a search.

`tolerances` defines a row's *terms* and *natural size*, a *weight* and a *certificate*. Two more words recur:

- A *chain* is a system like x₁ = g·x₂, x₂ = g·x₃, …, such as the stages of a dilution. Over n stages its
  values and dual weights change by the factor gⁿ, so they can lie far outside any solver's tolerances.
- A side or limit is *far* if it is more than `FAR_SIDE` from the origin, like a bound of 1e9 that stands for
  no bound.
"""
