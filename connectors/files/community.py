"""A community's tables, as one batch."""

from collections.abc import Sequence
from datetime import tzinfo

import numpy as np

from connectors.errors import BadInput
from connectors.files.duplicates import repeats
from connectors.files.finding import File, read_tables
from connectors.files.ids import read_ids, warn_of_aliases, warn_of_lookalikes
from connectors.files.layouts import COMMUNITY
from connectors.files.numbers import read_numbers
from connectors.files.people import read_people
from connectors.files.table import Indices, Table
from connectors.files.times import read_times
from connectors.records import Attendance, Batch, Friendship, Interaction, Interest, Person

SCOPE = "files"


def read_community(files: Sequence[File], label: str, zone: tzinfo) -> Batch:
    warnings: list[str] = []
    tables = read_tables(files, COMMUNITY, warnings)
    people, declared = read_people(tables["people"]) if "people" in tables else ({}, [])
    signals = _Signals(people, zone)
    batch = Batch(
        SCOPE,
        friendships=signals.friendships(tables.get("friends")),
        interactions=signals.interactions(tables.get("interactions")),
        interests=declared + signals.interests(tables.get("interests")),
        attendance=signals.attendance(tables.get("attendance")),
        people=signals.everyone(),
        warnings=warnings,
    )
    if not batch.people:
        names = ", ".join(layout.name for layout in COMMUNITY)
        advice = f"Give it rows in any of {names}, as CSV files or as sheets of a workbook."
        raise BadInput(" ".join([f"The community in {label} is empty.", *warnings[:3], advice]))
    warn_of_lookalikes((person.id for person in batch.people), label, warnings)
    warn_of_aliases(batch.people[: len(people)], batch.people[len(people) :], label, warnings)
    return batch


class _Signals:
    """Reads the tables that name people, and remembers everyone whom they name."""

    def __init__(self, listed: dict[str, Person], zone: tzinfo) -> None:
        self._listed = listed
        self._zone = zone
        self._positions = {person: position for position, person in enumerate(listed)}

    def everyone(self) -> list[Person]:
        return [self._listed.get(person) or Person(person) for person in self._positions]

    def friendships(self, table: Table | None) -> list[Friendship]:
        if table is None:
            return []
        ends = self._pairs(table)
        # A friendship is mutual, so a second row for it, in either direction, says nothing new.
        table.drop(repeats(np.minimum(*ends), np.maximum(*ends)), None)
        return list(map(Friendship, table["from"].cells(), table["to"].cells()))

    def interactions(self, table: Table | None) -> list[Interaction]:
        if table is None:
            return []
        self._pairs(table)
        amounts = read_numbers(table, "count", blank=1.0)
        table.refuse(table["count"], amounts < 0, "is below zero. Give the number of times.")
        kinds = [" ".join(kind.casefold().split()) or "message" for kind in table["kind"].values]
        return list(
            map(
                Interaction,
                table["from"].cells(),
                table["to"].cells(),
                table["kind"].spread(kinds),
                read_times(table, self._zone),
                amounts.tolist(),
            )
        )

    def interests(self, table: Table | None) -> list[Interest]:
        if table is None:
            return []
        self._admit(table, "person")
        _drop_incomplete(table, "person", "text")
        weights = read_numbers(table, "weight", blank=1.0).tolist()
        times = read_times(table, self._zone)
        rows = zip(table["person"].cells(), table["text"].cells(), weights, times, strict=True)
        return [Interest(who, text, "declared", weight, time) for who, text, weight, time in rows]

    def attendance(self, table: Table | None) -> list[Attendance]:
        if table is None:
            return []
        self._admit(table, "person")
        _drop_incomplete(table, "person", "event")
        table.drop(
            repeats(*(table[name].codes for name in ("person", "event", "date", "time"))),
            "skipped, because an earlier row has the same person at the same event.",
        )
        cells = (table[name].cells() for name in ("person", "event", "title"))
        return list(map(Attendance, *cells, read_times(table, self._zone)))

    def _pairs(self, table: Table) -> tuple[Indices, Indices]:
        """Drop the rows that do not join two people, and give the positions of the others."""
        self._admit(table, "from", "to")
        _drop_incomplete(table, "from", "to")
        sources, targets = (table[end].look_up(self._positions) for end in ("from", "to"))
        apart = sources != targets
        table.drop(~apart, "skipped, because both ends are the same person.")
        return sources[apart], targets[apart]

    def _admit(self, table: Table, *names: str) -> None:
        for name in names:
            for person in filter(None, read_ids(table, name).values):
                self._positions.setdefault(person, len(self._positions))


def _drop_incomplete(table: Table, *names: str) -> None:
    for name in names:
        table.drop(table[name].blank(), f"skipped, because {table[name].heading} is blank.")
