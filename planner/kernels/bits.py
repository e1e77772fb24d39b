"""Sets of seats, each a row of 64-bit words."""

from collections.abc import Callable

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from planner.kernels.arrays import Words
from planner.kernels.jit import small_step

_trailing_zeros: Callable[[np.uint64], np.uint64] = trailing_zeros


@small_step
def words_for(seats: int) -> int:
    return (seats + 63) >> 6


@small_step
def lowest_bit(word: np.uint64) -> int:
    return np.int64(_trailing_zeros(word))


@small_step
def has_bit(sets: Words, row: int, bit: int) -> bool:
    return sets[row, bit >> 6] & (np.uint64(1) << np.uint64(bit & 63)) != 0


@small_step
def set_bit(sets: Words, row: int, bit: int) -> None:
    sets[row, bit >> 6] |= np.uint64(1) << np.uint64(bit & 63)


@small_step
def clear_bit(sets: Words, row: int, bit: int) -> None:
    sets[row, bit >> 6] &= ~(np.uint64(1) << np.uint64(bit & 63))
