"""Two ways to name pairs of people, so that one formula serves a small pool and a whole crowd."""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from bot.scoring.arrays import Floats, Indices, Mask, Sparse

PAIRS_AT_ONCE = 100_000


class Grid(NamedTuple):
    """Each of `people` with each of `others`. Values are a matrix."""

    people: Indices
    others: Indices

    def of_people(self, values: NDArray[Any]) -> NDArray[Any]:
        return values[self.people][:, None]

    def entries(self, matrix: Sparse) -> Floats:
        if not matrix.nnz:
            return np.zeros((len(self.people), len(self.others)))
        if len(self.people) > len(self.others):
            return np.asarray(matrix[:, self.others][self.people].toarray())
        return np.asarray(matrix[self.people][:, self.others].toarray())

    def reversed_entries(self, matrix: Sparse) -> Floats:
        return Grid(self.others, self.people).entries(matrix).T

    def products(self, left: Sparse, right: Sparse) -> Floats:
        """For each pair, the person's row in `left` times the other's row in `right`."""
        return np.asarray((left[self.people] @ right[self.others].T).toarray())

    def distinct(self) -> Mask:
        return np.asarray(self.people[:, None] != self.others)


class Listed(NamedTuple):
    """Each of `people` with the one at the same place in `others`. Values are a list."""

    people: Indices
    others: Indices

    def of_people(self, values: NDArray[Any]) -> NDArray[Any]:
        return values[self.people]

    def entries(self, matrix: Sparse) -> Floats:
        if not matrix.nnz or not len(self.people):
            return np.zeros(len(self.people))
        return np.asarray(matrix[self.people, self.others])

    def reversed_entries(self, matrix: Sparse) -> Floats:
        return Listed(self.others, self.people).entries(matrix)

    def products(self, left: Sparse, right: Sparse) -> Floats:
        products = np.zeros(len(self.people))
        for start in range(0, len(products) if left.nnz else 0, PAIRS_AT_ONCE):
            span = slice(start, start + PAIRS_AT_ONCE)
            products[span] = left[self.people[span]].multiply(right[self.others[span]]).sum(axis=1)
        return products

    def distinct(self) -> Mask:
        return np.asarray(self.people != self.others)


Pairs: TypeAlias = Grid | Listed
