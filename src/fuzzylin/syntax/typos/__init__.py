"""Text that can be read, but perhaps not as its author meant.

Such a mistake is a *slip*, and a warning about one is a *doubt*. `pasted` refuses the leftovers of pasting
that would be read as arithmetic. `slips` finds the doubts about single lines, and `similar_names` those about
pairs of unknowns. `proofreading` runs the last two over a whole text.
"""
