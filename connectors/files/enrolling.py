"""Whom each row is about, in a table that gives a person's id, address or name."""

from collections import Counter
from itertools import count

from connectors.addresses import addresses_in, normal_address
from connectors.files.cells import is_address, is_nothing
from connectors.files.directory import Directory
from connectors.files.entries import Entry, Who, group_rows, is_form
from connectors.files.ids import check_ids
from connectors.files.meanings import LISTS, WHO
from connectors.files.names import may_be_one, read_names
from connectors.files.table import Column, Table, quote
from connectors.text import some


def enrol(table: Table, directory: Directory, *, admit: bool = True) -> None:
    """Give the table an `id` column with each row's person, and add those who are new."""
    if table.basis == "named" and "id" in table and table.kind == "people":
        table.drop_blank("id")
    keys, addresses = _keys_and_addresses(table)
    names = read_names(table)
    if (nobody := keys.blank() & addresses.blank() & names.blank()).any():
        table.drop(nobody, f"skipped, because {table.every(*WHO)[0].heading} is blank.")
        keys, addresses, names = (column.select(~nobody) for column in (keys, addresses, names))
    check_ids(table, keys)
    is_plain = len(keys.values) == len(table) and all(keys.values) and not is_form(table)
    if is_plain and not directory.positions and "@" not in "".join(keys.values):
        # The first table, with an id for each row, leaves nothing to match.
        directory.positions.update(zip(keys.cells(), count()))
        if any(names.values) or any(addresses.values):
            for row in zip(keys.cells(), names.cells(), addresses.cells(), strict=True):
                directory.add(*row)
        directory.ticketed.update(() if table.kind in LISTS else keys.values)
        table.put("id", keys)
    else:
        _Enrolment(table, directory, admit).run(keys, addresses, names)
    for column in table.every("alias"):
        for person, alias in zip(table["id"].cells(), column.cells(), strict=True):
            directory.add_alias(alias, person)


def _keys_and_addresses(table: Table) -> tuple[Column, Column]:
    keys, columns = table["id"], table.every("email")
    if columns and not any(map(is_address, columns[0].values)) and "id" not in table:
        # The manual lets a column of this name hold any id.
        keys = columns.pop(0).mapped(lambda cell: "" if is_nothing(cell) else cell)
    for column in columns[:1]:
        odd = column.where(lambda cell: not (is_nothing(cell) or addresses_in(cell)))
        if odd.any():
            cause = f"{column.heading} {quote(column[int(odd.argmax())])} is no address."
            table.origin.warn(table.lines[odd], f"{cause} Mend it, if they are to get mail.")
            if "id" not in table and table.basis == "named":
                keys = _odd_as_ids(column)
    joined = (
        "; ".join(address for cell in row for address in addresses_in(cell))
        for row in zip(*(column.cells() for column in columns), strict=True)
    )
    return keys, Column.of("email", joined) if columns else keys.mapped(lambda _: "")


def _odd_as_ids(column: Column) -> Column:
    """Take a mistyped address as an id, but not a text that repeats, such as `no email`."""
    once = {
        cell for cell, n in Counter(column.cells()).items() if n == 1 and not addresses_in(cell)
    }
    return column.mapped(lambda cell: cell if cell in once and not is_nothing(cell) else "")


