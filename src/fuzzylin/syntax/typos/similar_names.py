"""Two unknowns that may be one name spelled in two ways, such as `feed` and `fede`.

A misspelt name silently becomes a new unknown, which nothing else constrains. So the caller lists the `lone`
unknowns: those that stand in only one equation, and those that new equations add to a finished system. It
maps each to True in the second case, where a misspelling is likelier than a new unknown.
"""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence

_LOOK_ALIKE_LETTERS = str.maketrans("АВЕКМНОРСТХаеорсухΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEKMHOPCTXaeopcyxABEZHIKMNOPTYXo")
_SEPARATOR = re.compile(r"(?<![0-9])[_ -]|[_ -](?![0-9])")  # but not between digits: x1_1 is not x11
_CHEMICAL_ENDING = re.compile(r"(?:[aeiy][tnd]e|[ao][ls]e?)s?$")
_SHORTEST_WORD = 4  # shorter names are often one letter apart on purpose
_LONGEST_WORD = 40  # longer names are not compared, since each letter makes one more key
_LARGEST_GROUP = 5  # if more names than this differ in one letter, they were chosen so


def similar_names(names: Sequence[str], lone: Mapping[str, bool]) -> Iterator[tuple[str, str]]:
    """Pairs of a doubtful name and another that it may stand for."""
    yield from _spelled_alike(names, lone)
    yield from _one_letter_apart(names, lone)


def _spelled_alike(names: Sequence[str], lone: Mapping[str, bool]) -> Iterator[tuple[str, str]]:
    """Names that look the same, as x₁ and x1 do, or that differ only in case or in separators."""
    by_look: dict[str, str] = {}
    by_letters: dict[str, str] = {}
    for name in names:
        look = name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_LOOK_ALIKE_LETTERS)
        twin = by_look.setdefault(look, name)
        letters = look if look.isalnum() else _SEPARATOR.sub("", look)
        # Single letters such as v and V are often two symbols on purpose, but x and X hardly are.
        ignores_case = len(letters) > 1 or letters in "XYZ"
        other = by_letters.setdefault(letters.casefold() if ignores_case else letters, name)
        if twin != name:
            yield name, twin
        elif other != name and (name in lone or other in lone):
            yield (name, other) if name in lone else (other, name)


def _one_letter_apart(names: Sequence[str], lone: Mapping[str, bool]) -> Iterator[tuple[str, str]]:
    """Each lone name with another that has the same final digits, and whose letters are one slip away."""
    if not lone:
        return
    partners = _near_words({name.rstrip("0123456789") for name in names})
    order = {name: at for at, name in enumerate(names)}
    for name, is_added in lone.items():
        word = name.rstrip("0123456789")
        for partner in sorted(partners.get(word, ())):
            other = partner + name[len(word) :]
            is_first_of_two = other in lone and order[other] > order[name]  # the later one gets the doubt
            if other in order and not is_first_of_two and _is_likely_slip(word, partner, is_added):
                yield name, other
                break


def _near_words(words: set[str]) -> dict[str, set[str]]:
    """For each word, the others that may be one slip away.

    Two such words become equal once at most one letter is deleted from each. So grouping the words by their
    deletions finds all such pairs without comparing every two.
    """
    by_deletion: dict[str, set[str]] = {}
    for word in (word for word in words if len(word) <= _LONGEST_WORD):
        for at in range(len(word) + 1):
            if not word[at : at + 1].isdigit():
                by_deletion.setdefault(word[:at] + word[at + 1 :], set()).add(word)
    partners: dict[str, set[str]] = {}
    for group in (group for group in by_deletion.values() if 1 < len(group) <= _LARGEST_GROUP):
        for word in group:
            partners.setdefault(word, set()).update(group - {word})
    return partners


def _is_likely_slip(word: str, other: str, is_added: bool) -> bool:
    """Whether one letter is dropped, changed or swapped. Each comment shows a pair that is no slip."""
    longer = max(word, other, key=len)
    differences = (at for at, (a, b) in enumerate(zip(word, other, strict=False)) if a != b)
    at = next(differences, len(longer) - 1)  # the first letter that differs
    is_swap = len(word) == len(other) and word[at : at + 2] == other[at : at + 2][::-1]
    is_change = len(word) == len(other) and not is_swap
    if is_change and word[at + 1 :] != other[at + 1 :]:
        return False  # stop and tops
    if "[" in longer[:at]:
        return False  # sales[Jan] and sales[Jun]
    if not (word[at : at + 1] + other[at : at + 1]).isalpha() or not longer[at].islower():
        return False  # NAD and NADH; feedA and feedB
    starts_part = re.search(r"(?:^|[_ .])[^_ .]{1,2}$", longer[: at + 1])
    ends_part = re.match(r"\w?(?:$|[_ .])", longer[at + 1 :])
    if starts_part and ends_part:  # the letter is in a short part of the name, such as a suffix
        is_doubled_key = len(longer) > 1 and longer[0] * len(longer) == longer  # xx for x
        return is_added and is_doubled_key  # flow_a and flow_b
    if is_added:
        return True
    if len(longer) < _SHORTEST_WORD or at == 0:
        return False  # heat and wheat
    if is_change:
        is_chemical = _CHEMICAL_ENDING.search(word) and _CHEMICAL_ENDING.search(other) and at >= len(word) - 4
        return len(word) > _SHORTEST_WORD and at < len(word) - 1 and not is_chemical  # nitrate and nitrite
    return is_swap or at < len(longer) - 1 or len(longer) > _SHORTEST_WORD  # gas and gasp
