"""The fuzzy set of solutions, μ(x) = min_i μ_i(a_i · x), and the questions that it answers.

- `solution` has `solve` and the `Solution` that it returns. `protocol` states what every solution answers.
- Behind a solution lies a `family` of nested polyhedra, one for each level. `problem` is the family of a
  crisp A, and `rows` holds its equations and bounds. `arguments` turns those of `solve` into a system.
- `paper` is the method of Gasilov, Fatullayev and Amrahov, section by section.
- `questions` has a module for each basic question: the height, cuts, ranges, marginals, events and so on.
- `diagnosis` finds out why readings disagree, and `explanation` why a range is as wide as it is.
- `relaxed` lets some measurements be wrong. `sweep` solves for many right-hand sides at once.

Which method gives the height of my system? The first row that fits. The command's --verbose, and the logger
"fuzzylin", print the same name.

    System                                      The height is found by          In
    ------------------------------------------  ------------------------------  -----------------------------
    fuzzy coefficients; signs of unknowns open  a search over orthants          extensions.fuzzy_coefficients
    ratio readings; other fuzzy coefficients    Dinkelbach's iteration          family.dinkelbach
    independent equations, no bounds            the paper's closed form         paper.square, underdetermined
    small, all sides sloping, no bounds         the paper's vertex method       paper.overdetermined, general
    moving sides all straight, or all Gaussian  one linear program              questions.height
    some sides bent or curved                   a descent through the levels    questions.height

"All sides sloping" means triangles and trapezoids with no vertical side: no interval, crisp value or
one-sided number. "Small" means at most this many equations, both for k = min(m, n) and for k = the rank:

    k               1    2    3    4    5    6    7    8    9
    in floats      24   17   10    8    7    7    8    8    9
    in fractions    7    4    3    4

In floats the vertex method also gives way where rounding leaves doubt, as `paper` describes.
`problem.method_for_height` chooses among the last four rows, and `family.bilinear.family_of` the second.
"""
