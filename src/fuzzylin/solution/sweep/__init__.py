"""One system under many right-hand sides, such as a plant under every row of its log.

A *log* is the sequence of right-hand sides, and a *row* of it is one of them. A *meter* is an equation whose
number has two sides, and a *gap* is a reading that is missing from a row. A right-hand side is held as its
*corners*: the four numbers low, core low, core high and high of each equation.

What is asked:

- `sweep` has the class `Sweep`, with the heights, best points, ranges and suspects of all the rows.
- `logs` supplies its right-hand sides, a part at a time. `meters` makes them from the readings of meters,
  and `stocks` adds the amounts held in tanks. `readings` has the sweep over such a log.
- `drift` finds the meters that drift, from the least-squares residuals of `misfits`.

How it is answered:

- `solver` takes a *batch* of a few thousand rows at a time. An answer is *proved* once a point and dual
  weights have passed the checks. A row whose answer is not proved gets NaN, and is then solved by itself.
- `frame` eliminates the crisp equations once for all the rows, and `batch` poses their linear programs in
  the coordinates that remain. `ties` goes on from the heights to the best points.
- `balances` reaches the same best points without pivoting, for a plant with up to 250 meters.
"""
