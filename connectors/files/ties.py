"""Who knows whom: from pairs, from a column that lists friends, or from a square."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from connectors.files import cells, wording
from connectors.files.directory import Directory
from connectors.files.people import ticked
from connectors.files.table import Column, Indices, Table


class Ties(NamedTuple):
    table: Table
    """With ids under `from` and `to`."""
    sources: Indices
    """Positions in the directory."""
    targets: Indices


def read_ties(table: Table, directory: Directory) -> Ties | None:
    """The ties in a table of any kind, or None if it has no column for them."""
    if "from" in table:
        return read_pairs(table, directory)
    if "friends" not in table and "knows" not in table:
        return None
    ends = [
        column.mapped(lambda cell: "" if _is_nobody(cell) else cell)
        for column in table.every("friends")
    ]
    ends += (_known(table, column) for column in table.every("knows"))
    # These rows have been read as people, so the account does not count them as left out.
    pairs = Table(replace(table.origin, left_out=[]), table.lines, [])
    pairs.put("from", table["id"])
    pairs.columns += [replace(column, meaning="to") for column in ends]
    weights = [cell for column in table.every("friends", "knows") for cell in column.cells()]
    is_scored = "friends" not in table and any(map(cells.is_number, weights))
    _stack(pairs, [cell if cells.is_number(cell) else "" for cell in weights] if is_scored else [])
    # An answer such as "my wife" must not become a member.
    return read_pairs(pairs, directory, admit="friends" not in table)


def read_pairs(table: Table, directory: Directory, *, admit: bool = True) -> Ties:
    """The ties under `from` and `to`. Rows that do not join two people are dropped."""
    directory.resolve(table, "from")
    if len(table.every("to")) > 1:
        _stack(table, [])
    commas = not admit or not any("," in cell for cell in table["from"].values)
    directory.spread_lists(table, "to", commas=commas, surely=not admit)
    directory.resolve(table, "to", admit=admit)
    table.drop_blank("from", "to")
    sources, targets = (table[end].look_up(directory.positions) for end in ("from", "to"))
    apart = sources != targets
    is_diagonal = admit and not table.kind
    table.drop(~apart, None if is_diagonal else "skipped, because both ends are the same person.")
    return Ties(table, sources[apart], targets[apart])


def _is_nobody(cell: str) -> bool:
    return cells.is_nothing(cell) or bool(wording.NOBODY.match(wording.words(cell)))


def _known(table: Table, column: Column) -> Column:
    """The heading's person in each row that is ticked. A number below zero is a score too."""
    dislikes = column.where(lambda cell: cells.is_number(cell) and cell[0] == "-")
    rows = ticked(table, column) | dislikes
    return Column(column.heading, ["", column.heading], rows.astype(np.int32))


def _stack(table: Table, weights: list[str]) -> None:
    """Turn `Friend 1`, `Friend 2` and so on into one column, with a row for each filled cell."""
    ends = table.every("to")
    stacked = Column.of(ends[0].heading, (cell for column in ends for cell in column.cells()))
    table.columns = [column for column in table.columns if column.meaning != "to"]
    table.keep(np.tile(np.arange(len(table), dtype=np.int32), len(ends)))
    table.put("to", stacked)
    if weights:
        table.put("weight", Column.of("the score", weights))
    order = np.argsort(table.lines, kind="stable").astype(np.int32)
    table.keep(order[~stacked.blank()[order]])
