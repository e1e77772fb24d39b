"""Gathering the rows under a header into a table, a block at a time."""

from array import array
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import count, zip_longest

import numpy as np

from connectors.files import limits
from connectors.files.header import Header
from connectors.files.table import Column, Indices, Mask, Origin, Table, quote

BLOCK_ROWS = 500
"""Few enough that a block stays in the processor's cache, and dies before it is collected."""

_TOTALS = {"total", "totals", "grand total"}


class TableBuilder:
    def __init__(self, header: Header, origin: Origin) -> None:
        self._header = header
        self._origin = origin
        self._lines = array("i")
        self._positions = [defaultdict[str, int](count().__next__) for _ in header.headings]
        self._codes = [array("i") for _ in header.headings]
        self._beside: list[int] = []

    def add_rows(self, lines: Sequence[int], rows: Sequence[Sequence[str]]) -> None:
        """Rows of any length. Cells that are missing at the end of one are blank."""
        width, label = len(self._codes), self._origin.label
        self._lines.extend(lines)
        limits.check_count(label, len(self._lines), limits.ROWS, "rows")
        limits.check_count(label, len(self._lines) * width, limits.CELLS, "cells")
        if max(map(len, rows), default=0) > width:
            for line, row in zip(lines, rows, strict=True):
                self._check_overhang(line, row[width:])
            rows = [row[:width] for row in rows]
        columns = list(zip_longest(*rows, fillvalue=""))
        columns += [("",) * len(rows)] * (width - len(columns))
        for codes, positions, cells in zip(self._codes, self._positions, columns, strict=True):
            codes.fromlist(list(map(positions.__getitem__, cells)))

    def finish(self) -> Table:
        self._origin.warn(self._beside, "ignored cells beside the table.")
        parts = zip(self._header.headings, self._positions, self._codes, strict=True)
        columns = [Column(name, list(cells), np.array(at, np.int32)) for name, cells, at in parts]
        lines = np.array(self._lines, np.int32)
        return assemble(self._header, self._origin, lines, columns)

    def _check_overhang(self, line: int, cells: Sequence[str]) -> None:
        extra = next((cell for cell in cells if cell.strip()), None)
        if extra is None:
            return
        if self._origin.separator is None:
            self._beside.append(line)
            return
        raise self._origin.error(
            line,
            f"there are more cells than the header's {len(self._codes)}, starting with "
            f"{quote(extra)}. Put double quotes around a cell that holds "
            f"{self._origin.separator!r}.",
        )


def assemble(header: Header, origin: Origin, lines: Indices, columns: list[Column]) -> Table:
    """From the cells under each heading, as the file has them, to the rows that are data."""
    table = Table(origin, lines, [column.cleaned() for column in columns], header.line)
    if origin.is_sheet:
        _drop_non_data(table)
    return table


def table_of(
    origin: Origin, headings: list[str], lines: Sequence[int], rows: Sequence[Sequence[str]]
) -> Table:
    """For a format that has no table of its own."""
    builder = TableBuilder(Header(0, headings), replace(origin, is_sheet=False))
    builder.add_rows(lines, rows)
    return builder.finish()


def _drop_non_data(table: Table) -> None:
    """Drop empty rows, comments, repeats of the header and a last row of totals."""
    first, *rest = table.columns
    alone = np.ones(len(table), np.bool_)
    repeats = first.where(first.heading.__eq__)
    for column in rest:
        alone &= column.blank()
        if repeats.any():
            repeats &= column.where(column.heading.__eq__)
    unwanted = alone & first.blank()
    repeats &= ~unwanted
    comments = alone & (alone.any() and first.where(lambda cell: cell.startswith(("# ", "```"))))
    kinds: dict[str, Mask] = {"a repeat of the header": repeats, "a comment": comments}
    last = np.flatnonzero(~(unwanted | repeats | comments))[-1:]
    if len(last) and first[last[0]].casefold().rstrip(":") in _TOTALS:
        kinds["a row of totals"] = table.lines == table.lines[last[0]]
    for kind, rows in kinds.items():
        table.origin.skip(table.lines[rows], f"skipped {kind}.")
        unwanted |= rows
    table.drop(unwanted, None)
