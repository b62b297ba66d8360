"""How each name is used throughout a text.

One line cannot show whether `kg` in `a = 100 kg` is a unit or an unknown. The whole text can: a unit always
follows a number, and an unknown also appears by itself. The same goes for the `x10` of `1.5x10-3`, which may
be a power of ten, and for the `FT` of `FT-101`, which may be part of one name.
"""

import re
from collections import Counter
from collections.abc import Container
from functools import cached_property

from fuzzylin.syntax.words.characters import plain
from fuzzylin.syntax.words.latex_input import without_latex
from fuzzylin.syntax.words.tokens import NAME, QUOTED, UNSIGNED

RELATION = re.compile(r"(<=|>=|=<|=>|==|[=≤≥])")
NO_VALUE = ("NA", "na", "ND", "nd", "n.a", "n.d", "TBD", "tbd", "None", "null", "unknown", "missing")
"""The words that people write where they have no reading."""

_NO_NAMES = ("inf", "abs", "gaussian", "triangular", "trapezoidal", "interval", "crisp")
_WORDS = re.compile(rf"{UNSIGNED}|({NAME.pattern})")
# A quoted name (the group), a comment, or the name of an equation with its colon
_NOT_MATHEMATICS = re.compile(rf'({QUOTED})|#.*|^[^:"“#=<>≤≥\n]*:', re.MULTILINE)
_STARTS_WITH_NUMBER = re.compile(r"\s*(?:gaussian)?[\s(\[+-]*[0-9.]")


def names_in(text: str) -> list[str]:
    """The words that would be read as unknowns."""
    return [name for name in _WORDS.findall(text) if name and name not in _NO_NAMES]


def is_one_number(side: str) -> bool:
    """Whether a side starts with a number and is no sum, as `100 ± 5 kg` or `2 x` is."""
    return bool(_STARTS_WITH_NUMBER.match(side)) and " + " not in side and " - " not in side


class Usage:
    """Counts of how each name occurs in `text`. Those that are `known` are unknowns of an existing system."""

    def __init__(self, text: str, known: Container[str] = ()) -> None:
        self._text, self._known = text, known

    def has(self, name: str) -> bool:
        """Whether the name occurs at all."""
        return name in self._known or name in self._counts

    def has_again(self, name: str) -> bool:
        """Whether the name occurs more than once."""
        return name in self._known or self._counts[name] > 1

    def stands_only_as_unit(self, name: str) -> bool:
        """Whether the name only ever follows a number that fills a side, as kg does in a = 100 kg."""
        return name not in self._known and self._counts[name] <= self._trailing[name]

    def only_follows_numbers(self, name: str) -> bool:
        """Whether the name never stands without a number before it."""
        return name not in self._known and self._counts[name] <= self._after_numbers[name]

    def only_hyphenated(self, name: str) -> bool:
        """Whether the name never stands without a hyphen that joins it to something, as in FT-101."""
        return name not in self._known and self._counts[name] <= self._hyphenated[name]

    def only_beside_numbers(self, name: str) -> bool:
        """Whether the name only stands among numbers, across from the unknowns, as j does in x = 3 + 4j."""
        return name not in self._known and self._counts[name] <= self._beside_numbers[name]

    @cached_property
    def _mathematics(self) -> str:
        """The text without comments and without the names of equations. A quoted name becomes a term."""
        text = "\n".join(map(plain, self._text.splitlines()))
        return without_latex(
            _NOT_MATHEMATICS.sub(lambda found: f" + {found[1][1:-1]} " if found[1] else "", text)
        )

    @cached_property
    def _counts(self) -> Counter[str]:
        return Counter(names_in(self._mathematics))

    @cached_property
    def _trailing(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for line in self._mathematics.split("\n"):
            sides = RELATION.split(line)[::2]
            numbers = [side for side in sides if is_one_number(side)]
            if len(numbers) == len(sides) > 1:
                # Some side must hold the unknown. In 2 x = 100 kg that is the first, and in 100 = 2 x it is
                # the second, so nothing there counts.
                numbers = numbers[1:] if names_in(numbers[0]) else []
            counts.update(names_in(" ".join(numbers)))
        return counts

    @cached_property
    def _beside_numbers(self) -> Counter[str]:
        counts: Counter[str] = Counter()
        for line in self._mathematics.split("\n"):
            in_line = set(names_in(line))
            for side in RELATION.split(line)[::2]:
                names = names_in(side)
                has_one_of_several = len(set(names)) == 1 and len(in_line) > 1
                if has_one_of_several and re.search(r"(?<!\w)[0-9]", side):
                    counts.update(names)
        return counts

    @cached_property
    def _after_numbers(self) -> Counter[str]:
        return Counter(re.findall(rf"(?<=[0-9)\]]) ?({NAME.pattern})", self._mathematics))

    @cached_property
    def _hyphenated(self) -> Counter[str]:
        joined = (word for word in re.findall(r"\w+(?:[-.]\w+)*", self._mathematics) if "-" in word)
        return Counter(names_in(" ".join(joined)))
