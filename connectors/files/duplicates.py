"""Finding equal rows among millions, without the cost of sorting them."""

import numpy as np
from numpy.typing import NDArray

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def earliest(key: NDArray[np.integer], *others: NDArray[np.int32]) -> NDArray[np.intp]:
    """For each row, the first row that has the same keys. Several keys must each fit 31 bits."""
    for count, other in enumerate(others):
        key = (earliest(key) if count else key.astype(np.int64)) << 32 | other
    first = np.empty(len(key), np.intp)
    rows, digests = np.arange(len(key)), key.astype(np.uint64)
    # The first row in each slot of a hash table settles its equals. The others go another round.
    while len(rows):
        digests = scramble(digests)
        bits = len(rows).bit_length()
        slots = (digests >> np.uint64(64 - bits)).view(np.int64)
        owners = np.full(1 << bits, len(rows), np.int32)
        np.minimum.at(owners, slots, np.arange(len(rows), dtype=np.int32))
        owner = owners[slots]
        first[rows] = rows[owner]
        unsettled = np.flatnonzero(digests[owner] != digests)
        rows, digests = rows[unsettled], digests[unsettled]
    return first


def repeats(*keys: NDArray[np.int32]) -> NDArray[np.bool_]:
    """The rows that have the same keys as an earlier one."""
    return np.not_equal(earliest(*keys), np.arange(len(keys[0])))


def scramble(words: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """One to one, so words that differ still differ afterwards."""
    words = words * _GOLDEN
    words ^= words >> np.uint64(32)
    words *= _GOLDEN
    return words
