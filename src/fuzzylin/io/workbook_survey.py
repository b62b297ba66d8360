"""What calamine does not tell about a workbook, read from its XML.

Calamine gives an error value, or a formula that was never calculated, as an empty cell, which a table
would take for 0. It gives 5% as 0.05. And it sets aside memory for the whole box around the cells.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from xml.parsers import expat

from fuzzylin.errors import InputError
from fuzzylin.io.files import MAX_FILE_BYTES, check_cells, located

Attributes = dict[str, str]

_UNCALCULATED = "a formula with no value"
_PERCENT_FORMATS = {"9", "10"}
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([1-9][0-9]*)")


@dataclass
class Survey:
    """One sheet's special cells, by row and column from 0. A merge also has its height and width."""

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    percentages: list[tuple[int, int]] = field(default_factory=list)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, height: int, width: int) -> None:
        """Note that the sheet extends this far."""
        if height > self.height or width > self.width:
            self.height, self.width = max(height, self.height), max(width, self.width)
            check_cells(self.height * self.width)


def surveyed(data: bytes) -> dict[str, Survey]:
    """The survey of each sheet, by name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            unpacked = sum(part.file_size for part in archive.infolist())
            if unpacked > MAX_FILE_BYTES:
                raise InputError(
                    f"expected at most {MAX_FILE_BYTES // 2**20} MB unpacked, got {unpacked // 2**20} MB."
                )
            return (
                _OdsWalk(archive).surveys if "content.xml" in archive.namelist() else _xlsx_surveys(archive)
            )
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        expat.ExpatError,
        LookupError,
        ValueError,
        EOFError,
        OSError,
        RuntimeError,
    ):
        got = "a damaged one, or another kind of file" if data else "an empty file"
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            got = "an old .xls file, or one with a password. Save it as a plain .xlsx"
        raise InputError(f"expected an .xlsx or .ods workbook, got {got}.") from None


def _walk(
    archive: zipfile.ZipFile,
    part: str,
    start: Callable[[str, Attributes], None],
    end: Callable[[str], None] | None = None,
    text: Callable[[str], None] | None = None,
) -> None:
    """Stream one part's elements, with their names stripped of prefixes."""

    def refuse_entities(*_: object) -> None:
        raise ValueError("a workbook declares no entities")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse_entities
    parser.StartElementHandler = lambda tag, attributes: start(tag.rpartition(":")[2], attributes)
    if end:
        parser.EndElementHandler = lambda tag: end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = text
    names = {name.casefold().replace("\\", "/"): name for name in archive.namelist()}
    with archive.open(names[part.casefold()]) as stream:
        parser.ParseFile(stream)


def _elements(archive: zipfile.ZipFile, part: str) -> list[tuple[str, Attributes]]:
    found: list[tuple[str, Attributes]] = []
    _walk(
        archive,
        part,
        lambda tag, given: found.append((tag, {k.rpartition(":")[2]: v for k, v in given.items()})),
    )
    return found


def _xlsx_surveys(archive: zipfile.ZipFile) -> dict[str, Survey]:
    links = _elements(archive, "xl/_rels/workbook.xml.rels")
    parts = {link["Id"]: link["Target"] for tag, link in links if tag == "Relationship"}
    styles = _percent_styles(archive) if "xl/styles.xml" in archive.namelist() else set()
    surveys, by_part = {}, {}
    for tag, sheet in _elements(archive, "xl/workbook.xml"):
        if tag == "sheet":
            part = posixpath.normpath(posixpath.join("/xl", parts[sheet["id"]].removeprefix("xl/")))[1:]
            with located(f"sheet {sheet['name']!r}"):
                if part in by_part:
                    raise ValueError("two sheets in one part")
                surveys[sheet["name"]] = by_part[part] = _XlsxWalk(archive, part, styles).survey
            check_cells(sum(survey.height * survey.width for survey in surveys.values()))
    return surveys


