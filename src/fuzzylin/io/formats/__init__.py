"""The file formats that are not tables, with a module or a folder for each.

- Ours: `text` (equations), the `json_*` modules (stored systems), `matrix_text` and `ode_text`.
- Other programs': `cdd` (polyhedra), `matrix_market`, `programs/` (MPS and LP), `metabolic/` (SBML, cobra).

To add a format:

1. Write a module here with a function from the file's text to a `System`. For bad input it raises
   `InputError("line 7: expected …, got ….")`, and its caller adds the file's name. Whatever the format can
   say about the solution set must be read or refused, and never skipped.
2. Add a row to `FORMATS` in `io/known_formats.py`. The library and every command then read it, also when
   it is compressed.
3. To write it too, add it to `io/writing.py` for a system, or to `WRITERS` in
   `io/results/answer_formats.py` for an answer.
4. Test it in `tests/io/formats/`: a small file whose system you work out by hand, and a bad file for each
   error, which must name its line.
5. Add its extension to the table at the top of `docs/formats.md`, and to the docstring of `read`.
"""
