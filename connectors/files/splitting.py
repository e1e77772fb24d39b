"""The fast way through a large, regular table: only its distinct cells become Python strings."""

import re
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from connectors.files.duplicates import earliest, scramble
from connectors.files.table import Column, Indices

_SIMPLY_QUOTED = re.compile('"[^"]*"|[^"]*')
_WORD = 8
_WIDEST_CELL = 64
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(_WORD + 1)], "<u8")


def without_empty_lines(body: bytes) -> tuple[bytes, Indices]:
    """The other lines, and the position that each of them had."""
    if b"\n\n" not in body and not body.startswith(b"\n"):
        return body, np.arange(body.count(b"\n") + 1, dtype=np.int32)
    ends = np.flatnonzero(np.frombuffer(body + b"\n", np.uint8) == ord("\n"))
    filled = np.flatnonzero(np.diff(ends, prepend=-1) > 1).astype(np.int32)
    return re.sub(b"\n\n+", b"\n", body).strip(b"\n"), filled


def split_plain(body: bytes, separator: str, headings: list[str]) -> list[Column] | None:
    """The columns of UTF-8 lines that have one short cell a heading, or else None.

    Quotes may wrap a cell, as long as they hide no separator, line end or quote.
    """
    width, rows = len(headings), body.count(b"\n") + 1
    if not separator.isascii() or body.count(separator.encode()) != rows * (width - 1):
        return None
    padded = np.frombuffer(b"".join([b"\n", body, b"\n", bytes(_WIDEST_CELL + _WORD)]), np.uint8)
    bounds = np.flatnonzero((padded == ord(separator)) | (padded == ord("\n")))
    if (padded[bounds[::width]] != ord("\n")).any():
        return None
    # The eight bytes from every position on, without a copy.
    windows: NDArray[np.uint64] = np.ndarray(len(padded) - _WORD, "<u8", padded.data, strides=(1,))
    columns = []
    for place, heading in enumerate(headings):
        starts = bounds[place:-1:width] + 1
        column = _column(heading, windows, starts, bounds[place + 1 :: width] - starts)
        if column is None:
            return None
        columns.append(column)
    return columns


def _column(
    heading: str, windows: NDArray[np.uint64], starts: NDArray[np.intp], lengths: NDArray[np.intp]
) -> Column | None:
    widest = max(int(lengths.max()), 1)
    if widest > _WIDEST_CELL:
        return None
    words = [
        windows[starts + offset] & _FIRST_BYTES[np.clip(lengths - offset, 0, _WORD)]
        for offset in range(0, widest, _WORD)
    ]
    first = earliest(reduce(lambda digest, word: scramble(digest) + word, words))
    if len(words) > 1 and any((word != word[first]).any() for word in words):
        return None  # Two cells share a digest.
    is_first = first == np.arange(len(first))
    distinct = np.stack([word[is_first] for word in words], axis=1).astype("<u8")
    cells = distinct.view(f"S{_WORD * len(words)}").ravel().tolist()
    codes = (np.cumsum(is_first, dtype=np.int32) - 1)[first]
    return _unquoted(Column(heading, list(map(bytes.decode, cells)), codes))


def _unquoted(column: Column) -> Column | None:
    if '"' not in "".join(column.values):
        return column
    if not all(map(_SIMPLY_QUOTED.fullmatch, column.values)):
        return None
    return column.mapped(lambda value: value.strip('"'))
