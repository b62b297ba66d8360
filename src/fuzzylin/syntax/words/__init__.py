"""From the characters of a line to its words, which are its numerals, names and signs.

`tokens` cuts a line into words, and defines what a name is. Before that, `notations` respells the line so
that the grammar needs only one way to write each thing. It draws on `characters` for look-alike signs, on
`latex_input`, on `measured_values` and on `units`. `usage` surveys the whole text to tell a unit from an
unknown.
"""
