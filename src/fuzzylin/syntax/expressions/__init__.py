"""The meaning of a syntax tree, in exact arithmetic. Each module builds on those before it.

Most functions take a `line` and a `node` of its tree. The node gives the structure, and the line the words
and the place for an error. `words.tokens.Line` explains the letters in `line.shape`.

- `constants`: an expression with no unknowns.
- `curves` and `literals`: a side as a function of the level, and a fuzzy number as it is written.
- `linear`: a sum of terms in the unknowns.
- `equations` and `ratios`: a whole equation, and a reading of a ratio. `sides` records an equation's
  original form.

`lists` splits a line that states several equations. `plain_lines` is a fast path for long texts, which reads
the commonest lines without a tree.
"""
