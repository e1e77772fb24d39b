"""Tables in text files, separated by commas, semicolons, tabs or bars."""

import csv
import io
import re
from contextlib import suppress
from dataclasses import replace
from itertools import islice

import numpy as np

from connectors.files import limits
from connectors.files.builder import BLOCK_ROWS, TableBuilder, assemble
from connectors.files.decoding import decode, gunzip
from connectors.files.header import SEARCHED_ROWS, fit, likeliest, read_header
from connectors.files.layouts import Layout
from connectors.files.splitting import split_plain
from connectors.files.table import Origin, Table

_SEPARATORS = ",;\t|"
_SEPARATOR_HINT = re.compile(r'"?sep=([^\w\n" ])"?[,;\t ]*\n', re.IGNORECASE)
_HEAD_CHARACTERS = 200_000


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
    header = read_header(row, first, layout, origin)

    body = text[sum(len(line) + 1 for line in head[:last]) :].rstrip("\n").encode()
    del text
    rows = body.count(b"\n") + 1
    if rows * len(row) <= limits.CELLS and (
        columns := split_plain(body, separator, header.headings)
    ):
        lines = np.arange(last + 1, last + 1 + rows, dtype=np.int32)
        return assemble(header, layout, origin, lines, columns)
    builder = TableBuilder(header, layout, origin)
    _parse(body, last + 1, separator, builder, origin)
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


def _parse(
    body: bytes, first_line: int, separator: str, builder: TableBuilder, origin: Origin
) -> None:
    lines = io.TextIOWrapper(io.BytesIO(body), "utf-8", newline="")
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
