"""Sets of seats, each a row of 64-bit words."""

from collections.abc import Callable
from typing import cast

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from planner.kernels.arrays import Words
from planner.kernels.jit import step

_trailing_zeros = cast("Callable[[np.uint64], np.uint64]", trailing_zeros)


@step
def words_for(seats: int) -> int:
    return (seats + 63) >> 6


@step
def lowest_bit(word: np.uint64) -> int:
    return np.int64(_trailing_zeros(word))  # type: ignore[return-value]  # int() stays unsigned


@step
def has_bit(sets: Words, row: int, bit: int) -> bool:
    return bool(sets[row, bit >> 6] & (np.uint64(1) << np.uint64(bit & 63)))


@step
def set_bit(sets: Words, row: int, bit: int) -> None:
    sets[row, bit >> 6] |= np.uint64(1) << np.uint64(bit & 63)


@step
def clear_bit(sets: Words, row: int, bit: int) -> None:
    sets[row, bit >> 6] &= ~(np.uint64(1) << np.uint64(bit & 63))
