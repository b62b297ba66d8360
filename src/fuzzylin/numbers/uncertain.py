"""Values of the `uncertainties` package, such as `ufloat(10, 1)`, as Gaussian readings.

They are recognised by their attributes, so that package is never imported.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from fuzzylin.numbers.base import FuzzyNumber
from fuzzylin.numbers.kinds import crisp, gaussian


def is_uncertain(value: object) -> bool:
    """Whether this is a nominal value with a standard deviation."""
    return hasattr(type(value), "nominal_value") and hasattr(type(value), "std_dev")


def from_uncertain(value: Any) -> FuzzyNumber:
    """The Gaussian with this mean and deviation. With a deviation of 0 it is crisp."""
    return crisp(value.nominal_value) if value.std_dev == 0 else gaussian(value.nominal_value, value.std_dev)


def correlation_doubts(values: Iterable[Any], place: Callable[[int], str]) -> Iterator[str]:
    """A warning about the first two values that share a source of error: their correlation is lost."""
    first_rows: dict[int, int] = {}
    for row, value in enumerate(values):
        sources = value.error_components() if is_uncertain(value) else {}
        for source in (source for source, share in sources.items() if share):
            if (first := first_rows.setdefault(id(source), row)) != row:
                yield (
                    f"{place(row)}: this value is correlated with that of row {first + 1}, but is read as a "
                    "separate Gaussian. To keep the link, make their common source an unknown with a reading."
                )
                return
