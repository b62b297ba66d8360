"""Users' names as Matplotlib text: never taken for a formula, and in a font that has their letters.

Matplotlib's own font has no Chinese or Japanese. An SVG picture keeps its text as text, so its viewer finds
the font. For any other picture an installed font is looked for, and a letter that none has is shown by its
code, with a warning.
"""

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import cache

from matplotlib import font_manager, rc_context, rcParams
from matplotlib.figure import Figure
from matplotlib.text import Text

from fuzzylin.syntax.output.display import printable
from fuzzylin.syntax.remarks import warn
from fuzzylin.views.prose.markup import shortened

_LONGEST = 36
_PREFERRED_FONTS = (
    "Noto Sans CJK SC",
    "Noto Sans",
    "Source Han Sans",
    "PingFang",
    "Microsoft YaHei",
    "Yu Gothic",
)
_NO_FONT = (
    "the picture shows some letters by their codes, as in [U+6D41], because no installed font has them. "
    "Write it as .svg, or install a font such as Noto Sans CJK."
)
_is_left_to_viewer = ContextVar("is_left_to_viewer", default=False)


def short_name(name: str) -> str:
    """A name that fits on an axis or in a key."""
    return shortened(printable(name), _LONGEST)


@contextmanager
def text_kept_as_text() -> Iterator[None]:
    """Within this, an SVG picture holds its letters and not their outlines, so it needs no font here."""
    token = _is_left_to_viewer.set(True)
    try:
        with rc_context({"svg.fonttype": "none"}), warnings.catch_warnings():
            warnings.filterwarnings(
                "ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not support"
            )
            yield
    finally:
        _is_left_to_viewer.reset(token)


def write(text: Text, content: str, **style: object) -> None:
    """Put `content` into a text as it stands, and add a font for each letter that the usual one lacks."""
    families = list(rcParams["font.family"])
    usual = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=families)))
    lacking = [
        letter
        for letter in dict.fromkeys(content)
        if letter != "\n" and not usual.get_char_index(ord(letter))
    ]
    for letter in lacking:
        if family := _family_with(letter):
            if family not in families:
                families.append(family)
        elif not _is_left_to_viewer.get():
            content = content.replace(letter, f"[U+{ord(letter):04X}]")
            warn([_NO_FONT])
    text.set(text=content, parse_math=False, usetex=False, fontfamily=families, **style)


def pdf_font_type(figure: Figure) -> int:
    """How a PDF embeds its fonts: as Type 42 (TrueType), which journals ask for, or else as Type 3.

    Type 3 is needed if `write` added a font that is not TrueType.
    """
    added = {family for text in figure.findobj(Text) for family in text.get_fontfamily()}
    added -= set(rcParams["font.family"])
    files = [entry.fname for entry in font_manager.fontManager.ttflist if entry.name in added]
    return 42 if all(file.lower().endswith(".ttf") for file in files) else 3


@cache
def _family_with(letter: str) -> str | None:
    for entry in _upright_fonts():
        with suppress(OSError, RuntimeError):
            if font_manager.get_font(entry.fname).get_char_index(ord(letter)):
                return entry.name
    return None


@cache
def _upright_fonts() -> list[font_manager.FontEntry]:
    """The installed fonts, with the well-known ones first. The Last Resort font has only boxes."""
    manager = font_manager.fontManager
    # Matplotlib lists the fonts once and keeps the list, so it does not know of any installed since.
    for path in set(font_manager.findSystemFonts()) - {entry.fname for entry in manager.ttflist}:
        with suppress(OSError, RuntimeError, ValueError):
            manager.addfont(path)

    def preference(entry: font_manager.FontEntry) -> tuple[int, bool, str, str]:
        ranks = (at for at, name in enumerate(_PREFERRED_FONTS) if entry.name.startswith(name))
        is_special = re.search("Serif|Mono", entry.name) is not None
        return next(ranks, len(_PREFERRED_FONTS)), is_special, entry.name, entry.fname

    regular = (
        entry for entry in manager.ttflist if entry.style == "normal" and entry.weight in (400, "normal")
    )
    return sorted((entry for entry in regular if "Last Resort" not in entry.name), key=preference)
