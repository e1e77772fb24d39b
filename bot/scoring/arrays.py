"""Small tools over the arrays that hold a community. A person is a position in them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from bot.scoring.signals import DAY

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]
Sparse: TypeAlias = Any  # a csr_array; SciPy ships no types

_Key = TypeVar("_Key", bound=Hashable)


def sparse(
    rows: ArrayLike, columns: ArrayLike, values: ArrayLike, shape: tuple[int, int]
) -> Sparse:
    """A matrix with these entries. Repeated entries add up."""
    at = np.asarray(rows, np.int32), np.asarray(columns, np.int32)
    return csr_array((np.full(len(at[0]), values, float), at), shape=shape)


def padded(matrix: Sparse, rows: int, columns: int | None = None) -> Sparse:
    """The matrix with empty rows and columns added. It shares the original's memory."""
    starts = np.pad(matrix.indptr, (0, rows - matrix.shape[0]), "edge")
    shape = rows, matrix.shape[1] if columns is None else columns
    return csr_array((matrix.data, matrix.indices, starts), shape=shape)


def pattern(matrix: Sparse) -> Sparse:
    """1 wherever the matrix has an entry, even one that has faded to nothing."""
    return csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr), shape=matrix.shape)


def row(matrix: Sparse, index: int) -> tuple[Indices, Floats]:
    span = slice(matrix.indptr[index], matrix.indptr[index + 1])
    return matrix.indices[span], matrix.data[span]


def mask(indices: Iterable[int], count: int) -> Mask:
    marked = np.zeros(count, bool)
    marked[list(indices)] = True
    return marked


def best(scores: Floats, among: Mask, count: int) -> Indices:
    """The `count` people in `among` who score highest, best first. Ties go by position."""
    indices = np.flatnonzero(among)
    if 0 < count < len(indices):
        indices = indices[scores[indices] >= np.partition(scores[indices], -count)[-count]]
    return indices[np.argsort(-scores[indices], kind="stable")[: max(count, 0)]]


def codes(values: Sequence[_Key], known: dict[_Key, int]) -> Indices:
    """A number for each value. New values are added to `known`."""
    for value in dict.fromkeys(values):
        known.setdefault(value, len(known))
    return np.fromiter(map(known.__getitem__, values), np.intp, len(values))


def ages(times: Floats, newest: float) -> Floats:
    """The days from each time to `newest`. A signal without a time is 0 days old."""
    return np.nan_to_num((newest - times) / DAY).clip(min=0)


def fade(age: Floats, half_life: float | Floats) -> Floats:
    return np.exp2(-age / half_life)


def saturate(amount: Floats, half: float | Floats) -> Floats:
    """From 0 toward 1, passing one half at `half`."""
    return amount / (amount + half)


def logistic(odds: Any) -> Floats:
    """From log odds to a chance."""
    return np.asarray((1 + np.tanh(odds / 2)) / 2)


def either(strengths: Iterable[Floats]) -> Floats:
    """Signs from 0 to 1, added as independent chances are."""
    doubt: Any = 1.0
    for strength in strengths:
        doubt = doubt * (1 - strength)
    return np.asarray(1 - doubt)
