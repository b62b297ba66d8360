"""A *family* is the nested polyhedra that are the cuts of a solution, one for each level.

The questions about a solution are written once, against `interface.Family`. There are two kinds:

- `solution.problem.Problem` is the family of a crisp A, the case of the paper. As the level rises, its
  half-spaces move but keep their normals.
- `bilinear.BilinearFamily` has ratio readings, or fuzzy coefficients on unknowns of fixed sign. There fuzzy
  numbers multiply the unknowns, so the normals turn too. `bilinear.family_of` picks the kind for a system.

`terms` states the equations of a bilinear family, `dinkelbach` finds its height with the help of `bracket`,
and `best` finds its best point. `questions` gives the ranges and the marginals of either kind.

These words recur:

- A *term* is a product r · w(x) of a fuzzy number r and a *factor* w(x) ≥ 0, which is linear in x. In the
  reading metal / ore = r, that is metal = r · ore, the factor is the flow of ore.
- The *size* of a factor is a typical value of it, and the *estimate* of r is a crisp value that stands for r.
- The *section* at a level is a system with a crisp A that has the same cut at that one level.
"""
