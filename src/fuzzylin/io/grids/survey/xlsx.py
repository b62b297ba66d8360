"""The survey of an `.xlsx` workbook."""

import posixpath
import re
import zipfile

from fuzzylin.io.files.access import MAX_FILE_BYTES, check_cells
from fuzzylin.io.grids.grid import Percentage, PercentSign
from fuzzylin.io.grids.survey.findings import (
    UNCALCULATED,
    Attributes,
    Survey,
    check_unpacked,
    named_sheet,
    opened_part,
    walk,
    within_sheet,
)

_PERCENT_FORMATS = ("9", "10")  # the ids of the built-in formats 0% and 0.00%
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,7})\$?([1-9][0-9]*)")
_FILLED = rb'<c r="(%b[0-9]+)"[^<>/]*><(?:v|f|is)\b'
_DIMENSION = re.compile(rb'<dimension ref="[A-Z0-9]+:([A-Z]+)')
_RESULT = re.compile(rb"</f>\s*<v>(?!0?<)")  # a formula whose stored value is not 0
_SAMPLE_BYTES = 100_000
_TRUE = ("1", "true")


def _elements(archive: zipfile.ZipFile, part: str) -> list[tuple[str, Attributes]]:
    """Every element of a small part, with no prefixes in its names."""
    found: list[tuple[str, Attributes]] = []
    walk(
        archive,
        part,
        lambda tag, given: found.append((tag, {k.rpartition(":")[2]: v for k, v in given.items()})),
    )
    return found


def xlsx_surveys(archive: zipfile.ZipFile, wanted: str | None) -> dict[str, Survey]:
    """The survey of the `wanted` sheet, or of every sheet that is visible, by name."""
    links = _elements(archive, "xl/_rels/workbook.xml.rels")
    targets = {link["Id"]: link["Target"] for tag, link in links if tag == "Relationship"}
    styles = _percent_styles(archive) if "xl/styles.xml" in archive.namelist() else {}
    book = _elements(archive, "xl/workbook.xml")
    parts = {
        sheet["name"]: posixpath.normpath(posixpath.join("/xl", targets[sheet["id"]].removeprefix("xl/")))[1:]
        for tag, sheet in book
        if tag == "sheet"
    }
    if len(set(parts.values())) < len(parts):
        raise ValueError("two sheets in one part")
    visible = [
        sheet["name"] for tag, sheet in book if tag == "sheet" and sheet.get("state", "visible") == "visible"
    ]
    surveys = {name: Survey() for name in (visible if wanted is None else [named_sheet(wanted, [*parts])])}
    for name, survey in surveys.items():
        with within_sheet(name, len(surveys) > 1), opened_part(archive, parts[name]) as stream:
            _find_least_extent(stream.read(), survey)
    unread = {part.casefold() for name, part in parts.items() if name not in surveys}
    others = [own for own in archive.infolist() if own.filename.casefold() in unread]
    check_unpacked(sum(own.file_size for own in archive.infolist()) - sum(own.file_size for own in others))
    has_results = False
    for name, survey in surveys.items():
        with within_sheet(name, len(surveys) > 1):
            check_cells(sum(own.height * own.width for own in surveys.values()))
            has_results |= _XlsxWalk(archive, parts[name], styles, survey).has_results
            check_cells(sum(own.height * own.width for own in surveys.values()))
    # A library that cannot calculate stores 0 for every formula, and asks the next reader to recalculate.
    is_stale = any(tag == "calcPr" and given.get("fullCalcOnLoad") in _TRUE for tag, given in book)
    if is_stale and not has_results and any(survey.zero_formulas for survey in surveys.values()):
        readable = sum(own.file_size for own in others) <= MAX_FILE_BYTES
        has_results = readable and any(_RESULT.search(archive.read(own)) for own in others)
    for survey in surveys.values():
        if is_stale and not has_results:
            survey.faults |= dict.fromkeys(survey.zero_formulas, UNCALCULATED)
        if not is_stale or not has_results:
            survey.zero_formulas.clear()
    return surveys


def _find_least_extent(xml: bytes, survey: Survey) -> None:
    """Find how far a sheet reaches at least, without parsing it, so that a huge one is refused at once."""
    check_cells(xml.count(b"</c>"))
    end = xml.rfind(b"</c>")
    ends = xml[:_SAMPLE_BYTES] + b" " + xml[max(end - _SAMPLE_BYTES, 0) : end]
    references = re.findall(_FILLED % b"[A-Z]+", ends)
    # The stated dimension also counts cells that are only formatted, so it just says where to look.
    if (stated := _DIMENSION.search(ends)) and (widest := re.search(_FILLED % stated[1], xml)):
        references.append(widest[1])
    for reference in references:
        row, column = _position(reference.decode())
        survey.reach(row + 1, column + 1)
    if not references:  # cells need not say where they are
        second = xml.find(b"</row>")
        survey.reach(xml.count(b"</c></row>"), xml.count(b"</c>", 0, max(second, 0)))


def _percent_styles(archive: zipfile.ZipFile) -> dict[str, type[float]]:
    """The cell styles that show a percent sign. After _ or * it only pads, and in quotes it is mere text."""
    formats: dict[str | None, type[float]] = dict.fromkeys(_PERCENT_FORMATS, Percentage)
    used, in_cell_styles = [], False
    for tag, given in _elements(archive, "xl/styles.xml"):
        if tag == "numFmt":
            pieces = re.findall(r'"[^"]*"|\[[^]]*]|[\\_*].|.', given.get("formatCode", ""))
            if "%" in pieces:
                formats[given["numFmtId"]] = Percentage
            elif any("%" in piece and piece[0] in '"\\' for piece in pieces):
                formats[given["numFmtId"]] = PercentSign
        elif tag in ("cellXfs", "cellStyleXfs"):
            in_cell_styles = tag == "cellXfs"
        elif tag == "xf" and in_cell_styles:
            used.append(given.get("numFmtId"))
    return {str(style): formats[number] for style, number in enumerate(used) if number in formats}


def _position(reference: str) -> tuple[int, int]:
    """The row and the column, from 0, of a reference such as B7."""
    match = _REFERENCE.fullmatch(reference)
    if not match:
        raise ValueError("not a cell")
    column = 0
    for letter in match[1].upper():
        column = 26 * column + ord(letter) - ord("A") + 1
    return int(match[2]) - 1, column - 1


class _XlsxWalk:
    """One pass through a sheet's XML. It `has_results` if some formula has a stored value other than 0."""

    def __init__(
        self, archive: zipfile.ZipFile, part: str, percent_styles: dict[str, type[float]], survey: Survey
    ) -> None:
        self.survey, self.has_results = survey, False
        self._percent_styles = percent_styles
        self._row = self._column = -1
        self._cell: Attributes = {}
        self._tag = self._value = ""
        self._has_formula = self._has_content = False
        walk(archive, part, self._start, self._end, self._text)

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
            if given.get("hidden") in _TRUE:
                self.survey.hidden_rows.add(self._row)
        elif tag == "col" and given.get("hidden") in _TRUE:
            self.survey.hidden_columns.append(range(int(given["min"]) - 1, int(given["max"])))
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
            self.survey.faults[place] = UNCALCULATED
        elif self._cell.get("s") in self._percent_styles:
            self.survey.percentages[place] = self._percent_styles[self._cell["s"]]
        if self._has_formula and self._value == "0":
            self.survey.zero_formulas.append(place)
        elif self._has_formula and self._value:
            self.has_results = True
