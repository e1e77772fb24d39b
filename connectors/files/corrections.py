"""The admin's word on what a column or a table is."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from connectors.errors import BadInput
from connectors.files.layouts import plain
from connectors.files.meanings import KINDS, MEANINGS
from connectors.files.table import quote

_TABLE_MEANINGS = (*(kind for kind in KINDS if kind != "chat"), "ignore")
_SYNONYMS = {"person": "id", "address": "email", "interest": "interests", "friend": "friends"}
_SHOWN = 12


@dataclass(frozen=True)
class Correction:
    heading: str
    """It may end in `*`, or be a place such as `column 3`. Empty for the table as a whole."""
    meaning: str
    """One of `MEANINGS`. For a whole table, one of `KINDS`, or `ignore`."""
    file: str = ""
    """The name of a file, of a sheet, or `FILE/SHEET`. Empty for every table."""

    def __post_init__(self) -> None:
        known = MEANINGS if self.heading else _TABLE_MEANINGS
        if self.meaning not in known:
            raise BadInput(
                f"--column {quote(str(self))}: a {'column' if self.heading else 'table'} cannot "
                f"be {quote(self.meaning)}. Choose from {', '.join(known)}."
            )

    def __str__(self) -> str:
        return f"{self.file}{':' * bool(self.file)}{self.heading}={self.meaning}"

    @classmethod
    def parse(cls, text: str) -> Self:
        """From `HEADING=MEANING`, `FILE:HEADING=MEANING` or `FILE:=KIND`."""
        target, _, meaning = map(str.strip, text.rpartition("="))
        if not target.strip(":"):
            raise BadInput(
                f"--column {quote(text)} is not a correction. "
                'Write it like "Your hobbies=interests", or "form.csv:Phone=ignore".'
            )
        meaning = re.sub(r"[ -]", "_", meaning.casefold())
        file, heading = target.split(":", 1) if ":" in target else ("", target)
        if not heading and meaning not in _TABLE_MEANINGS:
            file, heading = "", target  # A heading that ends in a colon.
        return cls(heading.strip(), _SYNONYMS.get(meaning, meaning), file.strip())

    def is_about(self, table: str) -> bool:
        file, _, sheet = table.partition("/")
        stem = file.partition(".")[0]
        names = table, file, stem, file.rpartition(".")[0], sheet, stem + sheet
        return not self.file or plain(self.file) in {plain(name) for name in names if name}

    def names(self, table: str, heading: str, place: int) -> bool:
        """Whether it is about this column of this table."""
        wanted = [self.heading] if self.heading and self.is_about(table) else []
        if self.file:
            wanted.append(f"{self.file}:{self.heading}")  # The heading may hold a colon itself.
        return any(_fits(each, heading, place) for each in wanted)


class Corrections:
    """All that were given. Where two are about one column, the later holds."""

    def __init__(self, given: Iterable[Correction]) -> None:
        self._all = list(given)
        self._used: set[Correction] = set()
        self._tables: dict[str, list[str]] = {}

    def __bool__(self) -> bool:
        return bool(self._all)

    def kind(self, table: str) -> str | None:
        self._tables.setdefault(table, [])
        found = [each for each in self._all if not each.heading and each.is_about(table)]
        self._used.update(found)
        return found[-1].meaning if found else None

    def knows(self, table: str, heading: str) -> bool:
        """Whether a correction spells this out, which makes its row likely to be the header."""
        spelt = (each for each in self._all if plain(each.heading) or not each.heading)
        return bool(heading) and any(each.names(table, heading, -1) for each in spelt)

    def meanings(self, table: str, headings: list[str]) -> dict[int, str]:
        self._tables[table] = headings
        found = {}
        for each in self._all:
            for place, heading in enumerate(headings):
                if each.names(table, heading, place):
                    found[place] = each.meaning
                    self._used.add(each)
        return found

    def check_used(self) -> None:
        """Raise for a correction that fitted nothing, since it is probably mistyped."""
        for each in self._all:
            if each in self._used:
                continue
            tables = [table for table in self._tables if each.is_about(table)]
            there = [heading for table in tables for heading in self._tables[table] if heading]
            thing = "heading" if there else "table"
            names = list(dict.fromkeys(there or self._tables))
            raise BadInput(
                f"--column {quote(str(each))} fits no {thing}. The {thing}s are "
                f"{', '.join(map(quote, names[:_SHOWN]))}{', …' * (len(names) > _SHOWN)}."
            )


def _fits(wanted: str, heading: str, place: int) -> bool:
    if wanted == heading:
        return True
    if wanted.endswith("*") and plain(heading).startswith(plain(wanted)):
        return True
    return bool(plain(wanted)) and plain(wanted) in (plain(heading), f"column{place + 1}")
