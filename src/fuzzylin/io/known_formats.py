"""The formats that `read` knows, by their extensions. `formats/__init__.py` says how to add one."""

import reprlib
from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from fuzzylin.errors import InputError
from fuzzylin.io.grids.opening import Options, refuse_table_options
from fuzzylin.io.grids.workbook import WORKBOOKS
from fuzzylin.io.tables.systems import delimited_system, header_line
from fuzzylin.system.model import System

Reader = Callable[[str, Options], System]
"""Makes a system from the text of a file."""

_OTHER_WORKBOOKS = (".xls", ".xlsb", ".xlt", ".xltx", ".numbers", ".gsheet", ".fods")
_FOR_OTHER_COMMANDS = {".ode": ("differential equations", "ode"), ".axb": ("a matrix equation", "matrix")}


class FileFormat(NamedTuple):
    """`reader` is None for a workbook, which is no text. It goes straight to `tables.systems`."""

    suffixes: tuple[str, ...]
    reader: Reader | None


def _lazy_reader(module: str, function: str) -> Reader:
    """The reader of a format that is no table. Its module is imported on first use, to start quickly."""

    def read(text: str, options: Options) -> System:
        refuse_table_options(options)
        system: System = getattr(import_module(f"fuzzylin.{module}"), function)(text)
        return system

    return read


_equation_text = _lazy_reader("system.text", "parsed")


def _equations_or_table(text: str, options: Options) -> System:
    header = None if "\\begin{" in text else header_line(text)
    if header is not None:
        try:
            return delimited_system(text, options)
        except InputError:
            # A comment such as "# x, low, peak, high", or a declaration, can look like a header.
            if not {"#", "@"}.intersection(header) or not {"=", "≤", "≥"}.intersection(text):
                raise
    return _equation_text(text, options)


def _json(text: str, options: Options) -> System:
    from fuzzylin.io.formats.json_system import json_system
    from fuzzylin.io.formats.metabolic.cobra_json import cobra_json_system

    refuse_table_options(options)
    return cobra_json_system(text) or json_system(text)


def _matrix_alone(text: str, options: Options) -> System:
    raise InputError("a Matrix Market file holds only A. Give its right-hand sides with --rhs TABLE.")


FORMATS = {
    "equation text": FileFormat((".fls",), _equation_text),
    "equations in LaTeX": FileFormat((".tex",), _lazy_reader("system.text", "parsed_latex")),
    "equation text or a table": FileFormat((".txt", ""), _equations_or_table),
    "a delimited table": FileFormat((".csv", ".tsv"), delimited_system),
    "a stored system, or a model of cobra's": FileFormat((".json",), _json),
    "a polyhedron of cddlib's": FileFormat((".ine",), _lazy_reader("io.formats.cdd", "ine_system")),
    "Matrix Market": FileFormat((".mtx",), _matrix_alone),
    "SBML": FileFormat((".xml", ".sbml"), _lazy_reader("io.formats.metabolic.sbml", "sbml_system")),
    "MPS": FileFormat((".mps",), _lazy_reader("io.formats.programs.mps", "mps_system")),
    "CPLEX LP": FileFormat((".lp",), _lazy_reader("io.formats.programs.lp", "lp_system")),
    "a workbook": FileFormat(WORKBOOKS, None),
}


def reader_for(suffix: str) -> Reader | None:
    """The reader of the text in a file with this extension, or None for a workbook."""
    for suffixes, reader in FORMATS.values():
        if suffix in suffixes:
            return reader
    if suffix in _OTHER_WORKBOOKS:
        raise InputError(f"a {suffix} workbook cannot be read. Open it and save it as .xlsx, .ods or .csv.")
    if suffix in _FOR_OTHER_COMMANDS:
        contents, command = _FOR_OTHER_COMMANDS[suffix]
        raise InputError(
            f"this file holds {contents}, not a system A x = b. Give it to 'fuzzylin {command}'."
        )
    known = ", ".join(own for suffixes, _ in FORMATS.values() for own in suffixes if own)
    raise InputError(f"expected one of the extensions {known}, got {reprlib.repr(suffix)}.")
