"""The `people` table of a community."""

import re
from collections import defaultdict

from connectors.files.ids import read_ids
from connectors.files.layouts import plain
from connectors.files.table import Column, Table, quote
from connectors.records import Interest, Person
from connectors.zones import find_zone

_ATTRIBUTE_NAMES = {"channels": "channel", "roles": "role"}
_NAME_PARTS = (("firstname", "givenname"), ("lastname", "surname", "familyname"))


def read_people(table: Table) -> tuple[dict[str, Person], list[Interest]]:
    """Rows with the same id are one person, who has the interests and attributes of them all."""
    table.drop(table["id"].blank(), f"skipped, because {table['id'].heading} is blank.")
    ids = read_ids(table, "id").cells()
    names = _one_each(table, ids, _names(table))
    zones = _one_each(table, ids, _zones(table))
    attributes: dict[str, dict[str, tuple[str, ...]]] = defaultdict(dict)
    for column in table.others:
        name = re.sub(r"\W+", "_", column.heading.casefold()).strip("_")
        name = _ATTRIBUTE_NAMES.get(name, name)
        for person, items in _all_each(ids, column).items():
            attributes[person][name] = _union(attributes[person].get(name, ()), items)
    people = {
        person: Person(
            person,
            names.get(person, ""),
            timezone=zones.get(person),
            attributes=attributes.get(person, {}),
        )
        for person in ids
    }
    liked = _all_each(ids, table["interests"])
    return people, [Interest(person, text) for person, texts in liked.items() for text in texts]


def _names(table: Table) -> Column:
    column = table["name"]
    parts = [c for names in _NAME_PARTS for c in table.others if plain(c.heading) in names]
    if parts and not any(column.values):
        column = Column.of("name", map(" ".join, zip(*(c.cells() for c in parts), strict=True)))
    return Column(column.heading, [" ".join(name.split()) for name in column.values], column.codes)


def _zones(table: Table) -> Column:
    column = table["timezone"]
    keys = [zone.key if value and (zone := find_zone(value)) else "" for value in column.values]
    zones = Column(column.heading, keys, column.codes)
    unknown = zones.blank() & ~column.blank()
    if unknown.any():
        table.origin.warn(
            table.lines[unknown],
            f"ignored an unknown time zone, {quote(column[int(unknown.argmax())])}. "
            "Write one like Europe/Berlin.",
        )
    return zones


def _one_each(table: Table, ids: list[str], column: Column) -> dict[str, str]:
    values: dict[str, str] = {}
    for row, (person, value) in enumerate(zip(ids, column.cells(), strict=True)):
        if value and values.setdefault(person, value) != value:
            raise table.error(
                row,
                f"{quote(person)} has the {column.heading} {quote(value)}, but "
                f"{quote(values[person])} further up. Give each person an id of their own.",
            )
    return values


def _all_each(ids: list[str], column: Column) -> dict[str, tuple[str, ...]]:
    # One text object for each item, however many people list it.
    shared: dict[str, str] = {}
    split = []
    for value in column.values:
        items = filter(None, map(str.strip, value.replace("\n", ";").split(";")))
        split.append(tuple({shared.setdefault(item, item): None for item in items}))
    lists: dict[str, tuple[str, ...]] = {}
    for person, listed in zip(ids, column.spread(split), strict=True):
        if listed:
            lists[person] = _union(lists[person], listed) if person in lists else listed
    return lists


def _union(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(first + second))
