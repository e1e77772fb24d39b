"""What a table with a person in each row says about them: zones, attributes and interests."""

import re
from collections import defaultdict
from datetime import tzinfo

import numpy as np

from connectors.addresses import addresses_in
from connectors.files import cells, wording
from connectors.files.directory import Directory
from connectors.files.duplicates import repeats
from connectors.files.enrolling import enrol
from connectors.files.entries import is_form
from connectors.files.guessing import topic_in
from connectors.files.table import Column, Mask, Table, quote
from connectors.files.times import times_or_none
from connectors.records import Interest, Person
from connectors.text import some
from connectors.zones import find_zone

Lists = dict[str, tuple[str, ...]]

_ATTRIBUTE_NAMES = {"channels": "channel", "roles": "role"}
_PARTS = ("first_name", "last_name", "alias", "status")
_GUESSES = ("name", "interests", "friends", "timezone", "likes", "attended", "left")
_SHOWN_PEOPLE = 10


def read_list(table: Table, directory: Directory, zone: tzinfo, *, admit: bool) -> None:
    """Find each row's person, and drop the rows that are outdated or of people who have gone."""
    by_name = not table.every("id", "email")
    if is_form(table) and (times := times_or_none(table, table["submitted"], zone)):
        table.keep(np.array(sorted(range(len(table)), key=times.__getitem__), np.int32))
    enrol(table, directory, admit=admit)
    ids = table["id"]
    if len(ids.values) < len(table) and is_form(table):
        outdated = repeats(ids.codes[::-1])[::-1]
        who = _who(table, outdated, directory)
        table.drop(outdated, f"skipped, because a later row of {who} replaces it.")
    elif len(ids.values) < len(table) and by_name and table.kind == "people":
        again = repeats(ids.codes)
        table.origin.warn(
            table.lines[again],
            f"took {_who(table, again, directory)} for the same person as further up. "
            "To tell namesakes apart, add a column of addresses.",
        )
    drop_departed(table, directory)


def drop_departed(table: Table, directory: Directory) -> None:
    """A person's last row says whether they are still there."""
    causes: dict[str, str] = {}
    for column in table.every("status", "left"):
        is_gone = cells.is_gone if column.meaning == "status" else is_marked
        marks = [f"{column.heading} is {quote(c)}" if is_gone(c) else "" for c in column.values]
        last = dict(zip(table["id"].cells(), column.spread(marks), strict=True))
        causes |= {person: mark for person, mark in last.items() if mark}
    if causes:
        directory.gone.update(causes)
        who = [f"{directory.names.get(p, p)} ({cause})" for p, cause in causes.items()]
        undo = table.every("status", "left")[0].heading
        advice = f' To keep them, add --column "{undo}=ignore".'
        if table.kind == "chat":
            who, advice = [f"{directory.names.get(p, p)} (left the group)" for p in causes], ""
        rows = table["id"].where(causes.__contains__)
        table.drop(rows, f"left out {some(who, shown=_SHOWN_PEOPLE)}.{advice}")


def is_marked(cell: str) -> bool:
    """A tick, or anything else that is not a no, such as a date."""
    return not cells.is_nothing(cell) and cells.answer(cell) is not False


def ticked(table: Table, column: Column) -> Mask:
    """The rows with a tick, a yes, a date or a number above zero. Other words get a warning."""

    def read(cell: str) -> bool | None:
        if cell == column.heading or cells.date_in(cell):
            return True
        if cells.is_number(cell):
            return not cell.startswith(("-", "−")) and bool(re.search("[1-9]", cell))
        return cells.answer(cell)

    unclear = column.where(lambda cell: read(cell) is None)
    if unclear.any():
        cell = quote(column[int(unclear.argmax())])
        cause = f"did not count {cell} under {quote(column.heading)}. Write x or yes for a tick."
        table.origin.warn(table.lines[unclear], cause)
    return column.where(read)


def _who(table: Table, rows: Mask, directory: Directory) -> str:
    people = table["id"].select(rows).values
    return some([quote(directory.names.get(person, person)) for person in people])


