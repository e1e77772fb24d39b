"""Gathering the rows under a header into a table, a block at a time."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import count, zip_longest

import numpy as np

from connectors.files import limits
from connectors.files.header import Header
from connectors.files.layouts import Layout, plain
from connectors.files.table import Column, Indices, Mask, Origin, Table, clean, quote

BLOCK_ROWS = 500
"""Few enough that a block stays in the processor's cache, and dies before it is collected."""

_TOTALS = {"total", "totals", "grandtotal"}


class TableBuilder:
    def __init__(self, header: Header, layout: Layout, origin: Origin) -> None:
        self._header = header
        self._layout = layout
        self._origin = origin
        self._rows = 0
        self._lines: list[Indices] = []
        self._columns = [_ColumnBuilder() for _ in header.headings]
        self._beside: list[int] = []

    def add_rows(self, lines: Sequence[int], rows: Sequence[Sequence[str]]) -> None:
        """Rows of any length. Cells that are missing at the end of one are blank."""
        width = len(self._columns)
        if max(map(len, rows), default=0) > width:
            for line, row in zip(lines, rows, strict=True):
                self._check_overhang(line, row[width:])
            rows = [row[:width] for row in rows]
        columns = list(zip_longest(*rows, fillvalue=""))
        columns += [("",) * len(rows)] * (width - len(columns))
        self.add_columns(np.array(lines, np.int32), columns)

    def add_columns(self, lines: Indices, columns: Sequence[Sequence[str]]) -> None:
        self._rows += len(lines)
        limits.check_count(self._origin.label, self._rows, limits.ROWS, "rows")
        limits.check_count(self._origin.label, self._rows * len(columns), limits.CELLS, "cells")
        self._lines.append(lines)
        for builder, cells in zip(self._columns, columns, strict=True):
            builder.add(cells)

    def finish(self) -> Table:
        header, layout = self._header, self._layout
        columns = [b.finish(name) for b, name in zip(self._columns, header.headings, strict=True)]
        nothing = np.zeros(self._rows, np.int32)
        table = Table(
            self._origin,
            _joined(self._lines),
            {name: Column(name, [""], nothing) for name in layout.optional}
            | {name: columns[place] for name, place in header.positions.items()},
            [c for place, c in enumerate(columns) if place not in header.positions.values()],
        )
        self._origin.warn(np.array(self._beside, np.int32), "ignored cells beside the table.")
        self._drop_furniture(table, columns)
        self._drop_unused_columns(table)
        return table

    def _check_overhang(self, line: int, cells: Sequence[str]) -> None:
        extra = next((cell for cell in cells if cell.strip()), None)
        if extra is None:
            return
        if self._origin.separator is None:
            self._beside.append(line)
            return
        raise self._origin.error(
            line,
            f"there are more cells than the header's {len(self._columns)}, starting with "
            f"{quote(extra)}. Put double quotes around a cell that holds "
            f"{self._origin.separator!r}.",
        )

    def _drop_furniture(self, table: Table, columns: list[Column]) -> None:
        """Empty rows, and what spreadsheets and people put among the data."""
        filled = np.sum([~column.blank() for column in columns], axis=0, dtype=np.int32)
        unwanted = filled == 0
        if unwanted.all():
            table.drop(unwanted, None)
            return
        repeats = np.all([c.where(c.heading.__eq__) for c in columns], axis=0)
        notes = (filled == 1) & columns[0].where(lambda cell: cell.startswith(("# ", "```")))
        kinds: dict[str, Mask] = {"a repeat of the header": repeats, "a comment": notes}
        last = np.flatnonzero(~(unwanted | repeats | notes))[-1:]
        if len(last) and plain(columns[0][last[0]]) in _TOTALS:
            kinds["a row of totals"] = table.lines == table.lines[last[0]]
        for kind, rows in kinds.items():
            self._origin.warn(table.lines[rows], f"skipped {kind}.")
            unwanted |= rows
        table.drop(unwanted, None)

    def _drop_unused_columns(self, table: Table) -> None:
        filled = [column for column in table.others if any(column.values)]
        table.others = [c for c in filled if self._layout.has_attributes and plain(c.heading)]
        ignored = [
            quote(column.heading) if column.heading else "a column with no heading"
            for column in filled
            if not (self._layout.has_attributes and plain(column.heading))
        ]
        if ignored:
            known = ", ".join([*self._layout.required, *self._layout.optional])
            self._origin.warnings.append(
                f"{self._origin.label}: ignored {', '.join(ignored[:10])}. "
                f"The columns of {self._layout.name} are {known}."
            )


class _ColumnBuilder:
    def __init__(self) -> None:
        self._positions: defaultdict[str, int] = defaultdict(count().__next__)
        self._codes: list[Indices] = []

    def add(self, cells: Sequence[str]) -> None:
        codes = map(self._positions.__getitem__, cells)
        self._codes.append(np.fromiter(codes, np.int32, len(cells)))

    def finish(self, heading: str) -> Column:
        values, codes = list(self._positions), _joined(self._codes)
        cleaned = list(map(clean, values))
        if cleaned == values:
            return Column(heading, values, codes)
        merged = Column.of(heading, cleaned)
        return Column(heading, merged.values, merged.codes[codes])


def _joined(blocks: Iterable[Indices]) -> Indices:
    return np.concatenate([np.empty(0, np.int32), *blocks])
