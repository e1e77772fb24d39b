"""Which rows of one table are about the same person."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

from connectors.addresses import normal_address
from connectors.files.cells import is_address
from connectors.files.names import agree, may_be_one, name_key
from connectors.files.table import Table, quote


class Who(NamedTuple):
    """What a row gives. Any two may be blank."""

    key: str
    address: str
    name: str


@dataclass(eq=False)
class Entry:
    """One person's rows, with the id and the address of the first and the name of the last."""

    key: str
    address: str
    name: str = ""
    rows: list[Who] = field(default_factory=list)
    shares_address: bool = False
    person: str = ""


def is_form(table: Table) -> bool:
    """Whether a person's later row replaces their earlier one, and does not add to it."""
    return "submitted" in table and ("id" not in table or "email" in table)


def group_rows(table: Table, rows: list[Who], *, strict: bool) -> list[Entry]:
    """By id, or else by address, or else by name. If `strict`, an id must not have two names."""
    by_address = is_form(table)  # A form's id is the number of a response.
    groups: defaultdict[tuple[str, str], list[Entry]] = defaultdict(list)
    entries: dict[Who, Entry] = {}
    for row, who in enumerate(rows):
        if who not in entries:
            way, value = _identifier(who, by_address)
            group = groups[way, value]
            fitting = (
                each for each in group if way != "address" or may_be_one(each.name, who.name)
            )
            if (entry := next(fitting, None)) is None:
                group.append(entry := Entry(who.key, who.address))
            elif strict and way == "id" and not agree(entry.name, who.name):
                raise table.error(
                    row,
                    f"{quote(who.key)} has the {table['name'].heading} {quote(who.name)}, but "
                    f"{quote(entry.name)} further up. Give each person an id of their own.",
                )
            entry.rows.append(who)
            entries[who] = entry
        entry = entries[who]
        entry.name, entry.address = who.name or entry.name, entry.address or who.address
    for group in groups.values():
        for entry in group:
            entry.shares_address = len(group) > 1
    return list(dict.fromkeys(entries.values()))


def _identifier(who: Who, by_address: bool) -> tuple[str, str]:
    if who.address and (by_address or not who.key):
        return "address", normal_address(who.address)
    if who.key:
        return "id", who.key.lower() if is_address(who.key) else who.key
    return "name", name_key(who.name)
