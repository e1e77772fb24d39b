"""A table once it is read, whatever kind of file held it."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from connectors.account import Basis, LeftOut
from connectors.errors import BadInput
from connectors.text import one_line

T = TypeVar("T")
Indices = NDArray[np.int32]
Mask = NDArray[np.bool_]

_SHOWN_LINES = 3
_KEPT_LINES = 100
_SHOWN_CHARACTERS = 60
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u00ad"))


@dataclass(frozen=True)
class Column:
    """Each distinct cell once, and for each row the position of its cell.

    Ids, scores and dates repeat, so this is small, and each is cleaned and parsed only once.
    """

    heading: str
    values: list[str]
    codes: Indices
    meaning: str = ""
    """Empty until the table has been recognised."""
    basis: Basis = "named"
    note: str = ""

    @classmethod
    def of(cls, heading: str, cells: Iterable[str]) -> Self:
        positions: dict[str, int] = {}
        codes = [positions.setdefault(cell, len(positions)) for cell in cells]
        return cls(heading, list(positions), np.array(codes, np.int32))

    def __getitem__(self, row: int) -> str:
        return self.values[int(self.codes[row])]

    def cells(self) -> list[str]:
        return self.spread(self.values)

    def spread(self, results: Sequence[T]) -> list[T]:
        """Turn one result for each distinct value into one for each row."""
        return list(map(results.__getitem__, self.codes.tolist()))

    def look_up(self, positions: Mapping[str, int]) -> Indices:
        """The position of each row's cell, or -1 where it has none."""
        return np.array([positions.get(value, -1) for value in self.values], np.int32)[self.codes]

    def where(self, holds: Callable[[str], object]) -> Mask:
        return np.fromiter(map(holds, self.values), np.bool_, len(self.values))[self.codes]

    def blank(self) -> Mask:
        return ~self.where(bool)

    def first_row(self, value: str) -> int:
        return int(np.argmax(self.codes == self.values.index(value)))

    def cleaned(self) -> "Column":
        if _is_clean(f"x {' '.join(filter(None, self.values))} x"):
            return self
        return self.mapped(clean)

    def mapped(self, change: Callable[[str], str]) -> "Column":
        merged = Column.of(self.heading, map(change, self.values))
        return replace(self, values=merged.values, codes=merged.codes[self.codes])

    def select(self, rows: Mask | Indices) -> "Column":
        codes = self.codes[rows]
        used = np.zeros(len(self.values), np.bool_)
        used[codes] = True
        values = [value for value, is_used in zip(self.values, used, strict=True) if is_used]
        return replace(self, values=values, codes=(np.cumsum(used, dtype=np.int32) - 1)[codes])


@dataclass(frozen=True)
class Origin:
    """Where a table came from, for messages about it and for the habits of its format."""

    label: str
    warnings: list[str]
    unit: str = "line"
    separator: str | None = None
    """None where the format stores numbers itself, always with a decimal point."""
    is_sheet: bool = True
    """False where every row is data: there are no empty rows, comments or totals to skip."""
    name: str = ""
    """The file's name, with `/` and the sheet's if it has one."""
    left_out: list[LeftOut] = field(default_factory=list)
    attachments: Sequence[str] = ()
    """For a chat, the text that names each contact card that was sent to it."""

    def error(self, line: int, cause: str) -> BadInput:
        return BadInput(f"{self.label}, {self.unit} {line}: {cause}")

    def warn(self, lines: Indices | list[int], cause: str) -> None:
        if len(lines) == 0:
            return
        shown = ", ".join(map(str, lines[:_SHOWN_LINES]))
        if len(lines) > _SHOWN_LINES:
            shown += f" and {len(lines) - _SHOWN_LINES:,} more"
        self.warnings.append(f"{self.label}, {self.unit}{'s' * (len(lines) > 1)} {shown}: {cause}")

    def skip(self, lines: Indices | list[int], cause: str) -> None:
        """Warn of rows that are left out, and put them into the account."""
        self.warn(lines, cause)
        self.skip_quietly(lines, cause)

    def skip_quietly(self, lines: Indices | list[int], cause: str) -> None:
        if len(lines):
            self.left_out.append(LeftOut(len(lines), list(map(int, lines[:_KEPT_LINES])), cause))


@dataclass(eq=False)
class Table:
    origin: Origin
    lines: Indices
    """Where each row starts in the file."""
    columns: list[Column]
    header_line: int = 0
    """0 where the file has no header."""
    kind: str = ""
    """Empty until it has been recognised."""
    basis: Basis = "guessed"
    """`named` if it has a name and the columns that the manual gives for its kind."""

    def __len__(self) -> int:
        return len(self.lines)

    def __contains__(self, meaning: str) -> bool:
        return bool(self.every(meaning))

    def __getitem__(self, meaning: str) -> Column:
        """The first column with this meaning. One that the file lacks is all blank."""
        found = self.every(meaning)
        return found[0] if found else Column(meaning, [""], np.zeros(len(self), np.int32), meaning)

    def every(self, *meanings: str) -> list[Column]:
        return [column for column in self.columns if column.meaning in meanings]

    def put(self, meaning: str, column: Column) -> None:
        """Add what was worked out from the file's columns, or replace one of them with it."""
        column = replace(column, meaning=meaning)
        places = [place for place, old in enumerate(self.columns) if old.meaning == meaning]
        if places:
            self.columns[places[0]] = column
        else:
            self.columns.append(column)

    def note(self, column: Column, note: str) -> None:
        """Record a guess about a column's cells."""
        self.columns = [
            replace(c, note=note) if c.codes is column.codes else c for c in self.columns
        ]

    def error(self, row: int, cause: str) -> BadInput:
        return self.origin.error(int(self.lines[row]), cause)

    def bad_value(self, column: Column, value: str, cause: str) -> BadInput:
        """Blame the first row that holds `value`. The cause goes on from the value."""
        return self.error(column.first_row(value), f"{column.heading} {quote(value)} {cause}")

    def refuse(self, column: Column, rows: Mask, cause: str) -> None:
        """Raise for the first of these rows, if there is one."""
        if rows.any():
            row = int(np.argmax(rows))
            raise self.error(row, f"{column.heading} {quote(column[row])} {cause}")

    def drop(self, rows: Mask, warning: str | None) -> None:
        if not rows.any():
            return
        if warning:
            self.origin.skip(self.lines[rows], warning)
        self.keep(~rows)

    def drop_blank(self, *meanings: str) -> None:
        for meaning in meanings:
            self.drop(self[meaning].blank(), f"skipped, because {self[meaning].heading} is blank.")

    def keep(self, rows: Mask | Indices) -> None:
        """Positions may come in any order, and more than once."""
        self.lines = self.lines[rows]
        self.columns = [column.select(rows) for column in self.columns]


def clean(cell: str) -> str:
    """As it looks on the screen: trimmed, singly spaced, composed, with nothing invisible."""
    if _is_clean(cell):
        return cell.strip()
    lines = map(one_line, cell.translate(_INVISIBLE).splitlines())
    return unicodedata.normalize("NFC", "\n".join(filter(None, lines)))


def _is_clean(text: str) -> bool:
    return text.isascii() and text.isprintable() and "  " not in text


def quote(value: str) -> str:
    value = one_line(value)
    return f'"{value[:_SHOWN_CHARACTERS]}{"…" * (len(value) > _SHOWN_CHARACTERS)}"'