def _percent_styles(archive: zipfile.ZipFile) -> set[str]:
    formats, used, in_cell_styles = set(_PERCENT_FORMATS), [], False
    for tag, given in _elements(archive, "xl/styles.xml"):
        if tag == "numFmt" and "%" in re.sub(r'"[^"]*"|\\.', "", given.get("formatCode", "")):
            formats.add(given["numFmtId"])
        elif tag in ("cellXfs", "cellStyleXfs"):
            in_cell_styles = tag == "cellXfs"
        elif tag == "xf" and in_cell_styles:
            used.append(given.get("numFmtId"))
    return {str(style) for style, number in enumerate(used) if number in formats}


def _position(reference: str) -> tuple[int, int]:
    match = _REFERENCE.fullmatch(reference)
    if not match:
        raise ValueError("not a cell")
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


class _XlsxWalk:
    def __init__(self, archive: zipfile.ZipFile, part: str, percent_styles: set[str]) -> None:
        self.survey = Survey()
        self._percent_styles = percent_styles
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._tag = self._value = ""
        self._has_formula = self._has_content = False
        _walk(archive, part, self._start, self._end, self._text)

    def _start(self, tag: str, given: Attributes) -> None:
        self._tag = tag
        if tag == "c":
            self._row, self._column = _position(given["r"]) if "r" in given else (self._row, self._column + 1)
            self._cell, self._value, self._has_formula, self._has_content = given, "", False, False
        elif tag in ("v", "f", "is"):
            self._has_content = True
            self._has_formula |= tag == "f"
        elif tag == "row":
            self._row, self._column = int(given.get("r", self._row + 2)) - 1, -1
        elif tag == "mergeCell":
            corners = given["ref"].split(":")
            (top, left), (bottom, right) = _position(corners[0]), _position(corners[-1])
            self.survey.merges.append((top, left, bottom - top + 1, right - left + 1))

    def _text(self, text: str) -> None:
        if self._tag == "v":
            self._value = (self._value + text.strip())[:20]

    def _end(self, tag: str) -> None:
        if tag != "c" or not self._has_content:
            return
        place, kind = (self._row, self._column), self._cell.get("t")
        self.survey.reach(self._row + 1, self._column + 1)
        if kind == "e":
            self.survey.faults[place] = self._value or "an error value"
        elif self._has_formula and not self._value and kind != "str":
            self.survey.faults[place] = _UNCALCULATED
        elif self._cell.get("s") in self._percent_styles:
            self.survey.percentages.append(place)


class _OdsWalk:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.surveys: dict[str, Survey] = {}
        self._survey = Survey()
        self._rows = range(0)
        self._column = 0
        _walk(archive, "content.xml", self._start)

    def _start(self, tag: str, given: Attributes) -> None:
        if tag == "table":
            check_cells(sum(survey.height * survey.width for survey in self.surveys.values()))
            self._survey = self.surveys[given.get("table:name", "")] = Survey()
            self._rows = range(0)
        elif tag == "table-row":
            count = int(given.get("table:number-rows-repeated", 1))
            self._rows, self._column = range(self._rows.stop, self._rows.stop + count), 0
        elif tag in ("table-cell", "covered-table-cell"):
            columns = range(self._column, self._column + int(given.get("table:number-columns-repeated", 1)))
            self._column = columns.stop
            if any(key.endswith(("value", "value-type", "formula")) for key in given):
                self._note(given, columns)

    def _note(self, given: Attributes, columns: range) -> None:
        survey, kind = self._survey, given.get("office:value-type")
        survey.reach(self._rows.stop, columns.stop)
        places = ((row, column) for row in self._rows for column in columns)
        if given.get("calcext:value-type") == "error":
            survey.faults.update(dict.fromkeys(places, "an error value"))
        elif kind is None and "table:formula" in given:
            survey.faults.update(dict.fromkeys(places, _UNCALCULATED))
        elif kind == "percentage":
            survey.percentages += places
        height, width = (int(given.get(f"table:number-{what}-spanned", 1)) for what in ("rows", "columns"))
        if height * width > 1:
            survey.merges.append((self._rows.start, columns.start, height, width))
