"""Fuzzy numbers, and the crisp numbers that they are made of.

The *cut* of a number at a level is the interval of the values whose membership is at least that level. The
ends of the cuts trace its lower and its upper *side*. A side runs from its *foot*, at level 0, to its *top*,
at the height, and its *spread* is the distance between the two. A *knot* is a level at which a side bends.
The *corners* of a trapezoid are (low, core low, core high, high). A *grade* is a membership.

`exact` means fractions, and its opposite floats. `in_kind` converts to one or the other.

- `scalars` reads floats and fractions without rounding, and `frames` does the same for data frames.
- `base` has the public `FuzzyNumber`. Its two implementations are `polygonal`, whose sides are made of
  straight pieces and can be exact, and `curved`, whose sides are functions of the level.
- `kinds` has the checked ways to make one, and `uncertain` takes those of the `uncertainties` package.
- `measures` integrates over the cuts of a number. `derived` makes new numbers from the cuts of others.
- `column` keeps many numbers in arrays, as the right-hand side of a system.
"""
