"""What several commands take.

`flags` turns annotated parameters into a command line, and `options` has the flags that are shared. `source`
reads a system from a file, `selection` leaves equations out of it, `readings` adds a log, and `points` reads
a point that is typed. `ode_source` reads a differential equation.
"""
