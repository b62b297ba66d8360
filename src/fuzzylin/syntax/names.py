"""Checking the names of unknowns and equations, looking them up, and making default ones."""

import difflib
import reprlib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

import numpy as np

from fuzzylin.errors import InputError
from fuzzylin.numbers.scalars import Array


def checked_names(names: object, count: int, what: str) -> tuple[str, ...]:
    """The names as a tuple, if they are `count` different ones. `what` starts an error message."""
    if isinstance(names, str | set) or not isinstance(names, Iterable):
        raise InputError(f"{what}: expected a list of {count} names, got {reprlib.repr(names)}.")
    texts = tuple(map(str, names))
    if len(texts) != count:
        raise InputError(f"{what}: expected {count} names, got {len(texts)}.")
    if len(set(texts)) != count:
        repeated = Counter(texts).most_common(1)[0][0]
        raise InputError(f"{what}: the name {repeated!r} is used more than once. Expected different names.")
    return texts


def position(key: object, places: Mapping[str, int], what: str) -> int:
    """The position of a name or an index. An unknown name gets the nearest known one suggested."""
    count = len(places)
    if isinstance(key, int | np.integer) and not isinstance(key, bool):
        if not -count <= key < count:
            raise InputError(f"There is no {what} with index {key}. Expected 0 to {count - 1}.")
        return int(key) % count
    if not isinstance(key, str):
        raise InputError(f"{what}: expected a name or an index, got {reprlib.repr(key)}.")
    if key in places:
        return places[key]
    folded = {name.casefold(): name for name in places}
    bare = key.casefold().removeprefix("r_")  # as SBML writes the id of a reaction
    nearest = [bare] if bare in folded else difflib.get_close_matches(key.casefold()[:200], folded, 1, 0.4)
    listed = shortened(list(places), 8)
    hint = f"Did you mean {folded[nearest[0]]!r}?" if nearest else f"Expected one of {listed}."
    raise InputError(f"There is no {what} named {reprlib.repr(key)}. {hint}")


def shortened(names: Sequence[str], most: int, separator: str = ", ") -> str:
    """The first few names, for a message.

    >>> shortened(["a", "b", "c"], 2), shortened(["a", "b"], 2)
    ('a, b, …', 'a, b')
    """
    return separator.join([*names[:most], "…"] if len(names) > most else names)


def positions(keys: object, places: Mapping[str, int], what: str) -> Array:
    """The positions of one name or index, or of several."""
    listed = keys if isinstance(keys, Iterable) and not isinstance(keys, str) else [keys]
    return np.array([position(key, places, what) for key in listed], dtype=int)


def with_default_names(names: Sequence[str | None]) -> list[str]:
    """A name for every equation. The third gets eq3 if it has none, or the next such name that is free."""
    taken = set(names)
    completed = []
    number = 0
    for row, name in enumerate(names):
        if name is None:
            number = max(number, row) + 1
            while f"eq{number}" in taken:
                number += 1
        completed.append(f"eq{number}" if name is None else name)
    return completed


def unused_names(stem: str, count: int, taken: Iterable[str]) -> list[str]:
    """The first `count` of stem1, stem2, … that are not `taken`."""
    known = set(taken)
    numbered = (f"{stem}{number}" for number in range(1, count + len(known) + 1))
    return [name for name in numbered if name not in known][:count]
