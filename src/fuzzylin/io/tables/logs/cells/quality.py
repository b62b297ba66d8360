"""The quality flags of a historian. A reading whose quality is not good is a gap.

Flags come as words, or as the status codes of OPC, the standard by which control systems exchange data.
Classic OPC writes 192 to 219 for good and 0 for bad, while OPC UA and the PI historian write 0 for good. So
what a number means is decided once, from the first rows of the log.
"""

import re
import unicodedata
from collections.abc import Iterable

from fuzzylin.errors import InputError

_GOOD = re.compile(
    r"(?:good|gut|bon(?:ne)?|buen[ao])(?:[ _:,.(-].*|(?-i:[A-Z])\w*)?|ok(?:ay)?|g|valid|normal", re.I
)
_CLASSIC_GOOD = range(192, 220)
_YES, _NO = {"true", "yes", "y"}, {"false", "no", "n"}

_QUALITY = """
    quality qual q qualityflag qualitycode opcquality dataquality status statuscode flag qc qualität qualité
    calidad
"""
QUALITY_WORDS = _QUALITY.split()
GOOD_IF_TRUE = ("good", "isgood", "valid", "isvalid")
BAD_IF_TRUE = ("bad", "isbad", "questionable", "isquestionable")


class Quality:
    """Tells which flags of one column are good.

    `word` is the column's header in lower case, and `flags` are the different ones in its first rows.
    """

    def __init__(self, word: str, flags: Iterable[str]) -> None:
        texts = {flag.casefold() for flag in flags}
        codes = {code for code in map(_code, texts) if code is not None}
        self._good_texts: set[str] = set()
        self._good_codes: range | set[int] = _CLASSIC_GOOD
        if word in GOOD_IF_TRUE or (word not in BAD_IF_TRUE and texts & (_YES | _NO) and word != "flag"):
            self._good_texts, self._good_codes = set(_YES), {1}
        elif word in BAD_IF_TRUE or texts & (_YES | _NO):
            self._good_texts, self._good_codes = set(_NO), {0}
        elif codes and not codes & {*_CLASSIC_GOOD} and not any(map(_GOOD.fullmatch, texts)):
            self._good_codes = {_good_code(codes)}
        if not any(map(self.is_good, texts)):
            self._good_texts.add("")  # Where only faults are flagged, an empty flag is good.

    def is_good(self, flag: str) -> bool:
        flag = unicodedata.normalize("NFKC", flag).strip()
        is_code = (code := _code(flag)) is not None
        return (
            code in self._good_codes
            if is_code
            else bool(_GOOD.fullmatch(flag)) or flag.casefold() in self._good_texts
        )


def _code(flag: str) -> int | None:
    if re.fullmatch(r"0[xX][0-9a-fA-F]{1,8}", flag):
        return int(flag, 16)
    return int(flag.removesuffix(".0")) if re.fullmatch(r"-?[0-9]{1,12}(?:\.0)?", flag) else None


def _good_code(codes: set[int]) -> int:
    """The code for good among codes that are not those of classic OPC."""
    if max(codes) == 100:  # The quality is a percentage.
        return 100
    if all(not code or code < 0 or code >= 2**30 for code in codes):  # OPC UA flags faults in its top bits.
        return 0
    if codes == {1}:
        return 1
    raise InputError(
        f"expected the quality as words or as OPC codes, got {', '.join(map(str, sorted(codes)[:6]))}, which "
        "does not tell which readings are good. Write Good and Bad, or head the column good if 1 is good, "
        "or bad if 1 is bad."
    )
