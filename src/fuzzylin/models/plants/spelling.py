"""Finding two names of which one is probably a *slip* for the other: a typing error in one letter.

A misspelt node would pass for the outside and take its stream out of a balance, so it must not go unnoticed.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator

from fuzzylin.syntax.words.characters import plain

_SHORTEST_SLIP = 4  # letters; shorter names are often one letter apart on purpose
_LONGEST_SLIP = 60  # letters; a name makes a key for each of its letters
# What numbers a name: the 2 of "tank 2", the B of "line B" or "lineB", and the IV of "stage IV".
_NUMBERING = re.compile(r"\d+|(?<![^\W_])(?:[^\W\d_]|[IVX]+)(?![^\W_])|(?<=[a-z])[A-Z]$")
_LATIN_LOOK_ALIKES = str.maketrans("аеорсухіο", "aeopcyxio")  # Cyrillic and Greek


def ordinary(name: str) -> str:
    """A name in ordinary letters. Full-width letters, ligatures and subscripts are only typography.

    >>> ordinary("ｓｉｆｔｅｒ"), ordinary("CO₂")
    ('sifter', 'CO2')
    """
    return name if name.isascii() else unicodedata.normalize("NFKC", name)


def usual_spellings(names: Iterable[str]) -> dict[str, str]:
    """One spelling for names that differ only in typography: the ordinary one, or else the first."""
    listed, chosen = list(dict.fromkeys(names)), dict[str, str]()
    for name in sorted(listed, key=lambda name: name != ordinary(name)):
        chosen.setdefault(ordinary(name), name)
    return {name: chosen[ordinary(name)] for name in listed}


def similar_pairs(names: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each name with every earlier one that has the same letters, or that is one slip away from it."""
    earlier: defaultdict[tuple[str, ...], list[str]] = defaultdict(list)
    for name in names:
        keys = _keys(name)
        for other in dict.fromkeys(other for key in keys for other in earlier[key]):
            if has_same_letters(name, other) or _is_one_slip(_letters(name), _letters(other)):
                yield name, other
        for key in keys:
            earlier[key].append(name)


def has_same_letters(one: str, other: str) -> bool:
    """Whether two names differ only in case, accents, spacing or letters that look alike."""
    return _letters(one) == _letters(other)


def _letters(name: str) -> str:
    """A name without case, accents or spaces. A mark between digits stays, since 1-11 is not 11-1."""
    text = unicodedata.normalize("NFKD", plain(name).casefold()).translate(_LATIN_LOOK_ALIKES)
    text = re.sub(r"(?<=\d)[\s_.-]+(?=\d)", "/", text)
    return re.sub(r"[\s_.\-\u0300-\u036f]", "", text)


def _keys(name: str) -> list[tuple[str, ...]]:
    """The name with each letter left out in turn. Two names that are one slip apart share such a key.

    Each key also holds the name's numbering, so "tank 1" and "tank 2", or "line A" and "line B", share none.
    """
    letters, numbering = _letters(name), [mark.casefold() for mark in _NUMBERING.findall(ordinary(name))]
    if not _SHORTEST_SLIP - 1 <= len(letters) <= _LONGEST_SLIP:
        return [(letters,)]
    shorter = (letters[:at] + letters[at + 1 :] for at in range(len(letters) + 1))
    return [(letters,), *((part, "", *numbering) for part in shorter)]


def _is_one_slip(one: str, other: str) -> bool:
    """Whether a letter is dropped or changed, or two neighbours have swapped."""
    one, other = sorted((one, other), key=len)
    at = next((at for at, pair in enumerate(zip(one, other, strict=False)) if pair[0] != pair[1]), len(one))
    if len(one) < len(other):
        return len(other) >= _SHORTEST_SLIP and one[at:] == other[at + 1 :]
    is_swap = one[at : at + 2] == other[at : at + 2][::-1] and one[at + 2 :] == other[at + 2 :]
    return len(one) >= _SHORTEST_SLIP and (is_swap or one[at + 1 :] == other[at + 1 :])
