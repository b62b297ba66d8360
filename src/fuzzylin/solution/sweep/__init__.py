"""One system under many right-hand sides, such as a plant under every row of its log.

What is asked:

- `sweep` has the class `Sweep`, with the heights, best points, ranges and suspects of all the rows.
- `logs` supplies its right-hand sides, a part at a time. `meters` makes them from the readings of meters,
  and `stocks` adds the amounts held in tanks. `readings` has the sweep over such a log.
- `drift` finds the meters that drift, from the least-squares residuals of `misfits`.

How it is answered:

- `solver` takes a few thousand rows at a time, and leaves any that it cannot prove to the general methods.
- `frame` eliminates the crisp equations once for all the rows, and `batch` poses their linear programs in
  the coordinates that remain. `ties` goes on from the heights to the best points.
- `balances` reaches the same best points without pivoting, for a plant with up to 250 meters.
"""