class Profiles:
    """Rows with the same person add up. Of two tables, the first gives the zone."""

    def __init__(self) -> None:
        self._zones: dict[str, str] = {}
        self._attributes: dict[str, Lists] = defaultdict(dict)

    def read(self, table: Table) -> list[Interest]:
        ids = table["id"].cells()
        if "timezone" in table:
            self._zones = _zone_of_each(table, ids, _zones(table)) | self._zones
        for column in table.columns:
            if _is_attribute(table, column):
                self._read_attribute(table, ids, column)
        liked: Lists = {}
        for column in table.every("interests"):
            lists = _split(table, column, commas=True)
            _add_each(liked, ids, column.spread(_without_nothing(column, lists)))
        for column in table.every("likes"):
            topic = (topic_in(column.heading) or column.heading,)
            _add_each(liked, ids, [topic * tick for tick in ticked(table, column).tolist()])
        return [Interest(person, text) for person, texts in liked.items() for text in texts]

    def people(self, directory: Directory) -> list[Person]:
        names, emails, gone = directory.names, directory.emails, directory.gone
        return [
            Person(
                person,
                names.get(person, ""),
                timezone=self._zones.get(person),
                attributes=self._attributes.get(person, {}),
                email=emails.get(person, ""),
            )
            for person in directory.positions
            if person not in gone
        ]

    def _read_attribute(self, table: Table, ids: list[str], column: Column) -> None:
        lists = _split(table, column, commas=_lists_with_commas(column))
        # Google marks its own labels with a star.
        kept = [tuple(i for i in items if i[:2] != "* " and not addresses_in(i)) for items in lists]
        if any(map(addresses_in, column.values)):
            table.note(column, "without the addresses in it")
        values: Lists = {}
        _add_each(values, ids, column.spread(kept))
        for name in _attribute_names(table, column):
            for person, items in values.items():
                theirs = self._attributes[person]
                theirs[name] = _union(theirs.get(name, ()), items)


def _is_attribute(table: Table, column: Column) -> bool:
    """In the manual's own list of people, hosts can filter on a column that has a use as well."""
    if column.meaning == "attribute":
        return True
    if table.kind != "people" or column.basis == "given" or "?" in column.heading:
        return False
    is_guess = column.basis == "guessed" and column.meaning in _GUESSES
    is_further = is_guess or column.meaning in _PARTS
    return column.meaning == "status" or (table.basis == "named" and is_further)


def _attribute_names(table: Table, column: Column) -> list[str]:
    name = re.sub(r"\W+", "_", column.heading.casefold()).strip("_")
    names = [_ATTRIBUTE_NAMES.get(name, name)]
    if asked := wording.ASKED_ATTRIBUTE.match(wording.words(column.heading)):
        return [asked[1] or asked[2], *names * (table.basis == "named")]
    return names


def _lists_with_commas(column: Column) -> bool:
    """`Sales, Design` is a list, and `Portland, OR` is not."""
    said = wording.words(column.heading)
    if wording.A_LIST.search(said):
        return True
    if wording.ONE_THING.search(said) or not any("," in cell for cell in column.values):
        return False
    # In a list, one item turns up in different places.
    places = defaultdict(set)
    for cell in column.values[: cells.SAMPLE]:
        items = cells.split_at_commas(cell)
        for place, item in enumerate(items):
            places[item].add((place == 0, place == len(items) - 1))
    return any(len(seen) > 1 for seen in places.values())


def _split(table: Table, column: Column, *, commas: bool) -> list[tuple[str, ...]]:
    lists, parted = cells.split_lists(column, commas=commas)
    if parted:
        table.note(column, "split at commas")
    return lists


def _without_nothing(column: Column, lists: list[tuple[str, ...]]) -> list[tuple[str, ...]]:
    pairs = zip(column.values, lists, strict=True)
    return [() if len(items) == 1 and cells.is_nothing(cell) else items for cell, items in pairs]


def _zones(table: Table) -> Column:
    column = table["timezone"]
    keys = [zone.key if (zone := find_zone(value)) else "" for value in column.values]
    zones = Column(column.heading, keys, column.codes)
    unknown = zones.blank() & ~column.blank()
    if unknown.any():
        table.origin.warn(
            table.lines[unknown],
            f"ignored an unknown time zone, {quote(column[int(unknown.argmax())])}. "
            "Write one like Europe/Berlin.",
        )
    return zones


def _zone_of_each(table: Table, ids: list[str], column: Column) -> dict[str, str]:
    is_strict = table.kind == "people" and table.basis == table["timezone"].basis == "named"
    values: dict[str, str] = {}
    for row, (person, value) in enumerate(zip(ids, column.cells(), strict=True)):
        if value and is_strict and values.get(person, value) != value:
            raise table.error(
                row,
                f"{quote(person)} has the {column.heading} {quote(value)}, but "
                f"{quote(values[person])} further up. Give each person an id of their own.",
            )
        if value:
            values[person] = value
    return values


def _add_each(lists: Lists, ids: list[str], rows: list[tuple[str, ...]]) -> None:
    for person, listed in zip(ids, rows, strict=True):
        if listed:
            lists[person] = _union(lists[person], listed) if person in lists else listed


def _union(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(first + second))
