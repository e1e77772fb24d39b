"""The part of a sync that writes who is a member."""

import json
from collections.abc import Iterable
from typing import Any

from sqlite_utils import Database

from bot.store import writers
from bot.store.community.bulk import ShortWrites, chunks, read_columns, with_rows
from bot.store.community.people import columns, fingerprint
from bot.store.community.state import FILES, revise
from bot.store.database import snapshot
from connectors.records import Person

_PEOPLE_A_WRITE = 500
_COLUMNS = (
    *("id", "name", "handle", "timezone", "opted_in", "restricted", "present", "origin"),
    *("attributes", "file_attributes", "id_key", "handle_key", "name_key"),
)
_Row = dict[str, Any]


class Roster:
    """A platform has the last word on its members. Files add to them, and fill in blanks."""

    def __init__(self, db: Database, origin: str, writes: ShortWrites) -> None:
        self._db, self._origin, self._writes = db, origin, writes
        with snapshot(db):
            numbers, *stored = read_columns(db, "people", ("number", *_COLUMNS))
        self._stored = {row[0]: row for row in zip(*stored, strict=True)}
        self.numbers: dict[str, int] = dict(zip(self._stored, numbers, strict=True))
        self.listed: set[str] = set()
        self.joined = 0

    def update(self, people: Iterable[Person]) -> None:
        changed = []
        for count, person in enumerate(people):
            if count % _PEOPLE_A_WRITE == 0:
                writers.give_way_if_in_background()
            again = person.id in self.listed
            if not again or self._origin != FILES:  # a platform may tell more later
                self.listed.add(person.id)
                row = self._merge(person)
                if again or tuple(row[name] for name in _COLUMNS) != self._stored.get(person.id):
                    changed.append(row)
        for chunk in chunks(len(changed), _PEOPLE_A_WRITE):
            with self._writes.transaction():
                self._write(changed[chunk])

    def members(self) -> list[str]:
        """The members from this sync's origin, as of its start. Only they can be missed."""
        present, origin = _COLUMNS.index("present"), _COLUMNS.index("origin")
        return [
            person
            for person, row in self._stored.items()
            if row[present] and (row[origin] == FILES) == (self._origin == FILES)
        ]

    def dismiss(self, people: Iterable[str]) -> None:
        gone = [[person] for person in people]
        for chunk in chunks(len(gone)):
            with self._writes.transaction():
                sql = "UPDATE people SET present = 0 WHERE id IN new"
                with_rows(self._db, ["id"], gone[chunk], sql)
                revise(self._db)

    def _merge(self, person: Person) -> _Row:
        """The row to store for this person, from what the sync says and what is stored."""
        new: _Row = columns(person) | {"present": 1, "origin": self._origin}
        if person.id in self._stored:
            old = dict(zip(_COLUMNS, self._stored[person.id], strict=True))
        else:
            old = {"origin": self._origin, "attributes": "{}", "file_attributes": "{}"}
        if self._origin == FILES:
            new["file_attributes"], new["attributes"] = new["attributes"], old["attributes"]
        first, second = new, old
        if self._origin == FILES and old["origin"] != FILES:
            first, second = old | {"file_attributes": new["file_attributes"]}, new
        elif self._origin == FILES:
            return new
        blanks = [name for name in _FILLED_IN if not first[name] and name in second]
        return second | first | {name: second[name] for name in blanks}

    def _write(self, rows: list[_Row]) -> None:
        # Looked up under the lock, since anyone may ask to be forgotten while a sync runs.
        prints = json.dumps([fingerprint(row["id"]) for row in rows])
        forgotten = {key for (key,) in self._db.execute(_FORGOTTEN, [prints])}
        if forgotten:
            rows = [row for row in rows if fingerprint(row["id"]) not in forgotten]
        if not rows:
            return
        with_rows(self._db, _COLUMNS, [[row[name] for name in _COLUMNS] for row in rows], _UPSERT)
        ids = json.dumps([row["id"] for row in rows])
        numbers = dict(json.loads(self._db.execute(_NUMBERS, [ids]).fetchone()[0]))
        self.joined += len(numbers.keys() - self.numbers.keys())
        self.numbers |= numbers
        revise(self._db)


_FILLED_IN = ("name", "name_key", "handle", "handle_key", "timezone")
_FORGOTTEN = "SELECT value FROM json_each(?) WHERE value IN forgotten"
_NUMBERS = """
    SELECT json_group_array(json_array(id, number)) FROM people
    WHERE id IN (SELECT value FROM json_each(?))
"""
_UPSERT = f"""
    INSERT INTO people ({", ".join(_COLUMNS)}) SELECT * FROM new WHERE true
    ON CONFLICT (id) DO UPDATE SET {", ".join(f"{name} = excluded.{name}" for name in _COLUMNS[1:])}
"""
