"""What a survey finds in one sheet, and the means of walking through a workbook's XML."""

import reprlib
import zipfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import IO
from xml.parsers import expat

from fuzzylin.errors import InputError
from fuzzylin.io.files.access import MAX_FILE_BYTES, check_cells, located
from fuzzylin.syntax.names import shortened

Attributes = dict[str, str]

UNCALCULATED = "a formula with no value: recalculate and save the workbook"


@dataclass
class Survey:
    """One sheet's special cells, by row and column from 0. A merge also has its height and width.

    `faults` are cells with no usable value, and what to call each. `zero_formulas` have the stored result 0
    in a workbook that asks to be recalculated, so they may never have been calculated.
    """

    faults: dict[tuple[int, int], str] = field(default_factory=dict)
    percentages: dict[tuple[int, int], type[float]] = field(default_factory=dict)
    zero_formulas: list[tuple[int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merges: list[tuple[int, int, int, int]] = field(default_factory=list)
    height: int = 0
    width: int = 0

    def reach(self, height: int, width: int) -> None:
        """Note that the sheet extends this far."""
        if height > self.height or width > self.width:
            self.height, self.width = max(height, self.height), max(width, self.width)
            check_cells(self.height * self.width)


def walk(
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
    with opened_part(archive, part) as stream:
        parser.ParseFile(stream)


def opened_part(archive: zipfile.ZipFile, part: str) -> IO[bytes]:
    """One file in the archive, however its writer spelled the name."""
    parts = {own.filename.casefold().replace("\\", "/"): own for own in archive.infolist()}
    check_unpacked(parts[part.casefold()].file_size)
    return archive.open(parts[part.casefold()])


def check_unpacked(size: int) -> None:
    """Refuse more bytes than a file may have."""
    if size > MAX_FILE_BYTES:
        raise InputError(f"expected at most {MAX_FILE_BYTES // 2**20} MB unpacked, got {size // 2**20} MB.")


def named_sheet(sheet: str, names: Sequence[str]) -> str:
    """The name that `--sheet` means. Letter case and outer spaces count only where they must."""
    for name in sorted(names, key=lambda name: name != sheet):
        if name.strip().casefold() == sheet.strip().casefold():
            return name
    raise InputError(f"there is no sheet named {reprlib.repr(sheet)}. Expected one of {quoted_names(names)}.")


def quoted_names(names: Sequence[str]) -> str:
    """The first few names, for a message."""
    return shortened([repr(name) for name in names], 10)


@contextmanager
def within_sheet(name: str, has_others: bool) -> Iterator[None]:
    """Name the sheet in an error about its size, and say how to get past it."""
    with located(f"sheet {name!r}"):
        try:
            yield
        except InputError as error:
            advice = " To read another sheet, name it with --sheet." if has_others else ""
            raise InputError(f"{error}{advice}") from None
