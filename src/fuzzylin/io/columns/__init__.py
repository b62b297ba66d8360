"""What the columns of a grid mean. The words that headers may use are in `syntax.headers`.

A header's *sense* is the standard word that it stands for, such as "low" for "Min (kg)", or "" for an
unknown word. A *form* is the set of columns that together give the right-hand side, such as value and sd.
A *spread* is a tolerance or a standard deviation.

- `roles` finds the right-hand side, and says of each other column whether it holds names, notes or an
  unknown. It asks `number_roles` about the columns of numbers, which are the hard ones.
- `rhs_columns` makes fuzzy numbers of the right-hand side, and `written_numbers` does so where one cell
  holds all of one, such as 10 ± 1. `relations` turns rows into inequalities.
- `cell_units` takes units out of cells, and `margins` finds the rows above and below the data.
- `named_columns` finds the header of a log or of a fit's data, whose columns have the user's own names.
"""
