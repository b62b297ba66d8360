"""Number vectors with fuzzy coefficients. At each level, the system is an equation between intervals.

The literature multiplies two fuzzy numbers in three ways, and `product` names the one in use:

- "exact" multiplies the cuts at every level, so the product of two triangles has curved sides;
- "corners" multiplies the cores and the supports, and joins the results by straight sides;
- "linear" does the same, but leaves out the product of the two spreads, as Dubois and Prade do.

`arithmetic` gives the equation of a level as a piecewise linear function of the ends. `solver` tries `newton`
on it, level by level, and falls back on the branch and bound of `cones`, which can also prove that there is
no solution. `path` follows the curved sides of the exact product between the solved levels.
"""
