"""Systems with fuzzy numbers in A as well as in b.

At each level the numbers are intervals, and a cut is one of the three solution sets of interval analysis:

    united         { x : A x = b for some A and some b within the intervals }
    tolerable      { x : for every A there is some b with A x = b }
    controllable   { x : for every b there is some A with A x = b }

`solve` has `solve_fuzzy`, and `solution` the set that it returns. If the bounds fix the sign of each unknown
that has a fuzzy coefficient, the united set is an ordinary family of nested polyhedra, and `solution.family`
answers every question. Otherwise a cut is a union with a piece in each orthant, and `orthants` searches them.
"""
