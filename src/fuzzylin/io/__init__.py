"""Reading systems from files, and writing systems and results to them.

`reading.read` and `writing.write` are the ways in and out. `known_formats.FORMATS` lists every format that is
read, by its extensions. **To add a file format**, follow the steps in `formats/__init__.py`.

A table goes through four folders, and each imports only those before it:

    files/     bytes and text: compression, encodings, and writing a file whole or not at all
    grids/     cells under headers, from delimited text, a workbook or a data frame
    columns/   what the columns mean: names, unknowns, values and their spreads, units
    tables/    what the table means: equations, streams, a log, the data of a fit, or points

`formats/` has the files that are not tables, and `results/` turns answers into files.

A reader never guesses in silence. It raises `InputError`, or it returns `Remarks` with what it read:

    set aside   a column or a row that was not used, with what it was taken for
    doubt       the text of a warning that something may have been misread
    place       where a message points, such as "row 7, column C (low)"
"""
