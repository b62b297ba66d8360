"""Reading a log of a plant's meters, as a historian or a data logger exports it.

A historian is a plant's database of readings, and a *tag* is its name for a meter, such as FT-101. A *gap*
is a time at which a meter has no reading.

`table.read_log` runs the steps in this order:

- `blocks` cuts the file into blocks of rows, and `margins` takes out the rows that hold no data.
- `unvalued` adds the meters that have no value in the stream table, and `meters` tells which measurement a
  header or a tag names.
- `wide` or `long` gathers the readings of that form into the one array of `gathered`, with a column per
  meter. `cells` reads the numbers, the gaps and the quality flags for them.
- `clock` reads the time stamps, sorts the rows by them, and finds the periods of `--every`.
- `tolerances` decides what a tolerance in percent is a percentage of.

The work on whole columns is done by Polars, which is imported only when a log is read or written.
"""
