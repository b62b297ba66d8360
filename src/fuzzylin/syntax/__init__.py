"""Reading and writing the text in which users state numbers, equations and questions.

A line of equation text passes through these steps:

1. `latex_blocks` cuts any pasted LaTeX block into lines, and `statements` splits off names and declarations.
2. `words` respells other notations, and cuts the line into words. `typos` looks for signs of a slip.
3. `grammar` builds a syntax tree.
4. `expressions` evaluates that tree to exact coefficients and fuzzy numbers.

`lone_number`, `questions` and `ode` use the same steps for one number, for a quantity or an event, and for
differential equations. `output` goes the other way, from numbers to text. `names` looks up unknowns,
`headers` and `spreads` understand the headers of a table, and `remarks` carries a reader's warnings.

These words are used throughout:

- A *word* is a token: a numeral, a name or a sign. Words are referred to by their positions in the line.
- The *shape* of a line has one character for the kind of each word, so `2x + y = 5` has the shape `nv+v=n`.
  `words.tokens.Line` lists the kinds.
- To *respell* text is to rewrite it in the grammar's own notation, as `10 to 12` becomes `[10, 12]`.
- A *slip* is a mistake in typing or pasting that still gives valid text, and a *doubt* is the text of a
  warning about a possible slip.
- A *tag* is the name of an instrument, such as FT-101, which the grammar would read as a difference.
"""
