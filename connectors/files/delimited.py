"""Tables in text files, separated by commas, semicolons, tabs or bars."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from connectors.files import limits
from connectors.files.builder import BLOCK_ROWS, TableBuilder
from connectors.files.decoding import decode, gunzip
from connectors.files.header import SEARCHED_ROWS, fit, likeliest, read_header
from connectors.files.layouts import Layout
from connectors.files.table import Origin, Table

_SEPARATORS = ",;\t|"
_SEPARATOR_HINT = re.compile(r'"?sep=([^\w\n" ])"?[,;\t ]*\n', re.IGNORECASE)
_HEAD_CHARACTERS = 200_000
_BLOCK_CHARACTERS = 50_000


def read_delimited(data: bytes, layout: Layout, origin: Origin) -> Table | None:
    """None for a file with nothing in it."""
    text = decode(gunzip(data, origin.label), origin)
    limits.check_count(origin.label, text.count("\n") - 1, limits.ROWS, "rows")
    separators = _SEPARATORS
    if hint := _SEPARATOR_HINT.match(text):
        separators, text = hint[1], text[hint.end() - 1 :]
    if not re.search(r"[^\s,;]", text):
        return None

    head = text[:_HEAD_CHARACTERS].split("\n")[:SEARCHED_ROWS]
    candidates = {separator: _first_header(head, separator, layout) for separator in separators}
    separator = max(candidates, key=lambda other: fit(candidates[other][0], layout))
    row, first, last = candidates[separator]
    origin = replace(origin, separator=separator)
    builder = TableBuilder(read_header(row, first, layout, origin), layout, origin)

    start = sum(len(line) + 1 for line in head[:last])
    line = last + 1
    blocks = _blocks(text, start)
    for block in blocks:
        columns = _split_evenly(block, separator, len(row))
        if columns is None:
            # A quoted cell may run on into the next block, so the csv module takes all the rest.
            _parse(chain([block], blocks), line, separator, builder, origin)
            break
        builder.add_columns(np.arange(line, line + len(columns[0]), dtype=np.int32), columns)
        line += len(columns[0])
    return builder.finish()


def _first_header(head: list[str], separator: str, layout: Layout) -> tuple[list[str], int, int]:
    """The likeliest header under this separator, with its first line and its last."""
    reader = csv.reader((f"{line}\n" for line in head), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    ends = [0]
    with suppress(csv.Error):
        for row in reader:
            rows.append(row)
            ends.append(reader.line_num)
    if not rows:
        return head[:1], 1, 1
    best = likeliest(rows, layout)
    return rows[best], ends[best] + 1, ends[best + 1]


def _blocks(text: str, start: int) -> Iterator[str]:
    """Runs of whole lines, each without its last line end."""
    stop = len(text) - text.endswith("\n")
    while start < stop:
        end = text.find("\n", start + _BLOCK_CHARACTERS, stop)
        end = stop if end < 0 else end
        yield text[start:end]
        start = end + 1


def _split_evenly(block: str, separator: str, width: int) -> list[list[str]] | None:
    """The columns of lines that have no quotes and `width` cells each, without a list a row."""
    if '"' in block or len(block) > csv.field_size_limit():
        return None
    rows = block.count("\n") + 1
    cells = block.replace("\n", f"{separator}\n{separator}").split(separator)
    if len(cells) != rows * (width + 1) - 1 or cells[width :: width + 1].count("\n") != rows - 1:
        return None
    return [cells[place :: width + 1] for place in range(width)]


def _parse(
    blocks: Iterator[str], first_line: int, separator: str, builder: TableBuilder, origin: Origin
) -> None:
    lines = (f"{line}\n" for block in blocks for line in block.split("\n"))
    # Strictly, or a stray quote would swallow the rows after it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    starts = [first_line]
    try:
        while True:
            rows = []
            for row in islice(reader, BLOCK_ROWS):
                rows.append(row)
                starts.append(first_line + reader.line_num)
            if not rows:
                return
            builder.add_rows(starts[:-1], rows)
            del starts[:-1]
    except csv.Error as error:
        cause = (
            f"a cell runs on for more than {csv.field_size_limit():,} characters. "
            "Shorten it, or close its double quote."
            if "limit" in str(error)
            else "a cell starts with a double quote but does not end with one. "
            'Put quotes around the whole cell, and write a quote inside it as "".'
        )
        raise origin.error(starts[-1], cause) from error
