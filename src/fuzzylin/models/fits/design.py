"""The design matrix of a fit: for each row of data, what multiplies each parameter.

A column that is a category has no size, so it cannot be a slope. A parameter that multiplies one stands for
a parameter for each group: `a*batch` becomes a[1], a[2] and so on, and a row uses that of its own group.
If the model also has the same term without the category, as in `c + a*batch`, the first group is the
baseline and gets no parameter. This is the treatment coding of statistics.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fuzzylin.engines.linalg.rational import product, rounded
from fuzzylin.errors import InputError
from fuzzylin.models.fits.formula import ModelFormula
from fuzzylin.numbers.scalars import Array, filled, finite, in_kind


class DesignColumn(NamedTuple):
    """A column of the design matrix: what multiplies the formula's parameter at the position `term`.

    With a `category`, the column is 0 outside the rows of one `group`.
    """

    name: str
    term: int
    category: str | None = None
    group: int = 0


@dataclass(frozen=True, eq=False)
class Design:
    """The rule that turns rows of data into rows of the design matrix.

    `groups` has the labels of each category, and the data give a category as positions among those labels.
    If there is a `change`, it is the T of `centring`, and the matrix is multiplied by it.
    """

    formula: ModelFormula
    groups: Mapping[str, Sequence[str]]
    columns: Sequence[DesignColumn]
    change: Array | None = None

    @property
    def parameters(self) -> list[str]:
        return [column.name for column in self.columns]

    def rows(self, data: Mapping[str, Array], count: int, exact: bool) -> tuple[Array, Array]:
        """The coefficients, and the terms without a parameter, for `count` rows of unrounded data."""
        if self.change is None:
            return self._as_written(data, count, exact)
        matrix, constants = self._as_written(data, count, True)
        is_defined = finite(matrix).all(axis=1)
        centred = np.full(matrix.shape, np.nan)
        centred[is_defined] = rounded(product(matrix[is_defined], self.change))
        return centred, constants.astype(float)

    def _as_written(self, data: Mapping[str, Array], count: int, exact: bool) -> tuple[Array, Array]:
        ones = filled(count, 1, exact)
        values = {
            name: ones if name in self.groups else in_kind(data[name], exact)
            for name in self.formula.predictors
        }
        terms, constants = self.formula.design(values, ones)
        matrix = terms[:, [column.term for column in self.columns]]
        for place, column in enumerate(self.columns):
            if column.category is not None:
                matrix[data[column.category] != column.group, place] *= 0
        return matrix, constants


def design_for(
    formula: ModelFormula, groups: Mapping[str, Sequence[str]], data: Mapping[str, Array], count: int
) -> Design:
    """The design of a formula for these data, with a parameter for each group of a category."""
    if not groups:
        return Design(formula, {}, [DesignColumn(name, at) for at, name in enumerate(formula.parameters)])
    ones = np.ones(count)
    values = {name: ones if name in groups else data[name].astype(float) for name in formula.predictors}
    terms = formula.design(values, ones)[0]
    categories: dict[int, str] = {}
    for category in groups:
        for term in _terms_multiplied_by(category, formula, values, ones):
            if categories.setdefault(term, category) != category:
                raise InputError(
                    f"expected one category in a term, but {formula.parameters[term]!r} is multiplied by "
                    f"{categories[term]!r} and by {category!r}. Combine them into one column."
                )
    columns = []
    for term, name in enumerate(formula.parameters):
        if term not in categories:
            columns.append(DesignColumn(name, term))
            continue
        # The first group is the baseline if a plain term, or an earlier category's, has the same column.
        others = (other for other in range(terms.shape[1]) if other < term or other not in categories)
        has_baseline = any(np.array_equal(abs(terms[:, other]), abs(terms[:, term])) for other in others)
        labels = list(enumerate(groups[categories[term]]))[1 if has_baseline else 0 :]
        columns += [DesignColumn(f"{name}[{label}]", term, categories[term], at) for at, label in labels]
    return Design(formula, groups, columns)


def _terms_multiplied_by(
    category: str, formula: ModelFormula, values: Mapping[str, Array], ones: Array
) -> list[int]:
    """The parameters whose terms are proportional to a category. No other term may depend on it.

    The model is evaluated with the category set to 0, 1 and 2. The last column is the model's constant.
    """
    at_0, at_1, at_2 = (
        np.column_stack(formula.design({**values, category: size * ones}, ones)) for size in (0, 1, 2)
    )
    is_defined = np.isfinite(at_1)
    is_free = ((at_0 == at_1) & (at_2 == at_1) | ~is_defined).all(axis=0)
    is_factor = ((at_0 == 0) & (at_2 == 2 * at_1) | ~is_defined).all(axis=0) & ~is_free
    if not (is_free[-1] and (is_free | is_factor).all()):
        raise InputError(
            f"{category!r} is a category, so it may only multiply a parameter, as in a*{category}, which "
            "gives a parameter for each group. If it holds amounts, convert the column to numbers."
        )
    return list(np.flatnonzero(is_factor).tolist())
