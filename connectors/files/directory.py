"""Everyone whom the files name, and the ways in which a table may refer to them."""

from collections import defaultdict
from dataclasses import replace
from itertools import islice

import numpy as np

from connectors.addresses import addresses_in, normal_address
from connectors.files.cells import (
    is_address,
    is_nothing,
    name_before_address,
    split_at_commas,
    split_surely,
)
from connectors.files.ids import check_ids
from connectors.files.names import name_key, shortens
from connectors.files.table import Column, Table, quote
from connectors.text import some

_SAY_WHICH = "Write their whole name, id or address."


class Directory:
    def __init__(self) -> None:
        self.positions: dict[str, int] = {}
        """By id, in the order in which people were met."""
        self.names: dict[str, str] = {}
        self.emails: dict[str, str] = {}
        self.gone: set[str] = set()
        self.aliases: dict[str, str | None] = {}
        """As `Batch.aliases`."""
        self.listed = 0
        """How many people came from a list of members. They are the first in `positions`."""
        self.ticketed: set[str] = set()
        """Those to whom a guest list gave an id."""
        self._known: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)
        """People's ids, by a pair such as `("address", "ana@example.org")` or `("name", "ana")`."""
        self._unindexed: list[tuple[str, str]] = []

    def add(self, person: str, name: str = "", email: str = "") -> None:
        """A person who is known already keeps the name and the address that they have."""
        self.positions.setdefault(person, len(self.positions))
        if name:
            self.names.setdefault(person, name)
            self._unindexed.append((person, name))
        for address in (email, person) if "@" in person else (email,):
            if is_address(address):
                for each in addresses_in(address):
                    self.emails.setdefault(person, each.lower())
                    self._index("address", each.lower(), person)

    def add_alias(self, alias: str, person: str) -> None:
        if alias and alias != person:
            self.aliases[alias] = person if self.aliases.get(alias, person) == person else None
            self._index("alias", alias.casefold(), person)

    def owners(self, address: str) -> list[str]:
        return self._look_up("address", normal_address(address))

    def called(self, name: str) -> list[str]:
        return self._look_up("name", name_key(name))

    def partly_called(self, name: str) -> list[str]:
        """Those whose name this shortens, as `Ana V.` does `Ana Vidal`."""
        first = name_key(name).partition(" ")[0]
        found = self._look_up("first name", first)
        return [person for person in found if shortens(name, self.names.get(person, person))]

    def fits(self, cell: str) -> list[str]:
        """Those whose id, address, name or alias this is."""
        if cell in self.positions:
            return [cell]
        if is_address(cell):
            return self.owners(cell)
        return self.called(cell) or self._look_up("alias", cell.casefold())

    def resolve(self, table: Table, meaning: str, *, admit: bool = True) -> None:
        """Replace each cell of a column that refers to people with the person's id.

        Whoever is unknown is added if `admit` says so. Other rows in doubt are dropped.
        """
        column = check_ids(table, table[meaning])
        strange = [cell for cell in column.values if cell and cell not in self.positions]
        ids: dict[str, str] = {}
        doubts: dict[str, list[str]] = {}
        may_be_known = bool(self.names or self._known) or table.basis != "named"
        guessed = {}
        # Before anyone is added, so that the order of the rows does not count.
        shortened = {
            c: self._shortened(c, table) for c in strange if self.names and not self.fits(c)
        }
        for cell in strange:
            found = self.fits(cell) if may_be_known or "@" in cell else []
            if not found and len(found := shortened.get(cell, [])) == 1:
                guessed[cell] = found[0]
            if len(found) == 1 or (admit and not found):
                ids[cell] = found[0] if found else self._admit(cell, table)
            else:
                doubts[cell] = found
        self.aliases |= {cell: person for cell, person in ids.items() if cell != person}
        self.aliases |= dict.fromkeys(doubts)
        self.drop_doubtful(table, column, doubts)
        self.tell_of_guesses(table, guessed)
        if any(cell != person for cell, person in ids.items()):
            table.put(meaning, table[meaning].mapped(lambda cell: ids.get(cell, cell)))
        self.drop_gone(table, meaning)

    def spread_lists(self, table: Table, meaning: str, *, commas: bool, surely: bool) -> None:
        """Give each person a row of their own, where a cell lists several.

        `Vidal, Ana` is one person, so commas split a cell only if every part is someone known.
        With `commas`, one known part is enough. With `surely` as well, none need be known.
        """
        column = table[meaning]
        marked = (cell for cell in column.values if cell not in self.positions)
        lists = {
            cell: items
            for cell in marked
            if ("," in cell or ";" in cell or "\n" in cell)
            and (items := self._listed_in(cell, commas, surely)) != [cell]
        }
        if not lists:
            return
        self.aliases |= dict.fromkeys(lists)
        by_row = column.spread([lists.get(cell, [cell]) or [""] for cell in column.values])
        table.keep(np.repeat(np.arange(len(table), dtype=np.int32), list(map(len, by_row))))
        spread = Column.of(column.heading, (item for items in by_row for item in items))
        note = "several people in a cell"
        table.put(meaning, replace(column, values=spread.values, codes=spread.codes, note=note))

    def drop_doubtful(self, table: Table, column: Column, doubts: dict[str, list[str]]) -> None:
        """`doubts` gives the people whom each of the column's doubtful cells fits."""
        if not doubts:
            return
        for is_unknown in (True, False):
            cells = [cell for cell, found in doubts.items() if bool(found) != is_unknown]
            if cells and is_unknown:
                cause = f"left out {some(list(map(quote, cells)))}: not on the list of people."
            elif cells:
                either = some([self.described(person) for person in doubts[cells[0]]], " or ")
                more = f" {len(cells) - 1:,} more are like it." * (len(cells) > 1)
                cause = f"left out {quote(cells[0])}, who could be {either}.{more} {_SAY_WHICH}"
            else:
                continue
            rows = column.where(set(cells).__contains__)
            table.origin.skip(table.lines[rows], cause)
        table.drop(column.where(doubts.__contains__), None)

    def drop_gone(self, table: Table, meaning: str) -> None:
        if self.gone:
            rows = table[meaning].where(self.gone.__contains__)
            table.drop(rows, "skipped, because the person is marked as no member.")

    def tell_of_guesses(self, table: Table, guessed: dict[str, str]) -> None:
        if guessed:
            pairs = [f"{quote(cell)} for {self.described(who)}" for cell, who in guessed.items()]
            table.origin.warnings.append(
                f"{table.origin.label}: took {some(pairs)}. If that is wrong, spell out the name."
            )

    def described(self, person: str) -> str:
        name = self.names.get(person, person)
        return quote(name) if name == person else f"{quote(name)} ({person})"

    def _admit(self, cell: str, table: Table) -> str:
        if is_address(cell):
            person = addresses_in(cell)[0]
            self.add(person, name_before_address(cell))
            return person
        self.add(cell, cell if table.basis != "named" and " " in cell else "")
        return cell

    def _shortened(self, cell: str, table: Table) -> list[str]:
        """In the manual's own tables, `ben` is an id, and `Ben` may be a first name."""
        return [] if table.basis == "named" and not cell[0].isupper() else self.partly_called(cell)

    def _listed_in(self, cell: str, commas: bool, surely: bool) -> list[str]:
        if not is_address(cell) and self.fits(cell):
            return [cell]
        items = []
        for part in split_surely(cell):
            names = [part] if self.called(part) else split_at_commas(part)
            known = [bool(self.fits(name) or self.partly_called(name)) for name in names]
            is_list = all(known) or len(addresses_in(part)) > 1
            is_list |= (
                commas
                and not is_address(part)
                and (surely or any(known) or self._may_be_several(names))
            )
            items += names if is_list else [part]
        return [item for item in items if not is_nothing(item)]

    def _may_be_several(self, strangers: list[str]) -> bool:
        """Whether unknown parts may be new people. Among whole names, `Vidal, Ana` is one."""
        has_whole_names = any(" " in person for person in islice(self.positions, 20))
        is_turned = len(strangers) == 2 and " " not in strangers[0] and has_whole_names
        return not (self.listed or is_turned)

    def _look_up(self, way: str, key: str) -> list[str]:
        # Names are indexed only once they are needed, which in most large communities is never.
        for person, name in self._unindexed:
            self._index("name", name_key(name), person)
            self._index("first name", name_key(name).partition(" ")[0], person)
        self._unindexed.clear()
        found = list(self._known.get((way, key), ()))
        return [person for person in found if person not in self.gone] or found

    def _index(self, way: str, key: str, person: str) -> None:
        self._known[way, key][person] = None