class _Enrolment:
    """Matches a table's entries with the people who are known, the surest matches first."""

    def __init__(self, table: Table, directory: Directory, admit: bool) -> None:
        self._table, self._directory, self._admit = table, directory, admit
        self._taken: set[str] = set()
        self._doubts: dict[Who, list[str]] = {}
        self._guessed: dict[str, str] = {}

    def run(self, keys: Column, addresses: Column, names: Column) -> None:
        table, directory = self._table, self._directory
        rows = list(map(Who, keys.cells(), addresses.cells(), names.cells()))
        entries = group_rows(table, rows, strict=self._admit and table.kind == "people")
        for match in self._surely, self._likely:
            for entry in entries:
                if not entry.person and (person := match(entry)):
                    entry.person = person
                    self._taken.add(person)
        # A row with only a name may be about someone whose address another row gives.
        for entry in sorted(entries, key=lambda entry: not (entry.key or entry.address)):
            entry.person = entry.person or self._by_name_alone(entry) or self._new(entry)
            self._record(entry)
        people = {cells: entry.person for entry in entries for cells in entry.rows}
        for cells, address in zip(rows, table["email"].cells(), strict=True):
            if people[cells] and "id" not in table and not is_nothing(address):
                directory.add_alias(address, people[cells])
        table.put("id", Column.of(keys.heading, map(people.__getitem__, rows)))
        doubts = {_shown(cells): found for cells, found in self._doubts.items()}
        shown = Column.of("", (_shown(cells) if cells in self._doubts else "" for cells in rows))
        directory.drop_doubtful(table, shown, doubts)
        directory.tell_of_guesses(table, self._guessed)
        check_ids(table, table["id"])
        self._tell_of_namesakes(entries)

    def _surely(self, entry: Entry) -> str:
        """The person with this id or address, if the names agree. Empty if there is none."""
        directory = self._directory
        if entry.key in directory.positions:
            name = directory.names.get(entry.key, "")
            if self._table.basis == "named" or may_be_one(name, entry.name):
                return entry.key
        found = [directory.aliases.get(entry.key) or "", *self._owners(entry)]
        fitting = (each for each in found if may_be_one(directory.names.get(each, ""), entry.name))
        return next((each for each in fitting if each and each not in self._taken), "")

    def _likely(self, entry: Entry) -> str:
        """The person with this address under another name, or with this name alone."""
        directory = self._directory
        by_key = (
            directory.fits(entry.key) if entry.key and entry.key not in directory.positions else []
        )
        # Two addresses are two people, and so are two ids on guest lists.
        by_name = [
            person
            for person in (directory.fits(entry.name) if entry.name else ())
            if not (entry.address and person in directory.emails) or self._is_member(entry, person)
            if not (entry.key and person in directory.ticketed)
        ]
        for found in ([] if entry.shares_address else self._owners(entry)), by_key, by_name:
            if len(found) == 1 and found[0] not in self._taken:
                if found is by_name and entry.address and found[0] in directory.emails:
                    self._guessed[normal_address(entry.address)] = found[0]
                return found[0]
        return ""

    def _is_member(self, entry: Entry, person: str) -> bool:
        """A guest with a member's whole name is that member, who booked from another address."""
        is_listed = self._directory.positions[person] < self._directory.listed
        is_guest = self._table.kind not in LISTS and self._table.basis != "named"
        return is_listed and is_guest and " " in entry.name

    def _owners(self, entry: Entry) -> list[str]:
        addresses = [*addresses_in(entry.key), *addresses_in(entry.address)]
        return list(dict.fromkeys(p for each in addresses for p in self._directory.owners(each)))

    def _by_name_alone(self, entry: Entry) -> str:
        directory = self._directory
        name = entry.name or (entry.key if self._table.kind != "people" else "")
        if entry.address or (entry.key and entry.name) or not name:
            return ""
        found = directory.fits(name)
        if not found and self._table.kind != "people" and not entry.key:
            found = [each for each in directory.partly_called(name) if each not in self._taken]
            if len(found) == 1:
                self._guessed[name] = found[0]
        if len(found) > 1:
            self._doubts |= dict.fromkeys(entry.rows, found)
        return found[0] if len(found) == 1 else ""

    def _new(self, entry: Entry) -> str:
        if entry.rows[0] in self._doubts:
            return ""
        # Each of a household goes by name, so that the order of their rows does not count.
        address = "" if entry.shares_address else next(iter(addresses_in(entry.address)), "")
        choices = entry.key, address, entry.name, f"{entry.name} {normal_address(entry.address)}"
        free = (each for each in choices if each.strip() and each not in self._directory.positions)
        person = next(free, "") if self._admit else ""
        if not person:
            self._doubts |= {cells: [] for cells in entry.rows}
        return person

    def _record(self, entry: Entry) -> None:
        if entry.person:
            self._taken.add(entry.person)
            self._directory.add(entry.person, entry.name, entry.address)
            for key, address, _ in entry.rows:
                if address != entry.address:
                    self._directory.add(entry.person, email=address)
                if key not in self._directory.positions:
                    self._directory.add_alias(key, entry.person)
            if entry.key == entry.person and self._table.kind not in LISTS:
                self._directory.ticketed.add(entry.person)

    def _tell_of_namesakes(self, entries: list[Entry]) -> None:
        table, directory = self._table, self._directory
        by_address = [each for each in entries if each.person and each.address and not each.key]
        sharing = {quote(each.name): None for each in by_address if each.shares_address}
        twice = {quote(e.name): None for e in by_address if len(directory.called(e.name)) > 1}
        if sharing:
            table.origin.warnings.append(
                f"{table.origin.label}: {some(list(sharing))} share an address, and count as "
                "different people. If two are one, give them one name."
            )
        if twice:
            table.origin.warnings.append(
                f"{table.origin.label}: {some(list(twice))} has two addresses, and counts as two "
                "people. If it is one, keep one address."
            )


def _shown(who: Who) -> str:
    return who.name or who.address or who.key
